! The actions of a programme, and the instructions that they are compiled to.
module programmes
   use kinds, only: int32, int64
   implicit none
   private
   public :: max_width, max_depth, start_table, join_tables, no_action, instruction_t, range_t, member_t, packed, &
             edge_to, compile

   integer, parameter :: max_width = 60
   ! A table is started only for the smaller half of a subtree, so the stack is shallow.
   integer, parameter :: max_depth = 32
   integer, parameter :: start_table = -1, join_tables = -2, no_action = -3  ! any other action is a vertex to settle

   ! An action, in terms of slots: a vertex has the same slot in every bag. From `neighbours` to
   ! `cannot_finish` the fields are sets of slots, and from `bag` on they describe the table that the action makes.
   type, bind(c) :: instruction_t
      integer(int64) :: action
      integer(int64) :: slot  ! of the vertex to settle, or -1 if it is in no bag
      integer(int64) :: first_edge  ! edges are numbered by the step that decides them, and then by slot
      integer(int64) :: neighbours  ! at the other ends of its open edges
      integer(int64) :: outward, inward  ! those whose edge is one-way, from the vertex or to it
      integer(int64) :: bag, must_touch, must_finish, cannot_touch, cannot_finish
      integer(int64) :: covers_graph  ! 1 if every vertex is settled or in the bag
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

   ! Members are stored a word each, as a programme has up to max_width of them for every action.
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

   ! Turn surveyed actions into instructions, and give each edge's place in `heads`. `slots` is scratch.
   ! `ways` is 1 where an edge is one-way towards that head, -1 where it is one-way from it, and else 0.
   subroutine compile(n, starts, heads, ways, length, actions, bag_ends, members, slots, code, edges) &
      bind(c, name="pyhc_compile")
      integer(int32), value :: n, length
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), ways(0:starts(n) - 1), actions(length)
      integer(int32), intent(in) :: bag_ends(0:length), members(bag_ends(length))
      integer(int32), intent(out) :: slots(0:n - 1), edges(0:starts(n) / 2 - 1)
      type(instruction_t), intent(out) :: code(length)
      integer :: step, i, depth, settled(max_depth), edges_left

      ! Backwards, so that the rest of a vertex's last bag already has its slots.
      slots = -1
      edges_left = size(edges)
      do step = length, 1, -1
         code(step) = instruction_t(actions(step), -1, 0, 0, 0, 0, 0, 0, 0, 0, 0, 0)
         do i = bag_ends(step - 1) + 1, bag_ends(step)
            call add_member(code(step), unpacked(members(i)))
         end do
         if (actions(step) < 0) cycle
         call number_edges(code(step), actions(step))
         call give_slot(code(step), actions(step), unpacked(members(bag_ends(step - 2) + 1:bag_ends(step - 1))))
      end do

      depth = 0
      do step = 1, length
         select case (actions(step))
         case (start_table)
            depth = depth + 1
            settled(depth) = 0
         case (join_tables)
            depth = depth - 1
            settled(depth) = settled(depth) + settled(depth + 1)
         case default
            settled(depth) = settled(depth) + 1
         end select
         if (settled(depth) + bag_ends(step) - bag_ends(step - 1) == n) code(step)%covers_graph = 1
      end do

   contains

      subroutine add_member(instruction, member)
         type(instruction_t), intent(inout) :: instruction
         type(member_t), intent(in) :: member

         associate (slot => slots(member%vertex), least => member%range%least, most => member%range%most)
            instruction%bag = ibset(instruction%bag, slot)
            if (least >= 1) instruction%must_touch = ibset(instruction%must_touch, slot)
            if (least == 2) instruction%must_finish = ibset(instruction%must_finish, slot)
            if (most == 0) instruction%cannot_touch = ibset(instruction%cannot_touch, slot)
            if (most <= 1) instruction%cannot_finish = ibset(instruction%cannot_finish, slot)
         end associate
      end subroutine add_member

      ! The neighbours that are settled later are those that have slots by now.
      subroutine number_edges(instruction, v)
         type(instruction_t), intent(inout) :: instruction
         integer, intent(in) :: v
         integer :: arc, slot

         do arc = starts(v), starts(v + 1) - 1
            slot = slots(heads(arc))
            if (slot < 0) cycle
            instruction%neighbours = ibset(instruction%neighbours, slot)
            if (ways(arc) == 1) instruction%outward = ibset(instruction%outward, slot)
            if (ways(arc) == -1) instruction%inward = ibset(instruction%inward, slot)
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
end module programmes
