! Reads graph6, sparse6 and digraph6, the formats of McKay's nauty, as raw bits, bit masks or pairs.
!
! After a mark and the number of vertices, each byte is 63 plus six bits, the highest first. Nothing here
! reports a fault: a line that is in any way unusual is `unreadable`, and is left to Python's reader.
module nauty_formats
   use kinds, only: int8, int32, int64
   use mask_paths, only: masks_t
   implicit none
   private
   public :: line_t, graph6, sparse6, digraph6, unreadable, most_vertices, most_pairs, newline, raw_vertices
   public :: line_at, raw_bits, masks_from_raw, read_matrix, read_sparse, masks_from_pairs

   integer, parameter :: unreadable = 0, graph6 = 1, sparse6 = 2, digraph6 = 3
   integer, parameter :: most_vertices = 500, most_pairs = most_vertices**2 / 2
   integer, parameter :: raw_vertices = 16   ! graph6 for so many fits in two words of 60 bits
   integer, parameter :: bias = 63, newline = 10

   ! Each six bits the other way round, put together from halves.
   integer :: half
   integer(int64), parameter :: reversed_half(0:7) = [0, 4, 2, 6, 1, 5, 3, 7]
   integer(int64), parameter :: reversed(0:63) = [(8 * reversed_half + reversed_half(half), half=0, 7)]

   ! A line of a text, whose data runs from `body` to just before the newline at `end`.
   type :: line_t
      integer :: format, n, body, end
   end type line_t

