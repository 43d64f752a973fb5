"""The forms in which groups are taken, and the tables made of them."""

import collections
import itertools
import math
import types

import networkx as nx
import numpy as np
import oracles
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import graphs, windmill

import nx_kplex as kp


@given(graphs(), st.sampled_from([None, "w"]), st.data())
def test_describe_groups_against_networkx(G, weight, data):
    nx.set_edge_attributes(G, {(u, v): (u + v) % 4 / 3 for u, v in G.edges}, "w")
    groups = data.draw(st.lists(st.sets(st.sampled_from(list(G))) if G else st.just(set())))
    for group, row in zip(groups, kp.describe_groups(G, groups, weight=weight), strict=True):
        try:
            conductance = nx.conductance(G, group, weight=weight)
        except ZeroDivisionError:
            conductance = math.nan
        assert row == {
            "size": len(group),
            "edges": G.subgraph(group).number_of_edges(),
            "density": pytest.approx(nx.density(G.subgraph(group))),
            "k": next(k for k in itertools.count(1) if not group or oracles.is_plex(G, group, k)),
            "conductance": pytest.approx(conductance, nan_ok=True),
            "members": group,
        }


def test_named_groups_make_a_data_frame():
    G = nx.barbell_graph(3, 0)
    frame = pd.DataFrame(kp.describe_groups(G, {"left": [0, 1, 2], "bridge": [2, 3]}))
    assert frame.set_index("name")["edges"].to_dict() == {"left": 3, "bridge": 1}
    assert len(frame.explode("members")) == 5
    with pytest.raises(nx.NodeNotFound, match="9"):
        kp.describe_groups(G, [[9]])


@given(graphs(), st.data())
def test_membership_table_against_networkx(G, data):
    groups = data.draw(st.lists(st.sets(st.sampled_from(list(G))) if G else st.just(set())))
    assert kp.membership_table(G, groups) == [
        {
            "node": v,
            "group": number,
            "inside": len(set(G[v]) & group - {v}),
            "outside": len(set(G[v]) - group),
        }
        for number, group in enumerate(groups, 1)
        for v in G
        if v in group
    ]


def test_both_tables_go_to_parquet(tmp_path):
    G, groups = nx.les_miserables_graph(), {"a": {"Valjean", "Javert"}, "b": {"Myriel"}}
    table = pd.DataFrame(kp.describe_groups(G, groups))
    table.assign(members=table["members"].map(sorted)).to_parquet(tmp_path / "groups")
    assert list(pd.read_parquet(tmp_path / "groups")["members"][0]) == ["Javert", "Valjean"]
    pd.DataFrame(kp.membership_table(G, groups)).to_parquet(tmp_path / "members")
    assert list(pd.read_parquet(tmp_path / "members")["group"]) == ["a", "a", "b"]


FORMS = {
    "list": list,
    "iterator": iter,
    "names": lambda groups: dict(zip("xy", groups, strict=True)),
    "numbers as labels": lambda groups: {v: i for i, g in enumerate(groups) for v in g},
    "words as labels": lambda groups: {v: f"club {i}" for i, g in enumerate(groups) for v in g},
    "clustering": lambda groups: types.SimpleNamespace(communities=list(map(list, groups))),
    "bare set": lambda groups: groups[0],
}
LABELS = [range(6), "abcdef", ["Ann", "Bo", "Cy", "Di", "Ed", "Flo"], [(0, i) for i in range(6)]]


@pytest.mark.parametrize("form", FORMS)
@pytest.mark.parametrize("labels", LABELS)
def test_every_function_takes_every_form(form, labels, tmp_path):
    G = nx.relabel_nodes(nx.barbell_graph(3, 0), dict(enumerate(labels)))
    groups = [frozenset(labels[:3]), frozenset(labels[3:])]
    expected = groups[: 1 if form == "bare set" else 2]
    assert [row["members"] for row in kp.describe_groups(G, FORMS[form](groups))] == expected
    nodes = [row["node"] for row in kp.membership_table(G, FORMS[form](groups))]
    assert nodes == list(labels[: 3 * len(expected)])
    ax = kp.draw_k_plexes(G, FORMS[form](groups), with_labels=False)
    assert len(ax.patches) == len(expected)
    figure = kp.explore_groups(G, FORMS[form](groups))
    assert sum(trace.hovertext is not None for trace in figure.data) == len(expected)
    if not isinstance(labels[0], tuple):
        kp.write_groups(FORMS[form](groups), tmp_path / "out")
        lines = [" ".join(map(str, sorted(group))) for group in expected]
        assert (tmp_path / "out").read_text().splitlines() == lines


