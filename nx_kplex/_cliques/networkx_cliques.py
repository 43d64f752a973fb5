"""NetworkX's clique functions, with its return types and the timing of its exceptions."""

from __future__ import annotations

import array
import functools
import itertools
import operator
from collections import defaultdict
from collections.abc import Generator, Iterable, Iterator
from typing import Any

import networkx as nx
import numpy as np

from nx_kplex._api import arguments
from nx_kplex._api.timing import failing, read_when_due
from nx_kplex._cliques.clique_numbers import clique_numbers
from nx_kplex._communities import percolation as communities
from nx_kplex._engine.runner import Options
from nx_kplex._graph.cache import AnyGraph, around, as_indexed, position_finder, some_node
from nx_kplex._graph.csr import CSRGraph
from nx_kplex._graph.indexed import IndexedGraph, checked_nodes
from nx_kplex._graph.reduce import Subgraph, among
from nx_kplex._graph.required import is_plex
from nx_kplex._independent_sets.maximum_search import heaviest_clique
from nx_kplex._kernels.cliques.lexicographic import LexicographicCliques
from nx_kplex._kernels.results.iterator import Results
from nx_kplex._kernels.results.records import as_arrays
from nx_kplex._plexes import maximal
from nx_kplex._plexes.searches import Listing
from nx_kplex._plexes.surroundings import Region
from nx_kplex._types import Batch, Node


def _maximal_cliques(G: AnyGraph, nodes: list[Node] | None, options: Options) -> Generator[Batch]:
    start = [] if nodes is None or not len(G) else list(nodes)
    if not start:
        return maximal.listing(
            Region.whole(as_indexed(G), options.threads), 1, 1, options
        ).batches()
    refusal = ValueError(f"The given `nodes` {nodes} do not form a clique")
    if not all(node in G for node in start):
        raise refusal
    anchor = start[0] if isinstance(G, CSRGraph) else min(start, key=lambda node: len(G[node]))
    # The order of the results must not depend on what is cached.
    graph = around(G, [anchor], may_be_whole=False)
    given = graph.numbers_of(node for node in start if node in graph)
    if len(given) < len(start) or not is_plex(graph.adjacency, given, 1):
        raise refusal
    rows = sorted(map(graph.adjacency.row, given.tolist()), key=len)
    common = functools.reduce(lambda kept, row: kept[among(kept, row)], rows)
    rest = Region(graph, Subgraph.of(graph.adjacency, common, options.threads))
    return _each_after(G, start, maximal.listing(rest, 1, 1, options) if len(common) else None)


def _each_after(G: AnyGraph, start: list[Node], cliques: Listing | None) -> Generator[Batch]:
    numbers, positions = np.arange(len(start), dtype=np.int32), position_finder(G)
    batches = cliques.batches() if cliques else [Batch(np.zeros(1, np.int32), [], None)]
    labels: list[Node] = []
    for batch in batches:
        labels = labels or start + batch.labels
        offsets, members = as_arrays(batch.records, None)
        heads = np.empty((len(offsets) - 1, len(start) + 1), np.int32)
        heads[:, 0], heads[:, 1:] = np.diff(offsets) + len(start), numbers
        places = np.repeat(offsets[:-1], len(start) + 1)
        yield Batch(np.insert(members + len(start), places, heads.ravel()), labels, positions)


def find_cliques(
    G: AnyGraph, nodes: list[Node] | None = None, *, n_jobs: int | None = None
) -> Iterator[list[Node]]:
    options = arguments.options(n_jobs)
    batches = read_when_due(lambda: _maximal_cliques(G, nodes, options))
    return Results(batches, list, "maximal cliques", some_node(G), options.threads)


def find_cliques_recursive(
    G: AnyGraph, nodes: list[Node] | None = None, *, n_jobs: int | None = None
) -> Iterator[list[Node]]:
    if G.is_directed():
        # Only NetworkX 3.5 lets one through, and then follows the successors.
        original: Any = nx.find_cliques_recursive
        found: Iterator[list[Node]] = original(G, nodes, backend="networkx")
        return found
    options = arguments.options(n_jobs)
    batches = _maximal_cliques(G, nodes, options)
    return Results(batches, list, "maximal cliques", some_node(G), options.threads)


def enumerate_all_cliques(G: AnyGraph) -> Iterator[list[Node]]:
    def batches(graph: IndexedGraph) -> Generator[Batch]:
        subgraph = Subgraph.whole(graph.adjacency)
        for size in itertools.count(1):
            subgraph = subgraph.core(size - 1)
            labels = graph.labels_of(subgraph.origin)
            records = None
            for records in LexicographicCliques(*subgraph.adjacency, size, len(labels)):
                yield Batch(records, labels, subgraph.origin)
            if records is None:
                return

    return Results(read_when_due(lambda: batches(as_indexed(G))), list, "cliques", some_node(G))


