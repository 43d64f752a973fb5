from nx_kplex._kernels.work cimport Graph


cdef class OrderedGraph:
    cdef Graph view
    cdef readonly object offsets, neighbors, weights, edge_rank
    cdef object later, matrix
    cdef readonly int most_later
