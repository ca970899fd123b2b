! Iterated Lin-Kernighan with double-bridge kicks (Martin, Otto and Felten, 1991): perturb the tour, descend to a
! local optimum, and undo both if the tour is then dearer. The descent starts only from nodes whose edges changed.
! Invariant: the tour is no dearer after a call than before, and keeps every split edge.
module kicks
   use lin_kernighan, only: most_steps, neighbours_t, try_move
   use chance, only: random_below
   use kinds, only: int32, int64
   use linking, only: none
   use networks, only: is_split_edge, cost_between, network_t
   use tours, only: flip, log_size, neighbour, tour_t, undo_to
   implicit none
   private
   public :: improve_tour

   integer(int32), parameter :: longest_walk = 12
   integer(int32), parameter :: fewest_nodes_to_kick = 8

   ! The nodes at which a move may gain, as a ring.
   type :: queue_t
      integer(int32), pointer, contiguous :: nodes(:), is_waiting(:)
      integer(int32) :: first = 0, count = 0
   end type queue_t

contains

   ! Do about `budget` units of work on `order`: first moves from the nodes that are waiting, then kicks.
   ! Return the work done.
   integer(int64) function improve_tour(n, split_offset, missing, starts, heads, costs, potentials, width, near_nodes, &
                                        near_costs, order, is_waiting, work, seed, budget) result(done) &
      bind(c, name="pyhc_improve_tour")
      integer(int32), value, intent(in) :: n, split_offset, width
      integer(int64), value, intent(in) :: missing, seed, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), near_nodes(width, 0:n - 1)
      integer(int64), target, intent(in) :: costs(0:starts(n) - 1), potentials(0:n - 1), near_costs(width, 0:n - 1)
      integer(int32), target, intent(inout) :: order(0:n - 1), is_waiting(0:n - 1), work(0:n - 1, 2)
      type(network_t) :: network
      type(neighbours_t) :: near
      type(tour_t) :: tour
      type(queue_t) :: queue
      integer(int64) :: state, gain
      integer(int32) :: place

      network = network_t(n, split_offset, missing, starts, heads, costs, potentials)
      near = neighbours_t(near_nodes, near_costs)
      tour%n = n
      tour%order => order
      tour%place(0:) => work(:, 1)
      queue%nodes(0:) => work(:, 2)
      queue%is_waiting => is_waiting
      do place = 0, n - 1
         tour%place(order(place)) = place
         if (is_waiting(order(place)) == 0) cycle
         is_waiting(order(place)) = 0
         call push(queue, order(place))
      end do

      do while (queue%count > 0 .and. tour%work < budget)
         tour%logged = 0
         gain = descend(network, near, tour, queue, pop(queue))
      end do
      state = seed
      do while (tour%work < budget .and. n >= fewest_nodes_to_kick)
         tour%logged = 0
         gain = kick(network, near, tour, queue, state)
         do while (queue%count > 0)
            gain = gain + descend(network, near, tour, queue, pop(queue))
         end do
         if (gain < 0) call undo_to(tour, 0)
      end do
      done = tour%work
   end function improve_tour

   integer(int64) function descend(network, near, tour, queue, node) result(gain)
      type(network_t), intent(in) :: network
      type(neighbours_t), intent(in) :: near
      type(tour_t), intent(inout) :: tour
      type(queue_t), intent(inout) :: queue
      integer(int32), intent(in) :: node
      integer(int32) :: touched(6, most_steps), steps, step, at, way, next

      gain = 0
      tour%work = tour%work + 1
      if (tour%logged + 3 * most_steps > log_size) return
      do way = -1, 1, 2
         next = neighbour(tour, node, way)
         if (is_split_edge(network, node, next)) cycle
         gain = try_move(network, near, tour, node, next, touched, steps)
         do step = 1, steps
            do at = 1, 6
               call push(queue, touched(at, step))
            end do
         end do
         if (gain > 0) return
      end do
   end function descend

   ! Turn the subpaths A B C D into A D C B, none of them reversed. The gain is seldom positive.
   integer(int64) function kick(network, near, tour, queue, state) result(gain)
      type(network_t), intent(in) :: network
      type(neighbours_t), intent(in) :: near
      type(tour_t), intent(inout) :: tour
      type(queue_t), intent(inout) :: queue
      integer(int64), intent(inout) :: state
      integer(int32) :: last(4), next(4), at

      gain = 0
      tour%work = tour%work + 4 * longest_walk
      if (.not. choose_breaks(network, near, tour, state, last)) return
      do at = 1, 4
         next(at) = neighbour(tour, last(at), 1)
      end do
      do at = 1, 4
         gain = gain + cost_between(network, last(at), next(at))
         gain = gain - cost_between(network, last(at), next(mod(at + 1, 4) + 1))
         call push(queue, last(at))
         call push(queue, next(at))
      end do
      call flip(tour, last(1), next(1), last(4))
      call flip(tour, last(1), last(4), next(3))
      call flip(tour, last(4), last(3), next(2))
      call flip(tour, last(3), last(2), next(1))
   end function kick

   ! Four nodes near one another, in the tour's order, to break it after. False if the walk met one twice.
   logical function choose_breaks(network, near, tour, state, last)
      type(network_t), intent(in) :: network
      type(neighbours_t), intent(in) :: near
      type(tour_t), intent(in) :: tour
      integer(int64), intent(inout) :: state
      integer(int32), intent(out) :: last(4)
      integer(int32) :: node, next, at, step, later

      choose_breaks = .false.
      node = random_below(state, tour%n)
      do at = 1, 4
         do step = 0, random_below(state, longest_walk)
            next = near%nodes(1 + random_below(state, size(near%nodes, 1)), node)
            if (next /= none) node = next
            node = neighbour(tour, node, 2 * random_below(state, 2) - 1)
         end do
         if (is_split_edge(network, node, neighbour(tour, node, 1))) node = neighbour(tour, node, 1)
         if (any(last(:at - 1) == node)) return
         do later = at, 2, -1
            if (tour%place(last(later - 1)) < tour%place(node)) exit
            last(later) = last(later - 1)
         end do
         last(later) = node
      end do
      choose_breaks = .true.
   end function choose_breaks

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
