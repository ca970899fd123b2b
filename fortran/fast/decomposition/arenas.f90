! How the tables lie in the arena, the one array that holds them all, and where a run has got to.
!
! From the bottom up come the stack of tables, the current action's moves and indexes, and the table
! that it is making. From the top down comes the trail, which records choices when finding a circuit.
!
! A table is a header and its groups. A group is a header and the states that share a pattern: the
! same path ends, and the same finished vertices, which have both their edges. A state is a matching's
! key and a value, which is a count or else a node of the trail.
module arenas
   use kinds, only: int64
   implicit none
   private
   public :: run_t, has_room, reserve_zeros, next_group

   ! The fields of a table's header, and its length.
   integer, parameter, public :: table_below = 0, table_length = 1, table_groups = 2, table_stride = 3, &
                                 table_bits = 4, table_header = 5
   ! A group, a move and an entry of a join's directory each begin with a pattern.
   integer, parameter, public :: pattern_ends = 0, pattern_finished = 1
   integer, parameter, public :: group_states = 2, group_header = 3
   ! A move takes a source group to a new pattern, by a choice of edges or by a group of the other table.
   ! The moves to one pattern form a chain. Its first has the load, the number of states that they make.
   integer, parameter, public :: move_source = 2, move_means = 3, move_next = 4, move_load = 5, move_length = 6
   ! A choice is two slots, 64 * a + b: the neighbours that the settled vertex takes edges to.
   integer, parameter, public :: no_slot = 63, no_choice = 64 * no_slot + no_slot

   integer, parameter, public :: running = 0, complete = 1, no_circuit = 2, out_of_memory = 3
   integer, parameter, public :: starting = 0, filing = 1, listing = 2, chaining = 3, merging = 4, lowering = 5

   ! All zeros at first. The caller reads the first five fields, and sets the next three.
   type, bind(c) :: run_t
      integer(int64) :: outcome, steps_done, work, answer, answer_limbs
      integer(int64) :: capacity, width, is_finding
      integer(int64) :: phase, stop_at, cursor, top, trail_nodes, zeros_from, zeros_to
      integer(int64) :: table, source, partner, output  ! tables; `table` is the top of the stack
      integer(int64) :: moves, moves_end, index, index_size, greatest_load
      integer(int64) :: group, states, rank, thin_at, group_mask, bias, move, source_done, partner_done, top_bits
   end type run_t

contains

   logical function has_room(it, words)
      type(run_t), intent(inout) :: it
      integer(int64), value :: words

      has_room = it%top + words <= it%capacity - it%trail_nodes
      if (.not. has_room) it%outcome = out_of_memory
   end function has_room

   ! Take room for a hash index. It is cleared, a slice at a time, before the next phase goes on.
   subroutine reserve_zeros(it, words)
      type(run_t), intent(inout) :: it
      integer(int64), value :: words

      if (.not. has_room(it, words)) return
      it%index = it%top
      it%index_size = words
      it%zeros_from = it%top
      it%top = it%top + words
      it%zeros_to = it%top
   end subroutine reserve_zeros

   pure integer(int64) function next_group(arena, table, group)
      integer(int64), intent(in) :: arena(0:*)
      integer(int64), value :: table, group

      next_group = group + group_header + arena(group + group_states) * arena(table + table_stride)
   end function next_group

end module arenas
