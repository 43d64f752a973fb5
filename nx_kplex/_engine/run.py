"""Runs a search to its end for its totals, from a checkpoint if there is one."""

from __future__ import annotations

from typing import Any, NamedTuple

import numpy as np

from nx_kplex._engine import runner as search
from nx_kplex._engine.checkpoint import file as checkpoints
from nx_kplex._engine.checkpoint.resumed import Resumed
from nx_kplex._kernels.tasks.query import Tally
from nx_kplex._plexes import searches as planning
from nx_kplex._plexes.surroundings import Region
from nx_kplex._types import Int32s


class Totals(NamedTuple):
    run: search.Run
    origin: Int32s

    def by_node(self, nodes: int) -> list[int]:
        values = np.zeros(nodes, np.uint64)
        values[self.origin] = self.run.table[: len(self.origin)]
        return list(values.tolist())


# These words are stored in checkpoints.
_ANSWERS = {
    Tally.COUNT: "count",
    Tally.SIZES: "sizes",
    Tally.MEMBERSHIP: "membership",
    Tally.LARGEST: "largest",
    Tally.RECORDS: "list",
}


def plex_question(where: Region, k: int, min_size: int, tally: Tally) -> dict[str, Any]:
    question = {"problem": "maximal k-plexes", "answer": _ANSWERS[tally]}
    return question | {"k": k, "min_size": min_size, "nodes": where.required.tolist()}


def plex_totals(
    where: Region, k: int, min_size: int, tally: Tally, options: search.Options
) -> Totals:
    if options.checkpoint is None:
        planned = planning.maximal_plexes(where, k, min_size, tally, options.deadline)
        return Totals(search.complete(planned.plan, options), planned.origin)
    question = plex_question(where, k, min_size, tally)
    with checkpoints.opened(options, where.graph.adjacency, question) as checkpoint:
        planned = planning.maximal_plexes(where, k, min_size, tally)
        run = Resumed(checkpoint, where.graph.adjacency, planned, options)
        for _ in search.reported(run, options):
            pass
        return Totals(run, run.planned.origin)
