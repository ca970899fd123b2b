! The dynamic program over the (min, +) semiring: a state's value is a backpointer and then a cost.
!
! The cost is the least of any partial solution with that state, and the backpointer leads to one that has it.
! The caller makes sure that no sum of n costs overflows.
module least_costs
   use kinds, only: int64
   use instructions, only: edge_to, join_node
   use arenas, only: node_t, choice_base, no_slot
   use batches, only: batch_t
   use backpointers, only: backpointer
   implicit none
   private
   public :: keep_cheapest, sort_by_cost

contains

   ! Give each state at `places` the cheapest of the ways to it. `costs` has a word for each edge.
   pure subroutine keep_cheapest(node, batch, costs, places, is_old, arena)
      type(node_t), intent(in) :: node
      type(batch_t), intent(in) :: batch
      integer(int64), intent(in), contiguous :: costs(0:)
      integer(int64), intent(in) :: places(batch%count), is_old(batch%count)
      integer(int64), intent(inout), contiguous :: arena(0:)
      integer(int64) :: via, added, cost
      integer :: i

      via = -1
      added = 0
      do i = 1, batch%count
         if (batch%vias(i) /= via) then
            via = batch%vias(i)
            if (node%instruction%label == join_node) then
               added = arena(via + 1)
            else
               added = edge_cost(int(via) / choice_base) + edge_cost(mod(int(via), choice_base))
            end if
         end if
         cost = arena(batch%origins(i) + 1) + added
         if (is_old(i) /= 0) then
            if (arena(places(i) + 1) <= cost) cycle
         end if
         arena(places(i)) = backpointer(node, batch%origins(i), via, size(arena, kind=int64), arena)
         arena(places(i) + 1) = cost
      end do

   contains

      pure integer(int64) function edge_cost(slot)
         integer, value :: slot

         edge_cost = 0
         if (slot /= no_slot) edge_cost = costs(edge_to(node%instruction, slot))
      end function edge_cost
   end subroutine keep_cheapest

   ! By Shell's method, as there are some hundreds at most. The cost is a state's last word.
   pure subroutine sort_by_cost(stride, count, states)
      integer(int64), value :: stride, count
      integer(int64), intent(inout) :: states(stride, count)
      integer, parameter :: gaps(*) = [57, 23, 10, 4, 1]
      integer(int64) :: i, j, word, held
      integer :: pass

      do pass = 1, size(gaps)
         do i = gaps(pass) + 1, count
            do j = i - gaps(pass), 1, -gaps(pass)
               if (states(stride, j) <= states(stride, j + gaps(pass))) exit
               do word = 1, stride
                  held = states(word, j)
                  states(word, j) = states(word, j + gaps(pass))
                  states(word, j + gaps(pass)) = held
               end do
            end do
         end do
      end do
   end subroutine sort_by_cost
end module least_costs
