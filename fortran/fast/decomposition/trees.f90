! Turns an order of the vertices into a programme that starts many tables, and joins them.
module trees
   use kinds, only: int32
   use programmes, only: join_tables, start_table
   implicit none
   private
   public :: tree_programme

contains

   ! The programme that gives each connected piece of the settled vertices a table of its own.
   ! A piece of one vertex is swept into its sibling's table instead, which saves a join.
   subroutine tree_programme(n, starts, heads, order, actions, length, leader, first, next, vertices, children) &
      bind(c, name="pyhc_tree_programme")
      integer(int32), value :: n
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), order(n)
      integer(int32), intent(out) :: actions(3 * n), length
      ! Scratch. The actions of each piece form a linked list. Node v settles v; n + v and 2n + v wrap v's piece.
      integer(int32), intent(out) :: leader(0:n - 1), first(0:n - 1), next(0:3 * n - 1), vertices(0:n - 1), children(n)
      integer :: step, v, arc, child, count, i, node

      leader = -1
      next = -1
      do step = 1, n
         v = order(step)
         leader(v) = v
         count = 0
         do arc = starts(v), starts(v + 1) - 1
            if (leader(heads(arc)) < 0) cycle
            child = piece_of(heads(arc))
            if (child == v) cycle
            leader(child) = v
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
      actions(1) = start_table
      do v = 0, n - 1
         if (leader(v) /= v) cycle
         node = first(v)
         do while (node >= 0)
            length = length + 1
            actions(length) = merge(node, merge(start_table, join_tables, node < 2 * n), node < n)
            node = next(node)
         end do
      end do

   contains

      integer function piece_of(vertex) result(root)
         integer, intent(in) :: vertex

         root = vertex
         do while (leader(root) /= root)
            leader(root) = leader(leader(root))
            root = leader(root)
         end do
      end function piece_of

      subroutine prepend(piece, parent, has_own_table)
         integer, intent(in) :: piece, parent
         logical, intent(in) :: has_own_table

         if (has_own_table) then
            next(n + piece) = first(piece)
            next(piece) = 2 * n + piece
            next(2 * n + piece) = first(parent)
            first(parent) = n + piece
         else
            next(piece) = first(parent)
            first(parent) = first(piece)
         end if
      end subroutine prepend
   end subroutine tree_programme
end module trees
