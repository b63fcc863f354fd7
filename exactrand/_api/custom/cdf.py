"""The sampler for a user's CDF."""

import math
from collections.abc import Callable
from typing import Any

from exactrand._api.custom.common import RealSampler, checked_function, checked_support
from exactrand._api.types import NumberLike
from exactrand._distributions.spec import Distribution
from exactrand._engines.quantile.definition import Inversion
from exactrand._source.float_mode import in_default_mode


class CDFSampler(RealSampler):
    """The law with a given CDF: the true quantile of a uniform, rounded once.

    Parameters
    ----------
    cdf : callable
        Maps a python-flint `arb` ball to a ball that holds the CDF there, and that narrows as Arb's
        precision grows. It is called only strictly inside the support.
    support : (low, high), optional
        The ends, with low < high. Either may be infinite.

    Examples
    --------
    >>> frechet = exactrand.CDFSampler(lambda x: (-(x**-3)).exp(), support=(0, np.inf))
    >>> round(float(np.median(frechet.sample(exactrand.default_rng(1), 5000))), 1)
    1.1
    """

    __module__ = "exactrand"

    @in_default_mode
    def __init__(
        self, cdf: Callable[[Any], Any], support: tuple[NumberLike, NumberLike] = (-math.inf, math.inf)
    ) -> None:
        low, high = checked_support(support)
        inversion = Inversion(checked_function(cdf, "cdf"), (low, high))
        self._recipe, self._law = ((type(self), (cdf, (low, high))), Distribution(lambda: inversion, calls_back=True))
