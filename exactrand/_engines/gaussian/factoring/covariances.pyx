"""The factors of a stack of covariances, each repaired as repair.py defines."""

from fractions import Fraction

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, fabs, ldexp, sqrt
from libc.string cimport memset

from exactrand._arithmetic.fast.ball cimport PAIR_ERROR, Ball, save, two_sum
from exactrand._engines.gaussian.factoring.blocks cimport SMALL_DIMENSION, STACK_LANES, FactoringLoops, triangle_index
from exactrand._engines.gaussian.factoring.limbs cimport DEFINITE, NEARLY_SINGULAR, LimbCholesky
from exactrand._engines.gaussian.factors cimport Factor, Factors, RowBounds, factor_at
from exactrand._engines.simd.loops cimport loops_of
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport leading_zeros

from exactrand._arithmetic.exact.computed import approximate
from exactrand._engines.gaussian import definition
from exactrand._engines.gaussian.factoring import repair

cdef const FactoringLoops *loops = <FactoringLoops *>loops_of("factoring")
cdef int RELATIVE_TRIALS = repair.RELATIVE_TRIALS

cdef enum:
    # A factor has so many bits, and one more for each doubling of the values drawn from it. Then about one call in
    # 2**18 has a value that needs the definition.
    LEAST_BITS = 80
    MOST_BITS = 104
    EXACT_BITS = 128    # of a factor that the definition works out


cdef extern from *:
    const double STACK_ERROR "0x1p-82"      # of a row's norm; a wider ball sends its matrix to the limbs
    const double LEAST_VARIANCE "0x1p-800"  # and so does a smaller variance
    const double NORM_SLACK "(1 + 0x1p-20)"


cdef struct Facts:
    double asymmetry    # the largest |a - b| / (1 + |a|) over pairs of mirrored entries
    double added        # about the most that the repair added to a variance; 0 only if it added nothing
    int trial           # the repair made this one, or if the definition did, no earlier one
    bint by_lower


cdef double asymmetry_of(const double *entries, Py_ssize_t size) except? -1:
    """It is 0 only for a symmetric matrix, and inf only if an entry is not finite."""
    cdef Py_ssize_t i, j
    cdef double a, b
    cdef double most = 0
    cdef double zero = 0
    for i in range(size):
        for j in range(i + 1):
            a = entries[i * size + j]
            b = entries[j * size + i]
            zero += (a - a) + (b - b)
            if a != b:
                most = max(most, min(fabs(a - b) / (1 + min(fabs(a), fabs(b))), 1e300), 1e-300)
        if i >= 256:
            PyErr_CheckSignals()
    return most if zero == 0 else INFINITY


cdef inline bint is_zero_row(
    const double *entries, Py_ssize_t size, Py_ssize_t i, bint by_lower, double added
) noexcept:
    """As it is given, or once so much is added to its variance."""
    cdef Py_ssize_t j
    if entries[i * size + i] != 0 and entries[i * size + i] != -added:
        return False
    for j in range(size):
        if j == i:
            continue
        if entries[max(i, j) * size + min(i, j)] != (0 if by_lower else -entries[min(i, j) * size + max(i, j)]):
            return False
    return True


cdef double largest_entry(const double *entries, Py_ssize_t size, bint by_lower) noexcept:
    cdef Py_ssize_t i, j
    cdef double largest = 0
    for i in range(size):
        for j in range(i + 1 if by_lower else size):
            largest = max(largest, fabs(entries[i * size + j]))
    return largest


