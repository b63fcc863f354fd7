"""Integers from 0 to a span. Each attempt reads x: a piece of b bits or, for a span of over 32 bits, a word.

By a mask, the value is as many of x's lowest bits as the span has. It is kept if it is at most the span.

By Lemire's product (2019), the value is x n // 2**b, for n = span + 1 outcomes. Each value comes from 2**b // n of
the x, or from one more. That one has x n % 2**b < 2**b % n, the `uneven` part, and is rejected.

Either way all values have the same chance. A span of 0 reads nothing.
"""

from libc.stdint cimport UINT32_MAX, UINT64_MAX

from exactrand._engines.alias cimport pick
from exactrand._engines.integers.blocks cimport IntegerLoops
from exactrand._engines.integers.pieces cimport BLOCK, MASK, MOST_REJECTIONS, PRODUCT, mask_for
from exactrand._engines.simd.loops cimport loops_of
from exactrand._source.platform cimport wide_product
from exactrand._source.words cimport Words, prefetch, read_halves, take

cdef const IntegerLoops *loops = <IntegerLoops *>loops_of("integers")

cdef enum:
    BLOCK_PAYS = 4      # values
    RARE = 4096         # under one rejection in so many, a block of words is tried on the guess that it has none


cdef void draw_pieces(Pieces *pieces, Py_ssize_t certain) noexcept nogil:
    cdef uint32_t halves[BLOCK >> 1]
    cdef Py_ssize_t count = min(certain, <Py_ssize_t>BLOCK)
    cdef Py_ssize_t each
    pieces.next = 0
    if pieces.bits == 32:
        read_halves(pieces.words, pieces.buffer, count)
        pieces.end = count
    else:
        each = 32 // pieces.bits
        count = (count + each - 1) // each
        read_halves(pieces.words, halves, count)
        loops.cut(halves, count, pieces.bits, pieces.buffer)
        pieces.end = count * each


cdef inline bint draw_one(Pieces *pieces, Method method, uint64_t span, uint64_t *value) noexcept nogil:
    value[0] = 0
    if span == 0:
        return True
    for _ in range(MOST_REJECTIONS):
        if span > UINT32_MAX:
            prefetch(pieces.words, 1, 1)
            if attempt(take(pieces.words), 64, method, span, value):
                return True
        else:
            in_hand(pieces, 1)
            pieces.next += 1
            if attempt(pieces.buffer[pieces.next - 1], pieces.bits, method, span, value):
                return True
    return False


cdef inline Py_ssize_t attempt_block(
    const void *block, Py_ssize_t ready, int bits, Method method, uint64_t *spans
) noexcept nogil:
    """Spend `ready` words or pieces on at most so many spans, and return how many have their value.

    Under a mask a rejection is a coin toss, so it has no branch. The next span and its mask are then fetched a turn
    ahead, as the processor would otherwise wait for them.
    """
    cdef Py_ssize_t i = 0
    cdef Py_ssize_t j
    cdef uint64_t x, value, later, kept
    cdef uint64_t span = spans[0]
    cdef uint64_t mask = mask_for(span)
    for j in range(ready):
        x = (<const uint64_t *>block)[j] if bits == 64 else (<const uint32_t *>block)[j]
        if method == MASK:
            later = spans[min(i + 1, ready - 1)]
            kept = (x & mask) <= span
            spans[i] = min(x & mask, span)      # which stays as it is on a rejection
            span = pick(kept, later, span)
            mask = pick(kept, mask_for(later), mask)
            i += kept
        elif attempt(x, bits, method, spans[i], &value):
            spans[i] = value
            i += 1
    return i


cdef inline Py_ssize_t attempt_pieces(Pieces *pieces, Py_ssize_t ready, Method method, uint64_t *spans) noexcept nogil:
    """The commonest arguments are constants in copies of the loop."""
    cdef const uint32_t *block = pieces.buffer + pieces.next
    pieces.next += ready
    if method == MASK:
        return attempt_block(block, ready, 32, MASK, spans)     # a mask does not depend on the width of a piece
    if pieces.bits == 32:
        return attempt_block(block, ready, 32, PRODUCT, spans)
    return attempt_block(block, ready, min(pieces.bits, 16), PRODUCT, spans)


cdef inline Py_ssize_t attempt_words(Words *words, Py_ssize_t ready, Method method, uint64_t *spans) noexcept nogil:
    cdef const uint64_t *block = words.buffer + words.next
    words.next += ready
    if method == MASK:
        return attempt_block(block, ready, 64, MASK, spans)
    return attempt_block(block, ready, 64, PRODUCT, spans)


