! A Markov chain on circuits, whose proposals are runs of backbite moves.
!
! A proposal cuts a random link of the circuit, and moves the free end until there is a circuit again. One that has
! not closed after `most_moves` is rejected and undone. A proposal is exactly as likely as its reverse, so the uniform
! distribution is stationary, and a number of proposals that is fixed beforehand preserves it. Nothing ensures that
! the chain is irreducible, or that it mixes fast. Between proposals the links are a circuit.
module backbite_chain
   use kinds, only: int32, int64
   use linking, only: none, is_linked
   use backbite_moves, only: proposal_t, chain_t, backbite, open_cycle
   use splay_trees, only: node_t, component_t, cut, join, add_tree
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
      integer(int32) :: cursor  ! in the components of touched vertices
      type(proposal_t) :: proposal
   end type progress_t

contains

   ! `order` is the first circuit, and `links` its links. `nodes` starts as zeros, `saved` as `none`,
   ! and `random` as anything but 0. A unit of work is a move, or the undoing of a vertex.
   subroutine propose(n, starts, heads, partner, order, links, nodes, components, saved, touched, random, progress, &
                      spare_cycles, most_moves, budget) bind(c, name="pyhc_propose")
      integer(int32), value :: n, spare_cycles, most_moves, budget
      integer(int32), target, intent(in) :: starts(0:n), heads(0:starts(n) - 1), partner(0:n - 1)
      integer(int32), intent(in) :: order(n)
      integer(int32), target, intent(inout) :: links(2, 0:n - 1), saved(2, 0:n - 1), touched(n)
      type(node_t), target, intent(inout) :: nodes(none:n - 1)
      type(component_t), target, intent(inout) :: components(n)
      integer(int64), intent(inout) :: random
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      type(chain_t) :: chain

      chain%starts => starts
      chain%heads => heads
      chain%partner => partner
      chain%saved => saved
      chain%touched => touched
      chain%forest%links => links
      chain%forest%nodes => nodes
      chain%forest%components => components
      chain%forest%count = progress%components
      chain%proposal = progress%proposal
      chain%random = random
      if (progress%phase == unstarted) then
         call add_tree(chain%forest, order)
         progress%phase = at_circuit
      end if

      progress%work = 0
      progress%changes = 0
      do while (progress%proposals_left > 0 .and. progress%work < budget)
         call advance(chain, progress, spare_cycles, most_moves)
      end do
      progress%components = chain%forest%count
      progress%splay_work = chain%forest%work
      progress%proposal = chain%proposal
      random = chain%random
   end subroutine propose

   subroutine advance(chain, progress, spare_cycles, most_moves)
      type(chain_t), intent(inout) :: chain
      type(progress_t), intent(inout) :: progress
      integer(int32), intent(in) :: spare_cycles, most_moves

      select case (progress%phase)
      case (at_circuit)
         chain%proposal%moves = 0
         call open_cycle(chain, 0)
         progress%phase = moving
      case (moving)
         if (backbite(chain, spare_cycles)) then
            progress%phase = finishing
         else if (chain%proposal%moves >= most_moves) then
            progress%phase = cutting
         end if
      case (cutting, joining)
         progress%cursor = progress%cursor + 1
         call undo(chain, chain%touched(progress%cursor), progress%phase)
         if (progress%cursor == chain%proposal%touched) then
            progress%cursor = 0
            progress%phase = progress%phase + 1
         end if
      case default
         call finish_proposal(chain, progress%changes)
         progress%proposals_left = progress%proposals_left - 1
         progress%phase = at_circuit
      end select
      progress%work = progress%work + 1
   end subroutine advance

   subroutine undo(chain, vertex, phase)
      type(chain_t), intent(inout) :: chain
      integer(int32), value :: vertex, phase
      integer(int32) :: links(2), saved(2), i

      links = chain%forest%links(:, vertex)
      saved = chain%saved(:, vertex)
      do i = 1, 2
         if (phase == joining) then
            if (.not. is_linked(links, saved(i))) call join(chain%forest, vertex, saved(i))
         else if (links(i) /= none .and. .not. is_linked(saved, links(i))) then
            call cut(chain%forest, vertex, links(i))
         end if
      end do
   end subroutine undo

   ! Clear the saved links, and count the vertices that have others now.
   subroutine finish_proposal(chain, changes)
      type(chain_t), intent(inout) :: chain
      integer(int32), intent(inout) :: changes
      integer(int32) :: i

      do i = 1, chain%proposal%touched
         associate (links => chain%forest%links(:, chain%touched(i)), saved => chain%saved(:, chain%touched(i)))
            if (.not. (is_linked(links, saved(1)) .and. is_linked(links, saved(2)))) changes = changes + 1
            saved = none
         end associate
      end do
      chain%proposal%touched = 0
   end subroutine finish_proposal
end module backbite_chain
