# The loops of bounded.pyx, on a block of pieces.

from libc.stdint cimport UINT32_MAX, uint8_t, uint16_t, uint32_t, uint64_t
from libc.string cimport memcpy

from exactrand._engines.integers.blocks cimport IntegerLoops
from exactrand._engines.simd.vector cimport WIDTH, Bits, all_lanes, lanes_of, limb_products, where_word_equal
from exactrand._source.platform cimport IS_LITTLE_ENDIAN


cdef extern from "_engines/integers/blocks.h" nogil:
    const uint32_t REJECTED
    void prepare_to_drop()
    Py_ssize_t drop_rejected(uint32_t *values, Py_ssize_t count)


cdef void cut_halves(const uint32_t *halves, Py_ssize_t count, int bits, uint32_t *pieces) noexcept nogil:
    """Where the highest byte comes first in memory, the index runs backwards within each half."""
    cdef Py_ssize_t i
    cdef uint32_t j, half
    if bits == 16:
        for i in range(2 * count):
            pieces[i] = (<const uint16_t *>halves)[i ^ (0 if IS_LITTLE_ENDIAN else 1)]
    elif bits == 8:
        for i in range(4 * count):
            pieces[i] = (<const uint8_t *>halves)[i ^ (0 if IS_LITTLE_ENDIAN else 3)]
    else:
        for i in range(count):
            half = halves[i]
            for j in range(32):
                pieces[32 * i + j] = (half >> j) & 1


cdef Py_ssize_t keep_by_product(
    const uint32_t *pieces, Py_ssize_t count, int bits, uint32_t span, uint32_t uneven, uint32_t *values
) noexcept nogil:
    """For a span under the largest piece. Each piece is first moved to the top of its half."""
    cdef int shift = 32 - bits
    cdef uint32_t outcomes = span + 1
    cdef uint32_t least = uneven << shift
    cdef uint32_t piece, mark
    cdef uint32_t marks = 0
    cdef Py_ssize_t i
    for i in range(count):
        piece = pieces[i] << shift
        mark = REJECTED if <uint32_t>(piece * outcomes) < least else 0
        values[i] = <uint32_t>((<uint64_t>piece * outcomes) >> 32) | mark
        marks |= mark
    return drop_rejected(values, count) if marks else count


cdef Py_ssize_t keep_by_mask(
    const uint32_t *pieces, Py_ssize_t count, uint32_t span, uint32_t mask, uint32_t *values
) noexcept nogil:
    """Where the span is REJECTED itself, nothing is rejected."""
    cdef uint32_t mark
    cdef uint32_t marks = 0
    cdef Py_ssize_t i
    for i in range(count):
        mark = REJECTED if (pieces[i] & mask) > span else 0
        values[i] = (pieces[i] & mask) | mark
        marks |= mark
    return drop_rejected(values, count) if marks else count


cdef bint keep_all_words(
    const uint64_t *words, Py_ssize_t count, uint64_t low, uint64_t outcomes, uint64_t uneven, uint64_t *out
) noexcept nogil:
    """The 128-bit products are made of 32-bit limbs. No sum overflows: (2**32 - 1)**2 + 2 (2**32 - 1) < 2**64.

    A word is surely kept if the second limb of its product is above that of the uneven part.
    """
    cdef Bits limb = lanes_of(UINT32_MAX)
    cdef Bits lower = lanes_of(outcomes)
    cdef Bits upper = lanes_of(outcomes >> 32)
    cdef Bits least = lanes_of((uneven >> 32) + 1)
    cdef Bits doubts = lanes_of(0)      # a lane's top bit is set by a difference below zero
    cdef Bits word, middle, second, value
    cdef Py_ssize_t i
    if WIDTH < 4 or count % WIDTH:
        return False
    for i in range(count // WIDTH):
        memcpy(&word, words + i * WIDTH, sizeof(Bits))
        middle = limb_products(word >> 32, lower) + (limb_products(word, lower) >> 32)
        second = limb_products(word, upper) + (middle & limb)
        value = lanes_of(low) + limb_products(word >> 32, upper) + (middle >> 32) + (second >> 32)
        memcpy(out + i * WIDTH, &value, sizeof(Bits))
        doubts |= (second & limb) - least
    return all_lanes(where_word_equal(doubts >> 63, lanes_of(0)))


cdef void write_items(const uint32_t *values, Py_ssize_t count, uint64_t low, int item_size, void *out) noexcept nogil:
    cdef Py_ssize_t i
    if item_size == 8:
        for i in range(count):
            (<uint64_t *>out)[i] = low + values[i]
    elif item_size == 4:
        for i in range(count):
            (<uint32_t *>out)[i] = <uint32_t>low + values[i]
    elif item_size == 2:
        for i in range(count):
            (<uint16_t *>out)[i] = <uint16_t>(low + values[i])
    else:
        for i in range(count):
            (<uint8_t *>out)[i] = <uint8_t>(low + values[i])


prepare_to_drop()
cdef IntegerLoops integer_loops = IntegerLoops(cut_halves, keep_by_product, keep_by_mask, keep_all_words, write_items)
offer("integers", &integer_loops)
