! What a resumable kernel returns.
!
! After `unfinished` its budget is spent, and a call with the same arrays goes on from there.
! `impossible` is a proof that what was sought does not exist, never a sign of giving up.
module outcomes
   use kinds, only: int32
   implicit none
   private

   integer(int32), parameter, public :: unfinished = 0, finished = 1, impossible = 2
end module outcomes
