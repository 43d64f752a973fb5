"""Brute force from the definitions. Nothing here uses the package."""

import functools
import itertools
import math
from fractions import Fraction

import networkx as nx
import numpy as np
import scipy.optimize


def least_degree(G, group):
    return min(sum(v in G[u] for v in group if v != u) for u in group)


def is_plex(G, group, k):
    return not group or least_degree(G, group) >= len(group) - k


# Up to this many nodes, every subset is tried at once, as the bits of a number.
_TABLE_NODES = 16


def _subset_table(G):
    """For each subset: whether it holds each node, and the least degree in it."""
    holds = (np.arange(2 ** len(G))[:, None] >> np.arange(len(G)) & 1).astype(np.float32)
    adjacent = np.array([[v != u and v in G[u] for v in G] for u in G], np.float32)
    degrees = holds @ adjacent.reshape(len(G), len(G))
    return holds > 0, np.where(holds > 0, degrees, len(G)).min(axis=1, initial=len(G))


def _as_sets(G, rows):
    return {frozenset(itertools.compress(G, row)) for row in rows.tolist()}


def _maximal_plexes_by_table(G, k):
    holds, least = _subset_table(G)
    is_plex = least >= holds.sum(axis=1) - k
    with_one_more = np.arange(len(holds))[:, None] | 1 << np.arange(len(G))
    can_grow = (is_plex[with_one_more] & ~holds).any(axis=1)
    return _as_sets(G, holds[is_plex & ~can_grow]) - {frozenset()}


def plexes(G, k):
    """Every k-plex, grown node by node, as subsets of a k-plex are k-plexes."""
    nodes = list(G)
    missed = [sum(1 << j for j, v in enumerate(nodes) if v == u or v not in G[u]) for u in nodes]
    found = set()
    stack = [(0, [], 0)]
    while stack:
        mask, members, start = stack.pop()
        for i in range(start, len(nodes)):
            grown = mask | 1 << i
            if all((missed[j] & grown).bit_count() <= k for j in [*members, i]):
                found.add(frozenset(nodes[j] for j in [*members, i]))
                stack.append((grown, [*members, i], i + 1))
    return found


@functools.lru_cache(maxsize=400)
def _all_maximal_plexes(nodes, edges, k):
    """Cached, as each instruction set gets the same graphs."""
    G = nx.empty_graph(nodes)
    G.add_edges_from(edges)
    if len(G) <= _TABLE_NODES:
        return _maximal_plexes_by_table(G, k)
    every = plexes(G, k)
    return every - {group - {v} for group in every for v in group}


def maximal_plexes(G, k, min_size=1, nodes=()):
    every = _all_maximal_plexes(tuple(G), tuple(G.edges()), k)
    return {group for group in every if len(group) >= min_size and group >= set(nodes)}


def cliques(G, size):
    if len(G) > _TABLE_NODES:
        return {group for group in plexes(G, 1) if len(group) == size}
    holds, least = _subset_table(G)
    return _as_sets(G, holds[(holds.sum(axis=1) == size) & (least == size - 1)])


def is_quasi_clique(G, group, gamma):
    if least_degree(G, group) < math.ceil(gamma * (len(group) - 1)):
        return False
    reached = {next(iter(group))}
    while more := {v for u in reached for v in G[u] if v in group} - reached:
        reached |= more
    return reached == group


def maximal_quasi_cliques(G, gamma, min_size):
    holds, least = _subset_table(G)
    sizes = holds.sum(axis=1)
    needed = np.array([math.ceil(gamma * (size - 1)) for size in range(len(G) + 1)])
    dense = _as_sets(G, holds[(least >= needed[sizes]) & (sizes >= max(min_size, 1))])
    found = set()
    for group in sorted(dense, key=len, reverse=True):
        if not any(map(group.__lt__, found)) and is_quasi_clique(G, group, gamma):
            found.add(group)
    return found


def percolate(groups, shared):
    links = nx.Graph()
    links.add_nodes_from(groups)
    links.add_edges_from(
        (a, b) for a, b in itertools.combinations(groups, 2) if len(a & b) >= shared
    )
    return [frozenset().union(*part) for part in nx.connected_components(links)]


def large_maximal_plexes(G, k, min_size):
    """A plain in-or-out search on Python's integers, for graphs beyond listing every k-plex."""
    nodes = list(G)
    rows = [sum(1 << j for j, v in enumerate(nodes) if v != u and v in G[u]) for u in nodes]

    def members(mask):
        return [i for i in range(len(nodes)) if mask >> i & 1]

    def fits(mask):
        return all((mask & ~rows[i]).bit_count() <= k for i in members(mask))

    found = set()
    stack = [(0, 2 ** len(nodes) - 1)]
    while stack:
        chosen, live = stack.pop()
        while weak := [i for i in members(live) if (live & rows[i]).bit_count() < min_size - k]:
            live &= ~sum(1 << i for i in weak)
        if chosen & ~live or live.bit_count() < min_size or not fits(chosen):
            continue
        if fits(live):
            if not any(fits(live | 1 << i) for i in members(~live)):
                found.add(frozenset(nodes[i] for i in members(live)))
            continue
        weakest = min(members(live), key=lambda i: (live & rows[i]).bit_count())
        if chosen >> weakest & 1:
            weakest = members(live & ~chosen & ~rows[weakest])[0]
        stack += [(chosen, live & ~(1 << weakest)), (chosen | 1 << weakest, live)]
    return found


@functools.cache
def maximum_by_integer_program(G, k):
    """The size of a maximum k-plex, from HiGHS. A chosen node has under k chosen non-neighbours."""
    missed = 1 - nx.to_numpy_array(G, weight=None) - np.eye(len(G))
    excess = np.maximum(missed.sum(axis=1) - k + 1, 0)
    limits = scipy.optimize.LinearConstraint(missed + np.diag(excess), ub=k - 1 + excess)
    ones = np.ones(len(G))
    return round(
        -scipy.optimize.milp(-ones, constraints=limits, integrality=ones, bounds=(0, 1)).fun
    )


def heaviest_independent_set(G, weights):
    """Its weight, by trying each node in and out. `weights` are exact numbers, by node."""
    nodes = [v for v in G if v not in G[v]]
    rows = [sum(1 << j for j, u in enumerate(nodes) if u == v or u in G[v]) for v in nodes]

    # Integers add much faster than fractions.
    unit = Fraction(1, math.lcm(*(Fraction(weights[v]).denominator for v in nodes)))
    units = [int(Fraction(weights[v]) / unit) for v in nodes]

    @functools.cache
    def most(left):
        if not left:
            return 0
        i = left.bit_length() - 1
        return max(most(left & ~(1 << i)), units[i] + most(left & ~rows[i]))

    return unit * most(2 ** len(nodes) - 1)


def independent_set_by_integer_program(G, weight):
    """The weight of a heaviest one, from HiGHS, with a constraint for each edge."""
    weights = np.array([w for _, w in G.nodes(data=weight)])
    limits = scipy.optimize.LinearConstraint(nx.incidence_matrix(G).T, ub=1)
    options = {"integrality": np.ones(len(G)), "bounds": (0, 1), "options": {"mip_rel_gap": 0}}
    return round(-scipy.optimize.milp(-weights, constraints=limits, **options).fun)
