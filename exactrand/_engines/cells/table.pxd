from libc.stdint cimport uint32_t, uint64_t

cdef enum:
    COARSE_CELLS = 2048     # 16 binades of 128 cells
    SLOW = 2047             # the last of them is too far out to have a sure box, and lends its index
    FINE_CELLS = 3968       # 31 binades
    FINE_OFFSET = 1920      # the fine index of coarse cell 0
    STRIP = 3968            # the other outcomes of the fine table
    TAIL = 3969
    FINE_COLUMNS = 4096


cdef struct Cells:
    # A coarse column is (its own index, its threshold, 4 zeros, its alias) in 11 + 6 + 4 + 11 bits.
    uint32_t coarse[COARSE_CELLS]
    uint64_t fine[FINE_COLUMNS]
    # The lower half of a piece is the box that is proved to lie under the density, in coarse units. The upper
    # half is the box on top of it, which reaches above the density, in fine units.
    uint64_t pieces[FINE_COLUMNS]
    uint64_t first          # the top 18 bits of the doubles in coarse cell 0
    bint gaussian           # the density is exp(-x**2 / 2), or else exp(-x)
    double height           # coarse units to an area of 1 under the density
    double fine_unit        # coarse units to a fine one


cdef class CellTable:
    cdef Cells cells


cdef inline uint32_t choose_cell(uint32_t column, uint32_t upper_half) noexcept nogil:
    cdef uint32_t alias = column & 2047
    return alias ^ ((alias ^ upper_half >> 21) & -<uint32_t>((upper_half | 0x7FFF) < column))


cdef inline uint32_t coarse_cell(const Cells *cells, uint64_t word) noexcept nogil:
    """The outcome that the top 17 bits of a word choose, without a branch."""
    return choose_cell(cells.coarse[word >> 53], word >> 32)
