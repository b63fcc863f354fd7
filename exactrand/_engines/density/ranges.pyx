"""The ranges of lowered graphs in x on an interval: in spans where those serve, and else in far numbers.

A caller keeps the range of each step. The first is that of x, and those of the parameters follow it.
"""

from fractions import Fraction

import numpy as np
from flint import arb

from libc.math cimport NAN, floor
from libc.stdlib cimport calloc, free
from libc.string cimport memcpy

from exactrand._arithmetic.exact.arb cimport DOUBTFUL, INSIDE, OUTSIDE
from exactrand._arithmetic.fast cimport spans
from exactrand._arithmetic.fast.far cimport (
    DOWN, ROUNDING, STEP, UP, Far, bound_of, far_most, far_product, far_sqrt, is_ordinary,
)
from exactrand._arithmetic.fast.far_functions cimport (
    far_arctan, far_bessel_ratio, far_erf, far_erfc, far_exp, far_expm1, far_log1p, far_scaled_i, far_scaled_k,
)
from exactrand._arithmetic.fast.far_ranges cimport (
    Knots, between, difference_of, exactly, floor_at, fraction_of, from_up, hull_of, interp_of, interp_slope_of,
    inverse_size_of, jump_of, log_gamma_of, log_of, log_rising_of, negative_of, product_of, quotient_of, selected,
    sine_of, size_of, sum_of, whole_line,
)
from exactrand._arithmetic.fast.spans cimport ends_of, is_known, range_of, span_of
from exactrand._source.buffers cimport data_of

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._language.graph import doubles_in, in_order, steps_of_term
from exactrand._language.lowering import for_filter


cpdef enum Kernel:
    # Each has the name of its operation.
    ADD, SUBTRACT, EXCESS, MULTIPLY, MULTIPLY_FREELY, DIVIDE, MAXIMUM, BRANCH, HULL, JUMP
    NEGATIVE, ABSOLUTE, SQUARE, INVERSE_SIZE, FLOOR, FRACTION, SQRT, EXP, EXPM1, LOG, LOG1P, SIN, COS, ARCTAN
    ERF, ERFC, LOG_GAMMA, LOG_RISING, LOG_I0E, LOG_K0E, LOG_K1E, BESSEL_RATIO, INTERP, INTERP_SLOPE, DATA, TOTAL

KERNELS = {kernel.name.lower(): kernel.value for kernel in Kernel}

cdef enum:
    GIVEN = -1      # a step that is not worked out


cdef Range rarer(const CompiledStep *step, Range a, Range b) noexcept nogil:
    cdef int operation = step.operation
    cdef int order = operation == LOG_K1E
    if operation == HULL:
        return hull_of(a, b)
    if operation == JUMP:
        return jump_of(a)
    if operation == FLOOR:
        return between(floor_at(a.low), floor_at(a.high), a.domain)
    if operation == FRACTION:
        return fraction_of(a)
    if operation == EXPM1:
        return between(far_expm1(a.low, DOWN), far_expm1(a.high, UP), a.domain)
    if operation == SIN or operation == COS:
        return sine_of(a, operation == COS)
    if operation == ARCTAN:
        return between(far_arctan(a.low, DOWN), far_arctan(a.high, UP), a.domain)
    if operation == ERF:
        return between(far_erf(a.low, DOWN), far_erf(a.high, UP), a.domain)
    if operation == ERFC:
        return between(far_erfc(a.high, DOWN), far_erfc(a.low, UP), a.domain)
    if operation == LOG_GAMMA:
        return log_gamma_of(a)
    if operation == LOG_RISING:
        return log_rising_of(a, b)
    if operation == INTERP:
        return interp_of(Knots(step.doubles, step.doubles + step.count, step.count), a)
    if operation == INTERP_SLOPE:
        return interp_slope_of(Knots(step.doubles, step.doubles + step.count, step.count), a)

    a = from_up(a, Far(0, 0))
    if operation == SQRT:
        return between(far_sqrt(a.low, DOWN), far_sqrt(a.high, UP), a.domain)
    if operation == BESSEL_RATIO:
        return between(far_bessel_ratio(a.low, DOWN), far_bessel_ratio(a.high, UP), a.domain)
    if operation == LOG_I0E:
        return log_of(between(far_scaled_i(a.high, 0, DOWN), far_scaled_i(a.low, 0, UP), a.domain))
    return log_of(between(far_scaled_k(a.high, order, DOWN), far_scaled_k(a.low, order, UP), a.domain))


