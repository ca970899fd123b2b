! Augmenting trails for a partial 2-factor: a set of edges, skips among them, with degree at most 2 at each node.
!
! A trail starts at a node of degree below 2, adds an edge, removes one at its far end, and so on, until it adds an
! edge at another such node. So it raises the degrees of its ends, and keeps all others. Trails grow by Dijkstra's
! algorithm, with the LP's reduced costs plus noise as distances. A node is passed again only by a trail that has
! made fewer skips. Odd cycles are not shrunk, so the search can miss a trail that exists.
module alternating_trails
   use chance, only: random_fraction
   use incidences, only: fill_incidence, incidence_t, reserve_incidence
   use kinds, only: int32, int64, real64
   implicit none
   private
   public :: two_factor_t, open_two_factor, far_end, skips_in, add_edge, remove_edge, augment

   real(real64), parameter :: noise = 0.02_real64
   real(real64), parameter :: horizon = 0.6_real64  ! how much dearer than the first a better trail may be
   integer(int64), parameter :: most_work = 2**25  ! in one call from Python, for which Ctrl-C must wait

   ! A trail, by its last two edges. It is finished if it removes none.
   type :: trail_t
      integer(int32) :: loose_end, skips, backpointer, added, removed
   end type trail_t

   type :: heap_entry_t
      real(real64) :: distance
      integer(int32) :: trail
   end type heap_entry_t

   ! Edges count from 1, and `links` holds those at each node, or 0. The first is filled first.
   type :: two_factor_t
      integer(int32) :: n, split_offset
      integer(int32), pointer, contiguous :: tails(:), heads(:), is_fixed(:), links(:, :)
      real(real64), pointer, contiguous :: reduced_costs(:)  ! paid to add an edge if positive, or else to remove it
      real(real64) :: reduced_cost = 0  ! of the edges added, minus that of the edges removed
      type(incidence_t) :: at
      type(trail_t), allocatable :: trails(:)
      type(heap_entry_t), allocatable :: heap(:)
      integer(int32), allocatable :: search_at(:), fewest_skips(:)  ! of the trails that went on from each node
      integer(int32) :: trail_count = 0, heap_size = 0, search = 0
      integer(int64) :: state, work = 0
   end type two_factor_t

