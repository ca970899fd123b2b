! How the tables lie in the arena, the one array that holds them all, and where each of its lanes has got to.
module arenas
   use kinds, only: int64
   use programmes, only: instruction_t
   use matchings, only: key_format_t
   implicit none
   private
   public :: action_t, lane_t, has_room

   integer, parameter, public :: max_lanes = 32
   integer, parameter, public :: line_words = 8  ! of the cache

   ! The fields of a piece's header, and its length. A piece was made at a step, from a source and perhaps a
   ! partner. Its groups are filed in buckets, by the slots in two masks. A bucket is several lists.
   integer, parameter, public :: piece_below = 0, piece_length = 1, piece_stride = 2, piece_step = 3, &
                                 piece_source = 4, piece_partner = 5, piece_heads = 6, piece_lists = 7, &
                                 piece_ends_mask = 8, piece_finished_mask = 9, piece_header = 10
   integer, parameter, public :: lists_per_bucket = 16
   ! A group and a move each begin with a pattern. A group links to the next in its list.
   integer, parameter, public :: pattern_ends = 0, pattern_finished = 1
   integer, parameter, public :: group_states = 2, group_link = 3, group_header = 4
   ! A move takes a source group to a new pattern, via a choice of edges or a group of the partner.
   ! The moves to one pattern form a chain. Its first has the load, the number of states that they make.
   integer, parameter, public :: move_source = 2, move_via = 3, move_next = 4, move_load = 5, move_length = 6
   ! A choice is two slots, choice_base * a + b: the neighbours that the settled vertex takes edges to.
   integer, parameter, public :: choice_bits = 6, choice_base = 64, no_slot = 63, &
                                 no_choice = choice_base * no_slot + no_slot

   ! What a state's value is: a count's limbs, a node of the trail, or a node and then a cost.
   integer, parameter, public :: counts = 0, nodes = 1, whole_costs = 2, real_costs = 3

   ! The phases of a lane.
   integer, parameter, public :: idle = 0, tidying = 1, recording = 2, lowering = 3, filing_source = 4, &
                                 filing_partner = 5, opening = 6, listing = 7, chaining = 8, merging = 9

   ! All that the lanes need to know of the current action. They only read it.
   type, bind(c) :: action_t
      type(instruction_t) :: instruction
      type(key_format_t) :: format
      integer(int64) :: step, lanes, values, keeps_tables
      integer(int64) :: stride, source_stride, source_limbs, partner_stride, partner_limbs
      integer(int64) :: buckets, partner_lists, is_source_on_top
      integer(int64) :: unchanged  ! the slots that no move touches, whose degrees make a family
      integer(int64) :: must_be_ends
      integer(int64) :: is_sieved  ! the lanes share out the new patterns, as the families are too few
      integer(int64) :: sources(max_lanes), partners(max_lanes)  ! the pieces of the two tables
   end type action_t

   ! Pieces lie below `top`, moves and an index from `floor` up, and the trail from `ceiling` up.
   type, bind(c) :: lane_t
      integer(int64) :: number, capacity, phase, work, stop_at, is_full
      integer(int64) :: top, floor, ceiling, zeros_from, zeros_to, cursor
      integer(int64) :: piece, output, groups, bits  ! the top of the stack, and the piece being made
      integer(int64) :: bucket, last_bucket, lists_done, moves, greatest_load, index_size, most_states
      integer(int64) :: group, states, rank, thin_at, bias  ! of the group being made
      integer(int64) :: fetched  ! of no use, but that the compiler must not drop the loads that make it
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
