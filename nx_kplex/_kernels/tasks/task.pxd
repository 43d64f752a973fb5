# A piece of a search that one thread runs for a budget of steps.

from libc.stdint cimport int64_t
from libc.stdlib cimport calloc

from nx_kplex._kernels.support.basics cimport NodeBuffer, word
from nx_kplex._kernels.tasks.seed cimport Seed


cdef struct Task:
    # Seeds [first, last) not yet started, or, with a `state`, one branch of seed `first`.
    Task* next
    int64_t first
    int64_t last
    Seed* seed
    word* state
    int64_t state_words
    double size  # a rough guess at the work in a branch
    double share  # of the whole search, for progress
    double weight  # how many tasks this one stands for, when sampling
    bint started  # by a thread of `ListingRounds`
    # What running it gave:
    bint done
    int64_t steps
    double found  # for estimates
    NodeBuffer output
    Task* leftovers


cdef inline Task* new_task(int64_t state_words) noexcept nogil:
    cdef Task* task = <Task*>calloc(1, sizeof(Task) + state_words * sizeof(word))
    if task != NULL and state_words:
        task.state = <word*>(task + 1)
        task.state_words = state_words
    return task
