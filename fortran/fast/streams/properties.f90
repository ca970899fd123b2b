! Reduces each question to counts of Hamiltonian paths in a graph of at least three vertices.
!
! A circuit is a path through all vertices but a root, from a successor of the root to a predecessor. A graph
! is hypohamiltonian, or hypotraceable, if it has no tour but gains one when any vertex is removed. It is
! Hamilton-connected if a path joins every pair; one path found settles further pairs by Posa rotations.
module properties
   use kinds, only: int32, int64
   use mask_paths, only: masks_t, path_t, mask_vertices, count_paths, has_two
   implicit none
   private
   public :: question_t, has_tour, tour_count, hypo, connected, unique, anywhere, as_written, tours, &
             answer_without_a_tour, is_hamilton_connected

   ! What is asked. A tour is a circuit or a path, and a `hypo` graph has one just when a vertex is removed.
   integer, parameter :: has_tour = 0, tour_count = 1, hypo = 2, connected = 3, unique = 4
   integer, parameter :: anywhere = -1, as_written = -1

   type, bind(c) :: question_t
      integer(int32) :: kind, is_path, source, target
      integer(int32) :: directed    ! 0 or 1 to make every graph undirected or directed; or `as_written`
      integer(int32) :: wanted      ! the answer whose lines are written, unless counts are
   end type question_t

contains

   ! The tours of `set`, up to `most`, or `undecided`. A circuit's root comes last in `path`.
   integer function tours(graph, question, set, most, path)
      type(masks_t), intent(in) :: graph
      type(question_t), intent(in) :: question
      integer(int64), value :: set
      integer, value :: most
      type(path_t), intent(inout) :: path
      integer(int64) :: rest, firsts, lasts
      integer :: root

      if (question%is_path /= 0) then
         tours = count_paths(graph, set, ends(question%source), ends(question%target), most, path)
         return
      end if
      root = sparsest(graph, set)
      rest = ibclr(set, root)
      firsts = iand(graph%heads(root), rest)
      lasts = firsts
      if (graph%directed) lasts = iand(graph%tails(root), rest)
      tours = 0
      if (graph%directed .or. has_two(firsts)) tours = count_paths(graph, rest, firsts, lasts, most, path)
      path%vertex(graph%n) = root

   contains

      pure integer(int64) function ends(vertex)
         integer, intent(in) :: vertex

         ends = set
         if (vertex /= anywhere) ends = ibset(0_int64, vertex)
      end function ends
   end function tours

   ! The answer for a graph that is known to have no tour.
   integer function answer_without_a_tour(graph, question, path) result(answer)
      type(masks_t), intent(in) :: graph
      type(question_t), intent(in) :: question
      type(path_t), intent(inout) :: path
      integer :: v

      answer = 0
      if (question%kind /= hypo) return
      if (question%is_path == 0 .and. least_degree(graph) < merge(2, 3, graph%directed)) return
      do v = 0, graph%n - 1
         answer = tours(graph, question, ibclr(maskr(graph%n, int64), v), 1, path)
         if (answer /= 1) return
      end do
   end function answer_without_a_tour

   ! Whether a path leads from every vertex to every other.
   integer function is_hamilton_connected(graph, path) result(answer)
      type(masks_t), intent(in) :: graph
      type(path_t), intent(inout) :: path
      integer(int64) :: everything, missing
      integer :: source, target, i

      answer = 0
      if (graph%n > 3 .and. .not. graph%directed .and. least_degree(graph) < 3) return
      everything = maskr(graph%n, int64)
      do source = 0, graph%n - 1
         missing = ibclr(everything, source)
         if (.not. graph%directed) missing = iand(missing, not(maskr(source, int64)))
         do while (missing /= 0)
            answer = count_paths(graph, everything, ibset(0_int64, source), iand(missing, -missing), 1, path)
            if (answer /= 1) return
            target = path%vertex(graph%n)
            missing = ibclr(missing, target)
            if (graph%directed) cycle
            ! A rotation at each neighbour of the end gives a path that ends just after that neighbour.
            do i = 1, graph%n - 2
               if (btest(graph%heads(target), path%vertex(i))) missing = ibclr(missing, path%vertex(i + 1))
            end do
         end do
      end do
   end function is_hamilton_connected

   pure integer function least_degree(graph)
      type(masks_t), intent(in) :: graph

      least_degree = few_bits(graph%heads(sparsest(graph, maskr(graph%n, int64))))
   end function least_degree

   ! A vertex with the fewest arcs out, as far as `few_bits` can tell.
   pure integer function sparsest(graph, set)
      type(masks_t), intent(in) :: graph
      integer(int64), intent(in) :: set
      integer :: v

      sparsest = huge(sparsest)
      do v = 0, graph%n - 1
         if (btest(set, v)) sparsest = min(sparsest, mask_vertices * few_bits(iand(graph%heads(v), set)) + v)
      end do
      sparsest = mod(sparsest, mask_vertices)
   end function sparsest

   ! The number of bits, up to 4. Without a machine's own instructions, popcnt is a call.
   elemental integer function few_bits(mask)
      integer(int64), value :: mask
      integer :: i

      few_bits = 0
      do i = 1, 4
         few_bits = few_bits + merge(1, 0, mask /= 0)
         mask = iand(mask, mask - 1)
      end do
   end function few_bits
end module properties
