      SUBROUTINE BUPD(N, NP1, M, PR, AR, PC, AC, VR, VC, MARK, U)
C
C     Backward update.  Restores the arcs out of U that were removed at
C     the level of MARK, which is the deepest level in use.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER MARK, U
      INTEGER I, J, V
C
      DO 20 I = PR(U) + 1, PR(U+1)
         IF (AR(I) .GT. -MARK) GO TO 20
         V = -AR(I) - MARK
         AR(I) = V
         J = PC(V)
   10    J = J + 1
         IF (AC(J) .NE. -(MARK + U)) GO TO 10
         AC(J) = U
         VR(U) = VR(U) + 1
         VC(V) = VC(V) + 1
   20 CONTINUE
      END
