/* Two moves across lanes that compilers do not find by themselves. */
#include "_source/platform.h"

#if defined(__AVX2__) && !defined(EXACTRAND_PLAIN_C)
#include <immintrin.h>
#endif

/* 64 bytes of 0 or 1 as 64 bits, the first at the bottom. */
static inline uint64_t mask_of(const uint8_t *flags) {
    uint64_t mask = 0;
#if defined(__AVX2__) && !defined(EXACTRAND_PLAIN_C)
    for (int i = 0; i < 64; i += 32)
        mask |= (uint64_t)(uint32_t)_mm256_movemask_epi8(_mm256_slli_epi16(_mm256_loadu_si256((const void *)(flags + i)), 7)) << i;
#else
    for (int i = 0; i < 64; i += 8) {
        const uint8_t *f = flags + i;
        uint64_t spread = f[0] | (uint64_t)f[1] << 8 | (uint64_t)f[2] << 16 | (uint64_t)f[3] << 24 |
                          (uint64_t)f[4] << 32 | (uint64_t)f[5] << 40 | (uint64_t)f[6] << 48 | (uint64_t)f[7] << 56;
        mask |= spread * 0x0102040810204080u >> 56 << i; /* the product moves each to its place */
    }
#endif
    return mask;
}

/* Copy those of 8 values whose bit is set, and return how many. It may write all 8 places. */
static inline int compress(const double *values, unsigned keep, double *out) {
#if defined(__AVX512F__) && !defined(EXACTRAND_PLAIN_C)
    _mm512_storeu_pd(out, _mm512_maskz_compress_pd((__mmask8)keep, _mm512_loadu_pd(values)));
    return __builtin_popcount(keep);
#else
    int count = 0;
    if (keep == 0xFF) return memcpy(out, values, 8 * sizeof(double)), 8;
    for (int i = 0; i < 8; i++) out[count] = values[i], count += keep >> i & 1;
    return count;
#endif
}
