"""What the fill driver needs to know of a distribution: its parameters, and the sampler for each regime."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from numbers import Rational

import numpy as np

from cpython.pycapsule cimport PyCapsule_GetPointer
from libc.math cimport INFINITY, floor, isfinite, nextafter, signbit
from libc.stdint cimport INT64_MAX, INT64_MIN

from exactrand._engines.sampler cimport NAN_REGIME
from exactrand._source.buffers cimport data_of

from exactrand._engines.sampler import NotANumber
from exactrand._language.lowering import lowering
from exactrand._language.paths import Refusal


cdef extern from *:
    const double LEAST_DOUBLE "0x1p-1074"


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
    def limits(self):
        """The least and the most double that it admits."""
        return self.least, self.most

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
        """Check doubles. Returns whether any is NaN."""
        cdef Py_ssize_t i
        cdef bint has_nan = False
        cdef double least = max(self.least, LEAST_DOUBLE) if self.unsigned_zero else self.least
        cdef double most = self.most if not self.whole else -INFINITY
        cdef double x
        for i in range(count):
            x = values[i]
            if not least <= x <= most:
                if not self.admits(x):
                    self.check(x, shape, i)
                has_nan |= x != x
        return has_nan

    cdef int check_integers(self, const int64_t *values, Py_ssize_t count, tuple shape) except -1:
        cdef Py_ssize_t i
        for i in range(count):
            if not self.least_integer <= values[i] <= self.most_integer:
                self.check(values[i], shape, i)
        return 0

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


cdef class Distribution:
    """`outline()` is called at its first use. It gives a sampler, or a tree of paths.py whose leaves are samplers,
    refusals, and functions that make a sampler. `for_objects` may be set to the law that serves dtype=object.

    `width` is the length of a vector sample. A law that `calls_back` runs a user's code, and so holds the
    lock only while it draws a word. `define` is the function of a formula, which another formula may call.
    """

    def __init__(self, outline, *parameters, integer=False, width=None, calls_back=False, define=None):
        self.outline, self.parameters, self.define = outline, parameters, define
        self.integer, self.width, self.calls_back = integer, width, calls_back
        self.methods = {}
        self.samplers = Mixture()

    def set_single(self, capsule):
        self.single = <Single>PyCapsule_GetPointer(capsule, NULL)

    cpdef Guards traced(self):
        if self.guards is None:
            guards = Guards(self.outline(), lowering(), [parameter.integer for parameter in self.parameters])
            if self.guards is None:     # another thread may have been first
                self.guards = guards
        return self.guards

    @property
    def has_refusals(self):
        return any([isinstance(leaf, Refusal) for leaf in self.traced().leaves])

    cpdef Sampler sampler(self, int regime):
        """None for a regime that is refused. A NaN makes the draws of the first regime that is not."""
        found = self.samplers.case(regime)
        if found is not None:
            return found
        leaves = self.traced().leaves
        if regime == NAN_REGIME:
            first = [isinstance(leaf, Refusal) for leaf in leaves].index(False)
            return self.samplers.add_case(regime, NotANumber(self.width or 1, self.sampler(first).fixed_draws))
        leaf = leaves[regime]
        if isinstance(leaf, Refusal):
            return None
        return self.samplers.add_case(regime, leaf if isinstance(leaf, Sampler) else leaf())

    cdef Distribution by_method(self, method):
        if method == "auto":
            return self
        if not isinstance(method, str) or method not in self.methods:
            names = ", ".join([repr(name) for name in ["auto", *self.methods]])
            raise ValueError(f"method must be one of {names}, got {show(method)}")
        return self.methods[method]

    def refuse(self, refusal, values, tuple shape=(), Py_ssize_t index=0):
        """The values may be at a flat index of arrays that are broadcast to some shape."""
        given = ", ".join([f"{p.name}={show_argument(p.name, value)}" for p, value in zip(self.parameters, values)])
        place = f" at {name_row('index ', shape, index)}" if shape else ""
        message = f"{refusal.rule or 'the law refuses these parameters'}, got {given}{place}" if given else refusal.rule
        try:
            error = refusal.error(message)
        except TypeError:   # a user's kind of error may take other arguments
            error = ValueError(message)
        raise error from None
