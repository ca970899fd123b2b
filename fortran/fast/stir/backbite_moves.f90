! The backbite move (Mansfield 1982), which is a rotation in the sense of Posa (1976), extended to spare cycles.
!
! The state is one path, from a fixed end to a free end, and perhaps some cycles, which together cover the vertices.
! The free end is linked to a random neighbour, the pivot. The pivot gives up one of its links, whose other end is the
! new free end. That rotates the path, splits a cycle off it, or takes a cycle back in. If the pivot is the fixed end
! the path closes, and unless that gives a circuit the cycle just closed is opened again at random.
! A sequence of moves from one circuit to another is as likely as its reverse. Fixed links are never cut.
module backbite_moves
   use kinds, only: int32, int64
   use chance, only: random_below
   use linking, only: none, is_linked, random_free_link
   use splay_trees, only: forest_t, cut, join, component_of, position, size_of, vertex_at
   implicit none
   private
   public :: proposal_t, chain_t, open_cycle, backbite

   type, bind(c) :: proposal_t
      integer(int32) :: fixed_end, free_end
      integer(int32) :: behind  ! the neighbour by which the free end would take back its last move
      integer(int32) :: moves
      integer(int32) :: touched  ! how many vertices may have other links than at the start
   end type proposal_t

   ! A view of the caller's arrays. `saved` has the links of a touched vertex at the start, and else `none`.
   type :: chain_t
      integer(int32), pointer, contiguous :: starts(:) => null(), heads(:) => null(), partner(:) => null()
      integer(int32), pointer, contiguous :: saved(:, :) => null(), touched(:) => null()
      type(forest_t) :: forest
      type(proposal_t) :: proposal
      integer(int64) :: random = 1
   end type chain_t

contains

   ! Cut a random link of the cycle that a vertex is in.
   subroutine open_cycle(chain, vertex)
      type(chain_t), intent(inout) :: chain
      integer(int32), value :: vertex
      integer(int32) :: component, place, fixed_end, freed

      if (chain%forest%count == 1) then
         fixed_end = random_below(chain%random, size(chain%partner))
      else
         component = component_of(chain%forest, vertex)
         place = random_below(chain%random, size_of(chain%forest, component))
         fixed_end = vertex_at(chain%forest, component, place)
      end if
      chain%proposal%fixed_end = fixed_end
      freed = random_free_link(chain%forest%links(:, fixed_end), chain%partner(fixed_end), chain%random)
      call cut_at_pivot(chain, fixed_end, freed)
   end subroutine open_cycle

   ! Make one move, and tell whether it has closed a circuit.
   logical function backbite(chain, spare_cycles) result(is_circuit)
      type(chain_t), intent(inout) :: chain
      integer(int32), intent(in) :: spare_cycles
      integer(int32) :: free_end, pivot, freed

      chain%proposal%moves = chain%proposal%moves + 1
      is_circuit = .false.
      free_end = chain%proposal%free_end
      pivot = next_pivot(chain)
      if (pivot == chain%proposal%fixed_end) then
         call join(chain%forest, free_end, pivot)
         is_circuit = chain%forest%count == 1
         if (.not. is_circuit) call open_cycle(chain, free_end)
         return
      end if
      if (chain%forest%count > spare_cycles) then
         freed = link_that_splits_nothing(chain, free_end, pivot)
      else
         freed = random_free_link(chain%forest%links(:, pivot), chain%partner(pivot), chain%random)
      end if
      if (freed == chain%partner(pivot)) then
         chain%proposal%behind = pivot
      else
         call cut_at_pivot(chain, pivot, freed)
         call join(chain%forest, free_end, pivot)
      end if
   end function backbite

   ! A random neighbour of the free end that is not linked to it. The last move is taken back only at a dead end.
   integer(int32) function next_pivot(chain) result(pivot)
      type(chain_t), intent(inout) :: chain
      integer(int32) :: free_end, first, degree, link, barred

      free_end = chain%proposal%free_end
      first = chain%starts(free_end)
      degree = chain%starts(free_end + 1) - first
      link = chain%forest%links(1, free_end)
      barred = merge(1, 2, link == none .or. link == chain%partner(free_end))
      pivot = chain%proposal%behind
      if (degree == barred) return
      do while (pivot == chain%proposal%behind .or. is_linked(chain%forest%links(:, free_end), pivot))
         pivot = chain%heads(first + random_below(chain%random, degree))
      end do
   end function next_pivot

   ! On the path, that is the pivot's link towards the free end, even if it is fixed. In a cycle, either will do.
   integer(int32) function link_that_splits_nothing(chain, free_end, pivot) result(freed)
      type(chain_t), intent(inout) :: chain
      integer(int32), intent(in) :: free_end, pivot
      integer(int32) :: path, onward, place

      path = component_of(chain%forest, free_end)
      onward = merge(-1, 1, position(chain%forest, free_end) == 0)
      if (component_of(chain%forest, pivot) == path) then
         place = position(chain%forest, pivot)
         freed = vertex_at(chain%forest, path, place + onward)
      else
         freed = random_free_link(chain%forest%links(:, pivot), chain%partner(pivot), chain%random)
      end if
   end function link_that_splits_nothing

   subroutine cut_at_pivot(chain, pivot, free_end)
      type(chain_t), intent(inout) :: chain
      integer(int32), intent(in) :: pivot, free_end

      call touch(chain, pivot)
      call touch(chain, free_end)
      call cut(chain%forest, pivot, free_end)
      chain%proposal%free_end = free_end
      chain%proposal%behind = pivot
   end subroutine cut_at_pivot

   subroutine touch(chain, vertex)
      type(chain_t), intent(inout) :: chain
      integer(int32), intent(in) :: vertex

      if (chain%saved(1, vertex) /= none) return
      chain%saved(:, vertex) = chain%forest%links(:, vertex)
      chain%proposal%touched = chain%proposal%touched + 1
      chain%touched(chain%proposal%touched) = vertex
   end subroutine touch
end module backbite_moves
