! The greedy, or multiple-fragment, tour (Bentley, 1992). Edges are taken in the order given, if they leave a set of
! disjoint paths. Then each path is joined to the nearest end of another.
module greedy
   use disjoint_sets, only: leader, unite
   use kinds, only: int32, int64
   use linking, only: add_link, none
   use networks, only: cost_between, network_t
   implicit none
   private
   public :: greedy_tour

   integer(int32), parameter :: most_ends_tried = 600

contains

   ! In a digraph's network, the split edges must come first. The tour may use missing edges.
   subroutine greedy_tour(n, split_offset, missing, starts, heads, costs, potentials, m, tails, count, edges, &
                          links, work, order) bind(c, name="pyhc_greedy_tour")
      integer(int32), value, intent(in) :: n, split_offset, m, count
      integer(int64), value, intent(in) :: missing
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      integer(int64), target, intent(in) :: costs(0:starts(n) - 1), potentials(0:n - 1)
      integer(int32), intent(in) :: tails(0:m - 1), edges(count)
      integer(int32), intent(out) :: links(2, 0:n - 1), work(0:n - 1, 2), order(n)
      type(network_t) :: network
      integer(int32) :: item, tail, head, paths

      links = none
      work(:, 1) = -1
      paths = n
      do item = 1, count
         tail = tails(edges(item))
         head = heads(edges(item))
         if (links(2, tail) /= none .or. links(2, head) /= none) cycle
         if (leader(n, work(:, 1), tail) == leader(n, work(:, 1), head)) cycle
         call unite(n, work(:, 1), tail, head, paths)
         call add_link(links(:, tail), head)
         call add_link(links(:, head), tail)
      end do
      network = network_t(n, split_offset, missing, starts, heads, costs, potentials)
      call join_paths(network, links, work(:, 1), work(:, 2), order)
   end subroutine greedy_tour

   subroutine join_paths(network, links, ends, place_of, order)
      type(network_t), intent(in) :: network
      integer(int32), intent(in) :: links(2, 0:network%n - 1)
      integer(int32), intent(out) :: ends(network%n), place_of(0:network%n - 1), order(network%n)
      integer(int32) :: count, length, node, previous, next

      count = 0
      do node = 0, network%n - 1
         ! A digraph's paths are all entered at an in-node, and left at an out-node.
         if (links(2, node) /= none .or. node < network%split_offset) cycle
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
         if (previous /= none .and. network%split_offset == 0) call strike_out(node)
         if (count == 0) return
         node = nearest_end(network, node, ends(max(1, count - most_ends_tried):count))
      end do

   contains

      subroutine strike_out(used)
         integer(int32), intent(in) :: used

         ends(place_of(used)) = ends(count)
         place_of(ends(count)) = place_of(used)
         count = count - 1
      end subroutine strike_out
   end subroutine join_paths

   pure integer(int32) function nearest_end(network, node, ends)
      type(network_t), intent(in) :: network
      integer(int32), intent(in) :: node, ends(:)
      integer(int64) :: cost, least
      integer(int32) :: place

      nearest_end = ends(1)
      least = huge(least)
      do place = 1, size(ends)
         cost = cost_between(network, node, ends(place))
         if (cost >= least) cycle
         least = cost
         nearest_end = ends(place)
      end do
   end function nearest_end
end module greedy
