import contextlib
import functools
import itertools
import math
import pickle
import random
from decimal import Decimal
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BOUNDARIES, HUNG, Engine, engines, graphs, needs_graphs, ticking

import nx_kplex as kp
from nx_kplex._engine.search import Options
from nx_kplex._graph.cache import as_indexed
from nx_kplex._independent_sets import branching
from nx_kplex._independent_sets import maximum_search as independent
from nx_kplex._independent_sets.reduction import Problem, Reduced
from nx_kplex._kernels.independent import estimates, relaxation
from nx_kplex._optimum.subproblems import BudgetedSubproblems

WEIGHTS = {
    "none": None,
    "equal": lambda rng: 7,
    "few": lambda rng: rng.randint(0, 3),
    "many": lambda rng: rng.randint(-10, 100),
    "floats": lambda rng: rng.random(),
    "tenths": lambda rng: rng.randint(1, 4) / 10,
    "huge floats": lambda rng: 1e308 * rng.random(),
    "just fitting": lambda rng: 2**54 + rng.randint(0, 9),
    "huge": lambda rng: 10**30 + rng.randint(0, 9),
    "huge and small": lambda rng: rng.choice([1, 2, 2**70, 10**400, 0.5]),
    "fractions": lambda rng: rng.choice([Fraction(1, 3), Decimal("0.1"), np.int8(1), True]),
}
WAYS = {
    "as it is": {"CLIQUE_FROM_NODES": branching.CLIQUE_FROM_NODES},
    "branches": {"CLIQUE_FROM_NODES": 999, "PRICED_FROM_NODES": 999},
    "many branches a level": {
        "CLIQUE_FROM_NODES": 999,
        "ONE_BRANCH_UP_TO_ENTRIES": -1,
        "_NODES_PER_BRANCH": 4,
    },
    "prices": {"CLIQUE_FROM_NODES": 999, "PRICED_FROM_NODES": 0, "_REACH": 99},
    "cliques": {"CLIQUE_FROM_NODES": 0, "CLIQUE_FROM_DENSITY": 0, "CLIQUE_IF_WIDE": 0},
}
seeds = st.integers(0, 10**6)
# The rules leave nothing of most smaller graphs.
sparse_graphs = st.one_of(
    st.builds(nx.gnp_random_graph, st.integers(20, 38), st.sampled_from([0.15, 0.25, 0.4]), seeds),
    st.builds(nx.random_regular_graph, st.integers(3, 6), st.sampled_from([20, 30, 36]), seeds),
    st.builds(lambda seed: nx.random_geometric_graph(45, 0.3, seed=seed), seeds),
    st.builds(nx.bipartite.random_graph, st.just(14), st.just(15), st.just(0.25), seeds),
)


def weigh(G, kind, seed):
    rng = random.Random(seed)
    nx.set_node_attributes(G, {v: WEIGHTS[kind](rng) if WEIGHTS[kind] else 1 for v in G}, "w")
    return "w" if WEIGHTS[kind] else None


def exact_weights(G):
    return {v: Fraction(int(w) if isinstance(w, np.generic) else w) for v, w in G.nodes(data="w")}


def weight_of(G, found):
    assert not any(u in found for v in found for u in G[v])
    return sum(map(exact_weights(G).get, found))


def poor_guesses():
    """A good guess would leave the search nothing to find."""
    return mock.patch.object(Problem, "guess", return_value=np.empty(0, np.int32))


def problem_of(G, seed, most=9):
    rng = random.Random(seed)
    nx.set_node_attributes(G, {v: rng.randint(1, most) for v in G}, "w")
    return Problem(as_indexed(G).adjacency, np.array([w for _, w in G.nodes(data="w")], np.int64))


