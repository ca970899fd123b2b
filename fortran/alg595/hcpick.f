      SUBROUTINE HCPICK(N, NP1, M, PR, AR, VR, VC, P, SUBR, RBUS, ROOT,
     &                  U, W)
C
C     Steps 3.1 and 3.2.  A slot is a position in the record of U whose
C     arc is live and does not lead to the root.  Swaps the best of the
C     slots after P(U) into the first of them, and returns its head as
C     W, which is 0 if no slot is left.  The swap is never undone.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), VR(N), VC(N), P(N), SUBR(N)
      INTEGER RBUS(N), ROOT, U, W
      INTEGER I, SLOT, BEST, LOWEST, SCORE, FIRST, LAST, LENGTH
      LOGICAL WHOLE
C
      SLOT = 0
      BEST = 0
      LOWEST = NP1 * NP1
      DO 10 I = MAX(P(U), PR(U)) + 1, PR(U+1)
         W = AR(I)
         IF (W .LT. 0 .OR. W .EQ. ROOT) GO TO 10
         IF (SLOT .EQ. 0) SLOT = I
C        The score is the pair (smaller, larger) of the degrees into and
C        out of the chain that starts at W.
         CALL PATH(N, NP1, SUBR, RBUS, W, FIRST, LAST, LENGTH, WHOLE)
         SCORE = MIN(VC(W), VR(LAST)) * NP1 + MAX(VC(W), VR(LAST))
         IF (SCORE .LT. LOWEST) THEN
            LOWEST = SCORE
            BEST = I
         END IF
   10 CONTINUE
C
      P(U) = SLOT
      W = 0
      IF (SLOT .EQ. 0) RETURN
      W = AR(BEST)
      AR(BEST) = AR(SLOT)
      AR(SLOT) = W
      END
