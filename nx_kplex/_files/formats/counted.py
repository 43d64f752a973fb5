"""Checks for the formats that state their size and number the nodes from 1."""

import numpy as np

from nx_kplex._files.labels import is_natural
from nx_kplex._files.text import Lines
from nx_kplex._files.wording import shown
from nx_kplex._graph.from_arrays import MAX_NODES, Edges

# Nodes cost memory even when no line mentions them, so a header alone cannot claim more.
MAX_UNMENTIONED = 10**7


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


def check_header(lines: Lines, nodes: int, entries: int) -> None:
    check_claim(nodes, entries, lines.number)
    if entries > 2 * nodes * nodes + 100:
        raise lines.error(f"claims {entries} edges for {nodes} nodes, an absurd size")


def checked_edge(lines: Lines, fields: list[str], nodes: int) -> tuple[int, int]:
    u, v = whole_numbers(lines, fields[:2], 2, "two node numbers")
    if not 1 <= min(u, v) <= max(u, v) <= nodes:
        raise lines.error(f"has the edge {u} {v}, but the nodes are 1 to {nodes}")
    return u, v


def miscount(claimed: int, found: int) -> ValueError:
    return ValueError(f"the header promises {claimed} entries, but the file has {found}")


def counted_from_one(lines: Lines, nodes: int) -> Edges:
    chunks, weights = lines.take_edges()
    for chunk in chunks:
        chunk -= 1
    return Edges(chunks, np.arange(1, nodes + 1), weights)
