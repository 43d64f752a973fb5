"""Records the tree of tasks of a search once, so that clusters of any size can be played on it."""

import heapq
import itertools
import time
from typing import NamedTuple

import numpy as np

from nx_kplex._cluster import jobs, worker
from nx_kplex._engine.search import Options, Plan
from nx_kplex._engine.threads import ThreadRunner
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
    building, builder = np.zeros(len(rows)), ThreadRunner(plan, Options(1)).rounds
    for seed in range(len(plan.seeds)):
        rounds, stack = ThreadRunner(plan, Options(1), [SavedTask(seed, seed + 1)]).rounds, [seed]
        while stack:
            row, steps, count, started = (
                rows[stack.pop()],
                rounds.steps,
                rounds.count,
                time.thread_time(),
            )
            rounds.run(1, worker.BUDGET)
            rounds.take_output()
            row[0], row[4] = time.thread_time() - started, rounds.count - count
            if rounds.steps - steps >= worker.BUDGET:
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


def played(
    trace: Trace, tasks: list[SavedTask], seconds: float, spread: bool
) -> tuple[list[SavedTask], float, int]:
    """What `worker.run_job` would leave, its seconds, and its count.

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
        if spread and (rounds := rounds + 1) <= worker.SPLITS:
            stack.sort(key=_size, reverse=rounds == worker.SPLITS)
    return [task for task, _ in reversed(stack)], float(spent), count


def _size(entry: tuple[SavedTask, bool]) -> float:
    return entry[0].size if entry[0].state else np.inf


def projected(trace: Trace, workers: int, cost: float, delay: float) -> tuple[int, float]:
    """The count, and the seconds that so many workers would take.

    The real backlog makes the jobs. Each takes `cost` seconds of the one scheduler, waits for a
    free worker, and is answered `delay` seconds after it ends.
    """
    backlog = jobs.PooledBacklog(workers, [SavedTask(0, len(trace.building))])
    free_at, answers, order = [0.0] * workers, [], itertools.count()
    clock, total = 0.0, 0
    while backlog or answers:
        for job in backlog.take(len(answers), clock):
            left, spent, found = played(trace, job.tasks, job.seconds, job.spread)
            clock, total = clock + cost, total + found
            heapq.heapreplace(free_at, ends := max(free_at[0], clock) + spent)
            heapq.heappush(answers, (ends + delay, next(order), job, left, spent))
        clock = max(clock, answers[0][0])
        while answers and answers[0][0] <= clock:
            *_, job, left, spent = heapq.heappop(answers)
            backlog.note_seconds(spent)
            backlog.add_leftovers(job, left, len(answers))
    return total, clock
