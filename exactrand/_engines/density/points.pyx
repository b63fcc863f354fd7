"""A table in compiled form, and one attempt at a point under it. definition.py has the words' fields."""

import numpy as np

cimport cython
from libc.stdint cimport INT64_MIN
from libc.stdlib cimport free, malloc

from exactrand._arithmetic.exact.arb cimport INSIDE
from exactrand._arithmetic.fast.ball cimport Ball, normalised
from exactrand._arithmetic.fast.far cimport DOWN, STEP, UP, bound_of, far_of, far_product, far_sum, is_below
from exactrand._arithmetic.fast.formats cimport (
    BIAS, FRACTION_BITS, LEAST_PLACE, TOP_BIT, fraction_of, power_of_two, signed_ulp,
)
from exactrand._arithmetic.fast.spans cimport span_of
from exactrand._engines.alias cimport look_up, pick
from exactrand._engines.density.blocks cimport COARSE_BITS, THRESHOLD_MASK, WHOLE_SHIFT
from exactrand._engines.density.masses cimport points_between
from exactrand._engines.density.ranges cimport Value, range_of_number
from exactrand._engines.sampler cimport PATIENCE
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport from_bits
from exactrand._source.words cimport take

from exactrand._engines.density import curve, table as layout

cdef int VALUE = curve.VALUE
cdef int FINE_BITS = layout.FINE_BITS
cdef int HEIGHT_BITS = layout.HEIGHT_BITS
cdef int PLACE_BITS = layout.PLACE_BITS

cdef enum:
    # Kinds of box that have no shift.
    LEFT_TO_DEFINITION = -1
    A_TAIL = -2

    BALL_REACH = 800    # as a power of two: a ball is made of an x whose size is within this

BOX = np.dtype([("start", "u8"), ("under", "i4", 2), ("over", "i4", 2), ("shift", "i4"), ("floor", "i4")])


cdef inline int64_t line_at(Line line, uint64_t place) noexcept nogil:
    return line.start + (line.rise * <int64_t>(place >> (64 - PLACE_BITS)) >> PLACE_BITS)


def _coarse_entries(table, boxes):
    """Two for each column, as blocks.pxd has them."""
    chosen = boxes[table.floored]
    starts, shifts = chosen["start"], chosen["shift"].astype(np.uint64)
    if table.curve.is_whole:
        starts = starts & np.uint64(TOP_BIT) | starts << np.uint64(WHOLE_SHIFT)
        shifts += np.uint64(WHOLE_SHIFT)
    columns = table.coarse.columns
    entries = np.zeros(len(columns) + 1, np.uint64)
    entries[:len(chosen)] = starts | np.uint64(1) << shifts - np.uint64(1)
    aliases, thresholds = np.divmod(columns, np.uint64(1 << 32))
    return np.stack([entries[:len(columns)] | thresholds, entries[aliases]], axis=1)


