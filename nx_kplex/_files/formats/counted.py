"""DIMACS, PACE, Matrix Market and METIS, which state their size and number the nodes from 1."""

import array
import itertools
import re

import numpy as np

from nx_kplex._files.labels import is_natural
from nx_kplex._files.source import Source, weight_of
from nx_kplex._files.text import Layout, Lines
from nx_kplex._files.wording import keyword, shown
from nx_kplex._graph.from_arrays import CHUNK, MAX_NODES, Edges, distinct, from_integers

# Nodes cost memory even when no line mentions them, so a header alone cannot claim more.
MAX_UNMENTIONED = 10**7
_NOT_GRAPHS = {"cnf": "a formula", "wcnf": "a formula", "hs": "a hypergraph", "htd": "a hypergraph"}


def whole_numbers(lines: Lines, fields: list[str], count: int, meaning: str) -> list[int]:
    if len(fields) != count or not all(map(is_natural, fields)):
        raise lines.error(f"should give {meaning}, not {shown(' '.join(fields))}")
    return [int(field) for field in fields]


def check_claim(nodes: int, entries: int, line: int, spare: int = MAX_UNMENTIONED) -> None:
    if nodes > min(MAX_NODES, 2 * entries + spare):
        raise ValueError(
            f"line {line} claims {nodes} nodes for {entries} edges, an absurd size: the limits are "
            f"{MAX_NODES} nodes, of which {spare} without an edge"
        )


def _check_header(lines: Lines, nodes: int, entries: int) -> None:
    check_claim(nodes, entries, lines.number)
    if entries > 2 * nodes * nodes + 100:
        raise lines.error(f"claims {entries} edges for {nodes} nodes, an absurd size")


def _edge(lines: Lines, fields: list[str], nodes: int) -> tuple[int, int]:
    u, v = whole_numbers(lines, fields[:2], 2, "two node numbers")
    if not 1 <= min(u, v) <= max(u, v) <= nodes:
        raise lines.error(f"has the edge {u} {v}, but the nodes are 1 to {nodes}")
    return u, v


def _miscount(claimed: int, found: int) -> ValueError:
    return ValueError(f"the header promises {claimed} entries, but the file has {found}")


def counted_from_one(lines: Lines, nodes: int) -> Edges:
    chunks, weights = lines.take_edges()
    for chunk in chunks:
        chunk -= 1
    return Edges(chunks, np.arange(1, nodes + 1), weights)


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
            _check_header(lines, nodes, claimed)
        elif nodes >= 0 and (kind in ("e", "a") or (kind.isdigit() and fields)):
            tag, fields = ("", [kind, *fields]) if kind.isdigit() else (kind, fields)
            value = 2 + len(tag) if source.weighted and len(fields) > 2 else -1
            weight = weight_of(fields[2], f"line {lines.number}") if value >= 0 else 1
            lines.store(*_edge(lines, fields, nodes), weight)
            layout = Layout(" ", len(tag), len(tag) + 1, len(tag) + len(fields), tag, value)
            lines.skim(layout._replace(largest=nodes))
        elif not re.match(r"\s*([c#%]|[ndv]\s|x\s+[A-Za-z]|$)", line):
            expected = "an 'e' line" if nodes >= 0 else "a 'p edge' line"
            raise lines.error(f"should be {expected} or a comment, not {shown(line)}")
    if nodes < 0:
        raise ValueError("there is no 'p edge' line")
    # Some files count each edge twice, and some list it twice.
    if lines.pair_count < claimed != 2 * lines.pair_count:
        raise _miscount(claimed, lines.pair_count)
    edges = counted_from_one(lines, nodes)
    if lines.pair_count > claimed != _distinct_edges(edges):
        raise _miscount(claimed, lines.pair_count)
    return edges


def _values(lines: Lines, values: list[str]) -> list[float]:
    try:
        return [float(value.replace(",", ".")) for value in values]
    except ValueError:
        raise lines.error(f"has the value {shown(' '.join(values))}, which is no number") from None


