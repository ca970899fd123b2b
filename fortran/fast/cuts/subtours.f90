! Exact separation of subtour cuts: a tour crosses the boundary of a set twice, if it has a node on each side.
!
! The groups are taken in turn, the most present first, and a flow is sent from each to all those before it.
! The first group of a violated set cannot send enough, as all the earlier ones are outside.
module subtours
   use chance, only: random_fraction
   use kinds, only: int32, int64, real64
   use linking, only: none
   use sorting, only: sort_by
   use stores, only: add_term, handle_bit, open_cut, store_t
   use supports, only: add_group, contract, join, support_t, tolerance, value_at
   implicit none
   private
   public :: separate_subtours

   real(real64), parameter :: least_violation = 1.0e-4_real64
   integer(int32), parameter :: most_shrinkings = 12

   type :: flow_t
      real(real64), allocatable :: along(:)  ! each edge, from tail to head
      integer(int32), allocatable :: turn_of(:)  ! the turn in which `along` was last set
      integer(int32), allocatable :: reached(:), came_by(:), search_of(:)
      logical, allocatable :: is_sink(:)
      integer(int32) :: turn = 0, search = 0, reached_count = 0
   end type flow_t

contains

   ! presence(v) is 1 less the value of skips(v), the edge that leaves v out, which is `none` if v must be in.
   ! No tour that is wanted fits within `too_few` nodes. False if memory ran out.
   logical function separate_subtours(support, twin_gap, skips, presence, too_few, state, store) result(has_room)
      type(support_t), intent(inout) :: support
      integer(int32), intent(in) :: twin_gap, skips(0:support%nodes - 1), too_few
      real(real64), intent(in) :: presence(0:support%nodes - 1)
      integer(int64), intent(inout) :: state
      type(store_t), intent(inout) :: store
      type(flow_t) :: flow
      real(real64), allocatable :: keys(:)
      integer(int32), allocatable :: turns(:), witnesses(:)
      real(real64) :: wanted, sent
      integer(int32) :: n, turn, group, node
      integer :: status

      if (twin_gap == 0) call separate_edges(support, skips, presence, store)
      call shrink(support, twin_gap, presence)
      n = support%n
      allocate (flow%along(support%m), flow%turn_of(support%m), flow%reached(n), flow%came_by(0:n - 1), &
                flow%search_of(0:n - 1), flow%is_sink(0:n - 1), keys(n), turns(n), witnesses(0:n - 1), stat=status)
      has_room = status == 0
      if (.not. has_room) return
      flow%turn_of = 0
      flow%search_of = 0
      flow%is_sink = .false.

      witnesses(:) = support%first_member(:n - 1)
      do node = 0, support%nodes - 1
         if (skips(node) == none) witnesses(support%group_of(node)) = node
      end do
      do group = 0, n - 1
         ! In a random order, the nearest sink is soon close by.
         keys(group + 1) = tolerance * random_fraction(state) - presence(witnesses(group))
         if (skips(witnesses(group)) == none) keys(group + 1) = keys(group + 1) - 1
         turns(group + 1) = group + 1
      end do
      call sort_by(n, turns, keys, flow%reached)

      flow%is_sink(turns(1) - 1) = .true.
      do turn = 2, n
         group = turns(turn) - 1
         wanted = 2 * presence(witnesses(group)) - least_violation
         sent = send(support, flow, group, wanted)
         if (sent < wanted) call record(witnesses(group), witnesses(turns(1) - 1))
         flow%is_sink(group) = .true.
      end do

   contains

      subroutine record(inner, outer)
         integer(int32), intent(in) :: inner, outer
         integer(int32) :: inside, outside, at
         logical :: doubts_inner, doubts_outer

         inside = 0
         do at = 1, flow%reached_count
            inside = inside + support%sizes(flow%reached(at))
         end do
         outside = support%nodes - inside
         ! A side needs no witness if the tour cannot fit within the other.
         doubts_inner = skips(inner) /= none .and. outside > too_few
         doubts_outer = skips(outer) /= none .and. inside > too_few
         if (sent > merge(2 * presence(inner), 2.0_real64, doubts_inner) &
             - merge(2 - 2 * presence(outer), 0.0_real64, doubts_outer) - least_violation) return
         if (.not. open_cut(store, 2, min(inside, outside) + 2)) return
         if (inside <= outside) then
            do at = 1, flow%reached_count
               call add_group(store, support, flow%reached(at), ibset(0_int64, handle_bit))
            end do
         else
            do at = 0, n - 1
               if (flow%search_of(at) /= flow%search) call add_group(store, support, at, ibset(0_int64, handle_bit))
            end do
         end if
         if (doubts_inner) call add_term(store, skips(inner), 2)
         if (doubts_outer) call add_term(store, skips(outer), 2)
      end subroutine record
   end function separate_subtours

   ! No edge is used more than its ends are.
   subroutine separate_edges(support, skips, presence, store)
      type(support_t), intent(in) :: support
      integer(int32), intent(in) :: skips(0:support%nodes - 1)
      real(real64), intent(in) :: presence(0:support%nodes - 1)
      type(store_t), intent(inout) :: store
      integer(int32) :: edge, node

      do edge = 1, support%m
         node = support%tails(edge)
         if (presence(support%heads(edge)) < presence(node)) node = support%heads(edge)
         if (support%x(edge) < presence(node) + least_violation .or. skips(node) == none) cycle
         if (.not. open_cut(store, -1, 2)) return
         call add_term(store, support%origins(edge), -1)
         call add_term(store, skips(node), -1)
      end do
   end subroutine separate_edges

   ! Merge twins, and then groups of value 2 that an edge of value 1 joins. If a set was violated, one still is.
   subroutine shrink(support, twin_gap, presence)
      type(support_t), intent(inout) :: support
      integer(int32), intent(in) :: twin_gap
      real(real64), intent(in) :: presence(0:support%nodes - 1)
      integer(int32) :: node, edge, round
      logical :: has_shrunk

      do node = 0, twin_gap - 1
         call join(support, node, node + twin_gap)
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

      pure logical function is_tight(group)
         integer(int32), intent(in) :: group

         is_tight = abs(value_at(support, group) - 2) < tolerance
         is_tight = is_tight .and. presence(support%first_member(group)) > 1 - tolerance
      end function is_tight
   end subroutine shrink

   ! Send up to `wanted` from a group to the sinks. If less arrives, `reached` is the group's side of a least cut.
   real(real64) function send(support, flow, source, wanted) result(sent)
      type(support_t), intent(in) :: support
      type(flow_t), intent(inout) :: flow
      integer(int32), intent(in) :: source
      real(real64), intent(in) :: wanted
      real(real64) :: amount
      integer(int32) :: sink, group, arc

      flow%turn = flow%turn + 1
      sent = 0
      do while (sent < wanted)
         sink = nearest_sink(support, flow, source)
         if (sink == none) return
         amount = 2
         group = sink
         do while (group /= source)
            arc = flow%came_by(group)
            amount = min(amount, room_on(support, flow, arc))
            group = merge(support%tails(abs(arc)), support%heads(abs(arc)), arc > 0)
         end do
         group = sink
         do while (group /= source)
            arc = flow%came_by(group)
            if (flow%turn_of(abs(arc)) /= flow%turn) flow%along(abs(arc)) = 0
            flow%turn_of(abs(arc)) = flow%turn
            flow%along(abs(arc)) = flow%along(abs(arc)) + sign(1, arc) * amount
            group = merge(support%tails(abs(arc)), support%heads(abs(arc)), arc > 0)
         end do
         sent = sent + amount
      end do
   end function send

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
            if (room_on(support, flow, support%at%edges(slot)) < tolerance) cycle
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
   pure real(real64) function room_on(support, flow, arc)
      type(support_t), intent(in) :: support
      type(flow_t), intent(in) :: flow
      integer(int32), intent(in) :: arc

      room_on = support%x(abs(arc))
      if (flow%turn_of(abs(arc)) == flow%turn) room_on = room_on - sign(1, arc) * flow%along(abs(arc))
   end function room_on
end module subtours
