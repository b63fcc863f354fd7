"""The indices of `choice` from a bare `bitgen_t`, for numba. A few draws from a row of plain numbers take no GIL."""

import numpy as np

from libc.math cimport fabs
from libc.stdint cimport int32_t, uint64_t
from libc.stdlib cimport free, malloc

from exactrand._arithmetic.fast.formats cimport TWO_52
from exactrand._engines.categorical.search cimport bisect, is_sure
from exactrand._engines.uniform.draw cimport uniform_of
from exactrand._engines.weights.rows cimport accumulate, load_alone
from exactrand._fill.bare cimport check_source, fail, has_failed, is_foreign_thread, replay_of, view_of
from exactrand._source.float_mode cimport mode_is_default
from exactrand._source.words cimport Words, begin_words

from exactrand._fill.integers.choice import indices_from
from exactrand._source.float_mode import in_default_mode

cdef enum:
    # The argument that has the weights. Cached code has these numbers too.
    NO_WEIGHTS
    CHANCES
    WEIGHTS
    LOG_WEIGHTS

cdef enum:
    SHORT_ROW = 256     # whose sums go on the stack
    LONG_ROW = 1 << 20  # past which the GIL costs nothing, and Ctrl-C must be answered
    FEW = 256           # draws; more gain from a guide

NAMES = None, "p", "weights", "log_weights"

cdef object by_driver = in_default_mode(indices_from)


cdef extern from *:
    const double SURE_TOLERANCE "0x1p-27"   # half of what `choice` allows the sum of p
    const double SURE_SINGLE_TOLERANCE "0x1p-13"    # under half of that for float32


cdef const double *as_doubles(
    const char *row, int letter, int item_size, Py_ssize_t width, double *room
) noexcept nogil:
    """NULL for a rare dtype, or where doubles may not hold the numbers."""
    cdef Py_ssize_t i
    cdef bint fits = True
    if letter == c'f' and item_size == sizeof(double):
        return <const double *>row
    if letter not in b'fi' or item_size < sizeof(float):
        return NULL
    for i in range(width):
        if letter == c'f':
            room[i] = (<const float *>row)[i]
        else:
            room[i] = (<const int32_t *>row)[i] if item_size == sizeof(int32_t) else (<const int64_t *>row)[i]
            fits &= fabs(room[i]) < TWO_52
    return room if fits else NULL


cdef Py_ssize_t draw_few(
    Words *words, int name, const char *row, int letter, int item_size, Py_ssize_t width, double *sums, int64_t *out,
    Py_ssize_t count,
) noexcept nogil:
    """Returns how many were drawn. A word that settles nothing is left unread."""
    cdef const double *values = as_doubles(row, letter, item_size, width, sums + 1)
    if values == NULL:
        return 0
    cdef const double *weights = load_alone(values, width, name == LOG_WEIGHTS, sums + 1)
    if weights == NULL:
        return 0
    sums[0] = 0
    accumulate(weights, sums + 1, width, 1)
    cdef bint is_rescaled = weights != values      # which only float64 can need
    cdef double tolerance = SURE_SINGLE_TOLERANCE if item_size == sizeof(float) else SURE_TOLERANCE
    if name == CHANCES and (is_rescaled or not fabs(sums[width] - 1) < tolerance):
        return 0
    cdef Py_ssize_t i
    cdef uint64_t word
    cdef double target
    for i in range(count):
        word = words.bitgen.next_uint64(words.bitgen.state)
        target = uniform_of(word) * sums[width]
        out[i] = bisect(sums, width, target)
        if not is_sure(sums, out[i], target, sums[width]):
            words.buffer[0] = word
            words.end = 1
            return i
    return count


cdef int choose(
    bitgen_t *bitgen, int64_t population, bint replace, bint shuffle, int name, const char *weights, int letter,
    int item_size, Py_ssize_t width, int64_t *out, Py_ssize_t count, bint has_size,
) noexcept nogil:
    """Returns 0, or -1 by `fail`. `letter` and `item_size` are those of the dtype of `width` contiguous weights."""
    cdef Words words
    cdef double room[SHORT_ROW + 1]
    cdef double *sums = room
    cdef Py_ssize_t written = 0
    begin_words(&words, bitgen)
    cdef bint is_plain = name != NO_WEIGHTS and mode_is_default()
    if is_plain and (replace or not has_size) and 0 < population == width <= LONG_ROW and count <= FEW:
        if width > SHORT_ROW:
            sums = <double *>malloc((width + 1) * sizeof(double))
        if sums != NULL:
            written = draw_few(&words, name, weights, letter, item_size, width, sums, out, count)
        if width > SHORT_ROW:
            free(sums)
    if written == count > 0 and not has_failed(bitgen):
        return 0
    cdef bint is_foreign = is_foreign_thread()
    with gil:
        try:
            if written < count or count == 0:
                values = view_of(weights, width, f"{chr(letter)}{item_size}") if name != NO_WEIGHTS else None
                size = count - written if has_size else None
                found = by_driver(replay_of(&words), population, size, replace, NAMES[name], values, shuffle)
                view_of(out + written, count - written, np.int64)[:] = found
            check_source(bitgen)
        except BaseException as error:
            return fail(error, is_foreign)
        finally:
            free(words.memory)
    return 0
