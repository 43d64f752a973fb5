"""DIMACS and PACE."""

from __future__ import annotations

import re

import numpy as np

from nx_kplex._files.formats.counted import (
    check_header,
    checked_edge,
    counted_from_one,
    miscount,
    whole_numbers,
)
from nx_kplex._files.source import Source, weight_of
from nx_kplex._files.text import Layout, Lines
from nx_kplex._files.wording import shown
from nx_kplex._graph.from_arrays import Edges, distinct

_NOT_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "hs": "a hypergraph", "htd": "a hypergraph"}


def _problem(lines: Lines, fields: list[str]) -> tuple[int, int]:
    if fields and fields[0] in _NOT_GRAPHS:
        raise lines.error(f"announces {_NOT_GRAPHS[fields[0]]}, not a graph")
    if fields[:1] == ["ocr"]:
        fixed, free, claimed = whole_numbers(lines, fields[1:4], 3, "two sides and the edges")
        return fixed + free, claimed
    nodes, claimed = whole_numbers(lines, fields[-2:], 2, "the numbers of nodes and edges")
    return nodes, claimed


def _distinct_edges(edges: Edges) -> int:
    pairs = np.concatenate(edges.chunks).astype(np.int64)
    pairs = pairs[pairs[:, 0] != pairs[:, 1]]
    return len(distinct(pairs.min(axis=1) << 32 | pairs.max(axis=1)))


def read_dimacs(source: Source) -> Edges:
    lines, nodes, claimed = source.lines(), -1, -1
    for line in lines:
        kind, *fields = line.split() or ["c"]
        if kind == "p" and nodes < 0:
            nodes, claimed = _problem(lines, fields)
            check_header(lines, nodes, claimed)
        elif nodes >= 0 and (kind in ("e", "a") or (kind.isdigit() and fields)):
            tag, fields = ("", [kind, *fields]) if kind.isdigit() else (kind, fields)
            source.note_direction(tag == "a")
            value = 2 + len(tag) if source.weighted and len(fields) > 2 else -1
            weight = weight_of(fields[2], f"line {lines.number}") if value >= 0 else 1
            lines.store(*checked_edge(lines, fields, nodes), weight)
            layout = Layout(" ", len(tag), len(tag) + 1, len(tag) + len(fields), tag, value)
            lines.skim(layout._replace(largest=nodes))
        elif not re.match(r"\s*([c#%]|[ndv]\s|x\s+[A-Za-z]|$)", line):
            expected = "an 'e' line" if nodes >= 0 else "a 'p edge' line"
            raise lines.error(f"should be {expected} or a comment, not {shown(line)}")
    if nodes < 0:
        raise ValueError("there is no 'p edge' line")
    # Some files count each edge twice, and some list it twice.
    if lines.pair_count < claimed != 2 * lines.pair_count:
        raise miscount(claimed, lines.pair_count)
    edges = counted_from_one(lines, nodes)
    if lines.pair_count > claimed != _distinct_edges(edges):
        raise miscount(claimed, lines.pair_count)
    return edges
