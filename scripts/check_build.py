"""The build's last step: runs known_answers.py on the package as it would be installed.

python check_build.py STAMP PACKAGE_FOLDER FOLDER EXTENSION [FOLDER EXTENSION ...]
"""

import os
import shutil
import subprocess
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

MOST_SECONDS = 300  # it takes a few, but some builds run under emulation
# Putting the plain finder first hides any editable install of pyhc.
PROGRAM = """
import importlib.machinery, runpy, sys
sys.meta_path.insert(0, importlib.machinery.PathFinder)
sys.path.insert(0, sys.argv[1])
runpy.run_path(sys.argv[2], run_name="__main__")
"""
ADVICE = """
pyhc was not installed: as this Fortran compiler built it, it {fault}.
Please report this, with the compiler's version. Meanwhile, give pip one of these:
    FC=gfortran (in the environment)       another compiler
    -Csetup-args=-Doptimization=0          no optimisation
    -Csetup-args=-Dfortran=disabled        the slow Python backend alone"""


def fault_of(package, extensions):
    with TemporaryDirectory(dir=".") as stage:
        shutil.copytree(package, Path(stage, "pyhc"), ignore=shutil.ignore_patterns("__pycache__"))
        for folder, extension in extensions:
            shutil.copy(extension, Path(stage, folder))
        script = Path(__file__).with_name("known_answers.py")
        command = [sys.executable, "-c", PROGRAM, Path(stage).absolute(), script]
        try:
            status = subprocess.run(command, timeout=MOST_SECONDS, check=False).returncode
        except subprocess.TimeoutExpired:
            return "hangs"
    return {0: None, 1: "fails the check above"}.get(status, "crashes")


def main(stamp, package, *pairs):
    # An editable install sets this while it rebuilds on import, which must stay quick.
    is_rebuild = "MESONPY_EDITABLE_SKIP" in os.environ
    if not is_rebuild and (fault := fault_of(package, zip(pairs[::2], pairs[1::2], strict=True))):
        sys.exit(ADVICE.format(fault=fault))
    Path(stamp).touch()


if __name__ == "__main__":
    main(*sys.argv[1:])
