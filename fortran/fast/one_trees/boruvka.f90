! Minimum spanning trees by Boruvka's method (1926): in each round, every component takes the lightest edge out of it.
! Over all pairs of points, a k-d tree finds those edges (Bentley and Friedman, 1978).
!
! Ties may be broken in any way: if the edges of a round close a cycle they all weigh the same, and one is left out.
! Invariant: `labels` numbers the components from 0, with no gaps.
module boruvka
   use kinds, only: int32, int64, real64
   use linking, only: none
   use disjoint_sets, only: leader, unite
   use metrics, only: cost_at, metric_t, point_cost
   use kd_trees, only: first_in, kd_tree_t, last_in, most_levels, separation_from_cell
   implicit none
   private
   public :: span_forest, summarise_cells, find_exits

   integer(int32), parameter, public :: out_of_memory = -1

   type :: edge_t
      integer(int32) :: tail, head, number
   end type edge_t

contains

   ! Join the `count` components by a minimum spanning forest of some edges. Return how many of them were `chosen`.
   integer(int32) function span_forest(n, labels, count, m, tails, heads, weights, chosen) result(taken) &
      bind(c, name="pyhc_span_forest")
      integer(int32), value, intent(in) :: n, count, m
      integer(int32), intent(inout) :: labels(0:n - 1)
      integer(int32), intent(in) :: tails(0:m - 1), heads(0:m - 1)
      integer(int64), intent(in) :: weights(0:m - 1)
      integer(int32), intent(out) :: chosen(n)
      type(edge_t), allocatable :: edges(:)  ! those between components, with the labels of their ends
      integer(int32), allocatable :: sets(:), lightest(:), renamed(:)
      integer(int64), allocatable :: least(:)
      type(edge_t) :: edge
      integer(int32) :: live, kept, at, parts, left, part
      integer :: status

      taken = out_of_memory
      allocate (edges(m), sets(0:count - 1), lightest(0:count - 1), renamed(0:count - 1), least(0:count - 1), &
                stat=status)
      if (status /= 0) return
      do at = 0, m - 1
         edges(at + 1) = edge_t(labels(tails(at)), labels(heads(at)), at)
      end do
      do part = 0, count - 1
         renamed(part) = part
      end do
      live = m
      left = count
      do
         ! The edges are thinned and weighed without branches, which would be mispredicted.
         kept = 0
         do at = 1, live
            edge = edge_t(renamed(edges(at)%tail), renamed(edges(at)%head), edges(at)%number)
            edges(kept + 1) = edge
            kept = kept + merge(1, 0, edge%tail /= edge%head)
         end do
         live = kept
         taken = count - left
         if (live == 0) return
         parts = left
         least(:parts - 1) = huge(least)
         lightest(:parts - 1) = none
         do at = 1, live
            call offer(edges(at)%tail, weights(edges(at)%number))
            call offer(edges(at)%head, weights(edges(at)%number))
         end do
         sets(:parts - 1) = -1
         do part = 0, parts - 1
            if (lightest(part) == none) cycle
            edge = edges(lightest(part))
            chosen(count - left + 1) = edge%number  ! it is overwritten if the edge joins nothing
            call unite(parts, sets, edge%tail, edge%head, left)
         end do
         call relabel()
      end do

   contains

      subroutine offer(side, weight)
         integer(int32), value, intent(in) :: side
         integer(int64), value, intent(in) :: weight

         lightest(side) = lightest(side) + merge(1, 0, weight < least(side)) * (at - lightest(side))
         least(side) = min(least(side), weight)
      end subroutine offer

      subroutine relabel()
         integer(int32) :: old, roots, point

         roots = 0
         do old = 0, parts - 1
            renamed(old) = roots
            roots = roots + merge(1, 0, sets(old) < 0)
         end do
         do old = 0, parts - 1
            renamed(old) = renamed(leader(parts, sets, old))
         end do
         do point = 0, n - 1
            labels(point) = renamed(labels(point))
         end do
      end subroutine relabel
   end function span_forest

   ! For each cell, its least potential, and the label that all its points share, or `none`.
   subroutine summarise_cells(n, potentials, labels, cells, summaries) bind(c, name="pyhc_summarise_cells")
      integer(int32), value, intent(in) :: n, cells
      integer(int64), intent(in) :: potentials(0:n - 1)
      integer(int32), intent(in) :: labels(0:n - 1)
      integer(int64), intent(out) :: summaries(2, cells)
      integer(int32) :: cell, first, last

      do cell = cells, 1, -1
         if (2 * cell > cells) then
            first = first_in(n, cell)
            last = last_in(n, cell)
            summaries(1, cell) = minval(potentials(first:last))
            summaries(2, cell) = merge(labels(first), none, all(labels(first:last) == labels(first)))
         else
            summaries(:, cell) = min(summaries(:, 2 * cell), summaries(:, 2 * cell + 1))
            if (summaries(2, 2 * cell) /= summaries(2, 2 * cell + 1)) summaries(2, cell) = none
         end if
      end do
   end subroutine summarise_cells

   ! Lower each component's lightest `exits`, as weight, tail and head, by the edges of the points from `next` on.
   ! An edge weighs `boost` times its cost, plus its ends' potentials. None that leaves a point's component from it
   ! weighs less than the point's floor, which stays true as components merge. Return the work done.
   integer(int32) function find_exits(n, rule, scale, offset, xyz, cells, boxes, boost, potentials, labels, summaries, &
                                      floors, count, exits, next, budget) result(work) bind(c, name="pyhc_find_exits")
      integer(int32), value, intent(in) :: n, rule, cells, boost, count, budget
      real(real64), value, intent(in) :: scale, offset
      real(real64), target, intent(in) :: xyz(3, 0:n - 1), boxes(3, 2, cells)
      integer(int64), intent(in) :: potentials(0:n - 1), summaries(2, cells)
      integer(int32), intent(in) :: labels(0:n - 1)
      integer(int64), intent(inout) :: floors(0:n - 1), exits(3, 0:count - 1)
      integer(int32), intent(inout) :: next
      type(metric_t) :: metric
      type(kd_tree_t) :: tree
      integer(int64) :: least(2 * most_levels), weight
      integer(int32) :: waiting(2 * most_levels), point, own, home, top, cell, other

      metric = metric_t(rule, scale, offset, xyz)
      tree = kd_tree_t(n, rule, xyz, boxes)
      work = 0
      do while (next < n .and. work < budget)
         point = next
         next = next + 1
         own = labels(point)
         if (floors(point) >= exits(1, own)) cycle
         ! The point's own leaf comes first, and then the sibling of each cell above it.
         home = (cells + 1) / 2 + int(((point + 1_int64) * ((cells + 1) / 2) - 1) / n, int32)
         top = 0
         call push(home)
         do while (top > 0 .or. home > 1)
            if (top == 0) then
               call push(ieor(home, 1))
               home = home / 2
               cycle
            end if
            cell = waiting(top)
            top = top - 1
            if (least(top + 1) >= exits(1, own)) cycle
            if (2 * cell <= cells) then
               other = top + 1
               call push(2 * cell)
               call push(2 * cell + 1)
               if (top <= other) cycle
               if (least(top) <= least(other)) cycle
               waiting(other:top) = [waiting(top), waiting(other)]
               least(other:top) = [least(top), least(other)]
               cycle
            end if
            do other = first_in(n, cell), last_in(n, cell)
               if (labels(other) == own) cycle
               work = work + 1
               weight = boost * point_cost(metric, point, other) + potentials(point) + potentials(other)
               if (weight < exits(1, own)) exits(:, own) = [weight, int(point, int64), int(other, int64)]
            end do
         end do
         floors(point) = exits(1, own)
      end do

   contains

      subroutine push(child)
         integer(int32), value, intent(in) :: child

         work = work + 1
         if (summaries(2, child) == own) return
         waiting(top + 1) = child
         least(top + 1) = boost * cost_at(metric, separation_from_cell(tree, xyz(:, point), child)) &
                          + potentials(point) + summaries(1, child)
         if (least(top + 1) < exits(1, own)) top = top + 1
      end subroutine push
   end function find_exits
end module boruvka
