! Hash functions, and the index of a group's states: open addressing with linear probing.
!
! Each product is of 32 bits by 31, so none overflows a signed word. The index is not cleared between groups:
! places only rise, so an entry that points before the current group counts as empty.
module hashing
   use kinds, only: int64
   implicit none
   private
   public :: hash_pair, find_or_add, append, buckets_for

contains

   pure integer(int64) function hash_pair(first, second)
      integer(int64), value :: first, second

      hash_pair = folded(mixed(mixed(0_int64, first), second))
   end function hash_pair

   ! The place of each key's value, and whether it `is_old`: all ones if so, and 0 if its state was added at `top`.
   ! The index holds places plus `bias`; those before `first` are left over from other groups.
   pure subroutine find_or_add(words, stride, count, keys, index, mask, bias, first, top, states, arena, places, is_old)
      integer, value :: words, count
      integer(int64), value :: stride, index, mask, bias, first
      integer(int64), intent(in) :: keys(words, count)
      integer(int64), intent(inout) :: top, states
      integer(int64), intent(inout), contiguous :: arena(0:)
      integer(int64), intent(out) :: places(count), is_old(count)
      integer(int64) :: bucket, place, next
      integer :: i, word

      if (words == 1) then
         places = folded(mixed(0_int64, keys(1, :)))
      else
         places = mixed(0_int64, keys(1, :))
         do word = 2, words
            places = mixed(places, keys(word, :))
         end do
         places = folded(places)
      end if
      next = top
      do i = 1, count
         bucket = iand(places(i), mask)
         do
            place = arena(index + bucket) - bias
            if (place < first) then
               place = next
               next = next + stride
               is_old(i) = 0
               arena(index + bucket) = place + bias
               arena(place) = keys(1, i)
               do word = 2, words
                  arena(place + word - 1) = keys(word, i)
               end do
               exit
            end if
            if (arena(place) == keys(1, i)) then
               is_old(i) = -1
               if (words == 1) exit
               if (all(arena(place + 1:place + words - 1) == keys(2:, i))) exit
            end if
            bucket = iand(bucket + 1, mask)
         end do
         places(i) = place + words
      end do
      top = next
      states = states + count + sum(is_old)
   end subroutine find_or_add

   ! The same for keys that are known to be new, and never to be looked for.
   pure subroutine append(words, stride, count, keys, top, arena, places)
      integer, value :: words, count
      integer(int64), value :: stride
      integer(int64), intent(in) :: keys(words, count)
      integer(int64), intent(inout) :: top
      integer(int64), intent(inout), contiguous :: arena(0:)
      integer(int64), intent(out) :: places(count)
      integer :: i, word

      do word = 1, words
         do i = 1, count
            places(i) = top + (i - 1) * stride + words
            arena(places(i) - words + word - 1) = keys(word, i)
         end do
      end do
      top = top + count * stride
   end subroutine append

   ! A power of two that leaves a hash index with this many entries at most half full.
   pure integer(int64) function buckets_for(entries)
      integer(int64), value :: entries

      buckets_for = shiftl(2_int64, 64 - leadz(max(entries, 2_int64) - 1))
   end function buckets_for

   elemental integer(int64) function mixed(hash, word)
      integer(int64), value :: hash, word
      integer(int64) :: both

      both = ieor(ishftc(hash, 17), word)
      mixed = ieor(ibits(both, 0, 32) * 2027808485_int64, shiftr(both, 32) * 1640531527_int64)
   end function mixed

   elemental integer(int64) function folded(hash)
      integer(int64), value :: hash

      folded = ieor(shiftr(hash, 31), shiftr(hash, 13))
   end function folded
end module hashing
