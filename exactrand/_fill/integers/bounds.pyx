"""The arguments of `integers` and `randint`."""

import numpy as np

from cpython.long cimport PyLong_AsLongLongAndOverflow
from libc.stdint cimport INT64_MAX, uint8_t

from exactrand._engines.integers.bounded cimport draw_each, fill_range, store_item
from exactrand._engines.integers.pieces cimport MASK, PRODUCT, Pieces
from exactrand._fill.arrays cimport Spread, broadcast_pair, count_of, plan_spread, spread
from exactrand._fill.integers.steps cimport Work, run_steps
from exactrand._fill.output cimport new_array, shape_of

from exactrand._distributions.spec import name_row, show

cnp.import_array()


cdef extern from "numpy/arrayobject.h":
    object PyArray_Scalar(void *data, cnp.dtype dtype, void *base)


cdef enum:
    KIND_COUNT = 9
    CHUNK = 256     # samples whose bounds are spread out at a time; a byte must hold a place among them

cdef tuple DTYPES = tuple([np.dtype(code) for code in ("i8", "i4", "i2", "i1", "u8", "u4", "u2", "u1", "?")])
cdef Kind kinds[KIND_COUNT]
cdef char letters[KIND_COUNT]
cdef object INT64 = np.int64, LONG = np.dtype("long"), NUMPY_INTEGER = np.integer
cdef object LEAST_BOUND = -2 ** <object>63, MOST_BOUND = 2 ** <object>64 - 1


cdef Bound as_bound(number) except *:
    return Bound(number < 0, number & MOST_BOUND)


cdef int list_kinds() except -1:
    for i, dtype in enumerate(DTYPES):
        least, most = (0, 1) if dtype == bool else (np.iinfo(dtype).min, np.iinfo(dtype).max)
        bits = min((most - least).bit_length(), 32)
        kinds[<int>i] = Kind(dtype.num, dtype.itemsize, bits, as_bound(least), as_bound(most))
        letters[<int>i] = ord(dtype.kind)
    return 0


list_kinds()


cdef const Kind *kind_of(char letter, int item_size) noexcept nogil:
    """By a dtype's `kind` and `itemsize`. NULL if it is not one of integers."""
    cdef int i
    for i in range(KIND_COUNT):
        if letters[i] == letter and kinds[i].item_size == item_size:
            return kinds + i
    return NULL


cdef const Kind *kind_for(dtype, Method method) except? NULL:
    if dtype is INT64:
        return kinds
    cdef cnp.dtype found = LONG if dtype is int and method == MASK else np.dtype(dtype)     # numpy's old default
    return kind_of(found.kind, found.itemsize) if found.byteorder in (c"=", c"|") else NULL


cdef int refuse_bounds(low, high, const Kind *kind, bint endpoint, str place="") except -1:
    """The first words are numpy's."""
    if low < <int64_t>kind.least.bits:
        fault = f"low is out of bounds for {DTYPES[kind - kinds]}"
    elif high - (not endpoint) > kind.most.bits:
        fault = f"high is out of bounds for {DTYPES[kind - kinds]}"
    elif low == 0:
        fault = "high < 0" if endpoint else "high <= 0"
    else:
        fault = "low > high" if endpoint else "low >= high"
    raise ValueError(f"{fault}: got low={show(low)}, high={show(high)}{place}")


cdef inline object as_whole(bound):
    """An int for a plain scalar, and else None. As in numpy, a fraction is cut."""
    if type(bound) is int:
        return bound
    return int(bound) if isinstance(bound, (float, int)) or isinstance(bound, NUMPY_INTEGER) else None


cdef int read_range(Range *task, const Kind *kind, low, high, bint endpoint) except -1:
    cdef int low_overflows, high_overflows
    cdef int64_t first = PyLong_AsLongLongAndOverflow(low, &low_overflows)
    cdef int64_t second = PyLong_AsLongLongAndOverflow(high, &high_overflows)
    cdef bint fits
    if low_overflows or high_overflows:
        last = high - (not endpoint)
        fits = LEAST_BOUND <= low <= last <= MOST_BOUND and set_range(task, kind, as_bound(low), as_bound(last), True)
    else:
        fits = set_range(task, kind, bound_of(first), bound_of(second), endpoint)
    return 0 if fits else refuse_bounds(low, high, kind, endpoint)


cdef object draw_one(bit_generator, Range *task, const Kind *kind, dtype):
    cdef uint64_t room[1]
    task.out = <char *>room
    run_steps(bit_generator, Work(fill_range, task, 1, 1, kind.bits, False))
    if dtype is int and kind == kinds:
        return <int64_t>room[0]
    scalar = PyArray_Scalar(room, <cnp.dtype>DTYPES[kind - kinds], NULL)
    return dtype(scalar) if dtype is int or dtype is bool else scalar


cdef struct Ranges:
    # A task: as `Range`, but with bounds in two arrays of int64, which broadcast.
    const char *lows
    const char *highs
    Spread low_plan, high_plan
    bint endpoint
    Method method
    const Kind *kind
    char *out


cdef inline Py_ssize_t load_bounds(
    const Ranges *task, Py_ssize_t start, Py_ssize_t stop, int64_t *lows, int64_t *highs
) noexcept nogil:
    cdef Py_ssize_t count = min(stop - start, <Py_ssize_t>CHUNK)
    spread(&task.low_plan, task.lows, sizeof(int64_t), start, count, <char *>lows)
    spread(&task.high_plan, task.highs, sizeof(int64_t), start, count, <char *>highs)
    return count


