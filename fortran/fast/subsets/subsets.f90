! The Bellman-Held-Karp dynamic program (Bellman, 1962; Held and Karp, 1962), over the sets of vertices that a path
! from a fixed start has visited.
!
! Let f(S, v) be the number of paths from the start through exactly S that end at v. Then f(S + w, w) is the sum of
! f(S, v) over the arcs from v to w. With min for the sum and costs added along arcs, it is the least cost instead.
! Layer k holds f for the sets of k vertices, each at its rank in the combinatorial number system, so a layer has
! no gaps and needs only the one before. Each entry has one source set, so threads can share a layer without locks.
module subsets
   use kinds, only: int32, int64
   implicit none
   private
   public :: extend_layer, mark_onward

   integer, parameter :: max_vertices = 31
   ! Short enough for a sum over all vertices to need no carry. Two limbs hold 31!.
   integer, parameter :: limb_bits = 57
   ! The cost of a missing arc or path. The caller makes sure that no path costs so much.
   integer(int64), parameter :: infinite_cost = 2_int64**62

contains

   ! A layer counts the paths through each set of k vertices, by their last vertex, or holds their least
   ! cost. Its sets are in ascending order. Extend `count` of them, from number `first`, into the next layer.
   ! `arcs(w, v)` is the cost from v to w; or, to count, all ones if there is that arc and else 0.
   subroutine extend_layer(m, k, has_costs, arcs, binomials, first, count, limbs, layer, next_limbs, next_layer) &
      bind(c, name="pyhc_extend_layer")
      integer(int32), value :: m, k, has_costs, first, count, limbs, next_limbs
      integer(int64), intent(in) :: arcs(0:m - 1, 0:m - 1), binomials(0:m + 1, 0:m)  ! (j, i) is i choose j
      integer(int64), intent(in) :: layer(limbs, k, 0:binomials(k, m) - 1)
      integer(int64), intent(inout) :: next_layer(next_limbs, k + 1, 0:binomials(k + 1, m) - 1)
      !f2py check m <= max_vertices
      !f2py check first + count <= binomials(k, m)
      integer(int64) :: sums(0:max_vertices, 2), padded(0:max_vertices, 0:m - 1), ranks(0:max_vertices)
      integer(int64) :: set, rest, rank, lowest, first_limb
      integer :: members(max_vertices), i, w, before, missing, at

      sums = 0
      padded = 0
      padded(:m - 1, :) = arcs
      first_limb = merge(-1_int64, maskr(limb_bits, int64), has_costs /= 0)
      set = set_of_rank(m, k, binomials, first)
      do at = first, first + count - 1
         rest = set
         do i = 1, k
            members(i) = trailz(rest)
            rest = iand(rest, rest - 1)
         end do
         if (has_costs == 0) then
            call add_counts(m, k, limbs, padded, members, layer(:, :, at), sums)
         else
            sums(:m - 1, 1) = infinite_cost
            do i = 1, k
               if (layer(1, i, at) == infinite_cost) cycle
               sums(:m - 1, 1) = min(sums(:m - 1, 1), cost_after(layer(1, i, at), arcs(:, members(i))))
            end do
         end if
         ! What the members add to a larger set's rank, if i of them come before the new vertex.
         ranks(k) = at
         do i = k, 1, -1
            ranks(i - 1) = ranks(i) + binomials(i + 1, members(i)) - binomials(i, members(i))
         end do
         rest = not(set)
         do missing = 0, m - k - 1
            w = trailz(rest)
            rest = iand(rest, rest - 1)
            before = w - missing
            rank = ranks(before) + binomials(before + 1, w)
            next_layer(1, before + 1, rank) = iand(sums(w, 1), first_limb)
            if (next_limbs == 2) next_layer(2, before + 1, rank) = sums(w, 2) + shiftr(sums(w, 1), limb_bits)
         end do
         ! Gosper's hack gives the next set of the same size.
         lowest = iand(set, -set)
         set = ior(set + lowest, shiftr(ieor(set, set + lowest), 2 + trailz(set)))
      end do
   end subroutine extend_layer

   ! The sums for every next vertex, eight at a time so that they stay in registers.
   pure subroutine add_counts(m, k, limbs, arcs, members, counts, sums)
      integer, value :: m, k, limbs
      integer, intent(in) :: members(k)
      integer(int64), intent(in) :: arcs(0:max_vertices, 0:m - 1), counts(limbs, k)
      integer(int64), intent(inout) :: sums(0:max_vertices, 2)
      integer(int64) :: eight(8)
      integer :: limb, first, i

      do limb = 1, limbs
         do first = 0, m - 1, 8
            eight = 0
            do i = 1, k
               eight = eight + iand(counts(limb, i), arcs(first:first + 7, members(i)))
            end do
            sums(first:first + 7, limb) = eight
         end do
      end do
   end subroutine add_counts

   elemental integer(int64) function cost_after(path, arc)
      integer(int64), intent(in) :: path, arc

      cost_after = merge(infinite_cost, path + arc, arc == infinite_cost)
   end function cost_after

   pure integer(int64) function set_of_rank(m, k, binomials, rank) result(set)
      integer, intent(in) :: m, k, rank
      integer(int64), intent(in) :: binomials(0:m + 1, 0:m)
      integer(int64) :: left
      integer :: v, needed

      set = 0
      left = rank
      needed = k
      do v = m - 1, 0, -1
         if (needed == 0 .or. binomials(needed, v) > left) cycle
         set = ibset(set, v)
         left = left - binomials(needed, v)
         needed = needed - 1
      end do
   end function set_of_rank

   ! The same program on bits, to find one circuit: for each set from `first` to `last`, the vertices that a path
   ! through it can go on to.
   ! `onward(0)` holds the start's successors, and the sets before `first` are done.
   subroutine mark_onward(m, successors, first, last, onward) bind(c, name="pyhc_mark_onward")
      integer(int32), value :: m
      integer(int64), value :: first, last
      integer(int32), intent(in) :: successors(0:m - 1)
      integer(int32), intent(inout) :: onward(0:last)
      !f2py longer onward
      integer(int64) :: set, rest
      integer :: v, reached

      do set = first, last
         reached = 0
         rest = set
         do while (rest /= 0)
            v = trailz(rest)
            rest = iand(rest, rest - 1)
            reached = ior(reached, iand(successors(v), -ibits(onward(ibclr(set, v)), v, 1)))
         end do
         onward(set) = reached
      end do
   end subroutine mark_onward
end module subsets
