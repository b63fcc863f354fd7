"""Bounds on a curve over intervals of the grid: the least and the most mass, and a line under it and one over it.

The plain range of a formula is loose on a wide interval, and that of a long sum on any. So the bounds also come from
the value v at the end nearest to 0, and the range of the slope of its logarithm. With s that slope times the width,
the value a share t of the way along is v exp(s t). That is over its tangent at t = 0, and under its chord.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.far cimport (
    DOWN, UP, double_beyond, far_inverse, far_least, far_most, far_product, is_below, is_ordinary,
)
from exactrand._arithmetic.fast.far_functions cimport far_exp
from exactrand._arithmetic.fast.far_ranges cimport difference_of, negative_of, point_at, product_of
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._engines.density.ranges cimport Ranges, Value
from exactrand._source.buffers cimport data_of

from exactrand._engines.density import curve

cdef int VALUE = curve.VALUE
cdef int LOG = curve.LOG
cdef int LOG_SLOPE = curve.LOG_SLOPE

cdef enum:
    MASS_RANGE = 50     # a mass has an exponent within 2**±this


cdef struct Mass:
    double factor, exponent


cdef struct Line:
    # At the near end and at the far one, as shares of the most. Each end is good to 2**-50 of 1 plus its size.
    double near, far


cdef struct Row:
    Mass least, most
    double domain
    Line under, over


cdef inline Mass mass_of(Far mass, int side) noexcept:
    """One that is out of range is moved outward."""
    cdef double limit = power_of_two(<int>MASS_RANGE)
    cdef Mass result = Mass(mass.factor, max(min(mass.scale / STEP, limit), -limit))
    if is_ordinary(mass) and result.exponent == side * limit:
        result.factor = INFINITY if side == UP else 0.0
    return result


cdef inline double share_of(Far part, Far whole, int side) noexcept:
    return double_beyond(far_product(part, far_inverse(whole, side if part.factor > 0 else -side), side), side)


cdef inline Line better_line(Line flat, Line sloped, double lag, int side) noexcept:
    """A mass function has the value from up to a share `lag` of the way earlier."""
    cdef double margin = side * lag * fabs(sloped.far - sloped.near)
    sloped = Line(sloped.near + margin, sloped.far + margin)
    return sloped if side * (sloped.near + sloped.far) < side * (flat.near + flat.far) else flat


cdef Range value_at(Ranges ranges, Value *values, Far x) noexcept:
    """Where a factor is past even the far numbers, the logarithm still gives an upper bound. So it does at 0/0."""
    cdef Range found = ranges.over(values, VALUE, point_at(x))
    if found.low.factor > 0 and found.high.factor < INFINITY:
        return found
    return between(Far(0, 0), far_exp(ranges.over(values, LOG, point_at(x)).high, UP), INSIDE)


cdef Row row_of(Ranges ranges, Value *values, bint is_whole, int64_t first, int64_t last) noexcept:
    cdef Range x = points_between(first, last, is_whole)
    cdef Range width = difference_of(point_at(far_at(last, is_whole)), point_at(far_at(first, is_whole)))
    cdef Range found = ranges.over(values, VALUE, x)
    cdef Range near, slope, rise
    cdef bint is_sloped = False
    cdef bint has_one_sign = found.low.factor > 0 or (found.low.factor == 0 and not is_whole)  # 0/0 has no mass
    if found.domain != INSIDE:
        found.low = far_least(found.low, Far(0, 0))
    elif is_below(x.low, x.high) and found.high.factor > 0:
        near = value_at(ranges, values, x.low if first >= 0 else x.high)
        is_sloped = near.domain == INSIDE and is_ordinary(near.high) and near.high.factor > 0
    if is_sloped:
        slope = ranges.over(values, LOG_SLOPE, x)
        slope = slope if first >= 0 else negative_of(slope)
        rise = product_of(slope, difference_of(point_at(x.high), point_at(x.low)))
        found.high = far_least(found.high, far_product(near.high, far_exp(far_most(rise.high, Far(0, 0)), UP), UP))
        if has_one_sign:
            rise.low = far_exp(far_least(rise.low, Far(0, 0)), DOWN)
            found.low = far_most(found.low, far_product(near.low, rise.low, DOWN))

    cdef Row row
    cdef Range mass = product_of(found, width)
    row.least, row.most, row.domain = mass_of(mass.low, DOWN), mass_of(mass.high, UP), found.domain
    row.under, row.over = Line(0, 0), Line(1, 1)
    if not (is_ordinary(found.high) and found.domain == INSIDE and has_one_sign):
        return row
    row.under.near = row.under.far = share_of(found.low, found.high, DOWN)
    if not is_sloped:
        return row
    cdef double lag = double_beyond(far_inverse(width.low, UP), UP) if is_whole else 0
    cdef double start = share_of(near.low, found.high, DOWN)
    rise = product_of(slope, width)
    if start > 0:
        row.under = better_line(row.under, Line(start, start + start * double_beyond(rise.low, DOWN)), lag, DOWN)
    start = share_of(near.high, found.high, UP)
    row.over = better_line(row.over, Line(start, start * double_beyond(far_exp(rise.high, UP), UP)), lag, UP)
    return row


def masses_of(Ranges ranges, bint is_whole, lows, highs):
    """For int64 arrays of indices, a `Row` of doubles for each interval between them.

    The least mass is at most 0 where the function may be undefined. The factors have the signs of its bounds.
    """
    rows = np.empty((len(lows), sizeof(Row) // sizeof(double)))
    room = ranges.room()
    cdef Py_ssize_t i
    for i, (first, last) in enumerate(zip(lows.tolist(), highs.tolist(), strict=True)):
        (<Row *>data_of(rows))[i] = row_of(ranges, <Value *>data_of(room), is_whole, first, last)
        PyErr_CheckSignals()
    return rows
