"""The best group so far and the bound, wherever a search for a maximum is stopped."""

import math
import re
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BOUNDARIES, Engine, engines, graphs, needs_graphs, padded, ticking

import nx_kplex as kp
from nx_kplex._engine.search import Options
from nx_kplex._graph.cache import as_indexed
from nx_kplex._graph.reduce import Subgraph
from nx_kplex._optimum import anytime as ends
from nx_kplex._optimum import heuristics, incumbent
from nx_kplex._optimum.heuristics import Tabu
from nx_kplex._plexes.maximum_search import maximum_search

larger_graphs = st.builds(
    nx.gnp_random_graph, st.integers(25, 45), st.sampled_from([0.3, 0.6, 0.8]), st.integers(0, 999)
)


def short_turns():
    return mock.patch.object(heuristics, "_LOOKS_PER_TURN", 5000)


@given(graphs(12).filter(len), st.integers(1, 6), st.integers(0, 3), st.booleans())
def test_brute_force_agrees_with_the_local_search(instruction_set, G, k, required, weighted):
    G = nx.convert_node_labels_to_integers(G)
    kept = set(list(G)[:required])
    weights = np.arange(len(G)) * 5 % 7 * (weighted and k == 1) + 1
    with Engine(instruction_set).running():
        walk = Tabu(
            Subgraph.whole(as_indexed(G).adjacency), k, np.array(sorted(kept), np.int32), weights
        )
    found = set(walk.best_after(20_000).tolist())
    if not oracles.is_plex(G, kept, k):
        assert found == kept
        return
    assert oracles.is_plex(G, found, k)
    assert found >= kept
    assert weights[list(found)].sum() == max(
        weights[list(plex)].sum() for plex in oracles.plexes(G, k) if plex >= kept
    )


@pytest.mark.parametrize("size", BOUNDARIES)
def test_the_local_search_is_the_same_on_both_sides_of_each_width(instruction_set, size):
    small = nx.gnp_random_graph(14, 0.45, seed=size)
    G, padding = padded(small, size)
    whole = Subgraph.whole(as_indexed(G).adjacency)
    with Engine(instruction_set).running():
        found = Tabu(whole, 3).best_after(5000)
    assert found.tolist() == Tabu(whole, 3).best_after(5000).tolist()
    assert oracles.is_plex(G, set(as_indexed(G).labels_of(found)), 3)
    assert len(found) == max(map(len, oracles.plexes(small, 3))) + len(padding)


def test_the_local_search_keeps_to_the_densest_nodes_of_a_large_graph():
    G = nx.disjoint_union(nx.cycle_graph(5000), nx.complete_graph(9))
    found = Tabu(Subgraph.whole(as_indexed(G).adjacency).in_degeneracy_order(), 2).best_after(10**5)
    assert set(found.tolist()) == set(range(5000, 5009))


@given(graphs(13).filter(len), st.integers(1, 6), st.integers(0, 1), st.data())
def test_brute_force_agrees_with_refutations(instruction_set, G, k, required, data):
    size = max(len(p) for p in oracles.plexes(G, k) if p >= set(list(G)[:required]))
    nodes = np.arange(required, dtype=np.int32)
    maximum = maximum_search(as_indexed(G).adjacency, k, Options(), nodes)
    maximum.guess()
    with data.draw(engines(instruction_set)).running():
        for value in range(len(maximum.best) + 1, len(G) + 1):
            assert maximum.refutes(value, len(G), Options()) == (value > size)


@given(larger_graphs, st.sampled_from([1, 2, 3, 4, 0.6, 0.8]), st.integers(0, 400), st.data())
def test_both_ends_are_true_wherever_the_search_is_stopped(instruction_set, G, k, ticks, data):
    nodes = data.draw(st.sampled_from([None, [0]])) if k >= 1 else None

    def search(**options):
        if k < 1:
            return kp.maximum_quasi_clique(G, k, **options)
        return kp.maximum_k_plex(G, k, nodes=nodes, **options)

    G.remove_nodes_from(range(28 if k < 1 else 99, len(G)))
    size = len(search())
    with (
        Engine(instruction_set, budget=3).running(),
        mock.patch.multiple(ends, HEAD_START=0.05, _FIRST_SECONDS=10_000),
        short_turns(),
        ticking(),
    ):
        try:
            bound = len(best := search(time_limit=1000 * ticks))
        except kp.SearchTimeout as error:
            best, bound = error.best, error.upper_bound
    assert len(best) <= size <= bound
    assert best >= set(nodes or ())
    if k < 1:
        assert oracles.is_quasi_clique(G, best, Fraction(str(k)))
    else:
        assert oracles.is_plex(G, best, k)


