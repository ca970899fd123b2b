! A subgraph of maximum degree 2, that is, disjoint paths and cycles, as two `links` a vertex.
!
! A link is a neighbour, or `none`. The first is filled first, so a vertex has degree 2 just if its second link is
! not `none`. Each routine deals with one end of an edge: the caller keeps the two ends in agreement.
module linking
   use kinds, only: int32, int64
   use chance, only: random_below
   implicit none
   private
   public :: none, add_link, drop_link, replace_link, is_linked, random_free_link

   integer(int32), parameter :: none = -1

contains

   pure subroutine add_link(links, vertex)
      integer(int32), intent(inout) :: links(2)
      integer(int32), intent(in) :: vertex

      links(merge(1, 2, links(1) == none)) = vertex
   end subroutine add_link

   pure subroutine drop_link(links, vertex)
      integer(int32), intent(inout) :: links(2)
      integer(int32), intent(in) :: vertex

      if (links(1) == vertex) links(1) = links(2)
      links(2) = none
   end subroutine drop_link

   pure subroutine replace_link(links, old, new)
      integer(int32), intent(inout) :: links(2)
      integer(int32), intent(in) :: old, new

      links(merge(1, 2, links(1) == old)) = new
   end subroutine replace_link

   pure logical function is_linked(links, vertex)
      integer(int32), intent(in) :: links(2), vertex

      is_linked = links(1) == vertex .or. links(2) == vertex
   end function is_linked

   ! One of a vertex's two links, at random but never the fixed one.
   integer(int32) function random_free_link(links, partner, random) result(neighbour)
      integer(int32), intent(in) :: links(2), partner
      integer(int64), intent(inout) :: random
      integer(int32) :: which

      which = 1 + random_below(random, 2)
      neighbour = links(merge(3 - which, which, links(which) == partner))
   end function random_free_link
end module linking
