# The loops of bounded.pyx, on a block of pieces.

from libc.stdint cimport UINT32_MAX, uint8_t, uint16_t, uint32_t, uint64_t

from exactrand._engines.integers.blocks cimport IntegerLoops


cdef inline void cut_into(const uint32_t *halves, Py_ssize_t count, int bits, uint32_t *pieces) noexcept nogil:
    cdef Py_ssize_t i
    cdef uint32_t j, half
    cdef uint32_t each = 32 // bits
    for i in range(count):
        half = halves[i]
        for j in range(each):
            pieces[each * i + j] = (half >> (bits * j)) & ((1 << bits) - 1)


cdef void cut_halves(const uint32_t *halves, Py_ssize_t count, int bits, uint32_t *pieces) noexcept nogil:
    """Each width is a constant in its own copy of the loop."""
    if bits == 1:
        cut_into(halves, count, 1, pieces)
    elif bits == 8:
        cut_into(halves, count, 8, pieces)
    else:
        cut_into(halves, count, 16, pieces)


cdef Py_ssize_t keep_by_product(
    const uint32_t *pieces, Py_ssize_t count, int bits, uint32_t span, uint32_t uneven, uint32_t *values
) noexcept nogil:
    """Most blocks have no rejection, and need only the first loop. A piece is moved to the top of its half."""
    cdef int shift = 32 - bits
    cdef uint32_t outcomes = span + 1
    cdef uint32_t least = uneven << shift
    cdef uint32_t rejected = 0
    cdef uint32_t piece
    cdef uint64_t product
    cdef Py_ssize_t i
    cdef Py_ssize_t kept = 0
    if least < UINT32_MAX // 1024:
        for i in range(count):
            piece = pieces[i] << shift
            values[i] = <uint32_t>((<uint64_t>piece * outcomes) >> 32)
            rejected |= <uint32_t>(piece * outcomes) < least
        if not rejected:
            return count
    for i in range(count):
        product = <uint64_t>(pieces[i] << shift) * outcomes
        values[kept] = <uint32_t>(product >> 32)
        kept += <uint32_t>product >= least
    return kept


cdef Py_ssize_t keep_by_mask(
    const uint32_t *pieces, Py_ssize_t count, uint32_t span, uint32_t mask, uint32_t *values
) noexcept nogil:
    cdef Py_ssize_t i
    cdef Py_ssize_t kept = 0
    cdef uint32_t value
    if span == mask:
        for i in range(count):
            values[i] = pieces[i] & mask
        return count
    for i in range(count):
        value = pieces[i] & mask
        values[kept] = value
        kept += value <= span
    return kept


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


cdef IntegerLoops integer_loops = IntegerLoops(cut_halves, keep_by_product, keep_by_mask, write_items)
offer("integers", &integer_loops)
