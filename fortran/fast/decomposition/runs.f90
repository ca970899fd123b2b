! The dynamic program over a nice tree decomposition, run a slice at a time.
!
! The table of a node holds each way to span its forgotten vertices with disjoint paths that end in its bag, keyed
! by the bag's degrees and mate array. A cycle is closed only when it is the whole circuit, so the root's table
! holds the answer. On a path decomposition this is the frontier, or transfer-matrix, method.
!
! Each node has two stages, which `phases` describes, and all lanes end one before any starts the next.
module runs
   use kinds, only: int32, int64
   use instructions, only: instruction_t, max_depth, leaf_node, join_node, no_node
   use arenas, only: node_t, lane_t, max_lanes, for_counting, for_finding, idle, tidying, opening, shard_below, &
                     shard_header, group_states, group_header
   use hashing, only: buckets_for
   use limbs, only: bit_length, limbs_for
   use mate_arrays, only: format_for
   use phases, only: resume
   use rank_reduction, only: cached_row_t, cached_rows
   implicit none
   private
   public :: run_t, advance, advance_lane

   integer, parameter :: running = 0, complete = 1, no_circuit = 2, out_of_memory = 3
   integer, parameter :: unstarted = 0, preparing = 1, making = 2
   integer, parameter :: bucket_words = 1024  ! so that a bucket, its moves and their index stay in the cache
   integer, parameter :: least_family_slots = 5  ! for enough families to share out evenly

   ! The sums over a table's shards.
   type, bind(c) :: table_t
      integer(int64) :: groups, words, stride, bits, bag
   end type table_t

   ! All zeros at first. The caller reads the fields of the first two lines, and sets those of the third.
   type, bind(c) :: run_t
      integer(int64) :: outcome, nodes_done, work, words_used, is_shared
      integer(int64) :: answer, answer_states, answer_stride, key_words  ! the states of the last table
      integer(int64) :: lanes, least_shared, width, goal, has_directions, keeps_tables
      integer(int64) :: stage, depth
      type(table_t) :: stack(max_depth)
      type(node_t) :: node
      type(lane_t) :: lane(max_lanes)
      type(cached_row_t) :: row_cache(cached_rows)
   end type run_t

