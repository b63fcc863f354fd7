"""Blocks over a density whose logarithm g is concave. They define the sample, so no step depends on the machine.

From a point m near the mode, each side has a width d at which g has fallen by log 2. By concavity it has then fallen by
j log 2 at j d. So blocks of that width, each half as high as the last, stay over the density. A side on which the
support ends first has one block. The slope only guides the search for m; the top of the first blocks is proved by
chords, since a concave function lies under each of its chords outside that chord's ends.

For a mass function m and d are whole. The right side starts at m, and the left at m - 1.
"""

import numpy as np

from libc.math cimport INFINITY, ceil, copysign, fabs, floor, nextafter, sqrt
from libc.stdint cimport INT64_MAX, int64_t

from exactrand._arithmetic.exact.arb cimport INSIDE
from exactrand._arithmetic.fast.far cimport far_of
from exactrand._arithmetic.fast.far_ranges cimport Range, difference_of, exactly
from exactrand._arithmetic.fast.formats cimport FRACTION_BITS, power_of_two
from exactrand._arithmetic.fast.spans cimport checked, ends_of, is_known, range_of
from exactrand._engines.sampler cimport MOST_OPERANDS
from exactrand._source.buffers cimport data_of
from exactrand._source.platform cimport bits_of, from_bits

SHARES = 1 << SHARE_BITS

cdef enum:
    WIDTH_SHIFT = FRACTION_BITS - 1     # a width is 1 or 1.5 times a power of two
    MOST_LISTED = 8                     # whole numbers in a block, at each of which g is worked out


cdef extern from *:
    const double OVER_LN2 "0.6932"
    const double REACH "0x1p700"        # of t and of a width, and its inverse is the least width
    const double WHOLE_REACH "0x1p45"
    const double NEAR_MODE "0.1"        # by which g at m may be under its top
    const double MOST_LOPSIDED "1e4"    # two slopes whose ratio is past this are not taken to lie on a line
    const double MOST_DEPTH "2.5"       # by which the top may be over g, halfway along the first blocks


cdef struct Search:
    Value *values
    bint is_whole
    double low, high    # outside the support, or at its ends
    double mode
    double guess        # at the width of a block
    Span at_mode


cdef struct Bounds:
    double top          # of g on a block
    double sure         # a lower bound on g, on the first half of it


cdef inline int64_t index_of(double x) noexcept nogil:
    return <int64_t>bits_of(x) if x > 0 else -<int64_t>(bits_of(x) & INT64_MAX)


cdef inline double double_at(int64_t index) noexcept nogil:
    return from_bits(index) if index >= 0 else -from_bits(-index)


cdef double slope_at(Ranges ranges, Search *search, double t) noexcept nogil:
    """The end of its range that is nearer to 0."""
    cdef Span slope = ranges.quickly(search.values, SLOPE, checked(t, t))
    if not is_known(slope):
        slope = ends_of(ranges.over(search.values, SLOPE, exactly(t)))
    return slope.low if slope.low > 0 else slope.high if slope.high < 0 else 0


cdef inline double probe_between(double left, double right, double reach) noexcept nogil:
    """The middle float; or one with a size nearer to 1, if that is not within a factor of `reach` of it."""
    if left < 0 < right:
        return 0
    cdef double middle = double_at((index_of(left) >> 1) + (index_of(right) >> 1))
    cdef double likelier = copysign(min(max(fabs(middle), 1 / reach), reach), middle)
    return likelier if left < likelier < right else middle


cdef double find_mode(Ranges ranges, Search *search, double left, double right) noexcept nogil:
    """Narrow two points down, until the slope at one of them shows that it is near enough.

    Once they are of one size, every other step goes to where a straight slope would be 0.
    """
    cdef double rise = slope_at(ranges, search, left) if left > -REACH else INFINITY
    if rise <= 0:
        return left
    cdef double fall = -slope_at(ranges, search, right) if right < REACH else INFINITY
    if fall <= 0:
        return right
    cdef double middle, slope, straight
    cdef double reach = 1.5
    cdef bint was_aimed = False
    while (right - left) * min(rise, fall) > NEAR_MODE and right - left > 0.25 * search.is_whole:
        middle = probe_between(left, right, reach)
        reach = min(reach * reach, REACH)
        straight = left + (right - left) * (rise / (rise + fall))
        was_aimed = not was_aimed and right - left <= max(fabs(left), fabs(right)) / 2
        if was_aimed and left < straight < right and max(rise, fall) < MOST_LOPSIDED * min(rise, fall):
            middle = straight
        if not left < middle < right:
            break
        slope = slope_at(ranges, search, middle)
        if slope > 0:
            left, rise = middle, slope
        else:
            right, fall = middle, -slope
    if 1 / REACH < (right - left) / (rise + fall) < REACH:
        search.guess = sqrt((right - left) / (rise + fall))
    return left if rise < fall else right


