! Heuristic separation of domino-parity cuts (Letchford, 2000), which include blossoms (Edmonds, 1965) and combs
! (Chvatal, 1973; Grotschel and Padberg, 1979).
!
! Such a cut is a sum of items: an odd number of teeth, and some plain edges, whose weight is their value in the LP.
! The cut is violated by 1 minus the total weight. A tooth is a domino, or for a blossom an edge of weight 1 minus its
! value. Only blossoms hold where nodes may be skipped.
! Invariant: the edges of the items add up to a boundary modulo 2. Its set is the handle.
module domino_parity
   use chance, only: random_below, random_bits
   use dominoes, only: append_edges, family_t, find_dominoes
   use parity_sums, only: basis_t, eliminate, items_t, list_sum, open_basis
   use spanning_forests, only: cancel_on_boundaries, forest_t, grow_forest, labels_from
   use kinds, only: int32, int64, real64
   use linking, only: none
   use cut_pools, only: add_term, cut_t, dominoes_crossed, entry_t, handle_bit, most_dominoes, open_cut, &
                        out_of_memory, pool_t, usage_t
   use support_graphs, only: add_supernode, contract, join, open_support, support_t, tolerance
   implicit none
   private
   public :: find_combs

   integer(int32), parameter :: most_supernodes = 1200  ! of a larger support, one region is searched
   real(real64), parameter :: noise_per_trial = 0.05_real64

   ! Item e is the plain edge e, and item m + j is tooth j.
   type :: search_t
      logical :: has_dominoes
      type(forest_t) :: forest
      type(family_t) :: family
      type(items_t) :: items
      integer(int64), allocatable :: differences(:), labels(:)
   end type search_t

