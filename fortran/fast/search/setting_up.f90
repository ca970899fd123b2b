! Builds the nodes and slots from a graph in CSR form, in four passes over the nodes.
!
! Each edge gets a slot at both ends, and each slot holds the index of the other. The passes can stop after
! any node and go on in the next call, so that a time limit holds on a graph of any size.
module setting_up
   use partial_paths, only: paths_t, note_degree
   use search_types, only: node_t, outside, slot_t
   implicit none
   private
   public :: set_up

   ! Each stage is a pass over the nodes. After these three, one more finds the nodes with no edge to spare.
   integer, parameter :: counting = 0, placing = 1, linking = 2, ready = 4

contains

   ! True once the search is ready; false if the slice's work ran out first.
   logical function set_up(paths, starts, heads)
      type(paths_t), intent(in) :: paths
      integer, intent(in), contiguous :: starts(0:), heads(0:)
      integer :: u, first, last

      associate (search => paths%search)
         do while (search%stage /= ready .and. search%work > 0)
            u = search%next_node
            first = starts(min(u, search%vertices))
            last = starts(min(u + 1, search%vertices)) - 1
            select case (search%stage)
            case (counting)
               call count_edges(paths, u, heads(first:last))
            case (placing)
               call place(paths, u)
            case (linking)
               call link(paths, u, heads(first:last))
            case default
               call note_degree(search, paths%node(u), u, paths%forced)
            end select
            search%work = search%work - 1
            search%next_node = u + 1
            if (search%next_node < search%nodes) cycle
            search%next_node = 0
            search%stage = search%stage + 1
         end do
         set_up = search%stage == ready
      end associate
   end function set_up

   subroutine count_edges(paths, u, neighbours)
      type(paths_t), intent(in) :: paths
      integer, intent(in) :: u, neighbours(:)
      integer :: i, way_in

      paths%node(u)%degree = paths%node(u)%degree + size(neighbours)
      if (paths%search%nodes == paths%search%vertices) return
      do i = 1, size(neighbours)
         way_in = neighbours(i) + paths%search%vertices
         paths%node(way_in)%degree = paths%node(way_in)%degree + 1
      end do
      paths%search%work = paths%search%work - size(neighbours)
   end subroutine count_edges

   ! Sets the node's slots aside. Its degree is counted a second time, as they fill.
   subroutine place(paths, u)
      type(paths_t), intent(in) :: paths
      integer, intent(in) :: u
      integer :: shift

      associate (search => paths%search, node => paths%node)
         shift = search%nodes - search%vertices
         if (u + 1 < search%nodes) node(u + 1)%first = node(u)%first + node(u)%degree
         node(u) = node_t(first=node(u)%first, degree=0, need=merge(1, 2, shift > 0), &
                          mate=merge(u + shift, u - shift, u < search%vertices), place=u + 1, conflicts=1, bit=outside)
         paths%active(u + 1) = u
         search%alive = u + 1
      end associate
   end subroutine place

   subroutine link(paths, u, neighbours)
      type(paths_t), intent(in) :: paths
      integer, intent(in) :: u, neighbours(:)
      integer :: i, v, here, there

      associate (search => paths%search, node => paths%node)
         do i = 1, size(neighbours)
            v = neighbours(i) + search%nodes - search%vertices
            if (v < u) cycle
            here = node(u)%first + node(u)%degree
            there = node(v)%first + node(v)%degree
            paths%slot(here) = slot_t(v, there)
            paths%slot(there) = slot_t(u, here)
            node(u)%degree = node(u)%degree + 1
            node(v)%degree = node(v)%degree + 1
         end do
         search%work = search%work - size(neighbours)
      end associate
   end subroutine link
end module setting_up
