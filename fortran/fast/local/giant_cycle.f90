! Grows a giant cycle in a digraph's cycle cover, by local search with dynamic weights on the vertices left out.
!
! Vertex v has the ports 2v and 2v + 1, and `mate` pairs the ports across the free edges of the cover. A move flips an
! alternating cycle near the giant, found by a loop-erased random walk. It is kept if it leaves out no more weight,
! and a vertex gains weight while it is left out, as in the breakout method (Morris 1993).
!
! Between moves `mate` is a cycle cover. A move is judged by following the cycles only a short way from where it
! changes them, so the giant may fall into several long cycles unnoticed. That is harmless: such cycles lie side by
! side, and merge again.
module giant_cycle
   use kinds, only: int32, int64
   use chance, only: random_below
   use linking, only: none
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: grow_giant

   integer(int32), parameter :: longest_walk = 200, most_steps_to_start = 8, odds_against_any_loop = 3
   integer(int32), parameter :: least_horizon = 8, most_weight = 2**30

   type, bind(c) :: progress_t
      integer(int32) :: work  ! in the last call
      integer(int32) :: is_started, frontier_size
   end type progress_t

   type, bind(c) :: vertex_t
      integer(int32) :: in_giant
      integer(int32) :: weight  ! what it costs to be left out, which grows for as long as it is
      integer(int32) :: is_listed
   end type vertex_t

   type, bind(c) :: change_t
      integer(int32) :: vertex, in_giant
   end type change_t

