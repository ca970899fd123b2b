! Seeks a long cycle by simulated annealing (Kirkpatrick, Gelatt and Vecchi, 1983) over the network's 2-factors.
!
! A 2-factor here is a set of disjoint cycles and skips that gives every node degree 2. A move removes one edge, and
! restores the degrees by an alternating trail. The loss is the number of vertices skipped, plus a penalty for each
! cycle, and the Metropolis rule accepts or rejects the move.
! Invariant: between moves `links` is a 2-factor with every fixed edge.
module annealing
   use chance, only: random_below, random_fraction
   use kinds, only: int32, int64, real64
   use cut_pools, only: out_of_memory
   use alternating_trails, only: add_edge, two_factor_t, far_end, augment, open_two_factor, remove_edge, skips_in
   implicit none
   private
   public :: anneal

   real(real64), parameter :: temperature = 0.07_real64
   ! The penalty for each cycle. It rises late in a call, so that cycles merge even if that skips some vertices.
   real(real64), parameter :: first_penalty = 0.3_real64, last_penalty = 3.3_real64
   real(real64), parameter :: share_of_merges = 0.7_real64  ! of the moves, while there are several cycles
   real(real64), parameter :: share_of_gains = 0.5_real64  ! of the others

   ! The main cycle is that of the hub, or else the longest. `order` lists the cycles' nodes, one cycle after another.
   type :: cycles_t
      integer(int32) :: covered = 0, cycles = 0, main_first = 1, main_size = 0
      real(real64) :: reduced_cost = 0
   end type cycles_t

