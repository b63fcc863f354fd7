/* The thread's floating-point mode: the rounding direction, the flushing of subnormals, and traps.
 *
 * Every error bound assumes the default mode. Another library may have changed it: one that is built with
 * -Ofast turns on flushing when it is loaded.
 */
#ifndef EXACTRAND_FLOAT_MODE_H
#define EXACTRAND_FLOAT_MODE_H

#include <stdint.h>

typedef uint64_t FloatMode;

#if defined(__x86_64__) || defined(_M_X64)
#include <xmmintrin.h>

#define STICKY_FLAGS 0x3Fu          /* of MXCSR; they record events, and are no part of the mode */
#define DEFAULT_FLOAT_MODE 0x1F80u  /* all traps masked, to nearest, no flushing */

static inline FloatMode get_float_mode(void) { return _mm_getcsr() & ~STICKY_FLAGS; }
static inline void set_float_mode(FloatMode mode) { _mm_setcsr((_mm_getcsr() & STICKY_FLAGS) | (unsigned)mode); }

#elif defined(__aarch64__) && defined(__GNUC__)

#define DEFAULT_FLOAT_MODE 0u       /* of FPCR */

static inline FloatMode get_float_mode(void) {
    FloatMode mode;
    __asm__ __volatile__("mrs %0, fpcr" : "=r"(mode));
    return mode;
}
static inline void set_float_mode(FloatMode mode) { __asm__ __volatile__("msr fpcr, %0" : : "r"(mode) : "memory"); }

#else /* Standard C reaches only the rounding direction. */
#include <fenv.h>

#define DEFAULT_FLOAT_MODE FE_TONEAREST

static inline FloatMode get_float_mode(void) { return (FloatMode)fegetround(); }
static inline void set_float_mode(FloatMode mode) { fesetround((int)mode); }

#endif

/* For code that no flushing can change. It is several times quicker than reading the mode on some processors. */
static inline int rounds_to_nearest(void) {
    static const volatile double stored = 1.0;
    double one = stored;
    return one + 0x3p-54 > one + 0x1p-54;  /* 3/4 and 1/4 of an ulp: any directed rounding joins them */
}

#endif
