"""CSRGraph, and the ways into it from memory."""

import base64
import pickle
import tracemalloc
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import oracles
import pandas as pd
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from support import graphs, same_sets, structure

import nx_kplex as kp

LABELS = [0, "0", (0,), 1.5, frozenset("a"), b"x", -1, 10**30, len, True, "", 7]


@given(graphs(), st.sampled_from([nx.Graph, nx.MultiGraph]))
def test_loops_repeats_and_unorderable_labels(plain, kind):
    simple = nx.relabel_nodes(plain, dict(enumerate(LABELS)))
    G = kind(simple)
    G.add_edges_from([*simple.edges, *((v, v) for v in list(G)[::2])], weight=0)
    graph = kp.CSRGraph.from_networkx(G)
    assert list(graph) == list(G)
    assert structure(graph) == structure(simple)
    same_sets(kp.maximal_k_plexes(G, 2, 2), oracles.maximal_plexes(simple, 2, 2))


def test_a_neighbour_may_be_an_equal_object_of_another_type():
    G = nx.empty_graph([1, 2.0, np.int64(3)])
    G.add_edges_from([(1.0, 2), (True, 3), (np.int8(2), 3.0)])
    (clique,) = kp.maximal_k_plexes(G, 1)
    assert [type(v) for v in sorted(clique)] == [int, float, np.int64]


def test_views():
    G = nx.les_miserables_graph()
    for view in [
        G.subgraph(list(G)[20:]),
        G.edge_subgraph(list(G.edges)[::2]),
        nx.restricted_view(G, ["Valjean"], [("Marius", "Cosette")]),
        nx.DiGraph(list(G.edges)).to_undirected(as_view=True),
    ]:
        assert structure(kp.CSRGraph.from_networkx(view)) == structure(view)


def test_a_one_sided_edge_is_refused():
    view = nx.subgraph_view(nx.cycle_graph(3), filter_edge=lambda u, v: v == (u + 1) % 3)
    with pytest.raises(nx.NetworkXError, match="only one of its ends"):
        kp.CSRGraph.from_networkx(view)


def test_container_methods():
    graph = kp.CSRGraph.from_networkx(nx.path_graph("abc"))
    assert (len(graph), graph.number_of_nodes(), graph.number_of_edges()) == (3, 3, 2)
    assert ("a" in graph, "z" in graph, [] in graph) == (True, False, False)
    with pytest.raises(TypeError, match="from_"):
        kp.CSRGraph()


@given(
    st.lists(st.tuples(st.integers(0, 9), st.integers(0, 9))),
    st.sampled_from([lambda v: v, lambda v: 3 * v, lambda v: v - 5, lambda v: v << 58, str]),
    st.sampled_from([list, iter, np.array, lambda e: pd.DataFrame(e, columns=["u", "v"])]),
)
def test_from_edges(pairs, name, container):
    edges = [(name(u), name(v)) for u, v in pairs]
    graph = kp.CSRGraph.from_edges(container(edges))
    assert structure(graph) == structure(nx.Graph(edges))
    assert {type(v) for v in graph} <= {type(name(0))}


@pytest.mark.parametrize("dtype", ["int8", "uint64", "float64", "Int64", "category", object])
def test_from_two_columns(dtype):
    frame = pd.DataFrame({"a": [1, 2, 5], "b": [2, 1, 1]}, index=[7, 3, 9])
    graph = kp.CSRGraph.from_edges(frame.a.astype(dtype), frame.b)
    assert structure(graph) == structure(nx.Graph([(1, 2), (1, 5)]))
    assert {type(v) for v in graph} == {int}


def test_labels_are_never_merged_by_a_conversion():
    assert list(kp.CSRGraph.from_edges([(1, "1"), ("01", (1, 2))])) == [1, "1", "01", (1, 2)]
    big = kp.CSRGraph.from_edges(np.array([2**64 - 1], np.uint64), np.array([-1]))
    assert list(big) == [2**64 - 1, -1]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([np.zeros((2, 3))], r"shape \(m, 2\), not \(2, 3\)"),
        ([[(1, 2), (1, 2, 3)]], r"row 1 is \(1, 2, 3\)"),
        ([["ab", "cd"]], "row 0 is 'ab'"),
        ([np.array([[1, 2], [3, np.nan]])], "row 1 of edges has nan"),
        ([np.array([[1.5, 2]])], "1.5"),
        ([[("a", None)]], "missing value"),
        ([pd.Series(["a", None], dtype="string"), pd.Series(["b", "c"])], "missing value"),
        ([[1, 2], [1]], "one length"),
        (["edges.txt"], "m-by-2"),
    ],
)
def test_bad_edges(arguments, message):
    with pytest.raises((ValueError, TypeError), match=message):
        kp.CSRGraph.from_edges(*arguments)


def test_from_edges_leaves_its_input_alone():
    edges = np.array([[5, 3], [3, 9]], np.int32)
    kp.CSRGraph.from_edges(edges)
    assert edges.tolist() == [[5, 3], [3, 9]]


