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

/* Four limb products to a lane cost as much as one scalar mulx, so AVX2 keeps the scalar loop. */
TARGET_AVX2 static void read_rounds_avx2(Lanes *lanes, uint64_t *out, ptrdiff_t rounds) {
    for (; rounds--; out += LANES)
        if (lanes->dxsm)
            step_lanes(lanes, out, 0, LANES, 1);
        else
            step_lanes(lanes, out, 0, LANES, 0);
}
