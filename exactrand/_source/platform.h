/* What Cython cannot say: compiler guards, wide products, bit casts and the CPU's features. */
#ifndef EXACTRAND_PLATFORM_H
#define EXACTRAND_PLATFORM_H

#include <float.h>
#include <stddef.h>
#include <stdint.h>
#include <string.h>
#include <time.h>

/* The build overrides these flags. This stops a build that gets round it. */
#if defined(__FAST_MATH__) || __FINITE_MATH_ONLY__ || defined(__ASSOCIATIVE_MATH__) || \
    defined(__RECIPROCAL_MATH__) || defined(__NO_SIGNED_ZEROS__) || defined(_M_FP_FAST)
#error "exactrand needs strict IEEE 754 doubles: no -ffast-math, and none of the flags that it implies"
#endif

#if FLT_EVAL_METHOD == 2 || FLT_EVAL_METHOD < 0
#error "exactrand needs strict IEEE 754 doubles: no x87 arithmetic"
#endif

_Static_assert(sizeof(0.1) == sizeof(double), "exactrand needs strict IEEE 754 doubles, for constants too");

#if defined(__x86_64__) && defined(__GNUC__) && !defined(_WIN32) && !defined(EXACTRAND_PLAIN_C)
#define EXACTRAND_X86 1
#define TARGET_AVX2 __attribute__((target("avx2,fma,bmi2")))
#ifdef EXACTRAND_AVX512_BY_LANES
#include "_source/avx512_by_lanes.h"
#else
#define TARGET_AVX512 __attribute__((target("avx512f,avx512dq,avx512vl,avx512bw,fma,bmi2")))
#define HAS_AVX512(feature) __builtin_cpu_supports("avx512" feature)
#endif
#endif

#if defined(__FMA__) || defined(__ARM_FEATURE_FMA)
#define HAS_FMA 1
#else
#define HAS_FMA 0
#endif

#if __GNUC__ >= 9 || __clang_major__ >= 11
#define IS_USUAL(condition) __builtin_expect_with_probability(!!(condition), 1, 0.999)
#define IS_KNOWN_ZERO(x) (__builtin_constant_p(x) && (x) == 0)
#else
#define IS_USUAL(condition) (condition)
#define IS_KNOWN_ZERO(x) 0
#endif

enum { PORTABLE, AVX2, AVX512 };

#ifdef EXACTRAND_X86
enum { HAS_X86_PATHS = 1 };
#else
enum { HAS_X86_PATHS = 0 };
#endif

static inline int best_path(void) {
#ifdef EXACTRAND_X86
    if (!(__builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2")))
        return PORTABLE;
    return HAS_AVX512("f") && HAS_AVX512("dq") && HAS_AVX512("vl") && HAS_AVX512("bw") ? AVX512 : AVX2;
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

/* Both halves: it returns the upper. */
static inline uint64_t wide_product(uint64_t a, uint64_t b, uint64_t *low) {
#if defined(__SIZEOF_INT128__) && !defined(EXACTRAND_PLAIN_C)
    unsigned __int128 product = (unsigned __int128)a * b;
    *low = (uint64_t)product;
    return (uint64_t)(product >> 64);
#else
    *low = a * b;
    return product_high(a, b);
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

/* Likewise. */
static inline int trailing_zeros(uint64_t x) {
#if defined(__GNUC__) && !defined(EXACTRAND_PLAIN_C)
    return __builtin_ctzll(x);
#else
    return 63 - leading_zeros(x & (0 - x));
#endif
}

static inline int count_ones(uint64_t x) {
#if defined(__GNUC__) && !defined(EXACTRAND_PLAIN_C)
    return __builtin_popcountll(x);
#else
    int count = 0;
    for (; x; x &= x - 1) count++;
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

/* Ask for memory that is soon to be written, so that the wait for it overlaps other work. */
static inline void prefetch_output(void *start, ptrdiff_t bytes) {
#ifdef __GNUC__
    for (ptrdiff_t at = 0; at < bytes; at += 64) __builtin_prefetch((char *)start + at, 1, 3);
#else
    (void)start, (void)bytes;
#endif
}

/* Atomically. */
#ifdef _MSC_VER
#include <intrin.h>
static inline void *exchange_pointer(void **place, void *value) { return _InterlockedExchangePointer(place, value); }
#else
static inline void *exchange_pointer(void **place, void *value) {
    return __atomic_exchange_n(place, value, __ATOMIC_ACQ_REL);
}
#endif

static inline double clock_seconds(void) {
#ifdef _WIN32
    return (double)clock() / CLOCKS_PER_SEC; /* there it is the time that has passed */
#else
    struct timespec now;
    timespec_get(&now, TIME_UTC);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
#endif
}

#endif
