! The transpose of a digraph in CSR form, by a counting sort of the arcs by their heads.
!
! A first pass counts the arcs into each vertex, and prefix sums turn the counts into the ends of the lists. A second
! pass fills each list backwards, which leaves `bounds` at the lists' starts.
module reversal
   use kinds, only: int32
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: reverse

   type, bind(c) :: progress_t
      integer(int32) :: counted, placed
   end type progress_t

contains

   ! The predecessors of v end as tails(bounds(v):bounds(v + 1) - 1). `bounds` starts as zeros.
   integer(int32) function reverse(n, starts, heads, bounds, tails, progress, budget) bind(c, name="pyhc_reverse")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      integer(int32), intent(inout) :: bounds(0:n), tails(0:starts(n) - 1)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads, tails
      integer(int32) :: work, v, arc

      work = 0
      reverse = unfinished
      do while (progress%counted < n)
         if (work >= budget) return
         v = progress%counted
         do arc = starts(v), starts(v + 1) - 1
            bounds(heads(arc)) = bounds(heads(arc)) + 1
         end do
         work = work + 1 + starts(v + 1) - starts(v)
         progress%counted = v + 1
      end do
      if (progress%placed == 0) then
         do v = 1, n
            bounds(v) = bounds(v - 1) + bounds(v)
         end do
      end if
      do while (progress%placed < n)  ! each list is filled from its end
         v = progress%placed
         do arc = starts(v), starts(v + 1) - 1
            bounds(heads(arc)) = bounds(heads(arc)) - 1
            tails(bounds(heads(arc))) = v
         end do
         work = work + 1 + starts(v + 1) - starts(v)
         progress%placed = v + 1
         if (work >= budget) return
      end do
      reverse = finished
   end function reverse
end module reversal
