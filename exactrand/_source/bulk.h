/* Many words at a time from SFC64, Philox and MT19937: numpy's very words, from its state in place.
 *
 * The structs are numpy's own. bulk.pyx checks each against the public state before it is trusted.
 */
#ifndef EXACTRAND_BULK_H
#define EXACTRAND_BULK_H

#include "platform.h"

typedef void (*Reader)(void *state, uint64_t *out, ptrdiff_t count);

#ifdef __GNUC__
#define ALWAYS_INLINE inline __attribute__((always_inline))
#else
#define ALWAYS_INLINE inline
#endif

/* A reader's body is plain C. This builds it for each vector path, as `name##_for(path)`. */
#ifdef EXACTRAND_X86
#define DEFINE_READER(name)                                                                                       \
    static void name##_portable(void *state, uint64_t *out, ptrdiff_t count) { name(state, out, count); }         \
    TARGET_AVX2 static void name##_avx2(void *state, uint64_t *out, ptrdiff_t count) { name(state, out, count); } \
    static inline Reader name##_for(int path) { return path == PORTABLE ? name##_portable : name##_avx2; }
#else
#define DEFINE_READER(name)                                                                               \
    static void name##_portable(void *state, uint64_t *out, ptrdiff_t count) { name(state, out, count); } \
    static inline Reader name##_for(int path) { (void)path; return name##_portable; }
#endif

/* One step of Doty-Humphrey's SFC64, on words or on vectors of them. */
#define SFC_STEP(word, a, b, c, counter) \
    do {                                 \
        word = a + b + counter;          \
        counter += 1;                    \
        a = b ^ b >> 11;                 \
        b = c + (c << 3);                \
        c = (c << 24 | c >> 40) + word;  \
    } while (0)

typedef struct { uint64_t a, b, c, counter; } Sfc;

static ALWAYS_INLINE void read_sfc(void *state, uint64_t *out, ptrdiff_t count) {
    Sfc own = *(Sfc *)state;
    for (ptrdiff_t i = 0; i < count; i++) {
        uint64_t word;
        SFC_STEP(word, own.a, own.b, own.c, own.counter);
        out[i] = word;
    }
    *(Sfc *)state = own;
}

/* Philox4x64-10 (Salmon, Moraes, Dror and Shaw, 2011). numpy steps the counter, and then makes four words. */
typedef struct { uint64_t *counter, *key; int position; uint64_t buffer[4]; } Philox;

enum { PHILOX_ROUNDS = 10, PHILOX_TOGETHER = 2 };

static ALWAYS_INLINE void philox_round(uint64_t x[4], uint64_t key0, uint64_t key1) {
    const uint64_t first = 0xD2E7470EE14C6C93u, second = 0xCA5A826395121157u;
    uint64_t low0, low2;
    uint64_t high0 = wide_product(first, x[0], &low0);
    uint64_t high2 = wide_product(second, x[2], &low2);
    x[0] = high2 ^ x[1] ^ key0;
    x[1] = low2;
    x[2] = high0 ^ x[3] ^ key1;
    x[3] = low0;
}

static ALWAYS_INLINE void philox_blocks(Philox *philox, uint64_t *out, int blocks) {
    uint64_t x[PHILOX_TOGETHER][4], key0 = philox->key[0], key1 = philox->key[1];
    for (int block = 0; block < blocks; block++) {
        for (int i = 0; i < 4 && ++philox->counter[i] == 0; i++) continue;
        for (int i = 0; i < 4; i++) x[block][i] = philox->counter[i];
    }
    for (int round = 0; round < PHILOX_ROUNDS; round++) {
        for (int block = 0; block < blocks; block++) philox_round(x[block], key0, key1);
        key0 += 0x9E3779B97F4A7C15u;
        key1 += 0xBB67AE8584CAA73Bu;
    }
    for (int i = 0; i < 4 * blocks; i++) out[i] = x[i / 4][i % 4];
}

/* The last block always goes through the buffer, which is part of the public state. */
static ALWAYS_INLINE void read_philox(void *state, uint64_t *out, ptrdiff_t count) {
    Philox *philox = state;
    while (count > 0) {
        if (philox->position >= 4) {
            for (; count > 4 * PHILOX_TOGETHER; count -= 4 * PHILOX_TOGETHER, out += 4 * PHILOX_TOGETHER)
                philox_blocks(philox, out, PHILOX_TOGETHER);
            philox_blocks(philox, philox->buffer, 1);
            philox->position = 0;
        }
        *out++ = philox->buffer[philox->position++];
        count--;
    }
}

/* MT19937 (Matsumoto and Nishimura, 1998). A word is two of its outputs, the first on top. */
enum { TWISTER_SIZE = 624, TWISTER_SHIFT = 397 };

typedef struct { uint32_t key[TWISTER_SIZE]; int position; } Twister;

static ALWAYS_INLINE uint32_t twisted(uint32_t own, uint32_t next, uint32_t far) {
    uint32_t joined = (own & 0x80000000u) | (next & 0x7FFFFFFFu);
    return far ^ joined >> 1 ^ ((0u - (next & 1)) & 0x9908B0DFu);
}

