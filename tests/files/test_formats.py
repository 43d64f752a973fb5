"""The formats beyond edge lists, and weights."""

import contextlib
import csv
import io
import json
import pickle
import sys
import warnings

import networkx as nx
import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from support import TESTS, graphs, structure

import nx_kplex as kp

openpyxl = pytest.importorskip("openpyxl")
pa = pytest.importorskip("pyarrow")

FILES = TESTS / "samples"
EXPECTED = list(csv.DictReader((FILES / "expected.csv").read_text().splitlines()))
REFUSALS = {
    "spaced_thousands.tsv": "line 5 .* plain integers",
    "lfs_pointer.csv": "Git LFS pointer",
    "matlab.mat": "MATLAB.*from_scipy",
}
ADVICE = {
    "r_matrix_row_numbers.csv": {"format": "adjacency"},
    "counts_on_two_lines.txt": {"header": 2},
}
WARNINGS = {"nfd_twin.csv": "Unicode form", "zero_one_column.csv": "line 3 has the value zero"}
PATH = nx.path_graph(["ann", "bo b", "cy"])


@pytest.fixture(scope="module")
def read(tmp_path_factory):
    folder = tmp_path_factory.mktemp("formats")

    def write_and_read(content, name="graph", **keywords):
        (folder / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return kp.read_graph(folder / name, **keywords)

    return write_and_read


def weights(graph):
    return {frozenset(edge): w for *edge, w in graph.to_networkx().edges(data="weight")}


@pytest.mark.parametrize("row", EXPECTED, ids=lambda row: row["file"])
def test_each_kind_of_file(row):
    name, path = row["file"], FILES / row["file"]
    if name in REFUSALS or name in ADVICE:
        advice = "".join(f"{key}={value!r}" for key, value in ADVICE.get(name, {}).items())
        with pytest.raises(ValueError, match=REFUSALS.get(name, advice)):
            kp.read_graph(path)
    if name not in REFUSALS:
        warns = pytest.warns(UserWarning, match=WARNINGS.get(name))
        with warns if name in WARNINGS else contextlib.nullcontext():
            graph = kp.read_graph(path, **ADVICE.get(name, {}))
        nodes = int(row["nodes"]) + (name == "nfd_twin.csv")
        assert (len(graph), graph.number_of_edges()) == (nodes, int(row["edges"]))


@pytest.mark.parametrize(
    "content",
    [
        '*vertices 3\n3 cy\n1 ann 0.1 0.2 ic Red\n2 "bo b"\n% c\n*arcs 2\n1 2 c Red\n3 2 1 [1-4]\n',
        'A title\n\n*Vertices 3\n0 ann\n1 "bo b"\n2 cy\n*Edges\n0 1\ncy 1\n',
        '*Network n\n*Vertices 3\n1 ann\n2 "bo b"\n3 cy\n*Arcs\n*Edgeslist\n2 1 -3\n',
        '*Vertices 3\n1 ann\n2 "bo b"\n3 cy\n*Arcs :1 "a"\n*Arcs\n1: 1 2\n2: 2 3 5\n',
        '*Vertices 3 2\n1 ann\n2 cy\n3 "bo b"\n*Matrix\n1.0\n2\n',
        'dl n = 3 labels: ann,"bo b"\ncy\ndata:\n0 1 0 1 0\n1 0 1 0\n',
        'DL N=3 FORMAT=LOWERHALF DIAGONAL=ABSENT\nLABELS:\nann "bo b" cy\nDATA:\n1\n0 1\n',
        'dl n 3 format=uh\nlabels:\nann "bo b" cy\ndata:\n0 1 .\n0 1\n0\n',
        'dl n=3 diagonal absent\nlabels:\nann "bo b" cy\ndata:\n1 0\n0 0\n0 1\n',
        'dl n=3 labels embedded\ndata:\ncy ann "bo b"\nann 0 0 1\n"bo b" 1 0 0\ncy 0 0 0\n',
        'dl n=3, format=edgelist1\nlabels embedded:\ndata:\nann "bo b"\ncy "BO B" 2\ncy ann 0\n',
        'dl n=3 nm=2 format=nl1\nlabels:\nann "bo b" cy\ndata:\n1 2\n!\n3 2\n',
        'dl n=3 format=nodelist1b\nlabels:\nann "bo b" cy\ndata:\n0\n2 1 3\n0\n',
        'dl nr=2 nc=1\nrow labels:\nann cy\ncolumn labels:\n"bo b"\ndata:\n1\n1\n',
        'dl nr=1 nc=2 format=nodelist2\nlabels embedded\ndata:\n"bo b" ann cy\n',
        'Creator "x"\ngraph\n[node[id 7 label "ann" x 1e5 y NaN]node[id 8 label "bo&#32;b"]\n'
        'node[id 9 label "cy" a[id 1]]edge[source 7 target 8]edge[source 9 target 8 n "]"]]',
        '{"nodes": [{"name": "ann"}, {"name": "bo b"}, {"name": "cy"}],'
        '"links": [{"source": 0, "target": 1}, {"source": 1, "target": 2}]}',
        json.dumps(nx.cytoscape_data(PATH)),
        "#node1\tnode2\tnode1_string_id\tnode2_string_id\nann\tbo b\tp\tq\nbo b\tcy\tq\tr\n",
        "trip_id,start_time,end_time,start_station,end_station\n1,8,9,ann,bo b\n2,7,8,cy,bo b\n",
    ],
    ids=lambda content: content[:20],
)
def test_forms_of_one_path(read, content):
    assert structure(read(content)) == structure(PATH)


def test_two_sides_stay_apart(read):
    for content in ("% bip posweighted\n1 1 2\n2 1 3\n", "dl nr=2 nc=1\ndata:\n2\n3\n"):
        expected = {frozenset({"L1", "R1"}): 2, frozenset({"L2", "R1"}): 3}
        assert weights(read(content, weight=True)) == expected


def test_only_the_first_of_several_graphs_is_read_with_a_warning(read):
    for name, content in [("a.paj", "*Network a\n*Vertices 2\n*Edges\n1 2\n"), ("a.g6", "A_\n")]:
        with pytest.warns(UserWarning, match="only the first"):
            assert read(content * 2, name).number_of_edges() == 1


def written(G, format):
    """G has the nodes 1 to n, and weights."""
    n, edges = len(G), list(G.edges(data="weight"))
    rows = "".join(f"{u} {v} {w}\n" for u, v, w in edges)
    matrix = "".join(" ".join(map(str, row)) + "\n" for row in nx.to_numpy_array(G))
    lists = (" ".join(f"{v} {G[u][v]['weight']}" for v in G[u]) for u in G)
    return {
        "edgelist": "from to weight\n" + rows + "".join(f"{v} {v} 1\n" for v in G),
        "adjacency": matrix,
        "dimacs": f"p edge {n} {len(edges)}\n" + "".join(f"e {u} {v} {w}\n" for u, v, w in edges),
        "matrixmarket": f"%%MatrixMarket matrix coordinate real general\n{n} {n} {len(edges)}\n"
        + rows,
        "metis": f"% c\n{n} {len(edges)} 011\n" + "".join(f"7 {row}\n" for row in lists),
        "pajek": f"*Vertices {n}\n*Edges\n{rows}",
        "dl": f"dl n={n}\ndata:\n{matrix}",
        "graphml": "\n".join(nx.generate_graphml(G)),
        "gexf": "\n".join(nx.generate_gexf(G)),
        "gml": "\n".join(nx.generate_gml(G)),
        "json": json.dumps(nx.node_link_data(G, edges="links")),
    }[format]


TEXT_FORMATS = "edgelist adjacency dimacs matrixmarket metis pajek dl graphml gexf gml json"


def weighted(G):
    G = nx.convert_node_labels_to_integers(G, 1)
    nx.set_edge_attributes(G, {(u, v): (u * v % 7 + 1) / 4 for u, v in G.edges}, "weight")
    return G


@pytest.mark.parametrize("format", TEXT_FORMATS.split())
@given(graphs().filter(lambda G: len(G) > 1), st.sampled_from([0, 0.75, 9]))
def test_a_threshold_in_every_format(read, format, G, least):
    G = weighted(G)
    graph = read(written(G, format), format=format, min_weight=least)
    shift = format == "adjacency"
    found = {frozenset(int(v) + shift for v in edge): w for edge, w in weights(graph).items()}
    assert found == {frozenset(edge): w for *edge, w in G.edges(data="weight") if w >= least}
    assert len(graph) == len(G)


SAMPLES = {row["file"]: (FILES / row["file"]).read_bytes() for row in EXPECTED}
SAMPLES |= {f: written(weighted(nx.bull_graph()), f).encode() for f in TEXT_FORMATS.split()}
PIECES = [
    *(bytes([c]) for c in b'019 \t\n,:=*"<>[]{}-.%#!\xff'),
    b"",
    b"9" * 12,
    b"nan",
    b"\n0 0\n",
]


@pytest.mark.parametrize("name", SAMPLES)
@given(
    st.lists(
        st.tuples(st.integers(0, 9999), st.integers(0, 9), st.sampled_from(PIECES)), max_size=3
    ),
    st.sampled_from([{}, {}, {"min_weight": 1}]),
)
def test_fuzzed_files_give_a_graph_or_a_value_error(read, name, edits, keywords):
    content = SAMPLES[name]
    for position, removed, piece in edits:
        position %= len(content) + 1
        content = content[:position] + piece + content[position + removed :]
    try:
        with warnings.catch_warnings(action="ignore"):
            graph = read(content, name, **keywords)
    except ValueError as error:
        cause = error.__context__
        assert not isinstance(cause, LookupError) or "encoding" in str(cause)
    else:
        assert len(set(graph)) == len(graph)
        assert structure(pickle.loads(pickle.dumps(graph))) == structure(graph)


def test_graphml_on_one_long_line(read):
    filler = "<desc>" + "x" * 2**24 + "</desc>"
    assert (
        len(read(f'<graphml><graph>{filler}<edge source="a" target="b"/></graph></graphml>')) == 2
    )


def test_excel_parquet_and_npz(read, monkeypatch):
    frame = pd.DataFrame({"id": [7, 8], "From": ["ann", "cy"], "To": "bo b", "Score": [1, 3]})
    book = openpyxl.Workbook()
    sheet = book.create_sheet()
    for row in [["Who knows whom"], [], list(frame), *frame.to_numpy().tolist()]:
        sheet.append(row)
    book.save(excel := io.BytesIO())
    scipy.sparse.save_npz(npz := io.BytesIO(), scipy.sparse.csr_array([[0, 3], [1, 0]]))
    assert weights(read(npz.getvalue(), min_weight=2)) == {frozenset({0, 1}): 3}
    for content in (excel.getvalue(), frame.to_parquet()):
        assert structure(read(content)) == structure(PATH)
        assert weights(read(content, weight="Score", min_weight=2)) == {
            frozenset({"cy", "bo b"}): 3
        }
    monkeypatch.setitem(sys.modules, "openpyxl", None)
    with pytest.raises(ImportError, match="pip install openpyxl"):
        read(excel.getvalue())


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("// c\ndigraph G {\n a -> b\n}", "Graphviz DOT.*read_dot"),
        ("<!DOCTYPE html>\n<html> a b", "web page"),
        ("nodedef>name VARCHAR,label VARCHAR\na,b\n", "GDF"),
        ("p cnf 2 1\n1 -2 0\n", "formula"),
        (pickle.dumps(PATH), "pickle"),
    ],
    ids=range(5),
)
def test_what_is_not_read_is_named(read, content, message):
    with pytest.raises(ValueError, match=message):
        read(content)


