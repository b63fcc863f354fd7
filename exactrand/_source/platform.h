/* What Cython cannot say: compiler guards, wide products, bit casts and the CPU's features. */
#ifndef EXACTRAND_PLATFORM_H
#define EXACTRAND_PLATFORM_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

#if defined(__FAST_MATH__) || FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0
#error "exactrand needs strict IEEE 754 doubles: no -ffast-math and no x87 arithmetic"
#endif

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32) && !defined(EXACTRAND_PLAIN_C)
#define EXACTRAND_X86 1
#define TARGET_AVX2 __attribute__((target("avx2,fma,bmi2")))
#define TARGET_AVX512 __attribute__((target("avx512f,avx512dq,avx512vl,avx512bw,fma,bmi2")))
#endif

#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
#define HAS_FMA 1
#else
#define HAS_FMA 0
#endif

/* Cython has no hexadecimal floats. TWO_M51 is 2^-51. */
#define TWO_M1000 0x1p-1000
#define TWO_M900 0x1p-900
#define TWO_M104 0x1p-104
#define TWO_M99 0x1p-99
#define TWO_M51 0x1p-51
#define TWO_M48 0x1p-48
#define TWO_M20 0x1p-20
#define TWO_1000 0x1p1000

enum { PORTABLE, AVX2, AVX512 };

static inline int best_path(void) {
#ifdef EXACTRAND_X86
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")))
        return PORTABLE;
    return __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512dq") &&
           __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512bw") ? AVX512 : AVX2;
#else
    return PORTABLE;
#endif
}

/* The upper half of a 128-bit product. */
static inline uint64_t product_high(uint64_t a, uint64_t b) {
#if defined(__SIZEOF_INT128__) && !defined(EXACTRAND_PLAIN_C)
    return (uint64_t)(((unsigned __int128)a * b) >> 64);
#else
    uint64_t a0 = (uint32_t)a, a1 = a >> 32, b0 = (uint32_t)b, b1 = b >> 32;
    uint64_t middle = a1 * b0 + (a0 * b0 >> 32);
    return a1 * b1 + (middle >> 32) + ((a0 * b1 + (uint32_t)middle) >> 32);
#endif
}

/* For x > 0. */
static inline int leading_zeros(uint64_t x) {
#if defined(__GNUC__) && !defined(EXACTRAND_PLAIN_C)
    return __builtin_clzll(x);
#else
    int count = 0;
    for (int step = 32; step; step /= 2)
        if (!(x >> (64 - step))) count += step, x <<= step;
    return count;
#endif
}

static inline uint64_t bits_of(double x) { uint64_t bits; memcpy(&bits, &x, 8); return bits; }
static inline double from_bits(uint64_t bits) { double x; memcpy(&x, &bits, 8); return x; }

static inline void prefetch_memory(const void *address) {
#ifdef __GNUC__
    __builtin_prefetch(address, 0, 2);
#else
    (void)address;
#endif
}

static inline double clock_seconds(void) {
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}

#endif
