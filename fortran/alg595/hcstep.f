      SUBROUTINE HCSTEP(N, NP1, M, PR, AR, PC, AC, VR, VC, P, SUBR,
     &                  RBUS, TOR, STATE, BUDGET, ALLOW, ROOM, S,
     &                  FOUND, BACKS, ENDING)
C
C     Carries the search on until it has scanned about BUDGET entries,
C     has put ROOM circuits end to end in S, would make more than
C     ALLOW backtracks (negative: no cap), or is exhausted.
C
C     FOUND and BACKS count the circuits and backtracks of this call.
C     ENDING is 0 to be called again, 1 if exhausted, 2 at the cap.
C
C     STATE holds the step to take next, the length of the path, the
C     level, and the vertex at which step 1 resumes.
C
      INTEGER N, NP1, M, PR(NP1), AR(M), PC(NP1), AC(M), VR(N), VC(N)
      INTEGER P(N), SUBR(N), RBUS(N), TOR(N), STATE(4)
      INTEGER BUDGET, ALLOW, ROOM, S(N*ROOM), FOUND, BACKS, ENDING
      INTEGER IMPLY, EXTEND, BRANCH, REPORT, BACKUP
      PARAMETER (IMPLY = 1, EXTEND = 2, BRANCH = 3, REPORT = 4,
     &           BACKUP = 5)
      INTEGER PAUSED, SPENT, CAPPED
      PARAMETER (PAUSED = 0, SPENT = 1, CAPPED = 2)
      INTEGER STEP, LENGTH, LEVEL, NEXT, WORK, ROOT, I, U, W
      LOGICAL OVER, WHOLE, DEAD
C
      STEP = STATE(1)
      LENGTH = STATE(2)
      LEVEL = STATE(3)
      NEXT = STATE(4)
      ROOT = TOR(1)
      WORK = BUDGET
      FOUND = 0
      BACKS = 0
      ENDING = PAUSED
C
   10 IF (STEP .EQ. IMPLY) THEN
C        Step 1.  Take every arc that is the only way out or in.
         CALL HCIMPL(N, NP1, M, PR, AR, PC, AC, VR, VC, SUBR, RBUS, TOR,
     &               LEVEL * NP1, NEXT, WORK, OVER, WHOLE, DEAD)
         IF (DEAD) THEN
            STEP = BACKUP
         ELSE IF (WHOLE) THEN
            STEP = REPORT
         ELSE IF (OVER) THEN
            STEP = EXTEND
         END IF
C
      ELSE IF (STEP .EQ. EXTEND) THEN
C        Step 2.  Follow implied arcs from the end of the path.
   20    W = MOD(SUBR(TOR(LENGTH)), NP1)
         IF (LENGTH .EQ. N .OR. W .EQ. ROOT) THEN
            STEP = BACKUP
            IF (LENGTH .EQ. N .AND. W .EQ. ROOT) STEP = REPORT
         ELSE IF (W .EQ. 0) THEN
            STEP = BRANCH
         ELSE
            LENGTH = LENGTH + 1
            TOR(LENGTH) = W
            GO TO 20
         END IF
C
      ELSE IF (STEP .EQ. BRANCH) THEN
C        Step 3.  Take the best untried arc from the end of the path.
         U = TOR(LENGTH)
         CALL HCPICK(N, NP1, M, PR, AR, VR, VC, P, SUBR, RBUS, ROOT, U,
     &               W)
         STEP = BACKUP
         IF (W .NE. 0) THEN
            LENGTH = LENGTH + 1
            TOR(LENGTH) = W
            LEVEL = LENGTH
            CALL FUPD(N, NP1, M, PR, AR, PC, AC, VR, VC, LEVEL * NP1,
     &                U, WORK)
            CALL FUPD(N, NP1, M, PC, AC, PR, AR, VC, VR, LEVEL * NP1,
     &                W, WORK)
            CALL RARC(N, NP1, M, PR, AR, PC, AC, VR, VC, LEVEL * NP1,
     &                W, ROOT, WORK, DEAD)
            IF (.NOT. DEAD) STEP = IMPLY
            NEXT = 1
         END IF
C
      ELSE IF (STEP .EQ. REPORT) THEN
C        Step 4.  Hand over the circuit, and go on as from a dead end.
         DO 30 I = 1, N
            S(FOUND*N + I) = TOR(I)
   30    CONTINUE
         FOUND = FOUND + 1
         STEP = BACKUP
C
C     Step 5.  A dead end: undo the latest branch, if there is one.
      ELSE IF (LEVEL .EQ. 1) THEN
         ENDING = SPENT
      ELSE IF (BACKS .EQ. ALLOW) THEN
         ENDING = CAPPED
      ELSE
         BACKS = BACKS + 1
         CALL HCUNDO(N, NP1, M, PR, AR, PC, AC, VR, VC, SUBR, RBUS, TOR,
     &               LENGTH, LEVEL, WORK)
         STEP = BRANCH
      END IF
      IF (ENDING .EQ. PAUSED .AND. WORK .GT. 0 .AND. FOUND .LT. ROOM)
     &   GO TO 10
C
      STATE(1) = STEP
      STATE(2) = LENGTH
      STATE(3) = LEVEL
      STATE(4) = NEXT
      END
