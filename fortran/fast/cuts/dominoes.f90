! Finds dominoes of low weight, which are the teeth of domino-parity cuts (Letchford, 2000).
!
! A domino is two sets that split the nodes in three or four parts, so that a tour has at least 3 edges between parts.
! A set is stored as its boundary, and its slack is the boundary's value minus 2. A domino's weight is the value of
! the union of its two boundaries, minus 3. The first sets are the supernodes and the sets of the LP's cuts. The
! symmetric difference of two sets that share edges is a candidate, and candidates are admitted in order of slack.
! Invariant: every set admitted has a slack of at most `most_slack`.
module dominoes
   use chance, only: random_bits
   use kinds, only: int32, int64, real64
   use cut_pools, only: cut_t, handle_bit, pool_t
   use support_graphs, only: support_t, tolerance
   use hash_tables, only: open_table, slot_of, table_t
   implicit none
   private
   public :: family_t, domino_t, find_dominoes, append_edges

   real(real64), parameter :: most_slack = 1.01_real64, most_weight = 0.85_real64
   integer(int32), parameter :: queues = 11
   integer(int32), parameter :: sets_per_supernode = 6, edges_per_set = 16, work_per_set = 150

   type :: domino_t
      integer(int32) :: one, other
      real(real64) :: weight
   end type domino_t

   type :: family_t
      integer(int32) :: set_count = 0, domino_count = 0
      integer(int32), allocatable :: starts(:), edges(:)  ! the boundaries
      type(domino_t), allocatable :: dominoes(:)
      logical, allocatable :: is_marked(:)  ! for each edge; all false between calls
   end type family_t

   ! The symmetric difference of two sets, waiting in the queue for its slack.
   type :: candidate_t
      integer(int32) :: one, other, next
   end type candidate_t

   type :: growth_t
      real(real64), allocatable :: slacks(:), shared_values(:)
      integer(int64), allocatable :: edge_keys(:), set_keys(:), shared_keys(:)
      integer(int32), allocatable :: last_at_edge(:), earlier_at_edge(:), owners(:), partners(:), boundary(:)
      type(candidate_t), allocatable :: candidates(:)
      integer(int32) :: firsts(queues) = 0, lasts(queues) = 0, candidate_count = 0, work = 0
      type(table_t) :: known_sets, known_dominoes
   end type growth_t

