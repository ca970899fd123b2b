"""Runs the examples on the manual's pages, as a reader would in a clone."""

import doctest
import os
import re
import shlex
import subprocess
import sys
from pathlib import Path

import pyhc

from support.command import PATIENCE

ROOT = Path(__file__).parents[2]
PAGES = [ROOT / "README.md", *sorted(ROOT.glob("docs/**/*.md"))]


def make_clone(folder):
    """Lay out in ``folder`` what the pages use of a clone after ``make run``."""
    for name in ("benchmarks", "examples", "fortran"):
        (folder / name).symlink_to(ROOT / name)
    programs = folder / ".venv/bin"
    programs.mkdir(parents=True)
    for name, arguments in {"python": "", "pyhc": "-m pyhc"}.items():
        (programs / name).write_text(f'#!/bin/sh\nexec {shlex.quote(sys.executable)} {arguments} "$@"\n')
        (programs / name).chmod(0o755)


def run_python(page):
    """Check the page's ``>>>`` examples, and return the names that they made."""
    text = re.sub(r"(?m)^```.*$", "", page.read_text())
    examples = doctest.DocTestParser().get_doctest(text, {"pyhc": pyhc}, page.name, str(page), 0)
    outcome = doctest.DocTestRunner(optionflags=doctest.ELLIPSIS).run(examples, clear_globs=False)
    assert outcome.attempted > 0
    assert outcome.failed == 0
    return examples.globs


def commands(page):
    """Each command of the page's console blocks, with the output that is shown for it."""
    blocks = re.findall(r"(?ms)^```console\n(.*?)^```", page.read_text())
    return re.findall(r"(?m)^\$ (.*)\n((?:(?!\$ ).*\n)*)", "".join(blocks))


def run_command(command, clone):
    """What a terminal shows of both streams."""
    path = f"{clone / '.venv/bin'}{os.pathsep}{os.environ['PATH']}"
    return subprocess.run(
        ["sh", "-c", command],
        cwd=clone,
        env=os.environ | {"PATH": path},
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        encoding="utf-8",
        timeout=PATIENCE,
    ).stdout
