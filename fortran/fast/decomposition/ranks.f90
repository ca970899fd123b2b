! Finds the circuit of a given rank, by walking back through tables of counts that were all kept.
!
! A state's count is a sum of terms, one for each way to reach it. The walk makes those terms again, and
! takes them from the rank until one is too large. That is the way it came, and what is left is a rank
! within it. At a join the term is a product, so division gives a rank for each of the two tables.
module ranks
   use kinds, only: int32, int64
   use programmes, only: instruction_t, max_depth, start_table, join_tables
   use arenas, only: action_t, lane_t, piece_stride, piece_step, piece_source, piece_partner, piece_header, &
                     pattern_ends, pattern_finished, group_link, group_header, move_source, move_via
   use batches, only: batch_t, batch_size, gather
   use limbs, only: add_product, divide, is_less, subtract
   use moves, only: list_moves
   use pieces, only: head_for
   use runs, only: run_t
   use tracing, only: trace
   implicit none
   private
   public :: unrank

   ! A state that the walk has still to go back from.
   type, bind(c) :: goal_t
      integer(int64) :: piece, group, state
   end type goal_t

   ! All zeros at first. The caller reads how many circuits are done.
   type, bind(c) :: walk_t
      integer(int64) :: done, depth
      type(goal_t) :: goals(max_depth)
      type(action_t) :: action
      type(lane_t) :: lane
   end type walk_t

