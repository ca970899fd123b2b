! Lists the ways in which a circuit can cross a gadget: a few vertices of a graph, here numbered from 0.
!
! A crossing covers the gadget by disjoint paths, whose ends have edges to the rest. Two crossings that
! pair up the same ends can stand in for each other, so only the first is kept.
module crossings
   use kinds, only: int8, int32, int64
   use linking, only: none, add_link
   implicit none
   private
   public :: most_members, cross, cross_between

   integer(int32), parameter :: most_members = 64, last = most_members - 1

   ! Disjoint paths, and the edges among their ends that are yet to be taken or dropped.
   type :: cover_t
      integer(int64) :: undecided(0:last) = 0, taken(0:last) = 0  ! a bit for each neighbour
      integer(int64) :: to_review = 0
      integer(int8) :: least(0:last) = 2, most(0:last) = 2  ! edges that a vertex has still to take
      integer(int8) :: far_end(0:last) = 0
      integer(int32) :: size = 0, paths = 0
      logical :: must_close = .false.
   end type cover_t

contains

   ! How many crossings there are, or `none` if they pass `room` or the budget. A partner must be a member too.
   ! links(:, v, c) are the inner free edges of crossing c at member v, and ends(v, c) the other end of its path.
   integer(int32) function cross(n, starts, heads, partner, member_count, members, room, links, ends, budget) &
      bind(c, name="pyhc_cross")
      integer(int32), value :: n, member_count, room, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1), members(0:member_count - 1)
      integer(int32), intent(inout) :: links(2, 0:member_count - 1, room), ends(0:member_count - 1, room)
      type(cover_t) :: cover
      integer(int32) :: v, other, outer_edges, found, work_left

      call start_cover(cover, starts, heads, members)
      do v = 0, member_count - 1
         outer_edges = starts(members(v) + 1) - starts(members(v)) - popcnt(cover%undecided(v))
         cover%least(v) = int(2 - min(2, outer_edges), int8)
      end do
      do v = 0, member_count - 1
         other = findloc(members, partner(members(v)), dim=1) - 1
         if (other > v) call join(cover, v, other)
      end do
      found = 0
      work_left = budget
      call search(cover, members, links, ends, found, work_left)
      cross = merge(found, none, found < room .and. work_left > 0)
   end function cross

   ! Look for one path through all the members between two of them: 1 if there is one, 0 if there is none,
   ! and `none` if `work_left` runs out.
   integer(int32) function cross_between(starts, heads, members, one, other, links, work_left) result(found)
      integer(int32), intent(in) :: starts(0:), heads(0:), members(0:), one, other
      integer(int32), intent(inout) :: links(:, 0:, :), work_left
      type(cover_t) :: cover
      integer(int32) :: ends(0:last, 1)

      found = 0
      if (one == other) return
      call start_cover(cover, starts, heads, members)
      cover%must_close = .true.
      call join(cover, findloc(members, one, dim=1) - 1, findloc(members, other, dim=1) - 1)
      call search(cover, members, links, ends(:cover%size - 1, :), found, work_left)
      if (found == 0 .and. work_left <= 0) found = none
   end function cross_between

   subroutine start_cover(cover, starts, heads, members)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: starts(0:), heads(0:), members(0:)
      integer(int32) :: v, w, arc

      cover%size = size(members)
      cover%paths = cover%size
      do v = 0, cover%size - 1
         cover%far_end(v) = int(v, int8)
         cover%to_review = ibset(cover%to_review, v)
         do arc = starts(members(v)), starts(members(v) + 1) - 1
            w = findloc(members, heads(arc), dim=1) - 1
            if (w /= none) cover%undecided(v) = ibset(cover%undecided(v), w)
         end do
      end do
   end subroutine start_cover

   ! Add the crossings that extend a cover to those found, while there is room and work left.
   recursive subroutine search(cover, members, links, ends, found, work_left)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: members(0:)
      integer(int32), intent(inout) :: links(:, 0:, :), ends(0:, :), found, work_left
      type(cover_t) :: with_edge
      integer(int32) :: v, w

      do while (found < size(ends, 2) .and. work_left > 0)
         work_left = work_left - cover%size
         if (.not. takes_forced_edges(cover)) return
         v = most_pressed(cover)
         if (v == none) then
            call keep_if_new(cover, members, links, ends, found)
            return
         end if
         w = trailz(cover%undecided(v))
         with_edge = cover
         call take(with_edge, v, w)
         call search(with_edge, members, links, ends, found, work_left)
         call drop(cover, v, w)
      end do
   end subroutine search

   ! False if a vertex is left with too few.
   logical function takes_forced_edges(cover) result(is_possible)
      type(cover_t), intent(inout) :: cover
      integer(int32) :: v, edges

      is_possible = .true.
      do while (cover%to_review /= 0 .and. is_possible)
         v = trailz(cover%to_review)
         cover%to_review = ibclr(cover%to_review, v)
         edges = popcnt(cover%undecided(v))
         is_possible = edges >= cover%least(v)
         if (edges == cover%least(v) .and. edges > 0) call take(cover, v, trailz(cover%undecided(v)))
      end do
   end function takes_forced_edges

   ! A vertex with few undecided edges but some, and the end of a path if that is no worse.
   pure integer(int32) function most_pressed(cover) result(best)
      type(cover_t), intent(in) :: cover
      integer(int32) :: v, freedom, least_freedom

      best = none
      least_freedom = huge(v)
      do v = 0, cover%size - 1
         if (cover%undecided(v) == 0) cycle
         freedom = popcnt(cover%undecided(v)) + cover%most(v)
         if (freedom < least_freedom) best = v
         least_freedom = min(least_freedom, freedom)
      end do
   end function most_pressed

   subroutine keep_if_new(cover, members, links, ends, found)
      type(cover_t), intent(in) :: cover
      integer(int32), intent(in) :: members(0:)
      integer(int32), intent(inout) :: links(:, 0:, :), ends(0:, :), found
      integer(int32) :: v, w, earlier

      ends(:, found + 1) = merge(int(cover%far_end(:cover%size - 1), int32), none, cover%most(:cover%size - 1) > 0)
      do earlier = 1, found
         if (all(ends(:, earlier) == ends(:, found + 1))) return
      end do
      found = found + 1
      links(:, :, found) = none
      do v = 0, cover%size - 1
         do w = 0, cover%size - 1
            if (btest(cover%taken(v), w)) call add_link(links(:, v, found), members(w))
         end do
      end do
   end subroutine keep_if_new

   subroutine take(cover, v, w)
      type(cover_t), intent(inout) :: cover
      integer(int32), value :: v, w

      cover%taken(v) = ibset(cover%taken(v), w)
      cover%taken(w) = ibset(cover%taken(w), v)
      call drop(cover, v, w)
      call join(cover, v, w)
   end subroutine take

   ! Make one path of two, and drop the edges that this rules out.
   subroutine join(cover, v, w)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: v, w
      integer(int32) :: one, other

      one = cover%far_end(v)
      other = cover%far_end(w)
      cover%far_end(one) = int(other, int8)
      cover%far_end(other) = int(one, int8)
      cover%paths = cover%paths - 1
      if (cover%paths > 1 .or. .not. cover%must_close) call drop(cover, one, other)
      call count_edge(cover, v)
      call count_edge(cover, w)
   end subroutine join

   subroutine count_edge(cover, v)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: v

      cover%least(v) = max(0_int8, cover%least(v) - 1_int8)
      cover%most(v) = cover%most(v) - 1_int8
      do while (cover%most(v) == 0 .and. cover%undecided(v) /= 0)
         call drop(cover, v, trailz(cover%undecided(v)))
      end do
   end subroutine count_edge

   subroutine drop(cover, v, w)
      type(cover_t), intent(inout) :: cover
      integer(int32), value :: v, w

      cover%undecided(v) = ibclr(cover%undecided(v), w)
      cover%undecided(w) = ibclr(cover%undecided(w), v)
      cover%to_review = ibset(ibset(cover%to_review, v), w)
   end subroutine drop
end module crossings
