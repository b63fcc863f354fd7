"""The sum of many uniforms, as one variate of a formula. Each of them starts with two words."""

from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, add, point, save
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._engines.sampler cimport CLOSE_BALL_BITS, Gate, Variate
from exactrand._engines.uniform.draw cimport uniform_pair
from exactrand._source.words cimport Words, take

from exactrand._engines.uniform import definition

cdef enum:
    TERMS_OF_A_BATCH = 1 << 21


cdef class UniformSum(Variate):
    """Its operand is how many. The formula has checked that it is a whole number, from 1 to `most`."""

    is_gated = True

    cdef readonly Py_ssize_t batch

    def __init__(self, Py_ssize_t most):
        self.batch = TERMS_OF_A_BATCH // most
        self.least_words = 2
        self.decoder = "close_ball"

    cdef bint draw_at(self, Words *words, double *rows, const Gate *gate) noexcept nogil:
        """The first words and the second words are added up apart, each with its carries."""
        cdef uint64_t word
        cdef uint64_t units = 0, first = 0, carried = 0, second = 0
        if words.speculating and words.end - words.next < 2 * gate.operands[0]:
            return False
        for _ in range(<Py_ssize_t>gate.operands[0]):
            word = take(words)
            first += word
            units += first < word
            word = take(words)
            second += word
            carried += second < word
        first += carried
        units += first < carried
        cdef Ball fraction = uniform_pair(first, second)
        fraction.radius = power_of_two(-103) + gate.operands[0] * power_of_two(-127)   # the cut, and later digits
        cdef Ball total = add(point(units), fraction)
        save(rows, gate.stride, 0, total)
        return not words.starved and total.radius < total.high * power_of_two(-CLOSE_BALL_BITS)

    def exact(self, stream, count):
        return definition.draw_sum(stream, count)
