"""Samplers for the count laws: from a guide for many samples of one law, and side by side for parameter arrays."""

from libc.stdint cimport int64_t

from exactrand._engines.alias cimport pick
from exactrand._engines.counts.blocks cimport MOST_SCANS, SCAN_LANES, CountLoops, Scans
from exactrand._engines.counts.draw cimport SCAN_MARGIN, draw_count
from exactrand._engines.counts.plan cimport (
    INVERTED, MOST_INVERTED, Plan, Trial, complement_ball, parameter_ball, plan_binomial, plan_hypergeometric,
    plan_negative_binomial, plan_of, plan_poisson, trial_of,
)
from exactrand._engines.sampler cimport Column, Job, Sampler, integer_at, real_at, rest_at
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.uniform.draw cimport uniform_of
from exactrand._source.words cimport Words, prefetch, rewind, take

from exactrand._arithmetic.exact.rationals import approximate
from exactrand._engines.counts import definition

cdef const CountLoops *loops = <CountLoops *>loops_of("counts")

include "guides.pxi"

cdef enum:
    GUIDED = 12         # samples from which a guide pays
    SLICED = 8192       # and from which slices do
    SCANS_PAY = 16      # samples from which scans go side by side
    PLANS = 64          # that are worked out together, so that the processor can overlap them


cdef extern from *:
    const double LONG_SCAN "1e-5"       # a law with a smaller P(0) waits with its like


cdef struct Waiting:
    # Short scans take the lanes from the first up, and long ones from the last down.
    Scans scans
    int shorts, longs
    Py_ssize_t samples[MOST_SCANS]
    Py_ssize_t marks[MOST_SCANS]
    int64_t origins[MOST_SCANS]
    int64_t directions[MOST_SCANS]


cdef inline void join(Waiting *waiting, const Plan *plan, Py_ssize_t sample, Words *words) noexcept nogil:
    cdef bint is_long = plan.first < LONG_SCAN
    cdef int lane = pick(is_long, MOST_SCANS - 1 - waiting.longs, waiting.shorts)
    waiting.longs += is_long
    waiting.shorts += 1 - is_long
    waiting.samples[lane] = sample
    waiting.marks[lane] = words.next
    waiting.origins[lane] = plan.origin
    waiting.directions[lane] = plan.direction
    waiting.scans.z[lane] = plan.z
    waiting.scans.a[lane] = plan.a
    waiting.scans.first[lane] = plan.first
    waiting.scans.uniform[lane] = uniform_of(take(words))


cdef Py_ssize_t finish(
    Waiting *waiting, int first, int stop, double step, int64_t *out, Words *words, Py_ssize_t reached
) noexcept nogil:
    """Scan and write some lanes. Returns `reached`, or an earlier sample that is left open and rewound to."""
    cdef Scans *scans = &waiting.scans
    cdef int lane
    cdef int whole_first = first & -SCAN_LANES
    cdef int whole_stop = (stop + SCAN_LANES - 1) & -SCAN_LANES
    for lane in range(whole_first if first else stop, first or whole_stop):
        scans.z[lane] = scans.a[lane] = scans.uniform[lane] = 0
        scans.first[lane] = 1
    loops.scan(scans, whole_first, whole_stop, step, SCAN_MARGIN)
    for lane in range(first, stop):
        if scans.count[lane] >= 0:
            out[waiting.samples[lane]] = waiting.origins[lane] + waiting.directions[lane] * <int64_t>scans.count[lane]
        elif waiting.samples[lane] < reached:
            reached = waiting.samples[lane]
            rewind(words, waiting.marks[lane])
    return reached


