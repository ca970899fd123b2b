! Backtracking search for a circuit in a graph of gadgets, each of which is one table constraint.
!
! A gadget's domain is the set of its crossings that are still possible, as a bit mask. A port is a member with outer
! edges, and a crossing says how many of them it needs. A crossing goes when some port cannot have that many. An edge
! is taken or dropped when all the crossings left agree, and dropped when it would close a subtour.
!
! Unless there is a conflict, the edges taken and the crossings of the gadgets that have only one left form disjoint
! paths. Every change goes through `set`, which puts it on the trail so that it can be undone.
!
! A decision takes an edge, or gives a gadget its first remaining crossing. After a conflict the latest decision is
! undone and its negation is asserted one level up. So the search is complete: a conflict at depth 0 proves that
! there is no circuit. Between calls, propagation has reached a fixed point without a conflict.
module gadget_search
   use kinds, only: int32
   use linking, only: none
   use outcomes, only: finished, impossible, unfinished
   implicit none
   private
   public :: search_gadgets

   integer(int32), parameter :: undecided = 0, taken = 1, dropped = 2

   ! The rows of `cells`. Each has an entry for a gadget, a port or an arc, and `paths` has only entry 0.
   integer(int32), parameter :: paths = 1  ! which reaches 0 as the circuit closes
   integer(int32), parameter :: crossings_left = 2, edges_lacking = 3  ! valid once one crossing is left
   integer(int32), parameter :: edges_taken = 4, edges_open = 5, far_end = 6
   integer(int32), parameter :: arc_state = 7, row_count = 7

   ! Down one branch of the search the trail gains so many entries at most, and one for each crossing.
   integer(int32), parameter :: most_changes_per_arc = 6, most_changes_per_port = 4
   integer(int32), parameter :: most_crossings = 31  ! of a gadget: the bits of a mask, less the sign
   integer(int32), parameter :: most_edges = 3  ! that `at_least` counts at a port; no crossing needs so many

   type, bind(c) :: change_t
      integer(int32) :: row, entry, old
   end type change_t

   type, bind(c) :: progress_t
      integer(int32) :: work  ! in the last call
      integer(int32) :: trail_size, depth
   end type progress_t

   ! An arc that was taken, or else a gadget that was given the first of its crossings.
   type, bind(c) :: decision_t
      integer(int32) :: arc, gadget, trail_size
   end type decision_t

