! What Python calls: answers one question for each line of a block.
module blocks
   use kinds, only: int8, int32, int64
   use cover_walk, only: finds_circuit, list_room
   use line_codes, only: code_t, graph6, digraph6, unreadable, most_pairs, raw_vertices, code_at, raw_bits, &
                         masks_from_raw, read_pairs, masks_from_pairs
   use mask_paths, only: masks_t, route_t, mask_vertices, undecided
   use properties, only: question_t, has_tour, tour_count, hypo, connected, unique, anywhere, tours, &
                         answer_without_a_tour, is_hamilton_connected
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

   integer, parameter :: newline = 10
   ! Steps of the walk for each vertex: few where masks can take over, and many where only Python can.
   integer, parameter :: short_walk = 20, long_walk = 200

contains

   ! Goes on to the end of the text, or until `deferrals` is full, or `budget` graphs have been searched.
   ! `output` has room for twice the text, since no count is longer than that.
   subroutine answer_lines(question, length, text, output, room, deferrals, pairs, lists, progress, budget) &
      bind(c, name="pyhc_answer_lines")
      type(question_t), intent(in) :: question
      integer(int32), value :: length, room, budget
      integer(int8), intent(in) :: text(0:length - 1)
      integer(int8), intent(inout) :: output(0:2 * length - 1)
      type(deferral_t), intent(inout) :: deferrals(room)
      integer(int32), intent(inout) :: pairs(2, 0:most_pairs), lists(list_room)
      type(progress_t), intent(inout) :: progress
      type(code_t) :: code
      type(masks_t) :: graph
      type(recent_t) :: recent
      type(route_t) :: route
      integer(int64) :: random
      integer :: answer
      logical :: one_tour_decides

      random = 88172645463325252_int64
      graph%tails = 0
      one_tour_decides = question%kind == has_tour .or. question%kind == hypo
      do while (progress%read < length .and. progress%deferred < room .and. budget > 0)
         code = code_at(text, progress%read)
         answer = answer_for_line()
         if (answer == undecided) then
            progress%deferred = progress%deferred + 1
            deferrals(progress%deferred) = deferral_t(progress%lines, progress%read, code%end, progress%written)
         else if (question%kind == tour_count) then
            call write_number(answer, output, progress%written)
         else if (answer == question%wanted) then
            output(progress%written:progress%written + code%end - progress%read) = text(progress%read:code%end)
            progress%written = progress%written + code%end + 1 - progress%read
         end if
         progress%yes = progress%yes + merge(1, 0, answer > 0)
         progress%lines = progress%lines + 1
         progress%read = code%end + 1
      end do

   contains

      integer function answer_for_line() result(answer)
         integer(int64) :: bits(2)
         integer :: count, with_a_tour
         logical :: is_raw, both_ways

         answer = undecided
         if (code%format == unreadable .or. max(question%source, question%target) >= code%n) return
         with_a_tour = merge(1, 0, question%kind == has_tour)
         graph%n = code%n
         graph%directed = merge(code%format == digraph6, question%direction == 1, question%direction < 0)
         is_raw = code%format == graph6 .and. code%n <= raw_vertices
         if (is_raw) then
            call raw_bits(text, code, bits)
            answer = with_a_tour
            if (one_tour_decides) then
               if (recall(recent, code%n, bits)) return
            end if
            call masks_from_raw(bits, graph)
         else
            budget = budget - 1
            call read_pairs(text, code, pairs, count)
            if (count < 0) return
            both_ways = code%format /= digraph6 .or. .not. graph%directed
            if (both_ways .and. is_worth_a_walk()) then
               if (finds_circuit(code%n, count, pairs, question%is_path /= 0, &
                                 code%n * merge(short_walk, long_walk, code%n <= mask_vertices), random, lists)) then
                  answer = with_a_tour
                  return
               end if
            end if
            if (code%n > mask_vertices) return
            call masks_from_pairs(pairs(:, :count - 1), both_ways, graph)
         end if

         budget = budget - 1
         select case (question%kind)
         case (connected)
            answer = is_hamilton_connected(graph, route)
         case (tour_count)
            answer = tours(graph, question, maskr(code%n, int64), huge(0), route)
         case (unique)
            answer = tours(graph, question, maskr(code%n, int64), 2, route)
            if (answer == 2) answer = 0
         case default
            answer = tours(graph, question, maskr(code%n, int64), 1, route)
            if (answer == 0) then
               answer = answer_without_a_tour(graph, question, route)
            else if (answer == 1) then
               if (is_raw) call remember(recent, route, question%is_path == 0)
               answer = with_a_tour
            end if
         end select
      end function answer_for_line

      pure logical function is_worth_a_walk()
         is_worth_a_walk = one_tour_decides .and. code%n > raw_vertices &
                           .and. question%source == anywhere .and. question%target == anywhere
      end function is_worth_a_walk
   end subroutine answer_lines

   pure subroutine write_number(number, output, written)
      integer, value :: number
      integer(int8), intent(inout) :: output(0:*)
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
end module blocks
