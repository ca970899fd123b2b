! Finishes a search once what is left fits in words, which is where nearly all the time goes.
module mask_search
   use directed_masks, only: finish_directed
   use endings, only: table_t
   use partial_paths, only: paths_t
   use search_types, only: decision_t, mask_bits, search_t, tally_t, work_per_backtrack
   use undirected_finish, only: finish_undirected
   implicit none
   private
   public :: fits_in_masks, finish_in_masks

   integer, parameter :: work_per_node = 4

contains

   pure logical function fits_in_masks(search)
      type(search_t), intent(in) :: search

      fits_in_masks = search%alive <= mask_bits * (search%nodes / search%vertices)
   end function fits_in_masks

   ! Searches all that is left below the decisions in force, which then are a dead end. If the slice
   ! ends first, the decisions made in masks become the script, and the search goes on from there.
   subroutine finish_in_masks(paths, table, decision, tally, rows)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      type(decision_t), intent(inout), contiguous :: decision(:)
      type(tally_t), intent(inout) :: tally
      integer, intent(inout), contiguous :: rows(:, :)
      type(tally_t) :: inner
      integer :: made

      associate (search => paths%search)
         inner = tally
         inner%most_backtracks = min(tally%most_backtracks, tally%backtracks + 1 + search%work / work_per_backtrack)
         if (search%nodes > search%vertices) then
            call finish_directed(paths, decision(search%depth + 1:), made, inner, rows)
         else
            call finish_undirected(paths, table, decision(search%depth + 1:), made, inner, rows)
         end if
         search%work = search%work - work_per_backtrack * (inner%backtracks - tally%backtracks) &
                       - work_per_node * search%alive
         tally%room = inner%room
         tally%circuits = inner%circuits
         tally%backtracks = inner%backtracks
         search%dead = merge(1, 0, made < 0)
         search%next_scripted = search%depth + 1
         search%last_scripted = search%depth + max(made, 0)
      end associate
   end subroutine finish_in_masks
end module mask_search
