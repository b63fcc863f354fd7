"""The arguments of `choice`. Without weights it gives numpy's values. The first words of each error are numpy's."""

import math
from operator import index
from types import SimpleNamespace

import numpy as np

cimport cython
cimport numpy as cnp
from libc.stdint cimport int64_t, uint64_t

from exactrand._engines.integers.bounded cimport draw_each
from exactrand._engines.integers.pieces cimport MASK, PRODUCT, Method, Pieces, mask_for
from exactrand._fill.integers.bounds cimport draw_integers
from exactrand._fill.integers.shuffles cimport counting, shuffle_tail
from exactrand._fill.integers.steps cimport Work, is_overridden, run_steps
from exactrand._fill.output cimport new_array, shape_of
from exactrand._fill.vectors.call cimport the_one_given

from exactrand._distributions.spec import show
from exactrand._fill.vectors.choice import check_sample_size, weighted_indices
from exactrand._fill.vectors.weight_rows import weight_array

cnp.import_array()

cdef enum:
    # numpy's rule for a sample without replacement. It shuffles the tail of all indices if there are over so many,
    # and it takes over one in so many of them. Else it uses Floyd's method.
    MANY_ITEMS = 10000
    SHARE_IF_SHUFFLED = 50
    SHARE_IF_NOT = 20

    EMPTY_SLOT = -1

cdef object INT64 = np.int64, as_array = np.asarray
cdef object MOST_INDEX = 2 ** <object>63 - 1


cdef struct Floyd:
    # A task. Step i draws an index up to `first + i`. If that is taken already, it takes `first + i` itself.
    int64_t first
    int64_t *out
    int64_t *slots      # the indices that are taken, as a hash table
    uint64_t mask       # one less than the slots


cdef inline bint take_index(const Floyd *task, int64_t wanted) noexcept nogil:
    """False if it is taken already."""
    cdef uint64_t slot = wanted & task.mask
    while task.slots[slot] != EMPTY_SLOT:
        if task.slots[slot] == wanted:
            return False
        slot = (slot + 1) & task.mask
    task.slots[slot] = wanted
    return True


