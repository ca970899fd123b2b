! Variable-depth moves (Lin and Kernighan, 1973), with a sequential 3-opt exchange as the step.
!
! A step removes t1-t2, t3-t4 and t5-t6, and adds t2-t3, t4-t5 and t6-t1; the next step removes t6-t1 again.
! Some steps move a subpath without reversing it (Or-opt), and only those can apply to a digraph.
! Invariant: the array is a tour after every step, and a move that does not gain is undone.
module lin_kernighan
   use kinds, only: int32, int64
   use linking, only: none
   use networks, only: is_split_edge, cost_between, network_t
   use tours, only: flip, is_between, neighbour, tour_t, undo_to
   implicit none
   private
   public :: neighbours_t, most_steps, try_move

   integer(int32), parameter :: most_steps = 10
   integer(int32), parameter :: two_edges = 1, two_flips = 2, swap = 3, swap_reversed = 4

   ! The edges that a step may add at each node. A short list ends with `none`.
   type :: neighbours_t
      integer(int32), pointer, contiguous :: nodes(:, :)
      integer(int64), pointer, contiguous :: costs(:, :)
   end type neighbours_t

   type :: step_t
      integer(int32) :: shape = none
      integer(int32) :: t(6) = none
      integer(int64) :: gain = 0  ! of the move so far, before it is closed
      logical :: improves = .false.
   end type step_t

contains

   ! Look for a move that starts by removing t1-t2. If one gains, it stays made and `touched` lists its nodes.
   integer(int64) function try_move(network, near, tour, t1, t2, touched, steps) result(gain)
      type(network_t), intent(in) :: network
      type(neighbours_t), intent(in) :: near
      type(tour_t), intent(inout) :: tour
      integer(int32), intent(in) :: t1, t2
      integer(int32), intent(out) :: touched(6, most_steps), steps
      type(step_t) :: step
      integer(int32) :: logged, loose

      logged = tour%logged
      loose = t2
      gain = cost_between(network, t1, t2)
      do steps = 1, most_steps
         step = best_step(network, near, tour, t1, loose, gain, touched(:, :steps - 1))
         if (step%shape == none .or. (steps == most_steps .and. .not. step%improves)) exit
         call make(tour, step)
         touched(:, steps) = step%t
         loose = step%t(6)
         gain = step%gain
         if (step%improves) then
            gain = gain - cost_between(network, t1, loose)
            return
         end if
      end do
      call undo_to(tour, logged)
      gain = 0
      steps = 0
   end function try_move

   ! The first step that closes with a gain, or else the one that leaves the most to go on with.
   type(step_t) function best_step(network, near, tour, t1, t2, gain, earlier) result(best)
      type(network_t), intent(in) :: network
      type(neighbours_t), intent(in) :: near
      type(tour_t), intent(inout) :: tour
      integer(int32), intent(in) :: t1, t2, earlier(:, :)
      integer(int64), intent(in) :: gain
      integer(int64) :: gain_at_t4, gain_at_t5
      integer(int32) :: way, side, second, third, t3, t4, t5

      best = step_t()
      way = merge(1, -1, neighbour(tour, t1, 1) == t2)
      do second = 1, size(near%nodes, 1)
         t3 = near%nodes(second, t2)
         if (t3 == none) exit
         if (gain <= near%costs(second, t2) .or. t3 == t1 .or. t3 == neighbour(tour, t2, way)) cycle
         do side = -1, 1, 2
            t4 = neighbour(tour, t3, side * way)
            if (is_split_edge(network, t3, t4)) cycle
            tour%work = tour%work + size(near%nodes, 1)
            gain_at_t4 = gain - near%costs(second, t2) + cost_between(network, t3, t4)
            if (side < 0) then
               if (closes(t4, gain_at_t4)) then
                  best = step_t(two_edges, [t1, t2, t3, t4, t4, t4], gain_at_t4, .true.)
                  return
               end if
            end if
            do third = 1, size(near%nodes, 1)
               t5 = near%nodes(third, t4)
               if (t5 == none) exit
               gain_at_t5 = gain_at_t4 - near%costs(third, t4)
               if (gain_at_t5 <= 0 .or. t5 == t1 .or. t5 == t3 .or. t5 == neighbour(tour, t4, side * way)) cycle
               if (side < 0) then
                  call consider(two_flips, neighbour(tour, t5, merge(way, -way, is_between(tour, t2, t5, t4, way))))
               else if (is_between(tour, t2, t5, t3, way)) then
                  call consider(swap, neighbour(tour, t5, way))
                  if (t5 /= t2 .and. .not. best%improves) call consider(swap_reversed, neighbour(tour, t5, -way))
               end if
               if (best%improves) return
            end do
         end do
      end do

   contains

      logical function closes(node, gain_so_far)
         integer(int32), intent(in) :: node
         integer(int64), intent(in) :: gain_so_far

         closes = gain_so_far > cost_between(network, node, t1)
      end function closes

      subroutine consider(shape, t6)
         integer(int32), intent(in) :: shape, t6
         integer(int64) :: gain_at_t6

         if (is_split_edge(network, t5, t6)) return
         gain_at_t6 = gain_at_t5 + cost_between(network, t5, t6)
         if (closes(t6, gain_at_t6)) then
            best = step_t(shape, [t1, t2, t3, t4, t5, t6], gain_at_t6, .true.)
         else if (gain_at_t6 > best%gain .and. near%nodes(1, t6) /= none) then
            if (gain_at_t6 <= near%costs(1, t6)) return
            if (was_added(earlier, t5, t6) .or. was_added(earlier, t3, t4)) return
            best = step_t(shape, [t1, t2, t3, t4, t5, t6], gain_at_t6, .false.)
         end if
      end subroutine consider
   end function best_step

   pure logical function was_added(steps, one, other)
      integer(int32), intent(in) :: steps(:, :), one, other
      integer(int32) :: step, at

      was_added = .true.
      do step = 1, size(steps, 2)
         do at = 2, 4, 2
            if (steps(at, step) == one .and. steps(at + 1, step) == other) return
            if (steps(at, step) == other .and. steps(at + 1, step) == one) return
         end do
      end do
      was_added = .false.
   end function was_added

   subroutine make(tour, step)
      type(tour_t), intent(inout) :: tour
      type(step_t), intent(in) :: step

      associate (t => step%t)
         select case (step%shape)
         case (two_edges)
            call flip(tour, t(1), t(2), t(4))
         case (two_flips)
            call flip(tour, t(1), t(2), t(4))
            call flip(tour, t(1), t(4), t(6))
         case (swap)
            call flip(tour, t(1), t(2), t(3))
            call flip(tour, t(1), t(3), t(6))
            call flip(tour, t(3), t(5), t(2))
         case default
            call flip(tour, t(1), t(2), t(6))
            call flip(tour, t(2), t(5), t(3))
         end select
      end associate
   end subroutine make
end module lin_kernighan
