"""The search for maximal k-plexes, which all the functions for them run."""

from __future__ import annotations

from typing import Any

from nx_kplex._cliques.searches import MAXIMAL_CLIQUES
from nx_kplex._engine.checkpoint.codec import BranchCodec, Entry, checked_number
from nx_kplex._engine.run import Request
from nx_kplex._engine.search import Query, Search, Seeding
from nx_kplex._graph.required import Region
from nx_kplex._kernels.builds import Builds
from nx_kplex._kernels.tasks.query import Tally


class PlexCodec(BranchCodec):
    """A branch also has `FarRange` of maximal_plexes.pyx: the two-hop nodes that it may take."""

    def encode(self, state: bytes) -> Entry:
        first, last, barred, *rest = self.read_numbers(state)
        branch, layout = self.read_sets(state, self.layout.placed + rest[barred:]), self.layout
        if last:
            branch["far"] = [first - layout.far_earlier, last - layout.far_earlier]
            branch["excluded"] = [layout.far[i - layout.far_earlier] for i in rest[:barred]]
        return branch

    def decode(
        self, seed: Entry, branch: Entry, chosen: set[int], candidates: set[int]
    ) -> list[bytes]:
        far, barred = seed["far"], set(branch.get("excluded", ()))
        first, last = branch.get("far", (len(far), len(far) + 1))
        checked_number(first, checked_number(last, len(far) + 1) - 1)
        if far == self.layout.far and self.far_index.keys().isdisjoint(candidates):
            span = [first + self.layout.far_earlier, last + self.layout.far_earlier]
            indices = sorted(self.far_index[node] for node in barred)
            return self._states(chosen, candidates, span * ("far" in branch), indices)
        # This release has other two-hop nodes in the seed, so the stored range means nothing here.
        allowed, states = candidates.union(far[first:]) - barred - chosen, []
        if last > len(far):
            return self._states_among(chosen, allowed)
        for node in far[first:last]:
            if node in allowed:
                allowed.remove(node)
                states += self._states_among(chosen | {node}, allowed)
        return states

    def _states_among(self, chosen: set[int], allowed: set[int]) -> list[bytes]:
        indices = {self.far_index[node] for node in allowed & self.far_index.keys()}
        end = self.layout.far_earlier + len(self.far_index)
        barred = [i for i in range(min(indices, default=end), end) if i not in indices]
        return self._states(chosen, allowed, [min(indices), end + 1] if indices else [], barred)

    def _states(
        self, chosen: set[int], candidates: set[int], span: list[int], barred: list[int]
    ) -> list[bytes]:
        if not self.can_hold(chosen, candidates):
            return []
        in_slots = sorted(chosen & self.far_index.keys())
        numbers = [*(span or (0, 0)), len(barred), *barred, *in_slots]
        return [self.packed([chosen, candidates], numbers, len(in_slots))]


# Only this search spends long in seeds that fit half a word, where the counters are half as long.
MAXIMAL_PLEXES = Search(Builds("maximal_plexes", (32, 64, 128, 256, 0), "avx512", "-O3"), PlexCodec)


def maximal_query(k: int, min_size: int, tally: Tally, **fields: Any) -> Query:
    # Trying every k - 1 two-hop nodes grows steeply with k. Wider sets then cost less.
    seeding = Seeding(maximal=True, place_far=0 if k < 5 else 128 if k < 9 else 1024)
    search = MAXIMAL_CLIQUES if k == 1 else MAXIMAL_PLEXES
    return Query(search, k, min_size, tally, seeding=seeding, **fields)


def maximal_request(region: Region, k: int, min_size: int, tally: Tally, **fields: Any) -> Request:
    question = {"k": k, "min_size": min_size, "nodes": region.required.tolist()}
    query = maximal_query(k, min_size, tally, **fields)
    return Request(region, query, {"problem": "maximal k-plexes", **question})
