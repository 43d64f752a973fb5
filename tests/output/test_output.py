"""Arrays, and groups written to files."""

import gc
import gzip
import io
import itertools
import json
import os
import sys
from unittest import mock

import networkx as nx
import numpy as np
import pytest
import scipy.sparse
from hypothesis import given
from hypothesis import strategies as st
from support import endless_graph, graphs, threads_at_once

import nx_kplex as kp
from nx_kplex._output import destination, parquet, text
from nx_kplex._output.write import write_to

pa = pytest.importorskip("pyarrow")
pq = pytest.importorskip("pyarrow.parquet")

pytestmark = pytest.mark.system

ITERATORS = [
    lambda G: kp.maximal_k_plexes(G, 2, 3),
    lambda G: kp.maximal_k_plexes(G, 2, 3, nodes=list(G)[-1:]),
    lambda G: kp.k_cliques(G, 3),
    lambda G: kp.maximal_quasi_cliques(G, 0.6, 3),
    lambda G: kp.k_plex_communities(G, 2, 4),
    lambda G: kp.k_plex_communities(G, 2, 1),
    lambda G: kp.disjoint_k_plexes(G, 2),
    lambda G: nx.find_cliques(G, backend="kplex"),
    lambda G: nx.find_cliques(G, list(G)[-1:], backend="kplex"),
    lambda G: nx.find_cliques_recursive(G, list(G)[-1:], backend="kplex"),
    lambda G: nx.enumerate_all_cliques(G, backend="kplex"),
    lambda G: nx.community.k_clique_communities(G, 3, backend="kplex"),
    lambda G: nx.community.k_clique_communities(G, 3, nx.find_cliques(G), backend="kplex"),
]
if hasattr(nx, "all_triangles"):
    ITERATORS += [
        lambda G: nx.all_triangles(G, backend="kplex"),
        lambda G: nx.all_triangles(G, list(G)[-2:], backend="kplex"),
    ]
