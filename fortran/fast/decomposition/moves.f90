! The half of a node's work that looks at degrees only: lists a bucket's moves, and groups them by new pattern.
!
! A move is a transition of the dynamic program, applied to a whole group: a choice of edges at a forget node, or
! a group of the other table at a join. Every listed move meets the node's degree bounds, so one that breaks a
! bound drops all its states unseen.
module moves
   use kinds, only: int64
   use instructions, only: join_node
   use arenas, only: node_t, lane_t, choice_base, no_slot, shard_heads, pattern_ends, pattern_saturated, group_states, &
                     group_link, move_source, move_via, move_next, move_load, move_length, lists_per_bucket, &
                     line_words
   use hashing, only: hash_pair
   use shards, only: head_for
   implicit none
   private
   public :: list_bucket, list_moves, group_moves

   integer, parameter :: move_work = 2  ! against 1 for a state
   integer, parameter :: buckets_in_cache = 128, most_fetched = 256

contains

   ! The cursor goes along the bucket's lists in each of the source's shards.
   subroutine list_bucket(node, lane, arena)
      type(node_t), intent(in) :: node
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: group

      if (lane%lists_done == 0 .and. node%buckets >= buckets_in_cache) call fetch_bucket()
      do while (lane%work < lane%stop_at .and. lane%is_full == 0)
         group = lane%cursor
         if (group /= 0) then
            lane%cursor = arena(group + group_link)
            call list_moves(node, lane, group, arena)
         else if (lane%lists_done < node%lanes * lists_per_bucket) then
            lane%cursor = first_of(lane%lists_done)
            lane%lists_done = lane%lists_done + 1
         else
            exit
         end if
      end do

   contains

      pure integer(int64) function first_of(list)
         integer(int64), value :: list

         first_of = arena(arena(node%sources(list / lists_per_bucket + 1) + shard_heads) &
                          + lane%bucket * lists_per_bucket + mod(list, int(lists_per_bucket, int64)))
      end function first_of

      ! Prefetch. The groups lie anywhere in a large table, and following one list would miss the cache at each.
      ! Following all the lists at once lets those misses overlap.
      subroutine fetch_bucket()
         integer(int64) :: queue(most_fetched), list, last, fetched
         integer :: taken, added

         added = 0
         do list = 0, min(node%lanes * lists_per_bucket, most_fetched - 1_int64) - 1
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
            last = group + group_link + min(arena(group + group_states), 100_int64) * node%source_stride
            fetched = ieor(fetched, iparity(arena(last:group:-line_words)))
         end do
         lane%fetched = fetched
      end subroutine fetch_bucket
   end subroutine list_bucket

   ! Put the moves from one group below the floor, and lower it.
   subroutine list_moves(node, lane, group, arena)
      type(node_t), intent(in) :: node
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: group
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)

      lane%work = lane%work + move_work
      if (node%instruction%label == join_node) then
         call list_pairs()
      else
         call list_choices()
      end if

   contains

      ! The ways to bring the forgotten vertex to degree two.
      subroutine list_choices()
         integer(int64) :: own, ends, saturated, states, firsts, seconds, a, both

         own = 0
         if (node%instruction%slot >= 0) own = ibset(own, node%instruction%slot)
         ends = iand(arena(group + pattern_ends), not(own))
         saturated = iand(arena(group + pattern_saturated), not(own))
         states = arena(group + group_states)
         firsts = iand(node%instruction%neighbours, not(saturated))
         if (iand(arena(group + pattern_saturated), own) /= 0) then
            call offer(ends, saturated, choice_of(no_slot, no_slot), states)
         else if (iand(arena(group + pattern_ends), own) /= 0) then
            do while (firsts /= 0)
               a = iand(firsts, -firsts)
               firsts = firsts - a
               call offer(ieor(ends, a), ior(saturated, iand(ends, a)), choice_of(trailz(a), no_slot), states)
            end do
         else
            do while (firsts /= 0)
               a = iand(firsts, -firsts)
               firsts = firsts - a
               seconds = firsts
               do while (seconds /= 0)
                  both = a + iand(seconds, -seconds)
                  call offer(ieor(ends, both), ior(saturated, iand(ends, both)), &
                             choice_of(trailz(a), trailz(seconds)), states)
                  seconds = iand(seconds, seconds - 1)
               end do
            end do
         end if
      end subroutine list_choices

      ! The partner's groups whose degrees add up with this one's to something allowed.
      subroutine list_pairs()
         integer(int64) :: ends, saturated, other, other_ends, other_saturated
         integer :: k

         ends = arena(group + pattern_ends)
         saturated = arena(group + pattern_saturated)
         do k = 1, int(node%lanes)
            other = arena(head_for(node%partners(k), ieor(ends, node%must_be_ends), not(ior(ends, saturated)), &
                                   lane%capacity, arena))
            do while (other /= 0)
               other_ends = arena(other + pattern_ends)
               other_saturated = arena(other + pattern_saturated)
               if (ior(iand(saturated, ior(other_ends, other_saturated)), iand(ends, other_saturated)) == 0) then
                  call offer(ieor(ends, other_ends), ior(ior(saturated, other_saturated), iand(ends, other_ends)), &
                             other, arena(group + group_states) * arena(other + group_states))
               end if
               lane%work = lane%work + 1
               other = arena(other + group_link)
            end do
         end do
      end subroutine list_pairs

      ! List a move, if its pattern can be part of a circuit and is this lane's to make.
      subroutine offer(ends, saturated, via, load)
         integer(int64), value :: ends, saturated, via, load
         integer(int64) :: touched, too_low, too_high, move

         lane%work = lane%work + 1
         touched = ior(ends, saturated)
         associate (instruction => node%instruction)
            too_low = ior(iand(instruction%must_touch, not(touched)), iand(instruction%must_saturate, not(saturated)))
            too_high = ior(iand(instruction%cannot_touch, touched), iand(instruction%cannot_saturate, saturated))
            if (ior(too_low, too_high) /= 0) return
            ! With no path ends left there is a cycle, which must be the whole circuit.
            if (ends == 0 .and. (instruction%spans_graph == 0 .or. saturated /= instruction%bag)) return
         end associate
         if (node%splits_patterns == 1) then
            if (shiftr(ibits(hash_pair(saturated, ends), 0, 16) * node%lanes, 16) + 1 /= lane%number) return
         end if
         move = lane%floor - move_length
         if (move < lane%top) then
            lane%is_full = 1
            return
         end if
         lane%floor = move
         arena(move + pattern_ends) = ends
         arena(move + pattern_saturated) = saturated
         arena(move + move_source) = group
         arena(move + move_via) = via
         arena(move + move_next) = 0
         arena(move + move_load) = load
      end subroutine offer
   end subroutine list_moves

   subroutine group_moves(lane, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: move, first, bucket, load

      do while (lane%cursor < lane%ceiling .and. lane%work < lane%stop_at)
         move = lane%cursor
         bucket = hash_pair(arena(move + pattern_ends), arena(move + pattern_saturated))
         do
            bucket = iand(bucket, lane%index_size - 1)
            first = arena(lane%floor + bucket)
            if (first == 0) exit
            if (arena(first + pattern_ends) == arena(move + pattern_ends) &
                .and. arena(first + pattern_saturated) == arena(move + pattern_saturated)) exit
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
   end subroutine group_moves

   pure integer(int64) function choice_of(a, b)
      integer, value :: a, b

      choice_of = choice_base * a + b
   end function choice_of
end module moves