contains

   ! Go on for about `budget` units of work, each that of one state, or until a stage `is_shared`.
   ! The caller then calls `advance_lane` for all the lanes at once, and comes back here.
   subroutine advance(run, length, code, edge_count, costs, budget, capacity, arena) bind(c, name="pyhc_advance")
      type(run_t), intent(inout) :: run
      integer(int32), value :: length, edge_count, budget
      integer(int64), value :: capacity
      type(instruction_t), intent(in) :: code(0:length - 1)
      integer(int64), intent(in) :: costs(0:edge_count - 1)
      integer(int64), intent(inout) :: arena(0:capacity - 1)
      integer(int64) :: stop_at
      integer :: busy

      if (run%stage == unstarted) call start()
      stop_at = sum(run%lane(:run%lanes)%work) + budget
      do while (run%outcome == running)
         run%work = sum(run%lane(:run%lanes)%work)
         busy = findloc(run%lane(:run%lanes)%phase /= idle, .true., 1)
         if (any(run%lane(:run%lanes)%is_full == 1)) then
            run%outcome = out_of_memory
         else if (busy == 0) then
            call end_stage()
         else if (run%is_shared == 1 .or. run%work >= stop_at) then
            exit
         else
            call advance_lane(run, busy, edge_count, costs, int(stop_at - run%work), capacity, arena)
         end if
      end do
      associate (lanes => run%lane(:run%lanes))
         run%words_used = capacity - sum(lanes%floor - lanes%top)
      end associate

   contains

      subroutine start()
         integer :: k

         run%node%format = format_for(int(run%width), run%has_directions == 1)
         run%node%lanes = run%lanes
         run%node%goal = run%goal
         run%node%keeps_tables = run%keeps_tables
         run%key_words = run%node%format%words
         do k = 1, int(run%lanes)
            run%lane(k)%number = k
            run%lane(k)%capacity = capacity
            run%lane(k)%top = capacity * (k - 1) / run%lanes
            run%lane(k)%ceiling = capacity * k / run%lanes
            run%lane(k)%floor = run%lane(k)%ceiling
         end do
         call start_preparing()
      end subroutine start

      subroutine end_stage()
         associate (node => run%node, lanes => run%lane(:run%lanes))
            if (node%instruction%label == no_node) then
               run%outcome = complete
               run%answer = lanes(maxloc(lanes%groups, 1))%shard + shard_header + group_header
               run%answer_states = arena(run%answer - group_header + group_states)
               run%answer_stride = run%stack(1)%stride
               return
            else if (node%instruction%label == leaf_node) then
               run%depth = run%depth + 1
               run%stack(run%depth) = table_t(1, group_header + node%stride, node%stride, 1, 0)
            else if (run%stage == preparing) then
               call start_making()
               return
            else
               if (node%instruction%label == join_node) run%depth = run%depth - 1
               run%stack(run%depth) = table_t(sum(lanes%groups), sum(lanes%top - lanes%output - shard_header), &
                                              node%stride, max(1_int64, maxval(lanes%bits)), node%instruction%bag)
               if (run%stack(run%depth)%groups == 0) run%outcome = no_circuit
            end if
         end associate
         run%nodes_done = run%nodes_done + 1
         call start_preparing()
      end subroutine end_stage

      subroutine start_preparing()
         run%stage = preparing
         run%lane(:run%lanes)%phase = tidying
         run%is_shared = 0
         if (run%depth > 0) call share_if(run%stack(run%depth)%words / 4)
         run%node%number = run%nodes_done
         if (run%nodes_done == length) then
            run%node%instruction%label = no_node
            return
         end if
         run%node%instruction = code(run%nodes_done)
         select case (run%node%instruction%label)
         case (leaf_node)
            run%node%stride = stride_for(1_int64)
         case (join_node)
            call set_up_join(run%node, run%stack(run%depth), run%stack(run%depth - 1))
         case default
            call set_up_forget(run%node, run%stack(run%depth))
         end select
      end subroutine start_preparing

      subroutine set_up_forget(node, source)
         type(node_t), intent(inout) :: node
         type(table_t), intent(in) :: source
         integer(int64) :: terms

         node%is_source_on_top = 1
         node%unchanged = iand(source%bag, not(node%instruction%neighbours))
         if (node%instruction%slot >= 0) node%unchanged = ibclr(node%unchanged, node%instruction%slot)
         call set_up_source(node, source)
         ! A new state comes from a choice, from a path cut in two, and from those two with or without a direction.
         terms = (1 + popcnt(node%instruction%neighbours))**2 * (1 + run%width) * (1 + 3 * run%has_directions)
         node%stride = stride_for(source%bits + bit_length([min(terms, source%words)]))
         node%partner_limbs = 1
      end subroutine set_up_forget

      subroutine set_up_join(node, upper, lower)
         type(node_t), intent(inout) :: node
         type(table_t), intent(in) :: upper, lower
         type(table_t) :: source, partner

         ! States of the source are taken in batches, so the larger table is the source.
         node%is_source_on_top = merge(1, 0, upper%words >= lower%words)
         source = merge(upper, lower, node%is_source_on_top == 1)
         partner = merge(lower, upper, node%is_source_on_top == 1)
         node%unchanged = iand(source%bag, not(partner%bag))
         node%must_be_ends = iand(node%instruction%must_touch, node%instruction%cannot_saturate)
         call set_up_source(node, source)
         node%stride = stride_for(source%bits + bit_length([source%words]) &
                                  + partner%bits + bit_length([partner%words]))
         node%partner_stride = partner%stride
         node%partner_limbs = limbs_for(partner%bits)
         node%partner_lists = buckets_for(partner%groups)
      end subroutine set_up_join

      subroutine set_up_source(node, source)
         type(node_t), intent(inout) :: node
         type(table_t), intent(in) :: source
         integer :: words

         node%source_stride = source%stride
         node%source_limbs = limbs_for(source%bits)
         ! A walk back through kept tables looks at a whole list at each node, so theirs are short.
         words = merge(bucket_words / 8, bucket_words, run%keeps_tables == 1)
         node%buckets = buckets_for(min(source%groups, source%words / words)) / 4
      end subroutine set_up_source

      subroutine start_making()
         integer(int64) :: words, upper, lower
         integer :: k

         associate (node => run%node)
            words = run%stack(run%depth)%words
            if (node%instruction%label == join_node) words = 4 * (words + run%stack(run%depth - 1)%words)
            call share_if(words)
            node%splits_patterns = merge(run%is_shared, 0_int64, popcnt(node%unchanged) < least_family_slots)
            do k = 1, int(run%lanes)
               upper = run%lane(k)%shard
               lower = arena(upper + shard_below)
               node%sources(k) = merge(upper, lower, node%is_source_on_top == 1)
               node%partners(k) = upper + lower - node%sources(k)
               run%lane(k)%phase = opening
            end do
         end associate
         run%stage = making
      end subroutine start_making

      subroutine share_if(words)
         integer(int64), intent(in) :: words

         run%is_shared = merge(1, 0, run%lanes > 1 .and. words >= run%least_shared)
      end subroutine share_if

      pure integer(int64) function stride_for(bits) result(stride)
         integer(int64), intent(in) :: bits

         stride = run%key_words + merge(1, 2, run%goal == for_finding)
         if (run%goal == for_counting) stride = run%key_words + limbs_for(bits)
      end function stride_for
   end subroutine advance

   ! Take one lane, counted from 1, through more of the current stage. It writes to its own part of the arena only.
   subroutine advance_lane(run, number, edge_count, costs, budget, capacity, arena) bind(c, name="pyhc_advance_lane")
      type(run_t), intent(inout) :: run
      integer(int32), value :: number, edge_count, budget
      integer(int64), value :: capacity
      integer(int64), intent(in) :: costs(0:edge_count - 1)
      integer(int64), intent(inout) :: arena(0:capacity - 1)
      type(lane_t) :: lane  ! a copy, so that threads share no line of the cache

      lane = run%lane(number)
      lane%stop_at = lane%work + budget
      call resume(run%node, lane, costs, arena, run%row_cache)
      run%lane(number) = lane
   end subroutine advance_lane
end module runs
