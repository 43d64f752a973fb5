"""Listing and counting the cliques of one size."""

from __future__ import annotations

import math
from typing import Any

import numpy as np

from nx_kplex._api import arguments
from nx_kplex._api.dispatch import dispatchable
from nx_kplex._engine import runner as search
from nx_kplex._engine.checkpoint import file as checkpoints
from nx_kplex._engine.checkpoint.resumed import Resumed
from nx_kplex._engine.search import Plan, Planned, Query, Seeding, scattered
from nx_kplex._engine.progress import found, progress_bar, short
from nx_kplex._graph.cache import AnyGraph, as_indexed
from nx_kplex._graph.indexed import IndexedGraph
from nx_kplex._graph.reduce import Subgraph
from nx_kplex._kernels.graph import trusses
from nx_kplex._kernels.graph.ordered import OrderedGraph
from nx_kplex._kernels.results.iterator import Results
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes import searches as planning
from nx_kplex._types import Adjacency, Int32s, Node, StrPath

# Putting edges in truss order pays only in a deep search whose node seeds would be wide.
EDGE_SEEDS_FROM_K = 12
EDGE_SEEDS_FROM_WIDTH = 128


def _candidates(adjacency: Adjacency, k: int, threads: int) -> Subgraph:
    return Subgraph.whole(adjacency, threads).core(k - 1).in_degeneracy_order()


def plan_listing(adjacency: Adjacency, k: int, options: search.Options) -> Planned:
    subgraph = _candidates(adjacency, k, options.threads)
    # A result takes only some of the nodes that are adjacent to all, so they need positions.
    query = Query("clique_listing", 1, k, Tally.RECORDS, seeding=Seeding(fold=False))
    planned = planning.seeded(subgraph, query)
    nodes = planned.plan.graph
    pays = k >= EDGE_SEEDS_FROM_K and nodes.most_later >= EDGE_SEEDS_FROM_WIDTH
    # A checkpoint records finished nodes, not edges.
    if not pays or options.checkpoint or not subgraph.triangles_are_affordable():
        return planned
    ranks, edges, triangles = trusses.truss_order(nodes, len(nodes))
    edges = edges[triangles >= k - 2]
    graph = OrderedGraph(*subgraph.adjacency, None, ranks)
    return Planned(Plan(graph, edges[scattered(len(edges))], query), subgraph.origin)


def listing(graph: IndexedGraph, k: int, options: search.Options) -> planning.Listing:
    return planning.Listing(
        graph,
        f"cliques of {short(k)} nodes",
        {"problem": "k-cliques", "answer": "list", "k": k},
        lambda deadline: plan_listing(graph.adjacency, min(k, len(graph) + 1), options),
        options,
    )


def _plan_counting(adjacency: Adjacency, k: int, threads: int) -> Planned:
    """The nodes after the seeds form a clique, whose share needs no search."""
    subgraph = _candidates(adjacency, k, threads)
    graph = OrderedGraph(*subgraph.adjacency)
    seeds = scattered(len(graph) - graph.last_clique())
    return Planned(Plan(graph, seeds, Query("clique_counting", 1, k, Tally.COUNT)), subgraph.origin)


def _count(plan: Plan, run: search.Run, options: search.Options) -> int:
    total = math.comb(len(plan.graph) - len(plan.seeds), plan.query.min_size)
    with progress_bar(options.progress) as report:
        for triples in run.batches(options.deadline):
            if len(triples) and isinstance(run, Resumed):
                run.other_count += _deferred(triples)
            elif len(triples):
                total += _deferred(triples)
            report(run.share, found(total + run.count))
        report(1.0, found(total + run.count))
    return total + run.count


def _deferred(triples: Int32s) -> int:
    """Sum the ways to pick `needed` from `optional` nodes and one end each of some `pairs`."""
    kinds, repeats = np.unique(triples.reshape(-1, 3), axis=0, return_counts=True)
    return sum(
        times * math.comb(pairs, taken) * 2**taken * math.comb(optional, needed - taken)
        for (optional, pairs, needed), times in zip(kinds.tolist(), repeats.tolist(), strict=True)
        for taken in range(min(pairs, needed) + 1)
    )


@dispatchable
def k_cliques(
    G: AnyGraph,
    k: int,
    *,
    n_jobs: int | None = None,
    progress: bool = False,
    client: Any = None,
    backend: str | None = None,
) -> Results[frozenset[Node]]:
    """Yield every clique of exactly `k` nodes, maximal or not.

    Parameters
    ----------
    $G
    k : int
        The number of nodes. At least 1, which gives the nodes, as 2 gives the edges.
    $options

    Returns
    -------
    iterator of frozenset
        Lazy, and in the same order on every run.

    Raises
    ------
    $errors

    See Also
    --------
    count_k_cliques

    References
    ----------
    K. Wang, K. Yu and C. Long, "Efficient k-Clique Listing: An Edge-Oriented Branching Strategy",
    SIGMOD 2024.

    Examples
    --------
    >>> sorted(sorted(clique) for clique in kp.k_cliques(nx.karate_club_graph(), 5))
    [[0, 1, 2, 3, 7], [0, 1, 2, 3, 13]]
    """
    k = arguments.at_least("k", k)
    options = arguments.options(n_jobs, progress, client)
    return listing(as_indexed(G), k, options).results()


@dispatchable
def count_k_cliques(
    G: AnyGraph,
    k: int,
    *,
    time_limit: float | None = None,
    checkpoint: StrPath | None = None,
    n_jobs: int | None = None,
    progress: bool = False,
    client: Any = None,
    backend: str | None = None,
) -> int:
    """Count the cliques of exactly `k` nodes, mostly without visiting them.

    Parameters
    ----------
    $G
    k : int
        The number of nodes. At least 1, which gives the nodes, as 2 gives the edges.
    $options

    Returns
    -------
    int
        Exact, however large.

    Raises
    ------
    $errors

    See Also
    --------
    k_cliques

    Examples
    --------
    >>> kp.count_k_cliques(nx.complete_graph(100), 50)
    100891344545564193334812497256
    """
    k = arguments.at_least("k", k)
    options = arguments.options(n_jobs, progress, client, time_limit, checkpoint)
    adjacency = as_indexed(G).adjacency
    planned = _plan_counting(adjacency, min(k, adjacency.size + 1), options.threads)
    if options.checkpoint is None:
        return _count(planned.plan, search.start(planned.plan, options), options)
    question = {"problem": "k-cliques", "answer": "count", "k": k}
    with checkpoints.opened(options, adjacency, question) as saved:
        run = Resumed(saved, adjacency, planned, options)
        return _count(run.planned.plan, run, options)
