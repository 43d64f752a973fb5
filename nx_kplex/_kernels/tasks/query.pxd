# What a search is asked. `Query` in _engine/search.py is the Python side of it.

from libc.stdint cimport int32_t, int64_t


cpdef enum Tally:
    COUNT
    SIZES  # results by size
    MEMBERSHIP  # results by node
    LARGEST  # by node, the size of its largest result
    RECORDS  # each result, as its size and then its nodes


cpdef enum Twins:
    # Whether a search takes classes of twins at once.
    NEVER
    WHERE_MANY  # two-hop nodes are sorted into classes only in a seed that seems to have many
    ALWAYS


cdef struct Seeding:
    # What the seed builder puts into a seed.
    int required  # this many last nodes are in every result
    bint maximal  # seeds carry the earlier nodes that could extend a result
    int place_far  # two-hop candidates get positions if that makes no more than this many
    bint fold  # candidates adjacent to all others may go without a position
    int wide_from  # later neighbours from which a seed is cut out by blocks, and folded
    int compact_from  # the same, for a seed whose nodes' lists fill their blocks well
    int hub_ratio  # how many times longer than the others a list must be to be walked around
    Twins twins
    bint two_mode  # the seeds are those of seeds/two_mode.pxd


cdef struct Query:
    int k
    int min_size
    int max_size
    int64_t min_weight
    Tally tally
    bint first_only  # the caller stops at the first record, so later tasks need not run
    Seeding seeding
    int most_open  # a branch with no more open nodes is a leaf (leaf.pxd)
    const int32_t* settings  # of one search, which says what they are; NULL if it was given none
