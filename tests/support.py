"""Strategies and helpers that several test modules use."""

import _thread
import collections
import contextlib
import csv
import dataclasses
import itertools
import operator
import os
import random
import signal
import subprocess
import sys
import textwrap
import threading
import time
from pathlib import Path
from unittest import mock

import networkx as nx
import pytest
from hypothesis import strategies as st

from nx_kplex._engine import hardware
from nx_kplex._engine import search as plan
from nx_kplex._engine import threads as local
from nx_kplex._graph import reduce
from nx_kplex._kernels.support import team

TESTS = Path(__file__).parent
# Absolute, as some tests change the directory, and on Windows the drive.
GRAPHS = (folder := os.environ.get("NX_KPLEX_GRAPHS")) and os.path.abspath(folder)
needs_graphs = pytest.mark.skipif(not GRAPHS, reason="NX_KPLEX_GRAPHS names no folder of graphs")
needs_fork = pytest.mark.skipif(not hasattr(os, "fork"), reason="the test forks")
# Seconds after which a test counts as hung. No machine is so busy that a test takes this long.
HUNG = 1800
# Sizes on both sides of each bitset width.
BOUNDARIES = [31, 32, 33, 63, 64, 65, 127, 128, 129, 254, 255, 256, 257, 321]


@st.composite
def graphs(draw, max_nodes=12):
    """Random graphs of any density, often with a denser group, in shuffled node order."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    size = draw(st.integers(0, max_nodes) | st.just(max_nodes))
    density = draw(st.sampled_from([0.1, 0.3, 0.5, 0.65, 0.8, 0.92]))
    dense = set(rng.sample(range(size), rng.randint(0, size))) if draw(st.booleans()) else set()
    G = nx.empty_graph(rng.sample(range(size), size))
    for u in range(size):
        for v in range(u):
            if rng.random() < (0.85 if {u, v} <= dense else density):
                G.add_edge(u, v)
    return G


@dataclasses.dataclass(frozen=True)
class Engine:
    """A way to run a search that must not change its results."""

    instruction_set: str = hardware.instruction_set
    narrowest: int = 0
    budget: int = local.TASK_BUDGET
    threads: int = 1

    @contextlib.contextmanager
    def running(self):
        kernels = hardware.kernels

        def widened(declared):
            builds = list(kernels(declared).items())
            return dict(builds[min(self.narrowest, len(builds) - 1) :])

        with (
            mock.patch.object(hardware, "kernels", widened),
            mock.patch.object(hardware, "instruction_set", self.instruction_set),
            mock.patch.object(local, "TASK_BUDGET", self.budget),
            mock.patch.object(hardware, "thread_count", return_value=self.threads),
            threads_at_once(),
        ):
            yield


@contextlib.contextmanager
def threads_at_once():
    payback = team.set_payback(0)
    try:
        yield
    finally:
        team.set_payback(payback)


@contextlib.contextmanager
def seeding_defaults(**fields):
    seeding = plan.Seeding(**fields)
    before = plan.Seeding.__new__.__defaults__, plan.Query.__new__.__defaults__
    plan.Seeding.__new__.__defaults__ = tuple(seeding)
    query = plan.Query._field_defaults | {"seeding": seeding}
    plan.Query.__new__.__defaults__ = tuple(query.values())
    try:
        yield
    finally:
        plan.Seeding.__new__.__defaults__, plan.Query.__new__.__defaults__ = before


@contextlib.contextmanager
def shortcuts_forced():
    """Folding, blocks, walks around hubs and thinning, on graphs too small to get them."""
    with seeding_defaults(wide_from=1, hub_ratio=1), mock.patch.object(reduce, "THIN_FROM", 1):
        yield


def signal_after(seconds):
    """Ctrl-C, in a way that every system has."""
    timer = threading.Timer(seconds, signal.raise_signal, [signal.SIGINT])
    timer.start()
    return timer


def after_ctrl_c(results):
    """The results, with Ctrl-C pending when the first is taken. No bytecode runs in between."""
    return itertools.chain(map(operator.call, [_thread.interrupt_main]), results)


def ticking():
    """A clock on which each look takes 1,000 s, so that a time limit stops at a chosen look."""
    return mock.patch("time.monotonic", itertools.count(0, 1000).__next__)


def engines(instruction_set):
    return st.builds(
        Engine,
        st.just(instruction_set),
        st.integers(0, 4),
        st.sampled_from([1, 3, 20, local.TASK_BUDGET]),
        st.sampled_from([1, 1, 2, 3]),
    )


def same_sets(found, expected):
    """Compare as multisets, so that a repeated result fails too."""
    assert collections.Counter(map(frozenset, found)) == collections.Counter(expected)


def padded(G, size):
    """G with nodes adjacent to all others added, up to `size`. Returns it and the added nodes."""
    padding = frozenset(range(1000, 1000 + size - len(G)))
    whole = nx.full_join(G, nx.complete_graph(padding))
    return whole, padding


def windmill(blades, hubs=1, size=4):
    """A graph of cliques that share only the hubs, as in an ego network, and those cliques."""
    starts = range(hubs, hubs + blades * size, size)
    cliques = [frozenset([*range(hubs), *range(start, start + size)]) for start in starts]
    return nx.Graph(e for c in cliques for e in itertools.combinations(sorted(c), 2)), cliques


def endless_graph():
    """A graph with 3^40 maximal cliques."""
    return nx.complete_multipartite_graph(*[3] * 40)


def wait_until(condition):
    for _ in range(20 * HUNG):
        if condition():
            return
        time.sleep(0.05)
    raise AssertionError("the condition never came true")


def task_count(client):
    return client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks))


def known_answers(problem, parse=int, table="answers.csv"):
    """Rows of (graph name, k or gamma, min_size, answer)."""
    if not GRAPHS:
        return []
    with Path(GRAPHS, table).open() as file:
        rows = [row for row in csv.DictReader(file) if row["problem"] == problem]
    return [
        (r["graph"], parse(r["k_or_gamma"]), int(r["min_size"] or 0), int(r["answer"]))
        for r in rows
    ]


def run_python(code, *flags, env=None):
    """Run code in a new interpreter, require success, and return what it printed."""
    done = subprocess.run(
        [sys.executable, *flags, "-c", textwrap.dedent(code)],
        capture_output=True,
        text=True,
        env=os.environ | (env or {}),
        timeout=HUNG,
        check=False,
    )
    assert done.returncode == 0, done.stderr
    return done.stdout.strip()


def structure(graph):
    """The nodes and edges of an nx.Graph or a CSRGraph, without loops."""
    G = graph if isinstance(graph, nx.Graph) else graph.to_networkx()
    return set(G), {frozenset(edge) for edge in G.edges() if edge[0] != edge[1]}