contains

   ! Append violated cuts to the pool, as far as they fit, and return how many it then has.
   ! `seeds` are cuts whose sets are worth trying.
   integer(int32) function find_combs(n, m, edges, tails, heads, x, has_dominoes, seed_count, seeds, trials, seed, &
                                      most_cuts, cuts, most_entries, entries, used) result(total) &
      bind(c, name="pyhc_find_combs")
      integer(int32), value, intent(in) :: n, m, has_dominoes, seed_count, trials, most_cuts, most_entries
      integer(int64), value, intent(in) :: seed
      integer(int32), intent(in) :: edges(m), tails(m), heads(m), seeds(seed_count)
      real(real64), intent(in) :: x(m)
      type(cut_t), target, intent(inout) :: cuts(0:most_cuts - 1)
      type(entry_t), target, intent(inout) :: entries(0:most_entries - 1)
      type(usage_t), target, intent(inout) :: used
      type(support_t) :: support
      type(pool_t) :: pool
      type(search_t) :: search
      type(basis_t) :: basis
      integer(int32), allocatable :: parts(:), uses(:)
      integer(int64) :: state
      integer(int32) :: trial, found, place, length, teeth, served, at
      logical :: has_room
      integer :: status

      total = out_of_memory
      state = seed
      pool = pool_t(cuts, entries, used)
      search%has_dominoes = has_dominoes /= 0
      has_room = open_support(support, n, m, edges, tails, heads, x)
      if (has_room .and. search%has_dominoes) has_room = shrink_paths(support)
      if (has_room) has_room = choose_region(support, search%forest, state)
      if (has_room) has_room = list_items(support, pool, seeds, state, search)
      if (has_room) has_room = open_basis(support, search%forest, search%items, basis)
      if (.not. has_room) return
      allocate (parts(search%items%count), uses(search%items%count), search%labels(0:support%n - 1), stat=status)
      if (status /= 0) return

      do trial = 0, trials - 1
         call eliminate(search%items, basis, trial * noise_per_trial, state, found)
         uses = 0
         do place = 1, found
            call list_sum(search%items, basis, basis%order(place), parts, length)
            teeth = count(parts(:length) > support%m)
            served = 0
            do at = 1, length
               if (parts(at) > support%m) served = served + uses(parts(at))
            end do
            ! For variety, pass over a cut whose teeth have served once each already, on average.
            if (served >= teeth .or. (search%has_dominoes .and. teeth > most_dominoes)) cycle
            do at = 1, length
               uses(parts(at)) = uses(parts(at)) + 1
            end do
            call store_cut(support, search, parts(:length), teeth, pool)
         end do
      end do
      total = pool%used%cuts
   end function find_combs

   ! Shrink an edge of value 1 if its ends together have a value of 1 to a third supernode, until none is left.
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

   ! Merge all but the supernodes nearest to a random one, and span what is left.
   logical function choose_region(support, forest, state) result(has_room)
      type(support_t), intent(inout) :: support
      type(forest_t), intent(out) :: forest
      integer(int64), intent(inout) :: state
      integer(int32) :: place

      has_room = grow_forest(support, random_below(state, support%n), forest)
      if (.not. has_room) return
      do place = most_supernodes + 1, support%n
         call join(support, forest%order(most_supernodes), forest%order(place))
      end do
      if (contract(support)) has_room = grow_forest(support, 0, forest)
   end function choose_region

   logical function list_items(support, pool, seeds, state, search) result(has_room)
      type(support_t), intent(in) :: support
      type(pool_t), intent(in) :: pool
      integer(int32), intent(in) :: seeds(:)
      integer(int64), intent(inout) :: state
      type(search_t), intent(inout) :: search
      integer(int32) :: edge, tooth, teeth, slots, length
      integer :: status

      allocate (search%differences(support%m), stat=status)
      has_room = status == 0
      if (.not. has_room) return
      teeth = support%m
      slots = support%m
      if (search%has_dominoes) then
         search%differences = 0
         do edge = 1, support%m
            if (.not. search%forest%has_edge(edge)) search%differences(edge) = random_bits(state)
         end do
         call cancel_on_boundaries(support, search%forest, 1, search%differences)
         has_room = find_dominoes(support, search%differences, pool, seeds, state, search%family)
         if (.not. has_room) return
         teeth = search%family%domino_count
         slots = 0
         do tooth = 1, teeth
            slots = slots + boundary_length(search%family%dominoes(tooth)%one)
         end do
      end if

      associate (items => search%items, most => support%m + teeth)
         allocate (items%starts(most + 1), items%edges(support%m + slots), items%nonzeros(most), items%weights(most), &
                   items%is_odd(most), stat=status)
      end associate
      has_room = status == 0
      if (.not. has_room) return
      search%items%starts(1) = 1
      length = 0
      do edge = 1, support%m
         call add_edge(edge, support%x(edge))
      end do
      do tooth = 1, teeth
         if (search%has_dominoes) then
            associate (domino => search%family%dominoes(tooth))
               call append_edges(search%family, domino%one, domino%other, .true., search%items%edges, length)
               call add_item(domino%weight, boundary_length(domino%one) + boundary_length(domino%other))
            end associate
         else
            call add_edge(tooth, merge(1.0_real64, 1 - support%x(tooth), support%origins(tooth) == none))
         end if
      end do

   contains

      pure integer(int32) function boundary_length(set)
         integer(int32), intent(in) :: set

         boundary_length = search%family%starts(set + 1) - search%family%starts(set)
      end function boundary_length

      subroutine add_edge(edge, weight)
         integer(int32), intent(in) :: edge
         real(real64), intent(in) :: weight

         length = length + 1
         search%items%edges(length) = edge
         call add_item(weight, 1)
      end subroutine add_edge

      subroutine add_item(weight, nonzeros)
         real(real64), intent(in) :: weight
         integer(int32), intent(in) :: nonzeros

         associate (items => search%items, item => search%items%count + 1)
            items%starts(item + 1) = length + 1
            items%weights(item) = max(weight, 0.0_real64)
            items%nonzeros(item) = nonzeros
            items%is_odd(item) = item > support%m
            items%count = item
         end associate
      end subroutine add_item
   end function list_items

   ! Store the cut of a sum. The handle's boundary is the sum of the edges that its items cross.
   subroutine store_cut(support, search, parts, teeth, pool)
      type(support_t), intent(in) :: support
      type(search_t), intent(inout) :: search
      integer(int32), intent(in) :: parts(:), teeth
      type(pool_t), intent(inout) :: pool
      integer(int32) :: at, edge, supernode, bit

      search%differences = 0
      bit = 0
      do at = 1, size(parts)
         if (search%has_dominoes .and. parts(at) > support%m) then
            call mark_boundary(search%family%dominoes(parts(at) - support%m)%one, bit)
            call mark_boundary(search%family%dominoes(parts(at) - support%m)%other, most_dominoes + bit)
            bit = bit + 1
         else
            call toggle(search%items%edges(search%items%starts(parts(at))), handle_bit)
         end if
      end do
      do edge = 1, support%m
         if (search%differences(edge) == 0) cycle
         if (btest(dominoes_crossed(search%differences(edge)), 0)) call toggle(edge, handle_bit)
      end do
      call labels_from(support, search%forest, search%differences, search%labels)

      if (.not. open_cut(pool, merge(3 * teeth + 1, 1 - teeth, search%has_dominoes), support%nodes + teeth)) return
      do supernode = 0, support%n - 1
         if (search%labels(supernode) /= 0) call add_supernode(pool, support, supernode, search%labels(supernode))
      end do
      if (search%has_dominoes) return
      do at = 1, size(parts)
         if (parts(at) > support%m) call add_term(pool, support%origins(parts(at) - support%m), -2)
      end do

   contains

      subroutine mark_boundary(set, set_bit)
         integer(int32), intent(in) :: set, set_bit
         integer(int32) :: slot

         do slot = search%family%starts(set), search%family%starts(set + 1) - 1
            call toggle(search%family%edges(slot), set_bit)
         end do
      end subroutine mark_boundary

      subroutine toggle(crossed, which)
         integer(int32), intent(in) :: crossed, which

         search%differences(crossed) = ieor(search%differences(crossed), ibset(0_int64, which))
      end subroutine toggle
   end subroutine store_cut
end module domino_parity
