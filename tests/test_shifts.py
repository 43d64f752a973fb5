"""A cluster large enough for shifts. Its workers are threads of this process, on the loopback."""

import collections
import contextlib
import gc
import itertools
import logging
import random
import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import dask
import networkx as nx
import pytest
from distributed import Client, Event, LocalCluster, Worker, get_worker, worker_client
from support import endless_graph, same_sets, task_count, wait_until

import nx_kplex as kp
from nx_kplex._engine import cluster_worker, dispatch, placement, relay, shift

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")
G = nx.gnp_random_graph(80, 0.5, seed=3)
WORKERS = dispatch.LARGE_CLUSTER


@pytest.fixture(scope="module")
def cluster(tmp_path_factory):
    settings = {
        # Without stealing, a task runs where it was put.
        "distributed.scheduler.work-stealing": False,
        "distributed.worker.profile.enabled": False,
    }
    with (
        dask.config.set(settings),
        LocalCluster(
            n_workers=WORKERS,
            threads_per_worker=1,
            processes=False,
            protocol="tcp://",
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            memory_limit=0,
            # Dask warns if clearing the shared folder of what others left there takes a second.
            local_directory=tmp_path_factory.mktemp("workers"),
            silence_logs=logging.CRITICAL,
        ) as cluster,
    ):
        yield cluster
    # The workers' sockets would otherwise warn in some later test.
    del cluster
    gc.collect()


@pytest.fixture
def client(cluster, short_jobs, monkeypatch):
    monkeypatch.setattr(placement, "_WORKERS_PER_COPY", 5)
    with Client(cluster, set_as_default=False) as client:
        yield client
        wait_until(lambda: task_count(client) == 0 and not shift._mailboxes)


@pytest.fixture
def done(monkeypatch):
    """The worker and the Dask task of each job."""
    done, run_job = [], cluster_worker.run_job

    def noted(*job):
        done.append((get_worker().address, get_worker().get_current_task()))
        return run_job(*job)

    monkeypatch.setattr(cluster_worker, "run_job", noted)
    return done


@contextlib.contextmanager
def searching(client):
    """An endless count goes on meanwhile."""
    stop, answers = threading.Event(), dispatch.Dispatcher.answers

    def unless_stopped(dispatcher):
        if stop.is_set():
            raise InterruptedError
        return answers(dispatcher)

    def count():
        with contextlib.suppress(InterruptedError):
            kp.count_maximal_k_plexes(endless_graph(), 1, client=client)

    with mock.patch.object(dispatch.Dispatcher, "answers", unless_stopped):
        thread = threading.Thread(target=count)
        thread.start()
        try:
            yield
        finally:
            stop.set()
            thread.join()


def test_every_worker_does_many_jobs_in_one_task(client, done, monkeypatch):
    monkeypatch.setattr(dispatch, "PATIENCE", 600)
    monkeypatch.setattr(dispatch, "LONGEST_SHIFT", 600)

    def enough():
        counts = collections.Counter(worker for worker, _ in list(done))
        return len(counts) == WORKERS and min(counts.values()) > 5

    with searching(client):
        wait_until(enough)
    assert len(set(done)) == WORKERS


@pytest.mark.parametrize(
    ("module", "name", "value"),
    [
        (dispatch, "PATIENCE", dispatch.PATIENCE),
        (dispatch, "PATIENCE", 0.05),
        (dispatch, "LONGEST_SHIFT", 0),
        (shift, "_LARGEST_REPORT", 2000),
    ],
)
def test_shifts_may_end_at_any_time(client, monkeypatch, module, name, value):
    monkeypatch.setattr(module, name, value)
    same_sets(kp.maximal_k_plexes(G, 2, 9, client=client), kp.maximal_k_plexes(G, 2, 9))
    assert kp.maximum_k_plex(G, 2, client=client) == kp.maximum_k_plex(G, 2)


def test_a_search_ends_though_no_order_reaches_a_shift_in_time(client, monkeypatch):
    monkeypatch.setattr(dispatch, "PATIENCE", 0.2)
    monkeypatch.setattr(shift, "_deliver", lambda key, order: None)
    small = nx.gnp_random_graph(30, 0.5, seed=1)
    assert kp.k_plex_sizes(small, 2, client=client) == kp.k_plex_sizes(small, 2)


