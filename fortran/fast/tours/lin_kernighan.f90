! Variable-depth moves (Lin and Kernighan, 1973), with a sequential k-opt exchange as the step (Helsgaun, 2000).
!
! A move removes t1-t2, adds t2-t3, removes t3-t4 and so on, while its partial gain is positive. Within a step every
! such trail is tried, whether or not closing it would leave a tour. So it includes Or-opt, and the moves that reverse
! nothing, which are all that a digraph allows. If none gains, the best that would leave a tour starts the next step.
! Invariant: only edges of the tour are removed, each once, and the tour does not change until a move gains.
module lin_kernighan
   use edge_costs, only: cost_between, costs_t
   use kinds, only: int32, int64
   use linking, only: none
   use tours, only: exchange_t, fixed, is_feasible, make_exchange, most_candidates, most_cuts, node_t, set_cut, tour_t
   implicit none
   private
   public :: move_t, try_move

   type :: move_t
      integer(int32) :: step_cuts, most_steps  ! the k of a step, and how many steps may be chained
      type(exchange_t) :: exchange
      integer(int32) :: cuts  ! of the move that gained
      integer(int32) :: step_end  ! the cuts when this step is complete
      integer(int32) :: best(2 * most_cuts)
      integer(int64) :: best_gain
   end type move_t

contains

   ! Look for a move that starts by removing one of t1's edges, and make it if it gains.
   integer(int64) function try_move(costs, tour, move, t1, side) result(gain)
      type(costs_t), intent(in) :: costs
      type(tour_t), intent(inout) :: tour
      type(move_t), intent(inout) :: move
      integer(int32), intent(in) :: t1, side
      integer(int64) :: removed(most_cuts), partial
      integer(int32) :: k, step, i

      associate (t => move%exchange%t)
         partial = tour%nodes(t1)%links%costs(side)
         move%best(1:2) = [t1, tour%nodes(t1)%links%nodes(side)]
         move%step_end = 1
         k = 0
         do step = 1, move%most_steps
            do i = k + 1, move%step_end
               t(2 * i - 1:2 * i) = move%best(2 * i - 1:2 * i)
               call set_cut(tour, move%exchange, i)
               removed(i) = fixed
               call swap_cost(tour%n, tour%nodes, t(2 * i - 1), t(2 * i), removed(i))
            end do
            k = move%step_end
            move%step_end = min(k + move%step_cuts - 1, most_cuts)
            move%best_gain = fixed
            gain = extend(costs, tour, tour%n, tour%nodes, tour%place, move, k + 1, partial)
            if (gain > 0 .or. move%best_gain == fixed .or. move%step_end == most_cuts) exit
            partial = move%best_gain
         end do
         do i = 1, k
            call swap_cost(tour%n, tour%nodes, t(2 * i - 1), t(2 * i), removed(i))
         end do
      end associate
      if (gain > 0) call make_exchange(costs, tour, move%exchange, move%cuts)
   end function try_move

   ! Choose the k-th edge to remove, and those after it in this step. Return the gain of the first trail that has one.
   recursive integer(int64) function extend(costs, tour, n, nodes, place, move, k, partial) result(gain)
      type(costs_t), intent(in) :: costs
      type(tour_t), intent(inout) :: tour
      integer(int32), value, intent(in) :: n, k
      type(node_t), target, intent(inout) :: nodes(0:n - 1)
      integer(int32), target, intent(in) :: place(0:n - 1)
      type(move_t), intent(inout) :: move
      integer(int64), value, intent(in) :: partial
      integer(int64) :: at_t3, at_t4, removed
      integer(int32) :: choice, side, t1, t2, t3, t4

      t1 = move%exchange%t(1)
      t2 = move%exchange%t(2 * k - 2)
      tour%work = tour%work + 4
      do choice = 1, most_candidates
         at_t3 = partial - nodes(t2)%near_costs(choice)
         if (at_t3 <= 0) exit
         t3 = nodes(t2)%near(choice)
         if (t3 == none) exit
         if (t3 == nodes(t2)%links%nodes(1) .or. t3 == nodes(t2)%links%nodes(2)) cycle
         if (place(t3) < tour%first .or. place(t3) > tour%last) cycle
         do side = 1, 2
            t4 = nodes(t3)%links%nodes(side)
            at_t4 = at_t3 + nodes(t3)%links%costs(side)
            if (at_t4 <= nodes(t4)%least) cycle
            tour%work = tour%work + 2
            move%exchange%t(2 * k - 1) = t3
            move%exchange%t(2 * k) = t4
            call set_cut(tour, move%exchange, k)
            if (at_t4 > nodes(t1)%least .and. t4 /= t1) then
               gain = at_t4 - cost_between(costs, t4, t1)
               if (gain > 0) then
                  move%cuts = k
                  if (closes(tour, move%exchange, k)) return
               end if
            end if
            if (k < move%step_end) then
               removed = fixed
               call swap_cost(n, nodes, t3, t4, removed)
               gain = extend(costs, tour, n, nodes, place, move, k + 1, at_t4)
               call swap_cost(n, nodes, t3, t4, removed)
               if (gain > 0) return
            else if (at_t4 > move%best_gain) then
               if (.not. closes(tour, move%exchange, k)) cycle
               move%best_gain = at_t4
               move%best(:2 * k) = move%exchange%t(:2 * k)
            end if
         end do
      end do
      gain = 0
   end function extend

   ! Whether the trail of k cuts leaves a tour, if it ends with an edge back to t1.
   logical function closes(tour, exchange, k)
      type(tour_t), intent(inout) :: tour
      type(exchange_t), intent(inout) :: exchange
      integer(int32), value, intent(in) :: k
      integer(int32) :: j

      do j = 2, 2 * k - 1
         exchange%mate(j) = ieor(j, 1)
      end do
      exchange%mate(1) = 2 * k
      exchange%mate(2 * k) = 1
      closes = is_feasible(tour, exchange, k)
   end function closes

   ! An edge of the trail counts as fixed, so that it is not removed twice.
   pure subroutine swap_cost(n, nodes, one, other, cost)
      integer(int32), value, intent(in) :: n, one, other
      type(node_t), intent(inout) :: nodes(0:n - 1)
      integer(int64), intent(inout) :: cost
      integer(int32) :: side

      nodes(other)%links%costs(merge(1, 2, nodes(other)%links%nodes(1) == one)) = cost
      side = merge(1, 2, nodes(one)%links%nodes(1) == other)
      associate (new => (cost))
         cost = nodes(one)%links%costs(side)
         nodes(one)%links%costs(side) = new
      end associate
   end subroutine swap_cost
end module lin_kernighan
