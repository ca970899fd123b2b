! The entry points of separation. The LP's point has the values x on m edges, skips aside, and 0 on the others.
!
! Each function appends violated cuts to the pool, as far as they fit, and returns how many.
module separation
   use domino_parity, only: separate_combs
   use kinds, only: int32, int64, real64
   use cut_pools, only: cut_t, entry_t, out_of_memory, pool_t, usage_t
   use subtours, only: separate_subtours
   use support_graphs, only: open_support, support_t
   implicit none
   private
   public :: find_subtours, find_combs

contains

   integer(int32) function find_subtours(n, m, edges, tails, heads, x, split_offset, skips, presence, too_few, seed, &
                                         most_cuts, cuts, most_entries, entries, used) result(added) &
      bind(c, name="pyhc_find_subtours")
      integer(int32), value, intent(in) :: n, m, split_offset, too_few, most_cuts, most_entries
      integer(int64), value, intent(in) :: seed
      integer(int32), intent(in) :: edges(m), tails(m), heads(m), skips(n)
      real(real64), intent(in) :: x(m), presence(n)
      type(cut_t), target, intent(inout) :: cuts(0:most_cuts - 1)
      type(entry_t), target, intent(inout) :: entries(0:most_entries - 1)
      type(usage_t), intent(inout) :: used
      type(support_t) :: support
      type(pool_t) :: pool
      integer(int64) :: state

      added = out_of_memory
      state = seed
      pool = pool_t(cuts, entries, used)
      if (.not. open_support(support, n, m, edges, tails, heads, x)) return
      if (.not. separate_subtours(support, split_offset, skips, presence, too_few, state, pool)) return
      added = pool%used%cuts - used%cuts
      used = pool%used
   end function find_subtours

   integer(int32) function find_combs(n, m, edges, tails, heads, x, has_dominoes, seed_count, seeds, trials, seed, &
                                      most_cuts, cuts, most_entries, entries, used) result(added) &
      bind(c, name="pyhc_find_combs")
      integer(int32), value, intent(in) :: n, m, has_dominoes, seed_count, trials, most_cuts, most_entries
      integer(int64), value, intent(in) :: seed
      integer(int32), intent(in) :: edges(m), tails(m), heads(m), seeds(seed_count)
      real(real64), intent(in) :: x(m)
      type(cut_t), target, intent(inout) :: cuts(0:most_cuts - 1)
      type(entry_t), target, intent(inout) :: entries(0:most_entries - 1)
      type(usage_t), intent(inout) :: used
      type(support_t) :: support
      type(pool_t) :: pool
      integer(int64) :: state

      added = out_of_memory
      state = seed
      pool = pool_t(cuts, entries, used)
      if (.not. open_support(support, n, m, edges, tails, heads, x)) return
      if (.not. separate_combs(support, has_dominoes /= 0, seeds, trials, state, pool)) return
      added = pool%used%cuts - used%cuts
      used = pool%used
   end function find_combs
end module separation
