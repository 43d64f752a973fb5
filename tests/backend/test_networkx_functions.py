"""NetworkX's own functions give NetworkX's answers, types and errors."""

import collections.abc
import copy
import random
from unittest import mock

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BOUNDARIES, Engine, engines, graphs, needs_graphs, padded

import nx_kplex as kp
from nx_kplex._cliques import clique_numbers
from nx_kplex._communities import percolation as communities
from nx_kplex._graph import cache

pytestmark = pytest.mark.networkx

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
    views = [
        lambda: G.subgraph(list(G)[1:]),
        lambda: G.subgraph(list(G)[::3]),
        lambda: nx.restricted_view(G, list(G)[:1], list(G.edges)[:2]),
        lambda: G.to_undirected(as_view=True),
        lambda: G.copy(as_view=True).subgraph(list(G)[1:]),
    ]
    return draw(st.sampled_from(views))() if draw(st.integers(0, 3)) == 0 else G


def some_nodes(G):
    return st.lists(st.sampled_from([*G, "absent"]), max_size=3)


def described(result):
    """All that a caller can see of a result, order included."""
    if isinstance(result, nx.Graph):
        rows = [(u, list(row.items())) for u, row in result.adjacency()]
        return type(result), result.graph, list(result.nodes(data=True)), rows
    if isinstance(result, dict):
        return type(result), [(key, described(value)) for key, value in result.items()]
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
    agree(nx.onion_layers, G)
    for function in (nx.k_core, nx.k_shell, nx.k_crust, nx.k_corona):
        agree(function, G, k)
        agree(function, G, k, dict(G.degree))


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
    for function in (nx.clustering, nx.generalized_degree, nx.triangles):
        for nodes in (None, 3, [5, 99, 1, 5]):
            assert function(graph, nodes) == function(G, nodes)
    assert nx.onion_layers(graph) == nx.onion_layers(G)
    assert nx.utils.graphs_equal(nx.k_corona(graph, 8), nx.k_corona(G, 8))
    assert unordered(nx.find_cliques(graph, [3])) == unordered(nx.find_cliques(G, [3]))
    assert len(nx.make_max_clique_graph(graph).edges) == len(nx.make_max_clique_graph(G).edges)
    with pytest.raises(nx.NetworkXError, match="99 is not a node"):
        nx.clustering(graph, 99)


@given(messy_graphs(), st.data())
def test_clustering(G, data):
    agree(nx.transitivity, G)
    nodes = data.draw(some_nodes(G))
    for chosen in (None, nodes, nodes[0] if nodes else 99):
        agree(nx.clustering, G, chosen)
        agree(nx.generalized_degree, G, chosen)
        agree(nx.average_clustering, G, chosen)
        agree(nx.average_clustering, G, chosen, None, False)


@given(messy_graphs(), st.sampled_from([None, nx.MultiGraph, nx.DiGraph]))
def test_make_max_clique_graph(G, create_using):
    agree(nx.make_max_clique_graph, G, create_using)


@pytest.mark.parametrize("cached", [False, True])
@pytest.mark.parametrize("nodes", [0, 1999, [7, 0, 499], range(0, 2000, 9), None])
def test_every_route_in_a_graph_with_hubs(nodes, cached):
    G = nx.relabel_nodes(nx.powerlaw_cluster_graph(2000, 3, 0.8, seed=1), lambda v: v + 0.0)
    for function in (nx.triangles, nx.clustering, nx.generalized_degree, nx.node_clique_number):
        G.__networkx_cache__.clear()
        if cached:
            nx.core_number(G, backend="kplex")
        by_value = function is nx.node_clique_number
        agree(function, G, nodes, view=(lambda sizes: sizes) if by_value else described)
    if nodes is None:
        for function in (nx.onion_layers, nx.k_crust, nx.k_shell, nx.transitivity):
            agree(function, G)


