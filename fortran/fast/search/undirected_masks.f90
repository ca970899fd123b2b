! The multi-path search of an undirected graph in bit masks, with a bit for each node that needs an edge.
!
! Inference removes no edge: a node's options are its neighbours that are alive, less its mate. So a
! backtrack restores only a few words and the mates.
!
! Invariant: for each node that is alive, `spare` is its options less its need. At 0 its edges are forced,
! and a borrow below 0 is a dead end. These counters are bit-sliced, a word for each binary digit, so one
! subtraction serves all the nodes, with no loop whose length would be mispredicted.
module undirected_masks
   use kinds, only: int8, int64
   use search_types, only: decision_t, mask_bits, ruled_out, taken_open
   implicit none
   private
   public :: masks_t, begin, descend, backs_up, most_constrained

   ! Where a descent ends.
   integer, parameter, public :: dead_end = 0, circuit = 1, nothing_to_decide = 2

   type :: position_t
      integer(int64) :: alive  ! need an edge
      integer(int64) :: bare  ! need two
      integer(int64) :: deciding  ! the nodes whose edges may be chosen, and not only inferred
      integer(int64) :: spare(0:5)
      integer :: edges_left
      integer :: depth
      integer(int8) :: mate(0:63)
   end type position_t

   type :: masks_t
      type(position_t) :: now
      integer(int64) :: losing  ! the nodes of an edge just ruled out
      integer(int64) :: adjacent(0:63)
      integer :: node_of(0:63)  ! the node for which each bit stands
      integer :: node_count, top_digit, level
      type(position_t) :: saved(mask_bits)  ! just before each open decision
   end type masks_t

