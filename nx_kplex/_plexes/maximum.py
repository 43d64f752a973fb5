"""The maximum k-plex and the maximum quasi-clique."""

from __future__ import annotations

import math
from collections.abc import Iterable
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from nx_kplex._api import arguments
from nx_kplex._api.dispatch import dispatchable
from nx_kplex._cliques.maximum import MaximumClique
from nx_kplex._engine import runner as search
from nx_kplex._engine.checkpoint import file as checkpoints
from nx_kplex._graph import required as plexes
from nx_kplex._graph.cache import AnyGraph, as_indexed
from nx_kplex._graph.reduce import among
from nx_kplex._independent_sets.node_weights import shown
from nx_kplex._optimum.anytime import Ends
from nx_kplex._optimum.incumbent import Incumbent
from nx_kplex._optimum.saved_subproblems import Decisions
from nx_kplex._plexes.maximum_search import MaximumPlex
from nx_kplex._plexes.surroundings import NO_NODES, Region, region
from nx_kplex._quasi_cliques.maximum import MaximumQuasiClique
from nx_kplex._types import Adjacency, Int32s, Node, StrPath


class SearchTimeout(TimeoutError):
    """Raised when the `time_limit` of a search for a maximum runs out before the proof is complete.

    Attributes
    ----------
    best : frozenset
        The largest or heaviest group found.
    upper_bound : int or float
        No group is larger than this or, in a search with weights, heavier.
    """

    __module__ = "nx_kplex"

    def __init__(self, best: frozenset[Node], upper_bound: Any, _weight: str | None = None) -> None:
        if _weight is None:
            ends = f"has {len(best)} nodes, and none has more than {upper_bound}"
        else:
            ends = f"weighs {_weight}, and none weighs more than {shown(upper_bound)}"
        super().__init__(f"time ran out: the best group found {ends}")
        self.best = best
        self.upper_bound = upper_bound
        self._weight = _weight

    def __reduce__(self) -> tuple[Any, ...]:
        return type(self), (self.best, self.upper_bound, self._weight)


def maximum_search(
    adjacency: Adjacency, k: int, options: search.Options, required: Int32s = NO_NODES
) -> Incumbent:
    if k == 1:
        return MaximumClique(adjacency, options, required)
    return MaximumPlex(adjacency, k, options, required)


def _optimal(where: Region, best: Int32s, bound: int) -> Int32s:
    """As numbered in the whole graph."""
    best = where.subgraph.origin.take(best)
    if len(best) < bound:
        raise SearchTimeout(frozenset(where.graph.labels_of(best)), bound)
    return best


def _resumed(where: Region, k: int, options: search.Options) -> Int32s:
    question = {"problem": "maximum k-plex", "k": k, "nodes": where.required.tolist()}
    with checkpoints.opened(options, where.graph.adjacency, question) as checkpoint:
        decisions, origin = Decisions(checkpoint, len(where.graph)), where.subgraph.origin
        if decisions.was_proven:
            return decisions.earlier_best
        unlimited = options._replace(deadline=math.inf)
        maximum = maximum_search(where.subgraph.adjacency, k, unlimited, where.required_inside)
        known, earlier = (
            origin.searchsorted(group[among(group, origin)]).astype(np.int32)
            for group in (decisions.known, decisions.earlier_best)
        )
        ends = Ends(maximum, options)
        ends.offer(earlier)
        maximum.questions, decisions.best = decisions, lambda: origin[ends.best]
        decisions.record()
        checkpoint.save()
        best, bound = ends.solve(known)
        if len(best) == bound:
            decisions.record(proven=True)
        return _optimal(where, best, bound)


@dispatchable
def maximum_k_plex(
    G: AnyGraph,
    k: int,
    *,
    nodes: Iterable[Node] | None = None,
    time_limit: float | None = None,
    checkpoint: StrPath | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    client: Any = None,
    backend: str | None = None,
) -> frozenset[Node]:
    """Return a largest k-plex.

    Its size is a good starting point for the `min_size` of :func:`maximal_k_plexes`.

    Parameters
    ----------
    $G
    $k
    nodes : iterable of nodes, optional
        Return the largest k-plex that holds all of these.
    $options

    Returns
    -------
    frozenset
        The same set on every run, and empty if `G` is. Below ``2 * k - 1`` nodes it may be
        disconnected.

    Raises
    ------
    SearchTimeout
        If `time_limit` runs out. It carries the best set so far and a proven upper bound.
    ValueError
        If `nodes` are no k-plex.
    $errors

    See Also
    --------
    largest_k_plexes, maximal_k_plexes

    References
    ----------
    H. Jiang, D. Zhu, Z. Xie, S. Yao and Z.-H. Fu, "A New Upper Bound Based on Vertex Partitioning
    for the Maximum k-plex Problem", IJCAI 2021.

    Examples
    --------
    >>> sorted(kp.maximum_k_plex(nx.karate_club_graph(), 2))
    [0, 1, 2, 3, 7, 13]
    """
    k = arguments.at_least("k", k)
    options = arguments.options(n_jobs, progress, client, time_limit, checkpoint)
    around = region(G, nodes, k, None, options.threads)
    if not plexes.is_plex(around.graph.adjacency, around.required, k):
        raise ValueError(f"nodes {around.graph.labels_of(around.required)} are no {k}-plex")
    if options.checkpoint is not None:
        return frozenset(around.graph.labels_of(_resumed(around, k, options)))
    maximum = maximum_search(around.subgraph.adjacency, k, options, around.required_inside)
    return frozenset(around.graph.labels_of(_optimal(around, *Ends(maximum, options).solve())))


@dispatchable
def maximum_quasi_clique(
    G: AnyGraph,
    gamma: float | Fraction | Decimal,
    *,
    time_limit: float | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    client: Any = None,
    backend: str | None = None,
) -> frozenset[Node]:
    """Return a largest quasi-clique.

    A quasi-clique is a connected set of s nodes, each adjacent to at least
    ``ceil(gamma * (s - 1))`` of the others. Below a `gamma` of 1/2 the search has no two-hop limit,
    and is much slower.

    Parameters
    ----------
    $G
    $gamma
    $options

    Returns
    -------
    frozenset
        The same set on every run, and empty if `G` is.

    Raises
    ------
    SearchTimeout
        If `time_limit` runs out. It carries the best set so far and a proven upper bound.
    $errors

    See Also
    --------
    maximal_quasi_cliques, maximum_k_plex, is_quasi_clique

    Examples
    --------
    >>> len(kp.maximum_quasi_clique(nx.les_miserables_graph(), 0.8))
    12
    """
    share = arguments.proportion("gamma", gamma)
    options = arguments.options(n_jobs, progress, client, time_limit)
    whole = Region.whole(as_indexed(G), options.threads)
    maximum = MaximumQuasiClique(whole.graph.adjacency, share, options)
    return frozenset(whole.graph.labels_of(_optimal(whole, *Ends(maximum, options).solve())))
