"""Laziness, interruption, memory, threads and progress."""

import contextlib
import itertools
import os
import re
import sys
import weakref
from unittest import mock

import networkx as nx
import pytest
from support import after_ctrl_c, endless_graph, needs_fork, needs_graphs, run_python, signal_after

import nx_kplex as kp
from nx_kplex._cliques.searches import CLIQUE_LISTING
from nx_kplex._engine import hardware
from nx_kplex._engine import run as engine
from nx_kplex._engine import threads as local
from nx_kplex._engine.search import Options
from nx_kplex._graph.csr import unwrap
from nx_kplex._graph.required import Region
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes.maximum_search import MAXIMUM_PLEX
from nx_kplex._plexes.searches import maximal_request

linux_memory = pytest.mark.skipif(
    sys.platform != "linux" or "asan" in os.environ.get("LD_PRELOAD", ""),
    reason="needs /proc and the ordinary allocator",
)
MEMORY = """
import collections, itertools, os, resource
import networkx as nx, nx_kplex as kp
def megabytes(field):
    status = dict(line.split(":") for line in open("/proc/self/status"))
    return int(status[field].split()[0]) / 1024
def take(results, count):
    collections.deque(itertools.islice(results, count), 0)
endless = nx.complete_multipartite_graph(*[3] * 40)
"""


@pytest.fixture(scope="module")
def busy():
    G = nx.gnp_random_graph(70, 0.5, seed=1)
    return G, list(kp.maximal_k_plexes(G, 2, 8, n_jobs=1))


@contextlib.contextmanager
def ctrl_c_after(seconds):
    with pytest.raises(KeyboardInterrupt):  # noqa: PT012
        signal_after(seconds)
        yield


@linux_memory
@pytest.mark.parametrize(
    "call",
    ["maximal_k_plexes(endless, 1)", "maximal_k_plexes(endless, 2)", "k_cliques(endless, 20)"],
)
def test_memory_stays_flat(call):
    growth = run_python(f"""{MEMORY}
results = kp.{call}
take(results, 150_000)
before = megabytes("VmRSS")
take(results, 500_000)
print(megabytes("VmRSS") - before)
""")
    assert float(growth) < 40


@linux_memory
def test_abandoned_iterators_leak_nothing():
    growth = run_python(f"""{MEMORY}
graph = kp.CSRGraph.from_networkx(nx.gnp_random_graph(40, 0.6, seed=1))
def abandon(times):
    for _ in range(times):
        take(kp.maximal_k_plexes(graph, 3), 150)
        take(kp.k_cliques(graph, 4), 150)
        take(kp.maximal_quasi_cliques(graph, 1, 5), 1)
abandon(200)
before = megabytes("VmRSS")
abandon(1500)
print(megabytes("VmRSS") - before)
""")
    assert float(growth) < 1.5


@linux_memory
@pytest.mark.parametrize("n_jobs", [1, 2])
def test_a_memory_cap_gives_memory_error_and_the_next_call_works(n_jobs):
    printed = run_python(f"""{MEMORY}
import numpy as np
# With k this large, every node gets a position, in a matrix of 300 MB.
wide = kp.CSRGraph.from_edges(np.arange(50_000).reshape(-1, 2))
calls = [
    lambda: kp.count_maximal_k_plexes(wide, 30_000, 1, n_jobs={n_jobs}),
    lambda: list(kp.k_plex_communities(endless, 2, 5, n_jobs={n_jobs})),
    lambda: list(kp.maximal_k_plexes(endless, 1, n_jobs={n_jobs})),
]
expected = kp.count_maximal_k_plexes(nx.karate_club_graph(), 2, n_jobs=1)
kp.k_plex_communities, kp.count_maximal_k_plexes(nx.path_graph(3), 1, n_jobs=1)
for spare in (4, 100):
    cap = int((megabytes("VmSize") + spare) * 2**20)
    for call in calls:
        resource.setrlimit(resource.RLIMIT_AS, (cap, -1))
        try:
            call()
        except MemoryError:
            resource.setrlimit(resource.RLIMIT_AS, (-1, -1))
            print(kp.count_maximal_k_plexes(nx.karate_club_graph(), 2) == expected)
""")
    assert printed.split() == ["True"] * 6


