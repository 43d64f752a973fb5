"""The maximal k-plexes of one seed, after Cheng et al. (2025).

`choose_far` picks which two-hop nodes a result holds, and `branch` then searches the neighbours
of the seed. Among the live nodes, chosen and candidates, one is bad if it misses more than k, and
tight if it misses k or more.
"""

from cpython.pycapsule cimport PyCapsule_New

from nx_kplex._kernels.basics cimport word
from nx_kplex._kernels.bits cimport Bits
from nx_kplex._kernels.extensions cimport (
    Excluded, extends_all, maximal_removals, push_excluded, still_joinable
)
from nx_kplex._kernels.plexes cimport (
    AS_THEY_COME, COUNTER_ARRAYS, Partition, Plex, admit, choose_pivot, count_from_scratch, exclude,
    next_level, partition_bound, slack_of, tighten,
)
from nx_kplex._kernels.slots cimport (
    Entries, admit_entry, copy_rows, index_of, next_slot, refill_slot, sift
)
from nx_kplex._kernels.universe cimport (
    Universe, has_room, leave_branch, no_positions, open_universe, report, row, saved_candidates,
    saved_chosen, saved_extra, seed_positions, take_steps,
)
from nx_kplex._kernels.vectors cimport below
from nx_kplex._kernels.work cimport COUNT, Seed, Worker

cdef enum:
    # A shorter list of excluded nodes is cheaper to scan than to filter.
    FILTER_FROM = 12
    # A loop over two-hop nodes that runs out of budget is left as this many tasks.
    FAR_PIECES = 4


cdef inline Bits single_removals(Universe* u, Plex* at, Bits bad, int size) noexcept nogil:
    """The candidates whose removal alone leaves a k-plex: those that every bad node misses."""
    cdef Bits worse = below(at.degree, size - u.k - 1, bad)
    cdef Bits removals = at.candidates
    if worse.any():
        if worse.count() > 1:
            return no_positions(u)
        removals = removals & worse
    while bad.any() and removals.any():
        removals = removals - row(u, bad.pop())
    return removals


cdef inline void report_removals(Universe* u, Bits live, Bits removals, int size) noexcept nogil:
    cdef Bits result
    if size - 1 > u.max_size:
        return
    if u.tally == COUNT:
        u.worker.found += removals.count()
        return
    while removals.any():
        result = live
        result.discard(removals.pop())
        report(u, result, size - 1)


cdef inline bint only_too_large(Universe* u, Plex* at, int size) noexcept nogil:
    """Whether every result here passes `max_size`, or lies in a quasi-clique that does.

    The second test is the look-ahead of Guo et al. (2020).
    """
    cdef const word* degrees = u.worker.query.table
    return at.chosen.count() > u.max_size or (
        degrees != NULL and not below(at.degree, degrees[size], at.chosen | at.candidates).any()
    )


cdef inline bint admit_all(Universe* u, Plex* at, Bits nodes) noexcept nogil:
    cdef int position
    while nodes.any():
        position = nodes.pop()
        if not at.candidates.has(position):
            return False
        admit(u, at, at, position)
    return True


cdef void branch(Universe* u, Plex* start, Excluded excluded) noexcept nogil:
    cdef Plex child, at = start[0]
    cdef Partition parts
    cdef Bits live, bad, tight, removals
    cdef int size, pivot
    cdef bint filtered = False
    child.degree = next_level(u, &at)
    while has_room(u, excluded.last, excluded.last - excluded.first) and take_steps(u, 1):
        if not tighten(u, &at, 0, &parts, AS_THEY_COME):
            return
        live = at.chosen | at.candidates
        size = live.count()
        if size > u.max_size and only_too_large(u, &at, size):
            return
        bad = below(at.degree, size - u.k, live)
        tight = below(at.degree, size - u.k + 1, live)
        if extends_all(u, excluded, live, tight):
            return
        if not bad.any():
            if size <= u.max_size:
                report(u, live, size)
            return

        removals = single_removals(u, &at, bad, size)
        if removals.any():
            # Any other result without one of these would lie inside the k-plex that it leaves.
            report_removals(
                u, live, maximal_removals(u, excluded, live, removals, bad, tight), size
            )
            if (
                size - 1 == u.min_size
                or below(slack_of(u, &at), removals.count(), bad & at.chosen).any()
                or not admit_all(u, &at, removals)
            ):
                return
            continue

        if not filtered and excluded.last - excluded.first > FILTER_FROM:
            u.worker.budget -= (excluded.last - excluded.first) >> 5
            excluded = still_joinable(u, &at, excluded)
            filtered = True
        pivot = choose_pivot(u, &at, bad)
        admit(u, &at, &child, pivot)
        u.depth += 1
        branch(u, &child, excluded)
        u.depth -= 1
        exclude(u, &at, pivot)
        push_excluded(u, &excluded, row(u, pivot))
    leave(u, &at, 0, 0)


cdef inline void close_slots(
    Universe* u, Plex* at, Entries near, Entries far, Bits set_aside
) noexcept nogil:
    """Search with no further two-hop node. All listed nodes count as excluded."""
    cdef Excluded excluded = Excluded(far.last, copy_rows(u, far, copy_rows(u, near, far.last)))
    while set_aside.any():
        push_excluded(u, &excluded, row(u, set_aside.pop()))
    branch(u, at, excluded)


