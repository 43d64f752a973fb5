"""What the searches for an optimum share: the best group so far, and asking for a better one."""

from __future__ import annotations

import abc
import contextlib
from collections.abc import Callable, Iterator
from typing import TypeAlias

import numpy as np

from nx_kplex._engine import runner as search
from nx_kplex._engine.search import Plan, Query
from nx_kplex._graph import required as plexes
from nx_kplex._graph.reduce import Subgraph
from nx_kplex._kernels.graph import complement, cores
from nx_kplex._kernels.graph.ordered import OrderedGraph
from nx_kplex._kernels.results.records import split
from nx_kplex._optimum import coloring
from nx_kplex._optimum.heuristics import MOST_NODES, Walk
from nx_kplex._optimum.subproblems import Questions
from nx_kplex._plexes.surroundings import NO_NODES
from nx_kplex._types import Adjacency, Flags, Int32s, Int64s

Report: TypeAlias = Callable[[float], None]  # takes the share of the work done

# Splitting a sparser graph would only take off a few hubs, and leave a harder, looser problem.
SPLIT_FROM_DENSITY = 0.25
_MOST_LEVELS = 12
# A group that the search finds is handed to the local search, for this many moves a node. In a
# smaller or sparser graph that costs more than it saves.
MOVES_AFTER_FIND = 2
WALK_FROM_NODES = 64
WALK_FROM_DENSITY = 0.6
# Looks at a node in one turn of `wander`: some milliseconds.
_LOOKS_PER_TURN = 5_000_000


def density(adjacency: Adjacency) -> float:
    return len(adjacency.neighbors) / max(adjacency.size * (adjacency.size - 1), 1)


