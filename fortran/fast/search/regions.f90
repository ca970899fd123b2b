! Chooses the region: some nodes with a short border, which the search then leaves for last.
module regions
   use kinds, only: int8
   use branching, only: draw
   use partial_paths, only: paths_t
   use search_types, only: region_t, outside
   implicit none
   private
   public :: choose_region

   integer, parameter :: most_candidates = 128
   integer, parameter :: swaps_per_member = 20, swaps_before_restart = 100, longest_rest = 8

contains

   ! The candidates are the `among` nodes that were the last to get their edges, since the others will
   ! stay as they are for a long time. Node 0 is never chosen, so that a row never starts in an ending.
   subroutine choose_region(paths, region, size, among)
      type(paths_t), intent(in) :: paths
      type(region_t), intent(inout) :: region
      integer, intent(in) :: size, among
      integer(int8) :: is_edge(most_candidates, most_candidates)
      logical :: is_chosen(most_candidates)
      integer :: i, j, at

      is_edge = 0
      do i = 1, among
         is_chosen(i) = paths%node(paths%roster(i))%bit /= outside
         do at = paths%node(paths%roster(i))%first, last_slot(paths, paths%roster(i))
            j = paths%node(paths%slot(at)%neighbour)%place
            if (j <= among) is_edge(j, i) = 1
         end do
      end do
      do i = 0, int(region%size) - 1
         paths%node(region%name(i))%bit = outside
      end do
      region%size = 0
      region%adjacent = 0
      if (size == 0) return

      call shorten_border(is_edge, among, paths%node(0)%place, size, swaps_per_member * size, is_chosen)
      do i = 1, among
         if (.not. is_chosen(i)) cycle
         region%name(region%size) = paths%roster(i)
         paths%node(paths%roster(i))%bit = int(region%size)
         region%size = region%size + 1
      end do
      do i = 0, size - 1
         do j = 0, size - 1
            if (is_edge(paths%node(region%name(j))%place, paths%node(region%name(i))%place) == 0) cycle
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

   ! A member's part of the border goes with the logarithm of the ways in which its edges to the outside
   ! can leave it needing edges: one way, two, or three.
   elemental integer function border(edges_out)
      integer, intent(in) :: edges_out

      border = 7 * min(edges_out, 1) + 6 * min(edges_out, 2) + edges_out
   end function border

   ! Tabu search for `size` nodes with the shortest border, in which a node that has moved must rest.
   ! It starts from `best`, which decisions in force have already kept clear of.
   subroutine shorten_border(is_edge, nodes, barred, size, swaps, best)
      integer(int8), intent(in) :: is_edge(most_candidates, most_candidates)
      integer, intent(in) :: nodes, barred, size, swaps
      logical, intent(inout) :: best(nodes)
      integer, parameter :: joining = 1, leaving = -1
      integer :: edges_out(nodes), rests_until(nodes), next_move(nodes)
      integer :: random, length, shortest, swap, i

      random = 1
      shortest = huge(shortest)
      do swap = 0, swaps
         if (mod(swap, swaps_before_restart) == 0) call start_from(best .and. swap == 0)
         length = sum(border(edges_out), mask=next_move == leaving)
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
         rests_until = 0
         do i = 1, nodes
            if (members(i)) call move(i)
         end do
         if (.not. any(members)) then
            i = 1 + draw(random, nodes)
            call move(merge(i, 1 + mod(i, nodes), i /= barred))
         end if
         do while (count(next_move == leaving) /= size)
            call move(cheapest(merge(joining, leaving, count(next_move == leaving) < size)))
         end do
         rests_until = 0
      end subroutine start_from

      ! The node that lengthens the border least by this move. Ties are broken by chance.
      integer function cheapest(way) result(node)
         integer, intent(in) :: way
         integer, parameter :: resting = 2**14, wrong_way = 2**16
         integer :: cost(nodes), change, chance, k

         cost = way * border(edges_out) + merge(resting, 0, rests_until > swap) + merge(0, wrong_way, next_move == way)
         do k = 1, nodes
            if (next_move(k) /= leaving .or. edges_out(k) < way) cycle
            change = border(edges_out(k) - way) - border(edges_out(k))
            cost = cost + change * is_edge(:nodes, k)
         end do
         chance = draw(random, most_candidates)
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
         rests_until(node) = swap + 2 + draw(random, longest_rest)
      end subroutine move
   end subroutine shorten_border
end module regions
