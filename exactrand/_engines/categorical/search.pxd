"""The search of a row's partial sums, in doubles."""


cdef extern from *:
    # In 2**-53 of the total: a partial sum 18, the total 18, the uniform's cut 1, and 3 roundings: under 64.
    const double SUM_MARGIN "0x1p-47"


cdef inline Py_ssize_t bisect(const double *sums, Py_ssize_t count, double target) noexcept nogil:
    """The last of `count` sums that is at most the target, without a branch."""
    cdef Py_ssize_t half
    cdef Py_ssize_t index = 0
    while count > 1:
        half = count // 2
        index += half & -<Py_ssize_t>(sums[index + half] <= target)
        count -= half
    return index


cdef inline bint is_sure(const double *sums, Py_ssize_t index, double target, double total) noexcept nogil:
    return sums[index] + SUM_MARGIN * total < target < sums[index + 1] - SUM_MARGIN * total
