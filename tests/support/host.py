"""Programs that have pyhc as their guest, and attempts for its own child processes to run."""

import os
import subprocess
import sys
import time
from contextlib import suppress
from textwrap import dedent

import psutil

from pyhc.backends.protocol import Step, Verdict

from support import CHECKOUT

_PREAMBLE = f"import gc, os, signal, sys, threading; sys.path.append({str(CHECKOUT / 'tests')!r})\n"


def run_host(*pieces, folder=None):
    """The words that the program prints. It must end in good time, with status 0 and no complaint."""
    program = _PREAMBLE + "\n".join(map(dedent, pieces))
    command = [sys.executable, "-P", "-W", "ignore::DeprecationWarning", "-c", program]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=folder, check=False)
    assert (ended.returncode, ended.stderr) == (0, "")
    return ended.stdout.split()


def has_ended(process_id):
    """Whether the process ends in good time."""
    deadline = time.monotonic() + 30
    with suppress(psutil.NoSuchProcess):
        while psutil.Process(process_id).status() != psutil.STATUS_ZOMBIE:
            if time.monotonic() > deadline:
                return False
            time.sleep(0.01)
    return True


def rows_one_by_one(rows):
    print("What a library prints is no reply.", flush=True)
    yield Step()
    for row in rows:
        yield Step(row[None])
    return Verdict()


def child_id_forever():
    while True:
        yield Step(counted=os.getpid())
