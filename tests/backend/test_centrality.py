"""Betweenness and closeness are NetworkX's to the last bit, on any number of threads."""

import networkx as nx
import pytest
from messy_graphs import compare_on_fuzzed_graphs, in_full
from support import signal_after

import nx_kplex as kp
from nx_kplex._centrality import closeness
from nx_kplex._kernels.support import team

pytestmark = pytest.mark.networkx

FUNCTIONS = [nx.betweenness_centrality, nx.edge_betweenness_centrality, nx.closeness_centrality]


def one_way_longer(u, v, data):
    return 1.5 if str(u) < str(v) else len(data) + 1


def sampled(G, rng):
    return {
        "k": rng.choice([None, None, None, 0, 1, 2, 5, len(G)]),
        "normalized": rng.random() < 0.5,
        "weight": rng.choice([None, None, "weight", "weight", "weight", one_way_longer]),
        "seed": True,
    }


def test_betweenness_on_fuzzed_graphs():
    def keywords(G, rng):
        return sampled(G, rng) | {"endpoints": rng.random() < 0.3}

    compare_on_fuzzed_graphs(nx.betweenness_centrality, keywords, 1000)


def test_edge_betweenness_on_fuzzed_graphs():
    compare_on_fuzzed_graphs(nx.edge_betweenness_centrality, sampled, 1000, 0.1)


def test_closeness_on_fuzzed_graphs():
    def hiding(u, v, data):
        return None if str(u) < str(v) else 0.1

    def keywords(G, rng):
        return {
            "u": rng.choice([None, None, None, next(iter(G), None), "absent"]),
            "distance": rng.choice([None, None, "weight", "weight", one_way_longer, hiding]),
            "wf_improved": rng.random() < 0.5,
        }

    compare_on_fuzzed_graphs(nx.closeness_centrality, keywords, 1000)


@pytest.mark.parametrize("function", FUNCTIONS)
@pytest.mark.parametrize("weight", [None, "weight"])
@pytest.mark.parametrize("directed", [False, True])
def test_any_number_of_threads_gives_the_same_values(function, weight, directed, monkeypatch):
    G = nx.gnm_random_graph(200, 420, seed=1, directed=directed)
    nx.set_edge_attributes(G, {(u, v): (1 + (u + v) % 3) / 10 for u, v in G.edges}, "weight")
    keywords = {"distance" if function is nx.closeness_centrality else "weight": weight}
    expected = in_full(function(G, **keywords, backend="networkx"))
    monkeypatch.setattr(closeness, "_DISTANCES_AT_A_TIME", 5000)
    usual = team.set_payback(0)
    try:
        for n_jobs in (1, 2, 7):
            assert in_full(function(G, **keywords, n_jobs=n_jobs, backend="kplex")) == expected
    finally:
        team.set_payback(usual)


def test_counts_of_paths_that_overflow():
    G = nx.Graph(
        (3 * i + end, 3 * i + middle) for i in range(1100) for end in (0, 3) for middle in (1, 2)
    )
    for function in FUNCTIONS[:2]:
        ours, theirs = (function(G, 40, seed=3, backend=name) for name in ("kplex", "networkx"))
        assert "nan" in dict(in_full(theirs)).values()
        assert in_full(ours) == in_full(theirs)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_csr_graph(function):
    G = nx.Graph(sorted(nx.karate_club_graph().edges))
    graph = kp.CSRGraph.from_networkx(G)
    assert function(graph) == function(graph.to_networkx(), backend="networkx")


def test_what_cannot_be_matched_is_declined_with_its_reason():
    for call, reason in [
        (lambda: FUNCTIONS[1](nx.Graph([(0, 1), (1, (0, 1))]), backend="kplex"), "pair of nodes"),
        (lambda: FUNCTIONS[0](nx.path_graph(3), weight=lambda *e: 2**52, backend="kplex"), "large"),
        (
            lambda: FUNCTIONS[0](nx.path_graph(3), weight=lambda *e: 1 / 0, backend="kplex"),
            "raised",
        ),
        (lambda: FUNCTIONS[2](nx.path_graph(3), None, lambda *e: -1, backend="kplex"), "negative"),
    ]:
        with pytest.raises(NotImplementedError) as caught:
            call()
        assert reason in str(caught.value.__cause__)


@pytest.mark.parametrize("function", FUNCTIONS)
def test_ctrl_c(function):
    path = kp.CSRGraph.from_edges([(v, v + 1) for v in range(500_000)])
    with pytest.raises(KeyboardInterrupt):  # noqa: PT012
        signal_after(0.3)
        function(path)
