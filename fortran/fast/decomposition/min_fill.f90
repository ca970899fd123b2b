! An elimination order by the min-fill heuristic: again and again, take the vertex whose neighbours lack the
! fewest edges among themselves, add those edges, and eliminate it.
!
! The neighbours of a vertex of degree d in t triangles lack d(d-1)/2 - t edges. Both d and t are kept up to date
! edge by edge, so a hub costs no more to score than any other vertex.
module min_fill
   use kinds, only: int32, int64, real64
   use outcomes, only: finished, too_wide => impossible, unfinished
   use instructions, only: max_width
   use hashing, only: hash_pair
   implicit none
   private
   public :: order_by_min_fill

   ! One entry of a vertex's list of neighbours.
   type, bind(c) :: cell_t
      integer(int32) :: neighbour, next
   end type cell_t

   type, bind(c) :: progress_t
      integer(int64) :: loaded, ordered, cells, work
      integer(int64) :: arcs_loaded
      integer(int64) :: eliminating, pairs_done  ! 1 + the vertex being eliminated, and its neighbours' pairs joined
   end type progress_t

   type, bind(c) :: vertex_t
      integer(int64) :: degree, triangles, first_cell, is_eliminated
   end type vertex_t

contains

   ! Go on for `budget` more units of work. All the arrays from `progress` on start as zeros, but for
   ! `scores`, which starts as infinity. A vertex scores its fill, plus `degree_weight` times its degree,
   ! plus its `noise`. `edges` is a hash set, whose size is a power of two, of at least `room` entries.
   subroutine order_by_min_fill(n, starts, heads, noise, degree_weight, width_limit, budget, room, &
                                progress, vertices, cells, edges, scores, order, outcome) &
      bind(c, name="pyhc_order_by_min_fill")
      integer(int32), value :: n, width_limit, budget, room
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      real(real64), intent(in) :: noise(0:n - 1)
      real(real64), value :: degree_weight
      type(progress_t), intent(inout) :: progress
      type(vertex_t), intent(inout) :: vertices(0:n - 1)
      type(cell_t), intent(inout) :: cells(room)
      integer(int32), intent(inout) :: order(n)
      integer(int64), intent(inout) :: edges(0:room - 1)
      real(real64), intent(inout) :: scores(2 * n - 1)  ! a tournament tree, with vertex v at n + v
      integer(int32), intent(out) :: outcome
      integer(int64) :: stop_at

      stop_at = progress%work + budget
      outcome = unfinished
      do while (progress%work < stop_at .and. outcome == unfinished)
         if (progress%loaded < n) then
            call load(int(progress%loaded))
         else if (progress%loaded < 2 * n) then
            progress%loaded = progress%loaded + 1
            call rescore(int(progress%loaded) - n - 1)
         else if (progress%ordered < n) then
            if (progress%eliminating == 0) progress%eliminating = 1 + winner()
            call eliminate(int(progress%eliminating) - 1)
         else
            outcome = finished
         end if
      end do

   contains

      subroutine load(v)
         integer, value :: v

         do while (progress%arcs_loaded < starts(v + 1))
            if (progress%work >= stop_at) return
            if (heads(progress%arcs_loaded) < v) call add_edge(v, heads(progress%arcs_loaded))
            progress%arcs_loaded = progress%arcs_loaded + 1
         end do
         progress%loaded = progress%loaded + 1
      end subroutine load

      integer function winner() result(game)
         game = 1
         do while (game < n)
            game = 2 * game + merge(1, 0, scores(2 * game + 1) < scores(2 * game))
         end do
         game = game - n
      end function winner

      subroutine rescore(v)
         integer, intent(in) :: v
         integer :: game
         real(real64) :: best

         progress%work = progress%work + 2
         if (progress%loaded <= n) return
         associate (vertex => vertices(v))
            best = vertex%degree * (vertex%degree - 1) / 2 - vertex%triangles + degree_weight * vertex%degree + noise(v)
            if (vertex%degree > width_limit) best = huge(best) / 2
            if (vertex%is_eliminated == 1) best = huge(best)
         end associate
         game = n + v
         scores(game) = best
         do while (game > 1)
            best = min(best, scores(ieor(game, 1)))
            game = game / 2
            if (best <= scores(game) .and. best >= scores(game)) exit
            scores(game) = best
         end do
      end subroutine rescore

      ! Where the edge is in the set, or else where it would go.
      integer(int64) function place_of(u, v) result(place)
         integer, intent(in) :: u, v

         progress%work = progress%work + 1
         place = iand(hash_pair(0_int64, edge_key(u, v)), room - 1_int64)
         do while (edges(place) /= 0 .and. edges(place) /= edge_key(u, v))
            place = iand(place + 1, room - 1_int64)
         end do
      end function place_of

      pure integer(int64) function edge_key(u, v)
         integer, intent(in) :: u, v

         edge_key = shiftl(int(max(u, v), int64), 32) + min(u, v)
      end function edge_key

      subroutine add_edge(u, v)
         integer, intent(in) :: u, v
         integer :: fewer, cell, third
         integer(int64) :: place

         place = place_of(u, v)
         if (edges(place) /= 0) return
         if (progress%cells + 2 > room) then
            outcome = too_wide
            return
         end if
         edges(place) = edge_key(u, v)
         fewer = merge(u, v, vertices(u)%degree < vertices(v)%degree)
         call drop_eliminated(fewer)
         cell = int(vertices(fewer)%first_cell)
         do while (cell > 0)
            third = cells(cell)%neighbour
            cell = cells(cell)%next
            if (edges(place_of(third, u + v - fewer)) == 0) cycle
            vertices(u)%triangles = vertices(u)%triangles + 1
            vertices(v)%triangles = vertices(v)%triangles + 1
            vertices(third)%triangles = vertices(third)%triangles + 1
            call rescore(third)
         end do
         call add_cell(u, v)
         call add_cell(v, u)
      end subroutine add_edge

      subroutine add_cell(u, v)
         integer, intent(in) :: u, v

         progress%cells = progress%cells + 1
         cells(progress%cells) = cell_t(v, int(vertices(u)%first_cell))
         vertices(u)%first_cell = progress%cells
         vertices(u)%degree = vertices(u)%degree + 1
      end subroutine add_cell

      subroutine drop_eliminated(v)
         integer, intent(in) :: v
         integer :: cell, kept

         kept = 0
         cell = int(vertices(v)%first_cell)
         do while (cell > 0)
            if (vertices(cells(cell)%neighbour)%is_eliminated == 0) then
               kept = cell
            else if (kept == 0) then
               vertices(v)%first_cell = cells(cell)%next
            else
               cells(kept)%next = cells(cell)%next
            end if
            cell = cells(cell)%next
         end do
      end subroutine drop_eliminated

      ! An edge between two hubs is much work, so this may stop after any of them, and be called again.
      subroutine eliminate(v)
         integer, value :: v
         integer :: around(max_width), count, cell, i, j

         if (vertices(v)%degree > width_limit) then
            outcome = too_wide
            return
         end if
         call drop_eliminated(v)
         count = int(vertices(v)%degree)
         cell = int(vertices(v)%first_cell)
         do i = 1, count
            around(i) = cells(cell)%neighbour
            cell = cells(cell)%next
            do j = 1, i - 1
               if ((i - 1) * (i - 2) / 2 + j <= progress%pairs_done) cycle
               if (progress%work >= stop_at) return
               call add_edge(around(i), around(j))
               progress%pairs_done = progress%pairs_done + 1
            end do
         end do
         progress%eliminating = 0
         progress%pairs_done = 0
         vertices(v)%is_eliminated = 1
         call rescore(v)
         do i = 1, count
            vertices(around(i))%degree = vertices(around(i))%degree - 1
            vertices(around(i))%triangles = vertices(around(i))%triangles - (count - 1)
            call rescore(around(i))
         end do
         progress%ordered = progress%ordered + 1
         order(progress%ordered) = v
      end subroutine eliminate
   end subroutine order_by_min_fill
end module min_fill
