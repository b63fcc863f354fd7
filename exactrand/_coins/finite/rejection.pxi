# Rejection: a fair index, kept with chance weight / (the largest weight).

from fractions import Fraction

from exactrand._coins.buffon cimport bernoulli
from exactrand._coins.die cimport roll


cdef class Rejection(Finite):
    cdef Ratios chances
    cdef int64_t count, patience

    def __init__(self, list weights):
        top = max(weights)
        self.chances, self.count = Ratios(weights, top), len(weights)
        self.patience = 1024 * (len(weights) * top // sum(weights) + 1)  # all fail with chance under e**-1024

    cdef int64_t draw(self, Digits *digits) noexcept nogil:
        cdef int64_t index, _round
        for _round in range(self.patience):
            begin_step(digits)
            index = roll(digits, self.count)
            if bernoulli(digits, &self.chances.items[index]) or digits.failed:
                return index
        digits.failed = True
        return 0

    def probabilities(self):
        total = sum(self.chances.numerators)
        return [Fraction(numerator, total) for numerator in self.chances.numerators]
