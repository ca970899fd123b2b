! Exact separation of subtour cuts (Dantzig, Fulkerson and Johnson, 1954): a tour crosses the boundary of a set at
! least twice, if it has a node on each side.
!
! Edges of value 1 are shrunk first (Padberg and Rinaldi, 1990). Then the supernodes are taken in turn, the least
! skipped first, and a maximum flow is sent from each to all those before it, as Hao and Orlin (1994) do. The first
! supernode of a violated set cannot send enough, since all earlier ones are outside the set.
! Invariant: a cut has the skip of one node on each side as a term, unless every better tour must visit that side.
module subtours
   use chance, only: random_fraction
   use kinds, only: int32, int64, real64
   use linking, only: none
   use sorting, only: sort_by
   use cut_pools, only: add_term, cut_t, entry_t, handle_bit, open_cut, out_of_memory, pool_t, usage_t
   use support_graphs, only: add_supernode, contract, join, open_support, support_t, tolerance, value_at
   implicit none
   private
   public :: find_subtours

   real(real64), parameter :: least_violation = 1.0e-4_real64
   integer(int32), parameter :: most_shrinkings = 12

   type :: flow_t
      real(real64), allocatable :: along(:)  ! each edge, from tail to head
      integer(int32), allocatable :: flow_of(:)  ! the flow for which `along` was last set; for any other it is 0
      integer(int32), allocatable :: reached(:), came_by(:), search_of(:)
      logical, allocatable :: is_sink(:)
      integer(int32) :: number = 0, search = 0, reached_count = 0
   end type flow_t

