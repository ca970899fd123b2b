! Finds disjoint gadgets that are cut off from the rest of an undirected graph by at most three edges.
!
! A circuit has an even, positive number of edges in every cut. So it has two in such a cut, and crosses the gadget
! in one path. Round each seed a ball of vertices is taken, and flow is sent from the seed to the outside along
! augmenting paths with unit capacities (Ford and Fulkerson 1956). If at most three units will go, the vertices that
! can send no more are the largest gadget in the ball. Cuts may be missed, but each one reported is real, and the
! outcome is `impossible` only if no path crosses some gadget.
module three_edge_cuts
   use kinds, only: int32
   use crossings, only: most_members, cross_between
   use linking, only: none
   use outcomes, only: finished, impossible, unfinished
   implicit none
   private
   public :: enclose

   integer(int32), parameter :: largest_ball = 256, ball_sizes(3) = [16, 64, largest_ball]
   integer(int32), parameter :: most_crossing_work = 2**18
   ! The search ends after so many seeds in a row give nothing, so that it costs little where there are no gadgets.
   integer(int32), parameter :: most_failures = 128

   type, bind(c) :: progress_t
      integer(int32) :: gadgets
      integer(int32) :: seeds_tried, failures, vertices_saved
   end type progress_t

   type, bind(c) :: cut_edge_t
      integer(int32) :: arc  ! out of the gadget, or `none`
      integer(int32) :: is_needed  ! 1 if no path crosses the gadget between the other two edges of the cut
   end type cut_edge_t

   type :: ball_t
      integer(int32) :: size, vertices(largest_ball)  ! the first is the seed
      integer(int32) :: sent(3, largest_ball)  ! the neighbours to which each sends a unit, or `none`
      integer(int32) :: towards_sink(largest_ball)  ! the next vertex on an augmenting path out of the ball, or `none`
   end type ball_t

