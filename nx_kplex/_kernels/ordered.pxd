from nx_kplex._kernels.basics cimport node_t, offset_t
from nx_kplex._kernels.work cimport Graph


cdef offset_t[::1] later_starts(const offset_t[::1] offsets, const node_t[::1] neighbors)


cdef class OrderedGraph:
    cdef Graph view
    cdef readonly object offsets, neighbors, weights, edge_rank
    cdef object later, matrix
    cdef readonly int most_later
