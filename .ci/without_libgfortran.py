"""Checks a "plain" or a "repaired" wheel where the system's libgfortran cannot be loaded."""

import sys
import warnings
from importlib import import_module
from pathlib import Path

import pyhc
from pyhc.generators import complete


def loads(backend):
    try:
        import_module(f"pyhc.{backend}")
    except ImportError as error:
        if "runtime library" not in str(error):
            raise
        return False
    return True


sys.path.append(str(Path(__file__).parents[1] / "scripts"))
if sys.argv[1] == "repaired":
    import_module("known_answers").main()
else:
    assert not loads("fortran"), "the system's libgfortran is not hidden"
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        assert pyhc.count_circuits(complete(5), max_backtracks=1000) == 24
    assert ["libgfortran" in str(warning.message) for warning in caught] == [True]
    # What does import must work to the end.
    if loads("fast"):
        known_answers = import_module("known_answers")
        known_answers.check_methods(known_answers.cases())

mapped = {
    line.split()[-1] for line in Path("/proc/self/maps").read_text().splitlines() if "libgfortran" in line
}
assert all(Path(library).is_relative_to(Path(sys.prefix).resolve()) for library in mapped), mapped
assert any("pyhc.libs" in library for library in mapped) == (sys.argv[1] == "repaired")
print(f"The {sys.argv[1]} wheel does as it should without the system's libgfortran.")
