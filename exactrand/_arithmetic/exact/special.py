"""Exact ranges of the special functions that densities have, as interval.py has those of the elementary ones."""

import itertools
import math
from collections.abc import Callable
from fractions import Fraction
from operator import methodcaller
from typing import Any

import numpy as np
from flint import arb
from numpy.typing import NDArray

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain, ends_of
from exactrand._arithmetic.exact.interval import ENDLESS, MINUS_ENDLESS, ONE, ZERO, Range, monotone, strict
from exactrand._arithmetic.exact.precision import call_at
from exactrand._arithmetic.exact.rationals import as_fraction

_KNOT_REACH = 1 << 20  # as a power of two: a size past this lies between the same knots as this does

digamma = strict()(interval.with_limits(arb.digamma, ZERO, MINUS_ENDLESS, ENDLESS))


def sigmoid(a: Range, bits: int) -> Range:
    falling = interval.exp(interval.negative(a, bits), bits)
    return interval.inverse_size(interval.add(interval.of(1, bits), falling, bits), bits)


@strict()
def softplus(a: Range, bits: int) -> Range:
    """log(1 + exp(a))."""

    def bounds(x: Any, bits: int) -> tuple[Any, Any]:
        fall = interval.negative(interval.absolute(Range(x, x), bits), bits)
        whole = max(x, ZERO)
        return interval.add(Range(whole, whole), interval.log1p(interval.exp(fall, bits), bits), bits)[:2]

    return monotone(bounds, MINUS_ENDLESS, a, bits)


def log_erfc(a: Range, bits: int) -> Range:
    return interval.log(interval.erfc(a, bits), bits)


def erfc_hazard(a: Range, bits: int) -> Range:
    """The slope of -log_erfc. Only far numbers ever need to know more of it."""
    return Range(ZERO, ENDLESS, a.domain)


@strict()
def log_rising(a: Range, steps: Range, bits: int) -> Range:
    """log_gamma(a + steps) - log_gamma(a). Whatever the steps, it is monotone in a."""

    def at(end: Any) -> Range:
        x, wide = Range(end, end), 3 * bits
        later = interval.add(x, steps, wide)
        if end == ENDLESS or interval.size_in_bits(end) > bits:  # by the mean value theorem
            return interval.multiply_freely(steps, digamma(interval.hull(x, later, bits), bits), bits)
        return interval.subtract(interval.log_gamma(later, wide), interval.log_gamma(x, wide), bits)

    least = min(a.low, interval.add(a, steps, bits).low)
    if least < 0:
        most = min(a.high, interval.add(a, steps, bits).high)
        return Range(MINUS_ENDLESS, ENDLESS, Domain.OUTSIDE if most < 0 else Domain.DOUBTFUL)
    return interval.hull(at(a.low), at(a.high), bits)


def _scaled_i(order: int, x: Any, bits: int) -> Range:
    """For a finite x > 0, as is the next."""
    return Range(*ends_of(methodcaller("bessel_i", order, scaled=True), bits, x))


def _k_by_series(order: int, x: Any, bits: int) -> Any:
    """As a ball, by DLMF 10.31. From k = x on, each term is under half of the last, so the rest is under twice it."""
    constant, quarter = (x / 2).log() + arb.const_euler(), x * x / 4
    total, term, harmonic, least = order / x, (-x / 2) ** order, arb(0), arb((1, -bits))
    for k in itertools.count(1):
        if k > x and (most := abs(term) * (k + abs(constant))) < least:
            break
        total += term * (harmonic + arb(order) / (2 * k) - constant)
        term, harmonic = term * quarter / (k * (k + order)), harmonic + 1 / arb(k)
    return (total + most * arb(0, 2)) * x.exp()


def _scaled_k(order: int, x: Any, bits: int) -> Range:
    """Under `bits`, Arb may integrate for many seconds. The series cancels by under three bits for each unit of x."""
    if x > bits:
        return Range(*ends_of(methodcaller("bessel_k", order, scaled=True), bits, x))
    wide = bits + 3 * math.ceil(float(x)) + 64
    return Range(*ends_of(arb, bits, call_at(wide, _k_by_series, (order, x, wide))))


def _falling_log(function: Callable[[int, Any, int], Range], order: int, at_zero: Any) -> interval.Enclosure:
    def bounds(x: Any, bits: int) -> tuple[Any, Any]:
        if x in (ZERO, ENDLESS):
            return (at_zero, at_zero) if x == 0 else (MINUS_ENDLESS, MINUS_ENDLESS)
        return interval.log(function(order, x, bits), bits)[:2]

    return strict()(lambda a, bits: monotone(bounds, ZERO, a, bits))


# The logarithms of exp(-x) I0(x), exp(x) K0(x) and exp(x) K1(x).
log_i0e = _falling_log(_scaled_i, 0, ZERO)
log_k0e = _falling_log(_scaled_k, 0, ENDLESS)
log_k1e = _falling_log(_scaled_k, 1, ENDLESS)


@strict()
def bessel_ratio(a: Range, bits: int) -> Range:
    """I1(a) / I0(a), which rises from 0 to 1."""

    def bounds(x: Any, bits: int) -> tuple[Any, Any]:
        if x in (ZERO, ENDLESS):
            return (ZERO, ZERO) if x == 0 else (ONE, ONE)
        first, zeroth = (_scaled_i(order, x, bits) for order in (1, 0))
        return interval.divide(first, zeroth, bits)[:2]

    return monotone(bounds, ZERO, a, bits)


def _knots_up_to(places: NDArray[np.float64], x: Fraction) -> int:
    """How many are at most x."""
    if not float(places[0]) <= x < float(places[-1]):
        return 0 if x < float(places[0]) else len(places)
    return int(np.searchsorted(places, float(x), "right" if float(x) <= x else "left"))


def _interpolated(places: NDArray[np.float64], values: NDArray[np.float64], count: int, x: Range, bits: int) -> Range:
    """At an x that has `count` knots up to it."""
    if count in (0, len(places)):
        return interval.of(float(values[max(count - 1, 0)]), bits)
    start, end, first, last = (Fraction(row[place]) for row in (places, values) for place in (count - 1, count))
    run = interval.subtract(x, interval.of(start, bits), bits)
    rise = interval.multiply(run, interval.of((last - first) / (end - start), bits), bits)
    low, high, _, ratio = interval.add(interval.of(first, bits), rise, bits)
    least, most = arb(float(min(first, last))), arb(float(max(first, last)))
    return Range(max(low, least), min(high, most), ratio=ratio)


def interp(knots: NDArray[np.float64], a: Range, bits: int) -> Range:
    """As numpy's. It is least and greatest at an end of the range, or at a knot inside it."""
    places, values = knots.reshape(2, -1)
    if a.ratio is not None:
        return _interpolated(places, values, _knots_up_to(places, as_fraction(a.ratio)), a, bits)._replace(
            domain=a.domain
        )
    counts = [_knots_up_to(places, as_fraction(interval.clamped(end, _KNOT_REACH))) for end in a[:2]]
    parts = [_interpolated(places, values, count, Range(x, x), bits) for count, x in zip(counts, a[:2], strict=True)]
    ends = [end for part in parts for end in part[:2]]
    if len(inside := values[counts[0] : counts[1]]):
        ends += [arb(float(inside.min())), arb(float(inside.max()))]
    return Range(min(ends), max(ends), a.domain)


def interp_slope(knots: NDArray[np.float64], a: Range, bits: int) -> Range:
    """Only far numbers ever need to know more."""
    return Range(MINUS_ENDLESS, ENDLESS, a.domain)
