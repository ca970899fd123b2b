! Rejection sampling from all cyclic orders of the segments, each in either direction.
!
! An order is made by the Fisher-Yates shuffle, one place at a time, and is dropped at the first missing
! arc. All orders are equally likely, and so are those that survive, which are the circuits.
!
! Invariant: the first `placed` entries of `order` follow arcs, and the rest hold the other segments.
module shuffles
   use kinds, only: int8, int32, int64
   implicit none
   private
   public :: shuffle

   integer(int64), parameter :: word_values = 2_int64**32

contains

   ! Goes on until the words or the rows run out.
   ! `follows(q, p)` is 1 if an arc leads from oriented segment p to q.
   subroutine shuffle(orientations, follows, reverse, word_count, words, segments, order, placed, room, rows, &
                      found, spent) bind(c, name="pyhc_shuffle")
      integer(int32), value :: orientations, word_count, segments, room
      integer(int8), intent(in) :: follows(0:orientations - 1, 0:orientations - 1)
      integer(int32), intent(in) :: reverse(0:orientations - 1), words(word_count)
      integer(int32), intent(inout) :: order(0:segments - 1), placed, rows(0:segments - 1, room)
      integer(int32), intent(out) :: found, spent  ! rows and words
      !f2py intent(in, out) placed
      integer(int32) :: word, choice, place, oriented

      found = 0
      spent = 0
      do word = 1, word_count
         spent = word
         if (placed == segments) then
            placed = 1
            if (follows(order(0), order(segments - 1)) == 0) cycle
            found = found + 1
            rows(:, found) = order
            if (found == room) return
            cycle
         end if
         choice = number_below(2 * (segments - placed), words(word))
         if (choice < 0) cycle
         place = placed + choice / 2
         oriented = merge(reverse(order(place)), order(place), btest(choice, 0))
         if (follows(oriented, order(placed - 1)) == 0) then
            placed = 1
         else
            order(place) = order(placed)
            order(placed) = oriented
            placed = placed + 1
         end if
      end do
   end subroutine shuffle

   ! A number in 0..limit-1, by Lemire's method (2019); or -1 for the few words that would bias it.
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
