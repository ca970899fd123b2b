! Writes the circuits that a state's completions give, by copying.
!
! All of them share the segments, and differ only in the order and direction of those and in the nodes
! between. So the segments are written out once, both ways. A row is then a block copy for each segment,
! and one store for each bare node of the region.
module completion_rows
   use kinds, only: int8
   implicit none
   private
   public :: segments_t, write_segments, write_rows

   integer, parameter, public :: chunk = 16  ! the rows and the sequence must have this much to spare

   ! The segments, written out in both directions, by the rank of the end at which each is entered.
   ! A row opens with the part of a segment from node 0 to `opening_end`, and closes with the rest of it.
   type :: segments_t
      integer :: first(0:63), length(0:63)
      integer(int8) :: far_end(0:63)
      integer :: ends, opening_first, opening_length, opening_end
   end type segments_t

contains

   ! `node_of` has the node at each end, and `segments` their number and far ends.
   pure subroutine write_segments(vertices, links, node_of, segments, sequence)
      integer, value :: vertices
      integer, intent(in) :: links(2, 0:vertices - 1), node_of(0:63)
      type(segments_t), intent(inout) :: segments
      integer, intent(inout) :: sequence(0:2 * vertices + chunk - 1)
      integer :: one, other, at, first, zero_at, before, node, next, last

      at = 0
      do one = 0, segments%ends - 1
         other = segments%far_end(one)
         if (other < one) cycle
         first = at
         zero_at = -1
         node = node_of(one)
         last = node_of(other)
         next = links(2, node)
         do
            sequence(at) = node
            sequence(2 * vertices - 1 - at) = node
            zero_at = merge(at, zero_at, node == 0)
            at = at + 1
            if (node == last) exit
            before = node
            node = next
            next = ieor(ieor(links(1, node), before), links(2, node))
         end do
         segments%first(one) = first
         segments%first(other) = 2 * vertices - at
         segments%length(one) = at - first
         segments%length(other) = at - first
         if (zero_at < 0) cycle
         segments%length(one) = zero_at - first
         segments%opening_first = zero_at
         segments%opening_length = at - zero_at
         segments%opening_end = other
      end do
   end subroutine write_segments

   ! A row for each of the `fitting` completions of one state. `node_of` has the node of each rank.
   pure subroutine write_rows(segments, sequence, nodes, node_of, total, pool, fitting, vertices, rows)
      type(segments_t), intent(in) :: segments
      integer, value :: nodes, total, vertices
      integer, intent(in) :: sequence(0:2 * vertices + chunk - 1), node_of(0:63)
      integer(int8), intent(in) :: pool(2, 0:nodes, 0:total - 1)
      integer, intent(in), contiguous :: fitting(:)
      integer, intent(inout) :: rows(0:size(fitting) * vertices + chunk - 1)
      integer :: origin(0:63)  ! where the nodes after an end start, or minus that if they run backwards
      integer :: i, at, path, rank, between

      do i = 1, size(fitting)
         at = (i - 1) * vertices
         call append(segments%opening_length, sequence(segments%opening_first), rows(at))
         at = at + segments%opening_length
         rank = segments%opening_end
         do path = 1, segments%ends / 2
            origin(rank) = at
            between = pool(2, rank, fitting(i))
            rank = pool(1, rank, fitting(i))
            at = at + between
            origin(rank) = 1 - at
            call append(segments%length(rank), sequence(segments%first(rank)), rows(at))
            at = at + segments%length(rank)
            rank = segments%far_end(rank)
         end do
         do rank = segments%ends, nodes - 1
            rows(abs(origin(pool(1, rank, fitting(i))) + pool(2, rank, fitting(i)))) = node_of(rank)
         end do
      end do
   end subroutine write_rows

   ! Whole chunks are copied, to spare a branch that cannot be predicted. The excess is overwritten later.
   pure subroutine append(length, segment, row)
      integer, value :: length
      integer, intent(in) :: segment(0:length + chunk - 1)
      integer, intent(inout) :: row(0:length + chunk - 1)
      integer :: done

      call copy_chunk(segment, row)
      do done = chunk, length - 1, chunk
         call copy_chunk(segment(done), row(done))
      end do
   end subroutine append

   pure subroutine copy_chunk(from, to)
      integer, intent(in) :: from(chunk)
      integer, intent(out) :: to(chunk)

      to = from
   end subroutine copy_chunk
end module completion_rows
