"""Arrays of C structs that are freed together, also when an exception ends their function."""

from libc.stdint cimport int64_t
from libc.stdlib cimport calloc, free, malloc, realloc


cdef class Scratch:
    def __dealloc__(self):
        cdef int64_t i
        for i in range(self.count):
            free(self.blocks[i])
        free(self.blocks)

    cdef void* kept(self, void* block) except NULL:
        cdef void** blocks = self.blocks
        if block != NULL and self.count == self.capacity:
            blocks = <void**>realloc(blocks, (2 * self.capacity + 16) * sizeof(void*))
            if blocks != NULL:
                self.blocks, self.capacity = blocks, 2 * self.capacity + 16
        if block == NULL or blocks == NULL:
            free(block)
            raise MemoryError()
        self.blocks[self.count] = block
        self.count += 1
        return block

    cdef void* unset(self, int64_t count, size_t width) except NULL:
        return self.kept(malloc(max(count, 1) * width))

    cdef void* zeroed(self, int64_t count, size_t width) except NULL:
        return self.kept(calloc(max(count, 1), width))
