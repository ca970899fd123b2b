! Reads calls of HC from standard input, and prints NC, NB, S and AR after each.
! Every array has exactly the length promised, so that -fcheck=bounds sees any overrun.
program call_hc
   implicit none
   integer, allocatable :: pr(:), ar(:), s(:), pc(:), ac(:), work(:, :)
   integer :: n, np1, m, kw, nc, nb, status

   do
      read (*, *, iostat=status) n, np1, m, kw, nc, nb
      if (status /= 0) exit
      allocate (pr(np1), ar(m), s(n), pc(np1), ac(m), work(n, 6), source=-77)
      if (np1 > 0) read (*, *) pr, ar
      call hc(n, pr, ar, kw, nc, nb, s, np1, m, pc, ac, &
              work(:, 1), work(:, 2), work(:, 3), work(:, 4), work(:, 5), work(:, 6))
      print '(*(i0, :, 1x))', nc, nb, s, ar
      deallocate (pr, ar, s, pc, ac, work)
   end do
end program call_hc
