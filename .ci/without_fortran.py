"""Checks an install that was made with no Fortran compiler."""

import pydoc
import subprocess
import sys
import warnings
from importlib import import_module
from pathlib import Path

import pyhc
from pyhc.generators import complete

with warnings.catch_warnings(record=True) as caught:
    warnings.simplefilter("always")
    assert pyhc.count_circuits(complete(5)) == 24
    assert pyhc.find_path({0: [1], 1: [2]}) == (0, 1, 2)
assert [("gfortran" in str(warning.message), warning.filename) for warning in caught] == [(True, __file__)]

for backend in "pyhc.fortran", "pyhc.fast":
    try:
        import_module(backend)
    except ImportError as error:
        message = str(error)
    else:
        message = "it was imported"
    assert "Install gfortran" in message, message

assert "count_circuits" in pydoc.render_doc(pyhc)  # what help(pyhc) shows


def command(*arguments):
    program = Path(sys.executable).with_name("pyhc")
    arcs = "1 2\n2 3\n3 1\n"
    return subprocess.run([program, *arguments], input=arcs, capture_output=True, text=True, check=False)


for arguments, words in (
    (["--help"], "count"),
    (["count", "--help"], "--time-limit"),
    (["--version"], "backends: python"),
):
    assert (ended := command(*arguments)).returncode == 0, ended
    assert words in ended.stdout, ended
assert (ended := command("count", "-")).stdout == "1\n", ended
assert ended.stderr.count("Install gfortran") == 1, ended
assert (ended := command("count", "-", "--backend", "fast")).returncode == 2, ended
assert "Install gfortran" in ended.stderr, ended
print("The Python backend stands in, with one warning.")
