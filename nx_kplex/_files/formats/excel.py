"""Excel, Parquet and SciPy's sparse matrices, each through an optional library."""

import contextlib
import csv
import importlib
import io
import itertools
import operator
import os
import warnings
from collections.abc import Iterator
from typing import Any

import numpy as np

from nx_kplex._files.containers import check_expansion
from nx_kplex._files.evidence import Reading, choose
from nx_kplex._files.formats.counted import check_claim
from nx_kplex._files.formats.edge_list import on_two_sides, read_edge_list
from nx_kplex._files.source import Source
from nx_kplex._files.tables import ambiguities as doubts
from nx_kplex._files.tables.columns import choose_ends, value_column
from nx_kplex._files.tables.dialect import SAMPLE_ROWS
from nx_kplex._files.wording import keyword, shown
from nx_kplex._graph import from_tables
from nx_kplex._graph.from_arrays import Edges

_MOST_CELLS = 10**8
_TOO_MANY_CELLS = f"a sheet has over {_MOST_CELLS:,} cells, empty ones included"


def _library(module: str, what: str) -> Any:
    try:
        return importlib.import_module(module)
    except ImportError:
        package = module.partition(".")[0]
        raise ImportError(f"reading {what} needs {package}: pip install {package}") from None


@contextlib.contextmanager
def _damage_named(what: str, source: Source) -> Iterator[None]:
    """The libraries fail on damaged files in many ways, and warn of parts that are not needed."""
    source.stream.seek(0)
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (MemoryError, TimeoutError):
        raise
    except Exception as error:
        raise ValueError(f"not valid {what}: {error or type(error).__name__}") from error


def _filled_rows(sheet: Any) -> Iterator[tuple[Any, ...]]:
    """Without the empty cells at their ends, which a style can put anywhere."""
    cells = 0
    # Some programs state a wrong extent.
    sheet.reset_dimensions()
    for row in sheet.values:
        if (cells := cells + len(row)) > _MOST_CELLS:
            raise ValueError(_TOO_MANY_CELLS)
        if row and row[-1] is None:
            filled = map(operator.is_not, row, itertools.repeat(None))
            row = row[: max(itertools.compress(itertools.count(1), filled), default=0)]
        yield row


def _chosen_sheet(source: Source, sheets: list[Any]) -> Any:
    titles, name = [sheet.title for sheet in sheets], source.given.sheet
    if name is None:
        with _damage_named("Excel", source):
            filled = [sheet.title for sheet in sheets if any(_filled_rows(sheet))] or [titles[0]]
        readings = (Reading(f"the sheet {title!r}", "sheet", title) for title in filled[:9])
        name = choose(source, "it has others", *readings)
    if isinstance(name, int) and name < len(sheets):
        return sheets[name]
    # The command cannot tell the name 2024 from a position.
    if str(name) not in titles:
        raise ValueError(f"there is no sheet {name!r}: the sheets are {shown(titles, 300)}")
    return sheets[titles.index(str(name))]


def open_sheet(source: Source) -> Source:
    """Makes the source a CSV file whose lines are the rows of its sheet."""
    openpyxl, text = _library("openpyxl", "Excel"), io.StringIO()
    with _damage_named("Excel", source):
        book = openpyxl.load_workbook(source.stream, True, data_only=True)
    with contextlib.closing(book):
        sheet = _chosen_sheet(source, book.worksheets)
        with _damage_named("Excel", source):
            rows = list(_filled_rows(sheet))
    while rows and not rows[-1]:
        rows.pop()
    width = max(map(len, rows), default=0)
    if width * sum(map(bool, rows)) > _MOST_CELLS:
        raise ValueError(_TOO_MANY_CELLS)
    csv.writer(text).writerows([*row, *[None] * (width - len(row))] if row else () for row in rows)
    source.stream, source.encoding = io.BytesIO(text.getvalue().encode()), "utf-8"
    source.given.delimiter, source.given.sheet = ",", None
    return source


