cimport numpy as cnp

from exactrand._arithmetic.fast.ball cimport Ball, two_sum

cpdef enum WeightForm:
    WEIGHTS
    LOG_WEIGHTS
    CHANCES

cdef enum:
    RUN = 8     # terms that a running sum adds in plain doubles


cdef class WeightRows:
    cdef readonly Py_ssize_t count, width
    cdef readonly object array
    cdef object exact
    cdef WeightForm form, exact_form
    cdef const double *values
    cdef double *largest
    cdef double only_largest
    cdef void begin(self, cnp.ndarray array, WeightForm form, exact) noexcept
    cpdef Py_ssize_t first_bad_row(self) except -2
    cdef const double *load(self, Py_ssize_t row, double *room) noexcept nogil


cdef const double *load_alone(const double *values, Py_ssize_t count, bint are_logs, double *room) noexcept nogil


cdef inline void accumulate(const double *weights, double *sums, Py_ssize_t count, Py_ssize_t step) noexcept nogil:
    """Running sums, forward or backward by a `step` of 1 or -1, and in place if need be. In u = 2**-53 of each:

        the weights, as `load` gives them       8
        the sums within a run                   7
        adding the earlier runs                 2
        the low part of those, for 2**27 terms  under 1
                                                18
    """
    cdef Ball earlier = Ball(0.0, 0.0, 0.0)
    cdef Ball total
    cdef double run
    cdef Py_ssize_t i
    cdef Py_ssize_t start = 0
    while start < count:
        run = 0
        for i in range(start, min(start + RUN, count)):
            run += weights[step * i]
            sums[step * i] = earlier.high + (earlier.low + run)
        total = two_sum(earlier.high, run)
        earlier.high = total.high
        earlier.low += total.low
        start += RUN
