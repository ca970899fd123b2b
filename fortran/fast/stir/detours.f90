! Changes a cycle cover by a short detour: a closed walk whose edges are by turns given up and taken.
module detours
   use kinds, only: int32
   use linking, only: is_linked
   use xorshift, only: random_below
   implicit none
   private
   public :: note_t, cover_t, take_detour, is_with_hub

   integer(int32), parameter :: most_pivots = 8  ! tried from one tip
   integer(int32), parameter :: one_passed_in = 6  ! so that the shortest detour is not the only one

   ! The first three fields hold for a vertex while they equal the cover's current mark.
   type, bind(c) :: note_t
      integer(int32) :: seen, closes, with_hub
      integer(int32) :: pivot, earlier_tip  ! how the search came to this tip
   end type note_t

   ! A view of the caller's arrays.
   type :: cover_t
      integer(int32), pointer, contiguous :: starts(:) => null(), heads(:) => null(), partner(:) => null()
      integer(int32), pointer, contiguous :: links(:, :) => null(), queue(:) => null()
      type(note_t), pointer, contiguous :: notes(:) => null()
      integer(int32) :: search_mark = 0, lap_mark = 0
      integer(int32) :: random = 1, work = 0
   end type cover_t

contains

   ! Search breadth first from a link of the anchor, and tell whether a detour was found.
   ! One that `crosses` starts with an edge between the hub's cycle and another.
   logical function take_detour(cover, anchor, crosses) result(is_taken)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: anchor
      logical, intent(in) :: crosses
      integer(int32) :: next, last, tip, degree, offset, try, pivot, which, freed

      is_taken = .false.
      call open_search(cover, anchor)
      next = 0
      last = 1
      do while (next < last)
         next = next + 1
         tip = cover%queue(next)
         degree = cover%starts(tip + 1) - cover%starts(tip)
         offset = random_below(cover%random, degree)
         cover%work = cover%work + 4 * min(degree, most_pivots)
         do try = 1, min(degree, most_pivots)
            pivot = cover%heads(cover%starts(tip) + mod(offset + try, degree))
            if (cover%notes(pivot)%seen == cover%search_mark .or. is_linked(cover%links(:, tip), pivot)) cycle
            if (crosses .and. next == 1) then
               if (is_with_hub(cover, pivot) .eqv. is_with_hub(cover, tip)) cycle
            else if (random_below(cover%random, one_passed_in) == 0) then
               cycle
            end if
            cover%notes(pivot)%seen = cover%search_mark
            do which = 1, 2
               freed = cover%links(1 + mod(offset + which, 2), pivot)
               if (freed == cover%partner(pivot) .or. cover%notes(freed)%seen == cover%search_mark) cycle
               cover%notes(freed)%seen = cover%search_mark
               cover%notes(freed)%pivot = pivot
               cover%notes(freed)%earlier_tip = tip
               is_taken = cover%notes(freed)%closes == cover%search_mark
               if (is_taken) then
                  call exchange(cover, anchor, freed)
                  return
               end if
               last = last + 1
               cover%queue(last) = freed
            end do
         end do
      end do
   end function take_detour

   ! The first tip is the far end of one of the anchor's links. A tip closes if the anchor has a spare edge to it.
   subroutine open_search(cover, anchor)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: anchor
      integer(int32) :: which, arc

      cover%search_mark = cover%search_mark + 1
      do arc = cover%starts(anchor), cover%starts(anchor + 1) - 1
         if (.not. is_linked(cover%links(:, anchor), cover%heads(arc))) then
            cover%notes(cover%heads(arc))%closes = cover%search_mark
         end if
      end do
      cover%work = cover%work + cover%starts(anchor + 1) - cover%starts(anchor)
      which = 1 + random_below(cover%random, 2)
      if (cover%links(which, anchor) == cover%partner(anchor)) which = 3 - which
      cover%queue(1) = cover%links(which, anchor)
      cover%notes(anchor)%seen = cover%search_mark
      cover%notes(cover%queue(1))%seen = cover%search_mark
   end subroutine open_search

   ! Follow the search back from its last tip. Each vertex on the way trades one link for another.
   subroutine exchange(cover, anchor, last_tip)
      type(cover_t), intent(inout) :: cover
      integer(int32), intent(in) :: anchor, last_tip
      integer(int32) :: tip, taken, pivot

      call relink(cover%links(:, anchor), cover%queue(1), last_tip)
      tip = last_tip
      taken = anchor
      do while (tip /= cover%queue(1))
         pivot = cover%notes(tip)%pivot
         call relink(cover%links(:, tip), pivot, taken)
         call relink(cover%links(:, pivot), tip, cover%notes(tip)%earlier_tip)
         taken = pivot
         tip = cover%notes(tip)%earlier_tip
      end do
      call relink(cover%links(:, tip), anchor, taken)
   end subroutine exchange

   pure subroutine relink(links, old, new)
      integer(int32), intent(inout) :: links(2)
      integer(int32), intent(in) :: old, new

      links(merge(1, 2, links(1) == old)) = new
   end subroutine relink

   pure logical function is_with_hub(cover, vertex)
      type(cover_t), intent(in) :: cover
      integer(int32), intent(in) :: vertex

      is_with_hub = cover%notes(vertex)%with_hub == cover%lap_mark
   end function is_with_hub
end module detours
