! The cut pool. A cut gives each node a label, 0 for most, and says that
!
!    the sum over edges u-v of (crossing(label(u), label(v)) + the edge's own term) * x  >=  right_side.
!
! A label says which of the cut's sets hold the node: bits j and 31 + j are the two sets of domino j, and
! bit 62 is the handle. A subtour cut is a handle alone. See README.md for why such cuts are valid.
! Invariant: a cut holds for every tour that beats the incumbent. Labels give the coefficient of any edge, so the cut
! still holds when pricing adds a column.
module cut_pools
   use kinds, only: int32, int64
   implicit none
   private
   public :: cut_t, entry_t, usage_t, pool_t, most_dominoes, handle_bit, out_of_memory
   public :: crossing, dominoes_crossed, open_cut, add_member, add_term

   integer(int32), parameter :: most_dominoes = 31, handle_bit = 62
   integer(int32), parameter :: out_of_memory = -1  ! what a kernel returns in place of a count

   ! The members' entries come first, and then those of the terms.
   type, bind(c) :: cut_t
      integer(int32) :: first, members, terms, right_side
   end type cut_t

   ! A node with its label, or an edge with its term. The LP's row is the cut less `shift` times the node's equation.
   type, bind(c) :: entry_t
      integer(int64) :: item, value, shift
   end type entry_t

   ! How much of the pool's two arrays is in use.
   type, bind(c) :: usage_t
      integer(int32) :: cuts, entries
   end type usage_t

   type :: pool_t
      type(cut_t), pointer, contiguous :: cuts(:)
      type(entry_t), pointer, contiguous :: entries(:)
      type(usage_t), pointer :: used => null()
   end type pool_t

contains

   pure integer(int32) function dominoes_crossed(difference)
      integer(int64), intent(in) :: difference

      dominoes_crossed = popcnt(iand(ior(difference, shiftr(difference, most_dominoes)), maskr(most_dominoes, int64)))
   end function dominoes_crossed

   ! The number of dominoes that an edge crosses, plus 1 if needed to make it odd exactly when it crosses the handle.
   pure integer(int32) function crossing(label, other)
      integer(int64), intent(in) :: label, other
      integer(int64) :: difference

      difference = ieor(label, other)
      crossing = int(shiftr(difference, handle_bit), int32)
      if (ibclr(difference, handle_bit) == 0) return
      crossing = ieor(crossing, iand(dominoes_crossed(difference), 1)) + dominoes_crossed(difference)
   end function crossing

   ! Start a cut of at most `entries` entries, if there is room for it.
   logical function open_cut(pool, right_side, entries) result(has_room)
      type(pool_t), intent(inout) :: pool
      integer(int32), intent(in) :: right_side, entries

      has_room = pool%used%cuts < size(pool%cuts) .and. entries <= size(pool%entries) - pool%used%entries
      if (.not. has_room) return
      pool%cuts(pool%used%cuts) = cut_t(pool%used%entries, 0, 0, right_side)
      pool%used%cuts = pool%used%cuts + 1
   end function open_cut

   subroutine add_member(pool, node, label)
      type(pool_t), intent(inout) :: pool
      integer(int32), intent(in) :: node
      integer(int64), intent(in) :: label

      pool%entries(pool%used%entries) = entry_t(node, label, 0)
      pool%used%entries = pool%used%entries + 1
      pool%cuts(pool%used%cuts - 1)%members = pool%cuts(pool%used%cuts - 1)%members + 1
   end subroutine add_member

   ! The edge must be a column of the LP.
   subroutine add_term(pool, edge, coefficient)
      type(pool_t), intent(inout) :: pool
      integer(int32), intent(in) :: edge, coefficient

      pool%entries(pool%used%entries) = entry_t(edge, coefficient, 0)
      pool%used%entries = pool%used%entries + 1
      pool%cuts(pool%used%cuts - 1)%terms = pool%cuts(pool%used%cuts - 1)%terms + 1
   end subroutine add_term
end module cut_pools
