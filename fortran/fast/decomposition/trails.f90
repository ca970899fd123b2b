! The trail records how each state was reached, so that a circuit can be read back from the last one.
!
! Node k is the word k from the arena's top, and node 0 is the start. A node holds an earlier node in its
! low bits. Above them is a second node if it is a join, which is marked by its sign, or else a step and
! its choice.
module trails
   use kinds, only: int32, int64
   use arenas, only: run_t, has_room, no_choice, out_of_memory
   implicit none
   private
   public :: choice_mark, join_mark, record, read_choices

   integer, parameter :: node_bits = 31, choice_bits = 12, sign_bit = 63

contains

   ! What a choice adds to its source state's node. No choice adds nothing, and so needs no new node.
   pure integer(int64) function choice_mark(step, choice)
      integer(int64), value :: step, choice

      choice_mark = merge(0_int64, shiftl(shiftl(step, choice_bits) + choice, node_bits), choice == no_choice)
   end function choice_mark

   pure integer(int64) function join_mark(node)
      integer(int64), value :: node

      join_mark = ibset(shiftl(node, node_bits), sign_bit)
   end function join_mark

   ! Move the new group's marked values to the trail, and leave their node numbers instead.
   subroutine record(run, first_value, stride, arena)
      type(run_t), intent(inout) :: run
      integer(int64), value :: first_value, stride
      integer(int64), intent(inout) :: arena(0:run%capacity - 1)
      integer(int64) :: place

      if (run%trail_nodes + run%states > maskr(node_bits, int64)) run%outcome = out_of_memory
      if (run%outcome == out_of_memory) return
      if (.not. has_room(run, run%states)) return
      do place = first_value, first_value + (run%states - 1) * stride, stride
         if (shiftr(arena(place), node_bits) == 0) cycle
         run%trail_nodes = run%trail_nodes + 1
         arena(run%capacity - run%trail_nodes) = arena(place)
         arena(place) = run%trail_nodes
      end do
   end subroutine record

   ! The choice that the circuit makes at each step of a complete run.
   subroutine read_choices(run, arena, length, choices) bind(c, name="pyhc_read_choices")
      type(run_t), intent(in) :: run
      integer(int64), intent(in) :: arena(0:run%capacity - 1)
      integer(int32), value :: length
      integer(int32), intent(out) :: choices(0:length - 1)
      integer(int64), allocatable :: pending(:)
      integer(int64) :: word
      integer :: count

      allocate (pending(length))
      choices = no_choice
      count = 1
      pending(1) = arena(run%answer)
      do while (count > 0)
         if (pending(count) == 0) then
            count = count - 1
            cycle
         end if
         word = arena(run%capacity - pending(count))
         pending(count) = ibits(word, 0, node_bits)
         if (btest(word, sign_bit)) then
            count = count + 1
            pending(count) = ibits(word, node_bits, node_bits)
         else
            choices(shiftr(word, node_bits + choice_bits)) = int(ibits(word, node_bits, choice_bits))
         end if
      end do
   end subroutine read_choices
end module trails
