! Disjoint paths and cycles that can be cut and joined in logarithmic time, amortised.
!
! Each piece is a splay tree of its vertices in order, with reversals put off until a node is visited.
! A cycle is kept as a path whose ends are linked.
module splay_trees
   use kinds, only: int32
   use linking, only: none, add_link, drop_link
   implicit none
   private
   public :: node_t, piece_t, pieces_t, plant, cut, join, piece_of, size_of, position, vertex_at

   type, bind(c) :: node_t
      integer(int32) :: child(0:1), parent, size, is_reversed
      integer(int32) :: piece  ! kept up to date at the root only
   end type node_t

   type, bind(c) :: piece_t
      integer(int32) :: root, is_cycle
   end type piece_t

   ! A view of the caller's arrays. nodes(none) is an empty tree, whose parent may be overwritten.
   type :: pieces_t
      integer(int32), pointer, contiguous :: links(:, :) => null()
      type(node_t), pointer, contiguous :: nodes(:) => null()
      type(piece_t), pointer, contiguous :: list(:) => null()
      integer(int32) :: count = 0, work = 0
   end type pieces_t

contains

   ! Add a piece whose vertices are linked already.
   subroutine plant(pieces, vertices)
      type(pieces_t), intent(inout) :: pieces
      integer(int32), intent(in) :: vertices(:)
      integer(int32) :: root

      root = balanced(1, size(vertices), none)
      call add_piece(pieces, root)
      if (pieces%links(2, vertices(1)) /= none) pieces%list(pieces%count)%is_cycle = 1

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
         associate (node => pieces%nodes(top))
            node%child = [left, right]
            node%parent = parent
            node%size = last - first + 1
            node%is_reversed = 0
            node%piece = 0
         end associate
      end function balanced
   end subroutine plant

   ! Remove the link a-b, which opens a cycle or splits a path.
   subroutine cut(pieces, a, b)
      type(pieces_t), intent(inout) :: pieces
      integer(int32), intent(in) :: a, b
      integer(int32) :: gap, side, piece, rest, tip

      call drop_link(pieces%links(:, a), b)
      call drop_link(pieces%links(:, b), a)
      gap = position(pieces, a)
      gap = gap - position(pieces, b)
      piece = pieces%nodes(b)%piece
      if (abs(gap) == 1) then
         side = merge(1, 0, gap == 1)
         rest = pieces%nodes(b)%child(side)
         pieces%nodes(b)%child(side) = none
         pieces%nodes(b)%size = pieces%nodes(b)%size - pieces%nodes(rest)%size
         pieces%nodes(rest)%parent = none
         if (pieces%list(piece)%is_cycle == 0) then
            call add_piece(pieces, rest)
         else
            tip = vertex_at(pieces, piece, merge(0, pieces%nodes(b)%size - 1, side == 1))
            call hang(pieces, rest, tip, 1 - side)
         end if
      end if
      pieces%list(piece)%is_cycle = 0
   end subroutine cut

   ! Link two ends, which closes a path or makes one of two.
   subroutine join(pieces, a, b)
      type(pieces_t), intent(inout) :: pieces
      integer(int32), intent(in) :: a, b
      integer(int32) :: kept, gone, side

      call add_link(pieces%links(:, a), b)
      call add_link(pieces%links(:, b), a)
      kept = piece_of(pieces, a)
      gone = piece_of(pieces, b)
      if (kept == gone) then
         pieces%list(kept)%is_cycle = 1
         return
      end if
      side = merge(0, 1, pieces%nodes(a)%child(0) == none)
      if (pieces%nodes(b)%child(1 - side) /= none) pieces%nodes(b)%is_reversed = 1
      call hang(pieces, b, a, side)
      pieces%list(gone) = pieces%list(pieces%count)
      pieces%nodes(pieces%list(gone)%root)%piece = gone
      pieces%count = pieces%count - 1
   end subroutine join

   ! The number of a vertex's piece, which holds until the next join.
   integer(int32) function piece_of(pieces, vertex)
      type(pieces_t), intent(inout) :: pieces
      integer(int32), intent(in) :: vertex

      call splay(size(pieces%list), pieces%nodes, vertex, pieces%work)
      piece_of = pieces%nodes(vertex)%piece
      pieces%list(piece_of)%root = vertex
   end function piece_of

   pure integer(int32) function size_of(pieces, piece)
      type(pieces_t), intent(in) :: pieces
      integer(int32), intent(in) :: piece

      size_of = pieces%nodes(pieces%list(piece)%root)%size
   end function size_of

   ! How many vertices come before this one in its piece. It becomes the root.
   integer(int32) function position(pieces, vertex)
      type(pieces_t), intent(inout) :: pieces
      integer(int32), intent(in) :: vertex
      integer(int32) :: piece

      piece = piece_of(pieces, vertex)
      position = pieces%nodes(pieces%nodes(pieces%list(piece)%root)%child(0))%size
   end function position

   ! The vertex at a position in a piece. It becomes the root.
   integer(int32) function vertex_at(pieces, piece, place) result(vertex)
      type(pieces_t), intent(inout) :: pieces
      integer(int32), intent(in) :: piece, place
      integer(int32) :: n, ahead, before

      n = size(pieces%list)
      vertex = pieces%list(piece)%root
      ahead = place
      do
         call pass_reversal(n, pieces%nodes, vertex)
         before = pieces%nodes(pieces%nodes(vertex)%child(0))%size
         if (ahead == before) exit
         vertex = pieces%nodes(vertex)%child(merge(1, 0, ahead > before))
         if (ahead > before) ahead = ahead - before - 1
      end do
      call splay(n, pieces%nodes, vertex, pieces%work)
      pieces%list(piece)%root = vertex
   end function vertex_at

   subroutine add_piece(pieces, root)
      type(pieces_t), intent(inout) :: pieces
      integer(int32), intent(in) :: root

      pieces%count = pieces%count + 1
      pieces%list(pieces%count) = piece_t(root, 0)
      pieces%nodes(root)%piece = pieces%count
   end subroutine add_piece

   ! Make one tree the missing child of another's root.
   subroutine hang(pieces, tree, root, side)
      type(pieces_t), intent(inout) :: pieces
      integer(int32), intent(in) :: tree, root, side

      pieces%nodes(root)%child(side) = tree
      pieces%nodes(root)%size = pieces%nodes(root)%size + pieces%nodes(tree)%size
      pieces%nodes(tree)%parent = root
   end subroutine hang

   subroutine splay(n, nodes, vertex, work)
      integer(int32), intent(in) :: n, vertex
      type(node_t), intent(inout) :: nodes(none:n - 1)
      integer(int32), intent(inout) :: work
      integer(int32) :: parent, grandparent

      call pass_reversal(n, nodes, vertex)
      work = work + 1
      do while (nodes(vertex)%parent /= none)
         parent = nodes(vertex)%parent
         grandparent = nodes(parent)%parent
         if (grandparent /= none) call pass_reversal(n, nodes, grandparent)
         call pass_reversal(n, nodes, parent)
         call pass_reversal(n, nodes, vertex)
         if (grandparent /= none) then
            if ((nodes(parent)%child(1) == vertex) .eqv. (nodes(grandparent)%child(1) == parent)) then
               call raise(n, nodes, parent)
            else
               call raise(n, nodes, vertex)
            end if
         end if
         call raise(n, nodes, vertex)
         work = work + 3
      end do
   end subroutine splay

   ! Pass a pending reversal on to the children.
   pure subroutine pass_reversal(n, nodes, vertex)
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
   end subroutine pass_reversal

   ! Rotate a node above its parent.
   pure subroutine raise(n, nodes, vertex)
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
      nodes(vertex)%piece = nodes(parent)%piece
      if (above /= none) nodes(above)%child(merge(1, 0, nodes(above)%child(1) == parent)) = vertex
   end subroutine raise
end module splay_trees