@pytest.mark.parametrize("way", WAYS)
@given(
    G=graphs(14) | sparse_graphs, kind=st.sampled_from(list(WEIGHTS)), seed=seeds, data=st.data()
)
def test_brute_force_agrees(instruction_set, way, G, kind, seed, data):
    G.add_edges_from((v, v) for v in list(G)[: data.draw(st.sampled_from([0, 0, 1, 3]))])
    weight = weigh(G, kind, seed)
    with (
        mock.patch.multiple(branching, **WAYS[way]),
        mock.patch.object(independent, "PATIENCE", data.draw(st.sampled_from([0, 10**6]))),
        contextlib.nullcontext() if way == "as it is" else poor_guesses(),
    ):
        with data.draw(engines(instruction_set)).running():
            found = kp.maximum_independent_set(G, weight=weight)
        assert found == kp.maximum_independent_set(G, weight=weight)
    assert type(found) is frozenset
    most = oracles.heaviest_independent_set(G, exact_weights(G))
    slack = most / 2**50 if kind in ("floats", "tenths", "huge floats") else 0
    assert most - slack <= weight_of(G, found) <= most
    if way == "as it is":
        left = [v for v, w in G.nodes(data="w") if w >= 0 and found.isdisjoint([v, *G[v]])]
        assert all(v in G[v] for v in left)


@given(graphs(14) | sparse_graphs, seeds, st.sampled_from([1, 3, 100]), st.booleans())
def test_brute_force_agrees_with_the_reductions(G, seed, most, unit):
    problem, unit = problem_of(G, seed, most), unit and most == 1
    reduced = Reduced(problem, unit).fully(math.inf, 10**6)
    rest = nx.Graph(
        {v: reduced.rest.adjacency.row(v).tolist() for v in range(len(reduced.rest.weights))}
    )
    left = oracles.heaviest_independent_set(rest, reduced.rest.weights.tolist())
    assert reduced.gain + left == oracles.heaviest_independent_set(G, exact_weights(G))
    assert not unit or set(reduced.rest.weights) <= {1}
    guess, labels = reduced.rest.guess(0), list(G)
    lifted = {labels[v] for v in reduced.lifted(guess)}
    assert weight_of(G, lifted) >= reduced.gain + reduced.rest.weight_of(guess)


@given(graphs(12).filter(len), seeds, st.sampled_from([1, 3, 100]))
def test_brute_force_agrees_with_the_bounds(G, seed, most):
    problem, labels = problem_of(G, seed, most), list(G)
    sets = {s: weight_of(G, s) for s in oracles.plexes(nx.complement(G), 1)}
    best = int(max(sets.values()))
    assert estimates.cover_bound(*problem.adjacency, problem.weights) >= best
    priced = problem.priced(best - 1, math.inf)
    assert priced.bound >= best
    assert not any(labels[v] in s for v in priced.useless for s in sets if sets[s] >= best - 1)
    safe = {labels[v] for v in relaxation.safe_nodes(*problem.adjacency, problem.weights, math.inf)}
    assert any(safe <= s and sets[s] == best for s in sets)
    assert safe or 2 * best <= problem.weights.sum()


@pytest.mark.parametrize("size", BOUNDARIES)
def test_an_integer_program_agrees_on_both_sides_of_each_width(instruction_set, size):
    G, most = hub_and_rim(size)
    with Engine(instruction_set, budget=50).running():
        assert weight_of(G, kp.maximum_independent_set(G, weight="w")) == most
        with mock.patch.multiple(branching, **WAYS["cliques"]), poor_guesses():
            assert weight_of(G, kp.maximum_independent_set(G, weight="w")) == most


@functools.cache
def hub_and_rim(size):
    """The hub has `size` neighbours, in a few overlapping near-cliques."""
    G = nx.full_join(nx.random_geometric_graph(size, 0.45, seed=size), nx.empty_graph(["hub"]))
    weigh(G, "many", size)
    return G, oracles.independent_set_by_integer_program(G, "w")