cdef class CountSampler(Sampler):
    cdef void plan_at(self, Plan *plan, const Column *columns, Py_ssize_t i) noexcept nogil:
        pass

    cdef void plan_run(self, Plan *plans, const Column *columns, Py_ssize_t start, int count) noexcept nogil:
        cdef int i
        for i in range(count):
            self.plan_at(plans + i, columns, start + i)

    def plan(self, parameters):
        """The plan for exact parameters, of which the first `integer_count` are int64."""
        cdef Column columns[3]
        cdef double reals[3][2]
        cdef int64_t integers[3]
        cdef Plan plan
        cdef Py_ssize_t i
        for i, parameter in enumerate(parameters):
            if i < self.integer_count:
                integers[i] = parameter
                columns[i] = Column(<char *>&integers[i], NULL, 0)
            else:
                reals[i][0], reals[i][1] = approximate(parameter)
                columns[i] = Column(<char *>&reals[i][0], <char *>&reals[i][1], 0)
        self.plan_at(&plan, columns, 0)
        return plan_of(&plan)

    def exact(self, stream, parameters, to):
        return self.define(stream, self.plan(parameters), *parameters)

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        """With fixed parameters, it starts with the plan."""
        if job.varying:
            return sizeof(Waiting)
        if count < GUIDED:
            return sizeof(Plan)
        return sizeof(Guide) if count < SLICED else max(sizeof(Guide), sizeof(Slices))

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Plan *plan = <Plan *>work
        if job.varying:
            return
        self.plan_at(plan, job.columns, 0)
        if count >= GUIDED and plan.stairs == INVERTED:
            build_guide(<Guide *>work, count)
        elif count >= SLICED:
            clear_slices(<Slices *>work)

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        if job.varying:
            return self.settle_varying(<Waiting *>work, job, words, start, stop)
        cdef const Plan *plan = <Plan *>work
        cdef int64_t *out = <int64_t *>job.out
        cdef Py_ssize_t mark
        if job.count >= GUIDED and plan.stairs == INVERTED:
            return settle_guided(<Guide *>work, out, words, start, stop)
        while start < stop:
            prefetch(words, (job.count - start) * (1 if plan.stairs == INVERTED else 2), 64)
            if job.count >= SLICED and plan.stairs >= 0:
                start = settle_sliced(<Slices *>work, out, words, start, stop - 1)
            mark = words.next
            out[start] = draw_count(plan, words)
            if out[start] < 0:
                rewind(words, mark)
                break
            start += 1
        return start

    cdef Py_ssize_t settle_varying(
        self, Waiting *waiting, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """An inverted sample takes one word whatever its value, so its scan can wait for others to join it.

        That is a guess, so no fresh word is drawn while any scan waits.
        """
        cdef Plan plans[PLANS]
        cdef const Plan *plan
        cdef int64_t *out = <int64_t *>job.out
        cdef Py_ssize_t i, mark, end, reached
        cdef bint was_speculating = words.speculating
        while start < stop:
            end = min(stop, start + MOST_SCANS - 2 * SCAN_LANES)
            prefetch(words, stop - start, 3 * (end - start))
            waiting.shorts = waiting.longs = 0
            reached = end
            for i in range(end - start):
                if i % PLANS == 0:
                    self.plan_run(plans, job.columns, start + i, min(PLANS, end - start - i))
                plan = plans + i % PLANS
                mark = words.next
                if plan.stairs == INVERTED and plan.b_step == 0 and mark < words.end and end - start >= SCANS_PAY:
                    join(waiting, plan, start + i, words)
                    words.speculating = True
                    continue
                out[start + i] = draw_count(plan, words)
                if out[start + i] < 0:
                    reached = start + i
                    end = reached if words.starved and words.speculating and not was_speculating else end
                    rewind(words, mark)
                    break
            words.speculating = was_speculating
            reached = finish(waiting, 0, waiting.shorts, plans[0].a_step, out, words, reached)
            reached = finish(waiting, MOST_SCANS - waiting.longs, MOST_SCANS, plans[0].a_step, out, words, reached)
            if reached < end:
                return reached
            start = end
        return stop


cdef class Poisson(CountSampler):
    integer_count, define = 0, staticmethod(definition.poisson)

    cdef void plan_at(self, Plan *plan, const Column *columns, Py_ssize_t i) noexcept nogil:
        plan_poisson(plan, parameter_ball(real_at(columns, i), rest_at(columns, i)), False)

    cdef void plan_run(self, Plan *plans, const Column *columns, Py_ssize_t start, int count) noexcept nogil:
        """The narrow laws first and then the wide, so that the processor need not guess which each is."""
        cdef int order[PLANS]
        cdef int i
        cdef int narrow = 0
        cdef bint is_wide
        for i in range(count):
            is_wide = real_at(columns, start + i) > MOST_INVERTED
            order[pick(is_wide, count - 1 - (i - narrow), narrow)] = i
            narrow += 1 - is_wide
        for i in order[:count]:
            plan_poisson(plans + i, parameter_ball(real_at(columns, start + i), rest_at(columns, start + i)), True)


cdef class Binomial(CountSampler):
    integer_count, define = 1, staticmethod(definition.binomial)

    cdef void plan_at(self, Plan *plan, const Column *columns, Py_ssize_t i) noexcept nogil:
        cdef double p = real_at(columns + 1, i), rest = rest_at(columns + 1, i)
        cdef Trial trial = trial_of(parameter_ball(p, rest), complement_ball(p, rest))
        plan_binomial(plan, integer_at(columns, i), &trial)


cdef class NegativeBinomial(CountSampler):
    integer_count, define = 0, staticmethod(definition.negative_binomial)

    cdef void plan_at(self, Plan *plan, const Column *columns, Py_ssize_t i) noexcept nogil:
        cdef double p = real_at(columns + 1, i), rest = rest_at(columns + 1, i)
        plan_negative_binomial(
            plan, parameter_ball(real_at(columns, i), rest_at(columns, i)), p, complement_ball(p, rest)
        )


cdef class Hypergeometric(CountSampler):
    integer_count, define = 3, staticmethod(definition.hypergeometric)

    cdef void plan_at(self, Plan *plan, const Column *columns, Py_ssize_t i) noexcept nogil:
        plan_hypergeometric(plan, integer_at(columns, i), integer_at(columns + 1, i), integer_at(columns + 2, i))
