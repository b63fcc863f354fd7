"""The normal and the exponential from a cell table: a look-up with random digits pasted in."""

from libc.math cimport fabs

from exactrand._arithmetic.formats cimport FLOAT32, FLOAT64, NEAREST, round_binary, store
from exactrand._arithmetic.near cimport exp_near
from exactrand._engines.sampler cimport PATIENCE, Job, Sampler
from exactrand._source.platform cimport bits_of
from exactrand._source.words cimport prefetch, rewind, vector_path
from exactrand._tables.alias cimport look_up
from exactrand._tables.cell_table cimport FINE_CELLS, FINE_COLUMNS, FINE_OFFSET, Piece

from exactrand._engines import cells_exact


cdef bint after_slow(const Cells *cells, Words *words, uint64_t *word, uint64_t *cell) noexcept nogil:
    """Go on from a slow first word to an accepted word and cell (as the top bits of a double).

    A second word is 40 bits that choose a fine outcome, and 24 digits of the height of a point in its box.
    x is known to 2**-52 of itself and the exponent is at most 32, so `curve` is good to 2**-45.
    """
    cdef uint64_t second, outcome
    cdef double x, curve, step, height
    cdef Piece piece
    for _ in range(PATIENCE):
        second = take(words)
        outcome = look_up(cells.fine, second >> 52, second >> 24 & 0xFFFFFFF)
        if outcome < FINE_CELLS:
            cell[0] = cells.first - FINE_OFFSET + outcome
            x = from_bits(cell[0] << 45 | word[0] << 17 >> 19)
            curve = exp_near(-0.5 * x * x if cells.gaussian else -x)
            curve *= cells.height * from_bits(((cell[0] >> 7) - 7) << 52)
            piece = cells.pieces[outcome]
            step = piece.doubtful * (cells.fine_unit / 16777216)
            height = piece.sure + step * (<int>(second & 0xFFFFFF) + 0.5)
            if not fabs(height - curve) > 0.5 * step + 1e-13 * (curve + height):
                return False
            if height < curve:
                return True
        elif outcome != FINE_COLUMNS:
            return False    # the strip or the tail
        word[0] = take(words)
        cell[0] = coarse_cell(cells, word[0])
        if cell[0] != SLOW:
            cell[0] += cells.first
            return True
    return False


cdef inline Py_ssize_t sure_run(
    const Cells *cells, const Paste *given, const uint64_t *words, Py_ssize_t count, double *heads,
    double *tails,
) noexcept nogil:
    """Up to `count` variates of one word each, or two with `tails`, until the first slow outcome."""
    cdef Paste paste = given[0]
    cdef Py_ssize_t i, step = 1 if tails == NULL else 2
    cdef uint64_t cell
    for i in range(sure_run_vectors(given, words, count, heads, tails, vector_path), count):
        cell = coarse_cell(cells, words[step * i])
        if cell == SLOW:
            return i
        heads[i] = pasted(&paste, paste.first + cell, words[step * i])
        if tails != NULL:
            tails[i] = later_digits(words[2 * i], words[2 * i + 1])
    return count


cdef inline Py_ssize_t draw_cells(
    const Cells *cells, const Paste *paste, Words *words, Py_ssize_t count, double *heads, double *tails
) noexcept nogil:
    cdef Py_ssize_t run, start, i = 0, long = tails != NULL
    while True:
        run = min(count - i, (words.end - words.next) >> long)
        run = sure_run(cells, paste, words.buffer + words.next, run, heads + i, tails + i if long else NULL)
        i += run
        start = words.next = words.next + (run << long)
        if i == count:
            return i
        if not draw_cell(cells, paste, words, heads + i, tails + i if long else NULL):
            rewind(words, start)
            return i
        i += 1


cdef class CellVariate(Variate):
    """A table's variate to 54 bits, or with `long` to 118. A `signed` one is negative half of the time."""

    def __init__(self, CellTable table, *, bint signed, bint long):
        self.table, self.cells = table, &table.cells
        self.paste = Paste(&self.cells.coarse[0], self.cells.first, 0, 0, <uint64_t>signed << 63)
        self.least_words = 1 + long
        self.decoder = "long_cell" if long else "cell"

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        if self.least_words == 1:
            return draw_cells(self.cells, &self.paste, words, count, high, NULL)
        return draw_cells(self.cells, &self.paste, words, count, high, low)

    def exact(self, stream, shape):
        x = cells_exact.draw(self.table, self.paste.sign != 0, stream)
        return x.extend(stream) if self.least_words == 2 else x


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
        cdef double wide[1024]
        cdef double *heads = wide
        cdef Paste paste = self.variate.paste
        cdef Py_ssize_t count
        paste.rounding, paste.sticky = 2 * (job.format == FLOAT64), job.format != FLOAT64
        while start < stop:
            if job.format == FLOAT64:
                heads = <double *>job.out + start
            words.speculating = prefetch(words, stop - start, 32) >= 32
            count = min(stop - start, 1024)
            count = draw_cells(self.variate.cells, &paste, words, count, heads, NULL)
            words.speculating = False
            if count == 0 and draw_cells(self.variate.cells, &paste, words, 1, heads, NULL) == 0:
                break
            count = max(count, 1)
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
