! Kruskal's (1956) algorithm, for minimum spanning trees and for the greedy tour; and alpha-nearness (Helsgaun, 2000).
!
! The alpha of an edge is what a minimum spanning tree must grow by to hold it: its cost, less that of the dearest edge
! on the tree's path between its ends. Invariant: sets are united by size and paths are never compressed, so along a
! path to the root the times of the unions increase, and the last on the way between two nodes is that dearest edge.
module forests
   use kinds, only: int32
   use linking, only: add_link, none
   implicit none
   private
   public :: grow_forest, bottlenecks, keep_nearest

contains

   ! Take the edges in the order given, if they close no cycle. With `paths_only`, no degree may pass 2, and `links`
   ! are kept. `sets` holds a node's parent, or minus the size of its set; `times` the rank of the edge that joined it.
   subroutine grow_forest(m, tails, heads, count, ranked, paths_only, n, sets, times, degrees, links) &
      bind(c, name="pyhc_grow_forest")
      integer(int32), value, intent(in) :: m, count, paths_only, n
      integer(int32), intent(in) :: tails(0:m - 1), heads(0:m - 1), ranked(0:count - 1)
      integer(int32), intent(inout) :: sets(0:n - 1), times(0:n - 1), degrees(0:n - 1), links(2, 0:n - 1)
      integer(int32) :: rank, tail, head, one, other, larger, smaller

      do rank = 0, count - 1
         tail = tails(ranked(rank))
         head = heads(ranked(rank))
         if (paths_only /= 0 .and. max(degrees(tail), degrees(head)) == 2) cycle
         one = root(tail)
         other = root(head)
         if (one == other) cycle
         larger = merge(one, other, sets(one) <= sets(other))
         smaller = merge(other, one, larger == one)
         sets(larger) = sets(larger) + sets(smaller)
         sets(smaller) = larger
         times(smaller) = rank
         degrees(tail) = degrees(tail) + 1
         degrees(head) = degrees(head) + 1
         if (paths_only == 0) cycle
         call add_link(links(:, tail), head)
         call add_link(links(:, head), tail)
      end do

   contains

      pure integer(int32) function root(node)
         integer(int32), intent(in) :: node

         root = node
         do while (sets(root) >= 0)
            root = sets(root)
         end do
      end function root
   end subroutine grow_forest

   ! For each edge, the rank of the last edge to be taken on the forest's path between its ends. A root's time is huge.
   subroutine bottlenecks(m, tails, heads, n, sets, times, ranks) bind(c, name="pyhc_bottlenecks")
      integer(int32), value, intent(in) :: m, n
      integer(int32), intent(in) :: tails(m), heads(m), sets(0:n - 1), times(0:n - 1)
      integer(int32), intent(out) :: ranks(m)
      integer(int32) :: edge, one, other, earlier

      do edge = 1, m
         one = tails(edge)
         other = heads(edge)
         do while (one /= other)
            earlier = merge(one, other, times(one) < times(other))
            other = merge(other, one, earlier == one)
            one = sets(earlier)
            ranks(edge) = times(earlier)
         end do
      end do
   end subroutine bottlenecks

   ! Add the edges, in the order given, to the lists of both their ends while those have room.
   subroutine keep_nearest(m, tails, heads, count, ranked, n, width, near) bind(c, name="pyhc_keep_nearest")
      integer(int32), value, intent(in) :: m, count, n, width
      integer(int32), intent(in) :: tails(0:m - 1), heads(0:m - 1), ranked(count)
      integer(int32), intent(inout) :: near(width, 0:n - 1)
      integer(int32) :: rank

      do rank = 1, count
         call append(near(:, tails(ranked(rank))), heads(ranked(rank)))
         call append(near(:, heads(ranked(rank))), tails(ranked(rank)))
      end do

   contains

      pure subroutine append(list, node)
         integer(int32), intent(inout) :: list(width)
         integer(int32), intent(in) :: node

         if (list(width) == none) list(findloc(list, none, 1)) = node
      end subroutine append
   end subroutine keep_nearest
end module forests
