"""Karney's Algorithm D (ACM TOMS 42, 2016), in machine words if they suffice, and else in Python's integers.

Lengths are counted in a `unit` that makes loc and scale whole. For a sign s and Algorithm N's whole part k,
`first` is the ceiling of scale k + s loc, and lies `start` above it. Candidate j is s (first + j).
"""

from cpython.object cimport PyObject
from libc.math cimport ceil, fabs, floor
from libc.stdint cimport uint64_t

from exactrand._coins.continuous.karney cimport draw_is_negative, keeps_fraction, propose_whole
from exactrand._coins.lazy_digits cimport LazyDigits, make_lazy_digits
from exactrand._coins.lazy_uniform cimport (
    Curve, Lazy, Ratio, Sample, Side, clear, complement, extend, is_below_ratio, set_ratio,
)
from exactrand._source.digits cimport DigitSource, begin_step, fail
from exactrand._source.platform cimport leading_zeros, product_high

# If an integer lies within REACH scales of loc, a round succeeds with chance above 1/500: that is
# (1 - exp(-1/2)) exp(-REACH**2 / 2) / 2. Then MAX_ROUNDS fail with chance under 2**-1500.
REACH = 3

cdef enum:
    MAX_ROUNDS = 524288


cdef struct Lattice:
    Curve x                     # (start + unit j) / scale, as a curve in the u that gives j = floor(steps u)
    Ratio first_step, last_step     # 1 / steps, and 1 less that
    bint negative
    bint overshoots             # x >= 1 for the last j
    bint starts_at_zero
    # Used only if `x.exact` is NULL. loc is `centre` units above `whole`, and unit * steps <= 2**62.
    int64_t unit, scale, steps, whole, centre, first, start


cdef class WideLattice:
    """The last fields of a `Lattice` in Python's integers, with a `whole` of 0."""

    cdef object unit, scale, steps, centre, first, start

    def enclose(self, digits, scale):
        least, most = digits * self.steps // scale, ((digits + 1) * self.steps - 1) // scale
        return self.start + self.unit * least, self.start + self.unit * most, self.scale


cdef inline int64_t floor_of_lower_end(const Lazy *u, uint64_t factor) noexcept nogil:
    return product_high(u.limbs[0], factor)


cdef inline int64_t ceiling_of_upper_end(const Lazy *u, uint64_t factor) noexcept nogil:
    """For fewer than 64 binary digits and a factor under 2**63."""
    cdef uint64_t end = (u.limbs[0] >> 1) + (<uint64_t>1 << (63 - u.count))
    return product_high(end, 2 * factor) + (end * 2 * factor != 0)


cdef Side compare_in_words(const Lazy *y, const void *data, const Lazy *u) noexcept nogil:
    """`WideLattice.enclose` against y, with nothing rounded."""
    cdef const Lattice *at = <const Lattice *>data
    if ceiling_of_upper_end(y, at.scale) <= at.start + at.unit * floor_of_lower_end(u, at.steps):
        return Side.BELOW
    if floor_of_lower_end(y, at.scale) >= at.start + at.unit * (ceiling_of_upper_end(u, at.steps) - 1):
        return Side.ABOVE
    return Side.STRADDLING


