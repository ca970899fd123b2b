! What the kernels that find a circuit have in common.
!
! Vertices count from 0, and the record of v is heads(starts(v):starts(v + 1) - 1). Each kernel does
! about `budget` units of work, a unit being one arc looked at, and returns `unfinished` if it should
! be called again with the same arrays. Its `progress` is all zeros before the first call.
!
! Edges that have been chosen are kept as `links`: two neighbours a vertex, `none` for a missing one,
! and the first filled first. The link to a vertex's `partner` is fixed, and is in no record.
module linking
   use kinds, only: int32
   implicit none
   private
   public :: none, unfinished, finished, impossible
   public :: add_link, drop_link, is_linked, leader, unite

   integer(int32), parameter :: none = -1
   integer(int32), parameter :: unfinished = 0, finished = 1, impossible = 2

contains

   pure subroutine add_link(links, vertex)
      integer(int32), intent(inout) :: links(2)
      integer(int32), intent(in) :: vertex

      links(merge(1, 2, links(1) == none)) = vertex
   end subroutine add_link

   pure subroutine drop_link(links, vertex)
      integer(int32), intent(inout) :: links(2)
      integer(int32), intent(in) :: vertex

      if (links(1) == vertex) links(1) = links(2)
      links(2) = none
   end subroutine drop_link

   pure logical function is_linked(links, vertex)
      integer(int32), intent(in) :: links(2), vertex

      is_linked = links(1) == vertex .or. links(2) == vertex
   end function is_linked

   ! The vertex that stands for a set. sets(v) is the parent of v, or minus the size of the set it leads.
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

end module linking