contains

   ! The ports of gadget g are first_port(g) to first_port(g + 1) - 1. `cells` and `is_waiting` start as zeros.
   integer(int32) function search_gadgets(n, gadgets, width, room, starts, heads, opposite, first_port, gadget_of, &
                                          at_least, ends, cells, trail, waiting, is_waiting, decisions, progress, &
                                          budget) result(outcome) bind(c, name="pyhc_search_gadgets")
      integer(int32), value :: n, gadgets, width, room, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), opposite(0:starts(n) - 1)
      integer(int32), intent(in) :: first_port(0:gadgets), gadget_of(0:n - 1)
      integer(int32), intent(in) :: at_least(0:most_edges, 0:n - 1)  ! the crossings that need 0..3 edges at a port
      integer(int32), intent(in) :: ends(0:width - 1, 0:n - 1)  ! where each crossing leads from a port, or `none`
      integer(int32), intent(inout) :: cells(row_count, 0:starts(n) - 1), waiting(n), is_waiting(0:n - 1)
      type(change_t), intent(inout) :: trail(room)
      type(decision_t), intent(inout) :: decisions(starts(n) + gadgets)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads, opposite, cells, decisions
      integer(int32) :: waiting_count, work
      logical :: has_failed

      waiting_count = 0
      work = 0
      has_failed = .false.
      if (progress%trail_size == 0) call start()  ! its own changes are never undone
      do
         call propagate()
         if (has_failed) then
            outcome = impossible
            if (progress%depth == 0) exit
            call backtrack(decisions(progress%depth))
            progress%depth = progress%depth - 1
         else
            outcome = merge(finished, unfinished, cells(paths, 0) == 0)
            if (outcome == finished .or. work >= budget) exit
            progress%depth = progress%depth + 1
            call branch(decisions(progress%depth))
         end if
      end do
      progress%work = work

   contains

      ! Branch at the port with fewest undecided edges, and among those at one whose neighbouring gadgets have most
      ! crossings left: both branches then propagate far. If no such port lacks an edge, branch on a crossing.
      subroutine branch(decision)
         type(decision_t), intent(out) :: decision
         integer(int32), parameter :: cost_of_an_edge = 64  ! more than a gadget has crossings
         integer(int32) :: gadget, port, arc, open_arc, cost, least_cost

         decision = decision_t(none, none, progress%trail_size)
         least_cost = huge(cost)
         do gadget = 0, gadgets - 1
            if (popcnt(cells(crossings_left, gadget)) > 1) then
               decision%gadget = gadget
            else if (cells(edges_lacking, gadget) > 0) then
               do port = first_port(gadget), first_port(gadget + 1) - 1
                  if (cells(edges_open, port) == 0) cycle
                  cost = 0
                  open_arc = none
                  do arc = starts(port), starts(port + 1) - 1
                     if (cells(arc_state, arc) /= undecided) cycle
                     open_arc = arc
                     cost = cost + cost_of_an_edge - popcnt(cells(crossings_left, gadget_of(heads(arc))))
                  end do
                  work = work + starts(port + 1) - starts(port)
                  if (cost < least_cost) decision%arc = open_arc
                  least_cost = min(least_cost, cost)
               end do
            end if
         end do
         work = work + gadgets + 1
         if (decision%arc /= none) then
            call take(decision%arc)
         else
            call narrow(decision%gadget, first_crossing(decision%gadget))
         end if
      end subroutine branch

      subroutine backtrack(decision)
         type(decision_t), intent(in) :: decision

         call undo(decision%trail_size)
         if (decision%arc /= none) then
            call decide(decision%arc, dropped)
         else
            call narrow(decision%gadget, not(first_crossing(decision%gadget)))
         end if
      end subroutine backtrack

      pure integer(int32) function first_crossing(gadget) result(mask)
         integer(int32), intent(in) :: gadget

         mask = ibset(0, trailz(cells(crossings_left, gadget)))
      end function first_crossing

      subroutine start()
         integer(int32) :: port, gadget

         cells(paths, 0) = n
         do port = 0, n - 1
            cells(edges_open, port) = starts(port + 1) - starts(port)
            cells(far_end, port) = port
         end do
         do gadget = 0, gadgets - 1
            cells(crossings_left, gadget) = -1
            call narrow(gadget, at_least(0, first_port(gadget)))
         end do
      end subroutine start

      ! Propagate to a fixed point, or to a conflict. The queue ends empty in either case.
      subroutine propagate()
         integer(int32) :: port

         do while (waiting_count > 0)
            port = waiting(waiting_count)
            waiting_count = waiting_count - 1
            is_waiting(port) = 0
            if (.not. has_failed) call review(port)
         end do
      end subroutine propagate

      subroutine review(port)
         integer(int32), value :: port
         integer(int32) :: has, could_have, left, arc

         has = cells(edges_taken, port)
         could_have = min(most_edges, has + cells(edges_open, port))
         if (could_have < 2) call narrow(gadget_of(port), not(at_least(could_have + 1, port)))
         if (could_have == has .or. has_failed) return
         left = cells(crossings_left, gadget_of(port))
         if (iand(left, at_least(has + 1, port)) == 0) then
            do arc = starts(port), starts(port + 1) - 1
               if (cells(arc_state, arc) == undecided) call decide(arc, dropped)
            end do
         else if (iand(left, at_least(could_have, port)) == left) then
            do arc = starts(port), starts(port + 1) - 1
               if (cells(arc_state, arc) == undecided) exit
            end do
            call take(arc)
         end if
      end subroutine review

      ! Keep only some of a gadget's crossings.
      subroutine narrow(gadget, kept)
         integer(int32), value :: gadget, kept
         integer(int32) :: left, port

         left = iand(cells(crossings_left, gadget), kept)
         if (left == cells(crossings_left, gadget) .or. has_failed) return
         if (left == 0) then
            has_failed = .true.
            return
         end if
         call set(crossings_left, gadget, left)
         do port = first_port(gadget), first_port(gadget + 1) - 1
            if (cells(edges_open, port) == 0) cycle
            ! Propagation can decide its edges only if all the crossings left agree on whether it needs another.
            associate (needing_more => iand(left, at_least(cells(edges_taken, port) + 1, port)))
               if (needing_more == 0 .or. needing_more == left) call enqueue(port)
            end associate
         end do
         if (iand(left, left - 1) == 0) call fix_crossing(gadget, trailz(left))
      end subroutine narrow

      subroutine fix_crossing(gadget, crossing)
         integer(int32), value :: gadget, crossing
         integer(int32) :: port, lacking

         associate (first => first_port(gadget), last => first_port(gadget + 1) - 1)
            call add(paths, 0, -count(ends(crossing, first:last) == none))
            lacking = 0
            do port = first, last
               lacking = lacking + count(btest(at_least(1:2, port), crossing)) - cells(edges_taken, port)
               if (ends(crossing, port) > port) call join(port, ends(crossing, port))
            end do
         end associate
         call set(edges_lacking, gadget, lacking)
      end subroutine fix_crossing

      subroutine take(arc)
         integer(int32), value :: arc
         integer(int32) :: ports(2), side, gadget

         call decide(arc, taken)
         ports = heads([arc, opposite(arc)])
         do side = 1, 2
            gadget = gadget_of(ports(side))
            call add(edges_taken, ports(side), 1)
            call add(edges_lacking, gadget, -1)
            call narrow(gadget, at_least(cells(edges_taken, ports(side)), ports(side)))
         end do
         call join(ports(1), ports(2))
      end subroutine take

      subroutine decide(arc, decision)
         integer(int32), value :: arc, decision
         integer(int32) :: side

         do side = 1, 2
            call set(arc_state, arc, decision)
            call add(edges_open, heads(arc), -1)
            call enqueue(heads(arc))
            arc = opposite(arc)
         end do
      end subroutine decide

      ! Make one path of two, and drop the edge that would close it too soon.
      subroutine join(a, b)
         integer(int32), value :: a, b
         integer(int32) :: one, other, arc

         if (has_failed) return
         one = cells(far_end, a)
         other = cells(far_end, b)
         call add(paths, 0, -1)
         has_failed = one == b .and. cells(paths, 0) > 0
         call set(far_end, one, other)
         call set(far_end, other, one)
         if (cells(paths, 0) <= 1) return
         do arc = starts(one), starts(one + 1) - 1
            if (heads(arc) == other .and. cells(arc_state, arc) == undecided) call decide(arc, dropped)
         end do
      end subroutine join

      subroutine enqueue(port)
         integer(int32), value :: port

         if (is_waiting(port) /= 0) return
         is_waiting(port) = 1
         waiting_count = waiting_count + 1
         waiting(waiting_count) = port
      end subroutine enqueue

      subroutine add(row, entry, change)
         integer(int32), value :: row, entry, change

         call set(row, entry, cells(row, entry) + change)
      end subroutine add

      subroutine set(row, entry, new)
         integer(int32), value :: row, entry, new

         progress%trail_size = progress%trail_size + 1
         trail(progress%trail_size) = change_t(row, entry, cells(row, entry))
         cells(row, entry) = new
      end subroutine set

      subroutine undo(trail_size)
         integer(int32), value :: trail_size
         integer(int32) :: i

         do i = progress%trail_size, trail_size + 1, -1
            cells(trail(i)%row, trail(i)%entry) = trail(i)%old
         end do
         work = work + progress%trail_size - trail_size
         progress%trail_size = trail_size
         has_failed = .false.
      end subroutine undo
   end function search_gadgets
end module gadget_search