cdef void place_in_integers(Digits *digits, Lattice *at, int64_t k) noexcept with gil:
    cdef WideLattice x = <WideLattice>at.x.exact
    try:
        edge = x.scale * k + (-x.centre if at.negative else x.centre)
        x.first = -(-edge // x.unit)
        x.start = x.first * x.unit - edge
        at.overshoots, at.starts_at_zero = x.start + x.unit * (x.steps - 1) >= x.scale, x.start == 0
    except BaseException as error:
        fail(digits, error)


cdef inline void place_in_words(Lattice *at, int64_t k) noexcept nogil:
    cdef int64_t _i
    cdef bint carry = not at.negative and at.centre > 0
    at.first = -at.whole if at.negative else at.whole + carry
    at.start = at.centre if at.negative else at.unit * carry - at.centre
    for _i in range(k):
        at.start += at.unit * at.steps - at.scale
        carry = at.start >= at.unit
        at.first, at.start = at.first + at.steps - carry, at.start - at.unit * carry
    at.overshoots, at.starts_at_zero = at.start + at.unit * (at.steps - 1) >= at.scale, at.start == 0


cdef void accept_candidate(Digits *digits, Lattice *at, Lazy *u) noexcept nogil:
    """Leave a sign, `first` and u that give i with chance proportional to exp(-((i - loc) / scale)**2 / 2).

    Each i is a candidate for just one sign, k and j with x in [0, 1), and there abs(i - loc) / scale = k + x.
    So Algorithm N's steps give it that chance. They draw only the digits of j that they need.
    """
    cdef int64_t k
    for _ in range(MAX_ROUNDS):
        begin_step(digits)
        k = propose_whole(digits, NULL)
        if digits.failed:
            return
        if k < 0:
            continue
        at.negative = draw_is_negative(digits)
        if at.x.exact == NULL:
            place_in_words(at, k)
        else:
            place_in_integers(digits, at, k)
        clear(u)
        if at.overshoots and not is_below_ratio(digits, u, &at.last_step):
            continue    # x >= 1
        if k == 0 and at.negative and at.starts_at_zero and is_below_ratio(digits, u, &at.first_step):
            continue    # i = loc, which the other sign has counted
        if keeps_fraction(digits, k, u, &at.x):
            return
    digits.failed = True


cdef int64_t small_discrete_normal(Digits *digits, double loc, double scale) noexcept nogil:
    """For binary digits with no `source`. It fails unless the parameters fit a `Lattice`.

    The step's cut-off keeps k under 2**21, so nothing overflows.
    """
    cdef Lattice at
    cdef Lazy u
    cdef double part = loc - <double><int64_t>loc if fabs(loc) < 4e18 else 0.0    # exact, and of loc's sign
    if not (fabs(loc) < 4e18 and 0 < scale < 1e12):
        digits.failed = True
        return 0
    at.steps = <int64_t>ceil(scale)
    at.unit = <int64_t>1 << (leading_zeros(at.steps) - 2)
    if floor(scale * at.unit) != scale * at.unit or floor(part * at.unit) != part * at.unit:
        digits.failed = True
        return 0
    at.scale, at.whole = <int64_t>(scale * at.unit), <int64_t>loc - (part < 0)
    at.centre = <int64_t>(part * at.unit) + at.unit * (part < 0)
    at.first_step = Ratio((<uint64_t>1 << 63) // <uint64_t>at.steps, at.steps & (at.steps - 1) == 0, NULL, NULL)
    at.last_step = at.first_step
    complement(&at.last_step)
    at.x = Curve(exact=NULL, filter=compare_in_words, data=&at)
    accept_candidate(digits, &at, &u)
    while not digits.failed and u.count < 64:
        if ceiling_of_upper_end(&u, at.steps) - floor_of_lower_end(&u, at.steps) == 1:
            at.first += floor_of_lower_end(&u, at.steps)
            return -at.first if at.negative else at.first
        extend(digits, &u)
    digits.failed = True
    return 0


def discrete_normal(DigitSource source, loc, scale):
    """For rationals of any size."""
    cdef WideLattice x = WideLattice.__new__(WideLattice)
    cdef Lattice at
    cdef Sample u
    (loc_top, loc_bottom), (scale_top, scale_bottom) = loc.as_integer_ratio(), scale.as_integer_ratio()
    x.unit, x.scale, x.centre = loc_bottom * scale_bottom, scale_top * loc_bottom, loc_top * scale_bottom
    x.steps = -(-scale_top // scale_bottom)
    last = x.steps - 1
    set_ratio(&at.first_step, 1, x.steps)
    set_ratio(&at.last_step, last, x.steps)
    at.x = Curve(exact=<PyObject *>x, filter=NULL, data=NULL)
    u.negative = u.half = u.whole = 0
    with source.lock:
        accept_candidate(&source.digits, &at, &u.fraction)
        source.check()
        size = x.first + int(make_lazy_digits(LazyDigits, source, &u, None)._floor(x.steps, 1))
    return -size if at.negative else size
