"""Arithmetic on vectors, lane by lane. The exact sums and products are those of ball.pxd."""

from libc.stdint cimport uint32_t, uint64_t

from exactrand._arithmetic.fast.ball cimport HAS_FMA, SPLITTER
from exactrand._arithmetic.fast.formats cimport WHOLE_SHIFTER
from exactrand._source.platform cimport trailing_zeros


cdef extern from "_engines/simd/vector.h" nogil:
    enum:
        WIDTH
        ALL_FLAGS "((1 << WIDTH) - 1)"
    ctypedef double Vector      # it has + - * and /
    ctypedef uint64_t Bits      # it has + - & | ~ and shifts
    Vector vector_of(double x)
    Vector vector_at(const double *values)
    void vector_to(double *values, Vector v)
    Vector vector_fma(Vector a, Vector b, Vector c)     # a b + c, rounded once only if HAS_FMA
    Vector vector_sqrt(Vector a)
    Bits lanes_of(uint64_t word)
    Bits as_bits(Vector v)
    Vector as_vector(Bits bits)
    Bits where_less(Vector a, Vector b)
    Bits where_at_most(Vector a, Vector b)
    Bits where_equal(Vector a, Vector b)
    Vector vector_abs(Vector a)
    Vector times_sign_of(Vector x, Vector a)    # of either sign where a is 0
    Vector blend(Bits where, Vector a, Vector otherwise)
    Vector nan_unless(Bits where, Vector a)
    Bits where_word_less(Bits a, Bits b)
    Bits where_word_equal(Bits a, Bits b)
    Bits limb_products(Bits a, Bits b)      # of the lower 32 bits of each
    double first_lane(Vector v)
    unsigned int lane_flags(Bits where)
    const bint ADDS_DOWNWARD
    Vector sum_downward(Vector a, Vector b)     # only if ADDS_DOWNWARD
    unsigned int flags_less(Vector a, Vector b)
    unsigned int flags_word_equal(Bits a, Bits b)
    Vector nan_unless_equal(Vector a, Vector b, Vector x)
    Bits if_word_less(Bits a, Bits b, Bits x, Bits otherwise)
    Bits words_at(const uint64_t *words, Py_ssize_t stride)
    void word_pairs_at(const uint64_t *words, Py_ssize_t stride, Bits *first, Bits *second)
    void adjacent_pairs_at(const uint64_t *words, Bits *first, Bits *second)
    Bits upper_entries(const uint32_t *table, int shift, const uint64_t *words, Py_ssize_t stride)
    void look_up_pairs(const double *table, const uint64_t *indices, Vector *first, Vector *second)


cdef struct Pair:
    Vector high, low


cdef inline Vector top_digits(Bits words) noexcept nogil:
    """The first 52 bits of each word, as a fraction."""
    return as_vector(as_bits(vector_of(1)) | (words >> 12)) - vector_of(1)


cdef inline bint all_lanes(Bits where) noexcept nogil:
    return lane_flags(where) == ALL_FLAGS


cdef inline int leading_flags(unsigned int flags) noexcept nogil:
    """How many lanes hold before the first that does not."""
    return trailing_zeros(~<uint64_t>flags)


cdef inline Vector nearest_wholes(Vector a) noexcept nogil:
    """For |a| < 2**51."""
    return (a + vector_of(WHOLE_SHIFTER)) - vector_of(WHOLE_SHIFTER)


cdef inline Pair exact_sum(Vector a, Vector b) noexcept nogil:
    cdef Vector total = a + b
    cdef Vector b_part = total - a
    cdef Vector a_part = total - b_part
    return Pair(total, (a - a_part) + (b - b_part))


cdef inline Pair ordered_sum(Vector large, Vector small) noexcept nogil:
    """Exact for |large| >= |small|, and where `large` is 0."""
    cdef Vector total = large + small
    return Pair(total, small - (total - large))


cdef inline Vector upper_halves(Vector x) noexcept nogil:
    cdef Vector scaled = x * vector_of(SPLITTER)
    return scaled - (scaled - x)


cdef inline Pair exact_product(Vector a, Vector b) noexcept nogil:
    cdef Vector product = a * b
    if HAS_FMA:
        return Pair(product, vector_fma(a, b, -product))
    cdef Vector a_upper = upper_halves(a)
    cdef Vector b_upper = upper_halves(b)
    cdef Vector error = a_upper * b_upper - product
    error = error + a_upper * (b - b_upper)
    error = error + (a - a_upper) * b_upper
    return Pair(product, error + (a - a_upper) * (b - b_upper))


cdef inline Vector product_less(Vector a, Vector b, Vector near) noexcept nogil:
    """a b - near, where those nearly cancel. It is rounded once, or without fma twice."""
    if HAS_FMA:
        return vector_fma(a, b, -near)
    cdef Pair product = exact_product(a, b)
    return (product.high - near) + product.low
