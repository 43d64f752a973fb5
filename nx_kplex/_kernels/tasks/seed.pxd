# The subgraph that one search reads, as bit rows.

from libc.stdint cimport uint8_t

from nx_kplex._kernels.support.basics cimport node_t, word


cdef struct Seed:
    # The part of the graph that can share a result with one first node, or first edge.
    int references
    int width  # which build of the search takes it
    int words  # per set
    int size  # positions in use; the first `chosen` are in every result
    int chosen
    int slots  # spare positions after those, for two-hop candidates
    node_t* nodes
    word* rows
    # Folded nodes are adjacent to all that a result may hold. They follow the others in `nodes`.
    int folded
    # Outsiders, the nodes without a position. Each is a row and then a word, index << 32 | node.
    word* near  # earlier neighbours of the first node
    int near_count
    word* far  # its non-neighbours: the earlier ones, then the candidates
    int far_count
    int far_earlier
    uint8_t* follows_twin  # for each far node and two more: is it a twin of the one before?
    # For k-biplexes. The first side has the first positions. Its `rows`, and the `near` ones of its
    # earlier nodes, are over the second side, and `far` has the second side's over the first.
    int first_side
    int side_words[2]
    # If this is a branch of another seed, repacked (repack.pxd). Otherwise `root` is NULL.
    const Seed* root
    int* root_position
    word* root_folded  # the positions there of the nodes that were folded on the way
