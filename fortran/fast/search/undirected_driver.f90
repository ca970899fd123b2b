! Runs `undirected_masks` below the decisions in force, and takes the last edges from the table of completions.
!
! No edge inside the region is branched on while a node outside it is alive, so that the search arrives at
! the region with its edges intact and the same states recur. A state whose completions are too many, or that
! finds the table full, is searched like any other.
module undirected_driver
   use kinds, only: int8, int64
   use circuit_rows, only: write_row
   use completion_rows, only: segments_t, chunk, write_segments, write_rows
   use completions, only: entry_t, table_t, look_up, most_completions, not_listed, rank_bits, select_fitting
   use partial_paths, only: paths_t
   use search_types, only: decision_t, mask_bits, outside
   use undirected_masks, only: masks_t, backs_up, begin, circuit, descend, most_constrained, nothing_to_decide
   implicit none
   private
   public :: finish_undirected

   ! What came of a look-up in the table.
   integer, parameter :: completed = 0, search_on = 1, rows_are_short = 2

contains

   ! Returns with depth -1 if it searched everything, or else with that many decisions made.
   subroutine finish_undirected(paths, table, most_backtracks, made, depth)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      integer, value :: most_backtracks
      type(decision_t), intent(inout), contiguous :: made(:)
      integer, intent(out) :: depth
      type(masks_t) :: masks
      integer :: outcome, edges_left

      call enter(paths, table, masks)
      depth = -1
      associate (search => paths%search)
         do
            outcome = descend(masks, made, paths%links)
            if (outcome == circuit) then
               search%circuits = search%circuits + 1
               if (search%room > 0) call write_row(search, paths%links, paths%rows(:, search%circuits))
            else if (outcome == nothing_to_decide) then
               outcome = complete_from_table(paths, table, masks, made(masks%now%depth + 1:))
               if (outcome == rows_are_short) then
                  search%room = search%circuits
                  exit
               else if (outcome == search_on) then
                  masks%now%deciding = ibset(0_int64, trailz(most_constrained(masks, masks%now%alive)))
                  cycle
               end if
            end if
            edges_left = masks%now%edges_left
            if (.not. backs_up(masks, made)) return
            search%taken_in_masks = search%taken_in_masks + masks%now%edges_left - edges_left
            search%backtracks = search%backtracks + 1
            if (search%backtracks >= most_backtracks .or. search%work <= 0) exit
            if (search%room > 0 .and. search%circuits == search%room) exit
         end do
      end associate
      depth = masks%now%depth
      made(:depth)%u = masks%node_of(made(:depth)%u)
      made(:depth)%v = masks%node_of(made(:depth)%v)
   end subroutine finish_undirected

   ! A node of the region has its own bit, and the others take those that are left.
   subroutine enter(paths, table, masks)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      type(masks_t), intent(out) :: masks
      integer(int64) :: in_region, expected
      integer :: bit_at_place(mask_bits), spare(0:63), place, i, at

      associate (now => masks%now, adjacent => masks%adjacent)
         in_region = 0
         do place = 1, paths%search%alive
            bit_at_place(place) = paths%node(paths%active(place))%bit
            in_region = ior(in_region, flag(bit_at_place(place) /= outside, bit_at_place(place)))
         end do
         now%alive = in_region
         do place = 1, paths%search%alive
            bit_at_place(place) = merge(trailz(not(now%alive)), bit_at_place(place), bit_at_place(place) == outside)
            now%alive = ibset(now%alive, bit_at_place(place))
         end do

         now%bare = 0
         now%deciding = ieor(now%alive, in_region)
         do place = 1, paths%search%alive
            i = bit_at_place(place)
            masks%node_of(i) = paths%active(place)
            associate (node => paths%node(masks%node_of(i)))
               adjacent(i) = 0
               do at = node%first, node%first + node%degree - 1
                  adjacent(i) = ibset(adjacent(i), bit_at_place(paths%node(paths%slot(at)%neighbour)%place))
               end do
               now%mate(i) = int(bit_at_place(paths%node(node%mate)%place), int8)
               now%bare = ior(now%bare, flag(node%need == 2, i))
               spare(i) = node%degree - node%need
            end associate
            ! The table knows nothing of an edge ruled out, so its nodes must be finished first.
            expected = iand(table%region%adjacent(i), ibclr(in_region, now%mate(i)))
            now%deciding = ior(now%deciding, flag(iand(expected, not(adjacent(i))) /= 0, i))
         end do
         masks%node_count = paths%search%nodes
         now%edges_left = paths%search%vertices - paths%search%joins
      end associate
      call begin(masks, spare)
   end subroutine enter

   ! Counts or lists all the circuits below a position in which only nodes of the region are alive.
   integer function complete_from_table(paths, table, masks, scratch) result(outcome)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      type(masks_t), intent(in) :: masks
      type(decision_t), intent(inout), contiguous :: scratch(:)
      type(entry_t) :: state
      type(segments_t) :: segments
      integer :: fitting(most_completions), bit(0:63), rank(0:63), node_of(0:63), nodes, count, i
      integer(int64) :: work_before

      associate (now => masks%now, region => table%region, search => paths%search, ends => segments%ends, &
                 vertices => paths%search%vertices)
         work_before = region%enumerating + region%reusing
         state = look_up(table, now%alive, now%bare, scratch)
         outcome = merge(search_on, completed, state%completions == not_listed)
         count = 0
         if (state%completions > 0) then
            ends = 0
            call rank_bits(ieor(now%alive, now%bare), bit, rank, ends)
            nodes = now%edges_left + ends / 2
            do i = 0, ends - 1
               segments%far_end(i) = int(rank(now%mate(bit(i))), int8)
            end do
            call select_fitting(ends, nodes, state%completions, table%pool(:, state%first:), segments%far_end, &
                                fitting, count)
            region%reusing = region%reusing + state%completions
         end if
         if (search%room > 0 .and. count > max(0, search%room - search%circuits - 1 - chunk / vertices)) then
            outcome = merge(rows_are_short, search_on, search%circuits > 0)
            count = 0
         else if (search%room > 0 .and. count > 0) then
            nodes = ends
            call rank_bits(now%bare, bit, rank, nodes)
            node_of(:nodes - 1) = masks%node_of(bit(:nodes - 1))
            call write_segments(vertices, paths%links, node_of, segments, paths%sequence)
            call write_rows(segments, paths%sequence, nodes, node_of, state%completions, table%pool(:, state%first:), &
                            fitting(:count), vertices, paths%rows(:, search%circuits + 1:))
            region%reusing = region%reusing + count * (1 + vertices / 32_int64)
         end if
         search%circuits = search%circuits + count
         search%work = search%work - int(region%enumerating + region%reusing - work_before)
      end associate
   end function complete_from_table

   include "masks.inc"
end module undirected_driver
