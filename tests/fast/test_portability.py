"""The kernels avoid what another compiler is known to get wrong, or is free to."""

import re
from pathlib import Path

KERNELS = Path(__file__).parents[2] / "fortran" / "fast"
SHOWS_THE_FAULT = Path(__file__).with_name("flang_constructor.f90")


def code(*paths):
    return re.sub("!.*", "", "".join(path.read_text() for path in paths))


def risky_constructors(source):
    """The types that are made by a constructor, though a component has a lower bound of its own."""
    types = re.findall(r"^ *type\b[^(\n]*(?:\(c\))? *:: *(\w+)$(.*?)end type", source, re.M | re.S)
    bounded = [name for name, body in types if re.search(r"\([^()]*[\w)]:", body)]
    return [name for name in bounded if re.search(rf"\b{name}\(", source)]


def test_no_constructor_fills_an_array_with_a_lower_bound():
    assert risky_constructors(code(SHOWS_THE_FAULT)) == ["box_t"]
    for folder in filter(Path.is_dir, KERNELS.iterdir()):
        assert risky_constructors(code(*folder.glob("*.f90"), *folder.glob("*.inc"))) == [], folder.name


def test_no_array_is_viewed_as_two_types():
    sources = [*KERNELS.glob("*/*.f90"), *KERNELS.glob("*/*.inc")]
    assert sources
    assert [path.name for path in sources if re.search(r"c_f_pointer|equivalence", code(path))] == []
