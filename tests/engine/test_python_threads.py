"""Several Python threads at once. On a free-threaded Python they really run together."""

import contextlib
import sysconfig
import threading
from concurrent.futures import ThreadPoolExecutor

import networkx as nx
import pytest
from support import run_python, same_sets

import nx_kplex as kp

pytestmark = pytest.mark.system

THREADS = 4
CALLS = [
    lambda G: list(kp.maximal_k_plexes(G, 2, 8, n_jobs=2)),
    lambda G: list(kp.maximal_k_plexes(G, 2, 7, nodes=[0])),
    lambda G: kp.k_plex_membership(G, 2, 8),
    lambda G: kp.maximum_k_plex(G, 3),
    lambda G: kp.maximum_independent_set(G),
    lambda G: kp.overlapping_communities(G, scale="coarse"),
    lambda G: list(nx.find_cliques(G, backend="kplex")),
    lambda G: nx.clustering(G, weight="weight", backend="kplex"),
    lambda G: nx.community.louvain_communities(G, seed=1, backend="kplex"),
    lambda G: list(nx.k_core(G, 20, backend="kplex").edges),
]


def together(*jobs):
    gate = threading.Barrier(len(jobs))

    def start(job):
        gate.wait()
        return job()

    with ThreadPoolExecutor(len(jobs)) as pool:
        return list(pool.map(start, jobs))


@pytest.mark.skipif(not sysconfig.get_config_var("Py_GIL_DISABLED"), reason="this Python has a GIL")
def test_importing_leaves_the_gil_off():
    code = """
        import importlib, pkgutil, sys, nx_kplex
        from nx_kplex._engine import hardware
        for module in pkgutil.walk_packages(nx_kplex._kernels.__path__, "nx_kplex._kernels."):
            if "avx" not in module.name or hardware.instruction_set in module.name:
                importlib.import_module(module.name)
        print(sys._is_gil_enabled())
    """
    assert run_python(code, "-W", "error") == "False"


@pytest.mark.parametrize("convert", [nx.Graph, kp.CSRGraph.from_networkx])
@pytest.mark.parametrize("call", CALLS)
def test_threads_search_one_graph(call, convert):
    G = nx.gnp_random_graph(70, 0.5, seed=1)
    expected = call(convert(G))
    for _ in range(3):
        fresh = convert(G)
        assert together(*[lambda fresh=fresh: call(fresh)] * THREADS) == [expected] * THREADS


@pytest.mark.parametrize(
    "call", [lambda G: kp.maximal_k_plexes(G, 2, 7), lambda G: nx.find_cliques(G, backend="kplex")]
)
def test_threads_that_share_an_iterator_get_each_result_once_or_an_error(call):
    G = nx.gnp_random_graph(80, 0.5, seed=1)
    shared, refusals = call(G), set()

    def take():
        taken = []
        while True:
            try:
                taken.append(next(shared))
            except StopIteration:
                return taken
            except ValueError as error:
                refusals.add(str(error))

    same_sets([g for part in together(*[take] * THREADS) for g in part], map(frozenset, call(G)))
    assert refusals <= {"this iterator is already running"}


def test_closing_an_iterator_that_another_thread_reads():
    G = nx.gnp_random_graph(60, 0.5, seed=1)
    every = set(kp.maximal_k_plexes(G, 2, 5))

    def until_allowed(action):
        while True:
            with contextlib.suppress(ValueError):
                return action()

    for _ in range(30):
        shared = kp.maximal_k_plexes(G, 2, 5)
        jobs = [lambda s=shared: set(s), shared.close]
        assert together(*(lambda job=job: until_allowed(job) for job in jobs))[0] <= every


def test_a_graph_that_changes_while_it_is_read_gives_an_answer_or_an_error():
    G, done = nx.relabel_nodes(nx.gnp_random_graph(60, 0.3, seed=1), str), threading.Event()

    def change():
        while not done.is_set():
            G.add_edges_from(((str(v), f"new {v % 9}") for v in range(60)), weight=0.5)
            G.remove_nodes_from(f"new {v}" for v in range(9))

    def answers():
        return kp.count_k_cliques(G, 2), nx.average_clustering(G, weight="weight", backend="kplex")

    def read():
        found = []
        try:
            for _ in range(100):
                with contextlib.suppress(RuntimeError, ValueError, KeyError, NotImplementedError):
                    found.append(answers())
        finally:
            done.set()
        return found

    before = answers()
    meanwhile = together(change, read)[1]
    assert all(before[0] - 60 <= edges <= before[0] + 60 for edges, _ in meanwhile)
    assert all(0 < clustering < 1 for _, clustering in meanwhile)
    # The graph is as it was, and nothing that was read halfway has been kept.
    assert answers() == before
