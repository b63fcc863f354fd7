from libc.stdint cimport int64_t

from exactrand._coins.continuous.algorithms cimport Continuous
from exactrand._coins.lazy_uniform cimport Curve, Ratio, Sample, Terms
from exactrand._source.digits cimport Digits

cdef enum:
    COMPILED_PIECES = 24    # on each side


cdef struct Piece:
    # As in pieces.py.
    int64_t cell
    bint leftward
    Ratio near
    Curve position, share
    Terms position_terms, share_terms


cdef class Equation(Continuous):
    cdef readonly object pieces
    cdef list kept
    cdef int64_t most_proposals
    cdef bint compiled, symmetric
    cdef Piece table[2][COMPILED_PIECES]
    cdef int describe(self, Piece *out, bint leftward, int index) except -1
    cdef int add_filter(self, Curve *curve, Terms *terms) except -1
    cdef Piece *piece(self, Digits *digits, bint leftward, int index, Piece *room) noexcept nogil
    cdef bint keeps_proposal(self, Digits *digits, Sample *out) noexcept nogil
