! Makes excursions from a circuit: keeps those that come back to one, and undoes the others.
module stir
   use kinds, only: int32, int64
   use linking, only: none, is_linked
   use excursions, only: excursion_t, stirrer_t, move_tip, open_cycle
   use splay_trees, only: node_t, piece_t, cut, join, plant
   implicit none
   private
   public :: wander

   ! An excursion is undone by cutting all the new links, and then joining the old ones.
   integer(int32), parameter :: unplanted = 0, at_circuit = 1, moving = 2, cutting = 3, joining = 4, forgetting = 5

   type, bind(c) :: progress_t
      integer(int32) :: excursions_left  ! the caller sets this, and it counts the one under way
      integer(int32) :: work, changes  ! in this call. A change is a vertex that ends with other links
      integer(int32) :: phase, pieces
      integer(int32) :: cursor  ! in the list of touched vertices
      type(excursion_t) :: excursion
   end type progress_t

contains

   ! `order` is the first circuit, and `links` its links. `nodes` starts as zeros, `saved` as `none`,
   ! and `random` as anything but 0. A unit of work is a move, or the undoing of a vertex.
   subroutine wander(n, starts, heads, partner, order, links, nodes, list, saved, touched, random, progress, &
                     spare_cycles, reach, budget) bind(c, name="pyhc_wander")
      integer(int32), value :: n, spare_cycles, reach, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1)
      integer(int32), intent(in) :: order(n)
      integer(int32), target, intent(inout) :: links(2, 0:n - 1), saved(2, 0:n - 1), touched(n)
      type(node_t), target, intent(inout) :: nodes(none:n - 1)
      type(piece_t), target, intent(inout) :: list(n)
      integer(int64), intent(inout) :: random
      type(progress_t), intent(inout) :: progress
      type(stirrer_t) :: stirrer

      stirrer%starts => starts
      stirrer%heads => heads
      stirrer%partner => partner
      stirrer%saved => saved
      stirrer%touched => touched
      stirrer%pieces%links => links
      stirrer%pieces%nodes => nodes
      stirrer%pieces%list => list
      stirrer%pieces%count = progress%pieces
      stirrer%excursion = progress%excursion
      stirrer%random = random
      if (progress%phase == unplanted) then
         call plant(stirrer%pieces, order)
         progress%phase = at_circuit
      end if

      progress%work = 0
      progress%changes = 0
      do while (progress%excursions_left > 0 .and. progress%work < budget)
         call advance(stirrer, progress, spare_cycles, reach)
      end do
      progress%pieces = stirrer%pieces%count
      progress%excursion = stirrer%excursion
      random = stirrer%random
   end subroutine wander

   subroutine advance(stirrer, progress, spare_cycles, reach)
      type(stirrer_t), intent(inout) :: stirrer
      type(progress_t), intent(inout) :: progress
      integer(int32), intent(in) :: spare_cycles, reach

      select case (progress%phase)
      case (at_circuit)
         stirrer%excursion%moves = 0
         call open_cycle(stirrer, 0)
         progress%phase = moving
      case (moving)
         if (move_tip(stirrer, spare_cycles)) then
            progress%phase = forgetting
         else if (stirrer%excursion%moves >= reach) then
            progress%phase = cutting
         end if
      case (cutting, joining)
         progress%cursor = progress%cursor + 1
         call undo(stirrer, stirrer%touched(progress%cursor), progress%phase)
         if (progress%cursor == stirrer%excursion%touched) then
            progress%cursor = 0
            progress%phase = progress%phase + 1
         end if
      case default
         call forget(stirrer, progress%changes)
         progress%excursions_left = progress%excursions_left - 1
         progress%phase = at_circuit
      end select
      progress%work = progress%work + 1
   end subroutine advance

   subroutine undo(stirrer, vertex, phase)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32), value :: vertex, phase
      integer(int32) :: links(2), saved(2), i

      links = stirrer%pieces%links(:, vertex)
      saved = stirrer%saved(:, vertex)
      do i = 1, 2
         if (phase == joining) then
            if (.not. is_linked(links, saved(i))) call join(stirrer%pieces, vertex, saved(i))
         else if (links(i) /= none .and. .not. is_linked(saved, links(i))) then
            call cut(stirrer%pieces, vertex, links(i))
         end if
      end do
   end subroutine undo

   ! Let go of the saved links, and count the vertices that have others now.
   subroutine forget(stirrer, changes)
      type(stirrer_t), intent(inout) :: stirrer
      integer(int32), intent(inout) :: changes
      integer(int32) :: i

      do i = 1, stirrer%excursion%touched
         associate (links => stirrer%pieces%links(:, stirrer%touched(i)), saved => stirrer%saved(:, stirrer%touched(i)))
            if (.not. (is_linked(links, saved(1)) .and. is_linked(links, saved(2)))) changes = changes + 1
            saved = none
         end associate
      end do
      stirrer%excursion%touched = 0
   end subroutine forget
end module stir