contains

   ! Readies masks whose nodes, edges and mates are set. `spare` counts only for nodes that are alive.
   pure subroutine begin(masks, spare)
      type(masks_t), intent(inout) :: masks
      integer, intent(in) :: spare(0:63)
      integer(int64) :: rest
      integer :: digit, w

      masks%now%spare = 0
      masks%top_digit = 1
      rest = masks%now%alive
      do while (rest /= 0)
         w = trailz(rest)
         rest = without_lowest(rest)
         if (shiftr(spare(w), masks%top_digit) > 1) masks%top_digit = 31 - leadz(spare(w))
         do digit = 0, masks%top_digit
            masks%now%spare(digit) = ior(masks%now%spare(digit), flag(btest(spare(w), digit), w))
         end do
      end do
      masks%now%depth = 0
      masks%level = 0
      masks%losing = 0
   end subroutine begin

   ! Takes edges, by inference where it can and by an open decision where it cannot.
   integer function descend(masks, made, links) result(outcome)
      type(masks_t), intent(inout) :: masks
      type(decision_t), intent(inout), contiguous :: made(:)
      integer, intent(inout) :: links(2, 0:masks%node_count - 1)
      integer(int64) :: lose_one, lose_two, borrow, loose, forced, options, by_u, by_v, closing, pair
      integer :: u, v, far_u, far_v, digit

      associate (now => masks%now, spare => masks%now%spare, adjacent => masks%adjacent, node_of => masks%node_of)
         outcome = dead_end
         lose_one = masks%losing
         lose_two = 0
         masks%losing = 0
         do
            spare(0) = ieor(spare(0), lose_one)
            borrow = iand(spare(0), lose_one)
            spare(1) = ieor(spare(1), ieor(lose_two, borrow))
            borrow = ior(iand(lose_two, borrow), iand(spare(1), ior(lose_two, borrow)))
            loose = spare(1)
            do digit = 2, masks%top_digit
               spare(digit) = ieor(spare(digit), borrow)
               borrow = iand(spare(digit), borrow)
               loose = ior(loose, spare(digit))
            end do
            if (iand(borrow, now%alive) /= 0) return

            forced = iand(now%alive, not(ior(spare(0), loose)))
            if (forced /= 0) then
               u = trailz(forced)
               v = trailz(iand(adjacent(u), ibclr(now%alive, now%mate(u))))
            else if (iand(now%alive, now%deciding) == 0) then
               outcome = nothing_to_decide
               return
            else
               u = best_to_decide(masks, iand(now%alive, now%deciding), loose)
               options = iand(adjacent(u), ibclr(now%alive, now%mate(u)))
               v = trailz(preferring(not(loose), options))
               now%depth = now%depth + 1
               made(now%depth) = decision_t(taken_open, u, v, 0, 0)
               masks%level = masks%level + 1
               masks%saved(masks%level) = now
            end if

            links(1 + ibits(now%bare, u, 1), node_of(u)) = node_of(v)
            links(1 + ibits(now%bare, v, 1), node_of(v)) = node_of(u)
            far_u = now%mate(u)
            far_v = now%mate(v)
            now%edges_left = now%edges_left - 1
            if (now%edges_left == 1) then
               if (.not. btest(adjacent(far_u), far_v)) return
               links(1, node_of(far_u)) = node_of(far_v)
               links(1, node_of(far_v)) = node_of(far_u)
               outcome = circuit
               return
            end if
            now%mate(far_u) = int(far_v, int8)
            now%mate(far_v) = int(far_u, int8)

            ! An edge is lost by the other neighbours of a node that now has both its own, and by new mates.
            pair = ibset(ibset(0_int64, u), v)
            by_u = iand(iand(ibclr(adjacent(u), far_u), not(pair)), ibits(now%bare, u, 1) - 1)
            by_v = iand(iand(ibclr(adjacent(v), far_v), not(pair)), ibits(now%bare, v, 1) - 1)
            closing = ibset(ibset(0_int64, far_u), far_v)
            closing = iand(merge(0_int64, closing, closing == pair), -ibits(adjacent(far_u), far_v, 1))
            lose_one = ieor(ieor(by_u, by_v), closing)
            lose_two = ior(iand(by_u, by_v), iand(ieor(by_u, by_v), closing))
            now%alive = ieor(now%alive, iand(pair, not(now%bare)))
            now%bare = iand(now%bare, not(pair))
         end do
      end associate
   end function descend

   ! Rules out the edge of the latest open decision, if there is one.
   logical function backs_up(masks, made)
      type(masks_t), intent(inout) :: masks
      type(decision_t), intent(inout), contiguous :: made(:)
      integer :: i

      backs_up = masks%level > 0
      if (.not. backs_up) return
      ! Edges ruled out below it come back, and its own edge goes.
      do i = masks%saved(masks%level)%depth, masks%now%depth
         masks%adjacent(made(i)%u) = ieor(masks%adjacent(made(i)%u), ibset(0_int64, made(i)%v))
         masks%adjacent(made(i)%v) = ieor(masks%adjacent(made(i)%v), ibset(0_int64, made(i)%u))
      end do
      masks%now = masks%saved(masks%level)
      masks%level = masks%level - 1
      associate (latest => made(masks%now%depth))
         latest%choice = ruled_out
         masks%losing = ibset(ibset(0_int64, latest%u), latest%v)
      end associate
   end function backs_up

   ! An end, if there is one, with the fewest edges to spare.
   pure function most_constrained(masks, among) result(nodes)
      type(masks_t), intent(in) :: masks
      integer(int64), value :: among
      integer(int64) :: nodes
      integer :: digit

      nodes = preferring(not(masks%now%bare), among)
      do digit = masks%top_digit, 1, -1
         nodes = preferring(not(masks%now%spare(digit)), nodes)
      end do
   end function most_constrained

   ! Best is a tight end between two tight nodes, since either choice there forces further edges.
   ! A node is tight with one edge to spare, and `loose` with more.
   pure integer function best_to_decide(masks, among, loose) result(best)
      type(masks_t), intent(in) :: masks
      integer(int64), value :: among, loose
      integer(int64) :: candidates, options
      integer :: w

      associate (now => masks%now)
         candidates = iand(among, not(ior(now%bare, loose)))
         if (candidates == 0) then
            best = trailz(preferring(not(now%spare(0)), most_constrained(masks, among)))
            return
         end if
         best = trailz(candidates)
         do while (candidates /= 0)
            w = trailz(candidates)
            candidates = without_lowest(candidates)
            options = iand(masks%adjacent(w), ibclr(now%alive, now%mate(w)))
            if (iand(options, not(loose)) /= 0) best = w
            if (iand(options, loose) == 0) return
         end do
      end associate
   end function best_to_decide

   elemental function preferring(favoured, nodes) result(chosen)
      integer(int64), intent(in) :: favoured, nodes
      integer(int64) :: chosen

      chosen = merge(iand(nodes, favoured), nodes, iand(nodes, favoured) /= 0)
   end function preferring

   include "masks.inc"
end module undirected_masks
