cimport cython
from libc.stdint cimport uint8_t

from nx_kplex._kernels.support.basics cimport node_t


@cython.final
cdef class Draws:
    cdef object generator, state_before
    cdef bytes block
    cdef const uint8_t* words
    cdef int used, size
    cdef bint is_plain

    cdef int refill(self) except -1
    cdef node_t below(self, node_t count) except -1 nogil
    cdef int shuffle(self, node_t[::1] order) except -1
