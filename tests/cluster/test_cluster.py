"""Searches on worker processes that these tests start on the loopback address."""

import contextlib
import importlib
import itertools
import logging
import os
import re
import signal
import subprocess
import sys
import time
from unittest import mock

import networkx as nx
import pytest
from support import HUNG, endless_graph, run_python, same_sets, task_count, wait_until

import nx_kplex as kp
from nx_kplex._api import arguments
from nx_kplex._cli.main import main
from nx_kplex._cluster import dispatch, jobs
from nx_kplex._engine import hardware
from nx_kplex._engine.runner import start
from nx_kplex._engine.search import Options
from nx_kplex._graph.csr import unwrap
from nx_kplex._graph.required import Region
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes.searches import maximal_request

distributed = pytest.importorskip("distributed")

pytestmark = pytest.mark.filterwarnings("ignore::ResourceWarning", "ignore::DeprecationWarning")


@pytest.fixture(scope="module")
def client():
    with (
        distributed.LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            silence_logs=logging.CRITICAL,
        ) as local,
        distributed.Client(local, set_as_default=False) as client,
    ):
        yield client


@pytest.fixture
def one_round_a_job(monkeypatch):
    """So the work of a job does not depend on the workers' clocks."""
    for name in ("SLICE", "SHORT_SLICE", "_LONGEST_SLICE"):
        monkeypatch.setattr(jobs, name, -1)


@pytest.fixture(scope="module")
def G():
    return nx.relabel_nodes(nx.gnp_random_graph(80, 0.5, seed=3), lambda v: f"n{v}")


@pytest.mark.usefixtures("short_jobs")
@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (kp.maximal_k_plexes, (3, 12)),
        (kp.maximal_k_plexes, (1,)),
        (kp.k_cliques, (5,)),
        (kp.maximal_quasi_cliques, (0.85, 9)),
    ],
)
def test_the_same_sets(client, G, function, arguments):
    same_sets(function(G, *arguments, client=client), function(G, *arguments))


@pytest.mark.usefixtures("short_jobs")
@pytest.mark.parametrize(("k", "size"), [(0, 1), (1, 5)])
def test_two_mode_graphs(client, k, size):
    G = nx.bipartite.random_graph(25, 30, 0.5, seed=1)
    same_sets(kp.maximal_k_biplexes(G, k, size, client=client), kp.maximal_k_biplexes(G, k, size))
    bests = (kp.maximum_k_biplex(G, k, size, client=c) for c in (client, None))
    assert len({G.subgraph(best).number_of_edges() for best in bests}) == 1


@pytest.mark.usefixtures("short_jobs")
@pytest.mark.parametrize(
    ("function", "arguments"),
    [
        (kp.count_maximal_k_plexes, (3, 12)),
        (kp.count_maximal_k_plexes, (2, 99)),
        (kp.k_plex_sizes, (2, 7)),
        (kp.k_plex_membership, (2, 7)),
        (kp.maximum_k_plex, (1,)),
        (kp.maximum_quasi_clique, (0.8,)),
        (kp.maximum_k_plex, (4,)),
        (kp.maximum_k_plex, (6,)),
        (kp.count_k_cliques, (5,)),
    ],
)
def test_the_same_value(client, G, function, arguments):
    assert function(G, *arguments, client=client) == function(G, *arguments)


def test_counts_past_64_bits_labels_that_do_not_pickle_and_progress(client, capsys):
    G = nx.relabel_nodes(nx.complete_multipartite_graph(*[2] * 70), lambda v: (v, sys.stdin))
    assert kp.count_k_cliques(G, 70, client=client, progress=True) == 2**70
    assert re.search(rf"100%.*{2**70:,} found", capsys.readouterr().err)


def test_time_limit(client):
    with pytest.raises(kp.SearchTimeout):
        kp.maximum_k_plex(nx.gnp_random_graph(300, 0.8, seed=1), 4, time_limit=0.5, client=client)