cdef inline bint draw_run(Pieces *pieces, Method method, uint64_t *spans, Py_ssize_t count) noexcept nogil:
    """For spans that all read words, or all read pieces."""
    cdef bint reads_words = spans[0] > UINT32_MAX
    cdef Py_ssize_t rejections = 0
    cdef Py_ssize_t ready, kept
    while count and rejections < MOST_REJECTIONS:
        if reads_words:
            ready = min(prefetch(pieces.words, count, 1), count)
            kept = attempt_words(pieces.words, ready, method, spans)
        else:
            ready = min(in_hand(pieces, count), count)
            kept = attempt_pieces(pieces, ready, method, spans)
        spans += kept
        count -= kept
        rejections = 0 if kept else rejections + ready
    return count == 0


cdef inline bint all_read_pieces(const uint64_t *spans, Py_ssize_t count) noexcept nogil:
    """A span of 0 less 1 has an upper half too."""
    cdef uint64_t all_bits = 0
    cdef Py_ssize_t i
    for i in range(count):
        all_bits |= spans[i] | (spans[i] - 1)
    return all_bits <= UINT32_MAX


cdef bint draw_each(Pieces *pieces, Method method, uint64_t *spans, Py_ssize_t count) noexcept nogil:
    """Put a value in the place of each span."""
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t stop = count if all_read_pieces(spans, count) else 1
    cdef bint reads_words
    while start < count:
        if spans[start]:
            reads_words = spans[start] > UINT32_MAX
            while stop < count and spans[stop] and (spans[stop] > UINT32_MAX) == reads_words:
                stop += 1
            if not draw_run(pieces, method, spans + start, stop - start):
                return False
        start = stop
        stop += 1
    return True


cdef bint fill_from_pieces(const Range *task, Pieces *pieces, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef uint32_t values[BLOCK]
    cdef uint32_t span = <uint32_t>task.span
    cdef bint by_mask = task.method == MASK or span == UINT32_MAX >> (32 - pieces.bits)
    cdef uint32_t uneven = 0 if by_mask else <uint32_t>uneven_part(span, pieces.bits)
    cdef Py_ssize_t count, kept
    cdef Py_ssize_t rejections = 0
    while start < stop and rejections < MOST_REJECTIONS:
        count = min(in_hand(pieces, stop - start), stop - start)
        if by_mask:
            kept = loops.by_mask(pieces.buffer + pieces.next, count, span, <uint32_t>mask_for(span), values)
        else:
            kept = loops.by_product(pieces.buffer + pieces.next, count, pieces.bits, span, uneven, values)
        loops.write(values, kept, task.low, task.item_size, task.out + start * task.item_size)
        pieces.next += count
        start += kept
        rejections = 0 if kept else rejections + count
    return start == stop


cdef bint fill_from_words(const Range *task, Words *words, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    """A rejected value is written too, and then written over."""
    cdef uint64_t *out = <uint64_t *>task.out
    cdef uint64_t low = task.low
    cdef uint64_t span = task.span
    cdef uint64_t mask = mask_for(span)
    cdef bint by_mask = task.method == MASK or span == UINT64_MAX
    cdef uint64_t uneven = 0 if by_mask else uneven_part(span, 64)
    cdef const uint64_t *block
    cdef uint64_t value, rest
    cdef Py_ssize_t i, count, before
    cdef Py_ssize_t rejections = 0
    while start < stop and rejections < MOST_REJECTIONS:
        count = prefetch(words, stop - start, 1)
        block = words.buffer + words.next
        before = start
        if by_mask:
            for i in range(count):
                value = block[i] & mask
                out[start] = low + value
                start += value <= span
        elif uneven < UINT64_MAX // RARE and loops.all_by_product(block, count, low, span + 1, uneven, out + start):
            start += count
        else:
            for i in range(count):
                out[start] = low + wide_product(block[i], span + 1, &rest)
                start += rest >= uneven
        words.next += count
        rejections = 0 if start > before else rejections + count
    return start == stop


cdef bint fill_range(const void *given, Pieces *pieces, Py_ssize_t start, Py_ssize_t stop) noexcept nogil:
    cdef const Range *task = <const Range *>given
    cdef uint64_t value
    cdef Py_ssize_t i
    if task.span == 0 or stop - start < BLOCK_PAYS:
        for i in range(start, stop):
            if not draw_one(pieces, task.method, task.span, &value):
                return False
            store_item(task.out, task.item_size, i, task.low + value)
        return True
    if task.span > UINT32_MAX:
        return fill_from_words(task, pieces.words, start, stop)
    return fill_from_pieces(task, pieces, start, stop)
