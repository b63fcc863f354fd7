# Cholesky's method, in limbs. u is 2**-53.
#
# A *remainder* is an entry of the matrix less a dot product of rows of the factor. Its place c sums the
# products of digits whose indices add up to c, and so counts in units of B**-(c + 2). B is so small that each place
# stays a whole number under 2**53, and nothing is ever rounded. Only the dot product's places from k on are dropped.
# The factor's digits are then found one at a time, as in long division, each from a rough quotient.

from libc.math cimport fabs, sqrt
from libc.stdint cimport int64_t

from exactrand._arithmetic.fast.ball cimport Ball, point, two_sum
from exactrand._arithmetic.fast.formats cimport nearest_whole
from exactrand._engines.gaussian.factoring.blocks cimport (
    MOST_LIMBS, PANEL, Factoring, FactoringLoops, Source, triangle_index,
)
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Vector, all_lanes, lanes_of, nearest_wholes, vector_abs, vector_at, vector_fma, vector_of, vector_to,
    where_less,
)


cdef extern from "_engines/gaussian/factoring/blocks.h" nogil:
    void dot_product(const double *panel, const double *earlier, Py_ssize_t length, int limbs, Vector *places)


cdef struct Remainders:
    double places[2 * MOST_LIMBS][PANEL]


cdef inline double nearest_digit(double x) noexcept nogil:
    cdef int64_t unused
    return nearest_whole(x, &unused)


