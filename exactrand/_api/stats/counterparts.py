"""The objects of exactrand.stats. Each is scipy's, in a subclass that has the stand-ins for its sampling methods."""

import copy
import inspect
from abc import ABCMeta
from collections.abc import Callable, Iterable
from functools import partial, wraps
from types import ModuleType
from typing import Any
from weakref import WeakValueDictionary

from scipy import stats
from scipy.stats._multivariate import multi_rv_frozen

from exactrand._api.stats.samplers import SCIPYS_CLASS, STAND_INS, scipys_class

MODULE = "exactrand.stats"

_SAMPLERS = (*{kind for kind, _ in STAND_INS}, multi_rv_frozen)

# These give a new law or variable, whose class is scipy's.
_OPERATORS = ("add", "radd", "sub", "rsub", "mul", "rmul", "truediv", "rtruediv", "pow", "rpow", "neg", "abs")
_MAKING_METHODS = (*(f"__{name}__" for name in _OPERATORS), "__call__", "marginal")
_MAKING_FUNCTIONS = ("abs", "exp", "log", "make_distribution", "order_statistic", "truncate")

_classes: WeakValueDictionary[type, type] = WeakValueDictionary()


class _Counterpart(ABCMeta):
    """To a type check, such a class is scipy's. A user's subclass of one is an ordinary class."""

    def __call__(cls, /, *arguments: Any, **keywords: Any) -> Any:
        if scipys_class(cls) is cls:
            return super().__call__(*arguments, **keywords)
        return _adopted(scipys_class(cls)(*arguments, **keywords))  # which may be of another class

    def __instancecheck__(cls, instance: Any) -> bool:
        return type.__instancecheck__(scipys_class(cls), instance)

    def __subclasscheck__(cls, kind: type) -> bool:
        return type.__subclasscheck__(scipys_class(cls), kind)

    @property
    def __signature__(cls) -> inspect.Signature:
        return inspect.signature(partial(cls.__init__, None))  # type: ignore[misc]


def _making(function: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def make(*arguments: Any, **keywords: Any) -> Any:
        return _adopted(function(*arguments, **keywords))

    make.__module__ = MODULE
    return make


def _sampling(function: Callable[..., Any], stand_in: Callable[..., Any]) -> Callable[..., Any]:
    @wraps(function)
    def sample(self: Any, /, *arguments: Any, **keywords: Any) -> Any:
        return stand_in(self, arguments, keywords)

    sample.__module__ = MODULE
    return sample


def _reduce(self: Any, protocol: int) -> Any:
    """A pickle has what scipy's has, and names only `restore` of ours."""
    kind = scipys_class(type(self))
    if kind is type(self):
        return object.__reduce_ex__(self, protocol)
    return restore, (kind,), *object.__reduce_ex__(self, 2)[2:]


def restore(kind: type) -> Any:
    """The empty object that a pickle fills, for one of scipy's classes."""
    return object.__new__(_class_for(kind))


restore.__module__ = MODULE


def _class_for(kind: type) -> type:
    if isinstance(kind, _Counterpart):
        return kind
    if (known := _classes.get(kind)) is not None:
        return known
    members = {SCIPYS_CLASS: kind, "__module__": MODULE, "__doc__": kind.__doc__, "__reduce_ex__": _reduce}
    for name, function in vars(kind).items():
        if (kind, name) in STAND_INS:
            members[name] = _sampling(function, STAND_INS[kind, name])
        elif name in _MAKING_METHODS and inspect.isfunction(function):
            members[name] = _making(function)
    bases = [_class_for(base) for base in kind.__bases__ if issubclass(base, _SAMPLERS)]
    return _classes.setdefault(kind, _Counterpart(kind.__name__, (kind, *bases), members))


def _adopted(made: Any) -> Any:
    """Of something new, which may be changed in place."""
    if isinstance(made, type):
        return _class_for(made) if issubclass(made, _SAMPLERS) else made
    if isinstance(made, _SAMPLERS):
        made.__class__ = _class_for(type(made))
    if isinstance(made, multi_rv_frozen):
        made._dist = _copied(made._dist)
    return made


def _copied(law: Any) -> Any:
    """A copy makes its own parsers of arguments, but scipy has set those of one law by hand."""
    ours = _adopted(copy.copy(law))
    vars(ours).update({name: value for name, value in vars(law).items() if name.startswith("_parse_args")})
    return ours


class _Distributions(ModuleType):
    """scipy.stats.distributions, which has the univariate laws again."""

    def __getattr__(self, name: str) -> Any:
        scipys = getattr(stats.distributions, name)
        return counterpart(name) if getattr(stats, name, None) is scipys else scipys

    def __dir__(self) -> list[str]:
        return dir(stats.distributions)


_known: dict[str, Any] = {"distributions": _Distributions(f"{MODULE}.distributions"), "restore": restore}


def private_class(name: str, among: Iterable[type] = _SAMPLERS) -> type | None:
    """Such as `norm_gen`, which a pickle of a class or of a user's subclass asks for by its name."""
    for kind in among:
        if kind.__module__.startswith("scipy."):
            if kind.__name__ == name:
                return _class_for(kind)
            if (found := private_class(name, type.__subclasses__(kind))) is not None:
                return found
    return None


def counterpart(name: str) -> Any:
    """Of a name in scipy.stats. What does not sample is scipy's own."""
    if name not in _known:
        ours = getattr(stats, name)
        if name in _MAKING_FUNCTIONS:
            ours = _making(ours)
        elif isinstance(ours, (type, *_SAMPLERS)):
            ours = _adopted(ours) if isinstance(ours, type) else _copied(ours)
        _known.setdefault(name, ours)
    return _known[name]
