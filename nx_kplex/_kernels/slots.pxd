# Nodes without a position, and the slots that the chosen ones among them take.
#
# A result holds at most k - 1 non-neighbours of its seed. So the many two-hop candidates stay in
# lists, and one gets a position only while it is chosen. That keeps sets to a word or two.

from nx_kplex._kernels.basics cimport node_t, word
from nx_kplex._kernels.bits cimport Bits, load
from nx_kplex._kernels.plexes cimport Partition, Plex, admit, saturated, slack_of
from nx_kplex._kernels.universe cimport Universe, no_positions, seed_positions
from nx_kplex._kernels.vectors cimport increment, write_column
from nx_kplex._kernels.work cimport adjacent


cdef struct Entries:
    # Laid out as in Seed, with the bits of the filled slots added to the rows.
    word* first
    word* last


cdef inline word index_of(Universe* u, const word* entry) noexcept nogil:
    return entry[u.space.words()] >> 32


cdef inline node_t node_of(Universe* u, const word* entry) noexcept nogil:
    return <node_t>entry[u.space.words()]


cdef inline int next_slot(Universe* u, Plex* at) noexcept nogil:
    return u.seed.size + (at.chosen - seed_positions(u)).count()


cdef inline void fill_slot(Universe* u, int slot, node_t node, Bits neighbors) noexcept nogil:
    u.nodes[slot] = node
    write_column(&u.space, u.rows, slot, slot, neighbors)
    neighbors.store(u.rows + <size_t>slot * u.space.words())


cdef inline void refill_slot(Universe* u, int slot, node_t node) noexcept nogil:
    cdef Bits neighbors = no_positions(u)
    cdef int position
    for position in range(slot):
        neighbors.add_if(position, adjacent(u.worker.graph, node, u.nodes[position]))
    fill_slot(u, slot, node, neighbors)


cdef inline void admit_entry(
    Universe* u, Plex* at, Plex* child, int slot, const word* entry
) noexcept nogil:
    cdef Bits neighbors = load(&u.space, entry)
    at.degree[slot] = (neighbors & (at.chosen | at.candidates)).count()
    slack_of(u, at)[slot] = u.k - (at.chosen - neighbors).count()
    fill_slot(u, slot, node_of(u, entry), neighbors)
    admit(u, at, child, slot)
    increment(child.degree, child.degree, neighbors)


cdef inline word* sift(
    Universe* u, Plex* at, Partition* parts, int first_slot, int last_slot, Entries entries,
    int needed, word* out,
) noexcept nogil:
    """Copy the entries that can join the chosen nodes and reach `needed` neighbours.

    They learn their adjacency to the newly filled slots on the way. Returns the copy's end.
    """
    cdef Bits live = at.chosen | at.candidates
    cdef Bits unlimited = at.chosen | parts.rest
    cdef Bits full = saturated(u, at)
    cdef Bits mask
    cdef int slot, words = u.space.words(), k = u.k, allowance = parts.allowance
    cdef bint unused
    cdef node_t node
    while entries.first != entries.last:
        mask = load(&u.space, entries.first)
        node = node_of(u, entries.first)
        unused = True
        for slot in range(first_slot, last_slot):
            mask.add_if(slot, adjacent(u.worker.graph, u.nodes[slot], node))
            unused &= node != u.nodes[slot]
        mask.store(out)
        out[words] = entries.first[words]
        out += (words + 1) * (
            unused
            & (not (full - mask).any())
            & ((at.chosen - mask).count() < k)
            & ((live & mask).count() >= needed)
            & ((unlimited & mask).count() + allowance - (parts.owners - mask).count() >= needed)
        )
        entries.first += words + 1
    return out


cdef inline word* copy_rows(Universe* u, Entries entries, word* out) noexcept nogil:
    while entries.first != entries.last:
        load(&u.space, entries.first).store(out)
        out += u.space.words()
        entries.first += u.space.words() + 1
    return out
