! The penalty of the hub's cycle: how far it is from keeping an order.
!
! The pins (`at`) form one sequence and the stops (`via`) another. Each starts at the hub, whose rank is 0, and returns
! to it. A leg runs from one vertex of a sequence to the next one met. The penalty is a sum over the legs: 1 for a leg
! that joins the wrong two vertices, and less for one that only has the wrong length or direction.
! An order that is no chain has pairs in place of stops, and each pair that is the wrong way round adds to the sum.
! It only guides the search: whether the order is kept is decided apart from it, in integers.
module penalties
   use kinds, only: int32, real64
   use linking, only: none
   use alternating_cycles, only: two_factor_t
   implicit none
   private
   public :: order_t, score_t, evaluate, pins, stops

   integer(int32), parameter :: pins = 1, stops = 2
   real(real64), parameter :: pair_penalty = 0.1_real64

   ! A view of the caller's arrays.
   type :: order_t
      integer(int32) :: hub = 0, sizes(2) = 0
      integer(int32), pointer, contiguous :: ranks(:, :) => null()  ! of each vertex in each sequence, or `none`
      integer(int32), pointer, contiguous :: lengths(:) => null()  ! that the leg after each pin must have
      integer(int32), pointer, contiguous :: pairs(:, :) => null()  ! each an earlier and a later vertex
      integer(int32), pointer, contiguous :: places(:) => null()  ! room for each vertex's place on the cycle
      real(real64), pointer, contiguous :: length_penalties(:) => null()  ! of a leg that is so much too long or short
      real(real64) :: reversal_penalty = 0
   end type order_t

   ! The arrays have an entry for each direction of travel.
   type :: score_t
      integer(int32) :: vertices = 0
      logical :: keeps_order(2) = .true.
      real(real64) :: penalty(2) = 0
   end type score_t

contains

   type(score_t) function evaluate(factor, order) result(score)
      type(two_factor_t), intent(inout) :: factor
      type(order_t), intent(in) :: order
      integer(int32) :: vertex, behind, ahead, place, sequence, rank, last_rank(2), last_place(2)

      score = score_t()
      factor%hub_mark = factor%hub_mark + 1
      vertex = order%hub
      behind = merge(factor%links(1, vertex), factor%partner(vertex), factor%partner(vertex) == none)
      place = 0
      last_rank = 0
      last_place = 0
      do
         ahead = ieor(ieor(factor%links(1, vertex), factor%links(2, vertex)), behind)
         behind = vertex
         vertex = ahead
         factor%labels(vertex)%with_hub = factor%hub_mark
         score%vertices = score%vertices + 1
         if (vertex > order%hub) cycle  ! a port, or the middle of a required edge
         place = place + 1
         order%places(vertex) = place
         if (all(order%ranks(:, vertex) == none)) cycle
         do sequence = pins, stops
            rank = order%ranks(sequence, vertex)
            if (rank == none) cycle
            call add_leg(score, 1, order, sequence, last_rank(sequence), rank, place - last_place(sequence))
            call add_leg(score, 2, order, sequence, rank, last_rank(sequence), place - last_place(sequence))
            last_rank(sequence) = rank
            last_place(sequence) = place
            factor%work = factor%work + 4
         end do
         if (vertex == order%hub) exit
      end do
      if (score%vertices == size(factor%partner)) call add_pairs(score, order)
      factor%work = factor%work + score%vertices + size(order%pairs)
      if (factor%partner(order%hub) /= none) then  ! a digraph has but one direction
         score%keeps_order(2) = .false.
         score%penalty(2) = score%penalty(1)
      end if
   end function evaluate

   ! The nearer the two of a pair, the sooner a move may swap them.
   pure subroutine add_pairs(score, order)
      type(score_t), intent(inout) :: score
      type(order_t), intent(in) :: order
      integer(int32) :: pair, gap, wrong

      do pair = 1, size(order%pairs, 2)
         gap = order%places(order%pairs(2, pair)) - order%places(order%pairs(1, pair))
         wrong = merge(2, 1, gap > 0)
         score%penalty(wrong) = score%penalty(wrong) + pair_penalty + order%length_penalties(abs(gap))
         score%keeps_order(wrong) = .false.
      end do
   end subroutine add_pairs

   ! A leg between the wrong vertices costs 1. One that is only the wrong way round is nearer to being right.
   pure subroutine add_leg(score, direction, order, sequence, from, to, length)
      type(score_t), intent(inout) :: score
      type(order_t), intent(in) :: order
      integer(int32), intent(in) :: direction, sequence, from, to, length
      integer(int32) :: error
      real(real64) :: penalty
      logical :: is_right

      is_right = follows(from, to)
      penalty = 1
      if (is_right .or. follows(to, from)) then
         error = length  ! between stops any length will do, but short legs leave room to repair the others
         if (sequence == pins) error = abs(length - order%lengths(merge(from, to, is_right)))
         penalty = order%length_penalties(error) + merge(0.0_real64, order%reversal_penalty, is_right)
         is_right = is_right .and. (sequence == stops .or. error == 0)
      end if
      score%penalty(direction) = score%penalty(direction) + penalty
      score%keeps_order(direction) = score%keeps_order(direction) .and. is_right

   contains

      pure logical function follows(earlier, later)
         integer(int32), intent(in) :: earlier, later

         follows = later == earlier + 1 .or. (later == 0 .and. earlier == order%sizes(sequence) - 1)
      end function follows
   end subroutine add_leg
end module penalties
