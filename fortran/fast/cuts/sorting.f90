! A stable, bottom-up merge sort of indices by their keys.
module sorting
   use kinds, only: int32, real64
   implicit none
   private
   public :: sort_by

contains

   ! Put `items` in ascending order of keys(item).
   pure subroutine sort_by(count, items, keys, spare)
      integer(int32), intent(in) :: count
      integer(int32), intent(inout) :: items(count)
      real(real64), intent(in) :: keys(:)
      integer(int32), intent(out) :: spare(count)
      integer(int32) :: width, first, left, right, middle, last, place
      logical :: takes_left

      width = 1
      do while (width < count)
         spare = items
         do first = 1, count - width, 2 * width
            middle = first + width
            last = min(count, middle + width - 1)
            left = first
            right = middle
            do place = first, last
               takes_left = right > last
               if (.not. takes_left .and. left < middle) takes_left = keys(spare(left)) <= keys(spare(right))
               items(place) = spare(merge(left, right, takes_left))
               left = left + merge(1, 0, takes_left)
               right = right + merge(0, 1, takes_left)
            end do
         end do
         width = 2 * width
      end do
   end subroutine sort_by
end module sorting