cdef inline Ball scaled_entry(const Source *source, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """Exact but for underflows, which are far below any unit. An overflow shows that it is too large."""
    if row == column:
        return Ball(source.diagonal_high[row], source.diagonal_low[row], 0.0)
    cdef Py_ssize_t i = max(source.order[row], source.order[column])
    cdef Py_ssize_t j = min(source.order[row], source.order[column])
    cdef double below = source.entries[i * source.dimension + j]
    if source.by_lower:
        return point(below * source.scales[row] * source.scales[column])
    cdef double above = source.entries[j * source.dimension + i]
    cdef double before = 0.5 if fabs(below) > 1 else 1.0      # halve first what could overflow
    cdef Ball twice = two_sum(below * before, above * before)
    cdef double after = source.scales[column] * (0.5 / before)
    return Ball(twice.high * source.scales[row] * after, twice.low * source.scales[row] * after, 0.0)


cdef inline void add_in_places(const Factoring *job, Remainders *remainders, double *values) noexcept nogil:
    """Add values of at most 1/2. What is cut off is under B**-(k + 1)."""
    cdef Py_ssize_t place, part
    cdef Vector digit, value
    cdef Vector base = vector_of(job.base)
    cdef double *at
    for part in range(PANEL // WIDTH):
        value = vector_at(values + part * WIDTH) * base
        for place in range(job.limbs):
            at = &remainders.places[place][part * WIDTH]
            digit = nearest_wholes(value * base)
            vector_to(at, vector_at(at) + digit)
            value = value * base - digit


cdef inline bint add_entries(
    const Factoring *job, Remainders *remainders, Py_ssize_t row, Py_ssize_t column
) noexcept nogil:
    """False if one is twice as large as any on the diagonal."""
    cdef double[PANEL] highs, lows, shifts
    cdef Py_ssize_t lane
    cdef Ball entry
    cdef bint any_low = False
    for lane in range(PANEL):
        entry = scaled_entry(&job.source, row + lane, column) if column <= row + lane < job.rows else point(0.0)
        if not fabs(entry.high) <= 0.5:
            return False
        highs[lane] = entry.high
        lows[lane] = entry.low
        shifts[lane] = job.shift if row + lane == column else 0.0
        any_low |= entry.low != 0
    add_in_places(job, remainders, highs)
    if any_low:
        add_in_places(job, remainders, lows)
    if column >= row:
        add_in_places(job, remainders, shifts)
    return True


cdef inline double *in_panel(const Factoring *job, Py_ssize_t lane, Py_ssize_t column) noexcept nogil:
    """The first digit of an entry. The others follow WIDTH apart."""
    return job.panel + (lane // WIDTH * job.columns + column) * job.limbs * WIDTH + lane % WIDTH


cdef inline void rough_values(
    const Factoring *job, const Remainders *remainders, int first, Vector *values
) noexcept nogil:
    """In units of place first + k - 1, for remainders that lie in k places. Each is good to 2 k u.

    A partial value is exact while it is under 2**53. Past that, later places are too small to cancel it.
    """
    cdef Py_ssize_t part
    cdef int place
    cdef Vector base = vector_of(job.base)
    for part in range(PANEL // WIDTH):
        values[part] = vector_at(&remainders.places[first][part * WIDTH])
    for place in range(first + 1, first + job.limbs):
        for part in range(PANEL // WIDTH):
            values[part] = vector_fma(values[part], base, vector_at(&remainders.places[place][part * WIDTH]))


cdef inline void add_multiples(double *place, const Vector *values, double factor) noexcept nogil:
    cdef Py_ssize_t part
    for part in range(PANEL // WIDTH):
        vector_to(place + part * WIDTH, vector_fma(values[part], vector_of(factor), vector_at(place + part * WIDTH)))


cdef inline void carry_down(const Factoring *job, Remainders *remainders, int place) noexcept nogil:
    """Move a place into the next. The remainder is small by now, so the sum is under 2**53 and exact."""
    cdef Vector[PANEL] values
    cdef Py_ssize_t part
    for part in range(PANEL // WIDTH):
        values[part] = vector_at(&remainders.places[place][part * WIDTH])
        vector_to(&remainders.places[place + job.limbs][part * WIDTH], vector_of(0))
    add_multiples(remainders.places[place + 1], values, job.base)


cdef bint take_root(const Factoring *job, const Remainders *given, Py_ssize_t lane, Py_ssize_t column) noexcept nogil:
    """The pivot, whose square leaves under one unit. False if the remainder is not above one unit.

    With x found so far, what is missing is the remainder over the root plus x.
    """
    cdef double places[2 * MOST_LIMBS]
    cdef double *digits = job.earlier + column * job.limbs
    cdef double root = 0
    cdef double found = 0
    cdef double weight = 1
    cdef double value
    cdef int s, t
    for t in range(job.limbs):
        places[t] = given.places[t][lane]
        places[t + job.limbs] = 0
    for t in range(job.limbs):
        value = 0
        for s in range(job.limbs):
            value = value * job.base + places[t + s]
        if t == 0:
            if not value > job.base:
                return False
            root = sqrt(value * job.unit / job.base)
        digits[t] = nearest_digit(value * job.unit / (root + found))
        for s in range(t):
            places[t + s] -= 2 * digits[t] * digits[s]
        places[2 * t] -= digits[t] * digits[t]
        places[t + 1] += places[t] * job.base
        weight /= job.base
        found += digits[t] * weight
    value = 0
    for t in range(job.limbs):
        value = value * job.base + digits[t]
    job.pivots[column] = value * job.unit
    return True


cdef inline bint divide_by_pivot(const Factoring *job, Remainders *remainders, Py_ssize_t column) noexcept nogil:
    """Each digit leaves under 0.51 of its own place, so the next is in range and the last leaves under one unit.

    False if a first digit is out of range: that entry's square exceeds any on the diagonal.
    """
    cdef const double *pivot = job.earlier + column * job.limbs
    cdef Vector inverse = vector_of(job.unit / job.pivots[column])
    cdef Vector[PANEL] digits
    cdef Py_ssize_t part
    cdef int s, t
    cdef Bits in_range = ~lanes_of(0)
    for t in range(job.limbs):
        rough_values(job, remainders, t, digits)
        for part in range(PANEL // WIDTH):
            digits[part] = digits[part] * inverse
            if t == 0:
                in_range = in_range & where_less(vector_abs(digits[part]), vector_of(0.7 * job.base))
            digits[part] = nearest_wholes(digits[part])
            vector_to(in_panel(job, part * WIDTH, column) + t * WIDTH, digits[part])
        if not all_lanes(in_range):
            return False
        for s in range(job.limbs):
            add_multiples(remainders.places[t + s], digits, -pivot[s])
        carry_down(job, remainders, t)
    return True


cdef inline void load_earlier(const Factoring *job, Py_ssize_t row, Py_ssize_t column) noexcept nogil:
    """The row of the factor that has this column's pivot. It may be in the panel, and then lacks that pivot."""
    cdef const float *stored = job.digits + triangle_index(column, 0) * job.limbs
    cdef double *earlier = job.earlier
    cdef const double *in_hand
    cdef Py_ssize_t i
    if column < row:
        for i in range((column + 1) * job.limbs):
            earlier[i] = stored[i]
    else:
        in_hand = in_panel(job, column - row, 0)
        for i in range(column * job.limbs):
            earlier[i] = in_hand[i * WIDTH]


cdef inline void store_panel(const Factoring *job, Py_ssize_t row) noexcept nogil:
    cdef Py_ssize_t lane, i
    cdef float *stored
    cdef const double *in_hand
    for lane in range(min(PANEL, job.rows - row)):
        stored = job.digits + triangle_index(row + lane, 0) * job.limbs
        in_hand = in_panel(job, lane, 0)
        for i in range(min(row + lane + 1, job.columns) * job.limbs):
            stored[i] = <float>in_hand[i * WIDTH]


cdef bint factor_panel(const Factoring *given, Py_ssize_t row, Py_ssize_t first, Py_ssize_t stop) noexcept nogil:
    cdef Factoring own = given[0]       # a copy, which the compiler can keep in registers
    cdef const Factoring *job = &own
    cdef Remainders remainders
    cdef Vector products[MOST_LIMBS]
    cdef Py_ssize_t column, part, lane
    cdef int t
    for column in range(first, stop):
        load_earlier(job, row, column)
        for part in range(PANEL // WIDTH):
            dot_product(in_panel(job, part * WIDTH, 0), job.earlier, column, job.limbs, products)
            for t in range(job.limbs):
                vector_to(&remainders.places[t][part * WIDTH], -products[t])
        if not add_entries(job, &remainders, row, column):
            return False
        if column >= row:
            if not take_root(job, &remainders, column - row, column):
                return False
            for lane in range(column - row + 1):    # these rows have ended
                for t in range(job.limbs):
                    remainders.places[t][lane] = 0
        if not divide_by_pivot(job, &remainders, column):
            return False
        if column >= row:
            for t in range(job.limbs):
                in_panel(job, column - row, column)[t * WIDTH] = job.earlier[column * job.limbs + t]
    if stop == min(row + PANEL, job.columns):
        store_panel(job, row)
    return True


cdef FactoringLoops factoring_loops = FactoringLoops(factor_panel)
offer("factoring", &factoring_loops)