contains

   ! Work on `links`, which if empty is first filled with the first `favoured` edges, as far as they fit.
   ! Return the length of the longest main cycle met, which is in `walk`; stop once that is `enough`.
   ! A single cycle skips at least `base` plus the reduced costs of its edges.
   integer(int32) function anneal(n, split_offset, hub, m, tails, heads, reduced_costs, is_fixed, favoured, links, &
                                  base, extra_steps, enough, walk, seed, budget, work) result(longest) &
      bind(c, name="pyhc_anneal")
      integer(int32), value, intent(in) :: n, split_offset, hub, m, favoured, extra_steps, enough
      real(real64), value, intent(in) :: base
      integer(int64), value, intent(in) :: seed, budget
      integer(int32), target, intent(in) :: tails(m), heads(m), is_fixed(m)
      real(real64), target, intent(in) :: reduced_costs(m)
      integer(int32), target, intent(inout) :: links(2, 0:n - 1)
      integer(int32), intent(inout) :: walk(n)
      integer(int64), intent(out) :: work
      type(two_factor_t) :: factor
      type(cycles_t) :: now, next
      integer(int32), allocatable :: kept(:, :), order(:, :)
      logical, allocatable :: is_seen(:)
      integer(int32) :: current, node, edge, wanted
      real(real64) :: penalty
      logical :: is_complete
      integer :: status

      factor%n = n
      factor%split_offset = split_offset
      factor%tails => tails
      factor%heads => heads
      factor%is_fixed => is_fixed
      factor%reduced_costs => reduced_costs
      factor%links => links
      factor%state = seed
      longest = out_of_memory
      allocate (kept(2, 0:n - 1), order(n, 0:1), is_seen(0:n - 1), stat=status)
      if (status /= 0) return
      if (.not. open_two_factor(factor)) return
      longest = 0
      is_complete = complete(factor, favoured, extra_steps, budget)
      work = factor%work
      if (.not. is_complete) return

      factor%reduced_cost = 0
      do node = 0, n - 1
         factor%reduced_cost = factor%reduced_cost + (reduced_costs(links(1, node)) + reduced_costs(links(2, node))) / 2
      end do
      current = 0
      now = list_cycles(factor, hub, order(:, current), is_seen)
      call keep_if_longest(now, order(:, current))
      kept(:, :) = links
      do while (factor%work < budget .and. longest < enough)
         factor%work = factor%work + 2 * n
         penalty = first_penalty + (last_penalty - first_penalty) * (real(factor%work, real64) / budget)**4
         wanted = 0
         if (random_fraction(factor%state) < share_of_merges .and. now%covered > now%main_size) then
            node = minor_node(factor, now, order(:, current))
         else if (random_fraction(factor%state) < share_of_gains .and. now%covered < enough) then
            node = costly_node(factor, .true.)
            wanted = -1
         else
            node = costly_node(factor, .false.)
         end if
         edge = links(1 + random_below(factor%state, 2), node)
         if (is_fixed(edge) /= 0) edge = sum(links(:, node)) - edge
         if (is_fixed(edge) /= 0) cycle
         call remove_edge(factor, edge)
         if (augment(factor, node, edge, wanted + skips_in(factor, edge), extra_steps)) then
            next = list_cycles(factor, hub, order(:, 1 - current), is_seen)
            call keep_if_longest(next, order(:, 1 - current))
            if (loss(now) - loss(next) >= temperature * log(1 - random_fraction(factor%state))) then
               now = next
               current = 1 - current
               kept(:, :) = links
            end if
         end if
         links = kept
         factor%reduced_cost = now%reduced_cost
      end do
      work = factor%work

   contains

      ! A 2-factor can skip fewer vertices than the reduced costs allow, but only by cycles that violate the LP's cuts.
      pure real(real64) function loss(found)
         type(cycles_t), intent(in) :: found

         loss = max(real((n - found%covered) / merge(1, 2, split_offset == 0), real64), base + found%reduced_cost)
         loss = loss + penalty * found%cycles
      end function loss

      subroutine keep_if_longest(found, nodes)
         type(cycles_t), intent(in) :: found
         integer(int32), intent(in) :: nodes(n)

         if (found%main_size <= longest) return
         longest = found%main_size
         walk(:longest) = nodes(found%main_first:found%main_first + longest - 1)
      end subroutine keep_if_longest
   end function anneal

   ! Give every node degree 2. False if the budget ran out first.
   logical function complete(factor, favoured, extra_steps, budget) result(is_complete)
      type(two_factor_t), intent(inout) :: factor
      integer(int32), intent(in) :: favoured, extra_steps
      integer(int64), intent(in) :: budget
      integer(int32) :: edge, node, offset, step
      logical :: is_done

      if (all(factor%links == 0)) then
         do edge = 1, favoured
            is_done = add_edge(factor, edge)
         end do
      end if
      do
         is_complete = .true.
         offset = random_below(factor%state, factor%n)
         factor%work = factor%work + factor%n
         do step = 0, factor%n - 1
            node = mod(offset + step, factor%n)
            if (factor%links(2, node) /= 0) cycle
            is_complete = .false.
            if (factor%work >= budget) return
            if (augment(factor, node, 0, -huge(node), extra_steps)) cycle
            ! The search may miss a trail round an odd cycle, so remove an edge and try again.
            edge = factor%links(1, node)
            if (edge == 0) cycle
            if (factor%is_fixed(edge) == 0) call remove_edge(factor, edge)
         end do
         if (is_complete) return
      end do
   end function complete

   ! A node of a cycle other than the main one.
   integer(int32) function minor_node(factor, now, order) result(node)
      type(two_factor_t), intent(inout) :: factor
      type(cycles_t), intent(in) :: now
      integer(int32), intent(in) :: order(:)
      integer(int32) :: place

      place = 1 + random_below(factor%state, now%covered - now%main_size)
      node = order(merge(place, place + now%main_size, place < now%main_first))
   end function minor_node

   ! Of some nodes at random, the one with the dearest edge, or the dearest skip.
   integer(int32) function costly_node(factor, is_skipped) result(node)
      type(two_factor_t), intent(inout) :: factor
      logical, intent(in) :: is_skipped
      real(real64) :: most
      integer(int32) :: try, other, side, edge

      node = random_below(factor%state, factor%n)
      most = -huge(most)
      do try = 1, shiftl(merge(16, 1, is_skipped), random_below(factor%state, 6))
         other = random_below(factor%state, factor%n)
         do side = 1, 2
            edge = factor%links(side, other)
            if (factor%is_fixed(edge) /= 0 .or. factor%reduced_costs(edge) <= most) cycle
            if (is_skipped .and. skips_in(factor, edge) == 0) cycle
            most = factor%reduced_costs(edge)
            node = other
         end do
      end do
   end function costly_node

   type(cycles_t) function list_cycles(factor, hub, order, is_seen) result(found)
      type(two_factor_t), intent(in) :: factor
      integer(int32), intent(in) :: hub
      integer(int32), intent(out) :: order(factor%n)
      logical, intent(out) :: is_seen(0:factor%n - 1)
      integer(int32) :: start, node, edge, first

      found = cycles_t(reduced_cost=factor%reduced_cost)
      is_seen = .false.
      do start = 0, factor%n - 1
         if (is_seen(start)) cycle
         ! A skip is a loop, or is parallel to a split edge.
         if (far_end(factor, factor%links(1, start), start) == far_end(factor, factor%links(2, start), start)) cycle
         first = found%covered + 1
         node = start
         edge = factor%links(1, start)
         do while (.not. is_seen(node))
            is_seen(node) = .true.
            found%covered = found%covered + 1
            order(found%covered) = node
            edge = factor%links(1, node) + factor%links(2, node) - edge
            node = far_end(factor, edge, node)
         end do
         found%cycles = found%cycles + 1
         if (hub >= 0) then
            if (found%main_size > 0 .or. .not. is_seen(hub)) cycle
         else if (found%covered - first < found%main_size) then
            cycle
         end if
         found%main_first = first
         found%main_size = found%covered - first + 1
      end do
   end function list_cycles
end module annealing