contains

   ! The edges' `cycle_keys` cancel over any boundary. Two dominoes whose shared edges have the same sum of keys can
   ! replace each other in any cut, so only the lighter is kept.
   logical function find_dominoes(support, cycle_keys, pool, seeds, state, family) result(has_room)
      type(support_t), intent(in) :: support
      integer(int64), intent(in) :: cycle_keys(:)
      type(pool_t), intent(in) :: pool
      integer(int32), intent(in) :: seeds(:)
      integer(int64), intent(inout) :: state
      type(family_t), intent(out) :: family
      type(growth_t) :: growth
      integer(int32) :: most_sets, edge, supernode, first, length, queue
      integer :: status

      most_sets = sets_per_supernode * support%n
      associate (m => support%m, slots => edges_per_set * most_sets)
         allocate (family%starts(most_sets + 1), family%edges(slots), family%dominoes(2 * most_sets), &
                   family%is_marked(m), growth%slacks(most_sets), growth%shared_values(most_sets), &
                   growth%edge_keys(m), growth%set_keys(most_sets), growth%shared_keys(most_sets), &
                   growth%last_at_edge(m), growth%earlier_at_edge(slots), growth%owners(slots), &
                   growth%partners(most_sets), growth%boundary(m), growth%candidates(3 * most_sets), stat=status)
      end associate
      has_room = status == 0
      if (has_room) has_room = open_table(growth%known_sets, 4 * most_sets)
      if (has_room) has_room = open_table(growth%known_dominoes, 2 * most_sets)
      if (.not. has_room) return
      family%starts(1) = 1
      family%is_marked = .false.
      growth%last_at_edge = 0
      growth%shared_values = 0
      do edge = 1, support%m
         growth%edge_keys(edge) = random_bits(state)
      end do

      do supernode = 0, support%n - 1
         first = support%at%starts(supernode)
         length = support%at%starts(supernode + 1) - first
         growth%boundary(:length) = abs(support%at%edges(first:first + length - 1))
         call admit(support, cycle_keys, family, growth, length)
      end do
      has_room = add_seeds()
      do while (family%set_count < most_sets .and. growth%work < work_per_set * most_sets)
         queue = findloc(growth%firsts > 0, .true., dim=1)
         if (queue == 0) exit
         associate (next => growth%candidates(growth%firsts(queue)))
            growth%firsts(queue) = next%next
            length = 0
            call append_edges(family, next%one, next%other, .false., growth%boundary, length)
            call append_edges(family, next%other, next%one, .false., growth%boundary, length)
         end associate
         call admit(support, cycle_keys, family, growth, length)
      end do

   contains

      ! The sets of the seed cuts. A supernode goes where its first member does.
      logical function add_seeds() result(has_room)
         integer(int64), allocatable :: labels(:), differences(:)
         integer(int32), allocatable :: crossed(:)
         type(cut_t) :: cut
         integer(int64) :: bits
         integer(int32) :: seed, at, count, bit

         allocate (labels(0:support%n - 1), differences(support%m), crossed(support%m), stat=status)
         has_room = status == 0
         if (.not. has_room) return
         do seed = 1, size(seeds)
            if (2 * family%set_count > most_sets) return
            cut = pool%cuts(seeds(seed))
            labels = 0
            do at = cut%first, cut%first + cut%members - 1
               supernode = support%supernode_of(pool%entries(at)%item)
               if (support%first_member(supernode) == pool%entries(at)%item) labels(supernode) = pool%entries(at)%value
            end do
            count = 0
            do edge = 1, support%m
               if (labels(support%tails(edge)) == labels(support%heads(edge))) cycle
               count = count + 1
               crossed(count) = edge
               differences(count) = ieor(labels(support%tails(edge)), labels(support%heads(edge)))
            end do
            bits = iany(differences(:count))
            do bit = 0, handle_bit
               if (.not. btest(bits, bit)) cycle
               length = 0
               do at = 1, count
                  if (.not. btest(differences(at), bit)) cycle
                  length = length + 1
                  growth%boundary(length) = crossed(at)
               end do
               call admit(support, cycle_keys, family, growth, length)
            end do
         end do
      end function add_seeds
   end function find_dominoes

   ! Admit the set whose boundary is the first `length` edges of growth%boundary, and pair it with the earlier ones.
   subroutine admit(support, cycle_keys, family, growth, length)
      type(support_t), intent(in) :: support
      integer(int64), intent(in) :: cycle_keys(:)
      type(family_t), intent(inout) :: family
      type(growth_t), intent(inout) :: growth
      integer(int32), intent(in) :: length
      real(real64) :: slack
      integer(int64) :: key
      integer(int32) :: set, slot, at, edge, other, partner_count

      set = family%set_count + 1
      if (length == 0 .or. set == size(family%starts)) return
      if (family%starts(set) + length > size(family%edges)) return
      slack = -2
      key = 0
      do at = 1, length
         slack = slack + support%x(growth%boundary(at))
         key = ieor(key, growth%edge_keys(growth%boundary(at)))
      end do
      if (slack > most_slack) return
      slot = slot_of(growth%known_sets, key)
      if (growth%known_sets%values(slot) > 0) return
      growth%known_sets%values(slot) = set
      family%set_count = set
      family%starts(set + 1) = family%starts(set) + length
      growth%slacks(set) = slack
      growth%set_keys(set) = key

      partner_count = 0
      do at = family%starts(set), family%starts(set + 1) - 1
         edge = growth%boundary(at - family%starts(set) + 1)
         slot = growth%last_at_edge(edge)
         family%edges(at) = edge
         growth%owners(at) = set
         growth%earlier_at_edge(at) = slot
         growth%last_at_edge(edge) = at
         do while (slot > 0)
            other = growth%owners(slot)
            if (growth%shared_values(other) <= 0) then
               partner_count = partner_count + 1
               growth%partners(partner_count) = other
               growth%shared_keys(other) = 0
            end if
            growth%shared_values(other) = growth%shared_values(other) + support%x(edge)
            growth%shared_keys(other) = ieor(growth%shared_keys(other), cycle_keys(edge))
            growth%work = growth%work + 1
            slot = growth%earlier_at_edge(slot)
         end do
      end do
      do at = partner_count, 1, -1
         other = growth%partners(at)
         call pair(family, growth, set, other)
         growth%shared_values(other) = 0
      end do
   end subroutine admit

   subroutine pair(family, growth, one, other)
      type(family_t), intent(inout) :: family
      type(growth_t), intent(inout) :: growth
      integer(int32), intent(in) :: one, other
      real(real64) :: weight, slack
      integer(int32) :: slot, queue

      weight = growth%slacks(one) + growth%slacks(other) + 1 - growth%shared_values(other)
      if (weight < most_weight) then
         slot = slot_of(growth%known_dominoes, growth%shared_keys(other))
         associate (known => growth%known_dominoes%values(slot))
            if (known > 0) then
               if (weight < family%dominoes(known)%weight - tolerance) then
                  family%dominoes(known) = domino_t(one, other, weight)
               end if
            else if (family%domino_count < size(family%dominoes)) then
               family%domino_count = family%domino_count + 1
               known = family%domino_count
               family%dominoes(known) = domino_t(one, other, weight)
            end if
         end associate
      end if

      slack = weight + 1 - growth%shared_values(other)
      if (slack > most_slack .or. growth%candidate_count == size(growth%candidates)) return
      slot = slot_of(growth%known_sets, ieor(growth%set_keys(one), growth%set_keys(other)))
      if (growth%known_sets%values(slot) /= 0) return
      growth%known_sets%values(slot) = -1
      growth%candidate_count = growth%candidate_count + 1
      growth%candidates(growth%candidate_count) = candidate_t(one, other, 0)
      queue = max(1, min(queues, 1 + nint(slack * (queues - 1))))
      if (growth%firsts(queue) == 0) then
         growth%firsts(queue) = growth%candidate_count
      else
         growth%candidates(growth%lasts(queue))%next = growth%candidate_count
      end if
      growth%lasts(queue) = growth%candidate_count
   end subroutine pair

   ! Append the edges of one boundary that are on the other, or those that are not.
   subroutine append_edges(family, one, other, is_shared, edges, length)
      type(family_t), intent(inout) :: family
      integer(int32), intent(in) :: one, other
      logical, intent(in) :: is_shared
      integer(int32), contiguous, intent(inout) :: edges(:)
      integer(int32), intent(inout) :: length
      integer(int32) :: at

      do at = family%starts(other), family%starts(other + 1) - 1
         family%is_marked(family%edges(at)) = .true.
      end do
      do at = family%starts(one), family%starts(one + 1) - 1
         if (family%is_marked(family%edges(at)) .neqv. is_shared) cycle
         length = length + 1
         edges(length) = family%edges(at)
      end do
      do at = family%starts(other), family%starts(other + 1) - 1
         family%is_marked(family%edges(at)) = .false.
      end do
   end subroutine append_edges
end module dominoes
