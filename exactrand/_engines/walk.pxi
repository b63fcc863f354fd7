# The walk. Nearly every draw takes just its least words, so a vector of attempts is read on that guess. Where it
# fails, that attempt is made alone, and the walk goes on from there.

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from exactrand._arithmetic.fast.ball cimport Ball
from exactrand._engines.cells.draw cimport Paste, later_digits, pasted
from exactrand._engines.cells.table cimport SLOW, coarse_cell
from exactrand._engines.cells.vectors cimport cell_lanes, heads_of, tails_of
from exactrand._engines.gamma.squeeze cimport judge_by_series, surely_kept, surely_kept_lanes
from exactrand._engines.sampler cimport GAMMA_WORDS, Variate, Verdict
from exactrand._engines.simd.vector cimport (
    ALL_FLAGS, WIDTH, Bits, Pair, blend, lane_flags, lanes_of, leading_flags, vector_at, vector_to, where_word_equal,
    word_pairs_at, words_at,
)
from exactrand._engines.uniform.draw cimport uniform_pair
from exactrand._engines.uniform.vectors cimport uniform_lanes
from exactrand._engines.walk cimport DrawSlot, Walk, WalkLoops
from exactrand._source.words cimport Words, rewind

cdef enum:
    RUN = 8                 # attempts of one kind in a row, from which they go in vectors of that kind
    MOST_MIXED = 3          # kinds in any other vector
    STAGED_WORDS = 8        # the room for each attempt of that, and for a word past it
    LEAST_MIXED_WIDTH = 4   # a narrower one is slower than its attempts alone
    QUICK_TRIES = 2         # at a draw, before it is left to its variate


cdef inline Verdict draw_alone(
    const Walk *walk, const DrawSlot *slot, const uint64_t *words, Py_ssize_t lane
) noexcept nogil:
    """One try at a draw, from GAMMA_WORDS words at most. It is UNDECIDED if it needs more, or a finer test."""
    cdef double *high = slot.rows + lane
    cdef Ball uniform
    if slot.kind.cells == NULL:
        uniform = uniform_pair(words[0], words[1])
        high[0] = uniform.high
        high[walk.stride] = uniform.low
        return Verdict.ACCEPTED if slot.kind.words else Verdict.UNDECIDED
    cdef uint32_t cell = coarse_cell(slot.kind.cells, words[0])
    cdef double head = pasted(Paste(0, 0, slot.kind.paste.sign), slot.kind.cells.first + cell, words[0])
    high[0] = head
    high[walk.stride] = later_digits(head, words[0], words[1])
    if cell == SLOW:
        return Verdict.UNDECIDED
    if slot.kind.words < GAMMA_WORDS:
        return Verdict.ACCEPTED
    cdef double c = slot.shapes[lane & walk.shape_mask]
    return Verdict.ACCEPTED if surely_kept(c, head, words[2]) else judge_by_series(c, head, words[2])


cdef inline bint attempt_alone(const Walk *walk, Words *words, Py_ssize_t lane) noexcept nogil:
    cdef Py_ssize_t start = words.next
    cdef Py_ssize_t at = start
    cdef const DrawSlot *slot
    cdef double *high
    cdef Py_ssize_t i
    cdef Verdict verdict
    for i in range(walk.count):
        slot = walk.slots + i
        for _ in range(QUICK_TRIES):
            verdict = Verdict.UNDECIDED
            if at + GAMMA_WORDS <= words.end:
                verdict = draw_alone(walk, slot, words.buffer + at, lane)
            if verdict != Verdict.REJECTED:
                break
            at += GAMMA_WORDS
        if verdict == Verdict.ACCEPTED:
            at += slot.kind.words
            continue
        words.next = at
        high = slot.rows + lane
        if not (<Variate>slot.variate).draw(
            words, high, high + walk.stride, high + 2 * walk.stride, slot.shapes + (lane & walk.shape_mask), 1
        ):
            rewind(words, start)
            return False
        at = words.next
    words.next = at
    return True


cdef inline unsigned int draw_lanes(
    const Walk *walk, const DrawSlot *slot, const uint64_t *words, Py_ssize_t lane, const Bits *chosen
) noexcept nogil:
    """`draw_alone` for a vector of attempts. It writes only the `chosen` lanes, unless that is NULL."""
    cdef Bits first, second
    cdef unsigned int slow
    cdef Pair variate
    cdef unsigned int plain = ALL_FLAGS
    word_pairs_at(words, walk.words, &first, &second)
    if slot.kind.cells == NULL:
        variate = uniform_lanes(first, second)
    else:
        variate.high = heads_of(
            cell_lanes(slot.kind.cells, Paste(0, 0, slot.kind.paste.sign)), words, walk.words, first, &slow
        )
        variate.low = tails_of(variate.high, first, second)
        plain ^= slow
        if slot.kind.words == GAMMA_WORDS:
            plain = plain & surely_kept_lanes(
                vector_at(slot.shapes + (lane & walk.shape_mask)), variate.high, words_at(words + 2, walk.words)
            )
    if chosen != NULL:
        variate.high = blend(chosen[0], variate.high, vector_at(slot.rows + lane))
        variate.low = blend(chosen[0], variate.low, vector_at(slot.rows + lane + walk.stride))
    vector_to(slot.rows + lane, variate.high)
    vector_to(slot.rows + lane + walk.stride, variate.low)
    return plain


