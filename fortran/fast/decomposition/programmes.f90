! A programme says in what order to settle the vertices of an undirected graph.
!
! It runs on a stack of tables. A table holds the ways to cover its settled vertices with paths, as
! seen from its bag: their neighbours that are not settled yet. To settle a vertex is to decide all
! its edges that are still open. A sweep has one table; a tree starts many, and joins them.
module programmes
   use kinds, only: int32, int64, real64
   implicit none
   private
   public :: max_width, start_table, join_tables, instruction_t
   public :: is_forced, degree_range, range_weight, survey, compile, tree_programme

   integer, parameter :: max_width = 60
   ! A table is started only for the smaller half of a subtree, so the stack is shallow.
   integer, parameter :: max_depth = 32
   ! Any other action is a vertex to settle.
   integer, parameter :: start_table = -1, join_tables = -2

   ! An action, in terms of slots: a vertex has the same slot in every bag. All but the first two
   ! fields and the last are sets of slots, and describe the table that the action makes.
   type, bind(c) :: instruction_t
      integer(int64) :: action
      integer(int64) :: slot  ! of the vertex to settle, or -1 if it is in no bag
      integer(int64) :: neighbours  ! at the other ends of its open edges
      integer(int64) :: bag, must_touch, must_finish, cannot_touch, cannot_finish
      integer(int64) :: covers_graph  ! 1 if every vertex is settled or in the bag
   end type instruction_t

   type :: bag_t
      integer :: size = 0, settled = 0
      integer :: vertex(max_width), decided(max_width), forced(max_width)  ! edges, and forced edges
      real(real64) :: states = 1
   end type bag_t

