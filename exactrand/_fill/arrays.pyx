"""Quick ways with the arrays that most calls bring. What they do not take, numbers.py reads."""

from fractions import Fraction

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from cpython.float cimport PyFloat_AS_DOUBLE
from libc.math cimport fabs
from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, two_product
from exactrand._arithmetic.fast.formats cimport FRACTION_BITS, TOP_BIT
from exactrand._source.platform cimport bits_of

from exactrand._arithmetic.exact.rationals import approximate

cnp.import_array()

cdef enum:
    ITEMS_AT_ONCE = 4096    # between two looks for Ctrl-C

cdef object MOST_INTEGER = EXACT_INTEGERS, LEAST_INTEGER = -EXACT_INTEGERS
cdef type DOUBLE = np.float64, SINGLE = np.float32, HALF = np.float16, TRUTH = np.bool_, WHOLE = np.integer


cdef object python_number(value, bint integer):
    """For a scalar of numpy's, or an array of one with no axis: the float or int of the same value.

    Where an `integer` is wanted, a whole float becomes an int. Anything else is returned as it is.
    """
    if cnp.PyArray_CheckExact(value):
        if cnp.PyArray_NDIM(value) or cnp.PyArray_TYPE(value) == cnp.NPY_OBJECT:
            return value
        value = cnp.PyArray_ToScalar(cnp.PyArray_DATA(value), value)
    kind = type(value)
    if kind is SINGLE or kind is HALF or kind is DOUBLE:
        value = float(value)
    elif kind is bool or kind is TRUTH or (isinstance(value, WHOLE) and not cnp.is_timedelta64_object(value)):
        return int(value)
    cdef double real
    if integer and type(value) is float:
        real = PyFloat_AS_DOUBLE(value)
        if fabs(real) <= EXACT_INTEGERS and <int64_t>real == real:
            return <int64_t>real
    return value


cpdef object without_repeats(array, int axes):
    """Keep one item along each of the first axes on which a view only repeats itself."""
    cdef int axis
    for axis in range(axes):
        if cnp.PyArray_STRIDES(<cnp.ndarray?>array)[axis] == 0 and cnp.PyArray_DIMS(array)[axis] > 1:
            array = array[(slice(None),) * axis + (slice(1),)]
    return array


cpdef cnp.ndarray list_as_doubles(values):
    """For a flat list or tuple of numbers that are doubles."""
    cdef cnp.npy_intp i
    cdef cnp.npy_intp length = len(values)
    cdef cnp.ndarray array = cnp.PyArray_EMPTY(1, &length, cnp.NPY_FLOAT64, False)
    cdef double *doubles = <double *>cnp.PyArray_DATA(array)
    for i in range(length):
        value = values[i]
        if isinstance(value, float):
            doubles[i] = PyFloat_AS_DOUBLE(value)
        elif type(value) is int and LEAST_INTEGER <= value <= MOST_INTEGER:
            doubles[i] = value
        else:
            return None
    return array


def are_plain_doubles(values):
    return is_plain(values, cnp.NPY_FLOAT64)


def are_finite(cnp.ndarray doubles):
    """For a plain array of doubles. Adding 1 to an exponent's field carries into the sign only if it is all ones."""
    cdef const double *values = <const double *>cnp.PyArray_DATA(doubles)
    cdef Py_ssize_t i
    cdef uint64_t carries = 0
    for i in range(cnp.PyArray_SIZE(doubles)):
        carries |= bits_of(fabs(values[i])) + (<uint64_t>1 << FRACTION_BITS)
    return not carries & TOP_BIT


def exact_pairs(list items, exact_number):
    """Each item as `exact_number` gives it, and then the two rows of what `approximate` makes of those."""
    pairs = np.empty((2, len(items)))
    cdef double *values = <double *>cnp.PyArray_DATA(pairs)
    cdef double *rests = values + len(items)
    cdef double top, bottom
    cdef Ball product
    cdef Py_ssize_t i
    for i, item in enumerate(items):
        if i % ITEMS_AT_ONCE == 0:
            PyErr_CheckSignals()
        if type(item) is Fraction:
            numerator, denominator = item.numerator, item.denominator
            if type(numerator) is int and LEAST_INTEGER <= numerator <= MOST_INTEGER and denominator <= MOST_INTEGER:
                top, bottom = numerator, denominator
                values[i] = top / bottom
                product = two_product(values[i], bottom)
                rests[i] = ((top - product.high) - product.low) / bottom    # the remainder of a quotient is a double
                items[i] = item if rests[i] else values[i]
                continue
        items[i] = exact_number(item)
        values[i], rests[i] = approximate(items[i])
    return items, pairs


