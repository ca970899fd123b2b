      SUBROUTINE HCIMPL(N, NP1, M, PR, AR, PC, AC, VR, VC, SUBR, RBUS,
     &                  TOR, MARK, NEXT, WORK, OVER, WHOLE, DEAD)
C
C     Step 1.  Goes round the vertices from NEXT, and takes each arc
C     that is the only one out of its tail or into its head, until a
C     full round finds none (OVER).  Returns sooner when WORK runs out,
C     at a dead end (DEAD), or with a whole circuit in TOR (WHOLE).
C
      INTEGER N, NP1, M, PR(NP1), AR(M), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER SUBR(N), RBUS(N), TOR(N), MARK, NEXT, WORK
      LOGICAL OVER, WHOLE, DEAD
      INTEGER I, J, U, V, FIRST, LAST, LENGTH
C
      OVER = .FALSE.
      WHOLE = .FALSE.
      DEAD = .FALSE.
   10 J = NEXT
      DO 20 I = 1, N
         IF (VR(J) .EQ. 1 .OR. VC(J) .EQ. 1) GO TO 30
         J = J + 1
         IF (J .GT. N) J = 1
   20 CONTINUE
      WORK = MAX(WORK - N, 0)
      OVER = .TRUE.
      RETURN
C
C     Removed entries are negative, so the live one is the largest.
   30 WORK = MAX(WORK - I, 0)
      NEXT = J
      U = 0
      V = 0
      IF (VR(J) .EQ. 1) THEN
         U = J
         DO 40 I = PR(U) + 1, PR(U+1)
            V = MAX(V, AR(I))
   40    CONTINUE
      ELSE
         V = J
         DO 50 I = PC(V) + 1, PC(V+1)
            U = MAX(U, AC(I))
   50    CONTINUE
      END IF
      SUBR(U) = MARK + V
      RBUS(V) = U
      CALL PATH(N, NP1, SUBR, RBUS, U, FIRST, LAST, LENGTH, WHOLE)
      WORK = MAX(WORK - LENGTH, 0)
      IF (WHOLE) GO TO 60
C
C     Fix the arc, then drop the one that would close its chain early.
      CALL IUPD(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, U, V, WORK,
     &          DEAD)
      IF (DEAD) RETURN
      CALL IUPD(N, NP1, M, PC, AC, PR, AR, VC, VR, MARK, V, U, WORK,
     &          DEAD)
      IF (DEAD) RETURN
      CALL FUPD(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, U, WORK)
      CALL RARC(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, LAST, FIRST,
     &          WORK, DEAD)
      IF (.NOT. DEAD .AND. WORK .GT. 0) GO TO 10
      RETURN
C
C     The closing arc need not be live: it may be the one branch arc.
   60 DEAD = .TRUE.
      DO 70 I = PR(LAST) + 1, PR(LAST+1)
         IF (MOD(ABS(AR(I)), NP1) .EQ. FIRST) DEAD = .FALSE.
   70 CONTINUE
      IF (DEAD) RETURN
      DO 80 I = 2, N
         TOR(I) = MOD(SUBR(TOR(I-1)), NP1)
         IF (TOR(I) .EQ. 0) TOR(I) = FIRST
   80 CONTINUE
      END
