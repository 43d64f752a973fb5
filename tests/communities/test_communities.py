"""Disjoint k-plexes, and the progress of percolation."""

import contextlib
from unittest import mock

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BOUNDARIES, Engine, engines, graphs, needs_graphs, padded

import nx_kplex as kp
from nx_kplex._communities import percolation as communities
from nx_kplex._plexes import disjoint_search as disjoint

pytestmark = pytest.mark.kernels


def check_each_is_a_maximum(G, groups, k, min_size, largest):
    left = set(G)
    for group in groups:
        assert group <= left
        assert oracles.is_plex(G, group, k)
        assert len(group) == largest(G.subgraph(left)) >= min_size
        left -= group
    assert largest(G.subgraph(left)) < min_size


@given(graphs(), st.integers(1, 4), st.integers(1, 6), st.sampled_from([0.25, 1]), st.data())
def test_disjoint_against_brute_force(instruction_set, G, k, min_size, density, data):
    rules = {"WALK_UP_TO_DENSITY": density, "ENTRIES_PER_CLASH": data.draw(st.integers(1, 40))}
    with data.draw(engines(instruction_set)).running(), mock.patch.multiple(disjoint, **rules):
        groups = list(kp.disjoint_k_plexes(G, k, min_size))
    check_each_is_a_maximum(
        G, groups, k, min_size, lambda H: max(map(len, oracles.plexes(H, k)), default=0)
    )


@pytest.mark.parametrize("size", BOUNDARIES)
def test_disjoint_on_both_sides_of_each_width(instruction_set, size):
    small = nx.gnp_random_graph(10, 0.6, seed=size)
    G, padding = padded(small, size)
    G = nx.disjoint_union_all([G] * 3)
    with Engine(instruction_set).running(), mock.patch.object(disjoint, "WALK_UP_TO_DENSITY", 1):
        sizes = [len(group) for group in kp.disjoint_k_plexes(G, 2, 20)]
    assert sizes == [len(padding) + max(map(len, oracles.plexes(small, 2)))] * 3


@pytest.mark.parametrize("k", [1, 2, 3, 5])
@pytest.mark.parametrize("patience", [10, 4000])
def test_disjoint_in_a_sparse_graph_on_any_threads(k, patience):
    G = nx.powerlaw_cluster_graph(300, 6, 0.7, seed=k)
    with mock.patch.object(disjoint, "ENTRIES_PER_CLASH", patience):
        groups = list(kp.disjoint_k_plexes(G, k, n_jobs=1))
        assert list(kp.disjoint_k_plexes(G, k, n_jobs=3)) == groups
    check_each_is_a_maximum(G, groups, k, 2 * k - 1, lambda H: len(kp.maximum_k_plex(H, k)))


def test_disjoint_is_lazy_and_has_arrays():
    G = nx.disjoint_union(nx.gnp_random_graph(400, 0.9, seed=1), nx.complete_graph(450))
    offsets, members = next(kp.disjoint_k_plexes(G, 2).arrays())
    assert (offsets.tolist(), sorted(members)) == ([0, 450], list(range(400, 850)))
    assert list(kp.disjoint_k_plexes(nx.path_graph(3), 10**30, 1)) == [{0, 1, 2}]


@needs_graphs
def test_disjoint_on_a_real_graph(real_graph):
    graph = real_graph("email-enron")
    groups = list(kp.disjoint_k_plexes(graph, 2))
    assert len(groups[0]) == len(kp.maximum_k_plex(graph, 2))
    covered = set().union(*groups)
    assert sum(map(len, groups)) == len(covered)
    rest = graph.to_networkx().subgraph(set(graph) - covered)
    assert max(degree for _, degree in rest.degree) <= 1


def test_progress_of_percolation_covers_the_linking(monkeypatch):
    reports = []
    bar = contextlib.nullcontext(lambda share, status: reports.append((share, status)))
    monkeypatch.setattr(communities, "progress_bar", lambda shown: bar)
    assert list(kp.k_plex_communities(nx.gnp_random_graph(60, 0.5, seed=1), 2, 5, progress=True))
    shares = [share for share, _ in reports]
    assert shares == sorted(shares)
    assert shares.index(1.0) == len(shares) - 1
    assert sum(status == "linking" for _, status in reports) > 10
