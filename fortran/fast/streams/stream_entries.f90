! The entry point: answers one question for each line of a block of graph6, sparse6 or digraph6.
!
! A line meets the cheapest test first: the cache of recent tours, then the random walk on 2-factors, then
! the search in masks. The first two can only find a tour; the last can also count, or prove that there is none.
!
! Invariant: every answer is exact. A line that is malformed, too large or too slow is deferred to Python.
module stream_entries
   use kinds, only: int8, int32, int64
   use two_factor_walk, only: finds_circuit, adjacency_length
   use nauty_formats, only: line_t, graph6, sparse6, digraph6, unreadable, most_pairs, newline, raw_vertices, line_at, &
                            raw_bits, masks_from_raw, read_matrix, read_sparse, masks_from_pairs
   use mask_paths, only: masks_t, path_t, mask_vertices, undecided
   use properties, only: question_t, has_tour, tour_count, hypo, connected, unique, anywhere, as_written, &
                         tours, answer_without_a_tour, is_hamilton_connected
   use recent_tours, only: recent_t, recall, remember
   implicit none
   private
   public :: answer_lines

   ! All zeros at first.
   type, bind(c) :: progress_t
      integer(int32) :: read, written   ! bytes
      integer(int32) :: lines, yes, deferred
   end type progress_t

   ! A line left to Python, and the place in the output that is kept for it.
   type, bind(c) :: deferral_t
      integer(int32) :: line, start, end, written
   end type deferral_t

   integer, parameter :: output_per_byte = 2  ! no count is more than twice as long as its line
   ! Steps of the walk for each vertex: few where masks can take over, and many where only Python can.
   integer, parameter :: short_walk = 20, long_walk = 200

contains

   ! Goes on to the end of the text, or until `deferrals` is full, or `budget` graphs have been searched.
   subroutine answer_lines(question, length, text, output, room, deferrals, pairs, adjacency, progress, budget) &
      bind(c, name="pyhc_answer_lines")
      type(question_t), intent(in) :: question
      integer(int32), value :: length, room, budget
      integer(int8), intent(in) :: text(0:length - 1)
      integer(int8), intent(inout) :: output(0:output_per_byte * length - 1)
      type(deferral_t), intent(inout) :: deferrals(room)
      integer(int32), intent(inout) :: pairs(2, 0:most_pairs), adjacency(adjacency_length)
      type(progress_t), intent(inout) :: progress
      !f2py longer output
      type(line_t) :: line
      type(masks_t) :: graph
      type(recent_t) :: recent
      type(path_t) :: path
      integer(int64) :: random
      integer :: answer
      logical :: one_tour_decides

      random = 88172645463325252_int64
      graph%tails = 0
      one_tour_decides = question%kind == has_tour .or. question%kind == hypo
      do while (progress%read < length .and. progress%deferred < room .and. budget > 0)
         line = line_at(text, progress%read)
         answer = answer_for_line()
         if (answer == undecided) then
            progress%deferred = progress%deferred + 1
            deferrals(progress%deferred) = deferral_t(progress%lines, progress%read, line%end, progress%written)
         else if (question%kind == tour_count) then
            call write_number(answer, output, progress%written)
         else if (answer == question%wanted) then
            output(progress%written:progress%written + line%end - progress%read) = text(progress%read:line%end)
            progress%written = progress%written + line%end + 1 - progress%read
         end if
         progress%yes = progress%yes + merge(1, 0, answer > 0)
         progress%lines = progress%lines + 1
         progress%read = line%end + 1
      end do

   contains

      integer function answer_for_line() result(answer)
         integer(int64) :: bits(2)
         integer :: count, with_a_tour
         logical :: is_raw, both_ways

         answer = undecided
         if (line%format == unreadable .or. max(question%source, question%target) >= line%n) return
         with_a_tour = merge(1, 0, question%kind == has_tour)
         graph%n = line%n
         graph%directed = merge(line%format == digraph6, question%directed == 1, question%directed == as_written)
         is_raw = line%format == graph6 .and. line%n <= raw_vertices
         if (is_raw) then
            call raw_bits(text, line, bits)
            answer = with_a_tour
            if (one_tour_decides) then
               if (recall(recent, line%n, bits)) return
            end if
            call masks_from_raw(bits, graph)
         else
            budget = budget - 1
            if (line%format == sparse6) then
               call read_sparse(text, line, pairs, count)
            else
               call read_matrix(text, line, pairs, count)
            end if
            if (count < 0) return
            both_ways = line%format /= digraph6 .or. .not. graph%directed
            if (both_ways .and. is_worth_a_walk()) then
               if (finds_circuit(line%n, count, pairs, question%is_path /= 0, &
                                 line%n * merge(short_walk, long_walk, line%n <= mask_vertices), &
                                 random, adjacency)) then
                  answer = with_a_tour
                  return
               end if
            end if
            if (line%n > mask_vertices) return
            call masks_from_pairs(pairs(:, :count - 1), both_ways, graph)
         end if

         budget = budget - 1
         select case (question%kind)
         case (connected)
            answer = is_hamilton_connected(graph, path)
         case (tour_count)
            answer = tours(graph, question, maskr(line%n, int64), huge(0), path)
         case (unique)
            answer = tours(graph, question, maskr(line%n, int64), 2, path)
            if (answer == 2) answer = 0
         case default
            answer = tours(graph, question, maskr(line%n, int64), 1, path)
            if (answer == 0) then
               answer = answer_without_a_tour(graph, question, path)
            else if (answer == 1) then
               if (is_raw) call remember(recent, path, question%is_path == 0)
               answer = with_a_tour
            end if
         end select
      end function answer_for_line

      pure logical function is_worth_a_walk()
         is_worth_a_walk = one_tour_decides .and. line%n > raw_vertices &
                           .and. question%source == anywhere .and. question%target == anywhere
      end function is_worth_a_walk
   end subroutine answer_lines

   pure subroutine write_number(number, output, written)
      integer, value :: number
      integer(int8), intent(inout), contiguous :: output(0:)
      integer(int32), intent(inout) :: written
      integer :: digits, place

      digits = 1 + count(number >= [(10**place, place=1, 9)])
      do place = digits - 1, 0, -1
         output(written + place) = int(iachar("0") + mod(number, 10), int8)
         number = number / 10
      end do
      output(written + digits) = newline
      written = written + digits + 1
   end subroutine write_number
end module stream_entries
