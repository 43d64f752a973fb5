// Bits: a set of positions, passed by value. The build sets KP_WORDS to 1, 2 or 4 for a set
// that lives in registers, or to 0 for any width. bits.pxd describes the operations.
#ifndef KPLEX_BITS_H
#define KPLEX_BITS_H
#include <stdint.h>
#include <string.h>
#ifdef __BMI2__
#include <immintrin.h>
#endif

#include "nx_kplex/_kernels/support/popcount.h"

#define KP_INLINE inline __attribute__((always_inline))
#define KP_UNROLL _Pragma("GCC unroll 4")

#if KP_WORDS
#define KP_EACH(i, set) KP_UNROLL for (int i = 0; i < KP_WORDS; i++)
#else
#define KP_EACH(i, set) for (int i = 0, end = (set).space->width; i < end; i++)
#endif

inline namespace kplex {

typedef uint64_t word;

KP_INLINE int trailing_zeros(word bits) {
#ifdef __BMI__
    return _tzcnt_u64(bits);
#else
    return bits ? __builtin_ctzll(bits) : 64;
#endif
}

#if KP_WORDS

typedef uint8_t counter;

struct Space {
    KP_INLINE void open(int, int, word *) {}
    KP_INLINE int words() const { return KP_WORDS; }
};

struct Storage {
    word w[KP_WORDS];
    Storage() = default;
    KP_INLINE explicit Storage(Space *) {}
    KP_INLINE Space *home() const { return nullptr; }
};

#else

typedef int32_t counter;

// Wide sets borrow their words from a pool that the caller sized, so they never allocate.
struct Space {
    int width, rows;
    word *unused, *returned;
    void open(int words, int positions, word *pool) { width = words, rows = positions, unused = pool, returned = nullptr; }
    int words() const { return width; }
    word *borrow() {
        word *taken = returned ? returned : unused;
        if (returned) returned = (word *)taken[0]; else unused += width;
        return taken;
    }
    void give_back(word *taken) { taken[0] = (word)returned, returned = taken; }
};

struct Storage {
    word *w = nullptr;
    Space *space = nullptr;
    Storage() = default;
    explicit Storage(Space *home) : w(home->borrow()), space(home) {}
    Storage(const Storage &other) { *this = other; }
    Storage(Storage &&other) : w(other.w), space(other.space) { other.w = nullptr; }
    ~Storage() { if (w) space->give_back(w); }
    __attribute__((noinline)) Storage &operator=(const Storage &other) {
        if (!other.w) return *this;
        // A search of two sides reuses a variable for sets of either width.
        if (w && space != other.space) space->give_back(w), w = nullptr;
        if (!w) space = other.space, w = space->borrow();
        memmove(w, other.w, space->width * sizeof(word));
        return *this;
    }
    Storage &operator=(Storage &&other) {
        word *mine = w;
        Space *my_space = space;
        if (other.w) w = other.w, space = other.space, other.w = mine, other.space = my_space;
        return *this;
    }
    Space *home() const { return space; }
};

#endif

#if KP_WORDS
#define KP_OP KP_INLINE
#else
#define KP_OP __attribute__((noinline, unused))
#endif

struct Bits : Storage {
    using Storage::Storage;
#define KP_COMBINE(symbol, value) \
    KP_OP Bits operator symbol(const Bits &other) const { \
        Bits result(home()); \
        KP_EACH(i, *this) result.w[i] = value; \
        return result; \
    }
    KP_COMBINE(&, w[i] & other.w[i])
    KP_COMBINE(|, w[i] | other.w[i])
    KP_COMBINE(-, w[i] & ~other.w[i])

    KP_OP Bits only_if(bool wanted) const {
        Bits result(home());
        KP_EACH(i, *this) result.w[i] = w[i] & -word(wanted);
        return result;
    }
    KP_OP bool any() const {
        word all = 0;
        KP_EACH(i, *this) all |= w[i];
        return all;
    }
    KP_OP int count() const {
        int total = 0;
        KP_EACH(i, *this) total += popcount(w[i]);
        return total;
    }
    KP_OP void store(word *target) const { KP_EACH(i, *this) target[i] = w[i]; }

#if KP_WORDS
    // Constant indices and no branches, so that the words stay in registers.
    static KP_INLINE word bit(int position, int i) {
        return word(KP_WORDS == 1 || position >> 6 == i) << (position & 63);
    }
    KP_INLINE bool has(int position) const {
        word found = 0;
        KP_EACH(i, *this) found |= w[i] & bit(position, i);
        return found;
    }
    KP_INLINE void add_if(int position, bool wanted) { KP_EACH(i, *this) w[i] |= bit(position, i) & -word(wanted); }
    KP_INLINE void discard(int position) { KP_EACH(i, *this) w[i] &= ~bit(position, i); }
    KP_INLINE int first() const {
        word found = w[KP_WORDS - 1];
        int base = 64 * (KP_WORDS - 1);
        KP_UNROLL for (int i = KP_WORDS - 2; i >= 0; i--) base = w[i] ? 64 * i : base, found = w[i] ? w[i] : found;
        return base + trailing_zeros(found);
    }
    KP_INLINE int last() const {
        word found = w[0];
        int base = 63;
        KP_UNROLL for (int i = 1; i < KP_WORDS; i++) base = w[i] ? 64 * i + 63 : base, found = w[i] ? w[i] : found;
        return base - __builtin_clzll(found);
    }
    KP_INLINE int pop() { return pop_or_end(); }
    KP_INLINE int pop_or_end() {
        int position = first();
        word borrow = 1;
        KP_EACH(i, *this) {
            word old = w[i];
            w[i] &= old - borrow;
            borrow &= !old;
        }
        return position;
    }
#else
    bool has(int position) const { return w[position >> 6] >> (position & 63) & 1; }
    void add_if(int position, bool wanted) { w[position >> 6] |= word(wanted) << (position & 63); }
    void discard(int position) { w[position >> 6] &= ~(word(1) << (position & 63)); }
    int first() const {
        int i = 0;
        while (!w[i]) i++;
        return 64 * i + __builtin_ctzll(w[i]);
    }
    int last() const {
        int i = space->width - 1;
        while (!w[i]) i--;
        return 64 * i + 63 - __builtin_clzll(w[i]);
    }
    int pop() {
        int position = first();
        discard(position);
        return position;
    }
    int pop_or_end() { return any() ? pop() : 64 * space->width; }
#endif
    KP_INLINE void add(int position) { add_if(position, true); }
};

KP_OP Bits load(Space *space, const word *source) {
    Bits result(space);
    KP_EACH(i, result) result.w[i] = source[i];
    return result;
}

KP_OP Bits first_positions(Space *space, int count) {
    Bits result(space);
    KP_EACH(i, result) {
        int left = count - 64 * i;
        result.w[i] = left >= 64 ? ~word(0) : left > 0 ? (word(1) << left) - 1 : 0;
    }
    return result;
}

KP_INLINE word extract(word source, word mask) {
#ifdef __BMI2__
    return _pext_u64(source, mask);
#else
    // By the members or by the others, whichever are fewer.
    const bool inverted = 2 * popcount(source & mask) > popcount(mask);
    word result = 0;
    for (word left = (inverted ? ~source : source) & mask; left; left &= left - 1)
        result |= word(1) << popcount(mask & ((left & -left) - 1));
    return inverted ? ~result & ~word(0) >> (64 - popcount(mask)) : result;
#endif
}

KP_OP void compress(const word *source, const Bits &kept, word *target) {
    unsigned used = 0;
    KP_EACH(i, kept) {
        const word part = extract(source[i], kept.w[i]);
        target[used >> 6] |= part << (used & 63);
        target[(used >> 6) + 1] |= part >> 1 >> (63 - (used & 63));
        used += popcount(kept.w[i]);
    }
}

}  // namespace kplex

#endif  // KPLEX_BITS_H
