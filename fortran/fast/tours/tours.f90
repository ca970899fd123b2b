! A tour as an array of nodes, each of which also knows its two neighbours; and the k-opt exchange that changes it.
!
! A search follows the links alone. The array is read only to see whether an exchange leaves one cycle, which takes a
! sort of its k cuts (Helsgaun, 2009), and is written only when one gains. So trying a move costs the same at any size.
! Invariant: nothing outside the window is written, so threads can share the arrays if their windows are disjoint.
module tours
   use edge_costs, only: cost_between, costs_t
   use kinds, only: int32, int64
   implicit none
   private
   public :: node_t, links_t, tour_t, exchange_t, set_cut, is_feasible, make_exchange, settle

   integer(int32), parameter, public :: most_candidates = 8, most_cuts = 50
   integer(int64), parameter, public :: fixed = -2_int64**61  ! what removing an edge gains, if it must stay

   type, bind(c) :: links_t
      integer(int64) :: costs(2)
      integer(int32) :: nodes(2)
   end type links_t

   type, bind(c) :: node_t
      type(links_t) :: links
      integer(int64) :: least  ! of the near costs
      integer(int32) :: near(most_candidates)  ! the edges that a move may add here; a short list ends with `none`
      integer(int64) :: near_costs(most_candidates)
   end type node_t

   type :: tour_t
      integer(int32) :: n
      integer(int32) :: first, last  ! the window: the places of the nodes whose edges may both be removed
      integer(int32) :: reach  ! the most places that one exchange may rewrite
      type(node_t), pointer, contiguous :: nodes(:)
      integer(int32), pointer, contiguous :: order(:), place(:), spare(:)
      ! The tour as it was last settled, and where it has changed since.
      type(links_t), pointer, contiguous :: settled_links(:)
      integer(int32), pointer, contiguous :: settled_order(:), changed(:), is_changed(:)
      integer(int32) :: changes = 0, low = huge(0), high = -1
      integer(int64) :: work = 0
   end type tour_t

   ! It removes the edges t(2i - 1)-t(2i), and joins each t(j) to t(mate(j)).
   type :: exchange_t
      integer(int32) :: t(2 * most_cuts), mate(2 * most_cuts)
      integer(int32) :: cuts(most_cuts), left(most_cuts)  ! the place before each removed edge; its end there, in t
      integer(int32) :: sorted(most_cuts)  ! the cuts in order, which bound the subpaths 1 to k - 1
      integer(int32) :: route(most_cuts)  ! those subpaths in their new order, negative if reversed
   end type exchange_t

   integer(int32), parameter :: places_per_work = 8

