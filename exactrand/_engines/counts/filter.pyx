"""Samplers for the count laws. With fixed parameters and many samples, a guide table replaces the scan."""

from libc.stdint cimport int16_t, int64_t, uint64_t

from exactrand._engines.counts.draw cimport draw_count, scan_margin, uniform_of
from exactrand._engines.counts.plan cimport (
    INVERTED, LONGEST_SCAN, Law, complement_ball, parameter_ball, plan_binomial, plan_hypergeometric,
    plan_negative_binomial, plan_of, plan_poisson, ratio_at,
)
from exactrand._engines.sampler cimport Column, Job, Sampler, integer_at, real_at, rest_at
from exactrand._source.platform cimport leading_zeros
from exactrand._source.words cimport Words, prefetch, rewind, take
from exactrand._engines.simd.operations cimport SCAN_LANES, Scans, kernels

from exactrand._arithmetic.exact.computed import approximate
from exactrand._engines.counts import definition as counts_exact

cdef enum:
    GUIDED = 12         # samples from which a guide pays
    GUIDE_BITS = 13


cdef struct Guide:
    Law law
    int bits            # 0 if the rest is absent
    double sums[LONGEST_SCAN + 1]           # of the terms below k; the last one in use is 2
    int16_t buckets[1 << GUIDE_BITS]        # k if all uniforms in the bucket give k, else ~(the least k)


cdef void build_guide(Guide *guide, Py_ssize_t count) noexcept nogil:
    cdef double term = guide.law.first, total = 0
    cdef int k = 0, bucket = 0, stop
    guide.bits = min(64 - leading_zeros(count), <int>GUIDE_BITS)
    cdef double size = 1 << guide.bits
    guide.sums[0] = 0
    while k < LONGEST_SCAN - 1 and total < 1 - scan_margin():
        total += term
        guide.sums[k + 1] = total
        stop = <int>((total - scan_margin()) * size)
        while bucket < stop:
            guide.buckets[bucket] = k
            bucket += 1
        while bucket < min((total + 2 * scan_margin()) * size, size):
            guide.buckets[bucket] = ~k
            bucket += 1
        term *= ratio_at(&guide.law, k)
        k += 1
    guide.sums[k + 1] = 2
    guide.law.top = k - 1
    while bucket < size:
        guide.buckets[bucket] = ~k
        bucket += 1


cdef int64_t search(const Guide *guide, int64_t k, uint64_t word) noexcept nogil:
    cdef double u = uniform_of(word)
    while guide.sums[k + 1] < u:
        k += 1
    cdef bint clear = guide.sums[k] + scan_margin() < u < guide.sums[k + 1] - scan_margin()
    return k if clear and k <= guide.law.top else -1


