"""The range of a traced function on an interval, by interval arithmetic in far numbers.

The floats are numbered in order. Index 0 is zero, and that of infinity stands for 2**1024.
"""

from fractions import Fraction

import numpy as np

from cpython.exc cimport PyErr_CheckSignals
from libc.math cimport INFINITY, floor
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from exactrand._arithmetic.exact.arb cimport DOUBTFUL, INSIDE, OUTSIDE
from exactrand._arithmetic.fast.far cimport (
    DOWN, ROUNDING, STEP, UP, as_double, bound_of, far_inverse, far_of, far_product, far_sqrt, far_sum, is_below,
    is_ordinary, is_under, negated,
)
from exactrand._arithmetic.fast.far_functions cimport (
    HALF_PI, far_arctan, far_erf, far_erfc, far_exp, far_expm1, far_log, far_log1p, far_log_gamma, sine_bound,
)
from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport from_bits

from exactrand._language.graph import in_order
from exactrand._language.lowering import for_filter


cpdef enum Kernel:
    # Each has the name of its operation.
    X, NEGATIVE, ABSOLUTE, SQUARE, INVERSE_SIZE, FLOOR, FRACTION, SQRT, EXP, EXPM1, LOG, LOG1P
    SIN, COS, ARCTAN, ERF, ERFC, LOG_GAMMA, ADD, SUBTRACT, EXCESS, MULTIPLY, MULTIPLY_FREELY, DIVIDE, MAXIMUM, BRANCH

KERNELS = {kernel.name.lower(): kernel.value for kernel in Kernel}

cdef enum:
    FIXED = -1          # a step whose range is set once

cdef enum:
    SMALL_ANGLE = -30   # under 2**this, the sine is the angle to 2**-60
    LARGE_ANGLE = 40
    WHOLE_BITS = 52     # from 2**this up, a far number is whole
    MASS_RANGE = 50     # a mass has an exponent within 2**±this

cdef Far ZERO = far_of(0), ONE = far_of(1), ENDLESS = far_of(INFINITY)

# log Gamma is least at 1.46163..., where it is -0.121486...
cdef Far BEFORE_LEAST = far_of(1.4616), AFTER_LEAST = far_of(1.4617), LEAST_LOG_GAMMA = far_of(-0.1214863)


cdef Far far_at(long long index) noexcept nogil:
    cdef double size = from_bits(index if index >= 0 else -index)
    cdef Far value = far_of(size) if size < INFINITY else Far(1, 1024 * STEP)
    return value if index >= 0 else negated(value)


cdef inline Range between(Far low, Far high, int domain) noexcept nogil:
    cdef Range result
    result.low = low
    result.high = high
    result.domain = domain
    return result


cdef inline Far least(Far a, Far b) noexcept nogil:
    return a if is_below(a, b) else b


cdef inline Far most(Far a, Far b) noexcept nogil:
    return b if is_below(a, b) else a


cdef inline Range from_up(Range a, Far start) noexcept nogil:
    """The part of a range that a function defined from `start` up can take."""
    if not is_below(a.low, start):
        return a
    return between(start, most(a.high, start), OUTSIDE if is_below(a.high, start) else max(a.domain, <int>DOUBTFUL))


cdef Range size_of(Range a) noexcept nogil:
    return between(most(most(a.low, negated(a.high)), ZERO), most(a.high, negated(a.low)), a.domain)


cdef Range product_of(Range a, Range b, int domain) noexcept nogil:
    if a.low.factor >= 0 and b.low.factor >= 0:
        return between(far_product(a.low, b.low, DOWN), far_product(a.high, b.high, UP), domain)
    cdef Range result = between(ENDLESS, negated(ENDLESS), domain)
    cdef Far first, second
    cdef int corner
    for corner in range(4):
        first = a.high if corner & 1 else a.low
        second = b.high if corner & 2 else b.low
        result.low = least(result.low, far_product(first, second, DOWN))
        result.high = most(result.high, far_product(first, second, UP))
    return result


cdef Range inverse_of(Range a) noexcept nogil:
    if a.low.factor == a.high.factor == 0:
        return between(negated(ENDLESS), ENDLESS, OUTSIDE)
    if a.low.factor < 0 < a.high.factor:
        return between(negated(ENDLESS), ENDLESS, a.domain)
    cdef Far low = far_inverse(a.high, DOWN) if a.high.factor else negated(ENDLESS)
    return between(low, far_inverse(a.low, UP) if a.low.factor else ENDLESS, a.domain)


cdef Range inverse_size_of(Range a) noexcept nogil:
    a = size_of(a)
    return inverse_of(a) if a.high.factor else between(ENDLESS, ENDLESS, a.domain)


cdef Range difference_of(Range a, Range b, int domain) noexcept nogil:
    return between(far_sum(a.low, negated(b.high), DOWN), far_sum(a.high, negated(b.low), UP), domain)


