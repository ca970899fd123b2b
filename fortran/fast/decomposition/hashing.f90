! Hashes, made without signed overflow.
module hashing
   use kinds, only: int64
   implicit none
   private
   public :: hash_pair, hash_keys, buckets_for

contains

   pure integer(int64) function hash_pair(first, second)
      integer(int64), value :: first, second

      hash_pair = folded(stirred(stirred(0_int64, first), second))
   end function hash_pair

   pure subroutine hash_keys(words, count, keys, hashes)
      integer, value :: words, count
      integer(int64), intent(in) :: keys(words, count)
      integer(int64), intent(out) :: hashes(count)
      integer :: i, word

      do i = 1, count
         hashes(i) = stirred(0_int64, keys(1, i))
         do word = 2, words
            hashes(i) = stirred(hashes(i), keys(word, i))
         end do
         hashes(i) = folded(hashes(i))
      end do
   end subroutine hash_keys

   ! A power of two that leaves a hash index with this many entries at most half full.
   pure integer(int64) function buckets_for(entries)
      integer(int64), value :: entries

      buckets_for = shiftl(2_int64, 64 - leadz(max(entries, 2_int64) - 1))
   end function buckets_for

   pure integer(int64) function stirred(hash, word)
      integer(int64), value :: hash, word
      integer(int64) :: both

      both = ieor(ishftc(hash, 17), word)
      stirred = ieor(ibits(both, 0, 32) * 2027808485_int64, shiftr(both, 32) * 1640531527_int64)
   end function stirred

   pure integer(int64) function folded(hash)
      integer(int64), value :: hash

      folded = ieor(shiftr(hash, 31), shiftr(hash, 13))
   end function folded
end module hashing
