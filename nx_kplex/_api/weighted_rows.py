"""Reads a graph for the functions that use weights or directions, or declines it.

To decline is to raise NotImplementedError. Under the priority list NetworkX then runs its own code.
"""

from __future__ import annotations

from collections.abc import Hashable

import networkx as nx
import numpy as np

from nx_kplex._graph.cache import AnyGraph
from nx_kplex._graph.from_networkx import OneSidedEdge
from nx_kplex._graph.internals import viewed_graph
from nx_kplex._graph.rows import Rows, read_rows
from nx_kplex._types import Node

# NetworkX squares sums of weights, and multiplies three ratios of them.
_RANGE = 1e50
ROUNDING = "With weights, the last digits may differ."


def checked_rows(G: AnyGraph, weight: Hashable | None, labels: list[Node]) -> Rows:
    rows = read_rows(G, weight, labels)
    sizes = np.abs(rows.weights)
    if not ((sizes < _RANGE) & ((sizes > 1 / _RANGE) | (sizes == 0))).all():
        raise NotImplementedError("a weight is not finite, or so far from 1 that it may overflow")
    if (viewed_graph(G) is not None or isinstance(G, nx.DiGraph)) and not G.is_directed():
        turned = rows.transposed()
        pairs = zip(turned[:3], turned.transposed()[:3], strict=True)
        if not all(np.array_equal(np.asarray(a), np.asarray(b)) for a, b in pairs):
            raise OneSidedEdge("G is undirected, but some edge differs between its two ends")
    return rows
