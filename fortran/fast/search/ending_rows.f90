! Writes circuits by copying the paths so far, and filling the gaps between them from an ending.
module ending_rows
   use kinds, only: int8
   implicit none
   private
   public :: stretches_t, spell_paths, write_rows

   integer, parameter, public :: chunk = 16  ! the rows and the spelling must have this much to spare

   ! The paths so far, written out in both directions, by the rank of the end at which each is entered.
   ! A row opens with the stretch from node 0 to the end `opening_end`, so that path's own stretch stops short.
   type :: stretches_t
      integer :: first(0:63), length(0:63)
      integer(int8) :: far_end(0:63)
      integer :: ends, opening_first, opening_length, opening_end
   end type stretches_t

contains

   ! `name` has the node at each end, and `stretches` their number and far ends.
   pure subroutine spell_paths(vertices, partner, name, stretches, spelling)
      integer, value :: vertices
      integer, intent(in) :: partner(2, 0:vertices - 1), name(0:63)
      type(stretches_t), intent(inout) :: stretches
      integer, intent(inout) :: spelling(0:2 * vertices + chunk - 1)
      integer :: one, other, at, first, zero_at, before, node, next, last

      at = 0
      do one = 0, stretches%ends - 1
         other = stretches%far_end(one)
         if (other < one) cycle
         first = at
         zero_at = -1
         node = name(one)
         last = name(other)
         next = partner(2, node)
         do
            spelling(at) = node
            spelling(2 * vertices - 1 - at) = node
            zero_at = merge(at, zero_at, node == 0)
            at = at + 1
            if (node == last) exit
            before = node
            node = next
            next = ieor(ieor(partner(1, node), before), partner(2, node))
         end do
         stretches%first(one) = first
         stretches%first(other) = 2 * vertices - at
         stretches%length(one) = at - first
         stretches%length(other) = at - first
         if (zero_at < 0) cycle
         stretches%length(one) = zero_at - first
         stretches%opening_first = zero_at
         stretches%opening_length = at - zero_at
         stretches%opening_end = other
      end do
   end subroutine spell_paths

   ! A row for each of the `fitting` endings of one shape. `name` has the node of each rank.
   pure subroutine write_rows(stretches, spelling, nodes, name, text, fitting, vertices, rows)
      type(stretches_t), intent(in) :: stretches
      integer, value :: nodes, vertices
      integer, intent(in) :: spelling(0:*), name(0:63)
      integer(int8), intent(in) :: text(2, 0:nodes, 0:*)
      integer, intent(in), contiguous :: fitting(:)
      integer, intent(inout) :: rows(0:*)
      integer :: origin(0:63)  ! where the nodes after an end start, or minus that if they run backwards
      integer :: i, at, path, rank, between

      do i = 1, size(fitting)
         at = (i - 1) * vertices
         call append(rows, at, spelling(stretches%opening_first), stretches%opening_length)
         rank = stretches%opening_end
         do path = 1, stretches%ends / 2
            origin(rank) = at
            between = text(2, rank, fitting(i))
            rank = text(1, rank, fitting(i))
            at = at + between
            origin(rank) = 1 - at
            call append(rows, at, spelling(stretches%first(rank)), stretches%length(rank))
            rank = stretches%far_end(rank)
         end do
         do rank = stretches%ends, nodes - 1
            rows(abs(origin(text(1, rank, fitting(i))) + text(2, rank, fitting(i)))) = name(rank)
         end do
      end do
   end subroutine write_rows

   ! Whole chunks are copied, to spare a branch that cannot be predicted. What comes next covers the excess.
   pure subroutine append(rows, at, stretch, length)
      integer, intent(inout) :: rows(0:*), at
      integer, intent(in) :: stretch(0:*)
      integer, value :: length
      integer :: done

      call copy_chunk(stretch, rows(at))
      do done = chunk, length - 1, chunk
         call copy_chunk(stretch(done), rows(at + done))
      end do
      at = at + length
   end subroutine append

   pure subroutine copy_chunk(from, to)
      integer, intent(in) :: from(chunk)
      integer, intent(out) :: to(chunk)

      to = from
   end subroutine copy_chunk
end module ending_rows
