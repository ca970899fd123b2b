! A matching says which path ends in a bag belong to the same path.
!
! Its key has a field for each slot. The field of a path end holds its slot xor its mate's, and all
! other fields are 0. So an untouched vertex reads as its own mate, a path of no edges, and one rule
! adds a path between any two vertices.
module matchings
   use kinds, only: int64
   use programmes, only: max_width
   implicit none
   private
   public :: key_format_t, max_key_words, batch, format_for, mate_of, link_all, find_or_add

   integer, parameter :: max_key_words = 6
   integer, parameter :: batch = 256  ! states that are worked on together

   type :: key_format_t
      integer :: words
      integer(int64) :: field_mask
      integer :: word(0:max_width - 1), shift(0:max_width - 1)
   end type key_format_t

contains

   pure type(key_format_t) function format_for(width) result(keys)
      integer, intent(in) :: width
      integer :: bits, slot

      bits = max(4, 32 - leadz(max(width, 1) - 1))
      keys%field_mask = maskr(bits, int64)
      keys%words = (max(width, 1) - 1) / (64 / bits) + 1
      do slot = 0, max_width - 1
         keys%word(slot) = slot / (64 / bits) + 1
         keys%shift(slot) = mod(slot, 64 / bits) * bits
      end do
   end function format_for

   pure integer function mate_of(format, key, slot)
      type(key_format_t), intent(in) :: format
      integer(int64), intent(in) :: key(format%words)
      integer, value :: slot

      mate_of = ieor(slot, int(iand(shiftr(key(format%word(slot)), format%shift(slot)), format%field_mask)))
   end function mate_of

   ! Add a path from slot a to slot b to each key. Unless `may_close`, drop the keys in which it closes
   ! a cycle, along with their `origins`.
   pure subroutine link_all(format, a, b, may_close, count, keys, origins)
      type(key_format_t), intent(in) :: format
      integer, value :: a, b
      logical, value :: may_close
      integer, intent(inout) :: count
      integer(int64), intent(inout) :: keys(format%words, batch), origins(batch)
      integer(int64) :: key
      integer :: i, kept, a_mate, b_mate, closer, word

      closer = merge(-1, b, may_close)
      kept = 1
      if (format%words == 1) then
         do i = 1, count
            key = keys(1, i)
            a_mate = ieor(a, int(ibits(key, 4 * a, 4)))
            b_mate = ieor(b, int(ibits(key, 4 * b, 4)))
            keys(1, kept) = ieor(ieor(key, ieor(nibble(a, ieor(a, a_mate)), nibble(b, ieor(b, b_mate)))), &
                                 ieor(nibble(a_mate, ieor(a, b_mate)), nibble(b_mate, ieor(b, a_mate))))
            origins(kept) = origins(i)
            kept = kept + merge(0, 1, a_mate == closer)
         end do
      else
         do i = 1, count
            a_mate = mate_of(format, keys(:, i), a)
            b_mate = mate_of(format, keys(:, i), b)
            if (a_mate == closer) cycle
            if (kept < i) then
               do word = 1, format%words
                  keys(word, kept) = keys(word, i)
               end do
               origins(kept) = origins(i)
            end if
            call flip(keys(:, kept), a, ieor(a, a_mate))
            call flip(keys(:, kept), b, ieor(b, b_mate))
            call flip(keys(:, kept), a_mate, ieor(a, b_mate))
            call flip(keys(:, kept), b_mate, ieor(b, a_mate))
            kept = kept + 1
         end do
      end if
      count = kept - 1

   contains

      pure integer(int64) function nibble(slot, bits)
         integer, value :: slot, bits

         nibble = shiftl(int(bits, int64), iand(4 * slot, 63))
      end function nibble

      pure subroutine flip(key, slot, bits)
         integer(int64), intent(inout) :: key(format%words)
         integer, value :: slot, bits

         associate (word => key(format%word(slot)))
            word = ieor(word, shiftl(int(bits, int64), iand(format%shift(slot), 63)))
         end associate
      end subroutine flip
   end subroutine link_all

   ! Turn each key's hash in `places` into the place of its value, adding a state at `top` if need be.
   ! The index holds places plus `bias`; those before `first` are left over from other groups.
   pure subroutine find_or_add(words, stride, count, keys, places, index, mask, bias, first, top, states, arena)
      integer, value :: words, count
      integer(int64), value :: stride, index, mask, bias, first
      integer(int64), intent(in) :: keys(words, count)
      integer(int64), intent(inout) :: places(count), top, states, arena(0:*)
      integer(int64) :: bucket, place, next
      integer :: i, word, added

      next = top
      added = 0
      do i = 1, count
         bucket = iand(places(i), mask)
         do
            place = arena(index + bucket) - bias
            if (place < first) then
               place = next
               next = next + stride
               added = added + 1
               arena(index + bucket) = place + bias
               arena(place) = keys(1, i)
               do word = 2, words
                  arena(place + word - 1) = keys(word, i)
               end do
               exit
            end if
            if (arena(place) == keys(1, i)) then
               if (words == 1) exit
               if (all(arena(place + 1:place + words - 1) == keys(2:, i))) exit
            end if
            bucket = iand(bucket + 1, mask)
         end do
         places(i) = place + words
      end do
      top = next
      states = states + added
   end subroutine find_or_add
end module matchings
