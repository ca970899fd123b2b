"""The table of backends, and the choice among them."""

from __future__ import annotations

import sys
import warnings
from collections.abc import Iterable
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from itertools import takewhile
from pathlib import Path
from types import ModuleType

from pyhc.backends.protocol import Backend
from pyhc.errors import GraphError

# Best first. The module pyhc.NAME holds each one as _BACKEND.
BACKEND_NAMES = ("fast", "fortran", "python")
ALGORITHM_595_NAMES = ("fortran", "python")


def choose_backend(name: str | None, vertex_count: int, *, needs_algorithm_595: bool = False) -> Backend:
    """The backend named, or else the best that is built and can take the graph."""
    if name is not None:
        backend = load_backend(name)
        check_capacity(backend, vertex_count)
        return backend
    candidates = map(built_backend, ALGORITHM_595_NAMES if needs_algorithm_595 else BACKEND_NAMES)
    backend = next(each for each in candidates if each is not None and _can_take(each, vertex_count))
    if backend.name == "python" and (error := _failure_to_load("fortran")):
        _warn_once(_remedy(error.__cause__))
    return backend


def load_backend(name: str) -> Backend:
    if name not in BACKEND_NAMES:
        raise GraphError(f"unknown backend {name!r}: choose from {', '.join(BACKEND_NAMES)}")
    backend: Backend = import_module(f"pyhc.{name}")._BACKEND
    return backend


def built_backend(name: str) -> Backend | None:
    return None if _failure_to_load(name) else load_backend(name)


def check_capacity(backend: Backend, vertex_count: int) -> None:
    if not _can_take(backend, vertex_count):
        raise GraphError(
            f"the {backend.name} backend takes at most {backend.max_vertices:,} vertices, "
            f"and this search has {vertex_count:,}: use another backend"
        )


def load_extension(name: str) -> ModuleType:
    """Import a compiled module, or say why it is missing and how to get it."""
    try:
        return import_module(name)
    except ImportError as error:
        raise ImportError(f"cannot load {name} ({error}). {_remedy(error)}", name=name) from error


def load_extensions_among(names: Iterable[str]) -> None:
    """Import those that exist, at least one, so that a failure comes now and not in mid-search."""
    candidates = list(names)
    for name in list(filter(find_spec, candidates)) or candidates:
        load_extension(name)


@cache
def _failure_to_load(name: str) -> ImportError | None:
    try:
        load_backend(name)
    except ImportError as error:
        return error
    return None


def _can_take(backend: Backend, vertex_count: int) -> bool:
    return backend.max_vertices is None or vertex_count <= backend.max_vertices


def _remedy(error: BaseException | None) -> str:
    if not isinstance(error, ModuleNotFoundError):
        return (
            "pyhc's compiled code is there, but does not load. It may lack the Fortran runtime library "
            "(libgfortran5 on Debian and Ubuntu): install that, or use a wheel from `make wheel`."
        )
    if (Path(__file__).parents[2] / "meson.build").exists():
        return (
            "pyhc was imported from its source folder, which holds no compiled code. Run Python from another "
            "folder, or install gfortran and make an editable install with `make setup`."
        )
    return (
        "pyhc was installed without a working Fortran compiler. Install gfortran, then in pyhc's source "
        "folder run `pip install --force-reinstall --no-cache-dir -Csetup-args=-Dfortran=enabled .`"
    )


@cache
def _warn_once(remedy: str) -> None:
    from traceback import walk_stack

    frames = (frame for frame, _ in walk_stack(sys._getframe()))
    ours = takewhile(lambda frame: frame.f_globals.get("__name__", "").startswith("pyhc."), frames)
    warnings.warn(f"using the slow Python backend: {remedy}", RuntimeWarning, stacklevel=1 + len(list(ours)))
