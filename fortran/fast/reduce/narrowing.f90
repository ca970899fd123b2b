! What is still possible in a graph of gadgets: the crossings of each gadget, and the edges between their ports.
!
! The edges taken, and the crossings of the gadgets that have only one left, form disjoint paths.
! A crossing is a bit of a mask. Every change goes through `set`, so that it can be undone.
module narrowing
   use kinds, only: int32
   use linking, only: none
   implicit none
   private
   public :: board_t, start, narrow, take, drop, propagate, undo

   integer(int32), parameter, public :: undecided = 0, taken = 1, dropped = 2

   ! The rows of `cells`. Each has an entry for a gadget, a port or an arc, and `paths` has only entry 0.
   integer(int32), parameter, public :: paths = 1  ! which reaches 0 as the circuit closes
   integer(int32), parameter, public :: crossings_left = 2, edges_lacking = 3  ! the second once the first is one
   integer(int32), parameter, public :: edges_taken = 4, edges_open = 5, far_end = 6
   integer(int32), parameter, public :: arc_state = 7

   ! A view of the caller's arrays.
   type :: board_t
      integer(int32), pointer, contiguous :: starts(:) => null(), heads(:) => null(), opposite(:) => null()
      integer(int32), pointer, contiguous :: first_port(:) => null(), gadget_of(:) => null()
      integer(int32), pointer, contiguous :: at_least(:, :) => null()  ! the crossings that need 0..3 edges at a port
      integer(int32), pointer, contiguous :: ends(:, :) => null()  ! where each crossing leads from a port, or `none`
      integer(int32), pointer, contiguous :: cells(:, :) => null(), trail(:, :) => null()
      integer(int32), pointer, contiguous :: waiting(:) => null(), is_waiting(:) => null()
      integer(int32) :: trail_size = 0, waiting_count = 0, work = 0
      logical :: has_failed = .false.
   end type board_t

