"""Bounds on elementary functions, from Arb.

Arb's precision in python-flint is one global. Between setting and restoring it here, only compiled code
runs, which never yields the GIL. So no other thread sees the change, and there is no lock to deadlock on.
"""

from flint import arb, ctx, fmpq


def ends_of(function, Py_ssize_t bits, *operands):
    """Exact Arb numbers below and above the ball that a compiled function gives, to about `bits` bits."""
    saved = ctx.prec
    ctx.prec = bits
    try:
        ball = function(*operands)
        if ball.is_exact() and not ball.is_nan():
            return ball, ball
        return (ball.lower(), ball.upper()) if ball.is_finite() else (arb.neg_inf(), arb.pos_inf())
    finally:
        ctx.prec = saved


def enclose(str function, x, Py_ssize_t bits):
    """Dyadic bounds (fmpq) on `function`, a method of flint.arb, at the fmpq x, to about `bits` bits."""
    saved = ctx.prec
    ctx.prec = bits
    try:
        ball = getattr(arb(x), function)()
        ends = ball.lower().man_exp(), ball.upper().man_exp()
    finally:
        ctx.prec = saved
    return [fmpq(2) ** int(exponent) * mantissa for mantissa, exponent in ends]


def enclose_exp_sum(list exponents, Py_ssize_t bits):
    """Integer bounds on 2**bits times the sum of exp(x), for a few thousand fmpq x in [-bits, 0]."""
    saved = ctx.prec
    ctx.prec = bits + 64
    try:
        total = arb(0)
        for x in exponents:
            total += arb(x).exp()
        total *= arb((1, bits))
        return int(total.lower().floor().unique_fmpz()), int(total.upper().ceil().unique_fmpz())
    finally:
        ctx.prec = saved
