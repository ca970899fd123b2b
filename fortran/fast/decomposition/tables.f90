! Runs a programme, a slice at a time. Each action goes through the phases in `advance`, in that order.
module tables
   use kinds, only: int32, int64
   use programmes, only: instruction_t, start_table, join_tables
   use arenas, only: run_t, has_room, reserve_zeros, running, complete, no_circuit, starting, filing, listing, &
                     chaining, merging, lowering, table_below, table_length, table_groups, table_stride, table_bits, &
                     table_header, group_states, group_header, move_length
   use groups, only: make_groups
   use limbs, only: limb_bits, limbs_for
   use matchings, only: key_format_t, batch, format_for
   use patterns, only: chain_moves, file_partners, list_choices, list_pairs
   use representatives, only: memo_size
   use scrambling, only: table_size
   implicit none
   private
   public :: advance

   integer(int64), parameter :: words_per_slice = 2**16, words_per_work = 8

contains

   ! Go on for about `budget` units of work, each that of one state.
   subroutine advance(it, length, code, budget, arena, memo) bind(c, name="pyhc_advance")
      type(run_t), intent(inout) :: it
      integer(int32), value :: length, budget
      type(instruction_t), intent(in) :: code(0:length - 1)
      integer(int64), intent(inout) :: arena(0:it%capacity - 1), memo(2, memo_size)
      type(key_format_t) :: format

      format = format_for(int(it%width))
      it%stop_at = it%work + budget
      do while (it%outcome == running .and. it%work < it%stop_at)
         if (it%steps_done == length) then
            it%outcome = complete
            it%answer = it%table + table_header + group_header + format%words
            it%answer_limbs = arena(it%table + table_stride) - format%words
         else if (it%zeros_from < it%zeros_to) then
            call clear_slice()
         else
            call go_on(code(it%steps_done))
         end if
      end do

   contains

      subroutine go_on(order)
         type(instruction_t), intent(in) :: order
         logical :: is_cramped

         select case (it%phase)
         case (starting)
            call start(order)
         case (filing)
            call file_partners(it, order, arena)
            if (it%cursor == end_of(it%partner)) call start_listing()
         case (listing)
            if (order%action == join_tables) then
               call list_pairs(it, order, arena)
            else
               call list_choices(it, order, arena)
            end if
            if (it%cursor == end_of(it%source)) call start_chaining()
         case (chaining)
            call chain_moves(it, arena)
            if (it%cursor == it%moves_end) call start_merging(order, max(2_int64 * batch, it%moves - it%source))
         case (merging)
            call make_groups(it, order, format, arena, memo, is_cramped)
            if (is_cramped) call start_merging(order, 2 * it%index_size)
            if (it%cursor == it%moves_end .and. it%outcome == running) call start_lowering(order)
         case default
            call lower_slice()
         end select
      end subroutine go_on

      pure integer(int64) function end_of(table)
         integer(int64), intent(in) :: table

         end_of = table + arena(table + table_length)
      end function end_of

      subroutine clear_slice()
         integer(int64) :: words

         words = min(words_per_slice, it%zeros_to - it%zeros_from)
         arena(it%zeros_from:it%zeros_from + words - 1) = 0
         it%zeros_from = it%zeros_from + words
         it%work = it%work + words / words_per_work
      end subroutine clear_slice

      subroutine start(order)
         type(instruction_t), intent(in) :: order
         integer(int64) :: below

         it%work = it%work + 20
         select case (order%action)
         case (start_table)
            call push_empty_table()
         case (join_tables)
            ! States of the source are taken in batches, so it had better be the larger table.
            below = arena(it%table + table_below)
            it%source = merge(below, it%table, arena(below + table_length) > arena(it%table + table_length))
            it%partner = below + it%table - it%source
            it%phase = filing
            it%cursor = it%partner + table_header
            call reserve_zeros(it, table_size(arena(it%partner + table_groups)))
         case default
            it%source = it%table
            call start_listing()
         end select
      end subroutine start

      ! With nothing settled there is one state, reached in one way or from the trail's start.
      subroutine push_empty_table()
         integer(int64) :: words

         words = table_header + group_header + format%words + 1
         if (.not. has_room(it, words)) return
         arena(it%top:it%top + words - 1) = 0
         arena(it%top + table_below) = it%table
         it%table = it%top
         it%top = it%top + words
         arena(it%table + table_length) = words
         arena(it%table + table_groups) = 1
         arena(it%table + table_stride) = format%words + 1
         arena(it%table + table_bits) = 1
         arena(it%table + table_header + group_states) = 1
         arena(it%top - 1) = 1 - it%is_finding
         it%steps_done = it%steps_done + 1
      end subroutine push_empty_table

      subroutine start_listing()
         it%phase = listing
         it%cursor = it%source + table_header
         it%moves = it%top
      end subroutine start_listing

      subroutine start_chaining()
         it%phase = chaining
         it%cursor = it%moves
         it%moves_end = it%top
         it%greatest_load = 0
         call reserve_zeros(it, table_size((it%moves_end - it%moves) / move_length))
      end subroutine start_chaining

      ! A join's load can be far more than the states that it makes, so the index may be kept smaller.
      subroutine start_merging(order, most_states)
         type(instruction_t), intent(in) :: order
         integer(int64), value :: most_states
         integer(int64) :: bits

         it%phase = merging
         it%cursor = it%moves
         it%top = it%moves_end
         it%move = 0
         it%bias = 0
         it%top_bits = 0
         call reserve_zeros(it, table_size(min(2 * it%greatest_load, most_states)))
         if (.not. has_room(it, int(table_header, int64))) return
         ! No new count is the sum of more terms than its group's load.
         bits = arena(it%source + table_bits) + 64 - leadz(it%greatest_load)
         if (order%action == join_tables) bits = bits + arena(it%partner + table_bits)
         it%output = it%top
         it%top = it%top + table_header
         arena(it%output + table_groups) = 0
         arena(it%output + table_stride) = format%words + merge(1_int64, limbs_for(bits), it%is_finding == 1)
      end subroutine start_merging

      ! The new table takes the place of those that it was made from.
      subroutine start_lowering(order)
         type(instruction_t), intent(in) :: order

         if (arena(it%output + table_groups) == 0) it%outcome = no_circuit
         if (order%action == join_tables) it%table = arena(it%table + table_below)
         arena(it%output + table_below) = arena(it%table + table_below)
         arena(it%output + table_length) = it%top - it%output
         arena(it%output + table_bits) = &
            max(1_int64, (arena(it%output + table_stride) - format%words - 1) * limb_bits + 64 - leadz(it%top_bits))
         it%phase = lowering
         it%cursor = it%output
      end subroutine start_lowering

      subroutine lower_slice()
         integer(int64) :: words, drop, place

         words = min(words_per_slice, it%top - it%cursor)
         drop = it%output - it%table
         do place = it%cursor, it%cursor + words - 1
            arena(place - drop) = arena(place)
         end do
         it%cursor = it%cursor + words
         it%work = it%work + words / words_per_work
         if (it%cursor < it%top) return
         it%top = it%top - drop
         it%phase = starting
         it%steps_done = it%steps_done + 1
      end subroutine lower_slice

   end subroutine advance

end module tables
