# The scan of count_draw.pxd, for many laws side by side.

from libc.math cimport fabs
from libc.stdint cimport uint64_t

from exactrand._source.platform cimport bits_of
from exactrand._engines.simd.operations cimport SCAN_LANES, Scans


cdef void scan_block(Scans *scans, double step, int longest) noexcept nogil:
    """A lane that has passed its uniform drops its term to zero, and so never meets a subnormal."""
    cdef Py_ssize_t i, j
    cdef uint64_t going = 1
    cdef int k = 0
    cdef double left, term, factor, count, nearest
    cdef double[4] inverses
    while going and k < longest:
        going = 0
        for j in range(4):
            inverses[j] = 1.0 / (k + j + 1)
        for i in range(SCAN_LANES):
            left, term, count, nearest = scans.left[i], scans.term[i], scans.count[i], scans.nearest[i]
            factor = scans.a[i] + step * k
            for j in range(4):
                left -= term
                nearest = fabs(left) if fabs(left) < nearest else nearest
                count += 1.0 if left > 0 else 0.0
                term *= scans.z[i] * inverses[j] * (factor + step * j)
            term = term if left > 0 else 0.0
            going |= bits_of(term)
            scans.left[i], scans.term[i], scans.count[i], scans.nearest[i] = left, term, count, nearest
        k += 4
