"""The arguments of `shuffle`, `permutation` and `permuted`."""

import numpy as np

from cpython.object cimport PyObject
from cpython.sequence cimport PySequence_Fast_ITEMS
from libc.stdint cimport int32_t, int64_t

from exactrand._engines.integers.shuffle cimport Shuffle, plan_shuffle, shuffle_steps, step_count
from exactrand._fill.integers.steps cimport Work, is_overridden, run_steps
from exactrand._fill.output cimport new_array

cnp.import_array()

cdef enum:
    NO_AXIS = -1

cdef object NUMPY_INTEGER = np.int64
cdef object MOST_ITEMS = 2 ** <object>48


cdef int axis_in(cnp.ndarray array, axis) except -2:
    """NO_AXIS unless it is plainly one of the array's."""
    cdef int axes = cnp.PyArray_NDIM(array)
    if not (type(axis) is int or type(axis) is NUMPY_INTEGER) or not -axes <= axis < axes:
        return NO_AXIS
    return axis + axes if axis < 0 else axis


cdef bint can_be_shuffled(array) noexcept:
    """A subclass may hold more than its entries, and an axis without a stride would be swapped again and again."""
    cdef int axis
    if not (cnp.PyArray_CheckExact(array) and cnp.PyArray_ISWRITEABLE(array)):
        return False
    for axis in range(cnp.PyArray_NDIM(array)):
        if cnp.PyArray_STRIDES(array)[axis] == 0 and cnp.PyArray_DIMS(array)[axis] > 1:
            return False
    return True


cdef inline void plan_for(Shuffle *task, cnp.ndarray array, int axis, bint apart) noexcept:
    plan_shuffle(
        task, cnp.PyArray_BYTES(array), cnp.PyArray_ITEMSIZE(array), cnp.PyArray_NDIM(array),
        <const Py_ssize_t *>cnp.PyArray_DIMS(array), <const Py_ssize_t *>cnp.PyArray_STRIDES(array), axis, apart,
    )


cdef int shuffle_array(bit_generator, cnp.ndarray array, int axis, bint apart) except -1:
    cdef Shuffle task
    plan_for(&task, array, axis, apart)
    cdef Py_ssize_t cost = (1 if apart else task.lines) * (1 + task.item_size // 16)
    cdef bint has_objects = cnp.PyArray_TYPE(array) > cnp.NPY_CLONGDOUBLE and (<object>array).dtype.hasobject
    return run_steps(bit_generator, Work(shuffle_steps, &task, step_count(&task), cost, 32, has_objects))


cdef int shuffle_tail(bit_generator, cnp.ndarray array, Py_ssize_t count, Method method) except -1:
    """Settle just the last `count` places of a vector of integers."""
    cdef Shuffle task
    plan_for(&task, array, 0, False)
    task.method = method
    return run_steps(bit_generator, Work(shuffle_steps, &task, min(count, step_count(&task)), 1, 32, False))


cdef int shuffle_list(bit_generator, list items) except -1:
    """By way of a copy, which no signal handler or other thread can resize."""
    cdef list copy = items[:]
    cdef Shuffle task
    cdef Py_ssize_t length = len(copy)
    cdef Py_ssize_t stride = sizeof(PyObject *)
    plan_shuffle(&task, <char *>PySequence_Fast_ITEMS(copy), stride, 1, &length, &stride, 0, False)
    run_steps(bit_generator, Work(shuffle_steps, &task, step_count(&task), 1, 32, True))
    if len(items) != length:
        raise ValueError(f"x changed its length during the shuffle, from {length} to {len(items)}")
    items[:] = copy
    return 0


def shuffle(generator, x, axis=0, /):
    cdef int place
    if type(x) is list and type(axis) is int and axis == 0:
        shuffle_list(generator._bit_generator, x)
        return None
    place = axis_in(x, axis) if can_be_shuffled(x) else NO_AXIS
    if place == NO_AXIS:
        return NotImplemented
    shuffle_array(generator._bit_generator, x, place, False)
    return None


cdef cnp.ndarray counting(Py_ssize_t count, int type_number):
    """`arange`, in integers of 4 or 8 bytes."""
    cdef cnp.ndarray array = new_array((count,), None, type_number)
    cdef void *data = cnp.PyArray_DATA(array)
    cdef Py_ssize_t i
    if cnp.PyArray_ITEMSIZE(array) == 8:
        for i in range(count):
            (<int64_t *>data)[i] = i
    else:
        for i in range(count):
            (<int32_t *>data)[i] = <int32_t>i
    return array


cdef object permutation_of(generator, x, axis, int type_number):
    """`type_number` is that of the result for an int."""
    cdef cnp.ndarray array, order
    if is_overridden(generator, "shuffle"):
        return NotImplemented
    if type(x) is int or type(x) is NUMPY_INTEGER:
        if not 0 <= x < MOST_ITEMS:
            return NotImplemented
        array = counting(x, type_number if type(x) is int else cnp.NPY_INT64)
        shuffle_array(generator._bit_generator, array, 0, False)
        return array
    array = np.array(x) if type(x) is list else np.asarray(x)
    cdef int place = axis_in(array, axis)
    if place == NO_AXIS:
        return NotImplemented
    if cnp.PyArray_NDIM(array) == 1:
        array = array if type(x) is list else cnp.PyArray_NewCopy(array, cnp.NPY_CORDER)
        shuffle_array(generator._bit_generator, array, 0, False)
        return array
    order = counting(cnp.PyArray_DIMS(array)[place], cnp.NPY_INTP)
    shuffle_array(generator._bit_generator, order, 0, False)
    if place == 0 and cnp.PyArray_IS_C_CONTIGUOUS(array):
        return array.take(order, 0)
    return array[(slice(None),) * place + (order,)]     # which lays out its result as numpy's method does


def permutation(generator, x, axis, /):
    return permutation_of(generator, x, axis, cnp.NPY_INTP)


def legacy_permutation(generator, x, /):
    return permutation_of(generator, x, 0, cnp.NPY_LONG)


def permuted(generator, x, axis, out, /):
    """Without an axis, numpy's method calls `shuffle`."""
    cdef cnp.ndarray array = np.asarray(x)
    cdef int place = axis_in(array, axis)
    if place == NO_AXIS or not (out is None or (can_be_shuffled(out) and out.shape == (<object>array).shape)):
        return NotImplemented
    if out is None:
        out = cnp.PyArray_NewCopy(array, cnp.NPY_KEEPORDER)
    elif out is not array:
        np.copyto(out, array, casting="safe")
    shuffle_array(generator._bit_generator, out, place, True)
    return out
