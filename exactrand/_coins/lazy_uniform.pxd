"""Lazy uniforms, and their comparisons with each other, with rationals and with curves.

Each comparison reads a digit only if those in hand leave it open. In base 2 there are short cuts, which read
the same digits as the general loops in lazy_uniform.pyx.
"""

from cpython.object cimport PyObject
from libc.stdint cimport uint64_t

from exactrand._source.digits cimport Digits, skip_bits
from exactrand._source.platform cimport leading_zeros


cdef struct Lazy:
    # A uniform on (0, 1). Its first `count` digits are packed from the top of `limbs`, followed by zeros.
    int count
    uint64_t limbs[37]      # 2 * TIE_BITS, and one to spare


cdef struct Sample:
    # The real (whole + half / 2 + fraction), or its negative. `half` is set only in an odd base.
    bint negative, half
    uint64_t whole
    Lazy fraction


cdef struct Ratio:
    # A rational in [0, 1]. The two ints are borrowed, and needed only if the digits have a `source`.
    uint64_t head           # floor(2**63 * value)
    bint ends               # the floor drops nothing
    PyObject *numerator
    PyObject *denominator


cdef enum Side:
    ABOVE
    BELOW
    STRADDLING      # the digits in hand do not settle it
    UNKNOWN         # a filter cannot tell which of the three


cdef struct Curve:
    # A function on [0, 1], defined by `exact.enclose` (see polynomial.py). `filter` may be NULL; it is asked
    # only about fewer than 53 binary digits. If `exact` is NULL, `data` points to exact `Terms`.
    PyObject *exact
    Side (*filter)(const Lazy *y, const void *data, const Lazy *x) noexcept nogil
    const void *data


cdef struct Terms:
    # A polynomial in doubles.
    const double *coefficients      # lowest degree first
    int degree
    int exact_places        # up to this many binary places of the argument, Horner's rule rounds nothing
    double margin           # a bound on its error otherwise


cdef uint64_t extend(Digits *digits, Lazy *x) noexcept nogil
cdef Side filter_polynomial(const Lazy *y, const void *data, const Lazy *x) noexcept nogil
cdef bint is_below(Digits *digits, Lazy *new, Lazy *old) noexcept nogil
cdef bint is_below_half_slowly(Digits *digits, Lazy *x) noexcept nogil
cdef bint is_below_ratio_slowly(Digits *digits, Lazy *x, const Ratio *ratio) noexcept nogil
cdef bint is_under(Digits *digits, Lazy *y, const Curve *curve, Lazy *x) noexcept nogil
cdef int set_ratio(Ratio *ratio, numerator, denominator) except -1
cdef object numerator_of(const Digits *digits, const Lazy *x, uint64_t whole)


cdef inline void clear(Lazy *x) noexcept nogil:
    x.count = x.limbs[0] = 0


cdef inline uint64_t first_of_pairs(uint64_t bits) noexcept nogil:
    """The first bit of each of the top eight pairs, gathered at the top."""
    cdef uint64_t pairs = bits >> 48 & 0xAAAA
    pairs = (pairs | pairs << 1) & 0xCCCC
    pairs = (pairs | pairs << 2) & 0xF0F0
    return ((pairs | pairs << 4) & 0xFF00) << 48


cdef inline bint draw_is_below(Digits *digits, Lazy *new, Lazy *old) noexcept nogil:
    """Make `new` a fresh uniform, and say if it is below `old`.

    In base 2 the buffered bits match some of old's digits. If they match all, the rest come in pairs (new's,
    then old's) until a pair differs. Both cases are worked out together, as a branch would be a coin toss.
    """
    cdef uint64_t top = <uint64_t>1 << 63, bits = digits.bits, head = old.limbs[0], rest, last, value
    cdef int known = old.count, same, tied, pairs, spent
    if known <= 40:
        same = leading_zeros(bits ^ head | top >> known)
        tied = -(same == known)
        rest = bits << same
        pairs = leading_zeros((rest ^ rest << 1) & 0xAAAA000000000000ULL | top >> 16) >> 1 & tied
        spent = same + 2 * pairs + 1 - tied
        if spent <= digits.left and pairs < 8:
            last = top >> (same + pairs)
            value = (bits ^ (rest ^ first_of_pairs(rest)) >> same) & (0 - last)
            new.limbs[0], new.count = value, same + pairs + 1
            old.limbs[0], old.count = head | (value ^ last) & <uint64_t>tied, known + (pairs + 1 & tied)
            skip_bits(digits, spent)
            return rest << 2 * pairs < top
    clear(new)
    return is_below(digits, new, old)


cdef inline bint draw_is_below_half(Digits *digits, Lazy *new) noexcept nogil:
    """Make `new` a fresh uniform, and say if it is below 1/2."""
    if digits.left == 0:
        clear(new)
        return is_below_half_slowly(digits, new)
    new.limbs[0], new.count = digits.bits >> 63 << 63, 1
    skip_bits(digits, 1)
    return new.limbs[0] == 0


cdef inline bint is_below_ratio(Digits *digits, Lazy *x, const Ratio *ratio) noexcept nogil:
    cdef uint64_t low = x.limbs[0] >> 1, unit
    if digits.base == 2 and x.count < 63:
        unit = <uint64_t>1 << (63 - x.count)
        if not ratio.head - low < unit:
            return low < ratio.head
    return is_below_ratio_slowly(digits, x, ratio)


cdef inline bint draw_is_below_ratio(Digits *digits, Lazy *new, const Ratio *ratio) noexcept nogil:
    """Make `new` a fresh uniform, and say if it is below the ratio."""
    cdef uint64_t head = ratio.head << 1, bits = digits.bits
    cdef int count = leading_zeros(bits ^ head | (head & (0 - head) if ratio.ends else 0) | 2) + 1
    if head != 0 and count <= digits.left and count < 63:
        new.limbs[0], new.count = bits >> (64 - count) << (64 - count), count
        skip_bits(digits, count)
        return new.limbs[0] < head >> (64 - count) << (64 - count)
    clear(new)
    return is_below_ratio_slowly(digits, new, ratio)


cdef inline void complement(Ratio *ratio) noexcept nogil:
    """1 - ratio, for digits that have no `source`."""
    ratio.head = (<uint64_t>1 << 63) - ratio.head - (not ratio.ends)
