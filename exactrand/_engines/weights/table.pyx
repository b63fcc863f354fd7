"""An alias table for arbitrary weights, exact with no normalisation.

Outcome i has weight * scale units. Its whole units are dealt over the columns. The last unit of column i is
set aside for its fraction of a unit, and is kept with just that chance.
"""

from fractions import Fraction
from math import fsum

import numpy as np

cimport numpy as cnp
from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport frexp, ldexp
from libc.stdint cimport UINT32_MAX

from exactrand._arithmetic.fast.formats cimport significand_of
from exactrand._engines.alias cimport alias_of, pair_columns, threshold_of
from exactrand._source.platform cimport leading_zeros, product_high

cnp.import_array()

CAPACITY = UINT32_MAX

cdef enum:
    SIGNAL_MASK = 0xFFFFF   # look for Ctrl-C once in so many steps
    RESCALING = 600         # a power of two that brings any sum of doubles into the safe range

cdef double LEAST_TOTAL = 1e-250    # within this range, neither the sum nor its inverse nears the ends of a double's
cdef double MOST_TOTAL = 1e250


cdef inline uint64_t floor_of_product(uint64_t digits, int exponent, uint64_t multiplier) noexcept nogil:
    """floor(digits * multiplier * 2**exponent), given that it is under 2**62 and multiplier >= 2**63."""
    cdef int zeros = leading_zeros(digits | 1)
    cdef int shift = zeros - exponent - 64
    return product_high(digits << zeros, multiplier) >> shift if 0 <= shift < 64 else 0


cdef tuple rough_total(const void *weights, bint floats, Py_ssize_t count):
    """(t, e), where t * 2**e is the sum to a relative (count + 1) * 2**-53. No build or CPU changes it."""
    cdef double total = 0, shrink = 1
    cdef Py_ssize_t i
    for exponent in 0, RESCALING, -RESCALING:
        total = 0
        shrink = ldexp(1, -exponent)
        with nogil:
            for i in range(count):
                total += shrink * ((<const double *>weights)[i] if floats else (<const uint64_t *>weights)[i])
        if LEAST_TOTAL < total < MOST_TOTAL:
            return total, exponent
    raise ValueError("weights must be finite, with a positive total")


cdef class WeightedTable:
    """`weights` is a contiguous array of float64, uint64 or rationals, none negative and not all zero."""

    def __init__(self, cnp.ndarray weights):
        self.weights, self.count = weights, len(weights)
        cdef const void *data = cnp.PyArray_DATA(weights)
        cdef bint floats = cnp.PyArray_TYPE(weights) == cnp.NPY_DOUBLE
        cdef bint rationals = cnp.PyArray_TYPE(weights) == cnp.NPY_OBJECT
        cdef double total
        cdef int power, exponent
        if rationals:
            top = weights.max()
            power = top.numerator.bit_length() - top.denominator.bit_length()
            unit = Fraction(2) ** power
            total = fsum([weight / unit for weight in weights])
        else:
            total, power = rough_total(data, floats, self.count)

        # Aim just short of a full table, by more than it can be off. In units of 2**-53: count + 1 in the total,
        # 3 here, and 8 in weights that stand for exponentials.
        cdef double aim = self.count * <double>UINT32_MAX * (1 - ldexp(self.count + 8, -52)) / total
        self.multiplier = <uint64_t>ldexp(frexp(aim, &exponent), 64)
        self.exponent = exponent - 64 - power
        self.packed = self.whole_units()
        self.columns = <uint64_t *>cnp.PyArray_DATA(self.packed)
        pair_columns(self.columns, self.count, UINT32_MAX)

    def whole_units(self):
        """A new uint64 array."""
        if self.weights.dtype == object:
            scale = self.scale()
            return np.array([weight * scale // 1 for weight in self.weights], np.uint64)
        units = np.empty(self.count, np.uint64)
        count_units(
            <const uint64_t *>cnp.PyArray_DATA(self.weights), self.weights.dtype == np.float64, self.count,
            self.multiplier, self.exponent, <uint64_t *>cnp.PyArray_DATA(units),
        )
        return units

    def scale(self):
        return self.multiplier * Fraction(2) ** self.exponent

    def column(self, Py_ssize_t index):
        """(threshold, alias), with None for the spare outcome."""
        cdef Py_ssize_t alias = alias_of(self.columns[index])
        return threshold_of(self.columns[index]), None if alias == self.count else alias

    def fraction(self, index, bits):
        """Bounds on the part of a unit that outcome `index` has beyond its whole units."""
        exact = Fraction(self.weights.item(index)) * self.scale() % 1
        return exact, exact

    def probabilities(self):
        """Each outcome's share of the units that are kept, read from the columns."""
        thresholds, aliases = self.packed & CAPACITY, self.packed >> 32
        whole = np.append(thresholds, np.uint64(0))
        np.add.at(whole, aliases.astype(np.intp), CAPACITY - thresholds)
        units = [own + self.fraction(i, 0)[0] for i, own in enumerate(whole[:self.count].tolist())]
        by_denominator = {}
        for own in units:
            by_denominator[own.denominator] = by_denominator.get(own.denominator, 0) + own.numerator
        total = sum([Fraction(numerator, denominator) for denominator, numerator in by_denominator.items()])
        return [own / total for own in units]


cdef int count_units(
    const uint64_t *weights, bint floats, Py_ssize_t count, uint64_t multiplier, int exponent, uint64_t *units
) except -1:
    cdef Py_ssize_t i
    cdef uint64_t digits
    cdef int place = 0
    for i in range(count):
        if i & SIGNAL_MASK == 0:
            PyErr_CheckSignals()
        digits = weights[i]
        if floats:
            digits = significand_of((<const double *>weights)[i], &place)
        units[i] = floor_of_product(digits, place + exponent, multiplier)
    return 0
