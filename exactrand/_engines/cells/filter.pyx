"""The normal and the exponential from a cell table: a look-up with random digits pasted in."""

from libc.stdint cimport uint32_t

from exactrand._arithmetic.fast.formats cimport FLOAT32, FLOAT64, NEAREST, round_binary, store
from exactrand._engines.sampler cimport PATIENCE, Job, Sampler
from exactrand._source.platform cimport bits_of, from_bits
from exactrand._source.words cimport prefetch, rewind, take
from exactrand._engines.cells.draw cimport DROPPED, KEPT, fine_outcome, judge_fine, later_digits, pasted
from exactrand._engines.cells.table cimport FINE_OFFSET, SLOW, coarse_cell
from exactrand._engines.simd.operations cimport MOST_SLOTS, kernels

from exactrand._engines.cells import definition as cells_exact


cdef bint draw_cell(const Cells *cells, Paste paste, Words *words, double *head, double *tail) noexcept nogil:
    """One variate, which is long unless `tail` is NULL. False on giving up."""
    cdef uint64_t word, fine
    cdef uint32_t cell
    cdef int verdict
    for _ in range(PATIENCE):
        word = take(words)
        if tail != NULL:
            tail[0] = later_digits(word, take(words))
        cell, verdict = cells.first + coarse_cell(cells, word), KEPT
        if cell == cells.first + SLOW:
            fine = take(words)
            cell = fine_outcome(cells, fine)
            verdict = judge_fine(cells, word, fine, cell, cells.pieces[cell & 4095])
            cell += cells.first - FINE_OFFSET
            if tail != NULL:
                take(words)
        if verdict != DROPPED or words.starved:
            head[0] = pasted(paste, cell, word)
            return verdict == KEPT and not words.starved
    return False


cdef Py_ssize_t draw_some(
    const Cells *cells, Paste paste, Words *words, Py_ssize_t count, double *heads, double *tails
) noexcept nogil:
    """From 1 to `count` variates: a block, if the words for one are in hand. 0 on giving up or starving."""
    cdef Py_ssize_t long = tails != NULL, written = 0, start = words.next
    cdef Py_ssize_t slots = min(count, (words.end - start) >> long, <Py_ssize_t>MOST_SLOTS) & -16
    if slots:
        written = kernels.draw_cells(cells, paste, words.buffer + start, &slots, heads, tails)
    if written:
        words.next += slots << long
    elif draw_cell(cells, paste, words, heads, tails):
        written = 1
    else:
        rewind(words, start)
    return written


cdef class CellVariate(Variate):
    """A table's variate to 54 bits, or with `long` to 118. A `signed` one is negative half of the time."""

    def __init__(self, CellTable table, *, bint signed, bint long):
        self.table, self.usual.cells = table, &table.cells
        self.usual.paste = Paste(0, 0, <uint64_t>signed << 63)
        self.usual.words = self.least_words = 1 + long
        self.decoder = "long_cell" if long else "cell"

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        cdef Py_ssize_t done = 0, more = 1
        cdef double *tails = NULL
        while done < count and more:
            if self.least_words == 2:
                tails = low + done
            more = draw_some(self.usual.cells, self.usual.paste, words, count - done, high + done, tails)
            done += more
        return done

    def exact(self, stream, shape):
        return cells_exact.draw(self.table, self.usual.paste.sign != 0, self.least_words == 2, stream)


cdef class CellSampler(Sampler):
    """A table's variate, rounded.

    The digits still unread make a tie impossible, so float64 takes the 54th bit as its rounding. A narrower
    format takes the first 53, with the last one set to stand for all that follow.
    """

    cdef CellVariate variate

    def __init__(self, CellTable table, *, bint signed):
        self.variate = CellVariate(table, signed=signed, long=False)
        self.batch = 1 << 15

    cdef Py_ssize_t settle(
        self, void *work, Job *job, Words *words, Py_ssize_t start, Py_ssize_t stop
    ) noexcept nogil:
        cdef double wide[MOST_SLOTS]
        cdef double *heads = wide
        cdef Paste paste = self.variate.usual.paste
        cdef Py_ssize_t count = 1
        paste.rounding, paste.sticky = 2 * (job.format == FLOAT64), job.format != FLOAT64
        while start < stop and count:
            if job.format == FLOAT64:
                heads = <double *>job.out + start
            prefetch(words, stop - start, 256)
            count = draw_some(self.variate.usual.cells, paste, words, stop - start, heads, NULL)
            if job.format != FLOAT64:
                narrow(wide, count, job, start)
            start += count
        return start

    def exact(self, stream, parameters, to):
        return self.variate.exact(stream, None).round(to, stream)


cdef void narrow(const double *odd, Py_ssize_t count, Job *job, Py_ssize_t start) noexcept nogil:
    """Round normal doubles that were rounded to odd."""
    cdef Py_ssize_t i
    cdef uint64_t bits
    cdef double size
    cdef float *singles = <float *>job.out + start
    if job.format == FLOAT32:
        for i in range(count):
            singles[i] = <float>odd[i]
        return
    for i in range(count):
        bits = bits_of(odd[i])
        size = round_binary(bits << 11 | <uint64_t>1 << 63, <int>(bits >> 52 & 2047) - 1086, job.format, NEAREST)
        store(job.out, job.format, start + i, from_bits(bits_of(size) | bits >> 63 << 63))
