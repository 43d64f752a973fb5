"""The maximum quasi-clique, as a maximum k-plex for each k that could give a larger one."""

from __future__ import annotations

import itertools
from collections.abc import Iterator
from fractions import Fraction

import numpy as np

from nx_kplex._cliques.maximum import MaximumClique
from nx_kplex._engine import runner as search
from nx_kplex._engine.search import Plan, Query, Seeding, scattered
from nx_kplex._graph import required as plexes
from nx_kplex._graph.reduce import Subgraph
from nx_kplex._kernels.graph import cores
from nx_kplex._kernels.graph.ordered import OrderedGraph
from nx_kplex._kernels.results import records
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._optimum import coloring
from nx_kplex._optimum.incumbent import Incumbent
from nx_kplex._plexes.maximum_search import MaximumPlex
from nx_kplex._quasi_cliques import levels as quasi
from nx_kplex._types import Adjacency, Int32s


def _connected(adjacency: Adjacency, group: Int32s) -> bool:
    return len(records.connected(np.insert(group, 0, len(group)), *adjacency)) > 0


class MaximumQuasiClique(Incumbent):
    """A k-plex with at least the least size of its k has the degrees of a quasi-clique."""

    def __init__(self, adjacency: Adjacency, gamma: Fraction, options: search.Options) -> None:
        super().__init__(adjacency, 1, options)
        self.gamma = gamma

    def part(self, subgraph: Subgraph) -> Incumbent:
        raise NotImplementedError("the optima of components do not add up")

    def _k(self, size: int) -> int:
        return size - quasi.least_degree(self.gamma, size)

    def offer(self, group: Int32s) -> None:
        if len(group) > len(self.best) and _connected(self.adjacency, group):
            self.best = group

    def bound_with_coloring(self) -> int:
        size = self.upper_bound
        return min(size, coloring.plex_bound(self.adjacency, self._k(size)))

    def refutes(self, worth: int, bound: int, options: search.Options) -> bool:
        loosest = MaximumPlex(self.adjacency, self._k(bound), options)
        loosest.start = self.start
        return loosest.refutes(worth, bound, options)

    def wander(self, deadline: float) -> Iterator[Int32s]:
        """A size may be out of reach at its k, and a larger one within reach at the next."""
        best = self.best
        walks: dict[int, Iterator[Int32s]] = {}
        for turn in itertools.count():
            k = self._k(len(best) + 1) + turn % 3
            if k not in walks:
                walks = {other: walk for other, walk in walks.items() if other > k - 3}
                walks[k] = self._wander(k, len(best) + 1, deadline)
            group = next(walks[k], best)
            if len(group) > len(best) and self._is_quasi_clique(group):
                best = group
            yield best

    def _is_quasi_clique(self, group: Int32s) -> bool:
        k = self._k(len(group))
        return plexes.is_plex(self.adjacency, group, k) and _connected(self.adjacency, group)

    def guess(self) -> None:
        order, degrees = cores.smallest_last(*self.adjacency)
        self.best = order[-1:]
        # Floats only choose the ends of the order to try.
        sizes = np.arange(len(order), 0, -1)
        for first in np.flatnonzero(degrees >= float(self.gamma) * (sizes - 1) - 1e-6)[
            :64
        ].tolist():
            if degrees[first] >= quasi.least_degree(self.gamma, len(order) - first):
                self.offer(order[first:])
        least = quasi.least_degree(self.gamma, len(self.best) + 1)
        self.start = self.start.on(order[np.maximum.accumulate(degrees) >= least], ordered=True)
        levels = quasi.levels(self.start.adjacency, self.gamma, len(self.best) + 1)
        self.upper_bound = levels[0][2] if levels else len(self.best)

    def prove(self) -> None:
        levels = quasi.levels(self.start.adjacency, self.gamma, len(self.best) + 1)[::-1]
        subgraph, apart = self.start, []
        for done, (k, low, high) in enumerate(levels):
            if len(self.best) >= high:
                continue
            low = max(low, len(self.best) + 1)
            # What is dropped here must be useless to the later levels too.
            triangles = min(
                [low - 2 * k, *(first - 2 * more for more, first, _ in levels[done + 1 :])]
            )
            subgraph = subgraph.core(low - k).thinned(low - k, triangles, self.options.deadline)
            if len(subgraph.origin) < low:
                break
            if self._largest_plex(subgraph, k, low, done, len(levels)) > max(
                len(self.best), low - 1
            ):
                apart.append((k, low, high))
        # Below a gamma of 1/2, the largest k-plex may be disconnected and hide a smaller result.
        for k, low, high in reversed(apart):
            self.upper_bound = max(high, len(self.best))
            while max(low, len(self.best) + 1) <= high and self._found_connected(k, low):
                pass
        self.upper_bound = len(self.best)

    def _largest_plex(self, subgraph: Subgraph, k: int, low: int, done: int, count: int) -> int:
        adjacency = subgraph.adjacency
        maximum: MaximumPlex | MaximumClique = (
            MaximumPlex(adjacency, k, self.options)
            if k > 1
            else MaximumClique(adjacency, self.options)
        )
        maximum.report = self.report_of_part(done, count)
        maximum.guess()
        try:
            maximum.prove(low)
        finally:
            if len(maximum.best) >= low:
                self.offer(subgraph.origin[maximum.best])
        return len(maximum.best)

    def _found_connected(self, k: int, low: int) -> bool:
        """List the maximal k-plexes, here and in their fixed order, until one is connected."""
        low = max(low, len(self.best) + 1)
        subgraph = self.start.for_plexes(k, low, self.options.deadline)
        graph = OrderedGraph(*subgraph.adjacency)
        seeding = Seeding(maximal=True, place_far=len(graph))
        plan = Plan(
            graph,
            scattered(len(graph)),
            Query("maximal_plexes", k, low, Tally.RECORDS, seeding=seeding),
        )
        run = search.start(plan, self.options._replace(client=None))
        for batch in run.batches(self.options.deadline):
            records.rename(batch, subgraph.origin)
            if len(batch := records.connected(batch, *self.adjacency)):
                self.best = records.split(batch)[0]
                return True
        return False
