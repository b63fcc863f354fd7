/* numpy's PCG64 and PCG64DXSM, stepped as interleaved lanes.
 *
 * Both are a 128-bit linear congruence with an output function. Lane i holds the state behind words
 * i, i + LANES, i + 2 LANES, ... and jumps LANES steps at a time, so the lanes do not wait for each other.
 */
#ifndef EXACTRAND_PCG_H
#define EXACTRAND_PCG_H

#include "platform.h"

#define LANES 32

typedef struct { uint64_t high, low; } Wide;

typedef struct {
    uint64_t high[LANES], low[LANES];
    Wide multiplier, increment; /* of one jump */
    int next;                   /* the lane behind the next word */
    int dxsm;
} Lanes;

static const Wide PCG_MULTIPLIER = {0x2360ED051FC65DA4u, 0x4385DF649FCCF645u};
static const Wide PCG_INVERSE = {0x07DDA22B93979860u, 0x98ABC8B0716EAC8Du}; /* of the multiplier, modulo 2^128 */
static const Wide DXSM_MULTIPLIER = {0, 0xDA942042E4DD58B5u};

/* For PCG64 and PCG64DXSM: the multiplier to the power LANES, and the sum of its lower powers. */
static const Wide JUMP_POWERS[2] = {{0x2C82901AD1CB0CD1u, 0x82B631BA6B261781u}, {0xB73C73308AB46A2Au, 0x4768B4EE18AC7D81u}};
static const Wide JUMP_SUMS[2] = {{0x8B144946FE438D94u, 0xE2DEEA36E161B7E0u}, {0x1409FA6015562350u, 0xC8AA4ECFBF0998E0u}};

static inline Wide multiply_add(Wide x, Wide a, Wide c) {
    Wide y;
    y.high = wide_product(x.low, a.low, &y.low) + (x.low * a.high + x.high * a.low + c.high);
    y.low += c.low;
    y.high += y.low < c.low;
    return y;
}

/* `state` is the one whose output is the next word. */
static inline void start_lanes(Lanes *lanes, Wide state, Wide increment, int dxsm) {
    Wide multiplier = dxsm ? DXSM_MULTIPLIER : PCG_MULTIPLIER, zero = {0, 0};
    lanes->multiplier = JUMP_POWERS[dxsm];
    lanes->increment = multiply_add(increment, JUMP_SUMS[dxsm], zero);
    lanes->next = 0, lanes->dxsm = dxsm;
    for (int i = 0; i < LANES; i++) {
        lanes->high[i] = state.high, lanes->low[i] = state.low;
        state = multiply_add(state, multiplier, increment);
    }
}

/* The state whose output is the next word. */
static inline Wide next_state(const Lanes *lanes) {
    Wide state = {lanes->high[lanes->next], lanes->low[lanes->next]};
    return state;
}

static inline uint64_t pcg_output(Wide state, int dxsm) {
    if (dxsm) {
        uint64_t mixed = (state.high ^ state.high >> 32) * DXSM_MULTIPLIER.low;
        return (mixed ^ mixed >> 48) * (state.low | 1);
    }
    uint64_t folded = state.high ^ state.low, turn = state.high >> 58;
    return folded >> turn | folded << (-turn & 63);
}

/* One word from each of the lanes first..stop-1. */
static inline void step_lanes(Lanes *__restrict lanes, uint64_t *__restrict out, int first, int stop, int dxsm) {
    Wide multiplier = lanes->multiplier, increment = lanes->increment;
    for (int i = first; i < stop; i++) {
        Wide state = {lanes->high[i], lanes->low[i]};
        *out++ = pcg_output(state, dxsm);
        state = multiply_add(state, multiplier, increment);
        lanes->high[i] = state.high, lanes->low[i] = state.low;
    }
}

/* PCG64 steps and then gives its output. PCG64DXSM gives it first. `stored` is numpy's state and increment. */
static inline void take_over(Lanes *lanes, const Wide stored[2], int dxsm) {
    start_lanes(lanes, dxsm ? stored[0] : multiply_add(stored[0], PCG_MULTIPLIER, stored[1]), stored[1], dxsm);
}

