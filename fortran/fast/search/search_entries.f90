! What Python calls. A search lives in two arrays that Python owns: its workspace and its decisions.
module search_entries
   use, intrinsic :: iso_c_binding, only: c_f_pointer, c_loc
   use kinds, only: int32, int64, real64
   use partial_paths, only: paths_t, build
   use search_types, only: decision_t, node_t, search_t, slot_t, tally_t
   use tree_walk, only: sample_leaves, walk, walk_with_restarts
   implicit none
   private
   public :: search_words, search_start, search_advance, search_sample

   ! The workspace starts with the search_t, then the number of edges.
   integer, parameter :: edges_word = 15

contains

   subroutine search_words(vertices, nodes, edges, words) bind(c, name="pyhc_search_words")
      integer(int32), intent(in) :: vertices, nodes, edges
      integer(int64), intent(out) :: words

      words = edges_word + sum(lengths(vertices, nodes, edges))
   end subroutine search_words

   subroutine search_start(vertices, arcs, starts, heads, nodes, edges, seed, patience, scripted, workspace) &
      bind(c, name="pyhc_search_start")
      integer(int32), intent(in) :: vertices, arcs, starts(0:vertices), heads(arcs), nodes, edges
      integer(int32), intent(in) :: seed, patience, scripted
      integer(int32), intent(inout), target :: workspace(*)
      type(search_t), pointer :: search

      call c_f_pointer(c_loc(workspace(1)), search)
      search = search_t(depth=0, next_scripted=1, last_scripted=scripted, vertices=vertices, nodes=nodes, &
                        alive=0, forced=0, trail_length=0, joins=0, dead=0, random=seed, work=0, &
                        patience=patience, patience_left=patience)
      workspace(edges_word) = edges
      call build(view(workspace), starts, heads)
   end subroutine search_start

   subroutine search_advance(workspace, most_decisions, decisions, vertices, room, rows, work, most_backtracks, &
                             circuits, backtracks, exhausted) bind(c, name="pyhc_search_advance")
      integer(int32), intent(in) :: most_decisions, vertices, room, work, most_backtracks
      integer(int32), intent(inout), target :: workspace(*)
      type(decision_t), intent(inout) :: decisions(most_decisions)
      integer(int32), intent(inout) :: rows(vertices, room)
      integer(int32), intent(out) :: circuits, backtracks, exhausted
      type(paths_t) :: paths
      type(tally_t) :: tally
      logical :: is_exhausted

      paths = view(workspace)
      paths%search%work = work
      tally = tally_t(room=room, most_backtracks=most_backtracks)
      if (paths%search%patience == 0) then
         call walk(paths, decisions, tally, rows, is_exhausted)
      else
         call walk_with_restarts(paths, decisions, tally, rows, is_exhausted)
      end if
      circuits = tally%circuits
      backtracks = tally%backtracks
      exhausted = merge(1, 0, is_exhausted)
   end subroutine search_advance

   subroutine search_sample(workspace, work, most_descents, leaves) bind(c, name="pyhc_search_sample")
      integer(int32), intent(inout), target :: workspace(*)
      integer(int32), intent(in) :: work, most_descents
      real(real64), intent(out) :: leaves
      type(paths_t) :: paths

      paths = view(workspace)
      paths%search%work = work
      leaves = sample_leaves(paths, most_descents)
   end subroutine search_sample

   ! The words of each array of a paths_t, in order.
   pure function lengths(vertices, nodes, edges) result(words)
      integer(int32), intent(in) :: vertices, nodes, edges
      integer(int64) :: words(7), slots

      slots = 2_int64 * max(edges, 1)
      words = [integer(int64) :: 6 * nodes, 2 * slots, nodes, nodes + 1, slots, 2 * vertices, 2 * nodes]
   end function lengths

   function view(workspace) result(paths)
      integer(int32), intent(in), target :: workspace(*)
      type(paths_t) :: paths
      type(node_t), pointer, contiguous :: node(:)
      type(slot_t), pointer, contiguous :: slot(:)
      integer(int32), pointer, contiguous :: partner(:)
      integer(int64) :: words(7), first(7)
      integer :: i, nodes

      call c_f_pointer(c_loc(workspace(1)), paths%search)
      nodes = paths%search%nodes
      words = lengths(paths%search%vertices, nodes, workspace(edges_word))
      first = [(edges_word + 1 + sum(words(:i - 1)), i=1, 7)]
      call c_f_pointer(c_loc(workspace(first(1))), node, [nodes])
      call c_f_pointer(c_loc(workspace(first(2))), slot, [words(2) / 2])
      call c_f_pointer(c_loc(workspace(first(3))), paths%roster, [words(3)])
      call c_f_pointer(c_loc(workspace(first(4))), paths%forced, [words(4)])
      call c_f_pointer(c_loc(workspace(first(5))), paths%trail, [words(5)])
      call c_f_pointer(c_loc(workspace(first(6))), paths%joined, [2, paths%search%vertices])
      call c_f_pointer(c_loc(workspace(first(7))), partner, [words(7)])
      paths%node(0:) => node
      paths%slot(0:) => slot
      paths%partner(1:2, 0:nodes - 1) => partner
   end function view
end module search_entries
