"""The maximal cliques of one seed: Bron and Kerbosch's search with the pivot of Tomita et al."""

from cpython.pycapsule cimport PyCapsule_New

from nx_kplex._kernels.basics cimport word
from nx_kplex._kernels.bits cimport Bits, load
from nx_kplex._kernels.universe cimport (
    Universe, has_room, leave_branch, no_positions, open_universe, report, row, saved_candidates,
    saved_chosen, saved_extra, take_steps,
)
from nx_kplex._kernels.work cimport Seed, Worker


cdef struct Clique:
    Bits chosen
    Bits candidates
    Bits excluded
    # The rows of the excluded nodes that have no position.
    word* first
    word* last


cdef inline word* keep_adjacent(
    Universe* u, word* entry, word* last, int stride, Bits nodes, Bits candidates, word* out
) noexcept nogil:
    """Copy the rows that hold all of `nodes` and, if there are any candidates, one of those."""
    cdef Bits mask, some = candidates if candidates.any() else nodes
    while entry != last:
        mask = load(&u.space, entry)
        mask.store(out)
        out += u.space.words() * ((not (nodes - mask).any()) & (some & mask).any())
        entry += stride
    return out


cdef inline Bits choose_branches(Universe* u, Clique* at) noexcept nogil:
    """The candidates that the pivot misses. A clique with none of them could take the pivot."""
    cdef Bits universal = no_positions(u), weak = universal, left = at.candidates | at.excluded
    cdef int position, degree, best = -1
    cdef int size = at.candidates.count(), needed = u.min_size - at.chosen.count() - 1
    cdef word* entry = at.first
    cdef word* pivot = u.rows
    while entry != at.last:
        degree = (at.candidates & load(&u.space, entry)).count()
        pivot = entry if degree > best else pivot
        best = max(best, degree)
        entry += u.space.words()
    while left.any():
        position = left.pop()
        degree = (at.candidates & row(u, position)).count()
        pivot = u.rows + <size_t>position * u.space.words() if degree > best else pivot
        best = max(best, degree)
        universal.add_if(position, degree == size - 1)
        weak.add_if(position, degree < needed)
    at.candidates = at.candidates - weak
    universal = universal & at.candidates
    if best == size or not universal.any():
        return at.candidates - load(&u.space, pivot)
    # A candidate adjacent to all the others is in every result.
    at.chosen = at.chosen | universal
    at.candidates = at.candidates - universal
    at.last = keep_adjacent(
        u, at.first, at.last, u.space.words(), universal, at.candidates, at.first
    )
    while universal.any():
        at.excluded = at.excluded & row(u, universal.pop())
    if not at.candidates.any():
        report_if_maximal(u, at)
    return at.candidates


cdef inline void report_if_maximal(Universe* u, Clique* at) noexcept nogil:
    cdef int size = at.chosen.count()
    if at.first == at.last and not at.excluded.any() and u.min_size <= size <= u.max_size:
        report(u, at.chosen, size)


cdef inline void visit(Universe* u, Clique* at) noexcept nogil:
    cdef Bits branches
    cdef int size = -1
    if not at.candidates.any():
        report_if_maximal(u, at)
        return
    # Choose again after taking universal candidates.
    while size != at.chosen.count():
        size = at.chosen.count()
        if not at.candidates.any() or size + at.candidates.count() < u.min_size:
            return
        branches = choose_branches(u, at)
    expand(u, at, branches)


cdef void expand(Universe* u, Clique* at, Bits branches) noexcept nogil:
    cdef Clique child
    cdef Bits taken
    cdef word* extra
    cdef int position
    child.first = at.last
    while branches.any():
        if not (has_room(u, at.last, at.last - at.first) and take_steps(u, 1)):
            extra = leave_branch(u, at.chosen, at.candidates, 2 * u.space.words(), 1)
            if extra != NULL:
                at.excluded.store(extra)
                branches.store(extra + u.space.words())
            return
        u.worker.budget -= (at.last - at.first) >> 4
        position = branches.pop()
        taken = no_positions(u)
        taken.add(position)
        child.chosen = at.chosen | taken
        child.candidates = at.candidates & row(u, position)
        child.excluded = at.excluded & row(u, position)
        child.last = keep_adjacent(
            u, at.first, at.last, u.space.words(), taken, child.candidates, at.last
        )
        u.depth += 1
        visit(u, &child)
        u.depth -= 1
        at.candidates = at.candidates - taken
        at.excluded = at.excluded | taken


cdef void resume(Universe* u, const word* state) noexcept nogil:
    cdef const Seed* seed = u.seed
    cdef Clique at
    cdef int position, stride = seed.words + 1
    at.chosen = saved_chosen(u, state)
    at.candidates = saved_candidates(u, state)
    at.first = u.stack
    at.last = keep_adjacent(
        u, seed.near, seed.near + <size_t>seed.near_count * stride, stride, at.chosen,
        at.candidates, u.stack,
    )
    if state != NULL:
        at.excluded = load(&u.space, saved_extra(u, state))
        expand(u, &at, load(&u.space, saved_extra(u, state) + seed.words))
        return
    at.excluded = no_positions(u)
    for position in range(seed.chosen):
        if (at.chosen - row(u, position)).count() > 1:
            return
        at.candidates = at.candidates & row(u, position)
    visit(u, &at)


cdef void search(Worker* worker, const Seed* seed, const word* state) noexcept nogil:
    cdef Universe universe
    if open_universe(&universe, worker, seed, 0, (4 * <size_t>seed.near_count + 4096) * seed.words):
        resume(&universe, state)


kernel = PyCapsule_New(<void*>search, "kernel", NULL)
