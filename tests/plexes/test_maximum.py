import functools
import itertools
import math
import pickle
import random
from unittest import mock

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    BOUNDARIES,
    Engine,
    endless_graph,
    engines,
    graphs,
    known_answers,
    needs_graphs,
    padded,
    ticking,
    windmill,
)

import nx_kplex as kp
from nx_kplex._optimum import heuristics, incumbent
from nx_kplex._plexes import largest
from nx_kplex._plexes import maximum_search as plex

pytestmark = pytest.mark.kernels

RULES = ("PACKING_FROM_K", "LEAST_DEGREE_FROM_K")


def no_greedy_growth():
    """Small graphs are mostly solved by the guesses, which would leave the search untested."""
    return mock.patch.object(heuristics, "grown", lambda adjacency, plex, k, deadline: plex)


@given(graphs(13), st.integers(1, 7), st.booleans(), st.data())
def test_brute_force_agrees(instruction_set, G, k, on_lists, data):
    nodes = data.draw(st.lists(st.sampled_from(list(G)), max_size=3)) if G else []
    if not oracles.is_plex(G, set(nodes), k):
        with pytest.raises(ValueError, match=f"no {k}-plex"):
            kp.maximum_k_plex(G, k, nodes=nodes)
        nodes = []
    size = max((len(p) for p in oracles.plexes(G, k) if p >= set(nodes)), default=0)
    limits = {"SPARSE_FROM_NODES": 0 if on_lists else 99, "SPARSE_UP_TO_DENSITY": 1}
    limits |= {name: data.draw(st.sampled_from([1, 99])) for name in RULES}
    walks = {"TABU_FROM_NODES": data.draw(st.sampled_from([0, 99])), "TABU_FROM_DENSITY": 0}
    with (
        mock.patch.multiple(plex, **limits),
        mock.patch.multiple(incumbent, **walks),
        no_greedy_growth(),
    ):
        with data.draw(engines(instruction_set)).running():
            found = kp.maximum_k_plex(G, k, nodes=nodes)
        assert found == kp.maximum_k_plex(G, k, nodes=nodes)
    assert type(found) is frozenset
    assert found >= set(nodes)
    assert oracles.is_plex(G, found, k)
    assert len(found) == size == len(kp.maximum_k_plex(G, k, nodes=nodes))


@given(st.integers(0, 10**6), st.sampled_from([0.15, 0.4, 0.6]), st.integers(1, 4), st.data())
def test_listing_agrees_on_graphs_that_need_a_search(instruction_set, seed, density, k, data):
    G = nx.gnp_random_graph(36, density, seed)
    with mock.patch.multiple(plex, **{name: data.draw(st.sampled_from([1, 99])) for name in RULES}):
        with data.draw(engines(instruction_set)).running():
            found = kp.maximum_k_plex(G, k)
        assert found == kp.maximum_k_plex(G, k)
    assert oracles.is_plex(G, found, k)
    assert kp.count_maximal_k_plexes(G, k, len(found) + 1) == 0


