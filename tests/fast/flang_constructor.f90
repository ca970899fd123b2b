! A fault of flang 19 that the kernels keep clear of. From -O1 up, a structure constructor fills an
! array component as if its lower bound were 1, and so writes past its end.
!
!    flang-new-19 -O0 flang_constructor.f90 && ./a.out    prints 10 20 30
!    flang-new-19 -O1 flang_constructor.f90 && ./a.out    prints  ? 10 20
program flang_constructor
   implicit none

   type :: box_t
      integer :: count, items(0:2), after
   end type box_t

   type(box_t) :: box

   ! The count is unknown to the compiler, so that the constructor is not folded into a constant.
   box = box_t(command_argument_count(), [10, 20, 30], 0)
   print *, box%items
end program flang_constructor
