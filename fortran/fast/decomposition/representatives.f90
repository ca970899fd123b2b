! Thins a group to the few matchings that can stand in for the rest, by Gaussian elimination modulo 2.
module representatives
   use kinds, only: int64
   use programmes, only: max_width
   use matchings, only: key_format_t, mate_of
   use hashing, only: hash_pair
   implicit none
   private
   public :: memo_size, rank_for, keep_representatives

   integer, parameter :: max_ends = 14  ! so that a row fits a word
   integer, parameter :: memo_size = 2**15

contains

   ! The most representatives that a group with these path ends needs.
   pure integer(int64) function rank_for(ends)
      integer(int64), value :: ends
      integer :: k

      k = popcnt(ends)
      rank_for = merge(shiftl(1_int64, max(0, k / 2 - 1)), huge(1_int64), k <= max_ends)
   end function rank_for

   ! Thin out a group's `count` states in place. A state is dropped only if earlier ones can stand in for it.
   ! `memo` holds matchings and their rows, and starts as zeros.
   pure subroutine keep_representatives(format, ends, stride, count, states, memo)
      type(key_format_t), intent(in) :: format
      integer(int64), value :: ends, stride
      integer(int64), intent(inout) :: count, states(stride, count), memo(2, 0:memo_size - 1)
      integer :: slots(0:max_ends - 1), position(0:max_width - 1), k, i, rank
      integer(int64) :: basis(0:63), pivots, mates, row, state, kept, line

      k = 0
      do while (ends /= 0)
         slots(k) = trailz(ends)
         position(slots(k)) = k
         ends = iand(ends, ends - 1)
         k = k + 1
      end do
      rank = 2**(k / 2 - 1)

      pivots = 0
      kept = 0
      do state = 1, count
         mates = 0
         do i = 0, k - 1
            mates = ior(mates, shiftl(int(position(mate_of(format, states(:, state), slots(i))), int64), 4 * i))
         end do
         line = iand(hash_pair(0_int64, mates), memo_size - 1_int64)
         if (memo(1, line) /= mates) memo(:, line) = [mates, row_of(mates, k)]
         row = memo(2, line)
         do while (iand(row, pivots) /= 0)
            row = ieor(row, basis(trailz(iand(row, pivots))))
         end do
         if (row == 0) cycle
         basis(trailz(row)) = row
         pivots = ibset(pivots, trailz(row))
         kept = kept + 1
         states(:, kept) = states(:, state)
         if (kept == rank) exit
      end do
      count = kept
   end subroutine keep_representatives

   ! The columns set the ends out as {0}, {1, 2}, {3, 4}, ..., {k - 1} and match each set to the next.
   ! Bit g - 1 of a column's number says which end of set g is matched to the left.
   pure integer(int64) function row_of(mates, k) result(row)
      integer(int64), value :: mates
      integer, value :: k
      integer :: other(0:max_ends - 1), column, set, waiting, swap, at, paths

      row = 0
      do column = 0, 2**(k / 2 - 1) - 1
         waiting = 0
         do set = 1, k / 2
            swap = ibits(column, set - 1, 1)
            other(waiting) = 2 * set - 1 + swap
            other(2 * set - 1 + swap) = waiting
            waiting = 2 * set - swap
         end do
         at = 0
         do paths = 1, k / 2
            at = other(ibits(mates, 4 * at, 4))
            if (at == 0) exit
         end do
         if (paths == k / 2) row = ibset(row, column)
      end do
   end function row_of
end module representatives
