"""Starts a planned search, here or on a cluster, and reports its progress."""

from __future__ import annotations

import contextlib
import math
from collections.abc import Generator
from pathlib import Path
from typing import Any, NamedTuple, Protocol

import numpy as np
from numpy.typing import NDArray

from nx_kplex._engine.search import Plan
from nx_kplex._engine.progress import found, progress_bar
from nx_kplex._engine.threads import LocalSearch
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._types import Int32s, SavedTask


class Options(NamedTuple):
    threads: int = 1
    progress: bool = False
    client: Any = None
    checkpoint: Path | None = None
    deadline: float = math.inf  # on the clock of `time.monotonic`


class Run(Protocol):
    """A search under way, here or on a cluster. The totals grow as its batches are taken."""

    def batches(self, deadline: float = math.inf, patient: bool = False) -> Generator[Int32s]:
        """Raises `OutOfTime` at the deadline. If `patient`, only between batches, and after one."""

    def pending(self) -> list[SavedTask]:
        """Between batches: what the totals and the records so far leave to do, in order."""

    @property
    def share(self) -> float: ...
    @property
    def count(self) -> int: ...
    @property
    def table(self) -> NDArray[np.uint64]: ...


class OneResult:
    """Stands in for the search of a graph that is itself the only result."""

    share, count = 1.0, 1

    def __init__(self, size: int, tally: Tally) -> None:
        self.size, self.tally = size, tally
        self.table = np.zeros(size + 1, np.uint64)
        if tally == Tally.SIZES:
            self.table[size] = 1
        else:
            self.table[:size] = size if tally == Tally.LARGEST else 1

    def batches(self, deadline: float = math.inf, patient: bool = False) -> Generator[Int32s]:
        if self.tally == Tally.RECORDS:
            yield np.insert(np.arange(self.size, dtype=np.int32), 0, self.size)

    def pending(self) -> list[SavedTask]:
        return []


def start(plan: Plan, options: Options, tasks: list[SavedTask] | None = None) -> Run:
    """Search all the seeds, or only these tasks."""
    if plan.is_one_result and not any(task.state or task.records for task in tasks or ()):
        ranges = plan.all_tasks() if tasks is None else tasks
        if any(0 in plan.seeds[task.first : task.last] for task in ranges):
            return OneResult(len(plan.graph), plan.query.tally)
        tasks = []
    if options.client is None:
        return LocalSearch(plan, options.threads, tasks)
    # Imported here, as it brings asyncio, which would slow the start of every local search.
    from nx_kplex._cluster.runner import ClusterSearch

    return ClusterSearch(plan, options.client, plan.all_tasks() if tasks is None else tasks)


def _with_bar(search: Run, deadline: float) -> Generator[Int32s]:
    with progress_bar(True) as report, contextlib.closing(search.batches(deadline)) as batches:
        for records in batches:
            report(search.share, found(search.count))
            yield records
        report(1.0, found(search.count))


def reported(search: Run, options: Options) -> Generator[Int32s]:
    if options.progress:
        return _with_bar(search, options.deadline)
    return search.batches(options.deadline)


def stream(plan: Plan, options: Options) -> Generator[Int32s]:
    return reported(start(plan, options), options)


def complete(plan: Plan, options: Options) -> Run:
    search = start(plan, options)
    for _ in reported(search, options):
        pass
    return search