/* The state that numpy would hold, had it made the lanes' words itself. */
static inline Wide state_to_store(const Lanes *lanes, Wide increment) {
    Wide state = next_state(lanes), zero = {0, 0};
    if (lanes->dxsm) return state;
    Wide product = {state.high - increment.high - (state.low < increment.low), state.low - increment.low};
    return multiply_add(product, PCG_INVERSE, zero);
}

/* Words one after another, for too few to pay for the lanes. It returns the state to store. */
static inline Wide read_in_turn(const Wide stored[2], uint64_t *out, ptrdiff_t count, int dxsm) {
    Wide state = stored[0], increment = stored[1];
    for (ptrdiff_t i = 0; i < count && dxsm; i++) {
        out[i] = pcg_output(state, 1);
        state = multiply_add(state, DXSM_MULTIPLIER, increment);
    }
    for (ptrdiff_t i = 0; i < count && !dxsm; i++) {
        state = multiply_add(state, PCG_MULTIPLIER, increment);
        out[i] = pcg_output(state, 0);
    }
    return state;
}

/* A PCG64 in the native layout, where the bit generator's state points to these fields. */
typedef struct { uint64_t low, high, increment_low, increment_high; } PcgFields;

/* A copy of its state, which can stay in registers. */
typedef struct { uint64_t low, high; PcgFields *fields; } HeldPcg;

static inline HeldPcg hold_pcg(void *state) {
    PcgFields *fields = *(PcgFields **)state;
    HeldPcg held = {fields->low, fields->high, fields};
    return held;
}

static inline void store_pcg(const HeldPcg *held) { held->fields->low = held->low, held->fields->high = held->high; }

/* Its next word. GCC's own code for the product is half as long again, and spills. */
static inline uint64_t step_pcg(HeldPcg *held) {
    Wide state = {held->high, held->low};
#if defined(EXACTRAND_X86) && defined(__BMI2__)
    uint64_t carried, low = held->low;
    __asm__("mulx %[a_low], %[low], %[carried]\n"
            "imul %[a_high], %%rdx\n"
            "imul %[a_low], %[high]\n"
            "add %[c_low], %[low]\n"
            "adc %[c_high], %%rdx\n"
            "add %[carried], %%rdx\n"
            "add %%rdx, %[high]"
            : [low] "=&r"(state.low), [carried] "=&r"(carried), [high] "+&r"(state.high), "+&d"(low)
            : [a_low] "m"(PCG_MULTIPLIER.low), [a_high] "m"(PCG_MULTIPLIER.high),
              [c_low] "m"(held->fields->increment_low), [c_high] "m"(held->fields->increment_high)
            : "cc");
#else
    Wide increment = {held->fields->increment_high, held->fields->increment_low};
    state = multiply_add(state, PCG_MULTIPLIER, increment);
#endif
    held->low = state.low, held->high = state.high;
    return pcg_output(state, 0);
}

#ifdef EXACTRAND_X86
#include "pcg_x86.h"
#endif

static inline void read_lanes(Lanes *lanes, uint64_t *out, ptrdiff_t count, int path) {
    while (count > 0) {
        ptrdiff_t done = count < LANES - lanes->next ? count : LANES - lanes->next;
#ifdef EXACTRAND_X86
        if (done == LANES && path != PORTABLE) {
            done = count - count % LANES;
            (path == AVX512 ? read_rounds_avx512 : read_rounds_avx2)(lanes, out, done / LANES);
        } else
#endif
        if (lanes->dxsm)
            step_lanes(lanes, out, lanes->next, lanes->next + (int)done, 1);
        else
            step_lanes(lanes, out, lanes->next, lanes->next + (int)done, 0);
        lanes->next = (int)((lanes->next + done) % LANES);
        out += done, count -= done;
    }
}

#endif
