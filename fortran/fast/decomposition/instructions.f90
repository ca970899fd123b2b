! A nice tree decomposition (Kloks, 1994), and its compilation to instructions on bit masks.
!
! The decomposition is a list of nodes in postorder, so it runs on a stack of tables. A leaf pushes a table, a join
! combines the top two, and a forget node decides all the open edges of one vertex. There are no introduce nodes:
! a vertex enters a bag with its first decided edge. A path decomposition is the case with one leaf and no join.
!
! A vertex has the same slot in every bag that holds it, so a join never has to permute a key.
module instructions
   use kinds, only: int32, int64
   implicit none
   private
   public :: max_width, max_depth, leaf_node, join_node, no_node, instruction_t, range_t, member_t, packed, edge_to, &
             compile

   integer, parameter :: max_width = 60
   ! The largest child comes first, so each table on the stack has at most half the vertices of the one below.
   integer, parameter :: max_depth = 32
   ! The labels of nodes. A forget node's label is its vertex.
   integer, parameter :: leaf_node = -1, join_node = -2, no_node = -3

   ! A node, in terms of slots. From `neighbours` to `cannot_saturate` the fields are sets of slots, and from `bag` on
   ! they describe the node's own table. A vertex is touched if it has an edge, and saturated if it has two.
   type, bind(c) :: instruction_t
      integer(int64) :: label
      integer(int64) :: slot  ! of the vertex to forget, or -1 if it is in no bag
      integer(int64) :: first_edge  ! edges are numbered by the node that decides them, and then by slot
      integer(int64) :: neighbours  ! at the other ends of its open edges
      integer(int64) :: outward, inward  ! those whose edge is one-way, from the vertex or to it
      integer(int64) :: bag, must_touch, must_saturate, cannot_touch, cannot_saturate
      integer(int64) :: spans_graph  ! 1 if every vertex is forgotten or in the bag
   end type instruction_t

   ! How many of a vertex's decided edges a circuit can use.
   type :: range_t
      integer :: least, most
   end type range_t

   ! A vertex in a bag.
   type :: member_t
      integer :: vertex
      type(range_t) :: range
   end type member_t

contains

   ! Members are stored a word each, as a decomposition has up to max_width of them for every node.
   pure integer(int32) function packed(member)
      type(member_t), intent(in) :: member

      packed = shiftl(member%vertex, 4) + shiftl(member%range%least, 2) + member%range%most
   end function packed

   elemental type(member_t) function unpacked(word)
      integer(int32), intent(in) :: word

      unpacked = member_t(shiftr(word, 4), range_t(ibits(word, 2, 2), ibits(word, 0, 2)))
   end function unpacked

   ! The number of the edge from an instruction's vertex to its neighbour in a slot.
   pure integer(int64) function edge_to(instruction, slot)
      type(instruction_t), intent(in) :: instruction
      integer, value :: slot

      edge_to = instruction%first_edge + popcnt(iand(instruction%neighbours, maskr(slot, int64)))
   end function edge_to

   ! Turn nodes, with the bags that `estimate` gave them, into instructions, and give each edge's place in `heads`.
   ! `directions` is 1 where an edge is one-way towards that head, -1 where it is one-way from it, and else 0.
   ! `slots` is scratch.
   subroutine compile(n, starts, heads, directions, length, labels, bag_ends, members, slots, code, edges) &
      bind(c, name="pyhc_compile")
      integer(int32), value :: n, length
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), directions(0:starts(n) - 1)
      integer(int32), intent(in) :: labels(length), bag_ends(0:length), members(bag_ends(length))
      integer(int32), intent(out) :: slots(0:n - 1), edges(0:starts(n) / 2 - 1)
      type(instruction_t), intent(out) :: code(length)
      !f2py intent(hide) slots
      integer :: node, i, depth, forgotten(max_depth), edges_left

      ! Backwards, so that the rest of a vertex's last bag already has its slots.
      slots = -1
      edges_left = size(edges)
      do node = length, 1, -1
         code(node) = instruction_t(labels(node), -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
         do i = bag_ends(node - 1) + 1, bag_ends(node)
            call add_member(code(node), unpacked(members(i)))
         end do
         if (labels(node) < 0) cycle
         call number_edges(code(node), labels(node))
         call give_slot(code(node), labels(node), unpacked(members(bag_ends(node - 2) + 1:bag_ends(node - 1))))
      end do

      depth = 0
      do node = 1, length
         select case (labels(node))
         case (leaf_node)
            depth = depth + 1
            forgotten(depth) = 0
         case (join_node)
            depth = depth - 1
            forgotten(depth) = forgotten(depth) + forgotten(depth + 1)
         case default
            forgotten(depth) = forgotten(depth) + 1
         end select
         if (forgotten(depth) + bag_ends(node) - bag_ends(node - 1) == n) code(node)%spans_graph = 1
      end do

   contains

      subroutine add_member(instruction, member)
         type(instruction_t), intent(inout) :: instruction
         type(member_t), intent(in) :: member

         associate (slot => slots(member%vertex), least => member%range%least, most => member%range%most)
            instruction%bag = ibset(instruction%bag, slot)
            if (least >= 1) instruction%must_touch = ibset(instruction%must_touch, slot)
            if (least == 2) instruction%must_saturate = ibset(instruction%must_saturate, slot)
            if (most == 0) instruction%cannot_touch = ibset(instruction%cannot_touch, slot)
            if (most <= 1) instruction%cannot_saturate = ibset(instruction%cannot_saturate, slot)
         end associate
      end subroutine add_member

      ! The neighbours that are forgotten later are those that have slots by now.
      subroutine number_edges(instruction, v)
         type(instruction_t), intent(inout) :: instruction
         integer, intent(in) :: v
         integer :: arc, slot

         do arc = starts(v), starts(v + 1) - 1
            slot = slots(heads(arc))
            if (slot < 0) cycle
            instruction%neighbours = ibset(instruction%neighbours, slot)
            if (directions(arc) == 1) instruction%outward = ibset(instruction%outward, slot)
            if (directions(arc) == -1) instruction%inward = ibset(instruction%inward, slot)
            edges_left = edges_left - 1
         end do
         instruction%first_edge = edges_left
         do arc = starts(v), starts(v + 1) - 1
            if (slots(heads(arc)) >= 0) edges(edge_to(instruction, slots(heads(arc)))) = arc
         end do
      end subroutine number_edges

      subroutine give_slot(instruction, v, bag_before)
         type(instruction_t), intent(inout) :: instruction
         integer, intent(in) :: v
         type(member_t), intent(in) :: bag_before(:)
         integer(int64) :: free
         integer :: i

         if (all(bag_before%vertex /= v)) return
         free = not(0_int64)
         do i = 1, size(bag_before)
            if (bag_before(i)%vertex /= v) free = ibclr(free, slots(bag_before(i)%vertex))
         end do
         ! A path that goes on to a neighbour in the same slot leaves its key as it is.
         if (iand(free, instruction%neighbours) /= 0) free = iand(free, instruction%neighbours)
         slots(v) = trailz(free)
         instruction%slot = slots(v)
      end subroutine give_slot
   end subroutine compile
end module instructions
