! The second half of an action: make each new group from its chain of moves.
! Equal states can meet only within a group, so their index is small and stays in the cache.
module groups
   use kinds, only: int64
   use programmes, only: instruction_t, join_tables
   use arenas, only: run_t, has_room, running, no_slot, table_groups, table_stride, table_bits, &
                     pattern_ends, pattern_finished, group_states, group_header, &
                     move_source, move_means, move_next, move_load, move_length
   use limbs, only: add_all, add_products, limbs_for
   use matchings, only: key_format_t, batch, max_key_words, find_or_add, link_all, mate_of
   use representatives, only: keep_representatives, memo_size, rank_for
   use scrambling, only: hash_keys, table_size
   use trails, only: choice_mark, join_mark, record
   implicit none
   private
   public :: make_groups

contains

   ! `is_cramped` says that a group has outgrown the index, so that the work must start again.
   subroutine make_groups(it, order, format, arena, memo, is_cramped)
      type(run_t), intent(inout) :: it
      type(instruction_t), intent(in) :: order
      type(key_format_t), intent(in) :: format
      integer(int64), intent(inout) :: arena(0:it%capacity - 1), memo(2, memo_size)
      logical, intent(out) :: is_cramped
      integer(int64) :: stride, source_stride, source_limbs, partner_limbs, most
      logical :: is_join

      is_cramped = .false.
      is_join = order%action == join_tables
      stride = arena(it%output + table_stride)
      source_stride = arena(it%source + table_stride)
      source_limbs = limbs_for(arena(it%source + table_bits))
      partner_limbs = 1
      if (is_join) partner_limbs = limbs_for(arena(it%partner + table_bits))
      most = max(1_int64, min(int(batch, int64), 2**16 / (source_limbs * partner_limbs)))

      do while (it%cursor < it%moves_end .and. it%work < it%stop_at .and. it%outcome == running)
         if (it%move /= 0) then
            is_cramped = 2 * it%states > it%index_size
            if (is_cramped) return
            call take_batch()
            if (it%states >= it%thin_at .and. it%move /= 0) call thin_out()
            if (it%move == 0) call close_group()
         else if (arena(it%cursor + move_load) > 0) then
            call open_group()
         else
            it%cursor = it%cursor + move_length
         end if
      end do

   contains

      subroutine open_group()
         if (.not. has_room(it, int(group_header, int64))) return
         it%move = it%cursor
         it%source_done = 0
         it%partner_done = 0
         it%states = 0
         it%group = it%top
         it%top = it%top + group_header
         arena(it%group + pattern_ends) = arena(it%move + pattern_ends)
         arena(it%group + pattern_finished) = arena(it%move + pattern_finished)
         it%group_mask = min(it%index_size, table_size(2 * arena(it%move + move_load))) - 1
         it%rank = huge(1_int64)
         if (it%is_finding == 1) it%rank = rank_for(arena(it%move + pattern_ends))
         it%thin_at = it%rank
      end subroutine open_group

      ! Drop the states that others can stand in for. A group of full rank needs no more moves.
      subroutine thin_out()
         integer(int64) :: first

         first = it%group + group_header
         it%work = it%work + 2 * it%states
         it%bias = it%bias + it%top - first
         if (it%states > 1) then
            call keep_representatives(format, arena(it%group + pattern_ends), it%states, arena(first:), memo)
         end if
         it%top = first + it%states * stride
         it%thin_at = it%states + 2 * it%rank
         if (it%states == it%rank) it%move = 0
      end subroutine thin_out

      subroutine close_group()
         if (it%states > it%rank) call thin_out()
         it%bias = it%bias + it%top - it%group
         arena(it%group + group_states) = it%states
         if (it%states == 0) then
            it%top = it%group
         else
            arena(it%output + table_groups) = arena(it%output + table_groups) + 1
            if (it%is_finding == 1) call record(it, it%group + group_header + format%words, stride, arena)
         end if
         it%cursor = it%cursor + move_length
      end subroutine close_group

      ! Take some of the source group's states through the current move.
      subroutine take_batch()
         integer(int64) :: keys(max_key_words * batch), values(batch), places(batch)
         integer(int64) :: source, means, state, partner, mark
         integer :: taken, count, i, word

         source = arena(it%move + move_source)
         means = arena(it%move + move_means)
         taken = int(min(most, arena(source + group_states) - it%source_done))
         if (.not. has_room(it, taken * stride)) return
         state = source + group_header + it%source_done * source_stride
         do word = 1, format%words
            do i = 0, taken - 1
               keys(i * format%words + word) = arena(state + i * source_stride + word - 1)
               values(i + 1) = state + i * source_stride + format%words
            end do
         end do

         count = taken
         partner = 0
         if (is_join) then
            partner = means + group_header + it%partner_done * arena(it%partner + table_stride)
            call add_paths(arena(means + pattern_ends), arena(partner:), count, keys, values)
            partner = partner + format%words
         else
            call add_choice(int(means / 64), int(mod(means, 64_int64)), count, keys, values)
         end if

         if (it%is_finding == 0) arena(it%top:it%top + count * stride - 1) = 0
         call hash_keys(format%words, count, keys, places)
         call find_or_add(format%words, stride, count, keys, places, it%index, it%group_mask, it%bias, &
                          it%group + group_header, it%top, it%states, arena)
         if (it%is_finding == 1) then
            mark = choice_mark(it%steps_done, means)
            if (is_join) mark = join_mark(arena(partner))
            do i = 1, count
               arena(places(i)) = ior(arena(values(i)), mark)
            end do
         else if (is_join) then
            call add_products(count, values, source_limbs, partner, partner_limbs, places, &
                              stride - format%words, it%top_bits, arena)
         else
            call add_all(count, values, source_limbs, places, stride - format%words, it%top_bits, arena)
         end if

         it%work = it%work + 4 + taken * (1 + source_limbs * partner_limbs / 8)
         it%source_done = it%source_done + taken
         if (it%source_done < arena(source + group_states)) return
         it%source_done = 0
         if (is_join) then
            it%partner_done = it%partner_done + 1
            if (it%partner_done < arena(means + group_states)) return
            it%partner_done = 0
         end if
         it%move = arena(it%move + move_next)
      end subroutine take_batch

      subroutine add_choice(a, b, count, keys, values)
         integer, intent(in) :: a, b
         integer, intent(inout) :: count
         integer(int64), intent(inout) :: keys(max_key_words * batch), values(batch)
         integer :: other

         other = merge(int(order%slot), b, b == no_slot)
         if (a == no_slot .or. a == other) return
         call link_all(format, a, other, arena(it%group + pattern_ends) == 0, count, keys, values)
      end subroutine add_choice

      ! Add each path of a partner's state. Only the last may close a cycle.
      subroutine add_paths(ends, key, count, keys, values)
         integer(int64), value :: ends
         integer(int64), intent(in) :: key(format%words)
         integer, intent(inout) :: count
         integer(int64), intent(inout) :: keys(max_key_words * batch), values(batch)
         integer :: a, b

         do while (ends /= 0 .and. count > 0)
            a = trailz(ends)
            b = mate_of(format, key, a)
            ends = ibclr(ibclr(ends, a), b)
            it%work = it%work + 1 + count / 4
            call link_all(format, a, b, ends == 0 .and. arena(it%group + pattern_ends) == 0, count, keys, values)
         end do
      end subroutine add_paths

   end subroutine make_groups

end module groups
