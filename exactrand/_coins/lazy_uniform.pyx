"""The general loops behind lazy_uniform.pxd, and their exact arithmetic."""

from fractions import Fraction

from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._source.digits cimport fail, next_digit

from exactrand._coins.polynomial import Polynomial


cdef inline uint64_t known_digit(const Digits *digits, const Lazy *x, int place) noexcept nogil:
    cdef int start = place * digits.width
    return x.limbs[start >> 6] << (start & 63) >> (64 - digits.width)


cdef uint64_t extend(Digits *digits, Lazy *x) noexcept nogil:
    """Draw the next digit of x."""
    cdef int start = x.count * digits.width
    cdef uint64_t digit
    if x.count == digits.tie:
        digits.failed = True
        return 0
    digit = next_digit(digits)
    if start & 63 == 0:
        x.limbs[start >> 6] = 0
    x.limbs[start >> 6] |= digit << (64 - digits.width - (start & 63))
    x.count += 1
    return digit


cdef inline uint64_t digit_at(Digits *digits, Lazy *x, int place) noexcept nogil:
    return known_digit(digits, x, place) if place < x.count else extend(digits, x)


cdef object numerator_of(const Digits *digits, const Lazy *x, uint64_t whole):
    """The lower end of whole + x, times base**count."""
    if digits.base == 2 and x.count < 32 and whole >> 32 == 0:
        return whole << x.count | x.limbs[0] >> 1 >> (63 - x.count)
    number = <object>whole
    for place in range(x.count):
        number = number * digits.base + known_digit(digits, x, place)
    return number


cdef object scale_of(const Digits *digits, const Lazy *x):
    return pow(<object>digits.base, <object>x.count)


cdef int set_ratio(Ratio *ratio, numerator, denominator) except -1:
    """The caller keeps both ints alive."""
    ratio.head, rest = divmod(numerator << 63, denominator)
    ratio.ends = rest == 0
    ratio.numerator, ratio.denominator = <PyObject *>numerator, <PyObject *>denominator
    return 0


cdef bint is_below(Digits *digits, Lazy *new, Lazy *old) noexcept nogil:
    """At each place, new's digit is read first."""
    cdef uint64_t first, second
    cdef int place = 0
    while not digits.failed:
        first = digit_at(digits, new, place)
        second = digit_at(digits, old, place)
        if first != second:
            return first < second
        place += 1
    return False


cdef bint is_below_half_slowly(Digits *digits, Lazy *x) noexcept nogil:
    """For a fresh x. In an odd base, every digit of 1/2 is (base - 1) / 2."""
    cdef uint64_t digit
    while not digits.failed:
        digit = extend(digits, x)
        if 2 * digit + 1 != digits.base:
            return 2 * digit < digits.base
    return False


cdef bint is_below_ratio_exactly(Digits *digits, Lazy *x, const Ratio *ratio) noexcept with gil:
    try:
        denominator = <object>ratio.denominator
        gap = <object>ratio.numerator * scale_of(digits, x) - numerator_of(digits, x, 0) * denominator
        while 0 < gap < denominator and not digits.failed:
            gap = gap * digits.base - extend(digits, x) * denominator
        return gap > 0
    except BaseException as error:
        fail(digits, error)
        return False


cdef bint is_below_ratio_slowly(Digits *digits, Lazy *x, const Ratio *ratio) noexcept nogil:
    cdef uint64_t low
    while digits.base == 2 and x.count < 63 and not digits.failed:
        low = x.limbs[0] >> 1
        if low > ratio.head or (low == ratio.head and ratio.ends):
            return False
        if low + (<uint64_t>1 << (63 - x.count)) <= ratio.head:
            return True
        extend(digits, x)
    digits.failed |= digits.source == NULL
    return not digits.failed and is_below_ratio_exactly(digits, x, ratio)


cdef inline double lower_end(const Lazy *x) noexcept nogil:
    """Exact, for up to 53 binary digits."""
    return <int64_t>(x.limbs[0] >> 11) * power_of_two(-53)


cdef Side filter_polynomial(const Lazy *y, const void *data, const Lazy *x) noexcept nogil:
    """`Polynomial.enclose` in doubles: the positive terms rise with x, and the negative ones fall."""
    cdef const Terms *terms = <const Terms *>data
    cdef double left = lower_end(x), right = left + power_of_two(-x.count)
    cdef double rising_left = 0, rising_right = 0, falling_left = 0, falling_right = 0, term, over, under
    cdef double margin = 0 if x.count <= terms.exact_places else terms.margin
    cdef int power
    for power in range(terms.degree, -1, -1):
        term = terms.coefficients[power]
        rising_left, rising_right = rising_left * left + max(term, 0), rising_right * right + max(term, 0)
        falling_left, falling_right = falling_left * left + min(term, 0), falling_right * right + min(term, 0)
    under = (rising_left + falling_right) - (lower_end(y) + power_of_two(-y.count))
    over = lower_end(y) - (rising_right + falling_left)
    if max(under, over) < -margin:
        return STRADDLING
    if max(under, over) < margin:
        return UNKNOWN
    return BELOW if under > over else ABOVE


cdef Side decide_curve(Digits *digits, const Lazy *y, const Curve *curve, const Lazy *x) noexcept with gil:
    cdef const Terms *terms = <const Terms *>curve.data
    try:
        if curve.exact != NULL:
            exact = <object>curve.exact
        else:
            exact = Polynomial([Fraction(terms.coefficients[i]) for i in range(terms.degree + 1)])
        low, high, denominator = exact.enclose(numerator_of(digits, x, 0), scale_of(digits, x))
        level, scale = numerator_of(digits, y, 0) * denominator, scale_of(digits, y)
        if level + denominator <= low * scale:
            return BELOW
        return ABOVE if level >= high * scale else STRADDLING
    except BaseException as error:
        fail(digits, error)
        return STRADDLING


cdef bint is_under(Digits *digits, Lazy *y, const Curve *curve, Lazy *x) noexcept nogil:
    """Whether y < curve(x). While that is open, the one with fewer digits gets another, y first."""
    cdef Side side
    while not digits.failed:
        side = UNKNOWN
        if digits.base == 2 and curve.filter != NULL and max(x.count, y.count) < 53:
            side = curve.filter(y, curve.data, x)
        if side == UNKNOWN:
            if digits.source == NULL:
                break
            side = decide_curve(digits, y, curve, x)
        if side != STRADDLING:
            return side == BELOW
        extend(digits, y if y.count <= x.count else x)
    digits.failed = True
    return False
