"""How a law of scipy's is declared: a function of `draw` and its shapes, and the source of that construction.

The first line of its docstring is its row in the manual. A shape is positive, unless the declaration gives other
limits under its name.
"""

import inspect
from collections.abc import Callable, Mapping
from typing import Any, NamedTuple, TypeVar

from exactrand._distributions.spec import Distribution, Parameter
from exactrand._distributions.tracing import Draw, formula, real

Define = TypeVar("Define", bound=Callable[..., Any])
Limits = Mapping[str, Any]  # as `Parameter` takes them

INVERSION = "inversion of the CDF"
DEFINITION = "the law's definition"
DEVROYE = "Devroye (1986)"
OWN = "derived here"

POSITIVE: Limits = {"above": 0}
NOT_NEGATIVE: Limits = {"at_least": 0}
ANY: Limits = {}
FINITE: Limits = {"finite": True}
FINITE_POSITIVE: Limits = {"above": 0, "finite": True}
CHANCE: Limits = {"at_least": 0, "at_most": 1}

_LOC, _SCALE = real("loc"), Parameter("scale", at_least=0)


class Law(NamedTuple):
    """`unshifted` takes the shapes, and a scale unless it is of a count. `shifted` takes a loc before that scale.

    At a loc of 0 they give the same values. A count has no `shifted`, as its loc is added to a whole number.
    """

    shapes: tuple[Parameter, ...]
    construction: str
    source: str
    unshifted: Distribution
    shifted: Distribution | None


LAWS: dict[str, Law] = {}


def _shapes(define: Callable[..., Any], limits: Mapping[str, Limits]) -> tuple[Parameter, ...]:
    names = [name for name in inspect.signature(define).parameters if name not in ("draw", "loc", "scale")]
    if not limits.keys() <= {*names}:
        raise TypeError(f"{define.__name__} has the shapes {names}, got limits for {[*limits]}")
    return tuple(Parameter(name, **limits.get(name, POSITIVE)) for name in names)


def first_line(define: Callable[..., Any]) -> str:
    return (define.__doc__ or "").partition("\n")[0]


def continuous(source: str, *, down: bool = False, **limits: Limits) -> Callable[[Define], Define]:
    """The function gives X, and a sample is loc + scale X. One that takes `loc` and `scale` gives the sample."""

    def declare(define: Define) -> Define:
        shapes = _shapes(define, limits)

        def shifted(draw: Draw, *parameters: Any) -> Any:
            if "scale" in inspect.signature(define).parameters:
                return define(draw, *parameters)
            *own, loc, scale = parameters
            return loc + scale * define(draw, *own)

        def unshifted(draw: Draw, *parameters: Any) -> Any:
            return shifted(draw, *parameters[:-1], draw.exact(0), parameters[-1])

        LAWS[define.__name__] = Law(
            shapes,
            first_line(define),
            source,
            formula(*shapes, _SCALE, down=down, is_atomless=True)(unshifted),
            formula(*shapes, _LOC, _SCALE, down=down, is_atomless=True)(shifted),
        )
        return define

    return declare


def discrete(source: str, **limits: Limits) -> Callable[[Define], Define]:
    def declare(define: Define) -> Define:
        shapes = _shapes(define, limits)
        LAWS[define.__name__] = Law(shapes, first_line(define), source, formula(*shapes, integer=True)(define), None)
        return define

    return declare
