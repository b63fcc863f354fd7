"""What stands in for each method of scipy.stats that samples: an exact sampler, or a warning and then scipy's.

A stand-in takes scipy's function, the object, and the call's arguments and keywords.
"""

from collections.abc import Callable, Iterator
from functools import partial
from types import FunctionType
from typing import Any

import numpy as np
from scipy import stats
from scipy.stats import _multivariate

from exactrand._api.generator import Generator, bit_generator_of
from exactrand._api.random_state import RandomState
from exactrand._api.stats import multivariate
from exactrand._api.stats.door import Doors
from exactrand._api.stats.univariate import DOORS, SCIPYS
from exactrand._api.stats.warning import approximately
from exactrand._source.float_mode import in_default_mode

StandIn = Callable[[Any, Any, tuple[Any, ...], dict[str, Any]], Any]

SCIPYS_CLASS = "_scipys_class"  # the attribute of a class of exactrand.stats that has the class which it stands for

_OWN_LAW = "For an exact one, give its density to exactrand.DensitySampler or MassSampler, or write a FormulaSampler"
_BY_HAND = "For an exact one, build it from the methods of exactrand.Generator"
_ADVICE = {
    "rv_histogram": "For an exact one, pick bins with exactrand.Generator.categorical and draw in them with uniform",
    "gaussian_kde": "For an exact one, pick points with exactrand.Generator.choice, as means for multivariate_normal",
}


def scipys_class(kind: type) -> type:
    own: type = vars(kind).get(SCIPYS_CLASS, kind)
    return own


def _name_of(sampler: Any) -> str:
    return type(sampler).__name__.removesuffix("_gen").removesuffix("_frozen")


