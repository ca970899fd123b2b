! Merges the cycles of a 2-factor by 2-opt moves, as in the patching of Karp (1979).
!
! The links v-a and w-b of two different cycles give way to the edges v-w and a-b. Such a move never splits a cycle,
! so union-find is enough to tell the cycles apart. Each vertex keeps its degree, and its link to its partner.
! The links may also hold paths, each of which counts as a cycle here.
module patching
   use kinds, only: int32
   use disjoint_sets, only: leader, unite
   use linking, only: none, replace_link
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: patch

   type, bind(c) :: progress_t
      integer(int32) :: cycles
      integer(int32) :: united, scanned, cycles_before_pass
   end type progress_t

contains

   ! Pass over the vertices until a pass merges nothing. `sets` and `neighbour_of` start as -1 throughout.
   integer(int32) function patch(n, starts, heads, partner, links, sets, neighbour_of, progress, budget) &
      bind(c, name="pyhc_patch")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1)
      integer(int32), intent(inout) :: links(2, 0:n - 1), sets(0:n - 1), neighbour_of(0:n - 1)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      integer(int32) :: work, v, i

      if (progress%united == 0) progress%cycles = n
      work = 0
      patch = unfinished
      do while (work < budget)
         if (progress%united < n) then
            v = progress%united
            progress%united = v + 1
            do i = 1, 2
               if (links(i, v) > v) call unite(n, sets, v, links(i, v), progress%cycles)
            end do
            work = work + 4
         else if (progress%cycles == 1 .or. &
                  (progress%scanned == n .and. progress%cycles == progress%cycles_before_pass)) then
            patch = finished
            return
         else
            if (progress%scanned == n) progress%scanned = 0
            if (progress%scanned == 0) progress%cycles_before_pass = progress%cycles
            call merge_at(progress%scanned)
            progress%scanned = progress%scanned + 1
         end if
      end do

   contains

      subroutine merge_at(v)
         integer(int32), intent(in) :: v
         integer(int32) :: own, side, other_side, arc, a, b, w
         logical :: is_marked

         own = leader(n, sets, v)
         work = work + 1
         if (-sets(own) > n / 2) return  ! the smaller cycle will find the same exchange
         do side = 1, 2
            a = links(side, v)
            if (a == none .or. a == partner(v)) cycle
            if (degree(a) > 64 * degree(v)) cycle  ! a hub would be read again after every exchange
            is_marked = .false.
            work = work + degree(v)
            do arc = starts(v), starts(v + 1) - 1
               w = heads(arc)
               if (leader(n, sets, w) == own) cycle
               if (.not. is_marked) call mark_neighbours(a)
               is_marked = .true.
               do other_side = 1, 2
                  b = links(other_side, w)
                  if (b == none .or. b == partner(w)) cycle
                  if (neighbour_of(b) /= a) cycle
                  call replace_link(links(:, v), a, w)
                  call replace_link(links(:, a), v, b)
                  call replace_link(links(:, w), b, v)
                  call replace_link(links(:, b), w, a)
                  call unite(n, sets, v, w, progress%cycles)
                  return
               end do
            end do
         end do
      end subroutine merge_at

      subroutine mark_neighbours(a)
         integer(int32), intent(in) :: a
         integer(int32) :: arc

         do arc = starts(a), starts(a + 1) - 1
            neighbour_of(heads(arc)) = a
         end do
         work = work + degree(a)
      end subroutine mark_neighbours

      pure integer(int32) function degree(vertex)
         integer(int32), intent(in) :: vertex

         degree = starts(vertex + 1) - starts(vertex)
      end function degree
   end function patch
end module patching
