! Runs a programme, a slice at a time. Each action has two stages, and all lanes end one before any starts the next.
module runs
   use kinds, only: int32, int64
   use programmes, only: instruction_t, max_depth, start_table, join_tables, no_action
   use arenas, only: action_t, lane_t, max_lanes, counts, nodes, idle, tidying, opening, piece_below, piece_header, &
                     group_states, group_header
   use hashing, only: buckets_for
   use limbs, only: bit_length, limbs_for
   use matchings, only: format_for
   use phases, only: go_on
   use representatives, only: memo_size
   implicit none
   private
   public :: run_t, advance, advance_lane

   integer, parameter :: running = 0, complete = 1, no_circuit = 2, out_of_memory = 3
   integer, parameter :: unstarted = 0, preparing = 1, making = 2
   integer, parameter :: bucket_words = 1024  ! so that a bucket, its moves and their index stay in the cache
   integer, parameter :: least_family_slots = 5  ! for enough families to share out evenly

   ! The sums over a table's pieces.
   type, bind(c) :: table_t
      integer(int64) :: groups, words, stride, bits, bag
   end type table_t

   ! All zeros at first. The caller reads the first two lines, and sets the third.
   type, bind(c) :: run_t
      integer(int64) :: outcome, steps_done, work, words_used, is_shared
      integer(int64) :: answer, answer_states, answer_stride, key_words  ! the states of the last table
      integer(int64) :: capacity, lanes, least_shared, width, values, has_directions, keeps_tables
      integer(int64) :: stage, depth
      type(table_t) :: stack(max_depth)
      type(action_t) :: action
      type(lane_t) :: lane(max_lanes)
   end type run_t