cdef void choose_far(
    Universe* u, Plex* at, int slot, Entries near, Entries far, word first, word last
) noexcept nogil:
    """Try in `slot` each two-hop node whose index is in [first, last).

    The index after the last node stands for leaving the slot empty.
    """
    cdef Plex child
    cdef Partition parts
    cdef Entries child_near, child_far
    cdef int stride = u.space.words() + 1
    cdef int unplaced = slack_of(u, at)[0] - 1
    cdef int needed = u.min_size + 1 - u.k - unplaced
    cdef word index, empty = u.seed.far_count
    cdef word* entry = far.first
    while entry != far.last and index_of(u, entry) < first:
        entry += stride
    child.degree = next_level(u, at)
    while True:
        index = empty if entry == far.last else index_of(u, entry)
        if index >= last:
            return
        if not (has_room(u, far.last, 3 * (far.last - near.first + stride)) and take_steps(u, 2)):
            leave_pieces(u, at, index, last)
            return
        if index == empty:
            close_slots(u, at, near, far, no_positions(u))
            return
        admit_entry(u, at, &child, slot, entry)
        if tighten(u, &child, unplaced, &parts, AS_THEY_COME):
            child_near.first = far.last
            child_near.last = sift(u, &child, &parts, slot, slot + 1, near, needed, far.last)
            child_far = Entries(child_near.last, child_near.last)
            u.worker.budget -= ((far.last if unplaced else near.last) - near.first) >> 5
            u.depth += 1
            if unplaced:
                # Those before `entry` can only extend a result, which takes one neighbour more.
                child_far.last = sift(
                    u, &child, &parts, slot, slot + 1, Entries(far.first, entry), needed + 1,
                    child_far.last,
                )
                child_far.last = sift(
                    u, &child, &parts, slot, slot + 1, Entries(entry + stride, far.last), needed,
                    child_far.last,
                )
                choose_far(u, &child, slot + 1, child_near, child_far, index + 1, empty + 1)
            else:
                close_slots(u, &child, child_near, child_far, no_positions(u))
            u.depth -= 1
        entry += stride


cdef void leave(Universe* u, Plex* at, word first, word last) noexcept nogil:
    """Save the range that `choose_far` has still to try, if any, and the nodes in the slots."""
    cdef int i, filled = next_slot(u, at) - u.seed.size
    cdef double breadth = (1 + last - first) * (slack_of(u, at)[0] if last else 1)
    cdef word* extra = leave_branch(u, at.chosen, at.candidates, 2 + filled, breadth)
    if extra != NULL:
        extra[0] = first
        extra[1] = last
        for i in range(filled):
            extra[2 + i] = u.nodes[u.seed.size + i]


cdef void leave_pieces(Universe* u, Plex* at, word first, word last) noexcept nogil:
    cdef word piece, start, stop
    for piece in range(<word>FAR_PIECES):
        start = first + (last - first) * piece // FAR_PIECES
        stop = first + (last - first) * (piece + 1) // FAR_PIECES
        if start < stop:
            leave(u, at, start, stop)


cdef void resume(Universe* u, const word* state) noexcept nogil:
    cdef const Seed* seed = u.seed
    cdef Plex at
    cdef Partition parts
    cdef Entries near, far
    cdef size_t stride = seed.words + 1
    cdef word first = seed.far_earlier, last = seed.far_count + 1
    cdef int i
    at.chosen = saved_chosen(u, state)
    at.candidates = saved_candidates(u, state)
    cdef int slot = next_slot(u, &at)
    if state != NULL:
        first, last = saved_extra(u, state)[0], saved_extra(u, state)[1]
        for i in range(slot - seed.size):
            refill_slot(u, seed.size + i, saved_extra(u, state)[2 + i])
    if not count_from_scratch(u, &at):
        return
    cdef int unplaced = slack_of(u, &at)[0] if seed.slots and last else 0
    # A saved branch goes on exactly where it stopped, so that its results keep their order.
    if state == NULL and not tighten(u, &at, unplaced, &parts, AS_THEY_COME):
        return
    partition_bound(u, &at, no_positions(u), &parts, AS_THEY_COME)
    cdef int needed = u.min_size + 1 - u.k - unplaced
    near = Entries(seed.near, seed.near + seed.near_count * stride)
    far = Entries(seed.far, seed.far + (seed.far_count * stride if slack_of(u, &at)[0] else 0))
    near = Entries(u.stack, sift(u, &at, &parts, seed.size, slot, near, needed, u.stack))
    far = Entries(near.last, sift(u, &at, &parts, seed.size, slot, far, needed, near.last))
    if unplaced:
        choose_far(u, &at, slot, near, far, first, last)
    else:
        close_slots(u, &at, near, far, seed_positions(u) - at.chosen - at.candidates)


cdef void search(Worker* worker, const Seed* seed, const word* state) noexcept nogil:
    cdef Universe universe
    cdef size_t listed = <size_t>seed.near_count + seed.far_count + seed.size
    if worker.min_size <= seed.size + seed.slots and open_universe(
        &universe, worker, seed, COUNTER_ARRAYS, (8 * listed + 8192) * (seed.words + 1)
    ):
        resume(&universe, state)


kernel = PyCapsule_New(<void*>search, "kernel", NULL)
