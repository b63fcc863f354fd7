"""Inversion in doubles: by bisection of the partial sums, or from a guide if a row has many samples."""

from libc.math cimport NAN
from libc.stdint cimport int32_t, int64_t, uint64_t

from exactrand._engines.categorical.search cimport bisect, is_sure
from exactrand._engines.sampler cimport Job, Sampler, integer_at
from exactrand._engines.uniform.draw cimport uniform_of
from exactrand._engines.weights.rows cimport WeightRows, accumulate
from exactrand._source.platform cimport leading_zeros
from exactrand._source.words cimport Words, prefetch

from exactrand._engines.categorical import definition

cdef enum:
    GUIDE_PAYS = 4          # a guide is built for at least one sample to so many outcomes
    CACHED_BITS = 14        # a guide up to this size stays in the cache, and so may be far finer than the outcomes
    FINER_BITS = 5


cdef class Categorical(Sampler):
    """Its one parameter is the row. It serves one call."""

    cdef WeightRows rows
    cdef double *room       # for the sums of one row; or of each, if there are many samples to a row
    cdef Py_ssize_t kept    # the rows that it has room for
    cdef double *sums       # of the weights before each outcome, and then their total
    cdef Py_ssize_t loaded  # the row that they are of
    cdef int32_t *guide     # for each value of a word's first bits, the least outcome that it can give
    cdef int guide_bits     # 0 without a guide

    def __cinit__(self, WeightRows rows):
        self.rows = rows
        self.loaded = -1
        self.batch = max((1 << 18) // (32 + rows.width), 1)

    cdef int bits_for(self, const Job *job, Py_ssize_t count) noexcept nogil:
        if job.varying or count < 16 + self.rows.width // GUIDE_PAYS:
            return 0
        cdef int bits = 64 - leading_zeros(self.rows.width)
        return max(bits, min(bits + FINER_BITS, <int>CACHED_BITS, 63 - leading_zeros(count)))

    cdef Py_ssize_t rows_to_keep(self, Py_ssize_t count) noexcept nogil:
        return self.rows.count if count >= 2 * self.rows.count else 1

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t sums = self.rows_to_keep(count) * (self.rows.width + 1)
        return sums * sizeof(double) + (sizeof(int32_t) << self.bits_for(job, count))

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t row
        self.room = <double *>work
        self.kept = self.rows_to_keep(count)
        for row in range(self.kept):
            self.room[row * (self.rows.width + 1)] = NAN    # not yet summed
        self.guide = <int32_t *>(self.room + self.kept * (self.rows.width + 1))
        self.guide_bits = self.bits_for(job, count)
        if not job.varying and count > 1:
            self.batch = 8192

    cdef void load(self, Py_ssize_t row) noexcept nogil:
        self.sums = self.room + (row if self.kept > 1 else 0) * (self.rows.width + 1)
        self.loaded = row
        if self.kept > 1 and self.sums[0] == 0:
            return
        self.sums[0] = 0
        accumulate(self.rows.load(row, self.sums + 1), self.sums + 1, self.rows.width, 1)
        if self.guide_bits:
            self.build_guide()

    cdef void build_guide(self) noexcept nogil:
        """Count the outcomes that end in each bucket. It is only a place to start, so its rounding is harmless."""
        cdef Py_ssize_t i, bucket
        cdef Py_ssize_t buckets = 1 << self.guide_bits
        cdef double scale = buckets / self.sums[self.rows.width]
        cdef double place
        for bucket in range(buckets):
            self.guide[bucket] = 0
        for i in range(1, self.rows.width):
            place = self.sums[i] * scale
            if 0 <= place < buckets - 1:
                self.guide[<Py_ssize_t>place + 1] += 1
        for bucket in range(1, buckets):
            self.guide[bucket] += self.guide[bucket - 1]

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef const double *sums = self.sums
        cdef Py_ssize_t last = self.rows.width - 1
        cdef Py_ssize_t i, index, count
        cdef const uint64_t *first
        cdef double target
        while start < stop:
            count = min(stop - start, prefetch(words, job.count - start, 1))
            first = words.buffer + words.next
            for i in range(count):
                if integer_at(job.columns, start + i) != self.loaded:
                    self.load(integer_at(job.columns, start + i))
                    sums = self.sums
                target = uniform_of(first[i]) * sums[last + 1]
                if self.guide_bits:
                    index = self.guide[first[i] >> (64 - self.guide_bits)]
                    while sums[index + 1] <= target and index < last:
                        index += 1
                else:
                    index = bisect(sums, last + 1, target)
                if not is_sure(sums, index, target, sums[last + 1]):
                    words.next += i
                    return start + i
                (<int64_t *>job.out)[start + i] = index
            words.next += count
            start += count
        return stop

    def exact(self, stream, parameters, to):
        return definition.draw(self.rows.exact_row(parameters[0]), stream)
