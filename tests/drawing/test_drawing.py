import itertools
import sys

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from support import endless_graph

import nx_kplex as kp
from nx_kplex._drawing import geometry
from nx_kplex._drawing.scene import Scene

pytestmark = pytest.mark.no_sanitizer


def legend(ax):
    ax.figure.canvas.draw()
    return [text.get_text() for text in ax.get_legend().get_texts()]


def title(ax):
    return ax.get_legend().get_title().get_text()


def dashed(ax):
    lines = [c for c in ax.collections if hasattr(c, "get_segments") and c.get_linestyle()[0][1]]
    return [sorted(sorted(segment[:, 0]) for segment in c.get_segments()) for c in lines]


def test_missing_edges_are_dashed_and_outlines_hold_their_groups():
    G = nx.cycle_graph(4)
    G.add_edges_from([(3, 4), (4, 5), (5, 6)])
    pos = {v: (v, v * v % 5) for v in range(6)}
    given = plt.subplots()[1]
    ax = kp.draw_k_plexes(G, [{0, 1, 2, 3}, {3, 4, 5}], pos=pos, ax=given)
    assert ax is given
    assert dashed(ax) == [[[0, 2], [1, 3]], [[3, 5]]]
    assert legend(ax) == ["1: 4 nodes with 2 missing edges", "2: 3 nodes with 1 missing edge"]
    assert "A dashed line is a missing edge" in title(ax)
    assert ax.patches[0].get_path().contains_points([pos[v] for v in range(4)]).all()
    assert ax.patches[0].get_edgecolor() != ax.patches[1].get_edgecolor()


def test_endless_groups_are_cut_short_and_the_legend_says_so():
    G = endless_graph()
    ax = kp.draw_k_plexes(G, kp.maximal_k_plexes(G, 1))
    assert ax.child_axes[0].get_title() == "Size and density of 300 groups"
    assert title(ax).startswith("Only the first 300 groups are shown.")


def ring_of_groups(count, size=6, step=5):
    groups = [{(step * i + j) % (step * count) for j in range(size)} for i in range(count)]
    return nx.Graph(e for group in groups for e in itertools.combinations(group, 2)), groups


@pytest.mark.parametrize("with_pos", [False, True])
def test_an_overview_has_a_disc_for_each_main_group_and_a_point_for_every_group(with_pos):
    G, groups = ring_of_groups(400)
    groups[350] |= groups[351]
    pos = {v: (np.cos(v / 40), np.sin(v / 40)) for v in G} if with_pos else None
    ax = kp.draw_k_plexes(G, {f"g{i}": group for i, group in enumerate(groups)}, pos=pos)
    _, overlaps, discs = ax.collections
    boxes = [path.get_extents() for path in discs.get_paths()]
    assert (len(overlaps.get_paths()), len(boxes)) == (18, 20)
    assert [text.get_text() for text in ax.texts[:3]] == ["#351", "#1", "#2"]
    assert legend(ax)[:2] == ["#351 g350: 11 nodes, 55% linked", "#1 g0: 6 nodes, 100% linked"]
    assert "the 20 largest of 400 groups" in title(ax)
    points = ax.child_axes[0].collections[0].get_offsets().tolist()
    assert points == [[6, 1]] * 350 + [[11, 30 / 55]] + [[6, 1]] * 49
    for a, b in itertools.combinations([] if with_pos else boxes, 2):
        assert np.hypot(*(a.min + a.max - b.min - b.max)) > a.width + b.width


@pytest.mark.parametrize("seed", range(4))
def test_the_outlines_of_disjoint_groups_keep_apart(seed):
    G = nx.gnp_random_graph(90, 0.1, seed=seed)
    rng = np.random.default_rng(seed)
    groups = [{*range(9 * i, 9 * i + 9), int(rng.integers(90))} for i in range(10)]
    outlines = [
        patch.get_path() for patch in kp.draw_k_plexes(G, groups, with_labels=False).patches
    ]
    for (a, first), (b, second) in itertools.combinations(zip(groups, outlines, strict=True), 2):
        assert first.intersects_path(second) == bool(a & b)


