! Counts Hamiltonian paths by backtracking, with a bit for each of at most 63 vertices.
!
! One path grows from its first vertex. A vertex whose only way in is from the path's end must come next,
! and one with no way out must come last; two of either kind are a dead end. Successors with at most two
! neighbours left are tried first, after Warnsdorff (1823). This infers less than the method "search", but
! needs no setting up, which would cost more than a small graph's whole search.
module mask_paths
   use kinds, only: int64
   implicit none
   private
   public :: masks_t, path_t, mask_vertices, undecided, count_paths, has_two

   ! The sign bit stays clear, so that subtracting from a mask cannot overflow.
   integer, parameter :: mask_vertices = 63
   integer, parameter :: undecided = -1, most_steps = 30000

   ! `tails` is filled in only if the graph is directed.
   type :: masks_t
      integer :: n
      logical :: directed
      integer(int64) :: heads(0:mask_vertices - 1), tails(0:mask_vertices - 1)
   end type masks_t

   type :: path_t
      integer :: vertex(mask_vertices + 1)
   end type path_t

   ! The choice of a path's next vertex.
   type :: level_t
      integer(int64) :: left, lasts   ! not yet visited; those of them at which the path may end
      integer(int64) :: untried
      integer(int64) :: pendant       ! have one neighbour left, and so must come next or last
      integer(int64) :: tight         ! have two at most, and are tried first
   end type level_t

contains

   ! The paths through all of `set` from one of `firsts` to one of `lasts`, up to `most`, or `undecided`.
   ! If it gets to `most`, the last of them is in `path`. An undirected path counts once.
   integer function count_paths(graph, set, firsts, lasts, most, path) result(found)
      type(masks_t), intent(in) :: graph
      integer(int64), value :: set, firsts, lasts
      integer, value :: most
      type(path_t), intent(inout) :: path
      type(level_t) :: saved(mask_vertices), now
      integer(int64) :: preferred, left, ends
      integer :: depth, step, v
      logical :: is_reversible

      is_reversible = firsts == lasts .and. .not. graph%directed .and. has_two(set)
      found = 0
      depth = 1
      now = level_at(graph, set, iand(lasts, set), set, set)
      now%untried = iand(now%untried, firsts)
      do step = 1, most_steps
         do while (now%untried == 0)
            depth = depth - 1
            if (depth == 0) return
            now = saved(depth)
         end do
         preferred = iand(now%untried, now%tight)
         v = trailz(merge(preferred, now%untried, preferred /= 0))
         path%vertex(depth) = v
         now%untried = ibclr(now%untried, v)
         left = ibclr(now%left, v)
         if (left == 0) then
            found = found + int(ibits(now%lasts, v, 1))
            if (found == most) return
            cycle
         end if
         ! Once every path from v is met, so is every path to it.
         if (is_reversible .and. depth == 1) now%lasts = ibclr(now%lasts, v)
         ends = only_last(iand(now%lasts, left), iand(now%pendant, left))
         if (ends == 0) cycle
         saved(depth) = now
         depth = depth + 1
         now = level_at(graph, left, ends, iand(graph%heads(v), left), merge(graph%tails(v), 0_int64, graph%directed))
      end do
      found = undecided
   end function count_paths

   ! The last step took an option from each of its head's `successors` and `predecessors`.
   pure function level_at(graph, left, lasts, successors, predecessors) result(level)
      type(masks_t), intent(in) :: graph
      integer(int64), value :: left, lasts, successors, predecessors
      type(level_t) :: level
      integer(int64) :: forced, stuck, rest, bit, options

      level = level_t(left, lasts, successors, 0, 0)
      forced = 0
      rest = successors
      if (graph%directed) then
         forced = without_any(graph%tails, successors, left)
         stuck = without_any(graph%heads, iand(predecessors, left), left)
         level%lasts = only_last(lasts, stuck)
         if (level%lasts == 0) level%untried = 0
      else
         do while (rest /= 0)
            bit = iand(rest, -rest)
            options = iand(graph%heads(trailz(rest)), left)
            rest = ieor(rest, bit)
            forced = ior(forced, merge(bit, 0_int64, options == 0))
            options = iand(options, options - 1)
            level%pendant = ior(level%pendant, merge(bit, 0_int64, options == 0))
            level%tight = ior(level%tight, merge(bit, 0_int64,.not. has_two(options)))
         end do
         forced = ior(forced, iand(level%pendant, not(lasts)))
      end if
      if (forced /= 0) level%untried = iand(level%untried, merge(0_int64, forced, has_two(forced)))
   end function level_at

   ! Where a path may end, given the vertices at which it must.
   elemental integer(int64) function only_last(lasts, required)
      integer(int64), intent(in) :: lasts, required

      only_last = iand(lasts, merge(-1_int64, merge(0_int64, required, has_two(required)), required == 0))
   end function only_last

   ! Those of the candidates that have no neighbour left.
   pure integer(int64) function without_any(neighbours, candidates, left) result(bare)
      integer(int64), intent(in) :: neighbours(0:mask_vertices - 1)
      integer(int64), value :: candidates, left

      bare = 0
      do while (candidates /= 0)
         if (iand(neighbours(trailz(candidates)), left) == 0) bare = ior(bare, iand(candidates, -candidates))
         candidates = iand(candidates, candidates - 1)
      end do
   end function without_any

   elemental logical function has_two(mask)
      integer(int64), intent(in) :: mask

      has_two = iand(mask, mask - 1) /= 0
   end function has_two
end module mask_paths
