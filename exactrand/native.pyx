"""The entry points for compiled code: Cython's by `cimport`, and numba's.

A single draw tries its law's straight-line code. Others go to their sampler with no GIL. Whatever is unusual goes
to the ordinary driver, which is played the words that were already drawn.
"""

from cpython.object cimport PyObject
from libc.math cimport NAN

from exactrand._arithmetic.fast.formats cimport Format
from exactrand._distributions.spec cimport Distribution
from exactrand._engines.single.entry cimport NextWord, Single, Tape, as_parameter
from exactrand._fill.bare cimport Argument, fill_bare
from exactrand._source cimport bulk
from exactrand._source.platform cimport IS_USUAL

from exactrand._api.laws import LAWS

cdef enum:
    MOST_LAWS = 128


cdef struct Law:
    PyObject *distribution      # `LAWS` keeps it alive
    Single single
    int parameter_count
    ResultType single_type


cdef double give_up(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil:
    tape.count = 0
    return NAN


cdef Law law_of(Distribution law):
    cdef Law found = Law(<PyObject *>law, give_up, len(law.parameters), AS_INT64 if law.integer else AS_DOUBLE)
    if law.single != NULL:
        found.single = law.single
    return found


cdef Law laws[MOST_LAWS]
cdef int law_count = len(LAWS)
cdef list names = list(LAWS)
for place in range(law_count):
    laws[place] = law_of(LAWS[names[place]])

cdef int RANDOM = names.index("random")
cdef int STANDARD_EXPONENTIAL = names.index("standard_exponential")
cdef int STANDARD_NORMAL = names.index("standard_normal")
cdef int NORMAL = names.index("normal")
cdef int POISSON = names.index("poisson")


def _addresses():
    """For numba: that of `fill_after`, and those of the laws' straight-line code."""
    return <size_t>fill_after, {names[i]: <size_t>laws[i].single for i in range(law_count)}


cdef int find_law(const char *name) except -1 nogil:
    with gil:
        text = name.decode()
        if text not in LAWS:
            raise ValueError(f"name must be one of {', '.join(names)}; got {text!r}")
        return names.index(text)


cdef int fill_after(
    int law, bitgen_t *bitgen, const Number *parameters, int parameter_count, ResultType result_type, void *out,
    Py_ssize_t count, const Tape *tape,
) noexcept nogil:
    """`fill`, from the words on a tape. As in bare.pyx, the functions from here on only pass an error on."""
    return fill_bare(
        laws[law].distribution if 0 <= law < law_count else NULL, <bulk.bitgen_t *>bitgen, tape,
        <const Argument *>parameters, parameter_count, <Format>result_type, out, count,
    )


cdef inline double as_double(const Number *parameters, int count, int place) noexcept nogil:
    if place >= count:
        return 0
    cdef const Number *number = parameters + place
    if IS_USUAL(number.kind == REAL_NUMBER):
        return number.real
    return NAN if number.kind == UNSIGNED_NUMBER and number.whole < 0 else as_parameter(number.whole)


cdef inline int fill_inline(
    int law, bitgen_t *bitgen, const Number *parameters, int parameter_count, ResultType result_type, void *out,
    Py_ssize_t count,
) noexcept nogil:
    cdef Tape tape
    cdef double value = NAN
    tape.count = 0
    if count == 1 and laws[law].parameter_count == parameter_count and laws[law].single_type == result_type:
        value = laws[law].single(
            bitgen.state, <NextWord>bitgen.next_uint64, &tape, as_double(parameters, parameter_count, 0),
            as_double(parameters, parameter_count, 1), as_double(parameters, parameter_count, 2),
        )
    if not IS_USUAL(value == value):
        return fill_after(law, bitgen, parameters, parameter_count, result_type, out, count, &tape)
    if result_type == AS_DOUBLE:
        (<double *>out)[0] = value
    else:
        (<int64_t *>out)[0] = <int64_t>value
    return 0


cdef int fill(
    int law, bitgen_t *bitgen, const Number *parameters, int parameter_count, ResultType result_type, void *out,
    Py_ssize_t count,
) except -1 nogil:
    if not 0 <= law < law_count:
        return fill_after(law, bitgen, parameters, parameter_count, result_type, out, count, NULL)
    return fill_inline(law, bitgen, parameters, parameter_count, result_type, out, count)


cdef double finish_one(int law, bitgen_t *bitgen, double a, double b, const Tape *tape) noexcept nogil:
    cdef Number[2] parameters = [real(a), real(b)]
    cdef double value = 0
    return -1 if fill_after(law, bitgen, parameters, laws[law].parameter_count, AS_DOUBLE, &value, 1, tape) else value


cdef inline double one_double(int law, bitgen_t *bitgen, double a, double b) noexcept nogil:
    cdef Tape tape
    cdef double value = laws[law].single(bitgen.state, <NextWord>bitgen.next_uint64, &tape, a, b, 0)
    return value if IS_USUAL(value == value) else finish_one(law, bitgen, a, b, &tape)


cdef double random(bitgen_t *bitgen) except -1 nogil:
    return one_double(RANDOM, bitgen, 0, 0)


cdef double standard_exponential(bitgen_t *bitgen) except -1 nogil:
    return one_double(STANDARD_EXPONENTIAL, bitgen, 0, 0)


cdef double standard_normal(bitgen_t *bitgen) except? -1 nogil:
    return one_double(STANDARD_NORMAL, bitgen, 0, 0)


cdef double normal(bitgen_t *bitgen, double loc, double scale) except? -1 nogil:
    return one_double(NORMAL, bitgen, loc, scale)


cdef int64_t poisson(bitgen_t *bitgen, double lam) except -1 nogil:
    cdef Number parameter = real(lam)
    cdef int64_t value = 0
    return -1 if fill_inline(POISSON, bitgen, &parameter, 1, AS_INT64, &value, 1) else value
