"""Vectors of counts, a category at a time. Where the filter gives up, the definition draws just that category."""

from functools import partial

from libc.stdint cimport int64_t
from libc.string cimport memset

from exactrand._arithmetic.fast.ball cimport U, Ball
from exactrand._arithmetic.fast.double_functions cimport double_log1p
from exactrand._engines.counts.draw cimport draw_count
from exactrand._engines.counts.plan cimport Plan, Trial, plan_binomial, plan_hypergeometric, plan_of, trial_of
from exactrand._engines.sampler cimport PAUSE_STEPS, Job, Sampler, integer_at
from exactrand._engines.uniform.draw cimport uniform_of
from exactrand._engines.weights.rows cimport WeightRows, accumulate
from exactrand._source.buffers cimport data_of
from exactrand._source.words cimport Words, prefetch, rewind

from exactrand._engines.marginals import definition

cdef enum:
    KEPT_TRIALS = 256       # of the first categories
    KEPT_PLANS = 256        # in a call of at least so many samples; a power of two
    CATEGORY_STEP = 99      # between the plans of two categories; about KEPT_PLANS over the golden ratio squared


cdef extern from *:
    const double LEAST_PAIR "1e-200"            # below it, the absolute errors of tiny weights would count
    const double PRODUCT_SLACK "(1 + 0x1p-40)"  # covers 26 u in two weights, and 4 roundings
    const double ONE_MARGIN "0x1p-44"           # 512 u: x and o are good to 30 u, so each side is to under 200


cdef class Marginals(Sampler):
    """Its parameters are the number of items, and the row. It serves one call.

    A sample that is under way has reached `category` with `left` items. `known_share` is what that
    category got, before a pause or from the definition; or -1.
    """

    cdef Py_ssize_t category, loaded
    cdef int64_t left, known_share

    cdef void set_width(self, Py_ssize_t width) noexcept:
        self.width = width
        self.batch = 1 + 8192 // (1 + width)
        self.category = self.loaded = self.known_share = -1

    cdef void load(self, Py_ssize_t row) noexcept nogil:
        pass

    cdef bint reads_a_word(self) noexcept nogil:
        """Whether a sample of the loaded row is sure to, if it has any items."""
        return False

    cdef int64_t share(self, Py_ssize_t category, int64_t left, Words *words, Py_ssize_t certain) noexcept nogil:
        """-1 on giving up, with the words rewound. If it reads any word, at least `certain` will be read."""
        return -1

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Py_ssize_t i, category, certain
        cdef Py_ssize_t last = self.width - 1
        cdef int64_t left
        cdef int64_t *out
        for i in range(start, stop):
            if integer_at(job.columns + 1, i) != self.loaded:
                self.load(integer_at(job.columns + 1, i))
            out = <int64_t *>job.out + i * self.width
            category = 0
            left = integer_at(job.columns, i)
            if self.known_share >= 0:
                out[self.category] = self.known_share
                category = self.category + 1
                left = self.left - self.known_share
                self.known_share = -1
            certain = job.count - i if not job.varying and self.reads_a_word() else 1
            while left and category < last:
                out[category] = self.share(category, left, words, certain)
                if out[category] < 0:
                    self.category = category
                    self.left = left
                    return i
                if category % PAUSE_STEPS == PAUSE_STEPS - 1:
                    self.category, self.left, self.known_share = category, left, out[category]
                    job.pauses = True
                    return i
                left -= out[category]
                category += 1
            memset(out + category, 0, (last - category) * sizeof(int64_t))
            out[last] = left
        return stop

    def resume(self, stream, parameters, to):
        self.known_share = self.exact_share(stream, parameters[1], self.category, self.left)

    def exact(self, stream, parameters, to):
        items, row = parameters
        return definition.draw(self.width, items, partial(self.exact_share, stream, row))


cdef inline int64_t draw_or_rewind(const Plan *plan, Words *words) noexcept nogil:
    cdef Py_ssize_t mark = words.next
    cdef int64_t count = draw_count(plan, words)
    if count < 0:
        rewind(words, mark)
    return count


cdef struct KeptPlan:
    Py_ssize_t category
    int64_t left
    Plan plan


cdef inline Py_ssize_t plans_for(Py_ssize_t samples) noexcept nogil:
    return KEPT_PLANS if samples >= KEPT_PLANS else 1


