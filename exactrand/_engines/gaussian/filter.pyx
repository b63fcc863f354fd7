"""mean + A Z for a group of samples. A step is one normal. A coordinate left open is summed again in balls."""

from libc.math cimport sqrt
from libc.string cimport memcpy

from exactrand._arithmetic.fast.ball cimport Ball, add, exact_parameter, inflate, is_finite, load, multiply
from exactrand._arithmetic.fast.ball_rounding cimport round_ball
from exactrand._engines.cells.draw cimport long_cell_ball
from exactrand._engines.cells.filter cimport CellVariate, draw_many
from exactrand._engines.gaussian.blocks cimport WIDEST, GaussianLoops, TailNode
from exactrand._engines.gaussian.factors cimport Factor, Factors, factor_at
from exactrand._engines.groups cimport LONGEST_GROUP, GroupSampler, keep_prefix, prefix_of
from exactrand._engines.sampler cimport InlineDraw, Job, integer_at
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.simd.rounding cimport RoundingLoops, copy_out
from exactrand._source.buffers cimport data_of, data_or_null
from exactrand._source.words cimport Words

from exactrand._engines.cells.table import NORMAL
from exactrand._engines.gaussian import copula, definition

cdef const GaussianLoops *loops = <GaussianLoops *>loops_of("gaussian")
cdef const RoundingLoops *rounding = <RoundingLoops *>loops_of("rounding")
cdef InlineDraw NORMAL_DRAW = CellVariate(NORMAL, signed=True, long=True).inline_draw

cdef enum:
    BATCH_WORK = 1 << 21        # in products


