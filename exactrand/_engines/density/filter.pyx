"""Two words, a look-up, and digits added to the box's first float. definition.py has the words' fields."""

import numpy as np

from libc.stdint cimport int32_t, int64_t, uint32_t, uint64_t

from exactrand._arithmetic.fast.far cimport (
    DOWN, STEP, UP, Far, bound_of, far_of, far_product, is_below,
)
from exactrand._arithmetic.fast.formats cimport FLOAT32, FLOAT64, TOP_BIT, Format, nearest_in, power_of_two, store
from exactrand._engines.alias cimport look_up, pair_columns
from exactrand._arithmetic.exact.arb cimport INSIDE
from exactrand._engines.density.ranges cimport Range, Ranges, far_at
from exactrand._engines.sampler cimport PATIENCE, Job, Sampler, Verdict
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport from_bits
from exactrand._source.words cimport Words, prefetch, rewind, take

from exactrand._engines.density import definition

cdef enum:
    UNIT_BITS = 31
    HEIGHT_BITS = 17
    NO_SHIFT = -1


cdef struct Box:
    uint64_t start      # the bits of its float that is nearest to 0
    uint32_t sure
    int32_t shift       # NO_SHIFT if only the definition can draw from it


cdef struct Layout:
    const uint64_t *columns
    const Box *boxes
    int column_bits


cdef inline uint32_t outcome_in(Layout layout, uint64_t first) noexcept nogil:
    cdef uint64_t fields = first >> (64 - UNIT_BITS - layout.column_bits)
    return look_up(layout.columns, fields >> UNIT_BITS, fields & ((<uint64_t>1 << UNIT_BITS) - 1))


cdef inline uint64_t height_of(uint64_t first) noexcept nogil:
    return first & ((1 << HEIGHT_BITS) - 1)


cdef inline uint64_t gap_of(const Box *box, uint64_t second) noexcept nogil:
    """The bits of the float just before x, on its way from 0."""
    return box.start + (second >> 1 >> (63 - box.shift))


cdef inline void write(void *out, Format format, Py_ssize_t i, const Box *box, uint64_t second) noexcept nogil:
    """The next digit rounds to nearest. For a narrower format, a last bit that is set stands for all later ones."""
    cdef double odd = from_bits(gap_of(box, second) | 1)
    if format == FLOAT64:
        (<double *>out)[i] = from_bits(box.start + (((second >> (63 - box.shift)) + 1) >> 1))
    elif format == FLOAT32:
        (<float *>out)[i] = <float>odd
    else:
        store(out, format, i, nearest_in(format, odd))


cdef inline Py_ssize_t write_sure(
    Layout layout, const uint64_t *words, void *out, Format format, Py_ssize_t start, Py_ssize_t stop
) noexcept nogil:
    """Until an attempt is not under the sure part of its box."""
    cdef const Box *box
    cdef Py_ssize_t i
    for i in range(start, stop):
        box = layout.boxes + outcome_in(layout, words[0])
        if height_of(words[0]) >= box.sure:
            return i
        write(out, format, i, box, words[1])
        words += 2
    return stop


