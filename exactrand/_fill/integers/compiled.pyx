"""Integers and shuffles from a bare `bitgen_t`, for numba. As in bare.pyx, only an error takes the GIL.

Each function returns 0, or -1 by `fail`.
"""

from libc.stdint cimport UINT32_MAX
from libc.stdlib cimport free

from exactrand._engines.integers.bounded cimport Range, attempt, fill_range
from exactrand._engines.integers.pieces cimport PRODUCT, Pieces, Steps, begin_pieces
from exactrand._engines.integers.shuffle cimport Shuffle, plan_shuffle, shuffle_steps, step_count
from exactrand._fill.bare cimport check_source, fail, has_failed, is_foreign_thread
from exactrand._fill.integers.bounds cimport Bound, Kind, kind_of, refuse_bounds, set_range
from exactrand._source.words cimport LANES_PAY, Words, begin_words, close_lanes, family_of, open_lanes

from exactrand._source.words import stuck_source


cdef int run_bare(bitgen_t *bitgen, Steps steps, const void *task, Py_ssize_t count, int bits) noexcept nogil:
    cdef Words words
    cdef Pieces pieces
    begin_words(&words, bitgen)
    begin_pieces(&pieces, &words, bits)
    if count > 1:
        words.family = family_of(bitgen)
    if count * bits >= 64 * LANES_PAY:
        open_lanes(&words)
    cdef bint done = count == 0 or steps(task, &pieces, 0, count)
    if count > 1 or words.memory != NULL:
        close_lanes(&words)
        free(words.memory)
    if done and not has_failed(bitgen):
        return 0
    cdef bint is_foreign = is_foreign_thread()
    with gil:
        try:
            check_source(bitgen)
            raise stuck_source()
        except BaseException as error:
            return fail(error, is_foreign)


cdef object number_of(Bound bound):
    return <object><int64_t>bound.bits if bound.is_negative else <object>bound.bits


cdef int integers(
    bitgen_t *bitgen, bint low_is_negative, uint64_t low_bits, bint high_is_negative, uint64_t high_bits,
    bint endpoint, int letter, int item_size, void *out, Py_ssize_t count,
) noexcept nogil:
    """`letter` and `item_size` are those of a dtype of integers."""
    cdef const Kind *kind = kind_of(letter, item_size)
    cdef Bound low = Bound(low_is_negative, low_bits)
    cdef Bound high = Bound(high_is_negative, high_bits)
    cdef Range task
    task.method = PRODUCT
    task.out = <char *>out
    if count == 0 or set_range(&task, kind, low, high, endpoint):
        return run_bare(bitgen, fill_range, &task, count, kind.bits)
    cdef bint is_foreign = is_foreign_thread()
    with gil:
        try:
            refuse_bounds(number_of(low), number_of(high), kind, endpoint)
        except BaseException as error:
            return fail(error, is_foreign)


cdef int one_integer(bitgen_t *bitgen, int64_t low, int64_t high, int64_t *out) noexcept nogil:
    """`integers` for one int64 under `high`. An attempt on a half leaves nothing behind, so the first is made here."""
    cdef uint64_t span = <uint64_t>high - <uint64_t>low - 1
    cdef uint64_t value
    if low < high and 0 < span <= UINT32_MAX:
        if attempt(bitgen.next_uint32(bitgen.state), 32, PRODUCT, span, &value) and not has_failed(bitgen):
            out[0] = low + <int64_t>value
            return 0
    return integers(bitgen, low < 0, low, high < 0, high, False, c'i', sizeof(int64_t), out, 1)


cdef int shuffle(
    bitgen_t *bitgen, char *data, Py_ssize_t item_size, int axes, const Py_ssize_t *shape, const Py_ssize_t *strides,
    int axis,
) noexcept nogil:
    cdef Shuffle task
    plan_shuffle(&task, data, item_size, axes, shape, strides, axis, False)
    return run_bare(bitgen, shuffle_steps, &task, step_count(&task), 32)
