! Ruin and recreate (Schrimpf, Schneider, Stamm-Wilbrandt and Dueck 2000), under simulated annealing.
!
! A trial removes strings near one vertex, as Christiaens and Vanden Berghe (2020) do, with some of the vertices that
! the order links to them; or it reverses a segment, and removes what that puts out of order. It puts each vertex back
! where it costs least between its predecessors and its successors, and then descends by 3-exchanges. Pinned vertices
! stay, and each leg between two of them gets back as many as it lost.
! The temperature is steered so that a given share of the dearer trials is accepted, whatever the scale of the costs.
module ruin_and_recreate
   use kinds, only: int8, int32, int64, real64
   use chance, only: random_below, random_fraction
   use linking, only: none
   use ordered_paths, only: path_t, descend, wake
   implicit none
   private
   public :: anneal

   integer(int32), parameter :: scratch_columns = 7
   integer(int32), parameter :: most_strings = 3, longest_string = 8
   integer(int32), parameter :: one_reversal_in = 4, longest_reversal = 200
   integer(int32), parameter :: one_blink_in = 16  ! better places is overlooked, so that trials differ
   real(real64), parameter :: steering = 0.05_real64

contains

   ! `current` and `best` are paths that keep the order. It returns its work, in about vertices passed.
   integer(int32) function anneal(n, width, cost_from, cost_to, side, near, starts, linked, legs, pins, current, best, &
                                  scratch, random, temperature, acceptance, budget) bind(c, name="pyhc_anneal")
      integer(int32), value :: n, width, budget
      integer(int64), target, intent(in) :: cost_from(0:n - 1, 0:n - 1), cost_to(0:n - 1, 0:n - 1)
      integer(int8), target, intent(in) :: side(0:n - 1, 0:n - 1)
      integer(int32), target, intent(in) :: near(width, 0:n - 1), starts(0:n), linked(0:starts(n) - 1)
      integer(int32), target, intent(in) :: legs(0:n - 1), pins(0:n - 1)
      integer(int32), intent(inout) :: current(0:n - 1), best(0:n - 1)
      integer(int32), target, intent(inout) :: scratch(0:n - 1, scratch_columns)
      integer(int64), intent(inout) :: random
      real(real64), intent(inout) :: temperature
      real(real64), value :: acceptance
      !f2py longer linked
      type(path_t) :: path
      integer(int64) :: cost, least, excess
      logical :: is_accepted

      path%n = n
      path%random = random
      path%cost_from => cost_from
      path%cost_to => cost_to
      path%side => side
      path%near => near
      path%starts => starts
      path%linked => linked
      path%legs => legs
      path%pins => pins
      path%vertices(0:) => scratch(:, 1)
      path%places(0:) => scratch(:, 2)
      path%stack(0:) => scratch(:, 3)
      path%is_waiting(0:) => scratch(:, 4)

      cost = cost_of(path, current)
      least = cost_of(path, best)
      do while (path%work < budget)
         if (.not. is_changed(path, current, scratch(:, 5), scratch(:, 6), scratch(:, 7))) cycle
         call descend(path)
         excess = cost_of(path, path%vertices) - cost
         is_accepted = excess <= 0
         if (excess > 0) then
            if (temperature <= 0) temperature = acceptance * excess
            is_accepted = excess < -temperature * log(1 - random_fraction(path%random))
            temperature = temperature * exp(steering * (acceptance - merge(1, 0, is_accepted)) / sqrt(acceptance))
         end if
         if (.not. is_accepted) cycle
         current = path%vertices
         cost = cost + excess
         if (cost < least) best = current
         least = min(least, cost)
      end do
      random = path%random
      anneal = int(path%work, int32)
   end function anneal

   integer(int64) function cost_of(path, vertices)
      type(path_t), intent(in) :: path
      integer(int32), intent(in) :: vertices(0:path%n - 1)
      integer(int32) :: place

      cost_of = 0
      do place = 1, path%n - 1
         cost_of = cost_of + path%cost_from(vertices(place), vertices(place - 1))
      end do
   end function cost_of

   ! Ruin and recreate the current path, and wake the tails of its new arcs. Pins may leave a vertex no place.
   logical function is_changed(path, current, old_places, removed, vacancies)
      type(path_t), intent(inout) :: path
      integer(int32), intent(in) :: current(0:path%n - 1)
      integer(int32), intent(out) :: old_places(0:path%n - 1), removed(path%n), vacancies(0:path%n - 1)
      integer(int32) :: place, length, pick, vertex

      path%work = path%work + 50 + 4 * path%n
      do place = 0, path%n - 1
         old_places(current(place)) = place
      end do
      path%places = old_places
      path%vertices = current
      if (random_below(path%random, one_reversal_in) == 0) then
         call reverse(path)
      else
         call ruin(path, current)
      end if
      vacancies = 0
      length = 0
      do place = 0, path%n - 1
         if (path%places(path%vertices(place)) == none) then
            removed(place + 1 - length) = path%vertices(place)
            vacancies(path%legs(place)) = vacancies(path%legs(place)) + 1
         else
            path%vertices(length) = path%vertices(place)
            length = length + 1
         end if
      end do
      is_changed = .false.
      do length = length, path%n - 1
         pick = 1 + random_below(path%random, path%n - length)
         vertex = removed(pick)
         removed(pick) = removed(path%n - length)
         if (.not. is_inserted(path, vertex, length, vacancies)) return
      end do
      do place = 0, path%n - 2
         path%places(path%vertices(place)) = place
         if (path%vertices(place + 1) /= current(old_places(path%vertices(place)) + 1)) then
            call wake(path, path%vertices(place))
         end if
      end do
      is_changed = path%waiting > 0
   end function is_changed

   ! Set the places of some vertices to none.
   subroutine ruin(path, current)
      type(path_t), intent(inout) :: path
      integer(int32), intent(in) :: current(0:path%n - 1)
      integer(int32) :: centre, string, length, first, place, vertex, links
      logical :: takes_links

      centre = random_below(path%random, path%n)
      takes_links = random_below(path%random, 4) > 0
      do string = 0, random_below(path%random, most_strings)
         length = 1 + random_below(path%random, longest_string)
         first = path%places(centre) - random_below(path%random, length)
         do place = max(first, 1), min(first + length - 1, path%n - 2)
            vertex = current(place)
            if (path%pins(vertex) == none) path%places(vertex) = none
            links = path%starts(vertex + 1) - path%starts(vertex)
            if (links == 0 .or. .not. takes_links) cycle
            vertex = path%linked(path%starts(vertex) + random_below(path%random, links))
            if (path%pins(vertex) == none) path%places(vertex) = none
         end do
         centre = path%near(1 + random_below(path%random, size(path%near, 1)), centre)
      end do
   end subroutine ruin

   ! A 2-opt move towards a near vertex. Each vertex with a predecessor in the segment loses its place.
   subroutine reverse(path)
      type(path_t), intent(inout) :: path
      integer(int32) :: one, other, first, last, place, vertex

      one = random_below(path%random, path%n)
      other = path%places(path%near(1 + random_below(path%random, size(path%near, 1)), path%vertices(one)))
      first = min(one, other) + 1
      last = max(one, other)
      if (last - first > longest_reversal .or. path%legs(last) /= path%legs(first - 1)) return
      path%vertices(first:last) = path%vertices(last:first:-1)
      do place = first, last  ! successors first, so that each still sees its predecessors' places
         vertex = path%vertices(place)
         associate (linked => path%linked(path%starts(vertex):path%starts(vertex + 1) - 1))
            if (any(path%places(linked) >= first .and. path%places(linked) < path%places(vertex))) then
               path%places(vertex) = none
            end if
         end associate
      end do
   end subroutine reverse

   ! Put a vertex into the first `length` of the path, after all that must precede it and before all that must follow.
   logical function is_inserted(path, vertex, length, vacancies)
      type(path_t), intent(inout) :: path
      integer(int32), intent(in) :: vertex, length
      integer(int32), intent(inout) :: vacancies(0:path%n - 1)
      integer(int32) :: place, tail, head, leg, best_place, best_leg
      integer(int64) :: extra, least

      leg = 0
      best_leg = 0
      best_place = none
      least = huge(least)
      do place = 1, length - 1
         tail = path%vertices(place - 1)
         head = path%vertices(place)
         if (path%side(tail, vertex) > 0) exit
         if (path%side(tail, vertex) < 0) least = huge(least)
         leg = max(leg, path%pins(tail))
         if (vacancies(leg) == 0) cycle
         extra = path%cost_to(tail, vertex) + path%cost_from(head, vertex) - path%cost_from(head, tail)
         if (extra > least) cycle
         if (random_below(path%random, one_blink_in) == 0 .and. least < huge(least)) cycle
         least = extra
         best_place = place
         best_leg = leg
      end do
      path%work = path%work + 10 + 2 * place
      is_inserted = least < huge(least)
      if (.not. is_inserted) return
      path%vertices(best_place + 1:length) = path%vertices(best_place:length - 1)
      path%vertices(best_place) = vertex
      vacancies(best_leg) = vacancies(best_leg) - 1
   end function is_inserted
end module ruin_and_recreate
