"""sin, cos and arctan on vectors, with bounds fixed in advance. u is 2**-53.

Each budget counts a fused multiply-add as two roundings. In pairs, each starts from a node of the table of sines.
"""

from exactrand._arithmetic.fast.constants cimport (
    ANGLES, ARCTAN_FIFTH, ARCTAN_FIRST, ARCTAN_THIRD, TURN, TURN_LAST, TURN_REST,
)
from exactrand._arithmetic.fast.formats cimport TOP_BIT, WHOLE_SHIFTER
from exactrand._engines.formula.fused.functions cimport line
from exactrand._engines.formula.fused.pairs cimport add_pairs, divide_pairs, multiply_pairs
from exactrand._engines.simd.vector cimport (
    Pair, Vector, as_bits, as_vector, exact_product, exact_sum, lanes_of, nan_unless, ordered_sum, vector_abs,
    vector_fma, vector_of, where_at_most,
)


cdef extern from *:
    const double MOST_PLAIN_ANGLE "0x1p30"
    const double MOST_TANGENT "0x1p-8"      # of the angle between an arctan and its node


cdef inline Vector plain_sin(Vector angle) noexcept nogil:
    """The angle is k pi + x, where |x| < 1.571 and |x| <= |angle|. The error, in u |angle|:

        pi is cut, and k pi and x are rounded                       4
        the series is cut after x**19                               3
        under 16 roundings of sinh |x|                             24
                                                                   31, within 32
    """
    cdef Vector shifted = line(angle, WHOLE_SHIFTER, 2 / TURN)
    cdef Vector x = vector_fma(shifted - vector_of(WHOLE_SHIFTER), vector_of(-TURN / 2), angle)
    cdef Vector square = x * x
    cdef Vector fourth = square * square
    cdef Vector low = vector_fma(fourth, line(square, -1.0 / 5040, 1.0 / 362880), line(square, -1.0 / 6, 1.0 / 120))
    cdef Vector high = line(square, -1.0 / 1307674368000.0, 1.0 / 355687428096000.0)
    high = vector_fma(fourth, vector_of(-1.0 / 121645100408832000.0), high)
    high = vector_fma(fourth, high, line(square, -1.0 / 39916800, 1.0 / 6227020800.0))
    cdef Vector sine = vector_fma(x * square, vector_fma(fourth * fourth, high, low), x)
    sine = as_vector(as_bits(sine) ^ (as_bits(shifted) << 63))      # an odd k changes the sign
    return nan_unless(where_at_most(vector_abs(angle), vector_of(MOST_PLAIN_ANGLE)), sine)


cdef inline Pair less_turns(Vector x, Vector turns) noexcept nogil:
    """For under 2**49 turns. Then no partial sum is over 8, and each of the five small terms is under 8 u.

    Their four roundings and the cut of 2 pi are under 16 u**2 of 8. The result is normalised.
    """
    cdef Pair first = exact_product(turns, vector_of(TURN))
    cdef Pair second = exact_product(turns, vector_of(TURN_REST))
    cdef Pair total = exact_sum(x, -first.high)
    cdef Vector small = total.low - vector_fma(turns, vector_of(TURN_LAST), second.low)
    total = exact_sum(total.high, -first.low)
    small = small + total.low
    total = exact_sum(total.high, -second.high)
    return exact_sum(total.high, small + total.low)


cdef inline Vector sine_node(Vector x) noexcept nogil:
    """The steps to the nearest node, plus WHOLE_SHIFTER."""
    return line(x, WHOLE_SHIFTER, ANGLES / TURN)


cdef inline Pair angle_of(Vector node) noexcept nogil:
    """To 4 u**2."""
    cdef Vector steps = node - vector_of(WHOLE_SHIFTER)
    cdef Pair angle = exact_product(steps, vector_of(TURN / ANGLES))
    return Pair(angle.high, vector_fma(steps, vector_of(TURN_REST / ANGLES), angle.low))


cdef inline Pair sine_pair(Pair x, Vector node, Pair sine, Pair cosine) noexcept nogil:
    """sine + cosine sin(r) + sine (cos(r) - 1), for a size of x up to 2**30.

    r = x - node is under 2**-8.3, and within PAIR_ROUNDING of that size. Apart from that, the error is relative, as
    |sine| <= 2.01 |result| and |cosine r| <= 1.01 |result|. In units of 2**-70 of the result:

        `even` is under 2**-17.6, and its term loses 10 u           13.3
        `odd` is under 2**-19.2 |r|, and its term loses 13 u         2.9
        the series are cut, and the small terms are rounded          0.1
                                                                    under 32
    """
    cdef Pair angle = angle_of(node)
    cdef Pair r = add_pairs(x, Pair(-angle.high, -angle.low))
    r = exact_sum(r.high, r.low)
    cdef Vector square = r.high * r.high
    cdef Vector even = square * vector_fma(square, line(square, 1.0 / 24, -1.0 / 720), vector_of(-0.5))
    cdef Vector odd = r.high * square * vector_fma(square, line(square, 1.0 / 120, -1.0 / 5040), vector_of(-1.0 / 6))
    cdef Pair total = add_pairs(sine, multiply_pairs(cosine, r))
    return ordered_sum(total.high, total.low + vector_fma(sine.high, even, cosine.high * odd))


cdef inline Vector arctan_node(Vector x) noexcept nogil:
    """As `sine_node`, for a node within 0.0038 of the arctan. `arctan_pair` checks that."""
    cdef Vector size = vector_abs(x)
    cdef Vector q = (size - vector_of(1)) / (size + vector_of(1))
    cdef Vector slope = vector_fma(q * q, line(q * q, ARCTAN_THIRD, ARCTAN_FIFTH), vector_of(ARCTAN_FIRST))
    cdef Vector angle = vector_fma(q, slope, vector_of(TURN / 8))
    return sine_node(as_vector(as_bits(angle) ^ (as_bits(x) & lanes_of(TOP_BIT))))


cdef inline Pair arctan_pair(Pair x, Vector node, Pair sine, Pair cosine) noexcept nogil:
    """node + arctan(t), for a normalised x, where t is the tangent of their difference.

    A node that is not 0 is at least 0.0061, so |t| <= 1.8 |result|. In units of 2**-70 of the result:

        `odd` is under 2**-17.5 |t|, and loses 11 u                 14
        the series is cut after t**9                                 0.1
        the operations on pairs                                      0.1
                                                                    under 32
    """
    cdef Pair top = add_pairs(multiply_pairs(x, cosine), Pair(-sine.high, -sine.low))
    cdef Pair t = divide_pairs(exact_sum(top.high, top.low), add_pairs(cosine, multiply_pairs(x, sine)))
    t = ordered_sum(t.high, t.low)
    cdef Vector square = t.high * t.high
    cdef Vector tail = vector_fma(square, line(square, -1.0 / 7, 1.0 / 9), vector_of(0.2))
    cdef Vector odd = t.high * square * vector_fma(square, tail, vector_of(-1.0 / 3))
    cdef Pair total = add_pairs(angle_of(node), t)
    odd = nan_unless(where_at_most(vector_abs(t.high), vector_of(MOST_TANGENT)), odd)
    return ordered_sum(total.high, total.low + odd)