@pytest.mark.parametrize("close", [True, False])
def test_closing_or_dropping_ends_the_search(close):
    searches = []
    start = engine.start

    def watched(*args):
        searches.append(weakref.ref(run := start(*args)))
        return run

    with mock.patch.object(engine, "start", watched):
        results = kp.maximal_k_plexes(endless_graph(), 1)
        assert len(next(results)) == 40
    assert searches[0]() is not None
    if close:
        results.close()
        assert list(results) == []
    else:
        del results
    assert searches[0]() is None


@pytest.mark.parametrize("n_jobs", [1, 2])
@pytest.mark.parametrize(
    "call",
    [
        lambda G, n: kp.count_maximal_k_plexes(G, 3, n_jobs=n),
        lambda G, n: next(kp.maximal_k_plexes(G, 3, 90, n_jobs=n)),
        lambda G, n: kp.maximum_k_plex(G, 5, n_jobs=n),
        lambda G, n: kp.count_k_cliques(G, 25, n_jobs=n),
        lambda G, n: kp.maximum_independent_set(nx.random_regular_graph(6, 900, 1), n_jobs=n),
        lambda G, n: nx.max_weight_clique(G, None, backend="kplex", n_jobs=n),
    ],
)
def test_ctrl_c_ends_a_search_and_the_next_call_works(busy, call, n_jobs):
    G = kp.CSRGraph.from_networkx(nx.gnp_random_graph(420, 0.9, seed=1))
    with ctrl_c_after(0.15):
        call(G, n_jobs)
    assert list(kp.maximal_k_plexes(busy[0], 2, 8, n_jobs=n_jobs)) == busy[1]


def test_an_interrupted_iterator_does_not_look_complete():
    results = kp.maximal_k_plexes(endless_graph(), 1)
    with pytest.raises(KeyboardInterrupt):
        all(filter(None, after_ctrl_c(results)))
    for _ in range(2):
        with pytest.raises(RuntimeError, match="cut short by KeyboardInterrupt"):
            next(results)


def test_an_iterator_works_on_the_graph_as_it_was_at_the_call():
    G = nx.complete_graph(4)
    iterators = [
        kp.maximal_k_plexes(G, 2),
        kp.k_cliques(G, 4),
        kp.maximal_quasi_cliques(G, 0.9, 2),
        kp.k_plex_communities(G, 2, 3),
        nx.find_cliques(G, backend="kplex"),
    ]
    G.clear()
    assert [list(map(sorted, results)) for results in iterators] == [[[0, 1, 2, 3]]] * 5


def test_interleaved_iterators(busy):
    G, expected = busy
    pairs = zip(kp.maximal_k_plexes(G, 2, 8), kp.maximal_k_plexes(G, 2, 8), strict=True)
    assert list(pairs) == list(zip(expected, expected, strict=True))


@needs_fork
def test_a_forked_child_searches_on_threads():
    printed = run_python("""
        import os, networkx as nx, nx_kplex as kp
        G = nx.gnp_random_graph(70, 0.5, seed=1)
        count = kp.count_maximal_k_plexes(G, 2, 8, n_jobs=2)
        started = kp.maximal_k_plexes(G, 2, 8, n_jobs=2)
        next(started)
        child = os.fork()
        fine = kp.count_maximal_k_plexes(G, 2, 8, n_jobs=2) == count == 1 + len(list(started))
        if child == 0:
            os._exit(0 if fine else 1)
        print(fine, os.waitpid(child, 0)[1])
    """)
    assert printed == "True 0"


