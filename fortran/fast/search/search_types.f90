! The search grows many disjoint paths at once, and joins them until one circuit is left.
!
! It works on nodes that each need one or two more edges. An undirected vertex is a node that
! needs two. A directed vertex v is a path already: its way out, node v, and its way in, node n + v,
! need one edge each. So one search serves both kinds, and meets each undirected cycle once.
!
! Every decision is about one edge: take it, or rule it out. The list of decisions alone says where
! a search stands, which is how it is paused, split, and sent to other machines.
module search_types
   use, intrinsic :: iso_c_binding, only: c_int
   implicit none
   private
   public :: node_t, slot_t, decision_t, search_t, tally_t, ruled_out, taken_open, taken_for_good, mask_bits

   ! The sign bit stays clear, so that subtracting from a mask cannot overflow.
   integer, parameter :: mask_bits = 63

   type, bind(c) :: node_t
      integer(c_int) :: first    ! its slots start here, live ones first
      integer(c_int) :: degree   ! live slots
      integer(c_int) :: need     ! 2: on no path; 1: the end of a path; 0: inside one
      integer(c_int) :: mate     ! the other end of its path, or itself
      integer(c_int) :: place    ! in the roster of nodes that still need edges
      integer(c_int) :: blame    ! 1 plus the dead ends that it caused lately
   end type node_t

   ! One side of an edge.
   type, bind(c) :: slot_t
      integer(c_int) :: neighbour
      integer(c_int) :: twin     ! the slot of the other side
   end type slot_t

   ! An open decision still has its alternative, ruling the edge out, to be searched.
   integer, parameter :: ruled_out = 0, taken_open = 1, taken_for_good = 2

   type, bind(c) :: decision_t
      integer(c_int) :: choice, u, v
      integer(c_int) :: trail_length, joins   ! just before it was made
   end type decision_t

   type, bind(c) :: search_t
      integer(c_int) :: depth          ! decisions in force
      integer(c_int) :: next_scripted  ! decisions from here to last_scripted wait to be made
      integer(c_int) :: last_scripted
      integer(c_int) :: vertices, nodes
      integer(c_int) :: alive          ! length of the roster
      integer(c_int) :: forced         ! length of the stack of nodes that need every edge they have
      integer(c_int) :: trail_length, joins
      integer(c_int) :: dead           ! 1 at a dead end
      integer(c_int) :: random         ! 0 to choose with no chance and no blame
      integer(c_int) :: patience       ! backtracks allowed between restarts; 0 never to restart
      integer(c_int) :: patience_left
      integer(c_int) :: work           ! left in this slice
   end type search_t

   type :: tally_t
      integer :: circuits = 0, backtracks = 0
      integer :: room            ! rows to fill; with 0, circuits are only counted
      integer :: most_backtracks
   end type tally_t
end module search_types