contains

   ! Go on for `budget` units of work. Circuit i has rank wanted(:, i) among those of the last table's state
   ! number lasts(i). The arrays from `walk` on are kept between calls.
   subroutine unrank(run, n, length, code, far_ends, arena, limbs, count, lasts, wanted, budget, &
                     walk, rests, choices, links, circuits) bind(c, name="pyhc_unrank")
      type(run_t), intent(in) :: run
      integer(int32), value :: n, length, limbs, count, budget
      type(instruction_t), intent(in) :: code(0:length - 1)
      integer(int32), intent(in) :: far_ends(0:*), lasts(count)
      integer(int64), intent(inout) :: arena(0:run%capacity - 1)
      integer(int64), intent(in) :: wanted(limbs, count)
      type(walk_t), intent(inout) :: walk
      integer(int64), intent(inout) :: rests(limbs, 0:max_depth)  ! each goal's rank, and a spare number first
      integer(int32), intent(inout) :: choices(0:length - 1), links(2, n), circuits(n, count)

      if (walk%done == 0 .and. walk%depth == 0) then
         walk%action = run%action
         walk%lane = run%lane(1)
         walk%lane%cursor = 0
         walk%lane%move = 0
      end if
      walk%lane%stop_at = walk%lane%work + budget
      do while (walk%done < count .and. walk%lane%work < walk%lane%stop_at)
         if (walk%lane%move /= 0) then
            call try_batch(walk%goals(walk%depth))
         else if (walk%lane%cursor /= 0) then
            call try_group(walk%action, walk%lane)
         else if (walk%depth == 0) then
            call start_circuit()
         else if (code(arena(walk%goals(walk%depth)%piece + piece_step))%action == start_table) then
            call end_table()
         else
            call aim(walk%action, walk%goals(walk%depth))
         end if
      end do

   contains

      subroutine start_circuit()
         walk%depth = 1
         walk%goals(1) = goal_t(run%answer - group_header - piece_header, run%answer - group_header, &
                                run%answer + lasts(walk%done + 1) * run%answer_stride)
         rests(:, 1) = wanted(:, walk%done + 1)
      end subroutine start_circuit

      subroutine end_table()
         walk%depth = walk%depth - 1
         if (walk%depth > 0) return
         walk%done = walk%done + 1
         call trace(n, length, code, far_ends, choices, links, circuits(:, walk%done))
      end subroutine end_table

      ! Set up the action that made the goal, with bounds that only its pattern meets.
      subroutine aim(action, goal)
         type(action_t), intent(inout) :: action
         type(goal_t), intent(in) :: goal

         action%step = arena(goal%piece + piece_step)
         action%instruction = code(action%step)
         action%sources(1) = arena(goal%piece + piece_source)
         action%partners(1) = arena(goal%piece + piece_partner)
         action%source_stride = arena(action%sources(1) + piece_stride)
         action%partner_stride = arena(action%partners(1) + piece_stride)
         associate (bounds => action%instruction, ends => arena(goal%group + pattern_ends), &
                    finished => arena(goal%group + pattern_finished))
            action%must_be_ends = iand(bounds%must_touch, bounds%cannot_finish)
            bounds%must_touch = ior(ends, finished)
            bounds%cannot_touch = not(bounds%must_touch)
            bounds%must_finish = finished
            bounds%cannot_finish = not(finished)
            walk%lane%cursor = arena(head_for(action%sources(1), ends, finished, arena))
         end associate
         walk%lane%work = walk%lane%work + 10
      end subroutine aim

      ! A group has one move at most to a given pattern, and the run left room for one.
      subroutine try_group(action, lane)
         type(action_t), intent(in) :: action
         type(lane_t), intent(inout) :: lane
         integer(int64) :: group

         group = lane%cursor
         lane%cursor = arena(group + group_link)
         lane%work = lane%work + 2
         if (action%instruction%action == join_tables) then
            if (iand(arena(group + pattern_ends), action%instruction%cannot_touch) /= 0) return
            if (iand(arena(group + pattern_finished), action%instruction%cannot_finish) /= 0) return
         end if
         lane%floor = lane%ceiling
         call list_moves(action, lane, group, arena)
         lane%move = merge(lane%floor, 0_int64, lane%floor < lane%ceiling)
         lane%source_done = 0
         lane%partner_done = 0
      end subroutine try_group

      subroutine try_batch(goal)
         type(goal_t), value :: goal
         type(batch_t) :: batch
         integer(int64) :: used, ours, theirs
         integer :: i, words

         words = int(run%key_words)
         call gather(walk%action, walk%lane, int(batch_size, int64), arena, batch)
         ! No term is more than the goal's count, nor that more than the whole, so their other limbs are 0.
         used = min(int(limbs, int64), arena(goal%piece + piece_stride) - words)
         ours = min(used, walk%action%source_stride - words)
         do i = 1, batch%count
            if (batch%keys((i - 1) * words + 1) /= arena(goal%state)) cycle
            if (any(batch%keys((i - 1) * words + 2:i * words) /= arena(goal%state + 1:goal%state + words - 1))) cycle
            associate (term => rests(:used, 0), rest => rests(:used, walk%depth), origin => batch%origins(i), &
                       via => batch%vias(i))
               term = 0
               theirs = 1
               if (walk%action%instruction%action == join_tables) then
                  theirs = min(used, walk%action%partner_stride - words)
                  call add_product(term, arena(origin:origin + ours - 1), arena(via:via + theirs - 1))
               else
                  term(:ours) = arena(origin:origin + ours - 1)
               end if
               walk%lane%work = walk%lane%work + used * theirs
               if (is_less(rest, term)) exit
               call subtract(rest, term)
            end associate
         end do
         if (i <= batch%count) call step_back(batch%origins(i), batch%vias(i), used, theirs)
      end subroutine try_batch

      subroutine step_back(origin, via, used, theirs)
         integer(int64), value :: origin, via, used, theirs
         integer(int64) :: depth

         depth = walk%depth
         walk%lane%move = 0
         walk%lane%cursor = 0
         walk%goals(depth) = goal_t(walk%action%sources(1), arena(walk%lane%floor + move_source), &
                                    origin - run%key_words)
         if (walk%action%instruction%action /= join_tables) then
            choices(walk%action%step) = int(via)
            return
         end if
         walk%depth = depth + 1
         walk%goals(depth + 1) = goal_t(walk%action%partners(1), arena(walk%lane%floor + move_via), via - run%key_words)
         rests(:, depth + 1) = 0
         call divide(rests(:used, depth), arena(via:via + theirs - 1), rests(:theirs, depth + 1))
         walk%lane%work = walk%lane%work + 8 * used * theirs
         ! Taking the later table first, the walk is never deeper than the run's stack was.
         if (walk%action%partners(1) > walk%action%sources(1)) return
         walk%goals([depth, depth + 1]) = walk%goals([depth + 1, depth])
         rests(:, 0) = rests(:, depth)
         rests(:, depth) = rests(:, depth + 1)
         rests(:, depth + 1) = rests(:, 0)
      end subroutine step_back
   end subroutine unrank
end module ranks