def test_a_few_nodes_cost_no_conversion_of_the_whole():
    G = nx.circulant_graph(5000, [1, 2, 3])
    with mock.patch.object(cache, "convert_undirected", wraps=cache.convert_undirected) as convert:
        assert nx.triangles(G, G.neighbors(9), backend="kplex") == dict.fromkeys(G[9], 9)
        assert nx.node_clique_number(G, [1, 900], backend="kplex") == {1: 4, 900: 4}
        assert len(list(nx.find_cliques(G, [7], backend="kplex"))) == 4
    assert max(len(call.args[1]) for call in convert.call_args_list) < 20


@given(graphs(), st.integers(0, 5))
def test_clique_numbers_by_maximum_searches_against_brute_force(G, narrow):
    cliques = oracles.maximal_plexes(G, 1)
    expected = {v: max(len(clique) for clique in cliques if v in clique) for v in G}
    for seconds in (-1, 10):
        with mock.patch.multiple(clique_numbers, NARROW=narrow, SEARCH_SECONDS=seconds):
            assert nx.node_clique_number(G, backend="kplex") == expected


def test_clique_numbers_among_too_many_cliques_to_list():
    G = nx.complete_multipartite_graph(*[3] * 25)
    nx.add_path(G, range(74, 500))
    assert nx.node_clique_number(G, 0, backend="kplex") == 25
    assert list(nx.node_clique_number(G, backend="kplex").values()) == [25] * 75 + [2] * 425


def test_percolation_takes_the_way_with_less_work():
    pocket = nx.complete_multipartite_graph(*[3] * 25)
    for G, k in [(pocket, 3), (pocket, 5), (nx.complete_graph(75), 30)]:
        G.add_edge(0, "leaf")
        assert list(nx.community.k_clique_communities(G, k, backend="kplex")) == [set(range(75))]


def percolated(G, k, head_start, sweep_up_to=communities.SWEEP_UP_TO_DEGREE):
    rules = {"HEAD_START": head_start, "SWEEP_UP_TO_DEGREE": sweep_up_to}
    with mock.patch.multiple(communities, **rules):
        return unordered(nx.community.k_clique_communities(G, k, backend="kplex"))


@given(graphs(max_nodes=18), st.integers(2, 7), st.sampled_from([0, 100]))
def test_percolation_without_maximal_cliques_against_brute_force(G, k, sweep_up_to):
    expected = unordered(nx.community.k_clique_communities(G, k))
    assert percolated(G, k, -(10**9), sweep_up_to) == expected


