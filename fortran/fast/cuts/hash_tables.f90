! A hash table from 64 random bits to a nonzero integer, with linear probing.
! Invariant: the caller inserts at most `most_keys` keys, so that a probe always meets a free slot.
module hash_tables
   use kinds, only: int32, int64
   implicit none
   private
   public :: table_t, open_table, slot_of

   type :: table_t
      integer(int64), allocatable :: keys(:)
      integer(int32), allocatable :: values(:)  ! 0 in a free slot
   end type table_t

contains

   logical function open_table(table, most_keys) result(has_room)
      type(table_t), intent(out) :: table
      integer(int32), intent(in) :: most_keys
      integer(int32) :: slots
      integer :: status

      slots = shiftl(1, bit_size(slots) - leadz(most_keys + most_keys / 2))
      allocate (table%keys(0:slots - 1), table%values(0:slots - 1), stat=status)
      has_room = status == 0
      if (has_room) table%values = 0
   end function open_table

   ! The key's slot, which is taken as soon as it is given a value.
   integer(int32) function slot_of(table, key) result(slot)
      type(table_t), intent(inout) :: table
      integer(int64), intent(in) :: key

      slot = int(iand(shiftr(key, 20), size(table%keys, kind=int64) - 1), int32)
      do while (table%values(slot) /= 0)
         if (table%keys(slot) == key) return
         slot = iand(slot + 1, size(table%keys) - 1)
      end do
      table%keys(slot) = key
   end function slot_of
end module hash_tables
