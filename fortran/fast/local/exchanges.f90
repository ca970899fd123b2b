! Finds exchanges by breadth-first search. A vertex is `loose` if the trail to it ends by removing
! one of its links, so that it needs a new one.
module exchanges
   use kinds, only: int32
   use linking, only: none, is_linked
   use splay_trees, only: pieces_t, cut, join
   use xorshift, only: random_below
   implicit none
   private
   public :: step_t, walker_t, close_trail, mend_path

   ! Of a long record only so many neighbours are tried, so that a hub does not flood the search.
   integer(int32), parameter :: sample_size = 24

   ! How a search reached a loose vertex: by adding from-via, and removing the link from via to it.
   type, bind(c) :: step_t
      integer(int32) :: stamp  ! of the search
      integer(int32) :: from, via
   end type step_t

   ! A view of the caller's arrays. `steps` and `queues` have a column for each side of a search.
   type :: walker_t
      integer(int32), pointer, contiguous :: starts(:) => null(), heads(:) => null(), partner(:) => null()
      type(step_t), pointer, contiguous :: steps(:, :) => null()
      integer(int32), pointer, contiguous :: queues(:, :) => null(), trail(:) => null()
      type(pieces_t) :: pieces
      integer(int32) :: random = 1, stamp = 0
      integer(int32) :: taken(2) = 0, queued(2) = 0, length = 0
   end type walker_t

