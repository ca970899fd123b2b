      SUBROUTINE IUPD(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, U, V,
     &                WORK, DEAD)
C
C     Update for the implied arc (U, V).  Removes the other arcs out of
C     U or, called with the arrays and the ends exchanged, into V.
C     Stops at the first dead end, which DEAD reports.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER MARK, U, V, WORK
      LOGICAL DEAD
      INTEGER I, RIVAL
C
      DEAD = .FALSE.
      DO 10 I = PR(U) + 1, PR(U+1)
         IF (VR(U) .EQ. 1 .OR. DEAD) RETURN
         RIVAL = AR(I)
         IF (RIVAL .GT. 0 .AND. RIVAL .NE. V)
     &      CALL RARC(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, U, RIVAL,
     &                WORK, DEAD)
   10 CONTINUE
      END
