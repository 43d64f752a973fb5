"""The local search, on the part of a subgraph that fits its matrix."""

from __future__ import annotations

import sys
from typing import TYPE_CHECKING, cast

import numpy as np

from nx_kplex._engine import hardware
from nx_kplex._graph.reduce import Subgraph, among
from nx_kplex._plexes.surroundings import NO_NODES
from nx_kplex._types import Int32s, Int64s

if TYPE_CHECKING:
    from nx_kplex._kernels.plexes.local_search import TabuSearch

MOST_NODES = 4096  # as in local_search.pyx


class Walk:
    """Among the `required` nodes and the last of a subgraph, which in its order are the densest.

    All nodes, and the `weights`, are as numbered in the whole graph.
    """

    def __init__(
        self, subgraph: Subgraph, k: int, required: Int32s = NO_NODES, weights: Int64s | None = None
    ) -> None:
        if len(required):
            subgraph = subgraph.with_last(required)
        if (size := len(subgraph.origin)) > MOST_NODES:
            subgraph = subgraph.on(np.arange(size - MOST_NODES, size, dtype=np.int32))
        self._origin = subgraph.origin
        own = np.ones(len(self._origin), np.int64) if weights is None else weights[self._origin]
        kernel = cast("type[TabuSearch]", hardware.kernels("local_search")[0])
        self._search = kernel(*subgraph.adjacency, own, k, len(required))

    def __len__(self) -> int:
        return len(self._origin)

    def start_from(self, group: Int32s) -> None:
        self._search.start_from(np.flatnonzero(among(self._origin, np.sort(group))).tolist())

    def best_after(self, moves: int, enough: int = sys.maxsize) -> Int32s:
        self._search.run(moves, enough)
        return self._origin[self._search.best]
