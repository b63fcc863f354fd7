/* For tests on a CPU with only AVX2: the AVX-512 intrinsics that the loops use, done lane by lane.
 * Build with -DEXACTRAND_AVX512_BY_LANES. */
#include <immintrin.h>
#include <math.h>

#define TARGET_AVX512 TARGET_AVX2
#define HAS_AVX512(feature) 1

typedef uint64_t EightWords __attribute__((vector_size(64)));
typedef uint32_t SixteenHalves __attribute__((vector_size(64)));

/* A vector of a type from an expression in the lane's number, and a mask likewise. */
#define EACH_LANE(Type, count, value) \
    ({ Type result_; for (int lane = 0; lane < (count); lane++) result_[lane] = (value); result_; })
#define EACH_FLAG(test) \
    ({ unsigned flags_ = 0; for (int lane = 0; lane < 8; lane++) flags_ |= (unsigned)(test) << lane; flags_; })
#define WORD_OF(a) (((EightWords)(a))[lane])
#define SWAPPED_HALF_OF(a) (((SixteenHalves)(a))[lane ^ 1])

static inline uint64_t first_bits(uint64_t word, int count) {
    int dropped = 64 - count - __builtin_clzll(word | 1);
    return dropped > 0 ? word >> dropped << dropped : word;
}

static inline __m512d fma_by_lanes(__m512d a, __m512d b, __m512d c) {
    return EACH_LANE(__m512d, 8, fma(a[lane], b[lane], c[lane]));
}

static inline __m512d sqrt_by_lanes(__m512d a) { return EACH_LANE(__m512d, 8, sqrt(a[lane])); }

#undef _mm512_cmplt_epu64_mask
#undef _mm512_shuffle_epi32
#undef _mm512_mask_shuffle_epi32
#undef _mm512_cvt_roundepu64_pd
#undef _mm512_cvt_roundepu64_ps

#define _mm512_set1_epi64(x) EACH_LANE(__m512i, 8, x)
#define _mm512_loadu_si512(from) ({ __m512i loaded_; memcpy(&loaded_, from, 64); loaded_; })
#define _mm512_storeu_pd(to, a) ({ __m512d stored_ = (a); memcpy(to, &stored_, 64); })
#define _mm512_fmadd_pd fma_by_lanes
#define _mm512_sqrt_pd sqrt_by_lanes
#define _mm512_movepi64_mask(a) EACH_FLAG(WORD_OF(a) >> 63)
#define _mm512_cmplt_epu64_mask(a, b) EACH_FLAG(WORD_OF(a) < WORD_OF(b))
#define _mm512_mul_epu32(a, b) (((EightWords)(a) & 0xFFFFFFFF) * ((EightWords)(b) & 0xFFFFFFFF))
#define _mm512_rorv_epi64(a, b) ((EightWords)(a) >> ((EightWords)(b) & 63) | (EightWords)(a) << (-(EightWords)(b) & 63))

/* These four know only the order and the rounding that the loops ask for: swap each word's halves; towards zero. */
#define _mm512_shuffle_epi32(a, order) EACH_LANE(SixteenHalves, 16, SWAPPED_HALF_OF(a))
#define _mm512_mask_shuffle_epi32(others, mask, a, order) \
    EACH_LANE(SixteenHalves, 16, (mask) >> lane & 1 ? SWAPPED_HALF_OF(a) : ((SixteenHalves)(others))[lane])
#define _mm512_cvt_roundepu64_pd(a, rounding) EACH_LANE(__m512d, 8, (double)first_bits(WORD_OF(a), 53))
#define _mm512_cvt_roundepu64_ps(a, rounding) EACH_LANE(__m256, 8, (float)first_bits(WORD_OF(a), 24))
