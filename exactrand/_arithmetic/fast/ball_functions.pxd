"""exp, log and sin on balls. u is 2**-53. exp and log are good to about 2**-79.

The caller passes what they need of constants.pxd: `ln2`, and the table `entry` at `exp_index` or `log_index`.
"""

from libc.float cimport DBL_MIN
from libc.math cimport NAN, fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport (
    TWO_1000, TWO_M48, TWO_M51, TWO_M99, TWO_M104, TWO_M900, TWO_M1000, Ball, add, divide, either, inflate,
    multiply, normalised, point, two_product, two_sum,
)
from exactrand._arithmetic.fast.double_functions cimport nearest_whole, split_for_log
from exactrand._source.platform cimport from_bits


cdef inline Ball series(Ball r, double second, double third) noexcept nogil:
    """r + second * r**2 + third * r**3, for |r| < 2**-9.5 and second = +-1/2.

    `third` is the rest of the series of exp or log1p: under 0.34, and off by under 3 u of itself. The cubic
    term is rounded four more times and ignores r.low (6 u), so its error is under 5 u |r|**3. The other terms
    lose under 16 u**2 |r|. While r.radius < 2**-10, the slope of either function is under 1.01.
    """
    cdef Ball quadratic = two_product(r.high, second * r.high)
    cdef Ball total = normalised(r.high, quadratic.high, 0.0)
    cdef double cube = r.high * r.high * r.high
    cdef double rest = (total.low + quadratic.low + (r.low + 2 * second * r.high * r.low)) + cube * third
    cdef double radius = 1.01 * r.radius + 2 * TWO_M51 * fabs(cube) + TWO_M99 * fabs(r.high)
    return normalised(total.high, rest, radius if r.radius < 1.0 / 1024 else NAN)


cdef inline uint64_t exp_index(Ball x) noexcept nogil:
    cdef int64_t whole
    nearest_whole(x.high * 369.3299304675746, &whole)
    return whole & 255


cdef inline uint64_t log_index(Ball x) noexcept nogil:
    cdef double scale, node
    cdef int64_t index
    split_for_log(x.high, &scale, &node, &index)
    return index


cdef inline Ball reduce_exp(Ball x, Ball *entry, const double *ln2, double *power, double *scale) noexcept nogil:
    """Return the y with exp(x) = 2**power * (entry + y), for |x| <= 2800. `scale` is 2**power, if it fits.

    x = k log(2) / 256 + r. As k < 2**21, its products with the first two terms of log 2 are exact, and so is
    the first difference. The rest loses under 2**-102 |x|.
    """
    cdef int64_t whole, unused
    cdef double k = nearest_whole(x.high * 369.3299304675746, &whole) * (1.0 / 256)
    cdef Ball r = two_sum(x.high - k * ln2[0], -k * ln2[1])
    r = two_sum(r.high, r.low + (x.low - k * ln2[2]))
    r.radius = x.radius + TWO_M99 * fabs(x.high)
    cdef double t = r.high
    cdef double third = 1.0 / 6 + t * (1.0 / 24 + t * (1.0 / 120 + t * (1.0 / 720 + t * (1.0 / 5040))))
    entry.radius = 0.0 if entry.high == 1 else TWO_M104
    power[0] = nearest_whole(k - 255.0 / 512, &unused)     # floor(k)
    scale[0] = from_bits(<uint64_t>(whole + 1023 * 256) >> 8 << 52)
    return multiply(entry[0], series(r, 0.5, third))


cdef inline Ball scaled(Ball a, double scale) noexcept nogil:
    """a times a power of two. A radius of just DBL_MIN would lead to subnormals, which are slow."""
    return Ball(a.high * scale, a.low * scale, (a.radius + TWO_M900) * scale + DBL_MIN)


