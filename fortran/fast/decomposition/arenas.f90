! The memory layout of the dynamic program: tables, moves and hash indexes all lie in one array, the arena.
!
! Each thread has a lane, a range of the arena that only it writes to. A reference is an offset into the arena,
! and 0 is none, so a run can stop at any point and go on in a later call. Within a lane top <= floor <= ceiling
! always holds, and the words from `top` to `floor` are free.
module arenas
   use kinds, only: int64
   use instructions, only: instruction_t
   use mate_arrays, only: key_format_t
   implicit none
   private
   public :: node_t, lane_t, has_room

   integer, parameter, public :: max_lanes = 32
   integer, parameter, public :: line_words = 8  ! of the cache

   ! The fields of a shard's header, and its length. A shard was made at a node, from a source and, at a join, a
   ! partner. Its groups are hashed into buckets, by the slots in two masks. A bucket is several lists.
   integer, parameter, public :: shard_below = 0, shard_length = 1, shard_stride = 2, shard_node = 3, &
                                 shard_source = 4, shard_partner = 5, shard_heads = 6, shard_lists = 7, &
                                 shard_ends_mask = 8, shard_saturated_mask = 9, shard_header = 10
   integer, parameter, public :: lists_per_bucket = 16
   ! A group and a move each begin with a pattern. A group links to the next in its list.
   integer, parameter, public :: pattern_ends = 0, pattern_saturated = 1
   integer, parameter, public :: group_states = 2, group_link = 3, group_header = 4
   ! A move takes a source group to a new pattern, via a choice of edges or a group of the partner.
   ! The moves to one pattern form a list. Its first has the load, the most states that they can make.
   integer, parameter, public :: move_source = 2, move_via = 3, move_next = 4, move_load = 5, move_length = 6
   ! A choice is two slots, choice_base * a + b: the neighbours that the forgotten vertex takes edges to.
   integer, parameter, public :: choice_bits = 6, choice_base = 64, no_slot = 63, &
                                 no_choice = choice_base * no_slot + no_slot

   ! The goal says what a state's value is: a count's limbs, a backpointer, or a backpointer and then a cost.
   integer, parameter, public :: for_counting = 0, for_finding = 1, for_cheapest = 2

   ! The phases of a lane.
   integer, parameter, public :: idle = 0, tidying = 1, storing = 2, lowering = 3, bucketing_source = 4, &
                                 bucketing_partner = 5, opening = 6, listing = 7, grouping = 8, merging = 9

   ! All that the lanes need to know of the current node. They only read it.
   type, bind(c) :: node_t
      type(instruction_t) :: instruction
      type(key_format_t) :: format
      integer(int64) :: number, lanes, goal, keeps_tables
      integer(int64) :: stride, source_stride, source_limbs, partner_stride, partner_limbs
      integer(int64) :: buckets, partner_lists, is_source_on_top
      integer(int64) :: unchanged  ! the slots that no move touches, whose degrees make a family
      integer(int64) :: must_be_ends
      integer(int64) :: splits_patterns  ! the lanes share out the new patterns, as the families are too few
      integer(int64) :: sources(max_lanes), partners(max_lanes)  ! the shards of the two tables
   end type node_t

   ! Shards lie below `top`, moves and an index from `floor` up, and the backpointers from `ceiling` up.
   type, bind(c) :: lane_t
      integer(int64) :: number, capacity, phase, work, stop_at, is_full
      integer(int64) :: top, floor, ceiling, zeros_from, zeros_to, cursor
      integer(int64) :: shard, output, groups, bits  ! the top of the stack, and the shard being made
      integer(int64) :: bucket, last_bucket, lists_done, moves, greatest_load, index_size, most_states
      integer(int64) :: group, states, rank_bound, reduce_at, bias  ! of the group being made
      integer(int64) :: fetched  ! never read: storing it stops the compiler from dropping the loads that prefetch
      integer(int64) :: move, source_done, partner_done  ! the move being made, and its states done
   end type lane_t

contains

   logical function has_room(lane, words)
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: words

      has_room = lane%top + words <= lane%floor
      if (.not. has_room) lane%is_full = 1
   end function has_room
end module arenas
