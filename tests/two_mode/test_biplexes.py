"""The searches for bicliques and k-biplexes, against brute force and known answers."""

import collections
import csv
import itertools
import pickle
import random
from pathlib import Path
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from stopping import stopped_after
from support import BOUNDARIES, GRAPHS, Engine, engines, same_sets

import nx_kplex as kp
from nx_kplex._two_mode import searches

pytestmark = pytest.mark.kernels
FOLDER = Path(GRAPHS or "").with_name("two-mode") if GRAPHS else None
ROWS = []
if FOLDER and FOLDER.is_dir():
    ROWS = list(csv.DictReader((FOLDER / "answers.csv").read_text().splitlines()))
needs_rows = pytest.mark.skipif(not ROWS, reason="no folder two-mode beside NX_KPLEX_GRAPHS")


def two_mode(tops, bottoms, density, rng):
    nodes = [(("t", i), {"bipartite": 0}) for i in range(tops)]
    nodes += [(("b", i), {"bipartite": 1}) for i in range(bottoms)]
    G = nx.Graph()
    G.add_nodes_from(rng.sample(nodes, len(nodes)))
    pairs = itertools.product(range(tops), range(bottoms))
    G.add_edges_from((("t", i), ("b", j)) for i, j in pairs if rng.random() < density)
    return G


