"""Checks an install that was made with no Fortran compiler."""

import warnings
from importlib import import_module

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
print("The Python backend stands in, with one warning.")
