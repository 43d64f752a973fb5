"""Two Dask workers against one local thread, and a projection to more workers."""

import heapq
import time
from argparse import Namespace
from collections import defaultdict
from collections.abc import Iterator
from typing import Any
from unittest import mock

import dask
from common import heading, load, require, row, run_sections
from distributed import Client, LocalCluster
from maximal_plexes import count_first_seed

import nx_kplex as kp
from nx_kplex._engine import cluster, search

Place = tuple[int, ...]
WORKERS = (16, 64, 256)


def projected(jobs: dict[Place, float], workers: int, overhead: float) -> float:
    """Replay the measured jobs. One becomes ready when its parent ends, and the client and the
    scheduler, which do one thing at a time, spend `overhead` seconds on each."""
    children = defaultdict(list)
    for place in jobs:
        children[place[:-1]].append(place)
    ready = [(0.0, place) for place in children[()]]
    free, coordinator = [0.0] * workers, 0.0
    while ready:
        since, place = heapq.heappop(ready)
        coordinator = max(coordinator, since) + overhead
        end = max(heapq.heappop(free), coordinator) + jobs[place]
        heapq.heappush(free, end)
        for child in children[place]:
            heapq.heappush(ready, (end, child))
    return max(free)


def workers(args: Namespace) -> None:
    graph = load("soc-epinions")
    cases = {
        "soc-epinions (3, 20)": lambda client: kp.count_maximal_k_plexes(
            graph, 3, 20, n_jobs=1, client=client
        ),
        "hamming6-2 (2, 20), one seed": lambda client: count_first_seed(
            "hamming6-2", 2, 20, search.Options(client=client)
        ),
    }
    jobs: dict[Place, float] = {}
    answers = cluster.ClusterSearch._answers

    def recorded(run: cluster.ClusterSearch, deadline: float) -> Iterator[Any]:
        for job, answer in answers(run, deadline):
            jobs[job.place] = answer["seconds"]
            yield job, answer

    heading("Case", "One thread, s", "Two workers", "Jobs", *(f"Projection, {n}" for n in WORKERS))
    address = {"host": "127.0.0.1", "dashboard_address": None}
    with (
        # Dask's own profiler would compete with the workers for the cores.
        dask.config.set({"distributed.worker.profile.enabled": False}),
        LocalCluster(n_workers=2, threads_per_worker=1, **address) as local,
        Client(local) as client,
        mock.patch.object(cluster.ClusterSearch, "_answers", recorded),
    ):
        kp.count_maximal_k_plexes(load("jazz"), 2, 12, client=client)
        for name, call in cases.items():
            start = time.perf_counter()
            expected = call(None)
            middle = time.perf_counter()
            require(call(client), expected, name)
            alone, together = middle - start, time.perf_counter() - middle
            # Again, split into jobs as if there were the most workers.
            jobs.clear()
            cpu = time.process_time()
            with (
                mock.patch.object(
                    cluster.ClusterSearch, "_count_threads", return_value=WORKERS[-1]
                ),
                mock.patch.object(cluster, "SLICE", 2 * cluster.SHORT_SLICE),
            ):
                require(call(client), expected, name)
            # The scheduler of a LocalCluster runs in this process, beside the client.
            overhead = (time.process_time() - cpu) / len(jobs)
            ratios = [alone / projected(jobs, n, overhead) for n in WORKERS]
            row(name, alone, alone / together, len(jobs), *ratios)


if __name__ == "__main__":
    run_sections(__doc__, [workers], [])