cdef inline Span log_at(Ranges ranges, Search *search, double offset) noexcept nogil:
    """Of a point in the support. A whole number is exact."""
    cdef double t = search.mode + offset
    cdef Span place = Span(t, t) if search.is_whole or offset == 0 else around(t, t)
    return ranges.ends_over(search.values, LOG, Span(max(place.low, search.low), min(place.high, search.high)))


cdef Side find_side(Ranges ranges, Search *search, int direction, double guess) noexcept nogil:
    """The least width at which g has fallen enough, or which reaches the end."""
    cdef double end = search.high if direction > 0 else -search.low
    cdef Span room = ends_of(difference_of(exactly(end), exactly(direction * search.mode)))
    cdef double extra = search.is_whole and direction > 0
    cdef double enough = around(search.at_mode.low - OVER_LN2, 0).low
    cdef int64_t short = (bits_of(1.0 if search.is_whole else 1 / REACH) >> WIDTH_SHIFT) - 1
    cdef int64_t wide = (bits_of(WHOLE_REACH if search.is_whole else REACH) >> WIDTH_SHIFT) + 1
    cdef int64_t middle, likelier
    cdef int64_t reach = 1
    cdef double width
    cdef Side side = Side(INFINITY, True, 0)
    cdef int64_t first = bits_of(guess) >> WIDTH_SHIFT
    while wide - short > 1:
        middle = (short + wide) >> 1
        likelier = min(max(middle, first - reach), first + reach)
        middle = likelier if short < likelier < wide else middle
        reach *= 2
        width = ceil(from_bits(middle << WIDTH_SHIFT)) if search.is_whole else from_bits(middle << WIDTH_SHIFT)
        if width >= room.low + extra:
            wide, side = middle, Side(room.high + extra, False, 0)
        elif log_at(ranges, search, direction * width).high < enough:
            wide, side = middle, Side(width, True, 0)
        else:
            short = middle
    return side


cdef inline double chord_beyond(Span end, Span other, double times) noexcept nogil:
    """The most that a chord reaches past an end, within so many times its length. `times` covers the roundings."""
    return around(0, end.high + times * (end.high - other.low if end.high > other.low else 0)).high


cdef Bounds bounds_on(Ranges ranges, Search *search, double width, int direction, bint covers_sliver) noexcept nogil:
    """With `covers_sliver`, the top also holds for an eighth of the width on the other side."""
    cdef Bounds bounds = Bounds(search.at_mode.high, search.at_mode.low)
    cdef int step
    if search.is_whole and width <= MOST_LISTED:
        for step in range(1, <int>width + (direction < 0)):
            bounds.top = max(bounds.top, log_at(ranges, search, direction * step).high)
        return bounds
    cdef Span eighth = log_at(ranges, search, direction * width / 8)
    cdef Span half = log_at(ranges, search, direction * width / 2)
    bounds.top = max(
        chord_beyond(eighth, half, 0.67 if covers_sliver else 0.34),    # up to the eighth
        chord_beyond(eighth, search.at_mode, 3.01),                     # from there to the half
        chord_beyond(half, eighth, 1.34),                               # from there on
    )
    bounds.sure = min(bounds.sure, half.low)
    return bounds


cdef bint is_sound_at(Ranges ranges, Search *search, double end) noexcept nogil:
    """At a whole end, terms of g may cancel where the function itself is 0 over 0, or 0 times inf."""
    if fabs(end) == INFINITY:
        return True
    cdef Range density = ranges.over(search.values, DENSITY, exactly(end))
    if density.domain != INSIDE or density.low.factor > 0:
        return density.domain == INSIDE
    return ranges.ends_over(search.values, LOG, Span(end, end)).high == -INFINITY


cdef bint is_concave(Ranges ranges, Search *search) noexcept nogil:
    cdef Range support = range_of(Span(search.low, search.high))
    if ranges.over(search.values, BEND, support).high.factor > 0:
        return False
    cdef Range density = ranges.over(search.values, DENSITY, support)
    return density.domain == INSIDE and density.low.factor >= 0


