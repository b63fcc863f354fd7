"""Rows of weights, as filters see them: in doubles, of which the largest is near 1. u is 2**-53.

Each double is within 8 u of its weight, or else both are under 2**-1000. It is 0 only if the weight is.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.float cimport DBL_MAX, DBL_MIN
from libc.math cimport INFINITY
from libc.string cimport memcpy, memset

from exactrand._arithmetic.exact.sums cimport UNIT_LIMBS, ExactSum, add_size, as_double, carry, clear_sum
from exactrand._arithmetic.fast.double_functions cimport MOST_EXPONENT, double_exp
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._source.buffers cimport data_of

from exactrand._engines.weights import exact_rows

cnp.import_array()

cdef enum:
    SAFE_POWER = 200        # weights whose largest is within 2**±200 of 1 are used as they are
    RESCALING = 900         # and others are scaled by 2**±900 at most
    EXPS_AT_ONCE = 1 << 20  # between two looks for Ctrl-C
    CHANCES_AT_ONCE = 256   # between two looks at the sign of the remainder

cdef double SUM_TOLERANCE = 1e-12   # numpy's, for chances
cdef tuple EXACT_ROWS = (exact_rows.Weights, exact_rows.LogWeights, exact_rows.Chances)


cdef const double *rescaled(const double *weights, Py_ssize_t count, double largest, double *room) noexcept nogil:
    if power_of_two(-SAFE_POWER) <= largest <= power_of_two(SAFE_POWER):
        return weights
    cdef double factor = min(max(1 / largest, power_of_two(-RESCALING)), power_of_two(RESCALING))
    cdef Py_ssize_t i
    for i in range(count):
        room[i] = max(weights[i] * factor, DBL_MIN) if weights[i] > 0 else 0.0
    return room


cdef inline double exp_of_gap(Ball gap) noexcept nogil:
    """In u: exp 4, the factor for the gap's low part 2, and what that factor drops under 1."""
    cdef double weight = double_exp(gap.high if gap.high > -MOST_EXPONENT else -MOST_EXPONENT)
    return weight * (1 + gap.low if gap.high > -MOST_EXPONENT else 1.0)


cdef void exponentiate(const double *logs, Py_ssize_t count, double largest, double *room) noexcept nogil:
    cdef Py_ssize_t i
    cdef double weight
    for i in range(count):
        weight = exp_of_gap(two_sum(logs[i], -largest))
        room[i] = weight if logs[i] > -INFINITY else 0.0


def weights_of_pairs(highs, lows):
    """`exponentiate`, for logarithms that are normalised pairs. The gaps are off by under u / 2 more."""
    cdef const double *high = <const double *>data_of(highs)
    cdef const double *low = <const double *>data_of(lows)
    cdef Py_ssize_t i
    cdef Py_ssize_t top = 0
    for i in range(len(highs)):
        if high[i] > high[top] or (high[i] == high[top] and low[i] > low[top]):
            top = i
    result = np.empty(len(highs))
    cdef double *room = <double *>data_of(result)
    cdef Ball gap
    for i in range(len(highs)):
        gap = two_sum(high[i], -high[top])
        room[i] = exp_of_gap(two_sum(gap.high, gap.low + (low[i] - low[top]))) if high[i] > -INFINITY else 0.0
    return result


cdef void take_remainder(const double *chances, Py_ssize_t count, double *room) noexcept nogil:
    """Find the last category that has something left for it, and give it exactly that."""
    cdef ExactSum left
    clear_sum(&left, UNIT_LIMBS)
    add_size(&left, 1.0, 1)
    cdef Py_ssize_t i
    cdef Py_ssize_t last = 0
    cdef bint positive = True
    while positive and last < count - 1:
        for i in range(last, min(last + CHANCES_AT_ONCE, count - 1)):
            add_size(&left, chances[i], -1)
        last = i + 1
        positive = carry(&left)
    while not positive and last > 0:
        last -= 1
        add_size(&left, chances[last], 1)
        positive = carry(&left)
    memcpy(room, chances, last * sizeof(double))
    room[last] = as_double(&left)
    memset(room + last + 1, 0, (count - last - 1) * sizeof(double))


