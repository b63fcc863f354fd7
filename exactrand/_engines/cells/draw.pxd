"""One draw from a cell table, in machine arithmetic. definition.py defines it.

    a first word    | column 11 | unit 6 | digits of x 45 | the next digit 1 | sign 1 |
    a fine word     | column 12 | unit 24 | digits of the height 28 |

The words come in slots: one word each, or two for a long variate, whose second word is more digits. A slot
that chooses the slow outcome takes the next slot too, for its fine word, and is then either kept or dropped.
"""

from libc.math cimport fabs
from libc.stdint cimport uint32_t, uint64_t

from exactrand._arithmetic.fast.ball cimport Ball
from exactrand._arithmetic.fast.double_functions cimport exp_without_table
from exactrand._arithmetic.fast.formats cimport FRACTION_BITS, fraction_of, power_of_two, signed_ulp, small_integer
from exactrand._engines.alias cimport is_less, look_up
from exactrand._engines.cells.table cimport (
    CELL_BITS, FINE_CELLS, FINE_COLUMNS, FINE_UNITS, PASTED_BITS, Cells, code_of_fine, doubtful_box, sure_box,
)
from exactrand._source.platform cimport bits_of, from_bits

cdef enum Slow:
    DROPPED
    KEPT
    GIVEN_UP

cdef enum:
    DIGITS_SHIFT = 2        # in a first word
    NEXT_DIGIT = 2
    FINE_COLUMN_SHIFT = 52  # in a fine word
    HEIGHT_BITS = 28


cdef extern from *:
    # Of the curve and the point's height together, relative to their sum. In units of 2**-41:
    #     x is cut by 2**-52 of itself, and x**2 / 2 <= 32 is rounded     1/16
    #     exp_without_table                                               1
    #     under 16 roundings of 2**-53                                    1/256
    #                                                                     under 4
    const double CURVE_ERROR "0x1p-39"


cdef struct Paste:
    uint64_t rounding       # NEXT_DIGIT to round to nearest, or 0 to cut
    uint64_t sticky         # 1 to set the last bit
    uint64_t sign           # the top bit if the variate has a sign


cdef inline double pasted(Paste paste, uint64_t code, uint64_t word) noexcept nogil:
    """The double in the cell that has the word's digits. Rounding up may carry into the next cell."""
    cdef uint64_t below_unit = word & ((<uint64_t>1 << (PASTED_BITS + DIGITS_SHIFT)) - 1)
    cdef uint64_t digits = (below_unit + paste.rounding) >> DIGITS_SHIFT
    cdef uint64_t sign = (word << 63) & paste.sign
    return from_bits(((code << PASTED_BITS) + digits) | paste.sticky | sign)


cdef inline double later_digits(double head, uint64_t word, uint64_t second) noexcept nogil:
    """A long variate is its `head`, which is cut to a double, and this *tail* of 52 more digits."""
    cdef uint64_t next_digit = word >> 1 << 63
    return signed_ulp(head) * fraction_of(next_digit | second >> 1)


cdef inline Ball short_cell_ball(double head) noexcept nogil:
    return Ball(head, 0.0, fabs(signed_ulp(head)))


cdef inline Ball long_cell_ball(double head, double tail) noexcept nogil:
    """Its radius is twice the place of its last digit."""
    return Ball(head, tail, fabs(signed_ulp(head)) * power_of_two(1 - FRACTION_BITS))


cdef inline uint32_t fine_outcome(const Cells *cells, uint64_t fine) noexcept nogil:
    cdef uint32_t column = fine >> FINE_COLUMN_SHIFT
    cdef uint32_t unit = (fine >> HEIGHT_BITS) & (FINE_UNITS - 1)
    return look_up(cells.fine, column, unit)


cdef inline uint64_t piece_of(const Cells *cells, uint64_t outcome) noexcept nogil:
    """The spare outcome has none, and gets one that is not used."""
    return cells.pieces[outcome & (FINE_COLUMNS - 1)]


cdef inline uint64_t is_negative(double x) noexcept nogil:
    return bits_of(x) >> 63


cdef inline uint64_t judge_fine(
    const Cells *cells, uint64_t word, uint64_t fine, uint64_t outcome, uint64_t piece
) noexcept nogil:
    """A `Slow`, with no branch. Heights are in coarse units, as areas over the cell's width.

    The outcomes past the cells stand for an x of at most 65, whose `curve` is harmless and not used.
    """
    cdef uint64_t code = code_of_fine(cells, outcome)
    cdef double x = pasted(Paste(0, 0, 0), code, word)
    cdef double width = from_bits(((code >> CELL_BITS) - CELL_BITS) << FRACTION_BITS)
    cdef double curve = exp_without_table(-x * (0.5 * x if cells.gaussian else 1.0)) * (cells.height * width)

    # The point is within half a step of `height`.
    cdef double step = small_integer(doubtful_box(piece)) * (cells.fine_unit / (1 << HEIGHT_BITS))
    cdef double steps = small_integer(fine & ((1 << HEIGHT_BITS) - 1)) + 0.5
    cdef double height = small_integer(sure_box(piece)) + step * steps
    cdef double margin = 0.5 * step + CURVE_ERROR * (curve + height)

    cdef uint64_t in_cell = is_less(outcome, FINE_CELLS)
    cdef uint64_t kept = in_cell & is_negative(height + margin - curve)
    cdef uint64_t over_curve = in_cell & is_negative(curve + margin - height)
    cdef uint64_t spare = is_less(FINE_COLUMNS - 1, outcome)
    return kept * KEPT + (1 - (kept | over_curve | spare)) * GIVEN_UP
