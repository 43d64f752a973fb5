"""A cluster large enough for shifts. Its workers are threads of this process, on the loopback."""

import collections
import contextlib
import gc
import itertools
import logging
import threading
from unittest import mock

import dask
import networkx as nx
import pytest
from distributed import Client, Event, LocalCluster, Worker, get_worker
from support import endless_graph, same_sets, task_count, wait_until

import nx_kplex as kp
from nx_kplex._engine import cluster_worker, dispatch, placement, shift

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


def test_a_paused_iterator_frees_the_threads(client):
    results = kp.maximal_k_plexes(G, 2, 8, client=client)
    first = next(results)
    wait_until(lambda: not any(client.processing().values()))
    same_sets([first, *results], kp.maximal_k_plexes(G, 2, 8))


def test_other_work_gets_its_turn(client, done, monkeypatch):
    monkeypatch.setattr(dispatch, "LONGEST_SHIFT", 0.5)
    with searching(client):
        wait_until(lambda: len(dict(list(done))) == WORKERS)
        assert client.submit(abs, -1).result(timeout=60) == 1


def test_workers_that_other_work_holds_are_not_waited_for(client):
    held = sorted(client.nthreads())[:-2]
    waits = [client.submit(Event("go", client).wait, workers=[w], pure=False) for w in held]
    wait_until(lambda: sum(map(len, client.processing().values())) == len(held))
    try:
        assert kp.count_k_cliques(G, 5, client=client) == kp.count_k_cliques(G, 5)
        assert not any(wait.done() for wait in waits)
    finally:
        Event("go", client).set()
        client.gather(waits)
        client.cancel(waits)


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
