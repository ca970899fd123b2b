! Heuristic separation of blossoms, combs and the other domino-parity cuts.
!
! Such a cut is a sum of items: an odd number of teeth, and some plain edges, which weigh their value. It is violated
! by 1 less their weight. The teeth are dominoes, or, where nodes may be left out, edges that weigh 1 less their value.
module combs
   use chance, only: random_below, random_bits
   use dominoes, only: family_t, find_dominoes, shared_edges
   use eliminations, only: basis_t, eliminate, items_t, list_sum, open_basis
   use forests, only: cancel_at_groups, forest_t, grow_forest, labels_from
   use kinds, only: int32, int64, real64
   use linking, only: none
   use stores, only: add_term, dominoes_crossed, handle_bit, most_dominoes, open_cut, store_t
   use supports, only: add_group, contract, join, support_t, tolerance
   implicit none
   private
   public :: separate_combs

   integer(int32), parameter :: most_groups = 1200  ! of a larger support, one region is searched
   real(real64), parameter :: noise_per_trial = 0.05_real64

   ! Item e is the plain edge e, and item m + j is tooth j.
   type :: hunt_t
      logical :: has_dominoes
      type(forest_t) :: forest
      type(family_t) :: family
      type(items_t) :: items
      integer(int64), allocatable :: differences(:), labels(:)
   end type hunt_t

