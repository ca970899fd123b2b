! Depth-first search with binary branching: take an edge, and later rule it out.
!
! Invariant: the decisions in force, followed by those waiting to be replayed, describe exactly what is left
! to search. That is the subtree below them, and the alternative of each open one. So the list of decisions
! is all that is needed to pause a search, split it, or move it to another machine.
!
! To find one circuit, the search is randomised and restarted (Gomes, Selman and Kautz, 1998) at intervals
! that grow geometrically. The size of the tree is estimated from random descents (Knuth, 1975).
module tree_search
   use kinds, only: real64
   use branching, only: choose_edge, lehmer_below
   use circuit_rows, only: write_row
   use completions, only: table_t
   use mask_search, only: finish_in_masks, fits_in_masks
   use outcomes, only: finished, impossible, unfinished
   use partial_paths, only: paths_t, is_taken, slot_between, take, rule_out, take_forced, undo
   use search_types, only: decision_t, search_t, ruled_out, suggested, taken_open
   implicit none
   private
   public :: depth_first, search_with_restarts, estimate_leaves

contains

   ! Goes on until the slice's work, rows or backtracks are used up, or the tree is `finished`.
   ! A replay that does not fit the graph is `impossible`: to go on would lose or repeat circuits.
   integer function depth_first(paths, table) result(outcome)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      integer :: u, at
      logical :: is_replaying

      outcome = unfinished
      associate (search => paths%search)
         do while (outcome == unfinished)
            ! A dead end is backed out of before any pause, so that the decisions say only what is left.
            if (search%dead == 0 .and. is_full(search)) return
            call take_forced(paths)
            is_replaying = search%next_replayed <= search%last_replayed
            if (search%dead /= 0 .and. is_replaying) then
               outcome = impossible
            else if (search%dead /= 0) then
               if (.not. backs_up(paths)) outcome = finished
            else if (search%work <= 0) then
               return
            else if (is_replaying) then
               if (.not. replays_next(paths)) outcome = impossible
            else if (search%joins == search%vertices) then
               search%circuits = search%circuits + 1
               if (search%room > 0) call write_row(search, paths%links, paths%rows(:, search%circuits))
               search%dead = 1
            else if (fits_in_masks(search)) then
               call finish_in_masks(paths, table)
            else
               call choose_edge(paths, u, at)
               call decide(paths, taken_open, u, at)
            end if
         end do
      end associate
   end function depth_first

   pure logical function is_full(search)
      type(search_t), intent(in) :: search

      is_full = search%backtracks >= search%most_backtracks .or. (search%room > 0 .and. search%circuits == search%room)
   end function is_full

   ! For finding one circuit. The restart interval grows without bound, so the search is still complete.
   integer function search_with_restarts(paths, table) result(outcome)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      integer, parameter :: endless = 2**30
      integer :: most_backtracks, before

      associate (search => paths%search)
         most_backtracks = search%most_backtracks
         do
            before = search%backtracks
            search%most_backtracks = min(most_backtracks, before + search%until_restart)
            outcome = depth_first(paths, table)
            if (search%restart_interval < endless) then
               search%until_restart = search%until_restart - (search%backtracks - before)
            end if
            if (outcome /= unfinished .or. search%circuits > 0 .or. search%until_restart > 0) return
            call restart(paths)
            search%restart_interval = min(search%restart_interval + search%restart_interval / 16 + 1, endless)
            search%until_restart = search%restart_interval
         end do
      end associate
   end function search_with_restarts

   ! Undoes every open decision. Edges ruled out before the first of them are refuted, and so stay out.
   subroutine restart(paths)
      type(paths_t), intent(in) :: paths
      integer :: i, u

      associate (search => paths%search)
         do i = 1, search%depth
            if (paths%decision(i)%choice /= taken_open) cycle
            call undo(paths, paths%decision(i)%trail_length, paths%decision(i)%joins)
            search%depth = i - 1
            search%last_replayed = 0
            exit
         end do
         do i = 1, search%alive
            u = paths%active(i)
            paths%node(u)%conflicts = paths%node(u)%conflicts - paths%node(u)%conflicts / 4
            ! Shuffled, so that ties are broken differently.
            call swap_places(paths, i, 1 + lehmer_below(search%random, i))
         end do
         search%work = search%work - search%alive
      end associate
   end subroutine restart

   ! Knuth's estimate of the number of leaves, from random descents until the work runs out.
   function estimate_leaves(paths, most_descents) result(leaves)
      type(paths_t), intent(in) :: paths
      integer, intent(in) :: most_descents
      real(real64), parameter :: too_many = 1.0e100_real64
      real(real64) :: leaves, weight, total
      integer :: descents, trail_length, joins, u, at, ways, need

      associate (search => paths%search)
         call take_forced(paths)
         leaves = 1
         if (search%dead /= 0) return
         trail_length = search%trail_length
         joins = search%joins
         leaves = too_many
         total = 0
         do descents = 1, most_descents
            weight = 1
            do while (search%dead == 0 .and. search%joins < search%vertices)
               if (search%work <= 0 .or. weight > too_many) return
               call choose_edge(paths, u, at)
               ways = paths%node(u)%degree
               need = paths%node(u)%need
               if (lehmer_below(search%random, ways) < need) then
                  weight = weight * ways / need
                  call take(paths, u, at)
               else
                  weight = weight * ways / (ways - need)
                  call rule_out(paths, u, at)
               end if
               call take_forced(paths)
            end do
            total = total + weight
            leaves = total / descents
            call undo(paths, trail_length, joins)
         end do
      end associate
   end function estimate_leaves

   subroutine decide(paths, choice, u, at)
      type(paths_t), intent(in) :: paths
      integer, value :: choice, u, at

      associate (search => paths%search, decision => paths%decision)
         search%depth = search%depth + 1
         decision(search%depth) = decision_t(choice, u, paths%slot(at)%neighbour, search%trail_length, search%joins)
      end associate
      if (choice == ruled_out) then
         call rule_out(paths, u, at)
      else
         call take(paths, u, at)
      end if
   end subroutine decide

   ! Replays the next decision, unless its edge is not there to be decided.
   logical function replays_next(paths)
      type(paths_t), intent(in) :: paths
      type(decision_t) :: next
      integer :: at

      next = paths%decision(paths%search%next_replayed)
      at = -1
      if (paths%node(next%u)%need > 0 .and. paths%node(next%v)%need > 0) at = slot_between(paths, next%u, next%v)
      if (at >= 0) call decide(paths, merge(taken_open, next%choice, next%choice == suggested), next%u, at)
      replays_next = at >= 0 .or. (next%choice == suggested .and. is_taken(paths, next%u, next%v))
      if (replays_next) paths%search%next_replayed = paths%search%next_replayed + 1
   end function replays_next

   ! Undoes the latest open decision, if there is one, and leaves its alternative to be replayed.
   logical function backs_up(paths)
      type(paths_t), intent(in) :: paths
      integer :: latest

      associate (search => paths%search, decision => paths%decision)
         do latest = search%depth, 1, -1
            if (decision(latest)%choice == taken_open) exit
         end do
         backs_up = latest > 0
         if (.not. backs_up) return
         call undo(paths, decision(latest)%trail_length, decision(latest)%joins)
         decision(latest)%choice = ruled_out
         search%most_alive = max(search%most_alive, search%alive)
         search%backtracks = search%backtracks + 1
         search%depth = latest - 1
         search%next_replayed = latest
         search%last_replayed = latest
      end associate
   end function backs_up

   subroutine swap_places(paths, here, there)
      type(paths_t), intent(in) :: paths
      integer, value :: here, there
      integer :: u

      u = paths%active(here)
      paths%active(here) = paths%active(there)
      paths%active(there) = u
      paths%node(u)%place = there
      paths%node(paths%active(here))%place = here
   end subroutine swap_places
end module tree_search
