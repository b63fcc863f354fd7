"""Tests on a law's parameters, written as a Python function and run as compiled loops.

A parameter that is not a double is rounded to odd. It then compares as it should with any constant whose last bit
is 0, which every constant that matters to a law has. Anything more is trusted only on doubles, and arithmetic only
on moderate ones, where it cannot overflow. The rest is left to the function itself, on Fractions.
"""

from fractions import Fraction

from libc.math cimport INFINITY, floor, isfinite, nextafter

from exactrand._engines.sampler cimport integer_at, real_at, rest_at
from exactrand._source.platform cimport bits_of

cdef enum:
    REAL, INTEGER, CONSTANT
    LESS, AT_MOST, EQUAL, BOTH, EITHER
    ADD, SUBTRACT, MULTIPLY, DIVIDE, FRACTION

cdef enum:
    MOST_LANES = 64
    ROOM = 1024     # doubles for all terms, which must fit the stack of a small thread


cdef class Term:
    """What the function is called on. It records the operations."""

    cdef readonly int kind
    cdef readonly tuple operands
    cdef readonly object leaf

    def __init__(self, int kind, *operands, leaf=None):
        self.kind = kind
        self.operands = tuple([x if isinstance(x, Term) else Term(CONSTANT, leaf=float(x)) for x in operands])
        self.leaf = leaf

    def __lt__(self, other):
        return Term(LESS, self, other)

    def __gt__(self, other):
        return Term(LESS, other, self)

    def __le__(self, other):
        return Term(AT_MOST, self, other)

    def __eq__(self, other):
        return Term(EQUAL, self, other)

    def __and__(self, other):
        return Term(BOTH, self, other)

    def __or__(self, other):
        return Term(EITHER, self, other)

    def __add__(self, other):
        return Term(ADD, self, other)

    def __sub__(self, other):
        return Term(SUBTRACT, self, other)

    def __rsub__(self, other):
        return Term(SUBTRACT, other, self)

    def __neg__(self):
        return Term(SUBTRACT, 0, self)

    def __mul__(self, other):
        return Term(MULTIPLY, self, other)

    def __rmul__(self, other):
        return Term(MULTIPLY, self, other)

    def __truediv__(self, other):
        return Term(DIVIDE, self, other)

    def __mod__(self, other):
        return Term(FRACTION, self) if other == 1 else NotImplemented

    def __bool__(self):
        raise TypeError("a test on parameters cannot branch: use & and |")


cdef inline double rounded_to_odd(double value, double rest) noexcept nogil:
    return value if rest == 0 or bits_of(value) & 1 else nextafter(value, INFINITY if rest > 0 else -INFINITY)


cdef inline void apply(int kind, const double *a, const double *b, Py_ssize_t lanes, double *out) noexcept nogil:
    """A truth is 1 or 0."""
    cdef Py_ssize_t i
    if kind == LESS:
        for i in range(lanes):
            out[i] = 1.0 if a[i] < b[i] else 0.0
    elif kind == AT_MOST:
        for i in range(lanes):
            out[i] = 1.0 if a[i] <= b[i] else 0.0
    elif kind == EQUAL:
        for i in range(lanes):
            out[i] = 1.0 if a[i] == b[i] else 0.0
    elif kind == BOTH or kind == MULTIPLY:
        for i in range(lanes):
            out[i] = a[i] * b[i]
    elif kind == EITHER:
        for i in range(lanes):
            out[i] = a[i] + b[i] - a[i] * b[i]
    elif kind == ADD:
        for i in range(lanes):
            out[i] = a[i] + b[i]
    elif kind == SUBTRACT:
        for i in range(lanes):
            out[i] = a[i] - b[i]
    elif kind == DIVIDE:
        for i in range(lanes):
            out[i] = a[i] / b[i]
    else:
        for i in range(lanes):
            out[i] = a[i] - floor(a[i])


cdef inline const double *parameter_row(
    int kind, Column column, Py_ssize_t first, Py_ssize_t lanes, double *room
) noexcept nogil:
    cdef Py_ssize_t i
    if kind == INTEGER:
        for i in range(lanes):
            room[i] = integer_at(&column, first + i)
    elif column.rest == NULL and (column.value_stride or lanes == 1):
        return <const double *>(column.value + first * column.value_stride)
    else:
        for i in range(lanes):
            room[i] = rounded_to_odd(real_at(&column, first + i), rest_at(&column, first + i))
    return room


