! Constraint propagation in a graph of gadgets, each of which is one table constraint.
!
! A gadget's domain is the set of its crossings that are still possible, as a bit mask. A port is a member with outer
! edges, and a crossing says how many of them it needs. A crossing goes when some port cannot have that many. An edge
! is taken or dropped when all the crossings left agree, and dropped when it would close a subtour.
!
! Unless there is a conflict, the edges taken and the crossings of the gadgets that have only one left form disjoint
! paths. Every change goes through `set`, which puts it on the trail so that it can be undone.
module gadget_propagation
   use kinds, only: int32
   use linking, only: none
   implicit none
   private
   public :: state_t, start, narrow, take, drop, propagate, undo

   integer(int32), parameter, public :: undecided = 0, taken = 1, dropped = 2

   ! The rows of `cells`. Each has an entry for a gadget, a port or an arc, and `paths` has only entry 0.
   integer(int32), parameter, public :: paths = 1  ! which reaches 0 as the circuit closes
   integer(int32), parameter, public :: crossings_left = 2, edges_lacking = 3  ! valid once one crossing is left
   integer(int32), parameter, public :: edges_taken = 4, edges_open = 5, far_end = 6
   integer(int32), parameter, public :: arc_state = 7, row_count = 7

   ! Down one branch of the search the trail gains so many entries at most, and one for each crossing.
   integer(int32), parameter :: most_changes_per_arc = 6, most_changes_per_port = 4
   integer(int32), parameter, public :: most_crossings = 31  ! of a gadget: the bits of a mask, less the sign
   integer(int32), parameter, public :: most_edges = 3  ! that `at_least` counts at a port; no crossing needs so many

   type, public, bind(c) :: change_t
      integer(int32) :: row, entry, old
   end type change_t

   ! A view of the caller's arrays.
   type :: state_t
      integer(int32), pointer, contiguous :: starts(:) => null(), heads(:) => null(), opposite(:) => null()
      integer(int32), pointer, contiguous :: first_port(:) => null(), gadget_of(:) => null()
      integer(int32), pointer, contiguous :: at_least(:, :) => null()  ! the crossings that need 0..3 edges at a port
      integer(int32), pointer, contiguous :: ends(:, :) => null()  ! where each crossing leads from a port, or `none`
      integer(int32), pointer, contiguous :: cells(:, :) => null()
      type(change_t), pointer, contiguous :: trail(:) => null()
      integer(int32), pointer, contiguous :: waiting(:) => null(), is_waiting(:) => null()
      integer(int32) :: trail_size = 0, waiting_count = 0, work = 0
      logical :: has_failed = .false.
   end type state_t

