"""A long real goes into gmpy2, mpmath and python-flint at its exact value."""

import sys
from fractions import Fraction

import flint
import gmpy2
import mpmath
import pytest

import exactrand

R = exactrand.Coins(1).normal().round(1000)
PLAIN = Fraction(R.numerator, R.denominator)


def exactly(x):
    if isinstance(x, flint.arb):
        mantissa, exponent = x.man_exp()
        return int(mantissa) * Fraction(2) ** int(exponent)
    if isinstance(x, mpmath.mpf):
        sign, mantissa, exponent, _ = x._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    return Fraction(*map(int, x.as_integer_ratio()))


@pytest.mark.parametrize("kind", [gmpy2.mpfr, gmpy2.mpq, mpmath.mpf, mpmath.mpmathify, flint.arb])
def test_constructors_and_arithmetic_lose_nothing(kind):
    with gmpy2.context(precision=1100), mpmath.workprec(1100), flint.ctx.workprec(1100):
        assert exactly(kind(R)) == PLAIN
        for product in kind(3) * R, R * kind(3):
            assert type(product) is type(kind(3))
            assert exactly(product) == 3 * PLAIN
        assert exactly(R - kind(1)) == PLAIN - 1
        assert kind(-9) < R < kind(9)


@pytest.mark.parametrize("kind", [gmpy2.mpq, mpmath.mpmathify, flint.arb, lambda x: gmpy2.mpfr(x, 1000)])
def test_these_keep_all_of_it_at_any_working_precision(kind):
    assert exactly(kind(R)) == PLAIN


def test_functions_take_all_of_it():
    with gmpy2.context(precision=1100), mpmath.workprec(1100):
        assert abs(exactly(gmpy2.exp(R)) - exactly(mpmath.exp(R))) < Fraction(1, 2**1090)


def test_a_long_one_prints():
    long = exactrand.Coins(1).normal().round(100_000)
    shown, text = repr(long), str(long)
    limit = sys.get_int_max_str_digits()
    sys.set_int_max_str_digits(0)
    try:
        assert shown == f"Rounded({long.numerator}, {long.denominator})"
        assert text == str(Fraction(long.numerator, long.denominator))
    finally:
        sys.set_int_max_str_digits(limit)
    assert [str(exactrand.Rounded(x, 1)) for x in (11, -3)] == ["11", "-3"]
