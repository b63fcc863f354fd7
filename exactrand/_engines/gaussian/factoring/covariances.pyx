"""The factors of a stack of covariances, each repaired as repair.py defines."""

from fractions import Fraction
from functools import partial

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs, frexp, ldexp, sqrt
from libc.string cimport memcpy

from exactrand._arithmetic.fast.ball cimport LONG_SLACK, Ball, point, two_sum
from exactrand._engines.gaussian.blocks cimport WIDEST
from exactrand._engines.gaussian.factoring.limbs cimport DEFINITE, NEARLY_SINGULAR, NOT_SEMIDEFINITE, LimbCholesky
from exactrand._engines.gaussian.factoring.pairs cimport (
    MOST_IN_PAIRS, MOST_STACKED, STACK_LANES, InPairs, PairLoops, scale_for,
)
from exactrand._engines.gaussian.factoring.reading cimport Reading, asymmetry_of, label_blocks, largest_entry
from exactrand._engines.gaussian.factors cimport EXACT_BITS, Factor, Factors, RowBounds, factor_at, write_row
from exactrand._engines.matrices.blocks cimport Matrix, plain_square
from exactrand._engines.simd.loops cimport loops_of
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport leading_zeros

from exactrand._engines.gaussian import definition
from exactrand._engines.gaussian.factoring import repair as repairs

cdef const PairLoops *loops = <PairLoops *>loops_of("pairs")
cdef object zeros = np.zeros
cdef object NO_REPAIR = repairs.NO_REPAIR

cdef enum:
    # A factor has so many bits, and one more for each doubling of the values drawn from it. Then about one call in
    # 2**18 has a value that needs the definition.
    LEAST_BITS = 80
    MOST_BITS = 104
    LEAST_PAIR_BITS = 71    # the same for pairs and the values from one matrix, whose definition is quick
    MOST_PAIR_BITS = 94     # they hardly ever reach more


cdef extern from *:
    # An addition is round-off if it hardly changes any variance of its block, or may be what a cancellation has
    # left. These are its limits, as shares of the block's least variance, its largest entry, and the matrix's.
    const double VARIANCE_ROUND_OFF "0x1p-10"
    const double BLOCK_ROUND_OFF "0x1p-32"
    const double MATRIX_ROUND_OFF "0x1p-42"
    # A tight posterior is all that is left of a prior of about 1. Up to this share of a variance, that is allowed for.
    const double POSTERIOR_ROUND_OFF "0x1p-5"


cdef struct Facts:
    double asymmetry    # the largest |a - b| / (1 + |a|) over pairs of mirrored entries
    double added        # about the most that a repair added to a variance
    double excess       # the largest share of a variance that a repair added beyond round-off, or 0
    double largest      # of its entries, once a repair has needed it
    bint by_lower
    bint not_definite


cdef inline int doublings_in(values) except -1:
    return 64 - leading_zeros(min(values, 1 << 30) | 1)


