"""The first steps of draw.pxd, for a vector of slots that lie `stride` words apart."""

from libc.stdint cimport uint32_t, uint64_t

from exactrand._arithmetic.fast.formats cimport FRACTION_BITS
from exactrand._engines.cells.draw cimport DIGITS_SHIFT, Paste
from exactrand._engines.cells.table cimport COARSE_CELLS, INDEX_SHIFT, PASTED_BITS, SLOW, THRESHOLD_SHIFT, Cells
from exactrand._engines.simd.vector cimport (
    Bits, Vector, as_bits, as_vector, flags_word_equal, if_word_less, lanes_of, top_digits, upper_entries,
)


cdef struct CellLanes:
    # What a loop needs of a table and a `Paste`, ready in vectors.
    const uint32_t *coarse
    Bits first_cell, rounding, sticky, sign


cdef inline CellLanes cell_lanes(const Cells *cells, Paste paste) noexcept nogil:
    cdef CellLanes lanes
    lanes.coarse = cells.coarse
    lanes.first_cell = lanes_of(cells.first << PASTED_BITS)
    lanes.rounding = lanes_of(paste.rounding)
    lanes.sticky = lanes_of(paste.sticky)
    lanes.sign = lanes_of(paste.sign)
    return lanes


cdef inline Vector heads_of(
    CellLanes cells, const uint64_t *words, Py_ssize_t stride, Bits first, unsigned int *slow
) noexcept nogil:
    """`choose_cell` and `pasted`. A word and its column have the same top bit, so a signed comparison serves."""
    cdef uint64_t below_unit = (<uint64_t>1 << (32 + THRESHOLD_SHIFT)) - 1
    cdef uint64_t cell_field = <uint64_t>(COARSE_CELLS - 1) << PASTED_BITS
    cdef Bits column = upper_entries(cells.coarse, 32 + INDEX_SHIFT, words, stride)
    cdef Bits own = first >> <int>(32 + INDEX_SHIFT - PASTED_BITS)
    cdef Bits alias = column << <int>(PASTED_BITS - 32)
    cdef Bits cell = if_word_less(first | lanes_of(below_unit), column, own, alias) & lanes_of(cell_field)
    slow[0] = flags_word_equal(cell, lanes_of(<uint64_t>SLOW << PASTED_BITS))
    cdef Bits digits = ((first & lanes_of(below_unit)) + cells.rounding) >> <int>DIGITS_SHIFT
    cdef Bits sign = (first << 63) & cells.sign
    return as_vector((cell + cells.first_cell + digits) | cells.sticky | sign)


cdef inline Vector tails_of(Vector heads, Bits first, Bits second) noexcept nogil:
    """`later_digits`."""
    cdef uint64_t fraction = (<uint64_t>1 << FRACTION_BITS) - 1
    cdef Bits ulp = (as_bits(heads) & lanes_of(~fraction)) - lanes_of(<uint64_t>FRACTION_BITS << FRACTION_BITS)
    return as_vector(ulp) * top_digits((first >> 1 << 63) | (second >> 1))
