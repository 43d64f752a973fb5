"""A real Dask scheduler with far more workers than there are cores, all on the loopback address.

As a script, this is one of the processes that hold those workers.
"""

import asyncio
import contextlib
import logging
import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import dask
import numpy as np
import traces
from distributed import Client, Worker

from nx_kplex._engine import cluster_worker
from nx_kplex._types import SavedTask

# Workers open connections to each other, and a process may have only so many.
_IN_A_PROCESS = 64
# What a worker does now and then for itself would add up to more than the cores.
_QUIET = {
    "distributed.worker.profile.enabled": False,
    "distributed.worker.memory.monitor-interval": "1 hour",
    "distributed.admin.tick.interval": "1 hour",
    "distributed.admin.tick.cycle": "1 hour",
    "distributed.admin.system-monitor.interval": "1 hour",
    "distributed.admin.system-monitor.gil.enabled": False,
}


@contextlib.contextmanager
def _running(*arguments: str) -> Iterator[None]:
    with subprocess.Popen([sys.executable, *arguments], stderr=subprocess.DEVNULL) as process:
        try:
            yield
        finally:
            process.kill()


@contextlib.contextmanager
def many_workers(count: int) -> Iterator[Client]:
    with tempfile.TemporaryDirectory() as folder, contextlib.ExitStack() as stack:
        file = f"{folder}/scheduler.json"
        where = "--host 127.0.0.1 --port 0 --no-dashboard --dashboard-address 127.0.0.1:0"
        scheduler = ["-m", "distributed.cli.dask_scheduler", "--scheduler-file", file]
        stack.enter_context(_running(*scheduler, *where.split()))
        client = Client(scheduler_file=file)
        for first in range(0, count, _IN_A_PROCESS):
            here = min(count - first, _IN_A_PROCESS)
            stack.enter_context(_running(__file__, client.scheduler.address, str(here), folder))
        with client:
            client.wait_for_workers(count, timeout=600)
            yield client


def sleep_through(client: Client, path: Path) -> None:
    """From now on a job does not search, but sleeps for as long as this trace says."""
    one_in_each_process = {process: worker for worker, process in client.run(os.getpid).items()}
    client.run(_sleep_through, path, workers=list(one_in_each_process.values()))


def _sleep_through(path: Path) -> None:
    trace = traces.stored(path)

    def run_job(packed: Any, tasks: list[SavedTask], seconds: float, spread: bool) -> Any:
        started = time.monotonic()
        left, spent, count = traces.played(trace, tasks, seconds, spread)
        time.sleep(max(started + spent - time.monotonic(), 0))
        empty = {"records": np.empty(0, np.int32), "table": ([], np.empty(0, np.uint64))}
        return empty | {"tasks": left, "count": count, "seconds": spent, "share": 0}

    cluster_worker.run_job = run_job


async def _hold(scheduler: str, count: int, folder: str) -> None:
    address = {"host": "127.0.0.1", "dashboard_address": "127.0.0.1:0"}
    workers = [
        await Worker(scheduler, nthreads=1, memory_limit=0, local_directory=folder, **address)
        for _ in range(count)
    ]
    await workers[0].finished()


if __name__ == "__main__":
    logging.disable(logging.WARNING)
    dask.config.set(_QUIET)
    asyncio.run(_hold(sys.argv[1], int(sys.argv[2]), sys.argv[3]))
