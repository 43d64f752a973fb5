"""What to search, and for what."""

from __future__ import annotations

import enum
import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from nx_kplex._kernels.ordered import OrderedGraph
from nx_kplex._types import Int64s


class Tally(enum.IntEnum):
    """What a kernel does with a result. The values are those of `Tally` in work.pxd."""

    COUNT = 0
    SIZES = 1
    MEMBERSHIP = 2
    LARGEST = 3
    RECORDS = 4

    @property
    def merge(self) -> np.ufunc:
        """What combines two tables of this kind."""
        return np.maximum if self == Tally.LARGEST else np.add


@dataclass(frozen=True)
class Query:
    """The name of a search in `_kernels`, and the fields of `Query` in work.pxd."""

    search: str
    k: int
    min_size: int
    tally: Tally
    max_size: int = 2**31 - 1
    required: int = 0
    maximal: bool = False
    first_only: bool = False
    place_far: int = 0
    narrowest: int = 0
    table: NDArray[np.uint64] | None = None


class Plan(NamedTuple):
    graph: OrderedGraph
    seeds: Int64s
    query: Query

    @property
    def is_one_result(self) -> bool:
        """Whether the whole graph is the only maximal k-plex, however wide its seed would be."""
        size, query = len(self.graph), self.query
        return (
            query.maximal
            and query.min_size <= size <= query.max_size
            and int(np.diff(self.graph.offsets).min()) >= size - query.k
        )


def scattered(count: int) -> Int64s:
    """0 to ``count - 1`` in an order in which every stretch is a fair sample.

    The last seeds hold most of the work. Spreading them out makes the share of seeds done a good
    measure of progress. Seed 0 stays first: no earlier node can spoil its results.
    """
    stride = round(count * 0.6180339887)
    while math.gcd(stride, count) > 1:
        stride += 1
    return np.arange(count, dtype=np.int64) * stride % max(count, 1)
