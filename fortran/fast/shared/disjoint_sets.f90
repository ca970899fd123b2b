! Union-find, with union by size and path halving: almost constant amortised time (Tarjan and van Leeuwen 1984).
!
! sets(v) is the parent of v, or minus the size of its set if v is the root. So -1 throughout is n singletons.
module disjoint_sets
   use kinds, only: int32
   implicit none
   private
   public :: leader, unite

contains

   ! The root of a vertex's set.
   integer(int32) function leader(n, sets, vertex)
      integer(int32), intent(in) :: n, vertex
      integer(int32), intent(inout) :: sets(0:n - 1)

      leader = vertex
      do while (sets(leader) >= 0)
         if (sets(sets(leader)) < 0) then
            leader = sets(leader)
            return
         end if
         sets(leader) = sets(sets(leader))
         leader = sets(leader)
      end do
   end function leader

   ! Merge the sets of two vertices, and lower `count` if they were different.
   subroutine unite(n, sets, one, other, count)
      integer(int32), intent(in) :: n, one, other
      integer(int32), intent(inout) :: sets(0:n - 1), count
      integer(int32) :: a, b, larger, smaller

      a = leader(n, sets, one)
      b = leader(n, sets, other)
      if (a == b) return
      larger = merge(a, b, sets(a) <= sets(b))
      smaller = a + b - larger
      sets(larger) = sets(larger) + sets(smaller)
      sets(smaller) = larger
      count = count - 1
   end subroutine unite
end module disjoint_sets
