"""What a search for a maximum has when its time runs out."""

from argparse import Namespace

import networkx as nx
from common import heading, load, require, row, run_sections

import nx_kplex as kp

# The largest cliques known, from the second DIMACS challenge.
DENSE = {"C250.9": 44, "C500.9": 57, "brock400_2": 29, "keller5": 27}
# What a plain add-and-swap tabu search found in half a second, at k = 2 and 4.
PLAIN_TABU = {"C250.9": (54, 75), "C500.9": (68, 92), "brock400_2": (30, 40), "keller5": (31, 48)}


def ends(graph: kp.CSRGraph, k: int, seconds: float) -> tuple[int, int]:
    try:
        bound = len(best := kp.maximum_k_plex(graph, k, n_jobs=1, time_limit=seconds))
    except kp.SearchTimeout as error:
        best, bound = error.best, error.upper_bound
    require(kp.is_k_plex(graph, best, k), True, k)
    return len(best), bound


def two_seconds(args: Namespace) -> None:
    cases = [((name, k), load(name), PLAIN_TABU[name][k // 4]) for name in DENSE for k in (2, 4)]
    sparse = kp.CSRGraph.from_networkx(nx.gnp_random_graph(1000, 0.05, seed=1))
    cases += [(("p_hat300-1", 10), load("p_hat300-1"), None), (("gnp 1000", 6), sparse, None)]
    heading("Graph (k)", "`best`", "Plain tabu search", "`upper_bound`")
    for case, graph, plain in cases:
        size, bound = ends(graph, case[1], 2)
        row(case, size, plain, bound)


def ten_seconds(args: Namespace) -> None:
    heading("Graph", "Largest clique known", *(f"k = {k}" for k in range(1, 6)))
    for name, clique in DENSE.items():
        row(name, clique, *(ends(load(name), k, 10)[0] for k in range(1, 6)))


if __name__ == "__main__":
    run_sections(__doc__, [two_seconds, ten_seconds], [])
