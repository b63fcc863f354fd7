"""The parts that the docstrings of all distributions share, and the works that they cite."""

from collections.abc import Callable
from inspect import cleandoc
from textwrap import fill
from typing import Any, TypeVar

F = TypeVar("F", bound=Callable[..., Any])

_EXAMPLES = "Examples\n--------\n"
_WIDTH = 112
_LAST_OF_VOLUME_1 = 21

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


def citing(*sources: str) -> Callable[[F], F]:
    """Put references before a docstring's examples."""

    def decorate(method: F) -> F:
        if method.__doc__:
            head, _, examples = cleandoc(method.__doc__).partition(_EXAMPLES)
            listed = "\n".join(fill(source, _WIDTH, initial_indent="- ", subsequent_indent="  ") for source in sources)
            method.__doc__ = f"{head}References\n----------\n{listed}\n\n{_EXAMPLES}{examples}\n"
        return method

    return decorate


def continuous_law(chapter: int) -> str:
    volume, year = (1, 1994) if chapter <= _LAST_OF_VOLUME_1 else (2, 1995)
    title = f"*Continuous Univariate Distributions*, volume {volume}, 2nd edition"
    return f"Johnson, Kotz and Balakrishnan, {title}, {year}, chapter {chapter}."


def discrete_law(chapter: int) -> str:
    return f"Johnson, Kemp and Kotz, *Univariate Discrete Distributions*, 3rd edition, 2005, chapter {chapter}."


def continuous_vector(chapter: int) -> str:
    title = "*Continuous Multivariate Distributions*, volume 1, 2nd edition"
    return f"Kotz, Balakrishnan and Johnson, {title}, 2000, chapter {chapter}."


def discrete_vector(chapter: int) -> str:
    return f"Johnson, Kotz and Balakrishnan, *Discrete Multivariate Distributions*, 1997, chapter {chapter}."


def devroye(chapter: str) -> str:
    return f"Devroye, *Non-Uniform Random Variate Generation*, 1986, chapter {chapter}."


CANONNE = 'Canonne, Kamath and Steinke, "The Discrete Gaussian for Differential Privacy", NeurIPS 33, 2020.'
DURSTENFELD = 'Durstenfeld, "Algorithm 235: Random Permutation", Communications of the ACM 7, 1964.'
EFRAIMIDIS = 'Efraimidis and Spirakis, "Weighted Random Sampling with a Reservoir", Inf. Process. Lett. 97, 2006.'
KARNEY = 'Karney, "Sampling Exactly from the Normal Distribution", ACM Trans. Math. Softw. 42, 2016.'
LEMIRE = 'Lemire, "Fast Random Integer Generation in an Interval", ACM Trans. Model. Comput. Simul. 29, 2019.'
MARDIA = "Mardia and Jupp, *Directional Statistics*, 2000, chapter 3."
MARSAGLIA = 'Marsaglia and Tsang, "A Simple Method for Generating Gamma Variables", ACM Trans. Math. Softw. 26, 2000.'
