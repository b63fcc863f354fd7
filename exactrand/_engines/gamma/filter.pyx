"""The kept normal of a gamma variate, for the formula engine."""

from libc.math cimport sqrt

from exactrand._engines.cells.filter cimport CellVariate
from exactrand._engines.gamma.draw cimport draw_kept_normal
from exactrand._engines.sampler cimport GAMMA_WORDS, Gate, Variate
from exactrand._source.words cimport Words, rewind

from exactrand._engines.cells.table import NORMAL
from exactrand._engines.gamma import definition


cdef class GammaVariate(Variate):
    """The kept Z. In a formula its operand is 1 / c**2, and `draw` is given c."""

    def __init__(self):
        cdef CellVariate normal = CellVariate(NORMAL, signed=True, long=True)
        self.inline_draw = normal.inline_draw
        self.decoder = normal.decoder
        self.inline_draw.words = self.least_words = GAMMA_WORDS

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        """One at a time, as the walk draws most by itself."""
        cdef Py_ssize_t start = words.next
        if draw_kept_normal(self.inline_draw.cells, self.inline_draw.paste, words, high, low, shape[0]):
            return 1
        rewind(words, start)
        return 0

    cdef bint draw_at(self, Words *words, double *rows, const Gate *gate) noexcept nogil:
        cdef double shape = 1 / sqrt(gate.operands[0])
        return draw_kept_normal(self.inline_draw.cells, self.inline_draw.paste, words, rows, rows + gate.stride, shape)

    def exact(self, stream, nine_d):
        return definition.draw(stream, nine_d)
