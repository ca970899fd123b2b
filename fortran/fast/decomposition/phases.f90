! One lane's part in an action. It prepares: tidies away the piece that it made last, and files those that the
! action reads. Then it makes its piece of the new table, a bucket at a time: it lists, chains and merges.
module phases
   use kinds, only: int64
   use programmes, only: start_table, join_tables, no_action
   use arenas, only: action_t, lane_t, has_room, counts, idle, tidying, recording, lowering, filing_source, &
                     filing_partner, opening, listing, chaining, merging, piece_below, piece_header, move_length, &
                     lists_per_bucket
   use batches, only: batch_size
   use groups, only: make_groups
   use hashing, only: buckets_for
   use moves, only: chain_moves, list_bucket
   use pieces, only: clear_slice, close_piece, end_of, file_groups, lower_slice, open_piece, push_empty_piece, &
                     start_filing
   use representatives, only: memo_size
   use trails, only: record
   implicit none
   private
   public :: go_on

contains

   subroutine go_on(action, lane, costs, arena, memo)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(in) :: costs(0:*)
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1), memo(2, memo_size)
      logical :: is_cramped

      do while (lane%phase /= idle .and. lane%work < lane%stop_at .and. lane%is_full == 0)
         if (lane%zeros_from < lane%zeros_to) then
            call clear_slice(lane, arena)
            cycle
         end if
         select case (lane%phase)
         case (tidying)
            call start_tidying()
         case (recording)
            call record(action, lane, arena)
            if (lane%cursor == lane%top) call start_lowering()
         case (lowering)
            call lower_slice(lane, arena)
            if (lane%output == 0) call start_action()
         case (filing_source)
            call file_groups(lane, source(), arena)
            if (lane%cursor == end_of(source(), arena)) call start_filing_partner()
         case (filing_partner)
            call file_groups(lane, partner(), arena)
            if (lane%cursor == end_of(partner(), arena)) lane%phase = idle
         case (opening)
            call start_making()
         case (listing)
            call list_bucket(action, lane, arena)
            if (lane%cursor == 0 .and. lane%lists_done == action%lanes * lists_per_bucket) call start_chaining()
         case (chaining)
            call chain_moves(lane, arena)
            if (lane%cursor == lane%ceiling) call start_merging(lane%moves)
         case default
            call make_groups(action, lane, costs, arena, memo, is_cramped)
            if (is_cramped) call enlarge_index()
            if (lane%cursor == lane%ceiling) call start_bucket(lane%bucket + 1)
         end select
      end do

   contains

      pure integer(int64) function source()
         source = merge(lane%piece, arena(lane%piece + piece_below), action%is_source_on_top == 1)
      end function source

      pure integer(int64) function partner()
         partner = lane%piece + arena(lane%piece + piece_below) - source()
      end function partner

      subroutine start_tidying()
         lane%work = lane%work + 20
         if (lane%output == 0) then
            call start_action()
         else if (action%values == counts) then
            call start_lowering()
         else
            lane%phase = recording
            lane%cursor = lane%output + piece_header
         end if
      end subroutine start_tidying

      subroutine start_lowering()
         lane%phase = lowering
         lane%cursor = lane%output
         if (action%keeps_tables == 0) return
         lane%piece = lane%output
         lane%output = 0
         call start_action()
      end subroutine start_lowering

      subroutine start_action()
         lane%phase = idle
         if (action%instruction%action == start_table) then
            call push_empty_piece(action, lane, arena)
         else if (action%instruction%action /= no_action) then
            lane%phase = filing_source
            call start_filing(lane, source(), action%buckets * lists_per_bucket, action%unchanged, action%unchanged, &
                              arena)
         end if
      end subroutine start_action

      ! A partner is filed by its degrees at the slots where the join leaves no latitude.
      subroutine start_filing_partner()
         lane%phase = idle
         if (action%instruction%action /= join_tables) return
         lane%phase = filing_partner
         associate (must_finish => action%instruction%must_finish)
            call start_filing(lane, partner(), action%partner_lists, ior(must_finish, action%must_be_ends), &
                              must_finish, arena)
         end associate
      end subroutine start_filing_partner

      subroutine start_making()
         call open_piece(action, lane, arena)
         if (lane%is_full == 1) return
         lane%most_states = 16 * batch_size
         if (action%is_sieved == 1) then
            lane%last_bucket = action%buckets - 1
            call start_bucket(0_int64)
         else
            lane%last_bucket = action%buckets * lane%number / action%lanes - 1
            call start_bucket(action%buckets * (lane%number - 1) / action%lanes)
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
         if (lane%phase == idle) call close_piece(lane, arena)
      end subroutine start_bucket

      subroutine start_chaining()
         lane%phase = chaining
         lane%moves = lane%floor
         lane%cursor = lane%moves
         lane%greatest_load = 0
         call reserve_index((lane%ceiling - lane%moves) / move_length)
      end subroutine start_chaining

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

      ! It lies at the floor, and is cleared before the next phase goes on.
      subroutine reserve_index(entries)
         integer(int64), value :: entries

         lane%index_size = buckets_for(entries)
         lane%floor = lane%moves
         if (.not. has_room(lane, lane%index_size)) return
         lane%floor = lane%moves - lane%index_size
         lane%zeros_from = lane%floor
         lane%zeros_to = lane%moves
      end subroutine reserve_index
   end subroutine go_on
end module phases
