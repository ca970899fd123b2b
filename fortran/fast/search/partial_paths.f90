! Propagation for the multi-path method (Christofides, 1975; Kocay, 1992), on graphs of any size.
!
! The edges taken form disjoint paths, the segments. Three rules are applied until none applies:
! a node with only as many live edges as it needs takes them; a node that has all its edges loses the
! others; and the edge between the two ends of a segment is ruled out, unless it would complete the circuit.
! A node with fewer live edges than it needs is a dead end.
!
! A node's live slots are a sparse set (Briggs and Torczon, 1993): one is removed by swapping it past the
! last, so undoing that only lengthens the set again. The trail lists the nodes whose sets were shortened.
module partial_paths
   use search_types, only: decision_t, node_t, slot_t, search_t
   implicit none
   private
   public :: paths_t, slot_between, is_taken, take, rule_out, take_forced, undo, note_degree

   ! A view of the caller's arrays.
   type :: paths_t
      type(search_t), pointer :: search => null()
      type(node_t), pointer, contiguous :: node(:)
      type(slot_t), pointer, contiguous :: slot(:)
      integer, pointer, contiguous :: active(:), forced(:), trail(:)  ! nodes; those alive come first in `active`
      integer, pointer, contiguous :: joined(:, :)  ! the edges taken, in order
      integer, pointer, contiguous :: links(:, :)  ! (k, u): the node that u was joined to when it needed k edges
      integer, pointer, contiguous :: sequence(:)  ! scratch, for the segments written out
      type(decision_t), pointer, contiguous :: decision(:) => null()
      integer, pointer, contiguous :: rows(:, :) => null()  ! the circuits of this slice
   end type paths_t

