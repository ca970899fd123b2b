! Lists the components that some links form, each a path or a cycle, with their vertices in order.
!
! A path is listed from one of its ends, and all the paths come before the cycles. A vertex has its component's number
! just if it is listed, so a walk goes on by whichever link leads to a vertex that has none.
module tracing
   use kinds, only: int32
   use linking, only: none
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: trace

   type, bind(c) :: progress_t
      integer(int32) :: components
      integer(int32) :: listed, starts_tried, is_walking
   end type progress_t

contains

   ! Component c is order(bounds(c):bounds(c + 1) - 1). `component_of` starts as `none` throughout.
   integer(int32) function trace(n, links, order, bounds, component_of, progress, budget) bind(c, name="pyhc_trace")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: links(2, 0:n - 1)
      integer(int32), intent(inout) :: order(0:n - 1), bounds(0:n), component_of(0:n - 1)
      type(progress_t), intent(inout) :: progress
      integer(int32) :: work, v

      trace = unfinished
      do work = 1, budget, 4
         if (progress%is_walking /= 0) then
            v = unlisted_link(order(progress%listed - 1))
         else if (progress%listed == n) then
            trace = finished
            return
         else
            ! The first pass starts at the ends of paths, and so leaves only cycles to the second.
            v = merge(progress%starts_tried, progress%starts_tried - n, progress%starts_tried < n)
            progress%starts_tried = progress%starts_tried + 1
            if (component_of(v) /= none .or. (progress%starts_tried <= n .and. links(2, v) /= none)) cycle
            progress%components = progress%components + 1
         end if
         progress%is_walking = merge(0, 1, v == none)
         if (v == none) cycle
         component_of(v) = progress%components - 1
         order(progress%listed) = v
         progress%listed = progress%listed + 1
         bounds(progress%components) = progress%listed
      end do

   contains

      integer(int32) function unlisted_link(vertex) result(next)
         integer(int32), intent(in) :: vertex
         integer(int32) :: i

         do i = 1, 2
            next = links(i, vertex)
            if (next == none) return
            if (component_of(next) == none) return
         end do
         next = none
      end function unlisted_link
   end function trace
end module tracing
