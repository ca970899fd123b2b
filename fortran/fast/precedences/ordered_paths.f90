! A path that keeps a partial order, and its descent by path-preserving 3-exchanges (Gambardella and Dorigo 2000).
!
! An exchange cuts three arcs and swaps the two segments between them, reversing neither. It keeps the order if no
! pair of the order's transitive reduction joins the segments. In place of the lexicographic search, exchanges are
! built from lists of near vertices by the gain criterion of Lin and Kernighan (1973), and only one that gains is
! tested against the order.
module ordered_paths
   use kinds, only: int8, int32, int64
   implicit none
   private
   public :: path_t, descend, wake

   type :: path_t
      integer(int32) :: n, waiting = 0
      integer(int64) :: work = 0, random
      integer(int64), pointer, contiguous :: cost_from(:, :), cost_to(:, :)  ! of the arc u, v: (v, u), and (u, v)
      integer(int8), pointer, contiguous :: side(:, :)  ! (u, v) is -1 if u must come before v, and 1 if after
      integer(int32), pointer, contiguous :: near(:, :)  ! the heads of each vertex's cheapest arcs, in order
      integer(int32), pointer, contiguous :: starts(:), linked(:)  ! the transitive reduction, both ways, as CSR
      integer(int32), pointer, contiguous :: legs(:)  ! for each place, the last place up to there that has a pin
      integer(int32), pointer, contiguous :: pins(:)  ! each vertex's pinned place, or none. The ends are pinned
      integer(int32), pointer, contiguous :: vertices(:), places(:), stack(:), is_waiting(:)
   end type path_t

contains

   ! Have the descent try to replace the arc that leaves a vertex.
   subroutine wake(path, vertex)
      type(path_t), intent(inout) :: path
      integer(int32), intent(in) :: vertex

      if (path%is_waiting(vertex) == 1) return
      path%is_waiting(vertex) = 1
      path%stack(path%waiting) = vertex
      path%waiting = path%waiting + 1
   end subroutine wake

   subroutine descend(path)
      type(path_t), intent(inout) :: path
      integer(int32) :: vertex

      do while (path%waiting > 0)
         path%waiting = path%waiting - 1
         vertex = path%stack(path%waiting)
         path%is_waiting(vertex) = 0
         call exchange_from(path, path%places(vertex))
      end do
   end subroutine descend

   ! Make the first exchange that gains by cutting after the places p, q and r, which are in cyclic order.
   subroutine exchange_from(path, p)
      type(path_t), intent(inout) :: path
      integer(int32), value :: p
      integer(int32) :: i, j, q, r, a, b, c
      integer(int64) :: first_gain, gain

      associate (at => path%vertices, cost => path%cost_from)
         do i = 1, size(path%near, 1)
            first_gain = cost(at(p + 1), at(p)) - cost(path%near(i, at(p)), at(p))
            if (first_gain <= 0) return
            q = path%places(path%near(i, at(p))) - 1
            if (q < 0 .or. q == p) cycle
            if (path%legs(q) /= path%legs(p)) cycle
            do j = 1, size(path%near, 1)
               path%work = path%work + 2
               gain = first_gain + cost(at(q + 1), at(q)) - cost(path%near(j, at(q)), at(q))
               if (gain <= 0) exit
               r = path%places(path%near(j, at(q))) - 1
               if (r < 0 .or. count([p < q, q < r, r < p]) /= 2) cycle
               if (gain + cost(at(r + 1), at(r)) - path%cost_to(at(r), at(p + 1)) <= 0) cycle
               a = min(p, q, r)
               c = max(p, q, r)
               b = p + q + r - a - c
               if (path%legs(a) /= path%legs(c)) cycle
               if (are_linked(path, a, b, c)) cycle
               call swap(path, a, b, c)
               return
            end do
         end do
      end associate
   end subroutine exchange_from

   ! Whether the order links the places a+1..b to b+1..c. It looks from the shorter side, outwards from b.
   logical function are_linked(path, a, b, c)
      type(path_t), intent(inout) :: path
      integer(int32), intent(in) :: a, b, c
      integer(int32) :: step, vertex, link, other
      logical :: is_left

      is_left = b - a < c - b
      are_linked = .true.
      do step = 1, min(b - a, c - b)
         vertex = path%vertices(merge(b + 1 - step, b + step, is_left))
         path%work = path%work + 2 + path%starts(vertex + 1) - path%starts(vertex)
         do link = path%starts(vertex), path%starts(vertex + 1) - 1
            other = path%places(path%linked(link))
            if (other > merge(b, a, is_left) .and. other <= merge(c, b, is_left)) return
         end do
      end do
      are_linked = .false.
   end function are_linked

   subroutine swap(path, a, b, c)
      type(path_t), intent(inout) :: path
      integer(int32), intent(in) :: a, b, c
      integer(int32) :: place

      call wake(path, path%vertices(a))
      call wake(path, path%vertices(b))
      call wake(path, path%vertices(c))
      path%vertices(a + 1:c) = cshift(path%vertices(a + 1:c), b - a)
      do place = a + 1, c
         path%places(path%vertices(place)) = place
      end do
      path%work = path%work + 20 + c - a
   end subroutine swap
end module ordered_paths
