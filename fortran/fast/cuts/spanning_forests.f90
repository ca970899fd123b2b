! A breadth-first spanning forest of the support graph.
!
! Every other edge closes a fundamental cycle, and a set of edges is a boundary exactly if it meets each of those
! cycles an even number of times. So a boundary's edges in the forest determine its set, and its other edges.
module spanning_forests
   use kinds, only: int32, int64
   use support_graphs, only: support_t
   implicit none
   private
   public :: forest_t, grow_forest, cancel_on_boundaries, labels_from

   type :: forest_t
      integer(int32), allocatable :: order(:)  ! the supernodes, breadth first
      integer(int32), allocatable :: edge_up(:)  ! 0 at a root
      logical, allocatable :: has_edge(:)
   end type forest_t

contains

   logical function grow_forest(support, root, forest) result(has_room)
      type(support_t), intent(in) :: support
      integer(int32), intent(in) :: root
      type(forest_t), intent(out) :: forest
      integer(int32) :: count, done, next_root, supernode, slot
      integer :: status

      allocate (forest%order(support%n), forest%edge_up(0:support%n - 1), forest%has_edge(support%m), stat=status)
      has_room = status == 0
      if (.not. has_room) return
      forest%edge_up = -1
      forest%has_edge = .false.
      count = 0
      next_root = root
      do done = 1, support%n
         if (done > count) then
            do while (forest%edge_up(next_root) >= 0)
               next_root = mod(next_root + 1, support%n)
            end do
            call reach(next_root, 0)
         end if
         supernode = forest%order(done)
         do slot = support%at%starts(supernode), support%at%starts(supernode + 1) - 1
            if (forest%edge_up(support%at%others(slot)) >= 0) cycle
            call reach(support%at%others(slot), abs(support%at%edges(slot)))
            forest%has_edge(abs(support%at%edges(slot))) = .true.
         end do
      end do

   contains

      subroutine reach(other, edge)
         integer(int32), intent(in) :: other, edge

         count = count + 1
         forest%order(count) = other
         forest%edge_up(other) = edge
      end subroutine reach
   end function grow_forest

   ! Given bits for the other edges, and none for the forest's, set those so that the bits cancel over every boundary.
   pure subroutine cancel_on_boundaries(support, forest, words, bits)
      type(support_t), intent(in) :: support
      type(forest_t), intent(in) :: forest
      integer(int32), intent(in) :: words
      integer(int64), intent(inout) :: bits(words, support%m)
      integer(int32) :: place, supernode, up, slot, edge, word

      do place = support%n, 1, -1
         supernode = forest%order(place)
         up = forest%edge_up(supernode)
         if (up == 0) cycle
         do slot = support%at%starts(supernode), support%at%starts(supernode + 1) - 1
            edge = abs(support%at%edges(slot))
            if (edge == up) cycle
            do word = 1, words
               bits(word, up) = ieor(bits(word, up), bits(word, edge))
            end do
         end do
      end do
   end subroutine cancel_on_boundaries

   ! Labels for the supernodes that differ along each edge by the bits given. Each bit marks its smaller side.
   pure subroutine labels_from(support, forest, differences, labels)
      type(support_t), intent(in) :: support
      type(forest_t), intent(in) :: forest
      integer(int64), intent(in) :: differences(support%m)
      integer(int64), intent(out) :: labels(0:support%n - 1)
      integer(int64) :: bits
      integer(int32) :: marked(0:bit_size(bits) - 1), place, supernode, up, bit

      marked = 0
      do place = 1, support%n
         supernode = forest%order(place)
         up = forest%edge_up(supernode)
         bits = 0
         if (up > 0) bits = ieor(labels(support%tails(up) + support%heads(up) - supernode), differences(up))
         labels(supernode) = bits
         do while (bits /= 0)
            marked(trailz(bits)) = marked(trailz(bits)) + support%sizes(supernode)
            bits = ibclr(bits, trailz(bits))
         end do
      end do
      bits = 0
      do bit = 0, ubound(marked, 1)
         if (2 * marked(bit) > support%nodes) bits = ibset(bits, bit)
      end do
      labels = ieor(labels, bits)
   end subroutine labels_from
end module spanning_forests
