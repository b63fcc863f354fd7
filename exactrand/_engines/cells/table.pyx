"""A falling density on [0, inf), cut along the float grid into boxes with whole weights.

The coarse table has 2**17 units. A cell gets the units of a box under the density, and the slow outcome all
the others. The fine table divides the slow outcome into 2**36 units, which cover what is left of the density:
the top of each cell, the strip next to zero, and the tail.
"""

from fractions import Fraction

from libc.math cimport ceil, floor

from exactrand._arithmetic.fast.double_functions cimport exp_near
from exactrand._source.platform cimport from_bits
from exactrand._engines.alias cimport alias_of, pair_columns, threshold_of

# Covers exp_near's 2**-51 and the roundings of the products that it enters. Its arguments are exact.
cdef double SLACK = 2.0 ** -48


cdef double edge(const Cells *cells, Py_ssize_t fine_index) noexcept:
    return from_bits((cells.first - FINE_OFFSET + fine_index) << 45)


cdef double density(const Cells *cells, double x) noexcept:
    return exp_near(-0.5 * x * x if cells.gaussian else -x)


cdef double envelope_area(const Cells *cells, Py_ssize_t outcome) noexcept:
    """In the tail the density at least halves with each step of 1, so twice its first value is enough."""
    if outcome == STRIP:
        return edge(cells, 0)
    if outcome == TAIL:
        return 2 * density(cells, edge(cells, FINE_CELLS))
    return (edge(cells, outcome + 1) - edge(cells, outcome)) * density(cells, edge(cells, outcome))


cdef class CellTable:
    """The cells of the half-normal or the exponential density, up to 2**top."""

    def __init__(self, bint gaussian, int top):
        cdef Cells *cells = &self.cells
        cdef uint64_t coarse[COARSE_CELLS]
        cdef Py_ssize_t i
        cdef uint64_t slow = 64 * COARSE_CELLS
        cdef double right, area = 0
        cells.gaussian, cells.first = gaussian, (1023 + top - 16) * 128

        for i in range(TAIL + 1):
            area += envelope_area(cells, i)
        cells.height = floor(slow / area - 0.25)

        for i in range(COARSE_CELLS):
            right = edge(cells, FINE_OFFSET + i + 1)
            area = (right - edge(cells, FINE_OFFSET + i)) * density(cells, right)
            coarse[i] = cells.pieces[FINE_OFFSET + i] = <uint32_t>(cells.height * area * (1 - SLACK))
            slow -= coarse[i]
        coarse[<Py_ssize_t>SLOW] += slow
        cells.fine_unit = slow / 2.0 ** 36
        pair_columns(coarse, COARSE_CELLS, 64)
        for i in range(COARSE_CELLS):
            cells.coarse[i] = (i << 6 | threshold_of(coarse[i])) << 15 | alias_of(coarse[i])

        for i in range(TAIL + 1):
            area = cells.height * envelope_area(cells, i) * (1 + SLACK) - cells.pieces[i]
            cells.fine[i] = <uint64_t>ceil(area / cells.fine_unit * (1 + SLACK))
            cells.pieces[i] |= <object>cells.fine[i] << 32    # raises if it does not fit
        pair_columns(cells.fine, FINE_COLUMNS, 1 << 24)

    @property
    def gaussian(self):
        return self.cells.gaussian

    @property
    def height(self):
        return int(self.cells.height)

    @property
    def fine_unit(self):
        return Fraction(self.cells.fine_unit)

    def edge(self, Py_ssize_t fine_index):
        return Fraction(edge(&self.cells, fine_index))

    def piece(self, Py_ssize_t outcome):
        """The (sure, doubtful) units of a fine outcome."""
        return self.cells.pieces[outcome] & 0xFFFFFFFFu, self.cells.pieces[outcome] >> 32

    def coarse_outcome(self, uint64_t word):
        """The fine index of the cell that a first word chooses, or None for the slow outcome."""
        cdef uint32_t cell = coarse_cell(&self.cells, word)
        return None if cell == SLOW else FINE_OFFSET + cell

    def fine_column(self, Py_ssize_t index):
        """(threshold, alias)."""
        return threshold_of(self.cells.fine[index]), alias_of(self.cells.fine[index])


STRIP_OUTCOME, TAIL_OUTCOME = STRIP, TAIL
NORMAL = CellTable(gaussian=True, top=3)
EXPONENTIAL = CellTable(gaussian=False, top=5)
