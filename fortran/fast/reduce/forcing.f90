! Links the edges that every circuit must use, by the degree rules of Rubin (1974), until none applies.
!
! The links form disjoint paths, the segments, of which a lone vertex is one. An edge is usable while it joins the
! ends of two segments, or the two ends of the only one. A vertex with no usable edge to spare must take those that
! it has, and one with too few proves that there is no circuit. Every circuit contains all the links.
module forcing
   use kinds, only: int32
   use linking, only: none, add_link
   use outcomes, only: finished, impossible, unfinished
   implicit none
   private
   public :: force

   type, bind(c) :: progress_t
      integer(int32) :: starved  ! the vertex left with too few edges, if the outcome is `impossible`
      integer(int32) :: started, segments, waiting
   end type progress_t

   type, bind(c) :: vertex_t
      integer(int32) :: open_neighbours  ! those with fewer than two links
      integer(int32) :: is_waiting
   end type vertex_t

contains

   ! At first `links` holds the partners alone. At the end `far_end` pairs the two ends of each segment.
   integer(int32) function force(n, starts, heads, links, far_end, vertices, stack, progress, budget) &
      bind(c, name="pyhc_force")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      integer(int32), intent(inout) :: links(2, 0:n - 1), far_end(0:n - 1), stack(n)
      type(vertex_t), intent(inout) :: vertices(0:n - 1)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      integer(int32) :: work, v, needed, usable, chosen, arc

      if (progress%started == 0) call start()
      work = 0
      do while (progress%waiting > 0)
         force = unfinished
         if (work >= budget) return
         v = stack(progress%waiting)
         progress%waiting = progress%waiting - 1
         vertices(v)%is_waiting = 0
         if (links(2, v) /= none) cycle

         usable = 0
         chosen = none
         do arc = starts(v), starts(v + 1) - 1
            if (links(2, heads(arc)) /= none) cycle
            if (heads(arc) == far_end(v) .and. progress%segments > 1) cycle
            usable = usable + 1
            chosen = heads(arc)
         end do
         work = work + 1 + starts(v + 1) - starts(v)
         needed = merge(2, 1, links(1, v) == none)
         if (usable < needed) then
            progress%starved = v
            force = impossible
            return
         end if
         if (usable == needed) call take(v, chosen)
      end do
      force = finished

   contains

      subroutine start()
         integer(int32) :: u

         progress%started = 1
         progress%segments = n - count(links(1, :) /= none) / 2
         do u = 0, n - 1
            far_end(u) = merge(u, links(1, u), links(1, u) == none)
            vertices(u) = vertex_t(starts(u + 1) - starts(u), 0)
            call review(u)
         end do
      end subroutine start

      ! Stack a vertex unless it has an edge to spare, even if one of them leads to its own far end.
      subroutine review(u)
         integer(int32), intent(in) :: u

         if (vertices(u)%open_neighbours > 2 .or. vertices(u)%is_waiting /= 0) return
         vertices(u)%is_waiting = 1
         progress%waiting = progress%waiting + 1
         stack(progress%waiting) = u
      end subroutine review

      subroutine take(a, b)
         integer(int32), intent(in) :: a, b
         integer(int32) :: first, last

         first = far_end(a)
         last = far_end(b)
         far_end(first) = last
         far_end(last) = first
         progress%segments = progress%segments - 1
         call review(first)
         call review(last)
         call attach(a, b)
         call attach(b, a)
      end subroutine take

      subroutine attach(u, neighbour)
         integer(int32), intent(in) :: u, neighbour
         integer(int32) :: i

         call add_link(links(:, u), neighbour)
         if (links(2, u) == none) return
         do i = starts(u), starts(u + 1) - 1
            vertices(heads(i))%open_neighbours = vertices(heads(i))%open_neighbours - 1
            call review(heads(i))
         end do
         work = work + starts(u + 1) - starts(u)
      end subroutine attach
   end function force
end module forcing
