"""Edge lists and adjacency matrices."""

from __future__ import annotations

import itertools
import re
import warnings
from collections.abc import Callable, Iterator

import numpy as np

from nx_kplex._files.dialect import (
    SAMPLE_ROWS,
    Dialect,
    Hints,
    Row,
    choose_columns,
    is_number,
    is_text,
    names_ends,
    sniff,
)
from nx_kplex._files.text import Layout, Lines, shown
from nx_kplex._graph.from_arrays import Labelled, from_integers, from_labels

# Integers as programs write them, also from a column of floats. 007 is a name.
_WHOLE = re.compile(r"(0|-?[1-9]\d{0,17})(\.0+)?", re.ASCII)
_SAVETXT = re.compile(r"\d\.\d{18}e\+(0\d|1[0-4])", re.ASCII)


def _whole(cell: str) -> int | None:
    if match := _WHOLE.fullmatch(cell):
        return int(match[1])
    return int(float(cell)) if _SAVETXT.fullmatch(cell) and float(cell).is_integer() else None


class EdgeList:
    def __init__(self, reopen: Callable[[], Lines], dialect: Dialect, hints: Hints) -> None:
        self.reopen, self.dialect, self.hints = reopen, dialect, hints
        self.source, self.target = choose_columns(dialect, hints)
        self.first = dialect.sample[0]

    def read(self) -> Labelled:
        graph = None if self.hints.nodetype is str else self._read_integers()
        return graph or self._read_names()

    def _edges(self, lines: Lines) -> Iterator[tuple[Row, str, str]]:
        for row in self.dialect.rows(lines):
            cells = row.cells
            if cells == self.dialect.header:
                continue  # two files were joined
            if len(cells) <= max(self.source, self.target) or not (
                cells[self.source] and cells[self.target]
            ):
                raise ValueError(f"line {row.line} should name two nodes, but has {shown(cells)}")
            if len(cells) != len(self.first.cells) and self.hints.columns is None:
                self._check_ragged(row)
            yield row, cells[self.source], cells[self.target]

    def _check_ragged(self, row: Row) -> None:
        """More fields on some lines can be optional data, but also more nodes or a split name."""

        def more_nodes(cells: list[str]) -> bool:
            extra = "".join(cells[max(self.source, self.target) + 1 :][:1])
            if _whole(cells[self.target]) is not None:
                return extra.isdigit()
            return bool(extra) and not is_number(extra) and extra[0] != "{"

        headed = max(len(row.cells), len(self.first.cells)) <= len(self.dialect.header)
        if not headed and (more_nodes(row.cells) or more_nodes(self.first.cells)):
            raise ValueError(
                f"line {row.line} has {len(row.cells)} fields and line {self.first.line} has "
                f"{len(self.first.cells)}, as in an adjacency list or with unquoted names. "
                "If only two columns matter, pass columns=, and to skip a first line, header=True"
            )

    def _read_integers(self) -> Labelled | None:
        lines = self.reopen()
        layout = Layout(self.dialect.delimiter, self.source, self.target, len(self.first.cells))
        for row, source, target in self._edges(lines):
            u, v = _whole(source), _whole(target)
            if u is None or v is None:
                if self.hints.nodetype is not int:
                    return None
                if not all(re.fullmatch(r"[-+]?\d{1,18}", end) for end in (source, target)):
                    raise ValueError(f"line {row.line} has no two integers: {shown(row.cells)}")
                u, v = int(source), int(target)
            lines.store(u, v)
            if layout.delimiter.isascii():
                lines.skim(layout)
        graph = from_integers(lines.take_pairs())
        if self.hints.header is None and not self.dialect.header:
            self._refuse_size_line(graph, lines.pair_count - 1)
        return graph

    def _refuse_size_line(self, graph: Labelled, others: int) -> None:
        counts = [_whole(cell) for cell in self.first.cells]
        if len(counts) == 3 and counts[0] == counts[1]:
            counts = counts[1:]
        if len(counts) != 2 or counts[0] is None or counts[1] is None or not others:
            return
        adjacency, labels = graph
        nodes, edges = counts[0], counts[1]
        # The labels that only the first line has.
        lonely = {
            label
            for label in (nodes, edges)
            if (at := int(np.searchsorted(labels, label))) < len(labels)
            and len(adjacency.row(at)) <= 1
        }
        highest = max((int(label) for label in labels[-3:] if label not in lonely), default=0)
        counts_edges = edges in (others, 2 * others, others / 2) and nodes >= highest
        counts_nodes = nodes - highest in (0, 1) and edges > nodes + 1 and others > 3
        if counts_edges or counts_nodes:
            raise ValueError(
                f"line {self.first.line}, {shown(' '.join(self.first.cells))}, may be an edge or "
                "the numbers of nodes and edges: pass header=False or header=True"
            )

    def _read_names(self) -> Labelled:
        worded: list[Row] = []
        total = 0

        def pairs() -> Iterator[tuple[str, str]]:
            nonlocal total
            for row, source, target in self._edges(self.reopen()):
                total += 1
                if len(worded) <= 100 and (is_text(source) or is_text(target)):
                    worded.append(row)
                yield source, target

        adjacency, labels = from_labels(pairs())
        if (
            self.hints.nodetype is None
            and total > 2
            and 0 < len(worded) <= min(total / 100 + 1, 99)
        ):
            raise ValueError(
                f"line {worded[0].line} has words, {shown(worded[0].cells)}, where the others have "
                "numbers. If they name nodes, pass nodetype=str"
            )
        if self.hints.nodetype is None and all(map(is_number, labels)):
            self._refuse_formatted_numbers(list(labels))
        if self.hints.nodetype is None and not any(map(is_text, labels)):
            self._warn_of_missing_values(list(labels))
        if self.hints.comments is None and len(worded) > 0:
            self._refuse_hash_tags()
        degrees = np.diff(adjacency.offsets)
        first_is_apart = len(labels) > 4 and degrees[:2].tolist() == [1, 1]
        if (
            self.hints.header is None
            and not self.dialect.header
            and first_is_apart
            and np.median(degrees) > 1
            and all(map(is_text, labels[:2]))
        ):
            warnings.warn(
                f"line {self.first.line}, {shown(self.first.cells)}, is read as an edge, but its "
                "nodes occur nowhere else: pass header=True if it is a header, or header=False",
                stacklevel=7,
            )
        return adjacency, labels

    def _first_row_with(self, labels: set[str]) -> Row:
        return next(row for row, *ends in self._edges(self.reopen()) if labels & set(ends))

    def _refuse_formatted_numbers(self, labels: list[str]) -> None:
        """A spreadsheet may write 1200 as 1,200 or 1.2E+03, and so split or merge nodes."""
        formatted = {label for label in labels if not label.lstrip("+-").isdigit()}
        if 0 < len(formatted) < len(labels):
            row = self._first_row_with(formatted)
            raise ValueError(
                f"line {row.line} has {shown(row.cells)}, where other nodes are plain integers. "
                "To take the labels as they are written, pass nodetype=str"
            )

    def _warn_of_missing_values(self, labels: list[str]) -> None:
        """Among names NA is a name. Among integers it would join unrelated edges in one node."""
        missing = {label for label in labels if _whole(label) is None}
        if 0 < len(missing) < len(labels) and not any(map(is_number, missing)):
            row = self._first_row_with(missing)
            warnings.warn(
                f"line {row.line}, {shown(row.cells)}, may have a missing value. It is read as a "
                "node, and so all labels are strings: pass nodetype=str if that is right",
                stacklevel=8,
            )

    def _refuse_hash_tags(self) -> None:
        lines = self.reopen()
        for line in lines:
            skipped = lines.number > self.dialect.skipped_lines and self.dialect.is_comment(line)
            if skipped and re.match(r"\s*[#%]\w", line):
                cells = line.split(
                    None if self.dialect.delimiter == " " else self.dialect.delimiter
                )
                if len(cells) == len(self.first.cells) and not names_ends(cells):
                    raise lines.error(
                        f"may be a comment or an edge: {shown(line)}. "
                        "Pass comments='' to read it, or comments='#%' to skip it"
                    )


