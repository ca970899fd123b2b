! The second half of an action: make each new group from its chain of moves.
! Equal states can meet only within a group, so their index is small and stays in the cache.
module groups
   use kinds, only: int64
   use programmes, only: instruction_t, join_tables
   use arenas, only: run_t, has_room, running, choice_base, no_slot, table_groups, table_stride, table_bits, &
                     pattern_ends, pattern_finished, group_states, group_header, &
                     move_source, move_via, move_next, move_load, move_length
   use limbs, only: add_all, add_products, limbs_for
   use matchings, only: key_format_t, batch, max_key_words, find_or_add, link_all, mate_of
   use representatives, only: keep_representatives, memo_size, rank_for
   use hashing, only: hash_keys, buckets_for
   use trails, only: choice_mark, join_mark, record
   implicit none
   private
   public :: make_groups

contains

   ! `is_cramped` says that a group has outgrown the index, so that the work must start again.
   subroutine make_groups(run, instruction, format, arena, memo, is_cramped)
      type(run_t), intent(inout) :: run
      type(instruction_t), intent(in) :: instruction
      type(key_format_t), intent(in) :: format
      integer(int64), intent(inout) :: arena(0:run%capacity - 1), memo(2, memo_size)
      logical, intent(out) :: is_cramped
      integer(int64) :: stride, source_stride, source_limbs, partner_limbs, batch_size
      logical :: is_join

      is_cramped = .false.
      is_join = instruction%action == join_tables
      stride = arena(run%output + table_stride)
      source_stride = arena(run%source + table_stride)
      source_limbs = limbs_for(arena(run%source + table_bits))
      partner_limbs = 1
      if (is_join) partner_limbs = limbs_for(arena(run%partner + table_bits))
      batch_size = max(1_int64, min(int(batch, int64), 2**16 / (source_limbs * partner_limbs)))

      do while (run%cursor < run%moves_end .and. run%work < run%stop_at .and. run%outcome == running)
         if (run%move /= 0) then
            is_cramped = 2 * run%states > run%index_size
            if (is_cramped) return
            call take_batch()
            if (run%states >= run%thin_at .and. run%move /= 0) call thin_out()
            if (run%move == 0) call close_group()
         else if (arena(run%cursor + move_load) > 0) then
            call open_group()
         else
            run%cursor = run%cursor + move_length
         end if
      end do

   contains

      subroutine open_group()
         if (.not. has_room(run, int(group_header, int64))) return
         run%move = run%cursor
         run%source_done = 0
         run%partner_done = 0
         run%states = 0
         run%group = run%top
         run%top = run%top + group_header
         arena(run%group + pattern_ends) = arena(run%move + pattern_ends)
         arena(run%group + pattern_finished) = arena(run%move + pattern_finished)
         run%group_mask = min(run%index_size, buckets_for(2 * arena(run%move + move_load))) - 1
         run%rank = huge(1_int64)
         if (run%is_finding == 1) run%rank = rank_for(arena(run%move + pattern_ends))
         run%thin_at = run%rank
      end subroutine open_group

      ! Drop the states that others can stand in for. A group of full rank needs no more moves.
      subroutine thin_out()
         integer(int64) :: first

         first = run%group + group_header
         run%work = run%work + 2 * run%states
         run%bias = run%bias + run%top - first
         if (run%states > 1) then
            call keep_representatives(format, arena(run%group + pattern_ends), run%states, arena(first:), memo)
         end if
         run%top = first + run%states * stride
         run%thin_at = run%states + 2 * run%rank
         if (run%states == run%rank) run%move = 0
      end subroutine thin_out

      subroutine close_group()
         if (run%states > run%rank) call thin_out()
         run%bias = run%bias + run%top - run%group
         arena(run%group + group_states) = run%states
         if (run%states == 0) then
            run%top = run%group
         else
            arena(run%output + table_groups) = arena(run%output + table_groups) + 1
            if (run%is_finding == 1) call record(run, run%group + group_header + format%words, stride, arena)
         end if
         run%cursor = run%cursor + move_length
      end subroutine close_group

      ! Take some of the source group's states through the current move.
      subroutine take_batch()
         integer(int64) :: keys(max_key_words * batch), values(batch), places(batch)
         integer(int64) :: source, via, state, partner, mark
         integer :: taken, count, i, word

         source = arena(run%move + move_source)
         via = arena(run%move + move_via)
         taken = int(min(batch_size, arena(source + group_states) - run%source_done))
         if (.not. has_room(run, taken * stride)) return
         state = source + group_header + run%source_done * source_stride
         do word = 1, format%words
            do i = 0, taken - 1
               keys(i * format%words + word) = arena(state + i * source_stride + word - 1)
               values(i + 1) = state + i * source_stride + format%words
            end do
         end do

         count = taken
         partner = 0
         if (is_join) then
            partner = via + group_header + run%partner_done * arena(run%partner + table_stride)
            call add_paths(arena(via + pattern_ends), arena(partner:), count, keys, values)
            partner = partner + format%words
         else
            call add_choice(int(via) / choice_base, mod(int(via), choice_base), count, keys, values)
         end if

         if (run%is_finding == 0) arena(run%top:run%top + count * stride - 1) = 0
         call hash_keys(format%words, count, keys, places)
         call find_or_add(format%words, stride, count, keys, places, run%index, run%group_mask, run%bias, &
                          run%group + group_header, run%top, run%states, arena)
         if (run%is_finding == 1) then
            mark = choice_mark(run%steps_done, via)
            if (is_join) mark = join_mark(arena(partner))
            do i = 1, count
               arena(places(i)) = ior(arena(values(i)), mark)
            end do
         else if (is_join) then
            call add_products(count, values, source_limbs, partner, partner_limbs, places, &
                              stride - format%words, run%top_bits, arena)
         else
            call add_all(count, values, source_limbs, places, stride - format%words, run%top_bits, arena)
         end if

         run%work = run%work + 4 + taken * (1 + source_limbs * partner_limbs / 8)
         run%source_done = run%source_done + taken
         if (run%source_done < arena(source + group_states)) return
         run%source_done = 0
         if (is_join) then
            run%partner_done = run%partner_done + 1
            if (run%partner_done < arena(via + group_states)) return
            run%partner_done = 0
         end if
         run%move = arena(run%move + move_next)
      end subroutine take_batch

      subroutine add_choice(a, b, count, keys, values)
         integer, intent(in) :: a, b
         integer, intent(inout) :: count
         integer(int64), intent(inout) :: keys(max_key_words * batch), values(batch)
         integer :: other

         other = merge(int(instruction%slot), b, b == no_slot)
         if (a == no_slot .or. a == other) return
         call link_all(format, a, other, arena(run%group + pattern_ends) == 0, count, keys, values)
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
            run%work = run%work + 1 + count / 4
            call link_all(format, a, b, ends == 0 .and. arena(run%group + pattern_ends) == 0, count, keys, values)
         end do
      end subroutine add_paths
   end subroutine make_groups
end module groups
