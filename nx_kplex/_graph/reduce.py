"""Shrinks a graph to the part that can hold results, and numbers it in search order."""

from __future__ import annotations

import math
import time
from typing import NamedTuple

import numpy as np

from nx_kplex._kernels import cores, trusses
from nx_kplex._kernels.ordered import OrderedGraph
from nx_kplex._types import Adjacency, Int32s

# Another pass over the triangles is worth its cost while one removes this share of the edges.
_WORTHWHILE = 0.15


class Part(NamedTuple):
    """A renumbered subgraph. Its node i is node ``origin[i]`` of the whole graph."""

    adjacency: Adjacency
    origin: Int32s
    ordered: bool = False  # by degeneracy

    @classmethod
    def whole(cls, adjacency: Adjacency) -> Part:
        return cls(adjacency, np.arange(adjacency.size, dtype=np.int32))

    def as_whole(self) -> Part:
        """The same graph, for parts that refer to it and not to the graph it came from."""
        return self._replace(origin=np.arange(len(self.origin), dtype=np.int32))

    def on(self, nodes: Int32s) -> Part:
        return Part(Adjacency(*cores.induced(*self.adjacency, nodes)), self.origin[nodes])

    def core(self, min_degree: int) -> Part:
        members = cores.core_members(*self.adjacency, min_degree)
        if len(members) == len(self.origin):
            return self
        return self.on(members)._replace(ordered=self.ordered)

    def in_degeneracy_order(self) -> Part:
        if self.ordered:
            return self
        return self.on(cores.smallest_last(*self.adjacency)[0])._replace(ordered=True)

    def in_original_order(self) -> Part:
        return self.on(np.argsort(self.origin).astype(np.int32))

    def with_last(self, originals: Int32s) -> Part:
        """Move these nodes of the whole graph to the end."""
        return self.on(np.argsort(np.isin(self.origin, originals), kind="stable").astype(np.int32))

    def triangles_are_affordable(self) -> bool:
        """False for a huge dense part, where counting them is cubic and prunes little."""
        return trusses.triangle_work(*self.adjacency) < 3e8 + 50 * len(self.adjacency.neighbors)

    def thinned(self, min_degree: int, min_triangles: int, deadline: float = math.inf) -> Part:
        """Drop edges in too few triangles, as long as that pays. Needs degeneracy order."""
        part = self
        while min_triangles > 0 and len(part.origin) and part.triangles_are_affordable():
            before = len(part.adjacency.neighbors)
            support = trusses.edge_support(*part.adjacency, deadline - time.monotonic())
            kept = Adjacency(*trusses.edges_at_least(*part.adjacency, support, min_triangles))
            del support
            part = Part(kept, part.origin).core(min_degree)
            if len(part.adjacency.neighbors) >= (1 - _WORTHWHILE) * before:
                break
        return part

    def truss(self, min_triangles: int) -> Part:
        """The largest subgraph whose edges are each in `min_triangles`, without isolated nodes."""
        part = self.core(min_triangles + 1)
        if min_triangles == 0:
            return part
        part = part.in_degeneracy_order().thinned(min_triangles + 1, min_triangles)
        ranks, _, removed = trusses.truss_order(OrderedGraph(*part.adjacency), min_triangles)
        kept = (ranks >= len(removed)).astype(np.int32)
        return Part(Adjacency(*trusses.edges_at_least(*part.adjacency, kept, 1)), part.origin).core(
            1
        )

    def for_plexes(self, k: int, min_size: int, deadline: float = math.inf) -> Part:
        """What is left for k-plexes of `min_size` nodes or more, in degeneracy order.

        Each member of one has ``min_size - k`` neighbours in it, and each of its edges is in
        ``min_size - 2k`` triangles. The k-plexes of that size are the same before and after.
        """
        part = self.core(min_size - k).in_degeneracy_order()
        return part.thinned(min_size - k, min_size - 2 * k, deadline).in_degeneracy_order()


def neighbor_counts(adjacency: Adjacency, nodes: Int32s) -> Int32s:
    """For every node, how many of `nodes` it is adjacent to."""
    counts = np.zeros(adjacency.size, np.int32)
    for node in nodes:
        counts[adjacency.row(node)] += 1
    return counts


def is_plex(adjacency: Adjacency, nodes: Int32s, k: int) -> bool:
    return bool((neighbor_counts(adjacency, nodes)[nodes] >= max(len(nodes) - k, 0)).all())


def joinable(adjacency: Adjacency, plex: Int32s, k: int) -> Int32s:
    """The nodes that can each be added to a k-plex."""
    return _joinable(adjacency, plex, k, neighbor_counts(adjacency, plex))


def _joinable(adjacency: Adjacency, plex: Int32s, k: int, counts: Int32s) -> Int32s:
    fits = counts > len(plex) - k
    fits[plex] = False
    if k > 1 and fits.any():
        saturated = plex[counts[plex] == len(plex) - k]
        fits &= neighbor_counts(adjacency, saturated) == len(saturated)
    return np.flatnonzero(fits).astype(np.int32)


def around(adjacency: Adjacency, plex: Int32s, others: Int32s, k: int, min_size: int) -> Part:
    """The subgraph on a k-plex and those of `others` that are close enough to share a result."""
    if k > 1 and min_size >= 2 * k - 1:
        anchor = plex[np.argmin(adjacency.offsets[plex + 1] - adjacency.offsets[plex])]
        common = neighbor_counts(adjacency, adjacency.row(anchor))
        common[adjacency.row(anchor)] += 2
        others = others[common[others] >= min_size - 2 * k + 2]
    return Part.whole(adjacency).on(np.concatenate([others, plex]))


def grown(adjacency: Adjacency, plex: Int32s, k: int, deadline: float) -> Int32s:
    """Add the best connected node that fits, until none does or time is up."""
    degrees = np.diff(adjacency.offsets)
    counts = neighbor_counts(adjacency, plex)
    while time.monotonic() < deadline and len(others := _joinable(adjacency, plex, k, counts)):
        others = others[counts[others] == counts[others].max()]
        plex = np.append(plex, others[np.argmax(degrees[others])])
        counts[adjacency.row(plex[-1])] += 1
    return plex
