"""How the time grows around nodes that are in every group, as the ego of an ego network is."""

import itertools
from argparse import Namespace

import numpy as np
from common import heading, require, row, run_sections, timed

import nx_kplex as kp

BLADES = (2_500, 25_000)


def windmill(blades: int, hubs: int) -> tuple[kp.CSRGraph, list[frozenset[int]]]:
    """Cliques of four nodes and the hubs, which share only the hubs. Returns the cliques too."""
    cliques = [(*range(hubs), *range(v, v + 4)) for v in range(hubs, hubs + 4 * blades, 4)]
    edges = [edge for clique in cliques for edge in itertools.combinations(clique, 2)]
    return kp.CSRGraph.from_edges(np.array(edges)), list(map(frozenset, cliques))


def _seconds(blades: int, hubs: int) -> dict[str, float]:
    graph, cliques = windmill(blades, hubs)
    communities, growing = timed(kp.overlapping_communities, graph, n_jobs=1)
    require(set(communities), set(cliques), "the communities")
    rows, describing = timed(kp.describe_groups, graph, cliques)
    require({group["density"] for group in rows}, {1}, "the densities")
    rows, listing = timed(kp.membership_table, graph, cliques)
    require({member["inside"] for member in rows}, {3 + hubs}, "the inner degrees")
    plex, searching = timed(kp.maximum_k_plex, graph, 10, n_jobs=1)
    require(len(plex), 12 + hubs, "the maximum")
    return {
        "overlapping_communities": growing,
        "describe_groups": describing,
        "membership_table": listing,
        "maximum_k_plex at k = 10": searching,
    }


def growth(args: Namespace) -> None:
    heading("Call", "Hubs", *(f"{blades:,} cliques, s" for blades in BLADES), "Ratio")
    for hubs in (1, 2):
        small, large = (_seconds(blades, hubs) for blades in BLADES)
        for call in small:
            row(call, hubs, small[call], large[call], large[call] / small[call])


if __name__ == "__main__":
    run_sections(__doc__, [growth], [])