@pytest.mark.usefixtures("short_jobs")
def test_workers_killed_midway_lose_and_repeat_nothing(client, G):
    results = kp.maximal_k_plexes(G, 2, 7, client=client)
    found = list(itertools.islice(results, 2000))
    # Killing both takes every copy of the graph. Their nannies start two that join midway.
    processes, psutil = set(client.run(os.getpid).values()), pytest.importorskip("psutil")
    for process in processes:
        psutil.Process(process).kill()
    found += results
    same_sets(found, kp.maximal_k_plexes(G, 2, 7))
    client.wait_for_workers(2)
    assert not processes & set(client.run(os.getpid).values())


def test_a_slow_consumer_holds_few_tasks_and_closing_cancels_them(client):
    wait_until(lambda: task_count(client) == 0)
    results = kp.maximal_k_plexes(endless_graph(), 1, client=client)
    assert len(next(results)) == 40
    wait_until(lambda: not any(client.processing().values()) and 0 < task_count(client) <= 6)
    results.close()
    wait_until(lambda: task_count(client) == 0)


@pytest.mark.usefixtures("short_jobs")
def test_one_heavy_seed_reaches_every_worker(client):
    def count_jobs():
        worker = importlib.import_module("nx_kplex._cluster.worker")
        worker.run_job = importlib.import_module("unittest.mock").Mock(wraps=worker.run_job)

    def counted():
        return importlib.import_module("nx_kplex._cluster.worker").run_job.call_count

    def stop_counting():
        worker = importlib.import_module("nx_kplex._cluster.worker")
        worker.run_job = worker.run_job._mock_wraps

    graph = kp.CSRGraph.from_networkx(endless_graph())
    plan, _ = maximal_request(Region.whole(unwrap(graph), 1), 1, 1, Tally.COUNT).planned(Options())
    client.run(count_jobs)
    run = start(plan._replace(seeds=plan.seeds[:1]), arguments.options(client=client))
    with contextlib.closing(run.batches()) as batches:
        wait_until(lambda: next(batches) is not None and min(client.run(counted).values()) > 2)
    client.run(stop_counting)
    assert run.count > 0


@pytest.mark.usefixtures("short_jobs")
def test_workers_may_differ_in_instruction_set(client, G):
    def use(name):
        importlib.import_module("nx_kplex._engine.hardware").instruction_set = name

    client.run(use, hardware.usable_instruction_sets()[0], workers=list(client.nthreads())[:1])
    same_sets(kp.maximal_k_plexes(G, 3, 12, client=client), kp.maximal_k_plexes(G, 3, 12))


def test_a_worker_that_other_work_holds_is_not_waited_for(client, G):
    event = distributed.Event(f"go-{time.time()}", client)
    held = client.submit(event.wait, workers=[min(client.nthreads())], pure=False)
    try:
        wait_until(lambda: any(held.key in keys for keys in client.processing().values()))
        assert kp.count_k_cliques(G, 5, client=client, time_limit=HUNG) == kp.count_k_cliques(G, 5)
        assert not held.done()
    finally:
        event.set()
        held.result()
        held.release()


def test_a_worker_with_another_version_or_none(client, G):
    def hide():
        sys.modules["hidden"], sys.modules["nx_kplex"] = sys.modules.get("nx_kplex"), None

    with (
        mock.patch.object(kp, "__version__", "99"),
        pytest.raises(RuntimeError, match="client has 99"),
    ):
        kp.count_maximal_k_plexes(G, 2, client=client)
    with (
        mock.patch.object(dispatch, "TASK_CODE", "other"),
        pytest.raises(
            RuntimeError, match=r"worker tcp.* built from .* client has the sources other"
        ),
    ):
        kp.count_maximal_k_plexes(G, 2, client=client)
    client.run(lambda: __import__("nx_kplex") and None)
    client.run(hide)
    try:
        with pytest.raises(RuntimeError, match=r"worker tcp://127.0.0.1:\d+ has no nx-kplex"):
            kp.count_maximal_k_plexes(G, 2, client=client)
    finally:
        client.run(lambda: sys.modules.update(nx_kplex=sys.modules.pop("hidden")))


