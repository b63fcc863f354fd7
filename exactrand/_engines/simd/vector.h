/* The widest vector of doubles that this build has, for the loops that compilers cannot vectorise alone.
 *
 * `Bits` is the same vector as 64-bit words. A comparison gives all ones where it holds, and zeros elsewhere.
 */
#ifndef EXACTRAND_VECTOR_H
#define EXACTRAND_VECTOR_H

#include <math.h>

#include "_source/platform.h"

#if defined(EXACTRAND_ONE_LANE) || defined(EXACTRAND_PLAIN_C) || !defined(__GNUC__)
#define WIDTH 1
typedef double Vector;
typedef uint64_t Bits;
typedef int64_t Signed;
#define AS_MASK(comparison) (0 - (Bits)(comparison))
#define vector_sqrt sqrt

/* Straight-line code knows that a parameter has no low part. A NaN is carried by the high parts. */
static inline Vector vector_fma(Vector a, Vector b, Vector c) {
    if (IS_KNOWN_ZERO(a) || IS_KNOWN_ZERO(b)) return c;
    return HAS_FMA ? fma(a, b, c) : a * b + c;
}

#else
#if defined(__AVX512F__) || defined(EXACTRAND_EIGHT_LANES)
#include <immintrin.h>
#define VECTOR_AVX512
#define WIDTH 8
#define vector_fma _mm512_fmadd_pd
#define vector_sqrt _mm512_sqrt_pd
#elif defined(__AVX2__) && defined(__FMA__)
#include <immintrin.h>
#define VECTOR_AVX2
#define WIDTH 4
#define vector_fma _mm256_fmadd_pd
#define vector_sqrt _mm256_sqrt_pd
#else
#define WIDTH 2
#endif

typedef double Vector __attribute__((vector_size(8 * WIDTH)));
typedef uint64_t Bits __attribute__((vector_size(8 * WIDTH)));
typedef int64_t Signed __attribute__((vector_size(8 * WIDTH)));
#define AS_MASK(comparison) ((Bits)(comparison))

#if WIDTH == 2 && defined(__aarch64__)
#include <arm_neon.h>
static inline Vector vector_fma(Vector a, Vector b, Vector c) { return vfmaq_f64(c, a, b); }
static inline Vector vector_sqrt(Vector a) { return vsqrtq_f64(a); }
#elif WIDTH == 2
static inline Vector vector_fma(Vector a, Vector b, Vector c) {
    return HAS_FMA ? (Vector){fma(a[0], b[0], c[0]), fma(a[1], b[1], c[1])} : a * b + c;
}
static inline Vector vector_sqrt(Vector a) { return (Vector){sqrt(a[0]), sqrt(a[1])}; }
#endif
#endif

static inline Vector vector_of(double x) { Vector zeros = {0}; return x - zeros; } /* x - 0 is x, also for -0 */
static inline Vector vector_at(const double *values) { Vector v; memcpy(&v, values, sizeof v); return v; }
static inline void vector_to(double *values, Vector v) { memcpy(values, &v, sizeof v); }
static inline double first_lane(Vector v) { double x; memcpy(&x, &v, sizeof x); return x; }

static inline Bits lanes_of(uint64_t word) { Bits zeros = {0}; return word + zeros; }
static inline Bits as_bits(Vector v) { Bits bits; memcpy(&bits, &v, sizeof v); return bits; }
static inline Vector as_vector(Bits bits) { Vector v; memcpy(&v, &bits, sizeof v); return v; }

static inline Bits where_less(Vector a, Vector b) { return AS_MASK(a < b); }
static inline Bits where_at_most(Vector a, Vector b) { return AS_MASK(a <= b); }
static inline Bits where_equal(Vector a, Vector b) { return AS_MASK(a == b); }

/* One lane stays in its register, and a guard on it is a branch that the processor can guess. */
#if WIDTH == 1
static inline Vector vector_abs(Vector a) { return fabs(a); }
static inline Vector times_sign_of(Vector x, Vector a) { return a < 0 ? -x : x; }
static inline Vector blend(Bits where, Vector a, Vector otherwise) { return where ? a : otherwise; }
static inline Vector nan_unless(Bits where, Vector a) { return IS_USUAL(where) ? a : NAN; }
#else
static inline Vector vector_abs(Vector a) { return as_vector(as_bits(a) & INT64_MAX); }
static inline Vector times_sign_of(Vector x, Vector a) { return as_vector(as_bits(x) ^ (as_bits(a) & ~(uint64_t)INT64_MAX)); }
static inline Vector blend(Bits where, Vector a, Vector otherwise) {
    return as_vector((as_bits(a) & where) | (as_bits(otherwise) & ~where));
}
static inline Vector nan_unless(Bits where, Vector a) { return as_vector(as_bits(a) | ~where); } /* all ones are a NaN */
#endif

