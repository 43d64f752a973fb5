# The vector half of the bitset layer. Only the k-plex searches need it.

from nx_kplex._kernels.bitsets.bits cimport Bits, Space, counter
from nx_kplex._kernels.support.basics cimport word


cdef extern from "nx_kplex/_kernels/bitsets/vectors.h" nogil:
    # A matrix has `rows` of bits, padded to 64 rows a word. Where it pays, it has them as `bytes`
    # too, which take this much memory, aligned as counters are.
    const size_t BYTE_ROWS_SIZE
    void widen_rows(counter* bytes, const word* rows, int count)
    void write_row(Space* space, word* rows, counter* bytes, int position, Bits neighbors)
    # Copy a row into its column, in some of the rows.
    void mirror_row(Space* space, word* rows, counter* bytes, int position, Bits among)
    Bits adjacent_to_all(Space* space, const word* rows, Bits which, Bits among)  # `which` has some

    # Bit i says whether the i-th of the next eight stored sets holds all of `part`. Sets from
    # `end` on count as not holding it, but eight sets' worth of memory must be readable.
    unsigned supersets(const word* sets, const word* end, Bits part)

    # Counter arrays: `target` becomes `source`, changed by one at each member of some rows, or at
    # each position that one row lacks.
    void add_row "add_row_times<1, false>"(
        Space*, counter* target, const counter* source, const word* rows, const counter* bytes, int
    )
    void subtract_row "add_row_times<-1, false>"(
        Space*, counter* target, const counter* source, const word* rows, const counter* bytes, int
    )
    void add_missed "add_row_times<1, true>"(
        Space*, counter* target, const counter* source, const word* rows, const counter* bytes, int
    )
    void subtract_missed "add_row_times<-1, true>"(
        Space*, counter* target, const counter* source, const word* rows, const counter* bytes, int
    )
    void add_rows "add_rows_times<1>"(
        counter* target, const counter* source, const word* rows, const counter* bytes, Bits which
    )
    void subtract_rows "add_rows_times<-1>"(
        counter* target, const counter* source, const word* rows, const counter* bytes, Bits which
    )
    # The sum stops short of the most that a counter holds.
    void add_counters(Space* space, counter* sum, const counter* first, const counter* second)
    # `shortfall` becomes what `first` + `second` lacks of `goal`, and is added to `total`, which
    # stops at the most that a counter holds.
    void add_shortfall(
        Space* space, counter* total, counter* shortfall, int goal, const counter* first,
        const counter* second,
    )
    Bits below(const counter* counters, int limit, Bits among)
    Bits least(const counter* counters, Bits among)
