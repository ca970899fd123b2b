! nauty's formats. After a mark and the number of vertices, each byte holds six bits, the highest first.
module line_codes
   use kinds, only: int8, int32, int64
   use mask_paths, only: masks_t
   implicit none
   private
   public :: code_t, graph6, sparse6, digraph6, unreadable, most_vertices, most_pairs, raw_vertices
   public :: code_at, raw_bits, masks_from_raw, read_pairs, masks_from_pairs

   integer, parameter :: unreadable = 0, graph6 = 1, sparse6 = 2, digraph6 = 3
   integer, parameter :: most_vertices = 500, most_pairs = most_vertices**2 / 2
   integer, parameter :: raw_vertices = 16   ! graph6 for so many fits in two words of 60 bits
   integer, parameter :: bias = 63, newline = 10

   ! Each six bits the other way round, put together from halves.
   integer :: half
   integer(int64), parameter :: reversed_half(0:7) = [0, 4, 2, 6, 1, 5, 3, 7]
   integer(int64), parameter :: reversed(0:63) = [(8 * reversed_half + reversed_half(half), half=0, 7)]

   ! A line of a text, whose data runs from `body` to just before the newline at `end`.
   type :: code_t
      integer :: format, n, body, end
   end type code_t

contains

   ! The text must end with a newline.
   pure function code_at(text, start) result(code)
      integer(int8), intent(in) :: text(0:*)
      integer, value :: start
      type(code_t) :: code
      integer :: at, cells

      code = code_t(graph6, 0, start, start)
      if (text(start) == iachar(":")) code = code_t(sparse6, 0, start + 1, start + 1)
      if (text(start) == iachar("&")) code = code_t(digraph6, 0, start + 1, start + 1)
      at = code%body
      do while (text(at) >= bias .and. text(at) <= bias + 63)
         at = at + 1
      end do
      if (text(at) /= newline .or. at == code%body) code%format = unreadable
      do while (text(at) /= newline)
         at = at + 1
      end do
      code%end = at
      if (code%format == unreadable) return

      code%n = text(code%body) - bias
      code%body = code%body + 1
      if (code%n == 63) then
         code%n = 0
         if (code%body + 3 <= code%end) code%n = dot_product(text(code%body:code%body + 2) - bias, [4096, 64, 1])
         code%body = code%body + 3
      end if
      if (code%n < 3 .or. code%n > most_vertices) then
         code%format = unreadable
      else if (code%format /= sparse6) then
         cells = merge(code%n * (code%n - 1) / 2, code%n**2, code%format == graph6)
         if (code%end - code%body /= (cells + 5) / 6) code%format = unreadable
      end if
   end function code_at

   ! The cells of a short graph6 line, the first lowest. That of the edge u-v, with u < v, is v (v - 1) / 2 + u.
   pure subroutine raw_bits(text, code, bits)
      integer(int8), intent(in) :: text(0:*)
      type(code_t), intent(in) :: code
      integer(int64), intent(out) :: bits(2)
      integer(int64) :: word
      integer :: which, at

      do which = 1, 2
         word = 0
         do at = min(code%end, code%body + 10 * which) - 1, code%body + 10 * (which - 1), -1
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

   ! The arcs or edges, without loops. `count` is -1 if they are too many, or the data is odd.
   pure subroutine read_pairs(text, code, pairs, count)
      integer(int8), intent(in) :: text(0:*)
      type(code_t), intent(in) :: code
      integer(int32), intent(inout) :: pairs(2, 0:most_pairs)
      integer, intent(out) :: count

      if (code%format == sparse6) then
         call read_sparse(text, code, pairs, count)
      else
         call read_matrix(text, code, pairs, count)
      end if
   end subroutine read_pairs

   ! digraph6 lists the whole matrix by rows, and graph6 the part below its diagonal.
   pure subroutine read_matrix(text, code, pairs, count)
      integer(int8), intent(in) :: text(0:*)
      type(code_t), intent(in) :: code
      integer(int32), intent(inout) :: pairs(2, 0:most_pairs)
      integer, intent(out) :: count
      integer(int64) :: ones
      integer :: at, cell, row, row_start, row_length

      count = 0
      row = 0
      row_start = 0
      row_length = merge(0, code%n, code%format == graph6)
      do at = code%body, code%end - 1
         ones = reversed(text(at) - bias)
         do while (ones /= 0)
            cell = 6 * (at - code%body) + trailz(ones)
            ones = iand(ones, ones - 1)
            do while (cell >= row_start + row_length)
               row_start = row_start + row_length
               row = row + 1
               if (code%format == graph6) row_length = row
            end do
            if (row >= code%n .or. row == cell - row_start) cycle
            pairs(:, count) = [row, cell - row_start]
            count = count + 1
            if (count < most_pairs) cycle
            count = -1
            return
         end do
      end do
   end subroutine read_matrix

   ! Each item is a bit that steps the current vertex on, then a later vertex to go to or an earlier one to join.
   pure subroutine read_sparse(text, code, pairs, count)
      integer(int8), intent(in) :: text(0:*)
      type(code_t), intent(in) :: code
      integer(int32), intent(inout) :: pairs(2, 0:most_pairs)
      integer, intent(out) :: count
      integer(int64) :: buffer
      integer :: width, items, item, at, held, word, current, other, found

      count = -1
      if (code%end - code%body > most_pairs / 2) return
      width = iand(bit_size(width) - leadz(code%n - 1), 15)
      items = 6 * (code%end - code%body) / (width + 1)
      found = 0
      current = 0
      buffer = 0
      held = 0
      at = code%body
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
         if (current >= code%n) then
            if (at < code%end) return   ! more than padding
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
end module line_codes
