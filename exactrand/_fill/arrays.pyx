"""Quick ways with the arrays that most calls bring. Each gives None for anything else, which numbers.py then reads."""

from cpython.float cimport PyFloat_AS_DOUBLE

cnp.import_array()

cdef object MOST_INTEGER = EXACT_INTEGERS, LEAST_INTEGER = -EXACT_INTEGERS


cdef cnp.ndarray list_as_doubles(values):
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
    if not second or first == second:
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
