"""Adjacency matrices as tables of text."""

import itertools
import math
import re

from nx_kplex._files.labels import is_count, is_text, typed
from nx_kplex._files.source import Source
from nx_kplex._files.tables.dialect import sniff
from nx_kplex._files.tables.matrices import cell_value, matrix_parts
from nx_kplex._files.wording import shown
from nx_kplex._graph.from_arrays import Edges, from_integers
from nx_kplex._graph.two_kinds import two_kinds


def read_adjacency_matrix(source: Source) -> Edges:
    if not (dialect := sniff(source)).sample:
        return from_integers([])
    names, sample, evidence = matrix_parts(dialect)
    named, lines = bool(evidence), source.lines()
    rows = itertools.islice(dialect.rows(lines), len(dialect.sample) - len(sample), None)
    row_names, size = [], 0
    for number, (line, cells) in enumerate(rows):
        size = size or len(cells) - named
        values = {cell: cell_value(cell) for cell in set(cells[named:])}
        if len(cells) - named != size or math.isnan(sum(values.values())):
            raise ValueError(f"line {line} should have {size} numbers, but has {shown(cells)}")
        row_names.append(cells[0] if named else str(number))
        for at, cell in enumerate(cells[named:]):
            if values[cell]:
                lines.store(number, at, values[cell])
    chunks, weights = lines.take_edges()
    is_square, has_names = len(row_names) == size, len(names) >= size
    if not has_names:
        names = row_names if is_square else list(map(str, range(size)))
    names = names[len(names) - size :]
    # R numbers rows that have no names, and rewrites the headings that are no identifiers.
    if named and names == [re.sub(r"[^\w.]", ".", re.sub(r"^(?=\d)", "X", n)) for n in row_names]:
        names = row_names
    top_count = None
    is_counted = is_count(row_names) and all(map(is_text, names))
    if len(set(names)) < size or len(set(row_names)) < len(row_names):
        raise ValueError("the rows, and the columns, must have distinct names")
    if not (is_square and (not named or names == row_names or is_counted)):
        if named and has_names and any(map(is_text, set(names) & set(row_names))):
            raise ValueError("rows and columns share names, but not all, or not in one order")
        if not (named and has_names and set(names).isdisjoint(row_names)):
            source.warn(
                f"its {len(row_names)} rows and {size} columns are read as two kinds of node"
            )
        for chunk in chunks:
            chunk[:, 1] += len(row_names)
        names, top_count = two_kinds(row_names, names), len(row_names)
    return typed(
        Edges(chunks, names, weights, top_count), str if source.given.nodetype is str else None
    )
