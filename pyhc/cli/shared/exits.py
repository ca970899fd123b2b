"""The command's exit statuses."""

from enum import IntEnum


class Exit(IntEnum):
    DONE = 0
    NO = 1  # provably none, or a check failed
    BAD_INPUT = 2
    CUT_SHORT = 3
    CRASHED = 70  # EX_SOFTWARE. Python's own status for this is 1, which would claim a proof
    INTERRUPTED = 130  # as a shell reports SIGINT
    PIPE_CLOSED = 141  # as a shell reports SIGPIPE