def read_excel(source: Source) -> Edges:
    return read_edge_list(open_sheet(source))


def _values(column: Any) -> Any:
    """Of an Arrow column. Equal labels from its dictionary become one object."""
    if not hasattr(column.type, "index_type"):
        return column
    parts = [np.empty(0, object)]
    for part in getattr(column, "chunks", [column]):
        labels = np.array([*part.dictionary.to_pylist(), None], object)
        parts.append(labels[part.indices.fill_null(len(labels) - 1).to_numpy()])
    return np.concatenate(parts)


def _first_rows(file: Any, header: list[str], flat: list[str]) -> list[list[str]]:
    """The columns that are not `flat`, such as those of lists, are left blank."""
    for batch in file.iter_batches(SAMPLE_ROWS, columns=flat, use_threads=False):
        cells = dict(zip(batch.schema.names, batch.columns, strict=True))
        columns = (
            map(str, np.asarray(_values(cells[name]))) if name in flat else [""] * len(batch)
            for name in header
        )
        return [list(row) for row in zip(*columns, strict=True) if any(row)]
    return []


def read_parquet(source: Source) -> Edges:
    parquet = _library("pyarrow.parquet", "Parquet")
    with _damage_named("Parquet", source):
        schema = parquet.read_schema(source.stream)
        header = [name for name in schema.names if not name.startswith("__index_level_")]
        flat = [
            field.name for field in schema if field.name in header and not field.type.num_fields
        ]
        levels = (schema.pandas_metadata or {}).get("index_columns", ())
        index = [header.index(name) for name in levels if name in header]
        # A label that is stored once must not be copied for each row.
        file = parquet.ParquetFile(source.stream, read_dictionary=flat)
        groups = map(file.metadata.row_group, range(file.num_row_groups))
        size = max(8 * file.metadata.num_rows, sum(group.total_byte_size for group in groups))
    check_expansion(size, source.stream.seek(0, os.SEEK_END))
    with _damage_named("Parquet", source):
        rows = _first_rows(file, header, flat)
    ends = choose_ends(source, header, rows, index=index)
    if max(ends) >= len(header):
        raise ValueError(f"it needs columns {ends} for the nodes, but has only {header}")
    value = value_column(source, header, rows, ends)
    if value is not None and header[value] not in flat and not source.weighted:
        value = None
    names = [header[at] for at in (*ends, value) if at is not None]
    if nested := [name for name in names if name not in flat]:
        raise ValueError(
            f"the column {nested[0]!r} holds lists or records, not one value for each edge: "
            f"pass {keyword('weight' if nested[0] in names[2:] else 'columns')} to choose another"
        )
    with _damage_named("Parquet", source):
        u, v, *rest = file.read(names, use_threads=False).select(names).columns
    weights = _values(rest[0]) if rest else None
    if rest and not source.weighted and len(zeros := np.flatnonzero(np.asarray(weights) == 0)):
        source.note_value("0", int(zeros[0]) + 1)
    if source.given.nodetype is not None:
        u, v = (c.cast("string" if source.given.nodetype is str else "int64") for c in (u, v))
    try:
        edges = from_tables.from_edges(_values(u), _values(v), source.weighted and weights)
    except TypeError as error:
        raise ValueError(f"its columns {names} hold no edges: {error}") from None
    if isinstance(edges.labels, np.ndarray):
        doubts.of_two_kinds(source, header, ends, edges)
    return on_two_sides(edges) if source.given.format == "bipartite" else edges


def read_npz(source: Source) -> Edges:
    sparse = _library("scipy.sparse", "a .npz file")
    with _damage_named("sparse matrix of SciPy", source):
        matrix = sparse.load_npz(source.stream)
        # SciPy's compiled code trusts the indices.
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    check_claim(matrix.shape[0], matrix.nnz, 1)
    return from_tables.from_scipy(matrix, source.weighted)