@pytest.mark.parametrize("with_labels", [None, True])
def test_labels_never_collide_and_those_left_out_are_counted(with_labels):
    G = nx.les_miserables_graph()
    for groups in (list(kp.k_plex_communities(G, 2, 7)), [G]):
        ax = kp.draw_k_plexes(G, groups, with_labels=with_labels)
        ax.figure.canvas.draw()
        boxes = [text.get_window_extent() for text in ax.texts]
        assert not any(a.overlaps(b) for a, b in itertools.combinations(boxes, 2))
        members = len(set().union(*groups))
        assert len(boxes) >= 25
        assert len(boxes) == members or f"{len(boxes)} of {members} names" in title(ax)
    assert not kp.draw_k_plexes(G, groups, with_labels=False).texts


@pytest.mark.parametrize(("count", "size"), [(13, 10), (40, 6)])
def test_members_and_names_are_shown_past_twelve_groups(count, size):
    G, groups = ring_of_groups(count, size, size - 1)
    ax = kp.draw_k_plexes(G, groups)
    assert len(legend(ax)) == len(ax.patches) == count
    assert {text.get_text() for text in ax.texts} == set(map(str, G))
    inks = [patch.get_edgecolor() for patch in ax.patches]
    assert all(ink != inks[i - 1] for i, ink in enumerate(inks))
    box, page = ax.get_legend().get_window_extent(), ax.figure.bbox
    assert (box.x0 >= 0, box.y0 >= 0, box.x1 <= page.x1) == (True, True, True)


def overlapping_as(H):
    """A group for each node of H, which shares a member with the group of each neighbour."""
    groups = [[*(str(sorted(edge)) for edge in H.edges(v)), (v, 0), (v, 1), (v, 2)] for v in H]
    return nx.Graph(e for group in groups for e in itertools.combinations(group, 2)), groups


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("H", [nx.cycle_graph(40), nx.petersen_graph()], ids=["ring", "Petersen"])
def test_the_layout_stays_compact_from_any_start(H, seed, monkeypatch):
    """Rounding in `eigh`, which differs between processors, changes the start as a seed does."""
    scene, generator = Scene.of(*overlapping_as(H)), np.random.default_rng
    monkeypatch.setattr(np.random, "default_rng", lambda _: generator(seed))
    nodes = scene.everyone()
    points = geometry.layout(scene.adjacent(nodes), scene.belonging(nodes))
    assert np.ptp(points, axis=0).max() < 40


def test_a_disc_is_named_after_its_best_connected_member():
    G = nx.Graph((f"hub {i}", (i, j)) for i in range(45) for j in range(3))
    ax = kp.draw_k_plexes(G, nx.connected_components(G))
    assert legend(ax) == [f"#{i + 1}: 4 nodes, 50% linked, around hub {i}" for i in range(20)]
    G = nx.convert_node_labels_to_integers(G)
    assert legend(kp.draw_k_plexes(G, nx.connected_components(G)))[1].endswith("around node 4")
    ax = kp.draw_k_plexes(G, nx.connected_components(G), labels={5: "Eve"}, node_color=list(G))
    assert [text.partition("linked")[2] for text in legend(ax)[:2]] == ["", ", around Eve"]
    assert len(ax.patches) == 20 * 4


def test_the_callers_labels_and_colours():
    G, groups = nx.path_graph("abcd"), [set("abc")]
    ax = kp.draw_k_plexes(G, groups, labels={"a": "$x^$", "c": 7}, node_color=list("rgbk"))
    assert {text.get_text() for text in ax.texts} == {"$x^$", "7"}
    assert ax.collections[-1].get_facecolors()[[0, 2, 3], :3].tolist() == [
        [1, 0, 0],
        [0, 0, 1],
        [0, 0, 0],
    ]
    for one in ("red", (1, 0, 0), ["red"], dict.fromkeys(G, "r")):
        inks = kp.draw_k_plexes(G, groups, node_color=one).collections[-1].get_facecolors()
        assert inks.tolist() == [[1, 0, 0, 1]] * 4
    inks = kp.draw_k_plexes(G, groups, node_color=np.arange(4)).collections[-1].get_facecolors()
    assert inks[[0, 3]].tolist() == plt.get_cmap("viridis")([0.0, 1.0]).tolist()
    for keywords, error, message in [
        ({"node_color": ["r", "g"]}, ValueError, "2 values, but G has 4"),
        ({"node_color": "reddish"}, ValueError, "node_color.*reddish"),
        ({"labels": ["x"]}, TypeError, r"labels.*\['x'\]"),
    ]:
        with pytest.raises(error, match=message):
            kp.draw_k_plexes(G, groups, **keywords)


