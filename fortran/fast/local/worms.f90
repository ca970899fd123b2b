! Randomises a digraph's cycle cover, which is a perfect matching of its ports, by the worm algorithm
! (Prokof'ev and Svistunov 2001).
!
! A matching found greedily leans one way across whole regions of a grid, and there no short alternating cycle exists.
! A worm unmatches two ports, its head and its tail. The head takes a random neighbour, whose old mate becomes the
! head, until it takes the tail. While a worm is open, every port but those two is matched.
module worms
   use kinds, only: int32
   use outcomes, only: finished, unfinished
   use xorshift, only: random_below
   implicit none
   private
   public :: shake

   type, bind(c) :: progress_t
      integer(int32) :: random  ! at first, any seed but 0
      integer(int32) :: steps_due  ! no worm is begun once these are taken
      integer(int32) :: is_open, head, tail
   end type progress_t

contains

   ! `mate` pairs the ports across the free edges of a cycle cover. It is valid again once this has finished.
   integer(int32) function shake(n, starts, heads, mate, progress, budget) bind(c, name="pyhc_shake")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      integer(int32), intent(inout) :: mate(0:n - 1)
      type(progress_t), intent(inout) :: progress
      integer(int32) :: work, taken, freed

      shake = finished
      associate (head => progress%head)
         do work = 1, budget
            if (progress%is_open == 0) then
               if (progress%steps_due == 0) return
               head = random_below(progress%random, n)
               progress%tail = mate(head)
            end if
            taken = heads(starts(head) + random_below(progress%random, starts(head + 1) - starts(head)))
            freed = mate(taken)
            mate(taken) = head
            mate(head) = taken
            head = freed
            progress%is_open = merge(0, 1, taken == progress%tail)
            progress%steps_due = max(0, progress%steps_due - 1)
         end do
      end associate
      shake = unfinished
   end function shake
end module worms
