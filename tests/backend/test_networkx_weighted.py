"""Louvain, modularity, and weighted or directed clustering give NetworkX's answers."""

import logging
import math
import random
import warnings
from decimal import Decimal
from fractions import Fraction

import networkx as nx
import numpy as np
import pytest
from messy_graphs import WEIGHTS, messy_graph, outcome
from support import signal_after

import nx_kplex as kp
from nx_kplex._communities import networkx_louvain as louvain

pytestmark = pytest.mark.networkx

community = nx.community
known_release = pytest.mark.skipif(
    louvain.networkx_divides() is None, reason="this NetworkX has another Louvain method"
)


def close(ours, theirs):
    if isinstance(theirs, dict):
        return list(ours) == list(theirs) and all(close(ours[v], theirs[v]) for v in theirs)
    if isinstance(theirs, type) or isinstance(ours, type):
        return ours is theirs
    return type(ours) in (int, float) and ours == pytest.approx(theirs, abs=1e-11)


@known_release
@pytest.mark.parametrize("part", range(4))
def test_louvain_on_fuzzed_graphs(part):
    declined = 0
    for seed in range(600 * part, 600 * part + 600):
        G, rng = messy_graph(seed), random.Random(-seed)
        arguments = rng.choice(["weight"] * 4 + [None]), rng.choice([1, 1, 0.5, 1.3, 2, 0])
        arguments += (rng.choice([1e-7, 1e-7, 1e-3, 0.1]),)
        function = rng.choice([community.louvain_partitions, community.louvain_communities])
        if function is community.louvain_communities:
            arguments += (rng.choice([None, None, 1, 2, 0]),)
        make = rng.choice([random.Random, random.Random, np.random.RandomState])
        ours, theirs = make(seed), make(seed)
        found = outcome(function, G, *arguments, seed=ours, backend="kplex")
        if found in (NotImplementedError, RuntimeWarning):
            declined += 1
            continue
        assert found == outcome(function, G, *arguments, seed=theirs, backend="networkx"), seed
        assert ours.random() == theirs.random(), seed
    assert declined < 40


def test_louvain_ends_where_networkx_goes_round_in_circles(monkeypatch):
    monkeypatch.setattr(louvain, "networkx_divides", lambda: True)
    G = nx.DiGraph((v, (v + step) % 60) for v in range(60) for step in (1, 2))
    with pytest.warns(RuntimeWarning, match="would never end"):
        found = [community.louvain_communities(G, seed=s, backend="kplex") for s in range(40)]
    assert min(community.modularity(G, partition) for partition in found) > 0.6


@known_release
@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("weight", WEIGHTS[:5])
def test_louvain_over_many_levels(kind, weight):
    G, rng = kind(list(nx.powerlaw_cluster_graph(1500, 3, 0.4, seed=1).edges)), random.Random(1)
    nx.set_edge_attributes(G, {e: w for e in G.edges if (w := weight(rng)) is not None}, "weight")
    expected = list(community.louvain_partitions(G, seed=7))
    assert list(community.louvain_partitions(G, seed=7, backend="kplex")) == expected
    assert len(expected) > 2


@pytest.mark.parametrize("part", range(2))
def test_modularity_and_clustering_on_fuzzed_graphs(part):
    declined = 0
    for seed in range(1000 * part, 1000 * part + 1000):
        G, rng = messy_graph(seed), random.Random(-seed)
        weight, nodes = rng.choice(["weight", "weight", None]), [*G, "absent"]
        groups = list(nx.utils.groups({v: rng.randrange(4) for v in G}).values())
        groups = rng.choice(
            [groups] * 6
            + [[[], *map(list, groups)], groups[1:], groups * 2, [*groups, {"absent"}], [[[]]], [1]]
        )
        some = rng.choice([None, None, rng.choices(nodes, k=3), rng.choice(nodes), 99])
        for function, *arguments in [
            (community.modularity, groups, weight, rng.choice([1, 0.3])),
            (nx.clustering, some, weight),
            (nx.average_clustering, some, weight, rng.random() < 0.5),
            (nx.transitivity,),
        ]:
            found = outcome(function, G, *arguments, backend="kplex")
            declined += found is NotImplementedError
            expected = outcome(function, G, *arguments, backend="networkx")
            assert found is NotImplementedError or close(found, expected), (seed, function)
    assert declined < 200


CALLS = {
    "louvain_communities": lambda G: community.louvain_communities(G, seed=1),
    "louvain_partitions": lambda G: list(community.louvain_partitions(G, seed=1)),
    "modularity": lambda G: community.modularity(G, iter([list(G)[:40], list(G)[40:]])),
    "clustering": lambda G: nx.clustering(G, iter(list(G)), "weight"),
    "average_clustering": lambda G: nx.average_clustering(G, weight="weight"),
}