contains

   ! `gadget_of` and `place` start as `none` throughout. links(:, e, v) are the edges at v of the path that leaves
   ! out edge e of its cut. At least three vertices are left if each gadget becomes one.
   integer(int32) function enclose(n, starts, heads, seeds, gadget_of, place, cuts, links, progress, budget) &
      bind(c, name="pyhc_enclose")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), seeds(n)
      integer(int32), intent(inout) :: gadget_of(0:n - 1), place(0:n - 1), links(2, 3, 0:n - 1)
      type(cut_edge_t), intent(inout) :: cuts(3, 0:n / 2 - 1)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      type(ball_t) :: ball
      integer(int32) :: work, seed, i

      work = 0
      enclose = unfinished
      do while (progress%seeds_tried < n .and. progress%failures < most_failures)
         if (work >= budget) return
         progress%seeds_tried = progress%seeds_tried + 1
         seed = seeds(progress%seeds_tried)
         work = work + 1
         if (degree(seed) < 3 .or. .not. is_eligible(seed)) cycle
         progress%failures = progress%failures + 1
         do i = 1, size(ball_sizes)
            call grow_ball(min(ball_sizes(i), n - n / 3))
            if (has_small_cut()) call adopt(pack(ball%vertices(:ball%size), ball%towards_sink(:ball%size) == none))
            place(ball%vertices(:ball%size)) = none
            if (enclose == impossible) return
            if (gadget_of(seed) /= none .or. ball%size < ball_sizes(i)) exit
         end do
      end do
      enclose = finished

   contains

      subroutine grow_ball(most)
         integer(int32), intent(in) :: most
         integer(int32) :: next, arc

         ball%size = 1
         ball%vertices(1) = seed
         place(seed) = 1
         do next = 1, most
            if (next > ball%size) return
            do arc = starts(ball%vertices(next)), starts(ball%vertices(next) + 1) - 1
               if (ball%size >= most) return
               if (place(heads(arc)) /= none .or. .not. is_eligible(heads(arc))) cycle
               ball%size = ball%size + 1
               ball%vertices(ball%size) = heads(arc)
               place(heads(arc)) = ball%size
            end do
         end do
      end subroutine grow_ball

      ! Whether the maximum flow from the seed to the outside of the ball is at most 3.
      logical function has_small_cut()
         integer(int32) :: units, v, w

         ball%sent(:, :ball%size) = none
         do units = 0, 3
            call find_augmenting_paths()
            has_small_cut = ball%towards_sink(1) == none
            if (has_small_cut .or. units == 3) return
            v = seed
            do while (place(v) /= none)
               w = ball%towards_sink(place(v))
               call send(v, w)
               v = w
            end do
         end do
      end function has_small_cut

      subroutine send(v, w)
         integer(int32), intent(in) :: v, w

         if (place(w) /= none) then
            if (sends(w, v)) then
               ball%sent(findloc(ball%sent(:, place(w)), v, dim=1), place(w)) = none
               return
            end if
         end if
         ball%sent(findloc(ball%sent(:, place(v)), none, dim=1), place(v)) = w
      end subroutine send

      ! By breadth-first search of the residual graph, inwards from the rim.
      subroutine find_augmenting_paths()
         integer(int32) :: queue(largest_ball), queued, next, arc, v, w

         ball%towards_sink(:ball%size) = none
         queued = 0
         do next = 1, ball%size
            v = ball%vertices(next)
            work = work + 2 * degree(v)
            do arc = starts(v), starts(v + 1) - 1
               if (place(heads(arc)) /= none .or. sends(v, heads(arc))) cycle
               ball%towards_sink(next) = heads(arc)
               queued = queued + 1
               queue(queued) = v
               exit
            end do
         end do
         do next = 1, ball%size
            if (next > queued) return
            w = queue(next)
            do arc = starts(w), starts(w + 1) - 1
               v = heads(arc)
               if (place(v) == none) cycle
               if (ball%towards_sink(place(v)) /= none .or. sends(v, w)) cycle
               ball%towards_sink(place(v)) = w
               queued = queued + 1
               queue(queued) = v
            end do
         end do
      end subroutine find_augmenting_paths

      ! Make these vertices a gadget, if that removes a choice and its crossings are not too hard to find.
      subroutine adopt(members)
         integer(int32), intent(in) :: members(:)
         type(cut_edge_t) :: own(3)
         integer(int32) :: tails(3), paths(2, most_members, 3), edge, arc, found, work_left, m

         if (size(members) > most_members .or. n - progress%vertices_saved - size(members) < 2) return
         if (count(starts(members + 1) - starts(members) > 2) < 2) return
         own = cut_edge_t(none, 1)
         tails = none
         paths = none
         edge = 0
         do m = 1, size(members)
            do arc = starts(members(m)), starts(members(m) + 1) - 1
               if (any(members == heads(arc))) cycle
               edge = edge + 1
               own(edge)%arc = arc
               tails(edge) = members(m)
            end do
         end do
         do edge = 1, 3
            associate (one => tails(1 + mod(edge, 3)), other => tails(1 + mod(edge + 1, 3)))
               if (one == none .or. other == none) cycle
               work_left = most_crossing_work
               found = cross_between(starts, heads, members, one, other, paths(:, :size(members), edge:edge), work_left)
            end associate
            work = work + most_crossing_work - work_left
            if (found == none) return
            own(edge)%is_needed = 1 - found
         end do
         if (all(own%is_needed == 1)) enclose = impossible
         do m = 1, size(members)
            links(:, :, members(m)) = paths(:, m, :)
         end do
         cuts(:, progress%gadgets) = own
         gadget_of(members) = progress%gadgets
         progress%gadgets = progress%gadgets + 1
         progress%vertices_saved = progress%vertices_saved + size(members) - 1
         progress%failures = 0
      end subroutine adopt

      pure logical function sends(v, w)
         integer(int32), intent(in) :: v, w

         sends = any(ball%sent(:, place(v)) == w)
      end function sends

      pure logical function is_eligible(v)
         integer(int32), intent(in) :: v

         is_eligible = gadget_of(v) == none .and. degree(v) <= most_members
      end function is_eligible

      pure integer(int32) function degree(v)
         integer(int32), intent(in) :: v

         degree = starts(v + 1) - starts(v)
      end function degree
   end function enclose
end module three_edge_cuts
