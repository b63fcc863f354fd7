"""A cell is 1/128 of a binade. So its *code*, the top 19 bits of a double, is shared by all the doubles in it."""

from libc.stdint cimport uint32_t, uint64_t

cdef enum:
    CELL_BITS = 7           # a binade has 2**7 cells
    PASTED_BITS = 45        # of a double, below the code of its cell

    COARSE_BINADES = 16
    COARSE_CELLS = 2048
    COARSE_UNITS = 64       # in a column
    SLOW = 2047             # the last coarse cell is too far out to have a sure box, and lends its index

    FINE_CELLS = 3968       # 31 binades
    FINE_OFFSET = 1920      # the fine index of coarse cell 0
    STRIP = 3968            # the other outcomes of the fine table
    TAIL = 3969
    FINE_COLUMNS = 4096     # this is also the spare outcome
    FINE_UNITS = 0x1000000  # in a column

    # A coarse column:  | its own index 11 | threshold 6 | zeros 4 | alias 11 |
    # Its first two fields line up with those of the upper half of a word.
    INDEX_SHIFT = 21
    THRESHOLD_SHIFT = 15


cdef struct Cells:
    uint32_t coarse[COARSE_CELLS]
    uint64_t fine[FINE_COLUMNS]
    # A piece:  | doubtful box 32 | sure box 32 |
    # The sure box is proved to lie under the density, and is in coarse units. The doubtful box stands on it and
    # reaches above the density, and is in fine units.
    uint64_t pieces[FINE_COLUMNS]
    uint64_t first          # the code of coarse cell 0
    bint gaussian           # the density is exp(-x**2 / 2), or else exp(-x)
    double height           # coarse units to an area of 1 under the density
    double fine_unit        # coarse units to a fine one


cdef class CellTable:
    cdef Cells cells


cdef inline uint64_t sure_box(uint64_t piece) noexcept nogil:
    return <uint32_t>piece


cdef inline uint64_t doubtful_box(uint64_t piece) noexcept nogil:
    return piece >> 32


cdef inline uint64_t code_of_fine(const Cells *cells, uint64_t fine_index) noexcept nogil:
    return cells.first - FINE_OFFSET + fine_index


cdef inline uint32_t coarse_column(const Cells *cells, uint64_t word) noexcept nogil:
    return cells.coarse[word >> (32 + INDEX_SHIFT)]


cdef inline uint32_t choose_cell(uint32_t column, uint64_t word) noexcept nogil:
    """The owner of the word's unit, without a branch. The indices are equal, so one comparison finds it."""
    cdef uint32_t upper_half = word >> 32
    cdef uint32_t index = upper_half >> INDEX_SHIFT
    cdef uint32_t alias = column & (COARSE_CELLS - 1)
    cdef uint32_t is_own = (upper_half | ((1 << THRESHOLD_SHIFT) - 1)) < column
    return alias ^ ((alias ^ index) & (0 - is_own))


cdef inline uint32_t coarse_cell(const Cells *cells, uint64_t word) noexcept nogil:
    """The outcome that a first word chooses."""
    return choose_cell(coarse_column(cells, word), word)
