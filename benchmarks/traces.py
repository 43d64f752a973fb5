"""Records the tree of tasks of a search once, so that clusters of any size can be played on it."""

import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

from nx_kplex._engine import cluster_worker
from nx_kplex._engine.local import LocalSearch
from nx_kplex._engine.plan import Plan
from nx_kplex._types import SavedTask


class Trace(NamedTuple):
    """Tasks by number. The first are the seeds, and the leftovers of one follow each other."""

    seconds: np.ndarray
    size: np.ndarray  # as the search guessed it
    first_leftover: np.ndarray
    leftovers: np.ndarray
    found: np.ndarray
    seed: np.ndarray
    building: np.ndarray  # by seed, the seconds that another worker needs to build it again


def recorded(plan: Plan) -> Trace:
    """Runs the whole search as a worker does: a task at a time, for the workers' budget."""
    rows = [[0.0, 0.0, 0, 0, 0, seed] for seed in range(len(plan.seeds))]
    building, builder = np.zeros(len(rows)), LocalSearch(plan, 1).rounds
    for seed in range(len(plan.seeds)):
        rounds, stack = LocalSearch(plan, 1, [SavedTask(seed, seed + 1)]).rounds, [seed]
        while stack:
            row, steps, count, started = (
                rows[stack.pop()],
                rounds.steps,
                rounds.count,
                time.thread_time(),
            )
            rounds.run(1, cluster_worker.BUDGET)
            rounds.take_output()
            row[0], row[4] = time.thread_time() - started, rounds.count - count
            if rounds.steps - steps >= cluster_worker.BUDGET:
                waiting = rounds.export()
                new = waiting[: len(waiting) - len(stack)]
                row[2:4] = len(rows), len(new)
                stack += reversed(range(len(rows), len(rows) + len(new)))
                rows += ([0.0, task.size, 0, 0, 0, seed] for task in new)
        started = time.thread_time()
        builder.built_layout(seed)
        building[seed] = time.thread_time() - started
    seconds, size, *whole = np.array(rows).T
    return Trace(seconds, size, *np.array(whole, np.int64), building)


def kept(plan: Plan, path: Path) -> Trace:
    """The trace in that file, which is recorded first if it is not there."""
    if not path.exists():
        np.savez(path, *recorded(plan))
    return stored(path)


def stored(path: Path) -> Trace:
    with np.load(path) as arrays:
        return Trace(*arrays.values())


def stretched(trace: Trace, factor: float) -> Trace:
    return trace._replace(seconds=trace.seconds * factor, building=trace.building * factor)


def played(
    trace: Trace, tasks: list[SavedTask], seconds: float, spread: bool
) -> tuple[list[SavedTask], float, int]:
    """What `cluster_worker.run_job` would leave, its seconds, and its count.

    A branch has its number in place of `last`.
    """
    stack, spent, count, rounds = [(task, True) for task in reversed(tasks)], 0.0, 0, 0
    while stack and spent <= seconds:
        task, is_adopted = stack.pop()
        number = task.last if task.state else task.first
        if task.state:
            spent += trace.building[task.first] * is_adopted
        elif task.first + 1 < task.last:
            stack.append((SavedTask(task.first + 1, task.last), False))
        spent, count = spent + trace.seconds[number], count + int(trace.found[number])
        first = int(trace.first_leftover[number])
        for leftover in reversed(range(first, first + trace.leftovers[number])):
            size = float(trace.size[leftover])
            stack.append((SavedTask(task.first, leftover, 0, size, b"."), False))
        if spread and (rounds := rounds + 1) <= cluster_worker.SPLITS:
            stack.sort(key=_size, reverse=rounds == cluster_worker.SPLITS)
    return [task for task, _ in reversed(stack)], float(spent), count


def _size(entry: tuple[SavedTask, bool]) -> float:
    return entry[0].size if entry[0].state else np.inf
