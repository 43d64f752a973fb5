"""Plans the searches for maximal k-plexes that several functions share."""

from __future__ import annotations

import array
import math
from collections.abc import Callable, Generator, Iterable
from typing import Any, NamedTuple

import numpy as np

from nx_kplex._engine import runner as search
from nx_kplex._engine.search import Plan, Planned, Query, Seeding, scattered
from nx_kplex._graph import required as plexes
from nx_kplex._graph.indexed import IndexedGraph
from nx_kplex._graph.reduce import Subgraph
from nx_kplex._kernels.graph.ordered import OrderedGraph
from nx_kplex._kernels.results.iterator import Results
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes.surroundings import Region
from nx_kplex._types import Batch, Int32s, Node


def seeded(subgraph: Subgraph, query: Query) -> Planned:
    """A plan with a seed for each node that has enough nodes after it."""
    size = len(subgraph.origin)
    count = max(0, size - max(query.seeding.required, query.min_size - 1))
    return Planned(
        Plan(OrderedGraph(*subgraph.adjacency), scattered(count), query), subgraph.origin
    )


def clamped(size: int, k: int, min_size: int) -> tuple[int, int]:
    """Equivalent parameters that fit the kernels' integers."""
    return min(k, size + 1), min(min_size, size + 1)


def maximal_query(k: int, min_size: int, tally: Tally, required: int = 0, **fields: Any) -> Query:
    search = "maximal_cliques" if k == 1 else "maximal_plexes"
    # Trying every k - 1 two-hop nodes grows steeply with k. Wider sets then cost less.
    place_far = 0 if k < 5 else 128 if k < 9 else 1024
    return Query(search, k, min_size, tally, seeding=Seeding(required, True, place_far), **fields)


def maximal_plexes(
    region: Region, k: int, min_size: int, tally: Tally, deadline: float = math.inf
) -> Planned:
    k, min_size = clamped(len(region.graph), k, min_size)
    subgraph = plexes.subgraph_holding(region.subgraph, region.required, k, min_size, deadline)
    fixed = len(region.required)
    if fixed and fixed == len(subgraph.origin):
        # Nothing can join them, so they are the result, and the first of them is its seed.
        fixed -= 1
    return seeded(subgraph, maximal_query(k, min_size, tally, required=fixed))


class Listing(NamedTuple):
    """A search for groups, not yet planned."""

    graph: IndexedGraph
    what: str
    question: dict[str, Any]  # as a checkpoint stores it
    plan: Callable[[float], Planned]  # takes the deadline
    options: search.Options

    def batches(self) -> Generator[Batch]:
        planned = self.plan(self.options.deadline)
        labels = self.graph.labels_of(planned.origin)
        for records in search.stream(planned.plan, self.options):
            yield Batch(records, labels, planned.origin)

    def results(self) -> Results[frozenset[Node]]:
        some_node = self.graph.some_label()
        return Results(self.batches(), frozenset, self.what, some_node, self.options.threads)


def as_sets(graph: IndexedGraph, records: Int32s) -> list[frozenset[Node]]:
    """For a function that returns a list."""
    batches = (Batch(records, labels, None) for labels in [list(graph)])
    return list(Results(batches, frozenset, "groups", None))


def gathered(batches: Iterable[Int32s]) -> Int32s:
    """All batches in one array, without holding them twice."""
    records = array.array("i")
    for batch in batches:
        records.frombytes(batch.tobytes())
    return np.frombuffer(records, np.int32)
