"""Listing and counting maximal k-plexes."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from nx_kplex._algorithms import arguments, planning
from nx_kplex._algorithms.dispatch import dispatchable
from nx_kplex._engine import search
from nx_kplex._engine.plan import Tally
from nx_kplex._graph.cache import AnyGraph, as_csr
from nx_kplex._kernels.results import Results
from nx_kplex._types import Node


@dispatchable
def maximal_k_plexes(
    G: AnyGraph,
    k: int,
    min_size: int | None = None,
    *,
    nodes: Iterable[Node] | None = None,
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
    G : networkx.Graph or CSRGraph
        An undirected graph. Self-loops, parallel edges and weights are ignored.
    k : int
        At least 1.
    min_size : int, optional
        At least 1. The default is ``2 * k - 1``, from which size on a k-plex is connected and has
        a diameter of at most 2. Smaller results may be disconnected, and are very many.
    nodes : iterable of nodes, optional
        Yield only the results that contain all of these, and search only around them.
    n_jobs : int, optional
        The number of threads. -1 is all usable cores, -2 all but one, and so on. The default is
        ``nx.config.backends.kplex.n_jobs``, and if that is None, all usable cores.
    progress : bool, default False
        Show a progress bar.
    client : distributed.Client, optional
        Search on this Dask cluster, in place of local threads. Results then come in the order in
        which the workers return them.
    backend : str, optional
        NetworkX's dispatch keyword. The call is equally fast with and without ``"kplex"``.

    Returns
    -------
    iterator of frozenset
        A lazy iterator over the graph as it was at the call. The order does not depend on
        `n_jobs` or the processor. Closing or dropping the iterator ends the search.

    Raises
    ------
    NetworkXNotImplemented
        If `G` is directed.
    NodeNotFound
        If one of `nodes` is not in `G`.
    TypeError, ValueError
        If another argument is of the wrong type or out of range.

    See Also
    --------
    count_maximal_k_plexes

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
    options = arguments.options(n_jobs, progress, client)
    graph = as_csr(G)
    required = graph._numbers_of(() if nodes is None else nodes)
    return Results(planning.maximal_batches(graph, k, min_size, required, options), frozenset)


@dispatchable
def count_maximal_k_plexes(
    G: AnyGraph,
    k: int,
    min_size: int | None = None,
    *,
    nodes: Iterable[Node] | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    client: Any = None,
    backend: str | None = None,
) -> int:
    """Count the maximal k-plexes of at least `min_size` nodes, without building them.

    The parameters and errors are those of :func:`maximal_k_plexes`.

    Returns
    -------
    int

    Examples
    --------
    >>> kp.count_maximal_k_plexes(nx.les_miserables_graph(), k=2, min_size=10)
    6
    """
    k, min_size = arguments.plex_arguments(k, min_size)
    options = arguments.options(n_jobs, progress, client)
    graph = as_csr(G)
    required = graph._numbers_of(() if nodes is None else nodes)
    planned = planning.maximal_plexes(graph._adjacency, k, min_size, Tally.COUNT, required)
    return search.complete(planned.plan, options).count
