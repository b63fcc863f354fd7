"""Rational bounds on elementary functions, from Arb.

Arb's precision in python-flint is one global. Between setting and restoring it here, only compiled code
runs, which never yields the GIL. So no other thread sees the change, and there is no lock to deadlock on.
"""


def enclose(str function, x, Py_ssize_t bits):
    """Dyadic bounds (fmpq) on `function`, a method of flint.arb, at the fmpq x, to about `bits` bits."""
    import flint
    context, arb = flint.ctx, flint.arb
    saved = context.prec
    context.prec = bits
    try:
        ball = getattr(arb(x), function)()
        ends = ball.lower().man_exp(), ball.upper().man_exp()
    finally:
        context.prec = saved
    return [flint.fmpq(2) ** int(exponent) * mantissa for mantissa, exponent in ends]
