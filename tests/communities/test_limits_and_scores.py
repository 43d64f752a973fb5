"""Finer communities, their order, and the scores in their table."""

import itertools
import math
import random

import networkx as nx
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import graphs

import nx_kplex as kp


def nested_groups():
    """Six loose groups, each made of three dense ones of eight nodes."""
    rng = random.Random(1)
    G = nx.empty_graph(144)
    for u, v in itertools.combinations(G, 2):
        if rng.random() < (0.95 if u // 8 == v // 8 else 0.2 if u // 24 == v // 24 else 0.004):
            G.add_edge(u, v, weight=rng.uniform(1, 2))
    return G


@pytest.mark.parametrize("limits", [{"max_size": 12}, {"min_density": 0.7}])
def test_limits_divide_a_community_into_its_dense_parts(limits):
    G = nested_groups()
    assert max(map(len, kp.overlapping_communities(G, scale="coarse"))) == 24
    found = kp.overlapping_communities(G, scale="coarse", **limits)
    assert len(found) == 18
    assert all(any(len(c ^ {*range(i, i + 8)}) <= 1 for c in found) for i in range(0, 144, 8))


@given(
    st.integers(0, 999), st.sampled_from(["fine", "coarse"]), st.integers(3, 30), st.floats(0, 1)
)
def test_fuzzed_communities_keep_within_the_limits_and_those_that_did_stay(
    seed, scale, most, least
):
    G = nx.powerlaw_cluster_graph(120, 3, 0.8, seed)
    found = kp.overlapping_communities(G, scale=scale, max_size=most, min_density=least)

    def fits(group):
        return len(group) <= most and nx.density(G.subgraph(group)) >= least

    assert all(map(fits, found))
    assert set(filter(fits, kp.overlapping_communities(G, scale=scale))) <= set(found)


@pytest.mark.parametrize("weight", ["weight", None])
def test_the_order_by_score_is_that_of_the_table(weight):
    G = nx.les_miserables_graph()
    found = kp.overlapping_communities(G, order="score", weight=weight)
    scores = [row["score"] for row in kp.describe_groups(G, found, weight=weight, scores=True)]
    assert scores == sorted(scores, reverse=True)
    assert found != (by_size := kp.overlapping_communities(G, weight=weight))
    assert set(found) == set(by_size)


@given(graphs(9), st.booleans(), st.randoms(use_true_random=False))
def test_fuzzed_scores_follow_their_definitions(G, directed, rng):
    G = nx.DiGraph(G) if directed else G
    G.remove_edges_from([edge for edge in G.edges if rng.random() < 0.3])
    nx.set_edge_attributes(G, {edge: rng.choice([1, 30, 0.25]) for edge in G.edges}, "w")
    groups = [set(rng.sample(list(G), rng.randint(0, len(G)))) for _ in range(6)]
    for index, row in enumerate(kp.describe_groups(G, groups, weight="w", scores=True)):
        group = groups[index]
        inner, volume = G.subgraph(group).size("w"), sum(d for _, d in G.degree(group, "w"))
        edges = nx.Graph(G.subgraph(group)).size()
        outer = [i for i, other in enumerate(groups) if i != index and group <= other]
        assert row["edges"] == edges
        assert row["score"] == pytest.approx(2 * inner / volume if volume else 0)
        assert row["mean_weight"] == pytest.approx(
            inner / edges if edges else math.nan, nan_ok=True
        )
        assert row["within"] == min(outer, key=lambda i: len(groups[i]), default=None)


@pytest.mark.parametrize(
    ("keywords", "error", "message"),
    [
        ({"order": "best"}, ValueError, "order .* 'best'"),
        ({"max_size": 0}, ValueError, "max_size .* 0"),
        ({"max_size": 2.5}, TypeError, "max_size .* 2.5"),
        ({"min_density": 1.5}, ValueError, "min_density .* 1.5"),
        ({"min_density": "high"}, TypeError, "min_density .* 'high'"),
    ],
)
def test_bad_arguments(keywords, error, message):
    with pytest.raises(error, match=message):
        kp.overlapping_communities(nx.Graph(), **keywords)
