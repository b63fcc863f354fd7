"""exp and log on vectors, with bounds fixed in advance. u is 2**-53.

Each budget counts a fused multiply-add as two roundings. The scripts in tests/engines/proofs prove those of exp
and log. In pairs they come in two stages, with a look into a table between.
"""

from exactrand._arithmetic.fast.constants cimport EXP_BITS, EXP_ENTRIES, INVERSE_LN2, LN2, LOG_FIRST, LOG_STEPS
from exactrand._arithmetic.fast.formats cimport BIAS, FRACTION_BITS, TOP_BIT, TWO_52, WHOLE_SHIFTER
from exactrand._engines.simd.vector cimport (
    Bits, Pair, Vector, as_bits, as_vector, blend, exact_product, exact_sum, lanes_of, nan_unless, ordered_sum,
    product_less, vector_abs, vector_fma, vector_of, where_less, where_word_less,
)
from exactrand._source.platform cimport bits_of


cdef extern from *:
    const double LN2_HIGH "0x1.62e42fee00000p-1"    # log 2 cut to 32 bits, and the double nearest to the rest
    const double LN2_LOW "0x1.a39ef35793c76p-33"
    const double ROOT_HALF "0x1.6a09e667f3bcdp-1"   # the double nearest to the root of 1/2
    const double NEAR_ZERO "0x1p-7"                 # under this, expm1 and log1p in pairs are their series
    const double NEAR_SLOPE "1.01"                  # over their slopes there
    const double CUBE_WEIGHT "0x1p19"               # 4 u, over the 2**-70 that is charged on a size

cdef enum:
    INFINITE_EXPONENT = 2047
    EXPONENT_LIFT = 4096    # makes any sum of an exponent and floor(k) positive


cdef inline Vector line(Vector x, double constant, double slope) noexcept nogil:
    return vector_fma(x, vector_of(slope), vector_of(constant))


cdef inline Vector plain_exp_parts(Vector x, Vector *scale) noexcept nogil:
    """The p with exp(x) = scale (1 + p), for |x| <= 600. x is k log 2 + r, with |r| < 0.347, and p is expm1(r).

    Its error, in u of itself, or where k is not 0 in u of 0.42:

        r is rounded, and log 2 is cut      1.3
        the series is cut after r**13       0.2
        the series is rounded               2.5
                                            4

    So exp is good to 4 u. In expm1, scale p is at most 2.1 times the result, which is then good to 16 u.
    """
    cdef Vector shifted = line(x, WHOLE_SHIFTER, INVERSE_LN2)
    cdef Vector k = shifted - vector_of(WHOLE_SHIFTER)
    cdef Vector r = vector_fma(k, vector_of(-LN2_LOW), vector_fma(k, vector_of(-LN2_HIGH), x))
    cdef Vector square = r * r
    cdef Vector fourth = square * square
    cdef Vector low = vector_fma(square, line(r, 1.0 / 24, 1.0 / 120), line(r, 0.5, 1.0 / 6))
    cdef Vector middle = vector_fma(square, line(r, 1.0 / 40320, 1.0 / 362880), line(r, 1.0 / 720, 1.0 / 5040))
    cdef Vector high = vector_fma(
        square, line(r, 1.0 / 479001600, 1.0 / 6227020800.0), line(r, 1.0 / 3628800, 1.0 / 39916800)
    )
    scale[0] = as_vector((as_bits(shifted) + lanes_of(BIAS)) << 52)
    return vector_fma(square, vector_fma(fourth, vector_fma(fourth, high, middle), low), r)


cdef inline Vector plain_exp(Vector x, double offset) noexcept nogil:
    """exp(x) + offset, for an offset of 0 or -1."""
    cdef Vector scale
    cdef Vector p = plain_exp_parts(x, &scale)
    return vector_fma(scale, p, scale + vector_of(offset))


cdef inline Vector split_binade(Vector x, double least, Vector *scale) noexcept nogil:
    """The e with x 2**-e in [least, 2 least), and 2**-e. For 2**-1000 < x < 2**1000."""
    cdef Bits biased = (as_bits(x) + lanes_of(bits_of(1.0) - bits_of(least))) >> 52
    scale[0] = as_vector((lanes_of(2 * BIAS) - biased) << 52)
    return as_vector(biased | as_bits(vector_of(TWO_52))) - vector_of(TWO_52 + BIAS)


