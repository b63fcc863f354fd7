"""Rows of alphas, checked and summed up in one pass."""

from cpython.mem cimport PyMem_Free, PyMem_Malloc
from libc.math cimport INFINITY
from libc.stdint cimport uint64_t

from exactrand._engines.dirichlet.blocks cimport VAST_ALPHA
from exactrand._engines.sampler cimport GAMMA_WORDS
from exactrand._source.buffers cimport data_of, data_or_null
from exactrand._source.platform cimport bits_of, from_bits

cdef enum:
    EXPONENTIAL_WORDS = 2


cdef struct Counts:
    Py_ssize_t negative, zero, small, one, valid
    double largest


cdef inline Counts count_kinds(const double *values, const double *rests, Py_ssize_t width) noexcept nogil:
    """`small` includes the zeros, and `valid` is all that are neither negative nor NaN."""
    cdef Counts counts = Counts(0, 0, 0, 0, 0, 0.0)
    cdef Py_ssize_t i
    cdef double value, rest
    for i in range(width):
        value = values[i]
        rest = rests[i] if rests != NULL else 0.0
        counts.zero += value == 0
        counts.small += is_under_one(value, rest)
        counts.one += is_one(value, rest)
        counts.valid += value >= 0
        counts.largest = value if value > counts.largest else counts.largest
    if counts.valid < width:
        for i in range(width):
            counts.negative += values[i] < 0
    return counts


cdef inline Counts count_doubles(const double *values, Py_ssize_t width) noexcept nogil:
    """The same, with no rests. The bits of doubles with no sign are in their order, and quicker to compare."""
    cdef Counts counts = Counts(0, 0, 0, 0, width, 0.0)
    cdef uint64_t one = bits_of(1.0)
    cdef uint64_t largest = 0
    cdef uint64_t bits
    cdef Py_ssize_t i
    for i in range(width):
        bits = bits_of(values[i])
        counts.zero += bits == 0
        counts.small += bits < one
        counts.one += bits == one
        largest = max(largest, bits)
    counts.largest = from_bits(largest)
    return counts if largest <= bits_of(INFINITY) else count_kinds(values, NULL, width)


cdef class AlphaRows:
    """From a `ParameterArray`, with rows along its last axis."""

    def __cinit__(self, arrays, Py_ssize_t rows):
        self.arrays = arrays
        self.width = arrays.value.shape[arrays.value.ndim - 1]
        self.values = <const double *>data_of(arrays.value)
        self.rests = <const double *>data_or_null(arrays.rest)
        self.summaries = <Summary *>PyMem_Malloc((rows + 1) * sizeof(Summary))
        if self.summaries == NULL:
            raise MemoryError()

    def __dealloc__(self):
        PyMem_Free(self.summaries)

    def first_bad_row(self, Py_ssize_t rows):
        """The number of one with a negative alpha, or None. This must be called before any is sampled."""
        cdef Py_ssize_t row
        cdef Py_ssize_t width = self.width
        cdef Counts counts
        cdef Summary *summary
        self.all_ones = True
        for row in range(rows):
            if self.rests == NULL:
                counts = count_doubles(self.values + row * width, width)
            else:
                counts = count_kinds(self.values + row * width, self.rests + row * width, width)
            if counts.negative:
                return row
            summary = &self.summaries[row]
            summary[0] = Summary(counts.largest, 0, 0, DRAWN, False)
            if counts.valid < width:
                summary.outcome = UNDEFINED
            elif counts.largest == INFINITY:
                summary.outcome = INFINITE
            elif width - counts.zero < 2:
                summary.outcome = CERTAIN
            else:
                summary.positive = width - counts.zero
                summary.boosted = counts.small > counts.zero
                summary.words = GAMMA_WORDS * (summary.positive - counts.one)
                summary.words += EXPONENTIAL_WORDS * (counts.one + counts.small - counts.zero)
            self.any_vast |= summary.outcome == DRAWN and counts.largest > VAST_ALPHA
            self.has_powers |= summary.boosted or self.any_vast
            self.any_zero |= summary.positive < width
            self.any_one |= counts.one > 0
            self.all_ones &= counts.one + counts.zero == width
        return None

    def exact_row(self, Py_ssize_t row):
        return self.arrays.numbers().reshape(-1)[row * self.width:(row + 1) * self.width]
