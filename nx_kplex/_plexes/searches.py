"""The search for maximal k-plexes, which all the functions for them run."""

from __future__ import annotations

from typing import Any

from nx_kplex._cliques.searches import MAXIMAL_CLIQUES
from nx_kplex._engine.run import Request
from nx_kplex._engine.search import Query, Search, Seeding
from nx_kplex._graph.required import Region
from nx_kplex._kernels.builds import Builds
from nx_kplex._kernels.tasks.query import Tally, Twins
from nx_kplex._plexes.codec import PlexCodec

# Only this search spends long in seeds that fit half a word, where the counters are half as long.
MAXIMAL_PLEXES = Search(Builds("maximal_plexes", (32, 64, 128, 256, 0), "-O3"), PlexCodec)


def maximal_query(k: int, min_size: int, tally: Tally, **fields: Any) -> Query:
    # Trying every k - 1 two-hop nodes grows steeply with k. Wider sets then cost less.
    place_far = 0 if k < 5 else 128 if k < 9 else 1024
    if k == 1:
        return Query(MAXIMAL_CLIQUES, k, min_size, tally, seeding=Seeding(maximal=True), **fields)
    seeding = Seeding(maximal=True, place_far=place_far, compact_from=12, twins=Twins.WHERE_MANY)
    return Query(MAXIMAL_PLEXES, k, min_size, tally, seeding=seeding, **fields)


def maximal_request(region: Region, k: int, min_size: int, tally: Tally, **fields: Any) -> Request:
    question = {"k": k, "min_size": min_size, "nodes": region.required.tolist()}
    question |= {} if region.any_of is None else {"any_of": region.any_of.tolist()}
    query = maximal_query(k, min_size, tally, **fields)
    return Request(region, query, {"problem": "maximal k-plexes", **question})