def _market_header(lines: Lines) -> tuple[list[str], list[str], list[str]]:
    """The banner, the size, and the first entry if the size stood in a comment or nowhere."""
    banner: list[str] = []
    noted: list[str] = []
    for line in lines:
        if re.match(r"(?i)\s*%*MatrixMarket", line) and not banner:
            banner = line.lower().split()
        elif (fields := line.split()) and fields[0][0] not in "%#":
            is_size = len(fields) == 3 and all(map(is_natural, fields))
            if (
                noted
                and fields[:2] != noted[:2]
                and (fields[:1] != fields[1:2] or fields[0] == "1")
            ):
                is_size = False
            return (
                (banner, fields, [])
                if is_size or not (noted or len(fields) == 2)
                else (banner, noted, fields)
            )
        elif len(words := line.strip().lstrip("%#").split()) == 3 and all(map(is_natural, words)):
            noted = words if words[0] == words[1] else noted
    raise lines.error("should give rows, columns and entries")


def read_matrix_market(source: Source) -> Edges:
    lines = source.lines()
    banner, size, first = _market_header(lines)
    if "array" in banner or "vector" in banner:
        raise ValueError(
            "it holds a dense matrix, and only the coordinate form is read: use "
            "CSRGraph.from_scipy(scipy.sparse.coo_array(scipy.io.mmread(path)))"
        )
    nodes, claimed, zeros = MAX_NODES, -1, 0
    if size:
        nodes, columns, claimed = whole_numbers(lines, size, 3, "rows, columns and entries")
        if nodes != columns:
            raise lines.error(f"gives a {nodes} by {columns} matrix, but a graph's is square")
        _check_header(lines, nodes, claimed)
    rows = (fields for line in lines if (fields := line.split()) and fields[0][0] not in "%#")
    for fields in itertools.chain([first] * bool(first), rows):
        ends = _edge(lines, fields, nodes)
        values = _values(lines, [] if "pattern" in banner else fields[2:])
        if any(values) or not values:
            lines.store(*ends, *values[:1])
        else:
            zeros += 1
        layout = Layout(" ", 0, 1, len(fields), value=2 if values else -1, largest=nodes)
        lines.skim(layout._replace(is_number=True, is_nonzero=True))
    if not size:
        return from_integers(*lines.take_edges())
    if lines.pair_count + zeros != claimed:
        advice = f". If it is a plain edge list, pass {keyword('format', 'edgelist')}" * (
            not banner
        )
        raise ValueError(f"{_miscount(claimed, lines.pair_count + zeros)}{advice}")
    return counted_from_one(lines, nodes)


def read_metis(source: Source) -> Edges:
    """Line i lists the neighbours of node i, after its size and weights if the header says so."""
    lines = source.lines()
    rows = (line for line in lines if not line.lstrip().startswith("%"))
    header = next((line for line in rows if not line.isspace()), "").split()
    nodes, claimed = whole_numbers(lines, header[:2], 2, "the numbers of nodes and edges")
    _check_header(lines, nodes, claimed)
    flags = "".join(header[2:3]).zfill(3)
    if len(header) > 4 or not re.fullmatch("[01]{3}", flags) or not all(map(is_natural, header)):
        raise lines.error(f"should give nodes, edges and a format, not {shown(' '.join(header))}")
    skipped = int(flags[0]) + int(flags[1]) * max(1, int("".join(header[3:]) or 1))
    step = 1 + int(flags[2])
    degrees: list[int] = []
    targets, weights = array.array("i"), array.array("d")
    for line in rows:
        fields = line.split()[skipped:]
        if len(degrees) < nodes and len(fields) % step == 0:
            degrees.append(len(fields) // step)
            try:
                targets.extend(map(int, fields[::step]))
                weights.extend(map(float, fields[1::2] if step == 2 and source.weighted else ()))
            except (ValueError, OverflowError):
                raise lines.error(f"should list neighbours, not {shown(line)}") from None
        elif not line.isspace():
            raise lines.error(f"should be one of {nodes} lists of neighbours, not {shown(line)}")
    u, v = np.repeat(np.arange(len(degrees)), degrees), np.array(targets, np.int64) - 1
    if len(v) and not 0 <= v.min() <= v.max() < nodes:
        raise ValueError(f"it lists a neighbour outside the nodes 1 to {nodes}")
    if not np.array_equal(np.sort(u << 32 | v), np.sort(v << 32 | u)):
        raise ValueError("it lists some edge at only one of its ends, or is cut short")
    if claimed not in (len(v) / 2, len(v), np.count_nonzero(u <= v)):
        raise _miscount(claimed, len(v) // 2)
    pairs = np.column_stack([u, v]).astype(np.int32)
    held = (np.array(weights) if step == 2 else np.ones(len(v))) if source.weighted else None
    return Edges(np.split(pairs, range(CHUNK, len(v), CHUNK)), np.arange(1, nodes + 1), held)
