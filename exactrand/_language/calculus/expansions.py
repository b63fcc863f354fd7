"""Functions of t that are known from some `start` on, by how they grow.

A *series* is a sum of terms c * t**p * log(t)**q * log(log(t))**r. The powers are exact, and are the term's *order*.
Each c is a range: it may vary with t, but never leaves that range. An *expansion* is a series times the exp of another.
"""

from collections.abc import Callable
from fractions import Fraction
from functools import reduce
from typing import NamedTuple

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.interval import ENDLESS, ZERO, Range
from exactrand._arithmetic.exact.rationals import as_fraction

BITS = 640
LEAST_START = 16  # from which log(log(t)) is over 1

Order = tuple[Fraction | int, ...]
Series = dict[Order, Range]
Function = Callable[[Range, int], Range]

CONSTANT: Order = 0, 0, 0
_LOG: Order = 0, 1, 0
_LOG_LOG: Order = 0, 0, 1

_MOST_TERMS = 6
_MOST_POWER = 1 << 24  # of t, that stands for an exp
_POWER_STEP = Fraction(1, 2**40)

_NOUGHT, _UNIT = interval.of(0, BITS), interval.of(1, BITS)
_SHARE = interval.span(0, 1, BITS)


class Expansion(NamedTuple):
    factor: Series
    exponent: Series


def constant(x: Range) -> Expansion:
    return Expansion({} if x.is_zero else {CONSTANT: x._replace(domain=Domain.INSIDE)}, {})


def _plus(a: Range, b: Range) -> Range:
    return interval.add(a, b, BITS)


def _times(a: Range, b: Range) -> Range:
    return interval.multiply_freely(a, b, BITS)


def _size(x: Range) -> Range:
    return interval.absolute(x, BITS)


def is_finite(x: Range) -> bool:
    return bool(x.low.is_finite() and x.high.is_finite())


def leading(series: Series) -> Order:
    return max(series, default=CONSTANT)


def raised(series: Series, by: Order, times: Fraction | int = 1) -> Series:
    return {tuple(p + times * q for p, q in zip(order, by, strict=True)): c for order, c in series.items()}


def _scaled(series: Series, factor: Range) -> Series:
    return {} if factor.is_zero else {order: _times(c, factor) for order, c in series.items()}


def _negated(series: Series) -> Series:
    return {order: interval.negative(c, BITS) for order, c in series.items()}


def _either(a: Series, b: Series) -> Series:
    pairs = {order: (a.get(order, _NOUGHT), b.get(order, _NOUGHT)) for order in (*a, *b)}
    return {
        order: x if x.ratio is not None and x.ratio == y.ratio else interval.hull(x, y, BITS)
        for order, (x, y) in pairs.items()
    }


