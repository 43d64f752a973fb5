"""Tests on one set of nodes."""

from __future__ import annotations

from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction

import numpy as np

from nx_kplex._api import arguments
from nx_kplex._api.dispatch import dispatchable
from nx_kplex._graph.cache import AnyGraph, induced
from nx_kplex._kernels.results.records import connected
from nx_kplex._types import Adjacency, Node


def _least_degree(group: Adjacency) -> int:
    return int(np.diff(group.offsets).min())


@dispatchable
def is_k_plex(G: AnyGraph, nodes: Iterable[Node], k: int, *, backend: str | None = None) -> bool:
    """Return whether each of `nodes` is adjacent to all but at most `k` of them, itself included.

    Parameters
    ----------
    $G
    nodes : iterable of nodes
        Repeats count once. No nodes at all are a k-plex.
    $k
    $options

    Returns
    -------
    bool

    Raises
    ------
    $errors

    See Also
    --------
    is_quasi_clique, maximal_k_plexes

    Examples
    --------
    >>> square = nx.cycle_graph(4)
    >>> kp.is_k_plex(square, [0, 1, 2, 3], 1), kp.is_k_plex(square, [0, 1, 2, 3], 2)
    (False, True)
    """
    k = arguments.at_least("k", k)
    group = induced(G, nodes)
    return not group.size or _least_degree(group) >= group.size - k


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
    $G
    nodes : iterable of nodes
        Repeats count once. One node, or none, is a quasi-clique.
    $gamma
    $options

    Returns
    -------
    bool

    Raises
    ------
    $errors

    See Also
    --------
    is_k_plex, maximal_quasi_cliques

    Examples
    --------
    >>> ring = nx.cycle_graph(5)
    >>> kp.is_quasi_clique(ring, ring, 0.5), kp.is_quasi_clique(ring, ring, 0.51)
    (True, False)
    """
    share = arguments.proportion("gamma", gamma)
    group = induced(G, nodes)
    if not group.size:
        return True
    record = np.insert(np.arange(group.size, dtype=np.int32), 0, group.size)
    return _least_degree(group) >= share * (group.size - 1) and len(connected(record, *group)) > 0