NAMINGS = [
    lambda v: 7 - v,
    lambda v: f"n{v}",
    lambda v: ["a b", 'q"', "Zoë", "", "\u2028", "\ud800"][v % 6] + "x" * 9 * (v // 6),
    lambda v: v if v % 2 else f"n{v}",
    lambda v: (v % 3, v),
    lambda v: frozenset([v]),
]


def unpacked(G, batches):
    nodes = list(G)
    return [
        frozenset(nodes[i] for i in members[start:stop])
        for offsets, members in batches
        for start, stop in itertools.pairwise(offsets)
    ]


@pytest.mark.parametrize("search", ITERATORS, ids=itertools.count())
@given(graphs(11), st.sampled_from(NAMINGS), st.integers(0, 4))
def test_arrays_are_the_groups_not_yet_taken(search, G, naming, taken):
    G = nx.relabel_nodes(G, naming)
    groups = search(G)
    first = list(map(frozenset, itertools.islice(groups, taken)))
    assert first + unpacked(G, groups.arrays()) == list(map(frozenset, search(G)))
    assert list(groups) == []


def test_arrays_of_a_compact_graph_and_of_nodes_that_the_graph_lacks():
    graph = kp.CSRGraph.from_edges(np.array(nx.karate_club_graph().edges) * 2)
    found = unpacked(graph, nx.find_cliques(graph, [66], backend="kplex").arrays())
    assert found == list(map(frozenset, nx.find_cliques(graph, [66], backend="kplex")))
    groups = nx.community.k_clique_communities(nx.path_graph(2), 2, [[0, 9]], backend="kplex")
    with pytest.raises(nx.NodeNotFound, match="node 9"):
        next(groups.arrays())


def test_arrays_fit_scipy_and_arrow_and_take_turns_with_sets():
    G = nx.gnp_random_graph(70, 0.5, seed=1)
    groups = kp.maximal_k_plexes(G, 2, 8)
    batches, found = groups.arrays(), []
    for offsets, members in batches:
        matrix = scipy.sparse.csr_array((np.ones(len(members)), members, offsets))
        rows = pa.ListArray.from_arrays(offsets, members).to_pylist()
        assert matrix.sum(axis=1).tolist() == list(map(len, rows))
        found += [*map(frozenset, rows), *itertools.islice(groups, 3)]
    assert found == list(kp.maximal_k_plexes(G, 2, 8))


def test_arrays_that_were_cut_short_do_not_look_complete():
    groups = kp.maximal_k_plexes(endless_graph(), 1)
    batches = groups.arrays()
    next(batches)
    failure = mock.patch("nx_kplex._kernels.results.iterator.as_arrays", side_effect=MemoryError)
    with failure, pytest.raises(MemoryError):
        next(batches)
    for iterator in (batches, groups):
        with pytest.raises(RuntimeError, match="cut short by MemoryError"):
            next(iterator)
    assert repr(groups).endswith("cut short by MemoryError>")


def test_an_iterator_says_what_it_is():
    groups = kp.maximal_k_plexes(nx.path_graph(3), 2)
    assert repr(groups) == "<iterator of maximal 2-plexes of at least 3 nodes, as frozensets>"
    assert "(offsets, members)" in repr(groups.arrays())
    list(groups)
    assert repr(groups).endswith("ended>")


@given(
    graphs(16),
    st.sampled_from(ITERATORS[:3]),
    st.sampled_from(NAMINGS[:5]),
    st.sampled_from(["a.txt", "a.jsonl"]),
)
def test_brute_force_agrees_with_the_packed_writer(tmp_path, G, search, naming, name):
    G, path = nx.relabel_nodes(G, naming), tmp_path / name
    groups = list(search(G))
    assert kp.write_groups(groups, path) == len(groups)
    plain = path.read_bytes()
    assert kp.write_groups(search(G), path) == len(groups)
    assert path.read_bytes() == plain
    if name == "a.jsonl":
        rows = map(json.loads, plain.decode().splitlines())
        assert [
            frozenset(tuple(v) if type(v) is list else v for v in row) for row in rows
        ] == groups


@pytest.mark.parametrize("naming", NAMINGS[:2])
@pytest.mark.parametrize("name", ["a", "a.GZ", "a.jsonl.gz", "a.parquet"])
def test_many_groups_on_threads_without_a_set(tmp_path, naming, name):
    G = nx.relabel_nodes(nx.complete_multipartite_graph(*[2] * 7, *[3] * 5, *[1] * 20), naming)
    expected = list(map(sorted, kp.maximal_k_plexes(G, 1)))
    with threads_at_once(), mock.patch.object(text, "in_order", side_effect=AssertionError):
        assert kp.write_groups(kp.maximal_k_plexes(G, 1, n_jobs=3), tmp_path / name) == len(
            expected
        )
    if name == "a.parquet":
        assert pq.read_table(tmp_path / name)["members"].to_pylist() == expected
        return
    with (open if name == "a" else gzip.open)(tmp_path / name, "rt") as file:
        lines = file.read().splitlines()
    assert lines == [json.dumps(g) if "json" in name else " ".join(map(str, g)) for g in expected]


@pytest.mark.parametrize("groups", [[], [[]], [[], {"b", "a"}], [np.array([2, 1]), (3,)]])
def test_any_groups_as_parquet_and_json(tmp_path, groups):
    kp.write_groups(iter(groups), tmp_path / "a", format="parquet")
    kp.write_groups(iter(groups), tmp_path / "b", format="jsonl")
    expected = list(map(sorted, groups))
    assert pq.read_table(tmp_path / "a")["members"].to_pylist() == expected
    assert list(map(json.loads, (tmp_path / "b").read_text().splitlines())) == expected


def failing():
    yield from [[1]] * 5000
    raise KeyboardInterrupt


@pytest.mark.parametrize(
    ("groups", "options", "error", "message"),
    [
        (failing, {}, KeyboardInterrupt, None),
        (failing, {"format": "parquet"}, KeyboardInterrupt, None),
        (lambda: [[1], ["a"]], {"format": "parquet"}, TypeError, "'a' does not fit"),
        (lambda: [1, 2], {}, TypeError, "each group must be a collection of nodes, not 1"),
        (lambda: ["ab"], {}, TypeError, "not 'ab'"),
        (lambda: 5, {}, TypeError, "groups must be"),
        (list, {"format": "xls"}, ValueError, "format must be .* not 'xls'"),
    ],
)
def test_a_failure_leaves_the_old_file(tmp_path, groups, options, error, message):
    (tmp_path / "old").write_text("old")
    with pytest.raises(error, match=message):
        kp.write_groups(groups(), tmp_path / "old", **options)
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("old", "old")]


