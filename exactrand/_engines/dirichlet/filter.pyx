"""Dirichlet vectors in balls, a chunk at a time. A step is one positive alpha; the zeros take no part.

With alphas under 1, the variate with the least score leads its sample: its exp is taken out of all, so that the
sum cannot underflow. A common factor cancels in the shares, so a rough score will do unless the alphas are tiny.
"""

import numpy as np

from libc.math cimport INFINITY, NAN
from libc.stdint cimport int32_t, uint8_t
from libc.string cimport memset

from exactrand._arithmetic.fast.ball cimport Ball, add, divide, load, point, save
from exactrand._arithmetic.fast.ball_rounding cimport round_ball
from exactrand._arithmetic.fast.formats cimport (
    BIAS, FLOAT64, Format, biased_exponent, item_size, power_of_two, store,
)
from exactrand._engines.alias cimport pick
from exactrand._engines.cells.draw cimport long_cell_ball
from exactrand._engines.dirichlet.blocks cimport (
    KINDS, LEAST_RATIO, ONE, SMALL, STRIDE, Boosts, Chunk, DirichletLoops, Span, scaled_alpha,
)
from exactrand._engines.dirichlet.rows cimport CERTAIN, DRAWN, INFINITE, AlphaRows, Summary, is_under_one
from exactrand._engines.groups cimport CHUNK, GroupSampler, keep_prefix, prefix_of
from exactrand._engines.sampler cimport Job, Variate, integer_at
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.simd.rounding cimport RoundingLoops, copy_out
from exactrand._engines.walk cimport DrawSlot, Walk, WalkLoops, add_draw
from exactrand._source.buffers cimport data_of
from exactrand._source.words cimport Words

from exactrand._engines.cells.filter import CellVariate
from exactrand._engines.cells.table import EXPONENTIAL
from exactrand._engines.dirichlet import definition
from exactrand._engines.gamma.filter import GammaVariate

cdef const DirichletLoops *loops = <DirichletLoops *>loops_of("dirichlet")
cdef const RoundingLoops *rounding = <RoundingLoops *>loops_of("rounding")
cdef const WalkLoops *walks = <WalkLoops *>loops_of("walk")
cdef Variate KEPT_NORMALS = GammaVariate()
cdef Variate EXPONENTIALS = CellVariate(EXPONENTIAL, signed=False, long=True)
cdef double NO_RESTS[CHUNK]
cdef object empty = np.empty


cdef extern from *:
    const double MOST_LEADING_SCORE "0x1p20"
    # From this alpha on, the leader's gap from its own rough score is under 2**-16, and as precise as any other gap.
    const double LEAST_ROUGH_ALPHA "0x1p-20"


cdef struct Lead:
    Py_ssize_t step     # of the leader, or -1 for none
    Ball score
    double unit


cdef Lead NO_LEAD = Lead(-1, point(0.0), 1.0)


