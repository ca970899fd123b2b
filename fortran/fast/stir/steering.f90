! Anneals a circuit through the hub towards one that keeps an order.
module steering
   use kinds, only: int32, real64
   use linking, only: none
   use detours, only: cover_t, note_t, is_with_hub, take_detour
   use laps, only: lap_t, order_t, go_round
   use xorshift, only: random_below
   implicit none
   private
   public :: steer

   integer(int32), parameter :: most_merges = 2
   integer(int32), parameter :: one_at_hub_in = 8  ! those detours move the path's ends
   integer(int32), parameter :: fine = 2**30

contains

   ! `links` is the circuit, and the next three arrays are room to work in. `random` is anything but 0.
   ! It stops early at a changed circuit that keeps the order. A unit of work is about a vertex passed.
   subroutine steer(n, hub, starts, heads, partner, links, trial, notes, queue, ranks, lengths, prices, random, &
                    turned_price, heat, budget, is_kept) bind(c, name="pyhc_steer")
      integer(int32), value :: n, hub, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1)
      integer(int32), intent(inout) :: links(2, 0:n - 1), random
      integer(int32), target, intent(inout) :: trial(2, 0:n - 1), queue(n)
      type(note_t), target, intent(inout) :: notes(0:n - 1)
      integer(int32), target, intent(in) :: ranks(2, 0:hub), lengths(0:hub)
      real(real64), target, intent(in) :: prices(0:hub)
      real(real64), value :: turned_price, heat
      integer(int32), intent(inout) :: is_kept
      type(cover_t) :: cover
      type(order_t) :: order
      type(lap_t) :: lap
      real(real64) :: price, chance

      cover%starts => starts
      cover%heads => heads
      cover%partner => partner
      cover%links => trial
      cover%notes => notes
      cover%queue => queue
      cover%random = random
      order%hub = hub
      order%sizes = maxval(ranks, dim=2) + 1
      order%ranks => ranks
      order%lengths => lengths
      order%prices => prices
      order%turned_price = turned_price

      notes = note_t(0, 0, 0, none, none)
      is_kept = 0
      trial = links
      lap = go_round(cover, order)
      price = minval(lap%price)
      do
         lap = changed_circuit(cover, order)
         chance = real(1 + random_below(cover%random, fine), real64) / fine
         if (lap%vertices == n .and. (any(lap%keeps_order) .or. minval(lap%price) <= price - heat * log(chance))) then
            links = trial
            price = minval(lap%price)
            if (any(lap%keeps_order)) is_kept = 1
         else if (lap%vertices > 0) then
            trial = links
         end if
         if (is_kept == 1 .or. cover%work >= budget) exit
      end do
      random = cover%random
   end subroutine steer

   ! Take a detour, and more to merge what it splits off. The lap is empty if nothing has changed.
   type(lap_t) function changed_circuit(cover, order) result(lap)
      type(cover_t), intent(inout) :: cover
      type(order_t), intent(in) :: order
      integer(int32) :: n, anchor, merges

      n = size(cover%partner)
      lap = lap_t()
      cover%work = cover%work + 1
      anchor = random_below(cover%random, n)
      if (random_below(cover%random, one_at_hub_in) == 0) anchor = order%hub
      if (.not. take_detour(cover, anchor, .false.)) return
      lap = go_round(cover, order)
      do merges = 1, most_merges
         if (lap%vertices == n) exit
         do  ! the smaller side has more of its vertices on the border
            anchor = random_below(cover%random, n)
            cover%work = cover%work + 1
            if (is_with_hub(cover, anchor) .eqv. lap%vertices < n / 2) exit
         end do
         if (take_detour(cover, anchor, .true.)) lap = go_round(cover, order)
      end do
   end function changed_circuit
end module steering
