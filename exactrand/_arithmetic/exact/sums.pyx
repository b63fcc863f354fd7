"""The exact sum of an array of doubles."""

from fractions import Fraction

from exactrand._source.buffers cimport data_of


def exact_sum(values):
    """For a contiguous array of up to 2**30 finite doubles, none negative."""
    cdef const double *doubles = <const double *>data_of(values)
    cdef ExactSum total
    cdef Py_ssize_t i
    clear_sum(&total, ALL_LIMBS)
    for i in range(len(values)):
        add_size(&total, doubles[i], 1)
    units = sum([<object>total.limbs[i] << LIMB_BITS * i for i in range(ALL_LIMBS)])
    return Fraction(units, 1 << <object>-LEAST_PLACE)
