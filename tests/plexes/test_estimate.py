import random
import statistics
from unittest import mock

import networkx as nx
import numpy as np
import pytest
from support import known_answers, needs_graphs

import nx_kplex as kp
from nx_kplex._plexes import estimate


def test_a_short_search_is_exact():
    G = nx.les_miserables_graph()
    result = kp.estimate_maximal_k_plexes(G, 2)
    assert (result.count, result.stderr) == result == (kp.count_maximal_k_plexes(G, 2), 0)
    assert kp.estimate_maximal_k_plexes(nx.Graph(), 2) == (0, 0)


@pytest.mark.parametrize(("k", "min_size"), [(1, 1), (3, 8)])
def test_unbiased_with_an_honest_standard_error(k, min_size):
    G = nx.powerlaw_cluster_graph(150, 14, 0.6, seed=1)
    truth = kp.count_maximal_k_plexes(G, k, min_size)
    with mock.patch.multiple(estimate, EXACT_STEPS=0, _PER_STRATUM=3):
        runs = [kp.estimate_maximal_k_plexes(G, k, min_size, seed=s, n_jobs=1) for s in range(60)]
    counts = [count for count, _ in runs]
    assert abs(statistics.fmean(counts) - truth) < 3 * statistics.stdev(counts) / len(runs) ** 0.5
    assert 0.5 < statistics.fmean(abs(count - truth) < stderr for count, stderr in runs) < 0.85
    assert statistics.fmean(abs(count - truth) < 2 * stderr for count, stderr in runs) > 0.85


def test_a_count_that_could_never_be_finished():
    count, stderr = kp.estimate_maximal_k_plexes(
        nx.complete_multipartite_graph(*[3] * 28), 1, seed=0
    )
    assert 0.5 < count / 3**28 < 2
    assert 0 < stderr < count


@pytest.mark.parametrize("make", [int, random.Random, np.random.RandomState, np.random.default_rng])
def test_a_seed_fixes_the_estimate_whatever_the_threads(make):
    G = nx.gnp_random_graph(50, 0.5, seed=1)
    with mock.patch.object(estimate, "EXACT_STEPS", 0):
        first, second, other = (
            kp.estimate_maximal_k_plexes(G, 2, seed=make(seed), n_jobs=n_jobs)
            for seed, n_jobs in [(1, 1), (1, 3), (2, 1)]
        )
    assert first == second != other


def test_the_work_is_bounded_however_deep_the_search():
    work, replicate = [], estimate._replicate

    def watched(*arguments):
        count, steps = replicate(*arguments)
        work.append(steps)
        return count, steps

    with mock.patch.object(estimate, "_replicate", watched):
        count, _ = kp.estimate_maximal_k_plexes(
            nx.complete_multipartite_graph(*[3] * 120), 1, seed=0
        )
    assert sum(work) < 30 * estimate.REPLICATE_STEPS
    assert 3**90 < count < 3**130


def test_it_stays_unbiased_when_the_work_runs_short():
    G = nx.powerlaw_cluster_graph(150, 14, 0.6, seed=1)
    truth = kp.count_maximal_k_plexes(G, 3, 8)
    with mock.patch.multiple(estimate, EXACT_STEPS=0, REPLICATE_STEPS=40_000):
        counts = [kp.estimate_maximal_k_plexes(G, 3, 8, seed=s).count for s in range(60)]
    assert abs(statistics.fmean(counts) - truth) < 3 * statistics.stdev(counts) / 60**0.5


def test_bad_seed():
    with pytest.raises(TypeError, match="seed must be an integer, not 'x'"):
        kp.estimate_maximal_k_plexes(nx.path_graph(3), 2, seed="x")


@needs_graphs
@pytest.mark.parametrize(
    ("name", "k", "min_size", "answer"),
    [row for row in known_answers("maximal_k_plexes") if row[3] > 10**7],
)
def test_within_a_factor_of_two_on_the_largest_known_answers(real_graph, name, k, min_size, answer):
    count, _ = kp.estimate_maximal_k_plexes(real_graph(name), k, min_size, seed=0)
    assert answer / 2 < count < 2 * answer
