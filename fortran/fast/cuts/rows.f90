! Cuts as rows over a list of edges: their coefficients, a sparse form, and their slack at a point.
!
! Every tour has degree 2 at each node, so any multiple of a node's degree equation, its `shift`, may be subtracted
! from a cut. A local search chooses the shifts that leave the fewest nonzeros, as those set the cost of the simplex.
! Invariant: a cut's shifts do not change while it is in the LP, and `labels` and `shifts` are 0 between rows.
module rows
   use incidences, only: fill_incidence, incidence_t, reserve_incidence
   use kinds, only: int32, int64, real64
   use cut_pools, only: crossing, cut_t, entry_t, out_of_memory
   implicit none
   private
   public :: matrix_t, open_matrix, fill_row, write_rows, measure_slacks

   integer(int32), parameter :: most_shift = 32, most_sweeps = 3

   ! The edges, and the row last filled: `length` of them, with their coefficients.
   type :: matrix_t
      type(incidence_t) :: at
      integer(int64), allocatable :: labels(:)
      integer(int32), allocatable :: shifts(:), edges(:), coefficients(:), crossings(:)
      integer(int32) :: length
   end type matrix_t

contains

   logical function open_matrix(matrix, n, m, tails, heads) result(has_room)
      type(matrix_t), intent(out) :: matrix
      integer(int32), intent(in) :: n, m, tails(m), heads(m)
      integer :: status

      allocate (matrix%labels(0:n - 1), matrix%shifts(0:n - 1), matrix%edges(m), matrix%coefficients(m), &
                matrix%crossings(2 * m), stat=status)
      has_room = status == 0
      if (has_room) has_room = reserve_incidence(matrix%at, n, m)
      if (.not. has_room) return
      call fill_incidence(matrix%at, n, m, tails, heads)
      matrix%labels = 0
      matrix%shifts = 0
   end function open_matrix

   pure subroutine mark(matrix, members)
      type(matrix_t), intent(inout) :: matrix
      type(entry_t), intent(in) :: members(:)
      integer(int32) :: member

      do member = 1, size(members)
         matrix%labels(members(member)%item) = members(member)%value
         matrix%shifts(members(member)%item) = int(members(member)%shift, int32)
      end do
   end subroutine mark

   pure subroutine unmark(matrix, members)
      type(matrix_t), intent(inout) :: matrix
      type(entry_t), intent(in) :: members(:)
      integer(int32) :: member

      do member = 1, size(members)
         matrix%labels(members(member)%item) = 0
         matrix%shifts(members(member)%item) = 0
      end do
   end subroutine unmark

   ! The coefficients other than 0 that a cut's members give, shifts included.
   pure subroutine fill_row(matrix, members)
      type(matrix_t), intent(inout) :: matrix
      type(entry_t), intent(in) :: members(:)
      integer(int32) :: member, node, other, slot, coefficient, length

      call mark(matrix, members)
      length = 0
      do member = 1, size(members)
         node = int(members(member)%item, int32)
         do slot = matrix%at%starts(node), matrix%at%starts(node + 1) - 1
            other = matrix%at%others(slot)
            if (matrix%at%edges(slot) < 0 .and. matrix%labels(other) /= 0) cycle
            coefficient = crossing(matrix%labels(node), matrix%labels(other))
            coefficient = coefficient - matrix%shifts(node) - matrix%shifts(other)
            if (coefficient == 0) cycle
            length = length + 1
            matrix%edges(length) = abs(matrix%at%edges(slot))
            matrix%coefficients(length) = coefficient
         end do
      end do
      matrix%length = length
      call unmark(matrix, members)
   end subroutine fill_row

   ! Choose the shifts that leave the fewest coefficients, from two starts: all 0, and those that give 0 to the
   ! edges to unlabelled nodes.
   pure subroutine sparsify(matrix, members)
      type(matrix_t), intent(inout) :: matrix
      type(entry_t), intent(inout) :: members(:)
      integer(int32) :: member, node, slot, start, length, shortest

      call mark(matrix, members)
      do member = 1, size(members)
         node = int(members(member)%item, int32)
         do slot = matrix%at%starts(node), matrix%at%starts(node + 1) - 1
            matrix%crossings(slot) = crossing(matrix%labels(node), matrix%labels(matrix%at%others(slot)))
         end do
      end do
      shortest = huge(shortest)
      do start = 0, 1
         do member = 1, size(members)
            matrix%shifts(members(member)%item) = start * crossing(members(member)%value, 0_int64)
         end do
         call improve_shifts(matrix, members, length)
         if (length >= shortest) cycle
         shortest = length
         do member = 1, size(members)
            members(member)%shift = matrix%shifts(members(member)%item)
         end do
      end do
      call unmark(matrix, members)
   end subroutine sparsify

   ! Move each shift by one while that clears more coefficients than it makes. `ends` is about twice those left.
   pure subroutine improve_shifts(matrix, members, ends)
      type(matrix_t), intent(inout) :: matrix
      type(entry_t), intent(in) :: members(:)
      integer(int32), intent(out) :: ends
      integer(int32) :: tally(-2:2), sweep, member, node, other, slot, coefficient, change
      logical :: has_changed

      do sweep = 1, most_sweeps
         has_changed = .false.
         ends = 0
         do member = 1, size(members)
            node = int(members(member)%item, int32)
            tally = 0
            do slot = matrix%at%starts(node), matrix%at%starts(node + 1) - 1
               other = matrix%at%others(slot)
               coefficient = max(-2, min(2, matrix%crossings(slot) - matrix%shifts(node) - matrix%shifts(other)))
               tally(coefficient) = tally(coefficient) + 1
               if (coefficient /= 0) ends = ends + merge(2, 1, matrix%labels(other) == 0)
            end do
            change = merge(1, -1, tally(1) >= tally(-1))
            if (tally(change) <= tally(0) .or. abs(matrix%shifts(node) + change) > most_shift) cycle
            matrix%shifts(node) = matrix%shifts(node) + change
            has_changed = .true.
         end do
         if (.not. has_changed) return
      end do
   end subroutine improve_shifts

   ! Write the chosen cuts as sparse rows, and return how many fit. `place_of` finds an edge of the network among
   ! the m, from 0. Cuts that are new to the LP get their shifts here; for the others, the m edges have no terms.
   integer(int32) function write_rows(n, m, tails, heads, all_edges, place_of, most_cuts, cuts, most_entries, &
                                      entries, count, chosen, are_new, room, starts, columns, values, right_sides) &
      result(written) bind(c, name="pyhc_write_rows")
      integer(int32), value, intent(in) :: n, m, all_edges, most_cuts, most_entries, count, are_new, room
      integer(int32), intent(in) :: tails(m), heads(m), place_of(0:all_edges - 1), chosen(count)
      type(cut_t), intent(in) :: cuts(0:most_cuts - 1)
      type(entry_t), intent(inout) :: entries(0:most_entries - 1)
      integer(int32), intent(inout) :: starts(0:count), columns(0:room - 1)
      real(real64), intent(inout) :: values(0:room - 1), right_sides(count)
      type(matrix_t) :: matrix
      type(cut_t) :: cut
      integer(int32) :: first_term

      written = out_of_memory
      if (.not. open_matrix(matrix, n, m, tails, heads)) return
      starts(0) = 0
      do written = 0, count - 1
         cut = cuts(chosen(written + 1))
         first_term = cut%first + cut%members
         if (are_new /= 0) call sparsify(matrix, entries(cut%first:first_term - 1))
         call fill_row(matrix, entries(cut%first:first_term - 1))
         if (are_new /= 0) call add_terms(matrix, entries(first_term:first_term + cut%terms - 1), place_of)
         if (matrix%length > room - starts(written)) return
         starts(written + 1) = starts(written) + matrix%length
         columns(starts(written):starts(written + 1) - 1) = matrix%edges(:matrix%length) - 1
         values(starts(written):starts(written + 1) - 1) = matrix%coefficients(:matrix%length)
         right_sides(written + 1) = real(cut%right_side - 2 * sum(entries(cut%first:first_term - 1)%shift), real64)
      end do
   end function write_rows

   pure subroutine add_terms(matrix, terms, place_of)
      type(matrix_t), intent(inout) :: matrix
      type(entry_t), intent(in) :: terms(:)
      integer(int32), intent(in) :: place_of(0:)
      integer(int32) :: term, edge, at

      do term = 1, size(terms)
         edge = place_of(terms(term)%item) + 1
         if (edge <= 0) cycle  ! it has been eliminated
         at = findloc(matrix%edges(:matrix%length), edge, dim=1)
         if (at == 0) then
            matrix%length = matrix%length + 1
            at = matrix%length
            matrix%edges(at) = edge
            matrix%coefficients(at) = 0
         end if
         matrix%coefficients(at) = matrix%coefficients(at) + int(terms(term)%value, int32)
      end do
   end subroutine add_terms

   ! The slack of each chosen cut where the m edges have the values x, and the LP's columns `column_values`.
   ! Equal cuts get equal `hashes`, and others seldom do.
   integer(int32) function measure_slacks(n, m, tails, heads, x, all_edges, place_of, columns, column_values, &
                                          most_cuts, cuts, most_entries, entries, count, chosen, slacks, hashes) &
      result(measured) bind(c, name="pyhc_measure_slacks")
      integer(int32), value, intent(in) :: n, m, all_edges, columns, most_cuts, most_entries, count
      integer(int32), intent(in) :: tails(m), heads(m), place_of(0:all_edges - 1), chosen(count)
      real(real64), intent(in) :: x(m), column_values(0:columns - 1)
      type(cut_t), intent(in) :: cuts(0:most_cuts - 1)
      type(entry_t), intent(inout) :: entries(0:most_entries - 1)
      real(real64), intent(inout) :: slacks(count)
      integer(int64), intent(inout) :: hashes(count)
      type(matrix_t) :: matrix
      type(cut_t) :: cut
      integer(int32) :: at, place, first_term

      measured = out_of_memory
      if (.not. open_matrix(matrix, n, m, tails, heads)) return
      do measured = 0, count - 1
         cut = cuts(chosen(measured + 1))
         first_term = cut%first + cut%members
         entries(cut%first:first_term - 1)%shift = 0  ! these cuts are not in the LP
         call fill_row(matrix, entries(cut%first:first_term - 1))
         associate (slack => slacks(measured + 1), hash => hashes(measured + 1))
            slack = -cut%right_side
            hash = cut%right_side
            do at = 1, matrix%length
               slack = slack + matrix%coefficients(at) * x(matrix%edges(at))
            end do
            do at = cut%first, first_term - 1
               hash = hash + crossing(entries(at)%value, 0_int64) * scrambled(entries(at)%item)
            end do
            do at = first_term, first_term + cut%terms - 1
               place = place_of(entries(at)%item)
               if (place >= 0) slack = slack + entries(at)%value * column_values(place)
               hash = hash + scrambled(entries(at)%item + n)
            end do
         end associate
      end do
   end function measure_slacks

   pure integer(int64) function scrambled(number)
      integer(int64), intent(in) :: number

      scrambled = shiftr(iand((number + 1) * 2654435761_int64, 2147483647_int64)**2, 32)
   end function scrambled
end module rows
