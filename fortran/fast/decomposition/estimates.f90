! The bags of a decomposition, and an estimate of the work at each node.
!
! A bag vertex can have only some degrees in a partial solution, given how many of its edges are decided and how
! many are forced. A table's size is estimated as the product of those ranges, but as no more than its children's
! states can produce. The estimate is only for comparing decompositions: no answer depends on it.
! The ranges are exact bounds, and `instructions` compiles them into the masks that prune the tables.
module estimates
   use kinds, only: int32, int64, real64
   use instructions, only: join_node, max_depth, max_width, member_t, packed, range_t, leaf_node
   use mate_arrays, only: key_format_t, format_for
   implicit none
   private
   public :: is_forced, degree_range, range_weight, estimate

   type :: bag_t
      integer :: size = 0
      integer :: vertex(max_width), decided(max_width), forced(max_width)  ! edges, and forced edges
      real(real64) :: states = 1
   end type bag_t

contains

   ! Whether every circuit uses this edge.
   pure logical function is_forced(n, starts, u, v)
      integer(int32), intent(in) :: n, starts(0:n), u, v

      is_forced = starts(u + 1) - starts(u) == 2 .or. starts(v + 1) - starts(v) == 2
   end function is_forced

   pure type(range_t) function degree_range(edges, forced, decided, decided_forced) result(range)
      integer, intent(in) :: edges, forced, decided, decided_forced

      range = range_t(max(2 - (edges - decided), decided_forced), min(decided, 2 - (forced - decided_forced)))
   end function degree_range

   ! The factor by which a vertex multiplies a table's size. A path end weighs more, as it has a mate.
   ! Even a vertex with one possible degree weighs a little, as it lengthens the keys.
   pure real(real64) function range_weight(range, end_weight)
      type(range_t), intent(in) :: range
      real(real64), intent(in) :: end_weight

      range_weight = max(1.05_real64, range%most - range%least + 1.0_real64)
      if (range%least <= 1 .and. range%most >= 1) range_weight = range_weight + end_weight - 1
   end function range_weight

   ! The same for a join's work, which is the pairs of states whose degrees add up to something allowed.
   pure real(real64) function pair_weight(ours, theirs, joined, end_weight) result(ways)
      type(range_t), intent(in) :: ours, theirs, joined
      real(real64), intent(in) :: end_weight
      integer :: a, b

      ways = 0
      do a = ours%least, ours%most
         do b = max(theirs%least, joined%least - a), min(theirs%most, joined%most - a)
            ways = ways + merge(end_weight, 1.0_real64, a == 1) * merge(end_weight, 1.0_real64, b == 1)
         end do
      end do
      ways = max(1.0_real64, ways)
   end function pair_weight

   ! Estimate the work of each node. `width` is the largest bag, or more than max_width.
   ! `key_words` is the length of a key for that width.
   ! If `room` is not 0, `members` gets each node's bag, packed. `is_forgotten` is scratch.
   subroutine estimate(n, starts, heads, forced, length, labels, end_weight, work, bag_ends, &
                       room, members, width, key_words, is_forgotten) bind(c, name="pyhc_estimate")
      integer(int32), value :: n, length, room
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), forced(0:n - 1), labels(length)
      real(real64), value :: end_weight
      real(real64), intent(out) :: work(length)
      integer(int32), intent(inout) :: members(room)
      integer(int32), intent(out) :: bag_ends(0:length), width, key_words, is_forgotten(0:n - 1)
      !f2py intent(hide) is_forgotten
      type(bag_t) :: stack(max_depth)
      type(key_format_t) :: format
      real(real64) :: states
      type(range_t) :: range
      integer :: node, depth, i

      is_forgotten = 0
      depth = 0
      width = 0
      key_words = 0
      bag_ends(0) = 0
      do node = 1, length
         select case (labels(node))
         case (leaf_node)
            depth = depth + 1
            stack(depth)%size = 0
            stack(depth)%states = 1
            work(node) = 0
         case (join_node)
            depth = depth - 1
            call join(stack(depth), stack(depth + 1), work(node))
         case default
            call forget(stack(depth), labels(node), work(node))
         end select
         if (width > max_width) return
         associate (top => stack(depth))
            states = 1
            do i = 1, top%size
               range = range_in(top, i)
               states = states * range_weight(range, end_weight)
               if (room > 0) members(bag_ends(node - 1) + i) = packed(member_t(top%vertex(i), range))
            end do
            top%states = min(top%states, states)
            work(node) = work(node) + top%states
            bag_ends(node) = bag_ends(node - 1) + top%size
         end associate
      end do
      format = format_for(width, .false.)
      key_words = format%words

   contains

      pure type(range_t) function range_in(table, i) result(range)
         type(bag_t), intent(in) :: table
         integer, intent(in) :: i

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

      subroutine forget(table, v, work)
         type(bag_t), intent(inout) :: table
         integer, intent(in) :: v
         real(real64), intent(out) :: work
         type(range_t) :: range
         integer :: i, arc, free, needed

         needed = 2
         i = findloc(table%vertex(:table%size), v, 1)
         if (i > 0) then
            range = range_in(table, i)
            needed = 2 - range%least
            table%vertex(i) = table%vertex(table%size)
            table%decided(i) = table%decided(table%size)
            table%forced(i) = table%forced(table%size)
            table%size = table%size - 1
         end if
         free = 0
         do arc = starts(v), starts(v + 1) - 1
            if (is_forgotten(heads(arc)) == 1) cycle
            if (is_forced(n, starts, v, heads(arc))) then
               needed = needed - 1
               call add_edges(table, heads(arc), 1, 1)
            else
               free = free + 1
               call add_edges(table, heads(arc), 1, 0)
            end if
         end do
         is_forgotten(v) = 1
         work = table%states * (1 + free) / 2
         if (needed == 1) table%states = table%states * max(1, free)
         if (needed == 2) table%states = table%states * max(1_int64, int(free, int64), free * (free - 1_int64) / 2)
      end subroutine forget

      subroutine join(table, other, work)
         type(bag_t), intent(inout) :: table
         type(bag_t), intent(in) :: other
         real(real64), intent(out) :: work
         type(range_t) :: ours(max_width), theirs(max_width)
         integer :: i
         real(real64) :: pairs

         ours = range_t(0, 0)
         theirs = range_t(0, 0)
         do i = 1, table%size
            ours(i) = range_in(table, i)
         end do
         do i = 1, other%size
            call add_edges(table, other%vertex(i), other%decided(i), other%forced(i))
            if (width > max_width) return
            theirs(findloc(table%vertex(:table%size), other%vertex(i), 1)) = range_in(other, i)
         end do
         pairs = 1
         do i = 1, table%size
            pairs = pairs * pair_weight(ours(i), theirs(i), range_in(table, i), end_weight)
         end do
         table%states = min(pairs, table%states * other%states)
         work = table%states
      end subroutine join
   end subroutine estimate
end module estimates