def test_the_legend_says_which_group_lies_inside_which_and_directions_are_ignored():
    ax = kp.draw_k_plexes(nx.cycle_graph(9, nx.DiGraph), [range(8), range(3), range(7, 9)])
    assert "Group 2 lies inside group 1." in title(ax)
    assert legend(ax)[2] == "3: 2 nodes, all linked"


def test_the_legend_says_which_groups_nearly_coincide():
    G = nx.complete_multipartite_graph(*[1] * 10, 4)
    ax = kp.draw_k_plexes(G, kp.largest_k_plexes(G, 2, 10))
    assert "All 6 groups nearly coincide: together they have 14 nodes, 10 of them" in title(ax)
    ax = kp.draw_k_plexes(G, [range(8), range(8, 12), range(7)])
    assert "Groups 1 and 3 nearly coincide" in title(ax)
    assert "coincide" not in title(kp.draw_k_plexes(G, [range(8), range(4, 12)]))


def test_named_groups_and_dashes_for_all_or_none():
    G = nx.disjoint_union(nx.cycle_graph(4), nx.cycle_graph(9))
    ax = kp.draw_k_plexes(G, {"$square": range(4), "_ring": range(4, 13)})
    assert legend(ax) == [
        "1. $square: 4 nodes with 2 missing edges",
        "2. _ring: 9 nodes, 25% of pairs linked",
    ]
    assert (dashed(ax), title(ax)) == ([], "")


def test_labels_without_their_library(monkeypatch):
    monkeypatch.setitem(sys.modules, "textalloc", None)
    with pytest.warns(UserWarning, match="pip install textalloc") as caught:
        assert len(kp.draw_k_plexes(nx.path_graph(3), [{0, 1}]).texts) == 2
    assert caught[0].filename == __file__


def test_a_large_group_in_a_large_graph_is_sampled():
    graph = kp.CSRGraph.from_edges(np.random.default_rng(0).integers(20_000, size=(200_000, 2)))
    (text,) = legend(kp.draw_k_plexes(graph, [range(5000)]))
    assert text == "1: 400 of 5,000 nodes, 0.098% of pairs linked"


@pytest.mark.parametrize("groups", [[{"$^$"}], [{"$^$", 1}], [{1, (2,)}] * 2, [{1}, set(), {(2,)}]])
def test_tiny_groups_and_odd_labels(groups):
    ax = kp.draw_k_plexes(nx.path_graph(["$^$", 1, (2,)]), groups)
    assert len(legend(ax)) == sum(map(bool, groups))
    assert np.isfinite([*ax.get_xlim(), *ax.get_ylim()]).all()


def test_the_default_layout_keeps_members_apart():
    G = nx.les_miserables_graph()
    ax = kp.draw_k_plexes(G, kp.k_plex_communities(G, 2, 7))
    points = np.array([text.xy for text in ax.texts])
    closest = min(np.hypot(*(a - b)) for a, b in itertools.combinations(points, 2))
    assert closest > np.ptp(points) / 20


def test_no_groups_and_bad_input():
    G = nx.path_graph(3)
    assert kp.draw_k_plexes(G, []).texts[0].get_text() == "no groups"
    with pytest.raises(nx.NodeNotFound, match="9"):
        kp.draw_k_plexes(G, [{0, 9}])
    with pytest.raises(TypeError, match="each group must be an iterable of nodes, not 0"):
        kp.draw_k_plexes(G, [0, 1])
    with pytest.raises(nx.NetworkXError, match="no position for node 1"):
        kp.draw_k_plexes(G, [{0, 1}], pos={0: (0, 0)})
