"""Turns the tasks that a search has left into entries that speak of nodes alone, and back.

A task holds bits, which mean something only to the seed that it was cut from. An entry says which
nodes its results hold and may hold, so a release that cuts seeds in another way can still use it.
docs/long-searches.md describes the entries.
"""

from __future__ import annotations

import itertools
import struct
from collections.abc import Iterable, Iterator
from typing import Any, TypeAlias

import numpy as np

from nx_kplex._engine.search import Plan
from nx_kplex._engine.runner import Run
from nx_kplex._engine.threads import LocalSearch
from nx_kplex._kernels.results import records
from nx_kplex._types import Int32s, SavedTask, SeedLayout

Entry: TypeAlias = dict[str, Any]

# What each search saves, in order: sets of positions, and then whole numbers.
_SETS: dict[str, tuple[str, ...]] = {
    "maximal_cliques": ("chosen", "candidates", "excluded", "next"),
    "clique_listing": ("chosen", "candidates", "pool", "next"),
}
_USUAL_SETS: tuple[str, ...] = ("chosen", "candidates")
_BITS_OF = [[bit for bit in range(8) if byte >> bit & 1] for byte in range(256)]


def _number(value: Any, limit: int) -> int:
    """The kernels trust what they are given, so nothing from a file reaches them unchecked."""
    if type(value) is not int or not 0 <= value <= limit:
        raise ValueError(f"{value!r} is out of range")
    return value


