! Arithmetic on counts of any size, by the schoolbook methods.
!
! A count is limbs of 62 bits, the least significant first, so that two limbs and a carry fit a signed word.
! Nothing here grows a number: the caller makes sure that each total has the limbs to hold its sum.
module limbs
   use kinds, only: int64
   implicit none
   private
   public :: limbs_for, bit_length, add_all, add_products, add_product, is_less, subtract, divide

   integer, parameter :: limb_bits = 62, half = 31

contains

   pure integer(int64) function limbs_for(bits)
      integer(int64), value :: bits

      limbs_for = (bits + limb_bits - 1) / limb_bits
   end function limbs_for

   pure integer(int64) function bit_length(number)
      integer(int64), intent(in) :: number(:)
      integer :: top

      do top = size(number), 2, -1
         if (number(top) /= 0) exit
      end do
      bit_length = (top - 1_int64) * limb_bits + 64 - leadz(number(top))
   end function bit_length

   ! Add the count at each of `terms` to the one at the same index of `totals`; both are places in `arena`.
   ! A total starts from 0 unless it `is_old`, which is all ones or all zeros. `bits` rises to the longest's length.
   pure subroutine add_all(count, terms, term_limbs, totals, total_limbs, is_old, bits, arena)
      integer, value :: count
      integer(int64), value :: term_limbs, total_limbs
      integer(int64), intent(in) :: terms(count), totals(count), is_old(count)
      integer(int64), intent(inout) :: bits
      integer(int64), intent(inout), contiguous :: arena(0:)
      integer(int64) :: low, high, lows, highs, has_high
      integer :: i

      lows = 0
      highs = 0
      if (total_limbs == 1) then
         do i = 1, count
            low = iand(arena(totals(i)), is_old(i)) + arena(terms(i))
            arena(totals(i)) = low
            lows = ior(lows, low)
         end do
      else if (total_limbs == 2) then
         has_high = 1 - term_limbs
         do i = 1, count
            low = iand(arena(totals(i)), is_old(i)) + arena(terms(i))
            high = iand(arena(totals(i) + 1), is_old(i)) + iand(arena(terms(i) + 1), has_high) + shiftr(low, limb_bits)
            arena(totals(i)) = ibits(low, 0, limb_bits)
            arena(totals(i) + 1) = high
            lows = ior(lows, low)
            highs = ior(highs, high)
         end do
      else
         do i = 1, count
            call add(total_limbs, arena(totals(i):totals(i) + total_limbs - 1), is_old(i) /= 0, &
                     term_limbs, arena(terms(i):terms(i) + term_limbs - 1))
            bits = max(bits, bit_length(arena(totals(i):totals(i) + total_limbs - 1)))
         end do
      end if
      bits = max(bits, int(merge(limb_bits + 64 - leadz(highs), 64 - leadz(lows), highs /= 0), int64))
   end subroutine add_all

   pure subroutine add(total_limbs, total, is_old, term_limbs, term)
      integer(int64), value :: total_limbs, term_limbs
      integer(int64), intent(inout) :: total(total_limbs)
      logical, value :: is_old
      integer(int64), intent(in) :: term(term_limbs)
      integer(int64) :: limb, sum

      if (.not. is_old) then
         total(:term_limbs) = term
         total(term_limbs + 1:) = 0
         return
      end if
      sum = 0
      do limb = 1, term_limbs
         sum = shiftr(sum, limb_bits) + (total(limb) + term(limb))
         total(limb) = ibits(sum, 0, limb_bits)
      end do
      do limb = term_limbs + 1, total_limbs
         sum = shiftr(sum, limb_bits) + total(limb)
         total(limb) = ibits(sum, 0, limb_bits)
      end do
   end subroutine add

   ! As `add_all`, with each term multiplied by the count at the same index of `factors`.
   pure subroutine add_products(count, terms, term_limbs, factors, factor_limbs, totals, total_limbs, &
                                is_old, bits, arena)
      integer, value :: count
      integer(int64), value :: term_limbs, factor_limbs, total_limbs
      integer(int64), intent(in) :: terms(count), factors(count), totals(count), is_old(count)
      integer(int64), intent(inout) :: bits
      integer(int64), intent(inout), contiguous :: arena(0:)
      integer :: i

      do i = 1, count
         associate (total => arena(totals(i):totals(i) + total_limbs - 1))
            if (is_old(i) == 0) total = 0
            if (total_limbs == 1) then
               total(1) = total(1) + arena(terms(i)) * arena(factors(i))
            else
               call add_product(total, arena(terms(i):terms(i) + term_limbs - 1), &
                                arena(factors(i):factors(i) + factor_limbs - 1))
            end if
            bits = max(bits, bit_length(total))
         end associate
      end do
   end subroutine add_products

   pure subroutine add_product(total, term, factor)
      integer(int64), intent(inout) :: total(0:)
      integer(int64), intent(in) :: term(0:), factor(0:)
      integer(int64) :: carry, low, high, sum
      integer :: row, limb

      do row = 0, min(size(factor), size(total)) - 1
         carry = 0
         do limb = row, size(total) - 1
            low = 0
            high = 0
            if (limb - row < size(term)) call multiply(term(limb - row), factor(row), low, high)
            sum = total(limb) + low
            high = high + shiftr(sum, limb_bits)
            sum = ibits(sum, 0, limb_bits) + carry
            total(limb) = ibits(sum, 0, limb_bits)
            carry = high + shiftr(sum, limb_bits)
         end do
      end do
   end subroutine add_product

   pure subroutine multiply(a, b, low, high)
      integer(int64), value :: a, b
      integer(int64), intent(out) :: low, high
      integer(int64) :: middle

      middle = ibits(a, 0, half) * shiftr(b, half) + shiftr(a, half) * ibits(b, 0, half)
      low = ibits(a, 0, half) * ibits(b, 0, half) + shiftl(ibits(middle, 0, half), half)
      high = shiftr(a, half) * shiftr(b, half) + shiftr(middle, half) + shiftr(low, limb_bits)
      low = ibits(low, 0, limb_bits)
   end subroutine multiply

   ! Here and in `subtract`, the two have as many limbs, and the first's last limb may have one bit too many.
   pure logical function is_less(a, b)
      integer(int64), intent(in) :: a(:), b(:)
      integer :: limb

      do limb = size(a), 2, -1
         if (a(limb) /= b(limb)) exit
      end do
      is_less = a(limb) < b(limb)
   end function is_less

   pure subroutine subtract(rest, term)
      integer(int64), intent(inout) :: rest(:)
      integer(int64), intent(in) :: term(:)
      integer(int64) :: borrow
      integer :: limb

      borrow = 0
      do limb = 1, size(rest)
         rest(limb) = rest(limb) - term(limb) - borrow
         borrow = merge(1, 0, rest(limb) < 0)
         rest(limb) = rest(limb) + shiftl(borrow, limb_bits)
      end do
   end subroutine subtract

   ! Leave the quotient in `number`. The remainder has as many limbs as the divisor.
   pure subroutine divide(number, divisor, remainder)
      integer(int64), intent(inout) :: number(:)
      integer(int64), intent(in) :: divisor(:)
      integer(int64), intent(out) :: remainder(:)
      integer(int64) :: place, carry
      integer :: limb, bit, i

      remainder = 0
      if (bit_length(number) <= limb_bits .and. bit_length(divisor) <= limb_bits) then
         remainder(1) = mod(number(1), divisor(1))
         number(1) = number(1) / divisor(1)
         return
      end if
      do place = bit_length(number) - 1, 0, -1
         limb = int(place / limb_bits) + 1
         bit = int(mod(place, int(limb_bits, int64)))
         carry = ibits(number(limb), bit, 1)
         do i = 1, size(remainder)
            remainder(i) = 2 * remainder(i) + carry
            if (i == size(remainder)) exit
            carry = shiftr(remainder(i), limb_bits)
            remainder(i) = ibits(remainder(i), 0, limb_bits)
         end do
         number(limb) = ibclr(number(limb), bit)
         if (is_less(remainder, divisor)) cycle
         call subtract(remainder, divisor)
         number(limb) = ibset(number(limb), bit)
      end do
   end subroutine divide
end module limbs
