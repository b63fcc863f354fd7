"""The entry points for compiled code: Cython's by `cimport`, and numba's.

The commonest single draws have a short cut here. Others go to their sampler with no GIL. Whatever is unusual goes
to the ordinary driver, which is played the words that were already drawn.
"""

from cpython.object cimport PyObject
from libc.math cimport NAN, fabs
from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport PAIR_ERROR, Ball, two_product, two_sum
from exactrand._arithmetic.fast.formats cimport FRACTION_BITS, TOP_BIT, Format
from exactrand._engines.cells.draw cimport NEXT_DIGIT, Paste, later_digits, pasted
from exactrand._engines.cells.table cimport SLOW, Cells, CellTable, coarse_cell
from exactrand._engines.simd.loops cimport loops_of
from exactrand._engines.uniform.blocks cimport UniformLoops
from exactrand._engines.uniform.draw cimport first_digits
from exactrand._fill.bare cimport Argument, fill_bare
from exactrand._source cimport bulk
from exactrand._source.float_mode cimport mode_is_default, rounds_to_nearest
from exactrand._source.platform cimport bits_of
from exactrand._source.system cimport system_reader

from exactrand._api.laws import LAWS
from exactrand._engines.cells import table

cdef enum:
    MOST_LAWS = 128

cdef PyObject *laws[MOST_LAWS]      # `LAWS` keeps them alive
cdef int law_count = len(LAWS)
cdef list names = list(LAWS)
for place in range(law_count):
    laws[place] = <PyObject *>LAWS[names[place]]

cdef int RANDOM = names.index("random")
cdef int STANDARD_EXPONENTIAL = names.index("standard_exponential")
cdef int STANDARD_NORMAL = names.index("standard_normal")
cdef int UNIFORM = names.index("uniform")
cdef int LEGACY_UNIFORM = names.index("uniform/legacy")
cdef int EXPONENTIAL = names.index("exponential")
cdef int NORMAL = names.index("normal")
cdef int POISSON = names.index("poisson")
cdef const Cells *NORMAL_CELLS = &(<CellTable>table.NORMAL).cells
cdef const Cells *EXPONENTIAL_CELLS = &(<CellTable>table.EXPONENTIAL).cells
cdef const UniformLoops *uniform_loops = <UniformLoops *>loops_of("uniform")


cdef extern from *:
    const double MOST_MODERATE "1e70"   # a product of four numbers up to this, or down to its inverse, is in range
    const double MOST_STRETCH "1e100"   # the limit of `StretchedUniform`


cdef struct Drawn:
    # The words that a short cut took before it gave up.
    uint64_t words[2]
    int count


cdef inline uint64_t draw_word(bitgen_t *bitgen, Drawn *drawn) noexcept nogil:
    cdef uint64_t word = bitgen.next_uint64(bitgen.state)
    drawn.words[drawn.count] = word
    drawn.count += 1
    return word


cdef inline bint quick_random(bitgen_t *bitgen, Drawn *drawn, double *out) noexcept nogil:
    cdef uint64_t word = draw_word(bitgen, drawn)
    out[0] = first_digits(word | 1)
    return word >> (FRACTION_BITS + 1) != 0


cdef inline bint quick_cell(
    const Cells *cells, uint64_t sign, bitgen_t *bitgen, Drawn *drawn, double *out
) noexcept nogil:
    cdef uint64_t word = draw_word(bitgen, drawn)
    cdef uint64_t cell = coarse_cell(cells, word)
    out[0] = pasted(Paste(NEXT_DIGIT, 0, sign), cells.first + cell, word)
    return cell != SLOW


cdef inline bint quick_uniform(double low, double high, bitgen_t *bitgen, Drawn *drawn, double *out) noexcept nogil:
    if not mode_is_default():
        return False
    if not (-MOST_STRETCH < low < high < MOST_STRETCH and high - low > 4 / MOST_STRETCH):
        return False
    cdef uint64_t word = draw_word(bitgen, drawn)
    out[0] = uniform_loops.of_words(low, high, word, draw_word(bitgen, drawn))
    return out[0] == out[0]


cdef inline bint is_moderate(double x) noexcept nogil:
    """And positive. It is judged by its bits, which no floating-point mode can change."""
    return bits_of(1 / MOST_MODERATE) < bits_of(x) < bits_of(MOST_MODERATE)


