"""Every NetworkX function of the backend under the priority list, against NetworkX alone.

A cell is one function, graph, choice of nodes and way of calling. Both sides run in turn, with
default threads, and their answers are compared. NetworkX is stopped after `PATIENCE` seconds, and
then the cell counts with that time and is not compared.
"""

import collections
import contextlib
import gc
import os
import signal
import statistics
import time
from argparse import Namespace
from collections.abc import Callable, Iterator, ValuesView
from typing import Any

import networkx as nx
from common import heading, require, rounded, row, run_sections

from nx_kplex._backend.table import NETWORKX_FUNCTIONS

PATIENCE = float(os.environ.get("PATIENCE", "0.2"))
NOTICEABLE = 5e-4
ARGUMENTS = {"k_clique_communities": [4], "k_corona": [3], "k_truss": [4]}
ARGUMENTS["louvain_partitions"] = ["weight", 1, 1e-7, 1]
ARGUMENTS["louvain_communities"] = ["weight", 1, 1e-7, None, 1]
ARGUMENTS["asyn_lpa_communities"] = [None, 1]
ARGUMENTS["asyn_fluidc"], ARGUMENTS["edge_betweenness_partition"] = [3, 100, 1], [2]
KEYWORDS = {"fast_label_propagation_communities": {"seed": 1}}
# Our answers are larger than NetworkX's, and so are not compared.
APPROXIMATE = {"large_clique_size", "max_clique", "maximum_independent_set"}
TAKE_WEIGHTS = {"average_clustering", "clustering"}
TAKE_ARCS = {
    *TAKE_WEIGHTS,
    "louvain_communities",
    "louvain_partitions",
    "modularity",
    "transitivity",
    "betweenness_centrality",
    "closeness_centrality",
    "greedy_modularity_communities",
}
TAKE_NODES = {"all_triangles", "average_clustering", "clustering", "generalized_degree"}
TAKE_NODES |= {"node_clique_number", "triangles"}


