// Lanes: the counters of 64 positions, with one implementation per instruction set.
// Masks have one bit per counter. `add` takes +1 or -1. Counters are aligned to 64 bytes and wrap on overflow.
// The build sets KP_LANES to 64, or to 32 if no more positions are used and the others can be left alone.
#ifndef KPLEX_LANES_H
#define KPLEX_LANES_H
#include "nx_kplex/_kernels/bitsets/bits.h"

#if defined(__AVX2__)
#include <immintrin.h>
#elif defined(__SSE2__)
#include <emmintrin.h>
#elif defined(__aarch64__)
#include <arm_neon.h>
#endif

inline namespace kplex {

#if KP_WORDS == 0

// Plain loops over half words, a shape that compilers vectorise.
struct Lanes {
    counter v[64];
    template <int delta> KP_INLINE void add(word mask) {
        for (int half = 0; half < 64; half += 32)
            for (int i = 0; i < 32; i++) v[half + i] += delta * int(uint32_t(mask >> half) >> i & 1);
    }
    KP_INLINE word below(int limit) const {
        uint32_t low = 0, high = 0;
        for (int i = 0; i < 32; i++) low |= uint32_t(v[i] < limit) << i;
        for (int i = 0; i < 32; i++) high |= uint32_t(v[32 + i] < limit) << i;
        return low | word(high) << 32;
    }
};

#elif defined(__AVX2__)

#define KP_VECTOR_MINIMUM
constexpr int HALVES = KP_LANES / 32;

KP_INLINE int least_byte(__m256i v) {
    __m128i half = _mm_min_epu8(_mm256_castsi256_si128(v), _mm256_extracti128_si256(v, 1));
    return _mm_cvtsi128_si32(_mm_minpos_epu16(_mm_min_epu8(half, _mm_srli_epi16(half, 8)))) & 255;
}

struct Lanes {
    __m256i v[2];
    // 0xff in each byte whose bit is set, for one half of the mask.
    static KP_INLINE __m256i spread(word mask, int half) {
        const word ones = 0x0101010101010101, first = 4 * half * ones;
        const __m256i source = _mm256_setr_epi64x(first, first + ones, first + 2 * ones, first + 3 * ones);
        const __m256i bit = _mm256_set1_epi64x(0x8040201008040201);
        return _mm256_cmpeq_epi8(_mm256_shuffle_epi8(_mm256_set1_epi64x(mask), source) & bit, bit);
    }
    template <int delta> KP_INLINE void add(word mask) {
        KP_UNROLL for (int i = 0; i < HALVES; i++)
            v[i] = delta < 0 ? _mm256_add_epi8(v[i], spread(mask, i)) : _mm256_sub_epi8(v[i], spread(mask, i));
    }
    template <int delta> KP_INLINE void add(const Lanes &other) {
        KP_UNROLL for (int i = 0; i < HALVES; i++)
            v[i] = delta < 0 ? _mm256_sub_epi8(v[i], other.v[i]) : _mm256_add_epi8(v[i], other.v[i]);
    }
    KP_INLINE void operator=(const Lanes &other) { KP_UNROLL for (int i = 0; i < HALVES; i++) v[i] = other.v[i]; }
    KP_INLINE word below(int limit) const {
        word reached = 0;
        KP_UNROLL for (int i = 0; i < HALVES; i++) {
            __m256i same = _mm256_cmpeq_epi8(_mm256_max_epu8(v[i], _mm256_set1_epi8(limit)), v[i]);
            reached |= word(uint32_t(_mm256_movemask_epi8(same))) << 32 * i;
        }
        return ~reached;
    }
    KP_INLINE int minimum(word mask) const {
        const __m256i low = v[0] | spread(~mask, 0);
        return least_byte(HALVES == 1 ? low : _mm256_min_epu8(low, v[1] | spread(~mask, 1)));
    }
};

#else

// The compiler's 16-byte vectors: SSE2 on x86, NEON on ARM.
typedef uint8_t Bytes __attribute__((vector_size(16), may_alias));
typedef word Pair __attribute__((vector_size(16)));
static_assert(__BYTE_ORDER__ == __ORDER_LITTLE_ENDIAN__, "the kernels need a little-endian processor");

struct Spread {
    word bytes[256];
    constexpr Spread() : bytes() {
        for (int mask = 0; mask < 256; mask++)
            for (int i = 0; i < 8; i++) bytes[mask] |= word(mask >> i & 1) << 8 * i;
    }
};
constexpr Spread SPREAD;

KP_INLINE word gather_flags(Bytes flags) {
#if defined(__SSE2__)
    return _mm_movemask_epi8((__m128i)flags);
#elif defined(__aarch64__)
    uint8x16_t bits = (uint8x16_t)((Pair)flags & 0x8040201008040201);
    return vaddv_u8(vget_low_u8(bits)) | vaddv_u8(vget_high_u8(bits)) << 8;
#else
    Pair sums = (((Pair)flags & 0x8040201008040201) * 0x0101010101010101) >> 56;
    return sums[0] | sums[1] << 8;
#endif
}

struct Lanes {
    static constexpr int QUARTERS = KP_LANES / 16;
    Bytes v[4];
    KP_INLINE void operator=(const Lanes &other) { KP_UNROLL for (int i = 0; i < QUARTERS; i++) v[i] = other.v[i]; }
    template <int delta> KP_INLINE void add(const Lanes &other) {
        KP_UNROLL for (int i = 0; i < QUARTERS; i++) v[i] = delta < 0 ? v[i] - other.v[i] : v[i] + other.v[i];
    }
    template <int delta> KP_INLINE void add(word mask) {
        KP_UNROLL for (int i = 0; i < QUARTERS; i++, mask >>= 16) {
            Bytes ones = (Bytes)Pair{SPREAD.bytes[mask & 255], SPREAD.bytes[mask >> 8 & 255]};
            v[i] = delta < 0 ? v[i] - ones : v[i] + ones;
        }
    }
    KP_INLINE word below(int limit) const {
        word mask = 0;
        KP_UNROLL for (int i = 0; i < QUARTERS; i++) mask |= gather_flags((Bytes)(v[i] < uint8_t(limit))) << 16 * i;
        return mask;
    }
};

#endif

}  // namespace kplex

#endif  // KPLEX_LANES_H