contains

   pure subroutine set_cut(tour, move, i)
      type(tour_t), intent(in) :: tour
      type(exchange_t), intent(inout) :: move
      integer(int32), value, intent(in) :: i
      integer(int32) :: one, other

      one = tour%place(move%t(2 * i - 1))
      other = tour%place(move%t(2 * i))
      move%cuts(i) = merge(min(one, other), tour%n - 1, abs(one - other) == 1)
      move%left(i) = merge(2 * i - 1, 2 * i, one == move%cuts(i))
   end subroutine set_cut

   ! Whether the first k cuts leave one cycle, within reach. If so, this sets the route.
   logical function is_feasible(tour, move, k)
      type(tour_t), intent(inout) :: tour
      type(exchange_t), intent(inout) :: move
      integer(int32), value, intent(in) :: k
      integer(int32) :: rank(most_cuts), cut_at(most_cuts), i, at, count_so_far

      tour%work = tour%work + k
      do i = 1, k
         rank (i) = count(move%cuts(:k) <= move%cuts(i))
         cut_at(rank(i)) = i
         move%sorted(rank(i)) = move%cuts(i)
      end do
      is_feasible = .false.
      if (move%sorted(k) - move%sorted(1) > tour%reach) return
      at = move%left(cut_at(1))
      do count_so_far = 1, k
         at = move%mate(at)
         i = shiftr(at + 1, 1)
         if (at == move%left(i)) then
            move%route(count_so_far) = 1 - rank(i)
            i = cut_at(rank(i) - 1)
            at = 4 * i - 1 - move%left(i)
         else
            if (rank(i) == k) exit
            move%route(count_so_far) = rank(i)
            at = move%left(cut_at(rank(i) + 1))
         end if
      end do
      is_feasible = count_so_far == k
   end function is_feasible

   ! Make an exchange that has just been found feasible.
   subroutine make_exchange(costs, tour, move, k)
      type(costs_t), intent(in) :: costs
      type(tour_t), intent(inout) :: tour
      type(exchange_t), intent(in) :: move
      integer(int32), intent(in) :: k
      integer(int32) :: sides(2 * most_cuts), j, node, low, high

      do j = 1, 2 * k
         sides(j) = merge(1, 2, tour%nodes(move%t(j))%links%nodes(1) == move%t(ieor(j - 1, 1) + 1))
      end do
      do j = 1, 2 * k
         node = move%t(j)
         tour%nodes(node)%links%nodes(sides(j)) = move%t(move%mate(j))
         tour%nodes(node)%links%costs(sides(j)) = cost_between(costs, node, move%t(move%mate(j)))
         if (tour%is_changed(node) /= 0) cycle
         tour%is_changed(node) = 1
         tour%changes = tour%changes + 1
         tour%changed(tour%changes) = node
      end do
      low = move%sorted(1) + 1
      high = move%sorted(k)
      call rearrange(tour%n, tour%order, tour%place, tour%spare, k, move%sorted, move%route)
      tour%low = min(tour%low, low)
      tour%high = max(tour%high, high)
      tour%work = tour%work + 4 * k + (high - low) / places_per_work
   end subroutine make_exchange

   pure subroutine rearrange(n, order, place, spare, k, cuts, route)
      integer(int32), value, intent(in) :: n, k
      integer(int32), intent(inout) :: order(0:n - 1), place(0:n - 1), spare(0:n - 1)
      integer(int32), intent(in) :: cuts(k), route(k - 1)
      integer(int32) :: i, done, first, last, at

      spare(cuts(1) + 1:cuts(k)) = order(cuts(1) + 1:cuts(k))
      done = cuts(1)
      do i = 1, k - 1
         first = cuts(abs(route(i))) + 1
         last = cuts(abs(route(i)) + 1)
         if (route(i) < 0 .or. first /= done + 1) then
            if (route(i) < 0) order(done + 1:done + 1 + last - first) = spare(last:first:-1)
            if (route(i) > 0) order(done + 1:done + 1 + last - first) = spare(first:last)
            do at = done + 1, done + 1 + last - first
               place(order(at)) = at
            end do
         end if
         done = done + 1 + last - first
      end do
   end subroutine rearrange

   ! Keep the exchanges since the last call, or take them all back.
   subroutine settle(tour, keeps)
      type(tour_t), intent(inout) :: tour
      logical, intent(in) :: keeps
      integer(int32) :: item, node

      do item = 1, tour%changes
         node = tour%changed(item)
         tour%is_changed(node) = 0
         if (keeps) tour%settled_links(node) = tour%nodes(node)%links
         tour%nodes(node)%links = tour%settled_links(node)
      end do
      if (keeps) then
         call copy(tour%order(tour%low:tour%high), tour%settled_order(tour%low:tour%high))
      else
         call copy(tour%settled_order(tour%low:tour%high), tour%order(tour%low:tour%high))
         do item = tour%low, tour%high
            tour%place(tour%order(item)) = item
         end do
      end if
      tour%work = tour%work + max(0, tour%high - min(tour%low, tour%n)) / places_per_work
      tour%changes = 0
      tour%low = tour%n
      tour%high = -1
   end subroutine settle

   ! Between two pointers, an assignment would go through a temporary array.
   pure subroutine copy(from, to)
      integer(int32), contiguous, intent(in) :: from(:)
      integer(int32), contiguous, intent(out) :: to(:)

      to = from
   end subroutine copy
end module tours
