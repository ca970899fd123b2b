! Alternating trails in a cover: a set of edges with at most two ends at each node, in which a skip is an edge too.
!
! A trail starts at a node that lacks an end, adds an edge, removes one at its far end, and so on, until it adds an
! edge at a node that lacks one. Trails grow in order of price, by Dijkstra's method with noise. A node is passed
! again only by a trail that has made fewer skips.
module trails
   use chance, only: random_fraction
   use incidences, only: fill_incidence, incidence_t, reserve_incidence
   use kinds, only: int32, int64, real64
   implicit none
   private
   public :: cover_t, open_cover, far_end, skips_in, add_edge, remove_edge, mend

   real(real64), parameter :: noise = 0.02_real64
   real(real64), parameter :: horizon = 0.6_real64  ! how much dearer than the first a better trail may be
   integer(int64), parameter :: most_work = 2**25  ! in one call from Python, for which Ctrl-C must wait

   ! A trail, by its last two edges. It is finished if it removes none.
   type :: trail_t
      integer(int32) :: loose_end, skips, previous, added, removed
   end type trail_t

   type :: waiting_t
      real(real64) :: price
      integer(int32) :: trail
   end type waiting_t

   ! Edges count from 1, and `links` holds those at each node, or 0. The first is filled first.
   type :: cover_t
      integer(int32) :: n, twin_gap
      integer(int32), pointer, contiguous :: tails(:), heads(:), is_fixed(:), links(:, :)
      real(real64), pointer, contiguous :: prices(:)  ! paid to add an edge if positive, or to remove it if negative
      real(real64) :: paid = 0  ! the prices of the edges added, less those of the edges removed
      type(incidence_t) :: at
      type(trail_t), allocatable :: trails(:)
      type(waiting_t), allocatable :: heap(:)
      integer(int32), allocatable :: search_at(:), fewest_skips(:)  ! of the trails that went on from each node
      integer(int32) :: trail_count = 0, waiting = 0, search = 0
      integer(int64) :: state, work = 0
   end type cover_t

