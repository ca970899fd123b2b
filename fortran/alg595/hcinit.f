      SUBROUTINE HCINIT(N, NP1, M, PR, AR, PC, AC, VR, VC, P, SUBR,
     &                  RBUS, TOR, STATE, FAULT)
C
C     Step 0.  Checks the input, builds the predecessor lists, chooses
C     the root and sets STATE for HCSTEP.  Go on only if FAULT is 0.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER P(N), SUBR(N), RBUS(N), TOR(N), STATE(4), FAULT
      INTEGER IMPLY, BACKUP
      PARAMETER (IMPLY = 1, BACKUP = 5)
      INTEGER I, U, V, ROOT
C
      CALL HCCHK(N, NP1, M, PR, AR, P, FAULT)
      IF (FAULT .NE. 0) RETURN
C
      DO 10 U = 1, N
         VR(U) = PR(U+1) - PR(U)
         VC(U) = 0
         P(U) = 0
         SUBR(U) = 0
         RBUS(U) = 0
   10 CONTINUE
      DO 20 I = 1, M
         VC(AR(I)) = VC(AR(I)) + 1
   20 CONTINUE
C
C     VC is counted a second time, as each list fills.
      PC(1) = 0
      DO 30 V = 1, N
         PC(V+1) = PC(V) + VC(V)
         VC(V) = 0
   30 CONTINUE
      DO 50 U = 1, N
         DO 40 I = PR(U) + 1, PR(U+1)
            V = AR(I)
            VC(V) = VC(V) + 1
            AC(PC(V) + VC(V)) = U
   40    CONTINUE
   50 CONTINUE
C
C     The root has the most arcs in, and then the fewest out.
      STATE(1) = IMPLY
      ROOT = 1
      DO 60 V = 1, N
         IF (VR(V) .EQ. 0 .OR. VC(V) .EQ. 0) STATE(1) = BACKUP
         IF (VC(V) .GT. VC(ROOT) .OR.
     &       (VC(V) .EQ. VC(ROOT) .AND. VR(V) .LT. VR(ROOT))) ROOT = V
   60 CONTINUE
      TOR(1) = ROOT
      STATE(2) = 1
      STATE(3) = 1
      STATE(4) = 1
      END
