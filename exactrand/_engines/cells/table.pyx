"""A falling density on [0, inf), cut along the float grid into boxes with whole weights.

The coarse table has 2**17 units. A cell gets the units of a box under the density, and the slow outcome all
the others. The fine table divides the slow outcome into 2**36 units, which cover what is left of the density:
the top of each cell, the strip next to zero, and the tail.
"""

from fractions import Fraction

import numpy as np

from libc.math cimport ceil, floor

from exactrand._arithmetic.fast.double_functions cimport double_exp
from exactrand._arithmetic.fast.formats cimport BIAS
from exactrand._engines.alias cimport alias_of, pair_columns, threshold_of
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport from_bits

# The arguments of exp are exact. In units of 2**-53, it is off by 4, and a box has up to 4 more roundings: 8 < 32.
cdef double SLACK = 2.0 ** -48


cdef double edge(const Cells *cells, Py_ssize_t fine_index) noexcept:
    return from_bits(code_of_fine(cells, fine_index) << PASTED_BITS)


cdef double density(const Cells *cells, double x) noexcept:
    return double_exp(-0.5 * x * x if cells.gaussian else -x)


cdef double envelope_area(const Cells *cells, Py_ssize_t outcome) noexcept:
    """In the tail the density at least halves with each step of 1, so twice its first value is enough."""
    if outcome == STRIP:
        return edge(cells, 0)
    if outcome == TAIL:
        return 2 * density(cells, edge(cells, FINE_CELLS))
    return (edge(cells, outcome + 1) - edge(cells, outcome)) * density(cells, edge(cells, outcome))


cdef void set_height(Cells *cells) noexcept:
    """Scale the envelope to just under the whole table. What is left has room for rounding the fine units up."""
    cdef Py_ssize_t i
    cdef double area = 0
    for i in range(TAIL + 1):
        area += envelope_area(cells, i)
    cells.height = floor(COARSE_UNITS * COARSE_CELLS / area - 0.25)


cdef int deal_coarse_units(Cells *cells) except -1:
    """A cell's sure box is as high as the density at its right edge, rounded down to whole units."""
    memory = np.empty(<int>COARSE_CELLS, np.uint64)
    cdef uint64_t *units = <uint64_t *>data_of(memory)
    cdef uint64_t slow_units = COARSE_UNITS * COARSE_CELLS
    cdef Py_ssize_t i
    cdef double right, area
    for i in range(COARSE_CELLS):
        right = edge(cells, FINE_OFFSET + i + 1)
        area = (right - edge(cells, FINE_OFFSET + i)) * density(cells, right)
        units[i] = <uint32_t>(cells.height * area * (1 - SLACK))
        cells.pieces[FINE_OFFSET + i] = units[i]
        slow_units -= units[i]
    units[<Py_ssize_t>SLOW] += slow_units
    cells.fine_unit = slow_units / (<double>FINE_COLUMNS * FINE_UNITS)

    pair_columns(units, COARSE_CELLS, COARSE_UNITS)
    for i in range(COARSE_CELLS):
        cells.coarse[i] = i << INDEX_SHIFT | threshold_of(units[i]) << THRESHOLD_SHIFT | alias_of(units[i])
    return 0


cdef int deal_fine_units(Cells *cells) except -1:
    """An outcome's doubtful box is the rest of its envelope, rounded up to whole units."""
    cdef Py_ssize_t i
    cdef double area
    for i in range(TAIL + 1):
        area = cells.height * envelope_area(cells, i) * (1 + SLACK) - sure_box(cells.pieces[i])
        cells.fine[i] = <uint64_t>ceil(area / cells.fine_unit * (1 + SLACK))
        cells.pieces[i] |= <object>cells.fine[i] << 32    # raises if it does not fit
    return pair_columns(cells.fine, FINE_COLUMNS, FINE_UNITS)


cdef class CellTable:
    """The cells of the half-normal or the exponential density, up to 2**top."""

    def __init__(self, bint gaussian, int top):
        cdef Cells *cells = &self.cells
        cells.gaussian = gaussian
        cells.first = (BIAS + top - COARSE_BINADES) << CELL_BITS
        set_height(cells)
        deal_coarse_units(cells)
        deal_fine_units(cells)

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
        return sure_box(self.cells.pieces[outcome]), doubtful_box(self.cells.pieces[outcome])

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