@pytest.mark.parametrize(
    "G",
    [
        nx.grid_2d_graph(40, 41),
        nx.hypercube_graph(9),
        nx.random_geometric_graph(700, 0.07, seed=1),
        nx.watts_strogatz_graph(300, 6, 0.1, seed=1),
        nx.disjoint_union_all([nx.petersen_graph(), nx.paley_graph(13).to_undirected()] * 20),
    ],
)
@pytest.mark.parametrize("kind", ["equal", "many"])
def test_an_integer_program_agrees_on_larger_graphs(G, kind):
    found = kp.maximum_independent_set(G, weight=weigh(G, kind, 1), time_limit=HUNG)
    assert weight_of(G, found) == oracles.independent_set_by_integer_program(G, "w")


@pytest.mark.parametrize(
    ("G", "answer"),
    [
        (nx.random_geometric_graph(400, 0.08, seed=2), 6562),
        (nx.gnm_random_graph(500, 700, seed=1), 15823),
    ],
)
def test_a_heavy_clique_of_a_dense_graph(G, answer):
    dense = nx.complement(G)
    nx.set_node_attributes(dense, {v: v % 100 + 1 for v in G}, "weight")
    members, total = nx.max_weight_clique(dense, backend="kplex")
    assert total == sum(v % 100 + 1 for v in members) == answer
    assert G.subgraph(members).number_of_edges() == 0


def test_hubs_and_long_chains():
    assert len(kp.maximum_independent_set(nx.wheel_graph(100_001))) == 50_000
    assert len(kp.maximum_independent_set(nx.complete_bipartite_graph(3, 50_000))) == 50_000


@given(
    sparse_graphs, st.sampled_from(list(WEIGHTS)), st.integers(0, 300), st.sampled_from(list(WAYS))
)
def test_brute_force_agrees_wherever_the_search_is_stopped(G, kind, ticks, way):
    weight = weigh(G, kind, ticks)
    most = oracles.heaviest_independent_set(G, exact_weights(G))
    with mock.patch.multiple(branching, **WAYS[way]), poor_guesses(), ticking():
        try:
            found = kp.maximum_independent_set(G, weight=weight, time_limit=ticks * 1000)
            bound = weight_of(G, found) * (1 + Fraction(1, 2**50))
        except kp.SearchTimeout as error:
            found, bound = error.best, error.upper_bound
    assert weight_of(G, found) <= most <= bound


@pytest.mark.parametrize("kind", ["none", "many", "floats", "huge"])
def test_a_timeout_tells_of_both_ends(kind, capsys):
    G = nx.gnm_random_graph(3000, 20_000, seed=1)
    with ticking(), pytest.raises(kp.SearchTimeout) as caught:
        kp.maximum_independent_set(G, weight=weigh(G, kind, 1), time_limit=20_000, progress=True)
    error = pickle.loads(pickle.dumps(caught.value))
    assert error.upper_bound / 3 < weight_of(G, error.best) < error.upper_bound
    assert str(error) == str(caught.value)
    assert ("nodes" if kind == "none" else "weighs") in str(error)
    assert "at most" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("value", "error"),
    [
        ("1", TypeError),
        (None, TypeError),
        (1j, TypeError),
        (math.nan, ValueError),
        (math.inf, ValueError),
    ],
)
def test_a_bad_weight_is_named(value, error):
    G = nx.path_graph("abc")
    nx.set_node_attributes(G, {"a": 1.0, "b": value, "c": 1.0}, "w")
    with pytest.raises(error, match="'w', and node 'b' has"):
        kp.maximum_independent_set(G, weight="w")


def test_bad_arguments():
    G = nx.path_graph(3)
    G.nodes[1]["w"] = 1
    with pytest.raises(ValueError, match="'w', but node 0 has no such"):
        kp.maximum_independent_set(G, weight="w")
    with pytest.raises(ValueError, match="no node has the attribute 'wieght': the nodes have 'w'"):
        kp.maximum_independent_set(G, weight="wieght")
    with pytest.raises(TypeError, match="weight must be"):
        kp.maximum_independent_set(G, weight=[1, 2, 3])
    with pytest.raises(ValueError, match="CSRGraph"):
        kp.maximum_independent_set(kp.CSRGraph.from_networkx(G), weight="w")
    with pytest.raises(nx.NetworkXNotImplemented):
        kp.maximum_independent_set(nx.DiGraph(G))


