! The first sieve of pricing over a complete graph (Applegate, Bixby, Chvatal and Cook, 2006): a pair can matter to
! the LP only if its cost is at most the sum of its ends' reaches. All pairs are tried, since an LP has few points.
module near_pairs
   use kinds, only: int32, int64, real64
   use metrics, only: metric_t, point_cost
   implicit none
   private
   public :: pairs_in_reach

contains

   ! List those whose lesser end is from `first` to `last`, in order. Return how many there are.
   integer(int32) function pairs_in_reach(n, rule, scale, offset, xyz, reaches, first, last, pairs) &
      result(count) bind(c, name="pyhc_pairs_in_reach")
      integer(int32), value, intent(in) :: n, rule, first, last
      real(real64), value, intent(in) :: scale, offset
      real(real64), target, intent(in) :: xyz(3, 0:n - 1)
      integer(int64), intent(in) :: reaches(0:n - 1)
      integer(int32), intent(out) :: pairs((last - first + 1) * (n - first), 2)
      type(metric_t) :: metric
      integer(int32) :: tail, head

      metric = metric_t(rule, scale, offset, xyz)
      count = 0
      do tail = first, last
         do head = tail + 1, n - 1
            if (point_cost(metric, tail, head) > reaches(tail) + reaches(head)) cycle
            count = count + 1
            pairs(count, :) = [tail, head]
         end do
      end do
   end function pairs_in_reach
end module near_pairs
