"""The straight-line code of each law, by its name.

Parameters must be 0, or *moderate*: within 2**±MODERATE_POWER. Their bits tell that, and no floating-point mode can
change those. A law is *quiet* if it only adds and multiplies them and a variate. Then no step is subnormal, infinite
or NaN, and of the mode only the rounding matters, which is far quicker to test.
"""

from cpython.pycapsule cimport PyCapsule_New
from libc.math cimport INFINITY, NAN, fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.formats cimport BIAS, FRACTION_BITS, TWO_52
from exactrand._engines.formula.fused.pairs cimport narrow_format
from exactrand._engines.formula.fused.instructions cimport Code
from exactrand._engines.formula.fused.steps cimport pair_result, plain_result, rounded_result
from exactrand._engines.gamma.squeeze cimport c_of_line
from exactrand._engines.single.entry cimport Single
from exactrand._source.float_mode cimport rounds_to_nearest
from exactrand._source.platform cimport bits_of
from exactrand._source.words cimport FIRST_WORDS

include "draws.pxi"
include "engines.pxi"
include "tables.pxi"

cdef enum:
    MODERATE_POWER = 256

MODERATE, TAPE_WORDS = 2.0 ** <int>MODERATE_POWER, FIRST_WORDS
capsules = {}


cdef int offer(str name, Single single) except -1:
    capsules[name] = PyCapsule_New(<void *>single, NULL, NULL)
    return 0


cdef inline bint is_size(double x) noexcept nogil:
    """Whether it is +0, or moderate and positive."""
    cdef uint64_t binade = (bits_of(x) >> FRACTION_BITS) - (BIAS - <int>MODERATE_POWER)
    return IS_USUAL(binade < 2 * <int>MODERATE_POWER) or bits_of(x) == 0


cdef inline bint is_real(double x) noexcept nogil:
    cdef uint64_t size = bits_of(x) << 1
    return (size >> (FRACTION_BITS + 1)) - (BIAS - <int>MODERATE_POWER) < 2 * <int>MODERATE_POWER or size == 0


cdef inline bint is_count(double x) noexcept nogil:
    return is_size(x) and x < TWO_52 and <int64_t>x == x


cdef inline Pair plain(double x) noexcept nogil:
    """An instruction reads no low part of a plain operand."""
    return Pair(x, x)


cdef inline Pair step(int code, Pair a, Pair b, Pair c, Pair d, double k) noexcept nogil:
    if code >= Code.NEAREST:
        return plain(rounded_result(code, a, b, c, fabs(d.high), k, narrow_format(False)))
    if code >= Code.PARAMETER:
        return pair_result(code, a, b, c, k)
    return plain(plain_result(code, a.high, b.high, c.high, k))


include "laws.pxi"
