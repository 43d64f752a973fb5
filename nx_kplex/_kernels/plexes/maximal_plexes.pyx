"""The maximal k-plexes of one seed, after Cheng et al. (2025).

`choose_far` picks which two-hop nodes a result holds, and `branch` then searches the neighbours
of the seed. Among the live nodes, chosen and candidates, one is bad if it misses more than k, and
tight if it misses k or more.

The query's `settings`, if any, give by size the degree that makes a set a quasi-clique.
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport int32_t

from nx_kplex._kernels.bitsets.bits cimport Bits
from nx_kplex._kernels.bitsets.vectors cimport (
    BYTE_ROWS_SIZE, add_counters, adjacent_to_all, below, least,
)
from nx_kplex._kernels.plexes.leaf cimport decide_leaf, leaf_bytes
from nx_kplex._kernels.plexes.maximality cimport (
    Excluded, extends_all, push_excluded, still_joinable,
)
from nx_kplex._kernels.plexes.state cimport (
    AS_THEY_COME, COUNTER_ARRAYS, Partition, Plex, admit, count_from_scratch, exclude,
    next_level, partition_bound, scratch_of, slack_of, tighten,
)
from nx_kplex._kernels.plexes.two_hop cimport (
    Outsiders, admit_outsider, copy_rows, index_of, next_slot, refill_slot, sift,
)
from nx_kplex._kernels.support.basics cimport word
from nx_kplex._kernels.tasks.seed cimport Seed
from nx_kplex._kernels.tasks.worker cimport Worker
from nx_kplex._kernels.tasks.workspace cimport (
    Workspace, has_room, leave_branch, no_positions, open_workspace, report, row, saved_candidates,
    saved_chosen, saved_extra, seed_positions, take_steps,
)

cdef enum:
    # A shorter list of excluded nodes is cheaper to scan than to filter.
    FILTER_FROM = 12
    # A loop over two-hop nodes that runs out of budget is left as this many tasks.
    FAR_PIECES = 4
    # What a leaf costs, beside the step that finds it.
    LEAF_STEPS = 3
    # At smaller k, slacks differ too little to guide the choice of a pivot.
    SLACK_COUNTS_FROM_K = 5


cdef struct FarRange:
    # What a saved branch holds after its two sets. The indices of the barred nodes come next,
    # ascending, and then the nodes of its filled slots.
    word first  # the indices that `choose_far` has still to try; both 0 once it is done
    word last
    word barred  # how many two-hop nodes may only extend a result; a checkpoint can ask for that


cdef inline word* barred_indices(const FarRange* saved) noexcept nogil:
    return <word*>(saved + 1)


cdef inline word* slot_nodes(const FarRange* saved) noexcept nogil:
    return barred_indices(saved) + saved.barred


cdef inline bint only_too_large(Workspace* w, Plex* at, int size) noexcept nogil:
    """Whether every result here passes `max_size`, or lies in a quasi-clique that does.

    The second test is the look-ahead of Guo et al. (2020).
    """
    cdef const int32_t* degrees = w.worker.query.settings
    cdef int folded = w.seed.folded
    return at.chosen.count() > w.max_size or (
        degrees != NULL
        and not below(at.degree, degrees[size + folded] - folded, at.chosen | at.candidates).any()
    )


cdef inline int weakest_candidate(Workspace* w, Plex* at, Bits bad, Bits rest) noexcept nogil:
    """The pivot: the weakest bad candidate, or else one that the weakest bad node misses.

    Taking it rules out many others, and leaving it out makes for one bad node fewer.
    """
    cdef Bits eligible = bad & at.candidates
    if not eligible.any():
        eligible = at.candidates - row(w, least(at.degree, bad).first())
    if w.k >= SLACK_COUNTS_FROM_K:
        add_counters(&w.space, scratch_of(w, at), at.degree, slack_of(w, at))
        eligible = least(scratch_of(w, at), eligible)
    else:
        eligible = least(at.degree, eligible)
        # Leaving out one that is in no part lowers the partition bound.
        eligible = (eligible & rest) | eligible.only_if(not (eligible & rest).any())
    # Later positions are earlier in the degeneracy order.
    return eligible.last()


cdef void branch(Workspace* w, Plex* start, Excluded excluded) noexcept nogil:
    """Report the maximal k-plexes that hold the chosen nodes and lie within the live ones.

    `excluded` must hold every other node that could extend one, and be on top of the stack. The
    counters of `start` are overwritten, and the levels above them are scratch.
    """
    cdef Plex child, at = start[0]
    cdef Partition parts
    cdef Bits live, bad, tight, open
    cdef int size, pivot, most_open = w.worker.query.most_open
    cdef bint filtered = False
    child.degree = next_level(w, &at)
    while has_room(w, excluded.last, excluded.last - excluded.first) and take_steps(w, 1):
        if not tighten(w, &at, 0, &parts, AS_THEY_COME):
            return
        live = at.chosen | at.candidates
        size = live.count()
        if size > w.max_size and only_too_large(w, &at, size):
            return
        bad = below(at.degree, size - w.k, live)
        tight = below(at.degree, size - w.k + 1, live)
        if not bad.any():
            if size <= w.max_size and not extends_all(w, excluded, live, tight):
                report(w, live, size)
            return
        if (bad & at.candidates).count() <= most_open:
            open = at.candidates - adjacent_to_all(&w.space, w.rows, bad, at.candidates)
            if open.count() <= most_open:
                w.worker.budget -= LEAF_STEPS
                decide_leaf(w, &at, bad, tight, open, excluded)
                return
        if extends_all(w, excluded, live, tight):
            return

        if not filtered and excluded.last - excluded.first > FILTER_FROM:
            w.worker.budget -= (excluded.last - excluded.first) >> 5
            excluded = still_joinable(w, &at, excluded)
            filtered = True
        pivot = weakest_candidate(w, &at, bad, parts.rest)
        admit(w, &at, &child, pivot)
        w.depth += 1
        branch(w, &child, excluded)
        w.depth -= 1
        exclude(w, &at, pivot)
        push_excluded(w, &excluded, row(w, pivot))
    leave(w, &at, 0, 0)


cdef inline void close_slots(Workspace* w, Plex* at, Outsiders near, Outsiders far) noexcept nogil:
    """Search with no further two-hop node. All listed nodes count as excluded."""
    cdef Excluded excluded = Excluded(far.last, copy_rows(w, far, copy_rows(w, near, far.last)))
    branch(w, at, excluded)


cdef void choose_far(
    Workspace* w, Plex* at, int slot, Outsiders near, Outsiders far, word first, word last
) noexcept nogil:
    """Try in `slot` each two-hop node whose index is in [first, last).

    The index after the last node stands for leaving the slot empty.
    """
    cdef Plex child
    cdef Partition parts
    cdef Outsiders child_near, child_far
    cdef int stride = w.space.words() + 1
    cdef int unplaced = slack_of(w, at)[0] - 1
    cdef int needed = w.min_size + 1 - w.k - unplaced
    cdef word index, empty = w.seed.far_count
    cdef word* outsider = far.first
    while outsider != far.last and index_of(w, outsider) < first:
        outsider += stride
    child.degree = next_level(w, at)
    while True:
        index = empty if outsider == far.last else index_of(w, outsider)
        if index >= last:
            return
        if not (has_room(w, far.last, 3 * (far.last - near.first + stride)) and take_steps(w, 2)):
            leave_pieces(w, at, index, last)
            return
        if index == empty:
            close_slots(w, at, near, far)
            return
        if admit_outsider(w, at, &child, slot, outsider, unplaced) and tighten(
            w, &child, unplaced, &parts, AS_THEY_COME
        ):
            child_near.first = far.last
            child_near.last = sift(w, &child, &parts, slot, slot + 1, near, needed, far.last)
            child_far = Outsiders(child_near.last, child_near.last)
            w.worker.budget -= ((far.last if unplaced else near.last) - near.first) >> 5
            w.depth += 1
            if unplaced:
                # Those before `outsider` can only extend a result, which takes one neighbour more.
                child_far.last = sift(
                    w, &child, &parts, slot, slot + 1, Outsiders(far.first, outsider), needed + 1,
                    child_far.last,
                )
                child_far.last = sift(
                    w, &child, &parts, slot, slot + 1, Outsiders(outsider + stride, far.last),
                    needed, child_far.last,
                )
                choose_far(w, &child, slot + 1, child_near, child_far, index + 1, empty + 1)
            else:
                close_slots(w, &child, child_near, child_far)
            w.depth -= 1
        outsider += stride


cdef inline const FarRange* saved_range(Workspace* w) noexcept nogil:
    """That of the running task, or NULL if it began at the start of a seed."""
    cdef const word* state = w.worker.task.state
    if state == NULL:
        return NULL
    return <const FarRange*>saved_extra(w, state)


cdef void leave(Workspace* w, Plex* at, word first, word last) noexcept nogil:
    """Save the range that `choose_far` has still to try, if any, and the nodes in the slots."""
    cdef int i, filled = next_slot(w, at) - w.seed.size
    cdef int barred = saved_range(w).barred if last and saved_range(w) != NULL else 0
    cdef double breadth = (1 + last - first) * (slack_of(w, at)[0] if last else 1)
    cdef int words = sizeof(FarRange) // sizeof(word) + barred + filled
    cdef FarRange* saved = <FarRange*>leave_branch(w, at.chosen, at.candidates, words, breadth)
    if saved != NULL:
        saved[0] = FarRange(first, last, barred)
        for i in range(barred):
            barred_indices(saved)[i] = barred_indices(saved_range(w))[i]
        for i in range(filled):
            slot_nodes(saved)[i] = w.nodes[w.seed.size + i]


cdef void leave_pieces(Workspace* w, Plex* at, word first, word last) noexcept nogil:
    cdef word piece, start, stop
    for piece in range(<word>FAR_PIECES):
        start = first + (last - first) * piece // FAR_PIECES
        stop = first + (last - first) * (piece + 1) // FAR_PIECES
        if start < stop:
            leave(w, at, start, stop)


cdef inline FarRange restore(Workspace* w, Plex* at, const word* state) noexcept nogil:
    """Read what `leave` saved, or the start of the seed, into `at` and the slots."""
    cdef int i
    at.chosen = saved_chosen(w, state)
    at.candidates = saved_candidates(w, state)
    if state == NULL:
        return FarRange(w.seed.far_earlier, w.seed.far_count + 1, 0)
    for i in range(next_slot(w, at) - w.seed.size):
        refill_slot(w, w.seed.size + i, slot_nodes(saved_range(w))[i])
    return saved_range(w)[0]


cdef inline word* list_set_aside(Workspace* w, Plex* at, word* out) noexcept nogil:
    """Write the placed nodes that are not live as outsiders. Returns their end."""
    cdef Bits left = seed_positions(w) - at.chosen - at.candidates
    cdef int position
    while left.any():
        position = left.pop()
        row(w, position).store(out)
        out[w.space.words()] = w.nodes[position]
        out += w.space.words() + 1
    return out


cdef void resume(Workspace* w, const word* state) noexcept nogil:
    cdef const Seed* seed = w.seed
    cdef Plex at
    cdef Partition parts
    cdef Outsiders near, far, piece
    cdef size_t i, stride = seed.words + 1
    cdef FarRange untried = restore(w, &at, state)
    cdef const word* barred = NULL
    cdef int slot = next_slot(w, &at)
    if not count_from_scratch(w, &at):
        return
    cdef int unplaced = slack_of(w, &at)[0] if seed.slots and untried.last else 0
    # A saved branch goes on exactly where it stopped, so that its results keep their order.
    if state == NULL and not tighten(w, &at, unplaced, &parts, AS_THEY_COME):
        return
    partition_bound(w, &at, no_positions(w), &parts, AS_THEY_COME)
    cdef int needed = w.min_size + 1 - w.k - unplaced
    near = Outsiders(w.stack, w.stack)
    if state != NULL:
        near.last = list_set_aside(w, &at, w.stack)
        barred = barred_indices(saved_range(w))
    piece = Outsiders(seed.near, seed.near + seed.near_count * stride)
    near.last = sift(w, &at, &parts, seed.size, slot, piece, needed, near.last)
    for i in range(untried.barred):
        piece = Outsiders(seed.far + barred[i] * stride, seed.far + (barred[i] + 1) * stride)
        near.last = sift(w, &at, &parts, seed.size, slot, piece, needed, near.last)
    far = Outsiders(near.last, near.last)
    piece.first = seed.far
    for i in range(untried.barred + 1 if slack_of(w, &at)[0] else 0):
        piece.last = seed.far + (barred[i] if i < untried.barred else seed.far_count) * stride
        far.last = sift(w, &at, &parts, seed.size, slot, piece, needed, far.last)
        piece.first = piece.last + stride
    if unplaced:
        choose_far(w, &at, slot, near, far, untried.first, untried.last)
    elif not 0 < untried.last <= <word>seed.far_count:
        close_slots(w, &at, near, far)


cdef void search(Worker* worker, const Seed* seed, const word* state) noexcept nogil:
    """The entry point, under the contract of `Kernel` in worker.pxd."""
    cdef Workspace workspace
    cdef size_t listed = <size_t>seed.near_count + seed.far_count + seed.size
    if worker.query.min_size <= seed.size + seed.slots + seed.folded and open_workspace(
        &workspace, worker, seed, (8 * listed + 8192) * (seed.words + 1), COUNTER_ARRAYS,
        BYTE_ROWS_SIZE + leaf_bytes(seed),
    ):
        resume(&workspace, state)


kernel = PyCapsule_New(<void*>search, "kernel", NULL)
