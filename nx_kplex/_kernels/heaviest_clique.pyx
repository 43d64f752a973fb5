"""Records ever heavier cliques of one seed, from `min_weight` up. All weights are positive."""

from cpython.pycapsule cimport PyCapsule_New
from libc.stdint cimport INT64_MAX, int64_t

from nx_kplex._kernels.basics cimport word
from nx_kplex._kernels.bits cimport Bits
from nx_kplex._kernels.cliques cimport Survey, independent_set, survey
from nx_kplex._kernels.universe cimport (
    Universe, leave_branch, open_universe, record, row, saved_candidates, saved_chosen, take_steps
)
from nx_kplex._kernels.work cimport Seed, Worker


cdef inline int64_t weight_of(Universe* u, int position) noexcept nogil:
    return u.worker.graph.weights[u.nodes[position]]


cdef inline int64_t total_weight(Universe* u, Bits nodes) noexcept nogil:
    cdef int64_t total = 0
    while nodes.any():
        total += weight_of(u, nodes.pop())
    return total


cdef inline Bits uncovered(Universe* u, Bits nodes, int64_t allowance) noexcept nogil:
    """A clique among `nodes` that weighs more than `allowance` holds one of these.

    A clique has one node at most in an independent set. So spending w of the allowance on such a
    set pays off w of each member's weight, and nodes that are paid off need no branch.
    """
    cdef int64_t* unpaid = <int64_t*>u.stack
    cdef Bits group, left = nodes
    cdef int64_t payment
    cdef int position
    while left.any():
        position = left.pop()
        unpaid[position] = weight_of(u, position)
    while nodes.any():
        left = group = independent_set(u, nodes)
        payment = INT64_MAX
        while left.any():
            position = left.pop()
            payment = min(payment, unpaid[position])
        allowance -= payment
        if allowance < 0:
            break
        while group.any():
            position = group.pop()
            unpaid[position] -= payment
            if unpaid[position] == 0:
                nodes.discard(position)
    return nodes


cdef void branch(Universe* u, Bits chosen, Bits candidates, int64_t weight) noexcept nogil:
    cdef Survey seen
    cdef Bits grown, branches
    cdef int position
    # Taking the universal candidates at once keeps a huge clique from costing a step a node.
    if u.depth == 0:
        survey(u, candidates, 0, &seen)
        chosen = chosen | seen.universal
        candidates = candidates - seen.universal
        weight += total_weight(u, seen.universal)
    if weight >= u.worker.min_weight and not candidates.any():
        record(u, chosen, chosen.count())
        u.worker.min_weight = weight + 1
    branches = uncovered(u, candidates, u.worker.min_weight - 1 - weight)
    while branches.any():
        if not take_steps(u, 2):
            leave_branch(u, chosen, candidates, 0, 1)
            return
        position = branches.pop()
        candidates.discard(position)
        grown = chosen
        grown.add(position)
        u.depth += 1
        branch(u, grown, candidates & row(u, position), weight + weight_of(u, position))
        u.depth -= 1


cdef void search(Worker* worker, const Seed* seed, const word* state) noexcept nogil:
    cdef Universe universe
    cdef Universe* u = &universe
    if open_universe(u, worker, seed, 0, seed.size):
        branch(
            u, saved_chosen(u, state), saved_candidates(u, state),
            total_weight(u, saved_chosen(u, state)),
        )


kernel = PyCapsule_New(<void*>search, "kernel", NULL)
