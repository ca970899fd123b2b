! Chooses the edge to decide next: one at the most constrained end of any path.
module branching
   use kinds, only: int64, real32
   use search_types, only: outside
   use partial_paths, only: paths_t
   implicit none
   private
   public :: choose_edge, draw

   ! On a larger graph only this many nodes are looked at, so that a decision costs no scan of it.
   integer, parameter :: window = 400
   real(real32), parameter :: left_for_last = 1.0e9

contains

   subroutine choose_edge(paths, u, at)
      type(paths_t), intent(in) :: paths
      integer, intent(out) :: u, at
      real(real32) :: lowest

      associate (search => paths%search)
         u = -1
         lowest = huge(lowest)
         if (search%alive > window) then
            ! The nodes that lost edges last are where the paths are growing.
            call consider(paths, paths%trail(max(1, search%trail_length - window):search%trail_length), u, lowest)
         end if
         if (u < 0) call consider(paths, paths%roster(max(1, search%alive - window):search%alive), u, lowest)
         at = neediest_neighbour(paths, u)
         search%work = search%work - min(search%alive, window) - paths%node(u)%degree
      end associate
   end subroutine choose_edge

   ! A number from 0 to bound - 1, by the Lehmer generator.
   function draw(random, bound) result(number)
      integer, intent(inout) :: random
      integer, intent(in) :: bound
      integer :: number

      random = int(mod(48271_int64 * random, 2147483647_int64))
      number = int(shiftr(int(random, int64) * bound, 31))
   end function draw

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
            if (node%bit /= outside) cost = cost * left_for_last
            if (paths%search%random /= 0) cost = cost / real(node%blame, real32)
         end associate
         if (cost >= lowest) cycle
         lowest = cost
         best = candidates(i)
         if (lowest <= 2.0 .and. paths%search%random == 0) return
      end do
   end subroutine consider

   ! Warnsdorff's rule: the neighbour with the fewest edges to spare would be the first to be cut off.
   function neediest_neighbour(paths, u) result(best)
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
            if (draw(paths%search%random, ties) == 0) best = at
         end if
      end do
   end function neediest_neighbour
end module branching
