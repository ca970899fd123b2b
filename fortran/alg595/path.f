      SUBROUTINE PATH(N, NP1, SUBR, RBUS, U, FIRST, LAST, LENGTH, WHOLE)
C
C     Finds the ends of the chain of implied arcs through vertex U, and
C     its LENGTH in vertices.  WHOLE says that it holds all of them.
C
      INTEGER N, NP1, SUBR(N), RBUS(N), U, FIRST, LAST, LENGTH
      LOGICAL WHOLE
C
      LENGTH = 1
      FIRST = U
   10 IF (RBUS(FIRST) .NE. 0) THEN
         FIRST = RBUS(FIRST)
         LENGTH = LENGTH + 1
         GO TO 10
      END IF
      LAST = U
   20 IF (SUBR(LAST) .NE. 0) THEN
         LAST = MOD(SUBR(LAST), NP1)
         LENGTH = LENGTH + 1
         GO TO 20
      END IF
      WHOLE = LENGTH .EQ. N
      END