cdef inline Vector plain_log(Pair x) noexcept nogil:
    """For a normalised x. It is e log 2 + 2 atanh(s), with s = f / (2 + f) and |s| < 0.172.

    The error of the second term, in u of itself:

        f, 2 + f and their quotient are rounded     3.6
        the series is cut after s**19               0.3
        the series is rounded                       1.1
                                                    5

    e log 2 is good to 2 u, and at most twice the result; the second term is at most the result. With the last
    rounding, that is 10 u of it.
    """
    cdef Vector scale
    cdef Vector e = split_binade(x.high, ROOT_HALF, &scale)
    cdef Vector f = vector_fma(x.low, scale, vector_fma(x.high, scale, vector_of(-1)))
    cdef Vector s = f / (vector_of(2) + f)
    cdef Vector square = s * s
    cdef Vector fourth = square * square
    cdef Vector low = vector_fma(fourth, line(square, 2.0 / 7, 2.0 / 9), line(square, 2.0 / 3, 2.0 / 5))
    cdef Vector high = vector_fma(fourth, vector_of(2.0 / 19), line(square, 2.0 / 15, 2.0 / 17))
    high = vector_fma(fourth, high, line(square, 2.0 / 11, 2.0 / 13))
    cdef Vector series = vector_fma(s * square, vector_fma(fourth * fourth, high, low), s + s)
    return nan_unless(where_less(vector_of(0), x.high), vector_fma(e, vector_of(LN2), series))


cdef inline Pair exp_pair_series(Pair x, Bits *steps) noexcept nogil:
    """expm1(r), for x = k log 2 + r, |x| <= 1400 and a low part under 2**-39. `steps` ends in k EXP_ENTRIES.

    k times LN2_HIGH is exact, and so is the first difference. |r| is under 2**-9.5, and the result's low part
    under 2**-19.7. The absolute error, in units of 2**-73:

        log 2 is cut, and `rest` is rounded twice       2
        r is rounded before it is squared               1
        the square and the series are rounded           3
        the series is cut after r**6                    1/8
        the last sum                                    1
                                                        under 8
    """
    cdef Vector shifted = line(x.high, WHOLE_SHIFTER, INVERSE_LN2 * EXP_ENTRIES)
    cdef Vector k = shifted - vector_of(WHOLE_SHIFTER)
    cdef Vector lead = vector_fma(k, vector_of(-LN2_HIGH / EXP_ENTRIES), x.high)
    cdef Vector rest = vector_fma(k, vector_of(-LN2_LOW / EXP_ENTRIES), x.low)
    cdef Vector r = lead + rest
    cdef Vector square = r * r
    cdef Vector high = vector_fma(square, vector_of(1.0 / 720), line(r, 1.0 / 24, 1.0 / 120))
    steps[0] = as_bits(shifted)
    return Pair(lead, vector_fma(square, vector_fma(square, high, line(r, 0.5, 1.0 / 6)), rest))


cdef inline Pair exp_pair_mantissa(Pair series, Pair entry) noexcept nogil:
    """entry (1 + series), which is exp(x) over 2**floor(k). The error, in units of 2**-73 of the result:

        the series                                      8
        its low part times the entry's is dropped       2
        a product and a sum of under 2**-19.6           4
                                                        14, within 2**-69
    """
    cdef Pair product = exact_product(entry.high, series.high)
    cdef Pair total = ordered_sum(entry.high, product.high)
    cdef Vector small = vector_fma(entry.low, series.high, entry.low) + (product.low + total.low)
    return ordered_sum(total.high, vector_fma(entry.high, series.low, small))


cdef inline Vector exp_scale(Bits steps) noexcept nogil:
    """2**floor(k), for |x| <= 600."""
    return as_vector(((steps >> EXP_BITS) + lanes_of(BIAS)) << FRACTION_BITS)


cdef inline Vector scaled_far(Vector x, Bits steps) noexcept nogil:
    """x 2**floor(k), for a rounded x that is 0, NaN or normal. A subnormal would be rounded twice, so it is open."""
    cdef Bits field = lanes_of(INFINITE_EXPONENT)
    cdef Bits binades = ((steps >> EXP_BITS) + lanes_of(EXPONENT_LIFT)) & lanes_of(2 * EXPONENT_LIFT - 1)
    cdef Bits lifted = ((as_bits(x) >> FRACTION_BITS) & field) + binades
    cdef Bits sign = as_bits(x) & lanes_of(TOP_BIT)
    cdef Vector result = as_vector(as_bits(x) + ((binades - lanes_of(EXPONENT_LIFT)) << FRACTION_BITS))
    cdef Bits is_normal = where_word_less(lanes_of(EXPONENT_LIFT), lifted)
    cdef Bits vanishes = where_word_less(lifted, lanes_of(EXPONENT_LIFT - FRACTION_BITS - 1))
    cdef Bits is_finite = where_word_less(lifted, field + lanes_of(EXPONENT_LIFT))
    result = blend(is_finite, result, as_vector(sign | (field << FRACTION_BITS)))
    result = blend(vanishes, as_vector(sign), nan_unless(is_normal, result))
    return blend(where_less(vector_of(0), vector_abs(x)), result, x)


