import collections

import networkx as nx
import oracles
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import engines, graphs, same_sets

import nx_kplex as kp


@given(graphs(), st.integers(1, 4), st.integers(1, 7), st.data())
def test_sizes_and_membership_agree_with_brute_force(instruction_set, G, k, min_size, data):
    groups = oracles.maximal_plexes(G, k, min_size)
    with data.draw(engines(instruction_set)).running():
        sizes = kp.k_plex_sizes(G, k, min_size)
        membership = kp.k_plex_membership(G, k, min_size)
    assert list(sizes.items()) == sorted(collections.Counter(map(len, groups)).items())
    assert list(membership.items()) == [(v, sum(v in group for group in groups)) for v in G]


@given(graphs(11), st.integers(1, 3), st.integers(1, 7))
def test_communities_agree_with_brute_force(G, k, min_size):
    expected = oracles.percolate(oracles.maximal_plexes(G, k, min_size), min_size - 1)
    same_sets(kp.k_plex_communities(G, k, min_size), expected)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize(("k", "min_size"), [(1, 4), (2, 6), (3, 9)])
def test_communities_among_more_nodes_than_a_signature_has_bits(seed, k, min_size):
    G = nx.random_geometric_graph(220, 0.11, seed=seed)
    expected = oracles.percolate(list(kp.maximal_k_plexes(G, k, min_size)), min_size - 1)
    assert len(expected) > 1
    same_sets(kp.k_plex_communities(G, k, min_size), expected)


def test_summaries_drop_into_pandas_and_networkx():
    G = nx.les_miserables_graph()
    sizes, membership = kp.k_plex_sizes(G, 2, 6), kp.k_plex_membership(G, 2, 6)
    nx.set_node_attributes(G, membership, "groups")
    assert pd.Series(membership).sum() == sum(size * n for size, n in pd.Series(sizes).items())
    assert G.nodes["Gavroche"]["groups"] == membership["Gavroche"] > 0
    assert {type(n) for n in [*sizes, *sizes.values(), *membership.values()]} == {int}
