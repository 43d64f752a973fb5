"""NetworkX's own functions give NetworkX's answers, types and errors."""

import collections.abc
import copy
import random

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BOUNDARIES, Engine, engines, graphs, padded

import nx_kplex as kp

KINDS = [nx.Graph, nx.MultiGraph, nx.DiGraph, nx.MultiDiGraph]


class Subclass(nx.Graph):
    pass


@st.composite
def messy_graphs(draw):
    """Graphs of every kind, with attributes, and sometimes loops, mixed labels or a view."""
    plain = draw(graphs())
    rng = random.Random(draw(st.integers(0, 2**32)))
    name = draw(st.sampled_from([lambda v: v, lambda v: [v, str(v), (v,)][v % 3]]))
    G = draw(st.sampled_from([nx.Graph, nx.Graph, nx.Graph, Subclass, *KINDS]))(title="messy")
    G.add_nodes_from((name(v), {"weight": rng.randint(-2, 9)}) for v in plain)
    edges = [rng.sample(edge, 2) for edge in plain.edges for _ in range(rng.choice([1, 1, 2]))]
    if plain and draw(st.integers(0, 4)) == 0:
        edges.append((0, 0))
    rng.shuffle(edges)
    G.add_edges_from((name(u), name(v), {"length": [u + v]}) for u, v in edges)
    return G.subgraph(list(G)[1:]) if draw(st.integers(0, 5)) == 0 else G


def some_nodes(G):
    return st.lists(st.sampled_from([*G, "absent"]), max_size=3)


def described(result):
    """All that a caller can see of a result, order included."""
    if isinstance(result, nx.Graph):
        rows = [(u, list(row.items())) for u, row in result.adjacency()]
        return type(result), result.graph, list(result.nodes(data=True)), rows
    if isinstance(result, dict):
        return type(result), [(key, type(value), value) for key, value in result.items()]
    return type(result), result


def outcome(function, arguments, backend, view):
    stage = "call"
    try:
        result = function(*arguments, backend=backend)
        if isinstance(result, collections.abc.Iterator):
            stage = "iteration"
            result = list(result)
    except Exception as error:
        return stage, type(error)
    return stage, view(result)


def agree(function, *arguments, view=described):
    ours = outcome(function, arguments, "kplex", view)
    assert ours == outcome(function, arguments, "networkx", view)


def unordered(groups):
    return collections.Counter((type(group), len(group), frozenset(group)) for group in groups)


@pytest.mark.parametrize("function", [nx.find_cliques, nx.find_cliques_recursive])
@given(messy_graphs(), st.data())
def test_find_cliques(function, G, data):
    agree(function, G, view=unordered)
    nodes = data.draw(some_nodes(G))
    agree(
        function, G, nodes, view=lambda found: (unordered(found), [c[: len(nodes)] for c in found])
    )


@given(messy_graphs())
def test_enumerate_all_cliques(G):
    agree(nx.enumerate_all_cliques, G)


@given(messy_graphs(), st.data())
def test_node_clique_number(G, data):
    agree(nx.node_clique_number, G, view=lambda sizes: (type(sizes), dict(sizes)))
    nodes = data.draw(some_nodes(G))
    agree(nx.node_clique_number, G, nodes)
    agree(nx.node_clique_number, G, nodes, [list(G)[:3]])
    for node in nodes[:1]:
        agree(nx.node_clique_number, G, node)


def test_node_clique_number_of_a_few_nodes_in_a_large_graph():
    agree(nx.node_clique_number, nx.powerlaw_cluster_graph(500, 6, 0.8, seed=1), [7, 0, 499])


@given(messy_graphs(), st.sampled_from(["weight", None, "missing"]), st.data())
def test_max_weight_clique(instruction_set, G, weight, data):
    def checked(result):
        clique, total = result
        assert oracles.is_plex(G, set(clique), 1)
        assert total == sum(G.nodes[v][weight] if weight else 1 for v in clique)
        return type(result), type(clique), type(total), total

    with data.draw(engines(instruction_set)).running():
        agree(nx.max_weight_clique, G, weight, view=checked)


