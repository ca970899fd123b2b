! Finds alternating trails by breadth-first search, and flips them.
!
! The edges of an alternating trail are in turn outside and inside the links. To flip it is to add the former and
! remove the latter, which keeps the degree of every inner vertex. A vertex is outer if the search reaches it by
! removing one of its links, so that it needs a new one. Blossoms are not shrunk, so a search may miss a solution or
! use an edge twice. A flip is therefore checked as it is made, and undone if it fails. Fixed links are never removed.
module alternating_trails
   use kinds, only: int32, int64
   use chance, only: random_below
   use linking, only: none, is_linked
   use splay_trees, only: forest_t, cut, join
   implicit none
   private
   public :: backpointer_t, searcher_t, flip_alternating_cycle, augment

   ! Of a long adjacency list only so many neighbours are tried, so that a hub does not flood the search.
   integer(int32), parameter :: sample_size = 24

   ! How a search reached an outer vertex: by adding from-via, and removing the link from via to it.
   type, bind(c) :: backpointer_t
      integer(int32) :: stamp  ! of the search
      integer(int32) :: from, via
   end type backpointer_t

   ! A view of the caller's arrays. `backpointers` and `queues` have an entry for each side of a search,
   ! and route(:length) lists the vertices of the alternating trail last found.
   type :: searcher_t
      integer(int32), pointer, contiguous :: starts(:) => null(), heads(:) => null(), partner(:) => null()
      type(backpointer_t), pointer, contiguous :: backpointers(:, :) => null()
      integer(int32), pointer, contiguous :: queues(:, :) => null(), route(:) => null()
      type(forest_t) :: forest
      integer(int64) :: random = 1
      integer(int32) :: stamp = 0
      integer(int32) :: scanned(2) = 0, queued(2) = 0, length = 0
   end type searcher_t