@given(larger_graphs, st.integers(1, 4), st.data())
def test_a_search_that_ends_gives_one_answer_whatever_ran_beside_it(instruction_set, G, k, data):
    with mock.patch.multiple(incumbent, TABU_FROM_NODES=0, TABU_FROM_DENSITY=0):
        expected = kp.maximum_k_plex(G, k)
        with (
            data.draw(engines(instruction_set)).running(),
            mock.patch.multiple(ends, STEADY_SHARE=0.5, HEAD_START=0, _SHARE_IF_APART=1e-9),
            mock.patch.multiple(ends, _SHARE_IF_CLOSE=1e-9),
            short_turns(),
        ):
            assert kp.maximum_k_plex(G, k, time_limit=2e6) == expected
    assert oracles.is_plex(G, expected, k)
    assert kp.count_maximal_k_plexes(G, k, len(expected) + 1) == 0


def test_the_bar_shows_both_ends_as_they_close():
    G, shown = nx.gnp_random_graph(200, 0.9, seed=1), []
    bar = mock.MagicMock()
    bar.return_value.__enter__.return_value = lambda share, status: shown.append(status)
    with (
        mock.patch.multiple(ends, progress_bar=bar, _FIRST_SECONDS=10_000),
        short_turns(),
        Engine(budget=200).running(),
        ticking(),
        pytest.raises(kp.SearchTimeout) as caught,
    ):
        kp.maximum_k_plex(G, 3, time_limit=1000 * 2000, progress=True)
    lows, highs = zip(*(map(int, re.findall(r"\d+", status)) for status in shown), strict=True)
    assert list(lows) == sorted(lows)
    assert list(highs) == sorted(highs, reverse=True)
    assert lows[0] < lows[-1] <= len(caught.value.best)
    assert highs[0] > highs[-1] >= caught.value.upper_bound


@needs_graphs
@pytest.mark.parametrize(
    ("name", "k", "size"),
    [("C250.9", 2, 54), ("C500.9", 2, 68), ("brock400_2", 4, 40), ("keller5", 4, 48)],
)
def test_the_local_search_matches_a_plain_tabu_search(real_graph, name, k, size):
    walk = Tabu(Subgraph.whole(as_indexed(real_graph(name)).adjacency), k)
    assert len(walk.best_after(10**6, size)) >= size


def test_a_node_with_few_neighbours_is_searched_in_a_small_region():
    G = nx.powerlaw_cluster_graph(3000, 2, 0.3, seed=1)
    G.add_edge("a", "b")
    G.add_node("alone")
    with mock.patch.object(kp._plexes.maximum, "maximum_search", wraps=maximum_search) as made:
        for node in ["a", "alone", *range(2900, 3000)]:
            found = kp.maximum_k_plex(G, 3, nodes=[node])
            assert node in found
            assert oracles.is_plex(G, found, 3)
            assert len(found) >= min(G.degree[node] + 3, 4)
    assert max(call.args[0].size for call in made.call_args_list) < math.sqrt(len(G)) * 10


@pytest.mark.parametrize("k", [1, 2, 3])
def test_the_local_search_keeps_a_required_node_beside_a_larger_group(k):
    G = nx.gnp_random_graph(100, 0.7, seed=1)
    G.add_edges_from((u, v) for u in range(70, 100) for v in range(70, u))
    for node in range(5):
        found = kp.maximum_k_plex(G, k, nodes=[node])
        assert node in found
        assert oracles.is_plex(G, found, k)
        assert kp.count_maximal_k_plexes(G, k, len(found) + 1, nodes=[node]) == 0
