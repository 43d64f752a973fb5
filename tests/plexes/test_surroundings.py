"""Hubs, and searches around some nodes."""

import contextlib
import itertools
import random
import tracemalloc
from unittest import mock

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import engines, graphs, same_sets, seeding_defaults, shortcuts_forced

import nx_kplex as kp
from nx_kplex._engine import hardware
from nx_kplex._engine.search import Options
from nx_kplex._engine.threads import ThreadRunner
from nx_kplex._graph import cache
from nx_kplex._graph.required import Region
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes.searches import maximal_request


def with_hub(G):
    return nx.full_join(G, nx.empty_graph([-1]))


@given(st.integers(0, 10**6), st.integers(4, 6), st.integers(0, 1), st.integers(1, 2), st.data())
def test_brute_force_agrees_with_walks_around_hubs(seed, k, beyond, hubs, data):
    rng = random.Random(seed)
    G = nx.gnm_random_graph(14, rng.randint(8, 8 * k - 12), seed)
    for _ in range(rng.randint(0, 3)):
        G.add_edges_from(itertools.combinations(rng.sample(range(14), k - 1), 2))
    G.add_edges_from((-h, v) for h in range(1, hubs + 1) for v in list(G) if rng.random() < 0.95)
    min_size = 2 * k - 1 + beyond
    with shortcuts_forced(), data.draw(engines(hardware.instruction_set)).running():
        same_sets(kp.maximal_k_plexes(G, k, min_size), oracles.maximal_plexes(G, k, min_size))
        assert len(kp.maximum_k_plex(G, k)) == max(map(len, oracles.maximal_plexes(G, k)))


def with_two_hubs(G):
    """Each has every other node, so the one is two hops from most neighbours of the other."""
    return nx.compose(G, nx.Graph((-1 - v % 2, v) for v in G))


@pytest.mark.parametrize(
    "make",
    [
        lambda n: with_hub(nx.cycle_graph(n)),
        lambda n: with_hub(nx.random_regular_graph(3, n, seed=2)),
        lambda n: with_two_hubs(nx.random_regular_graph(3, n, seed=2)),
    ],
)
def test_hubs_leave_the_steps_about_linear(make):
    def steps(size):
        whole = Region.whole(cache.as_indexed(make(size)), 1)
        run = ThreadRunner(
            maximal_request(whole, 4, 7, Tally.COUNT).planned(Options()).plan, Options(1)
        )
        list(run.batches())
        return run.rounds.steps

    assert steps(8000) < 20 * steps(1000)


def test_far_triangles_share_a_result_through_a_hub():
    G = nx.circular_ladder_graph(500)
    triangles = [frozenset(range(start, start + 3)) for start in (2000, 2003, 2006)]
    G.add_edges_from(edge for nodes in triangles for edge in itertools.combinations(nodes, 2))
    found = set(kp.maximal_k_plexes(with_hub(G), 4))
    pairs = {a | b | {-1} for a, b in itertools.combinations(triangles, 2)}
    assert pairs <= found
    # The others are the hub with two neighbouring squares of the ladder.
    assert len(found - pairs) == 500


@given(graphs(11).filter(len), st.integers(1, 4), st.integers(0, 3), st.data())
def test_brute_force_agrees_in_a_corner_of_a_large_graph(small, k, beyond, data):
    nodes = data.draw(st.lists(st.sampled_from(list(small)), min_size=1, max_size=2))
    G = nx.union(nx.path_graph(range(100, 600)), small)
    expected = oracles.maximal_plexes(small, k, 2 * k - 1 + beyond, nodes)
    for _ in range(2):
        same_sets(kp.maximal_k_plexes(G, k, 2 * k - 1 + beyond, nodes=nodes), expected)
    if expected:
        assert len(kp.maximum_k_plex(G, k, nodes=nodes)) == max(map(len, expected))


def test_a_search_around_a_node_neither_reads_nor_allocates_for_the_rest():
    G = nx.circulant_graph(60_000, [1, 2, 3])
    assert len(kp.maximum_k_plex(G, 2, nodes=[7])) == 5
    tracemalloc.start()
    with mock.patch.object(cache, "_fingerprint", side_effect=AssertionError):
        assert kp.count_maximal_k_plexes(G, 2, 5, nodes=[9]) == 5
        assert len(kp.maximum_k_plex(G, 2, nodes=[9])) == 5
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert peak < len(G)


@pytest.mark.parametrize("edge", list(itertools.combinations(range(6), 2)))
def test_a_bulk_update_that_failed_is_noticed_around_the_nodes(edge):
    G = nx.union(nx.cycle_graph(6), nx.path_graph(range(10, 40)))
    list(kp.maximal_k_plexes(G, 2, nodes=[0]))
    with contextlib.suppress(nx.NetworkXError):
        (G.remove_edges_from if edge in G.edges else G.add_edges_from)(
            itertools.chain([edge], map(nx.Graph().neighbors, [0]))
        )
    expected = oracles.maximal_plexes(G.subgraph(range(6)), 2, 3, [0])
    same_sets(kp.maximal_k_plexes(G, 2, nodes=[0]), expected)


def test_around_the_centre_of_a_star():
    G = kp.CSRGraph.from_edges(np.column_stack([np.zeros(300_000, int), np.arange(1, 300_001)]))
    assert kp.count_maximal_k_plexes(G, 2, 5, nodes=[0]) == 0
    assert len(kp.maximum_k_plex(G, 2, nodes=[0])) == 3


def test_two_far_apart_hubs_are_walked_around():
    """Each has half of a sparse graph, and thirty nodes in triangles have both."""
    G = with_two_hubs(nx.random_regular_graph(3, 600, seed=1))
    for first in range(2000, 2030, 3):
        G.add_edges_from(nx.complete_graph([-1, -2, first, first + 1, first + 2]).edges)
        G.add_edges_from([(first, first - 2000), (first + 1, first - 1999)])
    G.remove_edges_from([(-1, -2)])
    found = list(kp.maximal_k_plexes(G, 4))
    with seeding_defaults(hub_ratio=10**6):
        same_sets(found, kp.maximal_k_plexes(G, 4))
    assert found
