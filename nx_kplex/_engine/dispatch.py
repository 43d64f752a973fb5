"""Takes jobs to the threads of a Dask cluster, and brings back their answers.

On a small or shared cluster each job is a Dask task. A task costs the scheduler milliseconds, which
a large cluster would wait for. There a task is a shift: it holds a thread, and does job after job.
Those jobs and their answers only pass through the scheduler, on connections that are open anyway.
"""

from __future__ import annotations

import dataclasses
import itertools
import pickle
import sys
import time
import uuid
from collections.abc import Callable
from typing import Any

import nx_kplex
from nx_kplex._engine.jobs import Job
from nx_kplex._engine.placement import Placement, caller_chooses_workers
from nx_kplex._engine.plan import Plan
from nx_kplex._engine.relay import Relay
from nx_kplex._engine.shift import Order, Terms, message_for
from nx_kplex._kernels.scheduling.task_code import TASK_CODE

# Threads from which a cluster works in shifts. One with fewer gains more by jobs sent ahead.
LARGE_CLUSTER = 16
# Seconds that a shift waits for a job at least.
PATIENCE = 2.0
# Dask gives up on a task under which a few workers have died, so none may last for ever.
LONGEST_SHIFT = 20.0
# Tasks that are sent together start together, and nothing is relayed meanwhile.
HIRED_AT_ONCE = 32
# An adaptive cluster grows only while tasks wait. Over this many seconds, spare shifts are added
# until there is one for each thread.
_SPARES_AFTER = 60.0


def to_hire(threads: int, hired: int, work: int, elapsed: float) -> int:
    """The shifts to start now, for this many pieces of work that are under way or waiting."""
    wanted = min(work, int(threads * (1 + min(elapsed / _SPARES_AFTER, 1))))
    return min(max(wanted - hired, 0), HIRED_AT_ONCE)


def patience(threads: int) -> float:
    """Longer than a busy scheduler lags: shifts that gave up would make it lag still more."""
    return PATIENCE * min(max(threads / 200, 1), 10)


def _remote_search() -> Callable[..., Any]:
    """A local function travels by value, so it runs even where this package is missing."""

    def kplex_search(order: bytes, packed: Any, release: tuple[str, str]) -> Any:
        import importlib

        version = code = None
        try:
            version = importlib.import_module("nx_kplex").__version__
            code = importlib.import_module("nx_kplex._kernels.scheduling.task_code").TASK_CODE
        except ImportError:
            pass
        if (version, code) != tuple(release):
            where = importlib.import_module("distributed").get_worker().address
            has, wanted = f"nx-kplex {version}" if version else "no nx-kplex", release[0]
            if version == wanted:
                has, wanted = f"{has} built from the sources {code}", f"the sources {release[1]}"
            raise RuntimeError(f"the worker {where} has {has}, and the client has {wanted}")
        return importlib.import_module("nx_kplex._engine.shift").work(packed, order)

    return kplex_search


@dataclasses.dataclass
class _Task:
    future: Any
    worker: str | None
    order: Order | None  # that it has yet to answer
    identity: str | None = None  # of its worker, once it has reported as a shift


