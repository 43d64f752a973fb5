"""Listing and counting maximal k-plexes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from nx_kplex._api import arguments
from nx_kplex._api.dispatch import community_function, dispatchable
from nx_kplex._engine.progress import short
from nx_kplex._engine.run import completed, listing
from nx_kplex._graph.cache import AnyGraph
from nx_kplex._kernels.results.iterator import Results
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes.searches import maximal_request
from nx_kplex._plexes.surroundings import region_around_any
from nx_kplex._types import Node, StrPath


@community_function
def maximal_k_plexes(
    G: AnyGraph,
    k: int,
    min_size: int | None = None,
    *,
    nodes: Iterable[Node] | None = None,
    any_of: Iterable[Node] | None = None,
    time_limit: float | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    client: Any = None,
    backend: str | None = None,
) -> Results[frozenset[Node]]:
    """Yield every maximal k-plex of at least `min_size` nodes.

    A k-plex is a set of nodes in which each member is adjacent to all but at most `k` members,
    itself included, so a 1-plex is a clique. It is maximal if no other node can join it.

    Parameters
    ----------
    $G
    $k
    $min_size
    $nodes
    $any_of
    $options

    Returns
    -------
    iterator of frozenset
        A lazy iterator over the graph as it was at the call. The order does not depend on
        `n_jobs` or the processor. Closing or dropping the iterator ends the search. Its
        ``arrays()`` method hands over the groups as NumPy arrays, which is much faster.

    Raises
    ------
    $errors

    See Also
    --------
    count_maximal_k_plexes, estimate_maximal_k_plexes, maximum_k_plex

    References
    ----------
    Q. Cheng, D. Yan, T. Wu, L. Yuan, J. Cheng, Z. Huang and Y. Zhou, "Efficient Enumeration of
    Large Maximal k-Plexes", EDBT 2025.

    Examples
    --------
    >>> G = nx.karate_club_graph()
    >>> sorted(sorted(group) for group in kp.maximal_k_plexes(G, k=2, min_size=6))
    [[0, 1, 2, 3, 7, 13]]
    >>> [sorted(group) for group in kp.maximal_k_plexes(G, 2, 5, nodes=[10])]
    [[0, 4, 5, 6, 10]]
    """
    k, min_size = arguments.plex_arguments(k, min_size)
    options = arguments.options(n_jobs, progress, client, time_limit)
    around = region_around_any(G, nodes, any_of, k, min_size, options.threads)
    description = f"maximal {short(k)}-plexes of at least {short(min_size)} nodes"
    return listing(maximal_request(around, k, min_size, Tally.RECORDS), options, description)


@dispatchable
def count_maximal_k_plexes(
    G: AnyGraph,
    k: int,
    min_size: int | None = None,
    *,
    nodes: Iterable[Node] | None = None,
    any_of: Iterable[Node] | None = None,
    time_limit: float | None = None,
    checkpoint: StrPath | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    client: Any = None,
    backend: str | None = None,
) -> int:
    """Count the maximal k-plexes of at least `min_size` nodes, without building them.

    Parameters
    ----------
    $G
    $k
    $min_size
    $nodes
    $any_of
    $options

    Returns
    -------
    int

    Raises
    ------
    $errors

    See Also
    --------
    maximal_k_plexes, estimate_maximal_k_plexes, k_plex_sizes

    Examples
    --------
    >>> kp.count_maximal_k_plexes(nx.les_miserables_graph(), k=2, min_size=10)
    6
    """
    k, min_size = arguments.plex_arguments(k, min_size)
    options = arguments.options(n_jobs, progress, client, time_limit, checkpoint)
    around = region_around_any(G, nodes, any_of, k, min_size, options.threads)
    return completed(maximal_request(around, k, min_size, Tally.COUNT), options).count