@st.composite
def cases(draw):
    """Sparse ones have isolated nodes and several components."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    k = rng.choice([0, 0, 1, 1, 2])
    density = rng.choice([0.15, 0.4, 0.6, 0.8] if k == 0 else [0.55, 0.7, 0.85])
    G = two_mode(rng.randint(2 * k, 7), rng.randint(2 * k, 7), density, rng)
    return G, k, (2 * k + rng.choice([1, 1, 2]), 2 * k + rng.choice([1, 1, 2, 3]))


def side(G, kind):
    return {v for v in G if v[0] == kind}


def is_biplex(G, group, k):
    return all(sum(u[0] != v[0] and u not in G[v] for u in group) <= k for v in group)


def subsets(nodes, least):
    sizes = range(least, len(nodes) + 1)
    return [frozenset(c) for size in sizes for c in itertools.combinations(nodes, size)]


def brute_force(G, k, sizes):
    pairs = itertools.product(subsets(side(G, "t"), sizes[0]), subsets(side(G, "b"), sizes[1]))
    found = {a | b for a, b in pairs if is_biplex(G, a | b, k)}
    return [group for group in found if not any(group | {v} in found for v in set(G) - group)]


def closed_sets(G):
    """The maximal bicliques of a graph with few top nodes."""
    bottoms = {
        frozenset.intersection(*map(frozenset, map(G.adj.get, a))) for a in subsets(side(G, "t"), 1)
    }
    return [b | {v for v in side(G, "t") if b <= set(G[v])} for b in bottoms if b]


def seeds_on(top):
    return mock.patch.object(searches, "seeds_on_top", return_value=top)


def edges(G, group):
    return G.subgraph(group).number_of_edges()


@given(st.lists(cases(), min_size=4, max_size=4), st.booleans(), st.data())
def test_brute_force_agrees(instruction_set, several, top, data):
    for G, k, sizes in several:
        expected = brute_force(G, k, sizes)
        with seeds_on(top):
            with data.draw(engines(instruction_set)).running():
                found = list(kp.maximal_k_biplexes(G, k, sizes))
                assert kp.count_maximal_k_biplexes(G, k, sizes) == len(expected)
                best = kp.maximum_k_biplex(G, k, sizes)
            assert found == list(kp.maximal_k_biplexes(G, k, sizes))
        same_sets(found, expected)
        assert edges(G, best) == max((edges(G, group) for group in expected), default=0)
        assert best in expected or not (best or expected)
        assert best == kp.maximum_k_biplex(G, k, sizes)
        some = data.draw(st.sets(st.sampled_from(list(G)))) if G else set()
        assert kp.is_k_biplex(G, some, k) == is_biplex(G, some, k)


@pytest.mark.parametrize("size", BOUNDARIES)
@pytest.mark.parametrize("top", [True, False])
def test_bicliques_on_both_sides_of_each_width(instruction_set, size, top):
    G = two_mode(9, size, 0.55, random.Random(size))
    G.add_edges_from((("t", 0), v) for v in side(G, "b"))
    G.add_edges_from((("t", 1), ("b", j)) for j in range(size - 1))
    with seeds_on(top):
        usual = list(kp.maximal_bicliques(G))
        for budget in (1, 20):
            with Engine(instruction_set, budget=budget, threads=2).running():
                assert list(kp.maximal_bicliques(G)) == usual
    same_sets(usual, closed_sets(G))


@pytest.mark.parametrize("size", BOUNDARIES)
@pytest.mark.parametrize("top", [True, False])
def test_biplexes_on_both_sides_of_each_width(instruction_set, size, top):
    """Bottom nodes that are adjacent to the whole top are in every maximal k-biplex."""
    G = two_mode(6, 6, 0.7, random.Random(size % 3))
    expected = brute_force(G, 1, (4, 3))
    padding = {("b", j) for j in range(6, size)}
    G.add_nodes_from(padding, bipartite=1)
    G.add_edges_from(itertools.product(side(G, "t"), padding))
    with seeds_on(top), Engine(instruction_set, budget=20).running():
        found = list(kp.maximal_k_biplexes(G, 1, (4, 3 + len(padding))))
    assert expected
    same_sets(found, [group | padding for group in expected])


@pytest.mark.parametrize("seed", range(10))
def test_bicliques_around_hubs(seed):
    rng = random.Random(seed)
    G = two_mode(8, 150, 0.03, rng)
    G.add_edges_from((("t", 0), ("b", j)) for j in rng.sample(range(150), 140))
    with seeds_on(False):
        same_sets(kp.maximal_bicliques(G), closed_sets(G))


@given(cases(), st.data())
def test_a_checkpoint_goes_on_to_the_same_answer(tmp_path_factory, instruction_set, case, data):
    (G, k, sizes), folder = case, tmp_path_factory.mktemp("runs")
    G = nx.convert_node_labels_to_integers(G)
    for rounds in [1, 2, 3, None]:
        with data.draw(engines(instruction_set)).running(), mock.patch("os.fsync"):
            with stopped_after(rounds):
                groups = kp.maximal_k_biplexes(G, k, sizes)
                kp.write_groups(groups, folder / "out", checkpoint=folder / "list")
            with stopped_after(rounds):
                count = kp.count_maximal_k_biplexes(G, k, sizes, checkpoint=folder / "count")
    listed = [frozenset(map(int, row.split())) for row in (folder / "out").read_text().splitlines()]
    assert listed == list(kp.maximal_k_biplexes(G, k, sizes))
    assert count == len(listed)


def test_a_checkpoint_of_other_sides_is_refused(tmp_path):
    G = nx.path_graph(6)
    kp.count_maximal_k_biplexes(G, 0, (1, 2), top_nodes=[0, 2, 4], checkpoint=tmp_path / "saved")
    with pytest.raises(ValueError, match="checkpoint"):
        kp.count_maximal_k_biplexes(
            G, 0, (1, 2), top_nodes=[1, 3, 5], checkpoint=tmp_path / "saved"
        )


@given(st.integers(0, 2**32), st.booleans())
def test_brute_force_agrees_when_the_sides_have_different_widths(instruction_set, seed, top):
    G = two_mode(6, 7, 0.7, random.Random(seed))
    expected = brute_force(G, 1, (3, 3))
    padding = {("b", j) for j in range(7, 400)}
    G.add_nodes_from(padding, bipartite=1)
    G.add_edges_from(itertools.product(side(G, "t"), padding))
    with seeds_on(top), Engine(instruction_set).running():
        found = list(kp.maximal_k_biplexes(G, 1, (3, 3 + len(padding))))
    same_sets(found, [group | padding for group in expected])


def test_hubs_of_100_000_neighbours_on_both_sides():
    leaves = np.arange(1, 100_001)
    stars = np.column_stack([np.r_[0 * leaves, leaves], np.r_[leaves, 0 * leaves]])
    G = kp.CSRGraph.from_edges(stars, bipartite=True)
    assert list(map(len, kp.maximal_bicliques(G))) == [100_001] * 2
    assert kp.count_maximal_k_biplexes(G, 1) == 0
    wide = kp.CSRGraph.from_networkx(nx.complete_bipartite_graph(3, 100_000))
    assert [len(group) for group in kp.maximal_k_biplexes(wide, 1)] == [100_003]
    assert len(kp.maximum_k_biplex(wide, 0)) == 100_003


def test_a_time_limit_gives_the_best_group_and_a_bound_in_edges():
    G = two_mode(60, 60, 0.7, random.Random(1))
    with pytest.raises(kp.SearchTimeout, match="edges") as caught:
        kp.maximum_k_biplex(G, 2, time_limit=0)
    error = pickle.loads(pickle.dumps(caught.value))
    assert is_biplex(G, error.best, 2)
    assert edges(G, error.best) < error.upper_bound <= G.number_of_edges()
    with pytest.raises(TimeoutError):
        kp.count_maximal_k_biplexes(G, 2, time_limit=0)


def test_arrays_hold_the_same_groups():
    G = nx.convert_node_labels_to_integers(nx.davis_southern_women_graph())
    batches = kp.maximal_k_biplexes(G, 1).arrays()
    found = [part.tolist() for ends, nodes in batches for part in np.split(nodes, ends[1:-1])]
    same_sets(found, kp.maximal_k_biplexes(G, 1))


@pytest.mark.parametrize(
    ("k", "sizes", "message"),
    [(1, 2, r"2k \+ 1"), (1, (3, 2), r"2k \+ 1"), (0, (1, 2, 3), "pair"), (-1, None, "k")],
)
def test_bad_arguments_raise_at_the_call(k, sizes, message):
    with pytest.raises(ValueError, match=message):
        kp.maximal_k_biplexes(nx.path_graph(3), k, sizes)


def test_sizes_beyond_the_graph_give_nothing():
    for G in (nx.path_graph(4), nx.Graph()):
        assert kp.count_maximal_k_biplexes(G, 10**30) == 0
        assert kp.maximum_k_biplex(G, 0, (1, 10**30)) == frozenset()


def real_edges(name):
    return np.loadtxt(FOLDER / f"{name}.edges.gz", int)


@needs_rows
@pytest.mark.parametrize("row", ROWS, ids=lambda row: "-".join(list(row.values())[:3]))
def test_known_answers(row):
    G = kp.CSRGraph.from_edges(real_edges(row["graph"]), bipartite=True)
    assert kp.count_maximal_k_biplexes(G, int(row["k"]), int(row["min_size"])) == int(row["answer"])


@needs_rows
def test_a_planted_block_is_found():
    pairs, rng = real_edges("wiki-edits"), random.Random(1)
    tops, bottoms = (rng.sample(range(pairs[:, i].max()), n) for i, n in enumerate([30, 25]))
    block = [(u, v) for i, u in enumerate(tops) for j, v in enumerate(bottoms) if (i + j) % 25 > 0]
    G = kp.CSRGraph.from_edges(np.vstack([pairs, block]), bipartite=True)
    missed = collections.Counter(v for _, v in set(itertools.product(tops, bottoms)) - set(block))
    assert max(missed.values()) == 2
    best = kp.maximum_k_biplex(G, 2, 20)
    assert kp.is_k_biplex(G, best, 2)
    assert kp.describe_groups(G, best)[0]["edges"] >= len(block)
