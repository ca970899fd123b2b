! Lets some cycles of a digraph's cover, the `mainland`, absorb the vertices of the others.
!
! Vertex v has the ports 2v and 2v + 1, and `mate` pairs the ports across the free edges of the cover.
! An exchange is judged by walking a short way along the cycles from where it changes them, so the mainland
! may fall into several long cycles unnoticed. That is meant: such cycles lie side by side, and merge again.
module absorbing
   use kinds, only: int32, int64
   use linking, only: none
   use outcomes, only: finished, unfinished
   use xorshift, only: random_below
   implicit none
   private
   public :: absorb

   integer(int32), parameter :: longest_walk = 200, longest_stroll = 8, odds_against_any_loop = 3
   integer(int32), parameter :: least_sight = 8, most_weight = 2**30

   type, bind(c) :: progress_t
      integer(int32) :: random  ! at first, any seed but 0
      integer(int32) :: is_started, shore_size
   end type progress_t

   type, bind(c) :: vertex_t
      integer(int32) :: is_mainland
      integer(int32) :: weight  ! what it costs to be left out, which grows for as long as it is
      integer(int32) :: is_listed
   end type vertex_t

   type, bind(c) :: change_t
      integer(int32) :: vertex, is_mainland
   end type change_t

contains

   ! Finish when no vertex is left out. `place` starts as `none` throughout, and is so between calls.
   ! `shore` lists the vertices beside the mainland, among some that have since joined it.
   integer(int32) function absorb(n, starts, heads, mate, place, vertices, shore, changes, progress, budget) &
      bind(c, name="pyhc_absorb")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      integer(int32), intent(inout) :: mate(0:n - 1), place(0:n - 1), shore(n / 2)
      type(vertex_t), intent(inout) :: vertices(0:n / 2 - 1)
      type(change_t), intent(inout) :: changes(n / 2)
      type(progress_t), intent(inout) :: progress
      ! The exchange makes to(i) the mate of from(i), for i from `first` to `last`.
      integer(int32) :: from(longest_walk), to(longest_walk), first, last
      logical :: is_judged(longest_walk)
      integer(int32) :: bridges(longest_walk), bridge_count  ! ports where a long cycle has joined the mainland
      integer(int32) :: work, change_count, pick, v

      if (progress%is_started == 0) then
         progress%is_started = 1
         do v = 0, n / 2 - 1
            if (vertices(v)%is_mainland /= 0) call list_neighbours(v)
         end do
      end if
      work = 0
      do while (progress%shore_size > 0 .and. work < budget)
         work = work + 2
         pick = 1 + random_below(progress%random, progress%shore_size)
         v = shore(pick)
         if (vertices(v)%is_mainland /= 0) then
            vertices(v)%is_listed = 0
            shore(pick) = shore(progress%shore_size)
            progress%shore_size = progress%shore_size - 1
         else
            vertices(v)%weight = min(vertices(v)%weight + random_below(progress%random, 2), most_weight)
            call walk_from(port_near(v))
            if (first /= none) call try_exchange()
         end if
      end do
      absorb = merge(finished, unfinished, progress%shore_size == 0)

   contains

      integer(int32) function port_near(vertex) result(port)
         integer(int32), intent(in) :: vertex
         integer(int32) :: step

         port = 2 * vertex
         do step = 1, random_below(progress%random, longest_stroll)
            port = ieor(port, random_below(progress%random, 2))
            port = heads(starts(port) + random_below(progress%random, starts(port + 1) - starts(port)))
         end do
         port = ieor(port, random_below(progress%random, 2))
      end function port_near

      ! Find an exchange as a loop of a random walk. Most loops far from the start are erased, so that some are long.
      subroutine walk_from(start)
         integer(int32), intent(in) :: start
         integer(int32) :: port, step, degree

         port = start
         last = 0
         do step = 1, longest_walk
            if (place(port) /= none) then
               if (place(port) <= 2) exit
               if (random_below(progress%random, odds_against_any_loop) == 0) exit
               first = place(port)
               place(from(first:last)) = none
               last = first - 1
            end if
            degree = starts(port + 1) - starts(port)
            last = last + 1
            place(port) = last
            from(last) = port
            to(last) = heads(starts(port) + random_below(progress%random, degree - 1))
            if (to(last) == mate(port)) to(last) = heads(starts(port + 1) - 1)
            port = mate(to(last))
         end do
         work = work + 3 * step
         first = place(port)
         place(from(:last)) = none
      end subroutine walk_from

      ! Keep the exchange if it brings in a long cycle, or leaves out no more weight than before.
      subroutine try_exchange()
         integer(int32) :: i
         integer(int64) :: loss

         do i = first, last
            mate(from(i)) = to(i)
            mate(to(i)) = from(i)
            place(from(i)) = i
            place(to(i)) = i
            is_judged(i) = .false.
         end do
         change_count = 0
         bridge_count = 0
         do i = first, last
            if (.not. is_judged(i)) call judge(i)
         end do
         place(from(first:last)) = none
         place(to(first:last)) = none

         loss = 0
         do i = 1, change_count
            associate (vertex => vertices(changes(i)%vertex))
               loss = loss + (vertex%is_mainland - changes(i)%is_mainland) * vertex%weight
            end associate
         end do
         if (loss <= 0 .or. bridge_count > 0) then
            call record_changes()
         else
            do i = first, last
               mate(to(i)) = from(merge(first, i + 1, i == last))
               mate(mate(to(i))) = to(i)
            end do
         end if
      end subroutine try_exchange

      ! Say of the short stretches on either side of a new edge whether they are now mainland.
      subroutine judge(edge)
         integer(int32), intent(in) :: edge
         integer(int32) :: earlier, ahead, behind, is_mainland

         earlier = change_count
         is_judged(edge) = .true.
         ahead = long_stretch(to(edge))
         if (ahead == none) then
            is_mainland = 0
            if (change_count - earlier >= sight()) then
               is_mainland = minval(vertices(changes(earlier + 1:change_count)%vertex)%is_mainland)
            end if
         else
            behind = long_stretch(from(edge))
            is_mainland = max(vertices(ahead / 2)%is_mainland, vertices(behind / 2)%is_mainland)
            if (vertices(ahead / 2)%is_mainland /= vertices(behind / 2)%is_mainland) then
               bridge_count = bridge_count + 1
               bridges(bridge_count) = merge(ahead, behind, vertices(ahead / 2)%is_mainland == 0)
            end if
         end if
         changes(earlier + 1:change_count)%is_mainland = is_mainland
      end subroutine judge

      ! Go in by a port and round its cycle, noting the stretches between new edges, up to the first whose end
      ! is out of sight. The result is the port that leads into that one, or `none` if the cycle has no such stretch.
      integer(int32) function long_stretch(start) result(entrance)
         integer(int32), intent(in) :: start
         integer(int32) :: length, port, way_out

         entrance = start
         do
            port = entrance
            do length = 1, sight()
               changes(change_count + length)%vertex = port / 2
               way_out = ieor(port, 1)
               port = mate(way_out)
               if (place(way_out) /= none) exit
            end do
            work = work + length
            if (length > sight()) return
            change_count = change_count + length
            is_judged(place(way_out)) = .true.
            entrance = port
            if (entrance == start) exit
         end do
         entrance = none
      end function long_stretch

      ! A longer exchange can enclose longer cycles.
      pure integer(int32) function sight()
         sight = least_sight + last - first + 1
      end function sight

      subroutine record_changes()
         integer(int32) :: i, port

         do i = 1, change_count
            call set_mainland(changes(i)%vertex, changes(i)%is_mainland)
         end do
         do i = 1, bridge_count
            port = bridges(i)
            do while (vertices(port / 2)%is_mainland == 0)
               call set_mainland(port / 2, 1)
               port = mate(ieor(port, 1))
            end do
         end do
      end subroutine record_changes

      subroutine set_mainland(vertex, is_mainland)
         integer(int32), intent(in) :: vertex, is_mainland

         if (vertices(vertex)%is_mainland == is_mainland) return
         vertices(vertex)%is_mainland = is_mainland
         if (is_mainland == 0) then
            call list(vertex)
         else
            call list_neighbours(vertex)
         end if
      end subroutine set_mainland

      subroutine list_neighbours(vertex)
         integer(int32), intent(in) :: vertex
         integer(int32) :: arc

         do arc = starts(2 * vertex), starts(2 * vertex + 2) - 1
            call list(heads(arc) / 2)
         end do
      end subroutine list_neighbours

      subroutine list(vertex)
         integer(int32), intent(in) :: vertex

         if (vertices(vertex)%is_mainland /= 0 .or. vertices(vertex)%is_listed /= 0) return
         vertices(vertex)%is_listed = 1
         progress%shore_size = progress%shore_size + 1
         shore(progress%shore_size) = vertex
      end subroutine list
   end function absorb
end module absorbing
