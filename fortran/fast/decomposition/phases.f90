! One lane's work at a node, as a state machine that can stop after any slice.
!
! In the first stage the lane moves the shard that it made last onto its stack, and hashes the groups of the node's
! children into buckets. In the second it makes its shard of the new table, a bucket at a time: it lists the moves,
! groups them by new pattern, and merges their states. It reads other lanes only in the second stage, when
! nothing that it reads can change.
module phases
   use kinds, only: int64
   use instructions, only: leaf_node, join_node, no_node
   use arenas, only: node_t, lane_t, has_room, for_counting, idle, tidying, storing, lowering, bucketing_source, &
                     bucketing_partner, opening, listing, grouping, merging, shard_below, shard_header, shard_length, &
                     move_length, lists_per_bucket
   use batches, only: batch_size
   use groups, only: make_groups
   use hashing, only: buckets_for
   use moves, only: group_moves, list_bucket
   use shards, only: clear_slice, end_of, bucket_groups, lower_slice, open_shard, push_leaf_shard, start_bucketing
   use rank_reduction, only: cached_row_t, cached_rows
   use backpointers, only: store_backpointers
   implicit none
   private
   public :: resume

contains

   subroutine resume(node, lane, costs, arena, row_cache)
      type(node_t), intent(in) :: node
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(in), contiguous :: costs(0:)
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      type(cached_row_t), intent(inout) :: row_cache(cached_rows)
      logical :: is_index_full

      do while (lane%phase /= idle .and. lane%work < lane%stop_at .and. lane%is_full == 0)
         if (lane%zeros_from < lane%zeros_to) then
            call clear_slice(lane, arena)
            cycle
         end if
         select case (lane%phase)
         case (tidying)
            call start_tidying()
         case (storing)
            call store_backpointers(node, lane, arena)
            if (lane%cursor == lane%top) call start_lowering()
         case (lowering)
            call lower_slice(lane, arena)
            if (lane%output == 0) call start_node()
         case (bucketing_source)
            call bucket_groups(lane, source(), arena)
            if (lane%cursor == end_of(source(), arena)) call start_partner()
         case (bucketing_partner)
            call bucket_groups(lane, partner(), arena)
            if (lane%cursor == end_of(partner(), arena)) lane%phase = idle
         case (opening)
            call start_making()
         case (listing)
            call list_bucket(node, lane, arena)
            if (lane%cursor == 0 .and. lane%lists_done == node%lanes * lists_per_bucket) call start_grouping()
         case (grouping)
            call group_moves(lane, arena)
            if (lane%cursor == lane%ceiling) call start_merging(lane%moves)
         case default
            call make_groups(node, lane, costs, arena, row_cache, is_index_full)
            if (is_index_full) call enlarge_index()
            if (lane%cursor == lane%ceiling) call start_bucket(lane%bucket + 1)
         end select
      end do

   contains

      pure integer(int64) function source()
         source = merge(lane%shard, arena(lane%shard + shard_below), node%is_source_on_top == 1)
      end function source

      pure integer(int64) function partner()
         partner = lane%shard + arena(lane%shard + shard_below) - source()
      end function partner

      subroutine start_tidying()
         lane%work = lane%work + 20
         if (lane%output == 0) then
            call start_node()
         else if (node%goal == for_counting) then
            call start_lowering()
         else
            lane%phase = storing
            lane%cursor = lane%output + shard_header
         end if
      end subroutine start_tidying

      subroutine start_lowering()
         lane%phase = lowering
         lane%cursor = lane%output
         if (node%keeps_tables == 0) return
         lane%shard = lane%output
         lane%output = 0
         call start_node()
      end subroutine start_lowering

      subroutine start_node()
         lane%phase = idle
         if (node%instruction%label == leaf_node) then
            call push_leaf_shard(node, lane, arena)
         else if (node%instruction%label /= no_node) then
            lane%phase = bucketing_source
            call start_bucketing(lane, source(), node%buckets * lists_per_bucket, node%unchanged, node%unchanged, &
                                 arena)
         end if
      end subroutine start_node

      ! A partner is hashed by its degrees at the slots where the source's degree determines the partner's.
      subroutine start_partner()
         lane%phase = idle
         if (node%instruction%label /= join_node) return
         lane%phase = bucketing_partner
         associate (must_saturate => node%instruction%must_saturate)
            call start_bucketing(lane, partner(), node%partner_lists, ior(must_saturate, node%must_be_ends), &
                                 must_saturate, arena)
         end associate
      end subroutine start_partner

      subroutine start_making()
         call open_shard(node, lane, arena)
         if (lane%is_full == 1) return
         lane%most_states = 16 * batch_size
         if (node%splits_patterns == 1) then
            lane%last_bucket = node%buckets - 1
            call start_bucket(0_int64)
         else
            lane%last_bucket = node%buckets * lane%number / node%lanes - 1
            call start_bucket(node%buckets * (lane%number - 1) / node%lanes)
         end if
      end subroutine start_making

      subroutine start_bucket(bucket)
         integer(int64), value :: bucket

         lane%work = lane%work + 1
         lane%phase = merge(listing, idle, bucket <= lane%last_bucket)
         lane%bucket = bucket
         lane%lists_done = 0
         lane%cursor = 0
         lane%floor = lane%ceiling
         if (lane%phase == idle) arena(lane%output + shard_length) = lane%top - lane%output
      end subroutine start_bucket

      subroutine start_grouping()
         lane%phase = grouping
         lane%moves = lane%floor
         lane%cursor = lane%moves
         lane%greatest_load = 0
         call reserve_index((lane%ceiling - lane%moves) / move_length)
      end subroutine start_grouping

      ! A load can be far more than the states that it makes, so the index grows only as they need.
      subroutine start_merging(first_move)
         integer(int64), value :: first_move

         lane%phase = merging
         lane%cursor = first_move
         lane%move = 0
         lane%bias = 0
         call reserve_index(min(4 * lane%greatest_load, lane%most_states))
      end subroutine start_merging

      subroutine enlarge_index()
         lane%top = lane%group
         lane%most_states = 4 * lane%most_states
         call start_merging(lane%cursor)
      end subroutine enlarge_index

      ! The index lies at the floor, and is cleared before the next phase goes on.
      subroutine reserve_index(entries)
         integer(int64), value :: entries

         lane%index_size = buckets_for(entries)
         lane%floor = lane%moves
         if (.not. has_room(lane, lane%index_size)) return
         lane%floor = lane%moves - lane%index_size
         lane%zeros_from = lane%floor
         lane%zeros_to = lane%moves
      end subroutine reserve_index
   end subroutine resume
end module phases