@pytest.mark.parametrize(
    ("content", "keywords", "message"),
    [
        ("a,b,w\n1,2,3\n2,3,high\n", {"weight": "w"}, "line 3 has the weight 'high'"),
        ("1;2;3\n2;3;1,200\n", {"weight": 2}, "line 2 has the weight '1,200'"),
        ("a,b,w\n1,2,3\n", {"weight": "x"}, "no column 'x'"),
        ("a,b,p,q\n1,2,3,4\n", {"min_weight": 1}, "which column holds the weights"),
        ("1 2\n", {"min_weight": 1}, "which column holds the weights"),
        ("1 2 3\n", {"weight": 1}, "column 1 holds no weights"),
        ("\n".join(nx.generate_gml(PATH)), {"weight": "x"}, "no edge has the attribute 'x'"),
    ],
    ids=range(7),
)
def test_weights_that_are_not_there(read, content, keywords, message):
    with pytest.raises(ValueError, match=message):
        read(content, **keywords)


def test_a_no_break_space_gets_a_warning(read):
    with pytest.warns(UserWarning, match="no-break space"):
        assert len(read("from,to\nNew York,a\nNew\u00a0York,a\n")) == 3


def polars_frame(columns):
    return pytest.importorskip("polars", reason="the test needs Polars").DataFrame(columns)


