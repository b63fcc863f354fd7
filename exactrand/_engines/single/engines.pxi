# The regimes that are not formulas, under the names of their samplers.

from libc.math cimport NAN
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport point
from exactrand._arithmetic.fast.formats cimport FRACTION_BITS, TOP_BIT
from exactrand._engines.cells.draw cimport NEXT_DIGIT, Paste
from exactrand._engines.counts.draw cimport attempt, scan
from exactrand._engines.counts.plan cimport (
    INVERTED, Plan, Trial, complement_ball, plan_binomial, plan_negative_binomial, plan_poisson, trial_of,
)
from exactrand._engines.uniform.draw cimport first_digits
from exactrand._engines.uniform.stretch cimport double_below, stretch_of, stretched


cdef inline double uniform_sampler(Source source) noexcept nogil:
    cdef uint64_t word = take(source)
    return first_digits(word) if IS_USUAL(word >> FRACTION_BITS != 0) else NAN


cdef inline double cell_sampler(Source source, const Cells *cells, bint is_signed) noexcept nogil:
    cdef Pair x
    return x.high if draw_pasted(source, cells, Paste(NEXT_DIGIT, 0, TOP_BIT if is_signed else 0), False, &x) else NAN


cdef inline double stretched_uniform(Source source, double low, double high) noexcept nogil:
    by = stretch_of(Pair(low, 0), Pair(high, 0))
    cdef uint64_t first = take(source)
    return double_below(by, stretched(by, first, take(source)))


cdef int64_t under_staircase(void *state, NextWord next, Tape *tape, const Plan *plan) noexcept nogil:
    cdef Source source = Source(state, next, tape, NULL)
    cdef uint64_t first
    cdef int64_t offset = 0
    cdef Verdict verdict
    for _ in range(PATIENCE):
        tape.count = 0
        first = take(source)
        verdict = attempt(plan, first, take(source), &offset)
        if verdict != Verdict.REJECTED:
            return plan.centre + offset if verdict == Verdict.ACCEPTED else -1
    return -1


cdef inline double planned_count(Source source, const Plan *plan) noexcept nogil:
    """As `draw_count`, for a result that a double holds."""
    cdef int64_t k = -1
    if plan.stairs == INVERTED:
        k = scan(plan, take(source))
    elif plan.stairs >= 0:
        k = under_staircase(source.state, source.next, source.tape, plan)
    cdef int64_t count = plan.origin + plan.direction * k
    return <double>count if IS_USUAL(k >= 0 and count >> FRACTION_BITS == 0) else NAN


cdef inline double poisson(Source source, double rate) noexcept nogil:
    cdef Plan plan
    plan_poisson(&plan, point(rate), False)
    return planned_count(source, &plan)


cdef inline double binomial(Source source, double n, double p) noexcept nogil:
    cdef Plan plan
    cdef Trial trial = trial_of(point(p), complement_ball(p, 0))
    plan_binomial(&plan, <int64_t>n, &trial)
    return planned_count(source, &plan)


cdef inline double negative_binomial(Source source, double n, double p) noexcept nogil:
    cdef Plan plan
    plan_negative_binomial(&plan, point(n), p, complement_ball(p, 0))
    return planned_count(source, &plan)
