"""Branches that truth tables decide at once."""

import collections
import contextlib
import random
from fractions import Fraction
from unittest import mock

import networkx as nx
import numpy as np
import oracles
import pytest
from hypothesis import given
from hypothesis import strategies as st
from support import (
    BOUNDARIES,
    Engine,
    engines,
    graphs,
    padded,
    same_sets,
    seeding_defaults,
    shortcuts_forced,
)

import nx_kplex as kp
from nx_kplex._graph.reduce import Subgraph
from nx_kplex._plexes import searches

pytestmark = pytest.mark.kernels

MOST_OPEN = range(11)  # 0 turns the leaves off


def leaves_up_to(most_open):
    usual = searches.maximal_query
    return mock.patch.object(
        searches, "maximal_query", lambda *more, **named: usual(*more, most_open=most_open, **named)
    )


def check_every_tally(G, k, min_size, expected):
    found = list(kp.maximal_k_plexes(G, k, min_size))
    same_sets(found, expected)
    assert kp.count_maximal_k_plexes(G, k, min_size) == len(expected)
    assert kp.k_plex_sizes(G, k, min_size) == collections.Counter(map(len, expected))
    held = collections.Counter(v for group in expected for v in group)
    assert kp.k_plex_membership(G, k, min_size) == {v: held[v] for v in G}
    return found


@given(graphs(14), st.integers(2, 7), st.integers(1, 11), st.sampled_from(MOST_OPEN), st.data())
def test_brute_force_agrees(instruction_set, G, k, min_size, most_open, data):
    shortcuts = shortcuts_forced() if data.draw(st.booleans()) else contextlib.nullcontext()
    with leaves_up_to(most_open), shortcuts:
        with data.draw(engines(instruction_set)).running():
            found = check_every_tally(G, k, min_size, oracles.maximal_plexes(G, k, min_size))
        assert found == list(kp.maximal_k_plexes(G, k, min_size))


@pytest.mark.parametrize("narrowest", range(5))
@pytest.mark.parametrize("most_open", MOST_OPEN)
def test_brute_force_agrees_at_each_number_of_open_nodes(instruction_set, most_open, narrowest):
    """The first few nodes of a clique lose edges among themselves, and so are the open ones."""
    for size in (most_open, most_open + 1, most_open + 3):
        G = nx.complement(nx.gnp_random_graph(size, 0.55, seed=most_open + 11 * narrowest))
        G = nx.full_join(G, nx.complete_graph("ab"))
        for k, min_size in [(2, 3), (3, size // 2 + 2), (5, 1)]:
            with leaves_up_to(most_open), Engine(instruction_set, narrowest).running():
                check_every_tally(G, k, min_size, oracles.maximal_plexes(G, k, min_size))


def test_a_leaf_with_as_many_results_as_there_can_be(instruction_set):
    G = nx.full_join(nx.empty_graph(10), nx.complete_graph("abcde"))
    with Engine(instruction_set).running():
        assert len(check_every_tally(G, 5, 9, oracles.maximal_plexes(G, 5, 9))) == 252


@pytest.mark.parametrize("size", BOUNDARIES)
def test_open_nodes_anywhere_in_a_seed_of_each_width(instruction_set, size):
    small = nx.gnp_random_graph(14, 0.6, seed=size)
    whole, padding = padded(small, size)
    expected = {group | padding for group in oracles.maximal_plexes(small, 3)}
    order = random.Random(size).sample(range(size), size)

    def shuffled(subgraph):
        return subgraph.on(np.array(order, np.int32), True)

    # Unfolded and in no useful order, so that the open nodes lie in all words.
    with (
        mock.patch.object(Subgraph, "in_degeneracy_order", shuffled),
        seeding_defaults(fold=False),
        Engine(instruction_set).running(),
    ):
        check_every_tally(whole, 3, 5, expected)


@given(graphs(10), st.sampled_from(["0.5", "0.7", "0.85"]), st.sampled_from(MOST_OPEN), st.data())
def test_brute_force_agrees_on_quasi_cliques(instruction_set, G, gamma, most_open, data):
    with leaves_up_to(most_open), data.draw(engines(instruction_set)).running():
        found = list(kp.maximal_quasi_cliques(G, Fraction(gamma), 3))
    same_sets(found, oracles.maximal_quasi_cliques(G, Fraction(gamma), 3))
