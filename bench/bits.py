"""The digits that the coin-flip algorithms read, beside the published figures."""

import math
from fractions import Fraction

import numpy as np
from timing import table

import exactrand
from exactrand import finite

COUNT = 200_000
ENTROPY = {"exponential": math.log2(math.e), "normal": math.log2(2 * math.pi * math.e) / 2}
PUBLISHED = {"von_neumann": (9.32, 2.05, 5.8), "early_rejection": (7.23, 1.74, 4.0), "karney": (30.0, 1.55, 26.4)}


def digits(call, base=2):
    coins = exactrand.Coins(1, base)
    for _ in range(COUNT):
        call(coins)
    return coins.used / COUNT


def tolls():
    rows = []
    for law, methods in (
        ("exponential", ["von_neumann", "early_rejection", "ahrens_dieter"]),
        ("normal", ["karney", "kahn", "duchon"]),
    ):
        for method in methods:
            coins = exactrand.Coins(1)
            spans = (getattr(coins, law)(method).bounds() for _ in range(COUNT))
            kept = sum(-math.log2(high - low) for low, high in spans) / COUNT
            found = coins.used / COUNT, kept, coins.used / COUNT - kept - ENTROPY[law]
            known = PUBLISHED.get(method, [None] * 3)
            rows.append(
                (f"`{method}`", *(f"{x:.2f}" + (f" ({y})" if y else "") for x, y in zip(found, known, strict=True)))
            )
    remark = (
        "Means in base 2, with Karney's published figures in brackets. The toll is the bits read, less those "
        "that stay in the result's fraction, less the law's entropy."
    )
    return table("Bits for a lazy real", remark, ["Method", "Bits read", "In the fraction", "Toll"], rows)


def counts():
    uniforms = digits(lambda coins: coins.exponential(), 2**32)
    rows = [
        ("uniforms in `von_neumann`", uniforms, "4.30"),
        ("exponentials in `kahn`", (digits(lambda coins: coins.normal("kahn"), 2**32) - 1) / uniforms, "2.63"),
        ("bits in `bernoulli(1/3)`", digits(lambda coins: coins.bernoulli(Fraction(1, 3))), "2"),
        ("bits in `one_over_pi()`", digits(lambda coins: coins.one_over_pi()), "9.6"),
        *(
            (f"bits in `is_sorted({n})`", digits(lambda coins, n=n: coins.is_sorted(n)), known)
            for n, known in [(2, "4"), (3, "5"), (4, "4.9"), (5, "4.5"), (100, "4")]
        ),
        ("bits in `integer(33)`", digits(lambda coins: coins.integer(33)), f"under {math.log2(33) + 2:.2f}"),
    ]
    remark = "In base 2^32 a uniform takes one digit, which is how uniforms are counted."
    return table(
        "Other counts", remark, ["Mean number of", "Measured", "Published"], [(a, f"{b:.2f}", c) for a, b, c in rows]
    )


def finite_methods():
    laws = {"1, 2, …, 20": np.arange(1, 21), "1, 2, 4, …, 2^15": 2 ** np.arange(16)}
    shares = [weights / weights.sum() for weights in laws.values()]
    rows = [("entropy", *(f"{-(p * np.log2(p)).sum():.2f}" for p in shares))]
    for name in finite.__all__:
        rows.append(
            (f"`{name}`", *(f"{digits(getattr(finite, name)(weights).sample):.2f}" for weights in laws.values()))
        )
    return table(
        "Bits for a finite law", "Means from `Coins` in base 2, for two sets of weights.", ["Method", *laws], rows
    )