contains

   ! Whether every circuit uses this edge.
   pure logical function is_forced(starts, u, v)
      integer(int32), intent(in) :: starts(0:*), u, v

      is_forced = starts(u + 1) - starts(u) == 2 .or. starts(v + 1) - starts(v) == 2
   end function is_forced

   ! The least and the most of a vertex's decided edges that a circuit can use.
   pure function degree_range(edges, forced, decided, decided_forced) result(range)
      integer, intent(in) :: edges, forced, decided, decided_forced
      integer :: range(2)

      range = [max(2 - (edges - decided), decided_forced), min(decided, 2 - (forced - decided_forced))]
   end function degree_range

   ! The factor by which a vertex multiplies a table's size. A path end weighs more, as it has a mate.
   ! Even a vertex with one possible degree weighs a little, as it lengthens the keys.
   pure real(real64) function range_weight(range, end_weight)
      integer, intent(in) :: range(2)
      real(real64), intent(in) :: end_weight

      range_weight = max(1.05_real64, range(2) - range(1) + 1.0_real64)
      if (range(1) <= 1 .and. range(2) >= 1) range_weight = range_weight + end_weight - 1
   end function range_weight

   ! The same for a join's work, which is the pairs of states whose degrees add up to something allowed.
   pure real(real64) function pair_weight(ours, theirs, joined, end_weight) result(ways)
      integer, intent(in) :: ours(2), theirs(2), joined(2)
      real(real64), intent(in) :: end_weight
      integer :: a, b

      ways = 0
      do a = ours(1), ours(2)
         do b = max(theirs(1), joined(1) - a), min(theirs(2), joined(2) - a)
            ways = ways + merge(end_weight, 1.0_real64, a == 1) * merge(end_weight, 1.0_real64, b == 1)
         end do
      end do
      ways = max(1.0_real64, ways)
   end function pair_weight

   ! Estimate the work of each action. `width` is the largest bag, or more than max_width.
   ! If `room` is not 0, `members` gets each action's bag, as 16 * vertex + 4 * least + most.
   subroutine survey(n, starts, heads, forced, length, actions, end_weight, work, bag_ends, &
                     room, members, width) bind(c, name="pyhc_survey")
      integer(int32), value :: n, length, room
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), forced(0:n - 1), actions(length)
      real(real64), value :: end_weight
      real(real64), intent(out) :: work(length)
      integer(int32), intent(out) :: bag_ends(0:length), members(room), width
      type(bag_t) :: stack(max_depth)
      logical, allocatable :: is_settled(:)
      real(real64) :: states
      integer :: step, depth, i, range(2)

      allocate (is_settled(0:n - 1), source=.false.)
      depth = 0
      width = 0
      bag_ends(0) = 0
      do step = 1, length
         select case (actions(step))
         case (start_table)
            depth = depth + 1
            stack(depth)%size = 0
            stack(depth)%settled = 0
            stack(depth)%states = 1
            work(step) = 0
         case (join_tables)
            depth = depth - 1
            call join(stack(depth), stack(depth + 1), work(step))
         case default
            call settle(stack(depth), actions(step), work(step))
         end select
         if (width > max_width) return
         associate (top => stack(depth))
            states = 1
            do i = 1, top%size
               range = range_in(top, i)
               states = states * range_weight(range, end_weight)
               if (room > 0) members(bag_ends(step - 1) + i) = 16 * top%vertex(i) + 4 * range(1) + range(2)
            end do
            top%states = min(top%states, states)
            work(step) = work(step) + top%states
            bag_ends(step) = bag_ends(step - 1) + top%size
         end associate
      end do

   contains

      pure function range_in(table, i) result(range)
         type(bag_t), intent(in) :: table
         integer, intent(in) :: i
         integer :: range(2)

         associate (v => table%vertex(i))
            range = degree_range(starts(v + 1) - starts(v), forced(v), table%decided(i), table%forced(i))
         end associate
      end function range_in

      subroutine add_edges(table, v, decided, decided_forced)
         type(bag_t), intent(inout) :: table
         integer, intent(in) :: v, decided, decided_forced
         integer :: i

         i = findloc(table%vertex(:table%size), v, 1)
         if (i == 0) then
            width = max(width, table%size + 1)
            if (width > max_width) return
            table%size = table%size + 1
            i = table%size
            table%vertex(i) = v
            table%decided(i) = 0
            table%forced(i) = 0
         end if
         table%decided(i) = table%decided(i) + decided
         table%forced(i) = table%forced(i) + decided_forced
      end subroutine add_edges

      subroutine settle(table, v, work)
         type(bag_t), intent(inout) :: table
         integer, intent(in) :: v
         real(real64), intent(out) :: work
         integer :: i, arc, free, needed, range(2)

         needed = 2
         i = findloc(table%vertex(:table%size), v, 1)
         if (i > 0) then
            range = range_in(table, i)
            needed = 2 - range(1)
            table%vertex(i) = table%vertex(table%size)
            table%decided(i) = table%decided(table%size)
            table%forced(i) = table%forced(table%size)
            table%size = table%size - 1
         end if
         free = 0
         do arc = starts(v), starts(v + 1) - 1
            if (is_settled(heads(arc))) cycle
            if (is_forced(starts, v, heads(arc))) then
               needed = needed - 1
               call add_edges(table, heads(arc), 1, 1)
            else
               free = free + 1
               call add_edges(table, heads(arc), 1, 0)
            end if
         end do
         is_settled(v) = .true.
         table%settled = table%settled + 1
         work = table%states * (1 + free) / 2
         if (needed == 1) table%states = table%states * max(1, free)
         if (needed == 2) table%states = table%states * max(1_int64, int(free, int64), free * (free - 1_int64) / 2)
      end subroutine settle

      subroutine join(table, other, work)
         type(bag_t), intent(inout) :: table
         type(bag_t), intent(in) :: other
         real(real64), intent(out) :: work
         integer :: ours(2, max_width), theirs(2, max_width), i
         real(real64) :: pairs

         ours = 0
         theirs = 0
         do i = 1, table%size
            ours(:, i) = range_in(table, i)
         end do
         do i = 1, other%size
            call add_edges(table, other%vertex(i), other%decided(i), other%forced(i))
            if (width > max_width) return
            theirs(:, findloc(table%vertex(:table%size), other%vertex(i), 1)) = range_in(other, i)
         end do
         pairs = 1
         do i = 1, table%size
            pairs = pairs * pair_weight(ours(:, i), theirs(:, i), range_in(table, i), end_weight)
         end do
         table%states = min(pairs, table%states * other%states)
         table%settled = table%settled + other%settled
         work = table%states
      end subroutine join

   end subroutine survey

   ! Give each vertex a slot, and turn surveyed actions into instructions.
   subroutine compile(n, starts, heads, length, actions, bag_ends, members, slots, code) &
      bind(c, name="pyhc_compile")
      integer(int32), value :: n, length
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), actions(length)
      integer(int32), intent(in) :: bag_ends(0:length), members(bag_ends(length))
      integer(int32), intent(out) :: slots(0:n - 1)
      type(instruction_t), intent(out) :: code(length)
      integer :: step, i, depth, settled(max_depth)

      ! Backwards, so that the rest of a vertex's last bag already has its slots.
      slots = -1
      do step = length, 1, -1
         code(step) = instruction_t(actions(step), -1, 0, 0, 0, 0, 0, 0, 0)
         do i = bag_ends(step - 1) + 1, bag_ends(step)
            call add_member(code(step), slots(members(i) / 16), ibits(members(i), 2, 2), ibits(members(i), 0, 2))
         end do
         if (actions(step) < 0) cycle
         call place(code(step), actions(step), members(bag_ends(step - 2) + 1:bag_ends(step - 1)))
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

      subroutine add_member(order, slot, least, most)
         type(instruction_t), intent(inout) :: order
         integer, intent(in) :: slot, least, most

         order%bag = ibset(order%bag, slot)
         if (least >= 1) order%must_touch = ibset(order%must_touch, slot)
         if (least == 2) order%must_finish = ibset(order%must_finish, slot)
         if (most == 0) order%cannot_touch = ibset(order%cannot_touch, slot)
         if (most <= 1) order%cannot_finish = ibset(order%cannot_finish, slot)
      end subroutine add_member

      subroutine place(order, v, bag_before)
         type(instruction_t), intent(inout) :: order
         integer, intent(in) :: v, bag_before(:)
         integer(int64) :: free
         integer :: i

         do i = starts(v), starts(v + 1) - 1
            if (slots(heads(i)) >= 0) order%neighbours = ibset(order%neighbours, slots(heads(i)))
         end do
         if (all(bag_before / 16 /= v)) return
         free = not(0_int64)
         do i = 1, size(bag_before)
            if (bag_before(i) / 16 /= v) free = ibclr(free, slots(bag_before(i) / 16))
         end do
         ! A path that goes on to a neighbour in the same slot leaves its key as it is.
         if (iand(free, order%neighbours) /= 0) free = iand(free, order%neighbours)
         slots(v) = trailz(free)
         order%slot = slots(v)
      end subroutine place

   end subroutine compile

   ! The programme that gives each connected piece of the settled vertices a table of its own.
   ! A piece of one vertex is swept into its sibling's table instead, which saves a join.
   subroutine tree_programme(n, starts, heads, order, actions, length) bind(c, name="pyhc_tree_programme")
      integer(int32), value :: n
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), order(n)
      integer(int32), intent(out) :: actions(3 * n), length
      ! The actions of each piece form a linked list. Node v settles v; n + v and 2n + v wrap v's piece.
      integer, allocatable :: leader(:), first(:), next(:), vertices(:), children(:)
      integer :: step, v, arc, child, count, i, node

      allocate (leader(0:n - 1), next(0:3 * n - 1), source=-1)
      allocate (first(0:n - 1), vertices(0:n - 1), children(n))
      do step = 1, n
         v = order(step)
         leader(v) = v
         count = 0
         do arc = starts(v), starts(v + 1) - 1
            if (leader(heads(arc)) < 0) cycle
            child = piece_of(heads(arc))
            if (child == v) cycle
            leader(child) = v
            count = count + 1
            children(count) = child
            if (vertices(child) > vertices(children(1))) children([1, count]) = children([count, 1])
         end do
         first(v) = v
         vertices(v) = 1 + sum(vertices(children(:count)))
         do i = count, 1, -1
            call prepend(children(i), v, i > 1 .and. vertices(children(i)) > 1)
         end do
      end do

      length = 1
      actions(1) = start_table
      do v = 0, n - 1
         if (leader(v) /= v) cycle
         node = first(v)
         do while (node >= 0)
            length = length + 1
            actions(length) = merge(node, merge(start_table, join_tables, node < 2 * n), node < n)
            node = next(node)
         end do
      end do

   contains

      integer function piece_of(vertex) result(root)
         integer, intent(in) :: vertex

         root = vertex
         do while (leader(root) /= root)
            leader(root) = leader(leader(root))
            root = leader(root)
         end do
      end function piece_of

      subroutine prepend(piece, parent, has_own_table)
         integer, intent(in) :: piece, parent
         logical, intent(in) :: has_own_table

         if (has_own_table) then
            next(n + piece) = first(piece)
            next(piece) = 2 * n + piece
            next(2 * n + piece) = first(parent)
            first(parent) = n + piece
         else
            next(piece) = first(parent)
            first(parent) = first(piece)
         end if
      end subroutine prepend

   end subroutine tree_programme

end module programmes
