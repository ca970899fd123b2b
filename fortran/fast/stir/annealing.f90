! Simulated annealing (Kirkpatrick, Gelatt and Vecchi 1983) of a circuit through the hub, until it keeps an order.
!
! A move flips an alternating cycle. If that splits the circuit, up to two more flips try to merge it again. A result
! that is a circuit is accepted by the Metropolis rule on its penalty, and any other is undone. So between moves the
! links are a circuit. One call works at one temperature, and Python sets the cooling schedule.
module annealing
   use kinds, only: int32, int64, real64
   use chance, only: random_below, random_fraction
   use linking, only: none
   use alternating_cycles, only: two_factor_t, label_t, is_with_hub, flip_alternating_cycle
   use penalties, only: score_t, order_t, evaluate
   implicit none
   private
   public :: anneal

   integer(int32), parameter :: most_merges = 2
   integer(int32), parameter :: one_at_hub_in = 8  ! searches starts at the hub, and so moves the path's ends

contains

   ! `links` is the circuit, and `random` is anything but 0.
   ! It stops early at a changed circuit that keeps the order. A unit of work is about a vertex passed.
   subroutine anneal(n, hub, starts, heads, partner, links, ranks, lengths, length_penalties, pair_count, pairs, &
                     random, reversal_penalty, temperature, budget, keeps_order, work, trial, labels, queue, places) &
      bind(c, name="pyhc_anneal")
      integer(int32), value :: n, hub, pair_count, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1)
      integer(int32), intent(inout) :: links(2, 0:n - 1)
      integer(int32), target, intent(in) :: ranks(2, 0:hub), lengths(0:hub), pairs(2, pair_count)
      real(real64), target, intent(in) :: length_penalties(0:hub)
      integer(int64), intent(inout) :: random
      real(real64), value :: reversal_penalty, temperature
      integer(int32), intent(out) :: keeps_order, work
      integer(int32), target, intent(out) :: trial(2, 0:n - 1), queue(n), places(0:hub)
      type(label_t), target, intent(out) :: labels(0:n - 1)
      !f2py longer heads
      !f2py intent(hide) trial, labels, queue, places
      type(two_factor_t) :: factor
      type(order_t) :: order
      type(score_t) :: score
      real(real64) :: penalty, threshold

      factor = two_factor_t(starts, heads, partner, trial, queue, labels, random=random)
      order = order_t(hub, maxval(ranks, dim=2) + 1, ranks, lengths, pairs, places, length_penalties, reversal_penalty)
      labels = label_t(0, 0, 0, none, none)
      keeps_order = 0
      trial = links
      score = evaluate(factor, order)
      penalty = minval(score%penalty)
      do
         score = changed_circuit(factor, order)
         threshold = penalty - temperature * log(1 - random_fraction(factor%random))
         if (score%vertices == n .and. (any(score%keeps_order) .or. minval(score%penalty) <= threshold)) then
            links = trial
            penalty = minval(score%penalty)
            if (any(score%keeps_order)) keeps_order = 1
         else if (score%vertices > 0) then
            trial = links
         end if
         if (keeps_order == 1 .or. factor%work >= budget) exit
      end do
      random = factor%random
      work = factor%work
   end subroutine anneal

   ! Flip an alternating cycle, and more to merge what it splits off. If none is found, the score has no vertices.
   type(score_t) function changed_circuit(factor, order) result(score)
      type(two_factor_t), intent(inout) :: factor
      type(order_t), intent(in) :: order
      integer(int32) :: n, root, merges

      n = size(factor%partner)
      score = score_t()
      factor%work = factor%work + 1
      root = random_below(factor%random, n)
      if (random_below(factor%random, one_at_hub_in) == 0) root = order%hub
      if (.not. flip_alternating_cycle(factor, root, .false.)) return
      score = evaluate(factor, order)
      do merges = 1, most_merges
         if (score%vertices == n) exit
         do  ! the smaller side has more of its vertices on the border
            root = random_below(factor%random, n)
            factor%work = factor%work + 1
            if (is_with_hub(factor, root) .eqv. score%vertices < n / 2) exit
         end do
         if (flip_alternating_cycle(factor, root, .true.)) score = evaluate(factor, order)
      end do
   end function changed_circuit
end module annealing
