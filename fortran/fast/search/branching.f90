! Chooses the edge to branch on.
!
! The node is chosen fail-first (Haralick and Elliott, 1980): the fewest live edges, with the ends of
! segments preferred and the region put last. A randomised search divides that degree by the node's conflict
! weight, as in dom/wdeg (Boussemart, Hemery, Lecoutre and Sais, 2004). The neighbour is chosen by
! Warnsdorff's rule (1823).
module branching
   use kinds, only: int64, real32
   use search_types, only: outside
   use partial_paths, only: paths_t
   implicit none
   private
   public :: choose_edge, lehmer_below

   ! On a larger graph only this many nodes are looked at, so that a decision costs no scan of it.
   integer, parameter :: window = 400
   integer(int64), parameter :: lehmer_modulus = 2_int64**31 - 1
   real(real32), parameter :: region_penalty = 1.0e9

contains

   subroutine choose_edge(paths, u, at)
      type(paths_t), intent(in) :: paths
      integer, intent(out) :: u, at
      real(real32) :: lowest

      associate (search => paths%search)
         u = -1
         lowest = huge(lowest)
         if (search%alive > window) then
            ! The nodes that lost edges last are where the segments are growing.
            call consider(paths, paths%trail(max(1, search%trail_length - window):search%trail_length), u, lowest)
         end if
         if (u < 0) call consider(paths, paths%active(max(1, search%alive - window):search%alive), u, lowest)
         at = warnsdorff_neighbour(paths, u)
         search%work = search%work - min(search%alive, window) - paths%node(u)%degree
      end associate
   end subroutine choose_edge

   ! A number from 0 to bound - 1, by Lehmer's generator, whose state fits a field of `search_t`.
   function lehmer_below(random, bound) result(number)
      integer, intent(inout) :: random
      integer, intent(in) :: bound
      integer :: number

      random = int(mod(48271_int64 * random, lehmer_modulus))
      number = int(shiftr(int(random, int64) * bound, 31))
   end function lehmer_below

   subroutine consider(paths, candidates, best, lowest)
      type(paths_t), intent(in) :: paths
      integer, intent(in), contiguous :: candidates(:)
      integer, intent(inout) :: best
      real(real32), intent(inout) :: lowest
      real(real32) :: cost
      integer :: i

      do i = size(candidates), 1, -1
         associate (node => paths%node(candidates(i)))
            if (node%need == 0) cycle
            cost = real(node%degree, real32) * merge(1.0, 4.0, node%need == 1)
            if (node%bit /= outside) cost = cost * region_penalty
            if (paths%search%random /= 0) cost = cost / real(node%conflicts, real32)
         end associate
         if (cost >= lowest) cycle
         lowest = cost
         best = candidates(i)
         if (lowest <= 2.0 .and. paths%search%random == 0) return
      end do
   end subroutine consider

   ! Warnsdorff's rule: the neighbour with the fewest edges to spare would be the first to be cut off.
   function warnsdorff_neighbour(paths, u) result(best)
      type(paths_t), intent(in) :: paths
      integer, intent(in) :: u
      integer :: best, at, spare, fewest, ties

      best = -1
      fewest = huge(fewest)
      ties = 0
      do at = paths%node(u)%first, paths%node(u)%first + paths%node(u)%degree - 1
         associate (other => paths%node(paths%slot(at)%neighbour))
            spare = other%degree - other%need
         end associate
         if (spare < fewest) then
            best = at
            fewest = spare
            ties = 1
         else if (spare == fewest .and. paths%search%random /= 0) then
            ties = ties + 1
            if (lehmer_below(paths%search%random, ties) == 0) best = at
         end if
      end do
   end function warnsdorff_neighbour
end module branching
