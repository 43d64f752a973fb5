import itertools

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

pytestmark = pytest.mark.kernels


@given(graphs(), st.integers(1, 6), st.integers(-6, 4), st.data())
def test_brute_force_agrees(instruction_set, G, k, beyond, data):
    min_size = max(1, 2 * k - 1 + beyond)
    expected = oracles.maximal_plexes(G, k, min_size)
    with data.draw(engines(instruction_set)).running():
        found = list(kp.maximal_k_plexes(G, k, min_size))
        assert kp.count_maximal_k_plexes(G, k, min_size) == len(expected)
    same_sets(found, expected)
    assert found == list(kp.maximal_k_plexes(G, k, min_size))


@given(st.integers(0, 10**6), st.integers(2, 4), st.integers(-2, 2), st.data())
def test_brute_force_agrees_where_two_hop_nodes_are_many(instruction_set, seed, k, beyond, data):
    G = nx.gnp_random_graph(31 - 4 * k, 0.35, seed)
    min_size = max(1, 2 * k - 1 + beyond)
    with data.draw(engines(instruction_set)).running():
        found = list(kp.maximal_k_plexes(G, k, min_size))
    same_sets(found, oracles.maximal_plexes(G, k, min_size))
    assert found == list(kp.maximal_k_plexes(G, k, min_size))


@given(graphs(14).filter(len), st.integers(1, 5), st.integers(1, 8), st.data())
def test_nodes_keeps_the_results_that_hold_them(instruction_set, G, k, min_size, data):
    nodes = data.draw(st.lists(st.sampled_from(list(G)), max_size=4))
    expected = oracles.maximal_plexes(G, k, min_size, nodes)
    with data.draw(engines(instruction_set)).running():
        same_sets(kp.maximal_k_plexes(G, k, min_size, nodes=iter(nodes)), expected)
        assert kp.count_maximal_k_plexes(G, k, min_size, nodes=nodes) == len(expected)


@pytest.mark.parametrize("size", BOUNDARIES)
@pytest.mark.parametrize("k", [1, 2, 3])
def test_both_sides_of_each_width(instruction_set, size, k):
    small = nx.gnp_random_graph(16, 0.45, seed=size)
    # The first seed misses most of the small graph, so its positions are about this many fewer.
    for spare in (0, 9, 10, 11):
        G, padding = padded(small, size + spare)
        expected = {group | padding for group in oracles.maximal_plexes(small, k)}
        with Engine(instruction_set, budget=50).running():
            same_sets(kp.maximal_k_plexes(G, k), expected)


def test_search_deeper_than_the_recursion_limit():
    # Each of 150 missing edges takes one level.
    G = nx.complete_multipartite_graph(*[2] * 150)
    first = list(itertools.islice(kp.maximal_k_plexes(G, 1), 500))
    assert len(set(first)) == 500
    assert all(len(group) == 150 and oracles.is_plex(G, group, 1) for group in first[::50])


@pytest.mark.parametrize("k", [126, 127, 128, 129, 300])
def test_k_beyond_a_byte(k):
    G = nx.empty_graph(k + 1)
    same_sets(kp.maximal_k_plexes(G, k, 1), {frozenset(G) - {v} for v in G})


def test_hubs_are_not_lost_when_their_lists_are_skipped():
    small = nx.gnp_random_graph(16, 0.7, seed=3)
    G = small.copy()
    # Disjoint 7-cliques through three hubs make their degrees huge and survive the reductions.
    gadgets = [
        frozenset([hub, *range(100 + 6 * i, 106 + 6 * i)]) for i, hub in enumerate([0, 1, 2] * 400)
    ]
    for gadget in gadgets:
        G.add_edges_from(itertools.combinations(gadget, 2))
    same_sets(kp.maximal_k_plexes(G, 2, 7), oracles.maximal_plexes(small, 2, 7) | set(gadgets))


