"""The graph type that the kernels read."""

from __future__ import annotations

import bisect
from collections.abc import Container, Iterable, Iterator
from functools import cached_property
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray

from nx_kplex._graph import from_arrays, from_networkx
from nx_kplex._kernels import convert
from nx_kplex._types import Adjacency, Int32s, Node

_PICKLE_FORMAT = 1


class AscendingLabels:
    """Finds a label's number as a dict would, which would take more memory than the graph."""

    def __init__(self, labels: NDArray[Any]) -> None:
        self.labels = labels

    def __getitem__(self, node: Node) -> int:
        try:
            value = int(node.real)
        except (AttributeError, ValueError, OverflowError):
            raise KeyError(node) from None
        number = bisect.bisect_left(self.labels, value, key=int)
        if node not in set(self.labels[number : number + 1].tolist()):
            raise KeyError(node)
        return number

    def __contains__(self, node: Node) -> bool:
        try:
            return self[node] >= 0
        except KeyError:
            return False


class CSRGraph:
    """An immutable simple undirected graph in compressed sparse row form.

    Every function of this package, and NetworkX's dispatch, accepts one in place of an
    ``nx.Graph``. It holds node labels and edges, at 8 bytes an edge, and no attributes. Make one
    with a ``from_`` method. It supports ``len``, ``in``, iteration over its nodes, and pickling.

    Examples
    --------
    >>> graph = kp.CSRGraph.from_networkx(nx.karate_club_graph())
    >>> graph
    <CSRGraph with 34 nodes and 78 edges>
    >>> kp.count_maximal_k_plexes(graph, 2, 6)
    1
    """

    __module__ = "nx_kplex"
    __networkx_backend__ = "kplex"

    _adjacency: Adjacency
    # Integer labels from a file or an array stay in an ascending array, at a fifth of the memory.
    _labels: list[Node] | NDArray[Any]

    def __init__(self) -> None:
        raise TypeError("make a CSRGraph with one of its from_ methods")

    @classmethod
    def _wrap(cls, adjacency: Adjacency, labels: list[Node] | NDArray[Any]) -> CSRGraph:
        graph = cls.__new__(cls)
        graph._adjacency, graph._labels = adjacency, labels
        return graph

    @classmethod
    def from_networkx(cls, G: nx.Graph[Any]) -> CSRGraph:
        """Take a snapshot of an undirected NetworkX graph.

        Parameters
        ----------
        G : networkx.Graph
            Self-loops, parallel edges and attributes are left out. The node order is kept.

        Returns
        -------
        CSRGraph

        Raises
        ------
        NetworkXNotImplemented
            If `G` is directed.
        """
        converted = from_networkx.convert_undirected(G)
        return cls._wrap(converted.adjacency, converted.labels)

    @classmethod
    def from_edges(cls, array: Any, targets: Any = None) -> CSRGraph:
        """Build a graph from an array of edges.

        Repeats, both directions and loops are cleaned up. A node with only a loop stays.

        Parameters
        ----------
        array : array-like or pandas.DataFrame
            Of shape (m, 2), with integer or string labels. With `targets`, one column of labels.
        targets : array-like, optional
            The other column.

        Returns
        -------
        CSRGraph
            The labels of an integer array ascend. Others are in the order first seen.

        Raises
        ------
        ValueError
            If the shape is wrong, or a label is missing or a fraction.

        Examples
        --------
        >>> kp.CSRGraph.from_edges([("a", "b"), ("b", "a"), ("b", "c"), ("c", "c")])
        <CSRGraph with 3 nodes and 2 edges>
        """
        return cls._wrap(*from_arrays.from_edges(array, targets))

    @classmethod
    def from_scipy(cls, matrix: Any) -> CSRGraph:
        """Build a graph on the nodes 0 to n - 1 from a sparse adjacency matrix.

        Parameters
        ----------
        matrix : SciPy sparse array or matrix
            Square. Each stored entry off the diagonal that is not zero is an undirected edge.

        Returns
        -------
        CSRGraph
        """
        return cls._wrap(*from_arrays.from_scipy(matrix))

    def to_networkx(self) -> nx.Graph[Any]:
        """Return the same nodes and edges as an ``nx.Graph``."""
        labels = list(self)
        G: nx.Graph[Any] = nx.Graph()
        G.add_nodes_from(labels)
        G.add_edges_from(
            (label, labels[other])
            for number, label in enumerate(labels)
            for other in self._adjacency.row(number).tolist()
            if other > number
        )
        return G

    def number_of_nodes(self) -> int:
        """Return the number of nodes."""
        return len(self._labels)

    def number_of_edges(self) -> int:
        """Return the number of edges."""
        return len(self._adjacency.neighbors) // 2

    def is_directed(self) -> bool:
        """Return False."""
        return False

    def is_multigraph(self) -> bool:
        """Return False."""
        return False

    def __len__(self) -> int:
        return len(self._labels)

    def __iter__(self) -> Iterator[Node]:
        return iter(self._labels if isinstance(self._labels, list) else self._labels.tolist())

    def __contains__(self, node: object) -> bool:
        try:
            return node in self._numbers
        except TypeError:
            return False

    def __repr__(self) -> str:
        return f"<CSRGraph with {len(self)} nodes and {self.number_of_edges()} edges>"

    def __getstate__(self) -> dict[str, Any]:
        return {"format": _PICKLE_FORMAT, "labels": self._labels, **self._adjacency._asdict()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        if state.get("format") != _PICKLE_FORMAT:
            raise ValueError(f"CSRGraph format {state.get('format')!r} needs a newer nx-kplex")
        offsets = np.ascontiguousarray(state["offsets"], np.int64)
        neighbors = np.ascontiguousarray(state["neighbors"], np.int32)
        # The kernels trust these arrays, so damage must not get past here.
        bounded = (
            len(offsets) == len(state["labels"]) + 1
            and (offsets[0], offsets[-1]) == (0, len(neighbors))
            and (np.diff(offsets) >= 0).all()
        )
        lists = convert.sort_symmetric(offsets, neighbors) if bounded else None
        if lists is None:
            raise ValueError("the pickled CSRGraph is damaged")
        self._adjacency, self._labels = Adjacency(offsets, lists), state["labels"]

    @cached_property
    def _numbers(self) -> dict[Node, int] | AscendingLabels:
        if isinstance(self._labels, list):
            return {label: number for number, label in enumerate(self._labels)}
        return AscendingLabels(self._labels)

    def _labels_of(self, numbers: Int32s) -> list[Node]:
        if isinstance(self._labels, list):
            return list(map(self._labels.__getitem__, numbers.tolist()))
        return list(self._labels[numbers].tolist())

    def _numbers_of(self, nodes: Iterable[Node], argument: str = "nodes") -> Int32s:
        """The distinct numbers of some labels, ascending."""
        members = checked_nodes(self, nodes, argument)
        return np.array(sorted(self._numbers[node] for node in members), np.int32)


def checked_nodes(G: Container[Node], nodes: Iterable[Node], argument: str) -> dict[Node, None]:
    """The distinct `nodes`, all of which must be in G."""
    try:
        nodes = iter(nodes)
    except TypeError:
        raise TypeError(f"{argument} must be an iterable of nodes, not {nodes!r}") from None
    members: dict[Node, None] = {}
    for node in nodes:
        if node not in G:
            raise nx.NodeNotFound(f"node {node!r} of {argument} is not in G")
        members[node] = None
    return members
