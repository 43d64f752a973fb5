"""Finds a k-plex of `min_size` nodes or more in one seed, and stops there.

The partition bound and its branching set are those of Jiang et al. (2021).
"""

from cpython.pycapsule cimport PyCapsule_New

from nx_kplex._kernels.basics cimport word
from nx_kplex._kernels.bits cimport Bits
from nx_kplex._kernels.cliques cimport independent_set
from nx_kplex._kernels.plexes cimport (
    BEST_FIRST, COUNTER_ARRAYS, Partition, Plex, admit, choose_pivot, count_from_scratch, exclude,
    next_level, tighten,
)
from nx_kplex._kernels.universe cimport (
    Universe, leave_branch, open_universe, record, saved_candidates, saved_chosen, take_steps
)
from nx_kplex._kernels.vectors cimport below, least
from nx_kplex._kernels.work cimport Seed, Worker


cdef inline int saved_by_coloring(Universe* u, Bits nodes, int enough) noexcept nogil:
    """How many of `nodes` a k-plex must leave out, as it takes k at most of an independent set."""
    cdef Bits group
    cdef int saved = 0
    while saved < enough <= saved + nodes.count() - u.k:
        group = independent_set(u, nodes)
        saved += max(group.count() - u.k, 0)
        nodes = nodes - group
    return saved


cdef bint branch(Universe* u, Plex* start, bint coloring) noexcept nogil:
    cdef Plex child, at = start[0]
    cdef Partition parts
    cdef Bits live, bad
    cdef int size, pivot, spare, saved
    child.degree = next_level(u, &at)
    while take_steps(u, 1):
        if not tighten(u, &at, 0, &parts, BEST_FIRST):
            return False
        live = at.chosen | at.candidates
        size = live.count()
        bad = below(at.degree, size - u.k, live)
        if not bad.any():
            record(u, live, size)
            u.worker.budget = 0
            return True
        if coloring:
            spare = (at.chosen | parts.rest).count() + parts.allowance - u.min_size
            saved = saved_by_coloring(u, parts.rest, spare + 1)
            if saved > spare:
                return False
            # Colouring is dear. It goes on only where it comes close to closing the branch.
            coloring = 5 * saved >= 4 * spare
        # Excluding a candidate inside a part leaves the bound as it is, so branch outside them.
        if (bad & parts.rest).any():
            pivot = least(at.degree, parts.rest).first()
        else:
            pivot = choose_pivot(u, &at, bad)
        admit(u, &at, &child, pivot)
        u.depth += 1
        if branch(u, &child, coloring):
            return True
        u.depth -= 1
        exclude(u, &at, pivot)
    leave_branch(u, at.chosen, at.candidates, 0, 1)
    return False


cdef void search(Worker* worker, const Seed* seed, const word* state) noexcept nogil:
    cdef Universe universe
    cdef Universe* u = &universe
    cdef Plex at
    if open_universe(u, worker, seed, COUNTER_ARRAYS, 0):
        at.chosen = saved_chosen(u, state)
        at.candidates = saved_candidates(u, state)
        if count_from_scratch(u, &at):
            branch(u, &at, True)


kernel = PyCapsule_New(<void*>search, "kernel", NULL)
