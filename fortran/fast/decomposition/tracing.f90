! Turns the edges chosen at each forget node into a circuit, as a sequence of vertices.
!
! Each edge is decided at exactly one node, and the choices give every vertex two edges and make a single cycle.
module tracing
   use kinds, only: int32
   use linking, only: add_link, none
   use instructions, only: instruction_t, edge_to
   use arenas, only: choice_base, no_slot
   implicit none
   private
   public :: trace

contains

   ! The circuit follows any one-way edge that it uses. `far_ends` has a vertex for each edge; `links` is scratch.
   pure subroutine trace(n, length, edge_count, code, far_ends, choices, links, circuit) bind(c, name="pyhc_trace")
      integer(int32), value :: n, length, edge_count
      type(instruction_t), intent(in) :: code(length)
      integer(int32), intent(in) :: far_ends(0:edge_count - 1), choices(length)
      integer(int32), intent(out) :: links(2, 0:n - 1), circuit(n)
      !f2py intent(hide) links
      integer :: node, side, slot, u, v, place

      links = none
      circuit(1) = none
      do node = 1, length
         u = int(code(node)%label)
         if (u < 0) cycle
         do side = 1, 2
            slot = merge(choices(node) / choice_base, mod(choices(node), choice_base), side == 1)
            if (slot == no_slot) exit
            v = far_ends(edge_to(code(node), slot))
            call add_link(links(:, u), v)
            call add_link(links(:, v), u)
            if (btest(code(node)%outward, slot)) circuit(:2) = [u, v]
            if (btest(code(node)%inward, slot)) circuit(:2) = [v, u]
         end do
      end do
      if (circuit(1) == none) circuit(:2) = [0, links(1, 0)]
      do place = 3, n
         circuit(place) = sum(links(:, circuit(place - 1))) - circuit(place - 2)
      end do
   end subroutine trace
end module tracing
