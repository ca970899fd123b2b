! The end of the greedy, or multiple-fragment, tour (Bentley, 1992): each path is joined to the nearest end of another.
module greedy
   use edge_costs, only: cost_between, costs_t
   use kinds, only: int32, int64, real64
   use linking, only: none
   use metrics, only: metric_t
   implicit none
   private
   public :: join_paths

contains

   ! The tour may use missing edges. `split_offset` is that of a digraph's network, or 0.
   subroutine join_paths(rule, scale, offset, points, xyz, missing, rows, starts, m, heads, weights, n, potentials, &
                         split_offset, ends_tried, links, ends, place_of, order) bind(c, name="pyhc_join_paths")
      integer(int32), value, intent(in) :: rule, points, rows, m, n, split_offset, ends_tried
      real(real64), value, intent(in) :: scale, offset
      integer(int64), value, intent(in) :: missing
      real(real64), target, intent(in) :: xyz(3, 0:points - 1)
      integer(int32), target, intent(in) :: starts(0:rows - 1), heads(0:m - 1)
      integer(int64), target, intent(in) :: weights(0:m - 1), potentials(0:n - 1)
      integer(int32), intent(in) :: links(2, 0:n - 1)
      integer(int32), intent(out) :: ends(n), place_of(0:n - 1), order(n)
      !f2py intent(hide) ends, place_of
      type(costs_t) :: costs
      integer(int32) :: count, length, node, previous, next

      costs = costs_t(metric_t(rule, scale, offset, xyz), points, missing, starts, heads, weights, potentials)
      count = 0
      do node = 0, n - 1
         ! A digraph's paths are all entered at an in-node, and left at an out-node.
         if (links(2, node) /= none .or. node < split_offset) cycle
         count = count + 1
         ends(count) = node
         place_of(node) = count
      end do
      length = 0
      node = ends(1)
      do
         call strike_out(node)
         previous = none
         do
            length = length + 1
            order(length) = node
            next = merge(links(2, node), links(1, node), links(1, node) == previous)
            if (next == none) exit
            previous = node
            node = next
         end do
         if (previous /= none .and. split_offset == 0) call strike_out(node)
         if (count == 0) return
         node = nearest_end(costs, node, ends(max(1, count - ends_tried + 1):count))
      end do

   contains

      subroutine strike_out(used)
         integer(int32), intent(in) :: used

         ends(place_of(used)) = ends(count)
         place_of(ends(count)) = place_of(used)
         count = count - 1
      end subroutine strike_out
   end subroutine join_paths

   pure integer(int32) function nearest_end(costs, node, ends)
      type(costs_t), intent(in) :: costs
      integer(int32), intent(in) :: node, ends(:)
      integer(int64) :: cost, least
      integer(int32) :: place

      nearest_end = ends(1)
      least = huge(least)
      do place = 1, size(ends)
         cost = cost_between(costs, node, ends(place))
         if (cost >= least) cycle
         least = cost
         nearest_end = ends(place)
      end do
   end function nearest_end
end module greedy
