"""The usual draw of each basic variate: the one that needs no more than its least words."""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint32_t, uint64_t

from exactrand._arithmetic.fast.formats cimport power_of_two
from exactrand._engines.sampler cimport Usual
from exactrand._source.platform cimport from_bits
from exactrand._engines.cells.draw cimport Paste, later_digits, pasted
from exactrand._engines.cells.table cimport SLOW, coarse_cell


cdef inline bint gamma_squeeze(double c, double z, uint64_t word) noexcept nogil:
    """Sure acceptance, by exp(-x) >= 1 - x and the bound on R in gamma.pyx, with slack for the error of 1 + t."""
    cdef double t = c * z, room = 0.5 * (t - fabs(t)) + (1 - 1e-14)
    return <int64_t>(~word >> 11) * (11.999999 * power_of_two(-53)) * room > (z * t) * (z * t)


cdef inline bint draw_usual(
    const Usual *usual, const uint64_t *words, double *high, double *low, const double *shape
) noexcept nogil:
    """False if this draw is not the usual one. It looks at three words, and may write what is not used."""
    cdef uint64_t word = words[0]
    if usual.cells == NULL:
        high[0], low[0] = from_bits(word), from_bits(words[1])
        return usual.words != 0
    cdef uint32_t cell = coarse_cell(usual.cells, word)
    cdef double head = pasted(Paste(0, 0, usual.paste.sign), usual.cells.first + cell, word)
    high[0], low[0] = head, later_digits(word, words[1])
    return cell != SLOW and (usual.words < 3 or gamma_squeeze(shape[0], head, words[2]))
