      SUBROUTINE RARC(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, U, V,
     &                WORK, DEAD)
C
C     Removes the arc (U, V) if it is live.  DEAD says that this left U
C     with no arc out, or V with none in.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER MARK, U, V, WORK
      LOGICAL DEAD
      INTEGER I, J
C
      DO 10 I = PR(U) + 1, PR(U+1)
         IF (AR(I) .EQ. V) GO TO 20
   10 CONTINUE
      WORK = MAX(WORK - (I - PR(U)), 0)
      DEAD = .FALSE.
      RETURN
C
   20 J = PC(V)
   30 J = J + 1
      IF (AC(J) .NE. U) GO TO 30
      AR(I) = -(MARK + V)
      AC(J) = -(MARK + U)
      VR(U) = VR(U) - 1
      VC(V) = VC(V) - 1
      WORK = MAX(WORK - (I - PR(U)) - (J - PC(V)), 0)
      DEAD = VR(U) .EQ. 0 .OR. VC(V) .EQ. 0
      END