def test_default_min_size_is_2k_minus_1():
    G = nx.karate_club_graph()
    assert list(kp.maximal_k_plexes(G, 3)) == list(kp.maximal_k_plexes(G, 3, 5))
    assert kp.count_maximal_k_plexes(G, 3) < kp.count_maximal_k_plexes(G, 3, 4)


def test_a_result_is_found_when_nodes_is_all_of_it():
    G = nx.disjoint_union(nx.complete_graph(4), nx.complete_graph(5))
    assert list(kp.maximal_k_plexes(G, 2, nodes=range(4))) == [frozenset(range(4))]


@given(graphs(8), st.integers(1, 4), st.data())
def test_is_k_plex(G, k, data):
    nodes = data.draw(st.lists(st.sampled_from(list(G)))) if G else []
    for graph in (G, kp.CSRGraph.from_networkx(G)):
        assert kp.is_k_plex(graph, nodes, k) is oracles.is_plex(G, set(nodes), k)
        with pytest.raises(nx.NodeNotFound, match="99"):
            kp.is_k_plex(graph, [*nodes, 99], k)


@pytest.mark.parametrize(
    ("arguments", "error", "message"),
    [
        ({"k": 0}, ValueError, "k must be at least 1, not 0"),
        ({"k": 2.0}, TypeError, "k must be an integer, not 2.0"),
        ({"k": True}, TypeError, "k must be an integer, not True"),
        ({"min_size": -1}, ValueError, "min_size must be at least 1, not -1"),
        ({"min_size": "3"}, TypeError, "min_size must be an integer, not '3'"),
        ({"nodes": [99]}, nx.NodeNotFound, "99"),
        ({"nodes": [[0]]}, nx.NodeNotFound, r"\[0\]"),
        ({"nodes": 0}, TypeError, "nodes must be an iterable of nodes, not 0"),
        ({"n_jobs": 0}, ValueError, "n_jobs .* not 0"),
        ({"n_jobs": 1.5}, TypeError, "n_jobs must be an integer, not 1.5"),
        ({"progress": "yes"}, TypeError, "progress .* 'yes'"),
        ({"G": nx.DiGraph([(0, 1)])}, nx.NetworkXNotImplemented, r"undirected\(\).*reciprocal"),
        ({"G": np.eye(2)}, TypeError, "G must be .* not numpy.ndarray"),
        ({"G": [(0, 1)]}, TypeError, "G must be .* not list"),
    ],
)
@pytest.mark.parametrize("function", [kp.maximal_k_plexes, kp.count_maximal_k_plexes])
@pytest.mark.parametrize("backend", [None, "kplex"])
def test_bad_arguments_raise_at_the_call(function, backend, arguments, error, message):
    with pytest.raises(error, match=message):
        function(**{"G": nx.path_graph(3), "k": 2, **arguments}, backend=backend)


def test_numpy_integers_are_integers():
    G = nx.complete_graph(4)
    found = kp.maximal_k_plexes(G, np.int8(2), np.uint64(3), n_jobs=np.int32(1))
    assert list(found) == [frozenset(G)]


@needs_graphs
@pytest.mark.parametrize(
    ("name", "k", "min_size", "answer"),
    [row for row in known_answers("maximal_k_plexes") if row[3] < 10**7],
)
def test_known_answers(real_graph, name, k, min_size, answer):
    assert kp.count_maximal_k_plexes(real_graph(name), k, min_size) == answer


@needs_graphs
@pytest.mark.parametrize(("name", "k", "min_size"), [("jazz", 5, 19), ("ca-hepph", 2, 30)])
def test_order_on_real_graphs_is_always_the_same(real_graph, instruction_set, name, k, min_size):
    expected = list(kp.maximal_k_plexes(real_graph(name), k, min_size, n_jobs=1))
    with Engine(instruction_set, budget=700, threads=3).running():
        assert list(kp.maximal_k_plexes(real_graph(name), k, min_size)) == expected
