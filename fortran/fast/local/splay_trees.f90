! Disjoint paths and cycles that can be cut and joined in amortised logarithmic time.
!
! Each component is a splay tree (Sleator and Tarjan 1985) whose symmetric order is the order of its vertices, as in
! the tour structure of Fredman, Johnson, McGeoch and Ostheimer (1995). A node holds the size of its subtree, which
! gives positions, and a flag for a reversal of that subtree which is put off until the node is visited.
! A cycle is kept as a path whose ends are linked. `cut` and `join` keep the links and the trees in agreement.
module splay_trees
   use kinds, only: int32
   use linking, only: none, add_link, drop_link
   implicit none
   private
   public :: node_t, component_t, forest_t, add_tree, cut, join, component_of, size_of, position, vertex_at

   type, bind(c) :: node_t
      integer(int32) :: child(0:1), parent, size, is_reversed
      integer(int32) :: component  ! kept up to date at the root only
   end type node_t

   type, bind(c) :: component_t
      integer(int32) :: root, is_cycle
   end type component_t

   ! A view of the caller's arrays. nodes(none) is an empty tree, whose parent may be overwritten.
   type :: forest_t
      integer(int32), pointer, contiguous :: links(:, :) => null()
      type(node_t), pointer, contiguous :: nodes(:) => null()
      type(component_t), pointer, contiguous :: components(:) => null()
      integer(int32) :: count = 0, work = 0
   end type forest_t