cdef Far floor_at(Far a) noexcept nogil:
    if is_under(a, 0):
        return negated(ONE) if a.factor < 0 else ZERO
    return far_of(floor(as_double(a))) if is_under(a, WHOLE_BITS) else a


cdef Range fraction_of(Range a) noexcept nogil:
    cdef Far whole = floor_at(a.low)
    if is_below(whole, floor_at(a.high)) or not is_under(whole, WHOLE_BITS):
        return between(ZERO, ONE, a.domain)
    if not is_below(whole, a.high):
        return between(ZERO, ZERO, a.domain)
    a = difference_of(a, between(whole, whole, INSIDE), a.domain)
    return between(most(a.low, ZERO), a.high, a.domain)


cdef Far sine_at(Far a, int quarters, int side) noexcept nogil:
    if is_under(a, SMALL_ANGLE):
        return bound_of(1, 0, ROUNDING, side) if quarters else bound_of(a.factor, a.scale, ROUNDING, side)
    return far_of(sine_bound(as_double(a), quarters, side))


cdef double quarter_turns(Far a, int side) noexcept nogil:
    cdef double x = 0 if is_under(a, SMALL_ANGLE) else as_double(a) / HALF_PI
    return x + side * (2 * ROUNDING * (x if x > 0 else -x) + power_of_two(<int>SMALL_ANGLE))


cdef Range sine_of(Range a, int quarters) noexcept nogil:
    """Of the angle plus so many quarter turns. It is at an end of the range, unless that holds a crest or a trough."""
    if not (is_under(a.low, LARGE_ANGLE) and is_under(a.high, LARGE_ANGLE)):
        return between(negated(ONE), ONE, a.domain)
    cdef long long before = <long long>floor(quarter_turns(a.low, DOWN)) + quarters
    cdef long long passed = <long long>floor(quarter_turns(a.high, UP)) + quarters - before
    cdef Far low = least(sine_at(a.low, quarters, DOWN), sine_at(a.high, quarters, DOWN))
    cdef Far high = most(sine_at(a.low, quarters, UP), sine_at(a.high, quarters, UP))
    cdef bint has_crest = passed > (0 - before) & 3
    cdef bint has_trough = passed > (2 - before) & 3
    return between(negated(ONE) if has_trough else low, ONE if has_crest else high, a.domain)


cdef Range log_gamma_of(Range a) noexcept nogil:
    cdef Far low = LEAST_LOG_GAMMA
    if is_below(a.high, BEFORE_LEAST) or is_below(AFTER_LEAST, a.low):
        low = least(far_log_gamma(a.low, DOWN), far_log_gamma(a.high, DOWN))
    return between(low, most(far_log_gamma(a.low, UP), far_log_gamma(a.high, UP)), a.domain)


cdef Range selected(Range condition, Range a, Range b) noexcept nogil:
    cdef Range result = a if condition.low.factor > 0 else b
    if condition.low.factor <= 0 < condition.high.factor:
        result = between(least(a.low, b.low), most(a.high, b.high), max(a.domain, b.domain))
        if (a.domain == OUTSIDE) != (b.domain == OUTSIDE):
            result = b if a.domain == OUTSIDE else a
            result.domain = DOUBTFUL
    result.domain = max(result.domain, condition.domain)
    return result


cdef Far rising(int operation, Far a, int side) noexcept nogil:
    if operation == SQRT:
        return far_sqrt(a, side)
    if operation == EXP:
        return far_exp(a, side)
    if operation == EXPM1:
        return far_expm1(a, side)
    if operation == LOG:
        return far_log(a, side)
    if operation == LOG1P:
        return far_log1p(a, side)
    return far_arctan(a, side) if operation == ARCTAN else far_erf(a, side)


cdef Range apply(const CompiledStep *step, const Range *values) noexcept nogil:
    cdef Range a = values[step.a]
    cdef Range b = values[step.b]
    cdef int domain = max(a.domain, b.domain)
    if step.operation == ADD:
        return between(far_sum(a.low, b.low, DOWN), far_sum(a.high, b.high, UP), domain)
    if step.operation == SUBTRACT or step.operation == EXCESS:
        return difference_of(a, b, domain)
    if step.operation == MULTIPLY or step.operation == MULTIPLY_FREELY:
        return product_of(a, b, domain)
    if step.operation == DIVIDE:
        b = inverse_of(b)
        return product_of(a, b, max(a.domain, b.domain))
    if step.operation == MAXIMUM:
        return between(most(a.low, b.low), most(a.high, b.high), domain)
    if step.operation == BRANCH:
        return selected(a, b, values[step.c])
    if step.operation == NEGATIVE:
        return between(negated(a.high), negated(a.low), domain)
    if step.operation == INVERSE_SIZE:
        return inverse_size_of(a)
    if step.operation == FLOOR:
        return between(floor_at(a.low), floor_at(a.high), domain)
    if step.operation == FRACTION:
        return fraction_of(a)
    if step.operation == ABSOLUTE:
        return size_of(a)
    if step.operation == SQUARE:
        return product_of(size_of(a), size_of(a), domain)
    if step.operation == SIN or step.operation == COS:
        return sine_of(a, step.operation == COS)
    if step.operation == ERFC:
        return between(far_erfc(a.high, DOWN), far_erfc(a.low, UP), domain)
    if step.operation == LOG_GAMMA:
        return log_gamma_of(from_up(a, ZERO))
    if step.operation == SQRT or step.operation == LOG or step.operation == LOG1P:
        a = from_up(a, negated(ONE) if step.operation == LOG1P else ZERO)
    return between(rising(step.operation, a.low, DOWN), rising(step.operation, a.high, UP), a.domain)


