! A balanced k-d tree (Bentley, 1975) with a bounding box in each cell, and its search for nearest neighbours
! (Friedman, Bentley and Finkel, 1977).
!
! Cell 1 is the root, and cell c splits into 2c and 2c + 1 at the median of its widest axis. So clusters, lines and
! repeated points cannot make it deep. Building renumbers the points, which puts near ones near in memory.
! Invariant: cell c holds the points first_in(n, c) to last_in(n, c). The cells past size(boxes, 3) / 2 are leaves.
module kd_trees
   use kinds, only: int32, int64, real64
   use linking, only: none
   use metrics, only: separation
   implicit none
   private
   public :: kd_tree_t, first_in, last_in, separation_from_cell, find_nearest

   integer(int32), parameter, public :: leaf_size = 8, most_levels = 32

   type :: kd_tree_t
      integer(int32) :: n, rule
      real(real64), pointer, contiguous :: xyz(:, :)  ! (3, 0:n - 1)
      real(real64), pointer, contiguous :: boxes(:, :, :)  ! (3, 2, cells): the low corner and the high one
   end type kd_tree_t

contains

   pure integer(int32) function first_in(n, cell)
      integer(int32), value, intent(in) :: n, cell

      first_in = int(shiftr(int(ibclr(cell, 31 - leadz(cell)), int64) * n, 31 - leadz(cell)), int32)
   end function first_in

   pure integer(int32) function last_in(n, cell)
      integer(int32), value, intent(in) :: n, cell

      last_in = int(shiftr(int(ibclr(cell, 31 - leadz(cell)) + 1, int64) * n, 31 - leadz(cell)), int32) - 1
   end function last_in

   ! Find the boxes of some cells, whose parents have been split, and split them. `order` moves with the points.
   subroutine split_cells(n, xyz, order, cells, boxes, first_cell, last_cell) bind(c, name="pyhc_split_cells")
      integer(int32), value, intent(in) :: n, cells, first_cell, last_cell
      real(real64), intent(inout) :: xyz(3, 0:n - 1), boxes(3, 2, cells)
      integer(int32), intent(inout) :: order(0:n - 1)
      real(real64) :: low(3), high(3)
      integer(int32) :: cell, point

      do cell = first_cell, last_cell
         low = huge(low)
         high = -huge(high)
         do point = first_in(n, cell), last_in(n, cell)
            low = min(low, xyz(:, point))
            high = max(high, xyz(:, point))
         end do
         boxes(:, 1, cell) = low
         boxes(:, 2, cell) = high
         if (2 * cell > cells) cycle
         call select(n, xyz, order, maxloc(high - low, 1), first_in(n, cell), last_in(n, cell), &
                     first_in(n, 2 * cell + 1))
      end do
   end subroutine split_cells

   ! Hoare's FIND (1961): put at `middle` the point that belongs there. It halves runs of equal keys too.
   pure subroutine select(n, xyz, order, axis, first, last, middle)
      integer(int32), value, intent(in) :: n, axis, middle
      integer(int32), intent(in) :: first, last
      real(real64), intent(inout) :: xyz(3, 0:n - 1)
      integer(int32), intent(inout) :: order(0:n - 1)
      real(real64) :: pivot, moved(3)
      integer(int32) :: low, high, left, right, number

      low = first
      high = last
      do while (low < high)
         ! The pivot's place is scrambled, since points often come sorted, or in order round a curve.
         pivot = xyz(axis, low + int(mod(1000003_int64 * low + 7919_int64 * high, high - low + 1_int64), int32))
         left = low
         right = high
         do while (left <= right)
            do while (xyz(axis, left) < pivot)
               left = left + 1
            end do
            do while (xyz(axis, right) > pivot)
               right = right - 1
            end do
            if (left > right) exit
            moved = xyz(:, left)
            xyz(:, left) = xyz(:, right)
            xyz(:, right) = moved
            number = order(left)
            order(left) = order(right)
            order(right) = number
            left = left + 1
            right = right - 1
         end do
         if (right < middle) low = left
         if (middle < left) high = right
      end do
   end subroutine select

   ! No point of the cell is nearer to `place` than this.
   pure real(real64) function separation_from_cell(tree, place, cell)
      type(kd_tree_t), intent(in) :: tree
      real(real64), intent(in) :: place(3)
      integer(int32), value, intent(in) :: cell
      real(real64) :: gaps(3)

      gaps = max(0.0_real64, tree%boxes(1:3, 1, cell) - place, place - tree%boxes(1:3, 2, cell))
      separation_from_cell = separation(tree%rule, gaps(1), gaps(2), gaps(3))
   end function separation_from_cell

   ! The other points nearest to one, in order, with their separations; a short list ends with `none`.
   ! With `region`, only those in that box count. The search climbs from the point's own leaf.
   pure subroutine find_nearest(tree, point, count, found, apart, region)
      type(kd_tree_t), intent(in) :: tree
      integer(int32), value, intent(in) :: point, count
      integer(int32), intent(out) :: found(count)
      real(real64), intent(out) :: apart(count)
      real(real64), optional, intent(in) :: region(3, 2)
      real(real64) :: place(3), gap, gaps(2 * most_levels), left, right
      integer(int32) :: waiting(2 * most_levels), top, leaves, home, cell, other, rank

      found = none
      apart = huge(apart)
      place = tree%xyz(1:3, point)
      leaves = (size(tree%boxes, 3) + 1) / 2
      home = leaves + int(((point + 1_int64) * leaves - 1) / tree%n, int32)
      waiting(1) = home
      gaps(1) = 0
      top = 1
      do
         if (top == 0) then
            if (home == 1) return
            ! A point outside the box differs on some axis by at least the distance to its nearest wall.
            gap = minval(min(place - tree%boxes(1:3, 1, home), tree%boxes(1:3, 2, home) - place), &
                         mask=tree%boxes(1:3, 1, 1) < tree%boxes(1:3, 2, 1))
            if (found(count) /= none .and. separation(tree%rule, min(gap, 1e150_real64), 0.0_real64, 0.0_real64) &
                >= apart(count)) return
            top = 1
            waiting(1) = ieor(home, 1)
            gaps(1) = separation_from_cell(tree, place, waiting(1))
            home = home / 2
         end if
         cell = waiting(top)
         top = top - 1
         if (gaps(top + 1) >= apart(count)) cycle
         if (present(region)) then
            if (any(tree%boxes(1:3, 2, cell) < region(:, 1) .or. tree%boxes(1:3, 1, cell) > region(:, 2))) cycle
         end if
         if (cell < leaves) then
            left = separation_from_cell(tree, place, 2 * cell)
            right = separation_from_cell(tree, place, 2 * cell + 1)
            waiting(top + 1) = 2 * cell + merge(1, 0, left <= right)
            waiting(top + 2) = ieor(waiting(top + 1), 1)
            gaps(top + 1) = max(left, right)
            gaps(top + 2) = min(left, right)
            top = top + 2
            cycle
         end if
         do other = first_in(tree%n, cell), last_in(tree%n, cell)
            gap = separation(tree%rule, tree%xyz(1, other) - place(1), tree%xyz(2, other) - place(2), &
                             tree%xyz(3, other) - place(3))
            if (gap >= apart(count) .or. other == point) cycle
            if (present(region)) then
               if (any(tree%xyz(1:3, other) < region(:, 1) .or. tree%xyz(1:3, other) > region(:, 2))) cycle
            end if
            do rank = count, 2, -1
               if (apart(rank - 1) <= gap) exit
               apart(rank) = apart(rank - 1)
               found(rank) = found(rank - 1)
            end do
            apart(rank) = gap
            found(rank) = other
         end do
      end do
   end subroutine find_nearest

   ! The nearest neighbours of `count` points, from `first` on.
   subroutine nearest_points(n, rule, xyz, cells, boxes, first, count, width, found) bind(c, name="pyhc_nearest_points")
      integer(int32), value, intent(in) :: n, rule, cells, first, count, width
      real(real64), target, intent(in) :: xyz(3, 0:n - 1), boxes(3, 2, cells)
      integer(int32), intent(inout) :: found(width, first:first + count - 1)
      real(real64) :: apart(width)
      type(kd_tree_t) :: tree
      integer(int32) :: point

      tree = kd_tree_t(n, rule, xyz, boxes)
      do point = first, first + count - 1
         call find_nearest(tree, point, width, found(:, point), apart)
      end do
   end subroutine nearest_points
end module kd_trees
