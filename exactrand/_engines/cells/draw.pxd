"""One draw from a cell table, in machine arithmetic. cells_exact.py defines it.

The words come in slots: one word each, or two for a long variate, whose second word is more digits. A slot
that chooses the slow outcome takes the next slot too, and is then either kept or dropped.
"""

from libc.stdint cimport uint32_t, uint64_t

from exactrand._arithmetic.fast.double_functions cimport exp_without_table
from exactrand._source.platform cimport bits_of, from_bits
from exactrand._engines.alias cimport look_up
from exactrand._engines.cells.table cimport FINE_CELLS, FINE_OFFSET, Cells

cdef enum Slow:
    DROPPED
    KEPT
    GIVEN_UP


cdef struct Paste:
    uint64_t rounding       # 2 to add the rounding bit, 0 to cut
    uint64_t sticky         # 1 to set the last bit
    uint64_t sign           # the top bit if the variate has a sign


cdef inline double pasted(Paste paste, uint64_t cell, uint64_t word) noexcept nogil:
    """A word is 17 bits that choose a cell, 45 digits, the digit after those, and a sign."""
    cdef uint64_t size = (cell << 45) + (((word & 0x7FFFFFFFFFFFULL) + paste.rounding) >> 2)
    return from_bits(size | paste.sticky | (word << 63 & paste.sign))


cdef inline double later_digits(uint64_t word, uint64_t second) noexcept nogil:
    return from_bits(word >> 1 << 63 | second >> 1)


cdef inline uint32_t fine_outcome(const Cells *cells, uint64_t fine) noexcept nogil:
    """A fine word is 36 bits that choose an outcome, and 28 digits of the height of a point in its box."""
    return look_up(cells.fine, fine >> 52, fine >> 28 & 0xFFFFFF)


cdef inline double small_integer(uint64_t n) noexcept nogil:
    """For n < 2**52, in a way that every vector path can follow."""
    return from_bits(n | bits_of(4503599627370496.0)) - 4503599627370496.0


cdef inline uint64_t judge_fine(
    const Cells *cells, uint64_t word, uint64_t fine, uint64_t outcome, uint64_t piece
) noexcept nogil:
    """A `Slow`, with no branch. x is known to 2**-52 of itself, so `curve` is good to 2**-40.

    The outcomes past the cells stand for an x of at most 65, whose `curve` is harmless and not used.
    """
    cdef uint64_t top = cells.first - FINE_OFFSET + outcome
    cdef double x = from_bits(top << 45 | word << 17 >> 19)
    cdef double curve = exp_without_table(-x * (0.5 * x if cells.gaussian else 1.0))
    curve *= cells.height * from_bits(((top >> 7) - 7) << 52)
    cdef double step = small_integer(piece >> 32) * (cells.fine_unit / 268435456)
    cdef double height = small_integer(piece & 0xFFFFFFFFu) + step * (small_integer(fine & 0xFFFFFFF) + 0.5)
    cdef double margin = 0.5 * step + 2e-12 * (curve + height)
    cdef uint64_t below = bits_of(height + margin - curve) >> 63, above = bits_of(curve + margin - height) >> 63
    cdef uint64_t in_cell = (outcome - FINE_CELLS) >> 63, spare = outcome >> 12
    return (in_cell & below) * KEPT + (1 - ((in_cell & (below | above)) | spare)) * GIVEN_UP
