! Memoised completions: a hash table from each state of the region to the ways to finish a circuit there.
!
! When only nodes of the region are alive, the state key says which need one edge, the ends, and which are
! bare and need two. A completion is a set of disjoint paths, from end to end, that meets those needs. It
! makes a circuit if it and the segments form one cycle, which depends only on how each pairs the ends. So a
! state's completions are enumerated once, and each is then tested in a step for each segment.
!
! Invariant: an entry depends on the graph and the region alone, so any part of the search may use it.
!
! Ends are numbered by rank. In the pool a completion is a list of pairs of bytes: for each end, the other
! end of its path and the number of nodes between them; for each bare node, an end of its path and the number
! of nodes between those two; and last, the index of its representative. That is itself, or an earlier
! completion that pairs the ends in the same way, so that one test serves both.
module completions
   use kinds, only: int8, int32, int64
   use search_types, only: decision_t, region_t, work_per_backtrack
   use undirected_masks, only: masks_t, backs_up, begin, descend, nothing_to_decide
   implicit none
   private
   public :: entry_t, table_t, look_up, rank_bits, select_fitting

   integer, parameter, public :: most_completions = 1024, not_listed = -1, pair_bytes = 2
   integer, parameter :: most_backtracks = 4 * most_completions
   integer, parameter :: no_node = 63, byte_unit = 128

   type, bind(c) :: entry_t
      integer(int64) :: alive, bare  ! the state key
      integer(int32) :: completions  ! or `not_listed`, if they are too many
      integer(int32) :: first  ! in the pool
   end type entry_t

   ! A view of the caller's arrays. `entries` is a hash table, which starts as zeros.
   type :: table_t
      type(region_t), pointer :: region => null()
      type(entry_t), pointer, contiguous :: entries(:) => null()
      integer(int8), pointer, contiguous :: pool(:, :) => null()
   end type table_t