cdef class Density(Sampler):
    cdef object table, arrays
    cdef Ranges ranges
    cdef Layout layout
    cdef const int64_t *units
    cdef Py_ssize_t outcomes
    cdef Far scale

    def __cinit__(self, table):
        self.table = table
        self.ranges = table.ranges
        self.outcomes = len(table.units)
        self.sure_words = 2
        self.batch = max((1 << 20) // self.ranges.count, 1)
        self.keeps_workspace = True
        self.scale = bound_of(table.scale, table.exponent * STEP, 0, UP)

        columns = np.zeros(1 << table.column_bits, np.uint64)
        columns[:self.outcomes] = table.units
        pair_columns(<uint64_t *>data_of(columns), len(columns), <uint64_t>1 << UNIT_BITS)
        boxes = np.zeros(len(columns) + 1, [("start", np.uint64), ("sure", np.uint32), ("shift", np.int32)])
        boxes["shift"] = NO_SHIFT
        quick = np.flatnonzero(~table.boxes.are_slow())
        lows, highs = [ends[quick] for ends in table.boxes.ends()]
        boxes["start"][quick] = np.where(lows < 0, -highs + np.iinfo(np.int64).min, lows).view(np.uint64)
        boxes["sure"][quick] = table.sure[quick]
        boxes["shift"][quick] = table.boxes.shifts[quick]
        self.arrays = columns, boxes
        self.layout = Layout(<const uint64_t *>data_of(columns), <const Box *>data_of(boxes), table.column_bits)
        self.units = <const int64_t *>data_of(table.units)

    cdef Py_ssize_t workspace(self, const Job *job, Py_ssize_t count) noexcept nogil:
        return self.ranges.count * sizeof(Range)

    cdef void prepare(self, void *work, const Job *job, Py_ssize_t count) noexcept nogil:
        self.ranges.start(<Range *>work)

    cdef Verdict judge(self, Range *room, uint64_t first, uint64_t second, uint64_t third) noexcept nogil:
        """The height is cut to 52 digits, and compared in units with the density times the width of the box."""
        cdef uint32_t outcome = outcome_in(self.layout, first)
        cdef const Box *box = self.layout.boxes + outcome
        if box.shift == NO_SHIFT:
            return Verdict.UNDECIDED
        cdef int64_t size = gap_of(box, second) & ~TOP_BIT
        cdef int64_t index = -size - 1 if box.start & TOP_BIT else size
        cdef Range density = self.ranges.over(room, far_at(index), far_at(index + 1))
        if density.domain != INSIDE or density.high.factor < 0:
            return Verdict.UNDECIDED

        cdef int64_t digits = height_of(first) << (52 - HEIGHT_BITS) | third >> (12 + HEIGHT_BITS)
        cdef Far units = far_of(self.units[outcome] * power_of_two(-52))
        cdef Far scale = self.scale
        scale.scale += (max(size >> 52, 1) - 1075 + box.shift) * STEP
        if is_below(far_product(far_of(digits + 1), units, UP), far_product(density.low, scale, DOWN)):
            return Verdict.ACCEPTED
        if is_below(far_product(far_of(digits), units, DOWN), far_product(density.high, scale, UP)):
            return Verdict.UNDECIDED
        return Verdict.REJECTED

    cdef Verdict attempt(self, Range *room, Job *job, Py_ssize_t i, Words *words) noexcept nogil:
        cdef uint64_t first = take(words)
        cdef uint64_t second = take(words)
        cdef uint32_t outcome = outcome_in(self.layout, first)
        cdef const Box *box = self.layout.boxes + outcome
        cdef Verdict verdict = Verdict.ACCEPTED
        if outcome >= self.outcomes:
            verdict = Verdict.REJECTED
        elif box.shift == NO_SHIFT:
            verdict = Verdict.UNDECIDED
        elif height_of(first) >= box.sure:
            verdict = self.judge(room, first, second, take(words))
        if verdict == Verdict.ACCEPTED:
            write(job.out, job.format, i, box, second)
        return Verdict.UNDECIDED if words.starved else verdict

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef Py_ssize_t end, reached, mark
        cdef Py_ssize_t rejections = 0
        cdef Verdict verdict
        while start < stop and rejections < PATIENCE:
            end = min(start + prefetch(words, 2 * (job.count - start), 2) // 2, stop)
            if job.format == FLOAT64:
                reached = write_sure(self.layout, words.buffer + words.next, job.out, FLOAT64, start, end)
            else:
                reached = write_sure(self.layout, words.buffer + words.next, job.out, job.format, start, end)
            words.next += 2 * (reached - start)
            if reached == end and reached > start:
                start = reached
                continue
            mark = words.next
            verdict = self.attempt(<Range *>work, job, reached, words)
            if verdict == Verdict.UNDECIDED:
                rewind(words, mark)
                return reached
            rejections = rejections + 1 if reached == start and verdict == Verdict.REJECTED else 0
            start = reached + (verdict == Verdict.ACCEPTED)
        return start

    def outcome_of(self, uint64_t first):
        cdef uint32_t outcome = outcome_in(self.layout, first)
        return outcome if outcome < self.outcomes else None

    def verdict(self, uint64_t first, uint64_t second, uint64_t third):
        room = np.empty(self.ranges.count * sizeof(Range), np.uint8)
        self.ranges.start(<Range *>data_of(room))
        cdef Verdict verdict = self.judge(<Range *>data_of(room), first, second, third)
        return None if verdict == Verdict.UNDECIDED else verdict == Verdict.ACCEPTED

    def columns(self):
        """For tests: each is its alias times 2**32, plus its threshold."""
        return self.arrays[0].tolist()

    def exact(self, stream, parameters, to):
        return definition.sample(self.table, self.outcome_of, self.verdict, to, stream)
