/* The loop of `sure_run` in cells.pyx, in vectors. Each function handles whole vectors of samples and
 * returns how many came before the first slow outcome; it may write junk after those. */
#include "_source/platform.h"

typedef struct {
    const uint32_t *columns;
    uint64_t first;    /* the top 18 bits of the doubles in cell 0 */
    uint64_t rounding; /* 2 to add the rounding bit, 0 to cut */
    uint64_t sticky;   /* 1 to set the last bit */
    uint64_t sign;     /* the top bit if the variate has a sign */
} Paste;

#ifdef EXACTRAND_X86
#include <immintrin.h>

#define DIGITS (((uint64_t)1 << 47) - 1)

TARGET_AVX512 static inline __m512i paste_avx512(Paste paste, __m512i word, __m512i cell) {
    __m512i digits = _mm512_srli_epi64((word & DIGITS) + (long long)paste.rounding, 2);
    return (cell + digits) | (long long)paste.sticky | (_mm512_slli_epi64(word, 63) & (long long)paste.sign);
}

TARGET_AVX512 static ptrdiff_t sure_run_avx512(
    const Paste *given, const uint64_t *words, ptrdiff_t count, double *heads, double *tails
) {
    const Paste paste = *given;
    const __m512i odd_halves = _mm512_setr_epi32(1, 3, 5, 7, 9, 11, 13, 15, 17, 19, 21, 23, 25, 27, 29, 31);
    const __m512i spread = _mm512_setr_epi32(0, 0, 0, 1, 0, 2, 0, 3, 0, 4, 0, 5, 0, 6, 0, 7);
    const __m512i evens = _mm512_setr_epi64(0, 2, 4, 6, 8, 10, 12, 14), slow = _mm512_set1_epi32(2047);
    ptrdiff_t i = 0;
    for (; i + 16 <= count; i += 16) {
        __m512i word[2];
        for (int half = 0; half < 2; half++)
            if (tails) {
                const uint64_t *pairs = words + 2 * i + 16 * half;
                __m512i a = _mm512_loadu_si512(pairs), b = _mm512_loadu_si512(pairs + 8);
                word[half] = _mm512_permutex2var_epi64(a, evens, b);
                __m512i second = _mm512_srli_epi64(_mm512_permutex2var_epi64(a, evens + 1, b), 1);
                _mm512_storeu_si512(tails + i + 8 * half, second | (_mm512_slli_epi64(word[half], 62) & INT64_MIN));
            } else
                word[half] = _mm512_loadu_si512(words + i + 8 * half);
        __m512i top = _mm512_permutex2var_epi32(word[0], odd_halves, word[1]), index = _mm512_srli_epi32(top, 21);
        __m512i column = _mm512_i32gather_epi32(index, paste.columns, 4);
        __mmask16 own = _mm512_cmplt_epu32_mask(top | _mm512_set1_epi32(0x7FFF), column);
        __m512i cell = _mm512_mask_mov_epi32(column & slow, own, index);
        unsigned slow_lanes = _mm512_cmpeq_epi32_mask(cell, slow);
        cell = _mm512_slli_epi32(_mm512_add_epi32(cell, _mm512_set1_epi32((int)paste.first)), 13);
        for (int half = 0; half < 2; half++) {
            __m512i from = _mm512_add_epi32(spread, _mm512_set1_epi32(8 * half));
            __m512i bits = _mm512_maskz_permutexvar_epi32(0xAAAA, from, cell);
            _mm512_storeu_si512(heads + i + 8 * half, paste_avx512(paste, word[half], bits));
        }
        if (slow_lanes) return i + __builtin_ctz(slow_lanes);
    }
    return i;
}

TARGET_AVX2 static ptrdiff_t sure_run_avx2(
    const Paste *given, const uint64_t *words, ptrdiff_t count, double *heads, double *tails
) {
    const Paste paste = *given;
    const __m256i slow = _mm256_set1_epi32(2047), zero = _mm256_setzero_si256();
    ptrdiff_t i = 0;
    for (; i + 8 <= count; i += 8) {
        __m256i word[2];
        for (int half = 0; half < 2; half++)
            if (tails) {
                const __m256i *pairs = (const __m256i *)(words + 2 * i + 8 * half);
                __m256i a = _mm256_loadu_si256(pairs), b = _mm256_loadu_si256(pairs + 1);
                word[half] = _mm256_permute4x64_epi64(_mm256_unpacklo_epi64(a, b), 0xD8);
                __m256i second = _mm256_srli_epi64(_mm256_permute4x64_epi64(_mm256_unpackhi_epi64(a, b), 0xD8), 1);
                second |= _mm256_slli_epi64(word[half], 62) & INT64_MIN;
                _mm256_storeu_si256((__m256i *)(tails + i + 4 * half), second);
            } else
                word[half] = _mm256_loadu_si256((const __m256i *)(words + i + 4 * half));
        /* The 32-bit lanes hold samples 0 1 4 5 2 3 6 7, which the unpacking below undoes. */
        __m256i top = (__m256i)_mm256_shuffle_ps((__m256)word[0], (__m256)word[1], 0xDD);
        __m256i index = _mm256_srli_epi32(top, 21);
        __m256i column = _mm256_i32gather_epi32((const int *)paste.columns, index, 4);
        __m256i own = _mm256_cmpgt_epi32(_mm256_srli_epi32(column, 15), _mm256_srli_epi32(top, 15));
        __m256i cell = _mm256_blendv_epi8(column & slow, index, own);
        __m256i is_slow = _mm256_permute4x64_epi64(_mm256_cmpeq_epi32(cell, slow), 0xD8);
        cell = _mm256_slli_epi32(_mm256_add_epi32(cell, _mm256_set1_epi32((int)paste.first)), 13);
        for (int half = 0; half < 2; half++) {
            __m256i bits = half ? _mm256_unpackhi_epi32(zero, cell) : _mm256_unpacklo_epi32(zero, cell);
            bits += _mm256_srli_epi64((word[half] & DIGITS) + (long long)paste.rounding, 2);
            bits |= (long long)paste.sticky | (_mm256_slli_epi64(word[half], 63) & (long long)paste.sign);
            _mm256_storeu_si256((__m256i *)(heads + i + 4 * half), bits);
        }
        unsigned slow_lanes = (unsigned)_mm256_movemask_ps((__m256)is_slow);
        if (slow_lanes) return i + __builtin_ctz(slow_lanes);
    }
    return i;
}
#endif

static inline ptrdiff_t sure_run_vectors(
    const Paste *paste, const uint64_t *words, ptrdiff_t count, double *heads, double *tails, int path
) {
#ifdef EXACTRAND_X86
    if (path == AVX512 && count >= 16) return sure_run_avx512(paste, words, count, heads, tails);
    if (path != PORTABLE && count >= 8) return sure_run_avx2(paste, words, count, heads, tails);
#endif
    return 0;
}
