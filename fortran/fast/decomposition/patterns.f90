! The first half of an action, which looks at degrees only: list its moves, and chain together those that
! reach the same pattern. A move that breaks a degree bound drops a whole group of states unseen.
module patterns
   use kinds, only: int64
   use programmes, only: instruction_t
   use arenas, only: run_t, has_room, next_group, no_choice, no_slot, table_length, pattern_ends, &
                     pattern_finished, group_states, move_source, move_means, move_next, move_load, move_length
   use scrambling, only: hash_pair
   implicit none
   private
   public :: list_choices, file_partners, list_pairs, chain_moves

   integer, parameter :: entry_group = 2, entry_next = 3, entry_length = 4
   integer, parameter :: move_work = 4  ! against 1 for a state

contains

   ! The ways to bring the settled vertex to degree two.
   subroutine list_choices(it, order, arena)
      type(run_t), intent(inout) :: it
      type(instruction_t), intent(in) :: order
      integer(int64), intent(inout) :: arena(0:it%capacity - 1)
      integer(int64) :: own, ends, finished, firsts, seconds, a, both, most

      own = 0
      if (order%slot >= 0) own = ibset(own, order%slot)
      most = move_length * (1 + popcnt(order%neighbours)**2)
      do while (it%cursor < it%source + arena(it%source + table_length) .and. it%work < it%stop_at)
         if (.not. has_room(it, most)) return
         ends = iand(arena(it%cursor + pattern_ends), not(own))
         finished = iand(arena(it%cursor + pattern_finished), not(own))
         firsts = iand(order%neighbours, not(finished))
         if (iand(arena(it%cursor + pattern_finished), own) /= 0) then
            call offer(it, order, ends, finished, int(no_choice, int64), arena)
            firsts = 0
         end if
         do while (firsts /= 0)
            a = iand(firsts, -firsts)
            firsts = firsts - a
            if (iand(arena(it%cursor + pattern_ends), own) /= 0) then
               call offer(it, order, ieor(ends, a), ior(finished, iand(ends, a)), &
                          64_int64 * trailz(a) + no_slot, arena)
               cycle
            end if
            seconds = firsts
            do while (seconds /= 0)
               both = a + iand(seconds, -seconds)
               call offer(it, order, ieor(ends, both), ior(finished, iand(ends, both)), &
                          64_int64 * trailz(a) + trailz(seconds), arena)
               seconds = iand(seconds, seconds - 1)
            end do
         end do
         it%work = it%work + 1
         it%cursor = next_group(arena, it%source, it%cursor)
      end do
   end subroutine list_choices

   ! Index the partner table's groups by their degrees at the slots where the join leaves no latitude.
   subroutine file_partners(it, order, arena)
      type(run_t), intent(inout) :: it
      type(instruction_t), intent(in) :: order
      integer(int64), intent(inout) :: arena(0:it%capacity - 1)
      integer(int64) :: bucket

      do while (it%cursor < it%partner + arena(it%partner + table_length) .and. it%work < it%stop_at)
         if (.not. has_room(it, int(entry_length, int64))) return
         bucket = bucket_of(it, order, arena(it%cursor + pattern_ends), arena(it%cursor + pattern_finished))
         arena(it%top + pattern_ends) = arena(it%cursor + pattern_ends)
         arena(it%top + pattern_finished) = arena(it%cursor + pattern_finished)
         arena(it%top + entry_group) = it%cursor
         arena(it%top + entry_next) = arena(bucket)
         arena(bucket) = it%top
         it%top = it%top + entry_length
         it%work = it%work + move_work
         it%cursor = next_group(arena, it%partner, it%cursor)
      end do
   end subroutine file_partners

   ! The pairs of groups, one from each table, whose degrees add up to something allowed.
   subroutine list_pairs(it, order, arena)
      type(run_t), intent(inout) :: it
      type(instruction_t), intent(in) :: order
      integer(int64), intent(inout) :: arena(0:it%capacity - 1)
      integer(int64) :: ends, finished, entry, other_ends, other_finished

      do while (it%cursor < it%source + arena(it%source + table_length) .and. it%work < it%stop_at)
         ends = arena(it%cursor + pattern_ends)
         finished = arena(it%cursor + pattern_finished)
         entry = arena(bucket_of(it, order, ieor(ends, must_be_ends(order)), not(ior(ends, finished))))
         do while (entry /= 0)
            other_ends = arena(entry + pattern_ends)
            other_finished = arena(entry + pattern_finished)
            if (ior(iand(finished, ior(other_ends, other_finished)), iand(ends, other_finished)) == 0) then
               if (.not. has_room(it, int(move_length, int64))) return
               call offer(it, order, ieor(ends, other_ends), &
                          ior(ior(finished, other_finished), iand(ends, other_ends)), arena(entry + entry_group), arena)
            end if
            it%work = it%work + 1
            entry = arena(entry + entry_next)
         end do
         it%work = it%work + move_work
         it%cursor = next_group(arena, it%source, it%cursor)
      end do
   end subroutine list_pairs

   subroutine chain_moves(it, arena)
      type(run_t), intent(inout) :: it
      integer(int64), intent(inout) :: arena(0:it%capacity - 1)
      integer(int64) :: move, first, bucket, load

      do while (it%cursor < it%moves_end .and. it%work < it%stop_at)
         move = it%cursor
         bucket = hash_pair(arena(move + pattern_ends), arena(move + pattern_finished))
         do
            bucket = iand(bucket, it%index_size - 1)
            first = arena(it%index + bucket)
            if (first == 0) exit
            if (arena(first + pattern_ends) == arena(move + pattern_ends) &
                .and. arena(first + pattern_finished) == arena(move + pattern_finished)) exit
            bucket = bucket + 1
         end do
         load = arena(move + move_load)
         if (first == 0) then
            arena(it%index + bucket) = move
         else
            load = load + arena(first + move_load)
            arena(first + move_load) = load
            arena(move + move_load) = 0
            arena(move + move_next) = arena(first + move_next)
            arena(first + move_next) = move
         end if
         it%greatest_load = max(it%greatest_load, load)
         it%work = it%work + move_work
         it%cursor = move + move_length
      end do
   end subroutine chain_moves

   ! List a move from the group at the cursor, if its pattern can be part of a circuit.
   subroutine offer(it, order, ends, finished, means, arena)
      type(run_t), intent(inout) :: it
      type(instruction_t), intent(in) :: order
      integer(int64), value :: ends, finished, means
      integer(int64), intent(inout) :: arena(0:it%capacity - 1)
      integer(int64) :: touched

      it%work = it%work + 1
      touched = ior(ends, finished)
      if (ior(ior(iand(order%must_touch, not(touched)), iand(order%must_finish, not(finished))), &
              ior(iand(order%cannot_touch, touched), iand(order%cannot_finish, finished))) /= 0) return
      ! With no path ends left there is a cycle, which must be the whole circuit.
      if (ends == 0 .and. (order%covers_graph == 0 .or. finished /= order%bag)) return
      arena(it%top + pattern_ends) = ends
      arena(it%top + pattern_finished) = finished
      arena(it%top + move_source) = it%cursor
      arena(it%top + move_means) = means
      arena(it%top + move_next) = 0
      arena(it%top + move_load) = arena(it%cursor + group_states)
      if (order%action < 0) arena(it%top + move_load) = arena(it%top + move_load) * arena(means + group_states)
      it%top = it%top + move_length
   end subroutine offer

   pure integer(int64) function must_be_ends(order)
      type(instruction_t), intent(in) :: order

      must_be_ends = iand(order%must_touch, order%cannot_finish)
   end function must_be_ends

   pure integer(int64) function bucket_of(it, order, ends, finished)
      type(run_t), intent(in) :: it
      type(instruction_t), intent(in) :: order
      integer(int64), value :: ends, finished

      bucket_of = hash_pair(iand(ends, ior(order%must_finish, must_be_ends(order))), iand(finished, order%must_finish))
      bucket_of = it%index + iand(bucket_of, it%index_size - 1)
   end function bucket_of

end module patterns