cdef class Covariances(Factors):
    """From a `ParameterArray` of `count` matrices. Call `survey`, and then `factor`."""

    cdef object arrays
    cdef const double *entries
    cdef Facts *facts
    cdef LimbCholesky limbs

    def __cinit__(self, arrays, Py_ssize_t count, Py_ssize_t dimension):
        self.set_shape(count, dimension, dimension)
        self.arrays = arrays
        self.entries = <const double *>data_of(arrays.value)
        self.facts = <Facts *>self.allocate(count * sizeof(Facts))

    cdef inline const double *matrix(self, Py_ssize_t index) noexcept:
        return self.entries + index * self.dimension * self.dimension

    def survey(self, double lower_beyond):
        """The first matrix that is not finite, or None. One that is more asymmetric is read by its lower triangle."""
        cdef Py_ssize_t index
        for index in range(self.count):
            self.facts[index].asymmetry = asymmetry_of(self.matrix(index), self.dimension)
            self.facts[index].by_lower = self.facts[index].asymmetry > lower_beyond
            if self.facts[index].asymmetry == INFINITY:
                return index
        return None

    def factor(self, values):
        """To a precision that suits so many values in all."""
        cdef Py_ssize_t size = self.count * self.dimension * self.dimension
        self.highs = <double *>self.allocate(2 * size * sizeof(double))
        self.lows = self.highs + size
        self.has_lows = True
        cdef int bits = min(LEAST_BITS + 64 - leading_zeros(min(values, 1 << 30) | 1), <int>MOST_BITS)
        cdef Py_ssize_t index
        if self.arrays.exact is not None:
            for index in range(self.count):
                self.factor_exactly(index)
        elif self.count > 1 and 0 < self.dimension <= SMALL_DIMENSION:
            self.factor_stack(bits)
        else:
            for index in range(self.count):
                self.factor_in_limbs(index, bits)
                PyErr_CheckSignals()

    cdef int factor_stack(self, int bits) except -1:
        triangle_memory = np.empty(3 * STACK_LANES * triangle_index(self.dimension, 0))
        cdef double *triangle = <double *>data_of(triangle_memory)
        cdef double errors[SMALL_DIMENSION * STACK_LANES]
        cdef Py_ssize_t block, first, lane
        for block in range((self.count + STACK_LANES - 1) // STACK_LANES):
            first = block * STACK_LANES
            memset(triangle, 0, triangle_memory.nbytes)
            for lane in range(min(STACK_LANES, self.count - first)):
                self.put_in_lane(first + lane, triangle + lane)
            loops.factor_stack(triangle, self.dimension, errors)
            for lane in range(min(STACK_LANES, self.count - first)):
                if self.is_good(first + lane, errors + lane):
                    self.take_from_lane(first + lane, triangle + lane, errors + lane)
                else:
                    self.factor_in_limbs(first + lane, bits)
            PyErr_CheckSignals()
        return 0

    cdef inline void put_in_lane(self, Py_ssize_t index, double *lane) noexcept:
        """The lane holds zeros. Halving a subnormal may round it, which the radius covers."""
        cdef const double *entries = self.matrix(index)
        cdef Py_ssize_t size = self.dimension
        cdef bint is_mixed = self.facts[index].asymmetry != 0 and not self.facts[index].by_lower
        cdef Py_ssize_t i, j
        cdef Ball entry
        for i in range(size):
            for j in range(i + 1):
                lane[0] = entries[i * size + j]
                if is_mixed:
                    entry = two_sum(0.5 * lane[0], 0.5 * entries[j * size + i])
                    entry.radius = 1e-300
                    save(lane, STACK_LANES, 0, entry)
                lane += 3 * STACK_LANES

    cdef inline bint is_good(self, Py_ssize_t index, const double *errors) noexcept:
        """Whether each row's error is small beside its norm, which is the root of its variance."""
        cdef Py_ssize_t i
        cdef double variance, error
        cdef bint good = True
        for i in range(self.dimension):
            variance = self.matrix(index)[i * self.dimension + i]
            error = errors[i * STACK_LANES]
            good &= (error * error < STACK_ERROR * STACK_ERROR * variance) & (variance > LEAST_VARIANCE)
        return good

    cdef inline void take_from_lane(self, Py_ssize_t index, const double *lane, const double *errors) noexcept:
        cdef Factor factor = factor_at(self, index)
        cdef const double *entries = self.matrix(index)
        cdef Py_ssize_t size = self.dimension
        cdef Py_ssize_t i, j
        for i in range(size):
            for j in range(i + 1):
                factor.high[i * size + j] = lane[0]
                factor.low[i * size + j] = lane[STACK_LANES]
                lane += 3 * STACK_LANES
            factor.rows[i] = RowBounds(sqrt(entries[i * size + i]) * NORM_SLACK, errors[i * STACK_LANES], i + 1)
        self.columns[index] = size

    cdef int factor_in_limbs(self, Py_ssize_t index, int bits) except -1:
        if self.limbs is None:
            self.limbs = LimbCholesky(self.dimension)
        cdef LimbCholesky limbs = self.limbs
        cdef Facts *facts = self.facts + index
        cdef const double *entries = self.matrix(index)
        limbs.job.source.entries = entries
        limbs.job.source.by_lower = facts.by_lower or facts.asymmetry == 0

        cdef double largest = 0
        cdef double share = 0
        cdef bint absolute = False
        cdef int finding
        while True:
            self.list_rows(index, share * largest if absolute and share * largest / share == largest else 0.0)
            if limbs.set_diagonal(share, absolute, largest):
                finding = limbs.find_gap(facts.trial == 0)
                if finding == NEARLY_SINGULAR:
                    limbs.put_first(repair.independent_rows(self.as_given(index), facts.by_lower, facts.trial))
                    if limbs.job.columns < limbs.job.rows:
                        limbs.set_diagonal(share, absolute, largest)
                        finding = limbs.find_gap(True)
                if finding == NEARLY_SINGULAR:
                    return self.factor_exactly(index)
                if finding == DEFINITE:
                    break
            if facts.trial == 0:
                largest = largest_entry(entries, self.dimension, facts.by_lower)
            absolute = facts.trial >= RELATIVE_TRIALS
            share = ldexp(1.0, repair.power_of(facts.trial + 1))
            facts.added = max(share * largest, ldexp(1.0, -1000))
            facts.trial += 1
        self.columns[index] = limbs.job.columns
        return limbs.write_factor(factor_at(self, index), bits)

    cdef void list_rows(self, Py_ssize_t index, double added) noexcept:
        """All that are not zero, in order."""
        cdef Py_ssize_t i
        cdef Py_ssize_t rows = 0
        for i in range(self.dimension):
            self.limbs.job.source.order[rows] = i
            rows += not is_zero_row(self.matrix(index), self.dimension, i, self.facts[index].by_lower, added)
        self.limbs.job.rows = self.limbs.job.columns = rows

    cdef int factor_exactly(self, Py_ssize_t index) except -1:
        repaired = self.repaired(index)
        exact = definition.cholesky_factor(repaired.factor)
        self.columns[index] = exact.columns
        self.facts[index].added = approximate(max(repaired.additions, default=0))[0]
        cdef Factor factor = factor_at(self, index)
        cdef Py_ssize_t i, j
        cdef double norm
        for i, row in enumerate(exact.rows(EXACT_BITS)):
            norm = approximate(row.unit * (1 << <object>EXACT_BITS))[0] * NORM_SLACK if row.entries else 0.0
            factor.rows[i] = RowBounds(norm, PAIR_ERROR * norm + 1e-300 if norm else 0.0, len(row.entries))
            for j, entry in enumerate(row.entries):
                high, low = approximate(entry * row.unit)
                factor.high[i * self.dimension + j] = high
                factor.low[i * self.dimension + j] = low if abs(high) > 1e-305 else 0.0
        return 0

    def as_given(self, Py_ssize_t index):
        return self.arrays.numbers().reshape(self.count, self.dimension, self.dimension)[index]

    def as_read(self, Py_ssize_t index):
        """In doubles, and mirrored if it is read by its lower triangle."""
        matrix = self.arrays.value.reshape(self.count, self.dimension, self.dimension)[index]
        return np.tril(matrix) + np.tril(matrix, -1).T if self.facts[index].by_lower else matrix

    def repaired(self, Py_ssize_t index):
        return repair.Covariance(self.as_given(index), self.facts[index].by_lower).repair(self.facts[index].trial)

    def make_exact(self, index):
        return definition.cholesky_factor(self.repaired(index).factor)

    def variances(self, Py_ssize_t index):
        """Exactly, with what the repair added."""
        given = self.as_given(index).diagonal().tolist()
        additions = self.repaired(index).additions if self.facts[index].added else [0] * self.dimension
        return [Fraction(variance) + more for variance, more in zip(given, additions)]

    def added(self, Py_ssize_t index):
        """About the most that the repair added to a variance."""
        return self.facts[index].added

    def doubtful(self, double tolerance):
        """The matrices that may fail numpy's test. No eigenvalue is below minus what was added."""
        cdef Py_ssize_t index
        cdef Facts *facts = self.facts
        return [
            index for index in range(self.count)
            if not 4 * max(facts[index].added, 0.0 if facts[index].by_lower else facts[index].asymmetry) <= tolerance
        ]

    def first_not_definite(self):
        cdef Py_ssize_t index
        for index in range(self.count):
            if self.facts[index].added or self.columns[index] < self.dimension:
                return index
        return None
