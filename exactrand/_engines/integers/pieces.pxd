"""numpy draws a narrow integer from a piece of a word: a 32-bit half, or 16, 8 or 1 bits of a half.

The bit generator keeps a half that is left over. Smaller pieces that are left over are dropped when a call ends.
"""

from libc.stdint cimport UINT64_MAX, uint32_t, uint64_t

from exactrand._source.platform cimport leading_zeros
from exactrand._source.words cimport MOST_HALVES, Words

cdef enum:
    BLOCK = MOST_HALVES     # pieces at a time
    MOST_REJECTIONS = 1000  # in a row. Each has a chance under 1/2, so more mean that the source is stuck.

cdef enum Method:
    PRODUCT     # Lemire's, which numpy's Generator uses for integers
    MASK        # rejection under a mask of ones, which its RandomState uses, and both use to shuffle


cdef struct Pieces:
    # buffer[next:end] is drawn but unread.
    Words *words
    int bits
    Py_ssize_t next, end
    uint32_t buffer[BLOCK]


# The steps from `start` to `stop` of some task. False if the source is stuck.
ctypedef bint (*Steps)(const void *task, Pieces *pieces, Py_ssize_t start, Py_ssize_t stop) noexcept nogil


cdef inline void begin_pieces(Pieces *pieces, Words *words, int bits) noexcept nogil:
    pieces.words = words
    pieces.bits = bits
    pieces.next = pieces.end = 0


cdef inline uint64_t mask_for(uint64_t span) noexcept nogil:
    """The least number of all ones that is at least `span`, for a span above 0."""
    return UINT64_MAX >> leading_zeros(span)