cdef void apply(const CompiledStep *step, const Value *values, Range *result) noexcept nogil:
    cdef const Range *a = &values[step.a].far
    cdef const Range *b = &values[step.b].far
    cdef Range part
    cdef int operation = step.operation
    if operation == ADD:
        result[0] = sum_of(a[0], b[0])
    elif operation == SUBTRACT or operation == EXCESS:
        result[0] = difference_of(a[0], b[0])
    elif operation == MULTIPLY or operation == MULTIPLY_FREELY:
        result[0] = product_of(a[0], b[0])
    elif operation == DIVIDE:
        result[0] = quotient_of(a[0], b[0])
    elif operation == MAXIMUM:
        result[0] = between(far_most(a.low, b.low), far_most(a.high, b.high), max(a.domain, b.domain))
    elif operation == BRANCH:
        result[0] = selected(a[0], b[0], values[step.c].far)
    elif operation == NEGATIVE:
        result[0] = negative_of(a[0])
    elif operation == ABSOLUTE:
        result[0] = size_of(a[0])
    elif operation == SQUARE:
        part = size_of(a[0])
        result[0] = between(far_product(part.low, part.low, DOWN), far_product(part.high, part.high, UP), a.domain)
    elif operation == INVERSE_SIZE:
        result[0] = inverse_size_of(a[0])
    elif operation == EXP:
        result[0] = between(far_exp(a.low, DOWN), far_exp(a.high, UP), a.domain)
    elif operation == LOG:
        result[0] = log_of(a[0])
    elif operation == LOG1P:
        part = from_up(a[0], Far(-1, 0))
        result[0] = between(far_log1p(part.low, DOWN), far_log1p(part.high, UP), part.domain)
    else:
        result[0] = rarer(step, a[0], b[0])


cdef inline Span apply_to_spans(const CompiledStep *step, const Value *values, Py_ssize_t term) noexcept nogil:
    cdef Span a = values[step.a].span
    cdef Span b = values[step.b].span
    cdef int operation = step.operation
    if operation == ADD:
        return spans.add(a, b)
    elif operation == SUBTRACT or operation == EXCESS:
        return spans.add(a, spans.negative(b))
    elif operation == MULTIPLY or operation == MULTIPLY_FREELY:
        return spans.multiply(a, b)
    elif operation == DIVIDE:
        return spans.multiply(a, spans.inverse(b))
    elif operation == MAXIMUM:
        return spans.maximum(a, b)
    elif operation == BRANCH:
        return spans.branch(a, b, values[step.c].span)
    elif operation == NEGATIVE:
        return spans.negative(a)
    elif operation == ABSOLUTE:
        return spans.absolute(a)
    elif operation == SQUARE:
        return spans.multiply(spans.absolute(a), spans.absolute(a))
    elif operation == INVERSE_SIZE:
        return spans.inverse(spans.absolute(a))
    elif operation == SQRT:
        return spans.root(a)
    elif operation == EXP:
        return spans.exp(a)
    elif operation == LOG:
        return spans.log(a)
    elif operation == LOG1P:
        return spans.log1p(a)
    elif operation == JUMP:
        return Span(0, 0) if a.low == a.high else Span(NAN, NAN)
    elif operation == DATA:
        return spans.checked(step.doubles[term], step.doubles[term])
    cdef bint may_step = (operation == FLOOR or operation == FRACTION) and floor(a.low) < floor(a.high)
    if may_step or not (is_known(a) and is_known(b)):
        return Span(NAN, NAN)
    return span_of(rarer(step, range_of(a), range_of(b)))


