! The search in masks for an undirected graph: a bit for each node that still needs an edge.
module undirected_masks
   use kinds, only: int8, int64
   use circuit_rows, only: write_row
   use partial_paths, only: paths_t
   use search_types, only: decision_t, mask_bits, search_t, tally_t, ruled_out, taken_open
   implicit none
   private
   public :: finish_undirected

   type :: position_t
      integer(int64) :: alive  ! need an edge
      integer(int64) :: bare  ! need two
      integer(int64) :: tight  ! have at most one to spare
      integer :: edges_left
      integer :: depth
      integer(int8) :: mate(0:63)
   end type position_t

contains

   ! Returns with depth 0 if it searched everything, or else with that many decisions made.
   subroutine finish_undirected(paths, made, depth, tally, rows)
      type(paths_t), intent(in) :: paths
      type(decision_t), intent(inout), contiguous :: made(:)
      integer, intent(out) :: depth
      type(tally_t), intent(inout) :: tally
      integer, intent(inout), contiguous :: rows(:, :)
      type(position_t) :: start
      integer(int64) :: adjacent(0:63)
      integer :: i, at

      start%alive = maskr(paths%search%alive, int64)
      start%bare = 0
      start%tight = 0
      start%edges_left = paths%search%vertices - paths%search%joins
      start%depth = 0
      start%mate = 0
      do i = 0, paths%search%alive - 1
         associate (node => paths%node(paths%roster(i + 1)))
            adjacent(i) = 0
            do at = node%first, node%first + node%degree - 1
               adjacent(i) = ibset(adjacent(i), paths%node(paths%slot(at)%neighbour)%place - 1)
            end do
            start%mate(i) = int(paths%node(node%mate)%place - 1, int8)
            start%bare = ior(start%bare, flag(node%need == 2, i))
            start%tight = ior(start%tight, flag(node%degree == node%need + 1, i))
         end associate
      end do

      call explore(paths%search, paths%roster, paths%partner, adjacent, start, made, depth, tally, rows)
      made(:depth)%u = paths%roster(made(:depth)%u + 1)
      made(:depth)%v = paths%roster(made(:depth)%v + 1)
   end subroutine finish_undirected

   subroutine explore(search, name, partner, adjacent, start, made, depth, tally, rows)
      type(search_t), intent(in) :: search
      integer, intent(in) :: name(0:search%alive - 1)
      integer, intent(inout) :: partner(2, 0:search%nodes - 1)
      integer(int64), intent(inout) :: adjacent(0:63)
      type(position_t), intent(in) :: start
      type(decision_t), intent(inout), contiguous :: made(:)
      integer, intent(out) :: depth
      type(tally_t), intent(inout) :: tally
      integer, intent(inout), contiguous :: rows(:, :)
      type(position_t) :: now, saved(mask_bits)
      integer(int64) :: forced, touched, options, pair
      integer :: level, u, v, w, far_u, far_v, i

      now = start
      level = 0
      touched = 0
      do
         forced = 0
         descend: do
            do while (touched /= 0)
               w = trailz(touched)
               touched = without_lowest(touched)
               options = iand(adjacent(w), ibclr(now%alive, now%mate(w)))
               ! Take away as many options as it needs: the rest are spare.
               options = without_lowest(iand(options, options - ibits(now%bare, w, 1)))
               forced = ior(forced, flag(options == 0, w))
               now%tight = ior(now%tight, flag(without_lowest(options) == 0, w))
            end do

            if (forced /= 0) then
               u = trailz(forced)
               options = iand(adjacent(u), ibclr(now%alive, now%mate(u)))
               if (options == 0) exit descend
               v = trailz(options)
            else
               u = most_constrained(now, adjacent)
               options = iand(adjacent(u), ibclr(now%alive, now%mate(u)))
               v = trailz(merge(iand(options, now%tight), options, iand(options, now%tight) /= 0))
               now%depth = now%depth + 1
               made(now%depth) = decision_t(taken_open, u, v, 0, 0)
               level = level + 1
               saved(level) = now
            end if

            partner(1 + ibits(now%bare, u, 1), name(u)) = name(v)
            partner(1 + ibits(now%bare, v, 1), name(v)) = name(u)
            far_u = now%mate(u)
            far_v = now%mate(v)
            now%edges_left = now%edges_left - 1
            if (now%edges_left == 1) then
               if (.not. btest(adjacent(far_u), far_v)) exit descend
               tally%circuits = tally%circuits + 1
               if (tally%room == 0) exit descend
               partner(1, name(far_u)) = name(far_v)
               partner(1, name(far_v)) = name(far_u)
               call write_row(search, partner, rows(:, tally%circuits))
               if (tally%circuits == tally%room) tally%most_backtracks = 0
               exit descend
            end if
            now%mate(far_u) = int(far_v, int8)
            now%mate(far_v) = int(far_u, int8)
            ! Options are lost by the neighbours of a node that now has both its edges, and by new mates.
            touched = ior(iand(adjacent(u), ibits(now%bare, u, 1) - 1), iand(adjacent(v), ibits(now%bare, v, 1) - 1))
            touched = ior(touched, iand(ibset(ibset(0_int64, far_u), far_v), -ibits(adjacent(far_u), far_v, 1)))
            pair = ibset(ibset(0_int64, u), v)
            now%alive = ieor(now%alive, iand(pair, not(now%bare)))
            now%bare = iand(now%bare, not(pair))
            forced = iand(forced, now%alive)
            touched = iand(touched, ieor(now%alive, forced))
         end do descend

         depth = 0
         if (level == 0) return
         ! Edges ruled out below the latest open decision come back, and its own edge goes.
         do i = saved(level)%depth, now%depth
            adjacent(made(i)%u) = ieor(adjacent(made(i)%u), ibset(0_int64, made(i)%v))
            adjacent(made(i)%v) = ieor(adjacent(made(i)%v), ibset(0_int64, made(i)%u))
         end do
         now = saved(level)
         level = level - 1
         depth = now%depth
         made(depth)%choice = ruled_out
         touched = ibset(ibset(0_int64, made(depth)%u), made(depth)%v)
         tally%backtracks = tally%backtracks + 1
         if (tally%backtracks >= tally%most_backtracks) return
      end do
   end subroutine explore

   ! Best is a tight end between two tight nodes, since either choice there forces further edges.
   pure function most_constrained(now, adjacent) result(best)
      type(position_t), intent(in) :: now
      integer(int64), intent(in) :: adjacent(0:63)
      integer(int64) :: ends, candidates, options
      integer :: best, w

      ends = iand(now%alive, not(now%bare))
      candidates = iand(ends, now%tight)
      if (candidates == 0) then
         best = fewest_options(merge(ends, now%alive, ends /= 0), adjacent, now%alive, now%mate)
         return
      end if
      best = trailz(candidates)
      do while (candidates /= 0)
         w = trailz(candidates)
         candidates = without_lowest(candidates)
         options = iand(adjacent(w), ibclr(now%alive, now%mate(w)))
         if (iand(options, now%tight) /= 0) best = w
         if (iand(options, not(now%tight)) == 0) return
      end do
   end function most_constrained

   include "masks.inc"
end module undirected_masks
