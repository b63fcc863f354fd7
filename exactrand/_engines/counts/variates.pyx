"""Counts as variates of a formula. topping_up.py defines them; this gives up where a top-up may not be 0."""

from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.formats cimport TWO_52
from exactrand._engines.counts.draw cimport SCAN_MARGIN, draw_count
from exactrand._engines.counts.plan cimport (
    Plan, Trial, complement_ball, parameter_ball, plan_binomial, plan_poisson, trial_of,
)
from exactrand._engines.sampler cimport Gate, Variate
from exactrand._engines.uniform.draw cimport uniform_of
from exactrand._source.platform cimport bits_of, from_bits
from exactrand._source.words cimport Words, take

from exactrand._engines.counts import topping_up

cdef Py_ssize_t PADDED_WORDS = topping_up.LEAST_WORDS - 1


cdef extern from *:
    const double MOST_TOP_UP "0.25"     # of its mean. Such a count is inverted from one word, and is not reflected.


cdef inline double below(double x) noexcept nogil:
    return from_bits(bits_of(x) - 1) if x > 0 else 0.0


cdef inline double above(double x) noexcept nogil:
    return from_bits(bits_of(x + 0.0) + 1)


cdef inline bint is_surely_none(double mean, Words *words) noexcept nogil:
    """A count is 0 with a chance of at least 1 - mean. The margin covers the roundings and the uniform's last bits."""
    return mean < MOST_TOP_UP and uniform_of(take(words)) + mean < 1 - SCAN_MARGIN and not words.starved


cdef inline int64_t draw_padded(const Plan *plan, Words *words) noexcept nogil:
    cdef Py_ssize_t end = words.next + PADDED_WORDS
    cdef int64_t count = draw_count(plan, words)
    if end <= words.end:
        words.next = max(words.next, end)
    while words.next < end and not words.starved:
        take(words)
    return count


cdef class CountVariate(Variate):
    """It writes a count under 2**53 as a ball. The formula has checked its operands' domain."""

    is_whole = is_gated = True

    def __init__(self):
        self.decoder = "ball"
        self.least_words = topping_up.LEAST_WORDS


cdef class PoissonVariate(CountVariate):
    cdef bint draw_at(self, Words *words, double *rows, const Gate *gate) noexcept nogil:
        cdef double rate = gate.operands[0]
        cdef Plan plan
        if not 0 <= rate < TWO_52:
            return False
        plan_poisson(&plan, parameter_ball(below(rate), 0), False)
        rows[0] = draw_padded(&plan, words)
        return rows[0] >= 0 and is_surely_none(above(rate) - below(rate), words)

    def exact(self, stream, rate):
        return topping_up.poisson(stream, rate)


cdef class BinomialVariate(CountVariate):
    cdef bint draw_at(self, Words *words, double *rows, const Gate *gate) noexcept nogil:
        cdef double n = gate.operands[0]
        cdef double p = below(gate.operands[1])
        cdef Plan plan
        if not (0 <= n < TWO_52 and 0 <= gate.operands[1] <= 1):
            return False
        cdef Trial trial = trial_of(parameter_ball(p, 0), complement_ball(p, 0))
        plan_binomial(&plan, <int64_t>n, &trial)
        rows[0] = draw_padded(&plan, words)
        return rows[0] >= 0 and is_surely_none((n - rows[0]) * (above(gate.operands[1]) - p) / (1 - p), words)

    def exact(self, stream, n, p):
        return topping_up.binomial(stream, n, p)
