! Looks for a circuit of an undirected graph by a random walk on its 2-factors. In a random graph about
! 2 / sqrt(n) of them are circuits, and a short alternating trail leads from one to another.
!
! Invariant: the links are edges of the graph, and no vertex has more than two. A vertex with fewer has a
! deficit. It links to a neighbour, which drops one of its own links if it had two, and so the deficit moves
! on until it meets another. No step has to know which cycle a vertex is on.
!
! This is a heuristic: a failure proves nothing.
module two_factor_walk
   use kinds, only: int32, int64
   use nauty_formats, only: most_vertices
   implicit none
   private
   public :: finds_circuit, adjacency_length

   integer, parameter :: none = -1
   ! The hub of a path is one vertex more.
   integer, parameter :: adjacency_length = (most_vertices + 1)**2

   type :: vertex_t
      integer :: links(2)   ! a missing one is last
      integer :: degree
      integer :: neighbour_xor   ! the exclusive or of all its neighbours
   end type vertex_t

contains

   ! `with_hub` adds a vertex joined to all, so that a circuit is a path. `random` is any state but 0.
   logical function finds_circuit(vertices, count, pairs, with_hub, steps, random, adjacency)
      integer, intent(in) :: vertices, count
      integer(int32), intent(in) :: pairs(2, count)
      logical, intent(in) :: with_hub
      integer, value :: steps
      integer(int64), intent(inout) :: random
      integer(int32), intent(inout) :: adjacency(0:vertices, 0:vertices)
      type(vertex_t) :: vertex(0:most_vertices)
      integer :: n, u, v, length

      finds_circuit = .false.
      n = vertices + merge(1, 0, with_hub)
      vertex(:n - 1) = vertex_t([none, none], 0, 0)
      call add_edges(vertices, count, pairs, vertex, adjacency)
      do u = 0, merge(vertices - 1, -1, with_hub)
         call add_edges(vertices, 1, [u, vertices], vertex, adjacency)
      end do
      if (any(vertex(:n - 1)%degree < 2)) return
      do u = 0, n - 1
         do while (vertex(u)%links(2) == none)
            call move_deficit(vertices, vertex, adjacency, u, none, steps, random)
            if (steps <= 0) return
         end do
      end do

      u = 0
      do while (steps > 0)
         length = cycle_length(vertex, u)
         finds_circuit = length == n
         if (finds_circuit) return
         steps = steps - length / 2
         u = int(shiftr(ibits(random, 8, 16) * n, 16))
         v = vertex(u)%links(1)
         call unlink(vertex(u), v)
         call unlink(vertex(v), u)
         call move_deficit(vertices, vertex, adjacency, u, v, steps, random)
      end do
   end function finds_circuit

   ! An edge also becomes a link if both its ends have a deficit. Repeated edges may be left out.
   pure subroutine add_edges(vertices, count, pairs, vertex, adjacency)
      integer, value :: vertices, count
      integer(int32), intent(in) :: pairs(2, count)
      type(vertex_t), intent(inout) :: vertex(0:vertices)
      integer(int32), intent(inout) :: adjacency(0:vertices, 0:vertices)
      integer :: i, u, v, has_room

      do i = 1, count
         u = pairs(1, i)
         v = pairs(2, i)
         if (max(vertex(u)%degree, vertex(v)%degree) > vertices) cycle
         adjacency(vertex(u)%degree, u) = v
         adjacency(vertex(v)%degree, v) = u
         has_room = shifta(iand(vertex(u)%links(2), vertex(v)%links(2)), 31)
         call add_neighbour(vertex(u), v, has_room)
         call add_neighbour(vertex(v), u, has_room)
      end do
   end subroutine add_edges

   ! `is_link` is all ones or all zeros, since no branch on it could be predicted.
   pure subroutine add_neighbour(vertex, other, is_link)
      type(vertex_t), intent(inout) :: vertex
      integer, value :: other, is_link

      vertex%degree = vertex%degree + 1
      vertex%neighbour_xor = ieor(vertex%neighbour_xor, other)
      vertex%links(2) = merge_bits(vertex%links(1), vertex%links(2), is_link)
      vertex%links(1) = merge_bits(other, vertex%links(1), is_link)
   end subroutine add_neighbour

   ! Follows an alternating trail from `deficient`, which has just lost its link to `lost`.
   pure subroutine move_deficit(vertices, vertex, adjacency, deficient, lost, steps, random)
      integer, value :: vertices, deficient, lost
      type(vertex_t), intent(inout) :: vertex(0:vertices)
      integer(int32), intent(in) :: adjacency(0:vertices, 0:vertices)
      integer, intent(inout) :: steps
      integer(int64), intent(inout) :: random
      integer(int64) :: state
      integer :: kept, chosen, side, freed, left, place

      state = random
      kept = vertex(deficient)%links(1)
      do left = steps - 1, 0, -1
         state = ieor(state, shiftl(state, 7))
         state = ieor(state, shiftr(state, 9))
         chosen = ieor(vertex(deficient)%neighbour_xor, ieor(kept, lost))
         ! With three edges, that is the only way on. A doubled link is just a short cycle, and does no harm.
         if (vertex(deficient)%degree /= 3 .or. ior(kept, lost) == none .or. kept == lost) then
            place = int(shiftr(shiftr(state, 48) * vertex(deficient)%degree, 16))
            if (adjacency(place, deficient) == kept) place = merge(vertex(deficient)%degree, place, place == 0) - 1
            chosen = adjacency(place, deficient)
         end if
         vertex(deficient)%links(2) = chosen
         if (kept == none) vertex(deficient)%links = [chosen, none]
         if (vertex(chosen)%links(2) == none) then
            vertex(chosen)%links = [deficient, vertex(chosen)%links(1)]
            exit
         end if
         side = 1 + int(iand(state, 1_int64))
         freed = vertex(chosen)%links(side)
         vertex(chosen)%links(side) = deficient
         call unlink(vertex(freed), chosen)
         kept = vertex(freed)%links(1)
         deficient = freed
         lost = chosen
      end do
      steps = left
      random = state
   end subroutine move_deficit

   pure subroutine unlink(vertex, other)
      type(vertex_t), intent(inout) :: vertex
      integer, value :: other

      vertex%links(1) = other_link(vertex, other)
      vertex%links(2) = none
   end subroutine unlink

   pure integer function other_link(vertex, link)
      type(vertex_t), intent(in) :: vertex
      integer, value :: link

      other_link = ieor(ieor(vertex%links(1), link), vertex%links(2))
   end function other_link

   ! The cycle is followed both ways at once, so that the two sequences of dependent loads overlap.
   pure integer function cycle_length(vertex, start) result(length)
      type(vertex_t), intent(in) :: vertex(0:most_vertices)
      integer, value :: start
      integer :: ahead, behind, before_ahead, before_behind, next

      ahead = vertex(start)%links(1)
      behind = vertex(start)%links(2)
      before_ahead = start
      before_behind = start
      length = 2
      do while (ahead /= behind)
         next = other_link(vertex(ahead), before_ahead)
         length = length + 1
         if (next == behind) return
         before_ahead = ahead
         ahead = next
         next = other_link(vertex(behind), before_behind)
         before_behind = behind
         behind = next
         length = length + 1
      end do
   end function cycle_length
end module two_factor_walk
