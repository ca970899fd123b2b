! A spanning forest of the support. Which edges of it a boundary has decides the set, and so the other edges.
module forests
   use kinds, only: int32, int64
   use supports, only: support_t
   implicit none
   private
   public :: forest_t, grow_forest, cancel_at_groups, labels_from

   type :: forest_t
      integer(int32), allocatable :: order(:)  ! the groups, breadth first
      integer(int32), allocatable :: edge_up(:)  ! 0 at a root
      logical, allocatable :: has_edge(:)
   end type forest_t

contains

   logical function grow_forest(support, root, forest) result(has_room)
      type(support_t), intent(in) :: support
      integer(int32), intent(in) :: root
      type(forest_t), intent(out) :: forest
      integer(int32) :: count, done, next_root, group, slot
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
         group = forest%order(done)
         do slot = support%at%starts(group), support%at%starts(group + 1) - 1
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
   pure subroutine cancel_at_groups(support, forest, words, bits)
      type(support_t), intent(in) :: support
      type(forest_t), intent(in) :: forest
      integer(int32), intent(in) :: words
      integer(int64), intent(inout) :: bits(words, support%m)
      integer(int32) :: place, group, up, slot, edge, word

      do place = support%n, 1, -1
         group = forest%order(place)
         up = forest%edge_up(group)
         if (up == 0) cycle
         do slot = support%at%starts(group), support%at%starts(group + 1) - 1
            edge = abs(support%at%edges(slot))
            if (edge == up) cycle
            do word = 1, words
               bits(word, up) = ieor(bits(word, up), bits(word, edge))
            end do
         end do
      end do
   end subroutine cancel_at_groups

   ! Labels for the groups that differ along each edge by the bits given. Each bit marks its smaller side.
   pure subroutine labels_from(support, forest, differences, labels)
      type(support_t), intent(in) :: support
      type(forest_t), intent(in) :: forest
      integer(int64), intent(in) :: differences(support%m)
      integer(int64), intent(out) :: labels(0:support%n - 1)
      integer(int64) :: bits
      integer(int32) :: marked(0:bit_size(bits) - 1), place, group, up, bit

      marked = 0
      do place = 1, support%n
         group = forest%order(place)
         up = forest%edge_up(group)
         bits = 0
         if (up > 0) bits = ieor(labels(support%tails(up) + support%heads(up) - group), differences(up))
         labels(group) = bits
         do while (bits /= 0)
            marked(trailz(bits)) = marked(trailz(bits)) + support%sizes(group)
            bits = ibclr(bits, trailz(bits))
         end do
      end do
      bits = 0
      do bit = 0, ubound(marked, 1)
         if (2 * marked(bit) > support%nodes) bits = ibset(bits, bit)
      end do
      labels = ieor(labels, bits)
   end subroutine labels_from
end module forests
