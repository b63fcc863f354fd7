"""The Generator's uniform, exponential and normal methods."""

# mypy: disable-error-code="override"

from typing import Any

import numpy as np
from numpy.typing import DTypeLike

from exactrand._api.methods.docstrings import KARNEY, citing, continuous, continuous_law, devroye
from exactrand._api.methods.entry import runs
from exactrand._api.types import Out, RealsLike, Size
from exactrand._distributions import basic, truncated


class BasicMethods(np.random.Generator):
    @citing(continuous_law(26))
    @continuous
    @runs(basic.random)
    def random(self, size: Size = None, dtype: DTypeLike = np.float64, out: Out = None) -> Any:
        """The uniform on [0, 1), rounded down. Every float in that range can come.

        Its density, for 0 <= x < 1, is ``1``.

        >>> x = rng.random(1000, dtype=np.float32)
        >>> bool((x * 2**24 % 1 != 0).any())  # numpy gives only multiples of 2**-24
        True
        """

    @citing(continuous_law(26))
    @continuous
    @runs(basic.uniform)
    def uniform(
        self,
        low: RealsLike = 0.0,
        high: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The uniform on [low, high), rounded down.

        Its density, for low <= x < high, is ``1 / (high - low)``.

        Parameters
        ----------
        low, high : float or array_like
            Finite bounds, with low <= high. Their difference may pass the largest float.

        >>> rng.uniform(1, 1 + 2**-52, size=4)
        array([1., 1., 1., 1.])
        """

    @citing(continuous_law(19), devroye("IX"))
    @continuous
    @runs(basic.standard_exponential)
    def standard_exponential(
        self, size: Size = None, dtype: DTypeLike = np.float64, method: str = "zig", out: Out = None
    ) -> Any:
        """The exponential with mean 1.

        Its density, for x > 0, is ``exp(-x)``.

        Parameters
        ----------
        method : {"auto", "von_neumann", "early_rejection", "ahrens_dieter"}, optional
            The algorithm. All give the same law, and "auto" is the fastest. So are numpy's
            names "zig" and "inv".

        >>> round(float(rng.standard_exponential(size=10**6).mean()), 1)
        1.0
        """

    @citing(continuous_law(19), devroye("IX"))
    @continuous
    @runs(basic.exponential)
    def exponential(
        self,
        scale: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
        method: str = "auto",
    ) -> Any:
        """The exponential.

        Its density, for x > 0, is ``exp(-x / scale) / scale``.

        Parameters
        ----------
        scale : float or array_like
            The mean, at least 0.
        method : {"auto", "von_neumann", "early_rejection", "ahrens_dieter"}, optional
            The algorithm. All give the same law, and "auto" is the fastest. So are numpy's
            names "zig" and "inv".

        >>> round(float(rng.exponential(2.5, size=10**6).mean()), 1)
        2.5
        """

    @citing(continuous_law(13), KARNEY)
    @continuous
    @runs(basic.standard_normal)
    def standard_normal(
        self, size: Size = None, dtype: DTypeLike = np.float64, out: Out = None, *, method: str = "auto"
    ) -> Any:
        """The normal with mean 0 and variance 1.

        Its density is ``exp(-x**2 / 2) / sqrt(2 * pi)``.

        Parameters
        ----------
        method : {"auto", "karney", "kahn", "duchon"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> round(float(rng.standard_normal(size=10**6).var()), 1)
        1.0
        """

    @citing(continuous_law(13), KARNEY)
    @continuous
    @runs(basic.normal)
    def normal(
        self,
        loc: RealsLike = 0.0,
        scale: RealsLike = 1.0,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
        method: str = "auto",
    ) -> Any:
        """The normal: loc + scale * Z, rounded once.

        Its density is ``exp(-((x - loc) / scale)**2 / 2) / (scale * sqrt(2 * pi))``.

        Parameters
        ----------
        loc : float or array_like
            The mean.
        scale : float or array_like
            The standard deviation, at least 0.
        method : {"auto", "karney", "kahn", "duchon"}, optional
            The algorithm. All give the same law, and "auto" is the fastest.

        >>> rng.normal([0, 100], 2.5, size=(3, 2), dtype=np.float32).shape
        (3, 2)
        """

    @citing(continuous_law(13))
    @continuous
    @runs(truncated.truncated_normal)
    def truncated_normal(
        self,
        loc: RealsLike = 0.0,
        scale: RealsLike = 1.0,
        low: RealsLike = -np.inf,
        high: RealsLike = np.inf,
        size: Size = None,
        *,
        dtype: DTypeLike = np.float64,
        out: Out = None,
    ) -> Any:
        """The normal, given that it lies between low and high. Far tails and tiny intervals take bounded time.

        Its density, for low < x < high, is in proportion to ``exp(-((x - loc) / scale)**2 / 2)``.

        Parameters
        ----------
        loc, scale : float or array_like
            The mean and standard deviation before truncation. Both are finite, and scale is at least 0.
        low, high : float or array_like
            The bounds, with low < high, in the units of the result. Either may be infinite.

        >>> round(float(rng.truncated_normal(0, 1, 38, np.inf, size=10**6).mean()), 3)
        38.026
        """
