"""How a search is cut into jobs for a cluster, and what a worker does with one."""

import collections
import copy
import itertools
from unittest import mock

import networkx as nx
import numpy as np
import oracles
from hypothesis import given
from hypothesis import strategies as st
from support import graphs, same_sets

import nx_kplex as kp
from nx_kplex._cluster import jobs, worker
from nx_kplex._engine.search import Options
from nx_kplex._graph.csr import unwrap
from nx_kplex._graph.required import Region
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes.searches import maximal_request
from nx_kplex._types import SavedTask


def planned(G, k, min_size, tally):
    region = Region.whole(unwrap(kp.CSRGraph.from_networkx(G)), 1)
    return maximal_request(region, k, min_size, tally).planned(Options())


def test_long_jobs_show_an_adaptive_cluster_over_five_seconds_a_thread():
    backlog = jobs.PooledBacklog(2, [SavedTask(seed, seed + 1) for seed in range(180)])
    for _ in range(20):
        backlog.note_seconds(jobs.SLICE)
    assert sum(job.seconds for job in copy.deepcopy(backlog).take(0, 60)) > 2 * 10
    for _ in range(20):
        backlog.note_seconds(0.01)
    assert len(backlog.take(0, 60)) == 4


@given(
    st.lists(st.floats(1, 1e6), max_size=150),
    st.integers(1, 40),
    st.integers(0, 80),
)
def test_leftovers_become_jobs_that_keep_every_task(sizes, threads, running):
    tasks = [SavedTask(0, 0, 0.0, size, b"%d" % number) for number, size in enumerate(sizes)]
    for kind, arranged in [(jobs.BacklogInOrder, list), (jobs.PooledBacklog, sorted)]:
        backlog = kind(threads, [])
        backlog.add_leftovers(jobs.Job((7,), []), tasks, running)
        assert arranged(task for job in backlog for task in job.tasks) == arranged(tasks)
        sent = backlog.take(running, 0)
        assert len(sent) <= max(2 * threads - running, 0)
        while backlog:
            sent += backlog.take(0, 0)
        assert all(job.tasks for job in sent)
        assert [job.place for job in sent] == sorted(job.place for job in sent)
        assert arranged(task for job in sent for task in job.tasks) == arranged(tasks)
        assert kind is jobs.PooledBacklog or not any(job.spread for job in sent)


def test_small_tasks_do_not_pile_up():
    backlog = jobs.PooledBacklog(2, [SavedTask(0, 0, 0, 1e9, b".")])
    for _ in range(500):
        for job in backlog.take(0, 60):
            # The small ones end, up to a big one, which leaves nine small ones and itself.
            rest = list(itertools.dropwhile(lambda task: task.size == 1, job.tasks))
            backlog.add_leftovers(job, [SavedTask(0, 0, 0, 1, b".")] * 9 * bool(rest) + rest, 0)
    assert 0 < len(backlog) < 200


def test_jobs_spread_only_while_threads_lack_work():
    def taken(tasks):
        return jobs.PooledBacklog(64, [SavedTask(0, 0, 0, 1, b".")] * tasks).take(0, 60)

    assert {(job.spread, job.seconds) for job in taken(20)} == {(True, 20 * jobs.JOB_COST)}
    assert {(job.spread, job.seconds) for job in taken(2000)} == {(False, jobs.SLICE)}


def test_jobs_run_longer_on_more_workers():
    def seconds(threads):
        tasks = [SavedTask(0, 0, 0, 1, b".")] * 32 * threads
        return jobs.PooledBacklog(threads, tasks).take(0, 60)[0].seconds

    assert seconds(16) == jobs.SLICE < seconds(256) < seconds(1024) == seconds(2048)


def run_for_rounds(plan, tasks, rounds, spread, budget):
    """On a clock that moves a second at each look."""
    clock = mock.Mock(monotonic=itertools.count().__next__)
    with mock.patch.multiple(worker, BUDGET=budget, time=clock):
        return worker.run_job(worker.pack(plan), tasks, rounds - 0.5, spread)


def test_a_job_that_spreads_breaks_up_its_biggest_task():
    plan, _ = planned(nx.gnp_random_graph(70, 0.8, seed=1), 2, 3, Tally.COUNT)
    plain, spread = (
        run_for_rounds(plan, [SavedTask(0, 1)], 20, spread, 500)["tasks"]
        for spread in (False, True)
    )
    assert max(task.size for task in spread) < max(task.size for task in plain)
    assert len(spread) > len(plain)


@given(graphs(), st.integers(1, 4), st.integers(1, 12), st.sampled_from([1, 3, 20]))
def test_jobs_that_spread_find_each_result_once(G, k, rounds, budget):
    min_size = 2 * k - 1
    expected = oracles.maximal_plexes(G, k, min_size)
    for tally in Tally.RECORDS, Tally.MEMBERSHIP:
        plan, origin = planned(G, k, min_size, tally)
        labels = np.array(G, int)[origin]
        backlog = jobs.PooledBacklog(50, plan.all_tasks())
        found, members = [], collections.Counter()
        while backlog:
            for job in backlog.take(0, 0):
                answer = run_for_rounds(plan, job.tasks, rounds, job.spread, budget)
                backlog.add_leftovers(job, answer["tasks"], 0)
                records = iter(answer["records"])
                found += [labels[list(itertools.islice(records, size))] for size in records]
                where, values = answer["table"]
                members.update(dict(zip(labels[where], values, strict=True)))
        if tally == Tally.RECORDS:
            same_sets(found, expected)
        else:
            assert members == collections.Counter(itertools.chain(*expected))
