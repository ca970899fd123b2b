! A perfect b-matching in the bipartite double cover, by push-relabel (Goldberg and Tarjan 1988). Every 2-factor
! gives one, so a graph without one has no circuit.
!
! Each vertex acts as a tail, which takes one or two of its neighbours, and as a head, which is taken by as many.
! A tail that lacks a head takes the one of lowest label, and may so displace another tail: a double push.
! A label is a lower bound on the displacements that would follow. From time to time a global relabelling, by
! breadth-first search from the free heads, makes the labels exact. Only that search says `impossible`: when it does
! not reach a tail that lacks a head, there is no augmenting path, and so no perfect matching.
module push_relabel
   use kinds, only: int32
   use linking, only: none, add_link, drop_link, is_linked
   use outcomes, only: finished, impossible, unfinished
   implicit none
   private
   public :: match

   integer(int32), parameter :: unreachable = 2**30

   type, bind(c) :: role_t
      integer(int32) :: mates(2)
      integer(int32) :: wanted  ! how many mates: 0, 1 or 2
      integer(int32) :: label  ! of a tail: that of the lowest head which it could move to
   end type role_t

   type, bind(c) :: progress_t
      integer(int32) :: started, first_waiting, waiting, work_until_relabelling
      integer(int32) :: is_relabelling, scanned, reached
   end type progress_t

contains

   integer(int32) function match(n, starts, heads, as_tail, as_head, next_arc, queue, frontier, progress, budget) &
      bind(c, name="pyhc_match")
      integer(int32), value :: n, budget
      integer(int32), intent(in) :: starts(0:n), heads(0:starts(n) - 1)
      type(role_t), intent(inout) :: as_tail(0:n - 1), as_head(0:n - 1)
      integer(int32), intent(inout) :: next_arc(0:n - 1), queue(0:n - 1), frontier(n)
      type(progress_t), intent(inout) :: progress
      !f2py longer heads
      integer(int32) :: work

      if (progress%started == 0) call start()
      work = 0
      do while (progress%waiting > 0)
         match = unfinished
         if (work >= budget) return
         if (progress%is_relabelling == 0) then
            call push()
            if (progress%work_until_relabelling <= 0) call start_global_relabelling()
         else if (progress%scanned < progress%reached) then
            progress%scanned = progress%scanned + 1
            call spread_label(frontier(progress%scanned))
         else
            match = impossible
            if (any_is_stranded()) return
            progress%is_relabelling = 0
            progress%work_until_relabelling = starts(n) / 2 + 1
         end if
      end do
      match = finished

   contains

      subroutine start()
         integer(int32) :: v

         progress%started = 1
         progress%work_until_relabelling = starts(n) + n
         do v = 0, n - 1
            next_arc(v) = starts(v)
            if (as_tail(v)%wanted > 0) call enqueue(v)
         end do
      end subroutine start

      subroutine enqueue(tail)
         integer(int32), intent(in) :: tail
         integer(int32) :: place

         place = progress%first_waiting + progress%waiting
         queue(merge(place - n, place, place >= n)) = tail
         progress%waiting = progress%waiting + 1
      end subroutine enqueue

      ! Give one more head to the first tail in the queue. It leaves the queue once it has all it wants.
      subroutine push()
         integer(int32) :: tail, head, rival, other_label

         tail = queue(progress%first_waiting)
         call choose(tail, head, other_label)
         if (head == none) then
            progress%work_until_relabelling = 0
            return
         end if
         as_tail(tail)%label = other_label
         call add_link(as_tail(tail)%mates, head)
         if (.not. lacks_mate(as_tail(tail))) then
            progress%first_waiting = merge(0, progress%first_waiting + 1, progress%first_waiting == n - 1)
            progress%waiting = progress%waiting - 1
         end if
         if (.not. lacks_mate(as_head(head))) then
            rival = lowest_mate(head)
            if (.not. lacks_mate(as_tail(rival))) call enqueue(rival)
            call drop_link(as_tail(rival)%mates, head)
            call drop_link(as_head(head)%mates, rival)
         end if
         call add_link(as_head(head)%mates, tail)
         if (.not. lacks_mate(as_head(head))) then
            as_head(head)%label = min(as_tail(lowest_mate(head))%label + 1, unreachable)
         end if
      end subroutine push

      ! The head of lowest label that the tail does not have yet, and a lower bound on the label of the others.
      subroutine choose(tail, best, other_label)
         integer(int32), intent(in) :: tail
         integer(int32), intent(out) :: best, other_label
         integer(int32) :: looked, arc, head, lowest

         best = none
         lowest = unreachable
         other_label = unreachable
         arc = next_arc(tail)
         do looked = 1, starts(tail + 1) - starts(tail)
            head = heads(arc)
            arc = merge(starts(tail), arc + 1, arc + 1 == starts(tail + 1))
            if (head == as_tail(tail)%mates(1)) cycle
            other_label = min(other_label, max(lowest, as_head(head)%label))
            if (as_head(head)%label < lowest) then
               lowest = as_head(head)%label
               best = head
            end if
            if (other_label <= as_tail(tail)%label) exit
         end do
         next_arc(tail) = arc
         work = work + looked
         progress%work_until_relabelling = progress%work_until_relabelling - looked
      end subroutine choose

      ! Of the tails that hold a head, the one of lowest label, which is the easiest to displace.
      integer(int32) function lowest_mate(head) result(tail)
         integer(int32), intent(in) :: head
         integer(int32) :: second

         tail = as_head(head)%mates(1)
         second = as_head(head)%mates(2)
         if (second == none) return
         if (as_tail(second)%label < as_tail(tail)%label) tail = second
      end function lowest_mate

      subroutine start_global_relabelling()
         integer(int32) :: v

         progress%is_relabelling = 1
         progress%scanned = 0
         progress%reached = 0
         do v = 0, n - 1
            as_tail(v)%label = unreachable
            as_head(v)%label = unreachable
            if (lacks_mate(as_head(v))) call reach(v, 0)
         end do
         work = work + n / 4
      end subroutine start_global_relabelling

      subroutine reach(head, label)
         integer(int32), intent(in) :: head, label

         as_head(head)%label = label
         progress%reached = progress%reached + 1
         frontier(progress%reached) = head
      end subroutine reach

      subroutine spread_label(head)
         integer(int32), intent(in) :: head
         integer(int32) :: arc, tail, i, held

         do arc = starts(head), starts(head + 1) - 1
            tail = heads(arc)
            if (as_tail(tail)%label /= unreachable .or. is_linked(as_head(head)%mates, tail)) cycle
            as_tail(tail)%label = as_head(head)%label
            do i = 1, 2
               held = as_tail(tail)%mates(i)
               if (held == none) exit
               if (as_head(held)%label == unreachable) call reach(held, as_head(head)%label + 1)
            end do
         end do
         work = work + 1 + starts(head + 1) - starts(head)
      end subroutine spread_label

      logical function any_is_stranded()
         integer(int32) :: place

         any_is_stranded = .true.
         do place = progress%first_waiting, progress%first_waiting + progress%waiting - 1
            if (as_tail(queue(mod(place, n)))%label == unreachable) return
         end do
         any_is_stranded = .false.
      end function any_is_stranded
   end function match

   pure logical function lacks_mate(role)
      type(role_t), intent(in) :: role

      lacks_mate = .false.
      if (role%wanted > 0) lacks_mate = role%mates(role%wanted) == none
   end function lacks_mate
end module push_relabel
