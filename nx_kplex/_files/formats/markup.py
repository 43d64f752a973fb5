"""GraphML and GEXF, parsed by Expat."""

from typing import Any
from xml.parsers import expat

from nx_kplex._files.formats.document import MOST_DEPTH, TOO_DEEP, Document
from nx_kplex._files.source import Source
from nx_kplex._files.wording import shown
from nx_kplex._graph.from_arrays import Edges


class _Xml:
    """GraphML and GEXF, of any version and namespace."""

    def __init__(self, source: Source, format: str) -> None:
        self.source, self.format, self.found = source, format, Document(source)
        self.path: list[str] = []
        self.graphs, self.direction = 0, ""
        self.names: dict[str | None, str] = {}  # of the edges' attributes, by id
        self.attribute = ""  # the one being read
        self.of_edges = False
        self.text: list[str] | None = None

    def read(self) -> Edges:
        parser = expat.ParserCreate("utf-8")
        parser.StartElementHandler, parser.EndElementHandler = self._start, self._end
        parser.EntityDeclHandler = self._refuse_entities
        if self.source.weighted:
            parser.CharacterDataHandler = self._characters
        try:
            for number, piece in enumerate(self.source.pieces()):
                parser.Parse(piece if number else piece.lstrip())
            parser.Parse("", True)
        except expat.ExpatError as error:
            raise ValueError(f"not valid {self.format}: {error}") from None
        if not self.graphs:
            raise ValueError(f"not valid {self.format}: it holds no graph")
        return self.found.edges()

    def _refuse_entities(self, name: str, is_parameter: bool, value: str | None, *_: Any) -> None:
        if value is None or "&" in value:
            raise ValueError(f"the XML entity {shown(name)} refers to others or to a file")

    def _characters(self, text: str) -> None:
        if self.text is not None:
            self.text.append(text)

    def _start(self, name: str, attributes: dict[str, str]) -> None:
        name, parent = name.rpartition(":")[2], "".join(self.path[-1:])
        self.path.append(name)
        if len(self.path) > MOST_DEPTH:
            raise ValueError(TOO_DEEP)
        found, get = self.found, attributes.get
        if name == "graph" and len(self.path) == 2:
            self.graphs += 1
            usual = "undirected" if self.format == "gexf" else "directed"
            self.direction = get("edgedefault") or get("defaultedgetype") or usual
        if self.graphs > 1:
            self.source.note_more("graph")
        elif name == "node" and parent in ("graph", "nodes"):
            found.add_node(get("id"), get("label") if self.format == "gexf" else None)
        elif name == "edge" and parent in ("graph", "edges"):
            found.add_edge(get("source"), get("target"), attributes)
            direction = get("type" if self.format == "gexf" else "directed", self.direction)
            self.source.note_direction(direction in ("directed", "true", "1"))
        elif name == "hyperedge":
            raise ValueError("it has hyperedges, which a graph cannot hold")
        elif name == "attributes":
            self.of_edges = get("class") == "edge"
        elif name in ("key", "attribute"):
            of_edges = self.of_edges or (name == "key" and get("for", "all") in ("edge", "all"))
            self.attribute = (get("attr.name") or get("title") or get("id") or "") * of_edges
            self.names |= {get("id"): self.attribute} if of_edges else {}
            if self.attribute == "weight":
                self.source.weights_called = "weight"
        elif not self.source.weighted:
            return
        elif name == "attvalue" and self.path[-3:-2] == ["edge"] and found.pairs:
            found.values[self.names.get(get("for", get("id")), "")][len(found.pairs) - 1] = get(
                "value"
            )
        elif name == "default" or (parent == "edge" and get("key") in self.names):
            self.attribute, self.text = self.names.get(get("key"), self.attribute), []

    def _end(self, name: str) -> None:
        name, text, self.text = self.path.pop(), "".join(self.text or ()).strip(), None
        if text and self.attribute and (name == "default" or self.found.pairs):
            place = None if name == "default" else len(self.found.pairs) - 1
            self.found.values[self.attribute][place] = text


def read_graphml(source: Source) -> Edges:
    return _Xml(source, "graphml").read()


def read_gexf(source: Source) -> Edges:
    return _Xml(source, "gexf").read()
