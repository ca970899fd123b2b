! A move-to-front cache of tours. Consecutive graphs from a generator share most of their edges, so a tour of
! one is often a tour of the next.
!
! A tour is kept as the raw bits of the graph6 line that has just its edges. A graph contains it if none of
! those bits is missing from its own line, which takes two words to test and no decoding.
module recent_tours
   use kinds, only: int64
   use mask_paths, only: path_t
   implicit none
   private
   public :: recent_t, recall, remember

   integer, parameter :: capacity = 32

   type :: recent_t
      integer :: n = 0, count = 0
      integer(int64) :: bits(2, capacity)
   end type recent_t

contains

   ! Whether the graph holds one of them. If so, that one moves to the front.
   logical function recall(recent, n, bits)
      type(recent_t), intent(inout) :: recent
      integer, intent(in) :: n
      integer(int64), intent(in) :: bits(2)
      integer(int64) :: tour(2)
      integer :: i

      if (n /= recent%n) recent%count = 0
      recent%n = n
      recall = .true.
      do i = 1, recent%count
         tour = recent%bits(:, i)
         if (ior(iand(tour(1), not(bits(1))), iand(tour(2), not(bits(2)))) /= 0) cycle
         if (i > 1) call put_first(recent, tour, i)
         return
      end do
      recall = .false.
   end function recall

   subroutine remember(recent, path, is_closed)
      type(recent_t), intent(inout) :: recent
      type(path_t), intent(in) :: path
      logical, intent(in) :: is_closed
      integer(int64) :: tour(2)
      integer :: i, before, high, cell, half

      tour = 0
      before = path%vertex(merge(recent%n, 1, is_closed))
      do i = merge(1, 2, is_closed), recent%n
         high = max(before, path%vertex(i))
         cell = high * (high - 1) / 2 + min(before, path%vertex(i))
         half = merge(2, 1, cell >= 60)
         tour(half) = ibset(tour(half), cell - 60 * (half - 1))
         before = path%vertex(i)
      end do
      recent%count = min(recent%count + 1, capacity)
      call put_first(recent, tour, recent%count)
   end subroutine remember

   pure subroutine put_first(recent, tour, vacated)
      type(recent_t), intent(inout) :: recent
      integer(int64), intent(in) :: tour(2)
      integer, intent(in) :: vacated
      integer :: i

      do i = vacated, 2, -1
         recent%bits(:, i) = recent%bits(:, i - 1)
      end do
      recent%bits(:, 1) = tour
   end subroutine put_first
end module recent_tours
