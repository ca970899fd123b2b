! Seeded random numbers, by the 64-bit xorshift generator of Marsaglia (2003), with shifts 13, 7 and 17.
!
! The state runs through every value but 0, and must not start there. Shifts and XORs cannot overflow, so the
! checked build has nothing to trap. Exactly uniform draws take their numbers from NumPy instead.
module chance
   use kinds, only: int32, int64, real64
   implicit none
   private
   public :: random_bits, random_below, random_fraction

contains

   integer(int64) function random_bits(state)
      integer(int64), intent(inout) :: state

      state = ieor(state, shiftl(state, 13))
      state = ieor(state, shiftr(state, 7))
      state = ieor(state, shiftl(state, 17))
      random_bits = state
   end function random_bits

   ! In 0..limit-1, by scaling the top 31 bits. No two probabilities differ by more than 2**-31.
   integer(int32) function random_below(state, limit)
      integer(int64), intent(inout) :: state
      integer(int32), intent(in) :: limit

      random_below = int(shiftr(shiftr(random_bits(state), 33) * limit, 31), int32)
   end function random_below

   ! In [0, 1).
   real(real64) function random_fraction(state)
      integer(int64), intent(inout) :: state

      random_fraction = real(shiftr(random_bits(state), 11), real64) * 2.0_real64**(-53)
   end function random_fraction
end module chance