cdef inline Py_ssize_t walk_vectors(
    const Walk *given, Py_ssize_t count, Words *words, Py_ssize_t lane, Py_ssize_t stop, Py_ssize_t last
) noexcept nogil:
    """Until an attempt needs care. Vectors start at lanes up to `last`. It is inlined for a few counts of draws."""
    cdef Walk walk      # copies, which the compiler can keep in registers
    cdef DrawSlot few[2]
    cdef Py_ssize_t i, offset, passed
    walk.stride = given.stride
    walk.words = given.words
    walk.shape_mask = given.shape_mask
    for i in range(min(count, 2)):
        few[i] = given.slots[i]
    cdef const uint64_t *at = words.buffer + words.next
    cdef Py_ssize_t in_hand = (words.end - words.next - 1) // walk.words
    last = min(last, lane + in_hand - WIDTH)
    cdef const DrawSlot *slots = <const DrawSlot *>&few[0] if count <= 2 else <const DrawSlot *>given.slots
    cdef unsigned int plain
    while lane <= last:
        plain = ALL_FLAGS
        offset = 0
        for i in range(count):
            plain = plain & draw_lanes(&walk, slots + i, at + offset, lane, NULL)
            offset += slots[i].kind.words
        if plain != ALL_FLAGS or lane + WIDTH > stop:
            passed = min(leading_flags(plain), stop - lane)
            at += passed * walk.words
            lane += passed
            break
        at += WIDTH * walk.words
        lane += WIDTH
    words.next = at - words.buffer
    return lane


cdef Py_ssize_t walk_lanes(const Walk *walk, Words *words, Py_ssize_t lane, Py_ssize_t stop, bint spill) noexcept nogil:
    cdef Py_ssize_t last = stop - 2 if spill else stop - WIDTH
    while lane < stop:
        if walk.words and lane <= last:
            if walk.count == 1:
                lane = walk_vectors(walk, 1, words, lane, stop, last)
            elif walk.count == 2:
                lane = walk_vectors(walk, 2, words, lane, stop, last)
            else:
                lane = walk_vectors(walk, max(walk.count, 3), words, lane, stop, last)
        if lane == stop or not attempt_alone(walk, words, lane):
            break
        lane += 1
    return lane


cdef inline bint is_run(const uint8_t *codes, uint8_t code) noexcept nogil:
    """Whether the next RUN codes are all this one."""
    cdef uint64_t eight
    memcpy(&eight, codes, RUN)
    return eight == code * (~<uint64_t>0 // 0xFF)


cdef inline Py_ssize_t mixed_vector(Walk **walks, const uint8_t *codes, Words *words, Py_ssize_t lane) noexcept nogil:
    """A vector of attempts of a few kinds. Returns those before the first that needs care.

    Their words are copied to evenly spaced places. Then each kind is drawn in all lanes, and keeps its own.
    """
    cdef uint64_t[STAGED_WORDS * WIDTH] staged
    cdef uint64_t[WIDTH] wide_codes
    cdef Py_ssize_t[WIDTH] starts
    cdef Py_ssize_t i, offset
    cdef Py_ssize_t at = words.next
    for i in range(WIDTH):
        starts[i] = at
        memcpy(&staged[i * STAGED_WORDS], words.buffer + at, STAGED_WORDS * sizeof(uint64_t))
        at += min(walks[codes[lane + i]].words, <Py_ssize_t>STAGED_WORDS)
    for i in range(WIDTH):
        wide_codes[i] = codes[lane + i]
    cdef Bits all_codes
    memcpy(&all_codes, wide_codes, sizeof(Bits))

    cdef Walk walk
    cdef Bits chosen
    cdef uint8_t code
    cdef unsigned int own
    cdef unsigned int tried = 0
    cdef unsigned int plain = 0
    for _ in range(MOST_MIXED):
        code = codes[lane + leading_flags(tried)]
        walk = walks[code][0]
        if not 0 < walk.words < STAGED_WORDS:
            break
        walk.words = STAGED_WORDS
        chosen = where_word_equal(all_codes, lanes_of(code))
        own = lane_flags(chosen)
        tried |= own
        offset = 0
        for i in range(walk.count):
            own = own & draw_lanes(&walk, walk.slots + i, &staged[offset], lane, &chosen)
            offset += walk.slots[i].kind.words
        plain |= own
        if tried == ALL_FLAGS:
            break
    if plain == ALL_FLAGS:      # a branch, so that the next vector need not wait for these flags
        words.next = at
        return WIDTH
    words.next = starts[leading_flags(plain)]
    return leading_flags(plain)


cdef Py_ssize_t walk_mixed(
    Walk **walks, const uint8_t *codes, Words *words, Py_ssize_t first, Py_ssize_t stop, Py_ssize_t *marks
) noexcept nogil:
    cdef Walk *walk
    cdef Py_ssize_t end, passed
    cdef Py_ssize_t i = first
    cdef bint mixes = marks == NULL and WIDTH >= LEAST_MIXED_WIDTH
    while i < stop:
        walk = walks[codes[i]]
        if walk == NULL:
            return i
        if marks == NULL and i + RUN <= stop and is_run(codes + i, codes[i]):
            end = i + RUN
            while end < stop and codes[end] == codes[i]:
                end += 1
            i = walk_lanes(walk, words, i, end, end + WIDTH <= stop)
            if i < end:
                return i
            continue
        if mixes and i + WIDTH <= stop and words.next + WIDTH * STAGED_WORDS <= words.end:
            passed = mixed_vector(walks, codes, words, i)
            if passed == WIDTH:
                i += WIDTH
                continue
            i += passed
            walk = walks[codes[i]]
        if marks != NULL:
            marks[i] = words.next
        if not attempt_alone(walk, words, walk.drawn if marks != NULL else i):
            return i
        walk.drawn += 1
        i += 1
    return stop


cdef WalkLoops walk_loops = WalkLoops(walk_lanes, walk_mixed)
offer("walk", &walk_loops)
