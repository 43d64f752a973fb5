"""How many threads there are, when they start, and the reductions on them."""

import os
import re
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from support import run_python, threads_at_once

import nx_kplex as kp
from nx_kplex._engine import hardware
from nx_kplex._graph.csr import unwrap
from nx_kplex._kernels.graph import cores, thinning
from nx_kplex._kernels.support import machine

pytestmark = pytest.mark.system

several_cores = pytest.mark.skipif(hardware.thread_count(None) < 2, reason="needs two cores")
about_openmp = pytest.mark.skipif(
    hardware.thread_count(None) < 2 or sys.platform != "linux" or not machine.HAS_OPENMP,
    reason="the test is about OpenMP's settings on two cores under Linux",
)
DEFAULT = "from nx_kplex._engine import hardware; print(hardware.thread_count(None))"


@pytest.fixture(autouse=True)
def _no_limit(monkeypatch):
    """Starting a Dask cluster sets this in the process that starts it."""
    monkeypatch.delenv("OMP_NUM_THREADS", raising=False)


def test_thread_counts(monkeypatch):
    monkeypatch.setattr(hardware.machine, "cores", lambda: 8)
    monkeypatch.setattr(hardware.machine, "thread_limit", lambda: 7)
    monkeypatch.setattr(hardware, "_container_quota", lambda: 6)
    assert [hardware.thread_count(n) for n in (None, -1, -2, -99, 3, 10**9)] == [6, 6, 5, 1, 3, 32]
    monkeypatch.setenv("OMP_NUM_THREADS", "2")
    assert [hardware.thread_count(n) for n in (None, 3)] == [2, 3]


@pytest.mark.parametrize(
    ("membership", "files", "expected"),
    [
        ("0::/", {"cpu.max": "150000 100000"}, 2),
        ("0::/", {"cpu.max": "max 100000"}, float("inf")),
        ("0::/a/b", {"a/b/cpu.max": "300000 100000", "c/cpu.max": "1 1"}, 3),
        ("0::/a/b", {"a/b/cpu.max": "max 100000", "a/cpu.max": "4 1"}, 4),
        ("3:cpu,cpuacct:/a", {"cpu/a/cpu.cfs_quota_us": "10", "cpu/a/cpu.cfs_period_us": "2"}, 5),
    ],
)
def test_container_quota(tmp_path, membership, files, expected):
    for name, text in (files | {"membership": membership}).items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(text + "\n")
    assert machine.container_quota(tmp_path, tmp_path / "membership") == expected


@about_openmp
@pytest.mark.parametrize("setting", [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "cores"}])
def test_binding_threads_keeps_all_cores(setting):
    assert run_python(DEFAULT, env=setting) == run_python(DEFAULT) != "1"


@about_openmp
@pytest.mark.parametrize("setting", [{"OMP_PROC_BIND": "true"}, {"OMP_PLACES": "cores"}])
def test_another_runtime_that_pins_the_process_is_named(tmp_path, setting):
    """Packages such as igraph bring a copy of libgomp under a name of their own."""
    ours = re.search(r"/.*/libgomp\.so.*", Path("/proc/self/maps").read_text())
    if ours is None:
        pytest.skip("needs GCC's OpenMP runtime")
    theirs = tmp_path / "libgomp-copy.so"
    theirs.write_bytes(Path(ours[0]).read_bytes().replace(b"libgomp.so.1\0", b"libgomq.so.1\0"))
    code = f"""
        import ctypes, sys
        ctypes.CDLL({str(theirs)!r})
        from nx_kplex._cli.main import main
        sys.stderr = sys.stdout
        main(["info"])
    """
    printed = run_python(code, env=setting)
    assert re.search(r"one core.*OMP_PLACES.*libgomp-copy", printed)
    assert "threads: 1\n" in printed
    assert "warning" not in run_python(code)


@about_openmp
def test_the_default_follows_threadpoolctl():
    threadpoolctl = pytest.importorskip("threadpoolctl")
    with threadpoolctl.threadpool_limits(1), threads_at_once():
        kp.count_maximal_k_plexes(nx.gnp_random_graph(70, 0.5, seed=1), 2, 8, n_jobs=2)
        assert hardware.thread_count(None) == 1
    assert hardware.thread_count(None) > 1


@about_openmp
@pytest.mark.skipif("asan" in os.environ.get("LD_PRELOAD", ""), reason="needs address space")
@pytest.mark.parametrize("stack", ["2G", "20K"])
def test_a_stack_size_that_cannot_work_means_fewer_threads(stack):
    code = """
        import resource, networkx as nx, nx_kplex as kp
        from nx_kplex._kernels.support import team
        team.set_payback(0)
        G = nx.gnp_random_graph(70, 0.5, seed=1)
        expected = kp.count_maximal_k_plexes(G, 2, 8, n_jobs=1)
        resource.setrlimit(resource.RLIMIT_AS, (2**31, -1))
        print(kp.count_maximal_k_plexes(G, 2, 8, n_jobs=2) == expected)
    """
    assert run_python(code, env={"OMP_STACKSIZE": stack, "OPENBLAS_NUM_THREADS": "1"}) == "True"


@several_cores
def test_a_long_search_gets_threads():
    code = """
        import time, networkx as nx, nx_kplex as kp
        kp.count_maximal_k_plexes(nx.gnp_random_graph(150, 0.5, seed=1), 2, 7)
        # Read in this order, the two differ by less than nothing unless another thread has run.
        print(time.process_time() - time.thread_time() > 0)
    """
    assert run_python(code, env={"OPENBLAS_NUM_THREADS": "1"}) == "True"


@pytest.mark.parametrize("threads", [1, 3])
@pytest.mark.parametrize(("spread", "reads"), [(1, 0), (1, 999), (100, 0)])
def test_reductions_agree_with_networkx(threads, spread, reads):
    G = nx.powerlaw_cluster_graph(3000, 6, 0.7, seed=1)
    G.remove_edges_from(list(G.edges)[::4])
    # Isolated nodes in between take the graph past the sizes where the kernels change method.
    loops = np.arange(3000 * spread).repeat(2).reshape(-1, 2)
    graph = kp.CSRGraph.from_edges(np.vstack([spread * np.array(G.edges), loops]))

    def edges(offsets, neighbors, names):
        ends = np.repeat(names, np.diff(offsets)) // spread, names[neighbors] // spread
        return list(zip(*ends, strict=True))

    with threads_at_once():
        for least in (1, 3, 5):
            core = cores.core(*unwrap(graph).adjacency, least + 1, threads)
            assert edges(*core) == sorted(nx.k_core(G, least + 1).to_directed().edges)
            kept = thinning.edges_in_triangles(*unwrap(graph).adjacency, least, reads, threads, 1e9)
            expected = [(u, v) for u in G for v in G[u] if len(set(G[u]) & set(G[v])) >= least]
            assert edges(*kept, np.arange(len(graph))) == sorted(expected)
