cimport numpy as cnp
from libc.stdint cimport int64_t, uint64_t

from exactrand._engines.integers.bounded cimport Range
from exactrand._engines.integers.pieces cimport Method


cdef struct Bound:
    # A whole number from -2**63 to 2**64 - 1.
    bint is_negative
    uint64_t bits       # it modulo 2**64


cdef struct Kind:
    # A dtype of results.
    int type_number, item_size
    int bits            # of a piece
    Bound least, most


cdef const Kind *kind_of(char letter, int item_size) noexcept nogil
cdef int refuse_bounds(low, high, const Kind *kind, bint endpoint, str place=*) except -1
cdef object draw_integers(bit_generator, low, high, size, dtype, bint endpoint, Method method)


cdef inline Bound bound_of(int64_t number) noexcept nogil:
    return Bound(number < 0, <uint64_t>number)


cdef inline bint is_at_most(Bound first, Bound second) noexcept nogil:
    return first.is_negative if first.is_negative != second.is_negative else first.bits <= second.bits


cdef inline bint set_range(Range *task, const Kind *kind, Bound low, Bound high, bint endpoint) noexcept nogil:
    """False if the range is empty, or does not fit the kind."""
    if not endpoint:
        if is_at_most(high, low):
            return False
        high = Bound(high.is_negative or high.bits == 0, high.bits - 1)
    task.low = low.bits
    task.span = high.bits - low.bits
    task.item_size = kind.item_size
    return is_at_most(kind.least, low) and is_at_most(low, high) and is_at_most(high, kind.most)