class Arithmetic:
    """For t from `start` on."""

    def __init__(self, start: Fraction) -> None:
        log = interval.log(interval.of(start, BITS), BITS)
        log_log = interval.log(log, BITS)
        self.logs = log, log_log, interval.log(log_log, BITS)  # of the three bases, at the start
        self.reaches = {CONSTANT: _UNIT}

    def reach(self, order: Order) -> Range:
        """The range of a term whose c is 1. It runs from its start to 0 or to inf, if it is monotone.

        The slope of its logarithm in log(t) is p + (q + r / log(log(t))) / log(t).
        """
        if order not in self.reaches:
            p, q, r = powers = [interval.of(Fraction(power), BITS) for power in order]
            slope = r
            for power, base, earlier in (q, self.logs[1], order[:2]), (p, self.logs[0], order[:1]):
                if any(earlier):
                    slope = _plus(power, _times(slope, interval.divide(_SHARE, base, BITS)))
            first = interval.exp(reduce(_plus, map(_times, powers, self.logs)), BITS)
            self.reaches[order] = Range(
                first.low if slope.low >= 0 else ZERO, first.high if slope.high <= 0 else ENDLESS
            )
        return self.reaches[order]

    def range_of(self, series: Series) -> Range:
        """A leading term that grows is taken out first, so that it can outweigh the others."""
        first = max(leading(series), CONSTANT)
        terms = [_times(c, self.reach(order)) for order, c in raised(series, first, -1).items()]
        return _times(self.reach(first), reduce(_plus, terms, _NOUGHT))

    def sign_of(self, series: Series) -> Range:
        """The range of the series over its leading term's power, which is positive."""
        return self.range_of(raised(series, leading(series), -1))

    def sum(self, *parts: Series) -> Series:
        """Terms past the last that is kept go into its c."""
        total: Series = {}
        for part in parts:
            for order, c in part.items():
                total[order] = _plus(total[order], c) if order in total else c
        orders = sorted((order for order, c in total.items() if not c.is_zero), reverse=True)
        kept = {order: total[order] for order in orders[:_MOST_TERMS]}
        if len(orders) > _MOST_TERMS:
            last = orders[_MOST_TERMS - 1]
            kept[last] = self.range_of(raised({order: total[order] for order in orders[_MOST_TERMS - 1 :]}, last, -1))
        return kept

    def product(self, a: Series, b: Series) -> Series:
        return self.sum(*(raised(_scaled(a, c), order) for order, c in b.items()))

    def smooth(self, series: Series, function: Function, slope: Function) -> Series:
        """A function of a series. With a constant term c and a small rest, it is f(c) + f'(between) * rest."""
        first, rest = series.get(CONSTANT, _NOUGHT), {order: c for order, c in series.items() if order != CONSTANT}
        whole = self.range_of(series)
        value, steepness = function(first, BITS), slope(interval.hull(first, whole, BITS), BITS)
        if all(is_finite(x) and x.domain == Domain.INSIDE for x in (whole, value, steepness)):
            change = _size(_times(steepness, self.range_of(rest)))
            if value.is_zero or _plus(change, change).high <= _size(value).low:
                return self.sum({CONSTANT: value}, _scaled(rest, steepness))
        return constant(function(whole, BITS)).factor

    def _rate(self, exponent: Series) -> Range:
        """The powers of t that its exp lies between."""
        return self.range_of(raised(exponent, _LOG, -1))

    def flattened(self, x: Expansion) -> Series:
        """exp(e) is t**k * exp(e - k log t), for any k. Where it can, k makes the second factor bounded."""
        if not (x.exponent and x.factor):
            return x.factor
        rate = self._rate(x.exponent)
        end = rate.high if rate.high < ENDLESS else max(rate.low, ZERO)
        steps = as_fraction(interval.clamped(end, _MOST_POWER.bit_length())) // _POWER_STEP
        power = (steps + (1 if rate.high < ENDLESS else -1)) * _POWER_STEP
        rest = self.sum(x.exponent, {_LOG: interval.of(-power, BITS)})
        rest_range = interval.exp(self.range_of(rest), BITS)
        factor = x.factor if is_finite(rest_range) else {leading(x.factor): self.sign_of(x.factor)}
        return raised(_scaled(factor, rest_range), (power, 0, 0))

    # The operations on expansions, by their names in the table.

    def negative(self, x: Expansion) -> Expansion:
        return Expansion(_negated(x.factor), x.exponent)

    def add(self, a: Expansion, b: Expansion) -> Expansion:
        """The larger exp is taken out. If it is not known which that is, each is some share of it."""
        if not (a.factor and b.factor):
            return a if a.factor else b
        rise = self.sum(b.exponent, _negated(a.exponent))
        rate = self._rate(rise)
        if rate.low >= 0 and rate.high > 0:
            a, b, rise = b, a, _negated(rise)
        elif rate.high == ENDLESS:
            return Expansion(self.sum(*(_scaled(x.factor, _SHARE) for x in (a, b))), _either(a.exponent, b.exponent))
        return Expansion(self.sum(a.factor, self.flattened(Expansion(b.factor, rise))), a.exponent)

    def subtract(self, a: Expansion, b: Expansion) -> Expansion:
        return self.add(a, self.negative(b))

    def multiply(self, a: Expansion, b: Expansion) -> Expansion:
        return Expansion(self.product(a.factor, b.factor), self.sum(a.exponent, b.exponent))

    def square(self, x: Expansion) -> Expansion:
        size = self.absolute(x)
        return self.multiply(size, size)

    def _power(self, x: Expansion, power: Fraction | int, function: Function, slope: Function) -> Expansion:
        first = leading(x.factor)
        factor = raised(self.smooth(raised(x.factor, first, -1), function, slope), first, power)
        return Expansion(factor, _scaled(x.exponent, interval.of(Fraction(power), BITS)))

    def sqrt(self, x: Expansion) -> Expansion:
        def slope(u: Range, bits: int) -> Range:
            return interval.inverse_size(interval.sqrt(_times(u, interval.of(4, bits)), bits), bits)

        return self._power(x, Fraction(1, 2), interval.sqrt, slope)

    def divide(self, a: Expansion, b: Expansion) -> Expansion:
        def slope(u: Range, bits: int) -> Range:
            return interval.negative(interval.inverse_size(interval.square(u, bits), bits), bits)

        return self.multiply(a, self._power(b, -1, lambda u, bits: interval.divide(_UNIT, u, bits), slope))

    def inverse_size(self, x: Expansion) -> Expansion:
        return self.divide(constant(_UNIT), self.absolute(x))

    def absolute(self, x: Expansion) -> Expansion:
        sign = self.sign_of(x.factor)
        if sign.low >= 0 or sign.high <= 0:
            return x if sign.low >= 0 else self.negative(x)
        return Expansion({leading(x.factor): _size(sign)}, x.exponent)

    def hull(self, a: Expansion, b: Expansion) -> Expansion:
        """Either of the two; and any value between them, if they have no exp."""
        if not (a.factor and b.factor):
            return Expansion(_either(a.factor, b.factor), a.exponent if a.factor else b.exponent)
        return Expansion(_either(a.factor, b.factor), _either(a.exponent, b.exponent))

    def branch(self, condition: Expansion, a: Expansion, b: Expansion) -> Expansion:
        sign = self.sign_of(condition.factor)
        if sign.low > 0 and all(map(is_finite, condition.exponent.values())):
            return a
        return b if sign.high <= 0 else self.hull(a, b)

    def maximum(self, a: Expansion, b: Expansion) -> Expansion:
        return self.branch(self.subtract(a, b), a, b)

    def exp(self, x: Expansion) -> Expansion:
        """An exact multiple of log t becomes a power of t, and one of log(log(t)) a power of log t."""
        series = self.flattened(x)
        growing = {order: c for order, c in series.items() if order > CONSTANT}
        bounded = {order: c for order, c in series.items() if order <= CONSTANT}
        powers = [
            as_fraction(growing.pop(order).ratio) if order in growing and growing[order].ratio is not None else 0
            for order in (_LOG, _LOG_LOG)
        ]
        return Expansion(raised(self.smooth(bounded, interval.exp, interval.exp), (*powers, 0)), growing)

    def log(self, x: Expansion) -> Expansion:
        """The logarithm of log(log(t)) is between 0 and that."""
        p, q, r = (interval.of(Fraction(power), BITS) for power in leading(x.factor))
        rest = self.smooth(raised(x.factor, leading(x.factor), -1), interval.log, interval.inverse_size)
        return Expansion(self.sum(x.exponent, {_LOG: p, _LOG_LOG: _plus(q, _times(r, _SHARE))}, rest), {})

    def total(self, term: Expansion, count: int) -> Expansion:
        """Of terms that each have that expansion. If their signs differ, each is some share of the largest exp."""
        sign = self.sign_of(term.factor)
        least = 0 if term.exponent and sign.low < 0 < sign.high else count
        return Expansion(_scaled(term.factor, interval.span(least, count, BITS)), term.exponent)

    excess = subtract
    multiply_freely = multiply
