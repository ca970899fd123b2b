! Alternating trails in a cover: a set of edges with at most two ends at each node, in which a skip is an edge too.
!
! A trail starts at a node that lacks an end, adds an edge, removes one at its far end, and so on, until it adds an
! edge at a node that lacks one. The cheapest trail is sought by Dijkstra's method, with noise.
module trails
   use chance, only: random_fraction
   use incidences, only: fill_incidence, incidence_t, reserve_incidence
   use kinds, only: int32, int64, real64
   implicit none
   private
   public :: cover_t, open_cover, far_end, add_edge, remove_edge, mend

   real(real64), parameter :: noise = 0.02_real64

   type :: label_t
      real(real64) :: distance
      integer(int32) :: search, previous, added, removed
   end type label_t

   type :: waiting_t
      real(real64) :: distance
      integer(int32) :: node
   end type waiting_t

   ! Edges count from 1, and `links` holds those at each node, or 0. The first is filled first.
   type :: cover_t
      integer(int32) :: n
      integer(int32), pointer, contiguous :: tails(:), heads(:), is_fixed(:), links(:, :)
      real(real64), pointer, contiguous :: prices(:)  ! paid to add an edge if positive, or to remove it if negative
      type(incidence_t) :: at
      type(label_t), allocatable :: labels(:)  ! of each node as the loose end; label n is of the finished trail
      type(waiting_t), allocatable :: heap(:)
      integer(int32) :: waiting = 0, search = 0
      integer(int64) :: state, work = 0
   end type cover_t

contains

   ! The pointers must be set already.
   logical function open_cover(cover) result(has_room)
      type(cover_t), intent(inout) :: cover
      integer :: status

      allocate (cover%labels(0:cover%n), cover%heap(6 * size(cover%tails) + 1), stat=status)
      has_room = status == 0
      if (has_room) has_room = reserve_incidence(cover%at, cover%n, size(cover%tails))
      if (.not. has_room) return
      call fill_incidence(cover%at, cover%n, size(cover%tails), cover%tails, cover%heads)
      cover%labels%search = 0
   end function open_cover

   pure integer(int32) function far_end(cover, edge, node)
      type(cover_t), intent(in) :: cover
      integer(int32), intent(in) :: edge, node

      far_end = cover%tails(edge) + cover%heads(edge) - node
   end function far_end

   ! False if it is there already, or does not fit.
   logical function add_edge(cover, edge) result(is_done)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: edge

      associate (tail => cover%tails(edge), head => cover%heads(edge))
         is_done = cover%links(2, tail) == 0 .and. cover%links(merge(1, 2, tail == head), head) == 0
         is_done = is_done .and. cover%links(1, tail) /= edge
         if (.not. is_done) return
         cover%links(merge(1, 2, cover%links(1, tail) == 0), tail) = edge
         cover%links(merge(1, 2, cover%links(1, head) == 0), head) = edge
      end associate
   end function add_edge

   subroutine remove_edge(cover, edge)
      type(cover_t), intent(inout) :: cover
      integer(int32), value, intent(in) :: edge
      integer(int32) :: side, node

      do side = 1, 2
         node = merge(cover%tails(edge), cover%heads(edge), side == 1)
         if (all(cover%links(:, node) /= edge)) return
         if (cover%links(1, node) == edge) cover%links(1, node) = cover%links(2, node)
         cover%links(2, node) = 0
      end do
   end subroutine remove_edge

   ! Give a node an end by a trail that does not add the edge `barred`. False if none was found, or if it used some
   ! edge twice, in which case other nodes may be left lacking ends.
   logical function mend(cover, source, barred) result(is_done)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: source, barred
      integer(int32) :: node

      is_done = find_trail(cover, source, barred)
      if (.not. is_done) return
      node = cover%labels(cover%n)%previous
      do while (node /= source)
         call remove_edge(cover, cover%labels(node)%removed)
         node = cover%labels(node)%previous
      end do
      node = cover%n
      do while (node /= source)
         if (.not. add_edge(cover, cover%labels(node)%added)) is_done = .false.
         node = cover%labels(node)%previous
      end do
   end function mend

   logical function find_trail(cover, source, barred) result(is_found)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: source, barred
      type(waiting_t) :: loose
      real(real64) :: distance, price
      integer(int32) :: slot, added, other, side, removed

      cover%search = cover%search + 1
      cover%waiting = 0
      call reach(cover, source, label_t(0, cover%search, source, 0, 0))
      is_found = .false.
      do while (cover%waiting > 0)
         loose = pop(cover)
         is_found = loose%node == cover%n
         if (is_found) return
         if (loose%distance > cover%labels(loose%node)%distance) cycle
         cover%work = cover%work + 8 + 4 * (cover%at%starts(loose%node + 1) - cover%at%starts(loose%node))
         do slot = cover%at%starts(loose%node), cover%at%starts(loose%node + 1) - 1
            added = abs(cover%at%edges(slot))
            if (added == barred .or. any(cover%links(:, loose%node) == added)) cycle
            other = cover%at%others(slot)
            distance = loose%distance + max(cover%prices(added), 0.0_real64) + noise * random_fraction(cover%state)
            if (cover%links(merge(1, 2, other == source), other) == 0) then
               call reach(cover, cover%n, label_t(distance, cover%search, loose%node, added, 0))
               cycle
            end if
            do side = 1, 2
               removed = cover%links(side, other)
               if (removed == 0 .or. removed == cover%labels(loose%node)%removed) cycle
               if (cover%is_fixed(removed) /= 0) cycle
               call reach(cover, far_end(cover, removed, other), &
                          label_t(distance + price, cover%search, loose%node, added, removed))
            end do
         end do
      end do
   end function find_trail

   subroutine reach(cover, node, label)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: node
      type(label_t), intent(in) :: label
      integer(int32) :: place

      if (cover%labels(node)%search == cover%search) then
         if (cover%labels(node)%distance <= label%distance) return
      end if
      cover%labels(node) = label
      cover%waiting = cover%waiting + 1
      place = cover%waiting
      do while (place > 1)
         if (cover%heap(place / 2)%distance <= label%distance) exit
         cover%heap(place) = cover%heap(place / 2)
         place = place / 2
      end do
      cover%heap(place) = waiting_t(label%distance, node)
   end subroutine reach

   type(waiting_t) function pop(cover) result(nearest)
      type(cover_t), intent(inout) :: cover
      type(waiting_t) :: last
      integer(int32) :: place, child

      nearest = cover%heap(1)
      last = cover%heap(cover%waiting)
      cover%waiting = cover%waiting - 1
      place = 1
      do while (2 * place <= cover%waiting)
         child = 2 * place
         if (child < cover%waiting) then
            if (cover%heap(child + 1)%distance < cover%heap(child)%distance) child = child + 1
         end if
         if (last%distance <= cover%heap(child)%distance) exit
         cover%heap(place) = cover%heap(child)
         place = child
      end do
      cover%heap(place) = last
   end function pop
end module trails