cdef bint is_plain(array, int type_number) noexcept:
    """Whether C can read it as it is."""
    return cnp.PyArray_CheckExact(array) and cnp.PyArray_TYPE(array) == type_number and cnp.PyArray_ISCARRAY_RO(array)


cdef cnp.ndarray plain_doubles(array):
    """For an array whose type, or else whose every item, a double holds."""
    if is_plain(array, cnp.NPY_FLOAT64):
        return array
    if not cnp.PyArray_CheckExact(array):
        return None
    cdef const int64_t *integers
    cdef Py_ssize_t i
    cdef bint small = True
    if is_plain(array, cnp.NPY_INT64):
        integers = <const int64_t *>cnp.PyArray_DATA(array)
        for i in range(cnp.PyArray_SIZE(array)):
            small &= (-EXACT_INTEGERS <= integers[i]) & (integers[i] <= EXACT_INTEGERS)
    else:
        small = cnp.PyArray_TYPE(array) in (cnp.NPY_FLOAT64, cnp.NPY_FLOAT32, cnp.NPY_INT32)
    return cnp.PyArray_FROM_OTF(array, cnp.NPY_FLOAT64, cnp.NPY_ARRAY_IN_ARRAY) if small else None


cdef tuple broadcast_pair(tuple first, tuple second):
    """The shape that two broadcast to, or None."""
    if len(first) < len(second):
        first, second = second, first
    if not second or first is second or first == second:
        return first
    lengths = list(first)
    cdef Py_ssize_t axis
    for axis, length in enumerate(second, len(first) - len(second)):
        if lengths[axis] == 1:
            lengths[axis] = length
        elif length != 1 and length != lengths[axis]:
            return None
    return tuple(lengths)


cdef Py_ssize_t count_of(tuple shape) except -1:
    count = 1
    for length in shape:
        count *= length
    return count


cdef inline void copy_run(
    const char *source, Py_ssize_t step, size_t item_size, Py_ssize_t count, char *out
) noexcept nogil:
    cdef Py_ssize_t i
    if item_size == 1:
        for i in range(count):
            out[i] = source[i * step]
    elif step:
        for i in range(count):
            (<int64_t *>out)[i] = (<const int64_t *>source)[i]
    else:
        for i in range(count):
            (<int64_t *>out)[i] = (<const int64_t *>source)[0]


cdef void plan_spread(Spread *plan, tuple own, tuple shape) noexcept:
    cdef Py_ssize_t back, length, own_length
    cdef Py_ssize_t step = 1
    plan.axes = 0
    for back in range(1, len(shape) + 1):
        length = shape[len(shape) - back]
        own_length = own[len(own) - back] if back <= len(own) else 1
        if length > 1:
            plan.lengths[plan.axes] = length
            plan.steps[plan.axes] = step if own_length > 1 else 0
            plan.axes += 1
            step *= own_length
    if plan.axes == 0:
        plan.axes = plan.lengths[0] = 1
        plan.steps[0] = 0


cdef void spread(
    const Spread *plan, const char *source, size_t item_size, Py_ssize_t start, Py_ssize_t count, char *out
) noexcept nogil:
    """Copy a stretch of an array as it is broadcast, in C order. Items have 1 byte or 8."""
    cdef Py_ssize_t places[MOST_AXES]
    cdef Py_ssize_t run, axis
    cdef Py_ssize_t at = 0
    for axis in range(plan.axes):
        places[axis] = start % plan.lengths[axis]
        at += places[axis] * plan.steps[axis]
        start //= plan.lengths[axis]

    while count > 0:
        run = min(count, plan.lengths[0] - places[0])
        copy_run(source + at * item_size, plan.steps[0], item_size, run, out)
        out += run * item_size
        count -= run
        at -= places[0] * plan.steps[0]
        places[0] = 0
        for axis in range(1, plan.axes):
            places[axis] += 1
            at += plan.steps[axis]
            if places[axis] < plan.lengths[axis]:
                break
            places[axis] = 0
            at -= plan.lengths[axis] * plan.steps[axis]