contains

   ! `seeds` are cuts whose sets are worth trying. False if memory ran out.
   logical function separate_combs(support, has_dominoes, seeds, trials, state, store) result(has_room)
      type(support_t), intent(inout) :: support
      logical, intent(in) :: has_dominoes
      integer(int32), intent(in) :: seeds(:), trials
      integer(int64), intent(inout) :: state
      type(store_t), intent(inout) :: store
      type(hunt_t) :: hunt
      type(basis_t) :: basis
      integer(int32), allocatable :: parts(:), uses(:)
      integer(int32) :: trial, found, place, length, teeth, used, at
      integer :: status

      hunt%has_dominoes = has_dominoes
      has_room = .true.
      if (has_dominoes) has_room = shrink_paths(support)
      if (has_room) has_room = choose_region(support, hunt%forest, state)
      if (has_room) has_room = list_items(support, store, seeds, state, hunt)
      if (has_room) has_room = open_basis(support, hunt%forest, hunt%items, basis)
      if (.not. has_room) return
      allocate (parts(hunt%items%count), uses(hunt%items%count), hunt%labels(0:support%n - 1), stat=status)
      has_room = status == 0
      if (.not. has_room) return

      do trial = 0, trials - 1
         call eliminate(hunt%items, basis, trial * noise_per_trial, state, found)
         uses = 0
         do place = 1, found
            call list_sum(hunt%items, basis, basis%order(place), parts, length)
            teeth = count(parts(:length) > support%m)
            used = 0
            do at = 1, length
               if (parts(at) > support%m) used = used + uses(parts(at))
            end do
            ! For variety, pass over a cut whose teeth have served once each already, on average.
            if (used >= teeth .or. (has_dominoes .and. teeth > most_dominoes)) cycle
            do at = 1, length
               uses(parts(at)) = uses(parts(at)) + 1
            end do
            call record(support, hunt, parts(:length), teeth, store)
         end do
      end do
   end function separate_combs

   ! Merge the ends of an edge of value 1 if they have a value of 1 to some third group. No path of them stays.
   logical function shrink_paths(support) result(has_room)
      type(support_t), intent(inout) :: support
      real(real64), allocatable :: value_to(:)
      real(real64) :: most
      integer(int32) :: edge, ends(2), side, slot, other
      integer :: status

      allocate (value_to(0:support%n - 1), stat=status)
      has_room = status == 0
      if (.not. has_room) return
      value_to = 0
      do
         do edge = 1, support%m
            ends = [support%tails(edge), support%heads(edge)]
            if (abs(support%x(edge) - 1) > tolerance) cycle
            if (support%sets(ends(1)) /= -1 .or. support%sets(ends(2)) /= -1) cycle
            most = 0
            do side = 1, 2
               do slot = support%at%starts(ends(side)), support%at%starts(ends(side) + 1) - 1
                  other = support%at%others(slot)
                  value_to(other) = value_to(other) + support%x(abs(support%at%edges(slot)))
                  if (all(ends /= other)) most = max(most, value_to(other))
               end do
            end do
            do side = 1, 2
               do slot = support%at%starts(ends(side)), support%at%starts(ends(side) + 1) - 1
                  value_to(support%at%others(slot)) = 0
               end do
            end do
            if (most > 1 - tolerance) call join(support, ends(1), ends(2))
         end do
         if (.not. contract(support)) return
      end do
   end function shrink_paths

   ! Merge all but the groups nearest to a random one, and span what is left.
   logical function choose_region(support, forest, state) result(has_room)
      type(support_t), intent(inout) :: support
      type(forest_t), intent(out) :: forest
      integer(int64), intent(inout) :: state
      integer(int32) :: place

      has_room = grow_forest(support, random_below(state, support%n), forest)
      if (.not. has_room) return
      do place = most_groups + 1, support%n
         call join(support, forest%order(most_groups), forest%order(place))
      end do
      if (contract(support)) has_room = grow_forest(support, 0, forest)
   end function choose_region

   logical function list_items(support, store, seeds, state, hunt) result(has_room)
      type(support_t), intent(in) :: support
      type(store_t), intent(in) :: store
      integer(int32), intent(in) :: seeds(:)
      integer(int64), intent(inout) :: state
      type(hunt_t), intent(inout) :: hunt
      integer(int32) :: edge, tooth, teeth, slots, length
      integer :: status

      allocate (hunt%differences(support%m), stat=status)
      has_room = status == 0
      if (.not. has_room) return
      teeth = support%m
      slots = support%m
      if (hunt%has_dominoes) then
         hunt%differences = 0
         do edge = 1, support%m
            if (.not. hunt%forest%has_edge(edge)) hunt%differences(edge) = random_bits(state)
         end do
         call cancel_at_groups(support, hunt%forest, 1, hunt%differences)
         has_room = find_dominoes(support, hunt%differences, store, seeds, state, hunt%family)
         if (.not. has_room) return
         teeth = hunt%family%domino_count
         slots = 0
         do tooth = 1, teeth
            slots = slots + boundary_length(hunt%family%dominoes(tooth)%one)
         end do
      end if

      associate (items => hunt%items, most => support%m + teeth)
         allocate (items%starts(most + 1), items%edges(support%m + slots), items%bulks(most), items%weights(most), &
                   items%is_odd(most), stat=status)
      end associate
      has_room = status == 0
      if (.not. has_room) return
      hunt%items%starts(1) = 1
      length = 0
      do edge = 1, support%m
         call add_edge(edge, support%x(edge))
      end do
      do tooth = 1, teeth
         if (hunt%has_dominoes) then
            associate (domino => hunt%family%dominoes(tooth))
               call shared_edges(hunt%family, domino, hunt%items%edges, length)
               call add_item(domino%weight, boundary_length(domino%one) + boundary_length(domino%other))
            end associate
         else
            call add_edge(tooth, merge(1.0_real64, 1 - support%x(tooth), support%origins(tooth) == none))
         end if
      end do

   contains

      pure integer(int32) function boundary_length(set)
         integer(int32), intent(in) :: set

         boundary_length = hunt%family%starts(set + 1) - hunt%family%starts(set)
      end function boundary_length

      subroutine add_edge(edge, weight)
         integer(int32), intent(in) :: edge
         real(real64), intent(in) :: weight

         length = length + 1
         hunt%items%edges(length) = edge
         call add_item(weight, 1)
      end subroutine add_edge

      subroutine add_item(weight, bulk)
         real(real64), intent(in) :: weight
         integer(int32), intent(in) :: bulk

         associate (items => hunt%items, item => hunt%items%count + 1)
            items%starts(item + 1) = length + 1
            items%weights(item) = max(weight, 0.0_real64)
            items%bulks(item) = bulk
            items%is_odd(item) = item > support%m
            items%count = item
         end associate
      end subroutine add_item
   end function list_items

   ! Store the cut of a sum. The handle's boundary is the sum of the edges that its parts cross.
   subroutine record(support, hunt, parts, teeth, store)
      type(support_t), intent(in) :: support
      type(hunt_t), intent(inout) :: hunt
      integer(int32), intent(in) :: parts(:), teeth
      type(store_t), intent(inout) :: store
      integer(int32) :: at, edge, group, bit

      hunt%differences = 0
      bit = 0
      do at = 1, size(parts)
         if (hunt%has_dominoes .and. parts(at) > support%m) then
            call mark_boundary(hunt%family%dominoes(parts(at) - support%m)%one, bit)
            call mark_boundary(hunt%family%dominoes(parts(at) - support%m)%other, most_dominoes + bit)
            bit = bit + 1
         else
            call toggle(hunt%items%edges(hunt%items%starts(parts(at))), handle_bit)
         end if
      end do
      do edge = 1, support%m
         if (hunt%differences(edge) == 0) cycle
         if (btest(dominoes_crossed(hunt%differences(edge)), 0)) call toggle(edge, handle_bit)
      end do
      call labels_from(support, hunt%forest, hunt%differences, hunt%labels)

      if (.not. open_cut(store, merge(3 * teeth + 1, 1 - teeth, hunt%has_dominoes), support%nodes + teeth)) return
      do group = 0, support%n - 1
         if (hunt%labels(group) /= 0) call add_group(store, support, group, hunt%labels(group))
      end do
      if (hunt%has_dominoes) return
      do at = 1, size(parts)
         if (parts(at) > support%m) call add_term(store, support%origins(parts(at) - support%m), -2)
      end do

   contains

      subroutine mark_boundary(set, set_bit)
         integer(int32), intent(in) :: set, set_bit
         integer(int32) :: slot

         do slot = hunt%family%starts(set), hunt%family%starts(set + 1) - 1
            call toggle(hunt%family%edges(slot), set_bit)
         end do
      end subroutine mark_boundary

      subroutine toggle(crossed, which)
         integer(int32), intent(in) :: crossed, which

         hunt%differences(crossed) = ieor(hunt%differences(crossed), ibset(0_int64, which))
      end subroutine toggle
   end subroutine record
end module combs
