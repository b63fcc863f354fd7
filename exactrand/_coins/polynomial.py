"""Polynomials with rational coefficients, enclosed on the part of [0, 1] where a lazy uniform lies."""

import math
from collections.abc import Sequence
from fractions import Fraction
from typing import Protocol


class Curve(Protocol):
    def enclose(self, digits: int, scale: int) -> tuple[int, int, int]:
        """Bounds on (digits, digits + 1) / scale: the lower, the upper, and their common denominator."""


class Polynomial:
    """Coefficients run from the lowest degree up."""

    def __init__(self, coefficients: Sequence[Fraction]) -> None:
        self.denominator = math.lcm(*(c.denominator for c in coefficients))
        self.numerators = [c.numerator * (self.denominator // c.denominator) for c in coefficients]

    def enclose(self, digits: int, scale: int) -> tuple[int, int, int]:
        """Take each term at the end where it is least, and at the end where it is greatest."""
        low = high = 0
        left = right = 1
        for numerator in self.numerators:
            low = low * scale + numerator * (left if numerator > 0 else right)
            high = high * scale + numerator * (right if numerator > 0 else left)
            left, right = left * digits, right * (digits + 1)
        return low, high, self.denominator * scale ** (len(self.numerators) - 1)

    def in_doubles(self) -> tuple[list[float], int, float]:
        """The `coefficients`, `exact_places` and `margin` of the `Terms` in lazy_uniform.pxd.

        With n coefficients, each term meets at most 2 n + 1 roundings, so the error is under (2 n + 2) 2**-53
        times the sum of their sizes. The margin is twice that, and covers underflow. If the denominator is a
        power of two and x has p places, every partial result is a multiple of 2**(-p degree) / denominator
        and no larger than that sum: it is exact if that takes at most 53 bits.
        """
        size, count = sum(map(abs, self.numerators)), len(self.numerators)
        dyadic = self.denominator.bit_count() == 1 and self.denominator.bit_length() < 900
        exact_places = (53 - size.bit_length()) // max(count - 1, 1) if dyadic else -1
        margin = (2 * count + 2) * 2.0**-52 * (size / self.denominator) + 2.0**-1000
        return [numerator / self.denominator for numerator in self.numerators], exact_places, margin


def value_at(coefficients: Sequence[Fraction], x: Fraction) -> Fraction:
    value = Fraction(0)
    for coefficient in reversed(coefficients):
        value = value * x + coefficient
    return value


def substitute(coefficients: Sequence[Fraction], start: Fraction, step: Fraction) -> list[Fraction]:
    """The coefficients of p(start + step x)."""
    shifted = list(coefficients)
    for done in range(len(shifted) - 1):
        for power in reversed(range(done, len(shifted) - 1)):
            shifted[power] += start * shifted[power + 1]
    return [coefficient * step**power for power, coefficient in enumerate(shifted)]
