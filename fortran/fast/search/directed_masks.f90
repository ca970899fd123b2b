! The multi-path search of a digraph in bit masks, for at most 63 segments.
!
! One word holds the tails, by which segments are still to be left, and one the heads, by which they are
! still to be entered. Inference removes no arc: the options of a tail are its successors among the heads,
! less the head of its own segment. So a backtrack restores only a few words and the mates.
!
! Invariant: `out_of` and `into` lack just the arcs that decisions have ruled out.
module directed_masks
   use kinds, only: int8, int64
   use circuit_rows, only: write_row
   use partial_paths, only: paths_t
   use search_types, only: decision_t, mask_bits, search_t, ruled_out, taken_open
   implicit none
   private
   public :: finish_directed

   type :: position_t
      integer(int64) :: tails, heads  ! need an arc
      integer(int64) :: tight_tails, tight_heads  ! have at most two to choose from
      integer :: arcs_left
      integer :: depth
      integer(int8) :: head_of(0:63), tail_of(0:63)  ! the other end of the same segment
   end type position_t

contains

   ! Returns with depth -1 if it searched everything, or else with that many decisions made.
   subroutine finish_directed(paths, most_backtracks, made, depth)
      type(paths_t), intent(in) :: paths
      integer, value :: most_backtracks
      type(decision_t), intent(inout), contiguous :: made(:)
      integer, intent(out) :: depth
      type(position_t) :: start
      integer(int64) :: out_of(0:63), into(0:63)
      integer :: tail_node(0:63), head_node(0:63), bit_at_place(2 * mask_bits), path_count, i, j, at

      associate (node => paths%node)
         path_count = 0
         do i = 1, paths%search%alive
            tail_node(path_count) = paths%active(i)
            path_count = path_count + merge(1, 0, paths%active(i) < paths%search%vertices)
         end do
         start%tails = maskr(path_count, int64)
         start%heads = start%tails
         start%tight_tails = 0
         start%tight_heads = 0
         start%arcs_left = path_count
         start%depth = 0
         start%head_of = [(int(i, int8), i=0, 63)]
         start%tail_of = start%head_of
         do i = 0, path_count - 1
            head_node(i) = node(tail_node(i))%mate
            bit_at_place(node(head_node(i))%place) = i
            start%tight_tails = ior(start%tight_tails, flag(node(tail_node(i))%degree == 2, i))
            start%tight_heads = ior(start%tight_heads, flag(node(head_node(i))%degree == 2, i))
         end do
         out_of = 0
         into = 0
         do i = 0, path_count - 1
            do at = node(tail_node(i))%first, node(tail_node(i))%first + node(tail_node(i))%degree - 1
               j = bit_at_place(node(paths%slot(at)%neighbour)%place)
               out_of(i) = ibset(out_of(i), j)
               into(j) = ibset(into(j), i)
            end do
         end do
      end associate

      call explore(paths%search, tail_node, head_node, paths%links, out_of, into, start, most_backtracks, made, depth, &
                   paths%rows)
      do i = 1, depth
         made(i)%u = tail_node(made(i)%u)
         made(i)%v = head_node(made(i)%v)
      end do
   end subroutine finish_directed

   subroutine explore(search, tail_node, head_node, links, out_of, into, start, most_backtracks, made, depth, rows)
      type(search_t), intent(inout) :: search
      integer, intent(in) :: tail_node(0:63), head_node(0:63)
      integer, intent(inout) :: links(2, 0:search%nodes - 1)
      integer(int64), intent(inout) :: out_of(0:63), into(0:63)
      type(position_t), intent(in) :: start
      integer, value :: most_backtracks
      type(decision_t), intent(inout), contiguous :: made(:)
      integer, intent(out) :: depth
      integer, intent(inout), contiguous :: rows(:, :)
      type(position_t) :: now, saved(mask_bits)
      integer(int64) :: forced_tails, forced_heads, touched_tails, touched_heads, options, closing
      integer :: level, u, v, first, last, i

      now = start
      level = 0
      touched_tails = 0
      touched_heads = 0
      do
         forced_tails = 0
         forced_heads = 0
         descend: do
            call inspect(touched_tails, out_of, now%heads, now%head_of, forced_tails, now%tight_tails)
            call inspect(touched_heads, into, now%tails, now%tail_of, forced_heads, now%tight_heads)
            if (forced_tails /= 0) then
               u = trailz(forced_tails)
               options = iand(out_of(u), ibclr(now%heads, now%head_of(u)))
               if (options == 0) exit descend
               v = trailz(options)
            else if (forced_heads /= 0) then
               v = trailz(forced_heads)
               options = iand(into(v), ibclr(now%tails, now%tail_of(v)))
               if (options == 0) exit descend
               u = trailz(options)
            else
               call choose_arc(now, out_of, into, u, v)
               now%depth = now%depth + 1
               made(now%depth) = decision_t(taken_open, u, v, 0, 0)
               level = level + 1
               saved(level) = now
            end if

            links(1, tail_node(u)) = head_node(v)
            links(1, head_node(v)) = tail_node(u)
            first = now%head_of(u)
            last = now%tail_of(v)
            closing = -ibits(out_of(last), first, 1)
            now%arcs_left = now%arcs_left - 1
            if (now%arcs_left == 1) then
               if (closing == 0) exit descend
               search%circuits = search%circuits + 1
               if (search%room == 0) exit descend
               links(1, tail_node(last)) = head_node(first)
               links(1, head_node(first)) = tail_node(last)
               call write_row(search, links, rows(:, search%circuits))
               if (search%circuits == search%room) most_backtracks = 0
               exit descend
            end if
            now%head_of(last) = int(first, int8)
            now%tail_of(first) = int(last, int8)
            now%tails = ibclr(now%tails, u)
            now%heads = ibclr(now%heads, v)
            forced_tails = ibclr(forced_tails, u)
            forced_heads = ibclr(forced_heads, v)
            touched_tails = iand(ior(into(v), iand(closing, ibset(0_int64, last))), ieor(now%tails, forced_tails))
            touched_heads = iand(ior(out_of(u), iand(closing, ibset(0_int64, first))), ieor(now%heads, forced_heads))
         end do descend

         depth = -1
         if (level == 0) return
         ! Arcs ruled out below the latest open decision come back, and its own arc goes.
         do i = saved(level)%depth, now%depth
            out_of(made(i)%u) = ieor(out_of(made(i)%u), ibset(0_int64, made(i)%v))
            into(made(i)%v) = ieor(into(made(i)%v), ibset(0_int64, made(i)%u))
         end do
         search%taken_in_masks = search%taken_in_masks + saved(level)%arcs_left - now%arcs_left
         now = saved(level)
         level = level - 1
         depth = now%depth
         made(depth)%choice = ruled_out
         touched_tails = ibset(0_int64, made(depth)%u)
         touched_heads = ibset(0_int64, made(depth)%v)
         search%backtracks = search%backtracks + 1
         if (search%backtracks >= most_backtracks) return
      end do
   end subroutine explore

   ! Notes which of the touched ends, all on one side, have one arc left or two.
   pure subroutine inspect(touched, arcs, opposite, mate, forced, tight)
      integer(int64), value :: touched, opposite
      integer(int64), intent(in) :: arcs(0:63)
      integer(int8), intent(in) :: mate(0:63)
      integer(int64), intent(inout) :: forced, tight
      integer(int64) :: spare
      integer :: w

      do while (touched /= 0)
         w = trailz(touched)
         touched = without_lowest(touched)
         spare = without_lowest(iand(arcs(w), ibclr(opposite, mate(w))))
         forced = ior(forced, flag(spare == 0, w))
         tight = ior(tight, flag(without_lowest(spare) == 0, w))
      end do
   end subroutine inspect

   ! Best is an arc between two tight ends, since taking it and ruling it out both force others.
   pure subroutine choose_arc(now, out_of, into, u, v)
      type(position_t), intent(in) :: now
      integer(int64), intent(in) :: out_of(0:63), into(0:63)
      integer, intent(out) :: u, v
      integer(int64) :: candidates, options
      integer :: w

      u = -1
      v = -1
      candidates = iand(now%tails, now%tight_tails)
      do while (candidates /= 0)
         w = trailz(candidates)
         candidates = without_lowest(candidates)
         options = iand(out_of(w), ibclr(now%heads, now%head_of(w)))
         if (iand(options, now%tight_heads) == 0) cycle
         u = w
         v = trailz(iand(options, now%tight_heads))
         if (iand(options, not(now%tight_heads)) == 0) return
      end do
      if (u >= 0) return

      if (iand(now%heads, now%tight_heads) /= 0) then
         v = trailz(iand(now%heads, now%tight_heads))
         u = trailz(iand(into(v), ibclr(now%tails, now%tail_of(v))))
      else
         candidates = iand(now%tails, now%tight_tails)
         if (candidates == 0) candidates = now%tails
         u = fewest_options(candidates, out_of, now%heads, now%head_of)
         v = trailz(iand(out_of(u), ibclr(now%heads, now%head_of(u))))
      end if
   end subroutine choose_arc

   ! The candidate with the fewest options. Three will do, because ends with two are known beforehand.
   pure function fewest_options(candidates, adjacent, alive, mate) result(best)
      integer(int64), value :: candidates, alive
      integer(int64), intent(in) :: adjacent(0:63)
      integer(int8), intent(in) :: mate(0:63)
      integer :: best, w, degree, fewest

      best = 0
      fewest = huge(fewest)
      do while (candidates /= 0 .and. fewest > 3)
         w = trailz(candidates)
         candidates = without_lowest(candidates)
         degree = popcnt(iand(adjacent(w), ibclr(alive, mate(w))))
         if (degree < fewest) best = w
         fewest = min(degree, fewest)
      end do
   end function fewest_options

   include "masks.inc"
end module directed_masks
