"""The script that reads the kernels' layouts, and the compiler's check of what it has read."""

import runpy
import shutil
import subprocess

import pytest

from pyhc.fast.kernels import Layout

from support import CHECKOUT

SCRIPT = runpy.run_path(str(CHECKOUT / "scripts" / "layouts.py"))
KINDS = CHECKOUT / "fortran" / "fast" / "shared" / "kinds.f90"
SIZES = """module sizes
   integer, parameter, public :: width = 2**3 - 2, &  ! six
                                 half = width / 4
end module sizes"""
RECORDS = """module records
   use kinds, only: int32, int64
   use sizes, only: wide => width
   type, bind(c) :: pair_t
      integer(int32) :: one, other
   end type pair_t
   type, bind(c) :: state_t
      integer(int64) :: count, cells(0:wide - 1, 2)
      type(pair_t) :: pairs(3)
   end type state_t
end module records"""


def modules_of(folder, records=RECORDS):
    (folder / "sizes.f90").write_text(SIZES)
    (folder / "records.f90").write_text(records)
    return SCRIPT["read_modules"]([folder / "records.f90", folder / "sizes.f90", KINDS])


def test_sizes_and_offsets(tmp_path):
    modules = modules_of(tmp_path)
    state = Layout(*list(modules["records"].table())[1].split()[2:])
    assert (state.count, state.cells, state.pairs) == (0, slice(1, 13), slice(13, 16))
    assert (state(5).shape, state().dtype) == ((5, 16), "int64")
    assert "sizes half 1" in modules["sizes"].table()


def test_padding_stops_the_build(tmp_path):
    with pytest.raises(SystemExit, match="padding would come before state_t%count"):
        modules_of(tmp_path, RECORDS.replace("integer(int64) ::", "integer(int32) :: odd\ninteger(int64) ::"))


@pytest.mark.skipif(shutil.which("gfortran") is None, reason="needs gfortran")
@pytest.mark.parametrize(("right", "wrong"), [("", ""), ("== 1024", "== 1088"), ("== 6_", "== 7_")])
def test_the_compiler_accepts_only_true_assertions(tmp_path, right, wrong):
    (tmp_path / "check.f90").write_text(SCRIPT["assertions"](modules_of(tmp_path)).replace(right, wrong))
    compiled = subprocess.run(
        ["gfortran", "-c", KINDS, "check.f90"], cwd=tmp_path, capture_output=True, check=False
    )
    assert (compiled.returncode == 0) == (right == wrong)
