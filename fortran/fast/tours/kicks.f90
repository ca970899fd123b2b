! Chained Lin-Kernighan with double-bridge kicks (Martin, Otto and Felten, 1991): perturb the tour, descend to a local
! optimum, and undo both if the tour is then too dear. A random walk keeps each kick local (Applegate, Cook and Rohe,
! 2003), and the descent starts only from the edges that are new. Kicks sweep the nodes in order, for the cache.
! Invariant: the tour keeps every fixed edge, and without slack is no dearer after a call than before.
module kicks
   use chance, only: random_below
   use edge_costs, only: cost_between, costs_t
   use kinds, only: int32, int64, real64
   use lin_kernighan, only: move_t, try_move
   use linking, only: is_linked, none
   use metrics, only: metric_t
   use tours, only: exchange_t, fixed, is_feasible, links_t, make_exchange, node_t, set_cut, settle, tour_t
   implicit none
   private
   public :: load_tour, improve_tour

   ! What one thread is to do, and what came of it.
   type, bind(c) :: task_t
      integer(int64) :: first, last  ! the places of its part of the tour, whose two ends stay unless it is the whole
      integer(int64) :: reach, step_cuts, most_steps, longest_walk
      integer(int64) :: kicks  ! 0 if it is only to descend
      integer(int64) :: slack  ! the most that a kick may lose and yet be kept
      integer(int64) :: random, cursor, budget
      integer(int64) :: gain, work, waiting
   end type task_t

   ! The columns of the array of integers that holds the rest of the state.
   integer(int32), parameter :: order_at = 0, place_at = 1, settled_at = 2, is_waiting_at = 3, queue_at = 4
   integer(int32), parameter :: changed_at = 5, is_changed_at = 6, spare_at = 7, columns = 8
   integer(int32), parameter :: longest_stride = 16, candidates_walked = 5

   ! The nodes at which a move may gain, as a ring.
   type :: queue_t
      integer(int32), pointer, contiguous :: nodes(:), is_waiting(:)
      integer(int32) :: first = 0, count = 0
   end type queue_t