cdef double largest_in(const double *values, Py_ssize_t count, double least, double most) noexcept nogil:
    """The largest value, or inf if one is not from `least` to `most`. Two maxima run side by side."""
    cdef Py_ssize_t i
    cdef double even = least
    cdef double odd = values[count - 1]
    cdef bint in_range = odd >= least
    for i in range(count // 2):
        in_range &= (values[2 * i] >= least) & (values[2 * i + 1] >= least)
        even = max(even, values[2 * i])
        odd = max(odd, values[2 * i + 1])
    return max(even, odd) if in_range and max(even, odd) <= most else INFINITY


cdef double compensated_sum(const double *values, Py_ssize_t count) noexcept nogil:
    cdef Py_ssize_t i
    cdef Ball total = Ball(0.0, 0.0, 0.0)
    cdef double errors = 0
    for i in range(count):
        total = two_sum(total.high, values[i])
        errors += total.low
    return total.high + errors


cdef const double *load_alone(const double *values, Py_ssize_t count, bint are_logs, double *room) noexcept nogil:
    """One row of weights or of their logarithms, as `WeightRows.load` gives it. NULL if it is bad."""
    cdef double least = -INFINITY if are_logs else 0.0
    cdef double largest = largest_in(values, count, least, DBL_MAX)
    if largest == INFINITY or largest == least:
        return NULL
    if not are_logs:
        return rescaled(values, count, largest, room)
    exponentiate(values, count, largest, room)
    return room


cdef class WeightRows:
    """`array` is C-contiguous float64, with rows that are not empty along its last axis.

    If doubles cannot hold the rows, `exact` has them in the given form, and `array` has them as plain weights.
    """

    def __init__(self, array, WeightForm form, exact=None):
        self.begin(array, form, exact)

    cdef void begin(self, cnp.ndarray array, WeightForm form, exact) noexcept:
        self.array = array
        self.exact = exact
        self.form = form if exact is None else WEIGHTS
        self.exact_form = form
        self.values = <const double *>cnp.PyArray_DATA(array)
        self.width = cnp.PyArray_DIMS(array)[cnp.PyArray_NDIM(array) - 1]
        self.count = cnp.PyArray_SIZE(array) // self.width
        self.largest = &self.only_largest

    def __dealloc__(self):
        if self.largest != &self.only_largest:
            PyMem_Free(self.largest)

    cpdef Py_ssize_t first_bad_row(self) except -2:
        """Its number, or -1. This must be called before any row is loaded."""
        cdef Py_ssize_t row
        cdef Py_ssize_t rows = self.count
        cdef double least = -INFINITY if self.form == LOG_WEIGHTS else 0.0
        cdef double most = 1.0 if self.form == CHANCES else DBL_MAX
        cdef const double *values
        if rows > 1 and self.largest == &self.only_largest:
            self.largest = <double *>PyMem_Malloc(rows * sizeof(double))
            if self.largest == NULL:
                raise MemoryError()
        for row in range(rows):
            values = self.values + row * self.width
            self.largest[row] = largest_in(values, self.width, least, most)
            if self.largest[row] == INFINITY:
                return row
            if self.form == CHANCES:
                if compensated_sum(values, self.width - 1) > 1 + SUM_TOLERANCE:
                    return row
            elif self.largest[row] == least:
                return row
        return -1

    cdef const double *load(self, Py_ssize_t row, double *room) noexcept nogil:
        """The row's weights, which it may write in `room`."""
        cdef const double *values = self.values + row * self.width
        if self.form == WEIGHTS:
            return rescaled(values, self.width, self.largest[row], room)
        if self.form == LOG_WEIGHTS:
            exponentiate(values, self.width, self.largest[row], room)
        else:
            take_remainder(values, self.width, room)
        return room

    def with_exps_worked_out(self):
        """The same rows of logarithms, for which `load` then has nothing to do. It can be interrupted."""
        weights = np.empty_like(self.array)
        cdef double *room = <double *>data_of(weights)
        cdef Py_ssize_t row, start, stop
        for row in range(self.count):
            stop = row * self.width
            while stop < (row + 1) * self.width:
                start, stop = stop, min(stop + EXPS_AT_ONCE, (row + 1) * self.width)
                exponentiate(self.values + start, stop - start, self.largest[row], room + start)
                PyErr_CheckSignals()
        rows = WeightRows(weights, LOG_WEIGHTS, self.array)
        rows.first_bad_row()
        return rows

    def doubles(self, Py_ssize_t row):
        result = np.empty(self.width)
        cdef double *room = <double *>data_of(result)
        cdef const double *weights = self.load(row, room)
        if weights != room:
            memcpy(room, weights, self.width * sizeof(double))
        return result

    def exact_row(self, Py_ssize_t row):
        given = self.array if self.exact is None else self.exact
        return EXACT_ROWS[<int>self.exact_form](given.reshape(-1, self.width)[row])
