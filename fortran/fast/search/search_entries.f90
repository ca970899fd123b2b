! What Python calls. A search lives in arrays that Python owns, each of one type.
module search_entries
   use kinds, only: int8, int32, int64, real64
   use ending_rows, only: chunk
   use endings, only: shape_t, table_t
   use partial_paths, only: paths_t
   use regions, only: choose_region
   use search_types, only: decision_t, node_t, region_t, search_t, slot_t, tally_t
   use setting_up, only: set_up
   use tree_walk, only: sample_leaves, walk, walk_with_restarts
   implicit none
   private
   public :: search_set_up, search_advance, search_sample, search_choose_region

contains

   ! Returns 1 when the search is ready. `node` starts as zeros.
   integer(int32) function search_set_up(search, node, slot, lists, starts, heads, work) &
      bind(c, name="pyhc_search_set_up")
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: lists(*)
      integer(int32), intent(in) :: starts(0:search%vertices), heads(0:starts(search%vertices) - 1)
      integer(int32), value :: work

      search%work = work
      search_set_up = merge(1, 0, set_up(view(search, node, slot, lists), starts, heads))
   end function search_set_up

   integer(int32) function search_advance(search, node, slot, lists, decisions, region, shape_count, shapes, &
                                          text_count, text, rows, room, work, most_backtracks) &
      result(outcome) bind(c, name="pyhc_search_advance")
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: lists(*)
      type(decision_t), intent(inout) :: decisions(int(search%edges, int64) + search%vertices)
      type(region_t), intent(inout), target :: region
      integer(int32), value :: shape_count, text_count, room, work, most_backtracks
      type(shape_t), intent(inout), target :: shapes(0:shape_count - 1)
      integer(int8), intent(inout), target :: text(2, 0:text_count - 1)
      integer(int32), intent(inout) :: rows(search%vertices, room)
      type(table_t) :: table
      type(tally_t) :: tally

      table%region => region
      table%shapes => shapes
      table%text => text
      search%work = work
      tally = tally_t(room=room, most_backtracks=most_backtracks)
      if (search%patience == 0) then
         call walk(view(search, node, slot, lists), table, decisions, tally, rows, outcome)
      else
         call walk_with_restarts(view(search, node, slot, lists), table, decisions, tally, rows, outcome)
      end if
      search%circuits = tally%circuits
      search%backtracks = tally%backtracks
   end function search_advance

   real(real64) function search_sample(search, node, slot, lists, work, most_descents) &
      bind(c, name="pyhc_search_sample")
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: lists(*)
      integer(int32), value :: work, most_descents

      search%work = work
      search_sample = sample_leaves(view(search, node, slot, lists), most_descents)
   end function search_sample

   subroutine search_choose_region(search, node, slot, lists, region, size, among) &
      bind(c, name="pyhc_search_choose_region")
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: lists(*)
      type(region_t), intent(inout) :: region
      integer(int32), value :: size, among

      call choose_region(view(search, node, slot, lists), region, size, among)
   end subroutine search_choose_region

   ! `lists` holds the plain arrays end to end: 4 words a node, 4 a vertex, 2 an edge, and 1 + chunk more.
   function view(search, node, slot, lists) result(paths)
      type(search_t), intent(inout), target :: search
      type(node_t), intent(inout), target :: node(0:search%nodes - 1)
      type(slot_t), intent(inout), target :: slot(0:2_int64 * search%edges - 1)
      integer(int32), intent(inout), target :: lists(*)
      type(paths_t) :: paths
      integer(int64) :: nodes, joined, spelling, trail

      nodes = search%nodes
      joined = 4 * nodes + 1
      spelling = joined + 2_int64 * search%vertices
      trail = spelling + 2_int64 * search%vertices + chunk
      paths%search => search
      paths%node => node
      paths%slot => slot
      paths%roster => lists(1:nodes)
      paths%partner(1:2, 0:nodes - 1) => lists(nodes + 1:3 * nodes)
      paths%forced => lists(3 * nodes + 1:joined)
      paths%joined(1:2, 1:search%vertices) => lists(joined + 1:spelling)
      paths%spelling => lists(spelling + 1:trail)
      paths%trail => lists(trail + 1:trail + 2_int64 * search%edges)
   end function view
end module search_entries