def weighted_graph(kind=nx.Graph):
    G = kind(nx.powerlaw_cluster_graph(150, 4, 0.5, seed=1))
    nx.set_edge_attributes(G, {(u, v): 1 + (u + 2 * v) % 5 for u, v in G.edges}, "weight")
    return G


def under_priority(call, G):
    with nx.config.backend_priority(algos=["kplex"]):
        return outcome(call, G)


def same(ours, theirs):
    if isinstance(theirs, list):
        return ours == theirs
    return ours == (theirs if isinstance(theirs, type) else pytest.approx(theirs, nan_ok=True))


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize(
    "odd", [Fraction(1, 3), Decimal(2), np.float32(0.1), 10**30, math.nan, 1e200, "2", None, -3]
)
def test_odd_weights_get_networkx_answer_under_the_priority_list(name, odd):
    G = weighted_graph()
    G.add_edge(0, 149, weight=odd)
    assert same(under_priority(CALLS[name], G), outcome(CALLS[name], G))


@pytest.mark.parametrize("name", CALLS)
@pytest.mark.parametrize("factor", [0, 10**7 + 1])
def test_weights_that_are_all_zero_or_large_integers(name, factor):
    G = weighted_graph(nx.DiGraph)
    nx.set_edge_attributes(G, {(u, v): w * factor for u, v, w in G.edges(data="weight")}, "weight")
    assert same(under_priority(CALLS[name], G), outcome(CALLS[name], G))


@pytest.mark.parametrize("name", CALLS)
def test_a_weight_written_between_calls_is_seen(name):
    G = weighted_graph()
    before = under_priority(CALLS[name], G)
    for v in G[0]:
        G[0][v]["weight"] = 500
    assert same(under_priority(CALLS[name], G), outcome(CALLS[name], G))
    assert under_priority(CALLS[name], G) != before


def test_louvain_ends_on_a_tiny_graph_under_the_priority_list(monkeypatch):
    monkeypatch.setattr(louvain, "networkx_divides", lambda: True)
    with nx.config.backend_priority(algos=["kplex"]), warnings.catch_warnings(action="ignore"):
        found = community.louvain_communities(nx.graph_atlas(616), seed=3)
    assert sorted(map(sorted, found)) == [[0, 1, 2, 5], [3, 4, 6]]


@pytest.fixture
def probed_afresh():
    louvain.networkx_divides.cache_clear()
    yield
    louvain.networkx_divides.cache_clear()


@pytest.mark.skipif(nx.__version__ >= "3.8", reason="we know nothing of this NetworkX's Louvain")
@pytest.mark.usefixtures("probed_afresh")
def test_louvain_goes_by_what_networkx_does_and_not_by_its_version(monkeypatch, caplog):
    def used(call):
        caplog.clear()
        with caplog.at_level(logging.DEBUG):
            assert isinstance(under_priority(call, weighted_graph()), list)
        return "Using backend 'kplex' for call to 'louvain" in caplog.text

    divides = nx.__version__ < "3.7"
    monkeypatch.setattr(nx, "__version__", "3.99")
    assert used(CALLS["louvain_communities"])
    assert louvain.networkx_divides() is divides
    louvain.networkx_divides.cache_clear()
    monkeypatch.setattr(community, "louvain_partitions", lambda G, **more: iter([[set(G)]]))
    assert not used(CALLS["louvain_communities"])
    assert "gives other partitions than nx-kplex" in caplog.text
    assert used(lambda G: community.louvain_communities(G, backend="kplex"))


def test_partitions_read_the_graph_when_networkx_would_and_are_copies():
    G = weighted_graph()
    theirs = community.louvain_partitions(G, seed=1)
    with nx.config.backend_priority(algos=["kplex"]):
        ours = community.louvain_partitions(G, seed=1)
    G.add_edge("late", 0)
    for expected, found in zip(theirs, ours, strict=True):
        assert found == expected
        found[0].clear()


def test_a_csr_graph_and_the_messages_of_errors():
    graph = kp.CSRGraph.from_networkx(weighted_graph(), weight="weight")
    for call in CALLS.values():
        assert same(call(graph), call(graph.to_networkx()))
    with pytest.raises(community.quality.NotAPartition, match=r"\[\{0\}\] is not a valid"):
        community.modularity(nx.path_graph(2), [{0}], backend="kplex")
    with pytest.raises(nx.NetworkXNotImplemented):
        kp.overlapping_communities(weighted_graph(nx.DiGraph))


@pytest.mark.parametrize(
    "call",
    [
        lambda graph: community.louvain_communities(graph, seed=1),
        lambda graph: nx.clustering(graph, weight="weight"),
        lambda graph: list(community.k_clique_communities(graph, 9)),
    ],
)
def test_ctrl_c(call):
    graph = kp.CSRGraph.from_edges(np.random.default_rng(0).integers(1500, size=(1_500_000, 2)))

    def interrupted():
        signal_after(0.2)
        while True:
            call(graph)

    with pytest.raises(KeyboardInterrupt):
        interrupted()
