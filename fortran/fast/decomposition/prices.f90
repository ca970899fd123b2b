! Costs as the values of states. Each takes a word, and words compare as their costs do, whole or real.
module prices
   use kinds, only: int64, real64
   use programmes, only: edge_to, join_tables
   use arenas, only: action_t, real_costs, choice_base, no_slot
   use batches, only: batch_t
   use trails, only: marked
   implicit none
   private
   public :: keep_cheapest, sort_by_cost

contains

   ! Give each state at `places` the cheapest of the ways to it. `costs` has a word for each edge, as NumPy has it.
   pure subroutine keep_cheapest(action, batch, costs, places, is_old, arena)
      type(action_t), intent(in) :: action
      type(batch_t), intent(in) :: batch
      integer(int64), intent(in) :: costs(0:*), places(batch%count), is_old(batch%count)
      integer(int64), intent(inout) :: arena(0:*)
      integer(int64) :: via, added, cost
      integer :: i

      via = -1
      added = 0
      do i = 1, batch%count
         if (batch%vias(i) /= via) then
            via = batch%vias(i)
            if (action%instruction%action == join_tables) then
               added = arena(via + 1)
            else
               added = plus(edge_cost(int(via) / choice_base), edge_cost(mod(int(via), choice_base)))
            end if
         end if
         cost = plus(arena(batch%origins(i) + 1), added)
         if (is_old(i) /= 0) then
            if (arena(places(i) + 1) <= cost) cycle
         end if
         arena(places(i)) = marked(action, batch%origins(i), via, arena)
         arena(places(i) + 1) = cost
      end do

   contains

      pure integer(int64) function edge_cost(slot)
         integer, value :: slot

         edge_cost = 0
         if (slot /= no_slot) edge_cost = costs(edge_to(action%instruction, slot))
         if (action%values == real_costs) edge_cost = reordered(edge_cost)
      end function edge_cost

      pure integer(int64) function plus(a, b)
         integer(int64), value :: a, b

         if (action%values == real_costs) then
            plus = reordered(transfer(transfer(reordered(a), 0.0_real64) + transfer(reordered(b), 0.0_real64), a))
         else
            plus = a + b
         end if
      end function plus
   end subroutine keep_cheapest

   ! The bits of negative reals are in reverse order as integers. This puts them right, and undoes itself.
   pure integer(int64) function reordered(word)
      integer(int64), value :: word

      reordered = merge(ieor(word, huge(word)), word, word < 0)
   end function reordered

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
end module prices
