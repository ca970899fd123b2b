"""Runs a program that has pyhc as its guest, in a process of its own."""

import subprocess
import sys
from textwrap import dedent

from support import CHECKOUT

_PREAMBLE = f"import gc, os, signal, sys, threading; sys.path.append({str(CHECKOUT / 'tests')!r})\n"


def run_host(*pieces, folder=None):
    """The words that the program prints. It must end in good time, with status 0 and no complaint."""
    program = _PREAMBLE + "\n".join(map(dedent, pieces))
    command = [sys.executable, "-P", "-W", "ignore::DeprecationWarning", "-c", program]
    ended = subprocess.run(command, capture_output=True, text=True, timeout=120, cwd=folder, check=False)
    assert (ended.returncode, ended.stderr) == (0, "")
    return ended.stdout.split()
