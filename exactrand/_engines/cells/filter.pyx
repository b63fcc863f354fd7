"""The normal and the exponential from a cell table: a look-up with random digits pasted in."""

from libc.stdint cimport uint32_t

from exactrand._arithmetic.fast.formats cimport FLOAT32, FLOAT64, TOP_BIT, nearest_in, store
from exactrand._engines.cells.blocks cimport CellLoops
from exactrand._engines.cells.draw cimport (
    DROPPED, KEPT, NEXT_DIGIT, fine_outcome, judge_fine, later_digits, pasted, piece_of,
)
from exactrand._engines.cells.table cimport SLOW, coarse_cell, code_of_fine
from exactrand._engines.sampler cimport PATIENCE, Job, Sampler, expect_to_write
from exactrand._engines.simd.loops cimport loops_of
from exactrand._source.words cimport prefetch, rewind, take

from exactrand._engines.cells import definition

cdef const CellLoops *loops = <CellLoops *>loops_of("cells")

cdef enum:
    LEAST_BLOCK = 4
    MOST_SLOTS = 512    # at a time


cdef bint draw_cell(const Cells *cells, Paste paste, Words *words, double *head, double *tail) noexcept nogil:
    """One variate, which is long unless `tail` is NULL. False on giving up."""
    cdef uint64_t word, second, fine, code
    cdef uint32_t outcome
    cdef int verdict
    for _ in range(PATIENCE):
        word = take(words)
        second = take(words) if tail != NULL else 0
        outcome = coarse_cell(cells, word)
        code = cells.first + outcome
        verdict = KEPT
        if outcome == SLOW:
            fine = take(words)
            outcome = fine_outcome(cells, fine)
            code = code_of_fine(cells, outcome)
            verdict = judge_fine(cells, word, fine, outcome, piece_of(cells, outcome))
            if tail != NULL:
                take(words)
        if verdict != DROPPED or words.starved:
            head[0] = pasted(paste, code, word)
            if tail != NULL:
                tail[0] = later_digits(head[0], word, second)
            return verdict == KEPT and not words.starved
    return False


cdef Py_ssize_t draw_many(
    const Cells *cells, Paste paste, Words *words, Py_ssize_t count, double *heads, double *tails
) noexcept nogil:
    """`count` variates, or those before one that is given up or starves."""
    cdef Py_ssize_t start, drawn
    cdef Py_ssize_t done = 0
    while done < count:
        if count - done >= LEAST_BLOCK:
            drawn = loops.draw(cells, paste, words, count - done, heads + done, tails + done if tails != NULL else NULL)
            done += drawn
            if drawn:
                continue
        start = words.next
        if not draw_cell(cells, paste, words, heads + done, tails + done if tails != NULL else NULL):
            rewind(words, start)
            break
        done += 1
    return done


cdef Py_ssize_t draw_in_hand(
    const Cells *cells, Paste paste, Words *words, Py_ssize_t count, double *heads
) noexcept nogil:
    """Short variates for as long as the words in hand last, or else just one. 0 on giving up."""
    cdef bint speculating = words.speculating
    words.speculating = True
    cdef Py_ssize_t drawn = draw_many(cells, paste, words, count, heads, NULL)
    words.speculating = speculating
    return drawn or draw_many(cells, paste, words, 1, heads, NULL)


cdef class CellVariate(Variate):
    """A table's variate to 54 bits, or with `long` to 105. A `signed` one is negative half of the time."""

    def __init__(self, CellTable table, *, bint signed, bint long):
        self.table = table
        self.inline_draw.cells = &table.cells
        self.inline_draw.paste = Paste(0, 0, TOP_BIT if signed else 0)
        self.inline_draw.words = self.least_words = 1 + long
        self.decoder = "long_cell" if long else "cell"

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        cdef double *tails = low if self.least_words == 2 else NULL
        return draw_many(self.inline_draw.cells, self.inline_draw.paste, words, count, high, tails)

    def exact(self, stream):
        return definition.draw(self.table, self.inline_draw.paste.sign != 0, self.least_words == 2, stream)


cdef class CellSampler(Sampler):
    """A table's variate, rounded.

    The digits still unread make a tie impossible, so float64 takes the 54th bit as its rounding. A narrower
    format takes the first 53, with the last one set to stand for all that follow.
    """

    cdef readonly CellVariate variate

    def __init__(self, CellTable table, *, bint signed):
        self.variate = CellVariate(table, signed=signed, long=False)
        self.batch = 1 << 15

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef double wide[MOST_SLOTS]
        cdef double *heads = wide
        cdef Paste paste = self.variate.inline_draw.paste
        cdef Py_ssize_t count, drawn
        paste.rounding = NEXT_DIGIT if job.format == FLOAT64 else 0
        paste.sticky = job.format != FLOAT64
        while start < stop:
            if job.format == FLOAT64:
                heads = <double *>job.out + start
            count = min(stop - start, MOST_SLOTS)
            expect_to_write(job, start, count)
            prefetch(words, (stop if job.varying else job.count) - start, count + count // 16)
            drawn = draw_in_hand(self.variate.inline_draw.cells, paste, words, count, heads)
            if job.format != FLOAT64:
                narrow(wide, drawn, job, start)
            start += drawn
            if drawn == 0:
                break
        return start

    def exact(self, stream, parameters, to):
        return self.variate.exact(stream).round(to, stream)


cdef void narrow(const double *odd, Py_ssize_t count, Job *job, Py_ssize_t start) noexcept nogil:
    """Round normal doubles that were rounded to odd."""
    cdef Py_ssize_t i
    cdef float *singles = <float *>job.out + start
    if job.format == FLOAT32:
        for i in range(count):
            singles[i] = <float>odd[i]
        return
    for i in range(count):
        store(job.out, job.format, start + i, nearest_in(job.format, odd[i]))
