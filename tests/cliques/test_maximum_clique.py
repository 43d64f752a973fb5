import itertools
import random
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BOUNDARIES, GRAPHS, HUNG, Engine, engines, graphs, needs_graphs, padded

import nx_kplex as kp
from nx_kplex._cliques import maximum as clique
from nx_kplex._kernels.cliques import heuristics

pytestmark = pytest.mark.kernels

WAYS = {
    "the kernel alone": {"DENSE_FROM_NODES": 999},
    "rules and components": {"DENSE_FROM_NODES": 0, "DENSE": 0, "_FEW_MISSED": 99},
    "colour order": {
        "DENSE_FROM_NODES": 0,
        "HEURISTICS_FROM_NODES": 0,
        "FEW_COLORS": 9,
        "_FEW_MISSED": -1,
        "_MOVES_PER_NODE": 0,
    },
    "local search": {"DENSE_FROM_NODES": 0, "HEURISTICS_FROM_NODES": 0, "_FEW_MISSED": -1},
}


def largest(G):
    """NetworkX's own branch and bound."""
    return nx.max_weight_clique(G, None, backend="networkx")[1]


dense_graphs = st.builds(
    nx.gnp_random_graph,
    st.integers(20, 45),
    st.sampled_from([0.6, 0.8, 0.9, 0.94]),
    st.integers(0, 10**6),
)


@pytest.mark.parametrize("way", WAYS)
@given(G=graphs(14) | dense_graphs, data=st.data())
def test_brute_force_agrees(instruction_set, way, G, data):
    no_growth = mock.patch(
        "nx_kplex._optimum.heuristics.grown", lambda adjacency, plex, k, deadline: plex
    )
    bounds = heuristics.bounds_and_guess
    no_guess = mock.patch.object(
        heuristics, "bounds_and_guess", lambda *graph: (*bounds(*graph)[:2], np.empty(0, np.int32))
    )
    with mock.patch.multiple(clique, **WAYS[way]), no_growth, no_guess:
        with data.draw(engines(instruction_set)).running():
            found = kp.maximum_k_plex(G, 1)
        assert found == kp.maximum_k_plex(G, 1)
    assert oracles.is_plex(G, found, 1)
    assert len(found) == largest(G) == len(guessed := kp.maximum_k_plex(G, 1))
    assert oracles.is_plex(G, guessed, 1)


@pytest.mark.parametrize("size", BOUNDARIES)
def test_branches_move_to_narrower_widths(instruction_set, size):
    # With few nodes adjacent to all, little is folded, and the first seeds have about this size.
    rng = random.Random(size)
    G = nx.complement(
        nx.disjoint_union_all(nx.gnp_random_graph(8, 0.6, rng) for _ in range(size // 8))
    )
    pieces = [G.subgraph(range(start, start + 8)) for start in range(0, len(G), 8)]
    expected = sum(map(largest, pieces)) + size % 8 + 3
    G = padded(G, size + 3)[0]
    with mock.patch.multiple(clique, **WAYS["the kernel alone"]):
        with Engine(instruction_set, budget=7).running():
            found = kp.maximum_k_plex(G, 1)
        assert found == kp.maximum_k_plex(G, 1)
    assert oracles.is_plex(G, found, 1)
    assert len(found) == expected


@pytest.mark.parametrize(("size", "density"), [(150, 0.6), (280, 0.3), (600, 0.45)])
def test_listing_agrees_on_random_graphs_of_several_widths(instruction_set, size, density):
    G = kp.CSRGraph.from_networkx(nx.gnp_random_graph(size, density, seed=size))
    with mock.patch.multiple(clique, **WAYS["the kernel alone"]):
        with Engine(instruction_set, budget=300, threads=2).running():
            found = kp.maximum_k_plex(G, 1)
        assert found == kp.maximum_k_plex(G, 1)
    assert kp.is_k_plex(G, found, 1)
    assert kp.count_k_cliques(G, len(found) + 1) == 0


@pytest.mark.parametrize("k", [1, 2])
def test_unrelated_people_in_many_families(k):
    rng = random.Random(1)
    families = [nx.gnp_random_graph(rng.randint(2, 8), 0.5, rng) for _ in range(60)]
    G = nx.complement(nx.disjoint_union_all(families))
    expected = sum(max(map(len, oracles.plexes(nx.complement(f), k))) for f in families)
    assert len(kp.maximum_k_plex(G, k, time_limit=HUNG)) == expected


def test_a_sparse_complement():
    G = nx.complement(nx.gnm_random_graph(500, 700, seed=1))
    found = kp.maximum_k_plex(G, 1, time_limit=HUNG)
    assert oracles.is_plex(G, found, 1)
    assert len(found) == nx.max_weight_clique(G, None, backend="kplex")[1] == 277


def test_a_timeout_is_bounded_by_a_greedy_coloring():
    A, B = nx.random_labeled_tree(24, seed=1), nx.random_labeled_tree(26, seed=2)
    G = nx.modular_product(A, B)
    with pytest.raises(kp.SearchTimeout) as caught:
        kp.maximum_k_plex(G, 1, time_limit=0)
    colors = [
        len(set(nx.greedy_color(G, way).values())) for way in ("largest_first", "smallest_last")
    ]
    assert len(caught.value.best) < caught.value.upper_bound <= min(colors)


@needs_graphs
@pytest.mark.parametrize(
    ("name", "answer"),
    [("kidney-054", 618877968392), ("wdp-in401", 77417482), ("wdp-in601", 108800445)],
)
def test_known_weights(name, answer):
    weights = np.loadtxt(Path(GRAPHS, f"{name}.weights.gz"), np.int64).tolist()
    G = nx.Graph()
    G.add_nodes_from((node, {"weight": weight}) for node, weight in enumerate(weights))
    G.add_edges_from(np.loadtxt(Path(GRAPHS, f"{name}.edges.gz"), int).tolist())
    members, total = nx.max_weight_clique(G, backend="kplex")
    assert all(G.has_edge(*pair) for pair in itertools.combinations(members, 2))
    assert total == sum(weights[node] for node in members) == answer
