/* step_lanes of pcg.h on whole rounds, in vectors. The 128-bit product is built from 32-bit limbs. */
#include <immintrin.h>

/* The sums t0, t1 and t2 cannot overflow: (2^32 - 1)^2 + 2 (2^32 - 1) = 2^64 - 1. */
TARGET_AVX512 static void read_rounds_avx512(Lanes *lanes, uint64_t *out, ptrdiff_t rounds) {
    typedef uint64_t V __attribute__((vector_size(64)));
#define LIMBS(a, b) ((V)_mm512_mul_epu32((__m512i)(a), (__m512i)(b)))
    const V zero = {0}, a_low = zero + lanes->multiplier.low, a_upper = a_low >> 32;
    const V a_high = zero + lanes->multiplier.high, c = zero + lanes->increment.low;
    const V c0 = c & 0xFFFFFFFF, c1 = c >> 32, c_high = zero + lanes->increment.high;
    const int dxsm = lanes->dxsm;
    V highs[LANES / 8], lows[LANES / 8];
    memcpy(highs, lanes->high, sizeof highs), memcpy(lows, lanes->low, sizeof lows);
    while (rounds--)
        for (int i = 0; i < LANES / 8; i++, out += 8) {
            V high = highs[i], low = lows[i], word;
            if (dxsm) {
                word = (high ^ high >> 32) * DXSM_MULTIPLIER.low;
                word = (word ^ word >> 48) * (low | 1);
            } else
                word = (V)_mm512_rorv_epi64((__m512i)(high ^ low), (__m512i)(high >> 58));
            memcpy(out, &word, sizeof word);
            V upper = (V)_mm512_shuffle_epi32((__m512i)low, _MM_PERM_CDAB);
            V t0 = LIMBS(low, a_low) + c0;
            V t1 = LIMBS(low, a_upper) + c1 + (t0 >> 32);
            V t2 = LIMBS(upper, a_low) + (t1 & 0xFFFFFFFF);
            highs[i] = LIMBS(upper, a_upper) + (t1 >> 32) + (t2 >> 32) + low * a_high + high * a_low + c_high;
            lows[i] = (V)_mm512_mask_shuffle_epi32((__m512i)t0, 0xAAAA, (__m512i)t2, _MM_PERM_CDAB);
        }
    memcpy(lanes->high, highs, sizeof highs), memcpy(lanes->low, lows, sizeof lows);
#undef LIMBS
}

enum { VECTOR_LANES = LANES - 4 }; /* the others keep the scalar multiplier busy meanwhile */

/* The same, with no 64-bit product and no rotation. One 32-bit product gives both middle terms of each. */
TARGET_AVX2 static void read_rounds_avx2(Lanes *__restrict lanes, uint64_t *__restrict out, ptrdiff_t rounds) {
    typedef uint64_t V __attribute__((vector_size(32)));
#define LIMBS(a, b) ((V)_mm256_mul_epu32((__m256i)(a), (__m256i)(b)))
#define HALVES(a, b) _mm256_mullo_epi32((__m256i)(a), (__m256i)(b))
#define SWAPPED(a) ((V)_mm256_shuffle_epi32((__m256i)(a), 0xB1))
    const V zero = {0}, a_low = zero + lanes->multiplier.low, a_upper = SWAPPED(a_low);
    const V a_high = zero + lanes->multiplier.high, a_top = SWAPPED(a_high), c = zero + lanes->increment.low;
    const V c0 = c & 0xFFFFFFFF, c1 = c >> 32, c_high = zero + lanes->increment.high;
    const int dxsm = lanes->dxsm;
    for (; rounds--; out += LANES) {
        if (dxsm) {
            step_lanes(lanes, out, 0, LANES, 1);
            continue;
        }
#pragma GCC unroll 8
        for (int i = 0; i < VECTOR_LANES; i += 4) {
            V high, low;
            memcpy(&high, lanes->high + i, sizeof high), memcpy(&low, lanes->low + i, sizeof low);
            __m256i folded = (__m256i)(high ^ low), turn = (__m256i)(high >> 58);
            __m256i word = _mm256_srlv_epi64(folded, turn) | _mm256_sllv_epi64(folded, 64 - turn);
            V upper = SWAPPED(low), middle = (V)_mm256_add_epi32(HALVES(low, a_top), HALVES(high, a_upper));
            V t0 = LIMBS(low, a_low) + c0;
            V t1 = LIMBS(low, a_upper) + c1 + (t0 >> 32);
            V t2 = LIMBS(upper, a_low) + (t1 & 0xFFFFFFFF);
            high = LIMBS(upper, a_upper) + (t1 >> 32) + (t2 >> 32) + LIMBS(low, a_high) + LIMBS(high, a_low) +
                   ((middle + SWAPPED(middle)) << 32) + c_high;
            low = (V)_mm256_blend_epi32((__m256i)t0, (__m256i)SWAPPED(t2), 0xAA);
            memcpy(out + i, &word, sizeof word);
            memcpy(lanes->high + i, &high, sizeof high), memcpy(lanes->low + i, &low, sizeof low);
        }
        step_lanes(lanes, out + VECTOR_LANES, VECTOR_LANES, LANES, 0);
    }
#undef LIMBS
#undef HALVES
#undef SWAPPED
}
