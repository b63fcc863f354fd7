# Draws from a cell table, a block of slots at a time, in passes that leave few branches to mispredict.

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memset

from exactrand._source.platform cimport leading_zeros, prefetch_memory
from exactrand._engines.cells.draw cimport GIVEN_UP, KEPT, Paste, fine_outcome, judge_fine, later_digits, pasted
from exactrand._engines.cells.table cimport FINE_OFFSET, SLOW, Cells, choose_cell
from exactrand._engines.simd.operations cimport MOST_SLOTS


cdef extern from "_engines/simd/vector.h" nogil:
    uint64_t mask_of(const uint8_t *flags)
    int compress(const double *values, unsigned int keep, double *out)


cdef struct Slots:
    uint32_t cells[MOST_SLOTS]
    uint8_t slow[MOST_SLOTS + 64]
    uint8_t keep[MOST_SLOTS]            # a bit for each slot
    # For each slow slot, with room to round their number up.
    int places[MOST_SLOTS + 8]
    uint64_t firsts[MOST_SLOTS + 8]
    uint64_t fines[MOST_SLOTS + 8]
    uint64_t outcomes[MOST_SLOTS + 8]   # then their verdicts
    uint64_t pieces[MOST_SLOTS + 8]


cdef inline void classify(
    const Cells *cells, const uint64_t *words, Py_ssize_t step, Py_ssize_t count, Slots *slots, const double *out
) noexcept nogil:
    """`volatile` keeps the loads scalar, as gathers can be slow. That pass also fetches the output's memory."""
    cdef uint32_t cell, first = cells.first
    cdef Py_ssize_t i, j
    for i in range(0, count, 16):
        prefetch_memory(out + i)
        prefetch_memory(out + i + 8)
        for j in range(16):
            (<volatile uint32_t *>slots.cells)[i + j] = cells.coarse[words[step * (i + j)] >> 53]
    for i in range(count):
        cell = choose_cell(slots.cells[i], words[step * i] >> 32)
        slots.cells[i], slots.slow[i] = first + cell, cell == SLOW
    memset(slots.slow + count, 0, 64)


cdef inline Py_ssize_t list_slow(Slots *slots, Py_ssize_t count) noexcept nogil:
    """A group of 64 seldom has more than three, so those are listed without a branch."""
    cdef uint64_t mask
    cdef Py_ssize_t start, listed = 0
    for start in range(0, count, 64):
        mask = mask_of(slots.slow + start)
        while True:
            for _ in range(3):
                slots.places[listed] = start + 63 - leading_zeros(mask & (0 - mask) | 1)
                listed, mask = listed + (mask != 0), mask & (mask - 1)
            if mask == 0:
                break
    return listed


cdef inline Py_ssize_t settle_slow(
    const Cells *cells, const uint64_t *words, Py_ssize_t step, Py_ssize_t count, Slots *slots
) noexcept nogil:
    """Set `keep` and the cells of the slow slots. Returns the slot at which to stop."""
    cdef Py_ssize_t i, at, taken = 0, listed = list_slow(slots, count)
    cdef uint64_t outcome
    for i in range(listed):
        at = slots.places[i]
        slots.firsts[i], slots.fines[i] = words[step * at], words[step * min(at + 1, count - 1)]
        outcome = slots.outcomes[i] = fine_outcome(cells, slots.fines[i])
        slots.pieces[i], slots.cells[at] = cells.pieces[outcome & 4095], cells.first - FINE_OFFSET + outcome
    for i in range(8):
        slots.firsts[listed + i] = slots.fines[listed + i] = slots.outcomes[listed + i] = slots.pieces[listed + i] = 0
    for i in range((listed + 7) & -8):
        slots.outcomes[i] = judge_fine(cells, slots.firsts[i], slots.fines[i], slots.outcomes[i], slots.pieces[i])
    memset(slots.keep, 0xFF, count // 8)
    for i in range(listed):
        at = slots.places[i]
        if at < taken:      # it is the fine word of the one before
            continue
        if slots.outcomes[i] == GIVEN_UP or at + 1 == count:
            slots.keep[at >> 3] &= (1 << (at & 7)) - 1
            memset(slots.keep + (at >> 3) + 1, 0, (count >> 3) - (at >> 3) - 1)
            return at
        slots.keep[at >> 3] ^= (slots.outcomes[i] != KEPT) << (at & 7)
        slots.keep[at + 1 >> 3] ^= 1 << (at + 1 & 7)
        taken = at + 2
    return count


cdef inline Py_ssize_t draw_slots(
    const Cells *cells, Paste paste, const uint64_t *words, Py_ssize_t step, Py_ssize_t *count,
    Unshared heads, Unshared tails,
) noexcept nogil:
    cdef Slots slots
    cdef double[MOST_SLOTS] all_heads, all_tails
    cdef Py_ssize_t i, size = count[0], start = 0, written = 0
    cdef Py_ssize_t tile = 16 if step == 1 else size    # whichever measured faster
    classify(cells, words, step, size, &slots, heads)
    count[0] = settle_slow(cells, words, step, size, &slots)
    while start < count[0]:
        for i in range(tile):
            all_heads[i] = pasted(paste, slots.cells[start + i], words[step * (start + i)])
            if step == 2:
                all_tails[i] = later_digits(words[2 * (start + i)], words[2 * (start + i) + 1])
        for i in range(tile >> 3):
            if step == 2:
                compress(all_tails + 8 * i, slots.keep[(start >> 3) + i], tails + written)
            written += compress(all_heads + 8 * i, slots.keep[(start >> 3) + i], heads + written)
        start += tile
    return written


cdef Py_ssize_t draw_block(
    const Cells *cells, Paste paste, const uint64_t *words, Py_ssize_t *count, double *heads, double *tails
) noexcept nogil:
    if tails != NULL:
        return draw_slots(cells, Paste(0, 0, paste.sign), words, 2, count, heads, tails)
    if paste.sticky:
        return draw_slots(cells, Paste(0, 1, paste.sign), words, 1, count, heads, NULL)
    return draw_slots(cells, Paste(paste.rounding, 0, paste.sign), words, 1, count, heads, NULL)
