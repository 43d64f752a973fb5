"""Where a graph's sides come from, and the tables, pictures and command that use them."""

import pickle
from pathlib import Path

import networkx as nx
import pytest
import scipy.sparse
from support import TESTS, structure

import nx_kplex as kp
from nx_kplex._cli.main import main

DAVIS = nx.davis_southern_women_graph()
WOMEN = frozenset(DAVIS.graph["top"])


def test_top_nodes_come_before_the_attribute_and_the_attribute_before_colouring():
    G = nx.star_graph(3)
    assert kp.count_maximal_k_biplexes(G, 0, (1, 3)) == 1
    nx.set_node_attributes(G, {v: int(v == 0) for v in G}, "bipartite")
    assert kp.count_maximal_k_biplexes(G, 0, (1, 3)) == 0
    assert kp.count_maximal_k_biplexes(G, 0, (1, 3), top_nodes=[0]) == 1


def test_errors_name_an_edge_or_say_what_to_pass():
    with pytest.raises(nx.AmbiguousSolution, match="top_nodes="):
        kp.maximal_bicliques(nx.Graph([(0, 1), (2, 3)]))
    with pytest.raises(nx.NetworkXError, match=r"edge \(1, 2\) closes a cycle"):
        kp.maximal_bicliques(nx.cycle_graph(3))
    with pytest.raises(ValueError, match=r"edge \(0, 1\) joins two top nodes"):
        kp.maximal_bicliques(nx.path_graph(3), top_nodes=[0, 1])
    with pytest.raises(nx.NodeNotFound):
        kp.maximal_bicliques(nx.path_graph(3), top_nodes=[7])


def test_constructors_keep_the_sides():
    assert kp.CSRGraph.from_networkx(DAVIS).top_nodes == WOMEN
    assert kp.CSRGraph.from_networkx(nx.path_graph(3)).top_nodes is None
    matrix = kp.CSRGraph.from_biadjacency(scipy.sparse.csr_array([[1, 0, 1], [0, 0, 0]]))
    assert matrix.top_nodes == {0, 1}
    assert structure(matrix) == ({0, 1, 2, 3, 4}, {frozenset({0, 2}), frozenset({0, 4})})
    assert dict(matrix.to_networkx().nodes(data="bipartite")) == {0: 0, 1: 0, 2: 1, 3: 1, 4: 1}
    assert kp.CSRGraph.from_edges([(1, 1), (2, 1)], bipartite=True).top_nodes == {"L1", "L2"}
    assert kp.CSRGraph.from_edges(["a", "b"], ["x", "x"], bipartite=True).top_nodes == {"a", "b"}


@pytest.mark.parametrize("name", ["out.two_sides", "two_mode.net"])
def test_files_of_two_modes_keep_their_sides(name):
    graph = kp.read_graph(TESTS / "samples" / name)
    assert all(len(edge & graph.top_nodes) == 1 for edge in structure(graph)[1])


def test_a_pickle_of_format_3_opens():
    graph = pickle.loads((TESTS / "stored" / "two_mode.pickle").read_bytes())
    assert graph.top_nodes == {"ann", "bo"}
    assert graph.to_networkx().edges["bo", "choir"]["weight"] == 2
    assert pickle.loads(pickle.dumps(kp.CSRGraph.from_networkx(DAVIS))).top_nodes == WOMEN


def test_a_table_has_the_sides_and_the_density_between_them():
    G = nx.complete_bipartite_graph(2, 3)
    G.remove_edge(0, 2)
    rows = kp.describe_groups(G, [set(G), {0, 1}], top_nodes=[0, 1])
    figures = [(row["top_size"], row["bottom_size"], row["density"]) for row in rows]
    assert figures == [(2, 3, 5 / 6), (2, 0, 0)]
    assert kp.describe_groups(G, [set(G)])[0]["density"] == 0.5


def test_pictures_tell_the_sides_apart():
    G = nx.Graph(nx.complete_bipartite_graph(3, 4).edges)
    G.remove_edge(0, 3)
    legend = kp.draw_k_plexes(G, [set(G)], top_nodes=range(3)).get_legend()
    assert legend.get_texts()[0].get_text() == "1: 7 nodes (3 by 4) with 1 missing edge"
    best = kp.maximum_k_biplex(DAVIS, 1)
    nodes = kp.explore_groups(DAVIS, [best]).data[-1]
    assert nodes.marker.symbol.count("square") == len(best - WOMEN)


@pytest.mark.usefixtures("in_a_folder")
def test_the_command(capfd):
    Path("g.txt").write_text("".join(f"{u} {v}\n" for u in range(3) for v in range(4)))
    file = ["g.txt", "--input-format", "bipartite"]
    assert not main(["biplexes", *file, "-k", "0", "-q", "3,4", "--count"])
    assert capfd.readouterr().out == "1\n"
    assert not main(["biplexes", *file, "-k", "0", "-q", "4,3"])
    assert "nothing was found" in capfd.readouterr().err
    assert not main(["biplexes", *file, "-k", "1", "-o", "out.txt", "--checkpoint", "saved"])
    assert not main(["describe", "g.txt", "out.txt", *file[1:]])
    header, row = (line.split(",") for line in capfd.readouterr().out.splitlines())
    assert dict(zip(header, row, strict=True))["bottom_size"] == "4"
    assert main(["biplexes", "g.txt", "-k", "0"]) == 1
    assert "not bipartite" in capfd.readouterr().err
