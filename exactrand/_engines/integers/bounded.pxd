from libc.stdint cimport UINT64_MAX, uint8_t, uint16_t, uint32_t, uint64_t

from exactrand._engines.integers.pieces cimport MASK, Method, Pieces, mask_for
from exactrand._source.platform cimport wide_product


cdef struct Range:
    # A task: fill `out` with integers from `low` to `low + span`, both included, modulo 2**64.
    uint64_t low, span
    Method method
    int item_size
    char *out


cdef bint fill_range(const void *task, Pieces *pieces, Py_ssize_t start, Py_ssize_t stop) noexcept nogil
cdef bint draw_each(Pieces *pieces, Method method, uint64_t *spans, Py_ssize_t count) noexcept nogil
cdef void draw_pieces(Pieces *pieces, Py_ssize_t certain) noexcept nogil


cdef inline Py_ssize_t in_hand(Pieces *pieces, Py_ssize_t certain) noexcept nogil:
    """Have a piece unread, given that at least `certain` more will be read. Returns the number unread."""
    if pieces.next == pieces.end:
        draw_pieces(pieces, certain)
    return pieces.end - pieces.next


cdef inline void store_item(char *out, int item_size, Py_ssize_t i, uint64_t value) noexcept nogil:
    if item_size == 8:
        (<uint64_t *>out)[i] = value
    elif item_size == 4:
        (<uint32_t *>out)[i] = <uint32_t>value
    elif item_size == 2:
        (<uint16_t *>out)[i] = <uint16_t>value
    else:
        (<uint8_t *>out)[i] = <uint8_t>value


cdef inline uint64_t uneven_part(uint64_t span, int bits) noexcept nogil:
    """2**bits % (span + 1), for a span under 2**bits and under 2**64 - 1."""
    return ((UINT64_MAX >> (64 - bits)) - span) % (span + 1)


cdef inline bint attempt(uint64_t x, int bits, Method method, uint64_t span, uint64_t *value) noexcept nogil:
    """Whether x is kept. The uneven part is at most the span, so it is seldom worked out."""
    cdef uint64_t rest
    if method == MASK or span == UINT64_MAX:
        value[0] = x & mask_for(span)
        return value[0] <= span
    if bits == 64:
        value[0] = wide_product(x, span + 1, &rest)
    else:
        value[0] = x * (span + 1) >> bits
        rest = x * (span + 1) & (UINT64_MAX >> (64 - bits))
    return rest > span or rest >= uneven_part(span, bits)
