! Chooses the region: the nodes whose edges are decided last, and whose completions are memoised.
!
! A state of the region says how many edges each member still needs, and only edges that leave the region can
! change that. So the fewer such edges, the fewer states there are and the more often each recurs. A set of
! the given size with a small boundary is sought by tabu search (Glover, 1986).
!
! Any region gives the same circuits: the choice affects only their order and the time.
module regions
   use kinds, only: int8
   use branching, only: lehmer_below
   use partial_paths, only: paths_t
   use search_types, only: region_t, outside
   implicit none
   private
   public :: choose_region

   integer, parameter :: most_candidates = 128
   integer, parameter :: swaps_per_member = 20, swaps_before_restart = 100, longest_tenure = 8

contains

   ! The candidates are the `among` nodes that were the last to get their edges, since the others will
   ! stay as they are for a long time. Node 0 is never chosen, so that a row never starts in a completion.
   subroutine choose_region(paths, region, size, among)
      type(paths_t), intent(in) :: paths
      type(region_t), intent(inout) :: region
      integer, intent(in) :: size, among
      integer(int8) :: is_edge(most_candidates, most_candidates)
      logical :: is_chosen(most_candidates)
      integer :: i, j, at

      is_edge = 0
      do i = 1, among
         is_chosen(i) = paths%node(paths%active(i))%bit /= outside
         do at = paths%node(paths%active(i))%first, last_slot(paths, paths%active(i))
            j = paths%node(paths%slot(at)%neighbour)%place
            if (j <= among) is_edge(j, i) = 1
         end do
      end do
      do i = 0, int(region%size) - 1
         paths%node(region%node_of(i))%bit = outside
      end do
      region%size = 0
      region%adjacent = 0
      if (size == 0) return

      call minimise_boundary(is_edge, among, paths%node(0)%place, size, swaps_per_member * size, is_chosen)
      do i = 1, among
         if (.not. is_chosen(i)) cycle
         region%node_of(region%size) = paths%active(i)
         paths%node(paths%active(i))%bit = int(region%size)
         region%size = region%size + 1
      end do
      do i = 0, size - 1
         do j = 0, size - 1
            if (is_edge(paths%node(region%node_of(j))%place, paths%node(region%node_of(i))%place) == 0) cycle
            region%adjacent(i) = ibset(region%adjacent(i), j)
         end do
      end do
   end subroutine choose_region

   ! Of live and dead slots alike.
   pure integer function last_slot(paths, u)
      type(paths_t), intent(in) :: paths
      integer, intent(in) :: u

      last_slot = ubound(paths%slot, 1)
      if (u + 1 < paths%search%nodes) last_slot = paths%node(u + 1)%first - 1
   end function last_slot

   ! A member's part of the boundary goes with the logarithm of the ways in which its edges to the outside
   ! can leave it needing edges: one way, two, or three.
   elemental integer function boundary(edges_out)
      integer, intent(in) :: edges_out

      boundary = 7 * min(edges_out, 1) + 6 * min(edges_out, 2) + edges_out
   end function boundary

   ! Swaps one node in and one out at a time. A node that has moved is tabu for a random number of swaps.
   ! It starts from `best`, the old region, because the decisions in force have already avoided that.
   subroutine minimise_boundary(is_edge, nodes, barred, size, swaps, best)
      integer(int8), intent(in) :: is_edge(most_candidates, most_candidates)
      integer, intent(in) :: nodes, barred, size, swaps
      logical, intent(inout) :: best(nodes)
      integer, parameter :: joining = 1, leaving = -1
      integer :: edges_out(nodes), tabu_until(nodes), next_move(nodes)
      integer :: random, length, shortest, swap, i

      random = 1
      shortest = huge(shortest)
      do swap = 0, swaps
         if (mod(swap, swaps_before_restart) == 0) call start_from(best .and. swap == 0)
         length = sum(boundary(edges_out), mask=next_move == leaving)
         if (length < shortest) best = next_move == leaving
         shortest = min(length, shortest)
         call move(cheapest(joining))
         call move(cheapest(leaving))
      end do

   contains

      subroutine start_from(members)
         logical, intent(in) :: members(nodes)

         edges_out = [(count(is_edge(:nodes, i) == 1), i=1, nodes)]
         next_move = joining
         if (barred <= nodes) next_move(barred) = 0
         tabu_until = 0
         do i = 1, nodes
            if (members(i)) call move(i)
         end do
         if (.not. any(members)) then
            i = 1 + lehmer_below(random, nodes)
            call move(merge(i, 1 + mod(i, nodes), i /= barred))
         end if
         do while (count(next_move == leaving) /= size)
            call move(cheapest(merge(joining, leaving, count(next_move == leaving) < size)))
         end do
         tabu_until = 0
      end subroutine start_from

      ! The node that lengthens the boundary least by this move. Ties are broken at random.
      integer function cheapest(way) result(node)
         integer, intent(in) :: way
         integer, parameter :: tabu = 2**14, wrong_way = 2**16
         integer :: cost(nodes), change, chance, k

         cost = way * boundary(edges_out) + merge(tabu, 0, tabu_until > swap) + merge(0, wrong_way, next_move == way)
         do k = 1, nodes
            if (next_move(k) /= leaving .or. edges_out(k) < way) cycle
            change = boundary(edges_out(k) - way) - boundary(edges_out(k))
            cost = cost + change * is_edge(:nodes, k)
         end do
         chance = lehmer_below(random, most_candidates)
         node = huge(node)
         do k = 1, nodes
            node = min(node, cost(k) * most_candidates + ieor(k - 1, chance))
         end do
         node = 1 + ieor(modulo(node, most_candidates), chance)
      end function cheapest

      subroutine move(node)
         integer, value :: node

         edges_out = edges_out - next_move(node) * is_edge(:nodes, node)
         next_move(node) = -next_move(node)
         tabu_until(node) = swap + 2 + lehmer_below(random, longest_tenure)
      end subroutine move
   end subroutine minimise_boundary
end module regions