cdef class Gaussian(GroupSampler):
    """Its parameters are the row of `means`, a `ParameterArray`, and the matrix. `count` is that of the samples."""

    cdef Factors factors
    cdef object arrays
    cdef const double *means
    cdef const double *mean_rests       # NULL for zeros
    cdef Py_ssize_t stride              # the values that a group has room for
    cdef Py_ssize_t means_ready         # samples of the group whose means are in place, if all have one row
    cdef double *heads
    cdef double *tails
    cdef double *room
    cdef double *balls
    cdef double *group_means            # and their rests, `stride` later
    cdef double *rounded

    def __cinit__(self, Factors factors, means, Py_ssize_t count):
        self.factors = factors
        self.arrays = means
        self.means = <const double *>data_of(means.value)
        self.mean_rests = <const double *>data_or_null(means.rest)
        self.set_size(factors.dimension, factors.columns)
        if WIDEST * factors.columns <= LONGEST_GROUP:
            self.most_samples = max(self.most_samples - self.most_samples % WIDEST, WIDEST)
        self.most_samples = max(min(self.most_samples, count), 1)
        cdef Py_ssize_t group_work = self.most_samples * (self.width + 8) * (factors.columns + 32)
        self.batch = self.most_samples * (1 + BATCH_WORK // group_work)
        self.stride = self.most_samples * self.width + WIDEST

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return (2 * (WIDEST + self.most_samples) * self.factors.columns + 6 * self.stride) * sizeof(double)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        self.room = <double *>work
        self.heads = self.room + 2 * WIDEST * self.factors.columns
        self.tails = self.heads + self.most_samples * self.factors.columns
        self.balls = self.tails + self.most_samples * self.factors.columns
        self.group_means = self.balls + 3 * self.stride
        self.rounded = self.group_means + 2 * self.stride

    cdef Py_ssize_t least_words(self, const Job *job, Py_ssize_t sample) noexcept nogil:
        return 2 * self.factors.columns

    cdef void arrange(self, const Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        if count <= self.means_ready and not job.varying:
            return
        cdef Py_ssize_t sample, first, i
        cdef double *to = self.group_means
        for sample in range(count):
            self.ends[sample + 1] = self.ends[sample] + self.factors.columns
            first = integer_at(job.columns, start + sample) * self.width
            for i in range(self.width):
                to[i] = self.means[first + i]
            if self.mean_rests != NULL:
                memcpy(to + self.stride, self.mean_rests + first, self.width * sizeof(double))
            to += self.width
        self.means_ready = count

    cdef Py_ssize_t draw(self, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        return first + draw_many(
            NORMAL_DRAW.cells, NORMAL_DRAW.paste, words, stop - first, self.heads + first, self.tails + first
        )

    cdef void multiply_all(self, const Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        """A run of samples with one matrix goes together."""
        cdef Py_ssize_t index, stop
        cdef Py_ssize_t sample = 0
        cdef Factor factor
        while sample < count:
            index = integer_at(job.columns + 1, start + sample)
            stop = sample + 1 if job.columns[1].value_stride else count
            while stop < count and integer_at(job.columns + 1, start + stop) == index:
                stop += 1
            factor = factor_at(self.factors, index)
            loops.multiply(
                &factor, self.heads + self.ends[sample], self.tails + self.ends[sample], stop - sample, self.room,
                self.balls + sample * self.width, self.stride,
            )
            sample = stop

    cdef Py_ssize_t finish(self, Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t lane
        cdef Py_ssize_t lanes = count * self.width
        cdef const double *rests = self.group_means + self.stride if self.mean_rests != NULL else NULL
        self.multiply_all(job, start, count)
        loops.add_means(self.balls, self.stride, self.group_means, rests, lanes)
        self.transform(lanes)
        if rounding.round(self.balls, NULL, self.stride, lanes, job.format, False, self.rounded):
            for lane in range(lanes):
                if self.rounded[lane] != self.rounded[lane] and not self.round_carefully(job, start, lane):
                    count = lane // self.width
                    break
        copy_out(self.rounded, count * self.width, job.out, job.format, start * self.width, 1)
        return count

    cdef void transform(self, Py_ssize_t lanes) noexcept nogil:
        """What a subclass does to the balls before they are rounded."""

    cdef bint round_carefully(self, const Job *job, Py_ssize_t start, Py_ssize_t lane) noexcept nogil:
        cdef double mean = self.group_means[lane]
        if not is_finite(mean):
            self.rounded[lane] = mean
            return True
        self.rounded[lane] = round_ball(load(self.balls, self.stride, lane), 0, job.format, False)
        if self.rounded[lane] == self.rounded[lane]:
            return True
        cdef Py_ssize_t sample = lane // self.width
        cdef Factor factor = factor_at(self.factors, integer_at(job.columns + 1, start + sample))
        cdef Ball total = product_in_balls(
            &factor, lane % self.width, self.heads + self.ends[sample], self.tails + self.ends[sample]
        )
        cdef double rest = self.group_means[self.stride + lane] if self.mean_rests != NULL else 0.0
        self.rounded[lane] = round_ball(add(exact_parameter(mean, rest), total), 0, job.format, False)
        return self.rounded[lane] == self.rounded[lane]

    def exact_means(self, row):
        return self.arrays.numbers().reshape(-1, self.width)[row].tolist()

    def exact(self, stream, parameters, to):
        return definition.sample(self.exact_means(parameters[0]), self.factors.exact(parameters[1]), to, stream)

    def exact_step(self, stream, parameters, Py_ssize_t step):
        normal = definition.draw_normal(stream)
        keep_prefix(normal, self.heads + step, self.tails + step)
        return normal

    def stored_step(self, parameters, Py_ssize_t step):
        return prefix_of(self.heads[step], self.tails[step])

    def exact_values(self, stream, parameters, steps, to):
        means = self.exact_means(parameters[0])
        return definition.coordinates(means, self.factors.exact(parameters[1]), steps, to, stream)


cdef class GaussianCopula(Gaussian):
    """In place of means it takes a `Correlation`."""

    cdef const double *scales
    cdef const TailNode *table

    def __cinit__(self, factors, correlation, count):
        self.scales = <const double *>data_of(correlation.inverse_deviations)
        self.table = <const TailNode *>data_of(correlation.tail_table)

    cdef void transform(self, Py_ssize_t lanes) noexcept nogil:
        loops.normal_cdfs(self.balls, self.stride, lanes, self.scales, self.width, self.table)

    cdef bint round_carefully(self, const Job *job, Py_ssize_t start, Py_ssize_t lane) noexcept nogil:
        self.rounded[lane] = round_ball(load(self.balls, self.stride, lane), 0, job.format, False)
        return self.rounded[lane] == self.rounded[lane]

    def exact(self, stream, parameters, to):
        normals = [definition.draw_normal(stream) for _ in range(self.factors.columns)]
        return self.exact_values(stream, parameters, normals, to)

    def exact_values(self, stream, parameters, steps, to):
        return copula.uniforms(self.factors.exact(0), self.arrays.variances, steps, to, stream)


cdef Ball product_in_balls(
    const Factor *factor, Py_ssize_t row, const double *heads, const double *tails
) noexcept nogil:
    cdef const double *highs = factor.high + row * factor.high_stride
    cdef const double *lows = factor.low + row * factor.low_stride
    cdef Ball total = Ball(0.0, 0.0, 0.0)
    cdef double squares = 0
    cdef Py_ssize_t j
    for j in range(factor.rows[row].length):
        total = add(total, multiply(Ball(highs[j], lows[j], 0.0), long_cell_ball(heads[j], tails[j])))
        squares += heads[j] * heads[j]
    total.radius = inflate(total.radius + 2 * factor.rows[row].error * sqrt(squares))
    return total
