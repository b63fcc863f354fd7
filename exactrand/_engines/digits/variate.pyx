"""A coin-flip algorithm as a variate of the formula engine."""

from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, two_sum
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._coins.continuous.algorithms cimport Continuous
from exactrand._coins.lazy_uniform cimport Sample
from exactrand._engines.sampler cimport Variate
from exactrand._source.digits cimport Digits, begin_sample
from exactrand._source.words cimport Words, rewind, take

from exactrand._engines.digits import definition

cdef int LEAST_PLACES = definition.LEAST_PLACES

cdef enum:
    # The centre of a ball is exact: the whole part and 40 places in one double, and 53 more in another.
    WHOLE_BITS = 13
    HIGH_PLACES = 40
    ALL_PLACES = 93


cdef inline Ball finish(const Digits *digits, const Sample *sample) noexcept nogil:
    """For a sample of under 64 digits. `upper` and `lower` gather the first 128 places of its fraction."""
    cdef int places = sample.fraction.count
    cdef uint64_t upper = sample.fraction.limbs[0] | digits.bits >> places
    cdef uint64_t lower = digits.bits << 1 << (63 - places)
    cdef uint64_t word
    places += digits.left
    while places < LEAST_PLACES:
        word = take(digits.words)
        if places < 64:
            upper |= word >> places
            lower = word << 1 << (63 - places)
        else:
            lower |= word >> (places - 64)
        places += 64
    cdef int64_t high = sample.whole << HIGH_PLACES | upper >> (64 - HIGH_PLACES)
    cdef uint64_t after_high = upper << HIGH_PLACES | lower >> (64 - HIGH_PLACES)
    cdef int64_t low = after_high >> (64 - (ALL_PLACES - HIGH_PLACES))
    cdef double sign = 1 - 2 * <int>sample.negative
    cdef Ball ball = two_sum(high * (sign * power_of_two(-HIGH_PLACES)), low * (sign * power_of_two(-ALL_PLACES)))
    ball.radius = power_of_two(-min(places, <int>ALL_PLACES))
    return ball


cdef class DigitVariate(Variate):
    cdef Continuous algorithm

    def __init__(self, Continuous algorithm):
        self.algorithm, self.least_words = algorithm, 2
        self.decoder = "ball"

    @property
    def signed(self):
        return True

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        cdef Digits digits
        cdef Sample sample
        cdef Ball ball
        cdef Py_ssize_t i, mark
        for i in range(count):
            mark = words.next
            begin_sample(&digits, words)
            digits.bits = take(words)   # every algorithm reads a digit
            digits.left = digits.drawn = 64
            digits.failed = words.starved
            self.algorithm.draw(&digits, &sample)
            if not (digits.failed or sample.fraction.count >= 64 or sample.whole >> WHOLE_BITS):
                ball = finish(&digits, &sample)
                high[i] = ball.high
                low[i] = ball.low
                radius[i] = ball.radius
                if not words.starved:
                    continue
            rewind(words, mark)
            return i
        return count

    def exact(self, stream):
        return definition.real(self.algorithm, stream)