@pytest.mark.parametrize("size", BOUNDARIES)
def test_max_weight_clique_on_both_sides_of_each_width(instruction_set, size):
    small = nx.gnp_random_graph(14, 0.6, seed=size)
    G, padding = padded(small, size + 7)
    nx.set_node_attributes(G, {v: 1 + v * v % 11 for v in G}, "weight")
    weights = G.nodes(data="weight")
    best = max(sum(weights[v] for v in c | padding) for c in oracles.plexes(small, 1))
    with Engine(instruction_set, budget=50).running():
        assert nx.max_weight_clique(G, backend="kplex")[1] == best


def test_max_weight_clique_is_the_same_on_any_number_of_threads():
    G = nx.gnp_random_graph(150, 0.7, seed=5)
    found = [nx.max_weight_clique(G, None, backend="kplex", n_jobs=n) for n in (1, 2, 3)]
    assert found[0] == found[1] == found[2]


@given(messy_graphs(), st.integers(1, 5))
def test_k_clique_communities(G, k):
    agree(nx.community.k_clique_communities, G, k, view=unordered)


@given(st.lists(st.lists(st.integers(0, 12), max_size=6), max_size=25), st.integers(2, 4))
def test_k_clique_communities_of_given_cliques(cliques, k):
    agree(nx.community.k_clique_communities, nx.DiGraph(), k, cliques)


@given(messy_graphs(), st.none() | st.integers(-1, 7))
def test_cores(G, k):
    agree(nx.core_number, G)
    agree(nx.k_core, G, k)
    agree(nx.k_core, G, k, dict(G.degree))


@given(messy_graphs(), st.integers(-1, 8))
def test_k_truss(G, k):
    agree(nx.k_truss, G, k)


@pytest.mark.parametrize("k", [3, 4, 5, 6, 10**18])
def test_k_truss_that_takes_many_rounds(k):
    G = nx.compose(nx.triangular_lattice_graph(12, 30), nx.gnp_random_graph(120, 0.17, seed=2))
    agree(nx.k_truss, G, k)


def test_k_truss_copies_attributes_as_networkx_does():
    G = nx.complete_graph(4)
    nx.set_edge_attributes(G, 1, "weight")
    before = copy.deepcopy(G)
    H = nx.k_truss(G, 3, backend="kplex")
    H[0][1]["weight"] = H.nodes[0]["x"] = H.graph["x"] = 2
    assert H[1][0]["weight"] == 2
    assert nx.utils.graphs_equal(G, before)


@given(messy_graphs(), st.data())
def test_triangles(G, data):
    agree(nx.triangles, G)
    nodes = data.draw(some_nodes(G))
    agree(nx.triangles, G, nodes)
    agree(nx.triangles, G, nodes[0] if nodes else 99)


@pytest.mark.skipif(not hasattr(nx, "all_triangles"), reason="added in NetworkX 3.6")
@given(messy_graphs(), st.data())
def test_all_triangles(G, data):
    agree(nx.all_triangles, G, view=collections.Counter)
    agree(nx.all_triangles, G, data.draw(some_nodes(G) | st.just(99)), view=collections.Counter)


def test_a_csr_graph_is_dispatched_by_itself():
    G = nx.gnp_random_graph(30, 0.4, seed=1)
    graph = kp.CSRGraph.from_networkx(G)
    assert nx.core_number(graph) == nx.core_number(G)
    assert nx.triangles(graph, [3, 1]) == nx.triangles(G, [3, 1])
    assert nx.utils.graphs_equal(nx.k_truss(graph, 5), nx.k_truss(G, 5))
    assert nx.utils.graphs_equal(nx.k_core(graph), nx.k_core(G))
    assert unordered(nx.find_cliques(graph)) == unordered(nx.find_cliques(G))
    assert list(nx.enumerate_all_cliques(graph)) == list(nx.enumerate_all_cliques(G))
    assert nx.max_weight_clique(graph, None)[1] == nx.max_weight_clique(G, None)[1]
    assert nx.node_clique_number(graph) == nx.node_clique_number(G)
    assert nx.node_clique_number(graph, 1, [[1, 2]]) == 2
    with nx.config(fallback_to_nx=True):
        assert nx.diameter(graph) == nx.diameter(G)
