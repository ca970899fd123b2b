      SUBROUTINE FUPD(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, U, WORK)
C
C     Forward update.  Removes every live arc out of U or, called with
C     the row and column arrays exchanged, into it.  At a branch this is
C     never a dead end, because step 1 left no degree at 1.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER MARK, U, WORK
      INTEGER I, J, V
C
      DO 20 I = PR(U) + 1, PR(U+1)
         V = AR(I)
         IF (V .LT. 0) GO TO 20
         AR(I) = -(MARK + V)
         J = PC(V)
   10    J = J + 1
         IF (AC(J) .NE. U) GO TO 10
         AC(J) = -(MARK + U)
         VC(V) = VC(V) - 1
         WORK = MAX(WORK - (J - PC(V)), 0)
   20 CONTINUE
      VR(U) = 0
      END
