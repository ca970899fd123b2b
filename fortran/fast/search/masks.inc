   ! Included, not used, because calls across modules are not inlined and these are the inner loop.

   elemental function without_lowest(mask) result(rest)
      integer(int64), intent(in) :: mask
      integer(int64) :: rest

      rest = iand(mask, mask - 1)
   end function without_lowest

   elemental function flag(condition, position) result(mask)
      logical, intent(in) :: condition
      integer, intent(in) :: position
      integer(int64) :: mask

      mask = shiftl(merge(1_int64, 0_int64, condition), iand(position, 63))
   end function flag

   ! The candidate with the fewest options. Three will do, because ends with two are known beforehand.
   pure function fewest_options(candidates, adjacent, alive, mate) result(best)
      integer(int64), value :: candidates, alive
      integer(int64), intent(in) :: adjacent(0:63)
      integer(int8), intent(in) :: mate(0:63)
      integer :: best, w, degree, fewest

      best = 0
      fewest = huge(fewest)
      do while (candidates /= 0 .and. fewest > 3)
         w = trailz(candidates)
         candidates = without_lowest(candidates)
         degree = popcnt(iand(adjacent(w), ibclr(alive, mate(w))))
         if (degree < fewest) best = w
         fewest = min(degree, fewest)
      end do
   end function fewest_options
