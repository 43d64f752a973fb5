# The priority queue of Dijkstra's algorithm.
#
# Of two nodes at the same distance, the one that got that distance first leaves first. NetworkX
# does the same, and the order decides how later sums are rounded.

from libc.stdint cimport int64_t

from nx_kplex._kernels.support.basics cimport node_t


cdef struct Waiting:
    double distance
    int64_t arrival
    node_t node


cdef struct Heap:
    Waiting* items
    node_t* place  # of each waiting node in `items`
    node_t size
    int64_t arrivals


cdef inline bint is_before(const Waiting* a, const Waiting* b) noexcept nogil:
    return (a.distance < b.distance) | ((a.distance == b.distance) & (a.arrival < b.arrival))


cdef inline void rise(Heap* heap, node_t at, Waiting item) noexcept nogil:
    while at and is_before(&item, heap.items + (at - 1) // 2):
        heap.items[at] = heap.items[(at - 1) // 2]
        heap.place[heap.items[at].node] = at
        at = (at - 1) // 2
    heap.items[at] = item
    heap.place[item.node] = at


cdef inline void offer(Heap* heap, node_t node, double distance, bint is_new) noexcept nogil:
    """Adds a node, or lowers the distance of one that waits."""
    cdef node_t at = heap.size if is_new else heap.place[node]
    heap.arrivals += 1
    heap.size += is_new
    rise(heap, at, Waiting(distance, heap.arrivals, node))


cdef inline node_t take_nearest(Heap* heap) noexcept nogil:
    cdef node_t nearest = heap.items[0].node, at = 0
    cdef int64_t child = 1
    heap.size -= 1
    # The gap sinks to the bottom, where the last item most likely belongs.
    while child < heap.size:
        child += is_before(heap.items + child + 1, heap.items + child) & (child + 1 < heap.size)
        heap.items[at] = heap.items[child]
        heap.place[heap.items[at].node] = at
        at, child = child, 2 * child + 1
    rise(heap, at, heap.items[heap.size])
    return nearest