contains

   ! The entry of a state, whose completions are enumerated if it is new. `made` is scratch.
   type(entry_t) function look_up(table, alive, bare, made) result(state)
      type(table_t), intent(in) :: table
      integer(int64), value :: alive, bare
      type(decision_t), intent(inout), contiguous :: made(:)
      integer :: at

      at = hash(alive, bare)
      do
         at = iand(at, size(table%entries) - 1)
         state = table%entries(at)
         if (state%alive == alive .and. state%bare == bare) return
         if (state%alive == 0) exit
         at = at + 1
      end do
      associate (region => table%region)
         state = entry_t(alive, bare, not_listed, int(region%pool_used))
         if (2 * region%entries_used >= size(table%entries) &
             .or. region%pool_used + most_completions * (region%size + 1) >= size(table%pool, 2)) then
            region%misses = region%misses + 1
         else
            call enumerate_completions(table, state, made)
            table%entries(at) = state
            region%entries_used = region%entries_used + 1
         end if
      end associate
   end function look_up

   ! The completions, numbered from 0, that make one cycle with segments that have these far ends.
   pure subroutine select_fitting(ends, nodes, total, pool, far_end, fitting, count)
      integer, value :: ends, nodes, total
      integer(int8), intent(in) :: pool(2, 0:nodes, 0:total - 1), far_end(0:ends - 1)
      integer, intent(out) :: fitting(most_completions), count
      integer :: fits(0:most_completions - 1), representative(0:most_completions - 1), completion, path, at

      ! In a loop of its own, so that the state's whole part of the pool is fetched from memory at once.
      representative(:total - 1) = byte_unit * pool(1, nodes, :) + pool(2, nodes, :)
      count = 0
      do completion = 0, total - 1
         if (representative(completion) == completion) then
            ! The cycle through end 0 must not come back to it early.
            at = 0
            fits(completion) = 1
            do path = 2, ends / 2
               at = far_end(pool(1, at, completion))
               fits(completion) = min(fits(completion), at)
            end do
         end if
         fitting(count + 1) = completion
         count = count + fits(representative(completion))
      end do
   end subroutine select_fitting

   ! Gives the bits of a mask the next ranks, from `ranked` on.
   pure subroutine rank_bits(mask, bit, rank, ranked)
      integer(int64), value :: mask
      integer, intent(inout) :: bit(0:63), rank(0:63), ranked

      do while (mask /= 0)
         bit(ranked) = trailz(mask)
         rank (bit(ranked)) = ranked
         ranked = ranked + 1
         mask = without_lowest(mask)
      end do
   end subroutine rank_bits

   ! The search for circuits, with every end's mate set to `no_node`, so that any two ends may be joined.
   subroutine enumerate_completions(table, state, made)
      type(table_t), intent(in) :: table
      type(entry_t), intent(inout) :: state
      type(decision_t), intent(inout), contiguous :: made(:)
      type(masks_t) :: masks
      integer :: links(2, 0:63), spare(0:63), bit(0:63), rank(0:63), ends, nodes, found, backtracks, i
      integer :: by_hash(0:255)  ! a completion for each hash of a pairing

      associate (region => table%region, now => masks%now)
         now%alive = state%alive
         now%bare = state%bare
         now%deciding = state%alive
         now%edges_left = huge(nodes)
         masks%adjacent = region%adjacent
         masks%node_count = size(links, 2)
         do i = 0, int(region%size) - 1
            masks%node_of(i) = i
            now%mate(i) = int(merge(i, no_node, btest(now%bare, i)), int8)
            spare(i) = popcnt(iand(region%adjacent(i), now%alive)) - merge(2, 1, btest(now%bare, i))
         end do
         call begin(masks, spare)
         ends = 0
         call rank_bits(ieor(state%alive, state%bare), bit, rank, ends)
         nodes = ends
         call rank_bits(state%bare, bit, rank, nodes)

         found = 0
         by_hash = most_completions
         do backtracks = 1, most_backtracks
            if (descend(masks, made, links) == nothing_to_decide) then
               if (found == most_completions) exit
               call store(table%pool(:, state%first:))
               found = found + 1
            end if
            if (backs_up(masks, made)) cycle
            state%completions = found
            region%pool_used = region%pool_used + found * (nodes + 1)
            exit
         end do
         region%enumerating = region%enumerating + work_per_backtrack * (backtracks + found / 2 + 2)
      end associate

   contains

      ! Follows each path of the completion that `links` holds.
      subroutine store(pool)
         integer(int8), intent(inout) :: pool(2, 0:nodes, 0:found)
         integer :: one, between, before, node, next, pairing_hash, representative
         integer(int64) :: waiting

         pairing_hash = 0
         waiting = ieor(state%alive, state%bare)
         do while (waiting /= 0)
            before = trailz(waiting)
            one = rank(before)
            between = 0
            node = links(1, before)
            do while (btest(state%bare, node))
               pool(:, rank(node), found) = int([one, between], int8)
               between = between + 1
               next = ieor(ieor(links(1, node), before), links(2, node))
               before = node
               node = next
            end do
            pool(:, one, found) = int([rank(node), between], int8)
            pool(:, rank(node), found) = int([one, between], int8)
            pairing_hash = iand(37 * pairing_hash + node, ubound(by_hash, 1))
            waiting = ibclr(without_lowest(waiting), node)
         end do

         representative = min(by_hash(pairing_hash), found)
         if (any(pool(1, :ends - 1, representative) /= pool(1, :ends - 1, found))) representative = found
         by_hash(pairing_hash) = representative
         pool(:, nodes, found) = int([representative / byte_unit, mod(representative, byte_unit)], int8)
      end subroutine store
   end subroutine enumerate_completions

   ! Each product is of 32 bits by 31, and so cannot overflow.
   pure integer function hash(alive, bare)
      integer(int64), value :: alive, bare
      integer(int64) :: mixed

      mixed = ieor(ieor(ibits(alive, 0, 31) * 1640531527_int64, shiftr(alive, 31) * 1013904223_int64), &
                   ieor(ibits(bare, 0, 31) * 2027808485_int64, shiftr(bare, 31) * 1518500249_int64))
      hash = int(ibits(ibits(ieor(mixed, shiftr(mixed, 29)), 0, 32) * 1640531527_int64, 20, 30))
   end function hash

   include "masks.inc"
end module completions
