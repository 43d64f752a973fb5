"""Tests on one set of nodes."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

import numpy as np

from nx_kplex._algorithms import arguments, planning
from nx_kplex._algorithms.dispatch import dispatchable
from nx_kplex._graph import reduce
from nx_kplex._graph.cache import AnyGraph, as_csr
from nx_kplex._kernels.records import connected
from nx_kplex._types import Node


@dispatchable
def is_k_plex(G: AnyGraph, nodes: Iterable[Node], k: int, *, backend: str | None = None) -> bool:
    """Return whether each of `nodes` is adjacent to all but at most `k` of them, itself included.

    Parameters
    ----------
    G : networkx.Graph or CSRGraph
        An undirected graph.
    nodes : iterable of nodes
        Repeats count once. No nodes at all are a k-plex.
    k : int
        At least 1.
    backend : str, optional
        NetworkX's dispatch keyword.

    Returns
    -------
    bool

    Examples
    --------
    >>> square = nx.cycle_graph(4)
    >>> kp.is_k_plex(square, [0, 1, 2, 3], 1), kp.is_k_plex(square, [0, 1, 2, 3], 2)
    (False, True)
    """
    k = arguments.at_least("k", k)
    graph = as_csr(G)
    return planning.is_plex(graph._adjacency, graph._numbers_of(nodes), k)


@dispatchable
def is_quasi_clique(
    G: AnyGraph,
    nodes: Iterable[Node],
    gamma: float | Fraction | Decimal,
    *,
    backend: str | None = None,
) -> bool:
    """Return whether `nodes` are connected, each adjacent to a share `gamma` of the others.

    Parameters
    ----------
    G : networkx.Graph or CSRGraph
        An undirected graph.
    nodes : iterable of nodes
        Repeats count once. One node, or none, is a quasi-clique.
    gamma : float, Fraction or Decimal
        As in :func:`maximal_quasi_cliques`.
    backend : str, optional
        NetworkX's dispatch keyword.

    Returns
    -------
    bool

    Examples
    --------
    >>> ring = nx.cycle_graph(5)
    >>> kp.is_quasi_clique(ring, ring, 0.5), kp.is_quasi_clique(ring, ring, 0.51)
    (True, False)
    """
    share = arguments.proportion("gamma", gamma)
    graph = as_csr(G)
    members = graph._numbers_of(nodes)
    if not len(members):
        return True
    if int(reduce.inner_degrees(graph._adjacency, members).min()) < share * (len(members) - 1):
        return False
    return len(connected(np.insert(members, 0, len(members)), *graph._adjacency)) > 0
