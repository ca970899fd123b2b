! Finds odd sums of items, of weight below 1, whose edges add up to a boundary modulo 2. Each gives a violated cut.
!
! Modulo boundaries, the sets of edges are a vector space over GF(2), with a coordinate for each edge outside a
! spanning forest. Gaussian elimination builds a basis from the items, lightest first. Each other item then makes
! exactly one sum with those of the basis.
! Invariant: `coordinates` expresses every edge in the basis so far, so an item is expressed by adding up its edges.
module parity_sums
   use chance, only: random_fraction
   use spanning_forests, only: cancel_on_boundaries, forest_t
   use kinds, only: int32, int64, real64
   use sorting, only: sort_by
   use support_graphs, only: support_t
   implicit none
   private
   public :: items_t, basis_t, open_basis, eliminate, list_sum

   integer(int32), parameter :: word_size = 64
   real(real64), parameter :: heaviest_sum = 0.98_real64
   real(real64), parameter :: weight_per_nonzero = 1.0e-3_real64  ! so that of equal items, the small are preferred

   type :: items_t
      integer(int32) :: count = 0
      integer(int32), allocatable :: starts(:), edges(:)
      integer(int32), allocatable :: nonzeros(:)  ! about how many coefficients the item brings to a cut
      real(real64), allocatable :: weights(:)
      logical, allocatable :: is_odd(:)
   end type items_t

   type :: basis_t
      integer(int32) :: words
      integer(int64), allocatable :: coordinates(:, :)  ! of each edge
      integer(int64), allocatable :: is_open(:), is_odd(:), vector(:)  ! an open bit has no item yet
      integer(int32), allocatable :: item_at(:, :), order(:), spare(:)
      real(real64), allocatable :: keys(:)
   end type basis_t

contains

   logical function open_basis(support, forest, items, basis) result(has_room)
      type(support_t), intent(in) :: support
      type(forest_t), intent(in) :: forest
      type(items_t), intent(in) :: items
      type(basis_t), intent(out) :: basis
      integer(int32) :: words, edge, bit
      integer :: status

      words = count(.not. forest%has_edge) / word_size + 1
      allocate (basis%coordinates(words, support%m), basis%is_open(words), basis%is_odd(words), basis%vector(words), &
                basis%item_at(0:word_size - 1, words), basis%order(items%count), basis%spare(items%count), &
                basis%keys(items%count), stat=status)
      has_room = status == 0
      if (.not. has_room) return
      basis%words = words
      basis%coordinates = 0
      bit = 0
      do edge = 1, support%m
         if (forest%has_edge(edge)) cycle
         basis%coordinates(bit / word_size + 1, edge) = ibset(0_int64, mod(bit, word_size))
         bit = bit + 1
      end do
      call cancel_on_boundaries(support, forest, words, basis%coordinates)
   end function open_basis

   ! Choose a basis by the weights plus some noise. Then basis%order lists the `found` items that make a light,
   ! odd sum with it, the most promising first.
   subroutine eliminate(items, basis, noise, state, found)
      type(items_t), intent(in) :: items
      type(basis_t), intent(inout) :: basis
      real(real64), intent(in) :: noise
      integer(int64), intent(inout) :: state
      integer(int32), intent(out) :: found
      integer(int32) :: place, item, word

      do item = 1, items%count
         basis%order(item) = item
         basis%keys(item) = items%weights(item) + weight_per_nonzero * items%nonzeros(item) &
                            + noise * random_fraction(state)
      end do
      call sort_by(items%count, basis%order, basis%keys, basis%spare)
      basis%is_open = not(0_int64)
      basis%is_odd = 0
      found = 0
      do place = 1, items%count
         item = basis%order(place)
         call express(items, basis, item)
         do word = 1, basis%words
            if (iand(basis%vector(word), basis%is_open(word)) /= 0) exit
         end do
         if (word <= basis%words) then
            call pivot(basis, item, items%is_odd(item), word)
         else if (items%is_odd(item) .neqv. poppar(iparity(iand(basis%vector, basis%is_odd))) == 1) then
            basis%keys(item) = -efficacy(items, basis, item)
            if (basis%keys(item) >= 0) cycle
            found = found + 1
            basis%order(found) = item
         end if
      end do
      call sort_by(found, basis%order, basis%keys, basis%spare)
   end subroutine eliminate

   ! Leave the item's coordinates in basis%vector.
   pure subroutine express(items, basis, item)
      type(items_t), intent(in) :: items
      type(basis_t), intent(inout) :: basis
      integer(int32), intent(in) :: item
      integer(int32) :: at, word
      integer(int64) :: bits

      do word = 1, basis%words
         bits = 0
         do at = items%starts(item), items%starts(item + 1) - 1
            bits = ieor(bits, basis%coordinates(word, items%edges(at)))
         end do
         basis%vector(word) = bits
      end do
   end subroutine express

   ! Give the item just expressed an open bit of `word`.
   pure subroutine pivot(basis, item, is_odd, word)
      type(basis_t), intent(inout) :: basis
      integer(int32), intent(in) :: item, word
      logical, intent(in) :: is_odd
      integer(int32) :: bit, edge

      bit = trailz(iand(basis%vector(word), basis%is_open(word)))
      basis%item_at(bit, word) = item
      basis%is_open(word) = ibclr(basis%is_open(word), bit)
      if (is_odd) basis%is_odd(word) = ibset(basis%is_odd(word), bit)
      basis%vector(word) = ibclr(basis%vector(word), bit)
      if (all(basis%vector == 0)) return
      do edge = 1, size(basis%coordinates, 2)
         if (.not. btest(basis%coordinates(word, edge), bit)) cycle
         basis%coordinates(:, edge) = ieor(basis%coordinates(:, edge), basis%vector)
      end do
   end subroutine pivot

   ! How far the cut of the item just expressed is violated, for its size; 0 if it is hardly violated.
   pure real(real64) function efficacy(items, basis, item)
      type(items_t), intent(in) :: items
      type(basis_t), intent(in) :: basis
      integer(int32), intent(in) :: item
      real(real64) :: weight
      integer(int64) :: bits
      integer(int32) :: word, nonzeros

      efficacy = 0
      weight = items%weights(item)
      nonzeros = items%nonzeros(item)
      do word = 1, basis%words
         bits = basis%vector(word)
         do while (bits /= 0)
            weight = weight + items%weights(basis%item_at(trailz(bits), word))
            nonzeros = nonzeros + items%nonzeros(basis%item_at(trailz(bits), word))
            if (weight > heaviest_sum) return
            bits = ibclr(bits, trailz(bits))
         end do
      end do
      if (weight <= heaviest_sum) efficacy = (1 - weight) / sqrt(real(nonzeros, real64))
   end function efficacy

   ! The `count` items of the sum that an item makes with the basis.
   pure subroutine list_sum(items, basis, item, parts, count)
      type(items_t), intent(in) :: items
      type(basis_t), intent(inout) :: basis
      integer(int32), intent(in) :: item
      integer(int32), intent(out) :: parts(items%count), count
      integer(int64) :: bits
      integer(int32) :: word

      call express(items, basis, item)
      count = 1
      parts(1) = item
      do word = 1, basis%words
         bits = basis%vector(word)
         do while (bits /= 0)
            count = count + 1
            parts(count) = basis%item_at(trailz(bits), word)
            bits = ibclr(bits, trailz(bits))
         end do
      end do
   end subroutine list_sum
end module parity_sums
