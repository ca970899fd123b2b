! Writes the circuit that the links form as a row of vertices, from vertex 0.
!
! In an undirected graph the two links of a node are in no order, so the next node is the exclusive or of
! both links and the node before.
module circuit_rows
   use search_types, only: search_t
   implicit none
   private
   public :: write_row

contains

   ! The circuit is followed both ways at once, so that the two sequences of dependent loads overlap.
   pure subroutine write_row(search, links, row)
      type(search_t), intent(in) :: search
      integer, intent(in) :: links(2, 0:search%nodes - 1)
      integer, intent(out) :: row(0:search%vertices - 1)
      integer :: n, i, ahead, behind, before_ahead, before_behind, next

      n = search%vertices
      row(0) = 0
      if (search%nodes > n) then
         ahead = 0
         behind = 0
         do i = 1, n / 2
            ahead = links(1, ahead) - n
            behind = links(1, behind + n)
            row(i) = ahead
            row(n - i) = behind
         end do
      else
         ahead = links(1, 0)
         behind = links(2, 0)
         before_ahead = 0
         before_behind = 0
         do i = 1, n / 2
            row(i) = ahead
            row(n - i) = behind
            next = ieor(ieor(links(1, ahead), before_ahead), links(2, ahead))
            before_ahead = ahead
            ahead = next
            next = ieor(ieor(links(1, behind), before_behind), links(2, behind))
            before_behind = behind
            behind = next
         end do
      end if
   end subroutine write_row
end module circuit_rows
