! Marsaglia's 32-bit xorshift generator. Its state is any number but 0.
module xorshift
   use kinds, only: int32, int64
   implicit none
   private
   public :: random_below

contains

   ! A number in 0..limit-1.
   integer(int32) function random_below(state, limit)
      integer(int32), intent(inout) :: state
      integer(int32), intent(in) :: limit

      state = ieor(state, shiftl(state, 13))
      state = ieor(state, shiftr(state, 17))
      state = ieor(state, shiftl(state, 5))
      random_below = int(shiftr(int(shiftr(state, 1), int64) * limit, 31), int32)
   end function random_below
end module xorshift