def test_the_command_takes_a_scheduler(client, G, tmp_path):
    nx.write_edgelist(G, tmp_path / "g.txt", data=False)
    arguments = [
        "count",
        str(tmp_path / "g.txt"),
        "-k",
        "2",
        "--scheduler",
        client.scheduler.address,
    ]
    printed = run_python(f"from nx_kplex._cli.main import main; main({arguments})")
    assert int(printed) == kp.count_maximal_k_plexes(G, 2)


@pytest.mark.usefixtures("short_jobs")
def test_a_checkpoint_moves_between_a_cluster_and_this_machine(client, G, tmp_path):
    saved, limit = tmp_path / "saved", 0.1
    for where in itertools.cycle([client, None]):
        with contextlib.suppress(TimeoutError):
            seconds = limit if where else limit / 50
            found = kp.k_plex_membership(
                G, 2, 8, client=where, checkpoint=saved, time_limit=seconds
            )
            break
        limit *= 1.3
    assert found == kp.k_plex_membership(G, 2, 8)
    best = kp.maximum_k_plex(G, 3, client=client, checkpoint=tmp_path / "best")
    assert best == kp.maximum_k_plex(G, 3)


@pytest.mark.usefixtures("one_round_a_job")
@pytest.mark.parametrize(
    "call",
    [
        lambda **more: kp.k_plex_sizes(nx.complete_multipartite_graph(2, *[3] * 12), 1, **more),
        lambda **more: kp.maximum_k_plex(nx.gnp_random_graph(95, 0.7, seed=1), 3, **more),
    ],
)
def test_each_run_on_a_cluster_gains_inside_a_seed(client, call, tmp_path):
    states, saved = set(), tmp_path / "saved"
    while sum(b'"branches"' in state for state in states) < 5:
        with pytest.raises(TimeoutError):
            call(client=client, checkpoint=saved, time_limit=0)
        assert saved.read_bytes() not in states
        states.add(saved.read_bytes())
    assert call(checkpoint=saved) == call()


def test_a_list_with_a_checkpoint_on_a_cluster(client, G, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(signal, "signal", lambda *arguments: None)
    nx.write_edgelist(G, "g.txt", data=False)
    line = f"list g.txt -k 2 -q 8 -o out --checkpoint saved --scheduler {client.scheduler.address}"
    limits = (f"{0.1 * 1.5**run}" for run in range(20))
    assert any(main([*line.split(), "--time-limit", limit]) == 0 for limit in limits)
    rows = (tmp_path / "out").read_text().splitlines()
    same_sets(map(str.split, rows), kp.maximal_k_plexes(G, 2, 8))


@pytest.mark.parametrize("default", [False, True])
def test_a_script_that_leaves_an_iterator_unfinished_exits_quietly(client, default):
    code = f"""
import networkx as nx, nx_kplex as kp, distributed
client = distributed.Client({client.scheduler.address!r}, set_as_default={default})
groups = kp.maximal_k_plexes(nx.complete_multipartite_graph(*[3] * 40), 1, client=client)
print(len(next(groups)))
"""
    done = subprocess.run(
        [sys.executable, "-c", code], capture_output=True, text=True, timeout=HUNG
    )
    assert (done.returncode, done.stdout, done.stderr) == (0, "40\n", "")


def test_dask_is_untouched_without_a_client():
    assert (
        run_python("""
        import sys, networkx as nx, nx_kplex as kp
        kp.count_maximal_k_plexes(nx.path_graph(3), 2)
        print("distributed" in sys.modules or "nx_kplex._cluster.dispatch" in sys.modules)
    """)
        == "False"
    )
    with pytest.raises(TypeError, match=r"client must be a distributed\.Client, not 'cluster'"):
        kp.maximal_k_plexes(nx.path_graph(3), 2, client="cluster")
