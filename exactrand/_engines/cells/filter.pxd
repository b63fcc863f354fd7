from libc.stdint cimport uint64_t

from exactrand._engines.cells.draw cimport Paste
from exactrand._engines.cells.table cimport Cells, CellTable
from exactrand._engines.sampler cimport Variate
from exactrand._source.words cimport Words


cdef class CellVariate(Variate):
    cdef readonly CellTable table


cdef bint draw_cell(const Cells *cells, Paste paste, Words *words, double *head, double *tail) noexcept nogil
cdef Py_ssize_t draw_many(
    const Cells *cells, Paste paste, Words *words, Py_ssize_t count, double *heads, double *tails
) noexcept nogil
