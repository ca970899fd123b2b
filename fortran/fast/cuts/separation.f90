! What Python calls to find cuts. The point has the values x on m edges, skips aside, and 0 on the others.
!
! `counts` are those of the store's cuts and entries. Each function returns how many cuts it added.
module separation
   use combs, only: separate_combs
   use kinds, only: int32, int64, real64
   use stores, only: cut_t, entry_t, out_of_memory, store_t
   use subtours, only: separate_subtours
   use supports, only: open_support, support_t
   implicit none
   private
   public :: find_subtours, find_combs

contains

   integer(int32) function find_subtours(n, m, edges, tails, heads, x, twin_gap, skips, presence, too_few, seed, &
                                         most_cuts, cuts, most_entries, entries, counts) result(added) &
      bind(c, name="pyhc_find_subtours")
      integer(int32), value, intent(in) :: n, m, twin_gap, too_few, most_cuts, most_entries
      integer(int64), value, intent(in) :: seed
      integer(int32), intent(in) :: edges(m), tails(m), heads(m), skips(n)
      real(real64), intent(in) :: x(m), presence(n)
      type(cut_t), target, intent(inout) :: cuts(0:most_cuts - 1)
      type(entry_t), target, intent(inout) :: entries(0:most_entries - 1)
      integer(int32), intent(inout) :: counts(2)
      type(support_t) :: support
      type(store_t) :: store
      integer(int64) :: state

      added = out_of_memory
      state = seed
      store = store_t(cuts, entries, counts(1), counts(2))
      if (.not. open_support(support, n, m, edges, tails, heads, x)) return
      if (.not. separate_subtours(support, twin_gap, skips, presence, too_few, state, store)) return
      added = store%cut_count - counts(1)
      counts = [store%cut_count, store%entry_count]
   end function find_subtours

   integer(int32) function find_combs(n, m, edges, tails, heads, x, has_dominoes, seed_count, seeds, trials, seed, &
                                      most_cuts, cuts, most_entries, entries, counts) result(added) &
      bind(c, name="pyhc_find_combs")
      integer(int32), value, intent(in) :: n, m, has_dominoes, seed_count, trials, most_cuts, most_entries
      integer(int64), value, intent(in) :: seed
      integer(int32), intent(in) :: edges(m), tails(m), heads(m), seeds(seed_count)
      real(real64), intent(in) :: x(m)
      type(cut_t), target, intent(inout) :: cuts(0:most_cuts - 1)
      type(entry_t), target, intent(inout) :: entries(0:most_entries - 1)
      integer(int32), intent(inout) :: counts(2)
      type(support_t) :: support
      type(store_t) :: store
      integer(int64) :: state

      added = out_of_memory
      state = seed
      store = store_t(cuts, entries, counts(1), counts(2))
      if (.not. open_support(support, n, m, edges, tails, heads, x)) return
      if (.not. separate_combs(support, has_dominoes /= 0, seeds, trials, state, store)) return
      added = store%cut_count - counts(1)
      counts = [store%cut_count, store%entry_count]
   end function find_combs
end module separation