contains

   ! Set the records of the nodes at some places of `order`. `partners` are the other ends of the fixed edges.
   subroutine load_tour(rule, scale, offset, points, xyz, missing, rows, starts, m, heads, weights, n, potentials, &
                        partners, width, near, order, first, last, nodes, settled) bind(c, name="pyhc_load_tour")
      integer(int32), value, intent(in) :: rule, points, rows, m, n, width, first, last
      real(real64), value, intent(in) :: scale, offset
      integer(int64), value, intent(in) :: missing
      real(real64), target, intent(in) :: xyz(3, 0:points - 1)
      integer(int32), target, intent(in) :: starts(0:rows - 1), heads(0:m - 1)
      integer(int64), target, intent(in) :: weights(0:m - 1), potentials(0:n - 1)
      integer(int32), intent(in) :: partners(2, 0:n - 1), near(width, 0:n - 1), order(0:n - 1)
      type(node_t), intent(inout) :: nodes(0:n - 1)
      type(links_t), intent(inout) :: settled(0:n - 1)
      type(costs_t) :: costs
      integer(int64) :: cost
      integer(int32) :: place, node, side, choice, rank

      costs = costs_t(metric_t(rule, scale, offset, xyz), points, missing, starts, heads, weights, potentials)
      do place = first, last
         node = order(place)
         associate (it => nodes(node))
            it%links%nodes = [order(modulo(place - 1, n)), order(modulo(place + 1, n))]
            do side = 1, 2
               it%links%costs(side) = cost_between(costs, node, it%links%nodes(side))
               if (is_linked(partners(:, node), it%links%nodes(side))) it%links%costs(side) = fixed
            end do
            settled(node) = it%links
            it%near = none
            it%near_costs = -fixed
            do choice = 1, width
               if (near(choice, node) == none) cycle
               cost = cost_between(costs, node, near(choice, node))
               do rank = choice, 2, -1
                  if (it%near_costs(rank - 1) <= cost) exit
                  it%near(rank) = it%near(rank - 1)
                  it%near_costs(rank) = it%near_costs(rank - 1)
               end do
               it%near(rank) = near(choice, node)
               it%near_costs(rank) = cost
            end do
            it%least = it%near_costs(1)
         end associate
      end do
   end subroutine load_tour

   ! Do about a budget of work: first moves from the nodes that are waiting, and then kicks.
   subroutine improve_tour(rule, scale, offset, points, xyz, missing, rows, starts, m, heads, weights, n, potentials, &
                           nodes, settled, state, task) bind(c, name="pyhc_improve_tour")
      integer(int32), value, intent(in) :: rule, points, rows, m, n
      real(real64), value, intent(in) :: scale, offset
      integer(int64), value, intent(in) :: missing
      real(real64), target, intent(in) :: xyz(3, 0:points - 1)
      integer(int32), target, intent(in) :: starts(0:rows - 1), heads(0:m - 1)
      integer(int64), target, intent(in) :: weights(0:m - 1), potentials(0:n - 1)
      type(node_t), target, intent(inout) :: nodes(0:n - 1)
      type(links_t), target, intent(inout) :: settled(0:n - 1)
      integer(int32), target, intent(inout) :: state(0:n - 1, 0:columns - 1)
      type(task_t), intent(inout) :: task
      type(costs_t) :: costs
      type(tour_t) :: tour
      type(queue_t) :: queue
      type(move_t) :: move
      integer(int64) :: gain
      integer(int32) :: place, margin

      costs = costs_t(metric_t(rule, scale, offset, xyz), points, missing, starts, heads, weights, potentials)
      margin = merge(0, 1, task%last - task%first == n - 1)
      tour%n = n
      tour%first = int(task%first, int32) + margin
      tour%last = int(task%last, int32) - margin
      tour%reach = int(task%reach, int32)
      tour%nodes => nodes
      tour%settled_links => settled
      tour%order(0:) => state(:, order_at)
      tour%place(0:) => state(:, place_at)
      tour%spare(0:) => state(:, spare_at)
      tour%settled_order(0:) => state(:, settled_at)
      tour%is_changed(0:) => state(:, is_changed_at)
      tour%changed => state(task%first:task%last, changed_at)
      queue%nodes(0:) => state(task%first:task%last, queue_at)
      queue%is_waiting(0:) => state(:, is_waiting_at)
      move%step_cuts = int(task%step_cuts, int32)
      move%most_steps = int(task%most_steps, int32)
      task%gain = 0

      if (task%kicks == 0) then
         do place = tour%first, tour%last
            if (queue%is_waiting(tour%order(place)) == 0) cycle
            queue%is_waiting(tour%order(place)) = 0
            call push(queue, tour%order(place))
         end do
         do while (queue%count > 0 .and. tour%work < task%budget)
            task%gain = task%gain + descend(costs, tour, move, queue, .false.)
         end do
         call settle(tour, .true.)
      end if
      task%waiting = queue%count
      do while (task%kicks /= 0 .and. tour%work < task%budget)
         gain = kick(costs, tour, move%exchange, queue, task)
         ! A descent that has won back just what the kick lost is almost surely where it began.
         do while (queue%count > 0 .and. gain /= 0 .and. tour%work < 2 * task%budget)
            gain = gain + descend(costs, tour, move, queue, .true.)
         end do
         do while (queue%count > 0)
            place = pop(queue)
         end do
         if (gain >= -task%slack) task%gain = task%gain + gain
         call settle(tour, gain >= -task%slack)
      end do
      task%work = tour%work
   end subroutine improve_tour

   ! Try the moves from the next node in the queue.
   integer(int64) function descend(costs, tour, move, queue, only_new_edges) result(gain)
      type(costs_t), intent(in) :: costs
      type(tour_t), intent(inout) :: tour
      type(move_t), intent(inout) :: move
      type(queue_t), intent(inout) :: queue
      logical, intent(in) :: only_new_edges
      integer(int32) :: node, side, j

      gain = 0
      node = pop(queue)
      tour%work = tour%work + 1
      if (tour%place(node) < tour%first .or. tour%place(node) > tour%last) return
      do side = 1, 2
         if (tour%nodes(node)%links%costs(side) == fixed) cycle
         if (only_new_edges .and. is_linked(tour%settled_links(node)%nodes, tour%nodes(node)%links%nodes(side))) cycle
         gain = try_move(costs, tour, move, node, side)
         if (gain == 0) cycle
         do j = 1, 2 * move%cuts
            call push(queue, move%exchange%t(j))
         end do
         return
      end do
   end function descend

   ! Turn the subpaths A B C D into A D C B, none of them reversed. The gain is seldom positive.
   integer(int64) function kick(costs, tour, bridge, queue, task) result(gain)
      type(costs_t), intent(in) :: costs
      type(tour_t), intent(inout) :: tour
      type(exchange_t), intent(inout) :: bridge
      type(queue_t), intent(inout) :: queue
      type(task_t), intent(inout) :: task
      integer(int32) :: places(4), i, j

      gain = 0
      if (.not. choose_cuts(tour, task, places)) return
      do i = 1, 4
         bridge%t(2 * i - 1:2 * i) = [tour%order(places(i)), tour%order(mod(places(i) + 1, tour%n))]
         call set_cut(tour, bridge, i)
      end do
      bridge%mate(:8) = [6, 5, 8, 7, 2, 1, 4, 3]
      if (.not. is_feasible(tour, bridge, 4)) return
      do j = 1, 7, 2
         gain = gain + cost_between(costs, bridge%t(j), bridge%t(j + 1))
         gain = gain - cost_between(costs, bridge%t(j), bridge%t(bridge%mate(j)))
         call push(queue, bridge%t(j))
         call push(queue, bridge%t(j + 1))
      end do
      call make_exchange(costs, tour, bridge, 4)
   end function kick

   ! The places, in order, before four free edges that are near one another. False if the walk finds too few.
   logical function choose_cuts(tour, task, places)
      type(tour_t), intent(inout) :: tour
      type(task_t), intent(inout) :: task
      integer(int32), intent(out) :: places(4)
      integer(int32) :: node, next, found, attempt, step, place, later

      task%cursor = mod(task%cursor + 1 + random_below(task%random, longest_stride), int(tour%n, int64))
      node = int(task%cursor, int32)
      choose_cuts = .false.
      found = 0
      do attempt = 1, 12
         tour%work = tour%work + 1
         place = tour%place(node)
         if (place < tour%first .or. place > tour%last) return
         associate (links => tour%nodes(node)%links)
            if (links%costs(merge(1, 2, links%nodes(1) == tour%order(mod(place + 1, tour%n)))) == fixed) then
               place = modulo(place - 1, tour%n)
            end if
            if (any(links%costs /= fixed) .and. all(places(:found) /= place)) then
               found = found + 1
               do later = found, 2, -1
                  if (places(later - 1) < place) exit
                  places(later) = places(later - 1)
               end do
               places(later) = place
            end if
         end associate
         choose_cuts = found == 4
         if (choose_cuts) return
         do step = 0, random_below(task%random, int(task%longest_walk, int32))
            next = tour%nodes(node)%near(1 + random_below(task%random, candidates_walked))
            if (next == none) next = tour%nodes(node)%links%nodes(1 + random_below(task%random, 2))
            if (tour%place(next) >= tour%first .and. tour%place(next) <= tour%last) node = next
            tour%work = tour%work + 1
         end do
      end do
   end function choose_cuts

   subroutine push(queue, node)
      type(queue_t), intent(inout) :: queue
      integer(int32), intent(in) :: node

      if (queue%is_waiting(node) /= 0) return
      queue%is_waiting(node) = 1
      queue%nodes(mod(queue%first + queue%count, size(queue%nodes))) = node
      queue%count = queue%count + 1
   end subroutine push

   integer(int32) function pop(queue) result(node)
      type(queue_t), intent(inout) :: queue

      node = queue%nodes(queue%first)
      queue%is_waiting(node) = 0
      queue%first = mod(queue%first + 1, size(queue%nodes))
      queue%count = queue%count - 1
   end function pop
end module kicks
