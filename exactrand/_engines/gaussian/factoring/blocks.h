/* The dot product of blocks.pxi. Its sums stay in registers only if its inner loops are unrolled whole.
 * Each turn adds up its own products first, so that it need not wait for the last. */
#include "_engines/simd/vector.h"

#if defined(__clang__)
#define UNROLLED _Pragma("unroll")
#elif defined(__GNUC__)
#define UNROLLED _Pragma("GCC unroll 16")
#else
#define UNROLLED
#endif

#define DEFINE_DOT_PRODUCT(K)                                                                                    \
    static void dot_product_##K(const double *panel, const double *earlier, ptrdiff_t length, Vector *places) {  \
        Vector sums[K], parts[K];                                                                                \
        UNROLLED for (int t = 0; t < K; t++) sums[t] = vector_of(0);                                             \
        for (; length > 0; length--, panel += K * WIDTH, earlier += K) {                                         \
            UNROLLED for (int t = 0; t < K; t++) parts[t] = vector_of(earlier[0]) * vector_at(panel + t * WIDTH);\
            UNROLLED for (int s = 1; s < K; s++) {                                                               \
                Vector digit = vector_of(earlier[s]);                                                            \
                UNROLLED for (int t = 0; t < K - s; t++)                                                         \
                    parts[s + t] = vector_fma(digit, vector_at(panel + t * WIDTH), parts[s + t]);                \
            }                                                                                                    \
            UNROLLED for (int t = 0; t < K; t++) sums[t] += parts[t];                                            \
        }                                                                                                        \
        UNROLLED for (int t = 0; t < K; t++) places[t] = sums[t];                                                \
    }

#define FOR_EACH_LENGTH(DO) \
    DO(2) DO(3) DO(4) DO(5) DO(6) DO(7) DO(8) DO(9) DO(10) DO(11) DO(12) DO(13) DO(14) DO(15) DO(16)
#define NAME_DOT_PRODUCT(K) dot_product_##K,

FOR_EACH_LENGTH(DEFINE_DOT_PRODUCT)

/* For one vector of the panel's rows: place c sums the products of digits whose indices add up to c. */
static inline void dot_product(const double *panel, const double *earlier, ptrdiff_t length, int limbs, Vector *places) {
    static void (*const by_limbs[])(const double *, const double *, ptrdiff_t, Vector *) = {
        NULL, NULL, FOR_EACH_LENGTH(NAME_DOT_PRODUCT)
    };
    by_limbs[limbs](panel, earlier, length, places);
}
