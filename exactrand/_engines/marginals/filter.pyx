"""Vectors of counts: each category takes its share of what the earlier ones left, until nothing is left."""

from fractions import Fraction

import numpy as np

from libc.math cimport fabs
from libc.stdint cimport int64_t
from libc.string cimport memset

from exactrand._arithmetic.fast.ball cimport Ball, add, point, two_sum
from exactrand._engines.counts.draw cimport draw_count
from exactrand._engines.counts.plan cimport (
    UNCOVERED, Law, complement_ball, parameter_ball, plan_binomial, plan_hypergeometric, plan_of,
)
from exactrand._engines.sampler cimport Job, Sampler, integer_at
from exactrand._source.buffers cimport data_of
from exactrand._source.words cimport Words, prefetch, rewind

from exactrand._arithmetic.exact.computed import approximate
from exactrand._engines.counts import definition as counts_exact


cdef class Marginals(Sampler):
    """Its parameters are the number of items, and the row of its table."""

    cdef void plan_at(self, Law *law, int64_t left, Py_ssize_t row, Py_ssize_t category) noexcept nogil:
        pass

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Py_ssize_t i, j, mark, row, last = self.width - 1
        cdef int64_t left
        cdef int64_t *out
        cdef Law law
        for i in range(start, stop if last >= 0 else start):
            left, row = integer_at(job.columns, i), integer_at(job.columns + 1, i)
            out = <int64_t *>job.out + i * self.width
            prefetch(words, stop - i if left and last and not job.varying else 0, min(2 * last, 512))
            mark, j = words.next, 0
            while left and j < last:
                self.plan_at(&law, left, row, j)
                out[j] = draw_count(&law, words)
                if out[j] < 0:
                    rewind(words, mark)
                    return i
                left, j = left - out[j], j + 1
            memset(out + j, 0, (last - j) * sizeof(int64_t))
            out[last] = left
        return stop

    def exact(self, stream, parameters, to):
        left, row = parameters
        counts, draw = [0] * self.width, self.marginal(stream, row)
        for category in range(self.width - 1):
            if left:
                counts[category] = draw(left, category)
                left -= counts[category]
        return [*counts[:self.width - 1], left] if self.width > 1 else [] if self.width == 0 else left


cdef class MultivariateHypergeometric(Marginals):
    cdef object table
    cdef const int64_t *colors
    cdef const int64_t *later   # the items of all later colours

    def __init__(self, colors):
        self.table = np.concatenate([colors, colors.sum() - colors.cumsum()], dtype=np.int64)
        self.colors = <const int64_t *>data_of(self.table)
        self.later = self.colors + len(colors)
        self.width, self.batch = len(colors), 1 + 4096 // (1 + len(colors))

    cdef void plan_at(self, Law *law, int64_t left, Py_ssize_t row, Py_ssize_t category) noexcept nogil:
        plan_hypergeometric(law, self.colors[category], self.later[category], left)

    def marginal(self, stream, row):
        def draw(left, Py_ssize_t category):
            cdef Law law
            self.plan_at(&law, left, 0, category)
            return counts_exact.hypergeometric(
                stream, plan_of(&law), self.colors[category], self.later[category], left
            )

        return draw


cdef class Multinomial(Marginals):
    """Each row of `values` holds probabilities; `exact` has them as objects, if doubles cannot hold them.

    The last category takes what the others leave of 1. If they pass 1, they are cut off there.
    """

    cdef object given, table
    cdef Ball *balls    # for each row and category: its chance, and that of all the later ones

    def __init__(self, values, exact):
        cdef const double *chances = <const double *>data_of(values)
        cdef Py_ssize_t row, j
        cdef Ball *balls
        cdef Ball later
        self.given = values if exact is None else exact
        self.width, self.batch = values.shape[1], 1 + 8192 // values.shape[1]
        self.table = np.empty(6 * values.size)
        self.balls = <Ball *>data_of(self.table)
        for row in range(len(values)):
            balls = self.balls + 2 * row * self.width
            if exact is not None or not take_remainder(chances + row * self.width, self.width, balls):
                for j, chance in enumerate(self.chances(row)):
                    value, rest = approximate(chance)
                    balls[2 * j] = parameter_ball(value, rest)
            later = point(0.0)
            for j in range(self.width - 1, -1, -1):
                balls[2 * j + 1], later = later, add(later, balls[2 * j])

    def chances(self, row):
        left, chances = Fraction(1), []
        for chance in self.given[row, :self.width - 1].tolist():
            chances.append(min(Fraction(chance), left))
            left -= chances[len(chances) - 1]
        return [*chances, left]

    cdef void plan_at(self, Law *law, int64_t left, Py_ssize_t row, Py_ssize_t category) noexcept nogil:
        cdef const Ball *pair = self.balls + 2 * (row * self.width + category)
        law.stairs = UNCOVERED
        if pair[0].high + pair[1].high > 1e-200:
            plan_binomial(law, left, pair[0], pair[1])

    def marginal(self, stream, Py_ssize_t row):
        chances, remaining = self.chances(row), Fraction(1)

        def draw(left, Py_ssize_t category):
            nonlocal remaining
            cdef Law law
            p, remaining = chances[category] / remaining, remaining - chances[category]
            self.plan_at(&law, left, row, category)
            if law.stairs == UNCOVERED:
                value, rest = approximate(p)
                plan_binomial(&law, left, parameter_ball(value, rest), complement_ball(value, rest))
            return counts_exact.binomial(stream, plan_of(&law), left, p)

        return draw


cdef bint take_remainder(const double *values, Py_ssize_t count, Ball *balls) noexcept nogil:
    """Fill every other ball, if two doubles hold the remainder exactly and it is not negative."""
    cdef Ball total = point(1.0), errors = point(0.0)
    cdef double lost = 0
    cdef Py_ssize_t j
    for j in range(count - 1):
        balls[2 * j] = point(values[j])
        total = two_sum(total.high, -values[j])
        errors = two_sum(errors.high, total.low)
        lost += fabs(errors.low)
    total = two_sum(total.high, errors.high)
    balls[2 * (count - 1)] = total
    return lost == 0 and total.high >= 0
