"""One block of a covariance in fixed point: whether it is positive definite, and its factor with a bound on the error.

Rows and columns are scaled by powers of two, so that the matrix S has its diagonal in [1/16, 1/4]. A run of
blocks.pxi with k limbs gives the exact factor K of S - R. For n rows, each entry of R is, in units of B**-k:

    the dropped places of a dot product     0.3 n k
    the cut of the entry                    1
    what the division or the root leaves    1
                                            under 0.3 (n + 4) k

So n times that, the *residual*, bounds the norm of R. The rest of the argument is that of cholesky.py.
"""

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport frexp, ldexp

from exactrand._arithmetic.fast.ball cimport Ball, two_sum
from exactrand._engines.gaussian.factoring.blocks cimport MOST_LIMBS, PANEL, FactoringLoops, triangle_index
from exactrand._engines.gaussian.factors cimport RowBounds
from exactrand._engines.simd.loops cimport loops_of
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport leading_zeros

cdef const FactoringLoops *loops = <FactoringLoops *>loops_of("factoring")
cdef object empty = np.empty

cdef enum:
    MOST_DIGIT_BITS = 23    # a float holds such a digit
    COLUMNS_AT_ONCE = 256   # between two looks for Ctrl-C
    SMALL = 64              # fewer rows than this keep the GIL

# The least eigenvalue is compared with 2**-gap for these gaps. The first two can only show that it is positive.
cdef int[4] GAPS = [14, 34, 58, 130]
cdef int HOPEFUL_GAPS = 2


cdef extern from *:
    const double PAIR_CUT "0x1p-104"    # of a row of norm 1/2 that is cut to pairs of doubles, with underflows
    const double OVER_HALF "0.501"      # a row's norm is the root of its variance, and a residual more


cdef inline int bits_in(size_t n) noexcept:
    return 64 - leading_zeros(n)


cdef inline Ball as_pair(const float *digits, int limbs, double inverse_base) noexcept nogil:
    """For k >= 4. Two digits together are exact, and those after the fourth are under 2**-72."""
    cdef double square = inverse_base * inverse_base
    cdef double rest = 0
    cdef int t
    for t in range(limbs - 1, 3, -1):
        rest = (rest + digits[t]) * inverse_base
    cdef double first = (digits[0] + digits[1] * inverse_base) * inverse_base
    cdef double second = (digits[2] + digits[3] * inverse_base) * inverse_base * square
    cdef Ball top = two_sum(first, second)
    return two_sum(top.high, top.low + rest * square * square)


