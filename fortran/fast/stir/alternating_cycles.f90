! Changes a 2-factor by flipping a short alternating cycle, found by a randomised breadth-first search.
!
! The search removes one link of its root, which leaves a free end. From a free end it adds an edge to a pivot, and
! removes a link of the pivot, which leaves the next free end. It stops at one that is a neighbour of the root.
! No vertex is met twice, so the flip always gives a 2-factor, though perhaps one with other cycles.
! Fixed links are never removed.
module alternating_cycles
   use kinds, only: int32, int64
   use chance, only: random_below
   use linking, only: is_linked, replace_link
   implicit none
   private
   public :: label_t, two_factor_t, flip_alternating_cycle, is_with_hub

   integer(int32), parameter :: most_pivots = 8  ! tried from one free end
   integer(int32), parameter :: one_skipped_in = 6  ! pivots, so that the shortest cycle is not the only one found

   ! The first three fields hold for a vertex while they equal the current mark of their kind.
   type, bind(c) :: label_t
      integer(int32) :: seen, closes, with_hub
      integer(int32) :: pivot, earlier_end  ! how the search came to this free end
   end type label_t

   ! A view of the caller's arrays.
   type :: two_factor_t
      integer(int32), pointer, contiguous :: starts(:) => null(), heads(:) => null(), partner(:) => null()
      integer(int32), pointer, contiguous :: links(:, :) => null(), queue(:) => null()
      type(label_t), pointer, contiguous :: labels(:) => null()
      integer(int32) :: search_mark = 0, hub_mark = 0
      integer(int32) :: work = 0
      integer(int64) :: random = 1
   end type two_factor_t

contains

   ! Search breadth first from a link of the root, and tell whether an alternating cycle was flipped.
   ! One that `crosses` starts with an edge between the hub's cycle and another.
   logical function flip_alternating_cycle(factor, root, crosses) result(is_taken)
      type(two_factor_t), intent(inout) :: factor
      integer(int32), intent(in) :: root
      logical, intent(in) :: crosses
      integer(int32) :: next, last, free_end, degree, offset, try, pivot, which, freed

      is_taken = .false.
      call open_search(factor, root)
      next = 0
      last = 1
      do while (next < last)
         next = next + 1
         free_end = factor%queue(next)
         degree = factor%starts(free_end + 1) - factor%starts(free_end)
         offset = random_below(factor%random, degree)
         factor%work = factor%work + 4 * min(degree, most_pivots)
         do try = 1, min(degree, most_pivots)
            pivot = factor%heads(factor%starts(free_end) + mod(offset + try, degree))
            if (factor%labels(pivot)%seen == factor%search_mark .or. is_linked(factor%links(:, free_end), pivot)) cycle
            if (crosses .and. next == 1) then
               if (is_with_hub(factor, pivot) .eqv. is_with_hub(factor, free_end)) cycle
            else if (random_below(factor%random, one_skipped_in) == 0) then
               cycle
            end if
            factor%labels(pivot)%seen = factor%search_mark
            do which = 1, 2
               freed = factor%links(1 + mod(offset + which, 2), pivot)
               if (freed == factor%partner(pivot) .or. factor%labels(freed)%seen == factor%search_mark) cycle
               factor%labels(freed)%seen = factor%search_mark
               factor%labels(freed)%pivot = pivot
               factor%labels(freed)%earlier_end = free_end
               is_taken = factor%labels(freed)%closes == factor%search_mark
               if (is_taken) then
                  call flip(factor, root, freed)
                  return
               end if
               last = last + 1
               factor%queue(last) = freed
            end do
         end do
      end do
   end function flip_alternating_cycle

   ! The first free end is linked to the root. A free end closes the cycle if the root has an unused edge to it.
   subroutine open_search(factor, root)
      type(two_factor_t), intent(inout) :: factor
      integer(int32), intent(in) :: root
      integer(int32) :: which, arc

      factor%search_mark = factor%search_mark + 1
      do arc = factor%starts(root), factor%starts(root + 1) - 1
         if (.not. is_linked(factor%links(:, root), factor%heads(arc))) then
            factor%labels(factor%heads(arc))%closes = factor%search_mark
         end if
      end do
      factor%work = factor%work + factor%starts(root + 1) - factor%starts(root)
      which = 1 + random_below(factor%random, 2)
      if (factor%links(which, root) == factor%partner(root)) which = 3 - which
      factor%queue(1) = factor%links(which, root)
      factor%labels(root)%seen = factor%search_mark
      factor%labels(factor%queue(1))%seen = factor%search_mark
   end subroutine open_search

   ! Follow the search back from its last free end. Each vertex on the way trades one link for another.
   subroutine flip(factor, root, last_end)
      type(two_factor_t), intent(inout) :: factor
      integer(int32), intent(in) :: root, last_end
      integer(int32) :: free_end, taken, pivot

      call replace_link(factor%links(:, root), factor%queue(1), last_end)
      free_end = last_end
      taken = root
      do while (free_end /= factor%queue(1))
         pivot = factor%labels(free_end)%pivot
         call replace_link(factor%links(:, free_end), pivot, taken)
         call replace_link(factor%links(:, pivot), free_end, factor%labels(free_end)%earlier_end)
         taken = pivot
         free_end = factor%labels(free_end)%earlier_end
      end do
      call replace_link(factor%links(:, free_end), root, taken)
   end subroutine flip

   pure logical function is_with_hub(factor, vertex)
      type(two_factor_t), intent(in) :: factor
      integer(int32), intent(in) :: vertex

      is_with_hub = factor%labels(vertex)%with_hub == factor%hub_mark
   end function is_with_hub
end module alternating_cycles
