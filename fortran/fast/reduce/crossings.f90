! Lists the crossings of a gadget, by backtracking with degree propagation on bit masks.
!
! A gadget is a few vertices of a graph, here numbered from 0. A crossing is what a circuit may look like inside it:
! disjoint paths that cover it, and whose ends have edges to the rest. The rest sees only which ends are paired, so
! two crossings with the same pairing can stand in for each other, and only the first is kept. That preserves the
! existence of a circuit, but not their number. A list is complete or is not returned at all.
module crossings
   use kinds, only: int8, int32, int64
   use linking, only: none, add_link
   implicit none
   private
   public :: most_members, cross, cross_between

   integer(int32), parameter :: most_members = 64, last = most_members - 1

   ! A partial crossing: disjoint paths, and the edges among their ends that are yet to be taken or dropped.
   type :: partial_t
      integer(int64) :: undecided(0:last) = 0, taken(0:last) = 0  ! a bit for each neighbour
      integer(int64) :: to_review = 0
      integer(int8) :: least(0:last) = 2, most(0:last) = 2  ! edges that a vertex has still to take
      integer(int8) :: far_end(0:last) = 0
      integer(int32) :: size = 0, paths = 0
      logical :: must_close = .false.
   end type partial_t

contains

   ! How many crossings there are, or `none` if they pass `room` or `work_left`. A partner must be a member too.
   ! links(:, v, c) are the inner free edges of crossing c at member v, and ends(v, c) the other end of its path.
   integer(int32) function cross(n, starts, heads, partner, member_count, members, room, links, ends, work_left) &
      bind(c, name="pyhc_cross")
      integer(int32), value :: n, member_count, room
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1), members(0:member_count - 1)
      integer(int32), intent(inout) :: links(2, 0:member_count - 1, room), ends(0:member_count - 1, room), work_left
      !f2py longer heads
      !f2py check member_count <= most_members
      type(partial_t) :: partial
      integer(int32) :: v, other, outer_edges, found

      call start_partial(partial, starts, heads, members)
      do v = 0, member_count - 1
         outer_edges = starts(members(v) + 1) - starts(members(v)) - popcnt(partial%undecided(v))
         partial%least(v) = int(2 - min(2, outer_edges), int8)
      end do
      do v = 0, member_count - 1
         other = findloc(members, partner(members(v)), dim=1) - 1
         if (other > v) call join(partial, v, other)
      end do
      found = 0
      call search(partial, members, links, ends, found, work_left)
      cross = merge(found, none, found < room .and. work_left > 0)
   end function cross

   ! Look for one path through all the members between two of them: 1 if there is one, 0 if there is none,
   ! and `none` if `work_left` runs out.
   integer(int32) function cross_between(starts, heads, members, one, other, links, work_left) result(found)
      integer(int32), intent(in) :: starts(0:), heads(0:), members(0:), one, other
      integer(int32), intent(inout) :: links(:, 0:, :), work_left
      type(partial_t) :: partial
      integer(int32) :: ends(0:last, 1)

      found = 0
      if (one == other) return
      call start_partial(partial, starts, heads, members)
      partial%must_close = .true.
      call join(partial, findloc(members, one, dim=1) - 1, findloc(members, other, dim=1) - 1)
      call search(partial, members, links, ends(:partial%size - 1, :), found, work_left)
      if (found == 0 .and. work_left <= 0) found = none
   end function cross_between

   subroutine start_partial(partial, starts, heads, members)
      type(partial_t), intent(inout) :: partial
      integer(int32), intent(in) :: starts(0:), heads(0:), members(0:)
      integer(int32) :: v, w, arc

      partial%size = size(members)
      partial%paths = partial%size
      do v = 0, partial%size - 1
         partial%far_end(v) = int(v, int8)
         partial%to_review = ibset(partial%to_review, v)
         do arc = starts(members(v)), starts(members(v) + 1) - 1
            w = findloc(members, heads(arc), dim=1) - 1
            if (w /= none) partial%undecided(v) = ibset(partial%undecided(v), w)
         end do
      end do
   end subroutine start_partial

   ! Add the crossings that extend a partial one to those found, while there is room and work left.
   recursive subroutine search(partial, members, links, ends, found, work_left)
      type(partial_t), intent(inout) :: partial
      integer(int32), intent(in) :: members(0:)
      integer(int32), intent(inout) :: links(:, 0:, :), ends(0:, :), found, work_left
      type(partial_t) :: with_edge
      integer(int32) :: v, w

      do while (found < size(ends, 2) .and. work_left > 0)
         work_left = work_left - partial%size
         if (.not. takes_forced_edges(partial)) return
         v = most_constrained(partial)
         if (v == none) then
            call keep_if_new(partial, members, links, ends, found)
            return
         end if
         w = trailz(partial%undecided(v))
         with_edge = partial
         call take(with_edge, v, w)
         call search(with_edge, members, links, ends, found, work_left)
         call drop(partial, v, w)
      end do
   end subroutine search

   ! Take the edges of each vertex that has none to spare. False if a vertex is left with too few.
   logical function takes_forced_edges(partial) result(is_possible)
      type(partial_t), intent(inout) :: partial
      integer(int32) :: v, edges

      is_possible = .true.
      do while (partial%to_review /= 0 .and. is_possible)
         v = trailz(partial%to_review)
         partial%to_review = ibclr(partial%to_review, v)
         edges = popcnt(partial%undecided(v))
         is_possible = edges >= partial%least(v)
         if (edges == partial%least(v) .and. edges > 0) call take(partial, v, trailz(partial%undecided(v)))
      end do
   end function takes_forced_edges

   ! A vertex with few undecided edges but some, and the end of a path if that is no worse.
   pure integer(int32) function most_constrained(partial) result(best)
      type(partial_t), intent(in) :: partial
      integer(int32) :: v, freedom, least_freedom

      best = none
      least_freedom = huge(v)
      do v = 0, partial%size - 1
         if (partial%undecided(v) == 0) cycle
         freedom = popcnt(partial%undecided(v)) + partial%most(v)
         if (freedom < least_freedom) best = v
         least_freedom = min(least_freedom, freedom)
      end do
   end function most_constrained

   subroutine keep_if_new(partial, members, links, ends, found)
      type(partial_t), intent(in) :: partial
      integer(int32), intent(in) :: members(0:)
      integer(int32), intent(inout) :: links(:, 0:, :), ends(0:, :), found
      integer(int32) :: v, w, earlier

      ends(:, found + 1) = merge(int(partial%far_end(:partial%size - 1), int32), none, &
                                 partial%most(:partial%size - 1) > 0)
      do earlier = 1, found
         if (all(ends(:, earlier) == ends(:, found + 1))) return
      end do
      found = found + 1
      links(:, :, found) = none
      do v = 0, partial%size - 1
         do w = 0, partial%size - 1
            if (btest(partial%taken(v), w)) call add_link(links(:, v, found), members(w))
         end do
      end do
   end subroutine keep_if_new

   subroutine take(partial, v, w)
      type(partial_t), intent(inout) :: partial
      integer(int32), value :: v, w

      partial%taken(v) = ibset(partial%taken(v), w)
      partial%taken(w) = ibset(partial%taken(w), v)
      call drop(partial, v, w)
      call join(partial, v, w)
   end subroutine take

   ! Make one path of two, and drop the edges that this rules out.
   subroutine join(partial, v, w)
      type(partial_t), intent(inout) :: partial
      integer(int32), intent(in) :: v, w
      integer(int32) :: one, other

      one = partial%far_end(v)
      other = partial%far_end(w)
      partial%far_end(one) = int(other, int8)
      partial%far_end(other) = int(one, int8)
      partial%paths = partial%paths - 1
      if (partial%paths > 1 .or. .not. partial%must_close) call drop(partial, one, other)
      call count_edge(partial, v)
      call count_edge(partial, w)
   end subroutine join

   subroutine count_edge(partial, v)
      type(partial_t), intent(inout) :: partial
      integer(int32), intent(in) :: v

      partial%least(v) = max(0_int8, partial%least(v) - 1_int8)
      partial%most(v) = partial%most(v) - 1_int8
      do while (partial%most(v) == 0 .and. partial%undecided(v) /= 0)
         call drop(partial, v, trailz(partial%undecided(v)))
      end do
   end subroutine count_edge

   subroutine drop(partial, v, w)
      type(partial_t), intent(inout) :: partial
      integer(int32), value :: v, w

      partial%undecided(v) = ibclr(partial%undecided(v), w)
      partial%undecided(w) = ibclr(partial%undecided(w), v)
      partial%to_review = ibset(ibset(partial%to_review, v), w)
   end subroutine drop
end module crossings
