! Quadrant neighbours (Miller and Pekny, 1995): the nearest points in each of four directions. Unlike the nearest of
! all, they lead out of a cluster and off a line. In space, the directions are those of a plane: on the globe the one
! nearest to the tangent, and otherwise that of the two widest axes.
module quadrants
   use kd_trees, only: find_nearest, kd_tree_t
   use kinds, only: int32, real64
   use linking, only: none
   use metrics, only: great_circle
   implicit none
   private
   public :: quadrant_neighbours

   integer(int32), parameter :: pool_size = 12

contains

   ! For `count` points from `first` on: the `closest` nearest, and as many more as give each quadrant `each`.
   subroutine quadrant_neighbours(n, rule, xyz, cells, boxes, closest, each, first, count, width, found) &
      bind(c, name="pyhc_quadrant_neighbours")
      integer(int32), value, intent(in) :: n, rule, cells, closest, each, first, count, width
      real(real64), target, intent(in) :: xyz(3, 0:n - 1), boxes(3, 2, cells)
      integer(int32), intent(inout) :: found(width, first:first + count - 1)
      type(kd_tree_t) :: tree
      real(real64) :: apart(pool_size), region(3, 2)
      integer(int32) :: pool(pool_size), inside(each), point, quadrant, normal, length, held, rank

      tree = kd_tree_t(n, rule, xyz, boxes)
      normal = minloc(boxes(:, 2, 1) - boxes(:, 1, 1), 1, back=.true.)
      do point = first, first + count - 1
         if (rule == great_circle) normal = maxloc(abs(xyz(:, point)), 1)
         call find_nearest(tree, point, pool_size, pool, apart)
         found(:, point) = none
         found(:closest, point) = pool(:closest)
         length = closest
         do quadrant = 0, 3
            region = quadrant_of(xyz(:, point), normal, quadrant)
            held = 0
            do rank = 1, min(pool_size, n - 1)
               if (any(xyz(:, pool(rank)) < region(:, 1) .or. xyz(:, pool(rank)) > region(:, 2))) cycle
               held = held + 1
               inside(held) = pool(rank)
               if (held == each) exit
            end do
            if (held < each) call find_nearest(tree, point, each, inside, apart, region)
            do rank = 1, each
               if (any(pool(:closest) == inside(rank))) cycle
               length = length + 1
               found(length, point) = inside(rank)
            end do
         end do
      end do
   end subroutine quadrant_neighbours

   ! Each quadrant has one of its two sides, and none has the corner.
   pure function quadrant_of(corner, normal, quadrant) result(region)
      real(real64), intent(in) :: corner(3)
      integer(int32), intent(in) :: normal, quadrant
      real(real64) :: region(3, 2)
      integer(int32) :: open_axis, closed_axis, open_side

      region(:, 1) = -huge(region)
      region(:, 2) = huge(region)
      open_axis = 1 + mod(normal + mod(quadrant, 2), 3)
      closed_axis = 6 - normal - open_axis
      open_side = 1 + quadrant / 2
      region(open_axis, open_side) = corner(open_axis) + (3 - 2 * open_side) * spacing(corner(open_axis))
      region(closed_axis, merge(1, 2, quadrant == 0 .or. quadrant == 3)) = corner(closed_axis)
   end function quadrant_of
end module quadrants
