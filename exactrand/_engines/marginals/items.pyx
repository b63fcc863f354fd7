"""Few items among many colours, one by one, as `draw_items` in definition.py has it. It is all in integers."""

from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memset

from exactrand._engines.sampler cimport PAUSE_STEPS, Job, Sampler
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport leading_zeros, product_high, wide_product
from exactrand._source.words cimport Words, prefetch, take

from exactrand._engines.marginals import definition
from exactrand._source.words import stuck_source

cdef enum:
    MOST_REJECTIONS = 4096      # in a row, as in the definition
    LEAST_COLORS = 16
    MOST_COLORS = 1 << 20       # past which its tables are far out of the cache
    MOST_ITEMS_TO_A_COLOR = 8


def are_few(items, total, Py_ssize_t colors):
    if not LEAST_COLORS <= colors <= MOST_COLORS:
        return False
    return items > 0 and min(items, total - items) <= MOST_ITEMS_TO_A_COLOR * colors


cdef class FewItems(Sampler):
    """`colors` is a contiguous int64 array, whose sum is under 2**60. It serves one call."""

    cdef object array
    cdef const int64_t *colors
    cdef int64_t items, drawn
    cdef int64_t left       # of a sample that has paused, or 0
    cdef uint64_t total
    cdef int guide_bits
    cdef uint64_t *starts
    cdef Py_ssize_t *guide      # for each value of a word's first bits, the least colour that it can give

    def __cinit__(self, colors, int64_t items, int64_t total):
        self.array = colors
        self.colors = <const int64_t *>data_of(colors)
        self.width = len(colors)
        self.items = items
        self.total = total
        self.sure_words = self.drawn = min(items, total - items)
        self.batch = 1 + (1 << 16) // self.width
        self.guide_bits = 65 - leading_zeros(self.width)

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return (self.width + 1) * sizeof(uint64_t) + (sizeof(Py_ssize_t) << self.guide_bits)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        cdef Py_ssize_t color
        cdef uint64_t bucket
        self.starts = <uint64_t *>work
        self.guide = <Py_ssize_t *>(self.starts + self.width + 1)
        self.starts[0] = 0
        for color in range(self.width):
            self.starts[color + 1] = self.starts[color] + self.colors[color]
        color = 0
        for bucket in range(<uint64_t>1 << self.guide_bits):
            while self.starts[color + 1] <= product_high(bucket << (64 - self.guide_bits), self.total):
                color += 1
            self.guide[bucket] = color

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        """At least 7 attempts in 16 are kept. So it gives up only on a source that is stuck."""
        cdef uint64_t uneven = (0 - self.total) % self.total
        cdef uint64_t word, item, rest
        cdef int64_t *counts
        cdef Py_ssize_t sample, color, left, rejections
        cdef bint is_kept
        for sample in range(start, stop):
            counts = <int64_t *>job.out + sample * self.width
            if self.left == 0:
                memset(counts, 0, self.width * sizeof(int64_t))
            left = self.left or self.drawn
            self.left = 0
            rejections = 0
            while left:
                prefetch(words, left + (job.count - sample - 1) * self.drawn, 1)
                word = take(words)
                item = wide_product(word, self.total, &rest)
                color = self.guide[word >> (64 - self.guide_bits)]
                color += self.starts[color + 1] <= item
                while self.starts[color + 1] <= item:
                    color += 1
                is_kept = (rest >= uneven) & (item - self.starts[color] >= <uint64_t>counts[color])
                counts[color] += is_kept
                left -= is_kept
                rejections = 0 if is_kept else rejections + 1
                if rejections == MOST_REJECTIONS:
                    return sample
                if left % PAUSE_STEPS == 0 and left and is_kept:
                    self.left = left
                    job.pauses = True
                    return sample
            if self.drawn < self.items:
                for color in range(self.width):
                    counts[color] = self.colors[color] - counts[color]
        return stop

    def resume(self, stream, parameters, to):
        raise stuck_source()

    def exact(self, stream, parameters, to):
        return definition.draw_items(self.array.tolist(), self.items, stream)