def test_shifts_wait_longer_on_more_threads(client, monkeypatch):
    monkeypatch.setattr(placement.Placement, "count_threads", lambda placement: 1024)
    with mock.patch.object(shift, "_shift", wraps=shift._shift) as started:
        assert kp.count_k_cliques(G, 5, client=client) == kp.count_k_cliques(G, 5)
    assert min(call.args[1].patience for call in started.call_args_list) >= 10


def test_two_searches_in_step_share_the_cluster(client, monkeypatch):
    monkeypatch.setattr(dispatch, "PATIENCE", 0.2)
    both = (kp.maximal_k_plexes(G, k, size, client=client) for k, size in [(1, 7), (2, 9)])
    cliques, plexes = zip(*itertools.zip_longest(*both), strict=True)
    same_sets(filter(None, cliques), kp.maximal_k_plexes(G, 1, 7))
    same_sets(filter(None, plexes), kp.maximal_k_plexes(G, 2, 9))


def test_no_shifts_beside_another_open_search_of_the_client(client):
    first, second, third = (relay.Relay(client) for _ in range(3))
    assert first.is_available()
    assert not second.is_available()
    assert not first.is_available()
    first.close()
    assert third.is_available()


def test_a_paused_iterator_frees_the_threads(client):
    results = kp.maximal_k_plexes(G, 2, 8, client=client)
    first = next(results)
    wait_until(lambda: not any(client.processing().values()))
    same_sets([first, *results], kp.maximal_k_plexes(G, 2, 8))


@pytest.mark.parametrize(
    "work",
    [
        lambda other: other.submit(abs, other.submit(abs, -1)).result() == 1,
        # So many that they wait in the scheduler's queue, which shifts pass by.
        lambda other: sum(other.gather(other.map(abs, range(-200, 0)))) == 20100,
        lambda other: kp.count_k_cliques(G, 3, client=other) == kp.count_k_cliques(G, 3),
    ],
    ids=["chain", "queue", "search"],
)
@pytest.mark.parametrize("same_client", [False, True])
def test_shifts_make_way_for_other_work(client, cluster, done, monkeypatch, work, same_client):
    monkeypatch.setattr(dispatch, "PATIENCE", 600)
    monkeypatch.setattr(dispatch, "LONGEST_SHIFT", 600)
    monkeypatch.setattr(dispatch, "_SPARES_AFTER", 0.1)
    with (
        Client(cluster, set_as_default=False) as other,
        ThreadPoolExecutor() as pool,
        searching(client),
    ):
        wait_until(lambda: len(dict(list(done))) == WORKERS)
        assert pool.submit(work, client if same_client else other).result(timeout=60)


def test_shifts_come_back_when_other_work_has_gone(client, done, monkeypatch):
    monkeypatch.setattr(relay, "_SUSPENSION", 0)
    other = client.submit(Event("back", client).wait, pure=False)
    wait_until(lambda: any(client.processing().values()))
    with searching(client):
        wait_until(lambda: len(done) > 3 * WORKERS)
        assert not shift._mailboxes
        Event("back", client).set()
        assert other.result()
        other.release()
        wait_until(lambda: len(shift._mailboxes) == WORKERS)


def test_a_search_may_change_between_shifts_and_tasks_at_any_time(client, monkeypatch):
    answers, chance = dispatch.Dispatcher.answers, random.Random(1)

    def after_a_survey(dispatcher):
        if chance.random() < 0.1:
            dispatcher._survey()
        return answers(dispatcher)

    monkeypatch.setattr(dispatch.Dispatcher, "answers", after_a_survey)
    is_available = relay.Relay.is_available
    monkeypatch.setattr(
        relay.Relay, "is_available", lambda line: is_available(line) and chance.random() < 0.7
    )
    same_sets(kp.maximal_k_plexes(G, 2, 9, client=client), kp.maximal_k_plexes(G, 2, 9))
    assert kp.k_plex_membership(G, 2, client=client) == kp.k_plex_membership(G, 2)
    assert kp.maximum_k_plex(G, 3, client=client) == kp.maximum_k_plex(G, 3)


