"""Fills the dictionaries of a new ``nx.Graph``, in the order that ``G.copy`` would."""

from cpython.dict cimport PyDict_Copy, PyDict_CheckExact, PyDict_GetItemWithError
from cpython.exc cimport PyErr_CheckSignals
from cpython.object cimport PyObject

from nx_kplex._kernels.support.arrays cimport Lists, lists_of
from nx_kplex._kernels.support.basics cimport node_t, offset_t

cdef extern from "Python.h":
    # The cycle collector would walk the whole heap again and again while the copy grows.
    int PyGC_Disable()
    int PyGC_Enable()


cdef inline dict copied(attributes):
    return PyDict_Copy(attributes) if PyDict_CheckExact(attributes) else dict(attributes)


def copy_subgraph(
    list nodes not None, attributes, rows, dict new_nodes, dict new_rows, adjacency=None
):
    """Fill the two empty dicts with these nodes, and with the edges in `rows` between them.

    With `adjacency`, whose node i is ``nodes[i]``, only its edges are copied.
    """
    cdef dict row, later
    cdef Lists kept
    cdef PyObject* other_row
    cdef node_t v
    cdef offset_t e
    if adjacency is not None:
        kept = lists_of(adjacency[0], adjacency[1])
    cdef bint was_collecting = PyGC_Disable()
    try:
        for node in nodes:
            new_nodes[node], new_rows[node] = copied(attributes[node]), {}
        later = new_rows.copy()
        for v in range(len(nodes)):
            node = nodes[v]
            row = new_rows[node]
            if adjacency is not None:
                later = {}
                for e in range(kept.offsets[v], kept.offsets[v + 1]):
                    if kept.neighbors[e] > v:
                        other = nodes[kept.neighbors[e]]
                        later[other] = new_rows[other]
            for other, data in rows[node].items():
                other_row = PyDict_GetItemWithError(later, other)
                if other_row != NULL:
                    held = <dict>other_row
                    row[other] = held[node] = copied(data)
            later.pop(node, None)
            PyErr_CheckSignals()
    finally:
        if was_collecting:
            PyGC_Enable()
