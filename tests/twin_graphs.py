"""Graphs that are full of twins, and a way to force the search for them on or off."""

import contextlib
import itertools
import random
from unittest import mock

import networkx as nx
from hypothesis import strategies as st
from support import graphs

from nx_kplex._plexes import searches


def blown_up(G, size, rng):
    """Each node becomes a clique or an independent set. A few edges then spoil some twins."""
    origin = dict(enumerate(rng.choices(list(G), k=size) if G else []))
    is_clique = {v: rng.random() < 0.5 for v in G}
    H = nx.empty_graph(origin)
    for a, b in itertools.combinations(origin, 2):
        u, v = origin[a], origin[b]
        if (is_clique[u] if u == v else G.has_edge(u, v)) != (rng.random() < 2 / size**2):
            H.add_edge(a, b)
    return H


def graphs_with_twins(size):
    generators = st.integers(0, 2**32).map(random.Random)
    return st.builds(blown_up, graphs(size // 2), st.just(size), generators)


@contextlib.contextmanager
def with_twins(twins, most_open=10, **seeding):
    """Small graphs would be decided in one leaf, unless `most_open` is lowered."""
    usual = searches.maximal_query

    def query(*arguments, **fields):
        found = usual(*arguments, **fields)
        changed = found.seeding._replace(twins=twins, **seeding)
        return found._replace(seeding=changed, most_open=most_open)

    with mock.patch.object(searches, "maximal_query", query):
        yield
