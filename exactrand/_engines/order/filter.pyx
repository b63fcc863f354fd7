"""Sort the items by keys in pairs of doubles, and leave to the definition each run of keys that lie too close.

For logarithms of weights the key is log E - log w. For weights it is L(E / w), where L is the binary logarithm at
powers of two and a straight line between them. It rises, and a relative error in its argument at most doubles in it.
u is 2**-53.
"""

import numpy as np

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from libc.float cimport DBL_MIN
from libc.math cimport INFINITY, fabs
from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport U, Ball, two_sum
from exactrand._arithmetic.fast.double_functions cimport double_log
from exactrand._arithmetic.fast.formats cimport BIAS, FRACTION_BITS, fraction_of, power_of_two, small_integer
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport bits_of, product_high

from exactrand._arithmetic.exact.rationals import binade_of, rational
from exactrand._engines.order import definition

cdef enum:
    CHUNK = 1 << 19     # items between two looks for Ctrl-C
    SHORT = 12          # entries that are sorted by insertion
    NUMPY_PAYS = 200    # entries
    FEW_OF_MANY = 32    # items to a wanted one, from which most are dropped as they come
    SUBNORMAL_LIFT = 64


cdef extern from *:
    const double LEAST_EXPONENTIAL "0x1p-900"   # a smaller one leaves its row to the definition
    # Of a key, in u of 1 + |log E|, or for weights in u of 1:
    #                                                       logarithms  weights
    #     E is rounded                                           1         2
    #     the logarithm; or the weight and the quotient         16         4
    #     taking off an extra                                    1         0
    #     its share of the roundings in `is_clear`               2         2
    #                                                           20         8, within 32
    const double KEY_ERROR "0x1p-48"
    const double SLACK_OF_EXACT "0x1p-100"      # of the largest logarithm, where some are not doubles
    const double MOST_EXACT_LOG "0x1p1020"      # past it a key might overflow, and the row is left to the definition
    const double BOUND_MARGIN "0x1p-30"         # over the errors of two keys, as |log E| is under 2**10
    const uint64_t SCRAMBLER "0x9E3779B97F4A7C15u"


cdef inline double mantissa_of(double x, double *binade) noexcept nogil:
    """For a normal x > 0: its part in [1, 2), and the power of two of the rest."""
    binade[0] = small_integer(bits_of(x) >> FRACTION_BITS) - BIAS
    return 1 + fraction_of(bits_of(x) << (64 - FRACTION_BITS))


cdef inline Ball key_of_weight(double exponential, double weight, double power) noexcept nogil:
    """For the weight times 2**power."""
    cdef double own, binade
    if weight < DBL_MIN:
        weight *= power_of_two(SUBNORMAL_LIFT)
        power -= SUBNORMAL_LIFT
    cdef double mantissa = mantissa_of(exponential / mantissa_of(weight, &own), &binade)
    return two_sum(binade - own - power, mantissa - 1)


cdef inline bint is_before(Entry a, Entry b, const double *lows) noexcept nogil:
    """No two entries are equal, so that no input makes the sort slow."""
    if a.key != b.key:
        return a.key < b.key
    return lows[a.place] < lows[b.place] if lows[a.place] != lows[b.place] else a.place < b.place


cdef inline void sort_by_insertion(Entry *entries, Py_ssize_t count, const double *lows) noexcept nogil:
    cdef Py_ssize_t i, j
    cdef Entry entry
    for i in range(1, count):
        entry = entries[i]
        j = i
        while j and is_before(entry, entries[j - 1], lows):
            entries[j] = entries[j - 1]
            j -= 1
        entries[j] = entry


cdef inline Py_ssize_t part(
    Entry *entries, Py_ssize_t cut, Py_ssize_t start, Py_ssize_t stop, Entry pivot, const double *lows
) noexcept nogil:
    """Move those from `start` on that are before the pivot to the `cut`, and return the new cut. No branch depends on
    how they compare."""
    cdef Py_ssize_t i
    cdef Entry entry
    for i in range(start, stop):
        entry = entries[i]
        entries[i] = entries[cut]
        entries[cut] = entry
        cut += is_before(entry, pivot, lows)
    return cut


