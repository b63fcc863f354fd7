"""Every name of `scipy.stats`, with exact samplers: write ``from exactrand import stats``.

Each univariate law's `rvs` gives the ideal variate, with `loc` and `scale` inside its one rounding. A sampler that
stays approximate gives an `InexactWarning`. All else is scipy's own.

>>> from exactrand import stats
>>> stats.gennorm.rvs(1000, loc=5, size=3, random_state=1).shape
(3,)
"""

from typing import Any as _Any

try:
    import scipy.stats as _scipys
except ModuleNotFoundError as _error:
    raise ModuleNotFoundError("exactrand.stats needs scipy: run `pip install scipy`", name=_error.name) from _error

from exactrand._api.stats.counterparts import counterpart as _counterpart

__all__ = list(_scipys.__all__)


def __getattr__(name: str) -> _Any:
    if name not in __all__ and name != "restore":
        raise AttributeError(f"module 'exactrand.stats' has no attribute {name!r}")
    return globals().setdefault(name, _counterpart(name))


def __dir__() -> list[str]:
    return __all__
