"""Measures what Dask costs on a large cluster, and plays a trace at those costs."""

import heapq
import itertools
import statistics
import time
from collections.abc import Callable
from typing import NamedTuple
from unittest import mock

import numpy as np
import traces
from distributed import Client
from traces import Trace

from nx_kplex._engine import dispatch, jobs
from nx_kplex._engine.local import LocalSearch
from nx_kplex._engine.plan import Plan
from nx_kplex._types import SavedTask


class Cost(NamedTuple):
    """Processor seconds, and the seconds until the answer when nothing else is going on."""

    client: float
    scheduler: float
    wait: float


class Costs(NamedTuple):
    shift: Cost  # to start one
    job: Cost  # beside its search
    heartbeats: float  # the share of the scheduler's time that goes to them


def measured(client: Client, plan: Plan) -> Costs:
    """With jobs that search next to nothing, but carry twenty tasks there and back."""
    size, search = len(client.nthreads()), LocalSearch(plan, 1)
    next(records for records in search.batches() if len(search.pending()) >= 20)
    job = jobs.Job((), search.pending()[:20])

    def used(action: Callable[[], object]) -> np.ndarray:
        def clocks() -> np.ndarray:
            scheduler = client.run_on_scheduler(time.process_time)
            return np.array([time.process_time(), scheduler, time.monotonic()])

        before = clocks()
        action()
        return clocks() - before

    def until_idle(count: int, pause: float) -> None:
        while dispatcher.room < count:
            time.sleep(pause)
            dispatcher.answers()

    def hire(count: int, pause: float) -> None:
        for _ in range(dispatcher.room, count, dispatch.HIRED_AT_ONCE):
            dispatcher.hire(count, 0)
        until_idle(count, pause)

    def send(count: int, pause: float) -> None:
        for first in range(0, count, dispatch.HIRED_AT_ONCE):
            dispatcher.send([job] * min(count - first, dispatch.HIRED_AT_ONCE))
        until_idle(size, pause)

    def cost(of_all: Callable[[], None], count: int, waits: list[float]) -> Cost:
        spent = used(of_all)
        return Cost(*(spent - resting * spent[2])[:2] / count, statistics.median(waits))

    resting = used(lambda: time.sleep(10))
    resting /= resting[2]
    with mock.patch.multiple(dispatch, PATIENCE=600, LONGEST_SHIFT=600):
        dispatcher = dispatch.Dispatcher(client, plan)
        waits = [used(lambda count=count: hire(count, 0))[2] for count in range(1, 16)]
        # The pauses keep the client's polling for these slow workers out of its cost.
        shift = cost(lambda: hire(size, 0.03), size - len(waits), waits)
        waits = [used(lambda: send(1, 0))[2] for _ in range(15)]
        each = cost(lambda: [send(size, 0.03) for _ in range(3)], 3 * size, waits)
        dispatcher.close()
    return Costs(shift, each, resting[1])


def projected(trace: Trace, size: int, costs: Costs) -> tuple[int, float]:
    """The count, and the seconds on `size` workers.

    The real backlog hands out the jobs, and the trace says what each leaves and how long it takes.
    The client and the scheduler are two processes, so the slower of them sets the pace. The time
    that the backlog takes here is added to that.
    """
    per_shift, per_job = (max(c.client, c.scheduler / (1 - costs.heartbeats)) for c in costs[:2])
    backlog = jobs.PooledBacklog(size, [SavedTask(0, len(trace.building))])
    reports: list[tuple] = []
    idle_since: list[float] = []
    clock, total, running, hired, order = costs.shift.wait, 0, 0, 0, itertools.count()
    while work := running + len(backlog):
        started = time.process_time()
        sent = backlog.take(running, clock, len(idle_since))
        clock += time.process_time() - started + len(sent) * per_job / 2
        for job in sent:
            left, spent, found = traces.played(trace, job.tasks, job.seconds, job.spread)
            heapq.heappush(reports, (clock + costs.job.wait + spent, next(order), job, left, spent))
            total, running = total + found, running + 1
            idle_since.pop()
        new = dispatch.to_hire(size, hired, work, clock)
        hired, clock = hired + new, clock + new * per_shift
        # Those beyond the number of workers are spares, which wait for a thread.
        for _ in range(min(hired, size) - len(reports) - len(idle_since)):
            heapq.heappush(reports, (clock + costs.shift.wait, next(order), None, [], 0))
        now = clock = clock if new else max(clock, reports[0][0])
        started = time.process_time()
        while reports and reports[0][0] <= now:
            *_, job, left, spent = heapq.heappop(reports)
            idle_since.append(now)
            if job:
                running, clock = running - 1, clock + per_job / 2
                backlog.note_seconds(spent)
                backlog.add_leftovers(job, left, running)
        clock += time.process_time() - started
        while idle_since and idle_since[0] < clock - dispatch.patience(size):
            idle_since.pop(0)
            hired, clock = hired - 1, clock + per_shift
    return total, clock


def projected_without_costs(trace: Trace, size: int, costs: Costs) -> tuple[int, float]:
    """Messages take as long to arrive, but no processor time, so jobs may be short too."""
    free = Costs(Cost(0, 0, costs.shift.wait), Cost(0, 0, costs.job.wait), 0)
    with mock.patch.object(jobs, "JOB_COST", 0):
        return projected(trace, size, free)
