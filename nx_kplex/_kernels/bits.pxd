# The bitset layer. A search written against it is compiled once per width and instruction set.

from nx_kplex._kernels.basics cimport word


cdef extern from "bits.h" nogil:
    # 1, 2 or 4 in a fixed-width build and 0 in the general one.
    const int KP_WORDS

    # A byte at the fixed widths, which therefore hold at most 255 positions and limits.
    ctypedef int counter

    cdef cppclass Space:
        void open(int words, word* pool)
        int words()

    cdef cppclass Bits:
        Bits operator&(Bits)
        Bits operator|(Bits)
        Bits operator-(Bits)
        bint any()
        int count()
        bint has(int position)
        void add(int position)
        void add_if(int position, bint wanted)
        void discard(int position)
        int first()  # of a set that is not empty, as for pop
        int pop()
        void store(word* target)

    Bits load(Space* space, const word* source)
    Bits first_positions(Space* space, int count)

    # Set one column in the first `count` rows of a matrix that is padded to 64 rows a word.
    void write_column(Space* space, word* rows, int count, int column, Bits members)

    # Bit i says whether the i-th of the next eight stored sets holds all of `part`. Sets from
    # `end` on count as not holding it, but eight sets' worth of memory must be readable.
    unsigned supersets(const word* sets, const word* end, Bits part)

    # Counter arrays: `target` becomes `source`, changed by one at each member of a set or row.
    void increment "add_where<1>"(counter* target, const counter* source, Bits where)
    void decrement "add_where<-1>"(counter* target, const counter* source, Bits where)
    void subtract_rows(counter* target, const counter* source, const word* rows, Bits which)
    Bits below(const counter* counters, int limit, Bits among)
    Bits least(const counter* counters, Bits among)
