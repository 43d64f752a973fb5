"""GraphML, GML and Pajek, parsed by NetworkX."""

from __future__ import annotations

import re
from typing import Any

import networkx as nx

from nx_kplex._files.text import Lines
from nx_kplex._graph.from_arrays import Labelled, from_labels


def _parse_gml(text: str) -> nx.Graph[Any]:
    # Without this NetworkX refuses repeated edges.
    text = re.sub(r"(?m)^\s*multigraph\s+0\s*$", "", text)
    if not re.search(r"(?m)^\s*multigraph\s+1", text):
        text = re.sub(r"\bgraph\s*\[", "graph [ multigraph 1 ", text, count=1)
    G: nx.Graph[Any] = nx.parse_gml(text, label=None)  # type: ignore[call-overload]
    labels = dict(G.nodes(data="label"))
    usable = None not in labels.values() and len(set(labels.values())) == len(G)
    return nx.relabel_nodes(G, labels) if usable else G


def _parse_pajek(text: str) -> nx.Graph[Any]:
    lines = [line for line in map(str.strip, text.split("\n")) if line and line[0] != "%"]
    claimed = re.search(r"(?im)^\s*\*vertices\s+(\d+)", text)
    if claimed is None or int(claimed[1]) > len(lines):
        raise ValueError("'*Vertices n' must be followed by a line for each of the n vertices")
    if re.search(r"(?im)^\s*\*(edges|arcs)list", text):
        raise ValueError("'*Edgeslist' and '*Arcslist' sections are not supported")
    # NetworkX skips a line with one field without a word.
    edge_sections = re.search(r"(?im)^\s*\*(edges|arcs)", text)
    short = edge_sections and re.compile(r"(?m)^[ \t]*[^\s*%]+[ \t]*$").search(
        text, edge_sections.end()
    )
    if short:
        raise ValueError(f"line {text.count(chr(10), 0, short.start()) + 1} has only one vertex")
    G: nx.Graph[Any] = nx.parse_pajek(lines)
    if len(G) != int(claimed[1]):
        raise ValueError(f"it announces {claimed[1]} vertices, but names {len(G)} distinct ones")
    return G


def _parse_graphml(text: str) -> nx.Graph[Any]:
    G: nx.Graph[Any] = nx.parse_graphml(text.lstrip())
    return G


PARSERS = {"graphml": _parse_graphml, "gml": _parse_gml, "pajek": _parse_pajek}


def read_markup(lines: Lines, format: str) -> Labelled:
    text = "".join(lines)
    try:
        G = PARSERS[format](text)
    except MemoryError:
        raise
    except Exception as error:
        # The parsers fail on damaged files in many ways, none of them documented.
        raise ValueError(f"not valid {format}: {error or type(error).__name__}") from error
    return from_labels(G.edges(), G)