@pytest.mark.parametrize("kind", [pd.DataFrame, polars_frame, pa.table])
def test_tables_in_memory(kind):
    table = kind({"w": np.float32([0.7, 0.1]), "u": ["ann", "cy"], "v": ["bo b", "bo b"]})
    graph = kp.CSRGraph.from_edges(table, weight="w", min_weight=0.7)
    assert (len(graph), set(weights(graph))) == (3, {frozenset({"ann", "bo b"})})
    assert structure(kp.CSRGraph.from_edges(table["u"], table["v"])) == structure(PATH)
    times = np.array(["2020-01-01", "2020-01-02", "2020-01-03"], "datetime64[ns]")
    graph = kp.CSRGraph.from_edges(kind({"u": times[:2], "v": times[1:]}))
    assert [str(node)[:10] for node in graph] == ["2020-01-01", "2020-01-02", "2020-01-03"]


def test_columns_of_one_name_and_arrays_of_times():
    graph = kp.CSRGraph.from_edges(pd.DataFrame([[1, 2], [2, 3]], columns=["n", "n"]))
    assert structure(graph) == structure(nx.path_graph([1, 2, 3]))
    times = np.array([[1, 2]], "datetime64[ns]")
    assert list(kp.CSRGraph.from_edges(times)) == list(times[0])