@pytest.mark.parametrize("size", [62, 66, 126, 130, 253, 255, 256, 300])
@pytest.mark.parametrize("k", [5, 30, 100, 127])
def test_an_integer_program_agrees_where_counters_are_nearly_full(instruction_set, size, k):
    k = min(k, size // 2 - 4)
    G = crowded_graph(size, k)
    with Engine(instruction_set, budget=50).running(), no_greedy_growth():
        found = kp.maximum_k_plex(G, k)
    assert oracles.is_plex(G, found, k)
    assert len(found) == oracles.maximum_by_integer_program(G, k) < size


@functools.cache
def crowded_graph(size, k):
    """Each node misses one or two others, and eight of them miss a few more than k allows."""
    rng = random.Random(size + k)
    G = nx.complement(nx.path_graph(size))
    for node in rng.sample(range(size), 8):
        G.remove_edges_from((node, v) for v in rng.sample(range(size), k + rng.randint(0, 2)))
    return G


@given(st.lists(graphs(5), min_size=2, max_size=5), st.integers(1, 3), st.booleans())
def test_brute_force_agrees_on_the_components_of_the_complement(pieces, k, require):
    G = nx.complement(nx.disjoint_union_all(map(nx.complement, pieces)))
    nodes = list(G)[:require]
    holds = [set(list(piece)[:1]) if require else set() for piece in pieces if piece][:1]
    sizes = [
        max(len(group) for group in oracles.plexes(piece, k) if group >= held)
        for piece, held in itertools.zip_longest(filter(len, pieces), holds, fillvalue=set())
    ]
    found = kp.maximum_k_plex(G, k, nodes=nodes)
    assert oracles.is_plex(G, found, k)
    assert found >= set(nodes)
    assert len(found) == sum(sizes)


@pytest.mark.parametrize("size", BOUNDARIES)
def test_both_sides_of_each_width(instruction_set, size):
    small = nx.gnp_random_graph(16, 0.45, seed=size)
    G, padding = padded(small, size)
    with Engine(instruction_set, budget=50).running():
        found = kp.maximum_k_plex(G, 2)
    assert oracles.is_plex(G, found, 2)
    assert len(found) == max(map(len, oracles.plexes(small, 2))) + len(padding)


def test_an_optimum_that_is_disconnected():
    G = nx.disjoint_union_all([nx.complete_graph(4), nx.cycle_graph(3000), nx.complete_graph(4)])
    assert kp.maximum_k_plex(G, 5) == {0, 1, 2, 3, 3004, 3005, 3006, 3007}


def test_a_small_optimum_in_a_large_sparse_graph():
    assert len(kp.maximum_k_plex(nx.cycle_graph(50_000), 4)) == 5


@given(
    st.lists(st.tuples(graphs(4), st.integers(1, 5)), min_size=1, max_size=2),
    st.integers(0, 2),
    st.integers(2, 7),
    st.randoms(use_true_random=False),
)
def test_an_integer_program_agrees_on_copies_around_hubs(parts, hubs, k, rng):
    G = nx.gnp_random_graph(hubs, 0.5, rng)
    for number, (part, copies) in enumerate(parts):
        spokes = [(hub, v) for hub in range(hubs) for v in part if rng.random() < 0.7]
        for copy in range(copies):
            G.update([((number, copy, u), (number, copy, v)) for u, v in part.edges])
            G.update([(hub, (number, copy, v)) for hub, v in spokes])
    # So many leaves make a hub of a node. More than k of them are of no use to the oracle.
    G.update([(hub, ("leaf", hub, i)) for hub in range(hubs) for i in range(k)])
    expected = oracles.maximum_by_integer_program(G, k) if G else 0
    G.update([(hub, ("leaf", hub, i)) for hub in range(hubs) for i in range(80)])
    with mock.patch.multiple(plex, SPARSE_FROM_NODES=0, SPARSE_UP_TO_DENSITY=1), no_greedy_growth():
        found = kp.maximum_k_plex(G, k)
    assert oracles.is_plex(G, found, k)
    assert len(found) == expected


@pytest.mark.parametrize(("hubs", "k", "size"), [(1, 10, 13), (2, 10, 14), (1, 4, 7), (0, 10, 12)])
def test_only_a_few_blades_of_a_windmill_are_searched(hubs, k, size):
    G, find = windmill(300, hubs)[0], plex.MaximumPlex._find
    with mock.patch.object(plex.MaximumPlex, "_find", autospec=True, side_effect=find) as searched:
        assert len(kp.maximum_k_plex(G, k)) == size
    assert all(len(call.args[1].origin) < 30 for call in searched.call_args_list)


def test_time_limit_raises_with_the_best_so_far():
    G = nx.gnp_random_graph(300, 0.8, seed=1)
    with ticking(), pytest.raises(kp.SearchTimeout) as caught:
        kp.maximum_k_plex(G, 4, time_limit=10_000)
    error = pickle.loads(pickle.dumps(caught.value))
    assert isinstance(error, TimeoutError)
    assert oracles.is_plex(G, error.best, 4)
    assert 20 < len(error.best) < error.upper_bound <= len(G)


@given(graphs(13), st.integers(1, 6))
def test_the_bound_of_a_timeout_is_true(G, k):
    size = max(map(len, oracles.plexes(G, k)), default=0)
    try:
        low = high = len(kp.maximum_k_plex(G, k, time_limit=0))
    except kp.SearchTimeout as error:
        low, high = len(error.best), error.upper_bound
    assert low <= size <= high


@pytest.mark.parametrize(
    ("limit", "error"), [(-1, ValueError), (float("nan"), ValueError), ("1", TypeError)]
)
def test_bad_time_limit(limit, error):
    with pytest.raises(error, match="time_limit"):
        kp.maximum_k_plex(nx.path_graph(3), 2, time_limit=limit)


@given(graphs(11), st.integers(1, 5), st.integers(0, 40), st.data())
def test_largest_agrees_with_brute_force(instruction_set, G, k, n, data):
    every = oracles.maximal_plexes(G, k)
    with data.draw(engines(instruction_set)).running():
        found = kp.largest_k_plexes(G, k, n)
    assert list(map(len, found)) == sorted(map(len, every), reverse=True)[:n]
    assert len(set(found) & every) == len(found)


def test_largest_breaks_ties_the_same_way_on_any_number_of_threads():
    G = nx.gnp_random_graph(90, 0.6, seed=2)
    found = [kp.largest_k_plexes(G, 2, 700, n_jobs=n) for n in (1, 2, 3)]
    assert found[0] == found[1] == found[2]


def test_largest_lists_no_size_below_the_one_that_is_needed():
    # At k = 6 the sparse part has countless results, a few sizes below the second group.
    G = nx.disjoint_union_all(
        [nx.complete_graph(60), nx.complete_graph(24), nx.gnp_random_graph(150, 0.35, seed=1)]
    )
    with mock.patch.object(largest, "_first_in_band", wraps=largest._first_in_band) as listed:
        assert list(map(len, kp.largest_k_plexes(G, 6, 2))) == [60, 24]
    without_limit = [c.args[2:4] for c in listed.call_args_list if c.args[5].deadline == math.inf]
    assert all(low == high >= 24 for low, high in without_limit)


def test_largest_does_not_list_all_ties():
    assert [len(c) for c in kp.largest_k_plexes(endless_graph(), 1, 3)] == [40] * 3


@needs_graphs
@pytest.mark.parametrize(
    ("name", "k", "answer"),
    [
        (name, k, answer)
        for table in ("answers.csv", "hard.csv")
        for name, k, _, answer in known_answers("maximum_k_plex", table=table)
    ],
)
def test_known_answers(real_graph, name, k, answer):
    found = kp.maximum_k_plex(real_graph(name), k)
    assert len(found) == answer
    assert kp.is_k_plex(real_graph(name), found, k)