def test_a_changed_weight_counts():
    G = nx.MultiGraph([(0, "a"), (0, "a"), ((1, 2), 0)])
    nx.set_node_attributes(G, 1, "w")
    assert kp.maximum_independent_set(G, weight="w") == {"a", (1, 2)}
    G.nodes[0]["w"] = 3
    assert kp.maximum_independent_set(G, weight="w", backend="kplex") == {0}


@needs_graphs
def test_known_answer(real_graph):
    assert len(kp.maximum_independent_set(real_graph("ca-grqc"))) == 2458
    assert len(nx.approximation.max_clique(real_graph("ca-grqc"), backend="kplex")) == 44


@given(graphs(13))
def test_brute_force_agrees_with_the_approximations(G):
    G.add_edges_from((v, v) for v in list(G)[:2])
    clique = nx.approximation.max_clique(G, backend="kplex")
    apart = nx.approximation.maximum_independent_set(G, backend="kplex")
    assert type(clique) is type(apart) is set
    assert all(G.has_edge(*pair) for pair in itertools.combinations(clique, 2))
    assert not any(G.has_edge(*pair) for pair in itertools.combinations(apart, 2))
    assert len(clique) == max(map(len, oracles.plexes(G, 1)), default=0)
    assert len(apart) == max(map(len, oracles.plexes(nx.complement(G), 1)), default=0)
    assert nx.approximation.large_clique_size(G, backend="kplex") == len(clique)


@pytest.mark.parametrize(("size", "density"), [(400, 0.9), (400, 0.1), (2000, 0.005)])
def test_the_approximations_end_on_hard_graphs(size, density):
    G = nx.fast_gnp_random_graph(size, density, seed=1)
    for name, edges in [("max_clique", 1), ("maximum_independent_set", 0)]:
        found = getattr(nx.approximation, name)(G, backend="kplex")
        assert nx.density(G.subgraph(found)) == edges
        assert found == getattr(nx.approximation, name)(G, backend="kplex")
    assert len(found) >= len(nx.maximal_independent_set(G, seed=1))


@pytest.mark.parametrize("way", WAYS)
@pytest.mark.parametrize(
    ("size", "density", "graph_seed", "seed"),
    [(35, 0.15, 0, 380), (28, 0.25, 333, 2), (21, 0.4, 18181, 1)],
)
def test_weights_beyond_a_float_beside_small_ones(way, size, density, graph_seed, seed):
    G = nx.gnp_random_graph(size, density, graph_seed)
    weigh(G, "huge and small", seed)
    most = oracles.heaviest_independent_set(G, exact_weights(G))
    with (
        mock.patch.multiple(branching, **WAYS[way]),
        contextlib.nullcontext() if way == "as it is" else poor_guesses(),
    ):
        assert weight_of(G, kp.maximum_independent_set(G, weight="w")) == most
        try:
            with ticking():
                found = kp.maximum_independent_set(G, weight="w", time_limit=1e5)
            bound = weight_of(G, found)
        except kp.SearchTimeout as error:
            found, bound = error.best, error.upper_bound
    assert weight_of(G, found) <= most <= bound


def test_a_long_chain_of_small_graphs_is_solved_by_the_rules_alone():
    G = nx.disjoint_union_all([nx.random_regular_graph(5, 24, 1)] * 400)
    G.add_edges_from((v - 1, v) for v in range(24, len(G), 24))
    with mock.patch.object(branching.Branching, "heaviest", side_effect=AssertionError):
        assert len(kp.maximum_independent_set(G)) == 3200


def test_a_long_ring_takes_few_branches():
    maximum = independent.IndependentSet(
        problem_of(nx.circulant_graph(2400, [1, 4]), seed=0, most=1), Options()
    )
    maximum.subproblems = BudgetedSubproblems(10_000_000)
    assert len(maximum.solve()) == 960
