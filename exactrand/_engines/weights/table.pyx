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

from exactrand._source.platform cimport bits_of, leading_zeros, product_high
from exactrand._engines.alias cimport pair_columns

cnp.import_array()

CAPACITY = UINT32_MAX


cdef inline uint64_t whole_units(uint64_t digits, int exponent, uint64_t multiplier) noexcept nogil:
    """floor(digits * multiplier * 2**exponent), given that it is under 2**62 and multiplier >= 2**63."""
    cdef int zeros = leading_zeros(digits | 1), shift = zeros - exponent - 64
    return product_high(digits << zeros, multiplier) >> shift if 0 <= shift < 64 else 0


cdef tuple rough_total(const void *weights, bint floats, Py_ssize_t count):
    """(t, e), where t * 2**e is the sum to a relative (count + 1) * 2**-53. No build or CPU changes it."""
    cdef double total = 0, shrink = 1
    cdef Py_ssize_t i
    for exponent in 0, 600, -600:
        total, shrink = 0, ldexp(1, -exponent)
        with nogil:
            for i in range(count):
                total += shrink * ((<const double *>weights)[i] if floats else (<const uint64_t *>weights)[i])
        if 1e-250 < total < 1e250:
            return total, exponent
    raise ValueError("weights must be finite, with a positive total")


cdef class WeightedTable:
    """`weights` is a contiguous array of float64, uint64 or rationals, none negative and not all zero."""

    def __init__(self, cnp.ndarray weights):
        self.weights, self.count = weights, len(weights)
        self.packed = np.empty(self.count, np.uint64)
        self.columns = <uint64_t *>cnp.PyArray_DATA(self.packed)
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

        # Aim just short of a full table, by more than the total and these roundings can be off.
        cdef double aim = self.count * <double>UINT32_MAX * (1 - ldexp(self.count + 8, -52)) / total
        self.multiplier = <uint64_t>ldexp(frexp(aim, &exponent), 64)
        self.exponent = exponent - 64 - power
        if rationals:
            scale = self.scale()
            self.packed[:] = [weight * scale // 1 for weight in weights]
        else:
            count_units(<const uint64_t *>data, floats, self.count, self.multiplier, self.exponent, self.columns)
        pair_columns(self.columns, self.count, UINT32_MAX)

    def scale(self):
        return self.multiplier * Fraction(2) ** self.exponent

    def fraction(self, index):
        """The part of a unit that outcome `index` has beyond its whole units."""
        return Fraction(self.weights.item(index)) * self.scale() % 1

    def probabilities(self):
        """Each outcome's share of the units that are kept, read from the columns."""
        thresholds, aliases = self.packed & CAPACITY, self.packed >> 32
        whole = np.append(thresholds, np.uint64(0))
        np.add.at(whole, aliases.astype(np.intp), CAPACITY - thresholds)
        units = [own + self.fraction(i) for i, own in enumerate(whole[:self.count].tolist())]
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
    cdef int biased = 1075
    for i in range(count):
        if i & 0xFFFFF == 0:
            PyErr_CheckSignals()
        digits = weights[i]
        if floats:
            digits = bits_of((<const double *>weights)[i]) << 1 >> 1
            biased = max(<int>(digits >> 52), 1)
            digits -= <uint64_t>(biased - 1) << 52
        units[i] = whole_units(digits, biased - 1075 + exponent, multiplier)
    return 0
