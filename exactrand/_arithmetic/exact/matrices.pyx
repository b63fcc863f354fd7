"""Ranges for the product and the inverse of matrices. A matrix is an array of `Range` objects.

Each entry is taken as a centre and a radius. Both are worked out to all the bits, so a range is the same, to far more
bits than matter, whatever the release of Arb. As in arb.pyx, only compiled code runs while the precision is set.
A large product goes in panels of rows, with a pause for Ctrl-C after each.
"""

import numpy as np
from flint import arb, arb_mat, ctx

from cpython.exc cimport PyErr_CheckSignals

from exactrand._arithmetic.exact.interval import ENDLESS, MINUS_ENDLESS, ZERO, Range

cdef object HALF = arb(0.5)

cdef enum:
    PANEL_TERMS = 1 << 25
    MOST_SOLVED = 64    # rows


def matrix_of(ranges, tuple shape):
    """From its entries, row by row."""
    return np.fromiter(ranges, object).reshape(shape)


cdef object times(a, b, users_bits):
    cdef Py_ssize_t height = 1 + PANEL_TERMS // (b.nrows() * b.ncols())
    cdef list rows = a.tolist()
    cdef list result = []
    bits = ctx.prec
    while rows:
        result += (arb_mat(rows[:height]) * b).tolist()
        del rows[:height]
        ctx.prec = users_bits
        PyErr_CheckSignals()
        ctx.prec = bits
    return arb_mat(result)


cdef object identity_of(Py_ssize_t size):
    return arb_mat(size, size, [int(i == j) for i in range(size) for j in range(size)])


cdef object guessed_inverse(list rows, users_bits):
    """Of a lower triangle, by halves."""
    cdef Py_ssize_t size = len(rows)
    cdef Py_ssize_t half = size // 2
    if size <= MOST_SOLVED:
        return arb_mat(rows).solve(identity_of(size), nonstop=True, algorithm="approx").mid()
    first = guessed_inverse([row[:half] for row in rows[:half]], users_bits)
    last = guessed_inverse([row[half:] for row in rows[half:]], users_bits)
    corner = -times(last, times(arb_mat([row[:half] for row in rows[half:]]), first, users_bits), users_bits).mid()
    upper_rows = [row + [ZERO] * (size - half) for row in first.tolist()]
    return arb_mat(upper_rows + [left + right for left, right in zip(corner.tolist(), last.tolist())]).mid()


cdef tuple centres_and_radii(matrix):
    rows, columns = matrix.shape
    lows = arb_mat(rows, columns, [x[0] for x in matrix.flat])
    highs = arb_mat(rows, columns, [x[1] for x in matrix.flat])
    return (lows + highs) * HALF, (highs - lows) * HALF


cdef object sizes_of(matrix):
    return arb_mat(matrix.nrows(), matrix.ncols(), [x.abs_upper() for x in matrix.entries()])


cdef tuple ends_about(centre, radius):
    if not (centre.is_finite() and radius.is_finite()):
        return MINUS_ENDLESS, ENDLESS
    return (centre - radius).lower(), (centre + radius).upper()


cdef object norm_of(list sizes):
    """At least the Euclidean norm."""
    return sum([x * x for x in sizes], ZERO).abs_upper().sqrt().upper()


def product(left, right, Py_ssize_t bits):
    """With centres A and B and radii R and S, it is A B within |A| S + R (|B| + S)."""
    saved = ctx.prec
    ctx.prec = bits
    try:
        a, r = centres_and_radii(left)
        b, s = centres_and_radii(right)
        centres = times(a, b, saved)
        radii = times(sizes_of(a), s, saved) + times(r, sizes_of(b) + s, saved)
        ends = [ends_about(centre, radius) for centre, radius in zip(centres.entries(), radii.entries())]
    finally:
        ctx.prec = saved
    return matrix_of([Range(*pair) for pair in ends], (left.shape[0], right.shape[1]))


def lower_inverse(matrix, Py_ssize_t bits):
    """Of a lower triangular matrix T.

    Let Y be nearly the inverse of the centres, and let E bound the residual T Y - I in each entry. Then Y is off by
    the inverse times that residual. If the Euclidean norm of E is under 1/2, each row of the inverse is at most twice
    as long as that of Y. So an entry is off by at most 2 |row of Y| |column of E|.
    """
    cdef Py_ssize_t size = len(matrix)
    cdef Py_ssize_t i, j
    cdef list ends = [(MINUS_ENDLESS, ENDLESS) if j <= i else (ZERO, ZERO) for i in range(size) for j in range(size)]
    saved = ctx.prec
    ctx.prec = bits
    try:
        centres, radii = centres_and_radii(matrix)
        guess = guessed_inverse(centres.tolist(), saved)
        guess_sizes = sizes_of(guess)
        residuals = sizes_of(times(centres, guess, saved) - identity_of(size)) + times(radii, guess_sizes, saved)
        row_norms = [norm_of(row) for row in guess_sizes.tolist()]
        column_norms = [norm_of(column) for column in residuals.transpose().tolist()]
        if norm_of(column_norms) < HALF:
            for i in range(size):
                for j in range(i + 1):
                    ends[i * size + j] = ends_about(guess[i, j], 2 * row_norms[i] * column_norms[j])
    finally:
        ctx.prec = saved
    return matrix_of([Range(*pair) for pair in ends], (size, size))
