! Randomises a digraph's cycle cover, which is a perfect matching of its ports, by the worm algorithm
! (Prokof'ev and Svistunov 2001).
!
! A matching found greedily leans one way across whole regions of a grid, and there no short alternating cycle exists.
! A worm unmatches two ports, its head and its tail. The head takes a random neighbour, whose old mate becomes the
! head, until it takes the tail. While a worm is open, every port but those two is matched.
module worms
   use kinds, only: int32, int64
   use chance, only: random_below
   use outcomes, only: finished, unfinished
   implicit none
   private
   public :: run_worms

   type, bind(c) :: progress_t
      integer(int32) :: work  ! in the last call
      integer(int32) :: steps_due  ! no worm is begun once these are taken
      integer(int32) :: is_open, head, tail
   end type progress_t

contains

   ! `mate` pairs the ports across the free edges of a cycle cover. It is valid again once this has finished.
   integer(int32) function run_worms(n, starts, heads, mate, random, progress, budget) bind(c, name="pyhc_run_worms")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      integer(int32), intent(inout) :: mate(0:n - 1)
      integer(int64), intent(inout) :: random
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      integer(int32) :: work, taken, freed

      associate (head => progress%head)
         do work = 1, budget
            if (progress%is_open == 0) then
               if (progress%steps_due == 0) exit
               head = random_below(random, n)
               progress%tail = mate(head)
            end if
            taken = heads(starts(head) + random_below(random, starts(head + 1) - starts(head)))
            freed = mate(taken)
            mate(taken) = head
            mate(head) = taken
            head = freed
            progress%is_open = merge(0, 1, taken == progress%tail)
            progress%steps_due = max(0, progress%steps_due - 1)
         end do
      end associate
      progress%work = work - 1
      run_worms = merge(finished, unfinished, work <= budget)
   end function run_worms
end module worms
