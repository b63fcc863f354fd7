"""The normal behind a gamma variate (Marsaglia and Tsang, 2000).

Let d > 0, c = 1 / sqrt(9 d) and t = c Z. Then d (1 + t)**3 is gamma with shape d + 1/3, if the normal Z is
kept with chance exp(-R(t) / (3 c**2)) for t > -1, and never otherwise. Here

    R(t) = t - t**2 / 2 + t**3 / 3 - log(1 + t) = the integral of s**3 / (1 + s) from 0 to t,

which shows that 0 <= R(t) <= t**4 / (4 min(1, 1 + t)). For d >= 2/3 over 95% are kept.
"""

from libc.math cimport fabs
from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.double_functions cimport exp_near, log1p_near
from exactrand._engines.cells.filter cimport CellVariate, draw_cell
from exactrand._engines.sampler cimport PATIENCE, Usual, Variate, Verdict
from exactrand._engines.usual cimport draw_usual, gamma_squeeze
from exactrand._source.words cimport Words, rewind, take

from exactrand._arithmetic.exact.prefix import Prefix, refine_until, until_accepted
from exactrand._engines.cells.table import NORMAL

cdef double ULP = 2.0 ** -53


cdef Verdict by_logarithm(double c, double t, double u) noexcept nogil:
    """t is good to a relative 2**-50, and the uniform lies in [u, u + 2**-53].

    Near -1 the chance is taken at t = -0.999, which can only reject. From there on the slope of R turns the
    error of t into under 2**-40 t**4, and evaluating R loses under 2**-47 of the size of its terms.
    """
    if not c > 0:
        return Verdict.UNDECIDED
    cdef bint cut = t < -0.999
    t = -0.999 if cut else t
    cdef double logarithm = log1p_near(t), factor = 1 / (3 * c * c)
    cdef double exponent = (t * (1 - t * (0.5 - t * (1.0 / 3))) - logarithm) * factor
    cdef double error = (1e-14 * (fabs(logarithm) + fabs(t) * (1 + t * t)) + 1e-12 * t * t * t * t) * factor
    if not (error < 1e-3 and exponent > -1):
        return Verdict.UNDECIDED
    cdef double chance = exp_near(-min(exponent, 700.0)), slack = 2 * error + 1e-14
    if u > chance * (1 + slack):
        return Verdict.REJECTED
    return Verdict.ACCEPTED if u + ULP < chance * (1 - slack) and not cut else Verdict.UNDECIDED


cdef bint draw_carefully(const Usual *usual, Words *words, double *high, double *low, double c) noexcept nogil:
    cdef Verdict verdict
    cdef uint64_t word
    for _ in range(PATIENCE):
        if not draw_cell(usual.cells, usual.paste, words, high, low):
            return False
        word, verdict = take(words), Verdict.ACCEPTED
        if not gamma_squeeze(c, high[0], word):
            verdict = by_logarithm(c, c * high[0], <int64_t>(word >> 11) * ULP)
        if verdict != Verdict.REJECTED:
            return verdict == Verdict.ACCEPTED and not words.starved
    return False


cdef class GammaVariate(Variate):
    """The kept Z. Its shape argument is c."""

    cdef CellVariate normal

    def __init__(self):
        self.normal = CellVariate(NORMAL, signed=True, long=True)
        self.usual, self.decoder = self.normal.usual, self.normal.decoder
        self.usual.words = self.least_words = 3

    cdef Py_ssize_t draw(
        self, Words *words, double *high, double *low, double *radius, const double *shape, Py_ssize_t count
    ) noexcept nogil:
        cdef Usual usual = self.usual
        cdef Py_ssize_t i, start = words.next, end = words.end
        cdef const uint64_t *buffer = words.buffer
        usual.words = 3
        for i in range(count):
            if start + 3 <= end and draw_usual(&usual, buffer + start, high + i, low + i, shape + i):
                start += 3
                continue
            words.next = start
            if not draw_carefully(&usual, words, high + i, low + i, shape[i]):
                rewind(words, start)
                return i
            start, end, buffer = words.next, words.end, words.buffer
        words.next = start
        return count

    def exact(self, stream, shape):
        def attempt():
            z, u = self.normal.exact(stream, None), Prefix().extend(stream)
            return z if refine_until(lambda: is_kept(z, u, shape), [z, u], stream) else None

        return until_accepted(attempt)


def is_kept(z, u, shape):
    """Compare u with the range of the chance, which is 0 up to t = -1, rises to 1 at t = 0, and then falls."""
    from exactrand._arithmetic.exact.interval import apply, is_positive, of_prefix, rational

    c, bits = shape(z.places)
    if not isinstance(c, tuple) or c[0] <= 0:   # an infinite shape
        return True
    ends = apply("multiply", [c, of_prefix(z)], bits)
    chances = []
    for t in ends:
        if t <= -1:
            chances.append(rational(0))
            continue
        cubic = t - t * t / 2 + t * t * t / 3
        negated = apply("subtract", [apply("log1p", [(t, t)], bits), (cubic, cubic)], bits)
        chances += apply("exp", [apply("divide", [negated, (3 * c[0] * c[0], 3 * c[1] * c[1])], bits)], bits)
    chance = min(chances), min(max(chances), rational(1))
    return is_positive(apply("subtract", [chance, of_prefix(u)], bits))