cdef Range range_of_constant(value, bint is_exact) except *:
    if isinstance(value, float) or value == 0:
        return between(far_of(value), far_of(value), INSIDE)
    exponent = abs(value.numerator).bit_length() - value.denominator.bit_length()
    exact = value / Fraction(2) ** exponent
    cdef double error = 0 if is_exact and float(exact) == exact else ROUNDING
    cdef double scale = exponent * STEP
    return between(bound_of(float(exact), scale, error, DOWN), bound_of(float(exact), scale, error, UP), INSIDE)


cdef inline void put_mass(double *row, Far mass, int side) noexcept nogil:
    """As a factor and an exponent. One that is out of range is moved outward."""
    cdef double limit = power_of_two(<int>MASS_RANGE)
    row[0] = mass.factor
    row[1] = max(min(mass.scale / STEP, limit), -limit)
    if is_ordinary(mass) and row[1] == side * limit:
        row[0] = INFINITY if side == UP else 0.0


cdef class Ranges:
    """For a lowered graph. Of a step that has no kernel here, nothing is known."""

    def __cinit__(self, root):
        places = {node: place for place, node in enumerate(in_order(for_filter([root], KERNELS)))}
        self.count = len(places)
        self.steps = <CompiledStep *>calloc(self.count, sizeof(CompiledStep))
        self.fixed = <Range *>calloc(self.count, sizeof(Range))
        if self.steps == NULL or self.fixed == NULL:
            raise MemoryError()
        cdef Py_ssize_t i
        for node, i in places.items():
            self.steps[i] = CompiledStep(KERNELS.get(node.operation, FIXED), 0, 0, 0, False)
            if node.operation in ("constant", "near"):
                self.fixed[i] = range_of_constant(node.leaf, node.operation == "constant")
            elif self.steps[i].operation == FIXED:
                self.fixed[i] = between(negated(ENDLESS), ENDLESS, DOUBTFUL if node.operands else OUTSIDE)
            elif node.operands:
                self.steps[i].a, self.steps[i].b, self.steps[i].c = [places[x] for x in node.operands * 3][:3]
                self.steps[i].varies = node.is_random
                self.fixed[i] = apply(self.steps + i, self.fixed)

    def __dealloc__(self):
        free(self.steps)
        free(self.fixed)

    cdef void start(self, Range *values) noexcept nogil:
        """Prepare room for `count` ranges."""
        memcpy(values, self.fixed, self.count * sizeof(Range))

    cdef Range over(self, Range *values, Far low, Far high) noexcept nogil:
        cdef Py_ssize_t i
        for i in range(self.count):
            if self.steps[i].operation == X:
                values[i] = between(low, high, INSIDE)
            elif self.steps[i].varies:
                values[i] = apply(self.steps + i, values)
        return values[self.count - 1]

    def masses(self, lows, highs):
        """For int64 arrays of indices, a row for each interval between them:

            a lower bound on its mass, as a factor and an exponent; an upper bound likewise; its `Domain`

        The lower bound is 0 where the function may be undefined. The factors have the signs of its bounds.
        """
        result = np.empty((len(lows), 5))
        room = np.empty(self.count * sizeof(Range), np.uint8)
        cdef double *row = <double *>data_of(result)
        cdef Range *values = <Range *>data_of(room)
        cdef Far low, high
        cdef Range found
        self.start(values)
        for first, last in zip(lows.tolist(), highs.tolist(), strict=True):
            low = far_at(first)
            high = far_at(last)
            found = self.over(values, low, high)
            if found.domain != INSIDE:
                found.low = least(found.low, ZERO)
            put_mass(row, far_product(found.low, far_sum(high, negated(low), DOWN), DOWN), DOWN)
            put_mass(row + 2, far_product(found.high, far_sum(high, negated(low), UP), UP), UP)
            row[4] = found.domain
            row += 5
            PyErr_CheckSignals()
        return result

    def at(self, long long first, long long last):
        """For tests: the ends of the range, each as a factor and an exponent, and its domain."""
        room = np.empty(self.count * sizeof(Range), np.uint8)
        self.start(<Range *>data_of(room))
        cdef Range found = self.over(<Range *>data_of(room), far_at(first), far_at(last))
        return (found.low.factor, found.low.scale / STEP), (found.high.factor, found.high.scale / STEP), found.domain
