# The scan of draw.pxd, for many laws side by side. It leaps while it can, and then takes one term at a time.

from exactrand._engines.counts.blocks cimport CountLoops, Scans
from exactrand._engines.counts.table cimport LEAP, LONGEST_SCAN, inverses
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Vector, as_bits, as_vector, blend, lane_flags, nan_unless, vector_abs, vector_at, vector_of,
    vector_to, where_less,
)


cdef struct Scan:
    Vector z, a
    Vector k, term      # the next term
    Vector left         # of the uniform, after the terms before it
    Bits going          # the lanes that have made every leap so far


cdef inline Scan scan_at(const Scans *scans, int lane) noexcept nogil:
    cdef Vector zeros = vector_of(0)
    return Scan(
        vector_at(scans.z + lane), vector_at(scans.a + lane), zeros, vector_at(scans.first + lane),
        vector_at(scans.uniform + lane), ~as_bits(zeros),
    )


cdef inline Scan leap(Scan scan, int k, double step, double margin) noexcept nogil:
    """A lane moves on only if it stays clear of its uniform. One that has stopped works on zeros."""
    cdef Vector term = as_vector(as_bits(scan.term) & scan.going)
    cdef Vector left = scan.left
    cdef Vector factor = scan.a + vector_of(step * k)
    cdef int j
    for j in range(LEAP):
        left = left - term
        term = term * (scan.z * factor * vector_of(inverses[k + j]))
        factor = factor + vector_of(step)
    scan.going = scan.going & where_less(vector_of(margin), left)
    scan.k = scan.k + as_vector(as_bits(vector_of(LEAP)) & scan.going)
    scan.term = blend(scan.going, term, scan.term)
    scan.left = blend(scan.going, left, scan.left)
    return scan


cdef inline Vector last_terms(Scan scan, double step, double margin) noexcept nogil:
    cdef Vector count = scan.k
    cdef Bits clear = ~scan.going
    cdef Vector one = vector_of(1)
    for _ in range(LEAP):
        scan.left = scan.left - scan.term
        clear = clear & where_less(vector_of(margin), vector_abs(scan.left))
        count = count + as_vector(as_bits(one) & where_less(vector_of(0), scan.left))
        scan.term = scan.term * (scan.z * (scan.a + vector_of(step) * scan.k) / (scan.k + one))
        scan.k = scan.k + one
    return nan_unless(clear & where_less(scan.left, vector_of(0)), count)


cdef void scan_lanes(Scans *scans, int lane, int stop, double step, double margin) noexcept nogil:
    """Two vectors at a time, as each term must wait for the last."""
    cdef Scan first, second
    cdef int k
    while lane < stop:
        first = scan_at(scans, lane)
        second = scan_at(scans, lane + WIDTH)
        k = 0
        while lane_flags(first.going | second.going) and k < LONGEST_SCAN - 2 * LEAP:
            first = leap(first, k, step, margin)
            second = leap(second, k, step, margin)
            k += LEAP
        vector_to(scans.count + lane, last_terms(first, step, margin))
        vector_to(scans.count + lane + WIDTH, last_terms(second, step, margin))
        lane += 2 * WIDTH


cdef CountLoops count_loops = CountLoops(scan_lanes)
offer("counts", &count_loops)