def make_max_clique_graph(G: AnyGraph, create_using: Any = None) -> nx.Graph[Any]:
    kind = nx.Graph if isinstance(G, CSRGraph) else type(G)
    B: nx.Graph[Any] = kind() if create_using is None else nx.empty_graph(0, create_using)
    # Dispatched, so that node i is the clique that the caller's own `find_cliques` has there.
    listed: Any = nx.find_cliques
    cliques = list(listed(G))
    later: dict[Node, list[int]] = defaultdict(list)
    for number in reversed(range(len(cliques))):
        for node in cliques[number]:
            later[node].append(number)
    B.add_nodes_from(range(len(cliques)))
    for number, clique in enumerate(cliques):
        holders = [later[node] for node in clique]
        for numbers in holders:
            numbers.pop()
        if others := set().union(*holders):
            B.add_edges_from(zip(itertools.repeat(number), sorted(others)))
    return B


def node_clique_number(
    G: AnyGraph,
    nodes: Any = None,
    cliques: Any = None,
    separate_nodes: bool = False,
    *,
    n_jobs: int | None = None,
) -> int | dict[Node, int]:
    if cliques is not None or G.is_directed():
        # There is nothing to search, or NetworkX has an error to raise.
        original: Any = nx.node_clique_number
        result: int | dict[Node, int] = original(G, nodes, cliques, backend="networkx")
        return result
    options = arguments.options(n_jobs)
    if nodes is None:
        graph = as_indexed(G)
        sizes = clique_numbers(graph.adjacency, np.arange(len(graph), dtype=np.int32), options)
        return defaultdict(int, zip(graph, sizes.tolist(), strict=True))
    wanted = checked_nodes(G, [nodes] if nodes in G else iter(nodes), "nodes")
    graph = around(G, wanted)
    sizes = clique_numbers(graph.adjacency, graph.numbers_in_order(wanted), options)
    return int(sizes[0]) if nodes in G else dict(zip(wanted, sizes.tolist(), strict=True))


def node_weights(G: AnyGraph, weight: Any) -> list[Any]:
    """Read at each call: writing to an attribute dictionary clears no cache."""
    if weight is None:
        return [1] * len(G)
    attributes = dict.fromkeys(G, {}) if isinstance(G, CSRGraph) else vars(G)["_node"]  # noqa: RUF024
    try:
        weights = list(map(operator.itemgetter(weight), map(attributes.__getitem__, G)))
    except KeyError:
        weights = [None]
    if all(issubclass(kind, int) for kind in set(map(type, weights))):
        return weights if min(weights, default=0) >= 0 else [max(w, 0) for w in weights]
    node, data = next(i for i in attributes.items() if not isinstance(i[1].get(weight), int))
    if weight not in data:
        raise KeyError(f"Node {node!r} does not have the requested weight field.")
    raise ValueError(f"The {weight!r} field of node {node!r} is not an integer.")


def max_weight_clique(
    G: AnyGraph, weight: Any = "weight", *, n_jobs: int | None = None
) -> tuple[list[Node], int]:
    graph, options = as_indexed(G), arguments.options(n_jobs)
    weights = np.array(node_weights(G, weight), np.int64)
    members = heaviest_clique(graph.adjacency, weights, options)
    return graph.labels_of(members), int(weights[members].sum())


def k_clique_communities(
    G: AnyGraph,
    k: int,
    cliques: Iterable[Iterable[Node]] | None = None,
    *,
    n_jobs: int | None = None,
) -> Iterator[frozenset[Node]]:
    if k < 2:
        return failing(nx.NetworkXError(f"k={k}, k must be greater than 1."))
    if cliques is not None:
        return Results(_percolate_given(G, cliques, k), frozenset, "communities", some_node(G))
    if G.is_directed():
        return failing(nx.NetworkXNotImplemented("not implemented for directed type"))
    options = arguments.options(n_jobs)
    batches = read_when_due(lambda: communities.plex_communities(as_indexed(G), 1, int(k), options))
    return Results(batches, frozenset, "communities", some_node(G))


def _percolate_given(G: AnyGraph, cliques: Iterable[Any], k: int) -> Generator[Batch]:
    numbers: dict[Node, int] = {}
    records = array.array("i")
    # A list that repeats nodes may be too short to link to its own twin.
    short: set[frozenset[int]] = set()
    for clique in cliques:
        if len(clique) >= k:
            members = frozenset(numbers.setdefault(node, len(numbers)) for node in clique)
            if len(members) < k:
                if members in short:
                    continue
                short.add(members)
            records.append(len(members))
            records.extend(members)
    yield from communities.percolated(
        Batch(np.frombuffer(records, np.int32), list(numbers), position_finder(G)), int(k) - 1
    )
