! Counts of any size, as limbs of 62 bits, the least significant first.
! The caller makes sure that each total has the limbs to hold its sum.
module limbs
   use kinds, only: int64
   implicit none
   private
   public :: limb_bits, limbs_for, add_all, add_products

   integer, parameter :: limb_bits = 62, half = 31

contains

   pure integer(int64) function limbs_for(bits)
      integer(int64), value :: bits

      limbs_for = (bits + limb_bits - 1) / limb_bits
   end function limbs_for

   ! Add the count at each of `terms` to the one at the same index of `totals`; both are places in `arena`.
   ! `top_bits` collects the bits of the totals' last limbs.
   pure subroutine add_all(count, terms, term_limbs, totals, total_limbs, top_bits, arena)
      integer, value :: count
      integer(int64), value :: term_limbs, total_limbs
      integer(int64), intent(in) :: terms(count), totals(count)
      integer(int64), intent(inout) :: top_bits, arena(0:*)
      integer(int64) :: sum, limb, seen
      integer :: i

      seen = top_bits
      do i = 1, count
         sum = arena(totals(i)) + arena(terms(i))
         do limb = 1, total_limbs - 1
            arena(totals(i) + limb - 1) = ibits(sum, 0, limb_bits)
            sum = shiftr(sum, limb_bits) + arena(totals(i) + limb)
            if (limb < term_limbs) sum = sum + arena(terms(i) + limb)
         end do
         arena(totals(i) + total_limbs - 1) = sum
         seen = ior(seen, sum)
      end do
      top_bits = seen
   end subroutine add_all

   ! The same, with each term multiplied by the count at `factor`.
   pure subroutine add_products(count, terms, term_limbs, factor, factor_limbs, totals, total_limbs, top_bits, arena)
      integer, value :: count
      integer(int64), value :: term_limbs, factor, factor_limbs, total_limbs
      integer(int64), intent(in) :: terms(count), totals(count)
      integer(int64), intent(inout) :: top_bits, arena(0:*)
      integer(int64) :: row, limb, carry, low, high, sum
      integer :: i

      do i = 1, count
         if (total_limbs == 1) then
            arena(totals(i)) = arena(totals(i)) + arena(terms(i)) * arena(factor)
         else
            do row = 0, min(factor_limbs, total_limbs) - 1
               carry = 0
               do limb = row, total_limbs - 1
                  low = 0
                  high = 0
                  if (limb - row < term_limbs) then
                     call multiply(arena(terms(i) + limb - row), arena(factor + row), low, high)
                  end if
                  sum = arena(totals(i) + limb) + low
                  high = high + shiftr(sum, limb_bits)
                  sum = ibits(sum, 0, limb_bits) + carry
                  arena(totals(i) + limb) = ibits(sum, 0, limb_bits)
                  carry = high + shiftr(sum, limb_bits)
               end do
            end do
         end if
         top_bits = ior(top_bits, arena(totals(i) + total_limbs - 1))
      end do
   end subroutine add_products

   pure subroutine multiply(a, b, low, high)
      integer(int64), value :: a, b
      integer(int64), intent(out) :: low, high
      integer(int64) :: middle

      middle = ibits(a, 0, half) * shiftr(b, half) + shiftr(a, half) * ibits(b, 0, half)
      low = ibits(a, 0, half) * ibits(b, 0, half) + shiftl(ibits(middle, 0, half), half)
      high = shiftr(a, half) * shiftr(b, half) + shiftr(middle, half) + shiftr(low, limb_bits)
      low = ibits(low, 0, limb_bits)
   end subroutine multiply
end module limbs
