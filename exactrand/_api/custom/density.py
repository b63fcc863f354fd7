"""The sampler for a user's density."""

import copyreg
import math
import sys
from collections.abc import Callable
from typing import Any

import numpy as np

from exactrand._api.custom.common import RealSampler, checked_function, checked_support
from exactrand._api.types import NumberLike
from exactrand._distributions.spec import Distribution, show
from exactrand._engines.density.curve import Curve, X, trace
from exactrand._engines.density.filter import Density
from exactrand._engines.density.table import Table
from exactrand._language import steps
from exactrand._source.float_mode import in_default_mode


class DensitySampler(RealSampler):
    """The law with a given density, written in plain numpy. It samples at the speed of a table.

    Set-up proves boxes under and over the density by interval arithmetic, so no peak among the floats can be missed.
    Past the largest float, and nearer than any float to a pole or a 0/0, one condition is assumed and only spot
    checked: the density has no further peak there, and its mass falls at least as fast as that of
    ``abs(x)**(-1 - 1/256)``, or of ``distance**(-1 + 1/256)``.

    Parameters
    ----------
    pdf : callable
        It is called once, on a symbol. It may use arithmetic, comparisons, `np.where`, numpy's elementary
        functions, `np.sum` or `np.prod` over an array of data, and erf, erfc, ndtr, gamma and gammaln of
        `scipy.special`. Floats in it count at their exact value. It need not be normalised, and its values may lie
        outside the range of doubles.
    support : (low, high), optional
        The ends, with low < high. Either may be infinite.

    Examples
    --------
    >>> planck = exactrand.DensitySampler(lambda x: x**3 / np.expm1(x), support=(0, np.inf))
    >>> round(float(planck.sample(exactrand.default_rng(1), 10**6).mean()), 1)
    3.8
    """

    __module__ = "exactrand"

    @in_default_mode
    def __init__(
        self, pdf: Callable[[Any], Any], support: tuple[NumberLike, NumberLike] = (-math.inf, math.inf)
    ) -> None:
        ends = checked_support(support)
        written, _ = steps.steps_of([trace(checked_function(pdf, "pdf"))])
        self.__setstate__({"version": steps.VERSION, "steps": written, "support": ends})

    @in_default_mode
    def __setstate__(self, state: dict[str, Any]) -> None:
        """A pickle holds the traced formula, and not the function."""
        for end in (ends := checked_support(state["support"])):
            if sys.float_info.max < abs(end) < math.inf:
                raise ValueError(f"support must have ends that are infinite or within the doubles, got {show(end)}")
        curve = Curve(steps.nodes_of(steps.current_steps(state), {"x": lambda _: X})[-1])
        with np.errstate(all="ignore"):
            density = Density(Table(curve, ends))
        self._recipe = copyreg.__newobj__, (type(self),), state  # type: ignore[attr-defined]
        self._law = Distribution(lambda: density)
