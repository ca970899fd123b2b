! Heuristics for the vertex order of a path decomposition, whose bags are the frontiers between its prefixes
! and the rest.
!
! Breadth-first distances give a first order, and Laplacian smoothing straightens its frontiers. Simulated annealing
! then moves single vertices, to lower the sum of the estimated table sizes. Any permutation is a valid
! decomposition, so these affect only speed.
module path_orders
   use kinds, only: int32, int64, real64
   use chance, only: random_fraction
   use estimates, only: degree_range, is_forced, range_weight
   use instructions, only: range_t
   implicit none
   private
   public :: measure_distances, smooth, anneal

   integer, parameter :: max_reach = 48

contains

   ! Breadth-first distances along paths that go through `passable` vertices only; -1 if there is none.
   subroutine measure_distances(n, starts, heads, passable, source, distances, queue) &
      bind(c, name="pyhc_measure_distances")
      integer(int32), value :: n, source
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), passable(0:n - 1)
      integer(int32), intent(out) :: distances(0:n - 1)
      integer(int32), intent(out) :: queue(n)  ! scratch
      !f2py intent(hide) queue
      integer :: taken, added, arc

      distances = -1
      distances(source) = 0
      queue(1) = source
      added = 1
      do taken = 1, n
         if (taken > added) exit
         do arc = starts(queue(taken)), starts(queue(taken) + 1) - 1
            if (distances(heads(arc)) >= 0) cycle
            distances(heads(arc)) = distances(queue(taken)) + 1
            if (passable(heads(arc)) == 0) cycle
            added = added + 1
            queue(added) = heads(arc)
         end do
      end do
   end subroutine measure_distances

   ! Move each `passable` vertex's position towards those of its passable neighbours. The positions tend to the
   ! Fiedler vector, which runs straight from one side of the graph to the other. `before` is scratch.
   subroutine smooth(n, starts, heads, passable, rate, rounds, positions, before) bind(c, name="pyhc_smooth")
      integer(int32), value :: n, rounds
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), passable(0:n - 1)
      real(real64), value :: rate
      real(real64), intent(inout) :: positions(0:n - 1)
      real(real64), intent(out) :: before(0:n - 1)
      !f2py intent(hide) before
      real(real64) :: pull
      integer :: round, v, arc

      do round = 1, rounds
         before = positions
         do v = 0, n - 1
            if (passable(v) == 0) cycle
            pull = 0
            do arc = starts(v), starts(v + 1) - 1
               if (passable(heads(arc)) == 1) pull = pull + (before(heads(arc)) - before(v))
            end do
            positions(v) = before(v) + rate * pull
         end do
      end do
   end subroutine smooth

   ! Make a pass over `order` at each temperature. A pass offers every vertex the places up to `reach`
   ! before or after its own, and it takes the one that, give or take some noise, makes the tables smallest.
   subroutine anneal(n, starts, heads, forced, end_weight, reach, passes, temperatures, seed, order, &
                     decided, arc_units, share, sizes, is_forgotten) bind(c, name="pyhc_anneal")
      integer(int32), value :: n, reach, passes
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1), forced(0:n - 1)
      real(real64), value :: end_weight
      real(real64), intent(in) :: temperatures(passes)
      integer(int64), value :: seed
      integer(int32), intent(inout) :: order(n)
      ! Scratch. For each vertex: its decided edges plus `forced_unit` times the forced ones, and its share of log_size.
      integer(int64), intent(out) :: decided(0:n - 1), arc_units(0:starts(n) - 1)
      real(real64), intent(out) :: share(0:n - 1), sizes(0:n)
      integer(int32), intent(out) :: is_forgotten(0:n - 1)
      !f2py intent(hide) decided, arc_units, share, sizes, is_forgotten
      integer(int64), parameter :: forced_unit = 2_int64**32
      real(real64) :: log_weights(0:2, 0:2), log_size
      integer :: pass, place, least, most, v, arc

      decided = 0
      share = 0
      is_forgotten = 0
      do v = 0, n - 1
         do arc = starts(v), starts(v + 1) - 1
            arc_units(arc) = merge(1 + forced_unit, 1_int64, is_forced(n, starts, v, heads(arc)))
         end do
      end do
      do concurrent(least=0:2, most=0:2)
         log_weights(least, most) = log(range_weight(range_t(least, most), end_weight))
      end do

      log_size = 0
      sizes(0) = 1
      do place = 1, n
         call toggle(order(place))
         sizes(place) = table_size()
      end do
      ! Passes go back and forth. On the way back vertices move earlier, and on the way out later.
      do pass = 1, passes
         if (mod(pass, 2) == 1) then
            do place = n, 1, -1
               call move(place, -1, temperatures(pass))
               call toggle(order(place))
            end do
         else
            do place = 1, n
               call move(place, 1, temperatures(pass))
               call toggle(order(place))
            end do
         end if
      end do

   contains

      real(real64) function table_size()
         table_size = exp(min(log_size, 500.0_real64))
      end function table_size

      subroutine toggle(v)
         integer, intent(in) :: v
         integer :: arc, sign

         is_forgotten(v) = 1 - is_forgotten(v)
         sign = 2 * is_forgotten(v) - 1
         log_size = log_size - sign * share(v)
         do arc = starts(v), starts(v + 1) - 1
            decided(heads(arc)) = decided(heads(arc)) + sign * arc_units(arc)
            call reweigh(heads(arc))
         end do
      end subroutine toggle

      subroutine reweigh(v)
         integer, intent(in) :: v
         type(range_t) :: range
         real(real64) :: weight

         range = degree_range(starts(v + 1) - starts(v), forced(v), &
                              int(ibits(decided(v), 0, 32)), int(decided(v) / forced_unit))
         weight = log_weights(range%least, range%most)
         if (is_forgotten(v) == 0) log_size = log_size + weight - share(v)
         share(v) = weight
      end subroutine reweigh

      ! Let the vertices beyond `place` overtake it one by one, and keep the best number of them.
      subroutine move(place, direction, temperature)
         integer, intent(in) :: place, direction
         real(real64), intent(in) :: temperature
         real(real64) :: new_sizes(max_reach), change, least_change, noise, scale
         integer :: first_cut, steps, step, best, v

         first_cut = merge(place, place - 1, direction == 1)
         noise = random_fraction(seed)
         steps = min(1 + int(noise**2 * min(reach, max_reach)), merge(n - place, place - 1, direction == 1))
         scale = temperature * sizes(first_cut)
         change = 0
         least_change = 0
         best = 0
         do step = 1, steps
            call toggle(order(place + direction * step))
            new_sizes(step) = table_size()
            change = change + new_sizes(step) - sizes(first_cut + direction * (step - 1))
            noise = random_fraction(seed)
            if (change - scale * noise**3 < least_change) then
               least_change = change - scale * noise**3
               best = step
            end if
         end do
         do step = 1, steps
            call toggle(order(place + direction * step))
         end do
         v = order(place)
         do step = 1, best
            order(place + direction * (step - 1)) = order(place + direction * step)
            sizes(first_cut + direction * (step - 1)) = new_sizes(step)
         end do
         order(place + direction * best) = v
      end subroutine move
   end subroutine anneal
end module path_orders
