      SUBROUTINE HCCHK(N, NP1, M, PR, AR, SEENBY, FAULT)
C
C     Checks the input.  FAULT is 0, or one of the faults listed in HC.
C     No entry is used as a subscript before it has been checked.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), SEENBY(N), FAULT
C     Above this, MARK plus a vertex might not fit in 32 bits.
      INTEGER MAXN
      PARAMETER (MAXN = 46000)
      INTEGER I, U, V
C
      FAULT = -2
      IF (N .LT. 1 .OR. N .GT. MAXN) RETURN
      IF (NP1 .NE. N + 1) RETURN
C
      FAULT = -3
      IF (PR(1) .NE. 0 .OR. PR(NP1) .NE. M .OR. M .GT. N * NP1) RETURN
      DO 10 U = 1, N
         IF (PR(U+1) .LT. PR(U)) RETURN
         SEENBY(U) = 0
   10 CONTINUE
C
      FAULT = 0
      DO 30 U = 1, N
         DO 20 I = PR(U) + 1, PR(U+1)
            V = AR(I)
            IF (V .LT. 1 .OR. V .GT. N) THEN
               FAULT = -4
            ELSE IF (V .EQ. U) THEN
               FAULT = -5
            ELSE IF (SEENBY(V) .EQ. U) THEN
               FAULT = -6
            END IF
            IF (FAULT .NE. 0) RETURN
            SEENBY(V) = U
   20    CONTINUE
   30 CONTINUE
      END
