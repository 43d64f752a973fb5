"""Each of these would run for hours, or fill memory, if it were handled naively."""

import itertools
import math

import networkx as nx
import numpy as np
import pytest

import nx_kplex as kp

HUGE = 10**18


def first(results, count=3):
    return [len(group) for group in itertools.islice(results, count)]


@pytest.mark.parametrize("missing", [0, 4])
def test_a_clique_of_5000(missing):
    edges = np.column_stack(np.triu_indices(5000, 1)).astype(np.int32)
    gone = (edges[:, 0] < missing) & (edges[:, 1] == edges[:, 0] + 2000)
    G = kp.CSRGraph.from_edges(edges[~gone])
    assert kp.k_plex_sizes(G, 1) == {5000 - missing: 2**missing}
    assert first(kp.maximal_k_plexes(G, 2)) == [5000]
    assert len(kp.maximum_k_plex(G, 1)) == 5000 - missing
    assert kp.count_k_cliques(G, 3) == math.comb(5000, 3) - missing * 4998
    assert first(kp.k_cliques(G, 2500)) == [2500] * 3
    assert first(kp.maximal_quasi_cliques(G, 0.9, 10), 1) == [5000]


def test_a_star_of_a_million_leaves():
    G = kp.CSRGraph.from_edges(np.column_stack([np.zeros(10**6, int), np.arange(1, 10**6 + 1)]))
    assert kp.count_maximal_k_plexes(G, 1) == kp.count_k_cliques(G, 2) == 10**6
    assert first(kp.maximal_k_plexes(G, 2)) == [3] * 3
    assert first(kp.maximal_k_plexes(G, 3, 1, nodes=[0])) == [4] * 3
    assert kp.count_maximal_k_plexes(G, 3) == 0
    assert len(kp.maximum_k_plex(G, 3)) == 4
    assert first(kp.largest_k_plexes(G, 2, 2)) == [3, 3]
    assert first(kp.k_plex_communities(G, 1, 2)) == [10**6 + 1]


def test_a_complete_bipartite_graph():
    G = kp.CSRGraph.from_networkx(nx.complete_bipartite_graph(400, 400))
    assert kp.count_maximal_k_plexes(G, 1) == 400**2
    assert first(kp.maximal_k_plexes(G, 3)) == [6] * 3
    assert kp.count_maximal_k_plexes(G, 3, 7) == kp.count_k_cliques(G, 3) == 0
    assert len(kp.maximum_k_plex(G, 3)) == 6


def test_a_million_isolated_nodes():
    G = kp.CSRGraph.from_edges(np.arange(10**6).repeat(2).reshape(-1, 2))
    assert kp.count_maximal_k_plexes(G, 1) == kp.count_k_cliques(G, 1) == 10**6
    assert kp.count_maximal_k_plexes(G, 2) == 0
    assert first(kp.maximal_k_plexes(G, 3, 1)) == [3] * 3
    assert len(kp.maximum_k_plex(G, 7)) == 7
    assert first(kp.maximal_k_plexes(G, HUGE, 1)) == [10**6]
    assert len(kp.maximum_k_plex(G, HUGE)) == 10**6


@pytest.mark.parametrize("huge", [HUGE, 10**400])
def test_huge_k_or_min_size(huge):
    G = nx.karate_club_graph()
    everything = frozenset(G)
    assert (
        list(kp.maximal_k_plexes(G, huge, 1)) == kp.largest_k_plexes(G, huge, huge) == [everything]
    )
    assert kp.maximum_k_plex(G, huge) == kp.maximum_k_plex(G, huge, nodes=[3]) == everything
    assert list(kp.k_plex_communities(G, huge, 2)) == [everything]
    assert kp.is_k_plex(G, G, huge)
    assert kp.count_maximal_k_plexes(G, huge) == kp.count_maximal_k_plexes(G, 2, huge) == 0
    assert kp.count_k_cliques(G, huge) == kp.estimate_maximal_k_plexes(G, 2, huge).count == 0
    assert list(kp.k_cliques(G, huge)) == list(kp.maximal_quasi_cliques(G, 0.5, huge)) == []
    assert list(kp.k_plex_communities(G, 2, huge)) == []
