/* The loop of `cut_run` in filter.pyx, in vectors. Each function stops at the first vector that holds a
 * word with too few significant bits, and returns how many words came before that vector. */
#include "_source/platform.h"

#ifdef EXACTRAND_X86
#include <immintrin.h>

TARGET_AVX512 static ptrdiff_t cut_run_avx512(const uint64_t *words, ptrdiff_t count, void *out, int single) {
    const __m512i least = _mm512_set1_epi64(1LL << (single ? 23 : 52));
    ptrdiff_t i = 0;
    for (; i + 8 <= count; i += 8) {
        __m512i word = _mm512_loadu_si512(words + i);
        if (_mm512_cmplt_epu64_mask(word, least)) break;
        if (single)
            _mm256_storeu_ps((float *)out + i,
                             _mm512_cvt_roundepu64_ps(word, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC) * 0x1p-64f);
        else
            _mm512_storeu_pd((double *)out + i,
                             _mm512_cvt_roundepu64_pd(word, _MM_FROUND_TO_ZERO | _MM_FROUND_NO_EXC) * 0x1p-64);
    }
    return i;
}

/* Add the first 52 digits and the last 12, each an exact double, and step back if the sum was rounded up. */
TARGET_AVX2 static ptrdiff_t cut_run_avx2(const uint64_t *words, ptrdiff_t count, void *out, int single) {
    const __m256i one = (__m256i)_mm256_set1_pd(1), tiny = (__m256i)_mm256_set1_pd(0x1p-12);
    ptrdiff_t i = 0;
    for (; i + 4 <= count; i += 4) {
        __m256i word = _mm256_loadu_si256((const __m256i *)(words + i));
        if (_mm256_movemask_pd((__m256d)(_mm256_srli_epi64(word, single ? 23 : 52) == 0))) break;
        __m256d high = (__m256d)(_mm256_srli_epi64(word, 12) | one) - 1;
        __m256d low = (__m256d)((word & 0xFFF) | tiny) - 0x1p-12, sum = high + low;
        __m256i cut = (__m256i)sum + (__m256i)(sum - high > low);
        if (single)
            _mm_storeu_ps((float *)out + i, _mm256_cvtpd_ps((__m256d)(cut & -(1LL << 29))));
        else
            _mm256_storeu_pd((double *)out + i, (__m256d)cut);
    }
    return i;
}
#endif

static inline ptrdiff_t cut_run_vectors(const uint64_t *words, ptrdiff_t count, void *out, int single, int path) {
#ifdef EXACTRAND_X86
    if (path != PORTABLE && count >= 8)
        return (path == AVX512 ? cut_run_avx512 : cut_run_avx2)(words, count, out, single);
#endif
    return 0;
}
