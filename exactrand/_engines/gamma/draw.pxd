"""The test of a gamma's attempt, in doubles. definition.py has the notation, and u is 2**-53.

c is good to 8 u and Z to 2 u, so t = c Z is good to 12 u.
"""

from libc.math cimport fabs
from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.ball cimport U
from exactrand._arithmetic.fast.double_functions cimport MOST_EXPONENT, double_exp, double_log1p
from exactrand._engines.cells.draw cimport Paste
from exactrand._engines.cells.filter cimport draw_cell
from exactrand._engines.cells.table cimport Cells
from exactrand._engines.gamma.squeeze cimport surely_kept
from exactrand._engines.sampler cimport PATIENCE, Verdict
from exactrand._engines.uniform.draw cimport uniform_of
from exactrand._source.words cimport Words, take


cdef extern from *:
    const double LEAST_T "(-0.999)"         # below it the chance is taken as there, which can only reject
    # From there on, R has a slope under 1000 |t|**3. So the 12 u of t become 12,000 u t**4.
    const double SLOPE_ERROR "0x1p-39"
    # Of the exponent, in u of |log(1 + t)| + |t| (1 + t**2), over 3 c**2:
    #     the logarithm                       16
    #     the cubic                            8
    #     their difference                     2
    #     1 / (3 c**2), and the product       20
    #                                         46, under 128
    # Of the chance, in u: 4 from exp, and 4 roundings.
    const double ROUNDING_ERROR "0x1p-46"
    const double MOST_ERROR "0x1p-10"       # up to here, exp(error) < 1 + 2 error


cdef inline Verdict judge_by_logarithm(double c, double t, double uniform) noexcept nogil:
    """The true uniform lies in [uniform, uniform + u]."""
    if not c > 0:
        return Verdict.UNDECIDED
    cdef bint cut = t < LEAST_T
    t = LEAST_T if cut else t
    cdef double logarithm = double_log1p(t)
    cdef double cubic = t * (1 - t * (0.5 - t * (1.0 / 3)))
    cdef double factor = 1 / (3 * c * c)
    cdef double exponent = (cubic - logarithm) * factor
    cdef double terms = fabs(logarithm) + fabs(t) * (1 + t * t)
    cdef double error = (ROUNDING_ERROR * terms + SLOPE_ERROR * t * t * t * t) * factor
    if not (error < MOST_ERROR and exponent > -1):
        return Verdict.UNDECIDED
    cdef double chance = double_exp(-min(exponent, MOST_EXPONENT))
    cdef double slack = 2 * error + ROUNDING_ERROR
    if uniform > chance * (1 + slack):
        return Verdict.REJECTED
    return Verdict.ACCEPTED if uniform + U < chance * (1 - slack) and not cut else Verdict.UNDECIDED


cdef inline bint draw_kept_normal(
    const Cells *cells, Paste paste, Words *words, double *head, double *tail, double c
) noexcept nogil:
    """False on giving up."""
    cdef Verdict verdict
    cdef uint64_t word
    for _ in range(PATIENCE):
        if not draw_cell(cells, paste, words, head, tail):
            return False
        word = take(words)
        verdict = Verdict.ACCEPTED
        if not surely_kept(c, head[0], word):
            verdict = judge_by_logarithm(c, c * head[0], uniform_of(word))
        if verdict != Verdict.REJECTED:
            return verdict == Verdict.ACCEPTED and not words.starved
    return False
