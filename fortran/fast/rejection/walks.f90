! Self-reducible rejection sampling with Huber's bound (Huber, 2006).
!
! Let h(0) = 1 and h(r + 1) = h(r) exp(1 / h(r)). The product of h(r) / e over the segments not yet entered,
! each with its remaining in-degree r, bounds the number of ways to finish a walk. Give a successor the
! weight 1 / h(r - 1), and let S be the sum of those weights. A step to that successor multiplies the bound
! by its weight times exp(1 - S), and is taken with just that probability. These add up to S exp(1 - S),
! which is at most 1; otherwise the walk is rejected. The probabilities telescope, so every complete walk
! has the same one: the reciprocal of the first bound.
!
! Invariant: the first `placed` entries of `order` follow arcs. `in_degree` counts the arcs from segments
! that the walk has not yet left, and is 0 for a segment that it has entered.
module walks
   use kinds, only: int32, int64, real64
   implicit none
   private
   public :: walk

   integer(int64), parameter :: word_values = 2_int64**32

contains

   ! Takes a step for each word, until the words or the rows run out. A row is a cycle through every segment,
   ! and then its `widths`: how many of a word's values would have led to each step.
   ! For an estimate no step is rejected, and `probability` sums the chance that each cycle would have had.
   subroutine walk(segments, starts, heads, first_in_degree, weight, scale, word_count, words, in_degree, order, &
                   widths, placed, room, rows, is_estimate, probability, found, spent) bind(c, name="pyhc_walk")
      integer(int32), value :: segments, word_count, room, is_estimate
      real(real64), value :: scale
      integer(int32), intent(in) :: starts(0:segments), heads(0:starts(segments) - 1), first_in_degree(0:segments - 1)
      real(real64), intent(in) :: weight(0:segments)
      integer(int32), intent(in) :: words(word_count)
      integer(int32), intent(inout) :: in_degree(0:segments - 1), order(segments), placed
      integer(int64), intent(inout) :: widths(segments), rows(segments, 2, room)
      real(real64), intent(inout) :: probability(2)  ! of the walk so far; and the sum over all cycles
      integer(int32), intent(out) :: found, spent  ! rows and words
      !f2py longer heads
      !f2py intent(in, out) placed
      integer(int32) :: word, tail, head
      integer(int64) :: number
      real(real64) :: total, going_on

      found = 0
      spent = 0
      do word = 1, word_count
         spent = word
         if (placed == 1) then
            in_degree = first_in_degree
            probability(1) = 1
         end if
         tail = order(placed)
         associate (successors => heads(starts(tail):starts(tail + 1) - 1))
            total = total_weight(successors, in_degree, weight)
            going_on = total * exp(1 - total)
            number = modulo(int(words(word), int64), word_values)
            if (is_estimate /= 0) then
               number = int(number * going_on, int64)
               probability(1) = probability(1) * going_on
            end if
            call step(successors, in_degree, weight, scale * exp(1 - total), number, head, widths(placed))
         end associate
         if (head < 0) then
            placed = 1
            cycle
         end if
         placed = placed + 1
         order(placed) = head
         if (placed < segments) cycle
         placed = 1
         if (all(heads(starts(head):starts(head + 1) - 1) /= order(1))) cycle
         probability(2) = probability(2) + probability(1)
         if (is_estimate /= 0) cycle
         found = found + 1
         rows(:, 1, found) = order
         rows(:, 2, found) = widths
         if (found == room) return
      end do
   end subroutine walk

   pure real(real64) function total_weight(successors, in_degree, weight) result(total)
      integer(int32), contiguous, intent(in) :: successors(:), in_degree(0:)
      real(real64), contiguous, intent(in) :: weight(0:)
      integer(int32) :: i

      total = 0
      do i = 1, size(successors)
         total = total + weight(in_degree(successors(i)))
      end do
   end function total_weight

   ! Moves to the successor in whose interval the number falls. `head` is -1 if it is beyond them all.
   pure subroutine step(successors, in_degree, weight, factor, number, head, width)
      integer(int32), contiguous, intent(in) :: successors(:)
      integer(int32), contiguous, intent(inout) :: in_degree(0:)
      real(real64), contiguous, intent(in) :: weight(0:)
      real(real64), intent(in) :: factor
      integer(int64), value :: number
      integer(int32), intent(out) :: head
      integer(int64), intent(out) :: width
      integer(int32) :: i

      head = -1
      width = 0
      do i = 1, size(successors)
         ! Rounded up, so that no walk is less likely than it should be.
         width = int(factor * weight(in_degree(successors(i))), int64) + min(in_degree(successors(i)), 1)
         number = number - width
         if (number < 0) exit
      end do
      if (number >= 0) return
      head = successors(i)
      do i = 1, size(successors)
         in_degree(successors(i)) = max(in_degree(successors(i)) - 1, 0)
      end do
      in_degree(head) = 0
   end subroutine step
end module walks
