"""Reads edge arrays and sparse matrices into adjacency arrays."""

from __future__ import annotations

import itertools
from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from nx_kplex._types import Adjacency, Int64s, Node

MAX_NODES = 2**31 - 2
# Rows converted at a time, which bounds both the temporaries and the wait for Ctrl-C.
CHUNK = 1 << 19

Labelled = tuple[Adjacency, "list[Node] | NDArray[Any]"]


def _sorted_entries(pairs: NDArray[Any], size: int) -> Int64s:
    """Both directions of each edge that is no loop, as ``node << 32 | neighbour``."""
    if len(pairs) and not 0 <= pairs.min() <= pairs.max() < size:
        raise ValueError(f"an edge has an end outside the {size} nodes")
    u, v = pairs[:, 0].astype(np.int64), pairs[:, 1].astype(np.int64)
    proper = u != v
    entries = np.concatenate([(u << 32 | v)[proper], (v << 32 | u)[proper]])
    entries.sort()
    return entries


def numbered(chunks: list[NDArray[Any]], size: int) -> Adjacency:
    """From pairs of numbers below `size`. Empties `chunks`.

    Sorting in pieces that fit the cache is several times quicker than writing each edge to its
    place in memory, and lets Ctrl-C in between them.
    """
    if size > MAX_NODES:
        raise ValueError(f"the graph has {size} nodes, and the limit is {MAX_NODES}")
    runs = []
    while chunks:
        runs.append(_sorted_entries(chunks.pop(), size))
    neighbors = np.empty(sum(map(len, runs)), np.int32)
    offsets = np.zeros(size + 1, np.int64)
    used = 0
    if len(neighbors):
        sample = np.sort(np.concatenate([run[::1024] for run in runs]))
        limits = np.append(sample[:: max(1, CHUNK // 1024)], 2**63 - 1)
        cuts = [np.searchsorted(run, limits) for run in runs]
        for i in range(len(limits) - 1):
            pieces = [run[cut[i] : cut[i + 1]] for run, cut in zip(runs, cuts, strict=True)]
            entries = _distinct(np.concatenate(pieces))
            if len(entries):
                neighbors[used : used + len(entries)] = entries & 0xFFFFFFFF
                used += len(entries)
                first = entries[0] >> 32
                degrees = np.bincount((entries >> 32) - first)
                offsets[first + 1 : first + 1 + len(degrees)] += degrees
    # Pages past `used` were never touched, so the view wastes no memory.
    return Adjacency(np.cumsum(offsets, out=offsets), neighbors[:used])


def from_integers(chunks: list[NDArray[Any]]) -> Labelled:
    """From pairs of integer labels, which come out ascending. Empties `chunks`."""
    chunks[:] = [chunk for chunk in chunks if len(chunk)]
    if not chunks:
        return numbered([], 0), []
    low, high = min(int(c.min()) for c in chunks), max(int(c.max()) for c in chunks)
    if low >= 0 and high < min(2 * sum(map(len, chunks)) + CHUNK, MAX_NODES):
        used = np.zeros(high + 1, bool)
        for chunk in chunks:
            used[chunk] = True
        labels = np.flatnonzero(used)
        if len(labels) <= high:
            numbers = np.cumsum(used, dtype=np.int32) - 1
            for i, chunk in enumerate(chunks):
                chunks[i] = numbers.take(chunk)
    else:
        labels = _distinct(np.concatenate([_distinct(chunk) for chunk in chunks]))
        for i, chunk in enumerate(chunks):
            # Looking up in ascending order is much kinder to the cache.
            order = np.argsort(chunk, axis=None)
            chunks[i] = np.empty(chunk.shape, np.int32)
            chunks[i].ravel()[order] = np.searchsorted(labels, chunk.ravel()[order])
    return numbered(chunks, len(labels)), labels


def _distinct(values: NDArray[Any]) -> NDArray[Any]:
    values = np.sort(values, axis=None)
    kept: NDArray[Any] = values[np.append(True, values[1:] != values[:-1])[: len(values)]]
    return kept


def from_labels(pairs: Iterable[Sequence[Node]], nodes: Iterable[Node] = ()) -> Labelled:
    """From pairs of any labels, which come out in the order first seen."""
    numbers = {node: number for number, node in enumerate(nodes)}
    ends = (numbers.setdefault(end, len(numbers)) for pair in pairs for end in pair)
    chunks: list[NDArray[Any]] = []
    while len(chunk := np.fromiter(itertools.islice(ends, 2 * CHUNK), np.int32)):
        chunks.append(chunk.reshape(-1, 2))
    return numbered(chunks, len(numbers)), list(numbers)


def _is_missing(label: Node) -> bool:
    try:
        return label is None or bool(label != label)
    except TypeError:
        return True  # pandas.NA has no truth value


def _columns(edges: Any, targets: Any) -> list[NDArray[Any]]:
    def as_array(values: Any) -> NDArray[Any]:
        if np.ma.is_masked(values):
            raise ValueError("edges has masked entries")
        # NumPy would turn a list that mixes numbers and strings into strings.
        return np.asarray(values, None if hasattr(values, "dtype") else object)

    if targets is not None:
        columns = [as_array(edges), as_array(targets)]
        if columns[0].ndim != 1 or columns[0].shape != columns[1].shape:
            shapes = " and ".join(str(column.shape) for column in columns)
            raise ValueError(f"edges and targets must be columns of one length, not {shapes}")
        return columns
    if hasattr(edges, "columns") and edges.shape[1] == 2:
        return [as_array(edges[name]) for name in edges.columns]
    if isinstance(edges, str | bytes) or not isinstance(edges, Iterable):
        raise TypeError(f"edges must be an m-by-2 array, not {edges!r}")
    if not hasattr(edges, "shape"):
        rows = list(edges)
        for number, row in enumerate(rows):
            if isinstance(row, str | bytes) or not hasattr(row, "__len__") or len(row) != 2:
                raise ValueError(f"edges must hold pairs, but row {number} is {row!r}")
        return [np.fromiter(ends, object, len(rows)) for ends in zip(*rows, strict=True)]
    table = as_array(edges)
    if table.shape != (0,) and (table.ndim != 2 or table.shape[1] != 2):
        raise ValueError(f"edges must have shape (m, 2), not {table.shape}")
    return list(table.reshape(-1, 2).T)


def from_edges(edges: Any, targets: Any) -> Labelled:
    columns = _columns(edges, targets)
    if not columns or not len(columns[0]):
        return from_integers([])
    for i, column in enumerate(columns):
        if column.dtype.kind == "f":
            exact = (np.abs(column) <= 2.0 ** (np.finfo(column.dtype).nmant + 1)) & (
                column == np.floor(column)
            )
            if not exact.all():
                row = int(np.argmin(exact))
                raise ValueError(f"row {row} of edges has {column[row]}, which is no exact integer")
            columns[i] = column.astype(np.int64)
    starts = range(0, len(columns[0]), CHUNK)
    if np.result_type(*(c.dtype if c.dtype.kind in "iu" else object for c in columns)).kind in "iu":
        return from_integers(
            [narrowed(np.column_stack([c[i : i + CHUNK] for c in columns])) for i in starts]
        )
    pairs = (zip(*(c[i : i + CHUNK].tolist() for c in columns), strict=True) for i in starts)
    adjacency, labels = from_labels(itertools.chain.from_iterable(pairs))
    for label in labels:
        if _is_missing(label):
            raise ValueError(f"edges has a missing value, {label!r}, in place of a node")
    return adjacency, labels


def narrowed(pairs: NDArray[Any]) -> NDArray[Any]:
    """A copy, in 32 bits if those suffice."""
    fits = not len(pairs) or (pairs.min() >= 0 and pairs.max() <= MAX_NODES)
    return pairs.astype(np.int32) if fits else pairs.copy()


def from_scipy(matrix: Any) -> Labelled:
    if not hasattr(matrix, "tocoo"):
        raise TypeError(f"matrix must be a SciPy sparse array, not {type(matrix).__name__}")
    if len(matrix.shape) != 2 or matrix.shape[0] != matrix.shape[1]:
        raise ValueError(f"matrix must be square, not of shape {matrix.shape}")
    size = matrix.shape[0]
    entries = matrix.tocoo(copy=False)
    chunks = [
        np.column_stack([entries.row[part], entries.col[part]])[entries.data[part] != 0]
        for part in (slice(i, i + CHUNK) for i in range(0, len(entries.data), CHUNK))
    ]
    del entries
    return numbered(chunks, size), np.arange(size)