def graphs() -> Iterator[tuple[str, nx.Graph]]:
    for n in (10, 30, 100, 300, 1000, 10_000, 100_000):
        yield f"sparse {n:,}", nx.gnm_random_graph(n, 3 * n // 2, seed=1)
        if n in (30, 300, 10_000):
            yield f"clustered {n:,}", nx.powerlaw_cluster_graph(n, 5, 0.5, seed=1)
    for n, p in [(10, 0.9), (20, 0.5), (50, 0.5), (300, 0.2)]:
        yield f"dense {n}", nx.gnp_random_graph(n, p, seed=1)
    for n, arcs in [(300, 1000), (300, 15_000), (10_000, 15_000)]:
        yield f"{arcs:,} arcs on {n:,}", nx.gnm_random_graph(n, arcs, seed=1, directed=True)
    yield "star 3,000", nx.star_graph(3000)
    G = nx.powerlaw_cluster_graph(3000, 5, 0.5, seed=2)
    by_degree = sorted(G, key=G.degree)
    for name, center in [("small", by_degree[1500]), ("hub's", by_degree[-1])]:
        yield f"{name} ego view", G.subgraph([center, *G[center]])
    yield "view of half", G.subgraph(range(1500))
    yield "view of some edges", nx.subgraph_view(G, filter_edge=lambda u, v: (u + v) % 3 > 0)


def calls(name: str, G: nx.Graph) -> Iterator[tuple[str, list[Any]]]:
    if name == "asyn_fluidc" and (G.is_directed() or not nx.is_connected(G)):
        return
    if G.is_directed() and name not in TAKE_ARCS:
        return
    for nodes, arguments in unweighted_calls(name, G):
        yield nodes, arguments
        if name in TAKE_WEIGHTS:
            yield f"{nodes}, weighted", [*(arguments or [None]), "weight"]


def unweighted_calls(name: str, G: nx.Graph) -> Iterator[tuple[str, list[Any]]]:
    nodes = list(G)
    if name.endswith("modularity") or name == "partition_quality":
        yield "all", [[set(nodes[first::5]) for first in range(5)]]
        return
    crowded = sum(degree**2 for _, degree in G.degree) > 1e6 or (
        len(G) > 40 and nx.density(G) > 0.1
    )
    # The graph of overlaps grows with the square of the cliques at a node.
    if name != "make_max_clique_graph" or not crowded:
        yield "all", ARGUMENTS.get(name, [])
    if name.endswith("betweenness_centrality"):
        yield "one source", [1, True, None, *[False] * (name[0] == "b"), 1]
    if name == "closeness_centrality":
        yield "one", [nodes[len(nodes) // 2]]
    if name in TAKE_NODES:
        yield "1%", [nodes[::100]]
    if name in TAKE_NODES or name.startswith("find_"):
        for which, node in [("one", nodes[len(nodes) // 2]), ("a hub", max(G, key=G.degree))]:
            yield which, [node if name in TAKE_NODES - {"average_clustering"} else [node]]


def comparable(name: str, result: Any) -> Any:
    if name == "make_max_clique_graph":
        return sorted(degree for _, degree in result.degree)
    if name in APPROXIMATE:
        return None
    if name == "max_weight_clique":
        return result[1]
    if name.startswith(("louvain", "girvan")):
        return result
    if name.endswith("centrality"):
        return repr(result)  # which is equal for NaN too
    if name in (*TAKE_WEIGHTS, "modularity", "overlapping_modularity"):
        return rounded(result)
    if isinstance(result, list | ValuesView):
        return collections.Counter(map(frozenset, result))
    return nx.to_dict_of_lists(result) if isinstance(result, nx.Graph) else result


def _out_of_patience(*_: object) -> None:
    raise TimeoutError


def once(call: Callable[[], Any], backend: list[str], limit: float) -> tuple[Any, float]:
    with nx.config.backend_priority(algos=backend, generators=backend):
        result, start = None, time.perf_counter()
        with contextlib.suppress(TimeoutError, RecursionError):
            signal.setitimer(signal.ITIMER_REAL, limit)
            found = call()
            result = list(found) if isinstance(found, Iterator) else found
            signal.setitimer(signal.ITIMER_REAL, 0)
        return result, time.perf_counter() - start


def cells(name: str, G: nx.Graph, arguments: list[Any]) -> Iterator[tuple[str, float, float]]:
    home = nx.approximation if name in APPROXIMATE else nx if hasattr(nx, name) else nx.community
    function = getattr(home, name)
    owner = getattr(G, "_graph", G)
    u, v = next(iter(owner.edges))

    def call() -> Any:
        return function(G, *arguments, **KEYWORDS.get(name, {}))

    def edit() -> None:
        attributes = owner[u][v]
        owner.remove_edge(u, v)
        owner.add_edge(u, v, **attributes)

    ways = {"first": owner.__networkx_cache__.clear, "repeated": lambda: None, "edited": edit}
    theirs: list[float] = []
    ours: dict[str, list[float]] = {way: [] for way in ways}

    def unsettled() -> bool:
        """Among thousands of cells some meet a burst of noise, so a loss is measured further."""
        if len(theirs) < 7 and sum(theirs) < PATIENCE / 3:
            return True
        loses = max(map(min, ours.values())) > 1.1 * min(theirs) > 1.1 * NOTICEABLE
        return loses and len(theirs) < 40 and sum(theirs) < 5 * PATIENCE

    while unsettled():
        expected, seconds = once(call, [], PATIENCE)
        theirs.append(seconds)
        for way, prepare in ways.items():
            prepare()
            found, seconds = once(call, ["kplex"], 0 if expected is not None else 2 * PATIENCE)
            ours[way].append(seconds)
            if expected is not None and len(theirs) == 1 and way != "edited":
                require(comparable(name, found) == comparable(name, expected), True, name)
    if expected is not None or min(ours["first"]) < PATIENCE:
        yield from ((way, min(theirs), min(ours[way])) for way in ways)


def grid(args: Namespace) -> None:
    signal.signal(signal.SIGALRM, _out_of_patience)
    found = collections.defaultdict(list)
    # Up to 3.6 NetworkX has no Leiden method to compare with, and lacks some other functions.
    known = {*dir(nx), *dir(nx.community), *APPROXIMATE}
    names = [name for name in NETWORKX_FUNCTIONS if name in known and "leiden" not in name]
    for label, G in graphs():
        nx.set_node_attributes(G, {v: 1 + v % 7 for v in G}, "weight")
        nx.set_edge_attributes(G, {(u, v): 1 + (u + v) % 9 / 4 for u, v in G.edges}, "weight")
        gc.collect()
        gc.freeze()
        for name in names:
            for nodes, arguments in calls(name, G):
                for way, theirs, ours in cells(name, G, arguments):
                    found[name].append((ours / theirs, theirs, f"{label}, {nodes}, {way}"))
    heading("Function", "Cells", "Ours / NetworkX, mean", "Worst", "Worst cell", "NetworkX, ms")
    for name, results in found.items():
        ratio, seconds, cell = max(r for r in results if r[1] > NOTICEABLE)
        mean = statistics.geometric_mean(r[0] for r in results if r[1] > NOTICEABLE)
        row(f"`{name}`", len(results), mean, ratio, cell, 1000 * seconds)
    quick = [(t * (r - 1), n, c) for n, rs in found.items() for r, t, c in rs if t <= NOTICEABLE]
    lost, name, cell = max(quick)
    print(
        "\nThe means and worst cells are of those that take NetworkX over half a millisecond. "
        f"In the others the median loss is {1e6 * statistics.median(q[0] for q in quick):.0f} µs, "
        f"and the largest {1e6 * lost:.0f} µs (`{name}`, {cell})."
    )


if __name__ == "__main__":
    run_sections(__doc__, [grid], [])
