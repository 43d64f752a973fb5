"""What to search, and for what."""

from __future__ import annotations

import math
from typing import NamedTuple

import numpy as np

from nx_kplex._kernels.graph.ordered import OrderedGraph
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._types import Int32s, Int64s, SavedTask

_FEW_SEEDS = 32


def merging(tally: Tally) -> np.ufunc:
    """What combines two tables of this kind."""
    return np.maximum if tally == Tally.LARGEST else np.add


class Seeding(NamedTuple):
    """As in query.pxd."""

    required: int = 0
    maximal: bool = False
    place_far: int = 0
    fold: bool = True
    wide_from: int = 64
    hub_ratio: int = 8


class Query(NamedTuple):
    """The name of a search in `_kernels.builds`, and the fields of `Query` in query.pxd."""

    search: str
    k: int
    min_size: int
    tally: Tally
    max_size: int = 2**31 - 1
    min_weight: int = 0
    first_only: bool = False
    seeding: Seeding = Seeding()
    settings: Int32s | None = None
    most_open: int = 10


class Plan(NamedTuple):
    graph: OrderedGraph
    seeds: Int64s
    query: Query

    def all_tasks(self) -> list[SavedTask]:
        return [SavedTask(0, len(self.seeds))] if len(self.seeds) else []

    def seeds_done_without(self, tasks: list[SavedTask]) -> float:
        return len(self.seeds) - sum(t.share if t.state else t.last - t.first for t in tasks)

    @property
    def is_one_result(self) -> bool:
        """Whether the whole graph is the only maximal k-plex, however wide its seed would be."""
        size, query = len(self.graph), self.query
        return (
            query.seeding.maximal
            and self.graph.most_later >= size - query.k
            and query.min_size <= size <= query.max_size
            and int(np.diff(self.graph.offsets).min()) >= size - query.k
        )


class Planned(NamedTuple):
    plan: Plan
    origin: Int32s  # for each node of the plan, its number in the whole graph


def scattered(count: int) -> Int64s:
    """0 to ``count - 1`` in an order in which every stretch is a fair sample.

    The last seeds hold most of the work. Spreading them out makes the share of seeds done a good
    measure of progress. Seed 0 stays first: no earlier node can spoil its results.
    """
    if count <= _FEW_SEEDS:
        return np.arange(count, dtype=np.int64)
    stride = round(count * 0.6180339887)
    while math.gcd(stride, count) > 1:
        stride += 1
    return np.arange(count, dtype=np.int64) * stride % max(count, 1)