cdef Range range_of_number(value, bint is_exact) except *:
    if isinstance(value, float) or value == 0:
        return exactly(value)
    exponent = abs(value.numerator).bit_length() - value.denominator.bit_length()
    exact = value / Fraction(2) ** exponent
    cdef double error = 0 if is_exact and float(exact) == exact else ROUNDING
    cdef double scale = exponent * STEP
    return between(bound_of(float(exact), scale, error, DOWN), bound_of(float(exact), scale, error, UP), INSIDE)


cdef object as_arb(Far a):
    if not is_ordinary(a):
        return arb(a.factor)
    return arb((int(a.factor * 2.0 ** 52), int(Fraction(a.scale) / Fraction(STEP)) - 52))


def _is_changing(node):
    return node.has_x and not node.is_term


cdef class Ranges:
    """`cost` is the number of operations that the first root takes. Of a step with no kernel, nothing is known."""

    def __cinit__(self, roots, Py_ssize_t parameters=0):
        roots = for_filter(roots, KERNELS)
        nodes = in_order(roots)
        places = {}
        self.count = 1 + parameters
        for node in nodes:
            places[node] = 0 if node.operation == "x" else 1 + node.leaf.place if node.operation == "parameter" else -1
            if places[node] < 0:
                places[node] = self.count
                self.count += 1
        self.kept_alive = []
        self.steps = <CompiledStep *>calloc(self.count, sizeof(CompiledStep))
        self.fixed = <Value *>calloc(self.count, sizeof(Value))
        if self.steps == NULL or self.fixed == NULL:
            raise MemoryError()
        order = []

        def section(chosen):
            """Of the nodes that have kernels."""
            first = len(order)
            order.extend([places[node] for node in chosen if node.operation in KERNELS])
            return {"first": first, "stop": len(order), "has_total": any([x.operation == "total" for x in chosen])}

        for node in nodes:
            self.add_step(node, places)
            if node.operation == "total":
                self.steps[<Py_ssize_t>places[node]].term = section(steps_of_term(node.operands[0]))
        self.setup = section([node for node in nodes if not (node.has_x or node.is_term)])
        changing = [[node for node in in_order([root]) if _is_changing(node)] for root in roots]
        sections = np.array([list(section(chosen).values()) for chosen in changing], np.intc)
        totals = [node.operands for node in changing[0] if node.operation == "total"]
        self.cost = 1 + len(changing[0]) + sum([count.leaf * len(steps_of_term(term)) for term, count in totals])

        self.kept_alive += [sections, np.array([*order, 0], np.intc), np.array([places[x] for x in roots], np.intc)]
        self.sections, self.order, self.roots = (
            <const Section *>data_of(sections),
            <const int *>data_of(self.kept_alive[len(self.kept_alive) - 2]),
            <const int *>data_of(self.kept_alive[len(self.kept_alive) - 1]),
        )
        if not parameters:
            self.start(self.fixed, NULL, 0)
            self.setup = Section(0, 0, False)

    def add_step(self, node, dict places):
        cdef Py_ssize_t place = places[node]
        cdef CompiledStep *step = self.steps + place
        step.operation = KERNELS.get(node.operation, GIVEN)
        if node.operation in ("constant", "near"):
            self.fixed[place].far = range_of_number(node.leaf, node.operation == "constant")
        elif step.operation == GIVEN:
            self.fixed[place].far = whole_line(DOUBTFUL if node.operands else OUTSIDE)
        self.fixed[place].span = span_of(self.fixed[place].far)
        if node.operands:
            step.a, step.b, step.c = [places[x] for x in node.operands * 3][:3]
        if isinstance(node.leaf, bytes):
            doubles = np.require(doubles_in(node.leaf), requirements="A")
            self.kept_alive.append(doubles)
            step.doubles = <const double *>data_of(doubles)
            step.count = len(doubles) // 2
        if node.operation == "total":
            step.count = node.operands[1].leaf

    def __dealloc__(self):
        free(self.steps)
        free(self.fixed)

    cdef void run(self, Value *values, Section section) noexcept nogil:
        """In far numbers. The terms of a total may need the span of any step."""
        cdef int place
        for place in self.order[section.first:section.stop]:
            if self.steps[place].operation == TOTAL:
                values[place].far = self.total(values, self.steps + place)
            else:
                apply(self.steps + place, values, &values[place].far)
            if section.has_total:
                values[place].span = span_of(values[place].far)

    cdef void run_spans(self, Value *values, Section section, Py_ssize_t term) noexcept nogil:
        cdef int place
        for place in self.order[section.first:section.stop]:
            values[place].span = apply_to_spans(self.steps + place, values, term)

    cdef Range total(self, Value *values, const CompiledStep *step) noexcept nogil:
        cdef Range rest = exactly(0)
        cdef Span plain = Span(0, 0)
        cdef Span more
        cdef Py_ssize_t term
        cdef int place
        for term in range(step.count):
            self.run_spans(values, step.term, term)
            more = spans.add(plain, values[step.a].span)
            if is_known(more):
                plain = more
                continue
            for place in self.order[step.term.first:step.term.stop]:
                if self.steps[place].operation == DATA:
                    values[place].far = exactly(self.steps[place].doubles[term])
                else:
                    apply(self.steps + place, values, &values[place].far)
            rest = sum_of(rest, values[step.a].far)
        return sum_of(range_of(plain), rest)

    cdef void start(self, Value *values, const Range *parameters, Py_ssize_t count) noexcept nogil:
        """Prepare room for `self.count` values, and work out all that is free of x."""
        cdef int place
        if values != self.fixed:
            memcpy(values, self.fixed, self.count * sizeof(Value))
        for place in range(count):
            values[1 + place].far = parameters[place]
            values[1 + place].span = span_of(parameters[place])
        self.run(values, self.setup)
        for place in self.order[self.setup.first:self.setup.stop]:
            values[place].span = span_of(values[place].far)

    cdef Span quickly(self, Value *values, int root, Span x) noexcept nogil:
        values[0].span = x
        if self.sections[root].has_total or not is_known(x):
            return Span(NAN, NAN)
        self.run_spans(values, self.sections[root], 0)
        return values[self.roots[root]].span

    cdef Range over(self, Value *values, int root, Range x) noexcept nogil:
        """Far numbers may show a sign that a span leaves open."""
        cdef Span quick = self.quickly(values, root, span_of(x))
        if quick.low > 0 or quick.high < 0:
            return range_of(quick)
        values[0].far = x
        self.run(values, self.sections[root])
        return values[self.roots[root]].far

    cdef Span ends_over(self, Value *values, int root, Span x) noexcept nogil:
        """For doubles of any size. It is the whole line where the root may be undefined."""
        cdef Span quick = self.quickly(values, root, spans.checked(x.low, x.high))
        if is_known(quick):
            return quick
        values[0].far = range_of(x)
        self.run(values, self.sections[root])
        cdef Range found = values[self.roots[root]].far
        return ends_of(found if found.domain == INSIDE else whole_line(INSIDE))

    cdef object room(self):
        """An array that is prepared, for graphs with no parameter."""
        room = np.empty(self.count * sizeof(Value), np.uint8)
        self.start(<Value *>data_of(room), NULL, 0)
        return room

    def between(self, low, high, int root=0):
        """For exact ends, as a range of interval.py."""
        room = self.room()
        cdef Range x = hull_of(range_of_number(low, True), range_of_number(high, True))
        cdef Range found = self.over(<Value *>data_of(room), root, x)
        return interval.Range(as_arb(found.low), as_arb(found.high), Domain(found.domain))