cdef class Predicates:
    """`function(*parameters)` returns a tuple of truths. Truth j is bit j of a *code*."""

    def __cinit__(self, function, list are_integers):
        self.function = function
        truths = function(*[Term(INTEGER if integer else REAL, leaf=i) for i, integer in enumerate(are_integers)])
        known = {}
        for truth in truths:
            self.results[self.result_count] = self.place(truth, known)
            self.result_count += 1

    cdef int place(self, term, dict known) except -1:
        """The index of a term's operation. Equal terms share one."""
        operands = [self.place(x, known) for x in term.operands]
        key = (term.kind, term.leaf, *operands)
        if key in known:
            return known[key]
        if self.operation_count == MOST_TERMS:
            raise ValueError(f"a test on parameters has at most {<int>MOST_TERMS} terms")
        cdef Operation operation = Operation(term.kind, 0, 0, 0)
        if operation.kind == CONSTANT:
            operation.constant = term.leaf
        else:
            operation.a, operation.b = (operands * 2)[:2] if operands else (term.leaf, 0)
        self.has_arithmetic |= operation.kind >= ADD
        self.compares_parameters |= len(operands) == 2 and all([x.kind < CONSTANT for x in term.operands])
        self.operations[self.operation_count] = operation
        known[key] = self.operation_count
        self.operation_count += 1
        return known[key]

    cdef bint can_judge(self, bint inexact, bint extreme) noexcept nogil:
        """Whether `evaluate` is right where some parameter is not a double, or is extreme."""
        return not (inexact and self.compares_parameters) and not ((inexact or extreme) and self.has_arithmetic)

    cdef int code_of_one(self, const Column *columns) noexcept nogil:
        """`evaluate` for one sample."""
        cdef double values[MOST_TERMS]
        cdef const Operation *operation
        cdef int j
        for j in range(self.operation_count):
            operation = &self.operations[j]
            if operation.kind == CONSTANT:
                values[j] = operation.constant
            elif operation.kind < CONSTANT:
                values[j] = parameter_row(operation.kind, columns[operation.a], 0, 1, values + j)[0]
            else:
                apply(operation.kind, values + operation.a, values + operation.b, 1, values + j)
        cdef int code = 0
        for j in range(self.result_count):
            code |= <int>values[self.results[j]] << j
        return code

    cdef void evaluate(self, const Column *columns, Py_ssize_t count, uint8_t *codes) noexcept nogil:
        cdef double room[ROOM]
        cdef Py_ssize_t stride = min(<Py_ssize_t>MOST_LANES, ROOM // self.operation_count // 8 * 8)
        cdef double *own
        cdef const double *rows[MOST_TERMS]
        cdef double sums[MOST_LANES]
        cdef const Operation *operation
        cdef Py_ssize_t lanes, i
        cdef Py_ssize_t first = 0
        cdef int j
        while first < count:
            lanes = min(count - first, stride)
            for j in range(self.operation_count):
                operation = &self.operations[j]
                rows[j] = own = room + j * stride
                if operation.kind < CONSTANT:
                    rows[j] = parameter_row(operation.kind, columns[operation.a], first, lanes, own)
                elif operation.kind == CONSTANT:
                    if first == 0:
                        for i in range(lanes):
                            own[i] = operation.constant
                else:
                    apply(operation.kind, rows[operation.a], rows[operation.b], lanes, own)
            for i in range(lanes):
                sums[i] = rows[self.results[0]][i]
            for j in range(1, self.result_count):
                for i in range(lanes):
                    sums[i] += (1 << j) * rows[self.results[j]][i]
            for i in range(lanes):
                codes[first + i] = <uint8_t><int>sums[i]
            first += lanes

    def exactly(self, values):
        """The code for floats, ints or Fractions."""
        exact = [x if isinstance(x, float) and not isfinite(x) else Fraction(x) for x in values]
        return sum([bool(truth) << j for j, truth in enumerate(self.function(*exact))])
