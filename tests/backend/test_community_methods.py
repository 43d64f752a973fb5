"""Greedy modularity, the divisive methods and label propagation give NetworkX's partitions."""

import functools
import itertools
import random
from unittest import mock

import networkx as nx
import pytest
from messy_graphs import compare_on_fuzzed_graphs, in_full, messy_graph, outcome
from support import signal_after

import nx_kplex as kp
from nx_kplex._backend.interface import backend

pytestmark = pytest.mark.networkx

community = nx.community
SEEDED = [
    community.asyn_lpa_communities,
    community.fast_label_propagation_communities,
    functools.partial(community.asyn_fluidc, k=9),
]


def any_weight(rng):
    return rng.choice([None, "weight"])


def test_greedy_modularity_on_fuzzed_graphs():
    def keywords(G, rng):
        return {
            "weight": any_weight(rng),
            "resolution": rng.choice([1, 1, 1, 0.5, 1.7, 3, 0, -1]),
            "cutoff": rng.choice([1, 1, 1, 1, 2, 5, 0]),
            "best_n": rng.choice([None, None, None, 1, 2, 3, 6, 2.5]),
        }

    compare_on_fuzzed_graphs(community.greedy_modularity_communities, keywords, 2000)


def test_girvan_newman_on_fuzzed_graphs():
    def first_levels(G, count, backend):
        levels = community.girvan_newman(G, backend=backend)
        return list(itertools.islice(levels, count if len(G) > 16 else None))

    compare_on_fuzzed_graphs(first_levels, lambda G, rng: {"count": rng.randint(1, 2)}, 250)


def test_edge_betweenness_partition_on_fuzzed_graphs():
    def keywords(G, rng):
        return {"number_of_sets": rng.choice([0, 1, 2, 2, 3, 3, 5]), "weight": any_weight(rng)}

    compare_on_fuzzed_graphs(community.edge_betweenness_partition, keywords, 150)


def test_a_users_own_most_valuable_edge_reaches_the_backend():
    def heaviest(G):
        values = nx.edge_betweenness_centrality(G, weight="weight")
        return max(values, key=values.get)

    G = nx.karate_club_graph()
    expected = next(community.girvan_newman(G, heaviest))
    spy = mock.Mock(wraps=backend.edge_betweenness_centrality)
    with (
        mock.patch.object(backend, "edge_betweenness_centrality", spy),
        nx.config.backend_priority(algos=["kplex"]),
    ):
        assert next(community.girvan_newman(G, heaviest)) == expected
    assert spy.called


def test_label_propagation_on_fuzzed_graphs():
    compare_on_fuzzed_graphs(community.label_propagation_communities, lambda G, rng: {}, 1000)


@pytest.mark.parametrize("function", SEEDED[:2])
def test_seeded_label_propagation_on_fuzzed_graphs(function):
    class Limited(random.Random):
        draws = 0

        def getrandbits(self, k):
            self.draws += 1
            if self.draws > 20_000:
                raise NotImplementedError
            return super().getrandbits(k)

    def if_it_ends(G, weight, seed, backend):
        """On directed graphs, and with negative weights, labels can circle for ever."""
        if G.is_directed() or nx.is_negatively_weighted(G):
            for trial in range(3):
                list(function(G, weight=weight, seed=Limited(trial), backend="kplex"))
        return function(G, weight=weight, seed=seed, backend=backend)

    def keywords(G, rng):
        return {"weight": any_weight(rng), "seed": True}

    compare_on_fuzzed_graphs(if_it_ends, keywords, 1000, 0.1)


def test_fluid_communities_on_fuzzed_graphs():
    def keywords(G, rng):
        max_iter = rng.choice([100, 100, 100, 1, 2, 1.5, 0])
        return {"k": rng.choice([1, 2, 2, 3, 5, 0, 2.0]), "max_iter": max_iter, "seed": True}

    compare_on_fuzzed_graphs(community.asyn_fluidc, keywords, 1500)


@pytest.mark.parametrize("function", SEEDED)
def test_the_global_generator_is_left_as_networkx_leaves_it(function):
    G, results = nx.powerlaw_cluster_graph(3000, 2, 0.5, seed=1), []
    for name in ("kplex", "networkx"):
        random.seed(5)
        random.gauss()  # which keeps a second value in the generator's state
        results.append((list(function(G, backend=name)), random.getstate()))
    assert results[0] == results[1]


@pytest.mark.parametrize("function", [*SEEDED[:2], community.girvan_newman])
def test_under_the_priority_list_a_generator_reads_the_graph_at_its_first_next(function):
    keywords = {} if function is community.girvan_newman else {"seed": 1, "weight": "weight"}
    for weight in (1, 2**70):  # the second is declined, too late to pass the call back
        G = nx.ring_of_cliques(8, 5)
        with nx.config.backend_priority(algos=["kplex"]):
            results = function(G, **keywords)
            G.add_edge(0, (0, 1) if weight > 1 else "new", weight=weight)
            found = next(results)
        assert found == next(function(G, **keywords, backend="networkx"))


def test_partition_quality_on_fuzzed_graphs():
    def keywords(G, rng):
        label_of = {v: rng.randrange(4) for v in list(G)[rng.random() < 0.1 :]}
        form = rng.choice([set, list])
        return {"partition": [form(v for v in label_of if label_of[v] == i) for i in range(5)]}

    compare_on_fuzzed_graphs(community.partition_quality, keywords, 1000)


@pytest.mark.skipif(
    not hasattr(community, "overlapping_modularity"), reason="this NetworkX does not have it"
)
def test_overlapping_modularity_on_fuzzed_graphs():
    values = 0
    for seed in range(1000):
        G, rng = messy_graph(seed), random.Random(seed)
        cover = [rng.sample(list(G), rng.randint(0, len(G))) for _ in range(rng.randint(3, 9))]
        cover += rng.choice([[], [], [], [["absent"]], [list(G) * 2]])
        keywords = {"weight": any_weight(rng), "resolution": rng.choice([1, 0.4])}
        ours, theirs = (
            outcome(community.overlapping_modularity, G, iter(cover), **keywords, backend=name)
            for name in ("kplex", "networkx")
        )
        values += type(ours) is float
        if ours is not NotImplementedError:
            assert ours == (theirs if isinstance(theirs, type) else pytest.approx(theirs)), seed
    assert values > 200


@pytest.mark.parametrize(
    "call",
    [
        community.greedy_modularity_communities,
        functools.partial(community.greedy_modularity_communities, weight="weight", best_n=1),
        community.label_propagation_communities,
        community.girvan_newman,
        functools.partial(community.edge_betweenness_partition, number_of_sets=3),
        *(functools.partial(function, seed=1) for function in SEEDED),
    ],
)
def test_a_csr_graph(call):
    graph = kp.CSRGraph.from_networkx(nx.florentine_families_graph())
    assert in_full(outcome(call, graph)) == in_full(outcome(call, graph.to_networkx()))


def test_ctrl_c_ends_labels_that_circle_round_a_long_ring():
    G = nx.DiGraph((v, (v + 1) % 200_000) for v in range(200_000))
    with pytest.raises(KeyboardInterrupt):  # noqa: PT012
        signal_after(0.5)
        list(community.asyn_lpa_communities(G, seed=1, backend="kplex"))
