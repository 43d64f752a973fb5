import math
import random
from decimal import Decimal
from fractions import Fraction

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
from nx_kplex._kernels.results.containment import Containment

pytestmark = pytest.mark.kernels

# Small denominators put many thresholds on exact integers.
gammas = st.sampled_from(
    [Fraction(n, d) for d in (2, 3, 4, 5, 6, 7, 10, 20) for n in range(1, d + 1)]
)


@given(graphs(10), gammas, st.integers(1, 7), st.data())
def test_brute_force_agrees(instruction_set, G, gamma, min_size, data):
    with data.draw(engines(instruction_set)).running():
        found = list(kp.maximal_quasi_cliques(G, gamma, min_size))
    same_sets(found, oracles.maximal_quasi_cliques(G, gamma, min_size))
    assert found == list(kp.maximal_quasi_cliques(G, gamma, min_size))


@pytest.mark.parametrize("size", BOUNDARIES)
def test_both_sides_of_each_width(instruction_set, size):
    small = nx.gnp_random_graph(12, 0.5, seed=size)
    G, padding = padded(small, size + 5)
    # At this gamma, sets of `split` nodes or more may be 3-plexes, and smaller ones 2-plexes.
    split = len(padding) + max(map(len, oracles.plexes(small, 3)))
    gamma = 1 - Fraction(2, split - 1)
    every = {g | padding for g in oracles.plexes(small, 3) if len(g | padding) == split}
    every |= {g | padding for g in oracles.plexes(small, 2)}
    with Engine(instruction_set, budget=50).running():
        found = kp.maximal_quasi_cliques(G, gamma, len(padding))
        same_sets(found, {g for g in every if not any(g < other for other in every)})


@given(graphs(8).filter(len), gammas, st.data())
def test_is_quasi_clique(G, gamma, data):
    nodes = data.draw(st.lists(st.sampled_from(list(G)), min_size=1))
    assert kp.is_quasi_clique(G, nodes, gamma) is oracles.is_quasi_clique(G, set(nodes), gamma)


@pytest.mark.parametrize("gamma", [0.55, Decimal("0.55"), Fraction(11, 20), np.float32(0.55)])
def test_a_float_is_the_decimal_that_was_typed(gamma):
    assert math.ceil(0.55 * 100) == 56
    G = nx.circulant_graph(101, range(1, 29))
    G.remove_edges_from((v, v + 1) for v in range(0, 100, 2))
    assert min(degree for _, degree in G.degree) == 55
    assert kp.is_quasi_clique(G, G, gamma)
    assert list(kp.maximal_quasi_cliques(G, gamma, 101)) == [frozenset(G)]


@pytest.mark.parametrize(
    "gamma", [90, 0, -0.5, 1.01, math.nan, math.inf, Decimal("NaN"), "0.9", None, True, 1j]
)
def test_bad_gamma_gives_the_range(gamma):
    with pytest.raises(
        (TypeError, ValueError), match="gamma must be a number above 0 and at most 1"
    ):
        kp.maximal_quasi_cliques(nx.path_graph(3), gamma, 2)


@pytest.mark.parametrize("spacing", [1, 64, 256])
def test_containment_index(spacing):
    """Wide spacings make the nodes collide in the signatures."""
    rng = random.Random(spacing)
    nodes = range(0, 18 * spacing, spacing)
    stored = sorted(sorted(rng.sample(nodes, rng.randint(7, 10))) for _ in range(400))
    asked = [rng.sample(nodes, rng.randint(5, 8)) for _ in range(600)]
    outside = [q for q in asked if not any(set(q) <= set(s) for s in stored)]

    def packed(groups):
        return np.array([n for group in groups for n in (len(group), *group)], np.int32)

    assert 0 < len(outside) < len(asked)
    index = Containment(packed(stored), nodes.stop)
    assert index.outside(packed(asked)).tolist() == packed(outside).tolist()


@needs_graphs
@pytest.mark.parametrize(
    ("name", "gamma", "min_size", "answer"), known_answers("maximal_quasi_cliques", float)
)
def test_known_answers(real_graph, name, gamma, min_size, answer):
    found = list(kp.maximal_quasi_cliques(real_graph(name), gamma, min_size))
    assert len(found) == len(set(found)) == answer


@given(
    graphs(11), st.sampled_from(["0.1", "0.3", "0.45", "0.5", "0.6", "0.75", "0.9", "1"]), st.data()
)
def test_brute_force_agrees_on_the_maximum(instruction_set, G, gamma, data):
    gamma = Fraction(gamma)
    size = max(map(len, oracles.maximal_quasi_cliques(G, gamma, 1)), default=0)
    with data.draw(engines(instruction_set)).running():
        found = kp.maximum_quasi_clique(G, gamma)
    assert len(found) == size
    assert not found or oracles.is_quasi_clique(G, found, gamma)
    assert found == kp.maximum_quasi_clique(G, gamma)
    try:
        low = high = len(kp.maximum_quasi_clique(G, gamma, time_limit=0))
    except kp.SearchTimeout as error:
        low, high = len(error.best), error.upper_bound
    assert low <= size <= high


@given(st.integers(0, 10**6), st.sampled_from([0.5, 0.65, 0.8, 0.95]))
def test_listing_agrees_with_the_maximum_on_larger_graphs(seed, gamma):
    G = nx.gnp_random_graph(34, 0.3, seed)
    found = kp.maximum_quasi_clique(G, gamma)
    assert kp.is_quasi_clique(G, found, gamma)
    assert list(kp.maximal_quasi_cliques(G, gamma, len(found) + 1)) == []


def test_the_maximum_is_connected_where_a_larger_set_has_the_degrees():
    G = nx.disjoint_union_all([nx.complete_graph(5), nx.complete_graph(5), nx.wheel_graph(7)])
    assert kp.maximum_quasi_clique(G, 0.4) == set(range(10, 17))


@needs_graphs
@pytest.mark.parametrize(
    ("name", "gamma", "min_size", "answer"),
    known_answers("maximum_quasi_clique", float, "hard.csv"),
)
def test_known_maxima(real_graph, name, gamma, min_size, answer):
    found = kp.maximum_quasi_clique(real_graph(name), gamma)
    assert len(found) == answer
    assert kp.is_quasi_clique(real_graph(name), found, gamma)