cdef class Dirichlet(GroupSampler):
    """Its one parameter is the row. The arrays have an entry for each step of the group."""

    cdef AlphaRows rows
    cdef object memory
    cdef Chunk *chunk
    cdef const double *alphas
    cdef const double *rests        # NULL for zeros
    cdef double *gathered           # room for those two, unless a lone row is used as it is
    cdef int32_t *places            # among the values of the group; only if some alpha is 0
    cdef double *heads
    cdef double *tails
    cdef double *boost_heads
    cdef double *boost_tails
    cdef double *terms              # for each chunk, unless they are so cheap that they are worked out again
    cdef Py_ssize_t capacity
    cdef Py_ssize_t arranged        # samples that the arrays are ready for, if all have one row
    cdef double shapes[CHUNK]       # for the steps from `shapes_from` on
    cdef uint8_t kinds[CHUNK]
    cdef Py_ssize_t shapes_from
    cdef Walk kind_walks[KINDS]
    cdef DrawSlot kind_slots[KINDS][2]
    cdef Walk *by_kind[KINDS]
    cdef Walk *only_kind            # of that chunk, or NULL
    cdef Py_ssize_t roots_ready     # lanes of the first chunk
    cdef Py_ssize_t listed_for      # the steps that the list of boosts serves again, or -1

    def __cinit__(self, AlphaRows rows, Py_ssize_t count):
        """`count` is that of the samples. numpy's memory has large pages, and those not touched cost nothing."""
        self.rows = rows
        self.set_size(rows.width, rows.width)
        self.most_samples = max(min(self.most_samples, count), 1)
        self.capacity = self.most_samples * rows.width
        self.memory = empty(7 * self.capacity + 4 * STRIDE * (self.capacity // CHUNK + 1))
        self.heads = <double *>data_of(self.memory)
        self.tails = self.heads + self.capacity
        self.boost_heads = self.tails + self.capacity
        self.boost_tails = self.boost_heads + self.capacity
        self.gathered = self.boost_tails + self.capacity
        self.places = <int32_t *>(self.gathered + 2 * self.capacity)
        self.terms = self.gathered + 3 * self.capacity
        cdef int kind
        for kind in range(KINDS):
            self.by_kind[kind] = &self.kind_walks[kind]
            self.kind_walks[kind].stride = self.capacity
            self.kind_walks[kind].shape_mask = -1
            self.kind_walks[kind].slots = self.kind_slots[kind]
            add_draw(self.by_kind[kind], EXPONENTIALS if kind == ONE else KEPT_NORMALS, self.heads)
        add_draw(self.by_kind[<int>SMALL], EXPONENTIALS, self.boost_heads)

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return sizeof(Chunk)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        self.chunk = <Chunk *>work
        self.chunk.any_vast = self.rows.any_vast

    cdef inline const Summary *summary(self, const Job *job, Py_ssize_t sample) noexcept nogil:
        return self.rows.summaries + integer_at(job.columns, sample)

    cdef Py_ssize_t least_words(self, const Job *job, Py_ssize_t sample) noexcept nogil:
        return self.summary(job, sample).words

    cdef void arrange(self, const Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        if count <= self.arranged and not job.varying:
            return
        cdef Py_ssize_t sample
        cdef Py_ssize_t first_row = integer_at(job.columns, start)
        cdef bint in_place = not self.rows.any_zero
        for sample in range(count):
            self.ends[sample + 1] = self.ends[sample] + self.summary(job, start + sample).positive
            in_place &= integer_at(job.columns, start + sample) == first_row + sample
        if in_place:
            self.alphas = self.rows.values + first_row * self.width
            self.rests = self.rows.rests + first_row * self.width if self.rows.rests != NULL else NULL
        else:
            self.alphas = self.gathered
            self.rests = self.gathered + self.capacity if self.rows.rests != NULL else NULL
            for sample in range(count):
                self.gather(integer_at(job.columns, start + sample), sample)
        self.arranged = count
        self.shapes_from = -1
        self.roots_ready = 0
        self.listed_for = -1

    cdef inline void gather(self, Py_ssize_t row, Py_ssize_t sample) noexcept nogil:
        """Copy the positive alphas. A zero is written too, and then written over.

        The caller may have changed the row since it was counted, so the search never passes its end.
        """
        cdef const double *values = self.rows.values + row * self.width
        cdef Py_ssize_t step = self.ends[sample]
        cdef Py_ssize_t i = 0
        while step < self.ends[sample + 1]:
            self.gathered[step] = values[i]
            self.places[step] = sample * self.width + i
            if self.rests != NULL:
                self.gathered[self.capacity + step] = self.rows.rests[row * self.width + i]
            step += (values[i] > 0) | (i == self.width - 1)
            i += i < self.width - 1

    cdef inline const double *rests_from(self, Py_ssize_t step) noexcept nogil:
        return self.rests + step if self.rests != NULL else <const double *>NO_RESTS

    cdef Py_ssize_t draw(self, Words *words, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        if self.rows.all_ones:
            return first + EXPONENTIALS.draw(words, self.heads + first, self.tails + first, NULL, NULL, stop - first)
        cdef Py_ssize_t origin = first - first % CHUNK
        if self.shapes_from != origin:
            self.prepare_walks(origin)
        if self.only_kind != NULL:
            return walks.lanes(self.only_kind, words, first, stop, False)
        return walks.mixed(self.by_kind, self.kinds - origin, words, first, stop, NULL)

    cdef void prepare_walks(self, Py_ssize_t origin) noexcept nogil:
        """For the chunk from a step on."""
        cdef Py_ssize_t lanes = min(self.ends[self.arranged] - origin, CHUNK)
        cdef int occurring = loops.shapes(self.alphas + origin, self.rests_from(origin), lanes, self.shapes, self.kinds)
        cdef Py_ssize_t kind
        self.only_kind = NULL
        for kind in range(KINDS):
            self.kind_walks[kind].slots[0].shapes = self.shapes - origin
            if occurring == 1 << kind:
                self.only_kind = self.by_kind[kind]
        self.shapes_from = origin

    cdef inline Lead find_lead(self, double largest, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """For a `largest` alpha under 1. Any variate would do as the leader, so the search needs no care."""
        cdef Lead lead = Lead(first, point(0.0), power_of_two(min(BIAS - biased_exponent(largest), BIAS)))
        cdef Py_ssize_t step
        cdef double score
        cdef double least = INFINITY
        for step in range(first, stop):
            score = self.boost_heads[step] / (self.alphas[step] * lead.unit)
            lead.step = pick(score < least, step, lead.step)
            least = min(least, score)
        cdef Ball boost = long_cell_ball(self.boost_heads[lead.step], self.boost_tails[lead.step])
        lead.score = divide(boost, scaled_alpha(self.alphas[lead.step], self.rests_from(lead.step)[0], lead.unit))
        if not lead.score.high < MOST_LEADING_SCORE:
            lead.score = point(NAN)
        return lead

    cdef inline void spread_lead(self, Lead lead, Py_ssize_t origin, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
        """List the boosts of some steps, in a chunk that starts at `origin`. A leader with a step has the gap 0.

        A stretch is cut off at 1 / LEAST_RATIO. There a gap is either still too far to matter, or else open.
        """
        cdef Boosts *boosts = &self.chunk.boosts
        cdef const double *rests = self.rests_from(origin)
        cdef Py_ssize_t lane
        cdef Py_ssize_t earlier = boosts.count
        cdef Py_ssize_t count = earlier
        for lane in range(first - origin, stop - origin):
            boosts.lanes[count] = lane
            count += is_under_one(self.alphas[origin + lane], rests[lane])
        boosts.count = count
        cdef double stretch = min(lead.unit, 1 / LEAST_RATIO)
        for lane in range(earlier, count):
            boosts.units[lane] = lead.unit
            boosts.stretches[lane] = stretch
            save(boosts.leaders, STRIDE, lane, lead.score)
        if first <= lead.step < stop:   # then all are listed
            boosts.stretches[earlier + lead.step - first] = 0

    cdef void list_boosts(self, const Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        """For a group in one chunk. Unless it has a tiny row, the list depends on the alphas alone."""
        cdef Boosts *boosts = &self.chunk.boosts
        cdef Py_ssize_t sample, first, stop
        cdef double largest
        cdef Lead lead
        self.listed_for = self.ends[count]
        boosts.count = boosts.rough_count = 0
        for sample in range(count):
            first = self.ends[sample]
            stop = self.ends[sample + 1]
            if first == stop:
                continue
            largest = self.summary(job, start + sample).largest
            lead = NO_LEAD
            if largest < LEAST_ROUGH_ALPHA:
                lead = self.find_lead(largest, first, stop)
                self.listed_for = -1
            elif largest < 1:
                boosts.rough[boosts.rough_count] = Span(boosts.count, boosts.count + stop - first)
                boosts.rough_count += 1
            self.spread_lead(lead, 0, first, stop)

    cdef inline double *terms_from(self, Py_ssize_t step) noexcept nogil:
        return self.terms + (0 if self.rows.all_ones else step // CHUNK * 4 * STRIDE)

    cdef const double *work_out_terms(self, Py_ssize_t first, Py_ssize_t lanes, bint is_new_list) noexcept nogil:
        """Returns what is to be summed."""
        cdef Chunk *chunk = self.chunk
        chunk.alphas = self.alphas + first
        chunk.rests = self.rests_from(first)
        chunk.heads = self.heads + first
        chunk.tails = self.tails + first
        chunk.boost_heads = self.boost_heads + first
        chunk.boost_tails = self.boost_tails + first
        chunk.terms = self.terms_from(first)
        if self.rows.all_ones:
            loops.exponentials(chunk, lanes)
            return chunk.terms
        if first > 0 or lanes > self.roots_ready:
            loops.roots(chunk, lanes)
            self.roots_ready = lanes if first == 0 else 0
        loops.gammas(chunk, lanes, self.rows.any_one)
        if not self.rows.has_powers:
            return chunk.terms
        if is_new_list:
            loops.divisors(chunk, lanes)
        loops.boost(chunk, lanes)
        return chunk.addends

    cdef Py_ssize_t round_in_balls(self, Format format, Py_ssize_t lanes, double *rounded) noexcept nogil:
        """Returns `lanes`, or the first that is left open."""
        cdef Chunk *chunk = self.chunk
        cdef const double *powers = chunk.terms + 3 * STRIDE if self.rows.has_powers else NULL
        cdef Py_ssize_t lane
        loops.divide(chunk, lanes)
        if rounding.round(chunk.first, powers, STRIDE, lanes, format, False, rounded):
            for lane in range(lanes):
                if rounded[lane] != rounded[lane]:
                    rounded[lane] = round_ball(
                        load(chunk.first, STRIDE, lane), powers[lane] if powers != NULL else 0.0, format, False
                    )
                if rounded[lane] != rounded[lane]:
                    return lane
        return lanes

    cdef Py_ssize_t write_shares(self, Job *job, Py_ssize_t origin, Py_ssize_t first, Py_ssize_t lanes) noexcept nogil:
        """The group's values start at `origin`. Returns `lanes`, or the first that is left open."""
        cdef double room[CHUNK]
        cdef bint in_place = job.format == FLOAT64 and not self.rows.any_zero
        cdef double *rounded = <double *>job.out + origin + first if in_place else &room[0]
        cdef Py_ssize_t lane
        if job.format != FLOAT64 or not loops.round(self.chunk, self.rows.has_powers, lanes, rounded):
            lanes = self.round_in_balls(job.format, lanes, room)
            rounded = room
        if self.rows.any_zero:
            for lane in range(lanes):
                store(job.out, job.format, origin + self.places[first + lane], rounded[lane])
        elif rounded == room:
            copy_out(rounded, lanes, job.out, job.format, origin + first, 1)
        return lanes

    cdef void write_undrawn(self, Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        """The values that no variate decides."""
        cdef Py_ssize_t size = item_size(job.format)
        cdef Py_ssize_t sample, i
        cdef const Summary *summary
        cdef double alpha, value
        memset(<char *>job.out + start * self.width * size, 0, count * self.width * size)
        for sample in range(start, start + count):
            summary = self.summary(job, sample)
            if summary.outcome != DRAWN:
                for i in range(self.width):
                    alpha = self.rows.values[integer_at(job.columns, sample) * self.width + i]
                    value = NAN
                    if summary.outcome == CERTAIN:
                        value = alpha > 0
                    elif summary.outcome == INFINITE and alpha < INFINITY:
                        value = 0
                    store(job.out, job.format, sample * self.width + i, value)

    cdef Py_ssize_t finish(self, Job *job, Py_ssize_t start, Py_ssize_t count) noexcept nogil:
        if self.rows.any_zero:
            self.write_undrawn(job, start, count)
        cdef Py_ssize_t steps = self.ends[count]
        if steps > CHUNK:
            return self.finish_long(job, start)
        cdef bint is_new_list = self.rows.has_powers and self.listed_for != steps
        if is_new_list:
            self.list_boosts(job, start, count)
        loops.totals(self.chunk, self.work_out_terms(0, steps, is_new_list), self.ends, count, self.width)
        cdef Py_ssize_t written = self.write_shares(job, start * self.width, 0, steps)
        while self.ends[count] > written:
            count -= 1
        return count

    cdef bint finish_long(self, Job *job, Py_ssize_t sample) noexcept nogil:
        cdef Py_ssize_t steps = self.ends[1]
        cdef double largest = self.summary(job, sample).largest
        cdef Lead lead = self.find_lead(largest, 0, steps) if largest < 1 else NO_LEAD
        cdef Ball total = point(0.0)
        cdef Py_ssize_t chunks = (steps + CHUNK - 1) // CHUNK
        cdef Py_ssize_t index, first, lanes, lane
        for index in range(chunks):
            first = index * CHUNK
            lanes = min(steps - first, CHUNK)
            if self.rows.has_powers:
                self.chunk.boosts.count = self.chunk.boosts.rough_count = 0
                self.spread_lead(lead, first, first, first + lanes)
            total = add(total, loops.total(self.chunk, self.work_out_terms(first, lanes, True), lanes))
        cdef Ball inverse = divide(point(1.0), total)
        for lane in range(CHUNK):
            save(self.chunk.inverses, STRIDE, lane, inverse)
        for index in range(chunks):
            first = index * CHUNK
            lanes = min(steps - first, CHUNK)
            self.chunk.terms = self.terms_from(first)
            if self.rows.all_ones:
                self.work_out_terms(first, lanes, False)
            if self.write_shares(job, sample * self.width, first, lanes) < lanes:
                return False
        return True

    def exact(self, stream, parameters, to):
        return definition.sample(self.rows.exact_row(parameters[0]).tolist(), to, stream)

    def alpha_at(self, row, Py_ssize_t step):
        return self.rows.exact_row(row).item(self.places[step] if self.rows.any_zero else step)

    def exact_step(self, stream, parameters, Py_ssize_t step):
        gamma = definition.draw_gamma(self.alpha_at(parameters[0], step), stream)
        keep_prefix(gamma.main, self.heads + step, self.tails + step)
        if gamma.boost is not None:
            keep_prefix(gamma.boost, self.boost_heads + step, self.boost_tails + step)
        return gamma

    def stored_step(self, parameters, Py_ssize_t step):
        alpha = self.alpha_at(parameters[0], step)
        boost = prefix_of(self.boost_heads[step], self.boost_tails[step]) if alpha < 1 else None
        return definition.Gamma(alpha, prefix_of(self.heads[step], self.tails[step]), boost)

    def exact_values(self, stream, parameters, steps, to):
        return definition.shares(self.rows.exact_row(parameters[0]).tolist(), steps, to, stream)
