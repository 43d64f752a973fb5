"""Two Dask workers against one local thread, and a projection to more workers."""

import contextlib
import tempfile
import time
from argparse import Namespace
from collections.abc import Iterator
from functools import partial
from pathlib import Path

import dask
import simulation
import stand_ins
import traces
from common import counting_plan, heading, load, require, row, run_sections, speedup
from distributed import Client, LocalCluster

from nx_kplex._engine import search
from nx_kplex._engine.plan import Plan

# The graph, k, min_size, and whether only the first seed is searched.
CASES = [
    ("wiki-vote", 4, 20, False),
    ("hamming6-2", 3, 30, True),
]
LONG_CASES = [
    ("wiki-vote", 4, 14, False),
    ("hamming6-2", 3, 25, True),
    ("soc-epinions", 4, 21, False),
]
WORKERS = (16, 64, 256)
MOST_WORKERS = 1024
# As many as two cores can stand in for.
SLEEPING = 64
# A trace is also played this many times as slowly, to stand for a search of hours.
STRETCH = 10


def planned(name: str, k: int, min_size: int, one_seed: bool) -> tuple[str, Plan]:
    title = f"{name} ({k}, {min_size}){', one seed' * one_seed}"
    return title, counting_plan(load(name), k, min_size, one_seed)


def count(plan: Plan, client: Client | None = None) -> int:
    return search.complete(plan, search.Options(client=client)).count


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


def slept_through(plan: Plan, path: Path) -> tuple[int, float]:
    """The count, and the seconds on a real cluster whose workers sleep in place of searching."""
    with stand_ins.many_workers(SLEEPING) as client:
        stand_ins.sleep_through(client, path)
        started = time.monotonic()
        return count(plan, client), time.monotonic() - started


def _with_and_without_costs(trace: traces.Trace, costs: simulation.Costs) -> Iterator[float]:
    """The speed-ups on the most workers, which show how much Dask holds them back."""
    for project in simulation.projected, simulation.projected_without_costs:
        found, seconds = project(trace, MOST_WORKERS, costs)
        require(found, trace.found.sum(), project.__name__)
        yield float(trace.seconds.sum()) / seconds


def projection(args: Namespace) -> None:
    with stand_ins.many_workers(MOST_WORKERS) as client:
        costs = simulation.measured(client, planned(*CASES[1])[1])
    heading("Milliseconds", "Client", "Scheduler", "Until the answer")
    row("Starting a shift", *(1000 * seconds for seconds in costs.shift))
    row("A job", *(1000 * seconds for seconds in costs.job))
    print(f"\nThe workers' heartbeats take {costs.heartbeats:.0%} of the scheduler's time.\n")
    sizes = (f"{size:,} workers" for size in WORKERS)
    heading("Graph (k, min_size)", "One thread, s", *sizes, f"{SLEEPING} that sleep, measured")
    limits = {}
    with tempfile.TemporaryDirectory() as scratch:
        for case in LONG_CASES:
            title, plan = planned(*case)
            path = Path(args.traces or scratch, "{}-{}-{}.npz".format(*case))
            trace = traces.kept(plan, path)
            outcomes = [simulation.projected(trace, size, costs) for size in WORKERS]
            outcomes.append(slept_through(plan, path))
            require({found for found, _ in outcomes}, {trace.found.sum()}, title)
            alone = float(trace.seconds.sum())
            row(title, alone, *(alone / seconds for _, seconds in outcomes))
            both = (trace, traces.stretched(trace, STRETCH))
            limits[title] = [gain for one in both for gain in _with_and_without_costs(one, costs)]
    print()
    free = "If Dask cost nothing"
    heading(f"On {MOST_WORKERS:,} workers", "As recorded", free, f"{STRETCH} times as long", free)
    for title, gains in limits.items():
        row(title, *gains)


if __name__ == "__main__":
    run_sections(__doc__, [workers, projection], ["traces"])
