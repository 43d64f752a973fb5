"""Core decomposition, and cutting a graph down to some of its nodes and edges."""

import numpy as np

from libc.stdint cimport int64_t

from nx_kplex._kernels.basics cimport node_t, offset_t
from nx_kplex._kernels.watch cimport Watch, check, untimed_watch


def core_members(const offset_t[::1] offsets, const node_t[::1] neighbors, int64_t min_degree):
    """The nodes of the `min_degree`-core, ascending."""
    cdef node_t v, u, count, size = offsets.shape[0] - 1
    cdef int64_t e, done = 0, gone = 0
    cdef unsigned char[::1] alive = np.empty(size, np.uint8)
    degrees = np.full(size, -1, np.int32)
    cdef node_t[::1] degree = degrees
    cdef node_t[::1] queue = np.empty(size + 1, np.int32)
    cdef Watch watch = untimed_watch()
    min_degree = max(min_degree, 0)
    with nogil:
        for v in range(size):
            alive[v] = offsets[v + 1] - offsets[v] >= min_degree
        # Counting from the survivors' side never reads the lists of the many small nodes.
        for v in range(size):
            if alive[v]:
                count = 0
                for e in range(offsets[v], offsets[v + 1]):
                    count += alive[neighbors[e]]
                degree[v] = count
                queue[gone] = v
                gone += count < min_degree
                check(&watch, offsets[v + 1] - offsets[v])
        while done < gone:
            v = queue[done]
            done += 1
            for e in range(offsets[v], offsets[v + 1]):
                u = neighbors[e]
                queue[gone] = u
                gone += degree[u] == min_degree
                degree[u] -= 1
            check(&watch, offsets[v + 1] - offsets[v])
    return np.flatnonzero(degrees >= min_degree).astype(np.int32)


def smallest_last(const offset_t[::1] offsets, const node_t[::1] neighbors):
    """Remove a node of least degree until none is left.

    Returns the nodes in that order and the degree of each, in the same order, when it went. The
    running maximum of those is the core number. Lists may be unsorted and may repeat a node.
    """
    cdef node_t i, v, u, front, size = offsets.shape[0] - 1
    cdef offset_t e
    degrees = np.diff(offsets).astype(np.int32)
    cdef node_t[::1] degree = degrees
    cdef node_t[::1] start = np.zeros(degrees.max(initial=0) + 3, np.int32)
    cdef node_t[::1] place = np.empty(size, np.int32)
    cdef node_t[::1] order = np.empty(size, np.int32)
    cdef node_t[::1] last_degree = np.empty(size, np.int32)
    cdef Watch watch = untimed_watch()
    with nogil:
        for v in range(size):
            start[degree[v] + 2] += 1
        for i in range(1, start.shape[0]):
            start[i] += start[i - 1]
        for v in range(size):
            place[v] = start[degree[v] + 1]
            order[place[v]] = v
            start[degree[v] + 1] += 1
        # order[i + 1:] stays sorted by degree, with degree d from max(start[d], i + 1) on.
        for i in range(size):
            v = order[i]
            last_degree[i] = degree[v]
            for e in range(offsets[v], offsets[v + 1]):
                u = neighbors[e]
                if place[u] > i:
                    front = max(start[degree[u]], i + 1)
                    start[degree[u]] = front + 1
                    degree[u] -= 1
                    order[place[u]] = order[front]
                    place[order[front]] = place[u]
                    order[front] = u
                    place[u] = front
            check(&watch, 4 * (offsets[v + 1] - offsets[v]))
    return np.asarray(order), np.asarray(last_degree)


def induced(const offset_t[::1] offsets, const node_t[::1] neighbors, const node_t[::1] nodes):
    """The subgraph on distinct `nodes`, with nodes[i] renamed to i. Its lists come out sorted."""
    cdef node_t i, u, size = nodes.shape[0]
    cdef offset_t e
    cdef node_t[::1] name = np.full(offsets.shape[0], -1, np.int32)
    cdef offset_t[::1] start = np.zeros(size + 1, np.int64)
    cdef offset_t used = 0
    cdef bint ascending = True
    cdef Watch watch = untimed_watch()
    for i in range(size):
        name[nodes[i]] = i
        used += offsets[nodes[i] + 1] - offsets[nodes[i]]
        ascending &= i == 0 or nodes[i - 1] < nodes[i]
    kept = np.empty(used + 1, np.int32)
    cdef node_t[::1] lists = kept
    used = 0
    with nogil:
        for i in range(size):
            if not ascending and size == offsets.shape[0] - 1:
                used += offsets[nodes[i] + 1] - offsets[nodes[i]]
            else:
                for e in range(offsets[nodes[i]], offsets[nodes[i] + 1]):
                    lists[used] = name[neighbors[e]]
                    used += lists[used] >= 0
                check(&watch, offsets[nodes[i] + 1] - offsets[nodes[i]])
            start[i + 1] = used
    if ascending:
        return np.asarray(start), kept[:used]
    # Writing each node into its neighbours' lists, in order, sorts them.
    cdef offset_t[::1] cursor = np.array(start)
    with nogil:
        for i in range(size):
            for e in range(offsets[nodes[i]], offsets[nodes[i] + 1]):
                u = name[neighbors[e]]
                if u >= 0:
                    lists[cursor[u]] = i
                    cursor[u] += 1
            check(&watch, offsets[nodes[i] + 1] - offsets[nodes[i]])
    return np.asarray(start), kept[:used]