/* As signed numbers. */
static inline Bits where_word_less(Bits a, Bits b) { return AS_MASK((Signed)a < (Signed)b); }
static inline Bits where_word_equal(Bits a, Bits b) { return AS_MASK(a == b); }

/* A bit for each lane of a comparison, the first at the bottom. */
static inline unsigned lane_flags(Bits where) {
#if defined(VECTOR_AVX512)
    return _mm512_movepi64_mask((__m512i)where);
#elif defined(VECTOR_AVX2)
    return _mm256_movemask_pd((__m256d)where);
#else
    uint64_t words[WIDTH];
    unsigned flags = 0;
    memcpy(words, &where, sizeof where);
    for (int i = 0; i < WIDTH; i++) flags |= (unsigned)(words[i] >> 63) << i;
    return flags;
#endif
}

/* A comparison and its use in one. AVX-512 compares into a mask register, and compilers go the long way from there. */
#if defined(VECTOR_AVX512) && !defined(EXACTRAND_EIGHT_LANES)
#define VECTOR_MASKS
static inline unsigned flags_less(Vector a, Vector b) { return _mm512_cmp_pd_mask(a, b, _CMP_LT_OQ); }
static inline unsigned flags_word_equal(Bits a, Bits b) { return _mm512_cmpeq_epi64_mask((__m512i)a, (__m512i)b); }
static inline Vector nan_unless_equal(Vector a, Vector b, Vector x) {
    return _mm512_mask_blend_pd(_mm512_cmp_pd_mask(a, b, _CMP_EQ_OQ), vector_of(NAN), x);
}
static inline Bits if_word_less(Bits a, Bits b, Bits x, Bits otherwise) {
    return (Bits)_mm512_mask_blend_epi64(_mm512_cmplt_epi64_mask((__m512i)a, (__m512i)b), (__m512i)otherwise, (__m512i)x);
}
#else
static inline unsigned flags_less(Vector a, Vector b) { return lane_flags(where_less(a, b)); }
static inline unsigned flags_word_equal(Bits a, Bits b) { return lane_flags(where_word_equal(a, b)); }
static inline Vector nan_unless_equal(Vector a, Vector b, Vector x) { return nan_unless(where_equal(a, b), x); }
static inline Bits if_word_less(Bits a, Bits b, Bits x, Bits otherwise) {
    return otherwise ^ ((x ^ otherwise) & where_word_less(a, b));
}
#endif

/* Only AVX-512 can choose a rounding for one sum. */
#ifdef VECTOR_MASKS
#define ADDS_DOWNWARD 1
#define sum_downward(a, b) _mm512_add_round_pd(a, b, _MM_FROUND_TO_NEG_INF | _MM_FROUND_NO_EXC)
#else
#define ADDS_DOWNWARD 0
#define sum_downward(a, b) vector_of(NAN)
#endif

/* The product of the lower 32 bits of each. */
static inline Bits limb_products(Bits a, Bits b) {
#if defined(VECTOR_AVX512)
    return (Bits)_mm512_mul_epu32((__m512i)a, (__m512i)b);
#elif defined(VECTOR_AVX2)
    return (Bits)_mm256_mul_epu32((__m256i)a, (__m256i)b);
#else
    return (a & UINT32_MAX) * (b & UINT32_MAX);
#endif
}

/* A vector from an expression in the lane's number. */
#if WIDTH == 1
#define BY_LANE(AT) ((Bits)AT(0))
#elif WIDTH == 2
#define BY_LANE(AT) ((Bits){AT(0), AT(1)})
#elif WIDTH == 4
#define BY_LANE(AT) ((Bits){AT(0), AT(1), AT(2), AT(3)})
#else
#define BY_LANE(AT) ((Bits){AT(0), AT(1), AT(2), AT(3), AT(4), AT(5), AT(6), AT(7)})
#endif

static inline uint64_t word_at(const void *place) { uint64_t word; memcpy(&word, place, sizeof word); return word; }

#ifdef VECTOR_MASKS
/* Each load goes straight to its lanes, under a mask. Compilers would shuffle, and gathers can be slow. */
#define FOUR_LANES(ALL, ONE, i) ONE(ONE(ONE(ALL(i), 1, i + 1), 2, i + 2), 3, i + 3)
#define EIGHT_LANES(ALL, ONE) \
    ((Bits)_mm512_inserti64x4(_mm512_castsi256_si512(FOUR_LANES(ALL, ONE, 0)), FOUR_LANES(ALL, ONE, 4), 1))

static inline __m512i four_pairs(const void *a, const void *b, const void *c, const void *d) {
    __m512i pairs = _mm512_broadcast_i64x2(_mm_loadu_si128(a));
    pairs = _mm512_mask_broadcast_i64x2(pairs, 0x0C, _mm_loadu_si128(b));
    pairs = _mm512_mask_broadcast_i64x2(pairs, 0x30, _mm_loadu_si128(c));
    return _mm512_mask_broadcast_i64x2(pairs, 0xC0, _mm_loadu_si128(d));
}
#endif

