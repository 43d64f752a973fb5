"""DIMACS and Matrix Market: formats that state their size and number the nodes from 1."""

from __future__ import annotations

import numpy as np

from nx_kplex._files.text import Layout, Lines, shown
from nx_kplex._graph.from_arrays import MAX_NODES, Labelled, numbered

# Nodes cost memory even when no line mentions them, so a header alone cannot claim more.
MAX_UNMENTIONED = 10**7


def _numbers(lines: Lines, fields: list[str], count: int, meaning: str) -> list[int]:
    if len(fields) != count or not all(f.isascii() and f.isdigit() and len(f) < 40 for f in fields):
        raise lines.error(f"should give {meaning}, not {shown(' '.join(fields))}")
    return [int(field) for field in fields]


def _check_claim(lines: Lines, nodes: int, entries: int) -> None:
    if nodes > min(MAX_NODES, 2 * entries + MAX_UNMENTIONED) or entries > 2 * nodes * nodes + 100:
        raise lines.error(
            f"claims {nodes} nodes and {entries} edges, an absurd size: the limits are "
            f"{MAX_NODES} nodes, of which {MAX_UNMENTIONED} without an edge"
        )


def _edge(lines: Lines, fields: list[str], nodes: int) -> list[int]:
    ends = _numbers(lines, fields[:2], 2, "two node numbers")
    if not 1 <= min(ends) <= max(ends) <= nodes:
        raise lines.error(f"has the edge {ends[0]} {ends[1]}, but the nodes are 1 to {nodes}")
    return ends


def _miscount(claimed: int, found: int) -> ValueError:
    return ValueError(f"the header promises {claimed} entries, but the file has {found}")


def _graph(lines: Lines, nodes: int) -> Labelled:
    chunks = lines.take_pairs()
    for chunk in chunks:
        chunk -= 1
    return numbered(chunks, nodes), np.arange(1, nodes + 1)


def read_dimacs(lines: Lines) -> Labelled:
    nodes = claimed = -1
    for line in lines:
        kind, *fields = line.split() or ["c"]
        if kind == "p" and nodes < 0:
            nodes, claimed = _numbers(lines, fields[1:], 2, "the numbers of nodes and edges")
            _check_claim(lines, nodes, claimed)
        elif kind in ("e", "a") and nodes >= 0:
            lines.store(*_edge(lines, fields, nodes))
            lines.skim(Layout(" ", 1, 2, 1 + len(fields), tag=kind), nodes)
        elif kind[0] not in "c#%" and kind != "n":
            expected = "an 'e' line" if nodes >= 0 else "a 'p edge' line"
            raise lines.error(f"should be {expected} or a comment, not {shown(line)}")
    if nodes < 0:
        raise ValueError("there is no 'p edge' line")
    if lines.pair_count < claimed:
        raise _miscount(claimed, lines.pair_count)
    graph = _graph(lines, nodes)
    # Some files list each edge in both directions and count it once.
    if claimed not in (lines.pair_count, len(graph[0].neighbors) // 2):
        raise _miscount(claimed, lines.pair_count)
    return graph


def _is_nonzero(lines: Lines, values: list[str]) -> bool:
    try:
        return not values or any(float(value.replace(",", ".")) for value in values)
    except ValueError:
        raise lines.error(f"has the value {shown(' '.join(values))}, which is no number") from None


def read_matrix_market(lines: Lines) -> Labelled:
    banner = next((line for line in lines if line.strip()), "").lower().split()
    if len(banner) != 5 or banner[0].lstrip("%") != "matrixmarket" or banner[1] != "matrix":
        raise lines.error("should be a '%%MatrixMarket matrix' banner of five words")
    if banner[2] != "coordinate":
        raise lines.error("announces a dense matrix, and only the coordinate form is supported")
    rows = (fields for line in lines if (fields := line.split()) and fields[0][0] not in "%#")
    nodes, columns, claimed = _numbers(lines, next(rows, []), 3, "rows, columns and entries")
    if nodes != columns:
        raise lines.error(f"gives a {nodes} by {columns} matrix, but a graph's is square")
    _check_claim(lines, nodes, claimed)
    zeros = 0
    for fields in rows:
        ends, values = _edge(lines, fields, nodes), [] if banner[3] == "pattern" else fields[2:]
        if _is_nonzero(lines, values):
            lines.store(*ends)
        else:
            zeros += 1
        lines.skim(Layout(" ", 0, 1, len(fields), nonzero=2 if values else -1), nodes)
    if lines.pair_count + zeros != claimed:
        raise _miscount(claimed, lines.pair_count + zeros)
    return _graph(lines, nodes)
