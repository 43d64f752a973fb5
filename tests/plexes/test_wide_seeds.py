"""Seeds that are cut out by blocks and folded."""

import collections
import random
from fractions import Fraction

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    Engine,
    engines,
    graphs,
    known_answers,
    needs_graphs,
    same_sets,
    shortcuts_forced,
)

import nx_kplex as kp

pytestmark = pytest.mark.kernels


def near_clique(size, fringe, misses, seed):
    """A complete graph in which each of a few nodes has lost up to `misses` edges."""
    rng = random.Random(seed)
    G = nx.complete_graph(rng.sample(range(size), size))
    ends = range(min(size, fringe + 2 * misses))
    for node in range(fringe):
        G.remove_edges_from((node, v) for v in rng.sample(ends, rng.randint(1, misses)))
    return G


dense_graphs = graphs(13) | st.builds(
    near_clique, st.just(13), st.integers(1, 6), st.integers(1, 11), st.integers(0, 10**6)
)


@given(dense_graphs, st.integers(1, 9), st.integers(1, 12), st.data())
def test_brute_force_agrees_with_folding_forced_on(instruction_set, G, k, min_size, data):
    nodes = data.draw(st.lists(st.sampled_from(list(G)), max_size=2)) if G else []
    expected = oracles.maximal_plexes(G, k, min_size)
    with shortcuts_forced():
        with data.draw(engines(instruction_set)).running():
            found = list(kp.maximal_k_plexes(G, k, min_size))
            around = list(kp.maximal_k_plexes(G, k, min_size, nodes=nodes))
            assert kp.k_plex_sizes(G, k, min_size) == collections.Counter(map(len, expected))
            membership = kp.k_plex_membership(G, k, min_size)
        assert found == list(kp.maximal_k_plexes(G, k, min_size))
    same_sets(found, expected)
    same_sets(around, oracles.maximal_plexes(G, k, min_size, nodes))
    assert membership == {v: sum(v in group for group in expected) for v in G}


@given(dense_graphs, st.integers(1, 9), st.data())
def test_brute_force_agrees_with_the_other_searches_folded(instruction_set, G, k, data):
    sizes = sorted(map(len, oracles.maximal_plexes(G, k)), reverse=True)
    cliques = oracles.maximal_plexes(G, 1)
    nx.set_node_attributes(G, {v: 1 + v * 7 % 5 for v in G}, "weight")
    heaviest = max((sum(G.nodes[v]["weight"] for v in c) for c in cliques), default=0)
    with shortcuts_forced(), data.draw(engines(instruction_set)).running():
        maximum = kp.maximum_k_plex(G, k)
        assert oracles.is_plex(G, maximum, k)
        assert len(maximum) == max(sizes, default=0)
        assert list(map(len, kp.largest_k_plexes(G, k, 9))) == sizes[:9]
        same_sets(kp.k_cliques(G, k), oracles.cliques(G, k))
        assert kp.count_k_cliques(G, k) == len(oracles.cliques(G, k))
        assert nx.max_weight_clique(G, backend="kplex")[1] == heaviest
        largest = nx.node_clique_number(G, backend="kplex")
    assert largest == {v: max(len(c) for c in cliques if v in c) for v in G}


@given(graphs(10), st.sampled_from(["0.5", "0.6", "0.75", "0.9"]), st.integers(1, 7))
def test_brute_force_agrees_with_folded_quasi_cliques(G, gamma, min_size):
    with shortcuts_forced():
        found = list(kp.maximal_quasi_cliques(G, Fraction(gamma), min_size))
    same_sets(found, oracles.maximal_quasi_cliques(G, Fraction(gamma), min_size))


@pytest.mark.parametrize("k", [2, 3, 5, 8, 12, 20, 127, 128])
def test_a_plain_search_agrees_on_mid_sized_graphs(k):
    for seed, size in enumerate([2 * k + 70, k + 30] if k <= 20 else [k + 30]):
        rng = random.Random(seed)
        G = near_clique(size, 5, 2, seed)
        # Three nodes that each miss about k others, so that a few deletions decide each result.
        for node, extra in zip((5, 6, 7), (0, -1, -2), strict=True):
            G.remove_edges_from((node, v) for v in rng.sample(range(8, k + 12), k + extra))
        min_size = size - (2 if k > 20 else 3)
        expected = oracles.large_maximal_plexes(G, k, min_size)
        assert expected or k < 5
        with Engine(budget=60, threads=2).running():
            same_sets(kp.maximal_k_plexes(G, k, min_size), expected)


@pytest.mark.parametrize("k", [1, 2, 3])
def test_a_plain_search_agrees_on_overlapping_sites(k):
    sites = [near_clique(90, 3, 2, seed) for seed in range(3)]
    G = nx.compose_all(nx.relabel_nodes(s, lambda v, i=i: v + 60 * i) for i, s in enumerate(sites))
    G.add_edges_from(nx.gnm_random_graph(len(G), 150, seed=k).edges)
    found = list(kp.maximal_k_plexes(G, k, 86))
    assert len(found) >= 3
    same_sets(found, oracles.large_maximal_plexes(G, k, 86))


@needs_graphs
@pytest.mark.parametrize(
    ("name", "k", "min_size", "answer"), known_answers("maximal_k_plexes", table="hard.csv")
)
def test_hard_answers(real_graph, name, k, min_size, answer):
    assert kp.count_maximal_k_plexes(real_graph(name), k, min_size) == answer