@pytest.mark.parametrize("format", ["coo", "csr", "csc", "lil", "dok", "dia", "bsr"])
def test_from_scipy(format):
    entries = ([1, -2, 1, 0, 5], ([0, 1, 2, 0, 3], [1, 0, 1, 3, 3]))
    matrix = scipy.sparse.coo_array(entries, shape=(5, 5)).asformat(format)
    expected = nx.empty_graph(5)
    expected.add_edges_from([(0, 1), (1, 2)])
    assert structure(kp.CSRGraph.from_scipy(matrix)) == structure(expected)


def test_bad_matrices():
    with pytest.raises(ValueError, match=r"square, not of shape \(2, 3\)"):
        kp.CSRGraph.from_scipy(scipy.sparse.csr_array((2, 3)))
    with pytest.raises(TypeError, match="SciPy sparse"):
        kp.CSRGraph.from_scipy(np.eye(2))
    with pytest.raises(ValueError, match="limit"):
        kp.CSRGraph.from_scipy(scipy.sparse.coo_array((2**40, 2**40)))


def test_a_pickle_of_format_1_opens():
    stored = base64.b64decode(
        "gASVUwEAAAAAAACMCG54X2twbGV4lIwIQ1NSR3JhcGiUk5QpgZR9lCiMBmZvcm1hdJRLAYwGbGFiZWxzlF2UKIwB"
        "YZSMAWKUjAFjlGWMB29mZnNldHOUjBZudW1weS5fY29yZS5tdWx0aWFycmF5lIwMX3JlY29uc3RydWN0lJOUjAVu"
        "dW1weZSMB25kYXJyYXmUk5RLAIWUQwFilIeUUpQoSwFLBIWUaA+MBWR0eXBllJOUjAJpOJSJiIeUUpQoSwOMATyU"
        "Tk5OSv////9K/////0sAdJRiiUMgAAAAAAAAAAABAAAAAAAAAAMAAAAAAAAABAAAAAAAAACUdJRijAluZWlnaGJv"
        "cnOUaA5oEUsAhZRoE4eUUpQoSwFLBIWUaBiMAmk0lImIh5RSlChLA2gcTk5OSv////9K/////0sAdJRiiUMQAQAA"
        "AAAAAAACAAAAAQAAAJR0lGJ1Yi4="
    )
    assert structure(pickle.loads(stored)) == structure(nx.path_graph("abc"))


@pytest.mark.parametrize(
    "damage",
    [{"neighbors": [1, 0, 2, 7]}, {"offsets": [0, 3, 1, 4]}, {"labels": []}, {"format": 2}],
)
def test_a_damaged_pickle_is_refused(damage):
    graph = kp.CSRGraph.from_networkx(nx.path_graph(3))
    with pytest.raises(ValueError, match=r"damaged|newer"):
        graph.__setstate__(graph.__getstate__() | damage)


def test_edges_that_span_many_chunks(monkeypatch):
    monkeypatch.setattr("nx_kplex._graph.from_arrays.CHUNK", 1500)
    edges = np.random.default_rng(0).zipf(1.4, (20_000, 2)) % 3000
    assert structure(kp.CSRGraph.from_edges(edges)) == structure(nx.Graph(edges.tolist()))


@pytest.mark.parametrize("dtype", [np.int32, np.int64, np.uint64])
def test_integer_labels_are_found_as_in_a_dict(dtype):
    top = int(np.iinfo(dtype).max)
    graph = kp.CSRGraph.from_edges(np.array([[1, 3], [3, top]], dtype))
    probes = [0, 1, 2, 3, -1, top, top - 1, top + 1, 10**30, True, 3.0, 3.5, 3 + 0j, 3 + 1j, "3"]
    probes += [np.int8(3), np.float32(1), Decimal(3), Fraction(7, 2), None, (1,), np.nan, np.inf]
    assert [p in graph for p in probes] == [p in {1, 3, top} for p in probes]
    assert [1] not in graph
    assert np.array([1, 3]) not in graph
    assert list(kp.maximal_k_plexes(graph, 1, nodes=[top, 3.0])) == [{3, top}]


@pytest.mark.parametrize("label", [int, str])
def test_a_search_builds_no_index_of_all_labels(label):
    graph = kp.CSRGraph.from_edges(np.arange(200_000).reshape(-1, 2).astype(label))
    nodes = [0] if label is int else None
    kp.count_maximal_k_plexes(nx.path_graph(3), 2)
    tracemalloc.start()
    try:
        assert kp.count_maximal_k_plexes(graph, 2, 5, nodes=nodes) == 0
        assert tracemalloc.get_traced_memory()[0] < 1_000_000
    finally:
        tracemalloc.stop()


def test_reductions_agree_beyond_the_size_at_which_they_prefetch():
    small = nx.powerlaw_cluster_graph(700, 5, 0.7, seed=1)
    edges, copies = np.array(small.edges), 200
    names = np.random.default_rng(1).permutation(700 * copies).reshape(copies, 700)
    large = kp.CSRGraph.from_edges(names[:, edges].reshape(-1, 2))
    for function in (nx.core_number, nx.triangles):
        expected, found = function(small, backend="networkx"), function(large)
        assert all(
            found[name] == expected[v] for row in names.tolist() for v, name in enumerate(row)
        )
    for min_size in (5, 6):
        expected = kp.count_maximal_k_plexes(small, 2, min_size)
        assert kp.count_maximal_k_plexes(large, 2, min_size) == copies * expected > 0
