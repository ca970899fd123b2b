! Walks the tree of decisions, depth first.
module tree_walk
   use kinds, only: real64
   use branching, only: choose_edge, draw
   use circuit_rows, only: write_row
   use endings, only: table_t
   use mask_search, only: finish_in_masks, fits_in_masks
   use outcomes, only: finished, impossible, unfinished
   use partial_paths, only: paths_t, is_taken, slot_between, take, rule_out, take_forced, undo
   use search_types, only: decision_t, tally_t, ruled_out, suggested, taken_open
   implicit none
   private
   public :: walk, walk_with_restarts, sample_leaves

contains

   ! Goes on until the slice's work, rows or backtracks are used up, or the tree is `finished`.
   ! A script that does not fit the graph is `impossible`: to go on would lose or repeat circuits.
   subroutine walk(paths, table, decision, tally, rows, outcome)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      type(decision_t), intent(inout), contiguous :: decision(:)
      type(tally_t), intent(inout) :: tally
      integer, intent(inout), contiguous :: rows(:, :)
      integer, intent(out) :: outcome
      integer :: u, at
      logical :: is_scripted, exhausted

      outcome = unfinished
      associate (search => paths%search)
         do while (outcome == unfinished)
            ! A dead end is backed out of before any pause, so that the decisions say only what is left.
            if (search%dead == 0 .and. is_full(tally)) return
            call take_forced(paths)
            is_scripted = search%next_scripted <= search%last_scripted
            if (search%dead /= 0 .and. is_scripted) then
               outcome = impossible
            else if (search%dead /= 0) then
               call backtrack(paths, decision, exhausted)
               if (exhausted) outcome = finished
               if (.not. exhausted) tally%backtracks = tally%backtracks + 1
            else if (search%work <= 0) then
               return
            else if (is_scripted) then
               if (.not. follows_script(paths, decision)) outcome = impossible
            else if (search%joins == search%vertices) then
               tally%circuits = tally%circuits + 1
               if (tally%room > 0) call write_row(search, paths%partner, rows(:, tally%circuits))
               search%dead = 1
            else if (fits_in_masks(search)) then
               call finish_in_masks(paths, table, decision, tally, rows)
            else
               call choose_edge(paths, u, at)
               call decide(paths, decision, taken_open, u, at)
            end if
         end do
      end associate
   end subroutine walk

   pure logical function is_full(tally)
      type(tally_t), intent(in) :: tally

      is_full = tally%backtracks >= tally%most_backtracks .or. (tally%room > 0 .and. tally%circuits == tally%room)
   end function is_full

   ! For finding one circuit. Patience grows without bound, so that the search is still complete.
   subroutine walk_with_restarts(paths, table, decision, tally, rows, outcome)
      type(paths_t), intent(in) :: paths
      type(table_t), intent(in) :: table
      type(decision_t), intent(inout), contiguous :: decision(:)
      type(tally_t), intent(inout) :: tally
      integer, intent(inout), contiguous :: rows(:, :)
      integer, intent(out) :: outcome
      integer, parameter :: endless = 2**30
      integer :: most_backtracks, before

      most_backtracks = tally%most_backtracks
      associate (search => paths%search)
         do
            before = tally%backtracks
            tally%most_backtracks = min(most_backtracks, before + search%patience_left)
            call walk(paths, table, decision, tally, rows, outcome)
            if (search%patience < endless) search%patience_left = search%patience_left - (tally%backtracks - before)
            if (outcome /= unfinished .or. tally%circuits > 0 .or. search%patience_left > 0) return
            call restart(paths, decision)
            search%patience = min(search%patience + search%patience / 16 + 1, endless)
            search%patience_left = search%patience
         end do
      end associate
   end subroutine walk_with_restarts

   ! Gives up every open decision. Edges ruled out before the first of them stay so, being refuted.
   subroutine restart(paths, decision)
      type(paths_t), intent(in) :: paths
      type(decision_t), intent(in), contiguous :: decision(:)
      integer :: i, u

      associate (search => paths%search)
         do i = 1, search%depth
            if (decision(i)%choice /= taken_open) cycle
            call undo(paths, decision(i)%trail_length, decision(i)%joins)
            search%depth = i - 1
            search%last_scripted = 0
            exit
         end do
         do i = 1, search%alive
            u = paths%roster(i)
            paths%node(u)%blame = paths%node(u)%blame - paths%node(u)%blame / 4
            ! A new order breaks ties anew.
            call swap_places(paths, i, 1 + draw(search%random, i))
         end do
         search%work = search%work - search%alive
      end associate
   end subroutine restart

   ! Knuth's estimate of the number of leaves, from random descents until the work runs out.
   function sample_leaves(paths, most_descents) result(leaves)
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
               if (draw(search%random, ways) < need) then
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
   end function sample_leaves

   subroutine decide(paths, decision, choice, u, at)
      type(paths_t), intent(in) :: paths
      type(decision_t), intent(inout), contiguous :: decision(:)
      integer, value :: choice, u, at

      associate (search => paths%search)
         search%depth = search%depth + 1
         decision(search%depth) = decision_t(choice, u, paths%slot(at)%neighbour, search%trail_length, search%joins)
      end associate
      if (choice == ruled_out) then
         call rule_out(paths, u, at)
      else
         call take(paths, u, at)
      end if
   end subroutine decide

   ! Makes the next scripted decision, unless its edge is not there to be decided.
   logical function follows_script(paths, decision)
      type(paths_t), intent(in) :: paths
      type(decision_t), intent(inout), contiguous :: decision(:)
      type(decision_t) :: next
      integer :: at

      next = decision(paths%search%next_scripted)
      at = -1
      if (paths%node(next%u)%need > 0 .and. paths%node(next%v)%need > 0) at = slot_between(paths, next%u, next%v)
      if (at >= 0) call decide(paths, decision, merge(taken_open, next%choice, next%choice == suggested), next%u, at)
      follows_script = at >= 0 .or. (next%choice == suggested .and. is_taken(paths, next%u, next%v))
      if (follows_script) paths%search%next_scripted = paths%search%next_scripted + 1
   end function follows_script

   ! Undoes the latest open decision, and leaves its alternative as the script.
   subroutine backtrack(paths, decision, exhausted)
      type(paths_t), intent(in) :: paths
      type(decision_t), intent(inout), contiguous :: decision(:)
      logical, intent(out) :: exhausted
      integer :: latest

      do latest = paths%search%depth, 1, -1
         if (decision(latest)%choice == taken_open) exit
      end do
      exhausted = latest == 0
      if (exhausted) return
      call undo(paths, decision(latest)%trail_length, decision(latest)%joins)
      paths%search%most_alive = max(paths%search%most_alive, paths%search%alive)
      decision(latest)%choice = ruled_out
      paths%search%depth = latest - 1
      paths%search%next_scripted = latest
      paths%search%last_scripted = latest
   end subroutine backtrack

   subroutine swap_places(paths, here, there)
      type(paths_t), intent(in) :: paths
      integer, value :: here, there
      integer :: u

      u = paths%roster(here)
      paths%roster(here) = paths%roster(there)
      paths%roster(there) = u
      paths%node(u)%place = there
      paths%node(paths%roster(here))%place = here
   end subroutine swap_places
end module tree_walk
