! Backtracking search for a circuit in a graph of gadgets, with propagation after every decision.
!
! A decision takes an edge, or gives a gadget its first remaining crossing. After a conflict the latest decision is
! undone and its negation is asserted one level up. So the search is complete: a conflict at depth 0 proves that
! there is no circuit. Between calls, propagation has reached a fixed point without a conflict.
module gadget_search
   use kinds, only: int32
   use linking, only: none
   use gadget_propagation, only: state_t, change_t, start, narrow, take, drop, propagate, undo, undecided, &
                                 paths, crossings_left, edges_lacking, edges_open, arc_state, row_count, most_edges
   use outcomes, only: finished, impossible, unfinished
   implicit none
   private
   public :: search_gadgets

   type, bind(c) :: progress_t
      integer(int32) :: work  ! in the last call
      integer(int32) :: is_started, trail_size, depth
   end type progress_t

   ! An arc that was taken, or else a gadget that was given the first of its crossings.
   type, bind(c) :: decision_t
      integer(int32) :: arc, gadget, trail_size
   end type decision_t

contains

   ! The ports of gadget g are first_port(g) to first_port(g + 1) - 1. `cells` and `queue` start as zeros.
   integer(int32) function search_gadgets(n, gadgets, width, room, starts, heads, opposite, first_port, gadget_of, &
                                          at_least, ends, cells, trail, queue, decisions, progress, budget) &
      bind(c, name="pyhc_search_gadgets")
      integer(int32), value :: n, gadgets, width, room, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), opposite(0:starts(n) - 1)
      integer(int32), target, intent(in) :: first_port(0:gadgets), gadget_of(0:n - 1)
      integer(int32), target, intent(in) :: at_least(0:most_edges, 0:n - 1), ends(0:width - 1, 0:n - 1)
      integer(int32), target, intent(inout) :: cells(row_count, 0:starts(n) - 1), queue(n, 2)
      type(change_t), target, intent(inout) :: trail(room)
      type(decision_t), intent(inout) :: decisions(starts(n) + gadgets)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads, opposite, cells, decisions
      type(state_t) :: state

      state%starts => starts
      state%heads => heads
      state%opposite => opposite
      state%first_port => first_port
      state%gadget_of => gadget_of
      state%at_least => at_least
      state%ends => ends
      state%cells => cells
      state%trail => trail
      state%waiting => queue(:, 1)
      state%is_waiting(0:) => queue(:, 2)
      state%trail_size = progress%trail_size
      if (progress%is_started == 0) call start(state)
      progress%is_started = 1

      do
         call propagate(state)
         if (state%has_failed) then
            search_gadgets = impossible
            if (progress%depth == 0) exit
            call backtrack(state, decisions(progress%depth))
            progress%depth = progress%depth - 1
         else
            search_gadgets = merge(finished, unfinished, state%cells(paths, 0) == 0)
            if (search_gadgets == finished .or. state%work >= budget) exit
            progress%depth = progress%depth + 1
            call branch(state, decisions(progress%depth))
         end if
      end do
      progress%work = state%work
      progress%trail_size = state%trail_size
   end function search_gadgets

   ! Branch at the port with fewest undecided edges, and among those at one whose neighbouring gadgets have most
   ! crossings left: both branches then propagate far. If no such port lacks an edge, branch on a crossing.
   subroutine branch(state, decision)
      type(state_t), intent(inout) :: state
      type(decision_t), intent(out) :: decision
      integer(int32), parameter :: cost_of_an_edge = 64  ! more than a gadget has crossings
      integer(int32) :: gadget, port, arc, open_arc, cost, least_cost

      decision = decision_t(none, none, state%trail_size)
      least_cost = huge(cost)
      do gadget = 0, size(state%first_port) - 2
         if (popcnt(state%cells(crossings_left, gadget)) > 1) then
            decision%gadget = gadget
         else if (state%cells(edges_lacking, gadget) > 0) then
            do port = state%first_port(gadget), state%first_port(gadget + 1) - 1
               if (state%cells(edges_open, port) == 0) cycle
               cost = 0
               open_arc = none
               do arc = state%starts(port), state%starts(port + 1) - 1
                  if (state%cells(arc_state, arc) /= undecided) cycle
                  open_arc = arc
                  cost = cost + cost_of_an_edge - popcnt(state%cells(crossings_left, state%gadget_of(state%heads(arc))))
               end do
               state%work = state%work + state%starts(port + 1) - state%starts(port)
               if (cost < least_cost) decision%arc = open_arc
               least_cost = min(least_cost, cost)
            end do
         end if
      end do
      state%work = state%work + size(state%first_port)
      if (decision%arc /= none) then
         call take(state, decision%arc)
      else
         call narrow(state, decision%gadget, first_crossing(state, decision%gadget))
      end if
   end subroutine branch

   subroutine backtrack(state, decision)
      type(state_t), intent(inout) :: state
      type(decision_t), intent(in) :: decision

      call undo(state, decision%trail_size)
      if (decision%arc /= none) then
         call drop(state, decision%arc)
      else
         call narrow(state, decision%gadget, not(first_crossing(state, decision%gadget)))
      end if
   end subroutine backtrack

   pure integer(int32) function first_crossing(state, gadget) result(mask)
      type(state_t), intent(in) :: state
      integer(int32), intent(in) :: gadget

      mask = ibset(0, trailz(state%cells(crossings_left, gadget)))
   end function first_crossing
end module gadget_search
