! The half of a node's work that looks at states: makes each new group from the list of moves that reach it.
!
! States with equal keys are merged: counts are added, and otherwise one backpointer, or the cheapest, is kept.
! Equal states can meet only within a group, so their hash index is small and stays in the cache.
! A closed group is not empty and holds no key twice.
module groups
   use kinds, only: int64
   use instructions, only: join_node
   use arenas, only: node_t, lane_t, has_room, for_counting, for_finding, pattern_ends, pattern_saturated, &
                     group_states, group_header, move_source, move_next, move_load, move_length
   use batches, only: batch_t, batch_size, gather
   use hashing, only: append, find_or_add
   use limbs, only: add_all, add_products
   use least_costs, only: keep_cheapest, sort_by_cost
   use rank_reduction, only: keep_representatives, cached_row_t, cached_rows, rank_bound_for
   use backpointers, only: backpointer
   implicit none
   private
   public :: make_groups

contains

   ! `is_cramped` says that a group has outgrown the index, so that it must be started again.
   subroutine make_groups(node, lane, costs, arena, row_cache, is_index_full)
      type(node_t), intent(in) :: node
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(in), contiguous :: costs(0:)
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      type(cached_row_t), intent(inout) :: row_cache(cached_rows)
      logical, intent(out) :: is_index_full
      integer(int64) :: most, limb_work

      is_index_full = .false.
      limb_work = node%source_limbs * node%partner_limbs
      most = max(1_int64, min(int(batch_size, int64), 2**16 / limb_work))
      do while (lane%cursor < lane%ceiling .and. lane%work < lane%stop_at .and. lane%is_full == 0)
         if (lane%move == 0) then
            if (arena(lane%cursor + move_load) == 0) then
               lane%cursor = lane%cursor + move_length
               cycle
            end if
            if (.not. has_room(lane, int(group_header, int64))) return
            call open_group()
         end if
         is_index_full = 4 * lane%states > lane%index_size
         if (is_index_full) return
         call take_batch()
         if (lane%states >= lane%reduce_at .and. lane%move /= 0) call reduce_group()
         if (lane%move == 0) call close_group()
      end do

   contains

      subroutine open_group()
         lane%move = lane%cursor
         lane%source_done = 0
         lane%partner_done = 0
         lane%states = 0
         lane%group = lane%top
         lane%top = lane%top + group_header
         arena(lane%group + pattern_ends) = arena(lane%move + pattern_ends)
         arena(lane%group + pattern_saturated) = arena(lane%move + pattern_saturated)
         lane%rank_bound = huge(1_int64)
         if (node%goal /= for_counting) lane%rank_bound = rank_bound_for(arena(lane%move + pattern_ends))
         lane%reduce_at = lane%rank_bound
         ! With costs every move must be made anyway, so reducing often would gain nothing.
         if (node%goal /= for_finding .and. lane%rank_bound < batch_size) lane%reduce_at = batch_size
      end subroutine open_group

      ! Keep a representative set. Without costs, a group of full rank needs no more moves.
      subroutine reduce_group()
         integer(int64) :: first

         first = lane%group + group_header
         lane%work = lane%work + 3 * lane%states
         lane%bias = lane%bias + lane%top - first
         if (lane%states > 1) then
            if (node%goal /= for_finding) call sort_by_cost(node%stride, lane%states, arena(first:lane%top - 1))
            call keep_representatives(node%format, arena(lane%group + pattern_ends), node%stride, lane%states, &
                                      arena(first:lane%top - 1), row_cache)
         end if
         lane%top = first + lane%states * node%stride
         if (node%goal /= for_finding) return
         lane%reduce_at = lane%states + 2 * lane%rank_bound
         if (lane%states == lane%rank_bound) lane%move = 0
      end subroutine reduce_group

      subroutine close_group()
         if (lane%states > lane%rank_bound) call reduce_group()
         arena(lane%group + group_states) = lane%states
         if (lane%states == 0) then
            lane%top = lane%group
         else
            lane%groups = lane%groups + 1
         end if
         lane%cursor = lane%cursor + move_length
      end subroutine close_group

      ! No two states become one if the group has a single move, which joins no paths and sets no direction.
      pure logical function cannot_repeat()
         cannot_repeat = .false.
         if (arena(lane%cursor + move_next) /= 0 .or. node%instruction%label == join_node) return
         if (node%format%has_directions == 1) return
         cannot_repeat = popcnt(arena(lane%cursor + pattern_ends)) &
                         >= popcnt(arena(arena(lane%cursor + move_source) + pattern_ends))
      end function cannot_repeat

      subroutine take_batch()
         type(batch_t) :: batch
         integer(int64) :: places(batch_size), is_old(batch_size), limbs
         integer :: i

         call gather(node, lane, merge(min(most, lane%reduce_at), most, node%goal == for_finding), arena, batch)
         if (lane%top + batch%count * node%stride > lane%floor) then
            lane%is_full = 1
            return
         end if
         if (cannot_repeat()) then
            call append(node%format%words, node%stride, batch%count, batch%keys, lane%top, arena, places)
            is_old(:batch%count) = 0
            lane%states = lane%states + batch%count
         else
            call find_or_add(node%format%words, node%stride, batch%count, batch%keys, lane%floor, &
                             lane%index_size - 1, lane%bias, lane%group + group_header, lane%top, lane%states, &
                             arena, places, is_old)
         end if
         lane%work = lane%work + 2 + batch%count * limb_work / 16
         limbs = node%stride - node%format%words
         if (node%goal == for_finding) then
            do i = 1, batch%count
               arena(places(i)) = backpointer(node, batch%origins(i), batch%vias(i), lane%capacity, arena)
            end do
         else if (node%goal /= for_counting) then
            call keep_cheapest(node, batch, costs, places, is_old, arena)
         else if (node%instruction%label == join_node) then
            call add_products(batch%count, batch%origins, node%source_limbs, batch%vias, node%partner_limbs, &
                              places, limbs, is_old, lane%bits, arena)
         else
            call add_all(batch%count, batch%origins, node%source_limbs, places, limbs, is_old, lane%bits, arena)
         end if
      end subroutine take_batch
   end subroutine make_groups
end module groups