cdef inline Ball exp_plus(Ball x, Ball entry, const double *ln2, double offset) noexcept nogil:
    """exp(x) + offset. The offset meets the table entry first, so that expm1 does not cancel near 0."""
    cdef Ball rest, result
    cdef double power, scale
    cdef bint moderate = fabs(x.high) < 700
    rest = reduce_exp(either(moderate, x, point(0.0)), &entry, ln2, &power, &scale)
    result = two_sum(entry.high * scale, offset)
    result = Ball(result.high, result.low + entry.low * scale, entry.radius * scale)
    result.radius += TWO_M51 * fabs(result.low)
    result = add(result, scaled(rest, scale))
    result.radius = result.radius if moderate else NAN
    cdef bint negligible = (x.high * (1 - TWO_M48) + x.radius < -694) & (x.low - x.low == 0)
    return either(negligible, Ball(offset, 0.0, TWO_M1000), result)


cdef inline Ball split_exp(Ball x, Ball entry, const double *ln2, double *power) noexcept nogil:
    """exp(x) / 2**power, as a last factor of a result.

    Beyond |x| = 2700 it takes x as about +-2700. Times any double and any unit, both round to the same 0 or inf.
    """
    cdef Ball rest
    cdef double scale
    cdef bint far = (fabs(x.high) * (1 - TWO_M48) - x.radius > 2700) & (x.low - x.low == 0)
    x = either(far, point(2700.0 if x.high > 0 else -2700.0), x)
    rest = reduce_exp(x, &entry, ln2, power, &scale)
    rest = add(entry, rest)
    rest.radius = rest.radius if fabs(x.high) < 2800 else NAN
    return rest


cdef inline Ball log_beside_one(
    Ball x, Ball entry, const double *ln2, bint beside, Ball x_minus_one
) noexcept nogil:
    """log x = e log 2 + log(node) + log1p(r). If `beside`, x is within 2**-11 of 1, and r is `x_minus_one`.

    e times the first term of log 2 is exact. Its other terms and the table's low part are summed in
    doubles, which loses under 2**-82 |e| + 2**-103 |log(node)|.
    """
    cdef double scale, node
    cdef int64_t index
    cdef double e = split_for_log(x.high, &scale, &node, &index), high = entry.high
    cdef Ball r = two_sum(x.high * scale - node, x.low * scale), known = two_sum(e * ln2[0], high)
    r.radius = x.radius * scale
    r = divide(either(beside, x_minus_one, r), point(node))
    known.low += entry.low + e * (ln2[1] + ln2[2])
    known.radius = TWO_M99 * (131072 * fabs(e) + fabs(high))
    cdef double t = r.high
    cdef double third = 1.0 / 3 - t * (0.25 - t * (0.2 - t * (1.0 / 6 - t * (1.0 / 7 - t * 0.125))))
    known = add(known, series(r, -0.5, third))
    known.radius = known.radius if (x.high > TWO_M1000) & (x.high < TWO_1000) else NAN
    return known


cdef inline Ball log(Ball x, Ball entry, const double *ln2) noexcept nogil:
    return log_beside_one(x, entry, ln2, False, x)


cdef inline Ball log1p(Ball x, Ball entry, const double *ln2) noexcept nogil:
    """Its entry is that of 1 + x."""
    return log_beside_one(add(point(1.0), x), entry, ln2, fabs(x.high) < 1.0 / 2048, x)


cdef inline Ball sin(Ball x) noexcept nogil:
    """To 2**-46 only, for |x| <= 1.6: enough for a test, not for a result.

    The series stops at x**21, which drops under u |x|. Horner's rule loses under 40 u sinh|x| < 60 u |x|.
    """
    cdef double s = x.high * x.high
    cdef double tail = 1 - s * (1.0 / 272) * (1 - s * (1.0 / 342) * (1 - s * (1.0 / 420)))
    tail = 1 - s * (1.0 / 72) * (1 - s * (1.0 / 110) * (1 - s * (1.0 / 156) * (1 - s * (1.0 / 210) * tail)))
    cdef double value = x.high * (1 - s * (1.0 / 6) * (1 - s * (1.0 / 20) * (1 - s * (1.0 / 42) * tail)))
    cdef double radius = inflate(x.radius + fabs(x.low) + 4 * TWO_M48 * fabs(x.high)) + DBL_MIN
    return Ball(value, 0.0, radius if fabs(x.high) <= 1.6 else NAN)
