! The network's edges and costs, in CSR form: in order of tail, the lesser end, and then of head.
!
! A digraph is made undirected by node splitting (Jonker and Volgenant, 1983). Vertex v becomes an out-node v and an
! in-node v + split_offset, joined by a split edge that is in every tour.
! Invariant: the heads of a node strictly increase, which the search for an edge relies on.
module networks
   use kinds, only: int32, int64
   use linking, only: none
   implicit none
   private
   public :: edge_between, edges_along, keep_least

contains

   pure integer(int32) function edge_between(n, starts, heads, one, other) result(edge)
      integer(int32), intent(in) :: n, starts(0:n), heads(0:starts(n) - 1), one, other
      integer(int32) :: head, low, high

      head = max(one, other)
      low = starts(min(one, other))
      high = starts(min(one, other) + 1) - 1
      if (low <= high) then
         ! The heads are distinct, which narrows the range: to one edge, if the graph is complete.
         edge = max(low, high - max(0, heads(high) - head))
         high = low + min(high - low, head - heads(low))
         low = edge
      end if
      do while (low <= high)
         edge = low + (high - low) / 2
         if (heads(edge) == head) return
         if (heads(edge) < head) then
            low = edge + 1
         else
            high = edge - 1
         end if
      end do
      edge = none
   end function edge_between

   ! The edge from each node of a closed walk to the next, or `none`.
   subroutine edges_along(n, starts, heads, length, walk, edges) bind(c, name="pyhc_edges_along")
      integer(int32), value, intent(in) :: n, length
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), walk(length)
      integer(int32), intent(out) :: edges(length)
      !f2py longer heads
      integer(int32) :: place

      do place = 1, length
         edges(place) = edge_between(n, starts, heads, walk(place), walk(mod(place, length) + 1))
      end do
   end subroutine edges_along

   ! Update each node's list of the `width` edges of least score, which is in order.
   subroutine keep_least(count, edges, scores, m, tails, heads, n, width, kept, kept_scores) &
      bind(c, name="pyhc_keep_least")
      integer(int32), value, intent(in) :: count, m, n, width
      integer(int32), intent(in) :: edges(count), tails(0:m - 1), heads(0:m - 1)
      integer(int64), intent(in) :: scores(count)
      integer(int32), intent(inout) :: kept(width, 0:n - 1)
      integer(int64), intent(inout) :: kept_scores(width, 0:n - 1)
      integer(int32) :: item, tail, head

      do item = 1, count
         tail = tails(edges(item))
         head = heads(edges(item))
         if (scores(item) <= kept_scores(width, tail)) call insert(kept(:, tail), kept_scores(:, tail))
         if (scores(item) <= kept_scores(width, head)) call insert(kept(:, head), kept_scores(:, head))
      end do

   contains

      subroutine insert(list, list_scores)
         integer(int32), intent(inout) :: list(width)
         integer(int64), intent(inout) :: list_scores(width)
         integer(int32) :: place

         do place = width, 1, -1
            if (scores(item) > list_scores(place)) exit
            if (scores(item) == list_scores(place) .and. tie_breaker(edges(item)) >= tie_breaker(list(place))) exit
            if (place < width) then
               list(place + 1) = list(place)
               list_scores(place + 1) = list_scores(place)
            end if
            list(place) = edges(item)
            list_scores(place) = scores(item)
         end do
      end subroutine insert
   end subroutine keep_least

   ! Breaks ties, so that where many edges cost the same, not every node chooses the same few others.
   pure integer(int64) function tie_breaker(edge)
      integer(int32), intent(in) :: edge

      tie_breaker = iand(edge * 2654435761_int64, 2147483647_int64)
      tie_breaker = iand(ieor(tie_breaker, shiftr(tie_breaker, 15)) * 1597334677_int64, 2147483647_int64)
   end function tie_breaker
end module networks