contains

   ! The pointers must be set already.
   logical function open_cover(cover) result(has_room)
      type(cover_t), intent(inout) :: cover
      integer :: status

      associate (n => cover%n, m => size(cover%tails))
         allocate (cover%trails(8 * m), cover%heap(8 * m), cover%search_at(0:n - 1), cover%fewest_skips(0:n - 1), &
                   stat=status)
         has_room = status == 0
         if (has_room) has_room = reserve_incidence(cover%at, n, m)
         if (.not. has_room) return
         call fill_incidence(cover%at, n, m, cover%tails, cover%heads)
      end associate
      cover%search_at = 0
   end function open_cover

   pure integer(int32) function far_end(cover, edge, node)
      type(cover_t), intent(in) :: cover
      integer(int32), intent(in) :: edge, node

      far_end = cover%tails(edge) + cover%heads(edge) - node
   end function far_end

   ! 1 if the edge is a skip, and else 0.
   pure integer(int32) function skips_in(cover, edge)
      type(cover_t), intent(in) :: cover
      integer(int32), intent(in) :: edge

      skips_in = merge(1 - cover%is_fixed(edge), 0, cover%heads(edge) - cover%tails(edge) == cover%twin_gap)
   end function skips_in

   ! False if it is there already, or does not fit.
   logical function add_edge(cover, edge) result(is_done)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: edge

      associate (tail => cover%tails(edge), head => cover%heads(edge))
         is_done = cover%links(2, tail) == 0 .and. cover%links(merge(1, 2, tail == head), head) == 0
         is_done = is_done .and. cover%links(1, tail) /= edge
         if (.not. is_done) return
         cover%paid = cover%paid + cover%prices(edge)
         cover%links(merge(1, 2, cover%links(1, tail) == 0), tail) = edge
         cover%links(merge(1, 2, cover%links(1, head) == 0), head) = edge
      end associate
   end function add_edge

   subroutine remove_edge(cover, edge)
      type(cover_t), intent(inout) :: cover
      integer(int32), value, intent(in) :: edge
      integer(int32) :: side, node

      cover%paid = cover%paid - cover%prices(edge)
      do side = 1, 2
         node = merge(cover%tails(edge), cover%heads(edge), side == 1)
         if (cover%links(1, node) == edge) cover%links(1, node) = cover%links(2, node)
         cover%links(2, node) = 0
      end do
   end subroutine remove_edge

   ! Give a node an end by a trail that does not add the edge `barred`. It makes at most `wanted` skips, or as few as
   ! `patience` more steps of the search can find. If false, other nodes may be left lacking ends.
   logical function mend(cover, source, barred, wanted, patience) result(is_done)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: source, barred, wanted, patience
      integer(int32) :: last, trail

      last = best_trail(cover, source, barred, wanted, patience)
      is_done = last > 0
      if (.not. is_done) return
      trail = cover%trails(last)%previous
      do while (trail > 1)
         call remove_edge(cover, cover%trails(trail)%removed)
         trail = cover%trails(trail)%previous
      end do
      trail = last
      do while (trail > 1)
         if (.not. add_edge(cover, cover%trails(trail)%added)) is_done = .false.
         trail = cover%trails(trail)%previous
      end do
   end function mend

   integer(int32) function best_trail(cover, source, barred, wanted, patience) result(best)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: source, barred, wanted, patience
      type(waiting_t) :: next
      type(trail_t) :: trail
      real(real64) :: most_price
      integer(int32) :: steps_left, fewest

      cover%search = cover%search + 1
      cover%waiting = 0
      cover%trail_count = 0
      call push(cover, trail_t(source, 0, 0, 0, -1), 0.0_real64)
      best = 0
      fewest = huge(fewest)
      most_price = huge(most_price)
      steps_left = patience
      do while (cover%waiting > 0 .and. steps_left >= 0 .and. cover%work < most_work)
         next = pop(cover)
         trail = cover%trails(next%trail)
         if (next%price > most_price) return
         if (trail%removed == 0) then
            if (trail%skips >= fewest) cycle
            if (goes_back(cover, trail)) cycle
            best = next%trail
            fewest = trail%skips
            most_price = min(most_price, next%price + horizon)
            if (fewest <= wanted) return
         else if (is_new(cover, trail)) then
            if (goes_back(cover, trail)) cycle
            cover%search_at(trail%loose_end) = cover%search
            cover%fewest_skips(trail%loose_end) = trail%skips
            call extend(cover, next, source, barred)
            if (best > 0) steps_left = steps_left - 1
         end if
      end do
   end function best_trail

   subroutine extend(cover, from, source, barred)
      type(cover_t), intent(inout) :: cover
      type(waiting_t), intent(in) :: from
      integer(int32), intent(in) :: source, barred
      type(trail_t) :: trail, longer
      real(real64) :: price
      integer(int32) :: slot, added, other, side, removed, skips

      trail = cover%trails(from%trail)
      do slot = cover%at%starts(trail%loose_end), cover%at%starts(trail%loose_end + 1) - 1
         cover%work = cover%work + 8
         added = abs(cover%at%edges(slot))
         if (added == barred .or. any(cover%links(:, trail%loose_end) == added)) cycle
         other = cover%at%others(slot)
         skips = trail%skips + skips_in(cover, added)
         price = from%price + max(cover%prices(added), 0.0_real64) + noise * random_fraction(cover%state)
         if (cover%links(merge(1, 2, other == source), other) == 0) then
            call push(cover, trail_t(other, skips, from%trail, added, 0), price)
            cycle
         end if
         do side = 1, 2
            removed = cover%links(side, other)
            if (removed == 0 .or. removed == trail%removed) cycle
            if (cover%is_fixed(removed) /= 0) cycle
            longer = trail_t(far_end(cover, removed, other), skips, from%trail, added, removed)
            longer%skips = skips - skips_in(cover, removed)
            if (is_new(cover, longer)) call push(cover, longer, price - min(cover%prices(removed), 0.0_real64))
            if (longer%loose_end == other) exit  ! a loop is in both links
         end do
      end do
   end subroutine extend

   pure logical function is_new(cover, trail)
      type(cover_t), intent(in) :: cover
      type(trail_t), intent(in) :: trail

      is_new = cover%search_at(trail%loose_end) /= cover%search
      if (.not. is_new) is_new = trail%skips < cover%fewest_skips(trail%loose_end)
   end function is_new

   ! Whether a trail has just added or removed an edge for the second time.
   logical function goes_back(cover, trail)
      type(cover_t), intent(inout) :: cover
      type(trail_t), intent(in) :: trail
      integer(int32) :: earlier

      goes_back = .true.
      earlier = trail%previous
      do while (earlier > 1)
         if (cover%trails(earlier)%added == trail%added .or. cover%trails(earlier)%removed == trail%removed) return
         cover%work = cover%work + 1
         earlier = cover%trails(earlier)%previous
      end do
      goes_back = .false.
   end function goes_back

   subroutine push(cover, trail, price)
      type(cover_t), intent(inout) :: cover
      type(trail_t), intent(in) :: trail
      real(real64), intent(in) :: price
      integer(int32) :: place

      if (cover%trail_count == size(cover%trails)) return
      cover%trail_count = cover%trail_count + 1
      cover%trails(cover%trail_count) = trail
      cover%waiting = cover%waiting + 1
      place = cover%waiting
      do while (place > 1)
         if (cover%heap(place / 2)%price <= price) exit
         cover%heap(place) = cover%heap(place / 2)
         place = place / 2
      end do
      cover%heap(place) = waiting_t(price, cover%trail_count)
   end subroutine push

   type(waiting_t) function pop(cover) result(cheapest)
      type(cover_t), intent(inout) :: cover
      type(waiting_t) :: last
      integer(int32) :: place, child

      cover%work = cover%work + 8
      cheapest = cover%heap(1)
      last = cover%heap(cover%waiting)
      cover%waiting = cover%waiting - 1
      place = 1
      do while (2 * place <= cover%waiting)
         child = 2 * place
         if (child < cover%waiting) then
            if (cover%heap(child + 1)%price < cover%heap(child)%price) child = child + 1
         end if
         if (last%price <= cover%heap(child)%price) exit
         cover%heap(place) = cover%heap(child)
         place = child
      end do
      cover%heap(place) = last
   end function pop
end module trails
