"""Staircases that lie above every wide log-concave count law, measured in its own sigma.

At t sigmas from the centre, such a law has fallen by a factor exp(-fall(t)) or more, where

    fall(t) = (skew t - log(1 + skew t)) / skew**2 - lean (t + 1/8).

docs/exactness.md derives this. A staircase has one step for each 1 / steps_per_sigma of t, as high as the
bound gets from there on. In its tail, the height halves every 16 steps.
"""

from libc.math cimport ceil

from exactrand._arithmetic.fast.double_functions cimport MOST_EXPONENT, double_exp, double_log1p, double_log
from exactrand._engines.alias cimport alias_of, pair_columns, threshold_of

cdef enum:
    TAIL_STEPS = 32     # the tail's area, in steps as high as its first: 16 (1 + 1/2 + 1/4 + ...)
    SPARE_UNITS = 512   # room to round each step's units up

# Of a fall, absolutely. Up to 700, its logarithm term is under 2**12 and good to 2**-48 of itself.
cdef double FALL_ERROR = 2.0 ** -30


cdef double height(const Staircase *stairs, Py_ssize_t step) noexcept:
    """fall is convex, and least where its slope t / (1 + skew t) - lean is zero."""
    cdef double skew = stairs.skew
    cdef double t = max(step * stairs.sigmas_per_step, stairs.lean / (1 - skew * stairs.lean))
    cdef double fall = (skew * t - double_log1p(skew * t)) / (skew * skew) - stairs.lean * (t + 0.125)
    return double_exp(FALL_ERROR - min(fall, MOST_EXPONENT))


cdef int steps_in(Py_ssize_t outcome) noexcept:
    return TAIL_STEPS if outcome == STEPS else 1


cdef int build(Staircase *stairs, double skew, double lean, double steps_per_sigma) except -1:
    cdef Py_ssize_t step
    cdef double area = 0
    stairs.skew = skew
    stairs.lean = lean
    stairs.sigmas_per_step = 1 / steps_per_sigma
    for step in range(STEPS + 1):
        area += height(stairs, step) * steps_in(step)
    stairs.peak = <uint32_t>(((STEPS + 1.0) * STEP_UNITS - SPARE_UNITS) / area)
    for step in range(STEPS + 1):
        stairs.units[step] = <uint32_t>ceil(stairs.peak * height(stairs, step)) * steps_in(step)
        stairs.columns[step] = stairs.units[step]
        stairs.drops[step] = double_log(stairs.peak / stairs.units[step])
    return pair_columns(stairs.columns, STEPS + 1, STEP_UNITS)


build(&staircases[0], skew=1.0 / 64, lean=1.0 / 128, steps_per_sigma=16)
build(&staircases[1], skew=1.0 / 11, lean=1.0 / 11, steps_per_sigma=8)
build(&staircases[2], skew=1.0 / 11, lean=1.0 / 5, steps_per_sigma=4)
build(&staircases[3], skew=1.0 / 4, lean=1.0 / 11, steps_per_sigma=8)
build(&staircases[4], skew=3.0 / 4, lean=1.0 / 11, steps_per_sigma=4)

for k in range(LONGEST_SCAN):
    inverses[k] = 1.0 / (k + 1)


def describe(Py_ssize_t index):
    """(peak, the units of each outcome, the (threshold, alias) of each column)."""
    cdef Staircase *stairs = &staircases[index]
    return (
        int(stairs.peak),
        [stairs.units[i] for i in range(STEPS + 1)],
        [(threshold_of(stairs.columns[i]), alias_of(stairs.columns[i])) for i in range(STEPS + 1)],
    )


def shapes_of_staircases():
    """The (skew, lean, sigmas_per_step) of each, the tightest first."""
    return [(stairs.skew, stairs.lean, stairs.sigmas_per_step) for stairs in staircases[:STAIRCASES]]
