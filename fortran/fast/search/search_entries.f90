! The entry points. A search lives in arrays that Python owns, each of one type, and goes on from one call
! to the next. A call stops once it has spent `work`, whose unit is about one edge visited; what it did not
! spend is left in `search%work`.
module search_entries
   use kinds, only: int8, int32, int64, real64
   use completion_rows, only: chunk
   use completions, only: entry_t, table_t, pair_bytes
   use partial_paths, only: paths_t
   use regions, only: choose_region
   use search_types, only: decision_t, node_t, region_t, search_t, slot_t
   use setting_up, only: set_up
   use tree_search, only: depth_first, estimate_leaves, search_with_restarts
   implicit none
   private
   public :: workspace_length, search_set_up, search_advance, search_sample, search_choose_region

contains

   ! The total length of the arrays that `view` lays end to end.
   pure integer(int64) function workspace_length(search) bind(c, name="pyhc_workspace_length")
      type(search_t), intent(in) :: search

      workspace_length = 4_int64 * search%nodes + 1 + 4_int64 * search%vertices + chunk + 2_int64 * search%edges
   end function workspace_length

   ! Returns 1 when the search is ready. `node` starts as zeros.
   integer(int32) function search_set_up(search, node, slot, workspace, starts, heads, work) &
      bind(c, name="pyhc_set_up")
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: workspace(workspace_length(search))
      integer(int32), intent(in) :: starts(0:search%vertices), heads(0:starts(search%vertices) - 1)
      integer(int32), value :: work

      search%work = work
      search_set_up = merge(1, 0, set_up(view(search, node, slot, workspace), starts, heads))
   end function search_set_up

   ! Returns one of `outcomes`. With `room` 0, circuits are counted and not written.
   integer(int32) function search_advance(search, node, slot, workspace, decisions, region, entry_count, entries, &
                                          pool_length, pool, rows, room, work, most_backtracks) &
      result(outcome) bind(c, name="pyhc_advance")
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: workspace(workspace_length(search))
      type(decision_t), intent(inout), target :: decisions(int(search%edges, int64) + search%vertices)
      type(region_t), intent(inout), target :: region
      integer(int32), value :: entry_count, pool_length, room, work, most_backtracks
      type(entry_t), intent(inout), target :: entries(0:entry_count - 1)
      integer(int8), intent(inout), target :: pool(pair_bytes, 0:pool_length - 1)
      integer(int32), intent(inout), target :: rows(search%vertices, room)
      !f2py longer rows
      type(paths_t) :: paths

      paths = view(search, node, slot, workspace)
      paths%decision => decisions
      paths%rows => rows
      search%work = work
      search%room = room
      search%most_backtracks = most_backtracks
      search%circuits = 0
      search%backtracks = 0
      search%taken = 0
      search%taken_in_masks = 0
      if (search%restart_interval == 0) then
         outcome = depth_first(paths, table_t(region, entries, pool))
      else
         outcome = search_with_restarts(paths, table_t(region, entries, pool))
      end if
   end function search_advance

   ! Returns Knuth's estimate of the number of leaves.
   real(real64) function search_sample(search, node, slot, workspace, work, most_descents) &
      bind(c, name="pyhc_sample")
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: workspace(workspace_length(search))
      integer(int32), value :: work, most_descents

      search%work = work
      search_sample = estimate_leaves(view(search, node, slot, workspace), most_descents)
   end function search_sample

   subroutine search_choose_region(search, node, slot, workspace, region, members, among) &
      bind(c, name="pyhc_choose_region")
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: workspace(workspace_length(search))
      type(region_t), intent(inout) :: region
      integer(int32), value :: members, among

      call choose_region(view(search, node, slot, workspace), region, members, among)
   end subroutine search_choose_region

   function view(search, node, slot, workspace) result(paths)
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: workspace(workspace_length(search))
      type(paths_t) :: paths
      integer(int64) :: nodes, joined, sequence, trail

      nodes = search%nodes
      joined = 4 * nodes + 1
      sequence = joined + 2_int64 * search%vertices
      trail = sequence + 2_int64 * search%vertices + chunk
      paths%search => search
      paths%node => node
      paths%slot => slot
      paths%active => workspace(1:nodes)
      paths%links(1:2, 0:nodes - 1) => workspace(nodes + 1:3 * nodes)
      paths%forced => workspace(3 * nodes + 1:joined)
      paths%joined(1:2, 1:search%vertices) => workspace(joined + 1:sequence)
      paths%sequence => workspace(sequence + 1:trail)
      paths%trail => workspace(trail + 1:)
   end function view
end module search_entries
