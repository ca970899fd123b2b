"""What a user's tools see of the package: its types, and its help."""

import inspect
import subprocess
import sys
from importlib import import_module

import pytest

import pyhc

from support import CHECKOUT
from support.surface import MODULES, parameters

FUNCTIONS = {
    f"{owner.__name__}.{name}": function
    for owner in [*map(import_module, MODULES), pyhc.Graph]
    for name in getattr(owner, "__all__", [name for name in vars(owner) if not name.startswith("_")])
    if inspect.isfunction(function := getattr(owner, name))
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_docstring_gives_every_parameter_the_cost_and_an_example(name):
    text = inspect.getdoc(FUNCTIONS[name])
    entries = text.split("Parameters\n----------\n")[1].split("\nCost\n----\n")[0]
    described = {word for line in entries.splitlines() if line[:1].strip() for word in line.split(", ")}
    assert described == set(parameters(FUNCTIONS[name]))
    assert "Example\n-------\n>>> " in text


def test_mypy_accepts_a_plain_import(tmp_path):
    (tmp_path / "user.py").write_text(
        "import pyhc\n"
        "board = pyhc.generators.knight(5, 6)\n"
        "total: int = pyhc.fortran.solve(board).count + pyhc.python.count_circuits(board)\n"
        "pyhc.fast.circuit_batches(board).close()\n"
        "pyhc.circuits(board).close()\n"
        "pyhc.paths(board).close()\n"
        "pyhc.read_all('graphs.g6').close()\n"
        "pyhc.fortran.solve(board, no_such_option=1)  # type: ignore[call-arg]\n"
    )
    command = [sys.executable, "-m", "mypy", "--strict", "--follow-imports=silent", tmp_path / "user.py"]
    checked = subprocess.run(command, cwd=CHECKOUT, capture_output=True, text=True)
    assert checked.returncode == 0, checked.stdout + checked.stderr
