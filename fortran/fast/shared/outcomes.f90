! What a kernel says at the end of its budget of work.
module outcomes
   use kinds, only: int32
   implicit none
   private

   integer(int32), parameter, public :: unfinished = 0, finished = 1, impossible = 2
end module outcomes
