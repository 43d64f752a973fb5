"""Builds adjacency arrays from pairs of node numbers."""

import numpy as np

from nx_kplex._kernels.basics cimport node_t, offset_t
from nx_kplex._kernels.watch cimport Watch, check, untimed_watch


def from_pairs(list chunks not None, node_t size):
    """Loops and repeats are dropped. `chunks`, a list of m-by-2 arrays, is emptied to save memory."""
    cdef offset_t[::1] offsets = np.zeros(<offset_t>size + 1, np.int64)
    cdef const node_t[:, ::1] pairs
    cdef offset_t e, used = 0
    cdef node_t u, v
    cdef Watch watch = untimed_watch()
    for pairs in chunks:
        for e in range(pairs.shape[0]):
            u, v = pairs[e, 0], pairs[e, 1]
            if not (0 <= u < size and 0 <= v < size):
                raise ValueError(f"the edge ({u}, {v}) has an end outside the {size} nodes")
            offsets[u + 1] += u != v
            offsets[v + 1] += u != v
            check(&watch, 1)
    offsets = np.cumsum(offsets)
    cdef offset_t[::1] cursor = np.array(offsets)
    cdef node_t[::1] unsorted = np.empty(offsets[size], np.int32)
    while chunks:
        pairs = chunks.pop()
        with nogil:
            for e in range(pairs.shape[0]):
                u, v = pairs[e, 0], pairs[e, 1]
                if u != v:
                    unsorted[cursor[u]] = v
                    unsorted[cursor[v]] = u
                    cursor[u] += 1
                    cursor[v] += 1
                check(&watch, 1)
    pairs = None

    # Writing each node into its neighbours' lists, in order, sorts them.
    cursor[:] = offsets
    neighbors = np.empty(offsets[size], np.int32)
    cdef node_t[::1] lists = neighbors
    with nogil:
        for v in range(size):
            for e in range(offsets[v], offsets[v + 1]):
                u = unsorted[e]
                lists[cursor[u]] = v
                cursor[u] += 1
            check(&watch, offsets[v + 1] - offsets[v])
        for v in range(size):
            u = -1
            for e in range(offsets[v], cursor[v]):
                lists[used] = lists[e]
                used += lists[e] != u
                u = lists[e]
            check(&watch, cursor[v] - offsets[v])
            cursor[v] = used
    unsorted = None
    kept = neighbors[:used] if 8 * used > 7 * offsets[size] else neighbors[:used].copy()
    return np.append(0, cursor[:size]), kept
