"""Drives a planned search on a Dask cluster.

A job is a run of tasks that follow each other in depth-first order. A worker searches it for a
slice of time and returns its results and the tasks that are left, which become new jobs. Nothing
counts until that answer has arrived here, so Dask may run a job again after a worker dies.
"""

from __future__ import annotations

import bisect
import contextlib
import itertools
import math
import pickle
import queue
import time
import warnings
from collections.abc import Callable, Generator
from typing import Any, NamedTuple

import numpy as np

import nx_kplex
from nx_kplex._engine import cluster_worker
from nx_kplex._engine.plan import Plan
from nx_kplex._types import Int32s

# Seconds that a job may run. The slice grows with the time gone, and is short again whenever
# workers could fall idle.
SLICE = 1.0
SHORT_SLICE = 0.1
_SLICE_SHARE = 1 / 8
_JOBS_PER_THREAD = 2
# A job costs the scheduler milliseconds, so leftovers are split only while jobs are scarce.
_MOST_SPLITS = 8


class Job(NamedTuple):
    size: float
    place: tuple[int, ...]  # sorts jobs into depth-first order
    tasks: list[tuple[Any, ...]]


def _remote_functions() -> tuple[Callable[..., Any], Callable[..., Any]]:
    """Local functions travel by value, so they run even where this package is missing."""

    def kplex_graph(packed: Any) -> Any:
        return packed

    def kplex_search(version: str, packed: Any, job: bytes) -> Any:
        import importlib
        import pickle

        try:
            found = importlib.import_module("nx_kplex").__version__
        except ImportError:
            found = None
        if found != version:
            where = importlib.import_module("distributed").get_worker().address
            has = f"nx-kplex {found}" if found else "no nx-kplex"
            raise RuntimeError(f"the worker {where} has {has}, and the client has {version}")
        worker = importlib.import_module("nx_kplex._engine.cluster_worker")
        return worker.run_job(packed, *pickle.loads(job))

    return kplex_graph, kplex_search


def _size(task: tuple[Any, ...]) -> float:
    """Seeds not yet started count as bigger than any branch."""
    first, last, _, size, _, state = task
    return float(size if state else 1e100 * (last - first))


def _jobs(tasks: list[tuple[Any, ...]], place: tuple[int, ...], splits: int) -> list[Job]:
    """Each of the `splits` biggest tasks is a job, and so is each run of tasks between them."""
    sizes = [_size(task) for task in tasks]
    biggest = sorted(range(len(tasks)), key=sizes.__getitem__, reverse=True)[:splits]
    cuts = sorted({0, len(tasks), *biggest, *(i + 1 for i in biggest)})
    return [
        Job(sum(sizes[start:stop]), (*place, start), tasks[start:stop])
        for start, stop in itertools.pairwise(cuts)
    ]


class ClusterSearch:
    def __init__(self, plan: Plan, client: Any) -> None:
        self.plan, self.client = plan, client
        self.count = 0
        self.table = np.zeros(len(plan.graph) + 1, np.uint64)
        self._seeds_done = 0.0
        seeds = len(plan.seeds)
        self.threads = self._count_threads()
        cuts = np.unique(np.linspace(0, seeds, 4 * self.threads + 1).astype(int)).tolist()
        ranges = [(first, last, 0, 0, 0, b"") for first, last in itertools.pairwise(cuts)]
        self._backlog = sorted(Job(_size(task), (task[0],), [task]) for task in ranges)
        self._running: dict[Any, Job] = {}

    @property
    def share(self) -> float:
        return self._seeds_done / max(len(self.plan.seeds), 1)

    def _count_threads(self) -> int:
        return max(1, sum(self.client.nthreads().values()))

    def batches(self, deadline: float = math.inf) -> Generator[Int32s]:
        """Records as they arrive, or for a `first_only` query the first in depth-first order."""
        first_only = self.plan.query.first_only
        first: tuple[tuple[int, ...], Int32s] | None = None
        with contextlib.closing(self._answers(deadline)) as answers:
            for job, answer in answers:
                records = answer["records"]
                self.count += answer["count"]
                self._seeds_done += answer["share"]
                where, values = answer["table"]
                self.table[where] = self.plan.query.tally.merge(self.table[where], values)
                if first_only and len(records):
                    first = (job.place, records)
                    self._abandon_after(job.place)
                    records = records[:0]
                else:
                    splits = min(max(self.threads - len(self._backlog), 0), _MOST_SPLITS)
                    for piece in _jobs(answer["tasks"], job.place, splits):
                        bisect.insort(self._backlog, piece)
                yield records
        if first is not None:
            yield first[1]

    def _abandon_after(self, place: tuple[int, ...]) -> None:
        self._backlog = [job for job in self._backlog if job.place < place]
        for future in [f for f, job in self._running.items() if job.place > place]:
            del self._running[future]
            future.release()

    def _next_job(self) -> Job:
        if self.plan.query.first_only:
            return self._backlog.pop(
                min(range(len(self._backlog)), key=lambda i: self._backlog[i].place)
            )
        return self._backlog.pop()

    def _answers(self, deadline: float) -> Generator[tuple[Job, dict[str, Any]]]:
        if not self._backlog:
            return
        keep, search = _remote_functions()
        ended: queue.SimpleQueue[Any] = queue.SimpleQueue()
        with warnings.catch_warnings():
            # Unlike scattered data, a task's result can be made again when its only holder dies.
            warnings.filterwarnings("ignore", "Sending large graph")
            graph = self.client.submit(keep, cluster_worker.pack(self.plan), pure=False)
        started = counted_at = time.monotonic()
        try:
            while self._backlog or self._running:
                if time.monotonic() > deadline:
                    raise TimeoutError("the time limit ran out")
                if time.monotonic() > counted_at + 1:
                    self.threads, counted_at = self._count_threads(), time.monotonic()
                while self._backlog and len(self._running) < _JOBS_PER_THREAD * self.threads:
                    seconds = min(SHORT_SLICE + _SLICE_SHARE * (time.monotonic() - started), SLICE)
                    job = self._next_job()
                    if not self._backlog:
                        seconds = SHORT_SLICE
                    payload = pickle.dumps((job.tasks, seconds))
                    future = self.client.submit(
                        search, nx_kplex.__version__, graph, payload, pure=False
                    )
                    self._running[future] = job
                    future.add_done_callback(ended.put)
                try:
                    future = ended.get(timeout=0.05)
                except queue.Empty:
                    continue
                if future in self._running:
                    answer = future.result()
                    future.release()
                    yield self._running.pop(future), answer
        finally:
            if self.client.status == "running":
                self.client.cancel([*self._running, graph])
