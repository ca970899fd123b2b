! The state of a search: its nodes, their edges, and the decisions in force.
module search_types
   use kinds, only: int32, int64
   implicit none
   private
   public :: node_t, slot_t, decision_t, search_t, region_t, tally_t, mask_bits, outside, work_per_backtrack
   public :: ruled_out, taken_open, taken_for_good, suggested

   ! The sign bit stays clear, so that subtracting from a mask cannot overflow.
   integer, parameter :: mask_bits = 63
   integer, parameter :: outside = -1
   integer, parameter :: work_per_backtrack = 16  ! in masks

   type, bind(c) :: node_t
      integer(int32) :: first  ! its slots start here, live ones first
      integer(int32) :: degree  ! live slots
      integer(int32) :: need  ! 2: on no path; 1: the end of a path; 0: inside one
      integer(int32) :: mate  ! the other end of its path, or itself
      integer(int32) :: place  ! in the roster of nodes that still need edges
      integer(int32) :: blame  ! 1 plus the dead ends that it caused lately
      integer(int32) :: bit  ! in the region, or `outside`
   end type node_t

   ! One side of an edge.
   type, bind(c) :: slot_t
      integer(int32) :: neighbour
      integer(int32) :: twin  ! the slot of the other side
   end type slot_t

   ! An open decision still has its alternative, ruling the edge out, to be searched. A suggested
   ! edge, which only a script holds, becomes an open decision unless it has been taken already.
   integer, parameter :: ruled_out = 0, taken_open = 1, taken_for_good = 2, suggested = 3

   type, bind(c) :: decision_t
      integer(int32) :: choice, u, v
      integer(int32) :: trail_length, joins  ! just before it was made
   end type decision_t

   ! Python reads the first six fields, and sets those from next_scripted to patience_left.
   type, bind(c) :: search_t
      integer(int32) :: circuits, backtracks  ! of the latest slice
      integer(int32) :: most_alive  ! after any backtrack outside masks
      integer(int32) :: depth  ! decisions in force
      integer(int32) :: next_scripted  ! decisions from here to last_scripted wait to be made
      integer(int32) :: last_scripted
      integer(int32) :: vertices, nodes, edges
      integer(int32) :: random  ! 0 to choose with no chance and no blame
      integer(int32) :: patience  ! backtracks allowed between restarts; 0 never to restart
      integer(int32) :: patience_left
      integer(int32) :: stage, next_node  ! of setting up
      integer(int32) :: alive  ! length of the roster
      integer(int32) :: forced  ! length of the stack of nodes that need every edge they have
      integer(int32) :: trail_length, joins
      integer(int32) :: dead  ! 1 at a dead end
      integer(int32) :: work  ! left in this slice
   end type search_t

   ! The nodes that are left for last, and the state of their table of endings.
   type, bind(c) :: region_t
      integer(int64) :: seeking, reusing  ! work spent on finding endings, and on testing and copying them
      integer(int64) :: refused  ! look-ups of new shapes, since the table has been full
      integer(int64) :: shapes_used, text_used
      integer(int64) :: size
      integer(int64) :: name(0:63), adjacent(0:63)  ! by bit: the node, and all its edges in the region
   end type region_t

   type :: tally_t
      integer :: circuits = 0, backtracks = 0
      integer :: room  ! rows to fill; with 0, circuits are only counted
      integer :: most_backtracks
   end type tally_t
end module search_types
