! Walks along arcs that favour the chains with few ways in left, and stop short just often enough for
! every walk through all chains to be equally likely.
module walks
   use kinds, only: int32, int64, real64
   implicit none
   private
   public :: walk

   integer(int64), parameter :: word_values = 2_int64**32

contains

   ! Take a step for each word, until the words or the rows run out. A row is a cycle through every chain,
   ! and then its `shares`: how many of the values of a word would have led to each step.
   ! A chain's `urgency` goes by its `ways_in` from the chains not yet left; those of a visited one are 0.
   ! In a survey no walk stops short, and `chance` gains the probability that it would have got through.
   subroutine walk(chains, starts, heads, all_ways_in, urgency, scale, word_count, words, ways_in, order, shares, &
                   placed, room, rows, is_survey, chance, found) bind(c, name="pyhc_walk")
      integer(int32), value :: chains, word_count, room, is_survey
      real(real64), value :: scale
      integer(int32), intent(in) :: starts(0:chains), heads(0:starts(chains) - 1), all_ways_in(0:chains - 1)
      real(real64), intent(in) :: urgency(0:chains)
      integer(int32), intent(in) :: words(word_count)
      integer(int32), intent(inout) :: ways_in(0:chains - 1), order(chains), placed
      integer(int64), intent(inout) :: shares(chains), rows(chains, 2, room)
      real(real64), intent(inout) :: chance(2)  ! of the walk so far; and the sum over all cycles
      integer(int32), intent(out) :: found
      integer(int32) :: word, tail, head
      integer(int64) :: number
      real(real64) :: total, going_on

      found = 0
      do word = 1, word_count
         if (placed == 1) then
            ways_in = all_ways_in
            chance(1) = 1
         end if
         tail = order(placed)
         associate (record => heads(starts(tail):starts(tail + 1) - 1))
            total = total_urgency(record, ways_in, urgency)
            going_on = total * exp(1 - total)
            number = modulo(int(words(word), int64), word_values)
            if (is_survey /= 0) then
               number = int(number * going_on, int64)
               chance(1) = chance(1) * going_on
            end if
            call step(record, ways_in, urgency, scale * exp(1 - total), number, head, shares(placed))
         end associate
         if (head < 0) then
            placed = 1
            cycle
         end if
         placed = placed + 1
         order(placed) = head
         if (placed < chains) cycle
         placed = 1
         if (all(heads(starts(head):starts(head + 1) - 1) /= order(1))) cycle
         chance(2) = chance(2) + chance(1)
         if (is_survey /= 0) cycle
         found = found + 1
         rows(:, 1, found) = order
         rows(:, 2, found) = shares
         if (found == room) return
      end do
   end subroutine walk

   pure real(real64) function total_urgency(record, ways_in, urgency) result(total)
      integer(int32), contiguous, intent(in) :: record(:), ways_in(0:)
      real(real64), contiguous, intent(in) :: urgency(0:)
      integer(int32) :: i

      total = 0
      do i = 1, size(record)
         total = total + urgency(ways_in(record(i)))
      end do
   end function total_urgency

   ! Leave a chain for the head in whose share the number falls, or for -1 if it is beyond them all.
   pure subroutine step(record, ways_in, urgency, factor, number, head, share)
      integer(int32), contiguous, intent(in) :: record(:)
      integer(int32), contiguous, intent(inout) :: ways_in(0:)
      real(real64), contiguous, intent(in) :: urgency(0:)
      real(real64), intent(in) :: factor
      integer(int64), value :: number
      integer(int32), intent(out) :: head
      integer(int64), intent(out) :: share
      integer(int32) :: i

      head = -1
      share = 0
      do i = 1, size(record)
         ! Rounded up, so that no walk is less likely than it should be.
         share = int(factor * urgency(ways_in(record(i))), int64) + min(ways_in(record(i)), 1)
         number = number - share
         if (number < 0) exit
      end do
      if (number >= 0) return
      head = record(i)
      do i = 1, size(record)
         ways_in(record(i)) = max(ways_in(record(i)) - 1, 0)
      end do
      ways_in(head) = 0
   end subroutine step
end module walks
