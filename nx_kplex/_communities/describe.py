"""Figures on given groups."""

from __future__ import annotations

import itertools
import math
from collections.abc import Hashable, Iterable, Mapping
from typing import Any

import numpy as np

from nx_kplex._api.dispatch import community_function
from nx_kplex._api.groups import Groups, Plain, plain_groups, with_names
from nx_kplex._communities.scores import containers, group_scores, inner_weights
from nx_kplex._communities.weighted import packed
from nx_kplex._graph.cache import AnyGraph, as_indexed, without_directions
from nx_kplex._graph.indexed import IndexedGraph
from nx_kplex._graph.reciprocal import checked_flag
from nx_kplex._graph.reduce import among
from nx_kplex._graph.sides import checked_sides
from nx_kplex._graph.weights import entry_weights
from nx_kplex._kernels.communities import memberships
from nx_kplex._types import Adjacency, Flags, Floats, Int64s, Node


def _numbered(graph: IndexedGraph, groups: Plain) -> tuple[list[Any], Adjacency]:
    """The groups' names, and the numbers of their members."""
    read = [(name, graph.numbers_of(group, "each group")) for name, group in with_names(groups)]
    return [name for name, _ in read], packed([members for _, members in read])


def _inner_degrees(adjacency: Adjacency, groups: Adjacency) -> Int64s:
    ones = np.ones(len(adjacency.neighbors))
    return memberships.inner_ties(adjacency, ones, groups, math.inf).astype(np.int64)


def _conductances(
    adjacency: Adjacency, weights: Floats, groups: Adjacency, inner_degrees: Int64s
) -> Floats:
    members, owners = groups.neighbors, groups.owners()
    by_node = np.bincount(adjacency.owners(), weights, adjacency.size)
    strengths = by_node[members]
    cuts = strengths - memberships.inner_ties(adjacency, weights, groups, math.inf)
    # Where the edges that leave are very light, that difference is mostly rounding error.
    has_cut = inner_degrees < np.diff(adjacency.offsets)[members]
    for at in np.flatnonzero(has_cut & (cuts < 1e-6 * strengths)).tolist():
        leaves = ~among(adjacency.row(members[at]), groups.row(owners[at]))
        cuts[at] = weights[adjacency.offsets[members[at]] :][: len(leaves)][leaves].sum()
    volume, cut, linked = (
        np.bincount(owners, values, groups.size) for values in (strengths, cuts, strengths > 0)
    )
    # Rounding must not make up a rest where there is none.
    rest = np.where(linked < np.count_nonzero(by_node), np.maximum(by_node.sum() - volume, cut), 0)
    smaller = np.minimum(volume, rest)
    conductances: Floats = np.divide(cut, smaller, np.full(len(cut), math.nan), where=smaller > 0)
    return conductances


def _between_sides(groups: Adjacency, is_top: Flags, inner_edges: Int64s) -> dict[str, list[Any]]:
    tops = np.bincount(groups.owners(), is_top[groups.neighbors], groups.size).astype(np.int64)
    bottoms = np.diff(groups.offsets) - tops
    return {
        "top_size": tops.tolist(),
        "bottom_size": bottoms.tolist(),
        "density": (inner_edges / np.maximum(tops * bottoms, 1)).tolist(),
    }