class Dispatcher:
    """For one search. Jobs are known by number, and each is answered once."""

    def __init__(self, client: Any, plan: Plan) -> None:
        self._client, self._placement = client, Placement(client, plan)
        self._search, self._relay = _remote_search(), Relay(client)
        self._tasks: dict[str, _Task] = {}
        self._idle: dict[str, _Task] = {}
        self._numbers = itertools.count()
        self._oversized = 0  # by how many the recent answers too large to relay outnumber the rest
        self._survey()

    def _survey(self) -> None:
        self.threads = self._placement.count_threads()
        suited = self.threads >= LARGE_CLUSTER and not caller_chooses_workers()
        self.in_shifts = suited and self._relay.is_available()
        self._surveyed_at = time.monotonic()

    @property
    def room(self) -> int:
        """The most jobs that `send` takes now."""
        return len(self._idle) if self.in_shifts else sys.maxsize

    def send(self, jobs: list[Job]) -> list[int]:
        """Returns their numbers."""
        orders = [Order(next(self._numbers), job.tasks, job.seconds, job.spread) for job in jobs]
        if orders and self.in_shifts:
            messages = []
            for order in orders:
                key, task = self._idle.popitem()
                task.order = order
                messages.append((task.worker, task.identity, message_for(key, order)))
            self._relay.send(messages)
        elif orders:
            self._submit(orders)
        return [order.number for order in orders]

    def hire(self, work: int, elapsed: float) -> None:
        """Start shifts, if they are in use and too few. Only one that runs gets a job."""
        if self.in_shifts and (count := to_hire(self.threads, len(self._tasks), work, elapsed)):
            waiting = patience(self.threads)
            terms = Terms(self._client.id, self._relay.search, waiting, LONGEST_SHIFT)
            self._submit([terms] * count)

    def _submit(self, orders: list[Order] | list[Terms]) -> None:
        """Dask takes a third of the time for tasks that are sent and fetched together."""
        from dask.base import annotate

        workers: list[str | None] = [None] * len(orders)
        if self.in_shifts:
            taken = (task.worker for task in self._tasks.values())
            workers = self._placement.vacancies(len(orders), taken)
        graphs = [self._placement.graph_for(worker) for worker in workers]
        places = {f"kplex_search-{uuid.uuid4().hex}": worker for worker in workers}
        placing = {"workers": places.get, "allow_other_workers": True} if workers[0] else {}
        with annotate(**placing):
            futures = self._client.map(
                self._search,
                [pickle.dumps(order) for order in orders],
                graphs,
                key=list(places),
                release=(nx_kplex.__version__, TASK_CODE),
            )
        for future, worker, order in zip(futures, workers, orders, strict=True):
            self._tasks[future.key] = _Task(future, worker, order if type(order) is Order else None)

    def answers(self) -> list[dict[str, Any]]:
        """Those that have arrived, each with its job's `number`."""
        if time.monotonic() > self._surveyed_at + 1:
            self._survey()
        # Polled, as Dask logs a traceback for each callback that is still due when Python exits.
        ended = [key for key, task in self._tasks.items() if task.future.done()]
        inbox = self._relay.inbox
        if not (ended or inbox):
            time.sleep(0.002)
        heard = []
        for report in [inbox.popleft() for _ in range(len(inbox))]:
            if task := self._tasks.get(report.key):
                task.worker, task.identity = report.worker, report.identity
                self._idle[report.key] = task
                heard.append((task, pickle.loads(report.answer)))
        answers = self._matched(heard)
        tasks = [self._tasks[key] for key in ended]
        if owing := [task for task in tasks if task.order or task.future.status != "finished"]:
            results = self._client.gather([task.future for task in owing])
            answers += self._matched(list(zip(owing, results, strict=True)))
        for key in ended:
            self._release(key)
        self._note_sizes(answers)
        if not self.in_shifts:
            for key in [key for key, task in self._tasks.items() if task.order is None]:
                self._release(key)
        return answers

    def _note_sizes(self, answers: list[dict[str, Any]]) -> None:
        """Shifts that end after one job cost as much as tasks, and tasks can be sent ahead."""
        for answer in answers:
            self._oversized = max(self._oversized + (1 if "oversized" in answer else -1), 0)
        if self._oversized > self.threads / 2:
            self._relay.suspend()
            self.in_shifts, self._oversized = False, 0

    def _matched(self, heard: list[tuple[_Task, Any]]) -> list[dict[str, Any]]:
        """A shift misses its order if it ends just before that comes, or if its worker dies.

        The order then becomes a task of its own, which Dask sees through however slow the network.
        """
        answers, missed = [], []
        for task, answer in heard:
            if task.order and answer and answer["number"] == task.order.number:
                answers.append(answer)
            elif task.order:
                missed.append(task.order)
            task.order = None
        if missed:
            self._submit(missed)
        return answers

    def abandon(self, numbers: set[int]) -> None:
        """A task of its own is cancelled. A shift is kept for its next job."""
        for key, task in list(self._tasks.items()):
            if task.order and task.order.number in numbers:
                task.order = None
                if task.identity is None:
                    self._release(key)

    def _release(self, key: str) -> None:
        self._idle.pop(key, None)
        self._tasks.pop(key).future.release()

    def close(self) -> None:
        self._relay.close()
        # While Python exits, the client's thread is gone.
        if self._client.status == "running" and not sys.is_finalizing():
            for key in list(self._tasks):
                self._release(key)
            self._placement.release()
