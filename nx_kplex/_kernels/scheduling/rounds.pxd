from libc.stdint cimport int64_t

from nx_kplex._kernels.graph.ordered cimport OrderedGraph
from nx_kplex._kernels.seeds.draft cimport SeedBuilder
from nx_kplex._kernels.support.basics cimport node_t
from nx_kplex._kernels.tasks.query cimport Query
from nx_kplex._kernels.tasks.task cimport Task
from nx_kplex._kernels.tasks.worker cimport Builds, Worker


cdef struct Thread:
    Worker worker
    SeedBuilder builder
    char padding[128]  # keeps the threads' counters on different cache lines


cdef class Rounds:
    cdef OrderedGraph graph
    cdef Query query
    cdef Builds builds
    cdef object arrays  # keeps the seeds and the settings alive
    cdef const int64_t* seeds
    cdef Thread* threads
    cdef int thread_count
    cdef object tables
    cdef readonly object cuts  # of the last output, or None
    cdef Task* head
    cdef int64_t next_seed, last_seed, seeds_per_task, held_output
    cdef Task** batch
    cdef int64_t budget
    cdef double round_seconds
    cdef double pause_at  # only the first task of a round starts after this time
    cdef int alarm
    cdef int needed  # the tasks of this round from here on come after a `first_only` record
    cdef readonly double share_done
    cdef readonly int64_t steps

    cdef raise_any_failure(self)
    cdef move_output(self, node_t* target, int64_t count)
    cdef int select(self, Task** batch, int width) except -1
    cdef bint add_range(self, Task** end) noexcept nogil
    cdef void prepare_workers(self, double seconds) noexcept
    cdef void run_batch(self, int count) noexcept
    cdef void run_nth(self, Thread* thread, int i) noexcept nogil
    cdef void run_task(self, Thread* thread, Task* task) noexcept nogil
    cdef void run_range(self, Thread* thread, Task* task) noexcept nogil
    cdef void run_seed(self, Thread* thread, int64_t index, double share) noexcept nogil
    cdef void settle(self, Task** batch, int count, int64_t budget) noexcept nogil
