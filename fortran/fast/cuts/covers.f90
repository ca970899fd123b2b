! Seeks a long cycle by annealing a cover of disjoint cycles and skips. A move removes an edge, and mends the cover
! by a trail. It is judged by the vertices skipped, plus a charge for each cycle.
module covers
   use chance, only: random_below, random_fraction
   use kinds, only: int32, int64, real64
   use stores, only: out_of_memory
   use trails, only: add_edge, cover_t, far_end, mend, open_cover, remove_edge, skips_in
   implicit none
   private
   public :: lengthen

   real(real64), parameter :: temperature = 0.07_real64
   ! For a cycle. It rises at the end of a call, so that a merge may then cost some vertices.
   real(real64), parameter :: first_charge = 0.3_real64, last_charge = 3.3_real64
   real(real64), parameter :: share_of_merges = 0.7_real64  ! of the moves, while there are several cycles
   real(real64), parameter :: share_of_gains = 0.5_real64  ! of the others

   ! The main cycle is that of the hub, or else the longest. `order` lists the cycles' nodes, one cycle after another.
   type :: census_t
      integer(int32) :: covered = 0, cycles = 0, main_first = 1, main_size = 0
      real(real64) :: paid = 0
   end type census_t

contains

   ! Work on `links`, which if empty is first filled with the first `favoured` edges, as far as they fit.
   ! Return the length of the longest main cycle met, which is in `walk`; stop once that is `enough`.
   ! A single cycle skips at least `base` plus the prices of its edges.
   integer(int32) function lengthen(n, twin_gap, hub, m, tails, heads, prices, is_fixed, favoured, links, base, &
                                    patience, enough, walk, seed, budget) result(longest) bind(c, name="pyhc_lengthen")
      integer(int32), value, intent(in) :: n, twin_gap, hub, m, favoured, patience, enough
      real(real64), value, intent(in) :: base
      integer(int64), value, intent(in) :: seed, budget
      integer(int32), target, intent(in) :: tails(m), heads(m), is_fixed(m)
      real(real64), target, intent(in) :: prices(m)
      integer(int32), target, intent(inout) :: links(2, 0:n - 1)
      integer(int32), intent(out) :: walk(n)
      type(cover_t) :: cover
      type(census_t) :: now, next
      integer(int32), allocatable :: kept(:, :), order(:, :)
      logical, allocatable :: is_seen(:)
      integer(int32) :: current, node, edge, wanted
      real(real64) :: charge
      integer :: status

      cover%n = n
      cover%twin_gap = twin_gap
      cover%tails => tails
      cover%heads => heads
      cover%is_fixed => is_fixed
      cover%prices => prices
      cover%links => links
      cover%state = seed
      longest = out_of_memory
      allocate (kept(2, 0:n - 1), order(n, 0:1), is_seen(0:n - 1), stat=status)
      if (status /= 0) return
      if (.not. open_cover(cover)) return
      longest = 0
      if (.not. complete(cover, favoured, patience, budget)) return

      cover%paid = 0
      do node = 0, n - 1
         cover%paid = cover%paid + (prices(links(1, node)) + prices(links(2, node))) / 2
      end do
      current = 0
      now = census(cover, hub, order(:, current), is_seen)
      call note(now, order(:, current))
      kept(:, :) = links
      do while (cover%work < budget .and. longest < enough)
         cover%work = cover%work + 2 * n
         charge = first_charge + (last_charge - first_charge) * (real(cover%work, real64) / budget)**4
         wanted = 0
         if (random_fraction(cover%state) < share_of_merges .and. now%covered > now%main_size) then
            node = minor_node(cover, now, order(:, current))
         else if (random_fraction(cover%state) < share_of_gains .and. now%covered < enough) then
            node = unwanted_node(cover, .true.)
            wanted = -1
         else
            node = unwanted_node(cover, .false.)
         end if
         edge = links(1 + random_below(cover%state, 2), node)
         if (is_fixed(edge) /= 0) edge = sum(links(:, node)) - edge
         if (is_fixed(edge) /= 0) cycle
         call remove_edge(cover, edge)
         if (mend(cover, node, edge, wanted + skips_in(cover, edge), patience)) then
            next = census(cover, hub, order(:, 1 - current), is_seen)
            call note(next, order(:, 1 - current))
            if (loss(now) - loss(next) >= temperature * log(1 - random_fraction(cover%state))) then
               now = next
               current = 1 - current
               kept(:, :) = links
            end if
         end if
         links = kept
         cover%paid = now%paid
      end do

   contains

      ! A cover may skip fewer vertices than the prices allow, but only by cycles that the LP's cuts forbid.
      pure real(real64) function loss(found)
         type(census_t), intent(in) :: found

         loss = max(real((n - found%covered) / merge(1, 2, twin_gap == 0), real64), base + found%paid)
         loss = loss + charge * found%cycles
      end function loss

      subroutine note(found, nodes)
         type(census_t), intent(in) :: found
         integer(int32), intent(in) :: nodes(n)

         if (found%main_size <= longest) return
         longest = found%main_size
         walk(:longest) = nodes(found%main_first:found%main_first + longest - 1)
      end subroutine note
   end function lengthen

   ! Give every node two ends. False if the budget ran out first.
   logical function complete(cover, favoured, patience, budget) result(is_complete)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: favoured, patience
      integer(int64), intent(in) :: budget
      integer(int32) :: edge, node, offset, step
      logical :: is_done

      if (all(cover%links == 0)) then
         do edge = 1, favoured
            is_done = add_edge(cover, edge)
         end do
      end if
      do
         is_complete = .true.
         offset = random_below(cover%state, cover%n)
         cover%work = cover%work + cover%n
         do step = 0, cover%n - 1
            node = mod(offset + step, cover%n)
            if (cover%links(2, node) /= 0) cycle
            is_complete = .false.
            if (cover%work >= budget) return
            if (mend(cover, node, 0, -huge(node), patience)) cycle
            ! The search may miss a trail round an odd cycle, so stir things.
            edge = cover%links(1, node)
            if (edge == 0) cycle
            if (cover%is_fixed(edge) == 0) call remove_edge(cover, edge)
         end do
         if (is_complete) return
      end do
   end function complete

   ! A node of a cycle other than the main one.
   integer(int32) function minor_node(cover, now, order) result(node)
      type(cover_t), intent(inout) :: cover
      type(census_t), intent(in) :: now
      integer(int32), intent(in) :: order(:)
      integer(int32) :: place

      place = 1 + random_below(cover%state, now%covered - now%main_size)
      node = order(merge(place, place + now%main_size, place < now%main_first))
   end function minor_node

   ! Of some nodes at random, the one with the dearest edge, or the dearest skip.
   integer(int32) function unwanted_node(cover, is_skipped) result(node)
      type(cover_t), intent(inout) :: cover
      logical, intent(in) :: is_skipped
      real(real64) :: most
      integer(int32) :: try, other, side, edge

      node = random_below(cover%state, cover%n)
      most = -huge(most)
      do try = 1, shiftl(merge(16, 1, is_skipped), random_below(cover%state, 6))
         other = random_below(cover%state, cover%n)
         do side = 1, 2
            edge = cover%links(side, other)
            if (cover%is_fixed(edge) /= 0 .or. cover%prices(edge) <= most) cycle
            if (is_skipped .and. skips_in(cover, edge) == 0) cycle
            most = cover%prices(edge)
            node = other
         end do
      end do
   end function unwanted_node

   type(census_t) function census(cover, hub, order, is_seen)
      type(cover_t), intent(in) :: cover
      integer(int32), intent(in) :: hub
      integer(int32), intent(out) :: order(cover%n)
      logical, intent(out) :: is_seen(0:cover%n - 1)
      integer(int32) :: start, node, edge, first

      census = census_t(paid=cover%paid)
      is_seen = .false.
      do start = 0, cover%n - 1
         if (is_seen(start)) cycle
         ! A skip is a loop, or doubles the edge between twins.
         if (far_end(cover, cover%links(1, start), start) == far_end(cover, cover%links(2, start), start)) cycle
         first = census%covered + 1
         node = start
         edge = cover%links(1, start)
         do while (.not. is_seen(node))
            is_seen(node) = .true.
            census%covered = census%covered + 1
            order(census%covered) = node
            edge = cover%links(1, node) + cover%links(2, node) - edge
            node = far_end(cover, edge, node)
         end do
         census%cycles = census%cycles + 1
         if (hub >= 0) then
            if (census%main_size > 0 .or. .not. is_seen(hub)) cycle
         else if (census%covered - first < census%main_size) then
            cycle
         end if
         census%main_first = first
         census%main_size = census%covered - first + 1
      end do
   end function census
end module covers
