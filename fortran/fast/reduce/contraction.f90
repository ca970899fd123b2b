! Copies out what forcing has left open: the vertices with fewer than two links, and the usable edges among them.
!
! Each segment is thereby contracted to its two ends, and the circuits of the copy that join each such pair are those
! of the graph. The copy is in breadth-first order, so that neighbours lie close in memory whatever the labels were.
! The parity of the depths is a 2-colouring to try: the caller tests whether it is a proper one.
module contraction
   use kinds, only: int32
   use linking, only: none
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: contract

   type, bind(c) :: progress_t
      integer(int32) :: copied, queued, roots_tried
   end type progress_t

contains

   ! `order` lists the vertices kept, and the new adjacency lists hold their old numbers. `side` starts as
   ! `none`, and ends as the parity of each one's depth. The search starts near `first_root`, and does
   ! not go on through a vertex with more than `hub_degree` edges, which would scramble the order.
   integer(int32) function contract(n, starts, heads, links, far_end, first_root, hub_degree, order, side, &
                                    new_starts, new_heads, progress, budget) bind(c, name="pyhc_contract")
      integer(int32), value :: n, first_root, hub_degree, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), links(2, 0:n - 1), far_end(0:n - 1)
      integer(int32), intent(inout) :: order(0:n - 1), side(0:n - 1), new_starts(0:n), new_heads(0:starts(n) - 1)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads, new_heads
      integer(int32) :: work, v, w, arc, filled

      work = 0
      contract = unfinished
      do while (work < budget)
         work = work + 1
         if (progress%copied < progress%queued) then
            v = order(progress%copied)
            filled = new_starts(progress%copied)
            do arc = starts(v), starts(v + 1) - 1
               w = heads(arc)
               if (links(2, w) /= none .or. w == far_end(v)) cycle
               new_heads(filled) = w
               filled = filled + 1
               if (side(w) == none .and. starts(v + 1) - starts(v) <= hub_degree) call enqueue(w, 1 - side(v))
            end do
            work = work + starts(v + 1) - starts(v)
            progress%copied = progress%copied + 1
            new_starts(progress%copied) = filled
         else if (progress%roots_tried < n) then
            v = mod(first_root + progress%roots_tried, n)
            progress%roots_tried = progress%roots_tried + 1
            if (side(v) == none .and. links(2, v) == none) call enqueue(v, 0)
         else
            contract = finished
            return
         end if
      end do

   contains

      subroutine enqueue(vertex, its_side)
         integer(int32), intent(in) :: vertex, its_side

         side(vertex) = its_side
         order(progress%queued) = vertex
         progress%queued = progress%queued + 1
      end subroutine enqueue
   end function contract
end module contraction