contains

   ! The slot of u's live edge to v, or -1.
   pure function slot_between(paths, u, v) result(found)
      type(paths_t), intent(in) :: paths
      integer, intent(in) :: u, v
      integer :: found

      if (paths%node(u)%degree <= paths%node(v)%degree) then
         found = scan_slots(paths%node(u), paths%slot, v)
      else
         found = scan_slots(paths%node(v), paths%slot, u)
         if (found >= 0) found = paths%slot(found)%reverse
      end if
   end function slot_between

   pure logical function is_taken(paths, u, v)
      type(paths_t), intent(in) :: paths
      integer, intent(in) :: u, v
      integer :: first_need

      first_need = merge(1, 2, paths%search%nodes > paths%search%vertices)
      is_taken = any(paths%links(paths%node(u)%need + 1:first_need, u) == v)
   end function is_taken

   ! Joins two segments by the edge in u's slot.
   subroutine take(paths, u, at)
      type(paths_t), intent(in) :: paths
      integer, value :: u, at
      integer :: v, far_u, far_v, closing

      associate (search => paths%search, node => paths%node)
         v = paths%slot(at)%neighbour
         far_u = node(u)%mate
         far_v = node(v)%mate
         search%joins = search%joins + 1
         search%taken = search%taken + 1
         paths%joined(1, search%joins) = u
         paths%joined(2, search%joins) = v
         paths%links(node(u)%need, u) = v
         paths%links(node(v)%need, v) = u
         search%work = search%work - node(u)%degree - node(v)%degree

         call use_edge(search, node, paths%slot, paths%active, paths%forced, paths%trail, v, paths%slot(at)%reverse)
         call use_edge(search, node, paths%slot, paths%active, paths%forced, paths%trail, u, at)
         node(far_u)%mate = far_v
         node(far_v)%mate = far_u

         ! Only the last edge of all may join the two ends of one segment.
         if (search%joins >= search%vertices - 1 .or. search%dead /= 0) return
         closing = slot_between(paths, far_u, far_v)
         if (closing >= 0) call rule_out(paths, far_u, closing)
      end associate
   end subroutine take

   subroutine rule_out(paths, u, at)
      type(paths_t), intent(in) :: paths
      integer, value :: u, at
      integer :: v

      v = paths%slot(at)%neighbour
      call unlink(paths%search, paths%node(v), paths%slot, paths%trail, v, paths%slot(at)%reverse)
      call unlink(paths%search, paths%node(u), paths%slot, paths%trail, u, at)
      call note_degree(paths%search, paths%node(u), u, paths%forced)
      call note_degree(paths%search, paths%node(v), v, paths%forced)
   end subroutine rule_out

   ! Takes the edges of nodes that have none to spare, until a dead end or the end of the slice.
   subroutine take_forced(paths)
      type(paths_t), intent(in) :: paths
      integer :: u

      associate (search => paths%search)
         do while (search%forced > 0 .and. search%dead == 0 .and. search%work > 0)
            u = paths%forced(search%forced)
            if (paths%node(u)%need < 2) search%forced = search%forced - 1
            if (paths%node(u)%need > 0) call take(paths, u, paths%node(u)%first)
         end do
      end associate
   end subroutine take_forced

   subroutine undo(paths, trail_length, joins)
      type(paths_t), intent(in) :: paths
      integer, value :: trail_length, joins
      integer :: i, side, u

      associate (search => paths%search, node => paths%node)
         do i = trail_length + 1, search%trail_length
            node(paths%trail(i))%degree = node(paths%trail(i))%degree + 1
         end do
         do i = search%joins, joins + 1, -1
            do side = 1, 2
               u = paths%joined(side, i)
               node(u)%need = node(u)%need + 1
               if (node(u)%need == 2) then
                  node(u)%mate = u
               else
                  node(node(u)%mate)%mate = u
                  search%alive = search%alive + 1
               end if
            end do
         end do
         search%trail_length = trail_length
         search%joins = joins
         search%forced = 0
         search%dead = 0
      end associate
   end subroutine undo

   ! One end of an edge just taken. A node with all its edges leaves `active` and its neighbours' sets.
   pure subroutine use_edge(search, node, slot, active, forced, trail, u, at)
      type(search_t), intent(inout) :: search
      type(node_t), intent(inout) :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), contiguous :: slot(0:)
      integer, intent(inout), contiguous :: active(:), forced(:), trail(:)
      integer, value :: u, at
      integer :: other, w, last

      node(u)%need = node(u)%need - 1
      if (node(u)%need > 0) then
         call unlink(search, node(u), slot, trail, u, at)
         return
      end if
      do other = node(u)%first, node(u)%first + node(u)%degree - 1
         if (other == at) cycle
         w = slot(other)%neighbour
         call unlink(search, node(w), slot, trail, w, slot(other)%reverse)
         call note_degree(search, node(w), w, forced)
      end do
      last = active(search%alive)
      active(node(u)%place) = last
      active(search%alive) = u
      node(last)%place = node(u)%place
      node(u)%place = search%alive
      search%alive = search%alive - 1
   end subroutine use_edge

   pure subroutine unlink(search, node, slot, trail, u, at)
      type(search_t), intent(inout) :: search
      type(node_t), intent(inout) :: node
      type(slot_t), intent(inout), contiguous :: slot(0:)
      integer, intent(inout), contiguous :: trail(:)
      integer, value :: u, at
      type(slot_t) :: removed, moved
      integer :: last

      node%degree = node%degree - 1
      last = node%first + node%degree
      removed = slot(at)
      moved = slot(last)
      slot(at) = moved
      slot(last) = removed
      slot(moved%reverse)%reverse = at
      slot(removed%reverse)%reverse = last
      search%trail_length = search%trail_length + 1
      trail(search%trail_length) = u
   end subroutine unlink

   ! Stacks a node that needs every edge it has, and marks a dead end at one that needs more.
   pure subroutine note_degree(search, node, u, forced)
      type(search_t), intent(inout) :: search
      type(node_t), intent(inout) :: node
      integer, value :: u
      integer, intent(inout), contiguous :: forced(:)

      ! Written whether or not it stays, to spare a branch that cannot be predicted.
      forced(search%forced + 1) = u
      search%forced = search%forced + merge(1, 0, node%degree == node%need)
      if (node%degree < node%need) then
         search%dead = 1
         node%conflicts = min(node%conflicts, 2**30) + 1
      end if
   end subroutine note_degree

   pure function scan_slots(node, slot, wanted) result(found)
      type(node_t), intent(in) :: node
      type(slot_t), intent(in), contiguous :: slot(0:)
      integer, intent(in) :: wanted
      integer :: found

      do found = node%first, node%first + node%degree - 1
         if (slot(found)%neighbour == wanted) return
      end do
      found = -1
   end function scan_slots
end module partial_paths