contains

   ! Go on for about `budget` units of work, each that of one state, or until a stage `is_shared`.
   ! The caller then calls `advance_lane` for all the lanes at once, and comes back here.
   subroutine advance(run, length, code, costs, budget, arena, memo) bind(c, name="pyhc_advance")
      type(run_t), intent(inout) :: run
      integer(int32), value :: length, budget
      type(instruction_t), intent(in) :: code(0:length - 1)
      integer(int64), intent(in) :: costs(0:*)
      integer(int64), intent(inout) :: arena(0:run%capacity - 1), memo(2, memo_size)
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
            call advance_lane(run, busy, costs, int(stop_at - run%work), arena, memo)
         end if
      end do
      associate (lanes => run%lane(:run%lanes))
         run%words_used = run%capacity - sum(lanes%floor - lanes%top)
      end associate

   contains

      subroutine start()
         integer :: k

         run%action%format = format_for(int(run%width), run%has_directions == 1)
         run%action%lanes = run%lanes
         run%action%values = run%values
         run%action%keeps_tables = run%keeps_tables
         run%key_words = run%action%format%words
         do k = 1, int(run%lanes)
            run%lane(k)%number = k
            run%lane(k)%capacity = run%capacity
            run%lane(k)%top = run%capacity * (k - 1) / run%lanes
            run%lane(k)%ceiling = run%capacity * k / run%lanes
            run%lane(k)%floor = run%lane(k)%ceiling
         end do
         call start_preparing()
      end subroutine start

      subroutine end_stage()
         associate (action => run%action, lanes => run%lane(:run%lanes))
            if (action%instruction%action == no_action) then
               run%outcome = complete
               run%answer = lanes(maxloc(lanes%groups, 1))%piece + piece_header + group_header
               run%answer_states = arena(run%answer - group_header + group_states)
               run%answer_stride = run%stack(1)%stride
               return
            else if (action%instruction%action == start_table) then
               run%depth = run%depth + 1
               run%stack(run%depth) = table_t(1, group_header + action%stride, action%stride, 1, 0)
            else if (run%stage == preparing) then
               call start_making()
               return
            else
               if (action%instruction%action == join_tables) run%depth = run%depth - 1
               run%stack(run%depth) = table_t(sum(lanes%groups), sum(lanes%top - lanes%output - piece_header), &
                                              action%stride, max(1_int64, maxval(lanes%bits)), action%instruction%bag)
               if (run%stack(run%depth)%groups == 0) run%outcome = no_circuit
            end if
         end associate
         run%steps_done = run%steps_done + 1
         call start_preparing()
      end subroutine end_stage

      subroutine start_preparing()
         run%stage = preparing
         run%lane(:run%lanes)%phase = tidying
         run%is_shared = 0
         if (run%depth > 0) call share_if(run%stack(run%depth)%words / 4)
         run%action%step = run%steps_done
         if (run%steps_done == length) then
            run%action%instruction%action = no_action
            return
         end if
         run%action%instruction = code(run%steps_done)
         select case (run%action%instruction%action)
         case (start_table)
            run%action%stride = stride_for(1_int64)
         case (join_tables)
            call plan_join(run%action, run%stack(run%depth), run%stack(run%depth - 1))
         case default
            call plan_settling(run%action, run%stack(run%depth))
         end select
      end subroutine start_preparing

      subroutine plan_settling(action, source)
         type(action_t), intent(inout) :: action
         type(table_t), intent(in) :: source
         integer(int64) :: terms

         action%is_source_on_top = 1
         action%unchanged = iand(source%bag, not(action%instruction%neighbours))
         if (action%instruction%slot >= 0) action%unchanged = ibclr(action%unchanged, action%instruction%slot)
         call plan_source(action, source)
         ! A new state comes from a choice, from a path cut in two, and from those two with or without a direction.
         terms = (1 + popcnt(action%instruction%neighbours))**2 * (1 + run%width) * (1 + 3 * run%has_directions)
         action%stride = stride_for(source%bits + bit_length([min(terms, source%words)]))
         action%partner_limbs = 1
      end subroutine plan_settling

      subroutine plan_join(action, upper, lower)
         type(action_t), intent(inout) :: action
         type(table_t), intent(in) :: upper, lower
         type(table_t) :: source, partner

         ! States of the source are taken in batches, so it had better be the larger table.
         action%is_source_on_top = merge(1, 0, upper%words >= lower%words)
         source = merge(upper, lower, action%is_source_on_top == 1)
         partner = merge(lower, upper, action%is_source_on_top == 1)
         action%unchanged = iand(source%bag, not(partner%bag))
         action%must_be_ends = iand(action%instruction%must_touch, action%instruction%cannot_finish)
         call plan_source(action, source)
         action%stride = stride_for(source%bits + bit_length([source%words]) &
                                    + partner%bits + bit_length([partner%words]))
         action%partner_stride = partner%stride
         action%partner_limbs = limbs_for(partner%bits)
         action%partner_lists = buckets_for(partner%groups)
      end subroutine plan_join

      subroutine plan_source(action, source)
         type(action_t), intent(inout) :: action
         type(table_t), intent(in) :: source
         integer :: words

         action%source_stride = source%stride
         action%source_limbs = limbs_for(source%bits)
         ! A walk back through kept tables looks at a whole list for each step, so theirs are short.
         words = merge(bucket_words / 8, bucket_words, run%keeps_tables == 1)
         action%buckets = buckets_for(min(source%groups, source%words / words)) / 4
      end subroutine plan_source

      subroutine start_making()
         integer(int64) :: words, upper, lower
         integer :: k

         associate (action => run%action)
            words = run%stack(run%depth)%words
            if (action%instruction%action == join_tables) words = 4 * (words + run%stack(run%depth - 1)%words)
            call share_if(words)
            action%is_sieved = merge(run%is_shared, 0_int64, popcnt(action%unchanged) < least_family_slots)
            do k = 1, int(run%lanes)
               upper = run%lane(k)%piece
               lower = arena(upper + piece_below)
               action%sources(k) = merge(upper, lower, action%is_source_on_top == 1)
               action%partners(k) = upper + lower - action%sources(k)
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

         stride = run%key_words + merge(1, 2, run%values == nodes)
         if (run%values == counts) stride = run%key_words + limbs_for(bits)
      end function stride_for
   end subroutine advance

   ! Take one lane, counted from 1, through more of the current stage. It writes to its own part of the arena only.
   subroutine advance_lane(run, number, costs, budget, arena, memo) bind(c, name="pyhc_advance_lane")
      type(run_t), intent(inout) :: run
      integer(int32), value :: number, budget
      integer(int64), intent(in) :: costs(0:*)
      integer(int64), intent(inout) :: arena(0:run%capacity - 1), memo(2, memo_size)
      type(lane_t) :: lane  ! a copy, so that threads share no line of the cache

      lane = run%lane(number)
      lane%stop_at = lane%work + budget
      call go_on(run%action, lane, costs, arena, memo)
      run%lane(number) = lane
   end subroutine advance_lane
end module runs