def test_the_path_is_taken_at_the_call(tmp_path, monkeypatch):
    def groups():
        os.chdir("other")
        yield [1]

    monkeypatch.chdir(tmp_path)
    (tmp_path / "other").mkdir()
    (tmp_path / "other" / "out.txt").write_text("old")
    kp.write_groups(groups(), "out.txt")
    assert [p.read_text() for p in (tmp_path / "out.txt", tmp_path / "other/out.txt")] == [
        "1\n",
        "old",
    ]


def test_equal_labels_are_each_written_as_they_are(tmp_path):
    groups = [[(0.0, 1.0)], [(0, 1)], [(False, True)], [0.0], [-0.0]]
    for group in [*([group] for group in groups), groups]:
        kp.write_groups(group, tmp_path / "a.jsonl")
        assert (tmp_path / "a.jsonl").read_text().splitlines() == list(map(json.dumps, group))


def test_an_error_of_the_groups_keeps_its_own_name(tmp_path):
    def groups():
        yield [1]
        raise ConnectionResetError(104, "the source went away")

    with pytest.raises(ConnectionResetError) as caught:
        kp.write_groups(groups(), tmp_path / "a")
    assert caught.value.filename is None


@pytest.mark.parametrize(("name", "read"), [("a.gz", gzip.decompress), ("a.pq", pq.read_table)])
def test_a_stream_that_was_cut_short_does_not_look_whole(tmp_path, name, read):
    # As for a pipe, which gets each byte at once.
    device = mock.patch.object(destination, "is_device", return_value=True)
    with device, mock.patch.object(parquet, "_ROW_GROUP", 100), pytest.raises(KeyboardInterrupt):
        kp.write_groups(failing(), tmp_path / name)
    gc.collect()
    data = (tmp_path / name).read_bytes()
    assert data
    with pytest.raises((EOFError, ValueError)):
        read(data if name == "a.gz" else pa.BufferReader(data))


def test_no_groups_as_parquet_have_the_type_of_the_labels(tmp_path):
    kp.write_groups(kp.maximal_k_plexes(nx.path_graph("abc"), 2, 9), tmp_path / "a.pq")
    assert pq.read_schema(tmp_path / "a.pq")[0].type.value_type == "string"


def test_what_a_killed_run_left_is_named_and_what_a_running_one_has_is_not(tmp_path):
    def groups():
        kp.write_groups([[1]], tmp_path / "a")
        yield [2]

    kp.write_groups(groups(), tmp_path / "a")
    (tmp_path / ".a.0123abcd.partial").write_text("1")
    with pytest.warns(UserWarning, match=r"left .*\.a\.0123abcd\.partial"):
        kp.write_groups([], tmp_path / "a")


def test_bad_paths_and_a_missing_library(tmp_path):
    with pytest.raises(FileNotFoundError, match=r"no\W+where'"):
        kp.write_groups([], tmp_path / "no" / "where")
    with pytest.raises(ValueError, match="path must name a file"):
        kp.write_groups([], f"{tmp_path}/new/")
    missing = mock.patch.dict(sys.modules, {"pyarrow.parquet": None})
    with missing, pytest.raises(ImportError, match="pip install pyarrow"):
        kp.write_groups([], tmp_path / "a.parquet")
    assert not list(tmp_path.iterdir())


@pytest.mark.parametrize("failing", range(3))
def test_parquet_that_is_stopped_within_a_write_gets_no_footer(failing, monkeypatch):
    """pyarrow answers an error of its file, as a signal handler can raise, by closing properly."""
    monkeypatch.setattr("nx_kplex._output.parquet._ROW_GROUP", 1)
    writes = itertools.count()

    class Stopped(io.BytesIO):
        def write(self, data):
            if next(writes) == failing:
                raise KeyboardInterrupt
            return super().write(data)

    with pytest.raises(KeyboardInterrupt):
        write_to(stream := Stopped(), [[v, v + 1] for v in range(5000)], "parquet", 0)
    gc.collect()
    assert not stream.getvalue()[4:].endswith(b"PAR1")
    with pytest.raises((ValueError, OSError)):
        pq.read_table(io.BytesIO(stream.getvalue()))