cdef Py_ssize_t settle_guided(
    const Guide *guide, int64_t *out, Words *words, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    cdef const uint64_t *first
    cdef Py_ssize_t i, count
    cdef int shift = 64 - guide.bits
    cdef int64_t k, origin = guide.law.origin, direction = guide.law.direction
    while start < stop:
        count = min(stop - start, prefetch(words, stop - start, 1))
        first = words.buffer + words.next
        for i in range(count):
            k = guide.buckets[first[i] >> shift]
            if k < 0:
                k = search(guide, ~k, first[i])
                if k < 0:
                    words.next += i
                    return start + i
            out[start + i] = origin + direction * k
        words.next += count
        start += count
    return start


cdef struct Waiting:
    Scans scans
    int count
    Py_ssize_t samples[SCAN_LANES]
    Py_ssize_t marks[SCAN_LANES]
    int64_t origins[SCAN_LANES]
    int64_t directions[SCAN_LANES]


cdef inline void join(Waiting *waiting, const Law *law, Py_ssize_t sample, Words *words) noexcept nogil:
    cdef int lane = waiting.count
    waiting.samples[lane], waiting.marks[lane] = sample, words.next
    waiting.origins[lane], waiting.directions[lane] = law.origin, law.direction
    waiting.scans.z[lane], waiting.scans.a[lane], waiting.scans.term[lane] = law.z, law.a, law.first
    waiting.scans.left[lane] = uniform_of(take(words))
    waiting.count += 1


cdef Py_ssize_t finish(Waiting *waiting, double step, int64_t *out, Words *words) noexcept nogil:
    """Scan and write all that wait. Returns -1, or rewinds to the first that is left open and returns it."""
    cdef Scans *scans = &waiting.scans
    cdef int lane
    if waiting.count == 0:
        return -1
    for lane in range(SCAN_LANES):
        scans.count[lane], scans.nearest[lane] = 0, 1
    for lane in range(waiting.count, SCAN_LANES):
        scans.z[lane] = scans.a[lane] = scans.term[lane] = scans.left[lane] = 0
    kernels.scan(scans, step, LONGEST_SCAN)
    for lane in range(waiting.count):
        if not (scans.left[lane] < 0 and scans.nearest[lane] > scan_margin()):
            rewind(words, waiting.marks[lane])
            return waiting.samples[lane]
        out[waiting.samples[lane]] = waiting.origins[lane] + waiting.directions[lane] * <int64_t>scans.count[lane]
    return -1


cdef class CountSampler(Sampler):
    cdef void plan_at(self, Law *law, const Column *columns, Py_ssize_t i) noexcept nogil:
        pass

    def plan(self, parameters):
        """The plan for exact parameters, of which the first `integer_count` are int64."""
        cdef Column columns[3]
        cdef double reals[3][2]
        cdef int64_t integers[3]
        cdef Law law
        cdef Py_ssize_t i
        for i, parameter in enumerate(parameters):
            if i < self.integer_count:
                integers[i] = parameter
                columns[i] = Column(<char *>&integers[i], NULL, 0, 0)
            else:
                reals[i][0], reals[i][1] = approximate(parameter)
                columns[i] = Column(<char *>&reals[i][0], <char *>&reals[i][1], 0, 0)
        self.plan_at(&law, columns, 0)
        return plan_of(&law)

    def exact(self, stream, parameters, to):
        return self.define(stream, self.plan(parameters), *parameters)

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return sizeof(Guide) if count >= GUIDED and not job.varying else sizeof(Law) + sizeof(double)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Guide *guide = <Guide *>work
        guide.bits = 0
        if not job.varying:
            self.plan_at(&guide.law, job.columns, 0)
            if count >= GUIDED and guide.law.stairs == INVERTED:
                build_guide(guide, count)

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Guide *guide = <Guide *>work
        cdef Py_ssize_t i, mark
        cdef int64_t result
        if guide.bits:
            return settle_guided(guide, <int64_t *>job.out, words, start, stop)
        if job.varying:
            return self.settle_varying(job, words, start, stop)
        for i in range(start, stop):
            prefetch(words, stop - i, 8)
            mark = words.next
            result = draw_count(&guide.law, words)
            if result < 0:
                rewind(words, mark)
                return i
            (<int64_t *>job.out)[i] = result
        return stop

    cdef Py_ssize_t settle_varying(self, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
        """An inverted sample takes one word whatever its value, so its scan can wait for others to join it."""
        cdef Waiting waiting
        cdef Law law
        cdef int64_t *out = <int64_t *>job.out
        cdef Py_ssize_t i, mark, reached
        while start < stop:
            prefetch(words, stop - start, 256)
            waiting.count, i = 0, start
            while i < min(stop, start + 96) and waiting.count < SCAN_LANES:
                self.plan_at(&law, job.columns, i)
                mark = words.next
                if law.stairs == INVERTED and law.b_step == 0 and mark < words.end and stop - start >= 16:
                    join(&waiting, &law, i, words)
                else:
                    out[i] = draw_count(&law, words)
                    if out[i] < 0:
                        rewind(words, mark)
                        stop = i
                        break
                i += 1
            reached = finish(&waiting, law.a_step, out, words)
            if reached >= 0:
                return reached
            start = i
        return stop


cdef class Poisson(CountSampler):
    integer_count, define = 0, staticmethod(counts_exact.poisson)

    cdef void plan_at(self, Law *law, const Column *columns, Py_ssize_t i) noexcept nogil:
        plan_poisson(law, parameter_ball(real_at(columns, i), rest_at(columns, i)))


cdef class Binomial(CountSampler):
    integer_count, define = 1, staticmethod(counts_exact.binomial)

    cdef void plan_at(self, Law *law, const Column *columns, Py_ssize_t i) noexcept nogil:
        cdef double p = real_at(columns + 1, i), rest = rest_at(columns + 1, i)
        plan_binomial(law, integer_at(columns, i), parameter_ball(p, rest), complement_ball(p, rest))


cdef class NegativeBinomial(CountSampler):
    integer_count, define = 0, staticmethod(counts_exact.negative_binomial)

    cdef void plan_at(self, Law *law, const Column *columns, Py_ssize_t i) noexcept nogil:
        cdef double p = real_at(columns + 1, i), rest = rest_at(columns + 1, i)
        plan_negative_binomial(
            law, parameter_ball(real_at(columns, i), rest_at(columns, i)), p, complement_ball(p, rest)
        )


cdef class Hypergeometric(CountSampler):
    integer_count, define = 3, staticmethod(counts_exact.hypergeometric)

    cdef void plan_at(self, Law *law, const Column *columns, Py_ssize_t i) noexcept nogil:
        plan_hypergeometric(law, integer_at(columns, i), integer_at(columns + 1, i), integer_at(columns + 2, i))
