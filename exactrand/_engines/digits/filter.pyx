"""The coin-flip algorithms that give integers, as samplers. Each sample reads bits from the start of a word."""

from libc.math cimport floor
from libc.stdint cimport int64_t

from exactrand._coins.counts.discrete_normal cimport small_discrete_normal
from exactrand._coins.counts.poisson cimport poisson
from exactrand._coins.finite.algorithms cimport Finite
from exactrand._coins.lazy_uniform cimport Ratio, complement
from exactrand._coins.permutations cimport PermutationKind, permutation_count
from exactrand._engines.digits.ratio cimport read_ratio
from exactrand._engines.sampler cimport Job, Sampler, real_at, rest_at
from exactrand._source.digits cimport KERNEL_DIGITS, Digits, begin_sample
from exactrand._source.words cimport Words, prefetch, rewind

from exactrand._engines.digits import definition


cdef class DigitSampler(Sampler):
    cdef int64_t draw(self, Digits *digits, const Job *job, Py_ssize_t i) noexcept nogil:
        """Sample i. It gives up by failing."""
        return 0

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """It stops after a few milliseconds' worth of digits, so that Ctrl-C is heard."""
        cdef Digits digits
        cdef int64_t value, spent = 0
        cdef Py_ssize_t mark
        while start < stop and spent < KERNEL_DIGITS:
            # Whether a sample reads any word depends on its parameters alone.
            prefetch(words, stop - start if spent and not job.varying else 0, 1)
            mark = words.next
            begin_sample(&digits, words)
            value = self.draw(&digits, job, start)
            if digits.failed:
                rewind(words, mark)
                break
            (<int64_t *>job.out)[start] = value
            start += 1
            spent += digits.drawn
        return start


cdef class PoissonByDigits(DigitSampler):
    cdef bint by_runs

    def __init__(self, *, bint by_runs):
        self.by_runs = by_runs

    cdef int64_t draw(self, Digits *digits, const Job *job, Py_ssize_t i) noexcept nogil:
        cdef double rate = real_at(&job.columns[0], i), halves = floor(2 * rate)
        cdef Ratio rest
        digits.failed = not (
            0 <= rate < KERNEL_DIGITS and read_ratio(&rest, rate - halves / 2, rest_at(&job.columns[0], i), 0.5)
        )
        return 0 if digits.failed else poisson(digits, <int64_t>halves, &rest, self.by_runs)

    def exact(self, stream, parameters, to):
        return definition.poisson(stream, parameters[0], self.by_runs)


cdef class GeometricByDigits(DigitSampler):
    cdef int64_t draw(self, Digits *digits, const Job *job, Py_ssize_t i) noexcept nogil:
        cdef Ratio rate
        digits.failed = not read_ratio(&rate, real_at(&job.columns[0], i), rest_at(&job.columns[0], i), 1.5)
        complement(&rate)
        return 0 if digits.failed else 1 + permutation_count(digits, &rate, PermutationKind.ALL)

    def exact(self, stream, parameters, to):
        return definition.geometric(stream, *parameters)


cdef class LogSeriesByDigits(DigitSampler):
    cdef int64_t draw(self, Digits *digits, const Job *job, Py_ssize_t i) noexcept nogil:
        cdef Ratio rate
        digits.failed = not read_ratio(&rate, real_at(&job.columns[0], i), rest_at(&job.columns[0], i), 1)
        return 0 if digits.failed else permutation_count(digits, &rate, PermutationKind.CYCLIC)

    def exact(self, stream, parameters, to):
        return definition.logseries(stream, *parameters)


cdef class DiscreteNormalByDigits(DigitSampler):
    cdef int64_t draw(self, Digits *digits, const Job *job, Py_ssize_t i) noexcept nogil:
        digits.failed = rest_at(&job.columns[0], i) != 0 or rest_at(&job.columns[1], i) != 0
        if digits.failed:
            return 0
        return small_discrete_normal(digits, real_at(&job.columns[0], i), real_at(&job.columns[1], i))

    def exact(self, stream, parameters, to):
        return definition.karneys_discrete_normal(stream, *parameters)


cdef class FiniteByDigits(DigitSampler):
    cdef Finite method

    def __init__(self, Finite method):
        self.method, self.batch = method, max(1, min(self.batch, KERNEL_DIGITS // (1 + method.cost)))

    cdef int64_t draw(self, Digits *digits, const Job *job, Py_ssize_t i) noexcept nogil:
        return self.method.draw(digits)

    def exact(self, stream, parameters, to):
        return definition.finite(stream, self.method)
