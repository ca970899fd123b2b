! Finishes a search once its live nodes fit in one word, which is where nearly all the time goes.
!
! Edges are never removed here. A node's options are its neighbours that are alive, less its mate,
! so a backtrack restores three words and the mates. The inferences are exactly those of
! partial_paths, which can therefore replay the decisions made here.
module mask_search
   use, intrinsic :: iso_fortran_env, only: int8, int64
   use circuit_rows, only: write_row
   use partial_paths, only: paths_t
   use search_types, only: decision_t, search_t, tally_t, ruled_out, taken_open
   implicit none
   private
   public :: mask_nodes, finish_in_masks

   ! The sign bit stays clear, so that subtracting from a mask cannot overflow.
   integer, parameter :: mask_nodes = 63
   integer, parameter :: most_decisions = mask_nodes * (mask_nodes - 1) / 2
   integer, parameter :: work_per_backtrack = 16

   type :: position_t
      integer(int64) :: alive   ! need an edge
      integer(int64) :: bare    ! need two
      integer(int64) :: tight   ! have at most one to spare
      integer :: edges_left
      integer :: depth
      integer(int8) :: mate(0:63)
   end type position_t

contains

   ! Searches all that is left below the decisions in force. If the slice ends first, the decisions
   ! made here become the script, and the search goes on from there.
   subroutine finish_in_masks(paths, decision, tally, rows)
      type(paths_t), intent(in) :: paths
      type(decision_t), intent(inout), contiguous :: decision(:)
      type(tally_t), intent(inout) :: tally
      integer, intent(inout), contiguous :: rows(:, :)
      type(position_t) :: start
      type(decision_t) :: made(most_decisions)
      integer(int64) :: adjacent(0:63)
      integer :: i, at, depth, backtracks_before

      associate (search => paths%search)
         start = position_t(maskr(search%alive, int64), 0, 0, search%vertices - search%joins, 0, 0_int8)
         do i = 0, search%alive - 1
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

         backtracks_before = tally%backtracks
         call explore(search, paths%roster, paths%partner, adjacent, start, made, depth, tally, rows, &
                      min(tally%most_backtracks, tally%backtracks + max(search%work / work_per_backtrack, 1)))
         search%work = search%work - work_per_backtrack * (tally%backtracks - backtracks_before) - 4 * search%alive

         search%dead = merge(1, 0, depth == 0)
         search%next_scripted = search%depth + 1
         search%last_scripted = search%depth + depth
         do i = 1, depth
            decision(search%depth + i) = decision_t(made(i)%choice, paths%roster(made(i)%u + 1), &
                                                    paths%roster(made(i)%v + 1), 0, 0)
         end do
      end associate
   end subroutine finish_in_masks

   ! Returns with depth 0 if it searched everything.
   subroutine explore(search, name, partner, adjacent, start, made, depth, tally, rows, most_backtracks)
      type(search_t), intent(in) :: search
      integer, intent(in) :: name(0:search%alive - 1)
      integer, intent(inout) :: partner(2, 0:search%nodes - 1)
      integer(int64), intent(inout) :: adjacent(0:63)
      type(position_t), intent(in) :: start
      type(decision_t), intent(out) :: made(most_decisions)
      integer, intent(out) :: depth
      type(tally_t), intent(inout) :: tally
      integer, intent(inout), contiguous :: rows(:, :)
      integer, value :: most_backtracks
      type(position_t) :: saved(mask_nodes)
      integer(int64) :: alive, bare, tight, forced, touched, options, pair
      integer(int8) :: mate(0:63)
      integer :: edges_left, level, u, v, w, far_u, far_v, i

      alive = start%alive
      bare = start%bare
      tight = start%tight
      edges_left = start%edges_left
      mate = start%mate
      forced = 0
      touched = 0
      depth = 0
      level = 0
      do
         descend: do
            do while (touched /= 0)
               w = trailz(touched)
               touched = without_lowest(touched)
               options = iand(adjacent(w), ibclr(alive, mate(w)))
               options = without_lowest(iand(options, options - ibits(bare, w, 1)))
               forced = ior(forced, flag(options == 0, w))
               tight = ior(tight, flag(without_lowest(options) == 0, w))
            end do

            if (forced /= 0) then
               u = trailz(forced)
               options = iand(adjacent(u), ibclr(alive, mate(u)))
               if (options == 0) exit descend
               v = trailz(options)
            else
               u = most_constrained(adjacent, mate, alive, bare, tight)
               options = iand(adjacent(u), ibclr(alive, mate(u)))
               v = trailz(merge(iand(options, tight), options, iand(options, tight) /= 0))
               depth = depth + 1
               made(depth)%choice = taken_open
               made(depth)%u = u
               made(depth)%v = v
               level = level + 1
               saved(level) = position_t(alive, bare, tight, edges_left, depth, mate)
            end if

            partner(1 + ibits(bare, u, 1), name(u)) = name(v)
            partner(1 + ibits(bare, v, 1), name(v)) = name(u)
            far_u = mate(u)
            far_v = mate(v)
            edges_left = edges_left - 1
            if (edges_left == 1) then
               if (.not. btest(adjacent(far_u), far_v)) exit descend
               tally%circuits = tally%circuits + 1
               if (tally%room == 0) exit descend
               partner(1, name(far_u)) = name(far_v)
               partner(1, name(far_v)) = name(far_u)
               call write_row(search, partner, rows(:, tally%circuits))
               if (tally%circuits == tally%room) most_backtracks = 0
               exit descend
            end if
            mate(far_u) = int(far_v, int8)
            mate(far_v) = int(far_u, int8)
            touched = ior(iand(adjacent(u), ibits(bare, u, 1) - 1), iand(adjacent(v), ibits(bare, v, 1) - 1))
            touched = ior(touched, iand(ibset(ibset(0_int64, far_u), far_v), -ibits(adjacent(far_u), far_v, 1)))
            pair = ibset(ibset(0_int64, u), v)
            alive = ieor(alive, iand(pair, not(bare)))
            bare = iand(bare, not(pair))
            forced = iand(forced, alive)
            touched = iand(touched, iand(alive, not(forced)))
         end do descend

         if (level == 0) exit
         ! Edges ruled out below the latest open decision come back, and its own edge goes.
         do i = saved(level)%depth, depth
            u = made(i)%u
            v = made(i)%v
            adjacent(u) = ieor(adjacent(u), ibset(0_int64, v))
            adjacent(v) = ieor(adjacent(v), ibset(0_int64, u))
         end do
         alive = saved(level)%alive
         bare = saved(level)%bare
         tight = saved(level)%tight
         edges_left = saved(level)%edges_left
         depth = saved(level)%depth
         mate = saved(level)%mate
         level = level - 1
         made(depth)%choice = ruled_out
         forced = 0
         touched = ibset(ibset(0_int64, made(depth)%u), made(depth)%v)
         tally%backtracks = tally%backtracks + 1
         if (tally%backtracks >= most_backtracks) return
      end do
      depth = 0
   end subroutine explore

   pure function most_constrained(adjacent, mate, alive, bare, tight) result(best)
      integer(int64), intent(in) :: adjacent(0:63), alive, bare, tight
      integer(int8), intent(in) :: mate(0:63)
      integer(int64) :: candidates, options
      integer :: best, w, degree, fewest

      candidates = iand(alive, not(bare))
      if (iand(candidates, tight) /= 0) then
         ! Between two other tight nodes, either choice forces further edges.
         candidates = iand(candidates, tight)
         best = trailz(candidates)
         do while (candidates /= 0)
            w = trailz(candidates)
            candidates = without_lowest(candidates)
            options = iand(adjacent(w), ibclr(alive, mate(w)))
            if (iand(options, tight) /= 0) best = w
            if (iand(options, not(tight)) == 0) return
         end do
         return
      end if
      if (candidates == 0) candidates = alive
      best = 0
      fewest = huge(fewest)
      do while (candidates /= 0 .and. fewest > 3)
         w = trailz(candidates)
         candidates = without_lowest(candidates)
         degree = popcnt(iand(adjacent(w), ibclr(alive, mate(w))))
         if (degree < fewest) best = w
         fewest = min(degree, fewest)
      end do
   end function most_constrained

   elemental function without_lowest(mask) result(rest)
      integer(int64), intent(in) :: mask
      integer(int64) :: rest

      rest = iand(mask, mask - 1)
   end function without_lowest

   elemental function flag(condition, position) result(mask)
      logical, intent(in) :: condition
      integer, intent(in) :: position
      integer(int64) :: mask

      mask = shiftl(merge(1_int64, 0_int64, condition), iand(position, 63))
   end function flag
end module mask_search
