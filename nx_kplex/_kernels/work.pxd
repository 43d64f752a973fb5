# What the engine and a search hand to each other.

from libc.stdint cimport int64_t, uint64_t, uintptr_t
from libc.stdlib cimport calloc, free, malloc

from nx_kplex._kernels.basics cimport (
    NodeBuffer, first_at_least, has_bit, node_t, offset_t, word
)
from nx_kplex._kernels.watch cimport Watch


cdef struct Graph:
    # Nodes are numbered in search order, so "later" means a larger number.
    node_t size
    const offset_t* offsets
    const node_t* neighbors
    const offset_t* later  # where each node's later neighbours start
    const word* matrix  # adjacency bits among the nodes from `matrix_first` on
    node_t matrix_first
    int64_t matrix_words
    const int64_t* weights
    const int64_t* edge_rank  # per entry of `neighbors`; NULL unless the seeds are edges


cdef enum Tally:
    COUNT
    SIZES  # results by size
    MEMBERSHIP  # results by node
    LARGEST  # by node, the size of its largest result
    RECORDS  # each result, as its size and then its nodes


cdef struct Query:
    int k
    int min_size
    int max_size
    int required  # this many last nodes are in every result
    int64_t min_weight
    bint maximal  # seeds carry the earlier nodes that could extend a result
    bint first_only  # the caller stops at the first record, so later tasks need not run
    int place_far  # two-hop candidates get positions if that makes no more than this many
    int narrowest  # the least Width to use
    Tally tally
    # Binomials for counting cliques. For quasi-cliques, by size, the degree that makes a set one.
    const uint64_t* table


cdef enum Width:
    ONE_WORD
    TWO_WORDS
    FOUR_WORDS
    ANY_WIDTH


cdef struct Seed:
    # The part of the graph that can share a result with one first node, or first edge.
    int references
    int min_size  # what it was reduced for
    Width width
    int words  # per set
    int size  # positions in use; the first `chosen` are in every result
    int chosen
    int slots  # spare positions after those, for two-hop candidates
    node_t* nodes
    word* rows
    # Nodes without a position. An entry is a row and then a word: its index << 32 | its node.
    word* near  # earlier neighbours of the first node
    int near_count
    word* far  # its non-neighbours: the earlier ones, then the candidates
    int far_count
    int far_earlier


cdef struct Task:
    # Seeds [first, last) not yet started, or, with a `state`, one branch of seed `first`.
    Task* next
    int64_t first
    int64_t last
    Seed* seed
    int seed_min_size
    word* state
    int64_t state_words
    double size  # a rough guess at the work in a branch
    double share  # of the whole search, for progress
    double weight  # how many tasks this one stands for, when sampling
    # What running it gave:
    bint done
    int64_t steps
    uint64_t found
    NodeBuffer output
    Task* leftovers


cdef struct Worker:
    const Graph* graph
    const Query* query
    Task* task
    Task** leftover_end
    int64_t budget  # steps left; at zero a search unwinds and leaves its branches
    int64_t output_limit
    # The query's bars, which a search for an optimum raises for the rest of its task.
    int min_size
    int64_t min_weight
    uint64_t found  # low and high half of the count
    uint64_t found_high
    uint64_t* table  # for the tallies by size or node
    void* scratch
    size_t scratch_bytes
    bint out_of_memory
    Watch watch


# Search `seed` from a state that the same kernel left, or from the start if that is NULL.
ctypedef void (*Kernel)(Worker* worker, const Seed* seed, const word* state) noexcept nogil

cdef enum:
    # Columns of the table of binomials. C(n, r) fits 64 bits only if r or n - r is smaller.
    BINOMIAL_COLUMNS = 34


cdef inline offset_t edge_entry(const Graph* graph, node_t u, node_t v) noexcept nogil:
    """Where the edge is, or would be, in the list of its earlier end."""
    cdef node_t early = min(u, v)
    return first_at_least(
        graph.neighbors + graph.later[early], graph.neighbors + graph.offsets[early + 1], max(u, v)
    ) - graph.neighbors


cdef inline bint adjacent(const Graph* graph, node_t u, node_t v) noexcept nogil:
    cdef offset_t entry
    if min(u, v) >= graph.matrix_first:
        return has_bit(
            graph.matrix + (u - graph.matrix_first) * graph.matrix_words, v - graph.matrix_first
        )
    entry = edge_entry(graph, u, v)
    return entry != graph.offsets[min(u, v) + 1] and graph.neighbors[entry] == max(u, v)


cdef inline void fail(Worker* worker) noexcept nogil:
    worker.out_of_memory = True
    worker.budget = 0


cdef inline char* reserve_scratch(Worker* worker, size_t size) noexcept nogil:
    """This thread's scratch memory, aligned to 64 bytes, with its old contents undefined."""
    if size + 64 > worker.scratch_bytes:
        free(worker.scratch)
        worker.scratch_bytes = size + size // 4 + 64
        worker.scratch = malloc(worker.scratch_bytes)
        if worker.scratch == NULL:
            worker.scratch_bytes = 0
            fail(worker)
            return NULL
    return <char*>((<uintptr_t>worker.scratch + 63) & ~<uintptr_t>63)


cdef inline Task* new_task(int64_t state_words) noexcept nogil:
    cdef Task* task = <Task*>calloc(1, sizeof(Task) + state_words * sizeof(word))
    if task != NULL and state_words:
        task.state = <word*>(task + 1)
        task.state_words = state_words
    return task


cdef inline Task* leave_task(Worker* worker, int64_t state_words) noexcept nogil:
    """Add a task for later. Leftovers must be added in the order the search would reach them."""
    cdef Task* task = new_task(state_words)
    worker.budget = 0
    if task == NULL:
        fail(worker)
    else:
        worker.leftover_end[0] = task
        worker.leftover_end = &task.next
    return task