cdef inline bint quick_scaled_cell(
    const Cells *cells, uint64_t sign, double loc, double scale, bitgen_t *bitgen, Drawn *drawn, double *out
) noexcept nogil:
    """loc + scale Z. In 2**-106 of |loc| + |scale Z|: Z is known to 8, and five roundings add under 20.

    That is within PAIR_ERROR. Nothing here is subnormal, infinite or NaN, so of the mode only the rounding matters.
    """
    if not (is_moderate(scale) and (bits_of(loc) == 0 or is_moderate(fabs(loc))) and rounds_to_nearest()):
        return False
    cdef uint64_t word = draw_word(bitgen, drawn)
    cdef uint64_t second = draw_word(bitgen, drawn)
    cdef uint64_t cell = coarse_cell(cells, word)
    cdef double head = pasted(Paste(0, 0, sign), cells.first + cell, word)
    cdef Ball product = two_product(scale, head)
    cdef Ball total = two_sum(loc, product.high)
    cdef double low = total.low + (product.low + scale * later_digits(head, word, second))
    cdef double error = PAIR_ERROR * (fabs(loc) + fabs(product.high))
    out[0] = total.high + (low - error)
    return cell != SLOW and out[0] == total.high + (low + error)


cdef inline double as_double(const Number *number) noexcept nogil:
    """NaN, which no short cut takes, for a whole number that a double may not hold."""
    if number.kind == REAL_NUMBER:
        return number.real
    cdef uint64_t size = ~number.whole if number.kind == SIGNED_NUMBER and number.whole < 0 else number.whole
    return <double>number.whole if size >> FRACTION_BITS == 0 else NAN


cdef inline bint quick_with_parameters(
    int law, bitgen_t *bitgen, const Number *parameters, int count, Drawn *drawn, double *out
) noexcept nogil:
    if count == 2 and law == NORMAL:
        return quick_scaled_cell(
            NORMAL_CELLS, TOP_BIT, as_double(parameters), as_double(parameters + 1), bitgen, drawn, out
        )
    if count == 2 and (law == UNIFORM or law == LEGACY_UNIFORM):
        return quick_uniform(as_double(parameters), as_double(parameters + 1), bitgen, drawn, out)
    if count == 1 and law == EXPONENTIAL:
        return quick_scaled_cell(EXPONENTIAL_CELLS, 0, 0, as_double(parameters), bitgen, drawn, out)
    return False


cdef inline bint quick_double(
    int law, bitgen_t *bitgen, const Number *parameters, int parameter_count, Drawn *drawn, double *out
) noexcept nogil:
    if parameter_count != 0:
        return quick_with_parameters(law, bitgen, parameters, parameter_count, drawn, out)
    if law == RANDOM:
        return quick_random(bitgen, drawn, out)
    if law == STANDARD_NORMAL:
        return quick_cell(NORMAL_CELLS, TOP_BIT, bitgen, drawn, out)
    return law == STANDARD_EXPONENTIAL and quick_cell(EXPONENTIAL_CELLS, 0, bitgen, drawn, out)


cdef int find_law(const char *name) except -1 nogil:
    with gil:
        text = name.decode()
        if text not in LAWS:
            raise ValueError(f"name must be one of {', '.join(names)}; got {text!r}")
        return names.index(text)


cdef int fill(
    int law, bitgen_t *bitgen, const Number *parameters, int parameter_count, ResultType result_type, void *out,
    Py_ssize_t count,
) except -1 nogil:
    cdef Drawn drawn
    cdef double value
    drawn.count = 0
    if count == 1 and result_type == AS_DOUBLE and <void *>bitgen.next_uint64 != system_reader:
        if quick_double(law, bitgen, parameters, parameter_count, &drawn, &value):
            (<double *>out)[0] = value
            return 0
    return fill_bare(
        laws[law] if 0 <= law < law_count else NULL, <bulk.bitgen_t *>bitgen, drawn.words, drawn.count,
        <const Argument *>parameters, parameter_count, <Format>result_type, out, count,
    )


cdef inline double one_double(int law, bitgen_t *bitgen, const Number *parameters, int count) except? -1 nogil:
    cdef double value = 0
    fill(law, bitgen, parameters, count, AS_DOUBLE, &value, 1)
    return value


cdef double random(bitgen_t *bitgen) except -1 nogil:
    return one_double(RANDOM, bitgen, NULL, 0)


cdef double standard_exponential(bitgen_t *bitgen) except -1 nogil:
    return one_double(STANDARD_EXPONENTIAL, bitgen, NULL, 0)


cdef double standard_normal(bitgen_t *bitgen) except? -1 nogil:
    return one_double(STANDARD_NORMAL, bitgen, NULL, 0)


cdef double normal(bitgen_t *bitgen, double loc, double scale) except? -1 nogil:
    cdef Number parameters[2]
    parameters[0] = real(loc)
    parameters[1] = real(scale)
    return one_double(NORMAL, bitgen, parameters, 2)


cdef int64_t poisson(bitgen_t *bitgen, double lam) except -1 nogil:
    cdef Number parameter = real(lam)
    cdef int64_t value = 0
    fill(POISSON, bitgen, &parameter, 1, AS_INT64, &value, 1)
    return value
