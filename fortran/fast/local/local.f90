! Chooses what to try next on the cover, until it is a single cycle.
module local
   use kinds, only: int32
   use linking, only: none, is_linked
   use outcomes, only: finished, unfinished
   use exchanges, only: step_t, walker_t, close_trail, mend_path
   use splay_trees, only: node_t, piece_t, cut, join, piece_of, plant, position, size_of, vertex_at
   use xorshift, only: random_below
   implicit none
   private
   public :: improve

   integer(int32), parameter :: least_reach = 32, ample_reach = 2**15, most_reach = 2**18
   integer(int32), parameter :: odds_against_inner_edge = 8, odds_against_no_gain = 3
   integer(int32), parameter :: failures_before_opening = 8, most_rotations = 2**12
   integer(int32), parameter :: spare_cycles = 2  ! that a run of rotations may split off

   type, bind(c) :: progress_t
      integer(int32) :: pieces  ! at first, how many `bounds` describes
      integer(int32) :: random  ! at first, any seed but 0
      integer(int32) :: stamp, is_planted, searches, failures
   end type progress_t

contains

   ! `order` and `bounds` are the links as traced. `nodes` and `steps` start as zeros.
   integer(int32) function improve(n, starts, heads, partner, links, order, bounds, nodes, list, steps, queues, &
                                   trail, progress, budget) bind(c, name="pyhc_improve")
      integer(int32), value :: n, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1)
      integer(int32), intent(in) :: order(0:n - 1), bounds(0:n)
      integer(int32), target, intent(inout) :: links(2, 0:n - 1), queues(n, 2), trail(4 * n + 4)
      type(node_t), target, intent(inout) :: nodes(none:n - 1)
      type(piece_t), target, intent(inout) :: list(n)
      type(step_t), target, intent(inout) :: steps(2, 0:n - 1)
      type(progress_t), intent(inout) :: progress
      type(walker_t) :: walker
      integer(int32) :: piece

      walker%starts => starts
      walker%heads => heads
      walker%partner => partner
      walker%steps => steps
      walker%queues => queues
      walker%trail => trail
      walker%pieces%links => links
      walker%pieces%nodes => nodes
      walker%pieces%list => list
      walker%random = progress%random
      walker%stamp = progress%stamp
      if (progress%is_planted == 0) then
         do piece = 0, progress%pieces - 1
            call plant(walker%pieces, order(bounds(piece):bounds(piece + 1) - 1))
         end do
         progress%is_planted = 1
      end if
      walker%pieces%count = progress%pieces

      improve = finished
      do while (walker%pieces%count > 1 .or. list(1)%is_cycle == 0)
         if (walker%pieces%work >= budget) then
            improve = unfinished
            exit
         end if
         call work_on_piece(walker, progress, n)
      end do
      progress%pieces = walker%pieces%count
      progress%random = walker%random
      progress%stamp = walker%stamp
   end function improve

   subroutine work_on_piece(walker, progress, n)
      type(walker_t), intent(inout) :: walker
      type(progress_t), intent(inout) :: progress
      integer(int32), intent(in) :: n
      integer(int32) :: piece, length, vertex

      piece = 1 + random_below(walker%random, walker%pieces%count)
      length = size_of(walker%pieces, piece)
      walker%pieces%work = walker%pieces%work + 1
      if (walker%pieces%list(piece)%is_cycle == 0) then
         vertex = vertex_at(walker%pieces, piece, random_below(walker%random, 2) * (length - 1))
         if (.not. mend_path(walker, vertex, 4 * next_reach(progress))) call rotate_and_extend(walker, vertex, 4)
      else if (length <= n / 2) then  ! any way out of a longer cycle is a way into one of these
         vertex = vertex_at(walker%pieces, piece, random_below(walker%random, length))
         call merge_at(walker, progress, vertex)
      end if
   end subroutine work_on_piece

   ! Look for an exchange that gives a vertex of a cycle a new link, as a rule to another piece.
   subroutine merge_at(walker, progress, vertex)
      type(walker_t), intent(inout) :: walker
      type(progress_t), intent(inout) :: progress
      integer(int32), intent(in) :: vertex
      integer(int32) :: neighbour, own, before, most_pieces, reach

      neighbour = random_neighbour(walker, vertex)
      if (neighbour == none) return
      own = piece_of(walker%pieces, vertex)
      if (piece_of(walker%pieces, neighbour) == own) then
         if (random_below(walker%random, odds_against_inner_edge) /= 0) return
      end if
      if (progress%failures > failures_before_opening) then
         progress%failures = 0
         neighbour = movable_link(walker, vertex)
         call cut(walker%pieces, vertex, neighbour)
         call rotate_and_extend(walker, vertex, min(next_reach(progress), most_rotations))
         return
      end if

      before = walker%pieces%count
      most_pieces = merge(before, before - 1, random_below(walker%random, odds_against_no_gain) == 0)
      reach = next_reach(progress)
      call close_trail(walker, vertex, neighbour, most_pieces, reach, tries=3 + reach / 128)
      if (walker%pieces%count < before) then
         progress%failures = 0
      else if (sum(walker%taken) < reach) then
         progress%failures = progress%failures + 1
      else if (reach >= ample_reach) then
         ! The cover is frozen here: every exchange is long. Make one, whatever it splits, to thaw it.
         call close_trail(walker, vertex, neighbour, huge(reach), 4 * most_reach, tries=3)
      end if
   end subroutine merge_at

   ! 1, 2, 1, 4, 1, 2, 1, 8, ... times the least reach, so that each size of search gets the same work.
   integer(int32) function next_reach(progress)
      type(progress_t), intent(inout) :: progress

      progress%searches = mod(progress%searches, most_reach / least_reach) + 1
      next_reach = shiftl(least_reach, trailz(progress%searches))
   end function next_reach

   ! Link the end of a path to a random neighbour, again and again. A neighbour in another piece extends
   ! the path. One in the same path rotates it: the part beyond that neighbour is turned round.
   subroutine rotate_and_extend(walker, first_tip, times)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: first_tip, times
      integer(int32) :: time, tip, pivot, freed, piece, tip_place, pivot_place, most_pieces
      logical :: is_same_piece

      most_pieces = walker%pieces%count + spare_cycles
      tip = first_tip
      do time = 1, times
         pivot = random_neighbour(walker, tip)
         if (pivot == none) cycle
         piece = piece_of(walker%pieces, tip)
         is_same_piece = piece_of(walker%pieces, pivot) == piece
         if (walker%pieces%links(2, pivot) == none) then
            ! To close the path at once would most often undo its opening.
            if (is_same_piece .and. 2 * time <= times) cycle
            call join(walker%pieces, tip, pivot)
            return
         end if
         if (is_same_piece) then
            tip_place = position(walker%pieces, tip)
            pivot_place = position(walker%pieces, pivot)
            freed = vertex_at(walker%pieces, piece, pivot_place + sign(1, tip_place - pivot_place))
            ! A fixed link allows no rotation. Cutting the other one splits off a cycle, for a later merge.
            if (freed == walker%partner(pivot)) then
               if (walker%pieces%count >= most_pieces) cycle
               freed = movable_link(walker, pivot)
            end if
         else
            freed = movable_link(walker, pivot)
         end if
         call cut(walker%pieces, pivot, freed)
         call join(walker%pieces, tip, pivot)
         most_pieces = min(most_pieces, walker%pieces%count + spare_cycles)
         tip = freed
      end do
   end subroutine rotate_and_extend

   ! A random neighbour, or `none` if the one drawn is linked to the vertex already.
   integer(int32) function random_neighbour(walker, vertex) result(neighbour)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: vertex
      integer(int32) :: first

      first = walker%starts(vertex)
      neighbour = walker%heads(first + random_below(walker%random, walker%starts(vertex + 1) - first))
      if (is_linked(walker%pieces%links(:, vertex), neighbour)) neighbour = none
   end function random_neighbour

   ! One of a vertex's two links, at random but never the fixed one.
   integer(int32) function movable_link(walker, vertex) result(neighbour)
      type(walker_t), intent(inout) :: walker
      integer(int32), intent(in) :: vertex
      integer(int32) :: i

      i = 1 + random_below(walker%random, 2)
      neighbour = walker%pieces%links(i, vertex)
      if (neighbour == walker%partner(vertex)) neighbour = walker%pieces%links(3 - i, vertex)
   end function movable_link
end module local
