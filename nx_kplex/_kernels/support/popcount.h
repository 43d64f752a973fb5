#ifndef KPLEX_POPCOUNT_H
#define KPLEX_POPCOUNT_H
#include <stdint.h>

#include "nx_kplex/_kernels/support/processor.h"

static inline __attribute__((always_inline)) int popcount(uint64_t x) {
#if defined(__x86_64__) && !defined(__POPCNT__)
    // The builtin would call into libgcc.
    x -= (x >> 1) & 0x5555555555555555;
    x = (x & 0x3333333333333333) + ((x >> 2) & 0x3333333333333333);
    return (((x + (x >> 4)) & 0x0f0f0f0f0f0f0f0f) * 0x0101010101010101) >> 56;
#else
    return __builtin_popcountll(x);
#endif
}

// The next two serve modules that are built once for all processors, so call them only if KP_HAS_POPCOUNT.
#if defined(__x86_64__) && !defined(__POPCNT__)
#define KP_HAS_POPCOUNT kp_has_popcount()
#define KP_WITH_POPCOUNT __attribute__((target("popcnt")))
#else
#define KP_HAS_POPCOUNT 1
#define KP_WITH_POPCOUNT
#endif

// The bits that a row shares with some words, which stand at the places `index` of another row.
KP_WITH_POPCOUNT
static inline int shared_with_blocks(const uint64_t *row, const int32_t *index, const uint64_t *words, int64_t count) {
    int shared = 0;
    for (int64_t i = 0; i < count; i++) shared += __builtin_popcountll(words[i] & row[index[i]]);
    return shared;
}

// Whether two rows, of a multiple of four words, have `least` bits in common.
KP_WITH_POPCOUNT
static inline int share_bits(const uint64_t *a, const uint64_t *b, int64_t words, int64_t least) {
    for (const uint64_t *end = a + words; a != end && least > 0; a += 4, b += 4)
        least -= __builtin_popcountll(a[0] & b[0]) + __builtin_popcountll(a[1] & b[1]) +
                 __builtin_popcountll(a[2] & b[2]) + __builtin_popcountll(a[3] & b[3]);
    return least <= 0;
}

#endif  // KPLEX_POPCOUNT_H