def _approximate(advice: str, scipys: Any, sampler: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    name = _name_of(sampler)
    return approximately(
        f"{name}.{scipys.__name__}", _ADVICE.get(name, advice), scipys, sampler, *arguments, **keywords
    )


# A subclass may be any law, so only scipy's very classes have a door.
_univariate = Doors(lambda kind: DOORS.get(scipys_class(kind)), partial(_approximate, _OWN_LAW))

# For each class: the generator's method, and the names of its parameters.
_VARIABLES = {
    "StandardNormal": ("normal", ()),
    "Normal": ("normal", ("mu", "sigma")),
    "Uniform": ("uniform", ("a", "b")),
    "Logistic": ("logistic", ()),
    "Binomial": ("binomial", ("n", "p")),
}


def _variable(scipys: Any, x: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Of `Normal()` and its kin. A method that is asked for by name, or quasi-random numbers, are left to scipy."""
    kind = scipys_class(type(x))
    own = _VARIABLES.get(kind.__name__) if kind.__module__.startswith("scipy.") else None
    is_plain = keywords.get("method") in (None, "formula") and not isinstance(keywords.get("rng"), stats.qmc.QMCEngine)
    if own is None or not is_plain or getattr(x, "_any_invalid", False) or np.dtype(x._dtype).itemsize > 8:
        advice = "For an exact one, use a law such as exactrand.stats.truncnorm, or write an exactrand.FormulaSampler"
        return _approximate(advice, scipys, x, arguments, keywords)

    def sample(shape: Any = (), *, method: Any = None, rng: Any = None) -> Any:
        size = (*(shape if np.iterable(shape) else [shape]), *x._shape)
        name, parameters = own
        draw = partial(getattr(Generator(bit_generator_of(rng)), name), *(x._parameters[key] for key in parameters))
        return (draw(size=size).astype(x._dtype) if name == "binomial" else draw(size=size, dtype=x._dtype))[()]

    return sample(*arguments, **keywords)


def _exact_generator(scipys: Any, law: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """Each multivariate law asks this method for its generator."""
    generator = scipys(law, *arguments, **keywords)
    if type(generator) is np.random.RandomState:
        return RandomState(generator._bit_generator)
    return Generator(generator.bit_generator) if type(generator) is np.random.Generator else generator


def _in_place_of(rvs: Callable[..., Any]) -> StandIn:
    """Of a function that has the signature of scipy's."""
    exact = in_default_mode(rvs)
    return lambda scipys, law, arguments, keywords: exact(law, *arguments, **keywords)


def _beside(rvs: Callable[..., Any]) -> StandIn:
    """Of one that takes scipy's function first."""
    exact = in_default_mode(rvs)
    return lambda scipys, law, arguments, keywords: exact(scipys, law, *arguments, **keywords)


def _frozen(rvs: Callable[..., Any], *names: str) -> StandIn:
    """For a frozen law that does not call its law's `rvs`. The names are those of its parameters."""
    return _in_place_of(lambda law, *more, **named: rvs(law._dist, *(getattr(law, x) for x in names), *more, **named))


_exact_normal = _in_place_of(multivariate.multivariate_normal)


def _multivariate_normal(scipys: Any, law: Any, arguments: tuple[Any, ...], keywords: dict[str, Any]) -> Any:
    """A user's own kind of `Covariance` may be any map."""
    cov = arguments[1] if len(arguments) > 1 else keywords.get("cov")
    if isinstance(cov, stats.Covariance) and type(cov) not in multivariate.BY_COVARIANCE:
        return _approximate("For an exact one, give cov as a matrix", scipys, law, arguments, keywords)
    return _exact_normal(scipys, law, arguments, keywords)


# The exact laws of vectors and matrices, by their classes. A frozen one that is not listed calls its law's `rvs`.
_MULTIVARIATE = {
    "dirichlet_gen": _beside(multivariate.dirichlet),
    "invwishart_gen": _in_place_of(multivariate.invwishart),
    "invwishart_frozen": _frozen(multivariate.invwishart, "df", "scale"),
    "matrix_normal_gen": _in_place_of(multivariate.matrix_normal),
    "multinomial_gen": _beside(multivariate.multinomial),
    "multivariate_hypergeom_gen": _beside(multivariate.multivariate_hypergeom),
    "multivariate_normal_gen": _multivariate_normal,
    "multivariate_t_gen": _in_place_of(multivariate.multivariate_t),
    "uniform_direction_gen": _in_place_of(multivariate.uniform_direction),
    "vonmises_fisher_gen": _in_place_of(multivariate.vonmises_fisher),
    "vonmises_fisher_frozen": _frozen(multivariate.vonmises_fisher, "mu", "kappa"),
    "wishart_gen": _in_place_of(multivariate.wishart),
    "wishart_frozen": _frozen(multivariate.wishart, "df", "scale"),
}


def _owners(kinds: list[type], name: str) -> Iterator[type]:
    """The classes from which these get a method of that name, and which define it."""
    return (owner for kind in kinds for owner in kind.__mro__ if name in vars(owner))


def _stand_ins() -> Iterator[tuple[type, str, StandIn]]:
    for owner in _owners([*map(type, SCIPYS.values())], "rvs"):
        yield owner, "rvs", _univariate
    yield stats.gaussian_kde, "resample", partial(_approximate, _BY_HAND)
    for owner in _owners([getattr(stats, name) for name in ("Normal", "Mixture") if hasattr(stats, name)], "sample"):
        if not getattr(vars(owner)["sample"], "__isabstractmethod__", False):
            yield owner, "sample", _variable
    yield _multivariate.multi_rv_generic, "_get_random_state", _exact_generator
    for name, kind in vars(_multivariate).items():
        if isinstance(kind, type) and "rvs" in vars(kind):
            if name.replace("_frozen", "_gen") not in _MULTIVARIATE:
                yield kind, "rvs", partial(_approximate, _BY_HAND)
            elif name in _MULTIVARIATE:
                yield kind, "rvs", _MULTIVARIATE[name]


def _copy_of(function: FunctionType) -> FunctionType:
    """It stays as it is when `install` changes the function's code."""
    copy = FunctionType(function.__code__, function.__globals__, None, function.__defaults__, function.__closure__)
    copy.__kwdefaults__ = function.__kwdefaults__
    return copy


# For each class and method: a function of the object, the arguments and the keywords.
STAND_INS = {(kind, name): partial(stand_in, _copy_of(vars(kind)[name])) for kind, name, stand_in in _stand_ins()}