class Incumbent(abc.ABC):
    """Asks again and again for a group better than the best so far.

    Each time it takes the first in depth-first order, which no schedule can change. So the answer
    is the same on any number of threads or workers. `best` and `upper_bound`, on its worth, stay
    true when a search is cut short.
    """

    weights: Int64s | None = None  # for the local search
    can_refute = True

    def __init__(
        self, adjacency: Adjacency, k: int, options: search.Options, required: Int32s = NO_NODES
    ) -> None:
        self.adjacency = adjacency
        self.k = min(k, adjacency.size + 1)
        self.options = options
        self.required = self.best = required
        self.upper_bound = adjacency.size
        self.report: Report = lambda share: None
        self.questions = Questions()
        self.level = 0  # how many problems this one is a part of
        # Holds every group better than the best.
        self.start = Subgraph.whole(adjacency, options.threads)

    @abc.abstractmethod
    def guess(self) -> None:
        """Set `best`, `start` and `upper_bound`, in about linear time and without a time limit."""

    @abc.abstractmethod
    def prove(self) -> None:
        """Improve `best` until it is optimal."""

    @abc.abstractmethod
    def part(self, subgraph: Subgraph) -> Incumbent:
        """The same problem on an ascending subgraph."""

    def solve(self, known: Int32s = NO_NODES) -> Int32s:
        self.guess()
        self.offer(known)
        self.prove()
        self.upper_bound = self.worth(self.best)
        return self.best

    def worth(self, group: Int32s) -> int:
        return len(group)

    def refutes(self, worth: int, bound: int, options: search.Options) -> bool:
        """Whether a search apart from `prove` rules out each worth from this up to `bound`."""
        raise NotImplementedError

    def wander(self, deadline: float) -> Iterator[Int32s]:
        """The best group of a local search, apart from `prove`, after each of its short turns."""
        return self._wander(self.k, len(self.best) + 1, deadline)

    def _wander(self, k: int, min_size: int, deadline: float) -> Iterator[Int32s]:
        start = Subgraph.whole(self.adjacency) if len(self.required) else self.start
        subgraph = plexes.subgraph_holding(start, self.required, k, min_size, deadline)
        if len(subgraph.origin) >= min_size and len(self.required) < MOST_NODES:
            walk = Walk(subgraph, k, self.required)
            while True:
                yield walk.best_after(_LOOKS_PER_TURN // (len(walk) + 200))

    def bound_with_coloring(self) -> int:
        return min(self.upper_bound, coloring.plex_bound(self.adjacency, self.k))

    def offer(self, group: Int32s) -> None:
        if self.worth(group) > self.worth(self.best):
            self.best = group

    def offer_grown(self, subgraph: Subgraph, group: Int32s) -> None:
        grown = plexes.grown(subgraph.adjacency, group, self.k, self.options.deadline)
        self.offer(subgraph.origin[grown])
        size = len(subgraph.origin)
        if (
            WALK_FROM_NODES <= size <= MOST_NODES
            and density(subgraph.adjacency) >= WALK_FROM_DENSITY
        ):
            walk = Walk(subgraph, self.k, self.required, self.weights)
            walk.start_from(subgraph.origin[grown])
            self.offer(walk.best_after(MOVES_AFTER_FIND * len(walk)))

    def guess_by_degeneracy(self) -> None:
        whole = self.start
        if len(self.adjacency.neighbors) > 20_000:
            degrees = np.diff(self.adjacency.offsets)
            # A guess among the nodes of high degree spares most of the graph from being ordered.
            at_least = np.cumsum(np.bincount(degrees)[::-1])[::-1]
            h_index = np.count_nonzero(at_least >= np.arange(len(at_least))) - 1
            if at_least[h_index] < len(degrees) / 2:
                self._offer_suffix(whole.on(np.flatnonzero(degrees >= h_index).astype(np.int32)))
            whole = whole.core(len(self.best) + 1 - self.k)
        core, degeneracy = self._offer_suffix(whole)
        self.upper_bound = max(len(self.best), min(degeneracy + self.k, len(core)))
        self.start = whole.on(core, ordered=True)

    def _offer_suffix(self, subgraph: Subgraph) -> tuple[Int32s, int]:
        """Offer the longest end of the degeneracy order that is a k-plex.

        Returns, in that order, the core that could hold a larger one, and the degeneracy.
        """
        order, degrees = cores.smallest_last(*subgraph.adjacency)
        plex, core, degeneracy = cores.suffixes(degrees, self.k, len(self.best))
        self.offer(subgraph.origin.take(order[plex:]))
        return order[core:], degeneracy

    def solved_by_components(self, subgraph: Subgraph) -> bool:
        """The components of the complement are adjacent to each other, so their optima add up."""
        if self.level >= _MOST_LEVELS or density(subgraph.adjacency) < SPLIT_FROM_DENSITY:
            return False
        order, ends = complement.components(*subgraph.adjacency)
        if len(ends) < 2:
            return False
        pieces = np.split(order, ends[:-1])
        whole = [subgraph.origin[nodes] for nodes in pieces if len(nodes) <= self.k]
        larger = [
            subgraph.on(nodes[subgraph.origin[nodes].argsort()])
            for nodes in pieces
            if len(nodes) > self.k
        ]

        def joined(groups: list[Int32s]) -> Int32s:
            named = [piece.origin[group] for piece, group in zip(larger, groups, strict=True)]
            return np.concatenate(whole + named)

        self.solve_parts([self.part(piece) for piece in larger], joined, sum(map(len, whole)))
        return True

    def solve_parts(
        self, parts: list[Incumbent], joined: Callable[[list[Int32s]], Int32s], gain: int
    ) -> None:
        """Solve problems whose optima, joined with `gain` more nodes, are the best in `start`."""

        def settle() -> None:
            self.offer(joined([part.best for part in parts]))
            bound = gain + sum(part.upper_bound for part in parts)
            self.upper_bound = max(len(self.best), min(self.upper_bound, bound))

        for part in parts:
            part.level, part.questions = self.level + 1, self.questions
            part.guess()
        settle()
        try:
            for done, part in enumerate(parts):
                part.report = self.report_of_part(done, len(parts))
                part.prove()
        finally:
            settle()

    def report_of_part(self, done: int, count: int) -> Report:
        return lambda share: self.report((done + share) / count)

    def first_in_seeds(
        self, graph: OrderedGraph, query: Query, seeds: int, hopeful: Flags | None = None
    ) -> Int32s | None:
        """The first result in the seeds below `seeds`. Later seeds than its own hold none."""
        seeds = max(min(seeds, len(graph) + 1 - query.min_size), 0)
        tried = np.arange(seeds) if hopeful is None else np.flatnonzero(hopeful[:seeds])
        densest_first = tried[::-1].copy()
        if not len(tried):
            return None
        batches = self.questions.batches(Plan(graph, densest_first, query), self.options)
        with contextlib.closing(batches):
            for records, share in batches:
                if len(records):
                    return split(records)[0]
                self.report(1 - (1 - share) * len(tried) / len(graph))
        return None
