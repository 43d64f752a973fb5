"""The n largest maximal k-plexes."""

from __future__ import annotations

import contextlib
import math
import time
from collections.abc import Iterator

import numpy as np

from nx_kplex._api import arguments
from nx_kplex._api.dispatch import dispatchable
from nx_kplex._engine import runner as search
from nx_kplex._engine.progress import progress_bar
from nx_kplex._graph.cache import AnyGraph, as_indexed
from nx_kplex._graph.reduce import Subgraph
from nx_kplex._kernels.results import records
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes import searches as planning
from nx_kplex._plexes.maximum import maximum_search
from nx_kplex._plexes.surroundings import NO_NODES
from nx_kplex._types import Adjacency, Int32s, Node, OutOfTime

# A look at several sizes at once may take this many times as long as the last step, and a little.
_PATIENCE = 4
_LEAST_SECONDS = 0.01


def _first_in_band(
    whole: Subgraph, k: int, low: int, high: int, wanted: int, deadline: float = math.inf
) -> Int32s:
    """Up to `wanted` records, of nodes of the whole graph."""
    query = planning.maximal_query(k, low, Tally.RECORDS, max_size=high, first_only=wanted == 1)
    plan, origin = planning.seeded(whole.for_plexes(k, low, deadline), query)
    run, held = search.start(plan, search.Options(whole.threads)), [NO_NODES]
    with contextlib.closing(run.batches(deadline)) as batches:
        while wanted and (batch := next(batches, None)) is not None:
            held.append(records.first(batch, min(wanted, len(batch))))
            wanted -= records.count(held[-1])
    records.rename(found := np.concatenate(held), origin)
    return found


def _is_surely_empty(whole: Subgraph, k: int, low: int, high: int, seconds: float) -> bool:
    with contextlib.suppress(OutOfTime):
        return not len(_first_in_band(whole, k, low, high, 1, time.monotonic() + seconds))
    return False


def _by_size(
    adjacency: Adjacency, k: int, high: int, wanted: int, threads: int
) -> Iterator[tuple[int, Int32s]]:
    """Sizes from `high` down, each with its first results, until there are `wanted` in all.

    Each size down can cost many times the last, so results are taken from one size at a time.
    Wider bands only serve to pass over empty sizes, and so their timing cannot change the answer.
    """
    whole, width, seconds = Subgraph.whole(adjacency, threads), 1, 0.0
    while wanted and high >= min(k, adjacency.size) > 0:
        low, started = max(high - width + 1, min(high, 2 * k - 1)), time.monotonic()
        if low == high:
            found = _first_in_band(whole, k, low, high, wanted)
        elif _is_surely_empty(whole, k, low, high, _PATIENCE * seconds + _LEAST_SECONDS):
            found = NO_NODES
        else:
            width = max(1, (high - low + 1) // 4)
            continue
        seconds = time.monotonic() - started
        wanted, high, width = wanted - records.count(found), low - 1, 2 * width
        width = 1 if len(found) else width
        yield low, found


@dispatchable
def largest_k_plexes(
    G: AnyGraph,
    k: int,
    n: int,
    *,
    n_jobs: int | None = None,
    progress: bool = False,
    backend: str | None = None,
) -> list[frozenset[Node]]:
    """Return the `n` largest maximal k-plexes, largest first.

    Parameters
    ----------
    $G
    $k
    n : int
        How many. The list is shorter only if `G` has fewer maximal k-plexes of any size.
    $options

    Returns
    -------
    list of frozenset
        Ties break the same way on every run.

    Raises
    ------
    $errors

    See Also
    --------
    disjoint_k_plexes : different groups, where the largest are one group with a member swapped
    maximum_k_plex, maximal_k_plexes

    Examples
    --------
    >>> [len(group) for group in kp.largest_k_plexes(nx.karate_club_graph(), 2, 3)]
    [6, 5, 4]
    """
    k, n = arguments.at_least("k", k), arguments.at_least("n", n, 0)
    options = arguments.options(n_jobs, progress)
    graph = as_indexed(G)
    k = min(k, len(graph) + 1)
    found: list[frozenset[Node]] = []
    with progress_bar(options.progress) as report:
        high = len(maximum_search(graph.adjacency, k, options).solve()) if n else 0
        if high == len(graph) > 0:
            return [frozenset(graph)]
        for size, groups in _by_size(graph.adjacency, k, high, n, options.threads):
            found += planning.as_sets(graph, groups) if len(groups) else []
            report(len(found) / n, f"{len(found):,} found, down to size {size}")
        report(1.0, f"{len(found):,} found")
    return found