@given(graphs(), st.sampled_from([0, 0.75, 9]))
def test_a_threshold_in_every_constructor(G, least):
    G = weighted(G)
    triples = [*G.edges(data="weight"), *((v, u, w / 2) for u, v, w in G.edges(data="weight"))]
    expected = {frozenset(edge): w for *edge, w in G.edges(data="weight") if w >= least}
    u, v, w = np.array(triples).reshape(-1, 3).T
    for graph in (
        kp.CSRGraph.from_networkx(G, min_weight=least),
        kp.CSRGraph.from_edges(triples, min_weight=least),
        kp.CSRGraph.from_edges(u, v, weight=w, min_weight=least),
    ):
        assert weights(graph) == expected
    matrix = scipy.sparse.coo_array((w, (u.astype(int), v.astype(int))), (len(G) + 1,) * 2)
    assert weights(kp.CSRGraph.from_scipy(matrix, min_weight=least)) == expected


def test_weights_in_memory_that_are_no_numbers():
    with pytest.raises(TypeError, match=r"edge \(1, 2\) has the weight 'x'"):
        kp.CSRGraph.from_edges([(1, 2, "x")], min_weight=0)
    with pytest.raises(ValueError, match=r"edge \(1, 2\) has the weight nan"):
        kp.CSRGraph.from_edges([(1, 2)], weight=[np.nan])
    with pytest.raises(ValueError, match="no edge has the attribute 'w'"):
        kp.CSRGraph.from_networkx(PATH, weight="w")


def test_a_pickle_of_format_2_opens():
    graph = pickle.loads((FILES.parent / "stored" / "weighted.pickle").read_bytes())
    assert weights(graph) == {frozenset("ab"): 0.5, frozenset("bc"): 2.0}


def test_text_is_not_taken_for_a_binary_format(read):
    assert list(read("PAR1\tF2\n")) == ["PAR1", "F2"]
    assert list(read("1,2\n", "really_csv.xlsx")) == [1, 2]
