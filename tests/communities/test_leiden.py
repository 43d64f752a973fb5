"""Our Leiden method: its guarantees, checked with NetworkX's own measures."""

import itertools
import random

import networkx as nx
import pytest
from messy_graphs import messy_graph, tied_graph
from support import run_python

pytestmark = pytest.mark.networkx


def levels_of(G, **keywords):
    return list(nx.community.leiden_partitions(G, **keywords, backend="kplex"))


def quality(G, partition, metric, resolution):
    if metric == "modularity":
        return nx.community.modularity(G, partition, resolution=resolution, backend="networkx")
    penalty = resolution if G.is_directed() else resolution / 2
    return sum(G.subgraph(part).size("weight") - penalty * len(part) ** 2 for part in partition)


@pytest.mark.parametrize("metric", ["modularity", "cpm"])
def test_levels_on_fuzzed_graphs_are_connected_nested_and_end_where_no_merge_gains(metric):
    checked = 0
    for seed in range(400):
        G, rng = tied_graph(seed) if seed % 4 == 0 else messy_graph(seed), random.Random(seed)
        keywords = {"metric": metric, "resolution": rng.choice([1, 0.2, 0.5, 2])}
        try:
            levels = levels_of(G, **keywords, seed=seed, theta=rng.choice([0.01, 0.01, 5]))
        except (NotImplementedError, nx.NetworkXNotImplemented):
            continue
        plain, last = nx.Graph(G), levels[-1]
        for level in levels:
            assert nx.community.is_partition(G, level)
            assert all(nx.is_connected(plain.subgraph(part)) for part in level)
        for lower, upper in itertools.pairwise(levels):
            assert all(any(part <= larger for larger in upper) for part in lower)
        if len(G) > 25 or not G.size() or nx.is_negatively_weighted(G):
            continue
        values = [quality(G, level, **keywords) for level in levels]
        assert all(a <= b + 1e-9 for a, b in itertools.pairwise(values))
        for a, b in itertools.combinations(last[:5], 2):
            merged = [part for part in last if part not in (a, b)] + [a | b]
            assert quality(G, merged, **keywords) <= values[-1] + 1e-9, seed
        checked += 1
    assert checked > 100


def test_it_finds_the_known_optimum_of_the_karate_club():
    G = nx.karate_club_graph()
    for seed in range(10):
        found = levels_of(G, weight=None, metric="modularity", seed=seed)[-1]
        assert nx.community.modularity(G, found, weight=None) == pytest.approx(0.4198, abs=1e-4)


def test_it_beats_louvain():
    G = nx.powerlaw_cluster_graph(2000, 3, 0.5, seed=1)
    leiden = nx.community.leiden_communities(G, metric="modularity", seed=1, backend="kplex")
    louvain = nx.community.louvain_communities(G, seed=1, backend="kplex")
    assert nx.community.modularity(G, leiden) > nx.community.modularity(G, louvain)


def test_the_default_metric_is_that_of_the_installed_networkx():
    G, theirs = nx.karate_club_graph(), nx.community.leiden_partitions.__kwdefaults__ or {}
    assert levels_of(G, seed=1) == levels_of(G, seed=1, metric=theirs.get("metric", "modularity"))


def test_the_partition_does_not_depend_on_hashing():
    program = """
        import networkx as nx
        G = nx.relabel_nodes(nx.grid_2d_graph(12, 12), str)
        parts = nx.community.leiden_communities(G, resolution=0.3, seed=1, backend="kplex")
        print(list(map(sorted, parts)))
        """
    assert len({run_python(program, env={"PYTHONHASHSEED": seed}) for seed in "12"}) == 1


def test_bad_arguments():
    G = nx.path_graph(5)
    with pytest.raises(nx.NetworkXError, match="'best'"):
        levels_of(G, metric="best")
    with pytest.raises(ValueError, match="max_level"):
        nx.community.leiden_communities(G, max_level=0, backend="kplex")
    for keywords in ({"theta": 0}, {"resolution": float("nan")}):
        with pytest.raises(NotImplementedError):
            levels_of(G, **keywords)
