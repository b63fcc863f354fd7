"""A coin-flip algorithm as a variate of the formula engine.

It reads bits from the start of a word. Its result then takes the rest of the last word, and whole words until
it has LEAST_PLACES places, which nearly always settle a double.
"""

from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, two_sum
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._coins.lazy_uniform cimport Sample, numerator_of
from exactrand._coins.continuous.algorithms cimport Continuous
from exactrand._engines.sampler cimport Variate
from exactrand._source.digits cimport BitSource, Digits, begin_sample
from exactrand._source.words cimport Words, rewind, take

from exactrand._arithmetic.exact.prefix import Prefix

cdef enum:
    LEAST_PLACES = 72


cdef inline Ball finish(const Digits *digits, const Sample *sample) noexcept nogil:
    """For a whole part under 2**13 and under 64 digits. The centre is exact: the first 40 + 53 places."""
    cdef int places = sample.fraction.count
    cdef uint64_t upper = sample.fraction.limbs[0] | digits.bits >> places, word
    cdef uint64_t lower = digits.bits << 1 << (63 - places)
    cdef double sign = 1 - 2 * <int>sample.negative
    places += digits.left
    while places < LEAST_PLACES:
        word = take(digits.words)
        if places < 64:
            upper, lower = upper | word >> places, word << 1 << (63 - places)
        else:
            lower |= word >> (places - 64)
        places += 64
    cdef Ball ball = two_sum(
        <int64_t>(sample.whole << 40 | upper >> 24) * (sign * power_of_two(-40)),
        <int64_t>(upper << 40 >> 11 | lower >> 35) * (sign * power_of_two(-93)),
    )
    ball.radius = power_of_two(-min(places, 93))
    return ball


cdef class DigitVariate(Variate):
    cdef Continuous algorithm

    def __init__(self, Continuous algorithm):
        self.algorithm, self.least_words = algorithm, 2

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
            digits.bits, digits.left, digits.drawn = take(words), 64, 64    # every algorithm reads a digit
            digits.failed = words.starved
            self.algorithm.draw(&digits, &sample)
            if not (digits.failed or sample.fraction.count >= 64 or sample.whole >> 13):
                ball = finish(&digits, &sample)
                high[i], low[i], radius[i] = ball.high, ball.low, ball.radius
                if not words.starved:
                    continue
            rewind(words, mark)
            return i
        return count

    def exact(self, stream, shape):
        cdef BitSource source = BitSource(stream)
        cdef Digits *digits = &source.digits
        cdef Sample sample
        self.algorithm.draw(digits, &sample)
        source.check()
        known = numerator_of(digits, &sample.fraction, sample.whole) << digits.left
        x = Prefix(
            known | digits.bits >> 1 >> (63 - digits.left),
            sample.fraction.count + digits.left,
            -1 if sample.negative else 1,
        )
        while x.places < LEAST_PLACES:
            x.extend(stream)
        return x
