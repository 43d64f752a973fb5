"""The cliques of exactly `min_size` nodes in one seed, after Wang et al. (2024).

Candidates adjacent to all the others go to a pool, whose subsets are written without any test.
That is the paper's early termination: a clique is all pool, and in a t-plex only the ends of
missing edges are branched on.
"""

from cpython.pycapsule cimport PyCapsule_New

from nx_kplex._kernels.basics cimport word
from nx_kplex._kernels.bits cimport Bits, load
from nx_kplex._kernels.cliques cimport Survey, beyond_colors, survey
from nx_kplex._kernels.universe cimport (
    Universe, leave_branch, no_positions, open_universe, record, row, saved_candidates,
    saved_chosen, saved_extra, take_steps,
)
from nx_kplex._kernels.work cimport Seed, Worker


cdef void leave(Universe* u, Bits chosen, Bits candidates, Bits pool, Bits branches) noexcept nogil:
    cdef word* extra = leave_branch(u, chosen, candidates, 2 * u.space.words(), 1 + pool.count())
    if extra != NULL:
        pool.store(extra)
        branches.store(extra + u.space.words())


cdef void combine(Universe* u, Bits chosen, Bits pool, int needed) noexcept nogil:
    cdef Bits grown
    cdef int spare = pool.count() - needed
    while spare >= 0:
        if not take_steps(u, 1):
            leave(u, chosen, no_positions(u), pool, no_positions(u))
            return
        if spare == 0 or needed == 0:
            u.worker.found += 1
            record(u, chosen | pool if needed else chosen, u.min_size)
            return
        grown = chosen
        grown.add(pool.pop())
        if needed == 1:
            u.worker.found += 1
            record(u, grown, u.min_size)
        else:
            u.depth += 1
            combine(u, grown, pool, needed - 1)
            u.depth -= 1
        spare -= 1


cdef inline void visit(
    Universe* u, Bits chosen, Bits candidates, Bits pool, int needed
) noexcept nogil:
    cdef Survey seen
    if (candidates | pool).count() < needed:
        return
    if needed <= 1:
        combine(u, chosen, candidates | pool, needed)
    elif needed == 2:
        expand(u, chosen, candidates, pool, candidates, needed)
    else:
        survey(u, candidates, needed - pool.count(), &seen)
        pool = pool | seen.universal
        candidates = candidates - seen.universal - seen.weak
        expand(
            u, chosen, candidates, pool, beyond_colors(u, candidates, needed - pool.count() - 1),
            needed,
        )


cdef void expand(
    Universe* u, Bits chosen, Bits candidates, Bits pool, Bits branches, int needed
) noexcept nogil:
    cdef Bits grown
    cdef int position
    while branches.any():
        if not take_steps(u, 1):
            leave(u, chosen, candidates, pool, branches)
            return
        position = branches.pop()
        candidates.discard(position)
        grown = chosen
        grown.add(position)
        u.depth += 1
        visit(u, grown, candidates & row(u, position), pool, needed - 1)
        u.depth -= 1
    combine(u, chosen, pool, needed)


cdef void resume(Universe* u, const word* state) noexcept nogil:
    cdef Bits chosen = saved_chosen(u, state), candidates = saved_candidates(u, state)
    cdef int needed = u.min_size - chosen.count()
    if state == NULL:
        visit(u, chosen, candidates, no_positions(u), needed)
    else:
        expand(
            u, chosen, candidates, load(&u.space, saved_extra(u, state)),
            load(&u.space, saved_extra(u, state) + u.space.words()), needed,
        )


cdef void search(Worker* worker, const Seed* seed, const word* state) noexcept nogil:
    cdef Universe universe
    if open_universe(&universe, worker, seed, 0, 0):
        resume(&universe, state)


kernel = PyCapsule_New(<void*>search, "kernel", NULL)
