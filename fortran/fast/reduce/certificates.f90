! Certificates that there is no circuit, all found by one depth-first search with lowlinks (Tarjan 1972).
!
! A graph with a circuit has two edges at each vertex and no cut vertex. A digraph with one has an arc into and out of
! each vertex, and is strongly connected. If either is bipartite, its sides are equal. The search starts at vertex 0
! and stops at the first violation. If it meets none, the visits describe a spanning tree in preorder.
module certificates
   use kinds, only: int32
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: inspect

   ! Further outcomes, one for each kind of certificate. Python puts them into words, with the numbers in `evidence`.
   integer(int32), parameter :: no_arc_out = 2, no_arc_in = 3, no_edge = 4, one_edge = 5, no_route = 6, &
                                cut_vertex = 7, unequal_sides = 8

   type, bind(c) :: progress_t
      integer(int32) :: evidence(2)
      integer(int32) :: visited, current, has_odd_cycle, far_side_size
   end type progress_t

   type, bind(c) :: visit_t
      integer(int32) :: time  ! from 1; 0 until the vertex is visited
      integer(int32) :: lowlink  ! the least time that one arc from its subtree leads to
      integer(int32) :: size  ! of its subtree, once that is finished; before the search, 1 if it has an arc in
      integer(int32) :: parent, side, next_arc
   end type visit_t

contains

   integer(int32) function inspect(n, starts, heads, directed, visits, progress, budget) result(outcome) &
      bind(c, name="pyhc_inspect")
      integer(int32), value :: n, directed, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      type(visit_t), intent(inout) :: visits(0:n - 1)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      logical :: is_directed

      is_directed = directed /= 0
      if (progress%visited == 0) then
         outcome = check_degrees(progress%evidence(1))
         if (outcome /= finished) return
         progress%visited = 1
         visits(0) = visit_t(1, 1, n, 0, 0, starts(0))
      end if
      outcome = search()
      if (outcome /= finished) return

      if (progress%visited < n) then
         outcome = no_route
         progress%evidence = [0, minloc(visits%time, dim=1) - 1]
      else if (progress%has_odd_cycle == 0 .and. 2 * progress%far_side_size /= n) then
         outcome = unequal_sides
         progress%evidence = [n - progress%far_side_size, progress%far_side_size]
      end if

   contains

      integer(int32) function check_degrees(vertex) result(outcome)
         integer(int32), intent(out) :: vertex
         integer(int32) :: arc, degree

         if (is_directed) then
            do arc = 0, starts(n) - 1
               visits(heads(arc))%size = 1
            end do
         end if
         outcome = finished
         do vertex = 0, n - 1
            degree = starts(vertex + 1) - starts(vertex)
            if (degree == 0) then
               outcome = merge(no_arc_out, no_edge, is_directed)
            else if (is_directed) then
               if (visits(vertex)%size == 0) outcome = no_arc_in
            else if (degree == 1) then
               outcome = one_edge
            end if
            if (outcome /= finished) return
         end do
      end function check_degrees

      integer(int32) function search() result(outcome)
         integer(int32) :: work, v, w

         v = progress%current
         do work = 1, budget
            if (visits(v)%next_arc < starts(v + 1)) then
               w = heads(visits(v)%next_arc)
               visits(v)%next_arc = visits(v)%next_arc + 1
               if (visits(w)%time == 0) then
                  progress%visited = progress%visited + 1
                  visits(w) = visit_t(progress%visited, progress%visited, 1, v, 1 - visits(v)%side, starts(w))
                  progress%far_side_size = progress%far_side_size + visits(w)%side
                  v = w
               else
                  visits(v)%lowlink = min(visits(v)%lowlink, visits(w)%time)
                  if (visits(w)%side == visits(v)%side) progress%has_odd_cycle = 1
               end if
            else if (v == 0) then
               outcome = finished
               return
            else
               w = v
               v = visits(w)%parent
               visits(w)%size = progress%visited - visits(w)%time + 1
               if (is_directed .and. visits(w)%lowlink == visits(w)%time) then
                  outcome = no_route
                  progress%evidence = [w, v]
                  return
               end if
               ! Only v joins the subtree of w to the rest. If v is the root, the rest is an earlier subtree.
               if (.not. is_directed .and. visits(w)%lowlink >= visits(v)%time .and. visits(w)%time > 2) then
                  outcome = cut_vertex
                  progress%evidence(1) = v
                  return
               end if
               visits(v)%lowlink = min(visits(v)%lowlink, visits(w)%lowlink)
            end if
         end do
         progress%current = v
         outcome = unfinished
      end function search
   end function inspect
end module certificates
