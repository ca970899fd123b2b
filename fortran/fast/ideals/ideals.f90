! The dynamic program over the ideals of a partial order (Schrage and Baker 1978), pruned by bounds (Morin and
! Marsten 1976), for the paths of a digraph between two fixed ends.
!
! A set of vertices is a column of words: word 0 is its hash (Zobrist 1970), and the others have a bit for each vertex.
! A state's value is its number of paths, in limbs with the least first. If there are costs, none of which is
! negative, it is two words: the least cost of those paths, and a bound on any whole path that starts with one.
module ideals
   use kinds, only: int32, int64
   use linking, only: none
   implicit none
   private
   public :: extend_ideals, gather_states

   integer(int32), parameter :: limb_bits = 62, no_arc = -1
   integer(int32), parameter :: inward = 1, outward = 2

   type, bind(c) :: state_t
      integer(int32) :: origin  ! its ideal without `last`, in the layer before
      integer(int32) :: last
      integer(int32) :: sibling  ! the next state of the same ideal, or `none`
   end type state_t

   type, bind(c) :: progress_t
      integer(int32) :: done, made, work
   end type progress_t

contains

   ! Go on from ideal `done`, until the budget is spent or `new_states` may be too short. A unit of work is an arc.
   ! `costs(u, v)` is that of the arc from u to v. `nearest` has each vertex's neighbours, cheapest first, and then
   ! `none`. `pins` has each vertex's index or `none`. Only the vertices below `length` count towards an index.
   subroutine extend_ideals(n, words, length, target, costs, nearest, ancestors, pins, ideal_count, sets, firsts, &
                            state_count, limbs, states, values, room, new_states, new_values, has_costs, ceiling, &
                            budget, progress) bind(c, name="pyhc_extend_ideals")
      integer(int32), value :: n, words, length, target, ideal_count, state_count, limbs, room, has_costs, budget
      integer(int64), value :: ceiling
      integer(int64), intent(in) :: costs(0:n - 1, 0:n - 1), ancestors(0:words, 0:n - 1)
      integer(int32), intent(in) :: nearest(n, 0:n - 1, 2), pins(0:n - 1), firsts(0:ideal_count - 1)
      integer(int64), intent(in) :: sets(0:words, 0:ideal_count - 1), values(limbs, 0:state_count - 1)
      type(state_t), intent(in) :: states(0:state_count - 1)
      type(state_t), intent(inout) :: new_states(room)
      integer(int64), intent(inout) :: new_values(limbs, room)
      type(progress_t), intent(inout) :: progress
      integer(int32) :: left(n), left_count, members(n), lasts(n), member_count, i
      logical :: is_left(0:n - 1), may_be_next(0:n - 1)
      integer(int64) :: least_in(0:n - 1), all_in, all_out

      progress%made = 0
      progress%work = 0
      do while (progress%done < ideal_count .and. progress%work < budget .and. progress%made + n <= room)
         call list_members(firsts(progress%done))
         call list_those_left(sets(:, progress%done))
         call keep_to_pins(sets(:, progress%done))
         call bound_the_rest()
         do i = 1, left_count
            if (may_be_next(left(i))) call go_on_to(left(i))
         end do
         progress%done = progress%done + 1
      end do

   contains

      subroutine list_members(first)
         integer(int32), intent(in) :: first
         integer(int32) :: state

         member_count = 0
         state = first
         do while (state /= none)
            member_count = member_count + 1
            members(member_count) = state
            lasts(member_count) = states(state)%last
            state = states(state)%sibling
         end do
      end subroutine list_members

      subroutine list_those_left(set)
         integer(int64), intent(in) :: set(0:words)
         integer(int32) :: v

         left_count = 0
         do v = 0, n - 1
            is_left(v) = .not. btest(set(1 + ishft(v, -6)), iand(v, 63))
            if (.not. is_left(v)) cycle
            left_count = left_count + 1
            left(left_count) = v
            may_be_next(v) = all(iand(ancestors(1:, v), not(set(1:))) == 0)
         end do
         if (left_count > 1) may_be_next(target) = .false.
         progress%work = progress%work + n + left_count
      end subroutine list_those_left

      ! A pinned vertex waits for its index. Once its ancestors need every index up to there, nothing else may come.
      subroutine keep_to_pins(set)
         integer(int64), intent(in) :: set(0:words)
         integer(int32) :: index, spare, pinned, j, k, v

         index = count(.not. is_left(:length - 1))
         do j = 1, left_count
            pinned = left(j)
            if (pins(pinned) == none) cycle
            if (pins(pinned) /= index) may_be_next(pinned) = .false.
            spare = pins(pinned) - index - sum(popcnt(iand(ancestors(1:, pinned), not(set(1:)))))
            if (spare > 0) cycle
            do k = 1, left_count
               v = left(k)
               if (v == pinned .or. v >= length) cycle
               if (spare < 0 .or. .not. btest(ancestors(1 + v / 64, pinned), mod(v, 64))) may_be_next(v) = .false.
            end do
            progress%work = progress%work + left_count
         end do
      end subroutine keep_to_pins

      ! Among the vertices left, all but the next need an arc in, and all but the target need an arc out.
      subroutine bound_the_rest()
         integer(int32) :: j, v, other
         logical :: was_allowed

         all_in = 0
         all_out = 0
         do j = 1, left_count
            v = left(j)
            other = nearest_left(v, inward)
            least_in(v) = 0
            if (other == none) then
               was_allowed = may_be_next(v)
               may_be_next = .false.
               may_be_next(v) = was_allowed
               if (.not. was_allowed) return
            else
               least_in(v) = costs(other, v)
               all_in = capped_sum(all_in, least_in(v))
            end if
            if (v == target) cycle
            other = nearest_left(v, outward)
            if (other == none) then
               may_be_next = .false.
               return
            end if
            all_out = capped_sum(all_out, costs(v, other))
         end do
      end subroutine bound_the_rest

      integer(int32) function nearest_left(v, direction) result(other)
         integer(int32), intent(in) :: v, direction
         integer(int32) :: j

         do j = 1, n
            other = nearest(j, v, direction)
            if (other == none) exit
            if (is_left(other)) exit
         end do
         progress%work = progress%work + j + 2
      end function nearest_left

      subroutine go_on_to(v)
         integer(int32), intent(in) :: v
         integer(int32) :: j, new
         integer(int64) :: least

         new = progress%made + 1
         progress%work = progress%work + limbs * member_count
         if (has_costs /= 0) then
            least = huge(least)
            do j = 1, member_count
               if (costs(lasts(j), v) == no_arc) cycle
               least = min(least, capped_sum(values(1, members(j)), costs(lasts(j), v)))
            end do
            new_values(1, new) = least
            new_values(2, new) = capped_sum(least, max(all_in - least_in(v), all_out))
            if (new_values(2, new) >= ceiling) return
         else
            new_values(:, new) = 0
            do j = 1, member_count
               if (costs(lasts(j), v) /= no_arc) call add_limbs(new_values(:, new), values(:, members(j)))
            end do
            if (all(new_values(:, new) == 0)) return
         end if
         new_states(new) = state_t(progress%done, v, none)
         progress%made = new
      end subroutine go_on_to
   end subroutine extend_ideals

   ! Take the next `budget` states from `done` on. `made` counts their ideals. `singletons` has the set of each
   ! vertex. `slots` is a hash table of 1 + each ideal's number, with a power of two of entries, at most half in use.
   subroutine gather_states(n, words, singletons, origin_count, origins, state_count, states, sets, firsts, &
                            slot_count, slots, budget, progress) bind(c, name="pyhc_gather_states")
      integer(int32), value :: n, words, origin_count, state_count, slot_count, budget
      integer(int64), intent(in) :: singletons(0:words, 0:n - 1), origins(0:words, 0:origin_count - 1)
      type(state_t), intent(inout) :: states(0:state_count - 1)
      integer(int64), intent(inout) :: sets(0:words, 0:state_count - 1)
      integer(int32), intent(inout) :: firsts(0:state_count - 1), slots(0:slot_count - 1)
      type(progress_t), intent(inout) :: progress
      integer(int64) :: set(0:words)
      integer(int32) :: state, slot, ideal

      progress%work = min(budget, state_count - progress%done)
      do state = progress%done, progress%done + progress%work - 1
         set = ieor(origins(:, states(state)%origin), singletons(:, states(state)%last))
         slot = int(iand(set(0), slot_count - 1_int64), int32)
         do while (slots(slot) /= 0)
            if (all(sets(:, slots(slot) - 1) == set)) exit
            slot = iand(slot + 1, slot_count - 1)
         end do
         if (slots(slot) == 0) then
            sets(:, progress%made) = set
            firsts(progress%made) = none
            progress%made = progress%made + 1
            slots(slot) = progress%made
         end if
         ideal = slots(slot) - 1
         states(state)%sibling = firsts(ideal)
         firsts(ideal) = state
      end do
      progress%done = progress%done + progress%work
   end subroutine gather_states

   pure integer(int64) function capped_sum(a, b)
      integer(int64), intent(in) :: a, b

      capped_sum = a + min(b, huge(a) - a)
   end function capped_sum

   ! The caller leaves room in the last limb.
   pure subroutine add_limbs(total, term)
      integer(int64), intent(inout) :: total(:)
      integer(int64), intent(in) :: term(:)
      integer(int64) :: carry
      integer(int32) :: limb

      carry = 0
      do limb = 1, size(total)
         carry = carry + total(limb) + term(limb)
         total(limb) = ibits(carry, 0, limb_bits)
         carry = ishft(carry, -limb_bits)
      end do
   end subroutine add_limbs
end module ideals
