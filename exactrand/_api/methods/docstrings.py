"""The parts that the docstrings of all distributions share."""

from collections.abc import Callable
from inspect import cleandoc
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

_SHARED = """\
size : int or tuple of ints, optional
    How many samples. By default, one for each element of the broadcast parameters.
dtype : {dtypes}, optional
    {meaning}
out : ndarray, optional
    A contiguous array of that dtype, to fill and return.

Returns
-------
{scalar} or ndarray
    {result}

Examples
--------
>>> rng = exactrand.default_rng(1)
"""


def _sharing(**fields: str) -> Callable[[F], F]:
    """Put the shared text between a docstring's own parameters and its first example."""

    def decorate(method: F) -> F:
        if method.__doc__:
            head, _, examples = cleandoc(method.__doc__).partition("\n\n>>> ")
            head += "\n" if "\nParameters\n" in head else "\n\nParameters\n----------\n"
            method.__doc__ = f"{head}{_SHARED.format(**fields)}>>> {examples}\n"
        return method

    return decorate


def continuous(method: F) -> F:
    return _sharing(
        dtypes="{float64, float32, float16}",
        meaning="The format that the ideal variate is rounded to, once.",
        scalar="float",
        result="The samples. A single one is a Python float in any dtype.",
    )(method)


def discrete(method: F) -> F:
    return _sharing(
        dtypes="{int64, object}",
        meaning="A result beyond int64 saturates with a RuntimeWarning; object gives its true value.",
        scalar="int",
        result="The samples.",
    )(method)
