"""JSON: node-link data as NetworkX, D3 and vis.js write it, Cytoscape's elements, and CX."""

import json
from typing import Any

from nx_kplex._files.document import Document
from nx_kplex._files.evidence import Reading, Sign, choose
from nx_kplex._files.source import Source
from nx_kplex._graph.from_arrays import Edges
from nx_kplex._types import Node

_SOURCE, _TARGET = ("source", "from", "s"), ("target", "to", "t")


def _hashable(value: Any) -> Node:
    """NetworkX writes a tuple as a list, and D3 may put a node in place of its id."""
    if isinstance(value, dict):
        return _hashable(value.get("id"))
    return tuple(map(_hashable, value)) if isinstance(value, list) else value


def _fields(item: Any) -> dict[str, Any]:
    """Cytoscape and CX2 keep some one level down."""
    if not isinstance(item, dict):
        return {}
    inner = item.get("data") or item.get("v")
    return inner | item if isinstance(inner, dict) else item


def _first_of(fields: dict[str, Any], *keys: str) -> Any:
    return next((fields[key] for key in keys if key in fields), None)


def _aspect(document: list[Any], name: str) -> list[Any]:
    """CX may give one in several fragments."""
    fragments = (_fields(part).get(name) for part in document)
    return [item for items in fragments if isinstance(items, list) for item in items]


def _parts(document: Any) -> tuple[Any, Any, bool]:
    """The nodes, the links, and whether they are from CX."""
    if isinstance(document, dict) and "nodes" not in _fields(document):
        document = _first_of(_fields(document), "elements", "graph")
    if not isinstance(document, list) or not document:
        return _fields(document).get("nodes"), _first_of(_fields(document), "links", "edges"), False
    if all("data" in _fields(item) for item in document):
        links = [item for item in document if {"source", "target"} <= _fields(item).keys()]
        nodes = [item for item in document if not {"source", "target"} <= _fields(item).keys()]
        return nodes, links, False
    links = _aspect(document, "edges")
    by_id = {_hashable(link.get("@id")): link for link in map(_fields, links)}
    for attribute in map(_fields, _aspect(document, "edgeAttributes")):
        by_id.get(_hashable(attribute.get("po")), {})[str(attribute.get("n"))] = attribute.get("v")
    return _aspect(document, "nodes") or None, links, True


def _read(document: Any, source: Source) -> Edges:
    found, (nodes, links, is_cx) = Document(source), _parts(document)
    if not isinstance(nodes, list | dict) or not isinstance(links, list):
        raise ValueError(
            "this JSON has no lists of 'nodes' and of 'links' or 'edges': load it, and pass the "
            "edges to CSRGraph.from_edges"
        )
    keys = ("@id", "id") if is_cx else ("id", "key", "name")
    ids = [_hashable(_first_of(_fields(n), *keys) if isinstance(n, dict) else n) for n in nodes]
    columns = ("source", "target", str(source.given.weight or "weight"))
    for link in links:
        fields = dict(zip(columns, link, strict=False)) if isinstance(link, list) else _fields(link)
        u, v = _first_of(fields, *_SOURCE), _first_of(fields, *_TARGET)
        found.add_edge(_hashable(u), _hashable(v), fields)
    used = {end for pair in found.pairs for end in pair}
    by_place = None in ids or (
        not used <= set(ids) and all(type(end) is int and 0 <= end < len(ids) for end in used)
    )
    if not used <= set(ids) and set(map(str, used)) <= set(ids):
        is_close = by_place and any(ids[end] != str(end) for end in used)
        places = Reading("the ends as places in the list of nodes", "nodetype", int)
        by_id = Reading("ids", "nodetype", str, Sign.CONTENT if is_close else Sign.NONE)
        by_place &= choose(source, "the ids are the same numbers, as text", places, by_id) is int
        found.pairs = found.pairs if by_place else [(str(u), str(v)) for u, v in found.pairs]
    for place, (id, node) in enumerate(zip(ids, nodes, strict=True)):
        name = _hashable(_first_of(_fields(node), "n", "name")) if is_cx else None
        found.add_node(*((place, id) if by_place else (id, name)))
    return found.edges(must_be_declared=by_place)


def read_node_link(source: Source) -> Edges:
    try:
        return _read(json.loads(source.text()), source)
    except json.JSONDecodeError as error:
        raise ValueError(f"not valid JSON: {error}") from None
    except RecursionError:
        raise ValueError("it is nested more deeply than Python's recursion limit allows") from None
