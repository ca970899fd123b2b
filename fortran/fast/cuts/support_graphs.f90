! The support graph of an LP point: the edges of positive value, between supernodes, which are shrunk sets of nodes.
!
! Invariant: after `contract` there are no loops or parallel edges, and the boundary of a set of supernodes has the
! same value as that of its nodes. So a cut that is violated here is violated by the point.
module support_graphs
   use disjoint_sets, only: leader, unite
   use incidences, only: fill_incidence, incidence_t, reserve_incidence
   use kinds, only: int32, int64, real64
   use linking, only: none
   use cut_pools, only: add_member, pool_t
   implicit none
   private
   public :: support_t, tolerance, open_support, join, contract, value_at, add_supernode

   real(real64), parameter :: tolerance = 1.0e-6_real64

   ! Supernodes count from 0, and edges from 1.
   type :: support_t
      integer(int32) :: nodes, n, m
      integer(int32), allocatable :: tails(:), heads(:)
      real(real64), allocatable :: x(:)
      integer(int32), allocatable :: origins(:)  ! the network's edge, or `none` for several
      type(incidence_t) :: at
      integer(int32), allocatable :: supernode_of(:), sizes(:), first_member(:), next_member(:)
      integer(int32), allocatable :: sets(:), renamed(:)  ! the joins that `contract` has still to make; its scratch
      real(real64), allocatable :: old_x(:)
      integer(int32), allocatable :: old_origins(:)
   end type support_t

contains

   ! The LP's point has the values x on m edges, skips aside, and 0 on the others.
   logical function open_support(support, n, m, edges, tails, heads, x) result(has_room)
      type(support_t), intent(out) :: support
      integer(int32), intent(in) :: n, m, edges(m), tails(m), heads(m)
      real(real64), intent(in) :: x(m)
      integer(int32) :: node
      integer :: status

      allocate (support%tails(m), support%heads(m), support%x(m), support%origins(m), support%old_x(m), &
                support%old_origins(m), support%supernode_of(0:n - 1), support%sizes(0:n - 1), &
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
         support%supernode_of(node) = node
      end do
      call list_members(support)
      call fill_incidence(support%at, n, m, tails, heads)
   end function open_support

   ! Make two supernodes one at the next `contract`.
   subroutine join(support, one, other)
      type(support_t), intent(inout) :: support
      integer(int32), intent(in) :: one, other
      integer(int32) :: uncounted

      uncounted = 0
      call unite(support%n, support%sets, one, other, uncounted)
   end subroutine join

   ! Make the joins, and return whether there were any. Edges within a supernode go, and parallel ones add up.
   logical function contract(support) result(has_shrunk)
      type(support_t), intent(inout) :: support
      integer(int32) :: supernode, node, edge, n

      n = 0
      do supernode = 0, support%n - 1
         if (support%sets(supernode) >= 0) cycle
         support%renamed(supernode) = n
         n = n + 1
      end do
      has_shrunk = n < support%n
      if (.not. has_shrunk) return
      do supernode = 0, support%n - 1
         node = leader(support%n, support%sets, supernode)
         support%renamed(supernode) = support%renamed(node)
      end do
      do node = 0, support%nodes - 1
         support%supernode_of(node) = support%renamed(support%supernode_of(node))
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
      integer(int32) :: supernode, other, slot, old, first, m

      call fill_incidence(support%at, support%n, support%m, support%tails, support%heads)
      support%old_x(:support%m) = support%x(:support%m)
      support%old_origins(:support%m) = support%origins(:support%m)
      m = 0
      associate (edge_to => support%renamed)
         edge_to(:support%n - 1) = 0
         do supernode = 0, support%n - 1
            first = m + 1
            do slot = support%at%starts(supernode), support%at%starts(supernode + 1) - 1
               other = support%at%others(slot)
               if (other <= supernode) cycle
               old = abs(support%at%edges(slot))
               if (edge_to(other) >= first) then
                  support%x(edge_to(other)) = support%x(edge_to(other)) + support%old_x(old)
                  support%origins(edge_to(other)) = none
               else
                  m = m + 1
                  edge_to(other) = m
                  support%tails(m) = supernode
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
      integer(int32) :: node, supernode

      support%first_member(:support%n - 1) = none
      support%sizes(:support%n - 1) = 0
      do node = support%nodes - 1, 0, -1
         supernode = support%supernode_of(node)
         support%next_member(node) = support%first_member(supernode)
         support%first_member(supernode) = node
         support%sizes(supernode) = support%sizes(supernode) + 1
      end do
   end subroutine list_members

   ! The value of all the edges that leave a supernode.
   pure real(real64) function value_at(support, supernode)
      type(support_t), intent(in) :: support
      integer(int32), intent(in) :: supernode
      integer(int32) :: slot

      value_at = 0
      do slot = support%at%starts(supernode), support%at%starts(supernode + 1) - 1
         value_at = value_at + support%x(abs(support%at%edges(slot)))
      end do
   end function value_at

   ! Give a supernode's nodes a label in the pool's newest cut.
   subroutine add_supernode(pool, support, supernode, label)
      type(pool_t), intent(inout) :: pool
      type(support_t), intent(in) :: support
      integer(int32), intent(in) :: supernode
      integer(int64), intent(in) :: label
      integer(int32) :: node

      node = support%first_member(supernode)
      do while (node /= none)
         call add_member(pool, node, label)
         node = support%next_member(node)
      end do
   end subroutine add_supernode
end module support_graphs
