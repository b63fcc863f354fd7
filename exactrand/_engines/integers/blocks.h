/* Closing the gaps that rejections leave in a block. No compiler finds the vector form. */
#include "_source/platform.h"

#define REJECTED UINT32_MAX

#if defined(EXACTRAND_X86) && defined(__AVX2__)
#include <immintrin.h>

/* For each set of rejected lanes: the numbers of the other lanes, a byte each, and how many those are. */
static uint64_t kept_lanes[256];
static uint8_t kept_counts[256];

static void prepare_to_drop(void) {
    for (int rejected = 0; rejected < 256; rejected++) {
        int kept = kept_lanes[rejected] = 0;
        for (uint64_t lane = 0; lane < 8; lane++)
            if (!(rejected >> lane & 1)) kept_lanes[rejected] |= lane << 8 * kept++;
        kept_counts[rejected] = (uint8_t)kept;
    }
}
#else
static void prepare_to_drop(void) {}
#endif

/* Move the values that are not REJECTED to the front, in their order, and return how many they are. */
static inline ptrdiff_t drop_rejected(uint32_t *values, ptrdiff_t count) {
    ptrdiff_t kept = 0, i = 0;
#if defined(EXACTRAND_X86) && defined(__AVX2__)
    for (; i + 8 <= count; i += 8) {
        __m256i eight = _mm256_loadu_si256((const __m256i *)(values + i));
        int rejected = _mm256_movemask_ps(_mm256_castsi256_ps(_mm256_cmpeq_epi32(eight, _mm256_set1_epi32(-1))));
        __m256i lanes = _mm256_cvtepu8_epi32(_mm_cvtsi64_si128((long long)kept_lanes[rejected]));
        _mm256_storeu_si256((__m256i *)(values + kept), _mm256_permutevar8x32_epi32(eight, lanes));
        kept += kept_counts[rejected];
    }
#endif
    for (; i < count; i++) {
        uint32_t value = values[i];
        values[kept] = value;
        kept += value != REJECTED;
    }
    return kept;
}