cdef class MultivariateHypergeometric(Marginals):
    """`colors` is a contiguous int64 array, whose sum fits an int64."""

    cdef object array
    cdef const int64_t *colors
    cdef int64_t *later     # the items of all later colours
    cdef KeptPlan *plans    # by a hash; samples often reach a category with as many items left
    cdef size_t plan_mask

    def __cinit__(self, colors):
        self.array = colors
        self.colors = <const int64_t *>data_of(colors)
        self.set_width(len(colors))

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return self.width * sizeof(int64_t) + plans_for(count) * sizeof(KeptPlan)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t i
        cdef int64_t total = 0
        self.later = <int64_t *>work
        for i in range(self.width - 1, -1, -1):
            self.later[i] = total
            total += self.colors[i]
        self.plans = <KeptPlan *>(self.later + self.width)
        self.plan_mask = plans_for(count) - 1
        for i in range(plans_for(count)):
            self.plans[i].category = -1
        self.loaded = 0

    cdef bint reads_a_word(self) noexcept nogil:
        return self.colors[0] != 0 and self.later[0] != 0

    cdef int64_t share(self, Py_ssize_t category, int64_t left, Words *words, Py_ssize_t certain) noexcept nogil:
        if self.colors[category] == 0 or self.later[category] == 0:
            return left if self.colors[category] else 0
        prefetch(words, certain, 1)
        cdef KeptPlan *kept = self.plans + ((<size_t>left + CATEGORY_STEP * <size_t>category) & self.plan_mask)
        if kept.category != category or kept.left != left:
            plan_hypergeometric(&kept.plan, self.colors[category], self.later[category], left)
            kept.category = category
            kept.left = left
        return draw_or_rewind(&kept.plan, words)

    def plan(self, Py_ssize_t category, int64_t left):
        cdef Plan plan
        plan_hypergeometric(&plan, self.colors[category], self.later[category], left)
        return plan_of(&plan)

    def exact_share(self, stream, row, Py_ssize_t category, left):
        plan = partial(self.plan, category, left)
        return definition.hypergeometric_share(stream, self.colors[category], self.later[category], left, plan)


cdef inline Ball weight_ball(double weight) noexcept nogil:
    """For a weight or a sum of them, by the budget of `accumulate`."""
    return Ball(weight, 0.0, 20 * U * weight)


cdef inline int64_t small_share(int64_t left, double own, double later, double above) noexcept nogil:
    """0 or 1 where that is plain from a few products, and else -1. `above` is 1 less the uniform, cut to 53 bits.

    Let o = own / later and x = left o. For x < 1 the law is inverted, with no reflection, and

        x - x (x + o) / 2  <=  P(share > 0)  <=  x,        P(share > 1)  <=  x**2 / 2.
    """
    if left * own * PRODUCT_SLACK < above * later:
        return 0
    cdef double odds = own / later
    cdef double x = left * odds
    return 1 if x < 1 and 0.5 * x * x + ONE_MARGIN < above < x - 0.5 * x * (x + odds) - ONE_MARGIN else -1


cdef class Multinomial(Marginals):
    cdef WeightRows rows
    cdef double *room
    cdef const double *weights
    cdef double *later      # the weight of all later categories
    cdef Trial *trials      # of a category against all later ones
    cdef Py_ssize_t kept    # how many of those there are

    def __cinit__(self, WeightRows rows):
        self.rows = rows
        self.set_width(rows.width)

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return 2 * self.width * sizeof(double) + min(self.width, KEPT_TRIALS) * sizeof(Trial)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        self.room = <double *>work
        self.later = self.room + self.width
        self.trials = <Trial *>(self.later + self.width)
        self.kept = min(self.width - 1, <Py_ssize_t>KEPT_TRIALS)
        if not job.varying and count * <double>integer_at(job.columns, 0) < self.width:
            self.kept = 0   # most categories get no item, and need no trial

    cdef void load(self, Py_ssize_t row) noexcept nogil:
        cdef Py_ssize_t last = self.width - 1
        self.weights = self.rows.load(row, self.room)
        self.later[last] = 0
        accumulate(self.weights + last, self.later + last - 1, last, -1)
        cdef Py_ssize_t i
        for i in range(self.kept):
            self.trials[i] = trial_of(weight_ball(self.weights[i]), weight_ball(self.later[i]))
            self.trials[i].log_miss = -double_log1p(self.trials[i].odds) if self.trials[i].odds <= 1 else 1.0
        self.loaded = row

    cdef bint reads_a_word(self) noexcept nogil:
        return self.weights[0] != 0 and self.later[0] != 0

    cdef int64_t share(self, Py_ssize_t category, int64_t left, Words *words, Py_ssize_t certain) noexcept nogil:
        cdef double own = self.weights[category]
        cdef double later = self.later[category]
        cdef Plan plan
        if own == 0 or later == 0:
            return left if own else 0
        if not own + later > LEAST_PAIR:
            return -1
        prefetch(words, certain, 1)
        cdef int64_t small = small_share(left, own, later, uniform_of(~words.buffer[words.next]))
        if small >= 0:
            words.next += 1
            return small
        cdef Trial trial
        if category >= self.kept:
            trial = trial_of(weight_ball(own), weight_ball(later))
        plan_binomial(&plan, left, self.trials + category if category < self.kept else &trial)
        return draw_or_rewind(&plan, words)

    def plan(self, Py_ssize_t row, Py_ssize_t category, int64_t left, rough_own, rough_later):
        """The filter's plan; or where the weights are too small for it, one from the definition's bounds."""
        cdef Plan plan
        if row != self.loaded:
            self.load(row)
        cdef double own = self.weights[category]
        cdef double later = self.later[category]
        if not own + later > LEAST_PAIR:
            own = rough_own / (rough_own + rough_later)
            later = rough_later / (rough_own + rough_later)
        cdef Trial trial = trial_of(weight_ball(own), weight_ball(later))
        plan_binomial(&plan, left, &trial)
        return plan_of(&plan)

    def exact_share(self, stream, row, category, left):
        plan = partial(self.plan, row, category, left)
        return definition.multinomial_share(stream, self.rows.exact_row(row), category, left, plan)