contains

   ! Search from both ends of the edge a-b for closed trails that add it, and make the first exchange
   ! that leaves at most `most_pieces`. Give up after `reach` loose vertices or `tries` exchanges.
   subroutine close_trail(walker, a, b, most_pieces, reach, tries)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: a, b, most_pieces, reach, tries
      integer(int32) :: side, v, w, arc, looked, tried

      call start_search(walker)
      call loosen_links(walker, 1, none, a)
      call loosen_links(walker, 2, none, b)
      tried = 0
      do while (sum(walker%taken) < reach .and. all(walker%taken < walker%queued))
         side = merge(1, 2, walker%taken(1) <= walker%taken(2))
         call take_next(walker, side, v, arc)
         do looked = 1, min(walker%starts(v + 1) - walker%starts(v), sample_size)
            w = next_neighbour(walker, v, arc)
            if (is_linked(walker%pieces%links(:, v), w) .or. w == a .or. w == b) cycle
            if (walker%steps(3 - side, w)%stamp == walker%stamp) then
               walker%length = 0
               call retrace(walker, side, v)
               walker%trail(:walker%length) = walker%trail(walker%length:1:-1)
               call retrace(walker, 3 - side, w)
               if (try_exchange(walker, most_pieces)) return
               tried = tried + 1
               if (tried == tries) return
            else
               call loosen_links(walker, side, v, w)
            end if
         end do
      end do
   end subroutine close_trail

   ! Search from the end of a path for a trail to any other end, and make that exchange.
   logical function mend_path(walker, tip, reach) result(is_made)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: tip, reach
      integer(int32) :: v, w, arc, looked

      call start_search(walker)
      call loosen(walker, 1, none, none, tip)
      is_made = .false.
      do while (walker%taken(1) < min(reach, walker%queued(1)))
         call take_next(walker, 1, v, arc)
         do looked = 1, min(walker%starts(v + 1) - walker%starts(v), max(sample_size, reach))
            w = next_neighbour(walker, v, arc)
            if (is_linked(walker%pieces%links(:, v), w)) cycle
            if (walker%pieces%links(2, w) /= none) then
               if (looked <= sample_size) call loosen_links(walker, 1, v, w)
            else if (w /= tip .or. walker%pieces%links(1, w) == none) then
               walker%trail(1:2) = [none, w]
               walker%length = 2
               call retrace(walker, 1, v)
               is_made = try_exchange(walker, huge(tip))
               if (is_made) return
            end if
         end do
      end do
   end function mend_path

   subroutine start_search(walker)
      type(walker_t), intent(inout) :: walker

      if (walker%stamp == huge(walker%stamp)) then
         walker%steps%stamp = 0
         walker%stamp = 0
      end if
      walker%stamp = walker%stamp + 1
      walker%taken = 0
      walker%queued = 0
   end subroutine start_search

   ! The next loose vertex of one side, and a random place in its record.
   subroutine take_next(walker, side, vertex, arc)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: side
      integer(int32), intent(out) :: vertex, arc

      walker%taken(side) = walker%taken(side) + 1
      vertex = walker%queues(walker%taken(side), side)
      arc = walker%starts(vertex) + random_below(walker%random, walker%starts(vertex + 1) - walker%starts(vertex))
   end subroutine take_next

   integer(int32) function next_neighbour(walker, vertex, arc)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: vertex
      integer(int32), intent(inout) :: arc

      next_neighbour = walker%heads(arc)
      arc = merge(walker%starts(vertex), arc + 1, arc + 1 == walker%starts(vertex + 1))
      walker%pieces%work = walker%pieces%work + 2
   end function next_neighbour

   subroutine loosen_links(walker, side, from, via)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: side, from, via
      integer(int32) :: i, first, vertex

      first = iand(walker%random, 1)
      do i = 0, 1
         vertex = walker%pieces%links(1 + ieor(i, first), via)
         if (vertex /= none .and. vertex /= walker%partner(via)) call loosen(walker, side, from, via, vertex)
      end do
   end subroutine loosen_links

   subroutine loosen(walker, side, from, via, vertex)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: side, from, via, vertex

      if (walker%steps(side, vertex)%stamp == walker%stamp) return
      walker%steps(side, vertex) = step_t(walker%stamp, from, via)
      walker%queued(side) = walker%queued(side) + 1
      walker%queues(walker%queued(side), side) = vertex
   end subroutine loosen

   ! Append to the trail the links removed on the way to a loose vertex, the last one first.
   subroutine retrace(walker, side, loose)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: side, loose
      integer(int32) :: vertex

      vertex = loose
      do while (vertex /= none)
         walker%trail(walker%length + 1) = vertex
         walker%trail(walker%length + 2) = walker%steps(side, vertex)%via
         walker%length = walker%length + 2
         vertex = walker%steps(side, vertex)%from
      end do
   end subroutine retrace

   ! Cut the pairs 1-2, 3-4, ... of the trail and join 2-3, 4-5, ... and the last to the first, passing
   ! over any pair with `none`. Undo it all if it uses an edge twice or leaves too many pieces.
   logical function try_exchange(walker, most_pieces) result(is_made)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: most_pieces
      integer(int32) :: cuts_end, joins_end, i

      associate (pieces => walker%pieces, trail => walker%trail, last => walker%length)
         trail(last + 1) = trail(1)
         joins_end = 2
         do cuts_end = 1, last, 2
            if (is_gap(cuts_end)) cycle
            if (.not. is_linked(pieces%links(:, trail(cuts_end)), trail(cuts_end + 1))) exit
            call cut(pieces, trail(cuts_end), trail(cuts_end + 1))
         end do
         if (cuts_end > last) then
            do joins_end = 2, last, 2
               if (is_gap(joins_end)) cycle
               if (is_linked(pieces%links(:, trail(joins_end)), trail(joins_end + 1))) exit
               call join(pieces, trail(joins_end), trail(joins_end + 1))
            end do
         end if
         is_made = joins_end > last .and. pieces%count <= most_pieces
         if (is_made) return
         do i = joins_end - 2, 2, -2
            if (.not. is_gap(i)) call cut(pieces, trail(i), trail(i + 1))
         end do
         do i = cuts_end - 2, 1, -2
            if (.not. is_gap(i)) call join(pieces, trail(i), trail(i + 1))
         end do
      end associate

   contains

      logical function is_gap(place)
         integer(int32), intent(in) :: place

         is_gap = walker%trail(place) == none .or. walker%trail(place + 1) == none
      end function is_gap
   end function try_exchange
end module exchanges
