"""Duchon's method (2015) for the density on [0, inf) with f' = -g f.

An exponential E proposes E / m, which is kept with chance exp(-I), where I is the integral of abs(g - m)
between the pivot and the proposal. I is never computed: each piece on the way tosses for its own share.
"""

from array import array

from cpython.object cimport PyObject

from exactrand._coins.buffon cimport exp_of_coin
from exactrand._coins.continuous.karney cimport draw_is_negative
from exactrand._coins.continuous.von_neumann cimport draw_is_kept
from exactrand._coins.lazy_uniform cimport Lazy, clear, filter_polynomial, is_below_ratio, is_under, set_ratio
from exactrand._source.digits cimport begin_step, fail


cdef struct Trial:
    const Piece *piece
    Lazy *fraction      # of the proposal, if it may lie in the piece; else NULL


cdef bint point_is_under(Digits *digits, void *context) noexcept nogil:
    """True with probability the piece's share of I: a point of its box is under the curve, short of E."""
    cdef Trial *trial = <Trial *>context
    cdef Lazy along, height
    clear(&along)
    clear(&height)
    return is_under(digits, &height, &trial.piece.share, &along) and (
        trial.fraction == NULL
        or is_under(digits, trial.fraction, &trial.piece.position, &along) == trial.piece.leftward
    )


cdef bint survives(Digits *digits, const Piece *piece, Sample *proposal) noexcept nogil:
    """True with probability exp(-share)."""
    cdef Trial trial = Trial(piece, NULL)
    if piece.cell == <int64_t>proposal.whole:
        trial.fraction = &proposal.fraction
    begin_step(digits)
    return exp_of_coin(digits, point_is_under, &trial) and not digits.failed


cdef bint is_reached(Digits *digits, const Piece *piece, Sample *proposal) noexcept nogil:
    """Whether the proposal lies beyond the piece's near end."""
    if piece.cell != <int64_t>proposal.whole:
        return (<int64_t>proposal.whole < piece.cell) == piece.leftward
    return is_below_ratio(digits, &proposal.fraction, &piece.near) == piece.leftward


cdef class Equation(Continuous):
    """If the shares are polynomials, the first pieces are `compiled`, and need no GIL.

    A `symmetric` law gets a random sign. The source counts as stuck if `most_proposals` in a row fail.
    """

    def __init__(self, pieces, int64_t most_proposals, *, bint compiled, bint symmetric=False):
        cdef Piece *piece
        self.pieces, self.most_proposals, self.kept = pieces, most_proposals, []
        if compiled:
            for side in range(2):
                for index in range(COMPILED_PIECES):
                    piece = &self.table[side][index]
                    self.describe(piece, side, index)
                    self.add_filter(&piece.position, &piece.position_terms)
                    self.add_filter(&piece.share, &piece.share_terms)
        self.compiled, self.symmetric = compiled, symmetric

    cdef int describe(self, Piece *out, bint leftward, int index) except -1:
        """Every object that this borrows stays in `pieces`."""
        cell, near, _, position, share = self.pieces.get(leftward, index)
        out.cell, out.leftward = cell, leftward
        set_ratio(&out.near, near.numerator, near.denominator)
        out.position.exact, out.share.exact = <PyObject *>position, <PyObject *>share
        out.position.filter = out.share.filter = NULL
        return 0

    cdef int add_filter(self, Curve *curve, Terms *terms) except -1:
        coefficients, terms.exact_places, terms.margin = (<object>curve.exact).in_doubles()
        stored = array("d", coefficients)
        self.kept.append(stored)
        terms.coefficients, terms.degree = <const double *><size_t>stored.buffer_info()[0], len(stored) - 1
        curve.filter, curve.data = filter_polynomial, terms
        return 0

    cdef Piece *piece(self, Digits *digits, bint leftward, int index, Piece *room) noexcept nogil:
        """The piece, from the table or written in `room`; NULL on failure."""
        if self.compiled and index < COMPILED_PIECES and not digits.failed:
            return &self.table[leftward][index]
        digits.failed |= digits.source == NULL
        if not digits.failed:
            with gil:
                try:
                    self.describe(room, leftward, index)
                except BaseException as error:
                    fail(digits, error)
        return NULL if digits.failed else room

    cdef bint keeps_proposal(self, Digits *digits, Sample *out) noexcept nogil:
        """Draw E as von Neumann does, testing each piece on the right as soon as E is known to pass it."""
        cdef Piece room
        cdef Piece *piece = self.piece(digits, False, 0, &room)
        cdef bint leftward = False
        cdef int index = 0
        out.whole = 0
        while piece != NULL and not draw_is_kept(digits, &out.fraction) and not digits.failed:
            out.whole += 1
            while piece != NULL and piece.cell < <int64_t>out.whole:
                if not survives(digits, piece, out):
                    return False
                index += 1
                piece = self.piece(digits, False, index, &room)
        if piece != NULL and index == 0 and not is_reached(digits, piece, out):
            leftward, piece = True, self.piece(digits, True, 0, &room)
        while piece != NULL and is_reached(digits, piece, out):
            if not survives(digits, piece, out):
                return False
            index += 1
            piece = self.piece(digits, leftward, index, &room)
        return True

    cdef void draw(self, Digits *digits, Sample *out) noexcept nogil:
        """m times a sample."""
        out.half = False
        for _ in range(self.most_proposals):
            begin_step(digits)
            if self.keeps_proposal(digits, out) or digits.failed:
                out.negative = self.symmetric and draw_is_negative(digits)
                return
        digits.failed = True
