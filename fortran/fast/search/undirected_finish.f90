! Finishes the search of an undirected graph in masks, and in the region by the table of endings.
module undirected_finish
   use kinds, only: int8, int64
   use circuit_rows, only: write_row
   use ending_rows, only: stretches_t, chunk, spell_paths, write_rows
   use endings, only: shape_t, table_t, look_up, most_endings, not_listed, rank_bits, select_fitting
   use partial_paths, only: paths_t
   use search_types, only: decision_t, mask_bits, outside, tally_t
   use undirected_masks, only: masks_t, backs_up, begin, circuit, descend, most_constrained, nothing_to_decide
   implicit none
   private
   public :: finish_undirected

   ! What came of looking a position up.
   integer, parameter :: all_met = 0, search_on = 1, rows_are_short = 2

contains

   ! Returns with depth -1 if it searched everything, or else with that many decisions made.
   subroutine finish_undirected(paths, table, made, depth, tally, rows)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      type(decision_t), intent(inout), contiguous :: made(:)
      integer, intent(out) :: depth
      type(tally_t), intent(inout) :: tally
      integer, intent(inout) :: rows(paths%search%vertices, *)
      type(masks_t) :: masks
      integer :: outcome

      call enter(paths, table, masks)
      depth = -1
      do
         outcome = descend(masks, made, paths%partner)
         if (outcome == circuit) then
            tally%circuits = tally%circuits + 1
            if (tally%room > 0) call write_row(paths%search, paths%partner, rows(:, tally%circuits))
         else if (outcome == nothing_to_decide) then
            outcome = meet_endings(paths, table, masks, made(masks%now%depth + 1:), tally, rows)
            if (outcome == rows_are_short) then
               tally%room = tally%circuits
               exit
            else if (outcome == search_on) then
               masks%now%deciding = ibset(0_int64, trailz(most_constrained(masks, masks%now%alive)))
               cycle
            end if
         end if
         if (.not. backs_up(masks, made)) return
         tally%backtracks = tally%backtracks + 1
         if (tally%backtracks >= tally%most_backtracks .or. paths%search%work <= 0) exit
         if (tally%room > 0 .and. tally%circuits == tally%room) exit
      end do
      depth = masks%now%depth
      made(:depth)%u = masks%name(made(:depth)%u)
      made(:depth)%v = masks%name(made(:depth)%v)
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
            bit_at_place(place) = paths%node(paths%roster(place))%bit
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
            masks%name(i) = paths%roster(place)
            associate (node => paths%node(masks%name(i)))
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
         now%edges_left = paths%search%vertices - paths%search%joins
      end associate
      call begin(masks, spare)
   end subroutine enter

   ! Counts or lists all the circuits below a position in which only nodes of the region are alive.
   integer function meet_endings(paths, table, masks, scratch, tally, rows) result(outcome)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      type(masks_t), intent(in) :: masks
      type(decision_t), intent(inout), contiguous :: scratch(:)
      type(tally_t), intent(inout) :: tally
      integer, intent(inout) :: rows(paths%search%vertices, *)
      type(shape_t) :: shape
      type(stretches_t) :: stretches
      integer :: fitting(most_endings), bit(0:63), rank(0:63), name(0:63), nodes, count, i
      integer(int64) :: work_before

      associate (now => masks%now, region => table%region, vertices => paths%search%vertices, ends => stretches%ends)
         work_before = region%seeking + region%reusing
         shape = look_up(table, now%alive, now%bare, scratch)
         outcome = merge(search_on, all_met, shape%endings == not_listed)
         count = 0
         if (shape%endings > 0) then
            ends = 0
            call rank_bits(ieor(now%alive, now%bare), bit, rank, ends)
            nodes = now%edges_left + ends / 2
            do i = 0, ends - 1
               stretches%far_end(i) = int(rank(now%mate(bit(i))), int8)
            end do
            call select_fitting(ends, nodes, shape%endings, table%text(:, shape%first:), stretches%far_end, &
                                fitting, count)
            region%reusing = region%reusing + shape%endings
         end if
         if (tally%room > 0 .and. count > max(0, tally%room - tally%circuits - 1 - chunk / vertices)) then
            outcome = merge(rows_are_short, search_on, tally%circuits > 0)
            count = 0
         else if (tally%room > 0 .and. count > 0) then
            nodes = ends
            call rank_bits(now%bare, bit, rank, nodes)
            name(:nodes - 1) = masks%name(bit(:nodes - 1))
            call spell_paths(vertices, paths%partner, name, stretches, paths%spelling)
            call write_rows(stretches, paths%spelling, nodes, name, table%text(:, shape%first:), fitting(:count), &
                            vertices, rows(1, tally%circuits + 1))
            region%reusing = region%reusing + count * (1 + vertices / 32_int64)
         end if
         tally%circuits = tally%circuits + count
         paths%search%work = paths%search%work - int(region%seeking + region%reusing - work_before)
      end associate
   end function meet_endings

   include "masks.inc"
end module undirected_finish
