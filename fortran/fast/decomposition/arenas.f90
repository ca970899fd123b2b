! How the tables lie in the arena, the one array that holds them all, and where a run has got to.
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
   ! A move takes a source group to a new pattern, via a choice of edges or a group of the other table.
   ! The moves to one pattern form a chain. Its first has the load, the number of states that they make.
   integer, parameter, public :: move_source = 2, move_via = 3, move_next = 4, move_load = 5, move_length = 6
   ! A choice is two slots, choice_base * a + b: the neighbours that the settled vertex takes edges to.
   integer, parameter, public :: choice_base = 64, no_slot = 63, no_choice = choice_base * no_slot + no_slot

   ! The outcomes of a run, and the phases of an action.
   integer, parameter, public :: running = 0, complete = 1, no_circuit = 2, out_of_memory = 3
   integer, parameter, public :: starting = 0, filing = 1, listing = 2, chaining = 3, merging = 4, lowering = 5

   ! All zeros at first. The caller reads the first five fields, and sets the next three.
   type, bind(c) :: run_t
      integer(int64) :: outcome, steps_done, work, answer, answer_limbs
      integer(int64) :: capacity, width, is_finding
      integer(int64) :: phase, stop_at, cursor, top, trail_nodes, zeros_from, zeros_to
      integer(int64) :: table, source, partner, output  ! tables; `table` is the top of the stack
      integer(int64) :: moves, moves_end, index, index_size, greatest_load
      integer(int64) :: group, states, rank, thin_at, group_mask, bias  ! of the group being made
      integer(int64) :: move, source_done, partner_done, top_bits  ! the move being made, and its states done
   end type run_t

contains

   logical function has_room(run, words)
      type(run_t), intent(inout) :: run
      integer(int64), value :: words

      has_room = run%top + words <= run%capacity - run%trail_nodes
      if (.not. has_room) run%outcome = out_of_memory
   end function has_room

   ! Take room for a hash index. It is cleared, a slice at a time, before the next phase goes on.
   subroutine reserve_zeros(run, words)
      type(run_t), intent(inout) :: run
      integer(int64), value :: words

      if (.not. has_room(run, words)) return
      run%index = run%top
      run%index_size = words
      run%zeros_from = run%top
      run%top = run%top + words
      run%zeros_to = run%top
   end subroutine reserve_zeros

   pure integer(int64) function next_group(arena, table, group)
      integer(int64), intent(in) :: arena(0:*)
      integer(int64), value :: table, group

      next_group = group + group_header + arena(group + group_states) * arena(table + table_stride)
   end function next_group
end module arenas
