! Rank-based reduction (Bodlaender, Cygan, Kratsch and Nederlof, 2013): keeps a representative set of a group.
!
! Give each perfect matching on k path ends a row of bits, one for each matching that could complete it, set if the
! two make a single cycle. If a row is the sum modulo 2 of others, whatever completes it completes one of those,
! so Gaussian elimination may drop it. This matrix has rank 2^(k/2 - 1), and that many columns show it (Cygan,
! Kratsch and Nederlof, 2013). If the rows come cheapest first, the cheapest circuit survives too.
!
! Counts do not survive, and the argument fails for paths with directions.
module rank_reduction
   use kinds, only: int64
   use instructions, only: max_width
   use mate_arrays, only: key_format_t, mate_of
   use hashing, only: hash_pair
   implicit none
   private
   public :: cached_row_t, cached_rows, rank_bound_for, keep_representatives

   integer, parameter :: max_ends = 14  ! so that a row fits a word
   integer, parameter :: cached_rows = 2**15

   ! A matching, at four bits an end, and its row of the matrix.
   type, bind(c) :: cached_row_t
      integer(int64) :: mates, row
   end type cached_row_t

contains

   ! The most representatives that a group with these path ends needs.
   pure integer(int64) function rank_bound_for(ends)
      integer(int64), value :: ends
      integer :: k

      k = popcnt(ends)
      rank_bound_for = merge(shiftl(1_int64, max(0, k / 2 - 1)), huge(1_int64), k <= max_ends)
   end function rank_bound_for

   ! Reduce a group's `count` states in place. A state is dropped only if earlier ones represent it.
   ! `row_cache` starts as zeros.
   pure subroutine keep_representatives(format, ends, stride, count, states, row_cache)
      type(key_format_t), intent(in) :: format
      integer(int64), value :: ends, stride
      integer(int64), intent(inout) :: count, states(stride, count)
      type(cached_row_t), intent(inout) :: row_cache(0:cached_rows - 1)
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
         line = iand(hash_pair(0_int64, mates), cached_rows - 1_int64)
         if (row_cache(line)%mates /= mates) row_cache(line) = cached_row_t(mates, row_of(mates, k))
         row = row_cache(line)%row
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
end module rank_reduction
