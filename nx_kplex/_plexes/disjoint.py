"""Large k-plexes that share no nodes."""

from __future__ import annotations

from collections.abc import Generator

import numpy as np

from nx_kplex._api import arguments
from nx_kplex._api.dispatch import community_function
from nx_kplex._engine.progress import progress_bar, short
from nx_kplex._graph.cache import AnyGraph, as_indexed
from nx_kplex._kernels.results.iterator import Results
from nx_kplex._plexes.disjoint_search import disjoint_plexes
from nx_kplex._types import Batch, Node


@community_function
def disjoint_k_plexes(
    G: AnyGraph,
    k: int,
    min_size: int | None = None,
    *,
    time_limit: float | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    backend: str | None = None,
) -> Results[frozenset[Node]]:
    """Yield a maximum k-plex, then a maximum k-plex of the nodes left, and so on.

    The largest k-plexes of a graph are mostly one group with a member swapped. These are different
    groups.

    Parameters
    ----------
    $G
    $k
    min_size : int, optional
        Stop when no k-plex of this size is left. The default is ``2 * k - 1``.
    $options

    Returns
    -------
    iterator of frozenset
        Lazy, never growing in size, and the same on every run. Each is exactly a maximum. Which of
        several is taken decides what is left for the later ones.

    Raises
    ------
    $errors

    See Also
    --------
    maximum_k_plex, largest_k_plexes, overlapping_communities

    Examples
    --------
    >>> [len(group) for group in kp.disjoint_k_plexes(nx.barbell_graph(5, 3), 2)]
    [5, 5, 3]
    """
    k, min_size = arguments.plex_arguments(k, min_size)
    options, graph = arguments.options(n_jobs, progress, None, time_limit), as_indexed(G)

    def batches() -> Generator[Batch]:
        labels, covered = list(graph), 0
        fitted = min(k, len(graph) + 1), min(min_size, len(graph) + 1)
        with progress_bar(options.progress) as report:
            for group in disjoint_plexes(graph.adjacency, *fitted, options):
                covered += len(group)
                report(covered / len(graph), f"down to size {len(group)}")
                yield Batch(np.concatenate([[len(group)], group], dtype=np.int32), labels, None)
            report(1.0, f"{covered:,} nodes covered")

    what = f"disjoint {short(k)}-plexes of at least {short(min_size)} nodes"
    return Results(batches(), frozenset, what, graph.some_label(), options)
