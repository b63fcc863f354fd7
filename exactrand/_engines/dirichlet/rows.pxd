cdef enum Outcome:
    DRAWN
    CERTAIN     # there is at most one positive alpha
    INFINITE    # some alpha is
    UNDEFINED   # some alpha is NaN


cdef struct Summary:
    double largest
    int positive, words     # the alphas that are drawn, and the least words that they read
    Outcome outcome
    bint boosted            # some alpha is between 0 and 1


cdef class AlphaRows:
    cdef readonly Py_ssize_t width
    cdef object arrays
    cdef const double *values
    cdef const double *rests
    cdef Summary *summaries
    cdef bint has_powers, any_vast, any_zero, any_one, all_ones


cdef inline bint is_under_one(double value, double rest) noexcept nogil:
    return (value < 1) | ((value == 1) & (rest < 0))


cdef inline bint is_one(double value, double rest) noexcept nogil:
    return (value == 1) & (rest == 0)
