"""Imports point one way, as docs/development.md says."""

import ast
from graphlib import TopologicalSorter

from pyhc.fast.switches import TECHNIQUES_OF

from support import CHECKOUT

PATH_OF = {
    ".".join(path.relative_to(CHECKOUT).with_suffix("").parts).removesuffix(".__init__"): path
    for path in (CHECKOUT / "pyhc").rglob("*.py")
}
# From the top. A module belongs to the longest name that it starts with.
LAYERS = [
    ["cli"],
    ["", "fast", "fortran", "python", "formats", "output", "generators"],
    ["questions", "algorithm595", "symmetry"],
    ["fast.plans", "fast.options"],
    ["fast.portfolio", "fast.presolve"],
    ["fast.methods", "fast.streams"],
    ["fast.structure", "fast.workers"],
    ["fast.kernels", "fast.seeds", "fast.settings", "fast.switches"],
    ["reductions", "checks"],
    ["backends", "graph"],
    ["adjacency", "errors", "log", "machine", "metrics", "result"],
]
DEPTH_OF = {f"pyhc.{name}".rstrip("."): depth for depth, names in enumerate(LAYERS) for name in names}


def imports_of(module):
    """Those inside functions too, since a late import makes a circle no less of one."""
    for node in ast.walk(ast.parse(PATH_OF[module].read_text())):
        if isinstance(node, ast.ImportFrom) and node.module in PATH_OF:
            for name in (f"{node.module}.{alias.name}" for alias in node.names):
                yield name if name in PATH_OF else node.module


def depth(module):
    return DEPTH_OF[module] if module in DEPTH_OF else depth(module.rpartition(".")[0])


def test_the_solver_imports_only_downwards():
    solver = [module for module in PATH_OF if depth(module) >= DEPTH_OF["pyhc.fast.plans"]]
    assert len(solver) > 100
    assert [(one, other) for one in solver for other in imports_of(one) if depth(other) < depth(one)] == []


def test_no_imports_of_the_solver_form_a_circle():
    solver = [
        module for module in PATH_OF if module.startswith(("pyhc.fast.", "pyhc.reductions", "pyhc.backends"))
    ]
    assert (
        len(list(TopologicalSorter({module: set(imports_of(module)) for module in solver}).static_order()))
        > 100
    )


def test_every_switch_is_read_somewhere():
    source = "".join(path.read_text() for module, path in PATH_OF.items() if module != "pyhc.fast.switches")
    assert [name for table in TECHNIQUES_OF.values() for name in table if f'"{name}"' not in source] == []
