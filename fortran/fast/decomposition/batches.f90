! Applies moves to the keys of source states, a batch at a time, whatever the goal.
!
! A forget node adds one path, of one or two edges, to each mate array. A join adds every path of a partner's state.
! A key in which that closes a cycle is dropped, unless the cycle is the whole circuit. Each new key comes with the
! places of the values that it was made from, and the caller adds, multiplies or compares those.
module batches
   use kinds, only: int64
   use instructions, only: join_node
   use arenas, only: node_t, lane_t, for_counting, choice_base, choice_bits, no_slot, pattern_ends, group_states, &
                     group_header, move_source, move_via, move_next
   use mate_arrays, only: max_key_words, copy_linked, direct_all, is_last_on_path, link_all, mate_of
   implicit none
   private
   public :: batch_t, batch_size, gather

   integer, parameter :: batch_size = 256

   type :: batch_t
      integer :: count
      integer(int64) :: keys(max_key_words * batch_size)  ! the new ones, side by side
      integer(int64) :: origins(batch_size)  ! where the source's value is
      integer(int64) :: vias(batch_size)  ! where the partner's value is; or the choice, unless only counting
   end type batch_t

contains

   ! Go on from the lane's `move` for up to `most` states. At the end of the list `move` is 0.
   subroutine gather(node, lane, most, arena, batch)
      type(node_t), intent(in) :: node
      type(lane_t), intent(inout) :: lane
      integer(int64), value :: most
      integer(int64), intent(in) :: arena(0:lane%capacity - 1)
      type(batch_t), intent(out) :: batch
      integer(int64) :: source, via, state, partner
      integer :: words, taken, kept, first_key, a, b
      logical :: is_join, closes

      words = node%format%words
      is_join = node%instruction%label == join_node
      closes = arena(lane%move + pattern_ends) == 0
      batch%count = 0
      do while (lane%move /= 0 .and. most > 0)
         source = arena(lane%move + move_source)
         via = arena(lane%move + move_via)
         state = source + group_header + lane%source_done * node%source_stride
         taken = int(min(most, arena(source + group_states) - lane%source_done))
         kept = taken
         first_key = batch%count * words + 1
         if (is_join) then
            partner = via + group_header + lane%partner_done * node%partner_stride
            call copy_states()
            call add_paths(arena(via + pattern_ends), arena(partner:partner + words - 1))
            batch%vias(batch%count + 1:batch%count + kept) = partner + words
         else
            call add_choice()
         end if
         batch%count = batch%count + kept
         most = most - taken
         lane%work = lane%work + 2 + taken
         lane%source_done = lane%source_done + taken
         if (lane%source_done < arena(source + group_states)) exit
         lane%source_done = 0
         if (is_join) then
            lane%partner_done = lane%partner_done + 1
            if (lane%partner_done < arena(via + group_states)) cycle
            lane%partner_done = 0
         end if
         lane%move = arena(lane%move + move_next)
      end do

   contains

      subroutine copy_states()
         integer :: i, word

         do word = 0, words - 1
            do i = 0, taken - 1
               batch%keys(first_key + i * words + word) = arena(state + i * node%source_stride + word)
               batch%origins(batch%count + 1 + i) = state + i * node%source_stride + words
            end do
         end do
      end subroutine copy_states

      ! Two edges make a path from a to b, and one edge a path from a to the forgotten vertex's own slot.
      subroutine add_choice()
         logical :: is_onward, is_back
         integer :: other

         a = int(shiftr(via, choice_bits))
         other = int(iand(via, choice_base - 1_int64))
         b = merge(int(node%instruction%slot), other, other == no_slot)
         if (words == 1) then
            call copy_linked(merge(b, a, a == no_slot), b, closes, state, node%source_stride, kept, &
                             arena(state:state + kept * node%source_stride - 1), batch%keys(first_key), &
                             batch%origins(batch%count + 1))
         else
            call copy_states()
            is_onward = btest(node%instruction%inward, a) .or. btest(node%instruction%outward, other)
            is_back = btest(node%instruction%outward, a) .or. btest(node%instruction%inward, other)
            if (a /= no_slot) call add_path(is_onward, is_back, closes)
         end if
         if (node%goal /= for_counting .or. node%keeps_tables == 1) batch%vias(batch%count + 1:batch%count + kept) = via
      end subroutine add_choice

      ! Add each path of a partner's state. Only the last may close a cycle.
      subroutine add_paths(ends, key)
         integer(int64), value :: ends
         integer(int64), intent(in) :: key(words)

         do while (ends /= 0 .and. kept > 0)
            a = trailz(ends)
            b = mate_of(node%format, key, a)
            ends = ibclr(ibclr(ends, a), b)
            lane%work = lane%work + 1 + kept / 4
            call add_path(is_last_on_path(node%format, key, b), is_last_on_path(node%format, key, a), &
                          closes .and. ends == 0)
         end do
      end subroutine add_paths

      ! If a is b, a path has gone on to a neighbour in the same slot, and its mate is as before.
      subroutine add_path(is_onward, is_back, may_close)
         logical, value :: is_onward, is_back, may_close

         if (node%format%has_directions == 1) then
            call direct_all(node%format, a, b, is_onward, is_back, kept, batch%keys(first_key), &
                            batch%origins(batch%count + 1))
         end if
         if (a == b) return
         call link_all(node%format, a, b, may_close, kept, batch%keys(first_key), batch%origins(batch%count + 1))
      end subroutine add_path
   end subroutine gather
end module batches
