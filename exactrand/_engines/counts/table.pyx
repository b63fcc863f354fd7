"""Staircases that lie above every wide log-concave count law, measured in its own sigma.

At t sigmas from the centre, such a law has fallen by a factor exp(-fall(t)) or more, where

    fall(t) = (skew t - log(1 + skew t)) / skew**2 - lean (t + 1/8).

docs/exactness.md derives this. A staircase has one step for each 1 / steps_per_sigma of t, as high as the
bound gets from there on. In its tail, the height halves every 16 steps.
"""

from libc.math cimport ceil

from exactrand._arithmetic.fast.double_functions cimport exp_near, log1p_near, log_near
from exactrand._engines.alias cimport alias_of, pair_columns, threshold_of


cdef double height(const Staircase *stairs, Py_ssize_t step) noexcept:
    """fall is convex, and least where its slope t / (1 + skew t) - lean is zero. 2**-30 covers rounding."""
    cdef double skew = stairs.skew, t = max(step / stairs.steps_per_sigma, stairs.lean / (1 - skew * stairs.lean))
    cdef double fall = (skew * t - log1p_near(skew * t)) / (skew * skew) - stairs.lean * (t + 0.125)
    return exp_near(2.0 ** -30 - min(fall, 700.0))


cdef int build(Staircase *stairs, double skew, double lean, double steps_per_sigma) except -1:
    cdef Py_ssize_t step
    cdef double area = 0
    stairs.skew, stairs.lean, stairs.steps_per_sigma = skew, lean, steps_per_sigma
    for step in range(STEPS + 1):
        area += height(stairs, step) * (32 if step == STEPS else 1)
    stairs.peak = <uint32_t>((2.0 ** 31 - 512) / area)
    for step in range(STEPS + 1):
        stairs.units[step] = <uint32_t>ceil(stairs.peak * height(stairs, step)) * (32 if step == STEPS else 1)
        stairs.columns[step] = stairs.units[step]
        stairs.drops[step] = log_near(stairs.peak / stairs.units[step])
    return pair_columns(stairs.columns, STEPS + 1, 1 << 23)


build(&staircases[0], skew=1.0 / 64, lean=1.0 / 128, steps_per_sigma=16)
build(&staircases[1], skew=1.0 / 11, lean=1.0 / 11, steps_per_sigma=8)
build(&staircases[2], skew=1.0 / 11, lean=1.0 / 5, steps_per_sigma=4)
build(&staircases[3], skew=1.0 / 4, lean=1.0 / 11, steps_per_sigma=8)
build(&staircases[4], skew=3.0 / 4, lean=1.0 / 11, steps_per_sigma=4)


def describe(Py_ssize_t index):
    """(peak, the units of each outcome, the (threshold, alias) of each column)."""
    cdef Staircase *stairs = &staircases[index]
    return (
        int(stairs.peak),
        [stairs.units[i] for i in range(STEPS + 1)],
        [(threshold_of(stairs.columns[i]), alias_of(stairs.columns[i])) for i in range(STEPS + 1)],
    )
