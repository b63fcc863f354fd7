"""Integers from 0 to a span. Each attempt reads x: a piece of b bits or, for a span of over 32 bits, a word.

By a mask, the value is as many of x's lowest bits as the span has. It is kept if it is at most the span.

By Lemire's product (2019), the value is x n // 2**b, for n = span + 1 outcomes. Each value comes from 2**b // n of
the x, or from one more. That one has x n % 2**b < 2**b % n, the `uneven` part, and is rejected.

Either way all values have the same chance. A span of 0 reads nothing.
"""

from libc.stdint cimport UINT32_MAX, UINT64_MAX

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


cdef inline uint64_t uneven_part(uint64_t span, int bits) noexcept nogil:
    """2**bits % (span + 1), for a span under 2**bits and under 2**64 - 1."""
    return ((UINT64_MAX >> (64 - bits)) - span) % (span + 1)


cdef inline bint attempt(uint64_t x, int bits, Method method, uint64_t span, uint64_t *value) noexcept nogil:
    """Whether x is kept. The uneven part is at most the span, so it is seldom worked out."""
    cdef uint64_t rest
    if method == MASK or span == UINT64_MAX:
        value[0] = x & mask_for(span)
        return value[0] <= span
    if bits == 64:
        value[0] = wide_product(x, span + 1, &rest)
    else:
        value[0] = x * (span + 1) >> bits
        rest = x * (span + 1) & (UINT64_MAX >> (64 - bits))
    return rest > span or rest >= uneven_part(span, bits)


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


cdef inline bint draw_run(Pieces *pieces, Method method, int bits, uint64_t *spans, Py_ssize_t count) noexcept nogil:
    """For spans that each read a piece at least. Under a mask a rejection is a coin toss, so it has no branch."""
    cdef Py_ssize_t i = 0
    cdef Py_ssize_t rejections = 0
    cdef Py_ssize_t j, before, ready
    cdef const uint32_t *block
    cdef uint64_t span, value, kept
    while i < count and rejections < MOST_REJECTIONS:
        ready = min(in_hand(pieces, count - i), count - i)
        block = pieces.buffer + pieces.next
        before = i
        for j in range(ready):
            span = spans[i]
            kept = attempt(block[j], bits, method, span, &value)
            if method == MASK:
                spans[i] = min(value, span)     # which stays as it is on a rejection
                i += kept
            elif kept:
                spans[i] = value
                i += 1
        pieces.next += ready
        rejections = 0 if i > before else rejections + ready
    return i == count


cdef bint draw_each(Pieces *pieces, Method method, uint64_t *spans, Py_ssize_t count) noexcept nogil:
    """Put a value in the place of each span. The commonest arguments are constants in copies of the loop."""
    cdef Py_ssize_t start = 0
    cdef Py_ssize_t run
    cdef bint done = True
    while start < count and done:
        run = 0
        while start + run < count and 0 < spans[start + run] <= UINT32_MAX:
            run += 1
        if run == 0:
            done = draw_one(pieces, method, spans[start], spans + start)
        elif method == MASK:
            done = draw_run(pieces, MASK, pieces.bits, spans + start, run)
        elif pieces.bits == 32:
            done = draw_run(pieces, PRODUCT, 32, spans + start, run)
        else:
            done = draw_run(pieces, PRODUCT, pieces.bits, spans + start, run)
        start += max(run, 1)
    return done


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