static ALWAYS_INLINE void twist(Twister *twister) {
    uint32_t *key = twister->key;
    const int wraps = TWISTER_SIZE - TWISTER_SHIFT, last = TWISTER_SIZE - 1;
    for (int i = 0; i < wraps; i++) key[i] = twisted(key[i], key[i + 1], key[i + TWISTER_SHIFT]);
    for (int i = wraps; i < last; i++) key[i] = twisted(key[i], key[i + 1], key[i - wraps]);
    key[last] = twisted(key[last], key[0], key[last - wraps]);
    twister->position = 0;
}

static ALWAYS_INLINE uint32_t tempered(uint32_t x) {
    x ^= x >> 11;
    x ^= x << 7 & 0x9D2C5680u;
    x ^= x << 15 & 0xEFC60000u;
    return x ^ x >> 18;
}

static ALWAYS_INLINE uint32_t next_half(Twister *twister) {
    if (twister->position >= TWISTER_SIZE) twist(twister);
    return tempered(twister->key[twister->position++]);
}

static ALWAYS_INLINE void read_twister(void *state, uint64_t *__restrict out, ptrdiff_t count) {
    Twister *twister = state;
    while (count > 0) {
        ptrdiff_t ready = (TWISTER_SIZE - twister->position) / 2, words = ready < count ? ready : count;
        if (words > 0) {
            const uint32_t *key = twister->key + twister->position;
            for (ptrdiff_t i = 0; i < words; i++) out[i] = (uint64_t)tempered(key[2 * i]) << 32 | tempered(key[2 * i + 1]);
            twister->position += 2 * (int)words;
        } else {
            uint64_t top = next_half(twister);
            *out = top << 32 | next_half(twister);
            words = 1;
        }
        out += words;
        count -= words;
    }
}

/* Eight SFC64 streams, read in turn. */
enum { SFC_LANES = 8 };

typedef struct { uint64_t a[SFC_LANES], b[SFC_LANES], c[SFC_LANES], counter[SFC_LANES]; int lane; } SfcLanes;

static ALWAYS_INLINE uint64_t next_in_lanes(SfcLanes *lanes) {
    uint64_t word;
    int i = lanes->lane;
    SFC_STEP(word, lanes->a[i], lanes->b[i], lanes->c[i], lanes->counter[i]);
    lanes->lane = (i + 1) % SFC_LANES;
    return word;
}

static ALWAYS_INLINE void read_sfc_lanes(void *state, uint64_t *out, ptrdiff_t count) {
    SfcLanes *lanes = state;
    for (; count > 0 && lanes->lane != 0; count--) *out++ = next_in_lanes(lanes);
#if defined(__GNUC__) && !defined(EXACTRAND_PLAIN_C)
    typedef uint64_t Four __attribute__((vector_size(32), aligned(8), may_alias));
    Four *a = (Four *)lanes->a, *b = (Four *)lanes->b, *c = (Four *)lanes->c, *counter = (Four *)lanes->counter;
    Four a0 = a[0], b0 = b[0], c0 = c[0], counter0 = counter[0], a1 = a[1], b1 = b[1], c1 = c[1], counter1 = counter[1];
    for (; count >= SFC_LANES; count -= SFC_LANES, out += SFC_LANES) {
        Four first, second;
        SFC_STEP(first, a0, b0, c0, counter0);
        SFC_STEP(second, a1, b1, c1, counter1);
        ((Four *)out)[0] = first;
        ((Four *)out)[1] = second;
    }
    a[0] = a0, b[0] = b0, c[0] = c0, counter[0] = counter0, a[1] = a1, b[1] = b1, c[1] = c1, counter[1] = counter1;
#endif
    for (; count > 0; count--) *out++ = next_in_lanes(lanes);
}

#if defined(EXACTRAND_X86) && !defined(EXACTRAND_AVX512_BY_LANES)
#include <immintrin.h>

/* Each step waits for the last. So it counts that AVX-512 rotates in one instruction, and what is added first. */
TARGET_AVX512 static inline void read_sfc_lanes_avx512(void *state, uint64_t *out, ptrdiff_t count) {
    typedef uint64_t Eight __attribute__((vector_size(64), aligned(8), may_alias));
    SfcLanes *lanes = state;
    for (; count > 0 && lanes->lane != 0; count--) *out++ = next_in_lanes(lanes);
    Eight a = *(Eight *)lanes->a, b = *(Eight *)lanes->b, c = *(Eight *)lanes->c, counter = *(Eight *)lanes->counter;
    for (; count >= SFC_LANES; count -= SFC_LANES, out += SFC_LANES) {
        Eight early = a + counter;
        __asm__("" : "+v"(early)); /* which keeps the compiler from regrouping the sum */
        Eight word = early + b;
        counter += 1;
        a = b ^ b >> 11;
        b = c + (c << 3);
        c = (Eight)_mm512_rol_epi64((__m512i)c, 24) + word;
        *(Eight *)out = word;
    }
    *(Eight *)lanes->a = a, *(Eight *)lanes->b = b, *(Eight *)lanes->c = c, *(Eight *)lanes->counter = counter;
    for (; count > 0; count--) *out++ = next_in_lanes(lanes);
}
#define best_sfc_lanes_reader(path) ((path) == AVX512 ? read_sfc_lanes_avx512 : read_sfc_lanes_for(path))
#else
#define best_sfc_lanes_reader read_sfc_lanes_for
#endif

#endif
