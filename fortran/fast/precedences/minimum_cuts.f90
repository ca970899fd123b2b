! Minimum cuts between sets of vertices, by the shortest augmenting paths of Edmonds and Karp (1972).
!
! The graph is the support of an LP's point. Each arc is listed at both its ends, with no capacity at its head.
module minimum_cuts
   use kinds, only: int8, int32, real64
   use linking, only: none
   implicit none
   private
   public :: cut_apart

   integer(int8), parameter :: inner = 0, sink = 1, source = 2, absent = 3  ! in this order
   real(real64), parameter :: no_capacity = 1e-7_real64

contains

   ! Each column of `roles` is a problem. All that its sources still reach after a maximum flow become sources too.
   ! With `lifts`, all that are `behind` one of those then become absent. A cut's weight is what leaves its sources
   ! for the others present. `mates` pairs the two entries of each arc. It returns its work, in arcs looked at.
   integer(int32) function cut_apart(n, problems, starts, heads, mates, capacities, behind, lifts, roles, weights, &
                                     residuals, queue, entries) bind(c, name="pyhc_cut_apart")
      integer(int32), value :: n, problems, lifts
      integer(int8), intent(in) :: behind(0:n - 1, 0:n - 1)
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), mates(0:starts(n) - 1)
      real(real64), intent(in) :: capacities(0:starts(n) - 1)
      integer(int8), intent(inout) :: roles(0:n - 1, problems)
      real(real64), intent(inout) :: weights(problems), residuals(0:starts(n) - 1)
      integer(int32), intent(inout) :: queue(n), entries(0:n - 1)  ! the arc by which each vertex was reached
      !f2py intent(hide) residuals, queue, entries
      integer(int32) :: problem, reached, last, vertex, done, arc
      real(real64) :: flow

      cut_apart = 0
      do problem = 1, problems
         residuals = capacities
         do
            call search(roles(:, problem))
            if (last == none) exit
            flow = huge(flow)
            vertex = last
            do while (entries(vertex) /= none)
               flow = min(flow, residuals(entries(vertex)))
               vertex = heads(mates(entries(vertex)))
            end do
            do while (entries(last) /= none)
               residuals(entries(last)) = residuals(entries(last)) - flow
               residuals(mates(entries(last))) = residuals(mates(entries(last))) + flow
               last = heads(mates(entries(last)))
            end do
         end do
         roles(queue(:reached), problem) = source
         do done = 1, lifts * reached
            roles(:, problem) = max(roles(:, problem), absent * behind(:, queue(done)))
            cut_apart = cut_apart + n / 32
         end do
         weights(problem) = 0
         do done = 1, reached
            if (roles(queue(done), problem) == absent) cycle
            do arc = starts(queue(done)), starts(queue(done) + 1) - 1
               if (roles(heads(arc), problem) < source) weights(problem) = weights(problem) + capacities(arc)
            end do
         end do
      end do

   contains

      ! Breadth first from the sources, until `last` is a sink.
      subroutine search(role)
         integer(int8), intent(in) :: role(0:n - 1)

         entries = none
         reached = 0
         do vertex = 0, n - 1
            if (role(vertex) /= source) cycle
            reached = reached + 1
            queue(reached) = vertex
         end do
         cut_apart = cut_apart + n / 4
         do done = 1, n
            if (done > reached) exit
            do arc = starts(queue(done)), starts(queue(done) + 1) - 1
               cut_apart = cut_apart + 1
               last = heads(arc)
               if (residuals(arc) < no_capacity .or. entries(last) /= none) cycle
               if (role(last) >= source) cycle
               entries(last) = arc
               if (role(last) == sink) return
               reached = reached + 1
               queue(reached) = last
            end do
         end do
         last = none
      end subroutine search
   end function cut_apart
end module minimum_cuts
