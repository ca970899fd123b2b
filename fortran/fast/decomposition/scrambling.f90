! Hashes and random numbers, made without signed overflow.
module scrambling
  use programmes, only: i8, dp
  implicit none
  private
  public :: hash_pair, hash_keys, table_size, draw_uniform

contains

  pure integer(i8) function hash_pair(first, second)
    integer(i8), value :: first, second

    hash_pair = folded(stirred(stirred(0_i8, first), second))
  end function hash_pair

  pure subroutine hash_keys(words, count, keys, hashes)
    integer, value :: words, count
    integer(i8), intent(in) :: keys(words, count)
    integer(i8), intent(out) :: hashes(count)
    integer :: i, word

    do i = 1, count
      hashes(i) = stirred(0_i8, keys(1, i))
      do word = 2, words
        hashes(i) = stirred(hashes(i), keys(word, i))
      end do
      hashes(i) = folded(hashes(i))
    end do
  end subroutine hash_keys

  ! A power of two that leaves a hash table with this many entries at most half full.
  pure integer(i8) function table_size(entries)
    integer(i8), value :: entries

    table_size = shiftl(2_i8, 64 - leadz(max(entries, 2_i8) - 1))
  end function table_size

  ! A number in [0, 1), by Marsaglia's xorshift. `state` must not be 0.
  pure subroutine draw_uniform(state, number)
    integer(i8), intent(inout) :: state
    real(dp), intent(out) :: number

    state = ieor(state, shiftl(state, 13))
    state = ieor(state, shiftr(state, 7))
    state = ieor(state, shiftl(state, 17))
    number = shiftr(state, 11) * 2.0_dp**(-53)
  end subroutine draw_uniform

  pure integer(i8) function stirred(hash, word)
    integer(i8), value :: hash, word
    integer(i8) :: both

    both = ieor(ishftc(hash, 17), word)
    stirred = ieor(ibits(both, 0, 32) * 2027808485_i8, shiftr(both, 32) * 1640531527_i8)
  end function stirred

  pure integer(i8) function folded(hash)
    integer(i8), value :: hash

    folded = ieor(shiftr(hash, 31), shiftr(hash, 13))
  end function folded

end module scrambling
