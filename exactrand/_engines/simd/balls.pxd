"""A register holds `stride` balls as three arrays in a row: highs, lows, radii."""

cdef struct Step:
    int operation, result, a, b, c


cdef struct BallLoops:
    void (*run)(const Step *steps, Py_ssize_t count, double *registers, Py_ssize_t stride,
                Py_ssize_t lanes) noexcept nogil
    void (*judge)(const double *balls, Py_ssize_t stride, Py_ssize_t lanes, double *kept) noexcept nogil
