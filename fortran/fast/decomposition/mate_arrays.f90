! Mate arrays, as in Knuth's Simpath: which path ends in a bag belong to the same path.
!
! A key packs a mate array into words, with a field for each slot. The field of a path end holds its slot xor its
! mate's, and all other fields are 0. So an untouched vertex reads as its own mate, a path of no edges, and one
! rule adds a path between any two vertices.
!
! Where some edges are one-way, a path that uses any has a direction. One more word then holds the set of
! slots at which such paths end.
module mate_arrays
   use kinds, only: int32, int64
   use instructions, only: max_width
   implicit none
   private
   public :: key_format_t, max_key_words, format_for, mate_of, is_last_on_path, link_all, copy_linked, direct_all

   integer, parameter :: max_key_words = 7

   type, bind(c) :: key_format_t
      integer(int64) :: field_mask
      integer(int32) :: words, has_directions, word(0:max_width - 1), shift(0:max_width - 1)
   end type key_format_t

contains

   pure type(key_format_t) function format_for(width, has_directions) result(keys)
      integer, intent(in) :: width
      logical, intent(in) :: has_directions
      integer :: bits, slot

      bits = max(4, 32 - leadz(max(width, 1) - 1))
      keys%field_mask = maskr(bits, int64)
      keys%has_directions = merge(1, 0, has_directions)
      keys%words = (max(width, 1) - 1) / (64 / bits) + 1 + keys%has_directions
      do slot = 0, max_width - 1
         keys%word(slot) = slot / (64 / bits) + 1
         keys%shift(slot) = mod(slot, 64 / bits) * bits
      end do
   end function format_for

   pure integer function mate_of(format, key, slot)
      type(key_format_t), intent(in) :: format
      integer(int64), intent(in) :: key(format%words)
      integer, value :: slot

      mate_of = ieor(slot, int(iand(shiftr(key(format%word(slot)), iand(format%shift(slot), 63)), format%field_mask)))
   end function mate_of

   pure logical function is_last_on_path(format, key, slot)
      type(key_format_t), intent(in) :: format
      integer(int64), intent(in) :: key(format%words)
      integer, value :: slot

      is_last_on_path = format%has_directions == 1 .and. btest(key(format%words), slot)
   end function is_last_on_path

   ! Add a path from slot a to slot b to each key. Unless `may_close`, drop the keys in which it closes
   ! a cycle, along with their `origins`.
   pure subroutine link_all(format, a, b, may_close, count, keys, origins)
      type(key_format_t), intent(in) :: format
      integer, value :: a, b
      logical, value :: may_close
      integer, intent(inout) :: count
      integer(int64), intent(inout) :: keys(format%words, count), origins(count)
      integer :: i, kept, a_mate, b_mate, closer, word

      closer = merge(-1, b, may_close)
      kept = 1
      if (format%words == 1) then
         do i = 1, count
            a_mate = short_mate(keys(1, i), a)
            keys(1, kept) = linked(keys(1, i), a, b)
            origins(kept) = origins(i)
            kept = kept + merge(0, 1, a_mate == closer)
         end do
      else
         do i = 1, count
            a_mate = mate_of(format, keys(:, i), a)
            b_mate = mate_of(format, keys(:, i), b)
            if (a_mate == closer) cycle
            if (kept < i) then
               do word = 1, format%words
                  keys(word, kept) = keys(word, i)
               end do
               origins(kept) = origins(i)
            end if
            call flip(keys(:, kept), a, ieor(a, a_mate))
            call flip(keys(:, kept), b, ieor(b, b_mate))
            call flip(keys(:, kept), a_mate, ieor(a, b_mate))
            call flip(keys(:, kept), b_mate, ieor(b, a_mate))
            kept = kept + 1
         end do
      end if
      count = kept - 1

   contains

      pure subroutine flip(key, slot, bits)
         integer(int64), intent(inout) :: key(format%words)
         integer, value :: slot, bits

         associate (word => key(format%word(slot)))
            word = ieor(word, shiftl(int(bits, int64), iand(format%shift(slot), 63)))
         end associate
      end subroutine flip
   end subroutine link_all

   ! The same in one pass, for the commonest case: keys of one word, taken from `states`, which are at `first`
   ! in the arena. If a is b they are left as they are.
   pure subroutine copy_linked(a, b, may_close, first, stride, count, states, keys, origins)
      integer, value :: a, b
      logical, value :: may_close
      integer(int64), value :: first, stride
      integer, intent(inout) :: count
      integer(int64), intent(in) :: states(0:count * stride - 1)
      integer(int64), intent(out) :: keys(count), origins(count)
      integer(int64) :: at
      integer :: i, kept, closer

      at = 0
      if (a == b) then
         do i = 1, count
            keys(i) = states(at)
            origins(i) = first + at + 1
            at = at + stride
         end do
         return
      end if
      closer = merge(-1, b, may_close)
      kept = 0
      do i = 1, count
         if (short_mate(states(at), a) /= closer) then
            kept = kept + 1
            keys(kept) = linked(states(at), a, b)
            origins(kept) = first + at + 1
         end if
         at = at + stride
      end do
      count = kept
   end subroutine copy_linked

   ! Before `link_all`: note the direction of the path that each key is about to get, and drop the keys in
   ! which it would have both. The new stretch itself may be one-way, `is_onward` from a to b or `is_back`.
   pure subroutine direct_all(format, a, b, is_onward, is_back, count, keys, origins)
      type(key_format_t), intent(in) :: format
      integer, value :: a, b
      logical, value :: is_onward, is_back
      integer, intent(inout) :: count
      integer(int64), intent(inout) :: keys(format%words, count), origins(count)
      integer(int64) :: lasts, ahead, behind, a_end, b_end
      integer :: i, kept, word
      logical :: goes_on, goes_back

      kept = 0
      do i = 1, count
         ! If a is b, then a is new to the slot, and is itself an end of the longer path.
         a_end = ibset(0_int64, merge(a, mate_of(format, keys(:, i), a), a == b))
         b_end = ibset(0_int64, mate_of(format, keys(:, i), b))
         ahead = merge(b_end, ibset(b_end, a), a == b)
         behind = ibset(a_end, b)
         lasts = keys(format%words, i)
         goes_on = is_onward .or. iand(lasts, ahead) /= 0
         goes_back = is_back .or. iand(lasts, behind) /= 0
         if (goes_on .and. goes_back) cycle
         kept = kept + 1
         do word = 1, format%words - 1
            keys(word, kept) = keys(word, i)
         end do
         keys(format%words, kept) = ior(iand(lasts, not(ior(ahead, behind))), &
                                        ior(merge(b_end, 0_int64, goes_on), merge(a_end, 0_int64, goes_back)))
         origins(kept) = origins(i)
      end do
      count = kept
   end subroutine direct_all

   pure integer function short_mate(key, slot)
      integer(int64), value :: key
      integer, value :: slot

      short_mate = ieor(slot, int(iand(shiftr(key, iand(4 * slot, 63)), 15_int64)))
   end function short_mate

   pure integer(int64) function linked(key, a, b)
      integer(int64), value :: key
      integer, value :: a, b
      integer :: a_mate, b_mate

      a_mate = short_mate(key, a)
      b_mate = short_mate(key, b)
      linked = ieor(iand(key, not(ior(nibble(a, 15), nibble(b, 15)))), &
                    ieor(nibble(a_mate, ieor(a, b_mate)), nibble(b_mate, ieor(b, a_mate))))
   end function linked

   pure integer(int64) function nibble(slot, bits)
      integer, value :: slot, bits

      nibble = shiftl(int(bits, int64), iand(4 * slot, 63))
   end function nibble
end module mate_arrays