contains

   ! The text must end with a newline.
   pure function line_at(text, start) result(line)
      integer(int8), intent(in), contiguous :: text(0:)
      integer, value :: start
      type(line_t) :: line
      integer :: at, cells

      line = line_t(graph6, 0, start, start)
      if (text(start) == iachar(":")) line = line_t(sparse6, 0, start + 1, start + 1)
      if (text(start) == iachar("&")) line = line_t(digraph6, 0, start + 1, start + 1)
      at = line%body
      do while (text(at) >= bias .and. text(at) <= bias + 63)
         at = at + 1
      end do
      if (text(at) /= newline .or. at == line%body) line%format = unreadable
      do while (text(at) /= newline)
         at = at + 1
      end do
      line%end = at
      if (line%format == unreadable) return

      line%n = text(line%body) - bias
      line%body = line%body + 1
      if (line%n == 63) then
         line%n = 0
         if (line%body + 3 <= line%end) line%n = dot_product(text(line%body:line%body + 2) - bias, [4096, 64, 1])
         line%body = line%body + 3
      end if
      if (line%n < 3 .or. line%n > most_vertices) then
         line%format = unreadable
      else if (line%format /= sparse6) then
         cells = merge(line%n * (line%n - 1) / 2, line%n**2, line%format == graph6)
         if (line%end - line%body /= (cells + 5) / 6) line%format = unreadable
      end if
   end function line_at

   ! The cells of a short graph6 line, the first lowest. That of the edge u-v, with u < v, is v (v - 1) / 2 + u.
   pure subroutine raw_bits(text, line, bits)
      type(line_t), intent(in) :: line
      integer(int8), intent(in) :: text(0:line%end)
      integer(int64), intent(out) :: bits(2)
      integer(int64) :: word
      integer :: which, at

      do which = 1, 2
         word = 0
         do at = min(line%end, line%body + 10 * which) - 1, line%body + 10 * (which - 1), -1
            word = ior(shiftl(word, 6), reversed(text(at) - bias))
         end do
         bits(which) = word
      end do
   end subroutine raw_bits

   pure subroutine masks_from_raw(bits, graph)
      integer(int64), intent(in) :: bits(2)
      type(masks_t), intent(inout) :: graph
      integer(int64) :: low, high, earlier
      integer :: u, v

      low = ior(bits(1), shiftl(bits(2), 60))
      high = shiftr(bits(2), 4)
      graph%heads(0) = 0
      do v = 1, graph%n - 1
         earlier = iand(low, maskr(iand(v, 15), int64))
         low = ior(shiftr(low, iand(v, 15)), shiftl(high, iand(-v, 63)))
         high = shiftr(high, iand(v, 15))
         graph%heads(v) = earlier
         do u = 0, v - 1
            graph%heads(u) = ior(graph%heads(u), shiftl(iand(earlier, 1_int64), iand(v, 15)))
            earlier = shiftr(earlier, 1)
         end do
      end do
      if (graph%directed) graph%tails(:graph%n - 1) = graph%heads(:graph%n - 1)
   end subroutine masks_from_raw

   ! The arcs or edges, without loops. Here and below, `count` is -1 if they are too many, or the data is odd.
   ! digraph6 lists the whole matrix by rows, and graph6 the part below its diagonal.
   pure subroutine read_matrix(text, line, pairs, count)
      type(line_t), intent(in) :: line
      integer(int8), intent(in) :: text(0:line%end)
      integer(int32), intent(inout) :: pairs(2, 0:most_pairs)
      integer, intent(out) :: count
      integer(int64) :: ones
      integer :: at, cell, row, row_start, row_length

      count = 0
      row = 0
      row_start = 0
      row_length = merge(0, line%n, line%format == graph6)
      do at = line%body, line%end - 1
         ones = reversed(text(at) - bias)
         do while (ones /= 0)
            cell = 6 * (at - line%body) + trailz(ones)
            ones = iand(ones, ones - 1)
            do while (cell >= row_start + row_length)
               row_start = row_start + row_length
               row = row + 1
               if (line%format == graph6) row_length = row
            end do
            if (row >= line%n .or. row == cell - row_start) cycle
            pairs(:, count) = [row, cell - row_start]
            count = count + 1
            if (count < most_pairs) cycle
            count = -1
            return
         end do
      end do
   end subroutine read_matrix

   ! Each item is a bit that steps the current vertex on, then a later vertex to go to or an earlier one to join.
   pure subroutine read_sparse(text, line, pairs, count)
      type(line_t), intent(in) :: line
      integer(int8), intent(in) :: text(0:line%end)
      integer(int32), intent(inout) :: pairs(2, 0:most_pairs)
      integer, intent(out) :: count
      integer(int64) :: buffer
      integer :: width, items, item, at, held, word, current, other, found

      count = -1
      if (line%end - line%body > most_pairs / 2) return
      width = iand(bit_size(width) - leadz(line%n - 1), 15)
      items = 6 * (line%end - line%body) / (width + 1)
      found = 0
      current = 0
      buffer = 0
      held = 0
      at = line%body
      do item = 1, items
         do while (held <= width)
            buffer = ior(shiftl(buffer, 6), int(text(at) - bias, int64))
            at = at + 1
            held = held + 6
         end do
         held = held - width - 1
         word = int(iand(shiftr(buffer, iand(held, 63)), 65535_int64))
         other = iand(word, shiftl(1, width) - 1)
         current = max(current + iand(shiftr(word, width), 1), other)
         if (current >= line%n) then
            if (at < line%end) return   ! more than padding
            exit
         end if
         ! Written whether or not it stays, to spare a branch that cannot be predicted.
         pairs(1, found) = other
         pairs(2, found) = current
         found = found + merge(1, 0, other < current)
      end do
      count = found
   end subroutine read_sparse

   pure subroutine masks_from_pairs(pairs, both_ways, graph)
      integer(int32), intent(in) :: pairs(:, :)
      logical, intent(in) :: both_ways
      type(masks_t), intent(inout) :: graph
      integer :: i

      associate (heads => graph%heads, tails => graph%tails, last => graph%n - 1)
         heads(:last) = 0
         tails(:last) = 0
         do i = 1, size(pairs, 2)
            heads(pairs(1, i)) = ibset(heads(pairs(1, i)), pairs(2, i))
            tails(pairs(2, i)) = ibset(tails(pairs(2, i)), pairs(1, i))
         end do
         if (.not. both_ways) return
         heads(:last) = ior(heads(:last), tails(:last))
         tails(:last) = heads(:last)
      end associate
   end subroutine masks_from_pairs
end module nauty_formats
