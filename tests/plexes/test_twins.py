"""The search over classes of twins: against brute force, formulas, and the search without it."""

import collections
import itertools
import math
import random
from unittest import mock

import networkx as nx
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import BOUNDARIES, Engine, engines, known_answers, needs_graphs, padded, same_sets
from twin_graphs import blown_up, graphs_with_twins, with_twins

import nx_kplex as kp
from nx_kplex._kernels.tasks.query import Twins

pytestmark = pytest.mark.kernels


def assert_all_tallies(G, k, min_size, expected):
    same_sets(found := list(kp.maximal_k_plexes(G, k, min_size)), expected)
    assert kp.count_maximal_k_plexes(G, k, min_size) == len(expected)
    assert kp.k_plex_sizes(G, k, min_size) == collections.Counter(map(len, expected))
    memberships = collections.Counter(itertools.chain(*expected))
    assert kp.k_plex_membership(G, k, min_size) == {v: memberships[v] for v in G}
    return found


def records(G, k, min_size):
    batches = kp.maximal_k_plexes(G, k, min_size).arrays()
    return [member for _, members in batches for member in members.tolist()]


@pytest.mark.parametrize("twins", list(Twins))
@given(graphs_with_twins(16), st.integers(2, 5), st.integers(-4, 3), st.data())
def test_brute_force_agrees(instruction_set, twins, G, k, beyond, data):
    min_size = max(1, 2 * k - 1 + beyond)
    expected = oracles.maximal_plexes(G, k, min_size)
    with with_twins(twins, data.draw(st.sampled_from([0, 0, 3, 10]))):
        with data.draw(engines(instruction_set)).running():
            assert_all_tallies(G, k, min_size, expected)
            found = records(G, k, min_size)
        assert found == records(G, k, min_size)


@given(graphs_with_twins(15).filter(len), st.integers(2, 4), st.integers(1, 8), st.data())
def test_brute_force_agrees_around_nodes(instruction_set, G, k, min_size, data):
    nodes = data.draw(st.lists(st.sampled_from(list(G)), max_size=3))
    expected = oracles.maximal_plexes(G, k, min_size, nodes)
    with with_twins(Twins.ALWAYS, 0), data.draw(engines(instruction_set)).running():
        same_sets(kp.maximal_k_plexes(G, k, min_size, nodes=nodes), expected)
        assert kp.count_maximal_k_plexes(G, k, min_size, nodes=nodes) == len(expected)


@given(graphs_with_twins(13), st.sampled_from([0.5, 0.6, 0.75]), st.integers(2, 6))
def test_brute_force_agrees_on_quasi_cliques(G, gamma, min_size):
    with with_twins(Twins.ALWAYS, 0):
        found = list(kp.maximal_quasi_cliques(G, gamma, min_size))
    same_sets(found, oracles.maximal_quasi_cliques(G, gamma, min_size))


@given(st.integers(0, 10**6), st.integers(2, 4), st.integers(0, 6), st.data())
def test_larger_graphs_agree_with_the_search_without_twins(instruction_set, seed, k, beyond, data):
    rng, min_size = random.Random(seed), 2 * k - 1 + beyond
    G = blown_up(nx.gnp_random_graph(14, 0.4, seed), 56 - 7 * k, rng)
    with with_twins(Twins.NEVER):
        expected = set(kp.maximal_k_plexes(G, k, min_size))
    with data.draw(engines(instruction_set)).running():
        found = assert_all_tallies(G, k, min_size, expected)
    assert found == list(kp.maximal_k_plexes(G, k, min_size))


@pytest.mark.parametrize("size", BOUNDARIES)
def test_brute_force_agrees_on_both_sides_of_each_width(instruction_set, size):
    small = blown_up(nx.gnp_random_graph(6, 0.5, seed=size), 14, random.Random(size))
    for spare in (0, 6):
        G, padding = padded(small, size + spare)
        expected = {group | padding for group in oracles.maximal_plexes(small, 3)}
        with with_twins(Twins.ALWAYS, 0, fold=False), Engine(instruction_set, budget=50).running():
            assert_all_tallies(G, 3, 5, expected)


@pytest.mark.parametrize(("parts", "size", "k"), [(14, 12, 3), (40, 9, 4), (5, 70, 6)])
def test_counts_beyond_64_bits(instruction_set, parts, size, k):
    G, count = nx.complete_multipartite_graph(*[size] * parts), math.comb(size, k) ** parts
    with Engine(instruction_set, budget=100, threads=2).running():
        assert kp.count_maximal_k_plexes(G, k) == count
        assert kp.k_plex_sizes(G, k) == {parts * k: count}
        assert kp.k_plex_membership(G, k) == dict.fromkeys(G, count * k // size)
    assert kp.estimate_maximal_k_plexes(G, k, seed=1).count == pytest.approx(count)


def test_an_estimate_weighs_each_family_by_its_size():
    G = blown_up(nx.gnp_random_graph(40, 0.4, seed=1), 120, random.Random(1))
    with mock.patch("nx_kplex._plexes.estimate.EXACT_STEPS", 0):
        count, stderr = kp.estimate_maximal_k_plexes(G, 3, 9, seed=1)
    assert abs(count - kp.count_maximal_k_plexes(G, 3, 9)) < 5 * stderr < count


def test_a_huge_family_is_listed_lazily_in_one_order():
    G, runs = nx.complete_multipartite_graph(*[12] * 14), []
    for engine in (Engine(), Engine(budget=3, threads=3)):
        with engine.running():
            runs.append(list(itertools.islice(kp.maximal_k_plexes(G, 3), 30_000)))
    assert runs[0] == runs[1]
    assert len(set(runs[0])) == 30_000
    assert all(len(group) == 42 and oracles.is_plex(G, group, 3) for group in runs[0][::997])


@needs_graphs
@pytest.mark.parametrize(
    ("name", "k", "min_size", "answer"), known_answers("maximal_k_plexes", table="large.csv")
)
def test_known_answers_of_web_and_co_authorship_graphs(real_graph, name, k, min_size, answer):
    assert kp.count_maximal_k_plexes(real_graph(name), k, min_size) == answer