def _matrix_rows(dialect: Dialect) -> tuple[list[list[str]], bool]:
    """The sample without row and column names, and whether it has row names."""
    rows = [row.cells for row in dialect.sample]
    names = dialect.header
    if not names and not rows[0][0]:
        names, rows = rows[0], rows[1:]
    first_column = [row[0] for row in rows]
    named = bool(rows) and (
        all(map(is_text, first_column))
        or any(first_column == names[skip:][: len(rows)] for skip in (0, 1))
    )
    return [row[named:] for row in rows], named


def _looks_like_matrix(dialect: Dialect) -> bool:
    rows, _ = _matrix_rows(dialect)
    width = len(rows[0]) if rows else 0
    if width < 3 or not all(len(r) == width and all(is_number(c or "0") for c in r) for r in rows):
        return False
    values = np.array([[_value(cell) for cell in row] for row in rows])
    if len(rows) > 2 and np.isin(values, (0, 1)).all():
        return True
    square = values[:, : len(rows)]
    return (len(rows) == width or SAMPLE_ROWS - 10 <= len(rows) < width) and bool(
        (square == square.T).all() or not square.diagonal().any()
    )


def _value(cell: str) -> float:
    return float(cell.replace(",", ".") or 0)


def read_edge_list(reopen: Callable[[], Lines], hints: Hints, certain: bool) -> Labelled:
    dialect = sniff(reopen, hints)
    if not dialect.sample:
        if hints.comments is None and any(re.match(r"\s*#\w+\W+#\w", line) for line in reopen()):
            raise ValueError("every line looks like a comment: pass comments='' to read them")
        return from_integers([])
    if not certain and hints.columns is None and _looks_like_matrix(dialect):
        raise ValueError(
            "this may be an adjacency matrix: pass format='adjacency' or format='edgelist'"
        )
    return EdgeList(reopen, dialect, hints).read()


def read_adjacency_matrix(reopen: Callable[[], Lines], hints: Hints) -> Labelled:
    dialect = sniff(reopen, hints)
    if not dialect.sample:
        return from_integers([])
    _, named = _matrix_rows(dialect)
    rows: Iterator[Row] = dialect.rows(reopen())
    names = dialect.header
    if not names and not dialect.sample[0].cells[0]:
        names = next(rows).cells
    ends, row_names, size = [], [], 0
    for number, (line, cells) in enumerate(rows):
        size = size or len(cells) - named
        if len(cells) - named != size or not all(is_number(c or "0") for c in cells[named:]):
            raise ValueError(f"line {line} should have {size} numbers, but has {shown(cells)}")
        row_names.append(cells[0] if named else str(number))
        ends.append([column for column, cell in enumerate(cells[named:]) if _value(cell)])
    if len(ends) != size:
        raise ValueError(f"the matrix has {len(ends)} rows and {size} columns, so it is not square")
    names = names[-size:] if len(names) >= size else row_names
    if len(set(names)) != size or (named and names != row_names):
        raise ValueError("the rows and columns must have the same distinct names, in one order")
    numbers = [_whole(name) for name in names]
    labels = names if None in numbers or hints.nodetype is str else numbers
    pairs = (
        zip(itertools.repeat(u), (labels[v] for v in row))
        for u, row in zip(labels, ends, strict=True)
    )
    return from_labels(itertools.chain.from_iterable(pairs), labels)