contains

   subroutine start(state)
      type(state_t), intent(inout) :: state
      integer(int32) :: port, gadget

      state%cells(paths, 0) = size(state%gadget_of)
      do port = 0, size(state%gadget_of) - 1
         state%cells(edges_open, port) = state%starts(port + 1) - state%starts(port)
         state%cells(far_end, port) = port
      end do
      do gadget = 0, size(state%first_port) - 2
         state%cells(crossings_left, gadget) = -1
         call narrow(state, gadget, state%at_least(0, state%first_port(gadget)))
      end do
   end subroutine start

   ! Propagate to a fixed point, or to a conflict. The queue ends empty in either case.
   subroutine propagate(state)
      type(state_t), intent(inout) :: state
      integer(int32) :: port

      do while (state%waiting_count > 0)
         port = state%waiting(state%waiting_count)
         state%waiting_count = state%waiting_count - 1
         state%is_waiting(port) = 0
         if (.not. state%has_failed) call review(state, port)
      end do
   end subroutine propagate

   subroutine review(state, port)
      type(state_t), intent(inout) :: state
      integer(int32), value :: port
      integer(int32) :: has, could_have, left, arc

      has = state%cells(edges_taken, port)
      could_have = min(most_edges, has + state%cells(edges_open, port))
      if (could_have < 2) call narrow(state, state%gadget_of(port), not(state%at_least(could_have + 1, port)))
      if (could_have == has .or. state%has_failed) return
      left = state%cells(crossings_left, state%gadget_of(port))
      if (iand(left, state%at_least(has + 1, port)) == 0) then
         do arc = state%starts(port), state%starts(port + 1) - 1
            if (state%cells(arc_state, arc) == undecided) call drop(state, arc)
         end do
      else if (iand(left, state%at_least(could_have, port)) == left) then
         do arc = state%starts(port), state%starts(port + 1) - 1
            if (state%cells(arc_state, arc) == undecided) exit
         end do
         call take(state, arc)
      end if
   end subroutine review

   ! Keep only some of a gadget's crossings.
   subroutine narrow(state, gadget, kept)
      type(state_t), intent(inout) :: state
      integer(int32), value :: gadget, kept
      integer(int32) :: left, port

      left = iand(state%cells(crossings_left, gadget), kept)
      if (left == state%cells(crossings_left, gadget) .or. state%has_failed) return
      if (left == 0) then
         state%has_failed = .true.
         return
      end if
      call set(state, crossings_left, gadget, left)
      do port = state%first_port(gadget), state%first_port(gadget + 1) - 1
         if (state%cells(edges_open, port) == 0) cycle
         ! Propagation can decide its edges only if all the crossings left agree on whether it needs another.
         associate (needing_more => iand(left, state%at_least(state%cells(edges_taken, port) + 1, port)))
            if (needing_more == 0 .or. needing_more == left) call enqueue(state, port)
         end associate
      end do
      if (iand(left, left - 1) == 0) call fix_crossing(state, gadget, trailz(left))
   end subroutine narrow

   subroutine fix_crossing(state, gadget, crossing)
      type(state_t), intent(inout) :: state
      integer(int32), value :: gadget, crossing
      integer(int32) :: port, lacking

      associate (first => state%first_port(gadget), last => state%first_port(gadget + 1) - 1)
         call add(state, paths, 0, -count(state%ends(crossing, first:last) == none))
         lacking = 0
         do port = first, last
            lacking = lacking + count(btest(state%at_least(1:2, port), crossing)) - state%cells(edges_taken, port)
            if (state%ends(crossing, port) > port) call join(state, port, state%ends(crossing, port))
         end do
      end associate
      call set(state, edges_lacking, gadget, lacking)
   end subroutine fix_crossing

   subroutine take(state, arc)
      type(state_t), intent(inout) :: state
      integer(int32), value :: arc
      integer(int32) :: ports(2), side, gadget

      call decide(state, arc, taken)
      ports = state%heads([arc, state%opposite(arc)])
      do side = 1, 2
         gadget = state%gadget_of(ports(side))
         call add(state, edges_taken, ports(side), 1)
         call add(state, edges_lacking, gadget, -1)
         call narrow(state, gadget, state%at_least(state%cells(edges_taken, ports(side)), ports(side)))
      end do
      call join(state, ports(1), ports(2))
   end subroutine take

   subroutine drop(state, arc)
      type(state_t), intent(inout) :: state
      integer(int32), value :: arc

      call decide(state, arc, dropped)
   end subroutine drop

   subroutine decide(state, arc, decision)
      type(state_t), intent(inout) :: state
      integer(int32), value :: arc, decision
      integer(int32) :: side

      do side = 1, 2
         call set(state, arc_state, arc, decision)
         call add(state, edges_open, state%heads(arc), -1)
         call enqueue(state, state%heads(arc))
         arc = state%opposite(arc)
      end do
   end subroutine decide

   ! Make one path of two, and drop the edge that would close it too soon.
   subroutine join(state, a, b)
      type(state_t), intent(inout) :: state
      integer(int32), value :: a, b
      integer(int32) :: one, other, arc

      if (state%has_failed) return
      one = state%cells(far_end, a)
      other = state%cells(far_end, b)
      call add(state, paths, 0, -1)
      state%has_failed = one == b .and. state%cells(paths, 0) > 0
      call set(state, far_end, one, other)
      call set(state, far_end, other, one)
      if (state%cells(paths, 0) <= 1) return
      do arc = state%starts(one), state%starts(one + 1) - 1
         if (state%heads(arc) == other .and. state%cells(arc_state, arc) == undecided) call drop(state, arc)
      end do
   end subroutine join

   subroutine enqueue(state, port)
      type(state_t), intent(inout) :: state
      integer(int32), value :: port

      if (state%is_waiting(port) /= 0) return
      state%is_waiting(port) = 1
      state%waiting_count = state%waiting_count + 1
      state%waiting(state%waiting_count) = port
   end subroutine enqueue

   subroutine add(state, row, entry, change)
      type(state_t), intent(inout) :: state
      integer(int32), value :: row, entry, change

      call set(state, row, entry, state%cells(row, entry) + change)
   end subroutine add

   subroutine set(state, row, entry, new)
      type(state_t), intent(inout) :: state
      integer(int32), value :: row, entry, new

      state%trail_size = state%trail_size + 1
      state%trail(state%trail_size) = change_t(row, entry, state%cells(row, entry))
      state%cells(row, entry) = new
   end subroutine set

   subroutine undo(state, trail_size)
      type(state_t), intent(inout) :: state
      integer(int32), value :: trail_size
      integer(int32) :: i

      do i = state%trail_size, trail_size + 1, -1
         state%cells(state%trail(i)%row, state%trail(i)%entry) = state%trail(i)%old
      end do
      state%work = state%work + state%trail_size - trail_size
      state%trail_size = trail_size
      state%has_failed = .false.
   end subroutine undo
end module gadget_propagation