cdef bint floyd_steps(const void *given, Pieces *pieces, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef const Floyd *task = <const Floyd *>given
    cdef Py_ssize_t i
    for i in range(start, stop):
        task.out[i] = task.first + i
    if not draw_each(pieces, PRODUCT, <uint64_t *>task.out + start, stop - start):
        return False
    for i in range(start, stop):
        if not take_index(task, task.out[i]):
            task.out[i] = task.first + i
            take_index(task, task.out[i])
    return True


cdef cnp.ndarray by_floyd(bit_generator, int64_t population, Py_ssize_t count, bint shuffle):
    cdef cnp.ndarray out = new_array((count,), None, cnp.NPY_INT64)
    cdef uint64_t mask = mask_for(count + count // 2 + 1)
    cdef cnp.ndarray slots = new_array((mask + 1,), None, cnp.NPY_INT64)
    cdef Floyd task = Floyd(population - count, <int64_t *>cnp.PyArray_DATA(out), NULL, mask)
    cnp.PyArray_FILLWBYTE(slots, EMPTY_SLOT)
    task.slots = <int64_t *>cnp.PyArray_DATA(slots)
    run_steps(bit_generator, Work(floyd_steps, &task, count, 4, 32, False))
    if shuffle:
        shuffle_tail(bit_generator, out, count, PRODUCT)
    return out


cdef cnp.ndarray distinct_indices(bit_generator, int64_t population, Py_ssize_t count, bint shuffle):
    if population <= MANY_ITEMS or count <= population // (SHARE_IF_SHUFFLED if shuffle else SHARE_IF_NOT):
        return by_floyd(bit_generator, population, count, shuffle)
    indices = counting(population, cnp.NPY_INT64)
    shuffle_tail(bit_generator, indices, count, PRODUCT)
    return indices[population - count:].copy()


cdef object uniform_indices(generator, population, size, bint replace, bint shuffle, Method method):
    """An int without a size."""
    cdef str name = "integers" if method == PRODUCT else "randint"
    if replace and is_overridden(generator, name):
        indices = getattr(generator, name)(0, population, size=() if size is None else size)
        return np.asarray(indices).item() if size is None else indices
    if replace:
        dtype = INT64 if method == PRODUCT and size is not None else int
        return draw_integers(generator._bit_generator, 0, population, size, dtype, False, method)
    shape = () if size is None else shape_of(size)
    count = check_sample_size(shape, population)
    if population > MOST_INDEX:
        raise OverflowError(f"a must fit in int64, got {show(population)}")
    if method == MASK:
        indices = generator.permutation(population)[:count].copy()
    else:
        indices = distinct_indices(generator._bit_generator, population, count, shuffle)
    return indices.item() if size is None else indices if len(shape) == 1 else indices.reshape(shape)


cdef object population_of(cnp.ndarray elements, a, axis):
    if cnp.PyArray_NDIM(elements):
        with cython.wraparound(True), cython.boundscheck(True):
            return (<object>elements).shape[axis]
    try:
        return index(elements.item())
    except TypeError:
        raise ValueError(f"a must be a sequence or an integer, got {show(a)}") from None


cdef int check_population(population, a, size) except -1:
    if population <= 0 and (size is None or math.prod(shape_of(size))):
        need = "must be a positive integer" if np.ndim(a) == 0 else "cannot be empty"
        raise ValueError(f"a {need} unless no samples are taken, got {show(a)}")
    return 0


cdef object pick(cnp.ndarray elements, indices, axis, Method method):
    """One record is a copy from numpy's Generator, and a view from its RandomState."""
    if cnp.PyArray_NDIM(elements) > 1 or (cnp.PyArray_TYPE(elements) == cnp.NPY_VOID and method == PRODUCT):
        return elements.take(indices, axis=axis)
    if type(indices) is int:
        return elements[indices]
    if cnp.PyArray_NDIM(indices) == 0:      # a size of () gives an array, even of objects
        return elements[indices.reshape(1)].reshape(())
    return elements.take(indices)


cdef object choose(generator, a, size, replace, name, weights, axis, shuffle, Method method):
    """`name` is that of the argument with the weights, or None."""
    cdef cnp.ndarray elements = None
    population = a
    if type(a) is not int:
        elements = a if cnp.PyArray_CheckExact(a) else as_array(a)
        if method == MASK and cnp.PyArray_NDIM(elements) > 1:
            raise ValueError(f"a must be 1-dimensional, got shape {(<object>elements).shape}")
        population = population_of(elements, a, axis)
    check_population(population, a, size)
    if name is None:
        indices = uniform_indices(generator, population, size, replace, shuffle, method)
    else:
        indices = weighted_indices(generator._bit_generator, population, size, replace, name, weights)
    return indices if elements is None or cnp.PyArray_NDIM(elements) == 0 else pick(elements, indices, axis, method)


def choice(generator, a, size, replace, p, axis, shuffle, weights, log_weights, /):
    name, values = None if p is None else "p", p
    if weights is not None or log_weights is not None:
        name, values = the_one_given(("p", "weights", "log_weights"), (p, weights, log_weights))
    return choose(generator, a, size, replace, name, values, axis, shuffle, PRODUCT)


def legacy_choice(generator, a, size, replace, p, /):
    return choose(generator, a, size, replace, None if p is None else "p", p, 0, True, MASK)


def indices_from(bit_generator, population, size, replace, name, weights, shuffle):
    """For compiled code, which draws by itself where there are no weights and items are replaced."""
    if name is not None:
        weight_array(weights, name)
    generator = SimpleNamespace(_bit_generator=bit_generator)
    return choose(generator, population, size, replace, name, weights, 0, shuffle, PRODUCT)
