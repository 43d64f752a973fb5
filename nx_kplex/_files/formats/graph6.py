"""graph6 and sparse6, through NetworkX."""

from __future__ import annotations

import re
from typing import Any

import networkx as nx
import numpy as np

from nx_kplex._files.formats.counted import check_claim
from nx_kplex._files.source import Source
from nx_kplex._files.wording import shown
from nx_kplex._graph.from_arrays import Edges, from_labels


def read_graph6(source: Source) -> Edges:
    first, *others = source.text().split(maxsplit=1) or [""]
    data = re.sub(r"^>>\w+6<<", "", first)
    if not re.fullmatch(r":?[?-~]+", data):
        raise ValueError(f"{shown(data)} is neither graph6 nor sparse6")
    source.note_direction(False)
    if others:
        source.note_more("graph")
    if wide := re.match(r":?~~(.{6})", data):
        nodes = sum(ord(c) - 63 << 6 * i for i, c in enumerate(wide[1][::-1]))
        # NetworkX, which decodes it, takes microseconds for each node.
        check_claim(nodes, len(data), 1, spare=10**6)
    decode: Any = nx.from_sparse6_bytes if data[0] == ":" else nx.from_graph6_bytes
    try:
        G = decode(data.encode())
    except (nx.NetworkXError, IndexError) as error:
        raise ValueError(f"not valid graph6: {error}") from error
    return from_labels(G.edges(), G)._replace(labels=np.arange(len(G)))
