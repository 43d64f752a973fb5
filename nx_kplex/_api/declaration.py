"""Whether the backend can match NetworkX on a call, and whether it would be quicker.

Both are asked at every call, so they take microseconds.
"""

from __future__ import annotations

import itertools
import numbers
import operator
from collections.abc import Collection, Hashable, Iterator, Mapping
from typing import Any

import networkx as nx

from nx_kplex._cliques.networkx_cliques import node_weights
from nx_kplex._communities import networkx_louvain as louvain
from nx_kplex._graph import cache
from nx_kplex._graph.from_networkx import overrides, stored_rows
from nx_kplex._types import Node

_READ_DEGREES = {
    "core_number",
    "k_core",
    "k_corona",
    "k_crust",
    "k_shell",
    "k_truss",
    "onion_layers",
}
_LOUVAIN = {"louvain_communities", "louvain_partitions"}
_READ_DEGREES |= {*_LOUVAIN, "modularity"}
_READ_WEIGHTS = {*_LOUVAIN, "average_clustering", "clustering", "modularity"}
# NetworkX's Louvain method works on a copy of the graph, which it builds with these.
_BUILDERS = (
    "add_edge",
    "add_edges_from",
    "edges",
    "adjlist_inner_dict_factory",
    "edge_attr_dict_factory",
)
_GENERATORS = {"all_triangles", "enumerate_all_cliques", "find_cliques", "k_clique_communities"}
# What NetworkX's functions call on a graph, beside its dictionaries.
_METHODS = (
    "__contains__",
    "__getitem__",
    "__iter__",
    "__len__",
    "adj",
    "adjacency",
    "degree",
    "is_directed",
    "is_multigraph",
    "nbunch_iter",
    "neighbors",
)
# The nodes plus list entries from which each function repays its fixed cost, as measured by
# benchmarks/networkx_grid.py. A cached conversion takes a quarter off.
_BREAK_EVEN = {
    "all_triangles": 500,
    "core_number": 100,
    "enumerate_all_cliques": 250,
    "find_cliques": 450,
    "find_cliques_recursive": 450,
    "k_clique_communities": 500,
    "k_truss": 150,
    # However small the graph, NetworkX's own Louvain method may never end on it.
    "louvain_communities": 0,
    "louvain_partitions": 0,
    "make_max_clique_graph": 100,
    "max_weight_clique": 200,
    "modularity": 400,
    "node_clique_number": 450,
    "triangles": 250,
}
_USUAL_BREAK_EVEN = 130
# Around some nodes, NetworkX spends this many times longer on an entry of their lists.
_AROUND_FACTOR = {"node_clique_number": 30, "triangles": 5}
_USUAL_AROUND_FACTOR = 2.5
_SAMPLE = 16


def _is_whole(value: Any) -> bool:
    return isinstance(value, numbers.Integral) or (isinstance(value, float) and value.is_integer())


def can_run(name: str, given: Mapping[str, Any]) -> bool | str:
    G, k = given["G"], given.get("k")
    if name in ("k_truss", "k_clique_communities") and "k" in given and not _is_whole(k):
        return f"k is {k!r}, which is no whole number"
    if name in _READ_WEIGHTS:
        if isinstance(weight := given.get("weight"), bool) or not isinstance(weight, Hashable):
            return f"weight is {weight!r}, which is no name of an attribute"
        for number in ("resolution", "threshold"):
            if not isinstance(given.get(number, 1), int | float):
                return f"{number} is {given[number]!r}, which is neither an int nor a float"
    if name in _READ_DEGREES and isinstance(G, nx.DiGraph) and not G.is_directed():
        return "the graph is stored as directed, so NetworkX counts each edge twice in a degree"
    if name == "max_weight_clique" and (weight := given.get("weight", "weight")) is not None:
        try:
            total = sum(node_weights(G, weight))
        except (KeyError, ValueError):
            return True  # the call raises NetworkX's error
        if total >= 2**63 - 1:
            return "the node weights add up to more than 64 bits hold"
    return True


def should_run(name: str, given: Mapping[str, Any]) -> bool | str:
    G, enough = given["G"], _BREAK_EVEN.get(name, _USUAL_BREAK_EVEN)
    if (cliques := given.get("cliques")) is not None:
        if name == "node_clique_number":
            return "the expensive part of the work was passed in"
        return operator.length_hint(cliques, 20) >= 20 or "there are too few cliques to gain"
    if not isinstance(G, nx.Graph):
        return True
    if overrides(G, _METHODS + _BUILDERS * (name in (*_LOUVAIN, "modularity"))):
        return "the graph's class has its own way of reading it"
    if name in _LOUVAIN and louvain.networkx_divides() is None:
        return "this release of NetworkX finds other partitions than we would"
    rows, hides_edges = _unfiltered(G)
    if hides_edges and name in _GENERATORS:
        return "the filter may be one-sided, which would show too late for NetworkX to take over"
    # NetworkX's clique searches read the whole graph even when given `nodes`.
    chosen = None if name.startswith("find_") else given.get("nodes", given.get("nbunch"))
    if chosen is None:
        shown = getattr(vars(G).get("_NODE_OK"), "nodes", None)
        work = _work(rows, shown if isinstance(shown, set) else rows, enough)
        if 0.75 * enough <= work < enough and cache.unchecked(G) is not None:
            return True
        return work >= enough or "the graph is so small that converting it costs more than it saves"
    if name == "all_triangles" and 2 * operator.length_hint(chosen) < len(rows):
        return "NetworkX looks at only a few nodes here, and is quick about it"
    if chosen in G:
        work = _work(rows, [chosen], enough)
    elif isinstance(chosen, Collection):
        work = _work(rows, chosen, enough)
    else:
        work = 3 * operator.length_hint(chosen) if isinstance(chosen, Iterator) else 0
    work *= _AROUND_FACTOR.get(name, _USUAL_AROUND_FACTOR)
    return work >= enough or "NetworkX looks at only a few nodes here"


def _unfiltered(G: nx.Graph[Any]) -> tuple[Mapping[Node, Any], bool]:
    """The rows under all filters, whose lengths cost nothing, and whether one hides edges."""
    rows: Any = stored_rows(G)
    hides_edges = hasattr(rows, "EDGE_OK")
    while hasattr(rows, "EDGE_OK"):
        rows = vars(rows)["_atlas"]
    return rows, hides_edges


def _work(rows: Mapping[Node, Any], nodes: Collection[Node], enough: int) -> float:
    """The nodes plus their list entries, which for some of the nodes come from a sample."""
    try:
        if not 0 < len(nodes) < enough:
            return len(nodes)
        if nodes is rows:
            return len(rows) + sum(map(len, rows.values()))
        sample = list(itertools.islice(nodes, 0, None, len(nodes) // _SAMPLE + 1))
        entries = sum(map(len, map(rows.get, sample, itertools.repeat(()))))
    except TypeError:
        return 0  # NetworkX has an error to raise
    return len(nodes) * (1 + entries / len(sample))
