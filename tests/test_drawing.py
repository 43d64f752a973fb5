import itertools

import matplotlib.pyplot as plt
import networkx as nx
import numpy as np
import pytest
from support import endless_graph

import nx_kplex as kp


def legend(ax):
    ax.figure.canvas.draw()
    return [text.get_text() for text in ax.get_legend().get_texts()]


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
    assert legend(ax) == ["4 nodes with 2 missing edges", "3 nodes with 1 missing edge"]
    assert ax.patches[0].get_path().contains_points([pos[v] for v in range(4)]).all()
    assert ax.patches[0].get_edgecolor() != ax.patches[1].get_edgecolor()


def test_endless_groups_are_cut_to_eight():
    G = endless_graph()
    ax = kp.draw_k_plexes(G, kp.maximal_k_plexes(G, 1))
    assert len(legend(ax)) == 8
    assert ax.get_legend().get_title().get_text() == "only the first 8 groups"


def test_a_large_group_in_a_large_graph_is_sampled():
    graph = kp.CSRGraph.from_edges(np.random.default_rng(0).integers(20_000, size=(200_000, 2)))
    (text,) = legend(kp.draw_k_plexes(graph, [range(5000)]))
    assert text.startswith("240 of 5,000 nodes")
    assert text.endswith("(not drawn)")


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
        kp.draw_k_plexes(G, {0, 1})
    with pytest.raises(nx.NetworkXError, match="no position for node 1"):
        kp.draw_k_plexes(G, [{0, 1}], pos={0: (0, 0)})
