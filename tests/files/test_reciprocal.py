"""`reciprocal=True` keeps the mutual ties, from every source that can have directions."""

import json
from pathlib import Path

import networkx as nx
import pytest
import scipy.io
import scipy.sparse
from support import structure

import nx_kplex as kp

pytestmark = pytest.mark.usefixtures("in_a_folder")

ARCS = nx.gnp_random_graph(20, 0.4, seed=1, directed=True)
MUTUAL = ARCS.to_undirected(reciprocal=True)
WRITERS = {
    "g.graphml": nx.write_graphml,
    "g.gexf": nx.write_gexf,
    "g.gml": nx.write_gml,
    "g.net": nx.write_pajek,
    "g.json": lambda G, path: Path(path).write_text(
        json.dumps(nx.node_link_data(G, edges="links"))
    ),
    "g.mtx": lambda G, path: scipy.io.mmwrite(
        path, nx.to_scipy_sparse_array(G), symmetry="general" if G.is_directed() else "symmetric"
    ),
    "g.npz": lambda G, path: scipy.sparse.save_npz(path, nx.to_scipy_sparse_array(G)),
}


def test_from_memory():
    for graph in (
        kp.CSRGraph.from_networkx(ARCS, reciprocal=True),
        kp.CSRGraph.from_networkx(nx.MultiDiGraph(ARCS), reciprocal=True),
        kp.CSRGraph.from_networkx(MUTUAL, reciprocal=True),
        kp.CSRGraph.from_edges(list(ARCS.edges) * 2, reciprocal=True),
        kp.CSRGraph.from_scipy(nx.to_scipy_sparse_array(ARCS), reciprocal=True),
    ):
        assert structure(graph) == structure(MUTUAL)
    assert len(kp.CSRGraph.from_edges([], reciprocal=True)) == 0
    with pytest.raises(TypeError, match="reciprocal must be True or False, not 'no'"):
        kp.CSRGraph.from_edges([], reciprocal="no")


def test_both_arcs_must_reach_the_least_weight():
    arcs = [(0, 1, 5), (1, 0, 1), (1, 2, 3), (2, 1, 4), (2, 3, 9)]
    graph = kp.CSRGraph.from_edges(arcs, min_weight=2, reciprocal=True)
    assert (len(graph), list(graph.to_networkx().edges(data="weight"))) == (4, [(1, 2, 4)])


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("G", [ARCS, MUTUAL], ids=["directed", "undirected"])
def test_a_file_that_states_its_directions(name, G):
    WRITERS[name](G, name)
    found = kp.read_graph(name, reciprocal=True).to_networkx()
    assert structure(nx.convert_node_labels_to_integers(found)) == structure(MUTUAL)


def test_an_edge_list_and_the_doubtful_cases():
    nx.write_edgelist(ARCS, "g.txt", data=False)
    assert structure(kp.read_graph("g.txt", reciprocal=True)) == structure(MUTUAL)
    nx.write_edgelist(MUTUAL, "g.txt", data=False)
    with pytest.warns(UserWarning, match="no arc has its reverse"):
        assert not kp.read_graph("g.txt", reciprocal=True).number_of_edges()
    Path("g.net").write_text("*Vertices 3\n*Arcs\n1 2\n*Edges\n2 3\n")
    with pytest.raises(ValueError, match="arcs and undirected edges"):
        kp.read_graph("g.net", reciprocal=True)