contains

   ! Finish when no vertex is left out. `place` starts as `none` throughout, and is so between calls.
   ! `frontier` lists the vertices beside the giant, among some that have since joined it.
   integer(int32) function grow_giant(n, starts, heads, mate, place, vertices, frontier, changes, random, &
                                      progress, budget) bind(c, name="pyhc_grow_giant")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      integer(int32), intent(inout) :: mate(0:n - 1), place(0:n - 1), frontier(n / 2)
      type(vertex_t), intent(inout) :: vertices(0:n / 2 - 1)
      type(change_t), intent(inout) :: changes(n / 2)
      integer(int64), intent(inout) :: random
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      ! The flip makes to(i) the mate of from(i), for i from `first` to `last`.
      integer(int32) :: from(longest_walk), to(longest_walk), first, last
      logical :: is_classified(longest_walk)
      integer(int32) :: bridges(longest_walk), bridge_count  ! ports where a long cycle has joined the giant
      integer(int32) :: work, change_count, pick, v

      if (progress%is_started == 0) then
         progress%is_started = 1
         do v = 0, n / 2 - 1
            if (vertices(v)%in_giant /= 0) call list_neighbours(v)
         end do
      end if
      work = 0
      do while (progress%frontier_size > 0 .and. work < budget)
         work = work + 2
         pick = 1 + random_below(random, progress%frontier_size)
         v = frontier(pick)
         if (vertices(v)%in_giant /= 0) then
            vertices(v)%is_listed = 0
            frontier(pick) = frontier(progress%frontier_size)
            progress%frontier_size = progress%frontier_size - 1
         else
            vertices(v)%weight = min(vertices(v)%weight + random_below(random, 2), most_weight)
            call walk_from(port_near(v))
            if (first /= none) call try_flip()
         end if
      end do
      progress%work = work
      grow_giant = merge(finished, unfinished, progress%frontier_size == 0)

   contains

      integer(int32) function port_near(vertex) result(port)
         integer(int32), intent(in) :: vertex
         integer(int32) :: step

         port = 2 * vertex
         do step = 1, random_below(random, most_steps_to_start)
            port = ieor(port, random_below(random, 2))
            port = heads(starts(port) + random_below(random, starts(port + 1) - starts(port)))
         end do
         port = ieor(port, random_below(random, 2))
      end function port_near

      ! Find an alternating cycle as a loop of a random walk.
      ! Most loops far from the start are erased, so that some are long.
      subroutine walk_from(start)
         integer(int32), intent(in) :: start
         integer(int32) :: port, step, degree

         port = start
         last = 0
         do step = 1, longest_walk
            if (place(port) /= none) then
               if (place(port) <= 2) exit
               if (random_below(random, odds_against_any_loop) == 0) exit
               first = place(port)
               place(from(first:last)) = none
               last = first - 1
            end if
            degree = starts(port + 1) - starts(port)
            last = last + 1
            place(port) = last
            from(last) = port
            to(last) = heads(starts(port) + random_below(random, degree - 1))
            if (to(last) == mate(port)) to(last) = heads(starts(port + 1) - 1)
            port = mate(to(last))
         end do
         work = work + 3 * step
         first = place(port)
         place(from(:last)) = none
      end subroutine walk_from

      ! Keep the flip if it brings in a long cycle, or leaves out no more weight than before.
      subroutine try_flip()
         integer(int32) :: i
         integer(int64) :: loss

         do i = first, last
            mate(from(i)) = to(i)
            mate(to(i)) = from(i)
            place(from(i)) = i
            place(to(i)) = i
            is_classified(i) = .false.
         end do
         change_count = 0
         bridge_count = 0
         do i = first, last
            if (.not. is_classified(i)) call classify(i)
         end do
         place(from(first:last)) = none
         place(to(first:last)) = none

         loss = 0
         do i = 1, change_count
            associate (vertex => vertices(changes(i)%vertex))
               loss = loss + (vertex%in_giant - changes(i)%in_giant) * vertex%weight
            end associate
         end do
         if (loss <= 0 .or. bridge_count > 0) then
            call apply_changes()
         else
            do i = first, last
               mate(to(i)) = from(merge(first, i + 1, i == last))
               mate(mate(to(i))) = to(i)
            end do
         end if
      end subroutine try_flip

      ! Say of the short stretches on either side of a new edge whether they are now in the giant.
      subroutine classify(edge)
         integer(int32), intent(in) :: edge
         integer(int32) :: earlier, ahead, behind, in_giant

         earlier = change_count
         is_classified(edge) = .true.
         ahead = long_stretch(to(edge))
         if (ahead == none) then
            in_giant = 0
            if (change_count - earlier >= horizon()) then
               in_giant = minval(vertices(changes(earlier + 1:change_count)%vertex)%in_giant)
            end if
         else
            behind = long_stretch(from(edge))
            in_giant = max(vertices(ahead / 2)%in_giant, vertices(behind / 2)%in_giant)
            if (vertices(ahead / 2)%in_giant /= vertices(behind / 2)%in_giant) then
               bridge_count = bridge_count + 1
               bridges(bridge_count) = merge(ahead, behind, vertices(ahead / 2)%in_giant == 0)
            end if
         end if
         changes(earlier + 1:change_count)%in_giant = in_giant
      end subroutine classify

      ! Go in by a port and round its cycle, noting the stretches between new edges, up to the first whose end
      ! is past the horizon. The result is the port that leads into that one, or `none` if there is no such stretch.
      integer(int32) function long_stretch(start) result(entrance)
         integer(int32), intent(in) :: start
         integer(int32) :: length, port, way_out

         entrance = start
         do
            port = entrance
            do length = 1, horizon()
               changes(change_count + length)%vertex = port / 2
               way_out = ieor(port, 1)
               port = mate(way_out)
               if (place(way_out) /= none) exit
            end do
            work = work + length
            if (length > horizon()) return
            change_count = change_count + length
            is_classified(place(way_out)) = .true.
            entrance = port
            if (entrance == start) exit
         end do
         entrance = none
      end function long_stretch

      ! How far a cycle is followed. A longer alternating cycle can split off longer cycles.
      pure integer(int32) function horizon()
         horizon = least_horizon + last - first + 1
      end function horizon

      subroutine apply_changes()
         integer(int32) :: i, port

         do i = 1, change_count
            call set_in_giant(changes(i)%vertex, changes(i)%in_giant)
         end do
         do i = 1, bridge_count
            port = bridges(i)
            do while (vertices(port / 2)%in_giant == 0)
               call set_in_giant(port / 2, 1)
               port = mate(ieor(port, 1))
            end do
         end do
      end subroutine apply_changes

      subroutine set_in_giant(vertex, in_giant)
         integer(int32), intent(in) :: vertex, in_giant

         if (vertices(vertex)%in_giant == in_giant) return
         vertices(vertex)%in_giant = in_giant
         if (in_giant == 0) then
            call list(vertex)
         else
            call list_neighbours(vertex)
         end if
      end subroutine set_in_giant

      subroutine list_neighbours(vertex)
         integer(int32), intent(in) :: vertex
         integer(int32) :: arc

         do arc = starts(2 * vertex), starts(2 * vertex + 2) - 1
            call list(heads(arc) / 2)
         end do
      end subroutine list_neighbours

      subroutine list(vertex)
         integer(int32), intent(in) :: vertex

         if (vertices(vertex)%in_giant /= 0 .or. vertices(vertex)%is_listed /= 0) return
         vertices(vertex)%is_listed = 1
         progress%frontier_size = progress%frontier_size + 1
         frontier(progress%frontier_size) = vertex
      end subroutine list
   end function grow_giant
end module giant_cycle
