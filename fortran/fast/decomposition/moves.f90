! The first half of an action, which looks at degrees only: list its moves, and chain together those that
! reach the same pattern. A move that breaks a degree bound drops a whole group of states unseen.
module moves
   use kinds, only: int64
   use programmes, only: instruction_t, join_tables
   use arenas, only: run_t, has_room, next_group, choice_base, no_slot, table_length, pattern_ends, &
                     pattern_finished, group_states, move_source, move_via, move_next, move_load, move_length
   use hashing, only: hash_pair
   implicit none
   private
   public :: list_choices, file_partners, list_pairs, chain_moves

   integer, parameter :: entry_group = 2, entry_next = 3, entry_length = 4
   integer, parameter :: move_work = 4  ! against 1 for a state

contains

   ! The ways to bring the settled vertex to degree two.
   subroutine list_choices(run, instruction, arena)
      type(run_t), intent(inout) :: run
      type(instruction_t), intent(in) :: instruction
      integer(int64), intent(inout) :: arena(0:run%capacity - 1)
      integer(int64) :: own, ends, finished, firsts, seconds, a, both, most_words

      own = 0
      if (instruction%slot >= 0) own = ibset(own, instruction%slot)
      most_words = move_length * (1 + popcnt(instruction%neighbours)**2)
      do while (run%cursor < run%source + arena(run%source + table_length) .and. run%work < run%stop_at)
         if (.not. has_room(run, most_words)) return
         ends = iand(arena(run%cursor + pattern_ends), not(own))
         finished = iand(arena(run%cursor + pattern_finished), not(own))
         firsts = iand(instruction%neighbours, not(finished))
         if (iand(arena(run%cursor + pattern_finished), own) /= 0) then
            call offer(run, instruction, ends, finished, choice_of(no_slot, no_slot), arena)
            firsts = 0
         end if
         do while (firsts /= 0)
            a = iand(firsts, -firsts)
            firsts = firsts - a
            if (iand(arena(run%cursor + pattern_ends), own) /= 0) then
               call offer(run, instruction, ieor(ends, a), ior(finished, iand(ends, a)), &
                          choice_of(trailz(a), no_slot), arena)
               cycle
            end if
            seconds = firsts
            do while (seconds /= 0)
               both = a + iand(seconds, -seconds)
               call offer(run, instruction, ieor(ends, both), ior(finished, iand(ends, both)), &
                          choice_of(trailz(a), trailz(seconds)), arena)
               seconds = iand(seconds, seconds - 1)
            end do
         end do
         run%work = run%work + 1
         run%cursor = next_group(arena, run%source, run%cursor)
      end do
   end subroutine list_choices

   ! Index the partner table's groups by their degrees at the slots where the join leaves no latitude.
   subroutine file_partners(run, instruction, arena)
      type(run_t), intent(inout) :: run
      type(instruction_t), intent(in) :: instruction
      integer(int64), intent(inout) :: arena(0:run%capacity - 1)
      integer(int64) :: bucket

      do while (run%cursor < run%partner + arena(run%partner + table_length) .and. run%work < run%stop_at)
         if (.not. has_room(run, int(entry_length, int64))) return
         bucket = bucket_of(run, instruction, arena(run%cursor + pattern_ends), arena(run%cursor + pattern_finished))
         arena(run%top + pattern_ends) = arena(run%cursor + pattern_ends)
         arena(run%top + pattern_finished) = arena(run%cursor + pattern_finished)
         arena(run%top + entry_group) = run%cursor
         arena(run%top + entry_next) = arena(bucket)
         arena(bucket) = run%top
         run%top = run%top + entry_length
         run%work = run%work + move_work
         run%cursor = next_group(arena, run%partner, run%cursor)
      end do
   end subroutine file_partners

   ! The pairs of groups, one from each table, whose degrees add up to something allowed.
   subroutine list_pairs(run, instruction, arena)
      type(run_t), intent(inout) :: run
      type(instruction_t), intent(in) :: instruction
      integer(int64), intent(inout) :: arena(0:run%capacity - 1)
      integer(int64) :: ends, finished, entry, other_ends, other_finished

      do while (run%cursor < run%source + arena(run%source + table_length) .and. run%work < run%stop_at)
         ends = arena(run%cursor + pattern_ends)
         finished = arena(run%cursor + pattern_finished)
         entry = arena(bucket_of(run, instruction, ieor(ends, must_be_ends(instruction)), not(ior(ends, finished))))
         do while (entry /= 0)
            other_ends = arena(entry + pattern_ends)
            other_finished = arena(entry + pattern_finished)
            if (ior(iand(finished, ior(other_ends, other_finished)), iand(ends, other_finished)) == 0) then
               if (.not. has_room(run, int(move_length, int64))) return
               call offer(run, instruction, ieor(ends, other_ends), &
                          ior(ior(finished, other_finished), iand(ends, other_ends)), arena(entry + entry_group), arena)
            end if
            run%work = run%work + 1
            entry = arena(entry + entry_next)
         end do
         run%work = run%work + move_work
         run%cursor = next_group(arena, run%source, run%cursor)
      end do
   end subroutine list_pairs

   subroutine chain_moves(run, arena)
      type(run_t), intent(inout) :: run
      integer(int64), intent(inout) :: arena(0:run%capacity - 1)
      integer(int64) :: move, first, bucket, load

      do while (run%cursor < run%moves_end .and. run%work < run%stop_at)
         move = run%cursor
         bucket = hash_pair(arena(move + pattern_ends), arena(move + pattern_finished))
         do
            bucket = iand(bucket, run%index_size - 1)
            first = arena(run%index + bucket)
            if (first == 0) exit
            if (arena(first + pattern_ends) == arena(move + pattern_ends) &
                .and. arena(first + pattern_finished) == arena(move + pattern_finished)) exit
            bucket = bucket + 1
         end do
         load = arena(move + move_load)
         if (first == 0) then
            arena(run%index + bucket) = move
         else
            load = load + arena(first + move_load)
            arena(first + move_load) = load
            arena(move + move_load) = 0
            arena(move + move_next) = arena(first + move_next)
            arena(first + move_next) = move
         end if
         run%greatest_load = max(run%greatest_load, load)
         run%work = run%work + move_work
         run%cursor = move + move_length
      end do
   end subroutine chain_moves

   ! List a move from the group at the cursor, if its pattern can be part of a circuit.
   subroutine offer(run, instruction, ends, finished, via, arena)
      type(run_t), intent(inout) :: run
      type(instruction_t), intent(in) :: instruction
      integer(int64), value :: ends, finished, via
      integer(int64), intent(inout) :: arena(0:run%capacity - 1)
      integer(int64) :: touched, load

      run%work = run%work + 1
      touched = ior(ends, finished)
      if (ior(ior(iand(instruction%must_touch, not(touched)), iand(instruction%must_finish, not(finished))), &
              ior(iand(instruction%cannot_touch, touched), iand(instruction%cannot_finish, finished))) /= 0) return
      ! With no path ends left there is a cycle, which must be the whole circuit.
      if (ends == 0 .and. (instruction%covers_graph == 0 .or. finished /= instruction%bag)) return
      arena(run%top + pattern_ends) = ends
      arena(run%top + pattern_finished) = finished
      arena(run%top + move_source) = run%cursor
      arena(run%top + move_via) = via
      arena(run%top + move_next) = 0
      load = arena(run%cursor + group_states)
      if (instruction%action == join_tables) load = load * arena(via + group_states)
      arena(run%top + move_load) = load
      run%top = run%top + move_length
   end subroutine offer

   pure integer(int64) function choice_of(a, b)
      integer, value :: a, b

      choice_of = choice_base * a + b
   end function choice_of

   pure integer(int64) function must_be_ends(instruction)
      type(instruction_t), intent(in) :: instruction

      must_be_ends = iand(instruction%must_touch, instruction%cannot_finish)
   end function must_be_ends

   pure integer(int64) function bucket_of(run, instruction, ends, finished)
      type(run_t), intent(in) :: run
      type(instruction_t), intent(in) :: instruction
      integer(int64), value :: ends, finished

      bucket_of = hash_pair(iand(ends, ior(instruction%must_finish, must_be_ends(instruction))), &
                            iand(finished, instruction%must_finish))
      bucket_of = run%index + iand(bucket_of, run%index_size - 1)
   end function bucket_of
end module moves
