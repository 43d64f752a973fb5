"""Which workers of a Dask cluster get a search's tasks, and how its graph reaches them."""

from __future__ import annotations

import collections
import functools
import heapq
import warnings
from collections.abc import Iterable
from typing import Any

from nx_kplex._engine import cluster_worker
from nx_kplex._engine.plan import Plan

# Dask names every holder of a task's input in the task's message, so each copy has few holders.
_WORKERS_PER_COPY = 32


def caller_chooses_workers() -> bool:
    from dask.base import get_annotations

    return bool(get_annotations().keys() & {"workers", "resources"})


class Placement:
    """The worker None stands for one of Dask's choosing."""

    def __init__(self, client: Any, plan: Plan) -> None:
        self._client, self._plan = client, plan
        self._copies: dict[str | None, Any] = {}
        self._threads: dict[str, int] = {}  # by worker

    def count_threads(self) -> int:
        self._threads = self._client.nthreads()
        # Dask would keep the copies of workers that have left on those that stay.
        self._copies = {w: c for w, c in self._copies.items() if w is None or w in self._threads}
        return max(1, sum(self._threads.values()))

    def vacancies(self, count: int, taken: Iterable[str | None]) -> list[str | None]:
        """Left to itself, Dask sends every task to the few workers that have the graph already."""
        if not self._threads:
            return [None] * count
        load = collections.Counter(taken)
        places = [(load[worker] / threads, worker) for worker, threads in self._threads.items()]
        heapq.heapify(places)
        chosen: list[str | None] = []
        for _ in range(count):
            share, worker = places[0]
            heapq.heapreplace(places, (share + 1 / self._threads[worker], worker))
            chosen.append(worker)
        return chosen

    def graph_for(self, worker: str | None) -> Any:
        """A future. Unlike scattered data, it can be made again if its only holder dies."""
        if worker in self._copies:
            return self._copies[worker]

        # A local function travels by value, so it runs even where this package is missing.
        def kplex_graph(packed: Any) -> Any:
            return packed

        submit = functools.partial(self._client.submit, kplex_graph, pure=False)
        if worker is None:
            with warnings.catch_warnings():
                warnings.filterwarnings("ignore", "Sending large graph")
                self._copies[None] = submit(cluster_worker.pack(self._plan))
        else:
            others = self._threads.keys() - self._copies.keys() - {worker}
            group = [worker, *heapq.nsmallest(_WORKERS_PER_COPY - 1, others)]
            copy = submit(self.graph_for(None), workers=group, allow_other_workers=True)
            self._copies.update(dict.fromkeys(group, copy))
        return self._copies[worker]

    def release(self) -> None:
        for future in self._copies.values():
            future.release()
