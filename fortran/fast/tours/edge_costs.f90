! The cost of any pair of nodes: by a metric on points, or from a network's list of edges.
!
! A potential is added at each end of an edge. That raises all tours alike, but makes a move's partial gain a better
! guide (Helsgaun, 2000). Invariant: no sum of n costs, or of a move's, overflows.
module edge_costs
   use kinds, only: int32, int64, real64
   use linking, only: none
   use metrics, only: metric_t, point_cost
   use networks, only: edge_between
   implicit none
   private
   public :: costs_t, cost_between

   integer(int32), parameter, public :: listed = -1  ! in place of a metric's rule

   type :: costs_t
      type(metric_t) :: metric
      integer(int32) :: points  ! a node past these is the hub that closes a path, at no cost from any other
      integer(int64) :: missing  ! the cost of an edge that is not listed, and the most that one counts for
      integer(int32), pointer, contiguous :: starts(:), heads(:)
      integer(int64), pointer, contiguous :: weights(:), potentials(:)
   end type costs_t

contains

   pure integer(int64) function cost_between(costs, one, other) result(cost)
      type(costs_t), intent(in) :: costs
      integer(int32), value, intent(in) :: one, other
      integer(int32) :: edge

      if (costs%metric%rule == listed) then
         edge = edge_between(size(costs%starts) - 1, costs%starts, costs%heads, one, other)
         cost = costs%missing
         if (edge /= none) then
            cost = max(-cost, min(cost, costs%weights(edge)))
         else if (max(one, other) < costs%points) then
            ! `xyz` has each node's distances to three landmarks, so moves can shorten a missing edge.
            cost = int(maxval(abs(costs%metric%xyz(:, one) - costs%metric%xyz(:, other))) + costs%metric%offset, int64)
         end if
      else if (max(one, other) < costs%points) then
         cost = point_cost(costs%metric, one, other)
      else
         cost = 0
      end if
      cost = cost + costs%potentials(one) + costs%potentials(other)
   end function cost_between

   ! The cost from each node of a closed walk to the next, without potentials.
   subroutine leg_costs(rule, scale, offset, points, xyz, missing, rows, starts, m, heads, weights, n, potentials, &
                        order, legs) bind(c, name="pyhc_leg_costs")
      integer(int32), value, intent(in) :: rule, points, rows, m, n
      real(real64), value, intent(in) :: scale, offset
      integer(int64), value, intent(in) :: missing
      real(real64), target, intent(in) :: xyz(3, 0:points - 1)
      integer(int32), target, intent(in) :: starts(0:rows - 1), heads(0:m - 1)
      integer(int64), target, intent(in) :: weights(0:m - 1), potentials(0:n - 1)
      integer(int32), intent(in) :: order(n)
      integer(int64), intent(out) :: legs(n)
      type(costs_t) :: costs
      integer(int32) :: place, next

      costs = costs_t(metric_t(rule, scale, offset, xyz), points, missing, starts, heads, weights, potentials)
      do place = 1, n
         next = order(mod(place, n) + 1)
         legs(place) = cost_between(costs, order(place), next) - potentials(order(place)) - potentials(next)
      end do
   end subroutine leg_costs
end module edge_costs