@pytest.mark.parametrize("degree", [63, 64, 65, 127, 128, 129, 300])
@pytest.mark.parametrize("k", [4, 5, 6])
def test_sweeping_on_both_sides_of_a_word_against_brute_force(degree, k):
    """Cliques that touch in too few nodes give the hubs' bases several bundles each."""
    rng, G = random.Random(degree), nx.empty_graph(degree - 1)
    for _ in range(degree // 3):
        G.update(nx.complete_graph(rng.sample(range(degree - 1), 4)))
    G.add_edges_from((hub, v) for hub in "ab" for v in ["a", *range(degree - 1)] if v != hub)
    G.add_edges_from((v, (v + 1) % (degree - 1)) for v in range(degree - 1))
    expected = unordered(nx.community.k_clique_communities(G, k))
    assert percolated(G, k, -(10**9)) == expected


@needs_graphs
@pytest.mark.parametrize(("name", "k"), [("lastfm", 4), ("lastfm", 6), ("wiki-vote", 5)])
def test_sweeping_and_listing_agree_on_real_graphs(real_graph, name, k):
    assert percolated(real_graph(name), k, -(10**9)) == percolated(real_graph(name), k, 10**9)


@needs_graphs
def test_percolation_of_ego_facebook(real_graph):
    assert len(list(nx.community.k_clique_communities(real_graph("ego-facebook"), 4))) == 54


def test_percolation_of_a_dense_pocket():
    G = nx.compose(nx.gnm_random_graph(3000, 9000, seed=1), nx.gnp_random_graph(110, 0.88, seed=2))
    assert list(nx.community.k_clique_communities(G, 5, backend="kplex")) == [set(range(110))]


def test_given_cliques_that_repeat_a_node():
    agree(nx.community.k_clique_communities, nx.Graph(), 3, [[4, 4, 4]] * 2)


def one_sided_view():
    return nx.subgraph_view(nx.complete_graph(40), filter_edge=lambda u, v: u < v or u % 2)


def embedding():
    return nx.check_planarity(nx.triangular_lattice_graph(14, 14))[1]


def undirected_view():
    D = nx.DiGraph(nx.complete_graph(30).edges)
    nx.set_edge_attributes(D, 1, "w")
    D.add_edge(1, 0, w=2)
    return D.to_undirected(as_view=True)


@pytest.mark.parametrize("make", [one_sided_view, embedding, undirected_view])
@pytest.mark.parametrize(
    ("function", "arguments"),
    [(nx.k_truss, [3]), (nx.k_corona, [3]), (nx.triangles, [range(20)])]
    + [(f, []) for f in (nx.core_number, nx.k_core, nx.onion_layers, nx.triangles, nx.clustering)],
)
def test_odd_graphs_get_networkx_answer_under_the_priority_list(make, function, arguments):
    G = make()
    expected = outcome(function, [G, *arguments], None, described)
    with nx.config.backend_priority(algos=["kplex"], generators=["kplex"]):
        assert outcome(function, [G, *arguments], None, described) == expected


def test_a_generator_on_a_one_sided_view():
    G = one_sided_view()
    expected = list(nx.find_cliques(G))
    with nx.config.backend_priority(algos=["kplex"]):
        assert list(nx.find_cliques(G)) == expected
    with pytest.raises(NotImplementedError) as caught:
        nx.find_cliques(G, backend="kplex")
    assert "only one of its ends" in str(caught.value.__cause__)


@pytest.mark.parametrize(
    ("name", "arguments"),
    [("all_triangles", [range(400)]), ("find_cliques", []), ("enumerate_all_cliques", [])],
)
def test_under_the_priority_list_generators_read_the_graph_at_the_first_next(name, arguments):
    if not hasattr(nx, name):
        pytest.skip(f"this NetworkX has no {name}")
    G = nx.circulant_graph(600, [1, 2])
    theirs = getattr(nx, name)(G, *arguments)
    with nx.config.backend_priority(algos=["kplex"]):
        ours = getattr(nx, name)(G, *arguments)
    assert type(ours) is not type(theirs)
    assert isinstance(ours, collections.abc.Generator)
    G.add_edges_from([(0, 9), (1, 9)])
    assert unordered([ours.send(None), *ours]) == unordered(theirs)


def test_cliques_around_nodes_that_were_cut_short_do_not_look_complete():
    G = nx.complete_multipartite_graph(*[3] * 25)
    cliques = nx.find_cliques(G, [0], backend="kplex")
    assert next(cliques)[0] == 0
    with pytest.raises(KeyboardInterrupt):
        cliques.throw(KeyboardInterrupt)
    with pytest.raises(RuntimeError, match="KeyboardInterrupt"):
        next(cliques)


@given(messy_graphs())
def test_truss_number(G):
    G = G.to_undirected()
    simple = nx.Graph(G)
    simple.remove_edges_from(list(nx.selfloop_edges(G)))
    trusses = {k: nx.k_truss(simple, k) for k in range(2, len(G) + 1)}
    edges = [(u, v) for u, v in dict.fromkeys(G.edges()) if u != v]
    expected = [(e, max(k for k, H in trusses.items() if H.has_edge(*e))) for e in edges]
    assert list(kp.truss_number(G).items()) == expected
    assert kp.truss_number(kp.CSRGraph.from_networkx(G)) == dict(expected)
