! The half of an action that looks at states: make each new group from its chain of moves.
! Equal states can meet only within a group, so their index is small and stays in the cache.
module groups
   use kinds, only: int64
   use programmes, only: join_tables
   use arenas, only: action_t, lane_t, has_room, counts, nodes, pattern_ends, pattern_finished, group_states, &
                     group_header, move_source, move_next, move_load, move_length
   use batches, only: batch_t, batch_size, gather
   use hashing, only: append, find_or_add
   use limbs, only: add_all, add_products
   use prices, only: keep_cheapest, sort_by_cost
   use representatives, only: keep_representatives, memo_size, rank_for
   use trails, only: marked
   implicit none
   private
   public :: make_groups

contains

   ! `is_cramped` says that a group has outgrown the index, so that it must be started again.
   subroutine make_groups(action, lane, costs, arena, memo, is_cramped)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(in) :: costs(0:*)
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1), memo(2, memo_size)
      logical, intent(out) :: is_cramped
      integer(int64) :: most, limb_work

      is_cramped = .false.
      limb_work = action%source_limbs * action%partner_limbs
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
         is_cramped = 4 * lane%states > lane%index_size
         if (is_cramped) return
         call take_batch()
         if (lane%states >= lane%thin_at .and. lane%move /= 0) call thin_out()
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
         arena(lane%group + pattern_finished) = arena(lane%move + pattern_finished)
         lane%rank = huge(1_int64)
         if (action%values /= counts) lane%rank = rank_for(arena(lane%move + pattern_ends))
         lane%thin_at = lane%rank
         ! A cheaper state may always come, so there is no hurry.
         if (action%values /= nodes .and. lane%rank < batch_size) lane%thin_at = batch_size
      end subroutine open_group

      ! Drop the states that others can stand in for. Without costs, a group of full rank needs no more moves.
      subroutine thin_out()
         integer(int64) :: first

         first = lane%group + group_header
         lane%work = lane%work + 3 * lane%states
         lane%bias = lane%bias + lane%top - first
         if (lane%states > 1) then
            if (action%values /= nodes) call sort_by_cost(action%stride, lane%states, arena(first:lane%top - 1))
            call keep_representatives(action%format, arena(lane%group + pattern_ends), action%stride, lane%states, &
                                      arena(first:lane%top - 1), memo)
         end if
         lane%top = first + lane%states * action%stride
         if (action%values /= nodes) return
         lane%thin_at = lane%states + 2 * lane%rank
         if (lane%states == lane%rank) lane%move = 0
      end subroutine thin_out

      subroutine close_group()
         if (lane%states > lane%rank) call thin_out()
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
         if (arena(lane%cursor + move_next) /= 0 .or. action%instruction%action == join_tables) return
         if (action%format%has_directions == 1) return
         cannot_repeat = popcnt(arena(lane%cursor + pattern_ends)) &
                         >= popcnt(arena(arena(lane%cursor + move_source) + pattern_ends))
      end function cannot_repeat

      subroutine take_batch()
         type(batch_t) :: batch
         integer(int64) :: places(batch_size), is_old(batch_size), limbs
         integer :: i

         call gather(action, lane, merge(min(most, lane%thin_at), most, action%values == nodes), arena, batch)
         if (lane%top + batch%count * action%stride > lane%floor) then
            lane%is_full = 1
            return
         end if
         if (cannot_repeat()) then
            call append(action%format%words, action%stride, batch%count, batch%keys, lane%top, arena, places)
            is_old(:batch%count) = 0
            lane%states = lane%states + batch%count
         else
            call find_or_add(action%format%words, action%stride, batch%count, batch%keys, lane%floor, &
                             lane%index_size - 1, lane%bias, lane%group + group_header, lane%top, lane%states, &
                             arena, places, is_old)
         end if
         lane%work = lane%work + 2 + batch%count * limb_work / 16
         limbs = action%stride - action%format%words
         if (action%values == nodes) then
            do i = 1, batch%count
               arena(places(i)) = marked(action, batch%origins(i), batch%vias(i), arena)
            end do
         else if (action%values /= counts) then
            call keep_cheapest(action, batch, costs, places, is_old, arena)
         else if (action%instruction%action == join_tables) then
            call add_products(batch%count, batch%origins, action%source_limbs, batch%vias, action%partner_limbs, &
                              places, limbs, is_old, lane%bits, arena)
         else
            call add_all(batch%count, batch%origins, action%source_limbs, places, limbs, is_old, lane%bits, arena)
         end if
      end subroutine take_batch
   end subroutine make_groups
end module groups
