"""Bounds on a concave g from its values on an even grid, for a call that draws many samples from one envelope.

Between two points g is over their chord, and under the chord before them, carried on. A whole t may also come again,
so bounds on exp(g) are kept for the recent ones.
"""

from libc.math cimport INFINITY, NAN, fabs, floor
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.double_functions cimport MOST_EXPONENT, double_exp
from exactrand._arithmetic.fast.far cimport ROUNDING
from exactrand._arithmetic.fast.spans cimport Span
from exactrand._engines.concave.envelope cimport LOG, Envelope, around
from exactrand._engines.density.ranges cimport Ranges, Value

cdef enum:
    GRID_POINTS = 128
    GRID_BLOCKS = 6     # on a side with a tail, that the grid covers


cdef extern from *:
    const double LEAST_STEP "0x1p-30"       # of the size of t; so a place on the grid is good to 2**-20 of a step
    const double SQUEEZE_MARGIN "0x1p-16"   # of the sizes of the values, which covers that and the roundings
    const double CHANCE_MARGIN "0x1p-40"    # it covers exp, and the few roundings of what is compared with it


cdef struct Squeeze:
    double start, step          # a step of 0 means that there is none
    Span logs[GRID_POINTS]      # less the top


cdef struct Chances:
    # By the last bits of a whole t: that t or NaN, and bounds on exp(g less the top).
    double points[GRID_POINTS]
    Span bounds[GRID_POINTS]


cdef inline void forget(Chances *chances) noexcept nogil:
    cdef int i
    for i in range(GRID_POINTS):
        chances.points[i] = NAN


cdef inline Span chance_at(
    Chances *chances, const Envelope *envelope, Ranges ranges, Value *values, double t
) noexcept nogil:
    """For a whole t under 2**53. The bounds are wider than need be by a relative CHANCE_MARGIN."""
    cdef int place = <int64_t>t & (GRID_POINTS - 1)
    cdef Span log
    if chances.points[place] != t:
        log = ranges.ends_over(values, LOG, Span(t, t))
        log = around(log.low - envelope.top, log.high - envelope.top)
        chances.points[place] = t
        chances.bounds[place] = Span(0, INFINITY)
        if fabs(log.low) < MOST_EXPONENT and fabs(log.high) < MOST_EXPONENT:
            chances.bounds[place].low = double_exp(log.low) * (1 - CHANCE_MARGIN)
            chances.bounds[place].high = double_exp(log.high) * (1 + CHANCE_MARGIN)
    return chances.bounds[place]


cdef inline void lay_squeeze(Squeeze *squeeze, const Envelope *envelope, Ranges ranges, Value *values) noexcept nogil:
    cdef double first = max(envelope.mode - GRID_BLOCKS * envelope.left.width, envelope.low.high)
    cdef double last = min(envelope.mode + GRID_BLOCKS * envelope.right.width, envelope.high.low)
    cdef double step = (last - first) / GRID_POINTS
    cdef double error = 2 * ROUNDING * (fabs(first) + fabs(last))
    cdef double t
    cdef Span log
    cdef int i
    squeeze.start = first + step / 2
    squeeze.step = step if step > LEAST_STEP * (fabs(first) + fabs(last)) else 0
    if squeeze.step:
        for i in range(GRID_POINTS):
            t = squeeze.start + i * step
            log = ranges.ends_over(values, LOG, Span(t - error, t + error))
            squeeze.logs[i] = around(log.low - envelope.top, log.high - envelope.top)


cdef inline Span squeezed(const Squeeze *squeeze, double t) noexcept nogil:
    """Bounds on g less the top, within 2**-18 of a step from t. One may be NaN."""
    cdef double place = (t - squeeze.start) / squeeze.step
    if not 2 <= place < GRID_POINTS - 2:
        return Span(-INFINITY, INFINITY)
    cdef const Span *logs = squeeze.logs + <int>floor(place)
    cdef double share = place - floor(place)
    cdef double margin = SQUEEZE_MARGIN
    cdef int i
    for i in range(-2, 3):
        margin += SQUEEZE_MARGIN * fabs(logs[i].low)
    return Span(
        logs[0].low + share * (logs[1].low - logs[0].low) - margin,
        logs[0].high + share * (logs[0].high - logs[-1].low) + margin,
    )
