"""The cliques of exactly `min_size` nodes in one seed, after Wang et al. (2024).

Candidates adjacent to all the others go to a pool, whose subsets are written without any test.
That is the paper's early termination: a clique is all pool, and in a t-plex only the ends of
missing edges are branched on.
"""

from cpython.pycapsule cimport PyCapsule_New

from nx_kplex._kernels.bitsets.bits cimport Bits
from nx_kplex._kernels.cliques.coloring cimport Survey, beyond_colors, survey
from nx_kplex._kernels.support.basics cimport word
from nx_kplex._kernels.tasks.seed cimport Seed
from nx_kplex._kernels.tasks.worker cimport Worker
from nx_kplex._kernels.tasks.workspace cimport (
    Workspace, leave_four_sets, no_positions, open_workspace, record, row, saved_candidates,
    saved_chosen, saved_further_set, take_steps,
)


cdef enum SavedSet:
    POOL
    BRANCHES


cdef void leave(
    Workspace* w, Bits chosen, Bits candidates, Bits pool, Bits branches
) noexcept nogil:
    leave_four_sets(w, chosen, candidates, pool, branches, 1 + pool.count())


cdef void combine(Workspace* w, Bits chosen, Bits pool, int needed) noexcept nogil:
    cdef Bits grown
    cdef int spare = pool.count() - needed
    while spare >= 0:
        if not take_steps(w, 1):
            leave(w, chosen, no_positions(w), pool, no_positions(w))
            return
        if spare == 0 or needed == 0:
            w.worker.found += 1
            record(w, chosen | pool if needed else chosen, w.min_size)
            return
        grown = chosen
        grown.add(pool.pop())
        if needed == 1:
            w.worker.found += 1
            record(w, grown, w.min_size)
        else:
            w.depth += 1
            combine(w, grown, pool, needed - 1)
            w.depth -= 1
        spare -= 1


cdef inline void visit(
    Workspace* w, Bits chosen, Bits candidates, Bits pool, int needed
) noexcept nogil:
    cdef Survey seen
    if (candidates | pool).count() < needed:
        return
    if needed <= 1:
        combine(w, chosen, candidates | pool, needed)
    elif needed == 2:
        expand(w, chosen, candidates, pool, candidates, needed)
    else:
        survey(w, candidates, needed - pool.count(), &seen)
        pool = pool | seen.universal
        candidates = candidates - seen.universal - seen.weak
        expand(
            w, chosen, candidates, pool, beyond_colors(w, candidates, needed - pool.count() - 1),
            needed,
        )


cdef void expand(
    Workspace* w, Bits chosen, Bits candidates, Bits pool, Bits branches, int needed
) noexcept nogil:
    """Record the cliques that add `needed` nodes: one of `branches`, or only nodes of the pool."""
    cdef Bits grown
    cdef int position
    while branches.any():
        if not take_steps(w, 1):
            leave(w, chosen, candidates, pool, branches)
            return
        position = branches.pop()
        candidates.discard(position)
        grown = chosen
        grown.add(position)
        w.depth += 1
        visit(w, grown, candidates & row(w, position), pool, needed - 1)
        w.depth -= 1
    combine(w, chosen, pool, needed)


cdef void resume(Workspace* w, const word* state) noexcept nogil:
    cdef Bits chosen = saved_chosen(w, state), candidates = saved_candidates(w, state)
    cdef int needed = w.min_size - chosen.count()
    if state == NULL:
        visit(w, chosen, candidates, no_positions(w), needed)
    else:
        expand(
            w, chosen, candidates, saved_further_set(w, state, POOL),
            saved_further_set(w, state, BRANCHES), needed,
        )


cdef void search(Worker* worker, const Seed* seed, const word* state) noexcept nogil:
    """The entry point, under the contract of `Kernel` in worker.pxd."""
    cdef Workspace workspace
    if open_workspace(&workspace, worker, seed, 0, 0, 0):
        resume(&workspace, state)


kernel = PyCapsule_New(<void*>search, "kernel", NULL)