def test_a_small_thread_stack_suffices():
    printed = run_python("""
        import threading, networkx as nx, nx_kplex as kp
        G = nx.complete_multipartite_graph(*[3] * 300)
        search = kp.maximal_k_plexes
        threading.stack_size(256 * 1024)
        threading.Thread(target=lambda: print(len(next(search(G, 2, n_jobs=1))) >= 300)).start()
    """)
    assert printed == "True"


def test_order_does_not_depend_on_the_hash_seed():
    code = """
        import networkx as nx, nx_kplex as kp
        G = nx.les_miserables_graph()
        print([sorted(group) for group in kp.maximal_k_plexes(G, 2, 5)])
        print(sorted(kp.maximum_k_plex(G, 3)), list(nx.find_cliques(G, backend="kplex")))
    """
    assert run_python(code, env={"PYTHONHASHSEED": "1"}) == run_python(
        code, env={"PYTHONHASHSEED": "2"}
    )


def test_the_instruction_set_can_be_forced(instruction_set):
    code = "from nx_kplex._engine import hardware; print(hardware.instruction_set)"
    assert run_python(code, env={"NX_KPLEX_ISA": instruction_set}) == instruction_set


def test_an_unknown_instruction_set_is_refused(monkeypatch):
    monkeypatch.setenv("NX_KPLEX_ISA", "mmx")
    with pytest.raises(ValueError, match="NX_KPLEX_ISA is 'mmx'"):
        hardware._choose_instruction_set()


@pytest.mark.parametrize(
    "call",
    [
        lambda G, **options: kp.count_maximal_k_plexes(G, 2, 5, **options),
        lambda G, **options: len(list(kp.maximal_k_plexes(G, 2, 5, **options))),
        lambda G, **options: kp.count_k_cliques(G, 5, **options),
        lambda G, **options: len(list(kp.maximal_quasi_cliques(G, 0.8, 5, **options))),
        lambda G, **options: len(kp.largest_k_plexes(G, 2, 5, **options)),
    ],
)
def test_progress_ends_with_the_number_of_results(call, capsys):
    count = call(nx.les_miserables_graph())
    assert capsys.readouterr() == ("", "")
    call(nx.les_miserables_graph(), progress=True)
    out, err = capsys.readouterr()
    assert out == ""
    assert re.search(rf"100%.*{count:,} found\s*$", err)


@needs_graphs
@pytest.mark.parametrize(("name", "k", "min_size"), [("wiki-vote", 2, 12), ("jazz", 4, 12)])
def test_the_share_follows_the_work(real_graph, name, k, min_size):
    whole = Region.whole(unwrap(real_graph(name)), 1)
    plan, _ = maximal_request(whole, k, min_size, Tally.COUNT).planned(Options())
    run = local.ThreadRunner(plan, Options(2))
    trace = [(run.share, run.rounds.steps) for _ in run.batches()]
    assert all(a <= b + 1e-9 for (a, _), (b, _) in itertools.pairwise(trace))
    assert max(abs(share - steps / run.rounds.steps) for share, steps in trace) < 0.3


def test_each_search_loads_the_build_that_was_asked_for(instruction_set):
    def module(search):
        kernel = hardware.kernels(search.builds)[64]
        builds = [n for n in sys.modules if n.startswith("nx_kplex._kernels.builds.")]
        (name,) = [n for n in builds if sys.modules[n].kernel is kernel]
        return name.rpartition(".")[2]

    with mock.patch.object(hardware, "instruction_set", instruction_set):
        assert module(MAXIMUM_PLEX) == f"maximum_plex_{instruction_set}_64"
        assert module(CLIQUE_LISTING) == f"clique_listing_{instruction_set}_64"


@pytest.mark.skipif("avx2" not in hardware.usable_instruction_sets(), reason="there is no AVX2")
def test_asking_for_avx512_gives_avx2():
    program = "from nx_kplex._engine import hardware; print(hardware.instruction_set)"
    assert run_python(program, env={"NX_KPLEX_ISA": "avx512"}) == "avx2"
