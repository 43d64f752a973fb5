# A seed subgraph opened for searching: its rows, scratch memory, budget and results.

from libc.math cimport pow
from libc.stdint cimport int64_t
from libc.string cimport memcpy, memset

from nx_kplex._kernels.basics cimport extend, node_t, word
from nx_kplex._kernels.bits cimport KP_WORDS, Bits, Space, counter, first_positions, load
from nx_kplex._kernels.watch cimport must_stop
from nx_kplex._kernels.work cimport (
    COUNT, LARGEST, MEMBERSHIP, RECORDS, SIZES, Seed, Task, Tally, Worker, fail, leave_task,
    reserve_scratch,
)

cdef enum:
    # A deeper branch becomes a task of its own, so no search can outgrow a thread's stack.
    MAX_DEPTH = 96
    # More than the sets that any recursive function and its helpers hold at one time.
    SETS_PER_LEVEL = 96


cdef struct Universe:
    Space space
    Worker* worker
    const Seed* seed
    word* rows
    node_t* nodes
    int k
    int min_size
    int max_size
    int depth
    Tally tally
    counter* counters  # `arrays_per_level` arrays for each depth
    word* stack  # for lists that shrink as the search descends
    word* stack_end


cdef inline bint open_universe(
    Universe* u, Worker* worker, const Seed* seed, int arrays_per_level, size_t stack_words
) noexcept nogil:
    cdef size_t words = seed.words, positions = 64 * words
    cdef size_t levels = min(MAX_DEPTH, seed.size + seed.slots) + 4
    cdef size_t counter_bytes = levels * arrays_per_level * positions * sizeof(counter)
    cdef size_t pool_words = 0 if KP_WORDS else levels * SETS_PER_LEVEL * words
    # Slots are rewritten as the search goes, and other threads may be reading the seed.
    cdef size_t copy_words = positions * (words + 1) if seed.slots else 0
    cdef char* memory = reserve_scratch(
        worker, counter_bytes + (copy_words + pool_words + stack_words) * sizeof(word)
    )
    if memory == NULL:
        return False
    cdef word* copy = <word*>(memory + counter_bytes)
    u.space.open(words, copy + copy_words)
    u.worker = worker
    u.seed = seed
    u.k = worker.query.k
    u.min_size = worker.min_size
    u.max_size = worker.query.max_size
    u.tally = worker.query.tally
    u.depth = 0
    u.counters = <counter*>memory
    u.stack = copy + copy_words + pool_words
    u.stack_end = u.stack + stack_words
    u.rows = seed.rows
    u.nodes = seed.nodes
    if seed.slots:
        u.rows = <word*>memset(copy, 0, copy_words * sizeof(word))
        u.nodes = <node_t*>(copy + positions * words)
        memcpy(u.rows, seed.rows, seed.size * words * sizeof(word))
        memcpy(u.nodes, seed.nodes, seed.size * sizeof(node_t))
    return True


cdef inline Bits row(Universe* u, size_t position) noexcept nogil:
    return load(&u.space, u.rows + position * u.space.words())


cdef inline Bits no_positions(Universe* u) noexcept nogil:
    return first_positions(&u.space, 0)


cdef inline Bits seed_positions(Universe* u) noexcept nogil:
    return first_positions(&u.space, u.seed.size)


cdef inline Bits saved_chosen(Universe* u, const word* state) noexcept nogil:
    return first_positions(&u.space, u.seed.chosen) if state == NULL else load(&u.space, state)


cdef inline Bits saved_candidates(Universe* u, const word* state) noexcept nogil:
    if state == NULL:
        return seed_positions(u) - saved_chosen(u, state)
    return load(&u.space, state + u.space.words())


cdef inline const word* saved_extra(Universe* u, const word* state) noexcept nogil:
    return state + 2 * u.space.words()


cdef inline bint has_room(Universe* u, word* top, size_t words) noexcept nogil:
    """Whether the stack takes this much more, and the ten rows that a vector load may touch."""
    return top + words + 10 * u.space.words() < u.stack_end


cdef inline bint take_steps(Universe* u, int64_t steps) noexcept nogil:
    """Pay for some work. False means: leave this branch for later instead."""
    cdef Worker* worker = u.worker
    cdef int64_t words = u.space.words()
    if worker.budget <= 0 or u.depth >= MAX_DEPTH:
        return False
    # One wide step can take long enough to keep Ctrl-C waiting.
    if KP_WORDS == 0 and must_stop(&worker.watch, 64 * words * words):
        return False
    worker.budget -= steps * words
    return True


cdef inline word* leave_branch(
    Universe* u, Bits chosen, Bits candidates, int extra_words, double breadth
) noexcept nogil:
    """Save two sets as a task. Returns room for `extra_words` more, or NULL on failure."""
    cdef int words = u.space.words()
    cdef Task* task = leave_task(u.worker, 2 * words + extra_words)
    if task == NULL:
        return NULL
    chosen.store(task.state)
    candidates.store(task.state + words)
    task.size = breadth * pow(1.3, min(candidates.count(), 500))
    return task.state + 2 * words


cdef inline void record(Universe* u, Bits members, int size) noexcept nogil:
    cdef Worker* worker = u.worker
    cdef node_t* out = extend(&worker.task.output, size + 1)
    cdef int i
    if out == NULL:
        fail(worker)
        return
    out[0] = size
    for i in range(size):
        out[i + 1] = u.nodes[members.pop()]
    if worker.task.output.size >= worker.output_limit:
        worker.budget = 0


cdef inline void report(Universe* u, Bits members, int size) noexcept nogil:
    cdef Worker* worker = u.worker
    cdef node_t node
    worker.found += 1
    if u.tally == COUNT:
        return
    if u.tally == RECORDS:
        record(u, members, size)
    elif u.tally == SIZES:
        worker.table[size] += 1
    elif u.tally == MEMBERSHIP:
        while members.any():
            worker.table[u.nodes[members.pop()]] += 1
    elif u.tally == LARGEST:
        while members.any():
            node = u.nodes[members.pop()]
            worker.table[node] = max(worker.table[node], <word>size)
