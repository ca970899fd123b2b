"""The cores and memory that this process may really have, under cgroups and ``ulimit``."""

from __future__ import annotations

import math
import os
import sys
from contextlib import suppress
from functools import cache
from pathlib import Path, PurePosixPath

_PROCESS = Path("/proc/self")
_MEGABYTE = 1 << 20
_LARGEST_LIBRARY = 64 * _MEGABYTE
_SCIPY_BYTES, _BYTES_PER_BLAS_THREAD = 100 * _MEGABYTE, 42 * _MEGABYTE
# A file that holds a limit, that of the use, and the prefix in memory.stat of sums over the groups below.
_MEMORY_FILES = (
    ("memory.max", "memory.current", ""),
    ("memory.high", "memory.current", ""),
    ("memory.limit_in_bytes", "memory.usage_in_bytes", "total_"),
)


def core_count() -> int:
    """The cores that we may run on, or as many as the tightest CPU quota pays for."""
    return max(1, math.ceil(min(_cores_allowed(), *map(_quota, _cgroups("cpu")), math.inf)))


def free_memory() -> int:
    """The bytes that we may yet take."""
    import psutil

    system = psutil.virtual_memory()
    in_cgroups = (_room_in(group, system.total) for group in _cgroups("memory"))
    return max(0, int(min(system.available, address_room(), *in_cgroups)))


def total_memory() -> int:
    """The bytes that we could have if none were in use."""
    import psutil

    limits = (_number(group / files[0]) for group in _cgroups("memory") for files in _MEMORY_FILES)
    installed: int = psutil.virtual_memory().total
    return min([installed, *_address_limits().values(), *filter(None, limits)])


def address_room() -> float:
    """The bytes that we may yet map under ``ulimit -v`` and ``-d``: infinite where neither is set."""
    if not (limits := _address_limits()) or not (pages := _words(_PROCESS / "statm")):
        return math.inf
    return min(limit - int(pages[field]) * os.sysconf("SC_PAGE_SIZE") for field, limit in limits.items())


def is_out_of_memory(error: Exception) -> bool:
    """Whether the error comes of a lack of memory. A library with no room to load does not say so."""
    is_vague = isinstance(error, ImportError | OSError | SystemError)
    return isinstance(error, MemoryError) or (is_vague and address_room() < _LARGEST_LIBRARY)


def check_room_for_scipy() -> None:
    """Call this before importing SciPy. Its OpenBLAS spins for ever if it cannot map its buffers."""
    if "scipy.linalg" in sys.modules:
        return
    asked = os.environ.get("OPENBLAS_NUM_THREADS") or os.environ.get("OMP_NUM_THREADS") or ""
    threads = min(_cores_allowed(), int(asked) if asked.isdecimal() and int(asked) else math.inf)
    if address_room() < _SCIPY_BYTES + threads * _BYTES_PER_BLAS_THREAD:
        raise MemoryError("there is no room to load SciPy")


def _address_limits() -> dict[int, int]:
    """The limits that are set, each under the field of statm that counts towards it."""
    if sys.platform != "linux":
        return {}
    from resource import RLIM_INFINITY, RLIMIT_AS, RLIMIT_DATA, getrlimit

    limits = {0: getrlimit(RLIMIT_AS)[0], 5: getrlimit(RLIMIT_DATA)[0]}
    return {field: limit for field, limit in limits.items() if limit != RLIM_INFINITY}


def _cores_allowed() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def _quota(group: Path) -> float:
    words = _words(group / "cpu.max") or _words(group / "cpu.cfs_quota_us", group / "cpu.cfs_period_us")
    is_set = len(words) == 2 and words[0].isdecimal()
    return int(words[0]) / int(words[1]) if is_set else math.inf


def _room_in(group: Path, whole_memory: int) -> float:
    room = math.inf
    for limit_file, use_file, prefix in _MEMORY_FILES:
        limit = _number(group / limit_file)
        if limit is not None and limit < whole_memory:
            words = _words(group / "memory.stat")
            stat = dict(zip(words[::2], words[1::2], strict=False))
            # Cached files count as use, but give way.
            cached = sum(int(stat.get(f"{prefix}{kind}_file", 0)) for kind in ("active", "inactive"))
            room = min(room, limit - max(0, (_number(group / use_file) or 0) - cached))
    return room


@cache
def _cgroups(controller: str) -> list[Path]:
    """The folders of our cgroup and of those above it, in version 1 or 2. A limit in any of them binds."""
    memberships = (line.split(":", 2) for line in _text(_PROCESS / "cgroup").splitlines())
    path_under = {name: path for _, names, path in memberships for name in names.split(",")}
    # A controller that version 1 has is missing from version 2, whose one hierarchy has no name.
    kind, name = ("cgroup", controller) if controller in path_under else ("cgroup2", "")
    folders = []
    for line in _text(_PROCESS / "mountinfo").splitlines():
        fields = line.split(" ")
        if fields[-3] == kind and name in path_under and name in ("", *fields[-1].split(",")):
            # A container mounts only its own part of the hierarchy.
            ours, root, mount = PurePosixPath(path_under[name]), fields[3], Path(fields[4])
            below = ours.relative_to(root) if ours.is_relative_to(root) else PurePosixPath()
            folders += [mount / each for each in (below, *below.parents)]
    return folders


def _number(file: Path) -> int | None:
    text = _text(file).strip()
    return int(text) if text.isdecimal() else None


def _words(*files: Path) -> list[str]:
    return [word for file in files for word in _text(file).split()]


def _text(file: Path) -> str:
    with suppress(OSError):
        return os.fsdecode(file.read_bytes())
    return ""
