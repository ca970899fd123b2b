! The table of endings.
!
! When only nodes of the region are alive, their *shape* says which need one edge, the ends, and which
! need two. An *ending* meets those needs with paths from end to end. It makes a circuit if these and
! the paths so far form one ring, which depends only on how each pairs the ends. So the endings of a
! shape are sought once, whatever the paths so far, and each is then tested in a few steps.
!
! Ends are known by their rank among the ends. An ending is written in pairs of bytes: for each end,
! the other end of its path and the number of nodes between them; then for each bare node, an end of
! its path and the number of nodes between those two; and last, the number of an ending, itself or an
! earlier one, that pairs the ends in the same way and whose test serves for both.
module endings
   use kinds, only: int8, int32, int64
   use search_types, only: decision_t, region_t, work_per_backtrack
   use undirected_masks, only: masks_t, backs_up, begin, descend, nothing_to_decide
   implicit none
   private
   public :: shape_t, table_t, look_up, rank_bits, select_fitting

   integer, parameter, public :: most_endings = 1024, not_listed = -1
   integer, parameter :: most_backtracks = 4 * most_endings
   integer, parameter :: no_node = 63, byte_unit = 128

   type, bind(c) :: shape_t
      integer(int64) :: alive, bare
      integer(int32) :: endings  ! or `not_listed`, if they are too many
      integer(int32) :: first  ! in the text
   end type shape_t

   ! A view of the caller's arrays. `shapes` is a hash table, which starts as zeros.
   type :: table_t
      type(region_t), pointer :: region => null()
      type(shape_t), pointer, contiguous :: shapes(:) => null()
      integer(int8), pointer, contiguous :: text(:, :) => null()
   end type table_t

contains

   ! The shape of a position, whose endings are sought if it is new. `made` is scratch.
   type(shape_t) function look_up(table, alive, bare, made) result(shape)
      type(table_t), intent(in) :: table
      integer(int64), value :: alive, bare
      type(decision_t), intent(inout), contiguous :: made(:)
      integer :: at

      at = hash(alive, bare)
      do
         at = iand(at, size(table%shapes) - 1)
         shape = table%shapes(at)
         if (shape%alive == alive .and. shape%bare == bare) return
         if (shape%alive == 0) exit
         at = at + 1
      end do
      associate (region => table%region)
         shape = shape_t(alive, bare, not_listed, int(region%text_used))
         if (2 * region%shapes_used >= size(table%shapes) &
             .or. region%text_used + most_endings * (region%size + 1) >= size(table%text, 2)) then
            region%refused = region%refused + 1
         else
            call seek_endings(table, shape, made)
            table%shapes(at) = shape
            region%shapes_used = region%shapes_used + 1
         end if
      end associate
   end function look_up

   ! The endings, numbered from 0, that make one ring with paths that have these far ends.
   pure subroutine select_fitting(ends, nodes, total, text, far_end, fitting, count)
      integer, value :: ends, nodes, total
      integer(int8), intent(in) :: text(2, 0:nodes, 0:total - 1), far_end(0:ends - 1)
      integer, intent(out) :: fitting(most_endings), count
      integer :: fits(0:most_endings - 1), like(0:most_endings - 1), ending, path, at

      ! In a loop of its own, so that all the shape's text is fetched from memory at once.
      like(:total - 1) = byte_unit * text(1, nodes, :) + text(2, nodes, :)
      count = 0
      do ending = 0, total - 1
         if (like(ending) == ending) then
            ! The ring through end 0 must not come back to it early.
            at = 0
            fits(ending) = 1
            do path = 2, ends / 2
               at = far_end(text(1, at, ending))
               fits(ending) = min(fits(ending), at)
            end do
         end if
         fitting(count + 1) = ending
         count = count + fits(like(ending))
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

   ! The same search as for circuits, in which every end has the same mate, which is no node.
   subroutine seek_endings(table, shape, made)
      type(table_t), intent(in) :: table
      type(shape_t), intent(inout) :: shape
      type(decision_t), intent(inout), contiguous :: made(:)
      type(masks_t) :: masks
      integer :: partner(2, 0:63), spare(0:63), bit(0:63), rank(0:63), ends, nodes, found, backtracks, i
      integer :: with_digest(0:255)  ! an ending whose pairing has each digest

      associate (region => table%region, now => masks%now)
         now%alive = shape%alive
         now%bare = shape%bare
         now%deciding = shape%alive
         now%edges_left = huge(nodes)
         masks%adjacent = region%adjacent
         do i = 0, int(region%size) - 1
            masks%name(i) = i
            now%mate(i) = int(merge(i, no_node, btest(now%bare, i)), int8)
            spare(i) = popcnt(iand(region%adjacent(i), now%alive)) - merge(2, 1, btest(now%bare, i))
         end do
         call begin(masks, spare)
         ends = 0
         call rank_bits(ieor(shape%alive, shape%bare), bit, rank, ends)
         nodes = ends
         call rank_bits(shape%bare, bit, rank, nodes)

         found = 0
         with_digest = most_endings
         do backtracks = 1, most_backtracks
            if (descend(masks, made, partner) == nothing_to_decide) then
               if (found == most_endings) exit
               call record(table%text(:, shape%first:))
               found = found + 1
            end if
            if (backs_up(masks, made)) cycle
            shape%endings = found
            region%text_used = region%text_used + found * (nodes + 1)
            exit
         end do
         region%seeking = region%seeking + work_per_backtrack * (backtracks + found / 2 + 2)
      end associate

   contains

      ! Follows each path of the ending that `partner` holds.
      subroutine record(text)
         integer(int8), intent(inout) :: text(2, 0:nodes, 0:found)
         integer :: one, between, before, node, next, digest, like
         integer(int64) :: waiting

         digest = 0
         waiting = ieor(shape%alive, shape%bare)
         do while (waiting /= 0)
            before = trailz(waiting)
            one = rank(before)
            between = 0
            node = partner(1, before)
            do while (btest(shape%bare, node))
               text(:, rank(node), found) = int([one, between], int8)
               between = between + 1
               next = ieor(ieor(partner(1, node), before), partner(2, node))
               before = node
               node = next
            end do
            text(:, one, found) = int([rank(node), between], int8)
            text(:, rank(node), found) = int([one, between], int8)
            digest = iand(37 * digest + node, ubound(with_digest, 1))
            waiting = ibclr(without_lowest(waiting), node)
         end do

         like = min(with_digest(digest), found)
         if (any(text(1, :ends - 1, like) /= text(1, :ends - 1, found))) like = found
         with_digest(digest) = like
         text(:, nodes, found) = int([like / byte_unit, mod(like, byte_unit)], int8)
      end subroutine record
   end subroutine seek_endings

   ! Each product is of 32 bits by 31, and so cannot overflow.
   pure integer function hash(alive, bare)
      integer(int64), value :: alive, bare
      integer(int64) :: mixed

      mixed = ieor(ieor(ibits(alive, 0, 31) * 1640531527_int64, shiftr(alive, 31) * 1013904223_int64), &
                   ieor(ibits(bare, 0, 31) * 2027808485_int64, shiftr(bare, 31) * 1518500249_int64))
      hash = int(ibits(ibits(ieor(mixed, shiftr(mixed, 29)), 0, 32) * 1640531527_int64, 20, 30))
   end function hash

   include "masks.inc"
end module endings
