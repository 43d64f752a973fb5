"""Chooses the instruction set and the number of threads."""

from __future__ import annotations

import functools
import importlib
import importlib.util
import math
import os
from pathlib import Path

from nx_kplex._kernels import machine

_LEVELS = ("portable", "avx2", "avx512")
_WORDS = (1, 2, 4, 0)


@functools.cache
def _builds(search: str) -> list[str]:
    """The instruction sets for which a search is compiled and that the processor has."""
    return [
        name
        for name in _LEVELS[: machine.INSTRUCTION_LEVEL + 1]
        if importlib.util.find_spec(f"nx_kplex._kernels.builds.{search}_{name}_1")
    ]


def usable_instruction_sets() -> list[str]:
    return _builds("maximal_plexes")


def _choose_instruction_set() -> str:
    usable = usable_instruction_sets()
    name = os.environ.get("NX_KPLEX_ISA") or usable[-1]
    if name not in usable:
        raise ValueError(f"NX_KPLEX_ISA is {name!r}, but here it must be one of {usable}")
    return name


instruction_set = _choose_instruction_set()


def kernels(search: str) -> list[object]:
    """The compiled search at each width. Clique searches have no build for AVX-512."""
    name = instruction_set if instruction_set in _builds(search) else "avx2"
    prefix = f"nx_kplex._kernels.builds.{search}_{name}"
    return [importlib.import_module(f"{prefix}_{words}").kernel for words in _WORDS]


@functools.cache
def _container_quota(root: Path = Path("/sys/fs/cgroup")) -> float:
    """The cores that cgroups version 2 or 1 allow."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        try:
            quota, period = map(int, " ".join((root / n).read_text() for n in names).split())
        except (OSError, ValueError):
            continue
        if quota > 0:
            return math.ceil(quota / period)
    return math.inf


def _cores() -> int:
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def thread_count(n_jobs: int | None) -> int:
    """The threads to use. None is all usable cores, and negative values count back from that."""
    if not machine.HAS_OPENMP:
        return 1
    if n_jobs is None or n_jobs < 0:
        usable = int(min(_cores(), _container_quota()))
        limit = os.environ.get("OMP_NUM_THREADS", "").split(",")[0].strip()
        if limit.isdecimal() and int(limit):
            usable = min(usable, int(limit))
        return max(1, usable + 1 + (n_jobs or -1))
    return min(n_jobs, 4 * _cores())


os.register_at_fork(before=machine.release_threads)
