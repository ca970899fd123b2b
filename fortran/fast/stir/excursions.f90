! The moves of a path's tip. Each is as likely as the move that takes it back.
module excursions
   use kinds, only: int32, int64
   use chance, only: random_below
   use linking, only: none, is_linked
   use splay_trees, only: pieces_t, cut, join, piece_of, position, size_of, vertex_at
   implicit none
   private
   public :: excursion_t, stirrer_t, open_cycle, move_tip

   type, bind(c) :: excursion_t
      integer(int32) :: anchor, tip
      integer(int32) :: behind  ! the neighbour by which the tip would take back its last move
      integer(int32) :: moves
      integer(int32) :: touched  ! how many vertices may have other links than at the start
   end type excursion_t

   ! A view of the caller's arrays. `saved` has the links of a touched vertex at the start, and else `none`.
   type :: stirrer_t
      integer(int32), pointer, contiguous :: starts(:) => null(), heads(:) => null(), partner(:) => null()
      integer(int32), pointer, contiguous :: saved(:, :) => null(), touched(:) => null()
      type(pieces_t) :: pieces
      type(excursion_t) :: excursion
      integer(int64) :: random = 1
   end type stirrer_t

contains

   ! Cut a random link of the cycle that a vertex is in.
   subroutine open_cycle(stirrer, vertex)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32), value :: vertex
      integer(int32) :: piece, place, anchor

      if (stirrer%pieces%count == 1) then
         anchor = random_below(stirrer%random, size(stirrer%partner))
      else
         piece = piece_of(stirrer%pieces, vertex)
         place = random_below(stirrer%random, size_of(stirrer%pieces, piece))
         anchor = vertex_at(stirrer%pieces, piece, place)
      end if
      stirrer%excursion%anchor = anchor
      call free_tip(stirrer, anchor, movable_link(stirrer, anchor))
   end subroutine open_cycle

   ! Make one move, and tell whether it has closed a circuit.
   logical function move_tip(stirrer, spare_cycles) result(is_circuit)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32), intent(in) :: spare_cycles
      integer(int32) :: tip, pivot, freed

      stirrer%excursion%moves = stirrer%excursion%moves + 1
      is_circuit = .false.
      tip = stirrer%excursion%tip
      pivot = next_pivot(stirrer)
      if (pivot == stirrer%excursion%anchor) then
         call join(stirrer%pieces, tip, pivot)
         is_circuit = stirrer%pieces%count == 1
         if (.not. is_circuit) call open_cycle(stirrer, tip)
         return
      end if
      if (stirrer%pieces%count > spare_cycles) then
         freed = link_that_splits_nothing(stirrer, tip, pivot)
      else
         freed = movable_link(stirrer, pivot)
      end if
      if (freed == stirrer%partner(pivot)) then
         stirrer%excursion%behind = pivot
      else
         call free_tip(stirrer, pivot, freed)
         call join(stirrer%pieces, tip, pivot)
      end if
   end function move_tip

   ! A random neighbour of the tip that is not linked to it. It turns back only at a dead end.
   integer(int32) function next_pivot(stirrer) result(pivot)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32) :: tip, first, degree, link, barred

      tip = stirrer%excursion%tip
      first = stirrer%starts(tip)
      degree = stirrer%starts(tip + 1) - first
      link = stirrer%pieces%links(1, tip)
      barred = merge(1, 2, link == none .or. link == stirrer%partner(tip))
      pivot = stirrer%excursion%behind
      if (degree == barred) return
      do while (pivot == stirrer%excursion%behind .or. is_linked(stirrer%pieces%links(:, tip), pivot))
         pivot = stirrer%heads(first + random_below(stirrer%random, degree))
      end do
   end function next_pivot

   ! On the path, that is the pivot's link towards the tip, even if it is fixed. In a cycle, either will do.
   integer(int32) function link_that_splits_nothing(stirrer, tip, pivot) result(freed)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32), intent(in) :: tip, pivot
      integer(int32) :: path, onward, place

      path = piece_of(stirrer%pieces, tip)
      onward = merge(-1, 1, position(stirrer%pieces, tip) == 0)
      if (piece_of(stirrer%pieces, pivot) == path) then
         place = position(stirrer%pieces, pivot)
         freed = vertex_at(stirrer%pieces, path, place + onward)
      else
         freed = movable_link(stirrer, pivot)
      end if
   end function link_that_splits_nothing

   ! One of a vertex's two links, at random but never the fixed one.
   integer(int32) function movable_link(stirrer, vertex) result(neighbour)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32), intent(in) :: vertex
      integer(int32) :: which

      which = 1 + random_below(stirrer%random, 2)
      if (stirrer%pieces%links(which, vertex) == stirrer%partner(vertex)) which = 3 - which
      neighbour = stirrer%pieces%links(which, vertex)
   end function movable_link

   subroutine free_tip(stirrer, pivot, tip)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32), intent(in) :: pivot, tip

      call touch(stirrer, pivot)
      call touch(stirrer, tip)
      call cut(stirrer%pieces, pivot, tip)
      stirrer%excursion%tip = tip
      stirrer%excursion%behind = pivot
   end subroutine free_tip

   subroutine touch(stirrer, vertex)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32), intent(in) :: vertex

      if (stirrer%saved(1, vertex) /= none) return
      stirrer%saved(:, vertex) = stirrer%pieces%links(:, vertex)
      stirrer%excursion%touched = stirrer%excursion%touched + 1
      stirrer%touched(stirrer%excursion%touched) = vertex
   end subroutine touch
end module excursions
