"""Adjacency matrices as tables of text."""

import itertools
import math
import re

import numpy as np

from nx_kplex._files.evidence import Sign
from nx_kplex._files.labels import is_blank, is_count, is_number, is_text, two_kinds, typed
from nx_kplex._files.source import TRUTHS, Source
from nx_kplex._files.tables.dialect import SAMPLE_ROWS, Dialect, sniff
from nx_kplex._files.wording import shown
from nx_kplex._graph.from_arrays import Edges, from_integers
from nx_kplex._graph.headings import names_ends

# A table of counts has this share of zeros, even in its first columns, and an edge list seldom has.
_ZEROS = 0.25


def _parts(dialect: Dialect) -> tuple[list[str], list[list[str]], Sign]:
    """The column names, the other rows of the sample, and the sign that those start with a name."""
    names, rows = dialect.header, [row.cells for row in dialect.sample]
    are_words = [all(math.isnan(_value(cell)) for cell in row) for row in rows[:2]]
    if not names and (are_words == [True, False] or not rows[0][0]):
        names, *rows = rows
    if not (first := [row[0] for row in rows]):
        return names, rows, Sign.NONE
    is_index = names and is_count(first) and (len(names) < len(rows[0]) or not names[0])
    repeats_header = first in (names[: len(rows)], names[1:][: len(rows)])
    if is_index or repeats_header or all(map(is_text, first)):
        return names, rows, Sign.CONTENT
    are_ids = names and len(rows[0]) != len(set(first)) == len(rows) > 2
    is_binary = all(_value(cell) in (0, 1) for row in rows for cell in row[1:])
    return names, rows, Sign.WEAK if are_ids and is_binary else Sign.NONE


def _value(cell: str) -> float:
    """NaN for what no matrix holds."""
    if is_number(cell):
        return float(cell.replace(",", "."))
    return 0 if is_blank(cell) else TRUTHS.get(cell.lower(), math.nan)


def sign_of_matrix(dialect: Dialect) -> Sign:
    """Plain numbers that are square, or all 0 and 1, are a good sign. The others are weak."""
    names, rows, named = _parts(dialect)
    cells = [row[bool(named) :] for row in rows]
    width = len(cells[0]) if cells else 0
    if width < 2 or set(map(len, cells)) != {width} or math.isnan(sum(map(_value, cells[0]))):
        return Sign.NONE
    values = np.array([[_value(cell) for cell in row] for row in cells])
    is_binary, square = len(rows) > 2 and np.isin(values, (0, 1)).all(), values[:, : len(rows)]
    if np.isnan(values).any() or (width < 3 and not (is_binary and named and names)):
        return Sign.NONE
    is_square = len(rows) == width or SAMPLE_ROWS - 10 <= len(rows) < width
    if is_binary or (is_square and ((square == square.T).all() or not square.diagonal().any())):
        is_plain = width > 2 and all(is_number(cell or "0") for row in cells for cell in row)
        return Sign.CONTENT if is_plain and named != Sign.WEAK else Sign.WEAK
    # In an edge list, the names of the first column recur.
    is_roster = len({row[0] for row in rows if is_text(row[0])}) == len(rows) > 2
    is_sparse = (values[:, :2] == 0).mean() >= _ZEROS
    is_likely = named and names and (is_sparse or (is_roster and not names_ends(names)))
    return Sign.WEAK if is_likely else Sign.NONE


def read_adjacency_matrix(source: Source) -> Edges:
    if not (dialect := sniff(source)).sample:
        return from_integers([])
    names, sample, sign = _parts(dialect)
    named, lines = bool(sign), source.lines()
    rows = itertools.islice(dialect.rows(lines), len(dialect.sample) - len(sample), None)
    row_names, size = [], 0
    for number, (line, cells) in enumerate(rows):
        size = size or len(cells) - named
        values = {cell: _value(cell) for cell in set(cells[named:])}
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
        names = two_kinds(row_names, names)
    return typed(Edges(chunks, names, weights), str if source.given.nodetype is str else None)