cdef bint draw_skipping_zeros(Pieces *pieces, Method method, uint64_t *spans, Py_ssize_t count) noexcept nogil:
    """`draw_each` for a chunk. A span of 0 reads nothing, so the others are closed up to make long runs."""
    cdef uint64_t others[CHUNK]
    cdef uint8_t places[CHUNK]
    cdef Py_ssize_t i
    cdef Py_ssize_t kept = 0
    for i in range(count):
        others[kept] = spans[i]
        places[kept] = <uint8_t>i
        kept += spans[i] != 0
    if not draw_each(pieces, method, others, kept):
        return False
    for i in range(kept):
        spans[places[i]] = others[i]
    return True


cdef bint fill_ranges(const void *given, Pieces *pieces, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef const Ranges *task = <const Ranges *>given
    cdef int64_t[CHUNK] lows, highs
    cdef uint64_t *values = <uint64_t *>highs     # which are spans at first
    cdef uint64_t left_out = not task.endpoint
    cdef uint64_t borrows
    cdef int item_size = task.kind.item_size
    cdef char *out = task.out
    cdef Py_ssize_t i, count
    while start < stop:
        count = load_bounds(task, start, stop, lows, highs)
        borrows = 0
        for i in range(count):
            values[i] -= <uint64_t>lows[i] + left_out
            borrows |= values[i] - 1    # the top bit is set by a span of 0, or harmlessly by a huge one
        if not (draw_skipping_zeros if borrows >> 63 else draw_each)(pieces, task.method, values, count):
            return False
        for i in range(count):
            store_item(out, item_size, start + i, <uint64_t>lows[i] + values[i])
        start += count
    return True


cdef int check_ranges(Ranges *task, cnp.ndarray lows_array, cnp.ndarray highs_array, tuple shape) except -1:
    """`shape` is that of the two together."""
    cdef int64_t[CHUNK] lows, highs
    cdef int64_t least = <int64_t>task.kind.least.bits
    cdef int64_t most = min(task.kind.most.bits, <uint64_t>INT64_MAX - 1) + (not task.endpoint)
    cdef Range one
    cdef Py_ssize_t i, count
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t stop = count_of(shape)
    plan_ranges(task, lows_array, highs_array, shape)
    while start < stop:
        count = load_bounds(task, start, stop, lows, highs)
        for i in range(count):
            if least <= lows[i] < highs[i] <= most:     # which is enough, and quicker to see
                continue
            if not set_range(&one, task.kind, bound_of(lows[i]), bound_of(highs[i]), task.endpoint):
                place = f" at {name_row('index ', shape, start + i)}"
                refuse_bounds(lows[i], highs[i], task.kind, task.endpoint, place)
        start += count
    return 0


cdef int plan_ranges(Ranges *task, cnp.ndarray lows, cnp.ndarray highs, tuple shape) except -1:
    task.lows = cnp.PyArray_BYTES(lows)
    task.highs = cnp.PyArray_BYTES(highs)
    plan_spread(&task.low_plan, (<object>lows).shape, shape)
    plan_spread(&task.high_plan, (<object>highs).shape, shape)
    return 0


cdef cnp.ndarray as_int64(bounds):
    """None unless they are integers that int64 holds."""
    cdef cnp.ndarray array = cnp.PyArray_FROM_O(bounds)
    if not cnp.PyArray_CanCastSafely(cnp.PyArray_TYPE(array), cnp.NPY_INT64):
        return None
    return cnp.PyArray_FROM_OTF(array, cnp.NPY_INT64, cnp.NPY_ARRAY_IN_ARRAY | cnp.NPY_ARRAY_ENSUREARRAY)


cdef object draw_between_arrays(bit_generator, low, high, tuple shape, const Kind *kind, bint endpoint, Method method):
    lows, highs = as_int64(low), as_int64(high)
    if lows is None or highs is None:
        return NotImplemented
    together = broadcast_pair((<object>lows).shape, (<object>highs).shape)
    if not together:    # they do not broadcast, or are scalars after all
        return NotImplemented
    if shape is None:
        shape = together
    elif broadcast_pair(together, shape) != shape:
        return NotImplemented
    cdef Ranges task
    cdef cnp.ndarray out = new_array(shape, None, kind.type_number)
    task.kind, task.endpoint, task.method, task.out = kind, endpoint, method, cnp.PyArray_BYTES(out)
    check_ranges(&task, lows, highs, together)
    plan_ranges(&task, lows, highs, shape)
    run_steps(bit_generator, Work(fill_ranges, &task, cnp.PyArray_SIZE(out), 2, kind.bits, False))
    return out


cdef object draw_integers(bit_generator, low, high, size, dtype, bint endpoint, Method method):
    cdef const Kind *kind = kind_for(dtype, method)
    if kind == NULL:
        return NotImplemented
    cdef tuple shape = None if size is None else shape_of(size)
    if shape is not None and 0 in shape:    # numpy looks at no bound then
        return new_array(shape, None, kind.type_number)
    if high is None:
        low, high = 0, low
    first, second = as_whole(low), as_whole(high)
    if first is None or second is None:
        return draw_between_arrays(bit_generator, low, high, shape, kind, endpoint, method)

    cdef Range task
    task.method = method
    read_range(&task, kind, first, second, endpoint)
    if shape is None:
        return draw_one(bit_generator, &task, kind, dtype)
    cdef cnp.ndarray out = new_array(shape, None, kind.type_number)
    task.out = cnp.PyArray_BYTES(out)
    run_steps(bit_generator, Work(fill_range, &task, cnp.PyArray_SIZE(out), 1, kind.bits, False))
    return out


def integers(generator, low, high, size, dtype, bint endpoint, /):
    return draw_integers(generator._bit_generator, low, high, size, dtype, endpoint, PRODUCT)


def randint(generator, low, high, size, dtype, /):
    return draw_integers(generator._bit_generator, low, high, size, dtype, False, MASK)
