! Unranking by the recursive method (Nijenhuis and Wilf, 1975): finds the circuit of a given rank, by walking back
! through tables of counts that were all kept.
!
! A state's count is a sum of terms, one for each way to reach it. The walk makes those terms again, and subtracts
! them from the rank until one is too large. That term is the way back, and what is left is a rank within it.
! At a join the term is a product, so division gives a rank for each child. A rank is always below its state's count.
module unranking
   use kinds, only: int32, int64
   use instructions, only: instruction_t, max_depth, leaf_node, join_node
   use arenas, only: node_t, lane_t, shard_stride, shard_node, shard_source, shard_partner, shard_header, &
                     pattern_ends, pattern_saturated, group_link, group_header, move_source, move_via
   use batches, only: batch_t, batch_size, gather
   use limbs, only: add_product, divide, is_less, subtract
   use moves, only: list_moves
   use shards, only: head_for
   use runs, only: run_t
   use tracing, only: trace
   implicit none
   private
   public :: unrank

   integer, parameter :: rest_count = max_depth + 1

   ! A state that the walk has still to go back from.
   type, bind(c) :: frame_t
      integer(int64) :: shard, group, state
   end type frame_t

   ! All zeros at first. The caller reads how many circuits are done.
   type, bind(c) :: walk_t
      integer(int64) :: done, depth
      type(frame_t) :: frames(max_depth)
      type(node_t) :: node
      type(lane_t) :: lane
   end type walk_t

