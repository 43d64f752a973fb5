"""The sets that searches give are frozensets like any other, however they were made."""

import copy
import gc
import pickle
import sys
import weakref

import networkx as nx
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import nx_kplex as kp
from nx_kplex._kernels.results import frozensets
from nx_kplex._kernels.results.iterator import Results
from nx_kplex._types import Batch

pytestmark = pytest.mark.system

SEARCHES = [
    lambda G: list(kp.maximal_k_plexes(G, 2, 4)),
    lambda G: list(kp.k_cliques(G, 3)),
    lambda G: list(kp.maximal_quasi_cliques(G, 0.8, 4)),
    lambda G: list(kp.k_plex_communities(G, 2, 5)),
    lambda G: list(kp.disjoint_k_plexes(G, 2)),
    lambda G: kp.largest_k_plexes(G, 2, 9),
    lambda G: kp.overlapping_communities(G),
]


@pytest.fixture(params=[True, False], ids=["direct", "public calls"], scope="module")
def filling(request):
    if frozensets.fill_directly(request.param) != request.param:
        assert sys.version_info >= (3, 14), "the check of CPython's tables failed"
        pytest.skip("this Python's sets are filled by the public calls")
    yield
    frozensets.fill_directly(True)


class Colliding:
    def __init__(self, number):
        self.number = number

    def __hash__(self):
        return self.number % 3

    def __eq__(self, other):
        return isinstance(other, Colliding) and self.number == other.number


NAMINGS = [int, str, Colliding, lambda v: v << 32, lambda v: -v, lambda v: (v % 2, (v, "a"))]


@pytest.mark.usefixtures("filling")
@given(st.sampled_from(NAMINGS), st.integers(1, 300), st.randoms(use_true_random=True))
def test_brute_force_agrees_with_sets_made_the_usual_way(naming, nodes, rng):
    labels, rows = [naming(v) for v in range(nodes)], [[]]
    for _ in range(5):
        kept = rows[-1][: rng.randint(0, len(rows[-1]))]
        others = sorted(set(range(nodes)) - set(kept))
        rows.append(kept + rng.sample(others, rng.randint(not kept, min(len(others), 140))))
    records = np.array([x for row in rows[1:] for x in [len(row), *row]], np.int32)
    made = list(Results((Batch(records, labels, None) for _ in "x"), frozenset, "", None))
    for group, row in zip(made, rows[1:], strict=True):
        usual = frozenset(map(naming, row))
        assert (type(group), len(group), hash(group)) == (frozenset, len(usual), hash(usual))
        assert group == usual == pickle.loads(pickle.dumps(group)) == copy.copy(group)
        assert [naming(v) in group for v in range(nodes)] == [v in row for v in range(nodes)]
        grown = set(group)
        grown.update(labels)
        assert grown == set(labels) == group | set(labels)


@pytest.mark.usefixtures("filling")
@pytest.mark.parametrize("search", SEARCHES)
def test_the_collector_passes_over_sets_of_plain_labels(search):
    for naming in (int, str, float, lambda v: (v, ("a", frozenset([b"b"])))):
        groups = search(nx.relabel_nodes(nx.karate_club_graph(), naming))
        assert groups
        assert not any(map(gc.is_tracked, groups))


@pytest.mark.usefixtures("filling")
@pytest.mark.parametrize("search", SEARCHES)
@pytest.mark.parametrize("wrap", [lambda x: x, lambda x: (1, (x,)), lambda x: frozenset([x])])
def test_a_label_that_refers_to_its_own_groups_is_collected(search, wrap):
    member = Colliding(0)
    groups = search(nx.relabel_nodes(nx.karate_club_graph(), {0: wrap(member)}))
    member.groups = [group for group in groups if wrap(member) in group]
    assert member.groups
    reference = weakref.ref(member)
    del member, groups
    gc.collect()
    assert reference() is None


@pytest.mark.usefixtures("filling")
def test_labels_are_released():
    label = "a label of its own" * 2
    G = nx.relabel_nodes(nx.karate_club_graph(), {0: label})
    list(kp.maximal_k_plexes(G, 2))
    before = sys.getrefcount(label)
    list(kp.maximal_k_plexes(G, 2))
    assert sys.getrefcount(label) == before
