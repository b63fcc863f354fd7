from exactrand._engines.cells.draw cimport Paste
from exactrand._engines.cells.table cimport Cells
from exactrand._source.words cimport Words


cdef struct CellLoops:
    # Up to `count` variates from the words in hand, which are long unless `tails` is NULL. It may stop at any slot.
    Py_ssize_t (*draw)(const Cells *cells, Paste paste, Words *words, Py_ssize_t count, double *heads,
                       double *tails) noexcept nogil
