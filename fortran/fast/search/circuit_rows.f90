! Turns the edges taken into a row of vertices.
module circuit_rows
   use search_types, only: search_t
   implicit none
   private
   public :: write_row

contains

   ! partner(k, u) is the node that u was joined to when it needed k edges. The circuit is walked
   ! both ways at once, because each walk spends its time waiting for the load before.
   pure subroutine write_row(search, partner, row)
      type(search_t), intent(in) :: search
      integer, intent(in) :: partner(2, 0:search%nodes - 1)
      integer, intent(out) :: row(0:search%vertices - 1)
      integer :: n, i, ahead, behind, before_ahead, before_behind, next

      n = search%vertices
      row(0) = 0
      if (search%nodes > n) then
         ahead = 0
         behind = 0
         do i = 1, n / 2
            ahead = partner(1, ahead) - n
            behind = partner(1, behind + n)
            row(i) = ahead
            row(n - i) = behind
         end do
      else
         ahead = partner(1, 0)
         behind = partner(2, 0)
         before_ahead = 0
         before_behind = 0
         do i = 1, n / 2
            row(i) = ahead
            row(n - i) = behind
            next = ieor(ieor(partner(1, ahead), before_ahead), partner(2, ahead))
            before_ahead = ahead
            ahead = next
            next = ieor(ieor(partner(1, behind), before_behind), partner(2, behind))
            before_behind = behind
            behind = next
         end do
      end if
   end subroutine write_row
end module circuit_rows
