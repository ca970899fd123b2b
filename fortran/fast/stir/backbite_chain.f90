! A Markov chain on circuits, whose proposals are runs of backbite moves.
!
! A proposal cuts a random link of the circuit, and moves the free end until there is a circuit again. One that has
! not closed after `most_moves` is rejected and undone. A proposal is exactly as likely as its reverse, so the uniform
! distribution is stationary, and a number of proposals that is fixed beforehand preserves it. Nothing ensures that
! the chain is irreducible, or that it mixes fast. Between proposals the links are a circuit.
!
! The backbite move (Mansfield 1982) is a rotation in the sense of Posa (1976), here extended to spare cycles.
! The state is one path, from a fixed end to a free end, and perhaps some cycles, which together cover the vertices.
! The free end is linked to a random neighbour, the pivot. The pivot gives up one of its links, whose other end is the
! new free end. That rotates the path, splits a cycle off it, or takes a cycle back in. If the pivot is the fixed end
! the path closes, and unless that gives a circuit the cycle just closed is opened again at random.
! A sequence of moves from one circuit to another is as likely as its reverse. Fixed links are never cut.
module backbite_chain
   use kinds, only: int32, int64
   use chance, only: random_below
   use linking, only: none, is_linked, random_free_link
   use splay_trees, only: node_t, component_t, forest_t, add_tree, cut, join, component_of, position, size_of, vertex_at
   implicit none
   private
   public :: propose

   ! A proposal is undone by cutting all the new links, and then joining the old ones.
   integer(int32), parameter :: unstarted = 0, at_circuit = 1, moving = 2, cutting = 3, joining = 4, finishing = 5

   type, bind(c) :: progress_t
      integer(int32) :: proposals_left  ! the caller sets this, and it counts the one under way
      integer(int32) :: work, changes  ! in this call. A change is a vertex that ends with other links
      integer(int32) :: splay_work  ! in this call: the steps that the trees took
      integer(int32) :: phase, components
      integer(int32) :: cursor  ! among the touched vertices
      integer(int32) :: fixed_end, free_end
      integer(int32) :: behind  ! the neighbour by which the free end would take back its last move
      integer(int32) :: moves
      integer(int32) :: touched_count  ! how many vertices may have other links than at the start
   end type progress_t

