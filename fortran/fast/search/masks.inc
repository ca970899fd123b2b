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
