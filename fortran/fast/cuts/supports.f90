! The support of a point of the LP: the edges with a value above 0, between groups of nodes that can be merged.
module supports
   use disjoint_sets, only: leader, unite
   use incidences, only: fill_incidence, incidence_t, reserve_incidence
   use kinds, only: int32, int64, real64
   use linking, only: none
   use stores, only: add_member, store_t
   implicit none
   private
   public :: support_t, tolerance, open_support, join, contract, value_at, add_group

   real(real64), parameter :: tolerance = 1.0e-6_real64

   ! Groups count from 0, and edges from 1.
   type :: support_t
      integer(int32) :: nodes, n, m
      integer(int32), allocatable :: tails(:), heads(:)
      real(real64), allocatable :: x(:)
      integer(int32), allocatable :: origins(:)  ! the network's edge, or `none` for several
      type(incidence_t) :: at
      integer(int32), allocatable :: group_of(:), sizes(:), first_member(:), next_member(:)
      integer(int32), allocatable :: sets(:), renamed(:)  ! the joins that `contract` has still to make; its scratch
      real(real64), allocatable :: old_x(:)
      integer(int32), allocatable :: old_origins(:)
   end type support_t

contains

   logical function open_support(support, n, m, edges, tails, heads, x) result(has_room)
      type(support_t), intent(out) :: support
      integer(int32), intent(in) :: n, m, edges(m), tails(m), heads(m)
      real(real64), intent(in) :: x(m)
      integer(int32) :: node
      integer :: status

      allocate (support%tails(m), support%heads(m), support%x(m), support%origins(m), support%old_x(m), &
                support%old_origins(m), support%group_of(0:n - 1), support%sizes(0:n - 1), &
                support%first_member(0:n - 1), support%next_member(0:n - 1), support%sets(0:n - 1), &
                support%renamed(0:n - 1), stat=status)
      has_room = status == 0
      if (has_room) has_room = reserve_incidence(support%at, n, m)
      if (.not. has_room) return
      support%nodes = n
      support%n = n
      support%m = m
      support%tails(:) = tails
      support%heads(:) = heads
      support%x(:) = x
      support%origins(:) = edges
      support%sets = -1
      do node = 0, n - 1
         support%group_of(node) = node
      end do
      call list_members(support)
      call fill_incidence(support%at, n, m, tails, heads)
   end function open_support

   ! Make two groups one at the next `contract`.
   subroutine join(support, one, other)
      type(support_t), intent(inout) :: support
      integer(int32), intent(in) :: one, other
      integer(int32) :: uncounted

      uncounted = 0
      call unite(support%n, support%sets, one, other, uncounted)
   end subroutine join

   ! Make the joins, and return whether there were any. Edges within a group go, and parallel ones add up.
   logical function contract(support) result(has_shrunk)
      type(support_t), intent(inout) :: support
      integer(int32) :: group, node, edge, n

      n = 0
      do group = 0, support%n - 1
         if (support%sets(group) >= 0) cycle
         support%renamed(group) = n
         n = n + 1
      end do
      has_shrunk = n < support%n
      if (.not. has_shrunk) return
      do group = 0, support%n - 1
         node = leader(support%n, support%sets, group)
         support%renamed(group) = support%renamed(node)
      end do
      do node = 0, support%nodes - 1
         support%group_of(node) = support%renamed(support%group_of(node))
      end do
      do edge = 1, support%m
         support%tails(edge) = support%renamed(support%tails(edge))
         support%heads(edge) = support%renamed(support%heads(edge))
      end do
      support%n = n
      support%sets(:n - 1) = -1
      call list_members(support)
      call merge_parallel_edges(support)
   end function contract

   subroutine merge_parallel_edges(support)
      type(support_t), intent(inout) :: support
      integer(int32) :: group, other, slot, old, first, m

      call fill_incidence(support%at, support%n, support%m, support%tails, support%heads)
      support%old_x(:support%m) = support%x(:support%m)
      support%old_origins(:support%m) = support%origins(:support%m)
      m = 0
      associate (edge_to => support%renamed)
         edge_to(:support%n - 1) = 0
         do group = 0, support%n - 1
            first = m + 1
            do slot = support%at%starts(group), support%at%starts(group + 1) - 1
               other = support%at%others(slot)
               if (other <= group) cycle
               old = abs(support%at%edges(slot))
               if (edge_to(other) >= first) then
                  support%x(edge_to(other)) = support%x(edge_to(other)) + support%old_x(old)
                  support%origins(edge_to(other)) = none
               else
                  m = m + 1
                  edge_to(other) = m
                  support%tails(m) = group
                  support%heads(m) = other
                  support%x(m) = support%old_x(old)
                  support%origins(m) = support%old_origins(old)
               end if
            end do
         end do
      end associate
      support%m = m
      call fill_incidence(support%at, support%n, m, support%tails, support%heads)
   end subroutine merge_parallel_edges

   pure subroutine list_members(support)
      type(support_t), intent(inout) :: support
      integer(int32) :: node, group

      support%first_member(:support%n - 1) = none
      support%sizes(:support%n - 1) = 0
      do node = support%nodes - 1, 0, -1
         group = support%group_of(node)
         support%next_member(node) = support%first_member(group)
         support%first_member(group) = node
         support%sizes(group) = support%sizes(group) + 1
      end do
   end subroutine list_members

   ! The value of all the edges that leave a group.
   pure real(real64) function value_at(support, group)
      type(support_t), intent(in) :: support
      integer(int32), intent(in) :: group
      integer(int32) :: slot

      value_at = 0
      do slot = support%at%starts(group), support%at%starts(group + 1) - 1
         value_at = value_at + support%x(abs(support%at%edges(slot)))
      end do
   end function value_at

   ! Give a group's nodes a label in the store's newest cut.
   subroutine add_group(store, support, group, label)
      type(store_t), intent(inout) :: store
      type(support_t), intent(in) :: support
      integer(int32), intent(in) :: group
      integer(int64), intent(in) :: label
      integer(int32) :: node

      node = support%first_member(group)
      do while (node /= none)
         call add_member(store, node, label)
         node = support%next_member(node)
      end do
   end subroutine add_group
end module supports
