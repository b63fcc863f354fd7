"""What the fill driver needs to know of a distribution: its parameters, and the sampler for each regime."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from functools import partial
from numbers import Rational

import numpy as np

from libc.math cimport INFINITY, fabs, floor, isfinite, nextafter, signbit
from libc.stdint cimport INT64_MAX, INT64_MIN

from exactrand._source.buffers cimport data_of

from exactrand._engines.sampler import NotANumber


class PrivateName(str):
    """The name of a parameter whose value no error shows. It is what a law adds noise to, and may be confidential."""


def show(value):
    """A value for an error message, kept short."""
    if isinstance(value, Rational):
        top, bottom = int(value.numerator), int(value.denominator)
        if max(top.bit_length(), bottom.bit_length()) <= 128:
            return str(value)
        context = Context(prec=20, Emin=MIN_EMIN, Emax=MAX_EMAX)
        shifts = [max(part.bit_length() - 128, 0) for part in (top, bottom)]
        size = context.divide(top >> shifts[0], bottom >> shifts[1])
        return f"about {context.multiply(size, context.power(2, shifts[0] - shifts[1])):.17g}"
    text = repr(value)
    return text if len(text) <= 80 else text[:77] + "..."


def show_argument(name, value):
    """`show`, but of a private argument only the type, unless it is NaN or infinite."""
    if not isinstance(name, PrivateName) or (isinstance(value, float) and not isfinite(value)):
        return show(value)
    return f"<{type(value).__name__} not shown>"


def name_row(name, shape, row):
    """A row of a batch for an error message, as in alpha[2, 0]."""
    if not shape:
        return name
    return f"{name}[{', '.join([str(index) for index in np.unravel_index(row, shape)])}]"


cdef class Parameter:
    """The values that a parameter may take.

    With `nan` it may be NaN, and so is the result. `unsigned_zero` refuses -0.0, as numpy does for scales.
    An `integer` reaches its sampler as an int64. A `whole` number reaches it as a real, of any size.
    """

    def __init__(
        self, name, *, at_least=None, above=None, at_most=None, below=None, finite=False, nan=False,
        unsigned_zero=False, integer=False, whole=False, error=ValueError,
    ):
        self.name, self.error, self.integer, self.whole = name, error, integer, whole
        self.nan, self.unsigned_zero = nan, unsigned_zero
        self.low = at_least if at_least is not None else above if above is not None else -INFINITY
        self.high = at_most if at_most is not None else below if below is not None else INFINITY
        self.open_low = above is not None or (finite and at_least is None)
        self.open_high = below is not None or (finite and at_most is None)
        self.least = nextafter(self.low, INFINITY) if self.open_low else self.low
        self.most = nextafter(self.high, -INFINITY) if self.open_high else self.high
        if integer:
            self.least_integer = max(self.low + self.open_low, INT64_MIN)
            self.most_integer = min(self.high - self.open_high, INT64_MAX)

    cdef bint admits(self, double x) noexcept nogil:
        if self.least <= x <= self.most:
            return not (self.unsigned_zero and signbit(x)) and not (self.whole and floor(x) != x)
        return self.nan and x != x

    cpdef int check(self, value, tuple shape=(), Py_ssize_t index=0) except -1:
        """For a float, an int or a Fraction, which may be at a flat index of an array of some shape."""
        if type(value) is float:
            if self.admits(value):
                return 0
        elif (
            (self.low < value if self.open_low else self.low <= value)
            and (value < self.high if self.open_high else value <= self.high)
            and not (self.whole and value.denominator != 1)
        ):
            return 0
        place = f" at {name_row(self.name, shape, index)}" if shape else ""
        raise self.error(f"{self.name} must be {self.requirement()}, got {show_argument(self.name, value)}{place}")

    @property
    def has_limit(self):
        """Whether it is compared with a number other than zero."""
        return self.low not in (0, -INFINITY) or self.high not in (0, INFINITY)

    def requirement(self):
        needs = ["a whole number"] if self.whole else []
        if (self.open_low and self.low == -INFINITY) or (self.open_high and self.high == INFINITY):
            needs.append("finite")
        if self.low != -INFINITY:
            needs.append(f"above {self.low}" if self.open_low else f"at least {self.low}")
        if self.high != INFINITY:
            needs.append(f"below {self.high}" if self.open_high else f"at most {self.high}")
        if self.unsigned_zero:
            needs[len(needs) - 1] = "non-negative, and not -0.0"
        return " and ".join(needs) or "a number"

    @property
    def is_never_negative(self):
        return self.low >= 0

    cdef int survey(self, const double *values, Py_ssize_t count, tuple shape) except -1:
        """Check doubles, and return what was found among them."""
        cdef Py_ssize_t i
        cdef int findings = 0
        cdef double least = max(self.least, -MOST_MODERATE)
        cdef double most = min(self.most, MOST_MODERATE) if not self.whole else -INFINITY
        cdef double x
        for i in range(count):
            x = values[i]
            if not (least <= x <= most and fabs(x) >= 1 / MOST_MODERATE):
                if not self.admits(x):
                    self.check(x, shape, i)
                findings |= findings_of(x)
        return findings

    cdef int check_integers(self, const int64_t *values, Py_ssize_t count, tuple shape) except -1:
        """Likewise for counts."""
        cdef Py_ssize_t i
        cdef int64_t all_bits = 0
        for i in range(count):
            if not self.least_integer <= values[i] <= self.most_integer:
                self.check(values[i], shape, i)
            all_bits |= values[i]
        return findings_of_count(all_bits)

    def check_all(self, numbers):
        """For a C-contiguous array of doubles, of integers, or of exact numbers as objects."""
        if numbers.dtype == np.float64:
            self.survey(<const double *>data_of(numbers), numbers.size, numbers.shape)
        elif numbers.dtype == object:
            for index, number in enumerate(numbers.flat):
                self.check(number, numbers.shape, index)
        elif numbers.size:
            for index in numbers.argmin(), numbers.argmax():
                self.check(numbers.item(index), numbers.shape, index)


def as_only_truth(test, *values):
    return (test(*values),)


cdef class Distribution:
    """`define(*flags)` makes the sampler for the flags that `regime(*parameters)` returns.

    `refuse` is a test for bad combinations, and the rule that they break. predicates.pyx compiles both tests.
    `for_objects` may be set to the law that serves dtype=object.

    `width` is the length of a vector sample. A law that `calls_back` runs a user's code, and so holds the
    lock only while it draws a word.
    """

    def __init__(
        self, define, *parameters, regime=None, refuse=None, integer=False, width=None, calls_back=False
    ):
        self.define, self.parameters = define, parameters
        self.integer, self.width, self.calls_back = integer, width, calls_back
        self.methods = {}
        self.samplers = Mixture()
        are_integers = [parameter.integer for parameter in parameters]
        if regime is not None:
            self.regime = Predicates(regime, are_integers)
        if refuse is not None:
            violates, self.rule = refuse
            self.violation = Predicates(partial(as_only_truth, violates), are_integers)

    cpdef Sampler sampler(self, int regime):
        """For a code of the regime's flags, or NAN_REGIME."""
        found = self.samplers.case(regime)
        if found is not None:
            return found
        if regime == NAN_REGIME:
            return self.samplers.add_case(regime, NotANumber(self.width or 1, self.sampler(0).fixed_draws))
        flags = [bool(regime >> j & 1) for j in range(0 if self.regime is None else self.regime.result_count)]
        return self.samplers.add_case(regime, self.define(*flags))

    cdef Distribution by_method(self, method):
        if method == "auto":
            return self
        if not isinstance(method, str) or method not in self.methods:
            names = ", ".join([repr(name) for name in ["auto", *self.methods]])
            raise ValueError(f"method must be one of {names}, got {show(method)}")
        return self.methods[method]

    def refuse(self, values, tuple shape=(), Py_ssize_t index=0):
        """The values may be at a flat index of arrays that are broadcast to some shape."""
        given = ", ".join([f"{p.name}={show_argument(p.name, value)}" for p, value in zip(self.parameters, values)])
        place = f" at {name_row('index ', shape, index)}" if shape else ""
        raise ValueError(f"{self.rule}, got {given}{place}")
