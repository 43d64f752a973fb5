// The operations on sets and counters that use vector instructions. vectors.pxd describes them.
#ifndef KPLEX_VECTORS_H
#define KPLEX_VECTORS_H
#include "nx_kplex/_kernels/bitsets/bits.h"
#include "nx_kplex/_kernels/bitsets/lanes.h"

inline namespace kplex {

#define KP_MEMBERS(position, set) \
    KP_EACH(block, set) \
        for (word left = (set).w[block], position; \
             left && (position = 64 * block + __builtin_ctzll(left), true); left &= left - 1)

// Widening a row costs more than adding it. Wider matrices of bytes would not stay in the cache.
#if KP_WORDS && KP_WORDS <= 2
#define KP_BYTE_ROWS 1
#else
#define KP_BYTE_ROWS 0
#endif

KP_INLINE Lanes *lanes(const counter *counters) { return (Lanes *)counters; }

// After the rows of bytes come one of zeros, for the position that `pop_or_end` gives, and one of ones.
constexpr int ZEROS = 64 * KP_WORDS, ONES = ZEROS + 1;
constexpr size_t BYTE_ROWS_SIZE = KP_BYTE_ROWS * (ONES + 1) * KP_WORDS * sizeof(Lanes);

KP_INLINE void widen_row(counter *bytes, int position, const word *row) {
#if KP_BYTE_ROWS
    KP_UNROLL for (int i = 0; i < KP_WORDS; i++) {
        Lanes ones = {};
        ones.add<1>(row[i]);
        lanes(bytes)[position * KP_WORDS + i] = ones;
    }
#endif
}

KP_INLINE void widen_rows(counter *bytes, const word *rows, int count) {
#if KP_BYTE_ROWS
    for (int position = 0; position < count; position++) widen_row(bytes, position, rows + position * KP_WORDS);
    memset(bytes + 64 * KP_WORDS * ZEROS, 0, 64 * KP_WORDS);
    memset(bytes + 64 * KP_WORDS * ONES, 1, 64 * KP_WORDS);
#endif
}

KP_OP void write_row(Space *space, word *rows, counter *bytes, int position, const Bits &neighbors) {
    neighbors.store(rows + size_t(position) * space->words());
    widen_row(bytes, position, neighbors.w);
}

KP_OP void mirror_row(Space *space, word *rows, counter *bytes, int column, const Bits &among) {
    const word bit = word(1) << (column & 63), *own = rows + size_t(column) * space->words();
    KP_EACH(block, among) {
        const word source = own[block];
        for (word left = among.w[block]; left; left &= left - 1) {
            const size_t position = 64 * block + __builtin_ctzll(left);
            const word is_set = source >> (position & 63) & 1;
            word &cell = rows[position * space->words() + (column >> 6)];
            cell = (cell & ~bit) | (-is_set & bit);
            if (KP_BYTE_ROWS) bytes[64 * KP_WORDS * position + column] = is_set;
        }
    }
}

KP_OP Bits adjacent_to_all(Space *space, const word *rows, const Bits &which, const Bits &among) {
    Bits result = among;
#if KP_WORDS == 1
    // The last row stands in for those that are lacking, so that most sets take one turn.
    const word last = word(1) << which.last();
    word left = which.w[0];
    do {
        KP_UNROLL for (int i = 0; i < 4; i++, left &= left - 1) result.w[0] &= rows[__builtin_ctzll(left | last)];
    } while (left);
#else
    KP_MEMBERS(position, which) KP_EACH(i, result) result.w[i] &= rows[position * space->words() + i];
#endif
    return result;
}

KP_OP unsigned supersets(const word *sets, const word *end, const Bits &part) {
#if KP_WORDS == 1 && defined(__AVX2__)
    unsigned valid = _bzhi_u32(255, end - sets > 8 ? 8 : end - sets);
    __m256i wanted = _mm256_set1_epi64x(part.w[0]);
    unsigned found = 0;
    KP_UNROLL for (int i = 0; i < 8; i += 4) {
        __m256i same = _mm256_cmpeq_epi64(_mm256_loadu_si256((const __m256i *)(sets + i)) & wanted, wanted);
        found |= _mm256_movemask_pd((__m256d)same) << i;
    }
    return found & valid;
#else
    unsigned found = 0;
    for (int n = 0; n < 8 && sets < end; n++) {
        word lacking = 0;
        KP_EACH(i, part) lacking |= part.w[i] & ~*sets++;
        found |= unsigned(!lacking) << n;
    }
    return found;
#endif
}

template <int delta, bool complement> KP_OP void add_row_times(
    Space *space, counter *target, const counter *source, const word *rows, const counter *bytes, size_t position) {
    for (int i = 0; i < space->words(); i++) {
        Lanes held = lanes(source)[i];
#if KP_BYTE_ROWS
        held.add<complement ? -delta : delta>(lanes(bytes)[position * KP_WORDS + i]);
        if (complement) held.add<delta>(lanes(bytes)[ONES * KP_WORDS]);
#else
        held.add<delta>(rows[position * space->words() + i] ^ -word(complement));
#endif
        lanes(target)[i] = held;
    }
}

template <int delta> KP_OP void add_rows_times(
    counter *target, const counter *source, const word *rows, const counter *bytes, const Bits &which) {
#if KP_BYTE_ROWS && KP_WORDS == 1
    // Four at a time, so that most sets take one turn and the loop's end is well predicted.
    Lanes held = *lanes(source);
    Bits left = which;
    do {
        KP_UNROLL for (int i = 0; i < 4; i++) held.add<delta>(lanes(bytes)[unsigned(left.pop_or_end())]);
    } while (left.any());
    *lanes(target) = held;
#elif KP_WORDS
    Lanes held[KP_WORDS];
    KP_EACH(i, which) held[i] = lanes(source)[i];
#if KP_BYTE_ROWS
    KP_MEMBERS(position, which) KP_EACH(i, which) held[i].add<delta>(lanes(bytes)[position * KP_WORDS + i]);
#else
    KP_MEMBERS(position, which) KP_EACH(i, which) held[i].add<delta>(rows[position * KP_WORDS + i]);
#endif
    KP_EACH(i, which) lanes(target)[i] = held[i];
#else
    if (target != source) memcpy(target, source, which.space->width * sizeof(Lanes));
    // For many rows it is quicker to go by columns, which are the same, with a popcount a word.
    if (24 * which.count() > which.space->rows) {
        for (int position = 0; position < which.space->rows; position++) {
            int count = 0;
            KP_EACH(i, which) count += popcount(rows[size_t(position) * end + i] & which.w[i]);
            target[position] += delta * count;
        }
        return;
    }
    KP_MEMBERS(position, which) KP_EACH(i, which) {
        if (word mask = rows[position * end + i]) lanes(target)[i].add<delta>(mask);
    }
#endif
}

KP_OP void add_counters(Space *space, counter *__restrict sum, const counter *__restrict first,
                        const counter *__restrict second) {
    const counter most = KP_WORDS ? 254 : counter(1 << 30);
    for (int i = 0, end = KP_LANES * space->words(); i < end; i++) {
        const counter left = first[i] < most ? first[i] : most, room = most - left;
        sum[i] = left + (second[i] < room ? second[i] : room);
    }
}

KP_OP void add_shortfall(Space *space, counter *__restrict total, counter *__restrict shortfall, int goal,
                         const counter *__restrict first, const counter *__restrict second) {
    const counter most = KP_WORDS ? 255 : counter(1 << 30);
    for (int i = 0, end = 64 * space->words(); i < end; i++) {
        counter left = goal, room = most - total[i];
        left -= first[i] < left ? first[i] : left;
        left -= second[i] < left ? second[i] : left;
        shortfall[i] = left;
        total[i] += left < room ? left : room;
    }
}

KP_OP Bits below(const counter *counters, int limit, const Bits &among) {
    Bits result(among.home());
    limit = limit < 0 ? 0 : limit;
    KP_EACH(i, among) result.w[i] = lanes(counters)[i].below(limit) & among.w[i];
    return result;
}

KP_OP Bits least(const counter *counters, const Bits &among) {
    int minimum = INT32_MAX;
#ifdef KP_VECTOR_MINIMUM
    KP_EACH(i, among) {
        int value = lanes(counters)[i].minimum(among.w[i]);
        minimum = value < minimum ? value : minimum;
    }
#else
    KP_MEMBERS(position, among) minimum = counters[position] < minimum ? counters[position] : minimum;
#endif
    return below(counters, minimum + 1, among);
}

}  // namespace kplex

#endif  // KPLEX_VECTORS_H
