! The metrics of pyhc/metrics.py, as integer costs.
!
! Every point has three coordinates, and one on the globe is a unit vector. The `separation` of two points is a norm
! of their difference, squared if it is Euclidean. Their cost is floor(scale * length + offset), where the length
! follows from the separation. Invariant: cost never falls as separation grows, so a k-d tree can search by either.
module metrics
   use kinds, only: int32, int64, real64
   implicit none
   private
   public :: metric_t, separation, cost_at, point_cost

   integer(int32), parameter, public :: euclidean = 0, great_circle = 1, manhattan = 3, chebyshev = 4
   integer(int32), parameter, public :: rounded_up = 2  ! TSPLIB's ceiling(sqrt(separation / scale))

   type :: metric_t
      integer(int32) :: rule
      real(real64) :: scale, offset
      real(real64), pointer, contiguous :: xyz(:, :)  ! (3, 0:n - 1)
   end type metric_t

contains

   pure real(real64) function separation(rule, dx, dy, dz)
      integer(int32), value, intent(in) :: rule
      real(real64), value, intent(in) :: dx, dy, dz

      if (rule < manhattan) then
         separation = dx * dx + dy * dy + dz * dz
      else if (rule == manhattan) then
         separation = abs(dx) + abs(dy) + abs(dz)
      else
         separation = max(abs(dx), abs(dy), abs(dz))
      end if
   end function separation

   pure integer(int64) function cost_at(metric, apart)
      type(metric_t), intent(in) :: metric
      real(real64), value, intent(in) :: apart  ! a separation

      select case (metric%rule)
      case (euclidean)
         cost_at = int(metric%scale * sqrt(apart) + metric%offset, int64)
      case (rounded_up)
         cost_at = ceiling(sqrt(apart / metric%scale), int64)
      case (great_circle)
         cost_at = int(metric%scale * 2 * asin(min(1.0_real64, sqrt(apart) / 2)) + metric%offset, int64)
         cost_at = max(cost_at, 0_int64)
      case default
         cost_at = int(metric%scale * apart + metric%offset, int64)
      end select
   end function cost_at

   pure integer(int64) function point_cost(metric, a, b)
      type(metric_t), intent(in) :: metric
      integer(int32), value, intent(in) :: a, b

      point_cost = cost_at(metric, separation(metric%rule, metric%xyz(1, a) - metric%xyz(1, b), &
                                              metric%xyz(2, a) - metric%xyz(2, b), metric%xyz(3, a) - metric%xyz(3, b)))
   end function point_cost

   subroutine pair_costs(n, rule, scale, offset, xyz, count, tails, heads, costs) bind(c, name="pyhc_pair_costs")
      integer(int32), value, intent(in) :: n, rule, count
      real(real64), value, intent(in) :: scale, offset
      real(real64), target, intent(in) :: xyz(3, 0:n - 1)
      integer(int32), intent(in) :: tails(count), heads(count)
      integer(int64), intent(out) :: costs(count)
      type(metric_t) :: metric
      integer(int32) :: pair

      metric = metric_t(rule, scale, offset, xyz)
      do pair = 1, count
         costs(pair) = point_cost(metric, tails(pair), heads(pair))
      end do
   end subroutine pair_costs
end module metrics
