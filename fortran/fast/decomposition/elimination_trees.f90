! Turns an elimination order into a tree decomposition, by way of its elimination tree.
!
! After each vertex of the order, every component of the forgotten vertices is a subtree, and its bag is that
! component's neighbourhood. The nodes come out in postorder with the largest child first, so that at most
! about log2(n) tables are alive at once.
module elimination_trees
   use kinds, only: int32
   use disjoint_sets, only: leader
   use instructions, only: join_node, leaf_node
   implicit none
   private
   public :: decompose_as_tree

contains

   ! Label the nodes of the decomposition. A component of one vertex gets no leaf of its own: it is forgotten
   ! in its sibling's table, which saves a join.
   subroutine decompose_as_tree(n, starts, heads, order, labels, length, sets, first, next, vertices, children) &
      bind(c, name="pyhc_decompose_as_tree")
      integer(int32), value :: n
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), order(n)
      integer(int32), intent(out) :: labels(3 * n), length
      ! Scratch. The nodes of each component form a linked list. Item v forgets v; n + v and 2n + v are the leaf
      ! and the join around v's component.
      integer(int32), intent(out) :: sets(0:n - 1), first(0:n - 1), next(0:3 * n - 1), vertices(0:n - 1), children(n)
      !f2py intent(hide) sets, first, next, vertices, children
      integer :: place, v, arc, child, count, i, item

      sets = -1
      first = -1
      next = -1
      do place = 1, n
         v = order(place)
         count = 0
         do arc = starts(v), starts(v + 1) - 1
            if (first(heads(arc)) < 0) cycle
            child = leader(n, sets, heads(arc))
            if (child == v) cycle
            sets(child) = v
            count = count + 1
            children(count) = child
            if (vertices(child) > vertices(children(1))) children([1, count]) = children([count, 1])
         end do
         first(v) = v
         vertices(v) = 1 + sum(vertices(children(:count)))
         do i = count, 1, -1
            call prepend(children(i), v, i > 1 .and. vertices(children(i)) > 1)
         end do
      end do

      length = 1
      labels(1) = leaf_node
      do v = 0, n - 1
         if (sets(v) >= 0) cycle
         item = first(v)
         do while (item >= 0)
            length = length + 1
            labels(length) = merge(item, merge(leaf_node, join_node, item < 2 * n), item < n)
            item = next(item)
         end do
      end do

   contains

      subroutine prepend(component, parent, has_own_table)
         integer, intent(in) :: component, parent
         logical, intent(in) :: has_own_table

         if (has_own_table) then
            next(n + component) = first(component)
            next(component) = 2 * n + component
            next(2 * n + component) = first(parent)
            first(parent) = n + component
         else
            next(component) = first(parent)
            first(parent) = first(component)
         end if
      end subroutine prepend
   end subroutine decompose_as_tree
end module elimination_trees
