"""Weighted choice, with and without replacement."""

import math

import numpy as np

cimport numpy as cnp
from libc.math cimport fabs

from exactrand._engines.weights.rows cimport WeightRows
from exactrand._fill.arrays cimport is_plain
from exactrand._fill.output cimport shape_of
from exactrand._fill.vectors.call cimport VectorCall
from exactrand._fill.vectors.counts cimport array_of, rows_of

from exactrand._distributions.spec import show
from exactrand._engines.categorical.filter import Categorical
from exactrand._fill.vectors.orders import first_items
from exactrand._fill.vectors.weight_rows import checked_weights

cnp.import_array()

cdef double SUM_TOLERANCE = 2.0**-26    # numpy's: the root of the epsilon of float64

cdef enum:
    SHORT_ROW = 256     # chances that are summed here; numpy sums more of them quicker


cdef double sum_of(cnp.ndarray p) except -1:
    """Or inf, if an entry is so large that it might overflow."""
    cdef double total = 0
    cdef Py_ssize_t i
    if is_plain(p, cnp.NPY_FLOAT64) and cnp.PyArray_SIZE(p) <= SHORT_ROW:
        for i in range(cnp.PyArray_SIZE(p)):
            total += (<const double *>cnp.PyArray_DATA(p))[i]
        return total
    return math.inf if p.max() > 2 else float(p.sum(dtype=np.float64))


cdef int check_sum(cnp.ndarray p) except -1:
    cdef double total = sum_of(p)
    cdef bint coarse = cnp.PyArray_TYPE(p) in (cnp.NPY_FLOAT32, cnp.NPY_FLOAT16)
    if fabs(total - 1) > (math.sqrt(np.finfo(p.dtype).eps) if coarse else SUM_TOLERANCE):
        found = f"p sums to {total}" if total < math.inf else f"p has the entry {show(max(p.tolist()))}"
        raise ValueError(
            f"Probabilities do not sum to 1: {found}. For weights with any positive total, "
            "pass weights= in place of p to exactrand.Generator.choice"
        )
    return 0


cdef object draw(bit_generator, WeightRows rows, size):
    cdef VectorCall call = VectorCall.__new__(VectorCall)
    call.begin((), (), None, size, None, None, True)
    return call.fill(Categorical(rows), bit_generator, (0,))


def check_sample_size(tuple shape, population):
    """The count of a sample without replacement."""
    count = math.prod(shape)
    if count > population:
        raise ValueError(
            f"Cannot take a larger sample than population when replace is False: size is {show(count)}, "
            f"and a has {show(population)}"
        )
    return count


def weighted_indices(bit_generator, population, size, replace, str name, values, /):
    cdef cnp.ndarray array = array_of(values, name)
    cdef int axes = cnp.PyArray_NDIM(array)
    if axes != 1 and (replace or name == "p"):
        advice = ". For a batch of rows, pass weights= and replace=False, or use categorical"
        raise ValueError(f"{name} must be 1-dimensional, got shape {(<object>array).shape}{advice}")
    cdef Py_ssize_t width = cnp.PyArray_DIMS(array)[axes - 1]
    if width != population:
        raise ValueError(f"a and {name} must have same size, got {show(population)} and {width}")
    shape = None if size is None else shape_of(size)
    cdef bint sorts = not replace and (shape is not None or axes > 1)
    checked = checked_weights(array, name) if sorts else rows_of(array, name)
    if name == "p":
        check_sum(array)
    if not sorts:
        return draw(bit_generator, checked, shape)
    check_sample_size(shape or (), population)
    return first_items(bit_generator, checked, name, shape or ())
