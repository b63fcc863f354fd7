from exactrand._engines.integers.pieces cimport Method, Pieces
from exactrand._source.buffers cimport MOST_AXES


cdef struct Shuffle:
    # A task. An array is some lines, of `length` items each. A step swaps one item of a line with an earlier one.
    char *data
    Py_ssize_t length, stride, item_size
    Method method
    bint apart          # each line has an order of its own, and steps of its own; else a step is for all lines
    Py_ssize_t lines
    int axes            # along which the lines lie, from the last back
    Py_ssize_t lengths[MOST_AXES]
    Py_ssize_t strides[MOST_AXES]


cdef void plan_shuffle(
    Shuffle *task, char *data, Py_ssize_t item_size, int axes, const Py_ssize_t *shape, const Py_ssize_t *strides,
    int axis, bint apart,
) noexcept nogil
cdef bint shuffle_steps(const void *task, Pieces *pieces, Py_ssize_t start, Py_ssize_t stop) noexcept nogil


cdef inline Py_ssize_t step_count(const Shuffle *task) noexcept nogil:
    if task.length == 0 or task.lines == 0:
        return 0
    return (task.length - 1) * (task.lines if task.apart else 1)
