"""Rough numbers: a real is within `error` of `value`. Each rounding is measured, so an exact step has no error.

A NaN error means that nothing is known, and an overflow leads there. An infinite parameter can only be compared.
"""

from libc.math cimport INFINITY

from exactrand._engines.simd.vector cimport (
    Bits, Pair, Vector, blend, exact_product, exact_sum, nan_unless, nearest_wholes, product_less, vector_abs,
    vector_of, vector_sqrt, where_at_most, where_equal, where_less,
)


cdef extern from *:
    const double WIDER "(1 + 0x1p-16)"      # covers the roundings of an error, and the second order of a narrow one
    const double MOST_DOUBT "0x1p-20"       # of a divisor
    const double LEAST_MEASURED "0x1p-900"  # below this, a rounding may itself underflow
    const double UNDERFLOWS "0x1p-1000"     # covers those
    const double MOST_ROUGH_WHOLE "0x1p50"


cdef struct Rough:
    Vector value, error


cdef inline Bits where_positive(Rough a) noexcept nogil:
    return where_less(a.error, a.value)


cdef inline Bits where_not_positive(Rough a) noexcept nogil:
    return where_at_most(a.error, -a.value) & where_less(a.error, vector_of(INFINITY))


cdef inline Bits where_zero(Rough a) noexcept nogil:
    return where_equal(vector_abs(a.value) + a.error, vector_of(0))


cdef inline Vector underflows(Bits is_zero, Vector errors, Vector size) noexcept nogil:
    """Nothing for an exact 0, or where the operands are exact and a size is not tiny."""
    cdef Bits is_safe = where_equal(errors, vector_of(0)) & where_less(vector_of(LEAST_MEASURED), vector_abs(size))
    return blend(is_zero | is_safe, vector_of(0), vector_of(UNDERFLOWS))


cdef inline Rough add(Rough a, Rough b) noexcept nogil:
    cdef Pair total = exact_sum(a.value, b.value)
    return Rough(total.high, (a.error + b.error + vector_abs(total.low)) * vector_of(WIDER))


cdef inline Rough excess(Rough a, Rough b) noexcept nogil:
    """Only its sign is used, which the rounding of a difference cannot change."""
    cdef Vector gap = blend(where_equal(a.value, b.value), vector_of(0), a.value - b.value)
    return Rough(gap, (a.error + b.error) * vector_of(WIDER))


cdef inline Rough multiply(Rough a, Rough b) noexcept nogil:
    cdef Pair product = exact_product(a.value, b.value)
    cdef Vector carried = vector_abs(a.value) * b.error + a.error * (vector_abs(b.value) + b.error)
    cdef Vector lost = underflows(where_zero(a) | where_zero(b), a.error + b.error, product.high)
    return Rough(product.high, (carried + vector_abs(product.low) + lost) * vector_of(WIDER))


cdef inline Rough divide(Rough a, Rough b) noexcept nogil:
    cdef Vector quotient = a.value / b.value
    cdef Vector missed = vector_abs(product_less(quotient, b.value, a.value)) + a.error + vector_abs(quotient) * b.error
    missed = missed + underflows(where_zero(a), a.error + b.error, a.value)
    cdef Vector error = missed / vector_abs(b.value) + underflows(where_zero(a), a.error + b.error, quotient)
    cdef Bits is_narrow = where_at_most(b.error * vector_of(1 / MOST_DOUBT), vector_abs(b.value))
    return Rough(quotient, nan_unless(is_narrow, error * vector_of(WIDER)))


cdef inline Rough sqrt(Rough a) noexcept nogil:
    cdef Vector root = vector_sqrt(a.value)
    cdef Vector missed = vector_abs(product_less(root, root, a.value)) + a.error
    missed = missed + underflows(where_zero(a), a.error, a.value)
    cdef Vector error = missed / root + underflows(where_zero(a), a.error, a.value)
    error = nan_unless(where_at_most(a.error, a.value), error * vector_of(WIDER))
    return Rough(root, blend(where_zero(a), vector_of(0), error))


cdef inline Rough maximum(Rough a, Rough b) noexcept nogil:
    return Rough(blend(where_less(a.value, b.value), b.value, a.value), a.error + b.error)


cdef inline Rough floor(Rough a) noexcept nogil:
    cdef Vector whole = nearest_wholes(a.value)
    cdef Vector beyond = a.value - whole
    cdef Bits is_clear = where_at_most(a.error, beyond) | where_less(a.error, -beyond)
    is_clear = is_clear & where_less(a.error, vector_of(0.25))
    is_clear = is_clear & where_less(vector_abs(a.value), vector_of(MOST_ROUGH_WHOLE))
    whole = whole - blend(where_less(beyond, vector_of(0)), vector_of(1), vector_of(0))
    return Rough(whole, nan_unless(is_clear, vector_of(0)))


cdef inline Rough branch(Rough condition, Rough a, Rough b) noexcept nogil:
    """Where both arms are one exact number, the condition does not matter."""
    cdef Bits is_first = where_positive(condition)
    cdef Bits are_one = where_equal(a.value - b.value, vector_of(0)) & where_equal(a.error + b.error, vector_of(0))
    cdef Bits is_sure = is_first | where_not_positive(condition) | are_one
    return Rough(blend(is_first, a.value, b.value), nan_unless(is_sure, blend(is_first, a.error, b.error)))
