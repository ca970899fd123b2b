! Backtracks over a graph of gadgets, until the crossings and edges chosen form a circuit.
module choosing
   use kinds, only: int32
   use linking, only: none
   use narrowing, only: board_t, start, narrow, take, drop, propagate, undo, undecided, &
                        paths, crossings_left, edges_lacking, edges_open, arc_state
   use outcomes, only: finished, impossible, unfinished
   implicit none
   private
   public :: choose

   type, bind(c) :: progress_t
      integer(int32) :: is_started, trail_size, depth
   end type progress_t

   ! An arc that was taken, or else a gadget that was given the first of its crossings.
   type, bind(c) :: choice_t
      integer(int32) :: arc, gadget, trail_size
   end type choice_t

contains

   ! The ports of gadget g are first_port(g) to first_port(g + 1) - 1. `cells` and `queue` start as zeros.
   integer(int32) function choose(n, gadgets, width, room, starts, heads, opposite, first_port, gadget_of, at_least, &
                                  ends, cells, trail, queue, choices, progress, budget) bind(c, name="pyhc_choose")
      integer(int32), value :: n, gadgets, width, room, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), opposite(0:starts(n) - 1)
      integer(int32), target, intent(in) :: first_port(0:gadgets), gadget_of(0:n - 1)
      integer(int32), target, intent(in) :: at_least(0:3, 0:n - 1), ends(0:width - 1, 0:n - 1)
      integer(int32), target, intent(inout) :: cells(arc_state, 0:starts(n) - 1), trail(3, room), queue(n, 2)
      type(choice_t), intent(inout) :: choices(starts(n) + gadgets)
      type(progress_t), intent(inout) :: progress
      type(board_t) :: board

      board%starts => starts
      board%heads => heads
      board%opposite => opposite
      board%first_port => first_port
      board%gadget_of => gadget_of
      board%at_least => at_least
      board%ends => ends
      board%cells => cells
      board%trail => trail
      board%waiting => queue(:, 1)
      board%is_waiting(0:) => queue(:, 2)
      board%trail_size = progress%trail_size
      if (progress%is_started == 0) call start(board)
      progress%is_started = 1

      do
         call propagate(board)
         if (board%has_failed) then
            choose = impossible
            if (progress%depth == 0) exit
            call reverse_choice(board, choices(progress%depth))
            progress%depth = progress%depth - 1
         else
            choose = merge(finished, unfinished, board%cells(paths, 0) == 0)
            if (choose == finished .or. board%work >= budget) exit
            progress%depth = progress%depth + 1
            call make_choice(board, choices(progress%depth))
         end if
      end do
      progress%trail_size = board%trail_size
   end function choose

   ! Extend a path where it has fewest ways on, and those lead to the gadgets with most crossings left.
   ! Either answer then rules out much.
   subroutine make_choice(board, choice)
      type(board_t), intent(inout) :: board
      type(choice_t), intent(out) :: choice
      integer(int32), parameter :: cost_of_a_way = 64  ! more than a gadget has crossings
      integer(int32) :: gadget, port, arc, open_arc, cost, least_cost

      choice = choice_t(none, none, board%trail_size)
      least_cost = huge(cost)
      do gadget = 0, size(board%first_port) - 2
         if (popcnt(board%cells(crossings_left, gadget)) > 1) then
            choice%gadget = gadget
         else if (board%cells(edges_lacking, gadget) > 0) then
            do port = board%first_port(gadget), board%first_port(gadget + 1) - 1
               if (board%cells(edges_open, port) == 0) cycle
               cost = 0
               open_arc = none
               do arc = board%starts(port), board%starts(port + 1) - 1
                  if (board%cells(arc_state, arc) /= undecided) cycle
                  open_arc = arc
                  cost = cost + cost_of_a_way - popcnt(board%cells(crossings_left, board%gadget_of(board%heads(arc))))
               end do
               board%work = board%work + board%starts(port + 1) - board%starts(port)
               if (cost < least_cost) choice%arc = open_arc
               least_cost = min(least_cost, cost)
            end do
         end if
      end do
      board%work = board%work + size(board%first_port)
      if (choice%arc /= none) then
         call take(board, choice%arc)
      else
         call narrow(board, choice%gadget, first_crossing(board, choice%gadget))
      end if
   end subroutine make_choice

   subroutine reverse_choice(board, choice)
      type(board_t), intent(inout) :: board
      type(choice_t), intent(in) :: choice

      call undo(board, choice%trail_size)
      if (choice%arc /= none) then
         call drop(board, choice%arc)
      else
         call narrow(board, choice%gadget, not(first_crossing(board, choice%gadget)))
      end if
   end subroutine reverse_choice

   pure integer(int32) function first_crossing(board, gadget) result(mask)
      type(board_t), intent(in) :: board
      integer(int32), intent(in) :: gadget

      mask = ibset(0, trailz(board%cells(crossings_left, gadget)))
   end function first_crossing
end module choosing
