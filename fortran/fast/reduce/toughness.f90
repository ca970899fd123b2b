! Looks for a toughness violation: k vertices whose removal leaves more than k components.
!
! Removing k vertices cuts a circuit into at most k paths, so a graph with a circuit is 1-tough (Chvatal 1973).
! The full test is NP-hard, and only the suffixes of a given order are tried. The vertices are added to an empty graph
! in that order, while union-find counts the components of those placed so far.
module toughness
   use kinds, only: int32
   use disjoint_sets, only: unite
   use outcomes, only: finished, impossible, unfinished
   implicit none
   private
   public :: test_toughness

   type, bind(c) :: progress_t
      integer(int32) :: placed, components
   end type progress_t

contains

   ! `ranks` is the inverse of `order`, and `sets` starts as -1 throughout.
   integer(int32) function test_toughness(n, starts, heads, order, ranks, sets, progress, budget) &
      bind(c, name="pyhc_test_toughness")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), order(0:n - 1), ranks(0:n - 1)
      integer(int32), intent(inout) :: sets(0:n - 1)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      integer(int32) :: work, v, arc

      work = 0
      do while (progress%placed < n - 1)
         test_toughness = unfinished
         if (work >= budget) return
         v = order(progress%placed)
         progress%components = progress%components + 1
         do arc = starts(v), starts(v + 1) - 1
            if (ranks(heads(arc)) < progress%placed) call unite(n, sets, v, heads(arc), progress%components)
         end do
         work = work + 1 + starts(v + 1) - starts(v)
         progress%placed = progress%placed + 1
         test_toughness = impossible
         if (progress%components > n - progress%placed) return
      end do
      test_toughness = finished
   end function test_toughness
end module toughness
