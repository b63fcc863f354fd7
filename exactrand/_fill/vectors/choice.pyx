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
from exactrand._source.words import stuck_source

cnp.import_array()

cdef double SUM_TOLERANCE = 2.0**-26    # numpy's: the root of the epsilon of float64

cdef enum:
    SHORT_ROW = 256     # chances that are summed here; numpy sums more of them quicker
    STUCK_BITS = 1100   # of surprise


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


cdef object successive(bit_generator, array, str name, left, count):
    """Draws without replacement: draw with it, and keep each outcome's first appearance.

    Each round draws as many as are missing, from the outcomes that are `left`.
    """
    chosen = np.empty(count, np.int64)
    found = surprise = 0
    while found < count:
        rows = rows_of(array[left], name)
        drawn = draw(bit_generator, rows, count - found)
        fresh = drawn[np.sort(np.unique(drawn, return_index=True)[1])]
        chosen[found:found + len(fresh)] = left[fresh]
        surprise = surprise + len(drawn) - 1 if len(fresh) == 1 and is_spread(rows) else 0
        if surprise >= STUCK_BITS:
            raise stuck_source()
        left = np.delete(left, fresh)
        found += len(fresh)
    return chosen


cdef bint is_spread(rows) except -1:
    """Whether no outcome has over half of the weight. Then n draws are all one with chance under 2**(1 - n).

    A stuck source finds one outcome a round, which would take quadratic time. So such rounds in a row are counted.
    """
    weights = rows.doubles(0)
    return weights.sum() > 2.001 * weights.max()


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
    if cnp.PyArray_NDIM(array) != 1:
        raise ValueError(f"{name} must be 1-dimensional, got shape {(<object>array).shape}")
    if len(array) != population:
        raise ValueError(f"a and {name} must have same size, got {show(population)} and {len(array)}")
    shape = None if size is None else shape_of(size)
    rows = rows_of(array, name)
    if name == "p":
        check_sum(array)
    if replace or shape is None:
        return draw(bit_generator, rows, shape)
    count = check_sample_size(shape, population)
    possible = np.flatnonzero(rows.doubles(0))
    if count > len(possible):
        raise ValueError(f"Fewer non-zero entries in {name} than size: {len(possible)} and {show(size)}")
    return successive(bit_generator, array, name, possible, count).reshape(shape)
