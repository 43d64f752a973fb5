"""Louvain, weighted clustering and clique percolation, from an `nx.Graph` and on one thread."""

import random
import time
from argparse import Namespace
from collections.abc import Callable
from typing import Any

import igraph
import networkx as nx
from common import (
    heading,
    in_new_process,
    load_networkx,
    megabytes,
    require,
    rounded,
    row,
    run_sections,
    summary,
    timed,
)

GRAPHS = ("wiki-vote", "email-enron", "musae-github")
nx.config.backends.kplex.n_jobs = 1


def weighted(name: str, directed: bool = False) -> nx.Graph:
    """Random weights. If directed, an edge goes one way or the other, and one in five both ways."""
    G, rng = nx.DiGraph() if directed else nx.Graph(), random.Random(1)
    for edge in load_networkx(name).edges:
        u, v = rng.sample(edge, 2)
        G.add_edge(u, v, weight=rng.uniform(0.1, 5))
        if directed and rng.random() < 0.2:
            G.add_edge(v, u, weight=rng.uniform(0.1, 5))
    return G


def both(call: Callable[[nx.Graph], Any], G: nx.Graph) -> tuple[float, float]:
    """The seconds of NetworkX alone, and under the priority list, with nothing cached."""

    def afresh() -> Any:
        G.__networkx_cache__.clear()
        return call(G)

    expected, theirs = timed(afresh)
    with nx.config.backend_priority(algos=["kplex"], generators=["kplex"]):
        found, ours = timed(afresh)
    require(rounded(found) == rounded(expected), True, call)
    return theirs, ours


def by_igraph(G: nx.Graph) -> list[set[int]]:
    """With only the edges and weights converted, which is less than `from_networkx` does."""
    nodes = list(G)
    number = {node: at for at, node in enumerate(nodes)}
    edges = list(G.edges(data="weight", default=1))
    graph = igraph.Graph(len(nodes), [(number[u], number[v]) for u, v, _ in edges])
    parts = graph.community_multilevel(weights=[weight for _, _, weight in edges])
    return [{nodes[at] for at in part} for part in parts]


def louvain(args: Namespace) -> None:
    heading("Graph", "Edges", "Ours, s", "Ratio to NetworkX", "Ratio to igraph")
    ratios, to_igraph = [], []
    cases = [(name, "weighted", weighted) for name in GRAPHS]
    cases += [("soc-epinions", "plain", load_networkx)]
    cases += [("email-enron", "directed", lambda name: weighted(name, True))]
    for name, kind, load in cases:
        G = load(name)
        theirs, ours = both(lambda G: nx.community.louvain_communities(G, seed=1), G)
        ratios.append(theirs / ours)
        peer = [] if G.is_directed() else [timed(by_igraph, G)[1] / ours]
        to_igraph += peer
        row((name, kind), G.number_of_edges(), ours, ratios[-1], *(peer or [None]))
    summary("Against NetworkX", ratios)
    summary("Against igraph", to_igraph)


def clustering(args: Namespace) -> None:
    calls = {
        "weighted": (False, lambda G: nx.clustering(G, weight="weight")),
        "directed": (True, nx.clustering),
        "both": (True, lambda G: nx.clustering(G, weight="weight")),
        "directed `transitivity`": (True, nx.transitivity),
    }
    heading("NetworkX / ours", *calls)
    ratios = []
    for name in GRAPHS:
        graphs = weighted(name), weighted(name, True)
        times = [both(call, graphs[directed]) for directed, call in calls.values()]
        ratios += [theirs / ours for theirs, ours in times]
        row(name, *ratios[-len(calls) :])
    summary("All", ratios)


def _percolated(name: str, k: int) -> tuple[int, float, float]:
    if name == "dense pocket":
        pocket = nx.gnp_random_graph(110, 0.88, seed=2)
        G = nx.compose(nx.gnm_random_graph(3000, 9000, seed=1), pocket)
    else:
        G = load_networkx(name)
    start = time.perf_counter()
    found = list(nx.community.k_clique_communities(G, k, backend="kplex"))
    return len(found), time.perf_counter() - start, megabytes("VmHWM")


def many_cliques(args: Namespace) -> None:
    known = {("ego-facebook", 4): 54, ("dense pocket", 5): 1}
    heading("Graph (k)", "Communities", "Seconds", "MB of the whole process")
    for case in [
        ("ego-facebook", 4),
        ("ego-facebook", 5),
        ("dense pocket", 5),
        ("dense pocket", 6),
    ]:
        found, *costs = in_new_process(_percolated, *case)
        require(found, known.get(case, found), case)
        row(case, found, *costs)


if __name__ == "__main__":
    run_sections(__doc__, [louvain, clustering, many_cliques], [])