contains

   ! Go on for `budget` units of work. Circuit i has rank wanted(:, i) among those of the last table's state
   ! number lasts(i). The arrays from `walk` on are kept between calls.
   subroutine unrank(run, n, length, edge_count, code, far_ends, capacity, arena, limbs, count, lasts, wanted, budget, &
                     walk, rests, choices, links, circuits) bind(c, name="pyhc_unrank")
      type(run_t), intent(in) :: run
      integer(int32), value :: n, length, edge_count, limbs, count, budget
      integer(int64), value :: capacity
      type(instruction_t), intent(in) :: code(0:length - 1)
      integer(int32), intent(in) :: far_ends(0:edge_count - 1), lasts(count)
      integer(int64), intent(inout) :: arena(0:capacity - 1)
      integer(int64), intent(in) :: wanted(limbs, count)
      type(walk_t), intent(inout) :: walk
      integer(int64), intent(inout) :: rests(limbs, 0:rest_count - 1)  ! a spare number, then each frame's rank
      integer(int32), intent(inout) :: choices(0:length - 1), links(2, n), circuits(n, count)
      !f2py intent(hide) links

      if (walk%done == 0 .and. walk%depth == 0) then
         walk%node = run%node
         walk%lane = run%lane(1)
         walk%lane%cursor = 0
         walk%lane%move = 0
      end if
      walk%lane%stop_at = walk%lane%work + budget
      do while (walk%done < count .and. walk%lane%work < walk%lane%stop_at)
         if (walk%lane%move /= 0) then
            call try_batch(walk%frames(walk%depth))
         else if (walk%lane%cursor /= 0) then
            call try_group(walk%node, walk%lane)
         else if (walk%depth == 0) then
            call start_circuit()
         else if (code(arena(walk%frames(walk%depth)%shard + shard_node))%label == leaf_node) then
            call end_at_leaf()
         else
            call set_up_node(walk%node, walk%frames(walk%depth))
         end if
      end do

   contains

      subroutine start_circuit()
         walk%depth = 1
         walk%frames(1) = frame_t(run%answer - group_header - shard_header, run%answer - group_header, &
                                  run%answer + lasts(walk%done + 1) * run%answer_stride)
         rests(:, 1) = wanted(:, walk%done + 1)
      end subroutine start_circuit

      subroutine end_at_leaf()
         walk%depth = walk%depth - 1
         if (walk%depth > 0) return
         walk%done = walk%done + 1
         call trace(n, length, edge_count, code, far_ends, choices, links, circuits(:, walk%done))
      end subroutine end_at_leaf

      ! Set up the node that made the frame's state, with degree bounds that only its pattern meets.
      subroutine set_up_node(node, frame)
         type(node_t), intent(inout) :: node
         type(frame_t), intent(in) :: frame

         node%number = arena(frame%shard + shard_node)
         node%instruction = code(node%number)
         node%sources(1) = arena(frame%shard + shard_source)
         node%partners(1) = arena(frame%shard + shard_partner)
         node%source_stride = arena(node%sources(1) + shard_stride)
         node%partner_stride = arena(node%partners(1) + shard_stride)
         associate (bounds => node%instruction, ends => arena(frame%group + pattern_ends), &
                    saturated => arena(frame%group + pattern_saturated))
            node%must_be_ends = iand(bounds%must_touch, bounds%cannot_saturate)
            bounds%must_touch = ior(ends, saturated)
            bounds%cannot_touch = not(bounds%must_touch)
            bounds%must_saturate = saturated
            bounds%cannot_saturate = not(saturated)
            walk%lane%cursor = arena(head_for(node%sources(1), ends, saturated, capacity, arena))
         end associate
         walk%lane%work = walk%lane%work + 10
      end subroutine set_up_node

      ! A group has one move at most to a given pattern, and the run left room for one.
      subroutine try_group(node, lane)
         type(node_t), intent(in) :: node
         type(lane_t), intent(inout) :: lane
         integer(int64) :: group

         group = lane%cursor
         lane%cursor = arena(group + group_link)
         lane%work = lane%work + 2
         if (node%instruction%label == join_node) then
            if (iand(arena(group + pattern_ends), node%instruction%cannot_touch) /= 0) return
            if (iand(arena(group + pattern_saturated), node%instruction%cannot_saturate) /= 0) return
         end if
         lane%floor = lane%ceiling
         call list_moves(node, lane, group, arena)
         lane%move = merge(lane%floor, 0_int64, lane%floor < lane%ceiling)
         lane%source_done = 0
         lane%partner_done = 0
      end subroutine try_group

      subroutine try_batch(frame)
         type(frame_t), value :: frame
         type(batch_t) :: batch
         integer(int64) :: used, ours, theirs
         integer :: i, words

         words = int(run%key_words)
         call gather(walk%node, walk%lane, int(batch_size, int64), arena, batch)
         ! No term is more than the state's count, nor that more than the whole, so their other limbs are 0.
         used = min(int(limbs, int64), arena(frame%shard + shard_stride) - words)
         ours = min(used, walk%node%source_stride - words)
         do i = 1, batch%count
            if (batch%keys((i - 1) * words + 1) /= arena(frame%state)) cycle
            if (any(batch%keys((i - 1) * words + 2:i * words) /= arena(frame%state + 1:frame%state + words - 1))) cycle
            associate (term => rests(:used, 0), rest => rests(:used, walk%depth), origin => batch%origins(i), &
                       via => batch%vias(i))
               term = 0
               theirs = 1
               if (walk%node%instruction%label == join_node) then
                  theirs = min(used, walk%node%partner_stride - words)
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
         walk%frames(depth) = frame_t(walk%node%sources(1), arena(walk%lane%floor + move_source), &
                                      origin - run%key_words)
         if (walk%node%instruction%label /= join_node) then
            choices(walk%node%number) = int(via)
            return
         end if
         walk%depth = depth + 1
         walk%frames(depth + 1) = frame_t(walk%node%partners(1), arena(walk%lane%floor + move_via), via - run%key_words)
         rests(:, depth + 1) = 0
         call divide(rests(:used, depth), arena(via:via + theirs - 1), rests(:theirs, depth + 1))
         walk%lane%work = walk%lane%work + 8 * used * theirs
         ! Taking the later table first, the walk is never deeper than the run's stack was.
         if (walk%node%partners(1) > walk%node%sources(1)) return
         walk%frames([depth, depth + 1]) = walk%frames([depth + 1, depth])
         rests(:, 0) = rests(:, depth)
         rests(:, depth) = rests(:, depth + 1)
         rests(:, depth + 1) = rests(:, 0)
      end subroutine step_back
   end subroutine unrank
end module unranking