@community_function
def describe_groups(
    G: AnyGraph,
    groups: Groups,
    *,
    weight: Hashable | None = None,
    scores: bool = False,
    top_nodes: Iterable[Node] | None = None,
    backend: str | None = None,
) -> list[dict[str, Any]]:
    """Return a row of figures for each group, ready for ``pandas.DataFrame``.

    Parameters
    ----------
    G : networkx.Graph or CSRGraph
        Self-loops and directions are ignored, and parallel edges count once, but their
        weights add up.
    groups : iterable of sets of nodes, dict, or set
        From any method: a list or iterator of sets, a dict from names to sets, a dict from nodes
        to labels, an object with ``.communities`` such as cdlib's, or one set of nodes. Names and
        labels become a first column, ``name``.
    $weight
    scores : bool, default False
        Add three keys. ``score`` is the share of the members' edge weight that stays inside the
        group, by which ``overlapping_communities(..., order="score")`` sorts. ``mean_weight`` is
        that of the inner edges, or NaN. ``within`` is the index, from 0, of the smallest other
        group that holds this one, or None. The first two use `weight`.
    top_nodes : iterable of nodes, optional
        One side of a two-mode graph. This adds the keys ``top_size`` and ``bottom_size``, and
        ``density`` is then the share of the pairs between the sides that are linked.
    $options

    Returns
    -------
    list of dict
        With the keys ``size``; ``edges`` inside the group; ``density``; ``k``, the least for which
        it is a k-plex; ``conductance``; and ``members``, a frozenset. The conductance uses
        `weight`. It is as in ``nx.conductance``, and NaN where the group or the rest has no edges.

    Raises
    ------
    NodeNotFound
        If a member is not in `G`.
    TypeError, ValueError
        If an argument is of the wrong type or out of range, or a weight is negative.

    See Also
    --------
    membership_table : a row for each member

    Examples
    --------
    >>> kp.describe_groups(nx.barbell_graph(3, 0), [{0, 1, 2, 3}])[0]["k"]
    3
    """
    scores, graph = checked_flag("scores", scores), as_indexed(G := without_directions(G))
    plain = plain_groups(groups, graph)
    weights, exponent = entry_weights(G, graph, weight)
    names, lists = _numbered(graph, plain)
    sizes, inside = np.diff(lists.offsets), _inner_degrees(graph.adjacency, lists)
    least_degrees = np.maximum(sizes - 1, 0)
    np.minimum.at(least_degrees, lists.owners(), inside)
    inner_edges = np.bincount(lists.owners(), inside, lists.size).astype(np.int64) // 2
    conductances = _conductances(graph.adjacency, weights, lists, inside)
    columns = [column.tolist() for column in (sizes, inner_edges, least_degrees, conductances)]
    labels = iter(graph.labels_of(lists.neighbors))
    table: list[dict[str, Any]] = [
        ({"name": name} if isinstance(plain, Mapping) else {})
        | {
            "size": size,
            "edges": edges,
            "density": 2 * edges / max(size * (size - 1), 1),
            "k": max(size - least_degree, 1),
            "conductance": conductance,
            "members": frozenset(itertools.islice(labels, size)),
        }
        for name, size, edges, least_degree, conductance in zip(names, *columns, strict=True)
    ]
    more: dict[str, list[Any]] = {}
    if top_nodes is not None:
        more |= _between_sides(lists, checked_sides(G, graph, top_nodes), inner_edges)
    if scores:
        inner = inner_weights(graph.adjacency, weights, lists) / 2
        means = np.divide(inner, inner_edges, np.full(len(table), math.nan), where=inner_edges > 0)
        more |= {
            "score": group_scores(graph.adjacency, weights, lists).tolist(),
            "mean_weight": np.ldexp(means, exponent).tolist(),
            "within": containers(lists, len(graph)),
        }
    for key, values in more.items():
        for row, value in zip(table, values, strict=True):
            row[key] = value
    return table


@community_function
def membership_table(
    G: AnyGraph, groups: Groups, *, backend: str | None = None
) -> list[dict[str, Any]]:
    """Return a row for each member of each group, ready for ``pandas.DataFrame``.

    Parameters
    ----------
    G : networkx.Graph or CSRGraph
        Self-loops, directions, parallel edges and weights are ignored.
    groups : iterable of sets of nodes, dict, or set
        In any form that :func:`describe_groups` takes.
    $options

    Returns
    -------
    list of dict
        With the keys ``node``; ``group``, its name or else its number from 1, as in the pictures;
        ``inside``, the node's neighbours in that group; and ``outside``, its other neighbours.
        A group's members come in the order of `G`.

    Raises
    ------
    NodeNotFound
        If a member is not in `G`.

    Examples
    --------
    >>> kp.membership_table(nx.path_graph("abc"), [{"a", "b"}])[1]
    {'node': 'b', 'group': 1, 'inside': 1, 'outside': 1}
    """
    graph = as_indexed(without_directions(G))
    names, lists = _numbered(graph, plain_groups(groups, graph))
    inside = _inner_degrees(graph.adjacency, lists)
    outside = np.diff(graph.adjacency.offsets)[lists.neighbors] - inside
    columns = lists.owners().tolist(), inside.tolist(), outside.tolist()
    return [
        {"node": node, "group": names[group], "inside": within, "outside": beyond}
        for node, group, within, beyond in zip(
            graph.labels_of(lists.neighbors), *columns, strict=True
        )
    ]
