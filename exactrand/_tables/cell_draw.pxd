"""One draw from a cell table, in machine arithmetic. cells_exact.py defines it.

The words come in slots: one word each, or two for a long variate, whose second word is more digits. A slot
that chooses the slow outcome takes the next slot too, and is then either kept or dropped.
"""

from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t

from exactrand._arithmetic.near cimport exp_near
from exactrand._source.platform cimport from_bits
from exactrand._tables.alias cimport look_up
from exactrand._tables.cell_table cimport FINE_CELLS, FINE_COLUMNS, FINE_OFFSET, Cells, Piece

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


cdef inline int judge_slow(const Cells *cells, uint64_t word, uint64_t fine, uint32_t *cell) noexcept nogil:
    """A `Slow`, with no branch; and the cell, as the top bits of a double.

    `fine` is 36 bits that choose a fine outcome, and 28 digits of the height of a point in its box. x is
    known to 2**-52 of itself and the exponent is at most 32, so `curve` is good to 2**-45.
    """
    cdef uint32_t outcome = look_up(cells.fine, fine >> 52, fine >> 28 & 0xFFFFFF)
    cdef uint32_t index = min(outcome, <uint32_t>FINE_CELLS - 1)
    cdef uint64_t top = cells.first - FINE_OFFSET + index
    cdef double x = from_bits(top << 45 | word << 17 >> 19)
    cdef double curve = exp_near(-0.5 * x * x if cells.gaussian else -x)
    curve *= cells.height * from_bits(((top >> 7) - 7) << 52)
    cdef Piece piece = cells.pieces[index]
    cdef double step = piece.doubtful * (cells.fine_unit / 268435456)
    cdef double height = piece.sure + step * (<int>(fine & 0xFFFFFFF) + 0.5)
    cdef bint sure = (outcome == index) & (fabs(height - curve) > 0.5 * step + 1e-13 * (curve + height))
    cell[0] = top
    return (sure & (height < curve)) + GIVEN_UP * (<int>(not sure) & (outcome != FINE_COLUMNS))
