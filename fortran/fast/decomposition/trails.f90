! The trail records how each state was reached, so that a circuit can be read back from the last one.
! A run that keeps one has a single lane.
!
! Node k is the word k from the arena's top, and node 0 is the start. A node holds an earlier node in its
! low bits. Above them is a second node if it is a join, which is marked by its sign, or else a step and
! its choice.
module trails
   use kinds, only: int32, int64
   use programmes, only: join_tables
   use arenas, only: action_t, lane_t, has_room, choice_bits, no_choice, piece_stride, group_states, group_header
   implicit none
   private
   public :: marked, record, read_choices

   integer, parameter :: node_bits = 31, step_shift = node_bits + 2 * choice_bits, sign_bit = 63

contains

   ! The node at `origin`, with how it led to a new state. No choice adds nothing, and so needs no new node.
   pure integer(int64) function marked(action, origin, via, arena)
      type(action_t), intent(in) :: action
      integer(int64), value :: origin, via
      integer(int64), intent(in) :: arena(0:*)

      marked = arena(origin)
      if (action%instruction%action == join_tables) then
         marked = ior(marked, ibset(shiftl(arena(via), node_bits), sign_bit))
      else if (via /= no_choice) then
         marked = ior(marked, shiftl(action%step, step_shift) + shiftl(via, node_bits))
      end if
   end function marked

   ! Move more of the output's marked nodes to the trail, and leave their numbers instead.
   subroutine record(action, lane, arena)
      type(action_t), intent(in) :: action
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: place, states, stride, first

      stride = arena(lane%output + piece_stride)
      do while (lane%cursor < lane%top .and. lane%work < lane%stop_at)
         states = arena(lane%cursor + group_states)
         if (lane%capacity - lane%ceiling + states > maskr(node_bits, int64)) lane%is_full = 1
         if (lane%is_full == 1) return
         if (.not. has_room(lane, states)) return
         first = lane%cursor + group_header
         lane%cursor = first + states * stride
         do place = first + action%format%words, lane%cursor - 1, stride
            if (shiftr(arena(place), node_bits) == 0) cycle
            lane%ceiling = lane%ceiling - 1
            arena(lane%ceiling) = arena(place)
            arena(place) = lane%capacity - lane%ceiling
         end do
         lane%floor = lane%ceiling
         lane%work = lane%work + 1 + states / 4
      end do
   end subroutine record

   ! The choice made at each step on the way to the node `last`. `pending` is scratch.
   subroutine read_choices(capacity, arena, last, length, pending, choices) bind(c, name="pyhc_read_choices")
      integer(int64), value :: capacity, last
      integer(int64), intent(in) :: arena(0:capacity - 1)
      integer(int32), value :: length
      integer(int64), intent(out) :: pending(length)
      integer(int32), intent(out) :: choices(0:length - 1)
      integer(int64) :: word
      integer :: count

      choices = no_choice
      count = 1
      pending(1) = last
      do while (count > 0)
         if (pending(count) == 0) then
            count = count - 1
            cycle
         end if
         word = arena(capacity - pending(count))
         pending(count) = ibits(word, 0, node_bits)
         if (btest(word, sign_bit)) then
            count = count + 1
            pending(count) = ibits(word, node_bits, node_bits)
         else
            choices(shiftr(word, step_shift)) = int(ibits(word, node_bits, 2 * choice_bits))
         end if
      end do
   end subroutine read_choices
end module trails
