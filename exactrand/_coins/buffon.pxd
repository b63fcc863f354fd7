"""Buffon machines (Flajolet, Pelletier and Soria, 2011): coins of a given bias, made from fair digits."""

from libc.stdint cimport int64_t

from exactrand._coins.lazy_uniform cimport (
    Lazy, Ratio, clear, draw_is_below, draw_is_below_half, draw_is_below_ratio,
)
from exactrand._coins.runs cimport run_is_even
from exactrand._source.digits cimport Digits

ctypedef bint (*Coin)(Digits *digits, void *context) noexcept nogil


cdef inline bint draw_is_below_rate(Digits *digits, Lazy *new, const Ratio *p) noexcept nogil:
    """Whether a fresh uniform is below p. NULL stands for 1/2, here and in the algorithms that call this."""
    return draw_is_below_half(digits, new) if p == NULL else draw_is_below_ratio(digits, new, p)


cdef inline bint bernoulli(Digits *digits, const Ratio *p) noexcept nogil:
    """True with probability p."""
    cdef Lazy uniform
    return draw_is_below_rate(digits, &uniform, p)


cdef inline bint exp_of_ratio(Digits *digits, const Ratio *x) noexcept nogil:
    """True with probability exp(-x): the run from x is even."""
    cdef Lazy first
    return not (draw_is_below_ratio(digits, &first, x) and run_is_even(digits, &first))


cdef inline bint exp_of_coin(Digits *digits, Coin coin, void *context) noexcept nogil:
    """True with probability exp(-p), for a coin of bias p: n successes and a descent have chance p**n / n!."""
    cdef Lazy[2] uniforms
    cdef int rounds = 0
    clear(&uniforms[0])
    while coin(digits, context) and not digits.failed:
        rounds += 1
        digits.failed = rounds > 256    # 1 / 256! < 2**-1600
        if not draw_is_below(digits, &uniforms[rounds & 1], &uniforms[~rounds & 1]) or digits.failed:
            break
    return rounds & 1 == 0


cdef inline int64_t successes(Digits *digits, const Ratio *p) noexcept nogil:
    """The successes before the first failure: n with probability (1 - p) p**n."""
    cdef int64_t count = 0
    while bernoulli(digits, p) and not digits.failed:
        count += 1
    return count


cdef inline bint is_half_heads(Digits *digits, int64_t n) noexcept nogil:
    """True with probability C(2 n, n) / 4**n. It gives up once either face has come more than n times."""
    cdef int64_t heads = 0, tosses = 0
    while tosses < 2 * n and max(heads, tosses - heads) <= n and not digits.failed:
        heads += bernoulli(digits, NULL)
        tosses += 1
    return heads == n and tosses == 2 * n


cdef inline bint one_over_pi(Digits *digits) noexcept nogil:
    """True with probability 1/pi, by Ramanujan's sum of C(2 n, n)**3 (6 n + 1) / 2**(8 n + 2).

    Two geometric counts of ratio 1/4 and a coin of bias 5/9 give n with chance (6 n + 1) / 4**(n + 1).
    """
    cdef int64_t n = successes(digits, NULL) // 2
    n += successes(digits, NULL) // 2
    n += (successes(digits, NULL) + 5) // 3 % 2
    return is_half_heads(digits, n) and is_half_heads(digits, n) and is_half_heads(digits, n)
