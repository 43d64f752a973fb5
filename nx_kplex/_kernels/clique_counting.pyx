"""The number of cliques of exactly `min_size` nodes in one seed.

While many nodes are still needed, it pivots as Jain and Seshadhri do: a pivot is optional,
and a branch with p optional nodes ends in a binomial. For the last three nodes, counting edges
and triangles by popcount is quicker.
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport uint64_t

from nx_kplex._kernels.basics cimport extend, node_t, word
from nx_kplex._kernels.bits cimport Bits
from nx_kplex._kernels.cliques cimport Survey, survey
from nx_kplex._kernels.universe cimport (
    Universe, leave_branch, no_positions, open_universe, row, saved_candidates, saved_extra,
    take_steps,
)
from nx_kplex._kernels.work cimport BINOMIAL_COLUMNS, Seed, Worker, fail

cdef enum:
    # More candidates would make a triangle count too long for one step.
    DIRECT_LIMIT = 256
    # Fewer disjoint missing edges are quicker to branch on than to hand to Python.
    PAIRS_FROM = 8


cdef inline void add(Universe* u, uint64_t amount) noexcept nogil:
    u.worker.found += amount
    u.worker.found_high += u.worker.found < amount


cdef inline void defer(Universe* u, int optional, int pairs, int needed) noexcept nogil:
    """Leave a count that may pass 64 bits to Python's integers."""
    cdef node_t* out = extend(&u.worker.task.output, 3)
    if out == NULL:
        fail(u.worker)
    else:
        out[0], out[1], out[2] = optional, pairs, needed


cdef inline uint64_t binomial(Universe* u, int n, int r) noexcept nogil:
    """Zero if r > n, and also if the value does not fit."""
    r = min(r, n - r)
    if not 0 <= r < BINOMIAL_COLUMNS:
        return 0
    return u.worker.query.table[<size_t>n * BINOMIAL_COLUMNS + r]


cdef inline uint64_t edges_among(Universe* u, Bits nodes) noexcept nogil:
    cdef uint64_t edges = 0
    cdef int position
    while nodes.any():
        position = nodes.pop()
        edges += (nodes & row(u, position)).count()
    return edges


cdef inline void count_directly(Universe* u, Bits nodes, int optional, int needed) noexcept nogil:
    cdef uint64_t edges = 0, triangles = 0, size = nodes.count()
    cdef Bits later
    cdef int position
    if needed == 2:
        add(u, binomial(u, optional, 2) + optional * size + edges_among(u, nodes))
        return
    while nodes.any():
        position = nodes.pop()
        later = nodes & row(u, position)
        edges += later.count()
        triangles += edges_among(u, later)
    u.worker.budget -= (edges * u.space.words()) >> 5
    add(u, binomial(u, optional, 3) + binomial(u, optional, 2) * size)
    add(u, optional * edges + triangles)


cdef inline bint misses_only_pairs(Universe* u, Bits nodes, Survey* seen) noexcept nogil:
    """Without universal nodes, this many edges means that each node misses exactly one other."""
    cdef uint64_t size = nodes.count()
    return size >= 2 * PAIRS_FROM and <uint64_t>(2 * seen.edges) == size * (size - 2)


cdef void count(Universe* u, Bits candidates, int optional, int needed) noexcept nogil:
    cdef Survey seen
    cdef Bits branches
    cdef int size, position
    cdef word* extra
    cdef bint started
    while True:
        size = candidates.count()
        if size + optional < needed:
            return
        if size <= 1 or needed <= 1:
            if binomial(u, size + optional, needed):
                add(u, binomial(u, size + optional, needed))
            else:
                defer(u, size + optional, 0, needed)
            return
        if not take_steps(u, 1):
            break
        if needed == 2 or (needed == 3 and size <= DIRECT_LIMIT):
            count_directly(u, candidates, optional, needed)
            return
        survey(u, candidates, needed - optional, &seen)
        if (seen.universal | seen.weak).any():
            optional += seen.universal.count()
            candidates = candidates - seen.universal - seen.weak
            continue
        if misses_only_pairs(u, candidates, &seen):
            defer(u, optional, size // 2, needed)
            return
        branches = candidates - row(u, seen.pivot)
        branches.discard(seen.pivot)
        started = False
        while branches.any() and (u.worker.budget > 0 or not started):
            started = True
            position = branches.pop()
            candidates.discard(position)
            u.depth += 1
            count(u, candidates & row(u, position), optional, needed - 1)
            u.depth -= 1
        if not branches.any():
            candidates.discard(seen.pivot)
            optional += 1
    extra = leave_branch(u, no_positions(u), candidates, 2, needed)
    if extra != NULL:
        extra[0], extra[1] = optional, needed


cdef void resume(Universe* u, const word* state) noexcept nogil:
    if state == NULL:
        count(u, saved_candidates(u, state), 0, u.min_size - u.seed.chosen)
    else:
        count(u, saved_candidates(u, state), saved_extra(u, state)[0], saved_extra(u, state)[1])


cdef void search(Worker* worker, const Seed* seed, const word* state) noexcept nogil:
    cdef Universe universe
    if open_universe(&universe, worker, seed, 0, 0):
        resume(&universe, state)


kernel = PyCapsule_New(<void*>search, "kernel", NULL)
