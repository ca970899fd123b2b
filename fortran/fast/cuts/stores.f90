! The store of cuts. A cut gives each node a label, 0 for most, and says that
!
!    the sum over edges u-v of (crossing(label(u), label(v)) + the edge's own term) * x  >=  least.
!
! A label says which of the cut's sets hold the node: bits j and 31 + j are the two sets of domino j, and
! bit 62 is the handle. A subtour cut is a handle alone. See README.md for why such cuts are valid.
module stores
   use kinds, only: int32, int64
   implicit none
   private
   public :: cut_t, entry_t, store_t, most_dominoes, handle_bit, out_of_memory
   public :: crossing, dominoes_crossed, open_cut, add_member, add_term

   integer(int32), parameter :: most_dominoes = 31, handle_bit = 62
   integer(int32), parameter :: out_of_memory = -1  ! what a kernel returns in place of a count

   ! The members' entries come first, and then those of the terms.
   type, bind(c) :: cut_t
      integer(int32) :: first, members, terms, least
   end type cut_t

   ! A node with its label, or an edge with its term. The LP's row is the cut less `shift` times the node's equation.
   type, bind(c) :: entry_t
      integer(int64) :: item, value, shift
   end type entry_t

   type :: store_t
      type(cut_t), pointer, contiguous :: cuts(:)
      type(entry_t), pointer, contiguous :: entries(:)
      integer(int32) :: cut_count, entry_count
   end type store_t

contains

   pure integer(int32) function dominoes_crossed(difference)
      integer(int64), intent(in) :: difference

      dominoes_crossed = popcnt(iand(ior(difference, shiftr(difference, most_dominoes)), maskr(most_dominoes, int64)))
   end function dominoes_crossed

   ! The number of dominoes that an edge crosses, made up to be odd just if it crosses the handle.
   pure integer(int32) function crossing(label, other)
      integer(int64), intent(in) :: label, other
      integer(int64) :: difference

      difference = ieor(label, other)
      crossing = int(shiftr(difference, handle_bit), int32)
      if (ibclr(difference, handle_bit) == 0) return
      crossing = ieor(crossing, iand(dominoes_crossed(difference), 1)) + dominoes_crossed(difference)
   end function crossing

   ! Start a cut of at most `entries` entries, if there is room for it.
   logical function open_cut(store, least, entries) result(has_room)
      type(store_t), intent(inout) :: store
      integer(int32), intent(in) :: least, entries

      has_room = store%cut_count < size(store%cuts) .and. entries <= size(store%entries) - store%entry_count
      if (.not. has_room) return
      store%cuts(store%cut_count) = cut_t(store%entry_count, 0, 0, least)
      store%cut_count = store%cut_count + 1
   end function open_cut

   subroutine add_member(store, node, label)
      type(store_t), intent(inout) :: store
      integer(int32), intent(in) :: node
      integer(int64), intent(in) :: label

      store%entries(store%entry_count) = entry_t(node, label, 0)
      store%entry_count = store%entry_count + 1
      store%cuts(store%cut_count - 1)%members = store%cuts(store%cut_count - 1)%members + 1
   end subroutine add_member

   ! The edge must be a column of the LP.
   subroutine add_term(store, edge, coefficient)
      type(store_t), intent(inout) :: store
      integer(int32), intent(in) :: edge, coefficient

      store%entries(store%entry_count) = entry_t(edge, coefficient, 0)
      store%entry_count = store%entry_count + 1
      store%cuts(store%cut_count - 1)%terms = store%cuts(store%cut_count - 1)%terms + 1
   end subroutine add_term
end module stores
