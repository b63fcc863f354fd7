"""Every name of `scipy.stats`, with exact samplers: write ``from exactrand import stats``.

Each univariate law's `rvs` gives the ideal variate, with `loc` and `scale` inside its one rounding. A sampler that
stays approximate gives an `InexactWarning`. All else is scipy's own.

>>> from exactrand import stats
>>> stats.gennorm.rvs(1000, loc=5, size=3, random_state=1).shape
(3,)
"""

import sys as _sys
from typing import Any as _Any

try:
    import scipy.stats as _scipys
except ModuleNotFoundError as _error:
    raise ModuleNotFoundError("exactrand.stats needs scipy: run `pip install scipy`", name=_error.name) from _error

from exactrand._api.stats.counterparts import counterpart as _counterpart
from exactrand._api.stats.counterparts import private_class as _private_class

__all__ = list(_scipys.__all__)


_sys.modules.update(
    {f"{__name__}.{name}": _counterpart(name) for name in ("contingency", "distributions", "mstats", "qmc")}
)


def __getattr__(name: str) -> _Any:
    found = _counterpart(name) if name in __all__ or name == "restore" else _private_class(name)
    if found is None:
        raise AttributeError(f"module 'exactrand.stats' has no attribute {name!r}")
    return globals().setdefault(name, found)


def __dir__() -> list[str]:
    return __all__
