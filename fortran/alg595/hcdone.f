      SUBROUTINE HCDONE(NP1, M, AR)
C
C     Ends a search: every entry of AR becomes a vertex number again.
C
      INTEGER NP1, M, AR(M)
      INTEGER I
C
      DO 10 I = 1, M
         AR(I) = MOD(ABS(AR(I)), NP1)
   10 CONTINUE
      END