def test_a_listing_whose_answers_are_too_large_to_relay_goes_on_in_tasks(client, monkeypatch):
    monkeypatch.setattr(shift, "_LARGEST_REPORT", 100)
    monkeypatch.setattr(relay, "_SUSPENSION", 600)
    with (
        mock.patch.object(shift, "_shift", wraps=shift._shift) as shifts,
        mock.patch.object(shift, "work", wraps=shift.work) as tasks,
        contextlib.closing(kp.maximal_k_plexes(endless_graph(), 1, client=client)) as results,
    ):
        while tasks.call_count < 6 * WORKERS:
            next(results)
    assert 0 < shifts.call_count <= 3 * WORKERS


def test_a_scheduler_that_runs_no_functions_still_serves(client, cluster, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(cluster.scheduler, "blocked_handlers", ["run_function"])
        assert kp.count_k_cliques(G, 5, client=client) == kp.count_k_cliques(G, 5)


def test_a_scheduler_of_another_build_still_serves(client, monkeypatch):
    monkeypatch.setattr(relay, "_remote_survey", lambda: lambda _, dask_scheduler: dask_scheduler.x)
    assert kp.count_k_cliques(G, 5, client=client) == kp.count_k_cliques(G, 5)


def test_the_scheduler_keeps_no_reports(client, done):
    assert kp.count_k_cliques(G, 5, client=client) == kp.count_k_cliques(G, 5)
    assert done
    assert not [topic for topic in client.get_events() if "kplex" in topic]


def test_a_search_from_inside_a_task_uses_shifts(client):
    def has_seceded(dask_scheduler):
        return any(worker.long_running for worker in dask_scheduler.workers.values())

    def count():
        with worker_client() as inner:
            wait_until(lambda: inner.run_on_scheduler(has_seceded))
            return kp.count_k_cliques(G, 5, client=inner)

    with mock.patch.object(shift, "_shift", wraps=shift._shift) as shifts:
        assert client.submit(count).result(timeout=60) == kp.count_k_cliques(G, 5)
    assert shifts.called


def test_the_callers_choice_of_workers_holds(client, done):
    chosen = sorted(client.nthreads())[-1]
    with dask.annotate(workers=[chosen]):
        assert kp.count_k_cliques(G, 5, client=client) == kp.count_k_cliques(G, 5)
    assert set(dict(done)) == {chosen}


def test_a_worker_that_leaves_takes_its_copy_of_the_graph_along(client, cluster, done, monkeypatch):
    monkeypatch.setattr(dispatch, "LONGEST_SHIFT", 0.5)

    def copies():
        return {key for key in cluster.scheduler.tasks.copy() if key.startswith("kplex_graph")}

    async def start():
        return await Worker(cluster.scheduler_address, **cluster.new_spec["options"])

    with searching(client):
        wait_until(lambda: len(dict(list(done))) == WORKERS)
        before, guest = copies(), cluster.sync(start)
        wait_until(lambda: guest.address in dict(list(done)))
        assert len(copies() - before) == 1
        cluster.sync(guest.close_gracefully)
        wait_until(lambda: copies() == before)


def test_a_long_search_asks_an_adaptive_cluster_to_grow(client, monkeypatch):
    monkeypatch.setattr(dispatch, "_SPARES_AFTER", 1)
    with searching(client):
        wait_until(lambda: client.sync(client.scheduler.adaptive_target) > 1.5 * WORKERS)


def test_no_order_goes_to_a_new_worker_at_an_old_address(client, cluster):
    kp.count_k_cliques(G, 3, client=client)
    worker, received = cluster.workers[0], []
    worker.stream_handlers["probe"] = lambda to: received.append(to)
    messages = [
        (address, identity, {"op": "probe", "to": identity})
        for address, identity in [
            ("gone", "gone"),
            (worker.address, "old"),
            (worker.address, worker.id),
        ]
    ]
    client.sync(client.scheduler.kplex_relay, messages=messages)
    wait_until(lambda: received)
    assert received == [worker.id]