cdef bint place_mode(Ranges ranges, Search *search, double left, double right) noexcept nogil:
    """A real is kept off the ends, where g may have no limit. A whole number is the better one beside the mode."""
    cdef double reach = WHOLE_REACH if search.is_whole else REACH
    if not search.is_whole:
        left = max(nextafter(left, INFINITY), left + 1 / REACH)
        right = min(nextafter(right, -INFINITY), right - 1 / REACH)
    left, right = max(left, -reach), min(right, reach)
    if not left <= right:
        return False
    cdef double found = find_mode(ranges, search, left, right)
    search.mode = floor(found) if search.is_whole else found
    search.at_mode = log_at(ranges, search, 0)
    cdef Span other
    if search.mode < found:
        other = log_at(ranges, search, 1)
        if search.at_mode.low < other.low:
            search.mode, search.at_mode = search.mode + 1, other
    cdef Range density = ranges.over(search.values, DENSITY, exactly(search.mode))     # which has g's constant too
    return 0 < density.low.factor < INFINITY and -INFINITY < search.at_mode.low and search.at_mode.high < INFINITY


cdef inline void share_out(Envelope *envelope) noexcept nogil:
    """A side's blocks are as high as exp(top) times `lift` times its share, over their whole width; and no lower."""
    cdef double right = envelope.right.width * (1 + envelope.right.has_tail)
    cdef double left = envelope.left.width * (1 + envelope.left.has_tail)
    cdef int shares = 1 << SHARE_BITS
    envelope.right.share = max(min(<int>(shares * (right / (right + left)) + 0.5), shares - (left > 0)), 1)
    envelope.left.share = shares - envelope.right.share
    envelope.lift = max(right / envelope.right.share, left / max(envelope.left.share, 1)) * (1 + power_of_two(-50))


cdef void set_up(
    Ranges ranges, Value *values, const double *operands, Py_ssize_t count, uint64_t inexact
) noexcept nogil:
    cdef Range given[MOST_OPERANDS]
    cdef Py_ssize_t i
    for i in range(count):
        given[i] = exactly(operands[i])
        if inexact >> i & 1:
            given[i].low = far_of(nextafter(operands[i], -INFINITY))
            given[i].high = far_of(nextafter(operands[i], INFINITY))
    ranges.start(values, given, count)


cdef bint lay_envelope(
    Envelope *envelope, Ranges ranges, Value *values, const double *operands, Py_ssize_t count, uint64_t inexact,
    bint is_whole,
) noexcept nogil:
    """False unless g is proved concave, and over 1 in 150 attempts are sure to be kept. It leaves `values` set up."""
    set_up(ranges, values, operands, count, inexact)
    cdef Range low = ranges.over(values, LOW, exactly(0))
    cdef Range high = ranges.over(values, HIGH, exactly(0))
    envelope.low, envelope.high = ends_of(low), ends_of(high)
    cdef double inner_low = envelope.low.high
    cdef double inner_high = envelope.high.low
    cdef Search search
    search.values, search.is_whole, search.guess = values, is_whole, 1
    search.low, search.high = envelope.low.low, envelope.high.high
    if max(low.domain, high.domain) != INSIDE or not inner_low <= inner_high:
        return False
    if is_whole and not (is_sound_at(ranges, &search, search.low) and is_sound_at(ranges, &search, search.high)):
        return False
    if not (is_concave(ranges, &search) and place_mode(ranges, &search, inner_low, inner_high)):
        return False

    envelope.mode = search.mode
    envelope.right = find_side(ranges, &search, 1, search.guess)
    envelope.left = find_side(ranges, &search, -1, envelope.right.width if envelope.right.has_tail else search.guess)
    cdef double right = envelope.right.width
    cdef double left = envelope.left.width
    if not right + left < INFINITY:
        return False
    cdef bint is_right_a_sliver = not (is_whole or envelope.right.has_tail) and 8 * right <= left
    cdef bint is_left_a_sliver = not (is_whole or envelope.left.has_tail) and 8 * left <= right
    cdef Bounds on_right, on_left
    if not is_right_a_sliver:
        on_left = on_right = bounds_on(ranges, &search, right, 1, is_left_a_sliver)
    if not is_left_a_sliver:
        on_left = bounds_on(ranges, &search, left, -1, is_right_a_sliver)
    if is_right_a_sliver:
        on_right = on_left
    envelope.top = max(on_right.top, on_left.top)
    share_out(envelope)

    cdef double inside = min(right / 2, inner_high - search.mode + is_whole) + min(left / 2, search.mode - inner_low)
    return fabs(envelope.top - min(on_right.sure, on_left.sure)) <= MOST_DEPTH and 4 * inside >= right + left


def envelope_of(Ranges ranges, operands, uint64_t inexact, bint is_whole):
    """As a dict, or None."""
    cdef Envelope envelope
    doubles = np.array([*operands, 0], np.float64)
    values = np.empty(ranges.count * sizeof(Value), np.uint8)
    if lay_envelope(
        &envelope, ranges, <Value *>data_of(values), <double *>data_of(doubles), len(operands), inexact, is_whole
    ):
        return envelope
    return None
