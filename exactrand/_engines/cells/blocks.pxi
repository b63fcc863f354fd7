# Draws from a cell table, a vector of slots at a time.

from libc.stdint cimport uint64_t
from libc.string cimport memmove

from exactrand._engines.cells.blocks cimport CellLoops
from exactrand._engines.cells.draw cimport (
    GIVEN_UP, KEPT, Paste, fine_outcome, judge_fine, later_digits, pasted, piece_of,
)
from exactrand._engines.cells.table cimport Cells, code_of_fine
from exactrand._engines.cells.vectors cimport CellLanes, cell_lanes, heads_of, tails_of
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Vector, as_bits, lane_flags, leading_lanes, vector_at, vector_to, word_pairs_at,
)
from exactrand._source.words cimport Words

cdef extern from * nogil:
    bint likely(bint)


cdef enum:
    MOST_DOUBTS = 32


cdef struct Doubt:
    # A slot that chose the slow outcome, and the place that is saved for its variate.
    const uint64_t *slot
    Py_ssize_t place
    uint64_t verdict


cdef inline Bits draw_vector(
    CellLanes cells, const uint64_t *slots, Py_ssize_t step, double *heads, double *tails
) noexcept nogil:
    """Returns the lanes that chose the slow outcome."""
    cdef Bits first, second, slow
    if step == 2:
        word_pairs_at(slots, 2, &first, &second)
    else:
        first = as_bits(vector_at(<const double *>slots))
    cdef Vector head = heads_of(cells, slots, step, first, &slow)
    vector_to(heads, head)
    if step == 2:
        vector_to(tails, tails_of(head, first, second))
    return slow


cdef inline void judge_doubt(
    const Cells *cells, Paste paste, Py_ssize_t step, Doubt *doubt, double *heads, double *tails
) noexcept nogil:
    """Its variate is written whether or not it is kept, so that there is no branch to guess."""
    cdef const uint64_t *slot = doubt.slot
    cdef uint64_t outcome = fine_outcome(cells, slot[step])
    cdef double head = pasted(paste, code_of_fine(cells, outcome), slot[0])
    doubt.verdict = judge_fine(cells, slot[0], slot[step], outcome, piece_of(cells, outcome))
    heads[doubt.place] = head
    if step == 2:
        tails[doubt.place] = later_digits(head, slot[0], slot[1])


cdef inline void close_gaps(double *values, const Py_ssize_t *gaps, Py_ssize_t count) noexcept nogil:
    """`gaps` has that many places in order, and then the end of the values."""
    cdef Py_ssize_t i
    for i in range(count):
        memmove(values + gaps[i] - i, values + gaps[i] + 1, (gaps[i + 1] - gaps[i] - 1) * sizeof(double))


cdef inline Py_ssize_t draw_slots(
    const Cells *cells, Paste paste, Words *words, Py_ssize_t step, Py_ssize_t count, double *heads, double *tails
) noexcept nogil:
    """Slow slots are judged together at the end, so that the waits for their tables overlap."""
    cdef CellLanes in_lanes = cell_lanes(cells, paste)
    cdef const uint64_t *slots = words.buffer + words.next
    cdef Py_ssize_t in_hand = (words.end - words.next) // step - 1      # the last may be needed as a fine word
    cdef Py_ssize_t last = min(count, in_hand) - WIDTH                  # place at which a vector may start
    cdef Py_ssize_t written = 0
    cdef Py_ssize_t passed
    cdef Bits slow
    cdef Doubt doubts[MOST_DOUBTS]
    cdef Py_ssize_t doubt_count = 0
    while written <= last:
        slow = draw_vector(in_lanes, slots, step, heads + written, tails + written)
        if likely(lane_flags(slow) == 0):
            slots += WIDTH * step
            written += WIDTH
            continue
        passed = leading_lanes(~slow)
        doubts[doubt_count].slot = slots + passed * step
        doubts[doubt_count].place = written + passed
        doubt_count += 1
        slots += (passed + 2) * step
        written += passed + 1
        last = min(count, in_hand - doubt_count) - WIDTH if doubt_count < MOST_DOUBTS else -1

    cdef Py_ssize_t i
    for i in range(doubt_count):
        judge_doubt(cells, paste, step, doubts + i, heads, tails)

    cdef Py_ssize_t gaps[MOST_DOUBTS + 1]
    cdef Py_ssize_t dropped = 0
    for i in range(doubt_count):
        if doubts[i].verdict == GIVEN_UP:
            slots = doubts[i].slot
            written = doubts[i].place
            break
        gaps[dropped] = doubts[i].place
        dropped += doubts[i].verdict != KEPT
    gaps[dropped] = written
    close_gaps(heads, gaps, dropped)
    if step == 2:
        close_gaps(tails, gaps, dropped)
    words.next = slots - words.buffer
    return written - dropped


cdef Py_ssize_t draw_block(
    const Cells *cells, Paste paste, Words *words, Py_ssize_t count, double *heads, double *tails
) noexcept nogil:
    if tails != NULL:
        return draw_slots(cells, Paste(0, 0, paste.sign), words, 2, count, heads, tails)
    if paste.sticky:
        return draw_slots(cells, Paste(0, 1, paste.sign), words, 1, count, heads, heads)
    return draw_slots(cells, Paste(paste.rounding, 0, paste.sign), words, 1, count, heads, heads)


cdef CellLoops cell_loops = CellLoops(draw_block)
offer("cells", &cell_loops)