contains

   ! Search from both ends of the edge a-b for alternating cycles that add it, and flip the first that leaves
   ! at most `most_components`. Give up after `most_scans` outer vertices or `tries` cycles.
   subroutine flip_alternating_cycle(searcher, a, b, most_components, most_scans, tries)
      type(searcher_t), intent(inout) :: searcher
      integer(int32), intent(in) :: a, b, most_components, most_scans, tries
      integer(int32) :: side, v, w, arc, looked, tried

      call start_search(searcher)
      call label_links(searcher, 1, none, a)
      call label_links(searcher, 2, none, b)
      tried = 0
      do while (sum(searcher%scanned) < most_scans .and. all(searcher%scanned < searcher%queued))
         side = merge(1, 2, searcher%scanned(1) <= searcher%scanned(2))
         call take_next(searcher, side, v, arc)
         do looked = 1, min(searcher%starts(v + 1) - searcher%starts(v), sample_size)
            w = next_neighbour(searcher, v, arc)
            if (is_linked(searcher%forest%links(:, v), w) .or. w == a .or. w == b) cycle
            if (searcher%backpointers(3 - side, w)%stamp == searcher%stamp) then
               searcher%length = 0
               call retrace(searcher, side, v)
               searcher%route(:searcher%length) = searcher%route(searcher%length:1:-1)
               call retrace(searcher, 3 - side, w)
               if (try_flip(searcher, most_components)) return
               tried = tried + 1
               if (tried == tries) return
            else
               call label_links(searcher, side, v, w)
            end if
         end do
      end do
   end subroutine flip_alternating_cycle

   ! Search from the end of a path for an augmenting trail, one to any other end, and flip it.
   logical function augment(searcher, path_end, most_scans) result(is_made)
      type(searcher_t), intent(inout) :: searcher
      integer(int32), intent(in) :: path_end, most_scans
      integer(int32) :: v, w, arc, looked

      call start_search(searcher)
      call label_outer(searcher, 1, none, none, path_end)
      is_made = .false.
      do while (searcher%scanned(1) < min(most_scans, searcher%queued(1)))
         call take_next(searcher, 1, v, arc)
         do looked = 1, min(searcher%starts(v + 1) - searcher%starts(v), max(sample_size, most_scans))
            w = next_neighbour(searcher, v, arc)
            if (is_linked(searcher%forest%links(:, v), w)) cycle
            if (searcher%forest%links(2, w) /= none) then
               if (looked <= sample_size) call label_links(searcher, 1, v, w)
            else if (w /= path_end .or. searcher%forest%links(1, w) == none) then
               searcher%route(1:2) = [none, w]
               searcher%length = 2
               call retrace(searcher, 1, v)
               is_made = try_flip(searcher, huge(path_end))
               if (is_made) return
            end if
         end do
      end do
   end function augment

   subroutine start_search(searcher)
      type(searcher_t), intent(inout) :: searcher

      if (searcher%stamp == huge(searcher%stamp)) then
         searcher%backpointers%stamp = 0
         searcher%stamp = 0
      end if
      searcher%stamp = searcher%stamp + 1
      searcher%scanned = 0
      searcher%queued = 0
   end subroutine start_search

   ! The next outer vertex of one side, and a random place in its adjacency list.
   subroutine take_next(searcher, side, vertex, arc)
      type(searcher_t), intent(inout) :: searcher
      integer(int32), intent(in) :: side
      integer(int32), intent(out) :: vertex, arc

      searcher%scanned(side) = searcher%scanned(side) + 1
      vertex = searcher%queues(searcher%scanned(side), side)
      arc = searcher%starts(vertex)
      arc = arc + random_below(searcher%random, searcher%starts(vertex + 1) - arc)
   end subroutine take_next

   integer(int32) function next_neighbour(searcher, vertex, arc)
      type(searcher_t), intent(inout) :: searcher
      integer(int32), intent(in) :: vertex
      integer(int32), intent(inout) :: arc

      next_neighbour = searcher%heads(arc)
      arc = merge(searcher%starts(vertex), arc + 1, arc + 1 == searcher%starts(vertex + 1))
      searcher%forest%work = searcher%forest%work + 2
   end function next_neighbour

   subroutine label_links(searcher, side, from, via)
      type(searcher_t), intent(inout) :: searcher
      integer(int32), intent(in) :: side, from, via
      integer(int32) :: i, first, vertex

      first = int(iand(searcher%random, 1_int64), int32)
      do i = 0, 1
         vertex = searcher%forest%links(1 + ieor(i, first), via)
         if (vertex /= none .and. vertex /= searcher%partner(via)) call label_outer(searcher, side, from, via, vertex)
      end do
   end subroutine label_links

   subroutine label_outer(searcher, side, from, via, vertex)
      type(searcher_t), intent(inout) :: searcher
      integer(int32), intent(in) :: side, from, via, vertex

      if (searcher%backpointers(side, vertex)%stamp == searcher%stamp) return
      searcher%backpointers(side, vertex) = backpointer_t(searcher%stamp, from, via)
      searcher%queued(side) = searcher%queued(side) + 1
      searcher%queues(searcher%queued(side), side) = vertex
   end subroutine label_outer

   ! Append to the alternating trail the links removed on the way to an outer vertex, the last one first.
   subroutine retrace(searcher, side, outer)
      type(searcher_t), intent(inout) :: searcher
      integer(int32), intent(in) :: side, outer
      integer(int32) :: vertex

      vertex = outer
      do while (vertex /= none)
         searcher%route(searcher%length + 1) = vertex
         searcher%route(searcher%length + 2) = searcher%backpointers(side, vertex)%via
         searcher%length = searcher%length + 2
         vertex = searcher%backpointers(side, vertex)%from
      end do
   end subroutine retrace

   ! Cut the pairs 1-2, 3-4, ... of the alternating trail and join 2-3, 4-5, ... and the last to the first,
   ! passing over any pair with `none`. Undo it all if it uses an edge twice or leaves too many components.
   logical function try_flip(searcher, most_components) result(is_made)
      type(searcher_t), intent(inout) :: searcher
      integer(int32), intent(in) :: most_components
      integer(int32) :: cuts_end, joins_end, i

      associate (forest => searcher%forest, route => searcher%route, last => searcher%length)
         route(last + 1) = route(1)
         joins_end = 2
         do cuts_end = 1, last, 2
            if (is_gap(cuts_end)) cycle
            if (.not. is_linked(forest%links(:, route(cuts_end)), route(cuts_end + 1))) exit
            call cut(forest, route(cuts_end), route(cuts_end + 1))
         end do
         if (cuts_end > last) then
            do joins_end = 2, last, 2
               if (is_gap(joins_end)) cycle
               if (is_linked(forest%links(:, route(joins_end)), route(joins_end + 1))) exit
               call join(forest, route(joins_end), route(joins_end + 1))
            end do
         end if
         is_made = joins_end > last .and. forest%count <= most_components
         if (is_made) return
         do i = joins_end - 2, 2, -2
            if (.not. is_gap(i)) call cut(forest, route(i), route(i + 1))
         end do
         do i = cuts_end - 2, 1, -2
            if (.not. is_gap(i)) call join(forest, route(i), route(i + 1))
         end do
      end associate

   contains

      logical function is_gap(place)
         integer(int32), intent(in) :: place

         is_gap = searcher%route(place) == none .or. searcher%route(place + 1) == none
      end function is_gap
   end function try_flip
end module alternating_trails
