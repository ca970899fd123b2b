! Runs a programme, a slice at a time. Each action goes through the phases in `go_on`, in that order.
module phases
   use kinds, only: int32, int64
   use programmes, only: instruction_t, start_table, join_tables
   use arenas, only: run_t, has_room, reserve_zeros, running, complete, no_circuit, starting, filing, listing, &
                     chaining, merging, lowering, table_below, table_length, table_groups, table_stride, table_bits, &
                     table_header, group_states, group_header, move_length
   use groups, only: make_groups
   use limbs, only: limb_bits, limbs_for
   use matchings, only: key_format_t, batch, format_for
   use moves, only: chain_moves, file_partners, list_choices, list_pairs
   use representatives, only: memo_size
   use hashing, only: buckets_for
   implicit none
   private
   public :: advance

   integer(int64), parameter :: words_per_slice = 2**16, words_per_work = 8, least_states = 2 * batch

contains

   ! Go on for about `budget` units of work, each that of one state.
   subroutine advance(run, length, code, budget, arena, memo) bind(c, name="pyhc_advance")
      type(run_t), intent(inout) :: run
      integer(int32), value :: length, budget
      type(instruction_t), intent(in) :: code(0:length - 1)
      integer(int64), intent(inout) :: arena(0:run%capacity - 1), memo(2, memo_size)
      type(key_format_t) :: format

      format = format_for(int(run%width))
      run%stop_at = run%work + budget
      do while (run%outcome == running .and. run%work < run%stop_at)
         if (run%steps_done == length) then
            run%outcome = complete
            run%answer = run%table + table_header + group_header + format%words
            run%answer_limbs = arena(run%table + table_stride) - format%words
         else if (run%zeros_from < run%zeros_to) then
            call clear_slice()
         else
            call go_on(code(run%steps_done))
         end if
      end do

   contains

      subroutine go_on(instruction)
         type(instruction_t), intent(in) :: instruction
         logical :: is_cramped

         select case (run%phase)
         case (starting)
            call start(instruction)
         case (filing)
            call file_partners(run, instruction, arena)
            if (run%cursor == end_of(run%partner)) call start_listing()
         case (listing)
            if (instruction%action == join_tables) then
               call list_pairs(run, instruction, arena)
            else
               call list_choices(run, instruction, arena)
            end if
            if (run%cursor == end_of(run%source)) call start_chaining()
         case (chaining)
            call chain_moves(run, arena)
            if (run%cursor == run%moves_end) call start_merging(instruction, max(least_states, run%moves - run%source))
         case (merging)
            call make_groups(run, instruction, format, arena, memo, is_cramped)
            if (is_cramped) call start_merging(instruction, 2 * run%index_size)
            if (run%cursor == run%moves_end .and. run%outcome == running) call start_lowering(instruction)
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

         words = min(words_per_slice, run%zeros_to - run%zeros_from)
         arena(run%zeros_from:run%zeros_from + words - 1) = 0
         run%zeros_from = run%zeros_from + words
         run%work = run%work + words / words_per_work
      end subroutine clear_slice

      subroutine start(instruction)
         type(instruction_t), intent(in) :: instruction
         integer(int64) :: below

         run%work = run%work + 20
         select case (instruction%action)
         case (start_table)
            call push_empty_table()
         case (join_tables)
            ! States of the source are taken in batches, so it had better be the larger table.
            below = arena(run%table + table_below)
            run%source = merge(below, run%table, arena(below + table_length) > arena(run%table + table_length))
            run%partner = below + run%table - run%source
            run%phase = filing
            run%cursor = run%partner + table_header
            call reserve_zeros(run, buckets_for(arena(run%partner + table_groups)))
         case default
            run%source = run%table
            call start_listing()
         end select
      end subroutine start

      ! With nothing settled there is one state, reached in one way or from the trail's start.
      subroutine push_empty_table()
         integer(int64) :: words

         words = table_header + group_header + format%words + 1
         if (.not. has_room(run, words)) return
         arena(run%top:run%top + words - 1) = 0
         arena(run%top + table_below) = run%table
         run%table = run%top
         run%top = run%top + words
         arena(run%table + table_length) = words
         arena(run%table + table_groups) = 1
         arena(run%table + table_stride) = format%words + 1
         arena(run%table + table_bits) = 1
         arena(run%table + table_header + group_states) = 1
         arena(run%top - 1) = 1 - run%is_finding
         run%steps_done = run%steps_done + 1
      end subroutine push_empty_table

      subroutine start_listing()
         run%phase = listing
         run%cursor = run%source + table_header
         run%moves = run%top
      end subroutine start_listing

      subroutine start_chaining()
         run%phase = chaining
         run%cursor = run%moves
         run%moves_end = run%top
         run%greatest_load = 0
         call reserve_zeros(run, buckets_for((run%moves_end - run%moves) / move_length))
      end subroutine start_chaining

      ! A join's load can be far more than the states that it makes, so the index may be kept smaller.
      subroutine start_merging(instruction, most_states)
         type(instruction_t), intent(in) :: instruction
         integer(int64), value :: most_states
         integer(int64) :: bits

         run%phase = merging
         run%cursor = run%moves
         run%top = run%moves_end
         run%move = 0
         run%bias = 0
         run%top_bits = 0
         call reserve_zeros(run, buckets_for(min(2 * run%greatest_load, most_states)))
         if (.not. has_room(run, int(table_header, int64))) return
         ! No new count is the sum of more terms than its group's load.
         bits = arena(run%source + table_bits) + 64 - leadz(run%greatest_load)
         if (instruction%action == join_tables) bits = bits + arena(run%partner + table_bits)
         run%output = run%top
         run%top = run%top + table_header
         arena(run%output + table_groups) = 0
         arena(run%output + table_stride) = format%words + merge(1_int64, limbs_for(bits), run%is_finding == 1)
      end subroutine start_merging

      ! The new table takes the place of those that it was made from.
      subroutine start_lowering(instruction)
         type(instruction_t), intent(in) :: instruction

         if (arena(run%output + table_groups) == 0) run%outcome = no_circuit
         if (instruction%action == join_tables) run%table = arena(run%table + table_below)
         arena(run%output + table_below) = arena(run%table + table_below)
         arena(run%output + table_length) = run%top - run%output
         arena(run%output + table_bits) = &
            max(1_int64, (arena(run%output + table_stride) - format%words - 1) * limb_bits + 64 - leadz(run%top_bits))
         run%phase = lowering
         run%cursor = run%output
      end subroutine start_lowering

      subroutine lower_slice()
         integer(int64) :: words, drop, place

         words = min(words_per_slice, run%top - run%cursor)
         drop = run%output - run%table
         do place = run%cursor, run%cursor + words - 1
            arena(place - drop) = arena(place)
         end do
         run%cursor = run%cursor + words
         run%work = run%work + words / words_per_work
         if (run%cursor < run%top) return
         run%top = run%top - drop
         run%phase = starting
         run%steps_done = run%steps_done + 1
      end subroutine lower_slice
   end subroutine advance
end module phases
