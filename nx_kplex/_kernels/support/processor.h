// Asks the processor what it has. `__builtin_cpu_supports` finds nothing with Zig's runtime.
#ifndef KPLEX_PROCESSOR_H
#define KPLEX_PROCESSOR_H
#ifdef __x86_64__
#include <cpuid.h>

// Asking is slow in a virtual machine, so the answer is kept.
static inline int kp_has_popcount(void) {
    static int known;
    unsigned a, b, c, d;
    if (!__atomic_load_n(&known, __ATOMIC_RELAXED))
        __atomic_store_n(&known, __get_cpuid(1, &a, &b, &c, &d) && c & bit_POPCNT ? 1 : -1, __ATOMIC_RELAXED);
    return __atomic_load_n(&known, __ATOMIC_RELAXED) > 0;
}

// 0 for portable, 1 for AVX2. The system must also save its registers.
static inline int kp_instruction_level(void) {
    const unsigned basis = bit_OSXSAVE | bit_AVX | bit_POPCNT, avx2 = bit_AVX2 | bit_BMI | bit_BMI2;
    unsigned a, b, c, d, saved;
    if (!__get_cpuid(1, &a, &b, &c, &d) || (c & basis) != basis) return 0;
    __asm__("xgetbv" : "=a"(saved), "=d"(d) : "c"(0));
    return __get_cpuid_count(7, 0, &a, &b, &c, &d) && (b & avx2) == avx2 && (saved & 0x06) == 0x06;
}

#else
static inline int kp_has_popcount(void) { return 1; }
static inline int kp_instruction_level(void) { return 0; }
#endif
#endif  // KPLEX_PROCESSOR_H
