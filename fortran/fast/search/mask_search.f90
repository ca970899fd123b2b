! Hands the search over to bit masks once the nodes that are alive fit in words. Nearly all the time is
! spent there, whatever the size of the graph.
!
! Invariant: the searches in masks make exactly the inferences of `partial_paths`. So if a slice ends in
! masks, `partial_paths` can replay their decisions and reach the same state.
module mask_search
   use directed_masks, only: finish_directed
   use completions, only: table_t
   use partial_paths, only: paths_t
   use search_types, only: mask_bits, search_t, work_per_backtrack
   use undirected_driver, only: finish_undirected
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
   ! ends first, the decisions made in masks are left to be replayed.
   subroutine finish_in_masks(paths, table)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      integer :: before, most_backtracks, made

      associate (search => paths%search)
         before = search%backtracks
         most_backtracks = min(search%most_backtracks, before + 1 + search%work / work_per_backtrack)
         if (search%nodes > search%vertices) then
            call finish_directed(paths, most_backtracks, paths%decision(search%depth + 1:), made)
         else
            call finish_undirected(paths, table, most_backtracks, paths%decision(search%depth + 1:), made)
         end if
         search%work = search%work - work_per_backtrack * (search%backtracks - before) - work_per_node * search%alive
         search%dead = merge(1, 0, made < 0)
         search%next_replayed = search%depth + 1
         search%last_replayed = search%depth + max(made, 0)
      end associate
   end subroutine finish_in_masks
end module mask_search
