# Draws from a cell table, a round of slots at a time.
#
# Each slot is first read as if it began a variate, with no branch. The few that chose the slow outcome are then
# judged together. Last, the variates are copied out, without the slots that gave a fine word or were dropped.

from libc.stdint cimport uint8_t, uint64_t

from exactrand._engines.cells.blocks cimport CellLoops
from exactrand._engines.cells.draw cimport (
    GIVEN_UP, KEPT, Paste, fine_outcome, judge_fine, later_digits, pasted, piece_of,
)
from exactrand._engines.cells.table cimport Cells, code_of_fine
from exactrand._engines.cells.vectors cimport CellLanes, cell_lanes, heads_of, tails_of
from exactrand._engines.sampler cimport CACHE_LINE, workspace_in
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Vector, adjacent_pairs_at, as_bits, vector_at, vector_to,
)
from exactrand._source.platform cimport count_ones, trailing_zeros
from exactrand._source.words cimport Words

cdef enum:
    ROUND = 576         # slots, a multiple of 64
    ROUND_ROOM = 584    # and a vector more
    LISTED_BLIND = 3    # slow slots among 64 that are listed with no look at how many there are


cdef struct Round:
    # By slot.
    double heads[ROUND_ROOM]
    double tails[ROUND_ROOM]
    # The slots that chose the slow outcome, and their verdicts.
    int slow[ROUND_ROOM]
    uint8_t verdicts[ROUND]


cdef struct UnalignedRound:
    Round round
    char spare[CACHE_LINE]


cdef inline uint64_t read_slots(
    CellLanes cells, const uint64_t *slots, Py_ssize_t step, Py_ssize_t count, double *heads, double *tails
) noexcept nogil:
    """Up to 64, in whole vectors. Returns a bit for each that chose the slow outcome."""
    cdef Bits first, second
    cdef unsigned int slow
    cdef Vector head
    cdef uint64_t flags = 0
    cdef Py_ssize_t i = 0
    while i < count:
        if step == 2:
            adjacent_pairs_at(slots + 2 * i, &first, &second)
        else:
            first = as_bits(vector_at(<const double *>slots + i))
        head = heads_of(cells, slots + step * i, step, first, &slow)
        vector_to(heads + i, head)
        if step == 2:
            vector_to(tails + i, tails_of(head, first, second))
        flags |= <uint64_t>slow << i
        i += WIDTH
    return flags


cdef inline int list_flags(uint64_t flags, int origin, int *places) noexcept nogil:
    """Returns how many. It may write LISTED_BLIND places whatever that is."""
    cdef uint64_t last = <uint64_t>1 << 63
    cdef int count = count_ones(flags)
    cdef int i
    for i in range(LISTED_BLIND):
        places[i] = origin + trailing_zeros(flags | last)
        flags &= flags - 1
    for i in range(LISTED_BLIND, count):
        places[i] = origin + trailing_zeros(flags)
        flags &= flags - 1
    return count


cdef inline void judge_slot(
    const Cells *cells, Paste paste, Py_ssize_t step, const uint64_t *slots, Round *round, int i
) noexcept nogil:
    """Its variate is written whether or not it is kept, so that there is no branch to guess."""
    cdef int place = round.slow[i]
    cdef const uint64_t *slot = slots + step * place
    cdef uint64_t outcome = fine_outcome(cells, slot[step])
    cdef double head = pasted(paste, code_of_fine(cells, outcome), slot[0])
    round.verdicts[i] = judge_fine(cells, slot[0], slot[step], outcome, piece_of(cells, outcome))
    round.heads[place] = head
    if step == 2:
        round.tails[place] = later_digits(head, slot[0], slot[1])


cdef inline void copy_run(
    const Round *round, Py_ssize_t step, Py_ssize_t slot, Py_ssize_t start, Py_ssize_t stop, Py_ssize_t room,
    double *heads, double *tails,
) noexcept nogil:
    """From a slot on, to the places from `start` to `stop`. It may write on past them, up to `room`."""
    cdef Py_ssize_t shift = slot - start
    cdef Py_ssize_t last = min(stop - 1, room - WIDTH)
    while start <= last:
        vector_to(heads + start, vector_at(round.heads + shift + start))
        if step == 2:
            vector_to(tails + start, vector_at(round.tails + shift + start))
        start += WIDTH
    while start < stop:
        heads[start] = round.heads[shift + start]
        if step == 2:
            tails[start] = round.tails[shift + start]
        start += 1


cdef inline Py_ssize_t draw_slots(
    const Cells *cells, Paste paste, Words *words, Py_ssize_t step, Py_ssize_t count, double *heads, double *tails
) noexcept nogil:
    cdef UnalignedRound memory
    cdef Round *round = <Round *>workspace_in(&memory)
    cdef CellLanes in_lanes = cell_lanes(cells, paste)
    cdef const uint64_t *slots = words.buffer + words.next
    cdef Py_ssize_t in_hand = (words.end - words.next) // step - 1      # the last may be needed as a fine word
    cdef Py_ssize_t read = min(count + count // 32 + WIDTH, in_hand, <Py_ssize_t>ROUND) & -WIDTH
    cdef uint64_t flags
    cdef int i, place
    cdef int slow_count = 0
    cdef Py_ssize_t slot = 0
    while slot < read:
        if read - slot >= 64:
            flags = read_slots(in_lanes, slots + step * slot, step, 64, round.heads + slot, round.tails + slot)
        else:
            flags = read_slots(in_lanes, slots + step * slot, step, read - slot, round.heads + slot, round.tails + slot)
        slow_count += list_flags(flags, slot, round.slow + slow_count)
        slot += 64
    for i in range(slow_count):
        judge_slot(cells, paste, step, slots, round, i)

    cdef Py_ssize_t stop
    cdef Py_ssize_t written = 0
    slot = 0
    for i in range(slow_count):
        place = round.slow[i]
        if place < slot:    # it was the fine word of the last
            continue
        stop = written + place - slot
        if stop >= count or round.verdicts[i] == GIVEN_UP:
            read = place
            break
        stop += round.verdicts[i] == KEPT
        copy_run(round, step, slot, written, stop, count, heads, tails)
        written = stop
        slot = place + 2
    stop = min(written + max(read - slot, 0), count)
    copy_run(round, step, slot, written, stop, count, heads, tails)
    words.next += step * (slot + stop - written)
    return stop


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
