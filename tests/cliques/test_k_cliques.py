import itertools
import math
import sys
from unittest import mock

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    BOUNDARIES,
    Engine,
    engines,
    graphs,
    known_answers,
    needs_graphs,
    padded,
    same_sets,
)

import nx_kplex as kp
from nx_kplex._cliques import searches

pytestmark = pytest.mark.kernels


@given(graphs(15), st.integers(1, 9), st.sampled_from([2, 99]), st.data())
def test_brute_force_agrees(instruction_set, G, k, edge_seeds_from, data):
    expected = oracles.cliques(G, k)
    with mock.patch.multiple(searches, EDGE_SEEDS_FROM_K=edge_seeds_from, EDGE_SEEDS_FROM_WIDTH=0):
        with data.draw(engines(instruction_set)).running():
            found = list(kp.k_cliques(G, k))
            assert kp.count_k_cliques(G, k) == len(expected)
        assert found == list(kp.k_cliques(G, k))
    same_sets(found, expected)


@pytest.mark.parametrize("size", BOUNDARIES)
def test_counts_on_both_sides_of_each_width(instruction_set, size):
    small = nx.gnp_random_graph(14, 0.75, seed=size)
    by_size = [1] + [len(oracles.cliques(small, k)) for k in range(1, 15)]
    G, padding = padded(small, size + 5)
    for k in (3, 4, 12, 40, size // 2):
        expected = sum(n * math.comb(len(padding), k - j) for j, n in enumerate(by_size) if j <= k)
        with Engine(instruction_set, budget=50).running():
            assert kp.count_k_cliques(G, k) == expected


@pytest.mark.parametrize("size", BOUNDARIES)
def test_listing_on_both_sides_of_each_width(instruction_set, size):
    small = nx.gnp_random_graph(12, 0.7, seed=size)
    G, padding = padded(small, size + 5)
    most = max(map(len, oracles.plexes(small, 1)))
    expected = {clique | padding for clique in oracles.cliques(small, most)}
    with Engine(instruction_set, budget=50).running():
        same_sets(kp.k_cliques(G, most + len(padding)), expected)


def test_counts_past_128_bits():
    assert kp.count_k_cliques(nx.complete_graph(300), 140) == math.comb(300, 140)
    pairs = nx.complete_multipartite_graph(*[2] * 100)
    assert kp.count_k_cliques(pairs, 60) == math.comb(100, 60) * 2**60


@pytest.mark.parametrize("size", [66, 67, 68, 69, 255, 256, 257])
def test_binomials_on_both_sides_of_64_bits(size):
    # The missing edges keep the graph from being counted as one clique, without a search.
    G = nx.complete_graph(size + 2)
    G.remove_edges_from([(0, 1), (2, 3)])
    for k in [*range(4, 14), *range(30, 38), size - 9, size]:
        expected = sum(w * math.comb(size - 2, k - i) for i, w in enumerate([1, 4, 4]))
        assert kp.count_k_cliques(G, k) == expected


def test_listing_is_lazy():
    first = list(itertools.islice(kp.k_cliques(nx.complete_graph(300), 140), 1000))
    assert len(set(first)) == 1000
    assert {len(clique) for clique in first} == {140}


@pytest.mark.parametrize("function", [kp.k_cliques, kp.count_k_cliques])
def test_k_below_one(function):
    with pytest.raises(ValueError, match="k must be at least 1, not 0"):
        function(nx.path_graph(3), 0)


@needs_graphs
@pytest.mark.parametrize(("name", "k", "_", "answer"), known_answers("k_cliques"))
def test_known_answers(real_graph, name, k, _, answer):
    assert kp.count_k_cliques(real_graph(name), k) == answer
    if answer < 3_000_000:
        assert sum(1 for _ in kp.k_cliques(real_graph(name), k)) == answer


@pytest.mark.parametrize("progress", [False, True])
def test_a_count_too_long_to_print(progress):
    G = kp.CSRGraph.from_edges(np.column_stack(np.triu_indices(2200, 1)))
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(640)
    try:
        count = kp.count_k_cliques(G, 1100, progress=progress)
    finally:
        sys.set_int_max_str_digits(limit)
    assert count == math.comb(2200, 1100)
