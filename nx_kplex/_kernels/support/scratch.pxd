from libc.stdint cimport int64_t


cdef class Scratch:
    cdef void** blocks
    cdef int64_t count, capacity

    cdef void* kept(self, void* block) except NULL
    cdef void* unset(self, int64_t count, size_t width) except NULL
    cdef void* zeroed(self, int64_t count, size_t width) except NULL
