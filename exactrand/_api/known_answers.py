"""A check, before first use, that this build's block loops give the bits that every other build gives.

A fault of a compiler, or of ours on some CPU, would otherwise give wrong values in silence. Each answer is the
checksum of a few seeded draws, which the tests hold to the definitions. Together they take a few milliseconds.
"""

import zlib
from collections.abc import Callable
from typing import Any

import numpy as np

from exactrand._api.generator import Generator
from exactrand._api.sources import SFC64x8
from exactrand._api.tables import AliasTable
from exactrand._distributions.tracing import Draw, formula, positive
from exactrand._engines.gamma.filter import GammaVariate
from exactrand._fill.driver import sample
from exactrand._source.bulk import VECTOR_PATH

Draws = Callable[[Generator], list[Any]]

_RAMP = np.arange(1, 41) / 8
_COV = np.minimum.outer(_RAMP[:18], _RAMP[:18])
_OTHER_SOURCES = np.random.PCG64DXSM, SFC64x8


@formula(positive("size"))
def _many_steps(draw: Draw, size: Any) -> Any:
    """One formula is quicker to prepare than several laws. A huge size is beyond the fused tier, and goes to balls."""
    u = draw.uniform()
    draw.require(u * size > 4)
    value = np.arctan(np.sin(np.exp(np.log(u)))) + draw.variate(GammaVariate(), size)
    return -value if np.sqrt(size) + size > 30 else value


def _words(rng: Generator) -> list[Any]:
    return [rng.random(300), *(Generator(kind(1)).random(300, "f4") for kind in _OTHER_SOURCES)]


def _shares(rng: Generator) -> list[Any]:
    return [rng.dirichlet([0.5, 1, 3], 9, dtype="f4"), rng.dirichlet(_RAMP.repeat(14)), rng.dirichlet([1, 1], 9)]


def _factors(rng: Generator) -> list[Any]:
    """The first is so near to singular that it is factored in limbs."""
    draw = rng.multivariate_normal
    return [draw(_COV[0], _COV + 2**30, 9), draw([0, 1], [_COV[:2, :2]] * 2), draw(_COV[0], precision=_COV)]


def _integers(rng: Generator) -> list[Any]:
    return [rng.integers(0, high, 72, dtype) for high, dtype in [(10**9, "i8"), (10**12, "i8"), (6, "i1"), (2, "?")]]


def _singles(rng: Generator) -> list[Any]:
    """The laws are only those that need no plan, so that the general path is quick too where it stands in."""
    return [np.array([(rng.standard_normal(), rng.uniform(1, 3), rng.binomial(90, 0.3)) for _ in range(9)])]


ANSWERS: dict[str, tuple[Draws, int]] = {
    "words": (_words, 0xC0D7C432),
    "cells": (lambda rng: [rng.standard_normal(200), rng.standard_exponential(200, "f4")], 0x68D2C496),
    "uniforms": (lambda rng: [rng.uniform(1, 3, 33), rng.uniform(0, _RAMP, dtype="f4")], 0x6EC69965),
    "formulas": (lambda rng: [sample(_many_steps, rng.bit_generator, (20,), 40, None, None)], 0xD4F08BE0),
    "balls": (lambda rng: [sample(_many_steps, rng.bit_generator, (1e300,), 20, None, None)], 0x524F4DB5),
    "counts": (lambda rng: [rng.poisson(_RAMP)], 0xD9C9ADE0),
    "single draws": (_singles, 0x34E00DC4),
    "shares": (_shares, 0x9A7EC5DC),
    "factors": (_factors, 0x18A386C0),
    "integers": (_integers, 0xA38298CB),
    "weights": (lambda rng: [AliasTable(_RAMP).sample(rng, 600)], 0x190716F7),
}


def checksum(draws: Draws) -> int:
    arrays = draws(Generator(np.random.PCG64(1)))
    return zlib.crc32(b"".join(x.astype(x.dtype.newbyteorder("<")).tobytes() for x in arrays))


def check(kind: str, draws: Draws, answer: int) -> None:
    if checksum(draws) != answer:
        lower = {"avx512": "avx2", "avx2": "portable"}.get(VECTOR_PATH)
        advice = f"Set EXACTRAND_SIMD={lower} to do without them, or build" if lower else "Build"
        raise ImportError(
            f"this build of exactrand is faulty: its {VECTOR_PATH} loops for {kind} give wrong values. "
            f"{advice} it with another compiler, and please report this"
        )


def check_all() -> None:
    """But for the loops of densities, of the Gaussian copula and of matrices, which are checked at their first use."""
    for kind, (draws, answer) in ANSWERS.items():
        check(kind, draws, answer)
