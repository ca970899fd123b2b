! The strong components of a digraph, or the blocks of a graph, by depth-first search with lowlinks (Tarjan 1972).
!
! A block is listed without its `top`, the vertex by which the search entered it, and each root is a component by
! itself. So each vertex reached is in exactly one component, and the list is in reverse topological order.
! A path cannot return to a component that it has left. So the heaviest path in the condensation or the block tree,
! with sizes as weights, bounds the length of every path in the graph.
module components
   use kinds, only: int32
   use linking, only: none
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: find_components, bound_paths

   type, bind(c) :: visit_t
      integer(int32) :: depth  ! from 1; 0 until the vertex is visited
      integer(int32) :: parent, component, time, lowlink, next_arc
   end type visit_t

   ! Its vertices are order(first:first + size - 1).
   type, bind(c) :: component_t
      integer(int32) :: first, size
      integer(int32) :: top  ! in a digraph, the last vertex before it on its longest path of components
      integer(int32) :: before  ! the most vertices on a path before it
   end type component_t

   type, bind(c) :: progress_t
      integer(int32) :: count, listed, roots_used, visited, stacked, depth, current
   end type progress_t

contains

   ! Search depth first from each root in turn. All arrays start as zeros.
   integer(int32) function find_components(n, starts, heads, directed, root_count, roots, visits, parts, order, &
                                           stack, progress, budget) result(outcome) bind(c, name="pyhc_find_components")
      integer(int32), value, intent(in) :: n, directed, root_count, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), roots(root_count)
      type(visit_t), intent(inout) :: visits(0:n - 1)
      type(component_t), intent(inout) :: parts(0:n - 1)
      integer(int32), intent(inout) :: order(0:n - 1), stack(n)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      integer(int32) :: work, v, w

      outcome = finished
      do work = 1, budget
         v = progress%current
         if (progress%depth == 0) then
            if (progress%roots_used == root_count) return
            progress%roots_used = progress%roots_used + 1
            if (visits(roots(progress%roots_used))%depth == 0) call enter(roots(progress%roots_used), none)
         else if (visits(v)%next_arc < starts(v + 1)) then
            w = heads(visits(v)%next_arc)
            visits(v)%next_arc = visits(v)%next_arc + 1
            if (visits(w)%depth == 0) then
               call enter(w, v)
            else if (visits(w)%component == none) then
               visits(v)%lowlink = min(visits(v)%lowlink, visits(w)%time)
            end if
         else
            call leave(v, visits(v)%parent)
         end if
      end do
      outcome = unfinished

   contains

      subroutine enter(vertex, parent)
         integer(int32), value, intent(in) :: vertex, parent

         progress%visited = progress%visited + 1
         progress%stacked = progress%stacked + 1
         progress%depth = progress%depth + 1
         progress%current = vertex
         stack(progress%stacked) = vertex
         visits(vertex) = visit_t(progress%depth, parent, none, progress%visited, progress%visited, starts(vertex))
      end subroutine enter

      subroutine leave(vertex, parent)
         integer(int32), value, intent(in) :: vertex, parent
         integer(int32) :: first, member

         progress%depth = progress%depth - 1
         progress%current = parent
         if (parent /= none) then
            visits(parent)%lowlink = min(visits(parent)%lowlink, visits(vertex)%lowlink)
            if (visits(vertex)%lowlink < visits(merge(vertex, parent, directed /= 0))%time) return
         end if
         first = progress%listed
         do
            member = stack(progress%stacked)
            progress%stacked = progress%stacked - 1
            visits(member)%component = progress%count
            order(progress%listed) = member
            progress%listed = progress%listed + 1
            if (member == vertex) exit
         end do
         parts(progress%count) = component_t(first, progress%listed - first, merge(none, parent, directed /= 0), 0)
         progress%count = progress%count + 1
      end subroutine leave
   end function find_components

   ! Work out `before`, as if a path could take in the whole of each component that it enters.
   ! `left` counts down the vertices of `order` still to be dealt with.
   integer(int32) function bound_paths(n, starts, heads, directed, visits, parts, order, left, budget) &
      result(outcome) bind(c, name="pyhc_bound_paths")
      integer(int32), value, intent(in) :: n, directed, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), order(n)
      type(visit_t), intent(in) :: visits(0:n - 1)
      type(component_t), intent(inout) :: parts(0:n - 1)
      integer(int32), intent(inout) :: left
      !f2py longer heads
      integer(int32) :: work, vertex, own, arc, next, length

      work = 0
      do while (left > 0 .and. work < budget)
         vertex = order(left)
         own = visits(vertex)%component
         length = parts(own)%before + parts(own)%size
         do arc = starts(vertex), starts(vertex + 1) - 1
            next = visits(heads(arc))%component
            if (next == own .or. length <= parts(next)%before) cycle
            if (directed == 0 .and. parts(next)%top /= vertex) cycle
            parts(next)%top = vertex
            parts(next)%before = length
         end do
         work = work + 1 + starts(vertex + 1) - starts(vertex)
         left = left - 1
      end do
      outcome = merge(finished, unfinished, left == 0)
   end function bound_paths
end module components