def test_forms_that_could_mean_two_things(tmp_path):
    def members(G, groups):
        return sorted(sorted(row["members"]) for row in kp.describe_groups(G, groups))

    letters, path = nx.path_graph("abc"), nx.path_graph(3)
    assert members(letters, {"left": "ab", "a": "c"}) == [["a", "b"], ["c"]]
    assert members(letters, {"ab", "bc"}) == [["a", "b"], ["b", "c"]]
    assert members(path, {0: (0, 1), 1: (2,)}) == members(path, {(0, 1), (2,)}) == [[0, 1], [2]]
    assert members(path, {0: ("x", 1), 1: ("x", 1), 2: None}) == [[0, 1]]
    assert members(path, {0: 0.5, 1: math.nan}) == [[0]]
    assert members(path, set()) == members(path, {}) == []
    for unknown in ({0, 9}, {0: "club", 9: "club"}, {"name": (0, 9)}):
        with pytest.raises(nx.NodeNotFound, match="9"):
            kp.describe_groups(path, unknown)
    kp.write_groups(collections.Counter([(0, 1), frozenset([2])]), tmp_path / "out")
    assert (tmp_path / "out").read_text() == "0 1\n2\n"


NUMERALS = nx.relabel_nodes(nx.karate_club_graph(), str)


@pytest.mark.parametrize("form", [dict, pd.Series])
@pytest.mark.parametrize("missing", [None, np.float32("nan"), pd.NA, pd.NaT])
def test_labels_that_are_nodes_too_and_missing_labels(form, missing):
    labels = {v: str(int(v) % 2) for v in NUMERALS}
    rows = kp.describe_groups(NUMERALS, form(labels))
    assert [(row["name"], row["size"]) for row in rows] == [("0", 17), ("1", 17)]
    rows = kp.membership_table(NUMERALS, form(labels | {"5": missing}))
    assert {row["node"]: row["group"] for row in rows} == {v: labels[v] for v in labels if v != "5"}


def test_labels_for_nodes_that_the_graph_lacks():
    with pytest.raises(nx.NodeNotFound, match="'99'"):
        kp.describe_groups(NUMERALS, dict.fromkeys([*NUMERALS, "99"], "0"))


NODE_ARGUMENTS = [
    lambda G, nodes: kp.maximum_k_plex(G, 2, nodes=nodes),
    lambda G, nodes: list(kp.maximal_k_plexes(G, 2, nodes=nodes)),
    lambda G, nodes: kp.count_maximal_k_plexes(G, 2, nodes=nodes),
    lambda G, nodes: kp.overlapping_communities(G, scale="coarse", nodes=nodes),
    lambda G, nodes: kp.is_k_plex(G, nodes, 1),
    lambda G, nodes: kp.is_quasi_clique(G, nodes, 1),
    lambda G, nodes: kp.membership_table(G, [nodes]),
    lambda G, nodes: kp.membership_table(G, {"name": nodes}),
    lambda G, nodes: kp.draw_k_plexes(G, [nodes]).texts[0].get_text(),
]


@pytest.mark.parametrize("call", NODE_ARGUMENTS)
@pytest.mark.parametrize("convert", [nx.Graph, kp.CSRGraph.from_networkx])
def test_a_string_or_tuple_that_is_a_node_is_that_node(call, convert):
    for G, node in [(NUMERALS, "25"), (nx.grid_2d_graph(3, 3), (0, 1))]:
        assert call(convert(G), node) == call(convert(G), [node])


def test_a_string_that_is_no_node_is_not_split_in_silence():
    with pytest.warns(UserWarning, match="'40' is not in G, so each of its characters") as said:
        assert kp.is_k_plex(NUMERALS, "40", 1, backend="kplex")
    assert said[0].filename == __file__
    with pytest.raises(nx.NodeNotFound, match="'1x'"):
        kp.is_k_plex(NUMERALS, "1x", 1)
    assert kp.is_k_plex(nx.path_graph("abc"), "ab", 1)


@pytest.mark.parametrize(
    "call", [kp.overlapping_communities, lambda G, **more: kp.describe_groups(G, [], **more)]
)
def test_a_weight_that_no_edge_has(call):
    G = nx.karate_club_graph()
    with pytest.warns(UserWarning, match="attribute 'wieght': the edges have 'weight'"):
        assert call(G, weight="wieght") == call(G, weight=None)
    with pytest.warns(UserWarning, match="made without weight="):
        call(kp.CSRGraph.from_networkx(G), weight="cost")
    with pytest.raises(ValueError, match="the edges have 'weight'"):
        kp.CSRGraph.from_networkx(G, weight="wieght")


def test_the_conductance_of_a_very_light_cut():
    G = nx.Graph([(0, 1, {"w": 1}), (1, 2, {"w": 1e-20})])
    assert kp.describe_groups(G, [{0, 1}], weight="w")[0]["conductance"] == 1


@pytest.mark.parametrize("hubs", [1, 2])
def test_both_tables_around_hubs(hubs):
    G, cliques = windmill(100, hubs)
    nx.set_edge_attributes(G, {(u, v): 1 + (u + v) % 3 for u, v in G.edges}, "w")
    for clique, row in zip(cliques, kp.describe_groups(G, cliques, weight="w"), strict=True):
        assert (row["density"], row["k"]) == (1, 1)
        assert row["conductance"] == pytest.approx(nx.conductance(G, clique, weight="w"))
    rows = kp.membership_table(G, cliques)
    assert {(row["inside"], row["outside"]) for row in rows} == {(3 + hubs, 0), (3 + hubs, 396)}
