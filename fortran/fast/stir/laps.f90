! Goes once round the hub's cycle, and prices how far it is from keeping an order.
!
! The pins form one chain and the stops another. Each starts at the hub, whose rank is 0, and returns to it.
! A leg runs from one vertex of a chain to the next one met.
module laps
   use kinds, only: int32, real64
   use linking, only: none
   use detours, only: cover_t
   implicit none
   private
   public :: order_t, lap_t, go_round, pins, stops

   integer(int32), parameter :: pins = 1, stops = 2

   ! A view of the caller's arrays.
   type :: order_t
      integer(int32) :: hub = 0, sizes(2) = 0
      integer(int32), pointer, contiguous :: ranks(:, :) => null()  ! of each vertex in each chain, or `none`
      integer(int32), pointer, contiguous :: lengths(:) => null()  ! that the leg after each pin must have
      real(real64), pointer, contiguous :: prices(:) => null()  ! of a leg that is so much too long or short
      real(real64) :: turned_price = 0
   end type order_t

   ! The arrays have an entry for each direction of travel.
   type :: lap_t
      integer(int32) :: vertices = 0
      logical :: keeps_order(2) = .true.
      real(real64) :: price(2) = 0
   end type lap_t

contains

   type(lap_t) function go_round(cover, order) result(lap)
      type(cover_t), intent(inout) :: cover
      type(order_t), intent(in) :: order
      integer(int32) :: vertex, behind, ahead, place, chain, rank, last_rank(2), last_place(2)

      lap = lap_t()
      cover%lap_mark = cover%lap_mark + 1
      vertex = order%hub
      behind = merge(cover%links(1, vertex), cover%partner(vertex), cover%partner(vertex) == none)
      place = 0
      last_rank = 0
      last_place = 0
      do
         ahead = ieor(ieor(cover%links(1, vertex), cover%links(2, vertex)), behind)
         behind = vertex
         vertex = ahead
         cover%notes(vertex)%with_hub = cover%lap_mark
         lap%vertices = lap%vertices + 1
         if (vertex > order%hub) cycle  ! a port, or the middle of a required edge
         place = place + 1
         if (all(order%ranks(:, vertex) == none)) cycle
         do chain = pins, stops
            rank = order%ranks(chain, vertex)
            if (rank == none) cycle
            call add_leg(lap, 1, order, chain, last_rank(chain), rank, place - last_place(chain))
            call add_leg(lap, 2, order, chain, rank, last_rank(chain), place - last_place(chain))
            last_rank(chain) = rank
            last_place(chain) = place
            cover%work = cover%work + 4
         end do
         if (vertex == order%hub) exit
      end do
      cover%work = cover%work + lap%vertices
      if (cover%partner(order%hub) /= none) then  ! a digraph has but one direction
         lap%keeps_order(2) = .false.
         lap%price(2) = lap%price(1)
      end if
   end function go_round

   ! A leg between the wrong vertices costs 1. One that is only the wrong way round is nearer to being right.
   pure subroutine add_leg(lap, direction, order, chain, from, to, length)
      type(lap_t), intent(inout) :: lap
      type(order_t), intent(in) :: order
      integer(int32), intent(in) :: direction, chain, from, to, length
      integer(int32) :: error
      real(real64) :: price
      logical :: is_right

      is_right = follows(from, to)
      price = 1
      if (is_right .or. follows(to, from)) then
         error = length  ! between stops any length will do, but short legs leave room to mend the others
         if (chain == pins) error = abs(length - order%lengths(merge(from, to, is_right)))
         price = order%prices(error) + merge(0.0_real64, order%turned_price, is_right)
         is_right = is_right .and. (chain == stops .or. error == 0)
      end if
      lap%price(direction) = lap%price(direction) + price
      lap%keeps_order(direction) = lap%keeps_order(direction) .and. is_right

   contains

      pure logical function follows(earlier, later)
         integer(int32), intent(in) :: earlier, later

         follows = later == earlier + 1 .or. (later == 0 .and. earlier == order%sizes(chain) - 1)
      end function follows
   end subroutine add_leg
end module laps