contains

   ! The pointers must be set already.
   logical function open_two_factor(factor) result(has_room)
      type(two_factor_t), intent(inout) :: factor
      integer :: status

      associate (n => factor%n, m => size(factor%tails))
         allocate (factor%trails(8 * m), factor%heap(8 * m), factor%search_at(0:n - 1), factor%fewest_skips(0:n - 1), &
                   stat=status)
         has_room = status == 0
         if (has_room) has_room = reserve_incidence(factor%at, n, m)
         if (.not. has_room) return
         call fill_incidence(factor%at, n, m, factor%tails, factor%heads)
      end associate
      factor%search_at = 0
   end function open_two_factor

   pure integer(int32) function far_end(factor, edge, node)
      type(two_factor_t), intent(in) :: factor
      integer(int32), intent(in) :: edge, node

      far_end = factor%tails(edge) + factor%heads(edge) - node
   end function far_end

   ! 1 if the edge is a skip, and else 0.
   pure integer(int32) function skips_in(factor, edge)
      type(two_factor_t), intent(in) :: factor
      integer(int32), intent(in) :: edge

      skips_in = merge(1 - factor%is_fixed(edge), 0, factor%heads(edge) - factor%tails(edge) == factor%split_offset)
   end function skips_in

   ! False if it is there already, or does not fit.
   logical function add_edge(factor, edge) result(is_done)
      type(two_factor_t), intent(inout) :: factor
      integer(int32), intent(in) :: edge

      associate (tail => factor%tails(edge), head => factor%heads(edge))
         is_done = factor%links(2, tail) == 0 .and. factor%links(merge(1, 2, tail == head), head) == 0
         is_done = is_done .and. factor%links(1, tail) /= edge
         if (.not. is_done) return
         factor%reduced_cost = factor%reduced_cost + factor%reduced_costs(edge)
         factor%links(merge(1, 2, factor%links(1, tail) == 0), tail) = edge
         factor%links(merge(1, 2, factor%links(1, head) == 0), head) = edge
      end associate
   end function add_edge

   subroutine remove_edge(factor, edge)
      type(two_factor_t), intent(inout) :: factor
      integer(int32), value, intent(in) :: edge
      integer(int32) :: side, node

      factor%reduced_cost = factor%reduced_cost - factor%reduced_costs(edge)
      do side = 1, 2
         node = merge(factor%tails(edge), factor%heads(edge), side == 1)
         if (factor%links(1, node) == edge) factor%links(1, node) = factor%links(2, node)
         factor%links(2, node) = 0
      end do
   end subroutine remove_edge

   ! Raise a node's degree by a trail that does not add the edge `barred`. It makes at most `wanted` skips, or as few
   ! as the search finds in `extra_steps` after its first trail. If false, other degrees may have dropped.
   logical function augment(factor, source, barred, wanted, extra_steps) result(is_done)
      type(two_factor_t), intent(inout) :: factor
      integer(int32), intent(in) :: source, barred, wanted, extra_steps
      integer(int32) :: last, trail

      last = best_trail(factor, source, barred, wanted, extra_steps)
      is_done = last > 0
      if (.not. is_done) return
      trail = factor%trails(last)%backpointer
      do while (trail > 1)
         call remove_edge(factor, factor%trails(trail)%removed)
         trail = factor%trails(trail)%backpointer
      end do
      trail = last
      do while (trail > 1)
         if (.not. add_edge(factor, factor%trails(trail)%added)) is_done = .false.
         trail = factor%trails(trail)%backpointer
      end do
   end function augment

   integer(int32) function best_trail(factor, source, barred, wanted, extra_steps) result(best)
      type(two_factor_t), intent(inout) :: factor
      integer(int32), intent(in) :: source, barred, wanted, extra_steps
      type(heap_entry_t) :: next
      type(trail_t) :: trail
      real(real64) :: longest_distance
      integer(int32) :: steps_left, fewest

      factor%search = factor%search + 1
      factor%heap_size = 0
      factor%trail_count = 0
      call push(factor, trail_t(source, 0, 0, 0, -1), 0.0_real64)
      best = 0
      fewest = huge(fewest)
      longest_distance = huge(longest_distance)
      steps_left = extra_steps
      do while (factor%heap_size > 0 .and. steps_left >= 0 .and. factor%work < most_work)
         next = pop(factor)
         trail = factor%trails(next%trail)
         if (next%distance > longest_distance) return
         if (trail%removed == 0) then
            if (trail%skips >= fewest) cycle
            if (repeats_an_edge(factor, trail)) cycle
            best = next%trail
            fewest = trail%skips
            longest_distance = min(longest_distance, next%distance + horizon)
            if (fewest <= wanted) return
         else if (is_new(factor, trail)) then
            if (repeats_an_edge(factor, trail)) cycle
            factor%search_at(trail%loose_end) = factor%search
            factor%fewest_skips(trail%loose_end) = trail%skips
            call extend(factor, next, source, barred)
            if (best > 0) steps_left = steps_left - 1
         end if
      end do
   end function best_trail

   subroutine extend(factor, from, source, barred)
      type(two_factor_t), intent(inout) :: factor
      type(heap_entry_t), intent(in) :: from
      integer(int32), intent(in) :: source, barred
      type(trail_t) :: trail, longer
      real(real64) :: distance
      integer(int32) :: slot, added, other, side, removed, skips

      trail = factor%trails(from%trail)
      do slot = factor%at%starts(trail%loose_end), factor%at%starts(trail%loose_end + 1) - 1
         factor%work = factor%work + 8
         added = abs(factor%at%edges(slot))
         if (added == barred .or. any(factor%links(:, trail%loose_end) == added)) cycle
         other = factor%at%others(slot)
         skips = trail%skips + skips_in(factor, added)
         distance = from%distance + max(factor%reduced_costs(added), 0.0_real64) + noise * random_fraction(factor%state)
         if (factor%links(merge(1, 2, other == source), other) == 0) then
            call push(factor, trail_t(other, skips, from%trail, added, 0), distance)
            cycle
         end if
         do side = 1, 2
            removed = factor%links(side, other)
            if (removed == 0 .or. removed == trail%removed) cycle
            if (factor%is_fixed(removed) /= 0) cycle
            longer = trail_t(far_end(factor, removed, other), skips, from%trail, added, removed)
            longer%skips = skips - skips_in(factor, removed)
            if (is_new(factor, longer)) then
               call push(factor, longer, distance - min(factor%reduced_costs(removed), 0.0_real64))
            end if
            if (longer%loose_end == other) exit  ! a loop is in both links
         end do
      end do
   end subroutine extend

   pure logical function is_new(factor, trail)
      type(two_factor_t), intent(in) :: factor
      type(trail_t), intent(in) :: trail

      is_new = factor%search_at(trail%loose_end) /= factor%search
      if (.not. is_new) is_new = trail%skips < factor%fewest_skips(trail%loose_end)
   end function is_new

   ! Whether a trail has just added or removed an edge for the second time.
   logical function repeats_an_edge(factor, trail)
      type(two_factor_t), intent(inout) :: factor
      type(trail_t), intent(in) :: trail
      integer(int32) :: earlier

      repeats_an_edge = .true.
      earlier = trail%backpointer
      do while (earlier > 1)
         if (factor%trails(earlier)%added == trail%added .or. factor%trails(earlier)%removed == trail%removed) return
         factor%work = factor%work + 1
         earlier = factor%trails(earlier)%backpointer
      end do
      repeats_an_edge = .false.
   end function repeats_an_edge

   subroutine push(factor, trail, distance)
      type(two_factor_t), intent(inout) :: factor
      type(trail_t), intent(in) :: trail
      real(real64), intent(in) :: distance
      integer(int32) :: place

      if (factor%trail_count == size(factor%trails)) return
      factor%trail_count = factor%trail_count + 1
      factor%trails(factor%trail_count) = trail
      factor%heap_size = factor%heap_size + 1
      place = factor%heap_size
      do while (place > 1)
         if (factor%heap(place / 2)%distance <= distance) exit
         factor%heap(place) = factor%heap(place / 2)
         place = place / 2
      end do
      factor%heap(place) = heap_entry_t(distance, factor%trail_count)
   end subroutine push

   type(heap_entry_t) function pop(factor) result(cheapest)
      type(two_factor_t), intent(inout) :: factor
      type(heap_entry_t) :: last
      integer(int32) :: place, child

      factor%work = factor%work + 8
      cheapest = factor%heap(1)
      last = factor%heap(factor%heap_size)
      factor%heap_size = factor%heap_size - 1
      place = 1
      do while (2 * place <= factor%heap_size)
         child = 2 * place
         if (child < factor%heap_size) then
            if (factor%heap(child + 1)%distance < factor%heap(child)%distance) child = child + 1
         end if
         if (last%distance <= factor%heap(child)%distance) exit
         factor%heap(place) = factor%heap(child)
         place = child
      end do
      factor%heap(place) = last
   end function pop
end module alternating_trails