cdef inline Py_ssize_t pivot_in(
    const Entry *entries, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t wanted, const double *lows
) noexcept nogil:
    """Of three scattered entries the middle one, or the least if few places are wanted. Any would do."""
    cdef uint64_t scattered = (start + 3 * stop) * SCRAMBLER
    cdef Py_ssize_t a = start + product_high(scattered, stop - start)
    cdef Py_ssize_t b = start + product_high(scattered * SCRAMBLER, stop - start)
    cdef Py_ssize_t c = start + product_high(scattered * SCRAMBLER * SCRAMBLER, stop - start)
    if is_before(entries[b], entries[a], lows):
        a, b = b, a
    if is_before(entries[c], entries[b], lows):
        b, c = c, b
    if is_before(entries[b], entries[a], lows):
        a, b = b, a
    return a if 8 * (wanted - start) < stop - start else b


def _split_weight(weight):
    """A double and a power of two, whose product is within u of it."""
    power = binade_of(weight) if weight else 0
    scaled = rational(weight) / rational(2) ** power
    return int(scaled.p) / int(scaled.q), power


@cython.final
cdef class Order:
    """For the rows of an array of checked weights, or of their logarithms: a `ParameterArray`.

    Exact numbers become doubles and `extras`: the rest of a logarithm, or the power of two of a weight.
    """

    def __cinit__(self, reals, bint are_logs):
        values, extras = reals.value, reals.rest if are_logs else None
        self.exact = reals.numbers().reshape(-1, values.shape[values.ndim - 1])
        if self.exact.dtype == object and not are_logs:
            values, extras = np.array([_split_weight(x) for x in self.exact.flat], float).T.copy()
        elif extras is not None:
            largest = np.abs(values[values > -INFINITY]).max()
            self.slack = SLACK_OF_EXACT * largest
            if largest > MOST_EXACT_LOG:
                self.slack, extras = INFINITY, None
        self.are_logs = are_logs
        self.width = self.exact.shape[1]
        room = np.empty(4 * self.width)
        self.entry_rows = room[2 * self.width:].reshape(-1, 2)
        self.memory = values, extras, room
        self.values = <const double *>data_of(values)
        self.extras = <const double *>data_of(extras) if extras is not None else NULL
        self.lows = <double *>data_of(room)
        self.exponentials = self.lows + self.width
        self.entries = <Entry *>(self.exponentials + self.width)

    cdef Py_ssize_t possible_in(self, Py_ssize_t row, Py_ssize_t start, Py_ssize_t stop) noexcept:
        """How many of these items have a positive weight."""
        cdef double none = -INFINITY if self.are_logs else 0.0
        cdef Py_ssize_t count = 0
        cdef double value
        for value in (self.values + row * self.width)[start:stop]:
            count += value > none
        return count

    cdef void begin(self, Py_ssize_t row, Py_ssize_t wanted, bint filtering) noexcept:
        self.row = row
        self.wanted = wanted
        self.count = 0
        self.error = self.slack if filtering else INFINITY
        self.bound = INFINITY
        self.next_bounding = 2 * wanted if filtering and wanted * FEW_OF_MANY < self.width else self.width + 1

    cdef int add(self, Py_ssize_t start, Py_ssize_t stop, const double *exponentials) except -1:
        """Some items of the row, with an exponential for each that is possible. One past the `bound` is dropped."""
        cdef const double *values = self.values + self.row * self.width
        cdef double none = -INFINITY if self.are_logs else 0.0
        cdef double bound = self.bound
        cdef double largest_log = 0
        cdef double exponential, extra, logarithm
        cdef Ball key
        cdef Py_ssize_t i
        cdef Py_ssize_t place = self.count
        for i in range(start, stop):
            if not values[i] > none:
                continue
            exponential = max(exponentials[0], LEAST_EXPONENTIAL)
            extra = self.extras[self.row * self.width + i] if self.extras != NULL else 0.0
            if self.are_logs:
                logarithm = double_log(exponential)
                largest_log = max(fabs(logarithm), largest_log)
                key = two_sum(-values[i], logarithm - extra)
            else:
                key = key_of_weight(exponential, values[i], extra)
            if exponential == LEAST_EXPONENTIAL:    # its true key may be far lower
                self.error = bound = INFINITY
            if key.high <= bound:
                self.entries[place].key = key.high
                self.entries[place].index = i
                self.entries[place].place = place
                self.lows[place] = key.low
                self.exponentials[place] = exponentials[0]
                place += 1
            exponentials += 1
        self.count = place
        self.error = max(self.error, self.slack + KEY_ERROR * (1 + largest_log))

        if self.count >= self.next_bounding and stop < self.width:
            self.sort(0, self.count, self.wanted)
            bound = self.entries[self.wanted - 1].key
            self.bound = bound + (BOUND_MARGIN + 4 * self.slack + 8 * U * fabs(bound))
            self.next_bounding = 2 * self.count
        return 0

    cdef int finish(self, int64_t *out, stream) except -1:
        """Write the first items. Python code may run."""
        cdef Py_ssize_t i
        self.sort(0, self.count, self.wanted + 1)
        for i in range(1, min(self.wanted + 1, self.count)):
            if not self.is_clear(i):
                self.settle_doubts(stream)
                break
            if i % CHUNK == 0:
                PyErr_CheckSignals()
        for i in range(self.wanted):
            out[i] = self.entries[i].index
            if i % CHUNK == CHUNK - 1:
                PyErr_CheckSignals()
        return 0

    cdef int sort(self, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t wanted, bint by_numpy=True) except -1:
        """Quicksort, of no more than the places before `wanted`. It calls itself on the shorter part."""
        cdef Entry *entries = self.entries
        cdef Entry pivot
        cdef Py_ssize_t cut, first
        while start < wanted and stop - start > SHORT:
            if by_numpy and NUMPY_PAYS <= stop - start <= min(CHUNK, 2 * (wanted - start)):
                return self.sort_by_numpy(start, stop)
            cut = pivot_in(entries, start, stop, wanted, self.lows)
            pivot = entries[cut]
            entries[cut] = entries[stop - 1]
            cut = start
            if stop - start < CHUNK // 16:
                cut = part(entries, cut, start, stop - 1, pivot, self.lows)
            else:
                for first in range(start, stop - 1, CHUNK):
                    with nogil:
                        cut = part(entries, cut, first, min(first + CHUNK, stop - 1), pivot, self.lows)
                    PyErr_CheckSignals()
            entries[stop - 1] = entries[cut]
            entries[cut] = pivot
            if cut - start < stop - cut:
                self.sort(start, cut, wanted, by_numpy)
                start = cut + 1
            else:
                self.sort(cut + 1, stop, wanted, by_numpy)
                stop = cut
        if start < wanted:
            sort_by_insertion(entries + start, stop - start, self.lows)
        return 0

    cdef int sort_by_numpy(self, Py_ssize_t start, Py_ssize_t stop) except -1:
        """Its sort has vector code, but cannot be interrupted, and sees only the high parts."""
        rows = self.entry_rows[start:stop]
        rows[...] = rows.take(rows[:, 0].argsort(), 0)
        PyErr_CheckSignals()
        cdef Py_ssize_t i
        for i in range(start + 1, stop + 1):
            if i == stop or self.entries[i].key != self.entries[start].key:
                if i > start + 1:
                    self.sort(start, i, i, False)
                start = i
        return 0

    cdef bint is_clear(self, Py_ssize_t place) noexcept nogil:
        """Whether each time up to the entry before this is sure to be under each from this on."""
        cdef Entry first = self.entries[place - 1]
        cdef Entry second = self.entries[place]
        cdef double gap = (second.key - first.key) * (1 - 4 * U)
        return gap + (self.lows[second.place] - self.lows[first.place]) > 2 * self.error

    cdef int settle_doubts(self, stream) except -1:
        cdef Py_ssize_t wanted = self.wanted
        if wanted < self.count and not self.is_clear(wanted):
            self.sort(wanted + 1, self.count, self.count)
        cdef Py_ssize_t place, stop
        cdef Py_ssize_t start = 0
        spans = []
        while start < wanted:
            stop = start + 1
            while stop < self.count and not self.is_clear(stop):
                stop += 1
            if stop > start + 1:
                spans.append((start, stop))
            start = stop
            if start % CHUNK == 0:
                PyErr_CheckSignals()

        cdef Entry entry
        weights, runs = self.exact[self.row], []
        for start, stop in spans:
            definition.check_source([self.exponentials[self.entries[place].place] for place in range(start, stop)])
            items = []
            for entry in self.entries[start:stop]:
                items.append(definition.Item(entry.index, weights.item(entry.index), self.exponentials[entry.place]))
            runs.append((items, wanted - start))
        definition.sort_runs(runs, self.are_logs, stream)
        for (start, _), (items, _) in zip(spans, runs):
            for place, item in enumerate(items):
                self.entries[start + place].index = item.index
        return 0
