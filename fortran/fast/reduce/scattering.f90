! Looks for k vertices whose removal leaves more than k pieces, which no circuit could join up.
!
! The vertices are put back into an empty graph in a given order, so every tail of that order is tried.
module scattering
   use kinds, only: int32
   use disjoint_sets, only: unite
   use outcomes, only: finished, impossible, unfinished
   implicit none
   private
   public :: scatter

   type, bind(c) :: progress_t
      integer(int32) :: placed, pieces
   end type progress_t

contains

   ! `rank` is the inverse of `order`, and `sets` starts as -1 throughout.
   integer(int32) function scatter(n, starts, heads, order, rank, sets, progress, budget) bind(c, name="pyhc_scatter")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), order(0:n - 1), rank(0:n - 1)
      integer(int32), intent(inout) :: sets(0:n - 1)
      type(progress_t), intent(inout) :: progress
      integer(int32) :: work, v, arc

      work = 0
      do while (progress%placed < n - 1)
         scatter = unfinished
         if (work >= budget) return
         v = order(progress%placed)
         progress%pieces = progress%pieces + 1
         do arc = starts(v), starts(v + 1) - 1
            if (rank(heads(arc)) < progress%placed) call unite(n, sets, v, heads(arc), progress%pieces)
         end do
         work = work + 1 + starts(v + 1) - starts(v)
         progress%placed = progress%placed + 1
         scatter = impossible
         if (progress%pieces > n - progress%placed) return
      end do
      scatter = finished
   end function scatter
end module scattering
