! Random cyclic orders, given up at the first missing arc.
module shuffles
   use kinds, only: int8, int32, int64
   implicit none
   private
   public :: shuffle

   integer(int64), parameter :: word_values = 2_int64**32

contains

   ! Go on until the words or the rows run out. `follows(q, p)` is 1 if an arc leads from pose p to pose q.
   subroutine shuffle(poses, follows, turned, word_count, words, chains, order, placed, room, rows, found) &
      bind(c, name="pyhc_shuffle")
      integer(int32), value :: poses, word_count, chains, room
      integer(int8), intent(in) :: follows(0:poses - 1, 0:poses - 1)
      integer(int32), intent(in) :: turned(0:poses - 1), words(word_count)
      integer(int32), intent(inout) :: order(0:chains - 1), placed, rows(0:chains - 1, room)
      integer(int32), intent(out) :: found
      integer(int32) :: word, choice, place, pose

      found = 0
      do word = 1, word_count
         if (placed == chains) then
            placed = 1
            if (follows(order(0), order(chains - 1)) == 0) cycle
            found = found + 1
            rows(:, found) = order
            if (found == room) return
            cycle
         end if
         choice = number_below(2 * (chains - placed), words(word))
         if (choice < 0) cycle
         place = placed + choice / 2
         pose = merge(turned(order(place)), order(place), btest(choice, 0))
         if (follows(pose, order(placed - 1)) == 0) then
            placed = 1
         else
            order(place) = order(placed)
            order(placed) = pose
            placed = placed + 1
         end if
      end do
   end subroutine shuffle

   ! A number in 0..limit-1, by Lemire's multiplication; or -1 for the few words that would make it uneven.
   pure integer(int32) function number_below(limit, word) result(number)
      integer(int32), intent(in) :: limit, word
      integer(int64) :: scaled, remainder

      scaled = modulo(int(word, int64), word_values) * limit
      remainder = iand(scaled, word_values - 1)
      number = int(shiftr(scaled, 32), int32)
      if (remainder >= limit) return
      if (remainder < mod(word_values, int(limit, int64))) number = -1
   end function number_below
end module shuffles