contains

   subroutine start(board)
      type(board_t), intent(inout) :: board
      integer(int32) :: port, gadget

      board%cells(paths, 0) = size(board%gadget_of)
      do port = 0, size(board%gadget_of) - 1
         board%cells(edges_open, port) = board%starts(port + 1) - board%starts(port)
         board%cells(far_end, port) = port
      end do
      do gadget = 0, size(board%first_port) - 2
         board%cells(crossings_left, gadget) = -1
         call narrow(board, gadget, board%at_least(0, board%first_port(gadget)))
      end do
   end subroutine start

   ! Draw the consequences of the changes so far, unless one of them fails.
   subroutine propagate(board)
      type(board_t), intent(inout) :: board
      integer(int32) :: port

      do while (board%waiting_count > 0)
         port = board%waiting(board%waiting_count)
         board%waiting_count = board%waiting_count - 1
         board%is_waiting(port) = 0
         if (.not. board%has_failed) call review(board, port)
      end do
   end subroutine propagate

   subroutine review(board, port)
      type(board_t), intent(inout) :: board
      integer(int32), value :: port
      integer(int32) :: has, could_have, left, arc

      has = board%cells(edges_taken, port)
      could_have = min(3, has + board%cells(edges_open, port))
      if (could_have < 2) call narrow(board, board%gadget_of(port), not(board%at_least(could_have + 1, port)))
      if (could_have == has .or. board%has_failed) return
      left = board%cells(crossings_left, board%gadget_of(port))
      if (iand(left, board%at_least(has + 1, port)) == 0) then
         do arc = board%starts(port), board%starts(port + 1) - 1
            if (board%cells(arc_state, arc) == undecided) call drop(board, arc)
         end do
      else if (iand(left, board%at_least(could_have, port)) == left) then
         do arc = board%starts(port), board%starts(port + 1) - 1
            if (board%cells(arc_state, arc) == undecided) exit
         end do
         call take(board, arc)
      end if
   end subroutine review

   ! Keep only some of a gadget's crossings.
   subroutine narrow(board, gadget, kept)
      type(board_t), intent(inout) :: board
      integer(int32), value :: gadget, kept
      integer(int32) :: left, port

      left = iand(board%cells(crossings_left, gadget), kept)
      if (left == board%cells(crossings_left, gadget) .or. board%has_failed) return
      if (left == 0) then
         board%has_failed = .true.
         return
      end if
      call set(board, crossings_left, gadget, left)
      do port = board%first_port(gadget), board%first_port(gadget + 1) - 1
         if (board%cells(edges_open, port) == 0) cycle
         ! Its edges are settled only if it needs no more of them, or some for certain.
         associate (needing_more => iand(left, board%at_least(board%cells(edges_taken, port) + 1, port)))
            if (needing_more == 0 .or. needing_more == left) call await(board, port)
         end associate
      end do
      if (iand(left, left - 1) == 0) call lay_crossing(board, gadget, trailz(left))
   end subroutine narrow

   subroutine lay_crossing(board, gadget, crossing)
      type(board_t), intent(inout) :: board
      integer(int32), value :: gadget, crossing
      integer(int32) :: port, lacking

      associate (first => board%first_port(gadget), last => board%first_port(gadget + 1) - 1)
         call add(board, paths, 0, -count(board%ends(crossing, first:last) == none))
         lacking = 0
         do port = first, last
            lacking = lacking + count(btest(board%at_least(1:2, port), crossing)) - board%cells(edges_taken, port)
            if (board%ends(crossing, port) > port) call join(board, port, board%ends(crossing, port))
         end do
      end associate
      call set(board, edges_lacking, gadget, lacking)
   end subroutine lay_crossing

   subroutine take(board, arc)
      type(board_t), intent(inout) :: board
      integer(int32), value :: arc
      integer(int32) :: ports(2), side, gadget

      call decide(board, arc, taken)
      ports = board%heads([arc, board%opposite(arc)])
      do side = 1, 2
         gadget = board%gadget_of(ports(side))
         call add(board, edges_taken, ports(side), 1)
         call add(board, edges_lacking, gadget, -1)
         call narrow(board, gadget, board%at_least(board%cells(edges_taken, ports(side)), ports(side)))
      end do
      call join(board, ports(1), ports(2))
   end subroutine take

   subroutine drop(board, arc)
      type(board_t), intent(inout) :: board
      integer(int32), value :: arc

      call decide(board, arc, dropped)
   end subroutine drop

   subroutine decide(board, arc, state)
      type(board_t), intent(inout) :: board
      integer(int32), value :: arc, state
      integer(int32) :: side

      do side = 1, 2
         call set(board, arc_state, arc, state)
         call add(board, edges_open, board%heads(arc), -1)
         call await(board, board%heads(arc))
         arc = board%opposite(arc)
      end do
   end subroutine decide

   ! Make one path of two, and drop the edge that would close it too soon.
   subroutine join(board, a, b)
      type(board_t), intent(inout) :: board
      integer(int32), value :: a, b
      integer(int32) :: one, other, arc

      if (board%has_failed) return
      one = board%cells(far_end, a)
      other = board%cells(far_end, b)
      call add(board, paths, 0, -1)
      board%has_failed = one == b .and. board%cells(paths, 0) > 0
      call set(board, far_end, one, other)
      call set(board, far_end, other, one)
      if (board%cells(paths, 0) <= 1) return
      do arc = board%starts(one), board%starts(one + 1) - 1
         if (board%heads(arc) == other .and. board%cells(arc_state, arc) == undecided) call drop(board, arc)
      end do
   end subroutine join

   subroutine await(board, port)
      type(board_t), intent(inout) :: board
      integer(int32), value :: port

      if (board%is_waiting(port) /= 0) return
      board%is_waiting(port) = 1
      board%waiting_count = board%waiting_count + 1
      board%waiting(board%waiting_count) = port
   end subroutine await

   subroutine add(board, row, entry, change)
      type(board_t), intent(inout) :: board
      integer(int32), value :: row, entry, change

      call set(board, row, entry, board%cells(row, entry) + change)
   end subroutine add

   subroutine set(board, row, entry, new)
      type(board_t), intent(inout) :: board
      integer(int32), value :: row, entry, new

      board%trail_size = board%trail_size + 1
      board%trail(1, board%trail_size) = row
      board%trail(2, board%trail_size) = entry
      board%trail(3, board%trail_size) = board%cells(row, entry)
      board%cells(row, entry) = new
   end subroutine set

   subroutine undo(board, trail_size)
      type(board_t), intent(inout) :: board
      integer(int32), value :: trail_size
      integer(int32) :: i

      do i = board%trail_size, trail_size + 1, -1
         board%cells(board%trail(1, i), board%trail(2, i)) = board%trail(3, i)
      end do
      board%work = board%work + board%trail_size - trail_size
      board%trail_size = trail_size
      board%has_failed = .false.
   end subroutine undo
end module narrowing
