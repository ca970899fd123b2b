! Local search that turns disjoint paths and cycles through all the vertices into a single cycle.
!
! Each move takes a component at random. A path is joined to another end by an augmenting trail. A cycle is merged
! with another by an alternating cycle, and now and then one that gains nothing is flipped too, to cross a plateau.
! When that keeps failing, the cycle is opened for a run of random rotations and extensions (Posa 1976).
! Between moves every vertex is in exactly one component, and linked to its partner if it has one.
module cycle_merging
   use kinds, only: int32, int64
   use chance, only: random_below
   use linking, only: none, is_linked, random_free_link
   use outcomes, only: finished, unfinished
   use alternating_trails, only: backpointer_t, searcher_t, flip_alternating_cycle, augment
   use splay_trees, only: node_t, component_t, forest_t, add_tree, cut, join, component_of, position, size_of, vertex_at
   implicit none
   private
   public :: merge_cycles

   integer(int32), parameter :: least_scan_limit = 32, ample_scan_limit = 2**15, largest_scan_limit = 2**18
   integer(int32), parameter :: odds_against_inner_edge = 8, odds_against_no_gain = 3
   integer(int32), parameter :: failures_before_opening = 8, most_rotations = 2**12
   integer(int32), parameter :: spare_cycles = 2  ! that a run of rotations may split off

   ! Each side of a search meets a vertex once at most, and lists it with the vertex before it.
   integer(int32), parameter :: route_per_vertex = 4

   type, bind(c) :: progress_t
      integer(int32) :: components  ! at first, how many `bounds` describes
      integer(int32) :: work  ! in the last call
      integer(int32) :: stamp, is_started, searches, failures
   end type progress_t