cdef class Covariances(Factors):
    """From a `ParameterArray` of `count` matrices. Call `survey`, and then `factor`."""

    cdef object arrays
    cdef const double *entries
    cdef Facts *facts
    cdef dict repairs       # for each matrix that has any, that of each such block under its first row
    # The block in hand:
    cdef LimbCholesky limbs
    cdef Py_ssize_t *labels
    cdef Py_ssize_t *block
    cdef Py_ssize_t block_size
    cdef double unit
    cdef object last_tried, last_exact     # a repair, and the block that the definition made with it
    cdef int finding

    def __cinit__(self, arrays, Py_ssize_t count, Py_ssize_t dimension):
        self.set_shape(count, dimension, dimension)
        self.arrays = arrays
        self.entries = <const double *>data_of(arrays.value)
        self.facts = <Facts *>self.allocate(count * sizeof(Facts))
        self.repairs = {}

    cdef inline const double *matrix(self, Py_ssize_t index) noexcept:
        return self.entries + index * self.dimension * self.dimension

    cdef inline Reading reading(self, Py_ssize_t index) noexcept:
        return Reading(self.matrix(index), self.dimension, self.facts[index].by_lower)

    def survey(self, double lower_beyond):
        """The first matrix that is not finite, or None. One that is more asymmetric is read by its lower triangle."""
        cdef Py_ssize_t index
        for index in range(self.count):
            self.facts[index].asymmetry = asymmetry_of(self.matrix(index), self.dimension)
            self.facts[index].by_lower = self.facts[index].asymmetry > lower_beyond
            if self.facts[index].asymmetry == INFINITY:
                return index
        return None

    def factor(self, values, bint is_amplified=False):
        """To a precision that suits so many values in all. Limbs give all that they can if the error `is_amplified`."""
        cdef Py_ssize_t size = self.count * self.dimension * self.dimension
        self.highs = <double *>self.allocate(2 * size * sizeof(double))
        self.lows = self.highs + size
        self.has_lows = True
        cdef int bits = MOST_BITS if is_amplified else min(LEAST_BITS + doublings_in(values), <int>MOST_BITS)
        cdef int pair_bits = LEAST_PAIR_BITS + doublings_in(values // max(self.count, 1))
        cdef Py_ssize_t index
        if self.arrays.exact is not None:
            for index in range(self.count):
                self.write_exactly(index, self.repaired_blocks(index))
        elif 0 < self.dimension <= MOST_IN_PAIRS and pair_bits <= MOST_PAIR_BITS:
            self.factor_in_pairs(ldexp(1.0, -pair_bits), bits, is_amplified)
        else:
            for index in range(self.count):
                self.factor_in_limbs(index, bits)
                PyErr_CheckSignals()

    cdef int factor_in_pairs(self, double most_error, int bits, bint keeps_work) except -1:
        """A matrix whose factor has a larger error goes to the limbs. Spare lanes keep what they held."""
        cdef Py_ssize_t size = self.dimension
        cdef Py_ssize_t lanes = STACK_LANES if self.count > 1 and size <= MOST_STACKED else 1
        cdef Py_ssize_t stride = size * size * lanes + WIDEST
        cdef InPairs work
        memory = zeros(4 * 3 * stride + 3 * (size * lanes + WIDEST))
        cdef double *at = <double *>data_of(memory)
        work.given = plain_square(at, stride, size, lanes)
        work.factor = plain_square(at + 3 * stride, stride, size, lanes)
        work.upper = plain_square(at + 6 * stride, stride, size, lanes)
        work.inverse = plain_square(at + 9 * stride, stride, size, lanes)
        work.room = at + 12 * stride
        work.most_error = most_error
        cdef Py_ssize_t lane
        cdef Py_ssize_t first = 0
        while first < self.count:
            for lane in range(min(lanes, self.count - first)):
                self.put_in_lane(first + lane, work.given, lane)
            loops.factor(&work)
            for lane in range(min(lanes, self.count - first)):
                if work.errors[lane] <= most_error:
                    self.take_from_lane(first + lane, work.factor, lane, work.errors[lane])
                else:
                    self.factor_in_limbs(first + lane, bits)
            PyErr_CheckSignals()
            first += lanes
        if keeps_work and self.count == 1 and work.errors[0] <= most_error:
            self.memory.append(memory)
            self.lone_work = work
        return 0

    cdef inline void put_in_lane(self, Py_ssize_t index, Matrix given, Py_ssize_t lane) noexcept:
        """Scaled, which is exact but for underflows. An overflow or a NaN scale spoils the factor."""
        cdef const double *entries = self.matrix(index)
        cdef Py_ssize_t size = self.dimension
        cdef bint is_mixed = self.facts[index].asymmetry != 0 and not self.facts[index].by_lower
        cdef double scales[MOST_IN_PAIRS]
        cdef Py_ssize_t i, j
        cdef double *to
        cdef Ball entry
        for i in range(size):
            scales[i] = scale_for(entries[i * size + i])
            to = given.at + i * given.lanes + lane
            for j in range(i + 1):
                entry = point(entries[i * size + j] * (scales[i] * scales[j]))
                if is_mixed:
                    entry = two_sum(0.5 * entry.high, entries[j * size + i] * (0.5 * scales[i] * scales[j]))
                to[0] = entry.high
                to[given.stride] = entry.low
                to += size * given.lanes

    cdef inline void take_from_lane(self, Py_ssize_t index, Matrix found, Py_ssize_t lane, double error) noexcept:
        """A row's norm is the root of its variance."""
        cdef Factor factor = factor_at(self, index)
        cdef const double *entries = self.matrix(index)
        cdef Py_ssize_t size = self.dimension
        cdef Py_ssize_t i, j, place
        cdef double unit, norm
        for i in range(size):
            unit = 1 / scale_for(entries[i * size + i])
            for j in range(i + 1):
                place = (i * size + j) * found.lanes + lane
                factor.high[i * size + j] = found.at[place] * unit
                factor.low[i * size + j] = found.at[found.stride + place] * unit
            norm = sqrt(entries[i * size + i]) * LONG_SLACK
            factor.rows[i] = RowBounds(norm, error * norm, i + 1)

    cdef int factor_in_limbs(self, Py_ssize_t index, int bits) except -1:
        if self.limbs is None:
            self.limbs = LimbCholesky(self.dimension)
            self.labels = <Py_ssize_t *>self.allocate(2 * self.dimension * sizeof(Py_ssize_t))
            self.block = self.labels + self.dimension
        self.limbs.job.source.entries = self.matrix(index)
        self.limbs.job.source.by_lower = self.facts[index].by_lower or self.facts[index].asymmetry == 0
        label_blocks(self.reading(index), self.labels, self.block)
        cdef Py_ssize_t first, i
        for first in range(self.dimension):
            if self.labels[first] == first:
                self.block_size = 0
                for i in range(first, self.dimension):
                    if self.labels[i] == first:
                        self.block[self.block_size] = i
                        self.block_size += 1
                self.factor_block(index, bits)
        return 0

    cdef list block_rows(self):
        return [self.block[i] for i in range(self.block_size)]

    cdef int factor_block(self, Py_ssize_t index, int bits) except -1:
        cdef double variance = self.matrix(index)[self.block[0] * (self.dimension + 1)]
        if self.block_size == 1 and variance <= 0:  # its row of the factor stays 0
            self.facts[index].not_definite = True
            return self.record(index, self.block_rows(), repairs.TO_ZERO if variance else NO_REPAIR)

        cdef int exponent
        repair = NO_REPAIR
        if not self.works(index, repair):
            frexp(largest_entry(self.reading(index), self.block, self.block_size), &exponent)
            self.unit = ldexp(0.5, exponent)
            repair = repairs.least_repair(partial(self.works, index), self.block_size)
            if repair != self.last_tried:
                self.works(index, repair)
            self.record(index, self.block_rows(), repair)
        if self.finding == NEARLY_SINGULAR:
            return self.write_exactly(index, [self.last_exact])
        self.facts[index].not_definite |= self.limbs.job.columns < self.block_size
        return self.limbs.write_factor(factor_at(self, index), bits)

    cpdef bint works(self, Py_ssize_t index, repair) except -1:
        """Whether a repair makes the block in hand positive semidefinite. The limbs are left ready to factor it."""
        cdef LimbCholesky limbs = self.limbs
        cdef double of_variance, of_unit
        of_variance, of_unit = self.last_tried = repair
        memcpy(limbs.job.source.order, self.block, self.block_size * sizeof(Py_ssize_t))
        limbs.job.rows = limbs.job.columns = self.block_size
        self.finding = NOT_SEMIDEFINITE
        if limbs.set_diagonal(of_variance, of_unit, self.unit):
            self.finding = limbs.find_gap(repair is NO_REPAIR)
        if self.finding == NEARLY_SINGULAR and repair is NO_REPAIR:     # a guess, which is right if it leaves a gap
            self.try_columns(repairs.distinct_rows(self.as_read(index), self.block_rows()), repair)
        if self.finding == NEARLY_SINGULAR:
            rows = repairs.independent_rows(self.as_given(index), self.block_rows(), self.facts[index].by_lower, repair)
            self.try_columns(rows, repair)
        if self.finding == NEARLY_SINGULAR:
            self.last_exact = self.exact_block(index).if_it_works(repair, limbs.job.columns == limbs.job.rows)
            return self.last_exact is not None
        return self.finding == DEFINITE

    cdef int try_columns(self, list rows, repair) except -1:
        """Look for a gap again, if these are fewer. Each other row is a combination of earlier ones."""
        if len(rows) < self.limbs.job.columns:
            self.limbs.put_first(rows)
            self.limbs.set_diagonal(repair.of_variance, repair.of_unit, self.unit)
            self.finding = self.limbs.find_gap(True)
        return 0

    cdef int record(self, Py_ssize_t index, list rows, repair) except -1:
        """Keep a block's repair, and judge its size. A lone variance has no scale but that of the whole matrix."""
        if repair is NO_REPAIR:
            return 0
        self.repairs.setdefault(index, {})[rows[0]] = repair
        cdef Facts *facts = self.facts + index
        places = np.array(rows, np.intp)
        cdef double largest = largest_entry(self.reading(index), <Py_ssize_t *>data_of(places), len(rows))
        cdef int exponent
        frexp(largest, &exponent)
        cdef double added = abs(repair.of_variance) * largest + ldexp(repair.of_unit, exponent - 1)
        facts.added = max(facts.added, added)
        facts.not_definite = True
        if repair.of_variance > 0 or added < BLOCK_ROUND_OFF * largest:
            return 0
        if facts.largest == 0:
            facts.largest = largest_entry(self.reading(index), NULL, self.dimension)
        cdef double least = min([self.matrix(index)[row * (self.dimension + 1)] for row in rows])
        cdef double scale = least if len(rows) > 1 else facts.largest
        cdef double share = added / scale if 0 < scale < INFINITY else INFINITY
        cdef double cancelled = max(facts.largest, 1.0) if share <= POSTERIOR_ROUND_OFF else facts.largest
        if not (share <= VARIANCE_ROUND_OFF or added < MATRIX_ROUND_OFF * cancelled):
            facts.excess = max(facts.excess, share)
        return 0

    cdef int write_exactly(self, Py_ssize_t index, list blocks) except -1:
        """The rows of some blocks that the definition has factored."""
        cdef Factor factor = factor_at(self, index)
        rows = definition.cholesky_factor(blocks, self.dimension).rows(EXACT_BITS)
        for block in blocks:
            self.record(index, block.rows, block.repair)
            self.facts[index].not_definite |= block.factor.rank < len(block.rows)
            for i in block.rows:
                write_row(factor, i, rows[i])
        return 0

    def as_given(self, Py_ssize_t index):
        return self.arrays.numbers().reshape(self.count, self.dimension, self.dimension)[index]

    def as_read(self, Py_ssize_t index):
        """In doubles, and mirrored if it is read by its lower triangle."""
        matrix = self.arrays.value.reshape(self.count, self.dimension, self.dimension)[index]
        return np.tril(matrix) + np.tril(matrix, -1).T if self.facts[index].by_lower else matrix

    def exact_block(self, Py_ssize_t index):
        return repairs.Block(self.as_given(index), self.block_rows(), self.facts[index].by_lower)

    def repaired_blocks(self, Py_ssize_t index):
        return repairs.repaired_blocks(self.as_given(index), self.facts[index].by_lower, self.repairs.get(index, {}))

    def make_exact(self, index):
        return definition.cholesky_factor(self.repaired_blocks(index), self.dimension)

    def variances(self, Py_ssize_t index):
        """Exactly, with what the repairs added."""
        variances = [Fraction(variance) for variance in self.as_given(index).diagonal().tolist()]
        if index in self.repairs:
            for block in self.repaired_blocks(index):
                for row, more in zip(block.rows, block.additions):
                    variances[row] += more
        return variances

    def added(self, Py_ssize_t index):
        """About the most that a repair added to a variance."""
        return self.facts[index].added

    def doubtful(self, double tolerance, double asymmetry):
        """The matrices that may fail numpy's test. No eigenvalue is below minus what was added."""
        cdef Py_ssize_t index
        cdef Facts *facts = self.facts
        return [
            index for index in range(self.count)
            if not 4 * facts[index].added <= tolerance
            or (not facts[index].by_lower and 4 * facts[index].asymmetry > asymmetry)
        ]

    def first_beyond_round_off(self, double tolerance):
        """The first matrix with a repair that is more than round-off, and more than a share `tolerance`; or None."""
        return next((index for index in self.repairs if self.facts[index].excess > max(tolerance, 0.0)), None)

    def first_asymmetric(self, double tolerance):
        """The first matrix that is further from symmetric than round-off and than a share `tolerance`; or None.

        An entry is judged beside the deviations of its row and its column.
        """
        cdef Py_ssize_t size = self.dimension
        cdef double share = max(tolerance, VARIANCE_ROUND_OFF)
        cdef Py_ssize_t index, i, j
        cdef const double *entries
        cdef double deviation, gap
        for index in range(self.count):
            if self.facts[index].asymmetry == 0:
                continue
            entries = self.matrix(index)
            for i in range(size):
                deviation = sqrt(entries[i * size + i])
                for j in range(i):
                    gap = fabs(entries[i * size + j] - entries[j * size + i])
                    if gap > share * deviation * sqrt(entries[j * size + j]):
                        return index
        return None

    def first_not_definite(self):
        cdef Py_ssize_t index
        for index in range(self.count):
            if self.facts[index].not_definite:
                return index
        return None