contains

   ! `order` is the first circuit, and `links` its links. `nodes` starts as zeros, `saved` as `none`,
   ! and `random` as anything but 0. A unit of work is a move, or the undoing of a vertex.
   subroutine propose(n, starts, heads, partner, order, links, nodes, components, saved, touched, random, progress, &
                      spare_cycles, most_moves, budget) bind(c, name="pyhc_propose")
      integer(int32), value :: n, spare_cycles, most_moves, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1), order(n)
      integer(int32), target, intent(inout) :: links(2, 0:n - 1)
      integer(int32), intent(inout) :: saved(2, 0:n - 1), touched(n)  ! a touched vertex's links at the start
      type(node_t), target, intent(inout) :: nodes(none:n - 1)
      type(component_t), target, intent(inout) :: components(n)
      integer(int64), intent(inout) :: random
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      type(forest_t) :: forest

      forest = forest_t(links, nodes, components, progress%components)
      if (progress%phase == unstarted) then
         call add_tree(forest, order)
         progress%phase = at_circuit
      end if

      progress%work = 0
      progress%changes = 0
      do while (progress%proposals_left > 0 .and. progress%work < budget)
         select case (progress%phase)
         case (at_circuit)
            progress%moves = 0
            call open_cycle(0)
            progress%phase = moving
         case (moving)
            if (backbite()) then
               progress%phase = finishing
            else if (progress%moves >= most_moves) then
               progress%phase = cutting
            end if
         case (cutting, joining)
            progress%cursor = progress%cursor + 1
            call undo(touched(progress%cursor))
            if (progress%cursor == progress%touched_count) then
               progress%cursor = 0
               progress%phase = progress%phase + 1
            end if
         case default
            call finish_proposal()
            progress%proposals_left = progress%proposals_left - 1
            progress%phase = at_circuit
         end select
         progress%work = progress%work + 1
      end do
      progress%components = forest%count
      progress%splay_work = forest%work

   contains

      ! Cut a random link of the cycle that a vertex is in.
      subroutine open_cycle(vertex)
         integer(int32), value :: vertex
         integer(int32) :: component, place, fixed_end, freed

         if (forest%count == 1) then
            fixed_end = random_below(random, n)
         else
            component = component_of(forest, vertex)
            place = random_below(random, size_of(forest, component))
            fixed_end = vertex_at(forest, component, place)
         end if
         progress%fixed_end = fixed_end
         freed = random_free_link(links(:, fixed_end), partner(fixed_end), random)
         call cut_at_pivot(fixed_end, freed)
      end subroutine open_cycle

      ! Make one move, and tell whether it has closed a circuit.
      logical function backbite() result(is_circuit)
         integer(int32) :: free_end, pivot, freed

         progress%moves = progress%moves + 1
         is_circuit = .false.
         free_end = progress%free_end
         pivot = next_pivot()
         if (pivot == progress%fixed_end) then
            call join(forest, free_end, pivot)
            is_circuit = forest%count == 1
            if (.not. is_circuit) call open_cycle(free_end)
            return
         end if
         if (forest%count > spare_cycles) then
            freed = link_that_splits_nothing(free_end, pivot)
         else
            freed = random_free_link(links(:, pivot), partner(pivot), random)
         end if
         if (freed == partner(pivot)) then
            progress%behind = pivot
         else
            call cut_at_pivot(pivot, freed)
            call join(forest, free_end, pivot)
         end if
      end function backbite

      ! A random neighbour of the free end that is not linked to it. The last move is taken back only at a dead end.
      integer(int32) function next_pivot() result(pivot)
         integer(int32) :: free_end, first, degree, link, barred

         free_end = progress%free_end
         first = starts(free_end)
         degree = starts(free_end + 1) - first
         link = links(1, free_end)
         barred = merge(1, 2, link == none .or. link == partner(free_end))
         pivot = progress%behind
         if (degree == barred) return
         do while (pivot == progress%behind .or. is_linked(links(:, free_end), pivot))
            pivot = heads(first + random_below(random, degree))
         end do
      end function next_pivot

      ! On the path, that is the pivot's link towards the free end, even if it is fixed. In a cycle, either will do.
      integer(int32) function link_that_splits_nothing(free_end, pivot) result(freed)
         integer(int32), intent(in) :: free_end, pivot
         integer(int32) :: path, onward, place

         path = component_of(forest, free_end)
         onward = merge(-1, 1, position(forest, free_end) == 0)
         if (component_of(forest, pivot) == path) then
            place = position(forest, pivot)
            freed = vertex_at(forest, path, place + onward)
         else
            freed = random_free_link(links(:, pivot), partner(pivot), random)
         end if
      end function link_that_splits_nothing

      subroutine cut_at_pivot(pivot, free_end)
         integer(int32), intent(in) :: pivot, free_end

         call touch(pivot)
         call touch(free_end)
         call cut(forest, pivot, free_end)
         progress%free_end = free_end
         progress%behind = pivot
      end subroutine cut_at_pivot

      subroutine touch(vertex)
         integer(int32), intent(in) :: vertex

         if (saved(1, vertex) /= none) return
         saved(:, vertex) = links(:, vertex)
         progress%touched_count = progress%touched_count + 1
         touched(progress%touched_count) = vertex
      end subroutine touch

      subroutine undo(vertex)
         integer(int32), value :: vertex
         integer(int32) :: now(2), i

         now = links(:, vertex)
         do i = 1, 2
            if (progress%phase == joining) then
               if (.not. is_linked(now, saved(i, vertex))) call join(forest, vertex, saved(i, vertex))
            else if (now(i) /= none .and. .not. is_linked(saved(:, vertex), now(i))) then
               call cut(forest, vertex, now(i))
            end if
         end do
      end subroutine undo

      ! Clear the saved links, and count the vertices that have others now.
      subroutine finish_proposal()
         integer(int32) :: i

         do i = 1, progress%touched_count
            associate (now => links(:, touched(i)), old => saved(:, touched(i)))
               if (.not. (is_linked(now, old(1)) .and. is_linked(now, old(2)))) progress%changes = progress%changes + 1
               old = none
            end associate
         end do
         progress%touched_count = 0
      end subroutine finish_proposal
   end subroutine propose
end module backbite_chain