cdef class LimbCholesky:
    """Its user fills in `job.source` but for the scales and the diagonal, and sets `job.rows` and `job.columns`."""

    def __cinit__(self, Py_ssize_t dimension):
        self.vectors = empty(5 * dimension + 1)
        self.job.source.dimension = dimension
        self.job.source.scales = <double *>data_of(self.vectors)
        self.job.source.diagonal_high = self.job.source.scales + dimension
        self.job.source.diagonal_low = self.job.source.scales + 2 * dimension
        self.job.pivots = self.job.source.scales + 3 * dimension
        self.job.source.order = <Py_ssize_t *>(self.job.source.scales + 4 * dimension)

    cdef bint set_diagonal(self, double of_variance, double of_unit, double unit) noexcept:
        """With a `Repair` of repair.py. False if a variance is then not positive.

        Both terms are first brought near 1, by the exponent of what the share is of. One factor of the addition is
        a power of two, so that is exact.
        """
        cdef Py_ssize_t i
        cdef int exponent, more, half
        cdef double variance, whole
        cdef Ball total
        for i in range(self.job.rows):
            variance = self.job.source.entries[self.job.source.order[i] * (self.job.source.dimension + 1)]
            whole = frexp(unit if of_unit else variance, &exponent)
            total = two_sum(ldexp(variance, -exponent), (of_variance + of_unit) * whole)
            if not total.high > 0:
                return False
            frexp(total.high, &more)
            half = (exponent + more + 3) >> 1
            self.job.source.scales[i] = ldexp(1.0, -half)
            self.job.source.diagonal_high[i] = ldexp(total.high, exponent - 2 * half)
            self.job.source.diagonal_low[i] = ldexp(total.low, exponent - 2 * half)
        return True

    cdef int put_first(self, list rows) except -1:
        """Make these the factor's columns. `set_diagonal` must follow."""
        cdef Py_ssize_t i
        leading = set(rows)
        others = [self.job.source.order[i] for i in range(self.job.rows) if self.job.source.order[i] not in leading]
        for i, row in enumerate(rows + others):
            self.job.source.order[i] = row
        self.job.columns = len(rows)
        return 0

    cdef int choose_limbs(self, Py_ssize_t rows, int bits) except -1:
        """The fewest that bring the residual under 2**-bits. A place sums under (n + 2) k terms of B**2 / 2."""
        cdef int limbs, digit_bits
        for limbs in range(2, MOST_LIMBS + 1):
            digit_bits = min((54 - bits_in((rows + 2) * limbs)) // 2, <int>MOST_DIGIT_BITS)
            self.job.limbs = limbs
            self.job.base = ldexp(1.0, digit_bits)
            self.job.unit = ldexp(1.0, -digit_bits * limbs)
            self.residual = 0.3 * rows * (rows + 4) * limbs * self.job.unit
            if self.residual < ldexp(1.0, -bits):
                return 0
        raise ArithmeticError(f"{bits} bits are more than the limbs can hold")

    cdef bint has_factor(self, Py_ssize_t rows, double shift) except -1:
        """Factor the first rows, with a shift on the diagonal."""
        cdef Factoring job = self.job
        job.rows = rows
        job.shift = shift
        cdef Py_ssize_t size = ((PANEL + 1) * job.columns + triangle_index(rows, 0) // 2 + 1) * job.limbs + 8
        if size > self.memory_size:
            self.memory = None
            self.memory = empty(size)
            self.memory_size = size
        job.panel = <double *>((<size_t>data_of(self.memory) + 63) & ~<size_t>63)
        job.earlier = job.panel + PANEL * job.columns * job.limbs
        job.digits = self.job.digits = <float *>(job.earlier + job.columns * job.limbs)

        cdef Py_ssize_t stop, end
        cdef Py_ssize_t row = 0
        cdef Py_ssize_t first = 0
        cdef bint found = True
        while found and row < rows:
            end = min(row + PANEL, job.columns)
            stop = min(first + COLUMNS_AT_ONCE, end)
            if row < SMALL:
                found = loops.factor_panel(&job, row, first, stop)
            else:
                with nogil:
                    found = loops.factor_panel(&job, row, first, stop)
                PyErr_CheckSignals()
            first = stop if stop < end else 0
            row += 0 if stop < end else PANEL
        return found

    cdef int find_gap(self, bint hopeful) except -1:
        """A `Finding` on the rows that are columns too. The residual is under a quarter of the gap g.

        If S - g has a factor, all eigenvalues of S exceed g / 2. If S + g has none, one is negative.
        """
        cdef int index
        for index in range(0 if hopeful else HOPEFUL_GAPS, 4):
            self.gap_bits = GAPS[index]
            self.choose_limbs(self.job.columns, self.gap_bits + 2)
            if self.has_factor(self.job.columns, -ldexp(1.0, -self.gap_bits)):
                return DEFINITE
            if index >= HOPEFUL_GAPS and not self.has_factor(self.job.columns, ldexp(1.0, -self.gap_bits)):
                return NOT_SEMIDEFINITE
        return NEARLY_SINGULAR

    cdef int write_factor(self, Factor factor, int bits) except -1:
        """Once the matrix is found definite. Each row is good to about 2**-bits of its norm.

        The eigenvalues of K K' exceed g / 4, so the e of cholesky.py is 4 residual / g. A row is within 2 e times
        its norm of 1/2, and a dependent one within e more.
        """
        self.choose_limbs(self.job.rows, bits + self.gap_bits + 5)
        if not self.has_factor(self.job.rows, 0):
            raise ArithmeticError("a matrix that was proved definite has no factor")
        cdef double error = 9 * ldexp(self.residual, self.gap_bits) + PAIR_CUT
        cdef Py_ssize_t i, j, row, column, length
        cdef double size
        cdef Ball entry
        for i in range(self.job.rows):
            row = self.job.source.order[i]
            size = 1 / self.job.source.scales[i]
            length = min(i + 1, self.job.columns)
            factor.rows[row] = RowBounds(OVER_HALF * size, error * size, self.job.source.order[length - 1] + 1)
            for j in range(length):
                digits = self.job.digits + triangle_index(i, j) * self.job.limbs
                entry = as_pair(digits, self.job.limbs, 1 / self.job.base)
                column = self.job.source.order[j]
                factor.high[row * factor.high_stride + column] = entry.high * size
                factor.low[row * factor.low_stride + column] = entry.low * size
            PyErr_CheckSignals()
        return 0
