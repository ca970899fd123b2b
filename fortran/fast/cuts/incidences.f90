! The edges at each node, in compressed sparse row (CSR) form, built by a counting sort. Edges count from 1.
module incidences
   use kinds, only: int32
   implicit none
   private
   public :: incidence_t, reserve_incidence, fill_incidence

   ! Slots starts(v) to starts(v + 1) - 1 are those of v. An edge is positive at its tail and negative at its head.
   type :: incidence_t
      integer(int32), allocatable :: starts(:), others(:), edges(:)
   end type incidence_t

contains

   logical function reserve_incidence(incidence, n, m) result(has_room)
      type(incidence_t), intent(out) :: incidence
      integer(int32), intent(in) :: n, m
      integer :: status

      allocate (incidence%starts(0:n), incidence%others(2 * m), incidence%edges(2 * m), stat=status)
      has_room = status == 0
   end function reserve_incidence

   pure subroutine fill_incidence(incidence, n, m, tails, heads)
      type(incidence_t), intent(inout) :: incidence
      integer(int32), intent(in) :: n, m, tails(m), heads(m)
      integer(int32) :: edge, node

      associate (starts => incidence%starts)
         starts(0:n) = 0
         do edge = 1, m
            starts(tails(edge)) = starts(tails(edge)) + 1
            starts(heads(edge)) = starts(heads(edge)) + 1
         end do
         starts(0) = starts(0) + 1
         do node = 1, n
            starts(node) = starts(node) + starts(node - 1)
         end do
         do edge = m, 1, -1
            starts(tails(edge)) = starts(tails(edge)) - 1
            incidence%others(starts(tails(edge))) = heads(edge)
            incidence%edges(starts(tails(edge))) = edge
            starts(heads(edge)) = starts(heads(edge)) - 1
            incidence%others(starts(heads(edge))) = tails(edge)
            incidence%edges(starts(heads(edge))) = -edge
         end do
      end associate
   end subroutine fill_incidence
end module incidences
