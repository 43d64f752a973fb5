"""Two Dask workers against one local thread, and a projection to more workers."""

import contextlib
import time
from argparse import Namespace
from collections.abc import Iterator
from functools import partial

import dask
import traces
from common import (
    count_of,
    counting_plan,
    heading,
    load,
    require,
    row,
    run_sections,
    speedup,
    timed,
)
from distributed import Client, LocalCluster

from nx_kplex._engine.search import Plan

# The graph, k, min_size, and whether only the first seed is searched.
CASES = [
    ("wiki-vote", 4, 20, False),
    ("hamming6-2", 3, 30, True),
]
PROJECTED = ("wiki-vote", 4, 16, False)
WORKERS = (16, 64, 256)


def planned(name: str, k: int, min_size: int, one_seed: bool) -> tuple[str, Plan]:
    title = f"{name} ({k}, {min_size}){', one seed' * one_seed}"
    return title, counting_plan(load(name), k, min_size, one_seed)


def count(plan: Plan, client: Client | None = None) -> int:
    return count_of(plan, n_jobs=1, client=client)


@contextlib.contextmanager
def two_workers() -> Iterator[Client]:
    address = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        # Dask's own profiler would compete with the workers for the cores.
        dask.config.set({"distributed.worker.profile.enabled": False}),
        LocalCluster(n_workers=2, threads_per_worker=1, **address) as local,
        Client(local) as client,
    ):
        count(planned("jazz", 4, 12, False)[1], client)
        yield client


def workers(args: Namespace) -> None:
    heading("Graph (k, min_size)", "Two workers")
    for case in CASES:
        title, plan = planned(*case)
        with two_workers() as client:
            row(title, speedup(partial(count, plan), partial(count, plan, client)))


def projection(args: Namespace) -> None:
    with two_workers() as client:
        delay = timed(lambda: client.submit(abs, 0, pure=False).result())[1]
        started = time.process_time()  # the scheduler is a thread of this process
        client.gather(client.map(abs, range(2000)))
        cost = (time.process_time() - started) / 2000
    title, plan = planned(*PROJECTED)
    trace = traces.recorded(plan)
    outcomes = [traces.projected(trace, workers, cost, delay) for workers in WORKERS]
    require({found for found, _ in outcomes}, {trace.found.sum()}, title)
    sizes, alone = (f"{size} workers" for size in WORKERS), float(trace.seconds.sum())
    heading("Graph (k, min_size)", "One thread, s", "A Dask task, ms", *sizes)
    row(title, alone, 1000 * cost, *(alone / seconds for _, seconds in outcomes))


if __name__ == "__main__":
    run_sections(__doc__, [workers, projection], [])