class Translator:
    """For the tasks of one plan. Reading a damaged entry raises a ValueError or the like."""

    def __init__(self, plan: Plan) -> None:
        self.plan, self.search = plan, plan.query.search
        self.sets = _SETS.get(self.search, _USUAL_SETS)
        self._layouts: dict[int, SeedLayout | None] = {}
        self._builder: LocalSearch | None = None

    def _layout(self, seed: int) -> SeedLayout | None:
        if seed not in self._layouts:
            self._builder = self._builder or LocalSearch(self.plan, threads=1)
            self._layouts[seed] = self._builder.rounds.built_layout(seed)
        return self._layouts[seed]

    def entries(self, tasks: list[SavedTask], run: Run | None) -> tuple[list[Entry], Int32s]:
        """The entries, and the records that they count off. `run` may have their seeds at hand."""
        seeds = {task.first for task in tasks if task.state}
        self._layouts = {seed: self._layouts[seed] for seed in seeds & self._layouts.keys()}
        if isinstance(run, LocalSearch):
            self._layouts |= run.rounds.layouts(seeds - self._layouts.keys())
        entries: list[Entry] = []
        for seed, group in itertools.groupby(tasks, lambda t: t.first if t.state else None):
            if seed is None:
                entries += [
                    {"found": len(t.records) // 4} if t.records else {"seeds": [t.first, t.last]}
                    for t in group
                ]
            elif layout := self._layout(seed):
                common = [] if self.search == "clique_counting" else layout.folded
                branches = [self._branch(task, layout) for task in group]
                entries.append(
                    {"seed": seed, "common": common, "far": layout.far, "branches": branches}
                )
        return entries, np.frombuffer(b"".join(task.records for task in tasks), np.int32)

    def _branch(self, task: SavedTask, layout: SeedLayout) -> Entry:
        size = 8 * layout.words
        numbers = memoryview(task.state[size * len(self.sets) :]).cast("Q").tolist()
        branch: Entry = {"share": float(f"{task.share:.3g}")}
        nodes = layout.placed
        if self.search == "maximal_plexes":
            first, last, barred, *rest = numbers
            nodes = nodes + rest[barred:]
            if last:
                branch["far"] = [first - layout.far_earlier, last - layout.far_earlier]
                branch["excluded"] = [layout.far[i - layout.far_earlier] for i in rest[:barred]]
        elif self.search == "clique_counting":
            branch["optional"], branch["needed"] = numbers
        for place, name in enumerate(self.sets):
            bits = enumerate(task.state[place * size : (place + 1) * size])
            branch[name] = [nodes[8 * at + bit] for at, byte in bits for bit in _BITS_OF[byte]]
        return branch

    def tasks(self, entries: list[Entry], held: Int32s) -> list[SavedTask]:
        tasks, seeds = [], len(self.plan.seeds)
        for entry in entries:
            if "seeds" in entry:
                first, last = entry["seeds"]
                tasks.append(SavedTask(_number(first, _number(last, seeds)), last))
            elif "found" in entry:
                found, held = np.split(held, [_number(entry["found"], len(held))])
                if not records.are_sound(found, len(self.plan.graph)):
                    raise ValueError("the records are damaged")
                tasks.append(SavedTask(0, 0, 0, 0, records=found.tobytes()))
            elif layout := self._layout(_number(entry["seed"], seeds - 1)):
                seed = _Seed(self, layout, entry)
                tasks += (task for branch in entry["branches"] for task in seed.tasks(branch))
        return [task for task in tasks if task.first < task.last or task.state or task.records]


class _Seed:
    """Fits stored branches to a seed as this release cuts it.

    A node that the seed lacks is in none of its results, and a folded node is in all of them.
    """

    def __init__(self, translator: Translator, layout: SeedLayout, entry: Entry) -> None:
        self.translator, self.layout, self.entry = translator, layout, entry
        self.bits = {node: 1 << position for position, node in enumerate(layout.placed)}
        self.far = {node: layout.far_earlier + i for i, node in enumerate(layout.far)}
        self.folded = set(layout.folded)
        self.has_same_far = entry["far"] == layout.far

    def tasks(self, branch: Entry) -> Iterator[SavedTask]:
        search = self.translator.search
        chosen = {*self.entry["common"], *branch["chosen"]}
        candidates = set(branch["candidates"]) - chosen
        if search == "maximal_plexes":
            states = list(self._plex_states(branch, chosen, candidates))
        elif search == "clique_counting":
            optional = _number(branch["optional"], len(self.translator.plan.graph))
            needed = _number(branch["needed"], self.translator.plan.query.min_size)
            optional += len(candidates & self.folded)
            states = [self._packed([0, self._bits(candidates)], [optional, needed])]
        elif self._can_hold(chosen, candidates):
            states = [self._packed(self._clique_sets(branch, chosen, candidates), [])]
        else:
            states = []
        share, size = min(max(float(branch["share"]), 0), 1), 1.3 ** min(len(candidates), 500)
        for state in states:
            yield SavedTask(self.entry["seed"], 0, share / len(states), size, state)

    def _bits(self, nodes: set[int]) -> int:
        return sum(map(self.bits.get, nodes, itertools.repeat(0)))

    def _packed(self, sets: Iterable[int], numbers: list[int]) -> bytes:
        words = [bits.to_bytes(8 * self.layout.words, "little") for bits in sets]
        return b"".join(words) + struct.pack(f"<{len(numbers)}Q", *numbers)

    def _can_hold(self, chosen: set[int], candidates: set[int]) -> bool:
        """Whether the seed can have a result with these nodes."""
        if not chosen.issuperset(self.layout.placed[: self.layout.chosen]):
            raise ValueError("a branch lacks the nodes that its seed begins with")
        unplaced = chosen.difference(self.bits, self.folded)
        return (
            len(unplaced) <= self.layout.slots
            and unplaced <= self.far.keys()
            and self.folded - chosen <= candidates
        )

    def _clique_sets(self, branch: Entry, chosen: set[int], candidates: set[int]) -> list[int]:
        sets = [self._bits(chosen), self._bits(candidates)]
        if self.translator.sets == _USUAL_SETS:
            return sets
        aside = set(branch[self.translator.sets[2]]) - chosen - candidates
        upcoming = candidates.intersection(branch["next"])
        if self.translator.search == "clique_listing":
            _number(len(chosen) + bool(upcoming), self.translator.plan.query.min_size)
        # A folded node cannot be branched on. Given none, the kernel picks its own.
        return [*sets, self._bits(aside), 0 if upcoming & self.folded else self._bits(upcoming)]

    def _plex_states(
        self, branch: Entry, chosen: set[int], candidates: set[int]
    ) -> Iterator[bytes]:
        far, barred = self.entry["far"], set(branch.get("excluded", ()))
        first, last = branch.get("far", (len(far), len(far) + 1))
        _number(first, _number(last, len(far) + 1) - 1)
        if self.has_same_far and self.far.keys().isdisjoint(candidates):
            span = [first + self.layout.far_earlier, last + self.layout.far_earlier]
            indices = sorted(self.far[node] for node in barred)
            yield from self._plex_state(chosen, candidates, span * ("far" in branch), indices)
            return
        allowed = candidates.union(far[first:]) - barred - chosen
        if last > len(far):
            yield from self._plex_state_among(chosen, allowed)
            return
        for node in far[first:last]:
            if node in allowed:
                allowed.remove(node)
                yield from self._plex_state_among(chosen | {node}, allowed)

    def _plex_state_among(self, chosen: set[int], allowed: set[int]) -> Iterator[bytes]:
        indices = {self.far[node] for node in allowed & self.far.keys()}
        end = self.layout.far_earlier + len(self.far)
        barred = [i for i in range(min(indices, default=end), end) if i not in indices]
        return self._plex_state(chosen, allowed, [min(indices), end + 1] if indices else [], barred)

    def _plex_state(
        self, chosen: set[int], candidates: set[int], span: list[int], barred: list[int]
    ) -> Iterator[bytes]:
        if self._can_hold(chosen, candidates):
            in_slots = sorted(chosen & self.far.keys())
            slots = (1 << len(in_slots)) - 1 << len(self.bits)
            numbers = [*(span or (0, 0)), len(barred), *barred, *in_slots]
            yield self._packed([self._bits(chosen) | slots, self._bits(candidates)], numbers)
