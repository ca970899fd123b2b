! A tour as an array of nodes, with its inverse permutation: order(place(v)) = v.
! Every change reverses a subpath, and is logged so that it can be undone.
module tours
   use kinds, only: int32, int64
   implicit none
   private
   public :: tour_t, log_size, neighbour, is_between, flip, undo_to

   integer(int32), parameter :: log_size = 4096

   type :: tour_t
      integer(int32) :: n
      integer(int32), pointer, contiguous :: order(:), place(:)
      integer(int32) :: logged = 0
      integer(int32) :: log(2, log_size)  ! the first place and the length of each reversal
      integer(int64) :: work = 0
   end type tour_t

contains

   ! The next node in the direction `way`, which is 1 or -1.
   pure integer(int32) function neighbour(tour, node, way)
      type(tour_t), intent(in) :: tour
      integer(int32), intent(in) :: node, way
      integer(int32) :: place

      place = tour%place(node) + way
      if (place < 0) place = tour%n - 1
      if (place == tour%n) place = 0
      neighbour = tour%order(place)
   end function neighbour

   ! Whether `node` is on the subpath that runs from `first` to `last` in the direction `way`.
   pure logical function is_between(tour, first, node, last, way)
      type(tour_t), intent(in) :: tour
      integer(int32), intent(in) :: first, node, last, way
      integer(int32) :: to_node, to_last

      to_node = way * (tour%place(node) - tour%place(first))
      to_last = way * (tour%place(last) - tour%place(first))
      is_between = merge(to_node + tour%n, to_node, to_node < 0) <= merge(to_last + tour%n, to_last, to_last < 0)
   end function is_between

   ! Reverse the subpath from `first` to `last` that `before` is next to, or the rest if that is shorter.
   subroutine flip(tour, before, first, last)
      type(tour_t), intent(inout) :: tour
      integer(int32), intent(in) :: before, first, last
      integer(int32) :: low, high, length

      if (neighbour(tour, before, 1) == first) then
         low = tour%place(first)
         high = tour%place(last)
      else
         low = tour%place(last)
         high = tour%place(first)
      end if
      length = merge(high - low, high - low + tour%n, high >= low) + 1
      if (2 * length > tour%n) then
         low = merge(0, high + 1, high + 1 == tour%n)
         length = tour%n - length
      end if
      tour%logged = tour%logged + 1
      tour%log(:, tour%logged) = [low, length]
      tour%work = tour%work + length / 8
      call reverse(tour%n, tour%order, tour%place, low, length)
   end subroutine flip

   subroutine undo_to(tour, logged)
      type(tour_t), intent(inout) :: tour
      integer(int32), intent(in) :: logged

      do while (tour%logged > logged)
         call reverse(tour%n, tour%order, tour%place, tour%log(1, tour%logged), tour%log(2, tour%logged))
         tour%logged = tour%logged - 1
      end do
   end subroutine undo_to

   pure subroutine reverse(n, order, place, first, length)
      integer(int32), intent(in) :: n, first, length
      integer(int32), intent(inout) :: order(0:n - 1), place(0:n - 1)
      integer(int32) :: low, high, left, run, step, one, other

      low = first
      high = first + length - 1
      if (high >= n) high = high - n
      left = length / 2
      do while (left > 0)
         run = min(left, n - low, high + 1)
         do step = 0, run - 1
            one = order(low + step)
            other = order(high - step)
            order(low + step) = other
            order(high - step) = one
            place(other) = low + step
            place(one) = high - step
         end do
         left = left - run
         low = merge(0, low + run, low + run == n)
         high = merge(n - 1, high - run, high < run)
      end do
   end subroutine reverse
end module tours
