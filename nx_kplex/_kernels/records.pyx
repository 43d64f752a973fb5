"""Reads packed results. A record is a size and then that many node numbers."""

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.list cimport PyList_GET_ITEM, PyList_New, PyList_SET_ITEM
from cpython.object cimport PyObject
from cpython.ref cimport Py_INCREF
from cpython.tuple cimport PyTuple_New, PyTuple_SET_ITEM

from nx_kplex._kernels.basics cimport node_t, offset_t

cdef extern from "Python.h":
    object PyFrozenSet_New(PyObject* iterable)
    int PySet_Add(object target, PyObject* key) except -1


@cython.final
cdef class Results:
    """Iterates over the records of a generator of (records, labels), as objects of type `kind`.

    Unlike a generator, it keeps failing after an error, so that a loop that resumes it cannot
    take the results so far for all of them.
    """

    cdef object batches, kind
    cdef list labels
    cdef const node_t[::1] records
    cdef Py_ssize_t position, end
    cdef bint running
    cdef str failure
    cdef object __weakref__

    def __cinit__(self, batches, kind=frozenset):
        self.batches = batches
        self.kind = kind

    def __iter__(self):
        return self

    def __next__(self):
        if self.running:
            raise ValueError("this iterator is already running")
        self.running = True
        try:
            # `list(results)` runs no bytecode, so nothing else would look for Ctrl-C.
            PyErr_CheckSignals()
            while self.position == self.end:
                if self.failure is not None:
                    raise RuntimeError(f"this search was cut short by {self.failure}")
                self.records, self.labels = next(self.batches)
                self.position = 0
                self.end = self.records.shape[0]
            return self.unpack()
        except StopIteration:
            raise
        except BaseException as error:
            self.failure = self.failure or type(error).__name__
            self.stop()
            raise
        finally:
            self.running = False

    def close(self):
        """Stop the search and free its memory."""
        if self.running:
            raise ValueError("this iterator is already running")
        self.stop()

    cdef stop(self):
        self.position = self.end = 0
        self.records = self.labels = None
        self.batches.close()

    cdef object unpack(self):
        cdef Py_ssize_t i, size = self.records[self.position]
        cdef const node_t* nodes = &self.records[self.position] + 1
        self.position += size + 1
        if self.kind is frozenset:
            result = PyFrozenSet_New(NULL)
            for i in range(size):
                PySet_Add(result, PyList_GET_ITEM(self.labels, nodes[i]))
            return result
        result = PyList_New(size) if self.kind is list else PyTuple_New(size)
        for i in range(size):
            label = <object>PyList_GET_ITEM(self.labels, nodes[i])
            Py_INCREF(label)
            if self.kind is list:
                PyList_SET_ITEM(result, i, label)
            else:
                PyTuple_SET_ITEM(result, i, label)
        return result


def split(records):
    """Each record's nodes, as a view of the array."""
    cdef const node_t[::1] sizes = records
    cdef Py_ssize_t at = 0
    groups = []
    while at < sizes.shape[0]:
        groups.append(records[at + 1:at + 1 + sizes[at]])
        at += sizes[at] + 1
    return groups


def rename(node_t[::1] records, const node_t[::1] names):
    """Replace each node by its name, in place."""
    cdef Py_ssize_t i, at = 0
    while at < records.shape[0]:
        for i in range(at + 1, at + 1 + records[at]):
            records[i] = names[records[i]]
        at += records[at] + 1


def connected(const node_t[::1] records, const offset_t[::1] offsets, const node_t[::1] neighbors):
    """The records whose nodes induce a connected subgraph."""
    cdef node_t[::1] kept = np.empty(records.shape[0], np.int32)
    cdef unsigned char[::1] unreached = np.zeros(offsets.shape[0], np.uint8)
    cdef Py_ssize_t i, done, reached, at = 0, used = 0
    cdef offset_t e
    while at < records.shape[0]:
        for i in range(at + 2, at + 1 + records[at]):
            unreached[records[i]] = 1
        # The copy is written in the order in which a search from its first node reaches it.
        kept[used], kept[used + 1] = records[at], records[at + 1]
        done, reached = 0, 1
        while done < reached:
            done += 1
            for e in range(offsets[kept[used + done]], offsets[kept[used + done] + 1]):
                if unreached[neighbors[e]]:
                    unreached[neighbors[e]] = 0
                    reached += 1
                    kept[used + reached] = neighbors[e]
        for i in range(at + 2, at + 1 + records[at]):
            unreached[records[i]] = 0
        if reached == records[at]:
            used += reached + 1
        at += records[at] + 1
        PyErr_CheckSignals()
    return np.asarray(kept)[:used]


def count(const node_t[::1] records):
    cdef Py_ssize_t at = 0, total = 0
    while at < records.shape[0]:
        at += records[at] + 1
        total += 1
    return total
