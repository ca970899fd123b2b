! Reduced costs in integers: an edge's cost, minus the duals of its ends, minus each cut's dual times its coefficient.
!
! By weak duality any duals give a bound, if those of the cuts are not negative. With no rounding here, the bound is
! true however inaccurate the LP was (Applegate, Bixby, Chvatal and Cook, 2006). Most edges are dismissed by a lower
! bound that looks only at their ends.
! Invariant: the caller scales the duals so that no sum overflows.
module pricing
   use kinds, only: int32, int64
   use rows, only: fill_row, matrix_t, open_matrix
   use cut_pools, only: crossing, cut_t, entry_t, out_of_memory
   implicit none
   private
   public :: reduce_costs

contains

   ! Subtract the duals of the nodes and the cuts from the `costs` of the LP's columns, or of other edges.
   ! An edge that is sure to be left with more than `enough` may get any lower bound that is above `enough` too.
   ! A cut's dual may be negative only if `enough` is huge(enough). Return how many edges were priced in full.
   integer(int32) function reduce_costs(n, m, edges, all_edges, tails, heads, are_columns, place_of, node_duals, &
                                        most_cuts, cuts, most_entries, entries, count, chosen, cut_duals, enough, &
                                        costs) result(doubtful) bind(c, name="pyhc_reduce_costs")
      integer(int32), value, intent(in) :: n, m, all_edges, are_columns, most_cuts, most_entries, count
      integer(int64), value, intent(in) :: enough
      integer(int32), intent(in) :: edges(m), chosen(count)
      integer(int32), intent(in) :: tails(0:all_edges - 1), heads(0:all_edges - 1), place_of(0:all_edges - 1)
      integer(int64), intent(in) :: node_duals(0:n - 1), cut_duals(count)
      type(cut_t), intent(in) :: cuts(0:most_cuts - 1)
      type(entry_t), intent(in) :: entries(0:most_entries - 1)
      integer(int64), intent(inout) :: costs(m)
      integer(int64), allocatable :: most_taken(:)
      integer(int32), allocatable :: places(:), ends(:, :)
      type(matrix_t) :: matrix
      type(cut_t) :: cut
      integer(int64) :: least_left
      integer(int32) :: row, at, place, tail, head
      integer :: status

      doubtful = out_of_memory
      allocate (most_taken(0:n - 1), places(m), ends(m, 2), stat=status)
      if (status /= 0) return

      ! `crossing` is a metric, so no edge crosses more than the two from its ends to a node with no label.
      most_taken(:) = node_duals
      do row = 1, count
         cut = cuts(chosen(row))
         do at = cut%first, cut%first + cut%members - 1
            most_taken(entries(at)%item) = most_taken(entries(at)%item) &
                                           + cut_duals(row) * (crossing(entries(at)%value, 0_int64) - entries(at)%shift)
         end do
         if (are_columns == 0) cycle
         do at = cut%first + cut%members, cut%first + cut%members + cut%terms - 1
            place = place_of(entries(at)%item) + 1
            if (place > 0) costs(place) = costs(place) - cut_duals(row) * entries(at)%value
         end do
      end do

      doubtful = 0
      do place = 1, m
         tail = tails(edges(place))
         head = heads(edges(place))
         least_left = costs(place) - most_taken(tail) - most_taken(head)
         if (least_left > enough) then
            costs(place) = least_left
         else
            costs(place) = costs(place) - node_duals(tail) - node_duals(head)
            doubtful = doubtful + 1
            places(doubtful) = place
            ends(doubtful, :) = [tail, head]
         end if
      end do

      if (.not. open_matrix(matrix, n, doubtful, ends(:doubtful, 1), ends(:doubtful, 2))) then
         doubtful = out_of_memory
         return
      end if
      do row = 1, count
         cut = cuts(chosen(row))
         call fill_row(matrix, entries(cut%first:cut%first + cut%members - 1))
         do at = 1, matrix%length
            place = places(matrix%edges(at))
            costs(place) = costs(place) - cut_duals(row) * matrix%coefficients(at)
         end do
      end do
   end function reduce_costs
end module pricing
