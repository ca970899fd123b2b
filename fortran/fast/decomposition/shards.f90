! A shard is the part of a table that one lane holds. This module starts one, moves it down onto the lane's
! stack, and hashes its groups into buckets.
!
! A new shard is made above its children, and then copied down over them unless all tables are kept. Groups that
! agree on the masked slots share a list, so all the moves to one pattern come from one bucket.
module shards
   use kinds, only: int64
   use instructions, only: join_node
   use arenas, only: node_t, lane_t, has_room, for_counting, shard_below, shard_length, shard_stride, shard_node, &
                     shard_source, shard_partner, shard_heads, shard_lists, shard_ends_mask, shard_saturated_mask, &
                     shard_header, pattern_ends, pattern_saturated, group_states, group_link, group_header, line_words
   use hashing, only: hash_pair
   implicit none
   private
   public :: end_of, head_for, push_leaf_shard, open_shard, lower_slice, clear_slice, start_bucketing, bucket_groups

   integer(int64), parameter :: words_per_slice = 2**16, words_per_work = 16, words_per_bucketing = 2**12

contains

   pure integer(int64) function end_of(shard, arena)
      integer(int64), intent(in) :: shard
      integer(int64), intent(in), contiguous :: arena(0:)

      end_of = shard + arena(shard + shard_length)
   end function end_of

   ! The place of the head of the list that this pattern hashes to.
   pure integer(int64) function head_for(shard, ends, saturated, capacity, arena) result(head)
      integer(int64), value :: shard, ends, saturated, capacity
      integer(int64), intent(in) :: arena(0:capacity - 1)

      head = hash_pair(iand(ends, arena(shard + shard_ends_mask)), iand(saturated, arena(shard + shard_saturated_mask)))
      head = arena(shard + shard_heads) + iand(head, arena(shard + shard_lists) - 1)
   end function head_for

   ! A leaf's table has one state, in the first lane. Its count is 1, or its backpointer and cost are 0.
   subroutine push_leaf_shard(node, lane, arena)
      type(node_t), intent(in) :: node
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: words

      words = shard_header + merge(group_header + node%stride, 0_int64, lane%number == 1)
      if (.not. has_room(lane, words)) return
      arena(lane%top:lane%top + words - 1) = 0
      arena(lane%top + shard_below) = lane%shard
      lane%shard = lane%top
      lane%top = lane%top + words
      arena(lane%shard + shard_length) = words
      arena(lane%shard + shard_stride) = node%stride
      arena(lane%shard + shard_node) = node%number
      if (lane%number > 1) return
      arena(lane%shard + shard_header + group_states) = 1
      if (node%goal == for_counting) arena(lane%top - 1) = 1
   end subroutine push_leaf_shard

   ! Start the output. It is to take the place of `shard`, the lower of those that it is made from.
   subroutine open_shard(node, lane, arena)
      type(node_t), intent(in) :: node
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)

      if (.not. has_room(lane, int(shard_header, int64))) return
      if (node%instruction%label == join_node) lane%shard = arena(lane%shard + shard_below)
      lane%output = lane%top
      lane%top = lane%top + shard_header
      lane%groups = 0
      lane%bits = 0
      arena(lane%output + shard_below) = arena(lane%shard + shard_below)
      arena(lane%output + shard_stride) = node%stride
      arena(lane%output + shard_node) = node%number
      arena(lane%output + shard_source) = node%sources(lane%number)
      arena(lane%output + shard_partner) = node%partners(lane%number)
   end subroutine open_shard

   ! Move more of the output down to its place. When it is all there, `output` is 0.
   subroutine lower_slice(lane, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: words, drop

      drop = lane%output - lane%shard
      words = min(words_per_slice, drop, lane%top - lane%cursor)
      call copy(words, arena(lane%cursor:lane%cursor + words - 1), &
                arena(lane%cursor - drop:lane%cursor - drop + words - 1))
      lane%cursor = lane%cursor + words
      lane%work = lane%work + words / words_per_work
      if (lane%cursor < lane%top) return
      lane%top = lane%top - drop
      lane%output = 0
   end subroutine lower_slice

   ! Here the compiler knows that the two do not overlap.
   pure subroutine copy(words, from, to)
      integer(int64), intent(in) :: words, from(words)
      integer(int64), intent(out) :: to(words)

      to = from
   end subroutine copy

   subroutine clear_slice(lane, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: words

      words = min(words_per_slice, lane%zeros_to - lane%zeros_from)
      arena(lane%zeros_from:lane%zeros_from + words - 1) = 0
      lane%zeros_from = lane%zeros_from + words
      lane%work = lane%work + words / words_per_work
   end subroutine clear_slice

   ! The heads go at the top, and are cleared before `bucket_groups` is called.
   subroutine start_bucketing(lane, shard, lists, ends_mask, saturated_mask, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: shard, lists, ends_mask, saturated_mask
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)

      if (.not. has_room(lane, lists)) return
      arena(shard + shard_heads) = lane%top
      arena(shard + shard_lists) = lists
      arena(shard + shard_ends_mask) = ends_mask
      arena(shard + shard_saturated_mask) = saturated_mask
      lane%zeros_from = lane%top
      lane%top = lane%top + lists
      lane%zeros_to = lane%top
      lane%cursor = shard + shard_header
   end subroutine start_bucketing

   subroutine bucket_groups(lane, shard, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: shard
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: group, head, last

      last = min(lane%cursor + words_per_bucketing, end_of(shard, arena)) - 1
      ! Prefetch: each group says where the next one is, so the loop would miss the cache at each in turn.
      lane%fetched = iparity(arena(lane%cursor:last:line_words))
      do while (lane%cursor <= last)
         group = lane%cursor
         lane%cursor = group + group_header + arena(group + group_states) * arena(shard + shard_stride)
         head = head_for(shard, arena(group + pattern_ends), arena(group + pattern_saturated), lane%capacity, arena)
         arena(group + group_link) = arena(head)
         arena(head) = group
         lane%work = lane%work + 2
      end do
   end subroutine bucket_groups
end module shards
