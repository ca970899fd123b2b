! The half of an action that looks at degrees only: list a bucket's moves, and chain together those that reach
! the same pattern. A move that breaks a degree bound drops a whole group of states unseen.
module moves
   use kinds, only: int64
   use programmes, only: join_tables
   use arenas, only: action_t, lane_t, choice_base, no_slot, piece_heads, pattern_ends, pattern_finished, &
                     group_states, group_link, move_source, move_via, move_next, move_load, move_length, &
                     lists_per_bucket, line_words
   use hashing, only: hash_pair
   use pieces, only: head_for
   implicit none
   private
   public :: list_bucket, list_moves, chain_moves

   integer, parameter :: move_work = 2  ! against 1 for a state
   integer, parameter :: buckets_in_cache = 128, most_fetched = 256

contains

   ! The cursor goes along the bucket's lists in each of the source's pieces.
   subroutine list_bucket(action, lane, arena)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: group

      if (lane%lists_done == 0 .and. action%buckets >= buckets_in_cache) call fetch_bucket()
      do while (lane%work < lane%stop_at .and. lane%is_full == 0)
         group = lane%cursor
         if (group /= 0) then
            lane%cursor = arena(group + group_link)
            call list_moves(action, lane, group, arena)
         else if (lane%lists_done < action%lanes * lists_per_bucket) then
            lane%cursor = first_of(lane%lists_done)
            lane%lists_done = lane%lists_done + 1
         else
            exit
         end if
      end do

   contains

      pure integer(int64) function first_of(list)
         integer(int64), value :: list

         first_of = arena(arena(action%sources(list / lists_per_bucket + 1) + piece_heads) &
                          + lane%bucket * lists_per_bucket + mod(list, int(lists_per_bucket, int64)))
      end function first_of

      ! The groups lie anywhere in a large table. Read them in many at a time, where the lists would wait for each.
      subroutine fetch_bucket()
         integer(int64) :: queue(most_fetched), list, last, fetched
         integer :: taken, added

         added = 0
         do list = 0, min(action%lanes * lists_per_bucket, most_fetched - 1_int64) - 1
            queue(added + 1) = first_of(list)
            added = added + merge(1, 0, queue(added + 1) /= 0)
         end do
         taken = 0
         do while (taken < added .and. added < most_fetched)
            taken = taken + 1
            queue(added + 1) = arena(queue(taken) + group_link)
            added = added + merge(1, 0, queue(added + 1) /= 0)
         end do
         fetched = 0
         do taken = 1, added
            group = queue(taken)
            last = group + group_link + min(arena(group + group_states), 100_int64) * action%source_stride
            fetched = ieor(fetched, iparity(arena(last:group:-line_words)))
         end do
         lane%fetched = fetched
      end subroutine fetch_bucket
   end subroutine list_bucket

   ! Put the moves from one group below the floor, and lower it.
   subroutine list_moves(action, lane, group, arena)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: group
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)

      lane%work = lane%work + move_work
      if (action%instruction%action == join_tables) then
         call list_pairs(action, lane, group, arena)
      else
         call list_choices(action, lane, group, arena)
      end if
   end subroutine list_moves

   ! The ways to bring the settled vertex to degree two.
   subroutine list_choices(action, lane, group, arena)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: group
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: own, ends, finished, states, firsts, seconds, a, both

      own = 0
      if (action%instruction%slot >= 0) own = ibset(own, action%instruction%slot)
      ends = iand(arena(group + pattern_ends), not(own))
      finished = iand(arena(group + pattern_finished), not(own))
      states = arena(group + group_states)
      firsts = iand(action%instruction%neighbours, not(finished))
      if (iand(arena(group + pattern_finished), own) /= 0) then
         call offer(action, lane, ends, finished, group, choice_of(no_slot, no_slot), states, arena)
      else if (iand(arena(group + pattern_ends), own) /= 0) then
         do while (firsts /= 0)
            a = iand(firsts, -firsts)
            firsts = firsts - a
            call offer(action, lane, ieor(ends, a), ior(finished, iand(ends, a)), group, &
                       choice_of(trailz(a), no_slot), states, arena)
         end do
      else
         do while (firsts /= 0)
            a = iand(firsts, -firsts)
            firsts = firsts - a
            seconds = firsts
            do while (seconds /= 0)
               both = a + iand(seconds, -seconds)
               call offer(action, lane, ieor(ends, both), ior(finished, iand(ends, both)), group, &
                          choice_of(trailz(a), trailz(seconds)), states, arena)
               seconds = iand(seconds, seconds - 1)
            end do
         end do
      end if
   end subroutine list_choices

   ! The partner's groups whose degrees add up with this one's to something allowed.
   subroutine list_pairs(action, lane, group, arena)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: group
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: ends, finished, other, other_ends, other_finished
      integer :: k

      ends = arena(group + pattern_ends)
      finished = arena(group + pattern_finished)
      do k = 1, int(action%lanes)
         other = arena(head_for(action%partners(k), ieor(ends, action%must_be_ends), not(ior(ends, finished)), arena))
         do while (other /= 0)
            other_ends = arena(other + pattern_ends)
            other_finished = arena(other + pattern_finished)
            if (ior(iand(finished, ior(other_ends, other_finished)), iand(ends, other_finished)) == 0) then
               call offer(action, lane, ieor(ends, other_ends), &
                          ior(ior(finished, other_finished), iand(ends, other_ends)), group, other, &
                          arena(group + group_states) * arena(other + group_states), arena)
            end if
            lane%work = lane%work + 1
            other = arena(other + group_link)
         end do
      end do
   end subroutine list_pairs

   ! List a move, if its pattern can be part of a circuit and is this lane's to make.
   subroutine offer(action, lane, ends, finished, source, via, load, arena)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: ends, finished, source, via, load
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: touched, move

      lane%work = lane%work + 1
      touched = ior(ends, finished)
      associate (instruction => action%instruction)
         if (ior(ior(iand(instruction%must_touch, not(touched)), iand(instruction%must_finish, not(finished))), &
                 ior(iand(instruction%cannot_touch, touched), iand(instruction%cannot_finish, finished))) /= 0) return
         ! With no path ends left there is a cycle, which must be the whole circuit.
         if (ends == 0 .and. (instruction%covers_graph == 0 .or. finished /= instruction%bag)) return
      end associate
      if (action%is_sieved == 1) then
         if (shiftr(ibits(hash_pair(finished, ends), 0, 16) * action%lanes, 16) + 1 /= lane%number) return
      end if
      move = lane%floor - move_length
      if (move < lane%top) then
         lane%is_full = 1
         return
      end if
      lane%floor = move
      arena(move + pattern_ends) = ends
      arena(move + pattern_finished) = finished
      arena(move + move_source) = source
      arena(move + move_via) = via
      arena(move + move_next) = 0
      arena(move + move_load) = load
   end subroutine offer

   subroutine chain_moves(lane, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: move, first, bucket, load

      do while (lane%cursor < lane%ceiling .and. lane%work < lane%stop_at)
         move = lane%cursor
         bucket = hash_pair(arena(move + pattern_ends), arena(move + pattern_finished))
         do
            bucket = iand(bucket, lane%index_size - 1)
            first = arena(lane%floor + bucket)
            if (first == 0) exit
            if (arena(first + pattern_ends) == arena(move + pattern_ends) &
                .and. arena(first + pattern_finished) == arena(move + pattern_finished)) exit
            bucket = bucket + 1
         end do
         load = arena(move + move_load)
         if (first == 0) then
            arena(lane%floor + bucket) = move
         else
            load = load + arena(first + move_load)
            arena(first + move_load) = load
            arena(move + move_load) = 0
            arena(move + move_next) = arena(first + move_next)
            arena(first + move_next) = move
         end if
         lane%greatest_load = max(lane%greatest_load, load)
         lane%work = lane%work + move_work
         lane%cursor = move + move_length
      end do
   end subroutine chain_moves

   pure integer(int64) function choice_of(a, b)
      integer, value :: a, b

      choice_of = choice_base * a + b
   end function choice_of
end module moves
