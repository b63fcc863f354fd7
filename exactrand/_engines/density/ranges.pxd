from exactrand._arithmetic.fast.far cimport Far


cdef struct Range:
    Far low, high   # of the values where it is defined
    int domain


cdef struct CompiledStep:
    int operation, a, b, c
    bint varies     # with x


cdef class Ranges:
    cdef readonly Py_ssize_t count
    cdef CompiledStep *steps
    cdef Range *fixed
    cdef void start(self, Range *values) noexcept nogil
    cdef Range over(self, Range *values, Far low, Far high) noexcept nogil


cdef Far far_at(long long index) noexcept nogil