/* Two vectors, from an expression for the place of each lane's pair of words. */
#if defined(VECTOR_MASKS)
#define SPLIT_PAIRS(PLACE, Kind, first, second)                             \
    __m512i even = four_pairs(PLACE(0), PLACE(2), PLACE(4), PLACE(6));      \
    __m512i odd = four_pairs(PLACE(1), PLACE(3), PLACE(5), PLACE(7));       \
    *first = (Kind)_mm512_unpacklo_epi64(even, odd);                        \
    *second = (Kind)_mm512_unpackhi_epi64(even, odd)
#elif defined(VECTOR_AVX2)
#define SPLIT_PAIRS(PLACE, Kind, first, second)                                                 \
    __m256i even = _mm256_loadu2_m128i((const __m128i *)PLACE(2), (const __m128i *)PLACE(0));   \
    __m256i odd = _mm256_loadu2_m128i((const __m128i *)PLACE(3), (const __m128i *)PLACE(1));    \
    *first = (Kind)_mm256_unpacklo_epi64(even, odd);                                            \
    *second = (Kind)_mm256_unpackhi_epi64(even, odd)
#else
#define SPLIT_PAIRS(PLACE, Kind, first, second)                                     \
    uint64_t firsts[WIDTH], seconds[WIDTH];                                         \
    for (int i = 0; i < WIDTH; i++) firsts[i] = word_at(PLACE(i)), seconds[i] = word_at(PLACE(i) + 1); \
    memcpy(first, firsts, sizeof firsts);                                           \
    memcpy(second, seconds, sizeof seconds)
#endif

static inline Bits words_at(const uint64_t *words, ptrdiff_t stride) {
#define WORD(i) word_at(words + (i) * stride)
#ifdef VECTOR_MASKS
#define ALL(i) _mm256_set1_epi64x((long long)WORD(i))
#define ONE(lanes, lane, i) _mm256_mask_set1_epi64(lanes, 1 << lane, (long long)WORD(i))
    return EIGHT_LANES(ALL, ONE);
#undef ALL
#undef ONE
#else
    return BY_LANE(WORD);
#endif
#undef WORD
}

/* Each lane's word, and the word after it. */
static inline void word_pairs_at(const uint64_t *words, ptrdiff_t stride, Bits *first, Bits *second) {
#define PLACE(i) (words + (i) * stride)
    SPLIT_PAIRS(PLACE, Bits, first, second);
#undef PLACE
}

/* The same for a stride of 2. */
static inline void adjacent_pairs_at(const uint64_t *words, Bits *first, Bits *second) {
#if WIDTH == 8 && !defined(__clang__)
    Bits lower, upper, even = {0, 2, 4, 6, 8, 10, 12, 14};
    memcpy(&lower, words, sizeof lower);
    memcpy(&upper, words + WIDTH, sizeof upper);
    *first = __builtin_shuffle(lower, upper, even);
    *second = __builtin_shuffle(lower, upper, even + 1);
#else
    word_pairs_at(words, 2, first, second);
#endif
}

/* In the upper half of each lane, the entry that its word's top bits choose. The lower half is not specified.
 * The loads are scalar, as gathers can be slow. */
static inline Bits upper_entries(const uint32_t *table, int shift, const uint64_t *words, ptrdiff_t stride) {
#define ENTRY(i) table[words[(i) * stride] >> shift]
#if defined(VECTOR_MASKS)
#define ALL(i) _mm256_set1_epi32((int)ENTRY(i))
#define ONE(lanes, lane, i) _mm256_mask_set1_epi32(lanes, 3 << 2 * lane, (int)ENTRY(i))
    return EIGHT_LANES(ALL, ONE);
#undef ALL
#undef ONE
#elif defined(VECTOR_AVX2)
    __m256i first = _mm256_blend_epi32(_mm256_set1_epi32(ENTRY(0)), _mm256_set1_epi32(ENTRY(1)), 0x0C);
    __m256i second = _mm256_blend_epi32(_mm256_set1_epi32(ENTRY(2)), _mm256_set1_epi32(ENTRY(3)), 0xC0);
    return (Bits)_mm256_blend_epi32(first, second, 0xF0);
#else
    return BY_LANE(ENTRY) << 32;
#endif
#undef ENTRY
}

/* Each lane's pair of doubles from a table of pairs. */
static inline void look_up_pairs(const double *table, const uint64_t *indices, Vector *first, Vector *second) {
#define PLACE(i) (table + 2 * indices[i])
    SPLIT_PAIRS(PLACE, Vector, first, second);
#undef PLACE
}

#endif
