"""The algorithms that end in a truth value or a count, run on a `DigitSource`. Rationals are exact."""

from cpython.object cimport PyObject
from libc.stdint cimport INT64_MAX, int64_t

from exactrand._coins cimport buffon
from exactrand._coins cimport permutations
from exactrand._coins.counts cimport poisson as pieces
from exactrand._coins.die cimport roll_any
from exactrand._coins.lazy_uniform cimport Ratio, set_ratio
from exactrand._coins.permutations cimport PermutationKind
from exactrand._coins.runs cimport run_from_one_is_even
from exactrand._source.digits cimport Digits, DigitSource, begin_step, fail

PERMUTATION_KINDS = {
    "all": <int>PermutationKind.ALL,
    "sorted": <int>PermutationKind.SORTED,
    "cyclic": <int>PermutationKind.CYCLIC,
    "alternating_even": <int>PermutationKind.ALTERNATING_EVEN,
    "alternating_odd": <int>PermutationKind.ALTERNATING_ODD,
}


cdef Digits *start(DigitSource source) noexcept:
    begin_step(&source.digits)
    return &source.digits


cdef object checked(DigitSource source, result):
    source.check()
    return result


cdef bint toss_callable(Digits *digits, void *coin) noexcept with gil:
    try:
        return (<object>coin)()
    except BaseException as error:
        fail(digits, error)
        return False


def integer(DigitSource source, faces):
    with source.lock:
        return checked(source, roll_any(source, faces))


def flip(DigitSource source):
    with source.lock:
        return checked(source, <int>(not buffon.bernoulli(start(source), NULL)))


def bernoulli(DigitSource source, p):
    cdef Ratio ratio
    top, bottom = p.as_integer_ratio()
    set_ratio(&ratio, top, bottom)
    with source.lock:
        return checked(source, buffon.bernoulli(start(source), &ratio))


def exp_of_rational(DigitSource source, x):
    """True with probability exp(-x): exp(-1) for each unit of x, and then exp of the rest.

    It is all one step, whose cut-off comes long before INT64_MAX units.
    """
    cdef Ratio rest
    cdef Digits *digits
    top, bottom = x.as_integer_ratio()
    whole, top = divmod(top, bottom)
    set_ratio(&rest, top, bottom)
    cdef int64_t units = min(whole, <object>INT64_MAX)
    with source.lock:
        digits = start(source)
        while units and run_from_one_is_even(digits) and not digits.failed:
            units -= 1
        return checked(source, units == 0 and buffon.exp_of_ratio(digits, &rest))


def exp_of_coin(DigitSource source, coin):
    with source.lock:
        return checked(source, buffon.exp_of_coin(start(source), toss_callable, <PyObject *>coin))


def one_over_pi(DigitSource source):
    with source.lock:
        return checked(source, buffon.one_over_pi(start(source)))


def is_sorted(DigitSource source, n):
    """One step ends long before INT64_MAX uniforms have their first digit, so no larger n differs."""
    cdef int64_t count = min(n, <object>(INT64_MAX - 1))
    with source.lock:
        return checked(source, permutations.is_sorted(start(source), count))


def permutation_count(DigitSource source, rate, int shape):
    cdef Ratio ratio
    top, bottom = rate.as_integer_ratio()
    set_ratio(&ratio, top, bottom)
    with source.lock:
        return checked(source, permutations.permutation_count(start(source), &ratio, <PermutationKind>shape))


def poisson(DigitSource source, rate, bint by_runs):
    cdef Ratio rest
    top, bottom = rate.as_integer_ratio()
    halves, top = divmod(2 * top, bottom)
    bottom *= 2
    set_ratio(&rest, top, bottom)
    with source.lock:
        return checked(source, pieces.poisson(start(source), halves, &rest, by_runs))
