! The state of the search: nodes, their edges, and the decisions in force.
!
! An undirected vertex is a node that needs two edges. A directed vertex v is split into two nodes that need
! one each: v, by which it is left, and n + v, by which it is entered. The two start as the ends of one
! segment, so a digraph is searched as an undirected graph.
module search_types
   use kinds, only: int32, int64
   implicit none
   private
   public :: node_t, slot_t, decision_t, search_t, region_t, mask_bits, outside, work_per_backtrack
   public :: ruled_out, taken_open, taken_for_good, suggested

   ! The sign bit stays clear, so that subtracting from a mask cannot overflow.
   integer, parameter :: mask_bits = 63
   integer, parameter :: outside = -1
   integer, parameter :: work_per_backtrack = 16  ! in masks

   type, bind(c) :: node_t
      integer(int32) :: first  ! its slots start here, live ones first
      integer(int32) :: degree  ! live slots
      integer(int32) :: need  ! 2: on no segment; 1: the end of a segment; 0: inside one
      integer(int32) :: mate  ! the other end of its segment, or itself
      integer(int32) :: place  ! in `active`
      integer(int32) :: conflicts  ! its conflict weight: 1 plus the dead ends that it caused, decayed at restarts
      integer(int32) :: bit  ! in the region, or `outside`
   end type node_t

   ! One side of an edge.
   type, bind(c) :: slot_t
      integer(int32) :: neighbour
      integer(int32) :: reverse  ! the slot of the other side
   end type slot_t

   ! An open decision still has its alternative, ruling the edge out, to be searched. A suggested
   ! edge, which occurs only in a replay, becomes an open decision unless it has been taken already.
   integer, parameter :: ruled_out = 0, taken_open = 1, taken_for_good = 2, suggested = 3

   type, bind(c) :: decision_t
      integer(int32) :: choice, u, v  ! these three are all that a replay needs
      integer(int32) :: trail_length, joins  ! just before it was made
   end type decision_t

   ! Python sets the fields from `next_replayed` to `until_restart`. The others start as zeros.
   type, bind(c) :: search_t
      integer(int32) :: circuits, backtracks  ! of the latest slice
      integer(int32) :: most_alive  ! the largest `alive` after any backtrack outside masks
      integer(int32) :: depth  ! decisions in force
      integer(int32) :: next_replayed  ! decisions from here to last_replayed wait to be made
      integer(int32) :: last_replayed
      integer(int32) :: vertices, nodes, edges
      integer(int32) :: random  ! the generator's state; 0 to branch without it and without conflict weights
      integer(int32) :: restart_interval  ! backtracks allowed between restarts; 0 never to restart
      integer(int32) :: until_restart
      integer(int32) :: stage, next_node  ! of setting up
      integer(int32) :: alive  ! nodes that still need an edge
      integer(int32) :: forced  ! length of the stack of nodes that need every edge they have
      integer(int32) :: trail_length, joins
      integer(int32) :: dead  ! 1 at a dead end
      integer(int32) :: work  ! left in this slice
      integer(int32) :: room, most_backtracks  ! of this slice. With no room for rows, circuits are only counted
      integer(int32) :: taken, taken_in_masks  ! edges, in the latest slice; `work` alone underrates a sparse graph
   end type search_t

   ! The nodes that are decided last, and the counters of their table of completions.
   type, bind(c) :: region_t
      integer(int64) :: enumerating, reusing  ! work spent on finding completions, and on testing and copying them
      integer(int64) :: misses  ! look-ups of new states since the table filled
      integer(int64) :: entries_used, pool_used
      integer(int64) :: size
      integer(int64) :: node_of(0:63), adjacent(0:63)  ! by bit: the node, and all its edges in the region
   end type region_t
end module search_types
