# Draws from a cell table, a block of slots at a time. Each pass is a loop with no branch to mispredict.

from libc.stdint cimport uint8_t, uint32_t, uint64_t
from libc.string cimport memcpy

from exactrand._source.platform cimport leading_zeros, prefetch_memory
from exactrand._tables.cell_draw cimport DROPPED, GIVEN_UP, Paste, judge_slow, later_digits, pasted
from exactrand._tables.cell_table cimport SLOW, Cells, choose_cell
from exactrand._vector.kernels cimport MOST_SLOTS


cdef struct Slots:
    uint32_t cells[MOST_SLOTS]
    uint8_t slow[MOST_SLOTS]
    int places[MOST_SLOTS + 8]      # of the slow slots that start a draw
    int verdicts[MOST_SLOTS]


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


cdef inline uint64_t flags_of(const uint8_t *flags) noexcept nogil:
    """Eight bytes of 0 or 1 as eight bits, the first on top. The product moves each to its place."""
    cdef uint64_t spread = 0
    cdef int i
    for i in range(8):
        spread |= <uint64_t>flags[i] << 8 * i
    return spread * 0x8040201008040201ULL >> 56


cdef inline Py_ssize_t list_slow(Slots *slots, Py_ssize_t count) noexcept nogil:
    """Find the groups of 16 that have a slow slot, and then the slots. The slot after one listed is its own."""
    cdef int groups[MOST_SLOTS]
    cdef uint64_t[2] halves
    cdef uint64_t mask
    cdef Py_ssize_t i, found = 0, listed = 0
    cdef int start, at, taken = 0
    for i in range(0, count, 16):
        memcpy(halves, slots.slow + i, 16)
        groups[found] = i
        found += halves[0] | halves[1] != 0
    for start in groups[:found]:
        mask = flags_of(slots.slow + start) << 56 | flags_of(slots.slow + start + 8) << 48
        while mask:
            at = start + leading_zeros(mask)
            mask ^= <uint64_t>1 << (63 - (at - start))
            if at >= taken:
                slots.places[listed], taken = at, at + 2
                listed += 1
    return listed


cdef inline void paste_run(
    Paste paste, const uint32_t *cells, const uint64_t *words, Py_ssize_t step, Py_ssize_t count,
    Unshared heads, Unshared tails,
) noexcept nogil:
    cdef Py_ssize_t i
    for i in range(count):
        heads[i] = pasted(paste, cells[i], words[step * i])
        if step == 2:
            tails[i] = later_digits(words[2 * i], words[2 * i + 1])


cdef inline Py_ssize_t draw_slots(
    const Cells *cells, Paste paste, const uint64_t *words, Py_ssize_t step, Py_ssize_t *count,
    double *heads, double *tails,
) noexcept nogil:
    cdef Slots slots
    cdef Py_ssize_t i, at, run, size = count[0], end = size, start = 0, written = 0
    classify(cells, words, step, size, &slots, heads)
    cdef Py_ssize_t events = list_slow(&slots, size)
    for i in range(events):
        at = slots.places[i]
        slots.verdicts[i] = GIVEN_UP
        if at + 1 < size:
            slots.verdicts[i] = judge_slow(cells, words[step * at], words[step * (at + 1)], &slots.cells[at])
        if slots.verdicts[i] == GIVEN_UP:
            events, end = i, at
            break
    for i in range(events + 1):
        at = slots.places[i] + 1 if i < events else end
        run = (at - start + 15) & -16   # whole vectors, if they stay inside; the next run writes over the rest
        if start + run <= size:
            paste_run(paste, slots.cells + start, words + step * start, step, run, heads + written,
                      tails + written * (step - 1))
        else:
            paste_run(paste, slots.cells + start, words + step * start, step, at - start, heads + written,
                      tails + written * (step - 1))
        written += at - start - (i < events and slots.verdicts[i] == DROPPED)
        start = at + 1
    count[0] = end
    return written


cdef Py_ssize_t draw_block(
    const Cells *cells, Paste paste, const uint64_t *words, Py_ssize_t *count, double *heads, double *tails
) noexcept nogil:
    if tails != NULL:
        return draw_slots(cells, Paste(0, 0, paste.sign), words, 2, count, heads, tails)
    return draw_slots(cells, paste, words, 1, count, heads, NULL)