@cython.final
cdef class Points:
    def __cinit__(self, table):
        self.table = table
        self.ranges = table.curve.ranges
        self.is_whole = table.curve.is_whole
        self.outcomes = len(table.units)
        self.scale = bound_of(table.scale, table.exponent * STEP, 0, UP)
        self.fine_unit = far_of(table.fine_unit)

        boxes = np.zeros(self.outcomes, BOX)
        boxes["under"], boxes["over"], boxes["floor"] = table.under, table.over, table.floors
        boxes["shift"] = LEFT_TO_DEFINITION
        on_grid = np.flatnonzero(~table.boxes.are_slow())
        lows, highs = [ends[on_grid] for ends in table.boxes.ends()]
        boxes["start"][on_grid] = np.where(lows < 0, -highs + INT64_MIN, lows).view(np.uint64)
        boxes["shift"][on_grid] = table.boxes.shifts[on_grid]

        tails = np.empty((len(table.extras) + 1) * sizeof(CompiledTail), np.uint8)
        cdef CompiledTail *compiled = <CompiledTail *>data_of(tails)
        cdef Py_ssize_t place
        for place, outcome in enumerate(range(len(table.boxes.starts), self.outcomes)):
            tail = table.tail(outcome)
            if tail is not None and abs(tail.anchor) < 2.0 ** 1023 and float(tail.anchor) == tail.anchor:
                boxes["start"][outcome], boxes["shift"][outcome] = place, A_TAIL
                compiled[place].anchor = tail.anchor
                compiled[place].distance = range_of_number(tail.distance, True)
                compiled[place].power = span_of(range_of_number(tail.power, True))

        entries = _coarse_entries(table, boxes)
        self.arrays = boxes, entries, tails
        self.coarse = Coarse(<const uint64_t *>data_of(entries), table.coarse.column_bits)
        self.fine_columns = <const uint64_t *>data_of(table.fine.columns)
        self.fine_unit_bits = table.fine.unit_bits
        self.boxes = <const Box *>data_of(boxes)
        self.units = <const int64_t *>data_of(table.units)
        self.tails = compiled

    cdef Verdict judge(self, uint64_t outcome, const Point *point, uint64_t fine, uint64_t more) noexcept nogil:
        """The height is cut to 52 digits, and compared in units with the density on the gap that x is in."""
        cdef const Box *box = self.boxes + outcome
        cdef int64_t size = point.gap & ~TOP_BIT
        cdef int64_t index = -size - 1 if point.gap & TOP_BIT else size
        cdef Value *room = <Value *>malloc(self.ranges.count * sizeof(Value))
        if room == NULL:
            return Verdict.UNDECIDED
        self.ranges.start(room, NULL, 0)
        cdef Range density = self.ranges.over(room, VALUE, points_between(index, index + 1, self.is_whole))
        free(room)
        if density.domain != INSIDE or density.high.factor < 0:
            return Verdict.UNDECIDED

        cdef double height = fraction_of(fine << (64 - HEIGHT_BITS) | more >> HEIGHT_BITS)
        cdef Far units = far_of(self.units[outcome])
        cdef Far least = far_product(far_product(far_of(height), units, DOWN), self.fine_unit, DOWN)
        cdef Far most = far_product(far_product(far_of(height + power_of_two(-52)), units, UP), self.fine_unit, UP)
        cdef Far scale = self.scale     # which takes in the width of the box
        scale.scale += (max(size >> FRACTION_BITS, 1) - 1 + box.shift + (0 if self.is_whole else LEAST_PLACE)) * STEP
        if is_below(far_sum(far_of(box.floor), most, UP), far_product(density.low, scale, DOWN)):
            return Verdict.ACCEPTED
        if is_below(far_product(density.high, scale, UP), far_sum(far_of(box.floor), least, DOWN)):
            return Verdict.REJECTED
        return Verdict.UNDECIDED

    cdef Verdict above_floors(self, Words *words, Point *point) noexcept nogil:
        cdef uint64_t fine = take(words)
        cdef uint64_t place = take(words)
        cdef uint64_t fields = fine >> (64 - FINE_BITS)
        cdef uint64_t unit = fields & ((<uint64_t>1 << self.fine_unit_bits) - 1)
        cdef uint64_t outcome = look_up(self.fine_columns, fields >> self.fine_unit_bits, unit)
        if outcome >= <uint64_t>self.outcomes:
            return Verdict.REJECTED
        cdef const Box *box = self.boxes + outcome
        cdef int64_t height = fine & ((1 << HEIGHT_BITS) - 1)
        cdef bint is_under = height < line_at(box.under, place)
        cdef bint is_in_doubt = not is_under and height < line_at(box.over, place)
        if box.shift >= 0:
            point[0] = Point(box.start + (place >> 1 >> (63 - box.shift)), place << box.shift, 64 - box.shift, NULL)
            if is_in_doubt:
                return self.judge(outcome, point, fine, take(words))
        elif is_in_doubt or (is_under and box.shift == LEFT_TO_DEFINITION):
            return Verdict.UNDECIDED
        else:
            point[0] = Point(0, place, 64, self.tails + box.start)
        return Verdict.ACCEPTED if is_under else Verdict.REJECTED

    cdef Verdict attempt(self, Words *words, Point *point) noexcept nogil:
        cdef uint64_t word = take(words)
        cdef const uint64_t *column = self.coarse.entries + 2 * (word >> (64 - self.coarse.column_bits))
        cdef uint64_t unit = word << self.coarse.column_bits >> (64 - COARSE_BITS + self.coarse.column_bits)
        cdef uint64_t entry = pick(unit < column[0] & THRESHOLD_MASK, column[0], column[1]) & ~<uint64_t>THRESHOLD_MASK
        cdef Verdict verdict = Verdict.ACCEPTED
        cdef uint64_t marker = entry & (0 - entry)
        cdef uint64_t start = entry - marker
        if entry == 0:
            verdict = self.above_floors(words, point)
        elif self.is_whole:
            start = (start & TOP_BIT) | (start & ~TOP_BIT) >> WHOLE_SHIFT
            point[0] = Point(start + (word & ((marker >> (WHOLE_SHIFT - 1)) - 1)), 0, 0, NULL)
        else:
            point[0] = Point(start + ((word & (4 * marker - 1)) >> 1), word << 63, 1, NULL)
        return Verdict.UNDECIDED if words.starved else verdict

    cdef bint draw_ball(self, Words *words, double *high, double *low, double *radius) noexcept nogil:
        """The draw of a formula, to 104 bits. False on giving up; the caller rewinds."""
        cdef Point point
        cdef Verdict verdict = Verdict.REJECTED
        cdef int attempts = 0
        while verdict == Verdict.REJECTED and attempts < PATIENCE:
            verdict = self.attempt(words, &point)
            attempts += 1
        if verdict != Verdict.ACCEPTED or point.tail != NULL:
            return False
        cdef int64_t size = point.gap & ~TOP_BIT
        if self.is_whole:
            high[0] = -1 - size if point.gap & TOP_BIT else size
            low[0] = radius[0] = 0
            return size < <int64_t>1 << (FRACTION_BITS + 1)
        if not BIAS - BALL_REACH < size >> FRACTION_BITS < BIAS + BALL_REACH:
            return False
        cdef double ulp = signed_ulp(from_bits(point.gap))
        cdef uint64_t rest = point.rest | take(words) >> 1 >> (point.rest_count - 1)
        cdef Ball ball = normalised(from_bits(point.gap), ulp * fraction_of(rest), 0)
        high[0], low[0], radius[0] = ball.high, ball.low, abs(ulp) * power_of_two(-FRACTION_BITS)
        return not words.starved
