! Backpointers: how each state was reached, so that one circuit can be read back after its tables are gone.
!
! Backpointer k is the word k from the arena's end, and 0 stands for a leaf. Its low bits hold an earlier
! backpointer. Above them is a second one if it is a join, which its sign marks, or else the number of a forget
! node and the edges chosen there. Between nodes, each state's first value is the number of a stored backpointer.
! A run that keeps them has a single lane.
module backpointers
   use kinds, only: int32, int64
   use instructions, only: join_node
   use arenas, only: node_t, lane_t, has_room, choice_bits, no_choice, shard_stride, group_states, group_header
   implicit none
   private
   public :: backpointer, store_backpointers, read_choices

   integer, parameter :: pointer_bits = 31, node_shift = pointer_bits + 2 * choice_bits, sign_bit = 63
   integer, parameter, public :: max_nodes = 2**(sign_bit - node_shift)  ! that a backpointer can number

contains

   ! The backpointer of a new state whose source's value is at `origin`. If no edge was chosen, the source's will do.
   pure integer(int64) function backpointer(node, origin, via, capacity, arena)
      type(node_t), intent(in) :: node
      integer(int64), value :: origin, via, capacity
      integer(int64), intent(in) :: arena(0:capacity - 1)

      backpointer = arena(origin)
      if (node%instruction%label == join_node) then
         backpointer = ior(backpointer, ibset(shiftl(arena(via), pointer_bits), sign_bit))
      else if (via /= no_choice) then
         backpointer = ior(backpointer, shiftl(node%number, node_shift) + shiftl(via, pointer_bits))
      end if
   end function backpointer

   ! Move more of the output's new backpointers to the arena's end, and leave their numbers in the states.
   subroutine store_backpointers(node, lane, arena)
      type(node_t), intent(in) :: node
      type(lane_t), intent(inout) :: lane
      integer(int64), intent(inout) :: arena(0:lane%capacity - 1)
      integer(int64) :: place, states, stride, first

      stride = arena(lane%output + shard_stride)
      do while (lane%cursor < lane%top .and. lane%work < lane%stop_at)
         states = arena(lane%cursor + group_states)
         if (lane%capacity - lane%ceiling + states > maskr(pointer_bits, int64)) lane%is_full = 1
         if (lane%is_full == 1) return
         if (.not. has_room(lane, states)) return
         first = lane%cursor + group_header
         lane%cursor = first + states * stride
         do place = first + node%format%words, lane%cursor - 1, stride
            if (shiftr(arena(place), pointer_bits) == 0) cycle
            lane%ceiling = lane%ceiling - 1
            arena(lane%ceiling) = arena(place)
            arena(place) = lane%capacity - lane%ceiling
         end do
         lane%floor = lane%ceiling
         lane%work = lane%work + 1 + states / 4
      end do
   end subroutine store_backpointers

   ! The choice made at each node on the way to the backpointer `last`. `pending` is scratch.
   subroutine read_choices(capacity, arena, last, length, pending, choices) bind(c, name="pyhc_read_choices")
      integer(int64), value :: capacity, last
      integer(int64), intent(in) :: arena(0:capacity - 1)
      integer(int32), value :: length
      integer(int64), intent(out) :: pending(length)
      integer(int32), intent(out) :: choices(0:length - 1)
      !f2py intent(hide) pending
      !f2py intent(inout) arena  ! too large ever to copy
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
         pending(count) = ibits(word, 0, pointer_bits)
         if (btest(word, sign_bit)) then
            count = count + 1
            pending(count) = ibits(word, pointer_bits, pointer_bits)
         else
            choices(shiftr(word, node_shift)) = int(ibits(word, pointer_bits, 2 * choice_bits))
         end if
      end do
   end subroutine read_choices
end module backpointers