contains

   ! `order` and `bounds` are the links as traced. `nodes` and `backpointers` start as zeros.
   integer(int32) function merge_cycles(n, starts, heads, partner, links, order, bounds, nodes, components, &
                                        backpointers, queues, route, random, progress, budget) &
      bind(c, name="pyhc_merge_cycles")
      integer(int32), value :: n, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1)
      integer(int32), intent(in) :: order(0:n - 1), bounds(0:n)
      integer(int32), target, intent(inout) :: links(2, 0:n - 1), queues(n, 2), route(route_per_vertex * (n + 1))
      type(node_t), target, intent(inout) :: nodes(none:n - 1)
      type(component_t), target, intent(inout) :: components(n)
      type(backpointer_t), target, intent(inout) :: backpointers(2, 0:n - 1)
      integer(int64), intent(inout) :: random
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      type(searcher_t) :: searcher
      integer(int32) :: component

      searcher = searcher_t(starts, heads, partner, backpointers, queues, route, forest_t(links, nodes, components), &
                            random, progress%stamp)
      if (progress%is_started == 0) then
         do component = 0, progress%components - 1
            call add_tree(searcher%forest, order(bounds(component):bounds(component + 1) - 1))
         end do
         progress%is_started = 1
      end if
      searcher%forest%count = progress%components

      merge_cycles = finished
      do while (searcher%forest%count > 1 .or. components(1)%is_cycle == 0)
         if (searcher%forest%work >= budget) then
            merge_cycles = unfinished
            exit
         end if
         call make_move()
      end do
      progress%components = searcher%forest%count
      progress%work = searcher%forest%work
      random = searcher%random
      progress%stamp = searcher%stamp

   contains

      subroutine make_move()
         integer(int32) :: component, length, vertex

         component = 1 + random_below(searcher%random, searcher%forest%count)
         length = size_of(searcher%forest, component)
         searcher%forest%work = searcher%forest%work + 1
         if (components(component)%is_cycle == 0) then
            vertex = vertex_at(searcher%forest, component, random_below(searcher%random, 2) * (length - 1))
            if (.not. augment(searcher, vertex, 4 * next_scan_limit())) call rotate_and_extend(vertex, 4)
         else if (length <= n / 2) then  ! every edge out of a longer cycle is also found from a shorter one
            vertex = vertex_at(searcher%forest, component, random_below(searcher%random, length))
            call merge_at(vertex)
         end if
      end subroutine make_move

      ! Look for an alternating cycle that gives a vertex of a cycle a new link, mostly to another component.
      subroutine merge_at(vertex)
         integer(int32), intent(in) :: vertex
         integer(int32) :: neighbour, own, before, most_components, most_scans

         neighbour = random_neighbour(vertex)
         if (neighbour == none) return
         own = component_of(searcher%forest, vertex)
         if (component_of(searcher%forest, neighbour) == own) then
            if (random_below(searcher%random, odds_against_inner_edge) /= 0) return
         end if
         if (progress%failures > failures_before_opening) then
            progress%failures = 0
            neighbour = random_free_link(links(:, vertex), partner(vertex), searcher%random)
            call cut(searcher%forest, vertex, neighbour)
            call rotate_and_extend(vertex, min(next_scan_limit(), most_rotations))
            return
         end if

         before = searcher%forest%count
         most_components = merge(before, before - 1, random_below(searcher%random, odds_against_no_gain) == 0)
         most_scans = next_scan_limit()
         call flip_alternating_cycle(searcher, vertex, neighbour, most_components, most_scans, 3 + most_scans / 128)
         if (searcher%forest%count < before) then
            progress%failures = 0
         else if (sum(searcher%scanned) < most_scans) then
            progress%failures = progress%failures + 1
         else if (most_scans >= ample_scan_limit) then
            ! Every alternating cycle here is long. Flip one, whatever it splits, so that short ones may appear.
            call flip_alternating_cycle(searcher, vertex, neighbour, huge(most_scans), 4 * largest_scan_limit, tries=3)
         end if
      end subroutine merge_at

      ! 1, 2, 1, 4, 1, 2, 1, 8, ... times the smallest limit, so that each size of search gets the same work.
      integer(int32) function next_scan_limit()

         progress%searches = mod(progress%searches, largest_scan_limit / least_scan_limit) + 1
         next_scan_limit = shiftl(least_scan_limit, trailz(progress%searches))
      end function next_scan_limit

      ! Link the end of a path to a random neighbour, again and again. A neighbour in another component extends
      ! the path. One in the same path rotates it: the part beyond that neighbour is reversed.
      subroutine rotate_and_extend(first_end, times)
         integer(int32), intent(in) :: first_end, times
         integer(int32) :: time, free_end, pivot, freed, component, end_place, pivot_place, most_components
         logical :: is_same_component

         most_components = searcher%forest%count + spare_cycles
         free_end = first_end
         do time = 1, times
            pivot = random_neighbour(free_end)
            if (pivot == none) cycle
            component = component_of(searcher%forest, free_end)
            is_same_component = component_of(searcher%forest, pivot) == component
            if (links(2, pivot) == none) then
               ! To close the path at once would most often undo its opening.
               if (is_same_component .and. 2 * time <= times) cycle
               call join(searcher%forest, free_end, pivot)
               return
            end if
            if (is_same_component) then
               end_place = position(searcher%forest, free_end)
               pivot_place = position(searcher%forest, pivot)
               freed = vertex_at(searcher%forest, component, pivot_place + sign(1, end_place - pivot_place))
               ! A fixed link allows no rotation. Cutting the other one splits off a cycle, for a later merge.
               if (freed == partner(pivot)) then
                  if (searcher%forest%count >= most_components) cycle
                  freed = random_free_link(links(:, pivot), partner(pivot), searcher%random)
               end if
            else
               freed = random_free_link(links(:, pivot), partner(pivot), searcher%random)
            end if
            call cut(searcher%forest, pivot, freed)
            call join(searcher%forest, free_end, pivot)
            most_components = min(most_components, searcher%forest%count + spare_cycles)
            free_end = freed
         end do
      end subroutine rotate_and_extend

      ! A random neighbour, or `none` if the one drawn is linked to the vertex already.
      integer(int32) function random_neighbour(vertex) result(neighbour)
         integer(int32), intent(in) :: vertex
         integer(int32) :: first

         first = starts(vertex)
         neighbour = heads(first + random_below(searcher%random, starts(vertex + 1) - first))
         if (is_linked(links(:, vertex), neighbour)) neighbour = none
      end function random_neighbour
   end function merge_cycles
end module cycle_merging
