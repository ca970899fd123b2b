"""Cores and memory, from made-up trees of cgroups."""

import psutil
import pytest

from pyhc import machine

MB = 1 << 20


@pytest.fixture
def cgroups(tmp_path, monkeypatch):
    def make(membership, mounts, files):
        lines = [f"3 2 0:1 {root} {tmp_path}/{folder} rw shared:9 - {kind}" for root, folder, kind in mounts]
        for name, text in {"cgroup": membership, "mountinfo": "\n".join(lines), **files}.items():
            (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
            (tmp_path / name).write_text(f"{text}\n")

    monkeypatch.setattr(machine, "_PROCESS", tmp_path)
    monkeypatch.setattr(machine, "_cores_allowed", lambda: 64)
    machine._cgroups.cache_clear()
    yield make
    machine._cgroups.cache_clear()


def test_version_2_where_a_group_above_is_nearly_full(cgroups):
    files = {
        "v2/job/memory.max": 100 * MB,
        "v2/job/memory.current": 90 * MB,
        "v2/job/memory.stat": f"anon 1\nactive_file {2 * MB}\ninactive_file {3 * MB}",
        "v2/job/cpu.max": "250000 100000",
        "v2/job/step/memory.max": "max",
        "v2/job/step/memory.high": 50 * MB,
        "v2/job/step/memory.current": 10 * MB,
        "v2/job/step/cpu.max": "max 100000",
    }
    cgroups("0::/job/step", [("/", "v2", "cgroup2 cgroup2 rw")], files)
    assert (machine.free_memory(), machine.total_memory(), machine.core_count()) == (15 * MB, 50 * MB, 3)


def test_version_1_in_a_container_that_mounts_its_own_part(cgroups):
    mounts = [
        ("/box", "memory", "cgroup cgroup rw,memory"),
        ("/box", "cpu", "cgroup cgroup rw,cpu,cpuacct"),
        ("/", "v2", "cgroup2 cgroup2 rw"),
    ]
    files = {
        "memory/memory.limit_in_bytes": 2**63 - 4096,
        "memory/task/memory.limit_in_bytes": 80 * MB,
        "memory/task/memory.usage_in_bytes": 60 * MB,
        "memory/task/memory.stat": f"inactive_file {MB}\ntotal_inactive_file {4 * MB}",
        "cpu/cpu.cfs_quota_us": 50_000,
        "cpu/cpu.cfs_period_us": 100_000,
        "cpu/task/cpu.cfs_quota_us": -1,
        "cpu/task/cpu.cfs_period_us": 100_000,
    }
    cgroups("4:memory:/box/task\n1:cpu,cpuacct:/box/task\n0::/", mounts, files)
    assert (machine.free_memory(), machine.total_memory(), machine.core_count()) == (24 * MB, 80 * MB, 1)


def test_a_group_past_its_limit_has_nothing_free(cgroups):
    cgroups("0::/", [("/", "v2", "cgroup2 none rw")], {"v2/memory.high": MB, "v2/memory.current": 2 * MB})
    assert machine.free_memory() == 0


@pytest.mark.usefixtures("cgroups")
def test_without_cgroups_the_whole_machine_is_ours():
    assert (machine.total_memory(), machine.core_count()) == (psutil.virtual_memory().total, 64)
    assert not machine.is_out_of_memory(ImportError())
