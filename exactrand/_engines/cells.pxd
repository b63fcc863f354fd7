from libc.stdint cimport uint32_t, uint64_t

from exactrand._engines.sampler cimport Variate
from exactrand._source.words cimport Words, take
from exactrand._tables.cell_table cimport SLOW, Cells, CellTable, coarse_cell
from exactrand._source.platform cimport from_bits


cdef extern from "_engines/cells_x86.h" nogil:
    ctypedef struct Paste:
        const uint32_t *columns
        uint64_t first, rounding, sticky, sign
    Py_ssize_t sure_run_vectors(
        const Paste *paste, const uint64_t *words, Py_ssize_t count, double *heads, double *tails, int path
    )


cdef class CellVariate(Variate):
    cdef CellTable table
    cdef const Cells *cells
    cdef Paste paste


cdef bint after_slow(const Cells *cells, Words *words, uint64_t *word, uint64_t *cell) noexcept nogil


cdef inline double pasted(const Paste *paste, uint64_t cell, uint64_t word) noexcept nogil:
    """A word is 17 bits that choose a cell, 45 digits, the digit after those, and a sign."""
    cdef uint64_t size = (cell << 45) + (((word << 17 >> 17) + paste.rounding) >> 2)
    return from_bits(size | paste.sticky | (word << 63 & paste.sign))


cdef inline double later_digits(uint64_t word, uint64_t second) noexcept nogil:
    return from_bits(word >> 1 << 63 | second >> 1)


cdef inline bint draw_cell(
    const Cells *cells, const Paste *paste, Words *words, double *head, double *tail
) noexcept nogil:
    """One variate, with a second word of digits unless `tail` is NULL. False on giving up."""
    cdef uint64_t word = take(words), cell = coarse_cell(cells, word)
    if cell != SLOW:
        cell += cells.first
    elif not after_slow(cells, words, &word, &cell):
        return False
    head[0] = pasted(paste, cell, word)
    if tail != NULL:
        tail[0] = later_digits(word, take(words))
    return not words.starved
