"""Samples from a table: a block of words at a time, and each point that is above the floors by itself."""

from libc.math cimport fabs
from libc.stdint cimport INT64_MAX, INT64_MIN, int64_t, uint64_t

from exactrand._arithmetic.exact.arb cimport INSIDE
from exactrand._arithmetic.fast cimport spans
from exactrand._arithmetic.fast.far cimport DOWN, STEP, UP, Far, far_of, is_under
from exactrand._arithmetic.fast.far_functions cimport far_exp
from exactrand._arithmetic.fast.far_ranges cimport Range, between, product_of
from exactrand._arithmetic.fast.formats cimport (
    FLOAT32, FLOAT64, FRACTION_BITS, INT64, NEAREST, TOP_BIT, TWO_52, Format, fraction_of, is_integer, nearest_in,
    power_of_two, round_binary, store,
)
from exactrand._arithmetic.fast.spans cimport Span, ends_of, is_known, span_of
from exactrand._engines.density.blocks cimport DensityLoops
from exactrand._engines.density.points cimport CompiledTail, Point, Points
from exactrand._engines.sampler cimport PATIENCE, Job, Sampler, Variate, Verdict
from exactrand._engines.simd.loops cimport loops_of
from exactrand._source.platform cimport bits_of, from_bits
from exactrand._source.words cimport Words, prefetch, rewind

from exactrand._engines.density import definition

cdef const DensityLoops *loops = <DensityLoops *>loops_of("density")

cdef enum:
    MOST_NARROW = 512       # results at a time, that are narrowed afterwards
    LEAST_WORDS = 16
    MOST_SPARE_BITS = 10    # that an int64 has past those of a double
    FAR_OUT = 1200          # a size past 2**±this rounds as that does


cdef inline void narrow(const double *odd, Py_ssize_t count, Job *job, Py_ssize_t start) noexcept nogil:
    """A last bit that is set stands for all later ones."""
    cdef Py_ssize_t i
    if job.format == FLOAT32:
        for i in range(count):
            (<float *>job.out)[start + i] = <float>odd[i]
    else:
        for i in range(count):
            store(job.out, job.format, start + i, nearest_in(job.format, odd[i]))


cdef inline double rounded_size(Far size, Format format) noexcept nogil:
    cdef int exponent = <int>max(min(size.scale / STEP, <double>FAR_OUT), <double>-FAR_OUT)
    return round_binary(<uint64_t>(fabs(size.factor) * TWO_52), exponent - FRACTION_BITS, format, NEAREST)


cdef bint write_in_tail(const Point *point, Job *job, Py_ssize_t i) noexcept nogil:
    """If both ends of the range of x round alike."""
    cdef const CompiledTail *tail = point.tail
    cdef double first = fraction_of(point.rest)
    cdef Span exponent = spans.multiply(spans.log(Span(first, first + power_of_two(-FRACTION_BITS))), tail.power)
    if not is_known(exponent):
        return False
    cdef Span offset = spans.multiply(span_of(tail.distance), spans.exp(exponent))
    cdef Range far
    cdef double one, other
    if tail.anchor == 0 or not is_known(offset):
        far = between(far_exp(far_of(exponent.low), DOWN), far_exp(far_of(exponent.high), UP), INSIDE)
        far = product_of(tail.distance, far)
        offset = ends_of(far)
    if tail.anchor == 0:
        one, other = rounded_size(far.low, job.format), rounded_size(far.high, job.format)
        store(job.out, job.format, i, one if far.low.factor > 0 else -one)
        return one == other
    one, other = tail.anchor + offset.low, tail.anchor + offset.high
    if one == 0 or one != other:
        return False
    if job.format != FLOAT64:   # x is strictly between the neighbours of that double
        one = nearest_in(job.format, from_bits(bits_of(one) - 1))
        other = nearest_in(job.format, from_bits(bits_of(other) + 1))
    store(job.out, job.format, i, one)
    return one == other


cdef inline bint write_whole(const Point *point, Job *job, Py_ssize_t i) noexcept nogil:
    cdef int64_t *out = <int64_t *>job.out + i
    cdef uint64_t size = point.gap & ~TOP_BIT
    cdef int spare = max(<int>(size >> FRACTION_BITS) - 1, 0)
    cdef bint is_negative = point.gap & TOP_BIT != 0 if point.tail == NULL else point.tail.distance.low.factor < 0
    if point.tail != NULL or spare > MOST_SPARE_BITS:
        if job.format != INT64 or (point.tail != NULL and is_under(point.tail.distance.low, 64)):
            return False
        out[0] = INT64_MIN if is_negative else INT64_MAX
        job.saturated = True
        return True
    size = (size - (<uint64_t>spare << FRACTION_BITS)) << spare | point.rest >> 1 >> (63 - spare)
    out[0] = ~size if is_negative else size
    return True


cdef inline bint write(const Point *point, Job *job, Py_ssize_t i) noexcept nogil:
    """The digits still unread make a tie impossible, so the next one rounds a double to nearest."""
    cdef double odd = from_bits(point.gap | 1)
    if is_integer(job.format):
        return write_whole(point, job, i)
    if point.tail != NULL:
        return write_in_tail(point, job, i)
    if job.format == FLOAT64:
        (<double *>job.out)[i] = from_bits(point.gap + (point.rest >> 63))
    else:
        narrow(&odd, 1, job, i)
    return True


cdef class Density(Sampler):
    cdef Points points

    def __cinit__(self, Points points):
        self.points = points
        self.batch = min(max((1 << 22) // points.ranges.cost, 1), 1 << 15)

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef double wide[MOST_NARROW]
        cdef bint is_narrow = job.format != FLOAT64 and not is_integer(job.format)
        cdef double *results
        cdef Py_ssize_t count, mark
        cdef Py_ssize_t rejections = 0
        cdef Point point
        cdef Verdict verdict
        while start < stop and rejections < PATIENCE:
            count = min(prefetch(words, job.count - start, LEAST_WORDS), stop - start)
            count = min(count, <Py_ssize_t>MOST_NARROW) if is_narrow else count
            results = &wide[0] if is_narrow else <double *>job.out + start
            count = loops.draw(self.points.coarse, words.buffer + words.next, count, job.format, results)
            if is_narrow:
                narrow(wide, count, job, start)
            words.next += count
            start += count
            if start == stop:
                break
            mark = words.next
            verdict = self.points.attempt(words, &point)
            if verdict == Verdict.UNDECIDED or (verdict == Verdict.ACCEPTED and not write(&point, job, start)):
                rewind(words, mark)
                break
            rejections = rejections + 1 if count == 0 and verdict == Verdict.REJECTED else 0
            start += verdict == Verdict.ACCEPTED
        return start

    def exact(self, stream, parameters, to):
        return definition.sample(self.points.table, to, stream)


cdef class TableVariate(Variate):
    """A table's variate, as the draw of a formula."""

    cdef Points points

    def __init__(self, Points points):
        self.points = points
        self.least_words = 1 if points.is_whole else 2
        self.decoder = "close_ball"

    @property
    def is_whole(self):
        return self.points.is_whole

    @property
    def signed(self):
        return not self.points.table.curve.x.is_unsigned

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        cdef Py_ssize_t i, mark
        for i in range(count):
            mark = words.next
            if not self.points.draw_ball(words, high + i, low + i, radius + i):
                rewind(words, mark)
                return i
        return count

    def exact(self, stream):
        return definition.variate(self.points.table, stream)
