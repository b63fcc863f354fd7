# Words and basic variates, one at a time. A draw returns False on giving up, and no word may be drawn after that.

from libc.stdint cimport uint32_t, uint64_t

from exactrand._arithmetic.fast.ball cimport Ball
from exactrand._arithmetic.fast.formats cimport TOP_BIT
from exactrand._engines.cells.draw cimport (
    DROPPED, KEPT, Paste, fine_outcome, judge_fine, later_digits, pasted, piece_of,
)
from exactrand._engines.cells.table cimport SLOW, Cells, CellTable, coarse_cell, code_of_fine
from exactrand._engines.gamma.draw cimport judge_by_logarithm
from exactrand._engines.gamma.squeeze cimport surely_kept
from exactrand._engines.sampler cimport PATIENCE, Verdict
from exactrand._engines.simd.vector cimport Pair
from exactrand._engines.single.entry cimport NextWord, Tape
from exactrand._engines.uniform.draw cimport uniform_of, uniform_pair
from exactrand._source.float_mode cimport mode_is_default
from exactrand._source.platform cimport IS_USUAL
from exactrand._source.system cimport system_reader
from exactrand._source.words cimport HeldPcg, hold_pcg, native_pcg_reader, step_pcg, store_pcg

from exactrand._engines.cells import table

cdef const Cells *NORMAL = &(<CellTable>table.NORMAL).cells
cdef const Cells *EXPONENTIAL = &(<CellTable>table.EXPONENTIAL).cells
cdef void *PCG_READER = native_pcg_reader()


cdef struct Source:
    void *state
    NextWord next       # NULL for a PCG64, which is stepped in place
    Tape *tape
    # For a *guess*, a copy of a PCG64's state. Else NULL. A guess uses no
    # other field, and gives up on all that is unusual. The generator has then not moved.
    HeldPcg *copy


cdef inline bint cannot_fail(NextWord next) noexcept nogil:
    """The system's source can, and only the general path asks whether it did."""
    return is_native_pcg(next) or <void *>next != system_reader


cdef inline Source source_of(void *state, NextWord next, Tape *tape) noexcept nogil:
    cdef Source source = Source(state, next, tape, NULL)
    tape.count = 0
    if <void *>next == PCG_READER:
        source.next = NULL
    return source


cdef inline bint is_native_pcg(NextWord next) noexcept nogil:
    return IS_USUAL(<void *>next == PCG_READER)


cdef inline Source guess_from(void *state, HeldPcg *copy) noexcept nogil:
    cdef Source source
    source.copy = copy
    copy[0] = hold_pcg(state)
    return source


cdef inline bint keep_guess(Source guess, double value) noexcept nogil:
    if not IS_USUAL(value == value):
        return False
    store_pcg(guess.copy)
    return True


cdef inline uint64_t take(Source source) noexcept nogil:
    if source.copy != NULL:
        return step_pcg(source.copy)
    cdef Py_ssize_t count = source.tape.count
    cdef HeldPcg held
    cdef uint64_t word
    if IS_USUAL(source.next == NULL):
        held = hold_pcg(source.state)
        word = step_pcg(&held)
        store_pcg(&held)
    else:
        word = source.next(source.state)
    source.tape.words[count] = word
    source.tape.count = count + 1
    return word


cdef inline bint draw_uniform(Source source, bint is_long, Pair *u) noexcept nogil:
    cdef uint64_t first = take(source)
    cdef Ball uniform = uniform_pair(first, take(source) if is_long else 0)
    u[0] = Pair(uniform.high, uniform.low)
    return True


cdef bint draw_slow_cell(
    void *state, NextWord next, Tape *tape, const Cells *cells, const Paste *paste, bint is_long, Pair *x
) noexcept nogil:
    """The rest of a draw whose slot is the last on the tape. Such a draw leaves at most two slots there."""
    cdef Source source = Source(state, next, tape, NULL)
    cdef Py_ssize_t start = tape.count - 1 - is_long
    cdef const uint64_t *slot = tape.words + start
    cdef uint64_t fine, code, verdict
    cdef uint32_t outcome
    if not mode_is_default():
        return False
    for _ in range(PATIENCE):
        outcome = coarse_cell(cells, slot[0])
        code = cells.first + outcome
        verdict = KEPT
        if outcome == SLOW:
            fine = take(source)
            if is_long:
                take(source)
            outcome = fine_outcome(cells, fine)
            code = code_of_fine(cells, outcome)
            verdict = judge_fine(cells, slot[0], fine, outcome, piece_of(cells, outcome))
        if verdict != DROPPED:
            x.high = pasted(paste[0], code, slot[0])
            x.low = later_digits(x.high, slot[0], slot[is_long])
            return verdict == KEPT
        tape.count = start
        take(source)
        if is_long:
            take(source)
    return False


cdef inline bint draw_pasted(Source source, const Cells *cells, Paste paste, bint is_long, Pair *x) noexcept nogil:
    cdef uint64_t first = take(source)
    cdef uint64_t second = take(source) if is_long else 0
    cdef uint32_t cell = coarse_cell(cells, first)
    cdef Pair slow
    cdef Paste given
    if IS_USUAL(cell != SLOW):
        x.high = pasted(paste, cells.first + cell, first)
        x.low = later_digits(x.high, first, second)
        return True
    if source.copy != NULL:
        return False
    given = paste
    if not draw_slow_cell(source.state, source.next, source.tape, cells, &given, is_long, &slow):
        return False
    x[0] = slow
    return True


cdef inline bint draw_cell(Source source, const Cells *cells, bint is_signed, bint is_long, Pair *x) noexcept nogil:
    return draw_pasted(source, cells, Paste(0, 0, TOP_BIT if is_signed else 0), is_long, x)


cdef Verdict judge_gamma(double c, double z, uint64_t word) noexcept nogil:
    return judge_by_logarithm(c, c * z, uniform_of(word))


cdef inline bint draw_gamma(Source source, double c, Pair *z) noexcept nogil:
    """The kept normal. It leaves at most five words on the tape."""
    cdef Py_ssize_t start = source.tape.count
    cdef uint64_t word
    cdef Verdict verdict
    for _ in range(PATIENCE):
        if not draw_cell(source, NORMAL, True, True, z):
            return False
        word = take(source)
        if IS_USUAL(surely_kept(c, z.high, word)):
            return True
        verdict = judge_gamma(c, z.high, word)
        if verdict != Verdict.REJECTED:
            return verdict == Verdict.ACCEPTED
        source.tape.count = start
    return False
