! Rounds a b-matching of the bipartite double cover to links that are nearly a 2-factor.
!
! The matching is a half-integral 2-factor: an edge matched both ways has weight 1, and becomes a link. The edges
! matched one way have weight 1/2, and as many enter each vertex as leave it. So they fall into closed walks, and
! every second edge of a walk becomes a link. A walk of odd length leaves its first vertex a link short.
! No vertex gets more than two links, and a bipartite graph gets a true 2-factor.
module rounding
   use kinds, only: int32
   use linking, only: none, add_link, drop_link, is_linked
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: round

   type, bind(c) :: progress_t
      integer(int32) :: scanned, walks_started, current, takes_next
   end type progress_t

contains

   ! `taken` holds the heads of each tail, and is used up. At first `links` holds the partners alone.
   integer(int32) function round(n, taken, links, progress, budget) bind(c, name="pyhc_round")
      integer(int32), value :: n, budget
      integer(int32), intent(inout) :: taken(2, 0:n - 1), links(2, 0:n - 1)
      type(progress_t), intent(inout) :: progress
      integer(int32) :: work, v, w, i

      round = unfinished
      do work = 1, budget, 4
         if (progress%scanned < n) then
            v = progress%scanned
            progress%scanned = v + 1
            do i = 2, 1, -1
               w = taken(i, v)
               if (w == none) cycle
               if (.not. is_linked(taken(:, w), v)) cycle
               call drop_link(taken(:, v), w)
               call drop_link(taken(:, w), v)
               call link(v, w)
            end do
         else if (taken(1, progress%current) /= none) then
            v = progress%current
            w = taken(1, v)
            call drop_link(taken(:, v), w)
            if (progress%takes_next /= 0) call link(v, w)
            progress%takes_next = 1 - progress%takes_next
            progress%current = w
         else if (progress%walks_started < n) then
            progress%current = progress%walks_started
            progress%walks_started = progress%walks_started + 1
            progress%takes_next = 0
         else
            round = finished
            return
         end if
      end do

   contains

      subroutine link(a, b)
         integer(int32), intent(in) :: a, b

         call add_link(links(:, a), b)
         call add_link(links(:, b), a)
      end subroutine link
   end function round
end module rounding
