import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import graphs

import nx_kplex as kp


@pytest.mark.parametrize("count", [12, 400])
def test_members_lie_together_and_linked_groups_lie_close(count):
    G = nx.ring_of_cliques(count, 7)
    pos = kp.group_layout(G, [range(i, i + 7) for i in range(0, len(G), 7)], seed=1)
    points = np.array([pos[v] for v in range(len(G))])
    centers = points.reshape(count, 7, 2).mean(axis=1)
    nearest = np.linalg.norm(points[:, None] - centers, axis=2).argmin(axis=1)
    assert (nearest == np.arange(len(G)) // 7).mean() > 0.98
    gaps = np.linalg.norm(centers[:, None] - centers, axis=2)
    assert gaps.diagonal(1).mean() < 0.5 * gaps.mean()


@given(graphs(25), st.booleans(), st.randoms(use_true_random=False))
def test_fuzzed_graphs_get_a_place_of_its_own_for_every_node(G, in_cells, rng):
    groups = [rng.sample(list(G), rng.randint(0, len(G))) for _ in range(rng.randint(0, 4))]
    G = nx.DiGraph(G) if rng.random() < 0.3 else G
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr("nx_kplex._drawing.whole_graph._MOST_DISCS", 0 if in_cells else 200)
        pos, again = kp.group_layout(G, groups), kp.group_layout(G, groups)
    assert list(pos) == list(G)
    assert len({tuple(point) for point in pos.values()}) == len(G)
    assert all((np.abs(pos[v]) <= 1).all() and (pos[v] == again[v]).all() for v in G)


def test_an_unknown_member():
    with pytest.raises(nx.NodeNotFound, match="9"):
        kp.group_layout(nx.path_graph(3), [{0, 9}])