cdef inline Pair log_pair_series(Pair x, Vector *binade, Bits *index) noexcept nogil:
    """log(1 + t), for x = 2**binade node (1 + t). |t| is under 2**-9.5, and its low part under 2**-48.9.

    The absolute error, in units of 2**-73:

        the square and the series are rounded           3
        the series is cut after t**7                    1/64
        the low part's factor is cut after t**2         1/16
        the last sum                                    1
                                                        under 5
    """
    cdef Vector scale
    binade[0] = split_binade(x.high, 0.75, &scale)
    cdef Vector near = x.high * scale
    cdef Vector shifted = line(near, WHOLE_SHIFTER, LOG_STEPS)
    cdef Vector node = (shifted - vector_of(WHOLE_SHIFTER)) * vector_of(1.0 / LOG_STEPS)
    cdef Vector inverse = vector_of(1) / node
    cdef Vector t = (near - node) * inverse
    cdef Vector t_low = (x.low * scale - product_less(t, node, near - node)) * inverse
    cdef Vector square = t * t
    cdef Vector high = vector_fma(square, line(t, -1.0 / 6, 1.0 / 7), line(t, -0.25, 0.2))
    cdef Vector from_low = vector_fma(t_low, square - t, t_low)
    index[0] = (as_bits(shifted) - lanes_of(LOG_FIRST)) & lanes_of(LOG_STEPS - 1)
    cdef Vector low = vector_fma(square, vector_fma(square, high, line(t, -0.5, 1.0 / 3)), from_low)
    return Pair(nan_unless(where_less(vector_of(0), x.high), t), low)


cdef inline Pair log_pair_result(Pair series, Pair entry, Vector binade) noexcept nogil:
    """binade log 2 + entry + series. Each term of the two ordered sums is 0 or larger than the next.

    The error, in units of 2**-73 of 1 + |log x|:

        the series                                      5
        log 2 is cut, and its low part's product        1/256
        two sums of under 2**-19.8                      2
                                                        under 8
    """
    cdef Pair known = ordered_sum(binade * vector_of(LN2_HIGH), entry.high)
    cdef Pair total = ordered_sum(known.high, series.high)
    cdef Vector small = vector_fma(binade, vector_of(LN2_LOW), entry.low) + (known.low + total.low)
    return exact_sum(total.high, series.low + small)


cdef inline Bits is_near_zero(Vector x, Vector size) noexcept nogil:
    """With a size under 1, the true value is within 2**-24 of x."""
    return where_less(vector_abs(x), vector_of(NEAR_ZERO)) & where_less(vector_abs(size), vector_of(1))


cdef inline Vector size_near_zero(Vector x, Vector size) noexcept nogil:
    """Its first term bounds the series and carries the operand's error. Its second carries the series' own."""
    return vector_of(NEAR_SLOPE) * vector_abs(size) + vector_of(CUBE_WEIGHT) * vector_abs(x * x * x)


cdef inline Vector expm1_tail(Vector x) noexcept nogil:
    """The terms from x**3 to x**8, over x**3."""
    cdef Vector square = x * x
    cdef Vector high = vector_fma(square, line(x, 1.0 / 5040, 1.0 / 40320), line(x, 1.0 / 120, 1.0 / 720))
    return vector_fma(x, vector_fma(x, high, vector_of(1.0 / 24)), vector_of(1.0 / 6))


cdef inline Vector log1p_tail(Vector x) noexcept nogil:
    """The terms from x**3 to x**10, over x**3."""
    cdef Vector square = x * x
    cdef Vector high = vector_fma(square, line(x, 1.0 / 9, -0.1), line(x, 1.0 / 7, -0.125))
    high = vector_fma(square, high, line(x, 0.2, -1.0 / 6))
    return vector_fma(x, vector_fma(x, high, vector_of(-0.25)), vector_of(1.0 / 3))


cdef inline Pair series_near_zero(Pair x, double second, Vector tail) noexcept nogil:
    """x + second x**2 + tail x**3, for a normalised x under NEAR_ZERO, second = +-1/2 and |tail| < 0.336.

    The terms of degree 1 and 2 lose under 32 u**2 |x|. The rest of the error, in u |x|**3:

        the series is cut                                       0.02
        `tail` is rounded, by 1.6 u of itself                   0.54
        three products and the last sum, each u of the term     1.35
        x.low is ignored in this term                           1.01
                                                                under 4
    """
    cdef Pair square = exact_product(x.high, x.high)
    cdef Pair total = ordered_sum(x.high, vector_of(second) * square.high)
    cdef Vector from_low = vector_fma(vector_of(2 * second) * x.high, x.low, x.low)
    cdef Vector small = from_low + vector_fma(vector_of(second), square.low, total.low)
    return ordered_sum(total.high, vector_fma(square.high * x.high, tail, small))
