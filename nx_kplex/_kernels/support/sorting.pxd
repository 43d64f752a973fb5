# Sorts node numbers without the GIL.

from libc.stdint cimport int64_t
from libc.stdlib cimport qsort

from nx_kplex._kernels.support.basics cimport node_t


cdef inline int compare_nodes(const void* a, const void* b) noexcept nogil:
    cdef node_t first = (<const node_t*>a)[0], second = (<const node_t*>b)[0]
    return (first > second) - (first < second)


cdef inline void sort_nodes(node_t* nodes, int64_t count) noexcept nogil:
    qsort(nodes, count, sizeof(node_t), compare_nodes)
