"""`overlapping_communities`, at both scales."""

import collections
import itertools
import math
import os
import random
from decimal import Decimal
from fractions import Fraction
from pathlib import Path

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import graphs, needs_graphs, run_python, signal_after, windmill

import nx_kplex as kp
from nx_kplex._cli.main import main
from nx_kplex._communities import chance, fine
from nx_kplex._communities.weighted import Weighted, lists_by, packed
from nx_kplex._graph.cache import as_indexed
from nx_kplex._kernels.communities import memberships, seeds, standalone
from nx_kplex._kernels.results.records import split

pytestmark = pytest.mark.kernels


def union_of(groups):
    return nx.Graph(pair for group in groups for pair in itertools.combinations(group, 2))


def f1(found, known):
    table = np.array([[2 * len(a & b) / (len(a) + len(b)) for a in known] for b in found])
    return (table.max(axis=0).mean() + table.max(axis=1).mean()) / 2


def weighted(G):
    adjacency = as_indexed(G).adjacency
    return Weighted(adjacency, np.ones(len(adjacency.neighbors)))


@given(graphs(max_nodes=30), st.integers(1, 4))
def test_seeds_are_disjoint_plexes_by_brute_force(G, k):
    graph = as_indexed(G)
    weights = np.ones(len(graph.adjacency.neighbors))
    strengths = np.diff(graph.adjacency.offsets).astype(float)
    found = split(seeds.greedy_plexes(*graph.adjacency, weights, strengths, k, math.inf))
    groups = [set(graph.labels_of(seed)) for seed in found]
    assert sum(map(len, groups)) == len(set().union(*groups))
    assert all(len(g) >= 3 and oracles.is_plex(G, g, min(k, len(g) // 2)) for g in groups)


@given(graphs(max_nodes=40), st.integers(1, 4), st.integers(-300, 300))
def test_fuzzed_communities_are_well_formed_at_any_scale_of_weights(G, k, power):
    rng = random.Random(k)
    weights = {edge: rng.choice([0, 1, 1, 3, 100]) for edge in G.edges}
    nx.set_edge_attributes(G, weights, "weight")
    nx.set_edge_attributes(G, {e: w * 8.0**power for e, w in weights.items()}, "scaled")
    found = kp.overlapping_communities(G, k)
    assert found == kp.overlapping_communities(G, k, weight="scaled")
    assert [len(c) for c in found] == sorted(len(c) for c in set(found) if len(c) > 2)[::-1]
    G.remove_edges_from([edge for edge, weight in weights.items() if not weight])
    assert found == kp.overlapping_communities(G, k)


@pytest.mark.parametrize(("size", "kept"), [(12, 0.9), (40, 0.6), (300, 0.25)])
def test_planted_overlapping_groups_are_found(size, kept):
    rng, step = random.Random(1), size - 1
    groups = [{(step * i + j) % (8 * step) for j in range(size)} for i in range(8)]
    G = nx.gnm_random_graph(8 * step, 4 * step, seed=1)
    pairs = (pair for group in groups for pair in itertools.combinations(sorted(group), 2))
    G.add_edges_from(pair for pair in pairs if rng.random() < kept)
    found = kp.overlapping_communities(G)
    assert len(found) == 8
    assert all(min(len(group ^ other) for other in found) <= size // 12 for group in groups)


@pytest.mark.parametrize("heavy", [9, 9.0, np.float32(9), Fraction(9), Decimal(9)])
def test_weights_decide_and_are_read_afresh(heavy):
    G = nx.complete_graph(12)
    assert kp.overlapping_communities(G) == [set(G)]
    for u, v in G.edges:
        G[u][v]["w"] = heavy if u % 2 == v % 2 else 1
    halves = {frozenset(range(0, 12, 2)), frozenset(range(1, 12, 2))}
    assert set(kp.overlapping_communities(G, weight="w")) == halves
    assert kp.overlapping_communities(G, weight=None) == [set(G)]
    parallel = nx.MultiGraph((u, v) for u, v, w in G.edges(data="w") for _ in range(int(w)))
    assert set(kp.overlapping_communities(parallel)) == halves


@pytest.mark.parametrize("kind", [nx.Graph, nx.MultiGraph])
@pytest.mark.parametrize("weight", [-1, math.inf, math.nan, 10**400, "3", None, [1], 1j])
def test_a_bad_weight_names_its_edge(kind, weight):
    G = kind(nx.complete_graph("abcd"))
    G.add_edge("b", "d", weight=weight)
    error = ValueError if isinstance(weight, int | float) else TypeError
    with pytest.raises(error, match=r"edge \('b', 'd'\)"):
        kp.overlapping_communities(G)
    with pytest.raises(error, match=r"edge \('b', 'd'\)"):
        kp.describe_groups(G, [], weight="weight")


def test_groups_of_correlated_variables():
    rng = np.random.default_rng(0)
    series = np.repeat(rng.normal(size=(6, 200)), 25, axis=0) + rng.normal(size=(150, 200))
    G = nx.from_numpy_array(abs(np.corrcoef(series + 0.7 * rng.normal(size=200))))
    planted = {frozenset(range(first, first + 25)) for first in range(0, 150, 25)}
    assert set(kp.overlapping_communities(G)) == planted


def test_communities_do_not_depend_on_hashing_and_join_networkx():
    code = """
        import networkx as nx, nx_kplex as kp
        kp.register()
        print(*map(sorted, nx.community.overlapping_communities(nx.les_miserables_graph())))
    """
    first, second = (run_python(code, env={"PYTHONHASHSEED": seed}) for seed in "12")
    assert first == second
    assert "Valjean" in first


def test_growing_stops_for_ctrl_c_and_the_time_limit():
    graph = kp.CSRGraph.from_edges(np.random.default_rng(0).integers(3000, size=(600_000, 2)))
    with pytest.raises(TimeoutError):
        kp.overlapping_communities(graph, time_limit=0)

    def interrupted():
        signal_after(0.05)
        while True:
            kp.overlapping_communities(graph)

    with pytest.raises(KeyboardInterrupt):
        interrupted()


@given(st.integers(1, 2), st.data())
def test_chains_of_cliques_come_out_exactly(shared, data):
    sizes = data.draw(st.lists(st.integers(shared + 2, 14), min_size=1, max_size=12))
    starts = itertools.accumulate((size - shared for size in sizes), initial=0)
    cliques = [frozenset(range(at, at + size)) for at, size in zip(starts, sizes, strict=False)]
    chain = union_of(cliques)
    G = nx.empty_graph(data.draw(st.permutations(list(chain))))
    G.add_edges_from(chain.edges)
    assert set(kp.overlapping_communities(G)) == set(cliques)


@pytest.mark.parametrize(
    "groups",
    [
        [range(200)],
        [[0, *range(1 + 4 * i, 5 + 4 * i)] for i in range(6)],
        [[(5 * i + j) % 40 for j in range(6)] for i in range(8)],
    ],
)
def test_a_large_clique_a_windmill_and_a_ring(groups):
    assert set(kp.overlapping_communities(union_of(groups))) == set(map(frozenset, groups))


@pytest.mark.parametrize("scale", ["fine", "coarse"])
def test_a_node_between_two_near_cliques_is_in_both(scale):
    G = union_of([range(9), range(8, 17)])
    G.remove_edges_from([(0, 1), (2, 3), (4, 8), (9, 10), (11, 12), (8, 13)])
    assert kp.overlapping_communities(G, scale=scale) == [set(range(9)), set(range(8, 17))]


@given(graphs(max_nodes=14))
def test_triangles_and_standalone_cliques_against_brute_force(G):
    G = nx.convert_node_labels_to_integers(nx.Graph(G))
    G.remove_edges_from(list(nx.selfloop_edges(G)))
    G.add_edge(len(G), len(G) + 1)
    graph = weighted(G)
    entries = zip(graph.adjacency.owners(), graph.adjacency.neighbors, strict=True)
    common = {(u, v): len(set(G[u]) & set(G[v])) for u, v in entries}
    assert graph.triangles.tolist() == list(common.values())

    def stands_alone(clique):
        shared = [common[pair] > len(clique) - 2 for pair in itertools.combinations(clique, 2)]
        return len(clique) > 2 and 3 * sum(shared) <= len(shared) * (len(clique) > 3)

    found, _ = standalone.standalone_cliques(*graph.adjacency, graph.triangles, math.inf)
    expected = map(sorted, filter(stands_alone, nx.find_cliques(G)))
    assert sorted(clique.tolist() for clique in found) == sorted(expected)


RANDOM = {
    "G(n, m)": lambda n, d, seed: nx.gnm_random_graph(n, n * d // 2, seed),
    "preferential": lambda n, d, seed: nx.barabasi_albert_graph(n, d // 2, seed),
    "regular": lambda n, d, seed: nx.random_regular_graph(d, n, seed),
    "skewed": lambda n, d, seed: nx.expected_degree_graph(
        [d / 2 * (n / (i + 5)) ** 0.5 for i in range(n)], seed
    ),
}


@pytest.mark.parametrize("kind", RANDOM)
@pytest.mark.parametrize(("nodes", "degree"), [(300, 10), (1000, 4), (1000, 10), (1000, 20)])
def test_random_graphs_have_next_to_no_communities(kind, nodes, degree):
    for seed in range(3):
        G = RANDOM[kind](nodes, degree, seed)
        assert len(kp.overlapping_communities(G)) <= 3
        rng = random.Random(seed)
        nx.set_edge_attributes(G, {edge: rng.expovariate(1) for edge in G.edges}, "weight")
        assert len(kp.overlapping_communities(G)) <= 3


def test_a_second_thread_changes_nothing(monkeypatch):
    monkeypatch.setattr(fine, "THREAD_FROM", 0)
    G = nx.powerlaw_cluster_graph(2000, 5, 0.5, seed=1)
    assert kp.overlapping_communities(G, n_jobs=2) == kp.overlapping_communities(G, n_jobs=1) != []


def test_a_shuffle_keeps_the_degrees_and_little_else():
    graph = weighted(nx.powerlaw_cluster_graph(2000, 5, 0.9, seed=1))
    other = chance.shuffled(graph, 1)
    lost = np.diff(graph.adjacency.offsets) - np.diff(other.adjacency.offsets)
    assert lost.min() >= 0
    assert lost.sum() < 0.005 * len(graph.weights)
    assert other.triangles.sum() < 0.4 * graph.triangles.sum()


@pytest.mark.parametrize("seed", range(5))
def test_cliques_planted_in_a_random_graph(seed):
    G, rng = nx.gnm_random_graph(2000, 12000, seed), random.Random(seed)
    cliques = [set(rng.sample(range(2000), size)) for size in range(8, 13)]
    G.add_edges_from(union_of(cliques).edges)
    assert f1(kp.overlapping_communities(G), cliques) >= 0.9


@pytest.mark.parametrize("scale", ["fine", "coarse"])
@pytest.mark.parametrize("shape", [(5, 400, 0.03, 0.005), (30, 300, 0.03, 0.0003)])
def test_large_planted_groups_come_without_fragments(scale, shape):
    G = nx.planted_partition_graph(*shape, seed=1)
    found = kp.overlapping_communities(G, scale=scale)
    assert len(found) == shape[0]
    assert f1(found, G.graph["partition"]) > 0.9


def test_karate_and_les_miserables_keep_their_groups():
    karate = nx.karate_club_graph()
    found = kp.overlapping_communities(karate)
    clubs = nx.utils.groups(nx.get_node_attributes(karate, "club")).values()
    assert (len(found), found[-1]) == (3, {5, 6, 16})
    assert f1(found[:2], clubs) > 0.8
    assert len(kp.overlapping_communities(nx.les_miserables_graph())) == 7


@needs_graphs
def test_football_keeps_its_conferences():
    folder = Path(os.environ["NX_KPLEX_GRAPHS"]).parent / "communities"
    if not folder.exists():
        pytest.skip("no folder communities beside NX_KPLEX_GRAPHS")
    known = [set(line.split()) for line in (folder / "football.groups").read_text().splitlines()]
    found = kp.overlapping_communities(kp.read_graph(folder / "football.edges"))
    assert len(found) == 13
    assert f1(found, known) > 0.85


@given(graphs(max_nodes=40), st.data())
def test_coarse_covers_the_nodes_with_an_edge_and_nodes_only_filters(G, data):
    coarse = kp.overlapping_communities(G, scale="coarse")
    assert set().union(*coarse) == {v for v in G if set(G[v]) - {v}}
    assert all(group <= nx.node_connected_component(G, min(group)) for group in coarse)
    nodes = data.draw(st.sets(st.sampled_from(list(G)), max_size=2)) if G else set()
    for scale, found in (("coarse", coarse), ("fine", kp.overlapping_communities(G))):
        chosen = kp.overlapping_communities(G, scale=scale, nodes=iter(nodes))
        assert chosen == [group for group in found if nodes <= group]


def test_coarse_joins_the_small_groups_of_a_topic():
    rng, topics = random.Random(1), [set(range(300)), set(range(300, 600))]
    G = nx.planted_partition_graph(2, 300, 0.05, 0.002, seed=1)
    circles = [rng.sample(sorted(topic), 8) for topic in topics for _ in range(25)]
    G.add_edges_from(union_of(circles).edges)
    assert f1(kp.overlapping_communities(G, scale="coarse"), topics) > 0.98


def test_bad_scales_and_nodes():
    with pytest.raises(ValueError, match="scale must be 'fine' or 'coarse', not 'large'"):
        kp.overlapping_communities(nx.path_graph(3), scale="large")
    with pytest.raises(nx.NodeNotFound, match="7"):
        kp.overlapping_communities(nx.path_graph(3), nodes=[7])


def test_the_command_says_why_it_finds_nothing_and_its_advice_works(tmp_path, capsys):
    nx.write_edgelist(nx.gnm_random_graph(500, 3000, seed=1), path := tmp_path / "g", data=False)
    assert main(["groups", str(path)]) == 0
    out, err = capsys.readouterr()
    assert (out, "by chance" in err, "--scale coarse" in err) == ("", True, True)
    assert main(["groups", str(path), "--scale", "coarse"]) == 0
    out, err = capsys.readouterr()
    assert (len(set(out.split())), err) == (500, "")


@pytest.mark.parametrize("hubs", [1, 2])
def test_the_blades_of_a_large_windmill(hubs):
    G, cliques = windmill(2000, hubs)
    assert set(kp.overlapping_communities(G)) == set(cliques)


@st.composite
def groups_around_hubs(draw):
    """More groups hold the first nodes than the kernels would read the lists of."""
    rng = random.Random(draw(st.integers(0, 2**32)))
    hubs = range(draw(st.integers(1, 4)))
    groups = [
        {hub for hub in hubs if rng.random() < 0.8}
        | {*rng.sample(range(4, 400), rng.randint(1, 3))}
        for _ in range(120)
    ]
    G = nx.gnm_random_graph(400, 500, rng)
    G.add_edges_from((hub, v) for hub in hubs for v in range(4, 400) if rng.random() < 0.8)
    return weighted(G), groups, packed([np.array(list(group), np.int32) for group in groups])


@given(groups_around_hubs(), st.sampled_from([0.3, 0.5, 0.75]))
def test_brute_force_agrees_on_distinct_groups(case, share):
    graph, groups, lists = case
    expected = []
    for group in groups:
        earlier = itertools.compress(groups, expected)
        expected.append(all(len(group & other) <= share * len(group) for other in earlier))
    assert memberships.distinct(lists, 400, share, math.inf).tolist() == expected
    neighbors = [set(graph.adjacency.row(v).tolist()) for v in range(400)]
    ties = [len(neighbors[v] & group) for group in groups for v in group]
    assert graph.inner_ties(lists).tolist() == ties


@given(groups_around_hubs(), st.integers(1, 4))
def test_brute_force_agrees_on_the_groups_that_a_node_may_join(case, least_tie):
    graph, groups, lists = case
    homes = lists_by(lists.neighbors, lists.owners(), 400)
    of, expected = [set(homes.row(v).tolist()) for v in range(400)], set()
    for v in range(400):
        apart = [u for u in graph.adjacency.row(v) if not of[u] & of[v]]
        edges = collections.Counter(group for u in apart for group in of[u])
        expected |= {(group, v) for group, count in edges.items() if count >= max(2, least_tie)}
    least = np.full(400, float(least_tie))
    found = memberships.further_homes(
        graph.adjacency, graph.weights, homes, len(groups), least, 2, math.inf
    )
    assert sorted(map(tuple, found.tolist())) == sorted(expected)


def test_choosing_distinct_groups_keeps_the_time_limit():
    groups = packed([np.arange(5, dtype=np.int32)] * 2)
    with pytest.raises(TimeoutError):
        memberships.distinct(groups, 5, 0.75, -1)


def test_coarse_keeps_many_communities_of_unequal_sizes():
    sizes = [20 + 2000 // rank for rank in range(1, 61)]
    G = nx.disjoint_union_all(nx.gnm_random_graph(size, 6 * size, size) for size in sizes)
    rng = random.Random(1)
    G.add_edges_from(rng.sample(range(len(G)), 2) for _ in range(len(G) // 4))
    assert len(kp.overlapping_communities(G, scale="coarse")) >= 24


@needs_graphs
@pytest.mark.parametrize("name", ["com-dblp", "cnr-2000"])
def test_coarse_finds_dozens_of_communities_in_a_large_graph(real_graph, name):
    assert len(kp.overlapping_communities(real_graph(name), scale="coarse")) >= 48