contains

   ! Add a component whose vertices are linked already.
   subroutine add_tree(forest, vertices)
      type(forest_t), intent(inout) :: forest
      integer(int32), intent(in) :: vertices(:)
      integer(int32) :: root

      root = balanced(1, size(vertices), none)
      call add_component(forest, root)
      if (forest%links(2, vertices(1)) /= none) forest%components(forest%count)%is_cycle = 1

   contains

      recursive integer(int32) function balanced(first, last, parent) result(top)
         integer(int32), intent(in) :: first, last, parent
         integer(int32) :: middle, left, right

         top = none
         if (first > last) return
         middle = (first + last) / 2
         top = vertices(middle)
         left = balanced(first, middle - 1, top)
         right = balanced(middle + 1, last, top)
         associate (node => forest%nodes(top))
            node%child = [left, right]
            node%parent = parent
            node%size = last - first + 1
            node%is_reversed = 0
            node%component = 0
         end associate
      end function balanced
   end subroutine add_tree

   ! Remove the link a-b, which opens a cycle or splits a path.
   subroutine cut(forest, a, b)
      type(forest_t), intent(inout) :: forest
      integer(int32), intent(in) :: a, b
      integer(int32) :: gap, side, component, rest, path_end

      call drop_link(forest%links(:, a), b)
      call drop_link(forest%links(:, b), a)
      gap = position(forest, a)
      gap = gap - position(forest, b)
      component = forest%nodes(b)%component
      if (abs(gap) == 1) then
         side = merge(1, 0, gap == 1)
         rest = forest%nodes(b)%child(side)
         forest%nodes(b)%child(side) = none
         forest%nodes(b)%size = forest%nodes(b)%size - forest%nodes(rest)%size
         forest%nodes(rest)%parent = none
         if (forest%components(component)%is_cycle == 0) then
            call add_component(forest, rest)
         else
            path_end = vertex_at(forest, component, merge(0, forest%nodes(b)%size - 1, side == 1))
            call hang(forest, rest, path_end, 1 - side)
         end if
      end if
      forest%components(component)%is_cycle = 0
   end subroutine cut

   ! Link two ends, which closes a path or makes one of two.
   subroutine join(forest, a, b)
      type(forest_t), intent(inout) :: forest
      integer(int32), intent(in) :: a, b
      integer(int32) :: kept, gone, side

      call add_link(forest%links(:, a), b)
      call add_link(forest%links(:, b), a)
      kept = component_of(forest, a)
      gone = component_of(forest, b)
      if (kept == gone) then
         forest%components(kept)%is_cycle = 1
         return
      end if
      side = merge(0, 1, forest%nodes(a)%child(0) == none)
      if (forest%nodes(b)%child(1 - side) /= none) forest%nodes(b)%is_reversed = 1
      call hang(forest, b, a, side)
      forest%components(gone) = forest%components(forest%count)
      forest%nodes(forest%components(gone)%root)%component = gone
      forest%count = forest%count - 1
   end subroutine join

   ! The number of a vertex's component, which holds until the next join.
   integer(int32) function component_of(forest, vertex)
      type(forest_t), intent(inout) :: forest
      integer(int32), intent(in) :: vertex

      call splay(size(forest%components), forest%nodes, vertex, forest%work)
      component_of = forest%nodes(vertex)%component
      forest%components(component_of)%root = vertex
   end function component_of

   pure integer(int32) function size_of(forest, component)
      type(forest_t), intent(in) :: forest
      integer(int32), intent(in) :: component

      size_of = forest%nodes(forest%components(component)%root)%size
   end function size_of

   ! How many vertices come before this one in its component. It becomes the root.
   integer(int32) function position(forest, vertex)
      type(forest_t), intent(inout) :: forest
      integer(int32), intent(in) :: vertex
      integer(int32) :: component

      component = component_of(forest, vertex)
      position = forest%nodes(forest%nodes(forest%components(component)%root)%child(0))%size
   end function position

   ! The vertex at a position in a component. It becomes the root.
   integer(int32) function vertex_at(forest, component, place) result(vertex)
      type(forest_t), intent(inout) :: forest
      integer(int32), intent(in) :: component, place
      integer(int32) :: n, ahead, before

      n = size(forest%components)
      vertex = forest%components(component)%root
      ahead = place
      do
         call push_reversal(n, forest%nodes, vertex)
         before = forest%nodes(forest%nodes(vertex)%child(0))%size
         if (ahead == before) exit
         vertex = forest%nodes(vertex)%child(merge(1, 0, ahead > before))
         if (ahead > before) ahead = ahead - before - 1
      end do
      call splay(n, forest%nodes, vertex, forest%work)
      forest%components(component)%root = vertex
   end function vertex_at

   subroutine add_component(forest, root)
      type(forest_t), intent(inout) :: forest
      integer(int32), intent(in) :: root

      forest%count = forest%count + 1
      forest%components(forest%count) = component_t(root, 0)
      forest%nodes(root)%component = forest%count
   end subroutine add_component

   ! Make one tree the missing child of another's root.
   subroutine hang(forest, tree, root, side)
      type(forest_t), intent(inout) :: forest
      integer(int32), intent(in) :: tree, root, side

      forest%nodes(root)%child(side) = tree
      forest%nodes(root)%size = forest%nodes(root)%size + forest%nodes(tree)%size
      forest%nodes(tree)%parent = root
   end subroutine hang

   subroutine splay(n, nodes, vertex, work)
      integer(int32), intent(in) :: n, vertex
      type(node_t), intent(inout) :: nodes(none:n - 1)
      integer(int32), intent(inout) :: work
      integer(int32) :: parent, grandparent

      call push_reversal(n, nodes, vertex)
      work = work + 1
      do while (nodes(vertex)%parent /= none)
         parent = nodes(vertex)%parent
         grandparent = nodes(parent)%parent
         if (grandparent /= none) call push_reversal(n, nodes, grandparent)
         call push_reversal(n, nodes, parent)
         call push_reversal(n, nodes, vertex)
         if (grandparent /= none) then
            if ((nodes(parent)%child(1) == vertex) .eqv. (nodes(grandparent)%child(1) == parent)) then
               call rotate_up(n, nodes, parent)
            else
               call rotate_up(n, nodes, vertex)
            end if
         end if
         call rotate_up(n, nodes, vertex)
         work = work + 3
      end do
   end subroutine splay

   ! Pass a pending reversal on to the children.
   pure subroutine push_reversal(n, nodes, vertex)
      integer(int32), intent(in) :: n, vertex
      type(node_t), intent(inout) :: nodes(none:n - 1)
      integer(int32) :: left, right

      if (nodes(vertex)%is_reversed == 0) return
      left = nodes(vertex)%child(0)
      right = nodes(vertex)%child(1)
      nodes(vertex)%child = [right, left]
      nodes(vertex)%is_reversed = 0
      nodes(left)%is_reversed = 1 - nodes(left)%is_reversed
      nodes(right)%is_reversed = 1 - nodes(right)%is_reversed
   end subroutine push_reversal

   ! Rotate a node above its parent.
   pure subroutine rotate_up(n, nodes, vertex)
      integer(int32), intent(in) :: n, vertex
      type(node_t), intent(inout) :: nodes(none:n - 1)
      integer(int32) :: parent, above, side, inner, whole

      parent = nodes(vertex)%parent
      above = nodes(parent)%parent
      side = merge(1, 0, nodes(parent)%child(1) == vertex)
      inner = nodes(vertex)%child(1 - side)
      whole = nodes(parent)%size
      nodes(parent)%size = whole - nodes(vertex)%size + nodes(inner)%size
      nodes(parent)%child(side) = inner
      nodes(parent)%parent = vertex
      nodes(inner)%parent = parent
      nodes(vertex)%size = whole
      nodes(vertex)%child(1 - side) = parent
      nodes(vertex)%parent = above
      nodes(vertex)%component = nodes(parent)%component
      if (above /= none) nodes(above)%child(merge(1, 0, nodes(above)%child(1) == parent)) = vertex
   end subroutine rotate_up
end module splay_trees
