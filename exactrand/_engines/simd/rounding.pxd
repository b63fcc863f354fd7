from libc.string cimport memcpy

from exactrand._arithmetic.fast.formats cimport FLOAT32, FLOAT64, INT64, Format, store


cdef struct RoundingLoops:
    # Write each ball times 2**power, rounded, or NaN where that takes more care. False if there is no NaN.
    bint (*round)(const double *balls, const double *powers, Py_ssize_t stride, Py_ssize_t lanes,
                  Format format, bint down, double *out) noexcept nogil


cdef inline void copy_out(
    const double *values, Py_ssize_t count, void *out, Format format, Py_ssize_t start, Py_ssize_t step
) noexcept nogil:
    """Store rounded values. There is a loop for each common case, so that none has a branch."""
    cdef Py_ssize_t i
    if format == FLOAT64 and step == 1:
        memcpy(<double *>out + start, values, count * sizeof(double))
    elif format == FLOAT32 and step == 1:
        for i in range(count):
            store(out, FLOAT32, start + i, values[i])
    elif format >= INT64:
        for i in range(count):
            store(out, INT64, start + step * i, values[i])
    else:
        for i in range(count):
            store(out, format, start + step * i, values[i])
