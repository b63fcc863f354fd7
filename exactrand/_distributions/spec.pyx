"""What the fill driver needs to know of a distribution: its parameters, and the sampler for each regime."""

from decimal import MAX_EMAX, MIN_EMIN, Context
from numbers import Rational

from libc.math cimport INFINITY, fabs, floor, nextafter, signbit

from exactrand._source.buffers cimport data_of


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

    cdef bint admits(self, double x) noexcept nogil:
        if self.least <= x <= self.most:
            return not (self.unsigned_zero and signbit(x)) and not (self.whole and floor(x) != x)
        return self.nan and x != x

    cpdef int check(self, value) except -1:
        """For a float, an int or a Fraction."""
        if type(value) is float:
            if self.admits(value):
                return 0
        elif (
            (self.low < value if self.open_low else self.low <= value)
            and (value < self.high if self.open_high else value <= self.high)
            and not (self.whole and value.denominator != 1)
        ):
            return 0
        raise self.error(f"{self.name} must be {self.requirement()}, got {show(value)}")

    def requirement(self):
        needs = ["a whole number"] if self.whole else []
        if (self.open_low and self.low == -INFINITY) or (self.open_high and self.high == INFINITY):
            needs.append("finite")
        if self.low != -INFINITY:
            needs.append(f"above {self.low}" if self.open_low else f"at least {self.low}")
        if self.high != INFINITY:
            needs.append(f"below {self.high}" if self.open_high else f"at most {self.high}")
        return "non-negative, and not -0.0" if self.unsigned_zero else " and ".join(needs) or "a number"

    def survey(self, array):
        """Check a flat array of doubles. Return whether any is NaN, and whether any is extreme."""
        cdef const double *values = <const double *>data_of(array)
        cdef Py_ssize_t i
        cdef bint nan = False, extreme = False
        cdef double x, least = max(self.least, -1e90), most = min(self.most, 1e90) if not self.whole else -1e99
        for i in range(len(array)):
            x = values[i]
            if not (least <= x <= most and fabs(x) >= 1e-90):
                if not self.admits(x):
                    self.check(x)
                nan, extreme = nan or x != x, extreme or is_extreme(x)
        return nan, extreme


cdef class Distribution:
    """`define(*flags)` makes the sampler for the flags that `regime(*parameters)` returns.

    `refuse` is a predicate for bad combinations, and the rule that they break. Both functions must work on
    arrays too. They get floats, unless a parameter is not a double or is extreme (finite, not zero, and
    outside 1e-90 to 1e90); then they get Fractions, so that nothing overflows.

    `width` is the length of a vector sample. A law that `calls_back` runs a user's code, and so holds the
    lock only while it draws a word.
    """

    def __init__(
        self, define, *parameters, regime=None, refuse=None, integer=False, width=None, calls_back=False
    ):
        self.define, self.parameters, self.regime = define, parameters, regime
        self.violation, self.rule = refuse or (None, None)
        self.integer, self.width, self.calls_back = integer, width, calls_back
        self.methods, self.samplers = {}, {}

    cpdef Sampler sampler(self, tuple flags):
        found = self.samplers.get(flags)
        if found is None:
            found = self.samplers.setdefault(flags, self.define(*flags))
        return found

    cdef Distribution by_method(self, method):
        if method == "auto":
            return self
        if not isinstance(method, str) or method not in self.methods:
            names = ", ".join([repr(name) for name in ["auto", *self.methods]])
            raise ValueError(f"method must be one of {names}, got {show(method)}")
        return self.methods[method]

    def refuse(self, values):
        given = ", ".join([f"{p.name}={show(value)}" for p, value in zip(self.parameters, values)])
        raise ValueError(f"{self.rule}, got {given}")
