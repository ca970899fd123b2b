! A piece is the part of a table that one lane holds: how it starts, takes its place on the stack, and is filed.
module pieces
   use kinds, only: int64
   use programmes, only: join_tables
   use arenas, only: action_t, lane_t, has_room, counts, piece_below, piece_length, piece_stride, piece_step, &
                     piece_source, piece_partner, piece_heads, piece_lists, piece_ends_mask, piece_finished_mask, &
                     piece_header, pattern_ends, pattern_finished, group_states, group_link, group_header, &
                     line_words
   use hashing, only: hash_pair
   implicit none
   private
   public :: end_of, head_for, push_empty_piece, open_piece, close_piece, lower_slice, clear_slice, start_filing, &
             file_groups

   integer(int64), parameter :: words_per_slice = 2**16, words_per_work = 16, words_per_filing = 2**12

contains

   pure integer(int64) function end_of(piece, arena)
      integer(int64), intent(in) :: piece, arena(0:*)

      end_of = piece + arena(piece + piece_length)
   end function end_of

   ! Where the list starts that holds a filed piece's groups like this pattern.
   pure integer(int64) function head_for(piece, ends, finished, arena) result(head)
      integer(int64), value :: piece, ends, finished
      integer(int64), intent(in) :: arena(0:*)

      head = hash_pair(iand(ends, arena(piece + piece_ends_mask)), iand(finished, arena(piece + piece_finished_mask)))
      head = arena(piece + piece_heads) + iand(head, arena(piece + piece_lists) - 1)
   end function head_for

   ! With nothing settled there is one state, reached in one way, or from the trail's start at no cost.
   subroutine push_empty_piece(action, lane, arena)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: words

      words = piece_header + merge(group_header + action%stride, 0_int64, lane%number == 1)
      if (.not. has_room(lane, words)) return
      arena(lane%top:lane%top + words - 1) = 0
      arena(lane%top + piece_below) = lane%piece
      lane%piece = lane%top
      lane%top = lane%top + words
      arena(lane%piece + piece_length) = words
      arena(lane%piece + piece_stride) = action%stride
      arena(lane%piece + piece_step) = action%step
      if (lane%number > 1) return
      arena(lane%piece + piece_header + group_states) = 1
      if (action%values == counts) arena(lane%top - 1) = 1
   end subroutine push_empty_piece

   ! Start the output. It is to take the place of `piece`, the lower of those that it is made from.
   subroutine open_piece(action, lane, arena)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)

      if (.not. has_room(lane, int(piece_header, int64))) return
      if (action%instruction%action == join_tables) lane%piece = arena(lane%piece + piece_below)
      lane%output = lane%top
      lane%top = lane%top + piece_header
      lane%groups = 0
      lane%bits = 0
      arena(lane%output + piece_below) = arena(lane%piece + piece_below)
      arena(lane%output + piece_stride) = action%stride
      arena(lane%output + piece_step) = action%step
      arena(lane%output + piece_source) = action%sources(lane%number)
      arena(lane%output + piece_partner) = action%partners(lane%number)
   end subroutine open_piece

   subroutine close_piece(lane, arena)
      type(lane_t), intent(in) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)

      arena(lane%output + piece_length) = lane%top - lane%output
   end subroutine close_piece

   ! Move more of the output down to its place. When it is all there, `output` is 0.
   subroutine lower_slice(lane, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: words, drop

      drop = lane%output - lane%piece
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

   ! The heads go at the top, and are cleared before `file_groups` is called.
   subroutine start_filing(lane, piece, lists, ends_mask, finished_mask, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: piece, lists, ends_mask, finished_mask
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)

      if (.not. has_room(lane, lists)) return
      arena(piece + piece_heads) = lane%top
      arena(piece + piece_lists) = lists
      arena(piece + piece_ends_mask) = ends_mask
      arena(piece + piece_finished_mask) = finished_mask
      lane%zeros_from = lane%top
      lane%top = lane%top + lists
      lane%zeros_to = lane%top
      lane%cursor = piece + piece_header
   end subroutine start_filing

   subroutine file_groups(lane, piece, arena)
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: piece
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: group, head, last

      last = min(lane%cursor + words_per_filing, end_of(piece, arena)) - 1
      ! Each group says where the next one is, so they would come from memory one by one.
      lane%fetched = iparity(arena(lane%cursor:last:line_words))
      do while (lane%cursor <= last)
         group = lane%cursor
         lane%cursor = group + group_header + arena(group + group_states) * arena(piece + piece_stride)
         head = head_for(piece, arena(group + pattern_ends), arena(group + pattern_finished), arena)
         arena(group + group_link) = arena(head)
         arena(head) = group
         lane%work = lane%work + 2
      end do
   end subroutine file_groups
end module pieces
