"""Exact variates for compiled code. docs/compiled.md describes this API.

No function needs the GIL. As with numpy's C functions, the caller keeps other threads off the bit generator.
"""

from libc.stdint cimport int64_t
from numpy.random cimport bitgen_t

cdef enum ResultType:
    AS_DOUBLE
    AS_FLOAT
    AS_HALF
    AS_INT64

cdef enum NumberKind:
    REAL_NUMBER
    SIGNED_NUMBER
    UNSIGNED_NUMBER


cdef struct Number:
    double real
    int64_t whole
    int kind


cdef inline Number real(double x) noexcept nogil:
    return Number(x, 0, REAL_NUMBER)


cdef inline Number whole(int64_t n) noexcept nogil:
    return Number(0, n, SIGNED_NUMBER)


cdef int find_law(const char *name) except -1 nogil
cdef int fill(
    int law, bitgen_t *bitgen, const Number *parameters, int parameter_count, ResultType result_type, void *out,
    Py_ssize_t count,
) except -1 nogil

cdef double random(bitgen_t *bitgen) except -1 nogil
cdef double standard_exponential(bitgen_t *bitgen) except -1 nogil
cdef double standard_normal(bitgen_t *bitgen) except? -1 nogil
cdef double normal(bitgen_t *bitgen, double loc, double scale) except? -1 nogil
cdef int64_t poisson(bitgen_t *bitgen, double lam) except -1 nogil
