"""SciPy's sparse matrices."""

from __future__ import annotations

from nx_kplex._files.formats.counted import check_claim
from nx_kplex._files.formats.libraries import damage_named, optional_library
from nx_kplex._files.source import Source
from nx_kplex._graph import from_tables
from nx_kplex._graph.from_arrays import Edges


def read_npz(source: Source) -> Edges:
    sparse = optional_library("scipy.sparse", "a .npz file")
    with damage_named("sparse matrix of SciPy", source):
        matrix = sparse.load_npz(source.stream)
        # SciPy's compiled code trusts the indices.
        if hasattr(matrix, "check_format"):
            matrix.check_format(full_check=True)
    check_claim(matrix.shape[0], matrix.nnz, 1)
    return from_tables.from_scipy(matrix, source.weighted)