contains

   ! Append violated cuts to the pool, as far as they fit, and return how many it then has.
   ! presence(v) is 1 less the value of skips(v), the edge that leaves v out, which is `none` if v must be in.
   ! No tour that beats the incumbent fits within `too_few` nodes.
   integer(int32) function find_subtours(nodes, m, edges, tails, heads, x, split_offset, skips, presence, too_few, &
                                         seed, most_cuts, cuts, most_entries, entries, used) result(total) &
      bind(c, name="pyhc_find_subtours")
      integer(int32), value, intent(in) :: nodes, m, split_offset, too_few, most_cuts, most_entries
      integer(int64), value, intent(in) :: seed
      integer(int32), intent(in) :: edges(m), tails(m), heads(m), skips(0:nodes - 1)
      real(real64), intent(in) :: x(m), presence(0:nodes - 1)
      type(cut_t), target, intent(inout) :: cuts(0:most_cuts - 1)
      type(entry_t), target, intent(inout) :: entries(0:most_entries - 1)
      type(usage_t), target, intent(inout) :: used
      type(support_t) :: support
      type(pool_t) :: pool
      type(flow_t) :: flow
      real(real64), allocatable :: keys(:)
      integer(int32), allocatable :: sources(:), witnesses(:)
      real(real64) :: wanted, sent
      integer(int64) :: state
      integer(int32) :: n, turn, supernode, node
      integer :: status

      total = out_of_memory
      state = seed
      pool = pool_t(cuts, entries, used)
      if (.not. open_support(support, nodes, m, edges, tails, heads, x)) return
      if (split_offset == 0) call separate_edges(support, skips, presence, pool)
      call shrink(support, split_offset, presence)
      n = support%n
      allocate (flow%along(support%m), flow%flow_of(support%m), flow%reached(n), flow%came_by(0:n - 1), &
                flow%search_of(0:n - 1), flow%is_sink(0:n - 1), keys(n), sources(n), witnesses(0:n - 1), stat=status)
      if (status /= 0) return
      flow%flow_of = 0
      flow%search_of = 0
      flow%is_sink = .false.

      witnesses(:) = support%first_member(:n - 1)
      do node = 0, support%nodes - 1
         if (skips(node) == none) witnesses(support%supernode_of(node)) = node
      end do
      do supernode = 0, n - 1
         ! In a random order, the nearest sink is soon close by.
         keys(supernode + 1) = tolerance * random_fraction(state) - presence(witnesses(supernode))
         if (skips(witnesses(supernode)) == none) keys(supernode + 1) = keys(supernode + 1) - 1
         sources(supernode + 1) = supernode + 1
      end do
      call sort_by(n, sources, keys, flow%reached)

      flow%is_sink(sources(1) - 1) = .true.
      do turn = 2, n
         supernode = sources(turn) - 1
         wanted = 2 * presence(witnesses(supernode)) - least_violation
         sent = max_flow(support, flow, supernode, wanted)
         if (sent < wanted) call store_cut(witnesses(supernode), witnesses(sources(1) - 1))
         flow%is_sink(supernode) = .true.
      end do
      total = pool%used%cuts

   contains

      subroutine store_cut(inner, outer)
         integer(int32), intent(in) :: inner, outer
         integer(int32) :: inside, outside, at
         logical :: needs_inner_skip, needs_outer_skip

         inside = 0
         do at = 1, flow%reached_count
            inside = inside + support%sizes(flow%reached(at))
         end do
         outside = support%nodes - inside
         ! If the tour cannot fit within one side it must visit the other, whose skip the cut then leaves out.
         needs_inner_skip = skips(inner) /= none .and. outside > too_few
         needs_outer_skip = skips(outer) /= none .and. inside > too_few
         if (sent > merge(2 * presence(inner), 2.0_real64, needs_inner_skip) &
             - merge(2 - 2 * presence(outer), 0.0_real64, needs_outer_skip) - least_violation) return
         if (.not. open_cut(pool, 2, min(inside, outside) + 2)) return
         if (inside <= outside) then
            do at = 1, flow%reached_count
               call add_supernode(pool, support, flow%reached(at), ibset(0_int64, handle_bit))
            end do
         else
            do at = 0, n - 1
               if (flow%search_of(at) /= flow%search) call add_supernode(pool, support, at, ibset(0_int64, handle_bit))
            end do
         end if
         if (needs_inner_skip) call add_term(pool, skips(inner), 2)
         if (needs_outer_skip) call add_term(pool, skips(outer), 2)
      end subroutine store_cut
   end function find_subtours

   ! The cuts x(u-v) <= presence(v): an edge is in the tour only if its ends are.
   subroutine separate_edges(support, skips, presence, pool)
      type(support_t), intent(in) :: support
      integer(int32), intent(in) :: skips(0:support%nodes - 1)
      real(real64), intent(in) :: presence(0:support%nodes - 1)
      type(pool_t), intent(inout) :: pool
      integer(int32) :: edge, node

      do edge = 1, support%m
         node = support%tails(edge)
         if (presence(support%heads(edge)) < presence(node)) node = support%heads(edge)
         if (support%x(edge) < presence(node) + least_violation .or. skips(node) == none) cycle
         if (.not. open_cut(pool, -1, 2)) return
         call add_term(pool, support%origins(edge), -1)
         call add_term(pool, skips(node), -1)
      end do
   end subroutine separate_edges

   ! Shrink the split edges, and then edges of value 1 between supernodes of degree 2. Some violated set survives.
   subroutine shrink(support, split_offset, presence)
      type(support_t), intent(inout) :: support
      integer(int32), intent(in) :: split_offset
      real(real64), intent(in) :: presence(0:support%nodes - 1)
      integer(int32) :: node, edge, round
      logical :: has_shrunk

      do node = 0, split_offset - 1
         call join(support, node, node + split_offset)
      end do
      has_shrunk = contract(support)
      do round = 1, most_shrinkings
         do edge = 1, support%m
            if (abs(support%x(edge) - 1) > tolerance) cycle
            if (is_tight(support%tails(edge)) .and. is_tight(support%heads(edge))) then
               call join(support, support%tails(edge), support%heads(edge))
            end if
         end do
         if (.not. contract(support)) return
      end do

   contains

      pure logical function is_tight(supernode)
         integer(int32), intent(in) :: supernode

         is_tight = abs(value_at(support, supernode) - 2) < tolerance
         is_tight = is_tight .and. presence(support%first_member(supernode)) > 1 - tolerance
      end function is_tight
   end subroutine shrink

   ! Send up to `wanted` from a supernode to the sinks. If less arrives, `reached` is its side of a minimum cut.
   real(real64) function max_flow(support, flow, source, wanted) result(sent)
      type(support_t), intent(in) :: support
      type(flow_t), intent(inout) :: flow
      integer(int32), intent(in) :: source
      real(real64), intent(in) :: wanted
      real(real64) :: amount
      integer(int32) :: sink, supernode, arc

      flow%number = flow%number + 1
      sent = 0
      do while (sent < wanted)
         sink = nearest_sink(support, flow, source)
         if (sink == none) return
         amount = 2
         supernode = sink
         do while (supernode /= source)
            arc = flow%came_by(supernode)
            amount = min(amount, residual(support, flow, arc))
            supernode = merge(support%tails(abs(arc)), support%heads(abs(arc)), arc > 0)
         end do
         supernode = sink
         do while (supernode /= source)
            arc = flow%came_by(supernode)
            if (flow%flow_of(abs(arc)) /= flow%number) flow%along(abs(arc)) = 0
            flow%flow_of(abs(arc)) = flow%number
            flow%along(abs(arc)) = flow%along(abs(arc)) + sign(1, arc) * amount
            supernode = merge(support%tails(abs(arc)), support%heads(abs(arc)), arc > 0)
         end do
         sent = sent + amount
      end do
   end function max_flow

   integer(int32) function nearest_sink(support, flow, source) result(other)
      type(support_t), intent(in) :: support
      type(flow_t), intent(inout) :: flow
      integer(int32), intent(in) :: source
      integer(int32) :: done, slot

      flow%search = flow%search + 1
      flow%search_of(source) = flow%search
      flow%reached(1) = source
      flow%reached_count = 1
      done = 0
      do while (done < flow%reached_count)
         done = done + 1
         do slot = support%at%starts(flow%reached(done)), support%at%starts(flow%reached(done) + 1) - 1
            other = support%at%others(slot)
            if (flow%search_of(other) == flow%search) cycle
            if (residual(support, flow, support%at%edges(slot)) < tolerance) cycle
            flow%came_by(other) = support%at%edges(slot)
            if (flow%is_sink(other)) return
            flow%search_of(other) = flow%search
            flow%reached_count = flow%reached_count + 1
            flow%reached(flow%reached_count) = other
         end do
      end do
      other = none
   end function nearest_sink

   ! An arc is an edge, negative if taken from head to tail.
   pure real(real64) function residual(support, flow, arc)
      type(support_t), intent(in) :: support
      type(flow_t), intent(in) :: flow
      integer(int32), intent(in) :: arc

      residual = support%x(abs(arc))
      if (flow%flow_of(abs(arc)) == flow%number) residual = residual - sign(1, arc) * flow%along(abs(arc))
   end function residual
end module subtours
