"""The coin-flip algorithms, one digit at a time."""

import os
from collections.abc import Callable, Iterable, MutableSequence
from functools import partial
from typing import Any, Self
from weakref import WeakSet

import numpy as np

from exactrand._api.compiled_coins import CompiledCoins
from exactrand._api.generator import bit_generator_of
from exactrand._api.lazy_real import LazyReal
from exactrand._api.sources import SystemBits
from exactrand._api.types import NumberLike
from exactrand._coins.continuous import catalogue
from exactrand._coins.counts import algorithms as discrete
from exactrand._coins.counts.discrete_normal import discrete_normal
from exactrand._coins.counts.irrational import bernoulli_of_bounds, bounds_of_ball
from exactrand._distributions import discrete as laws
from exactrand._distributions.spec import Parameter, show
from exactrand._fill.numbers import checked_rational, whole_number
from exactrand._language.paths import Refusal
from exactrand._source.digits import BitSource, TapeSource
from exactrand._source.float_mode import in_default_mode
from exactrand._source.words import Stream

MAX_BITS = 1 << 22  # of an integer, or of either part of a rational

_whole = partial(whole_number, limit=MAX_BITS)
_rational = partial(checked_rational, limit=MAX_BITS)

_EXPONENTIAL = {**catalogue.EXPONENTIAL, "auto": catalogue.EXPONENTIAL["early_rejection"]}
_BY_RUNS = {"sorted_permutations": False, "bounded_runs": True, "auto": True}

# The sources on `SystemBits`. A copy, by a fork or a pickle, must not get the bits that they have drawn but not read.
_secret_sources: WeakSet[Any] = WeakSet()


def _forget_secret_bits() -> None:
    for source in _secret_sources:
        source.forget_unread_bits()


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_forget_secret_bits)


class Coins(CompiledCoins):
    """A source of fair digits that counts them, and the algorithms that only compare digits.

    Parameters are taken at their exact values. A rational may have up to 2**22 bits in each part.

    Parameters
    ----------
    seed : optional
        All that `default_rng` takes. A bit generator is shared, and read a word at a time.
    base : int, optional
        From 2 to 2**32.

    Examples
    --------
    >>> die = exactrand.Coins(1, base=6)
    >>> die.integer(36) < 36, die.used
    (True, 2)
    """

    __module__ = "exactrand"

    def __init__(self, seed: Any = None, base: int = 2) -> None:
        base, bit_generator = _whole(base, "base", 2, 2**32), bit_generator_of(seed)
        private = seed is None or isinstance(seed, int | np.integer | np.random.SeedSequence)
        self._source = BitSource(Stream(bit_generator), base, None if private else bit_generator.lock)
        if isinstance(bit_generator, SystemBits):
            _secret_sources.add(self._source)

    @classmethod
    def from_digits(cls, digits: Iterable[Any], base: int = 10) -> Self:
        """Coins that read given digits, such as dice rolls or a printed table. None is read ahead.

        A tape that runs out raises EOFError, and a digit outside the base ValueError.

        Parameters
        ----------
        digits : iterable of ints or characters
            Each from 0 to base - 1. Take 1 from the rolls of a die.
        base : int, optional
            From 2 to 2**32.

        Examples
        --------
        >>> exactrand.Coins.from_digits([roll - 1 for roll in (6, 2)], base=6).integer(36)
        31
        """
        if not isinstance(digits, Iterable):
            raise TypeError(f"digits must be iterable, got {show(digits)}")
        coins = cls.__new__(cls)
        coins._source = TapeSource(iter(digits), _whole(base, "base", 2, 2**32))
        return coins

    def __reduce__(self) -> tuple[Any, ...]:
        source = self._source
        with source.lock:
            if isinstance(source, TapeSource):
                return type(self).from_digits, (source.tape, self.base), {"position": source.position}
            position = (source.used, 0, 0) if source in _secret_sources else source.position
            return type(self), (source.bit_generator, self.base), {"position": position}  # type: ignore[attr-defined]

    def __setstate__(self, state: dict[str, Any]) -> None:
        self._source.position = state["position"]
        if self._source in _secret_sources:  # a pickle from before 0.3.0 may hold some
            self._source.forget_unread_bits()  # type: ignore[attr-defined]

    def __repr__(self) -> str:
        return f"Coins(base={self.base}, used={self.used})"

    @property
    def base(self) -> int:
        """The number of values of a digit."""
        return self._source.base

    @property
    def used(self) -> int:
        """The digits read so far, by these coins and by their lazy reals."""
        return self._source.used

    def flip(self) -> int:
        """A fair 0 or 1, in any base. In base 2 it is the next digit.

        Examples
        --------
        >>> coins = exactrand.Coins.from_digits("10", base=2)
        >>> coins.flip(), coins.flip()
        (1, 0)
        """
        return discrete.flip(self._source)

    def integer(self, n: int) -> int:
        """A fair die, by Lumbroso's Fast Dice Roller. In base 2 it reads under log2(n) + 2 bits on average.

        Parameters
        ----------
        n : int
            The faces, at least 1. The result is from 0 to n - 1.

        Examples
        --------
        >>> exactrand.Coins.from_digits("42", base=10).integer(100)
        42
        """
        return discrete.integer(self._source, _whole(n, "n", 1))

    def shuffle(self, items: MutableSequence[Any] | np.ndarray[Any, Any]) -> None:
        """Put items in a uniformly random order, in place (Fisher and Yates). An error leaves them as they were.

        Parameters
        ----------
        items : mutable sequence or ndarray
            An array is shuffled along its first axis.

        Examples
        --------
        >>> cards = list("abc")
        >>> exactrand.Coins.from_digits("000", base=6).shuffle(cards)
        >>> cards
        ['b', 'c', 'a']
        """
        if isinstance(items, np.ndarray):
            if items.ndim == 0 or not items.flags.writeable:
                raise ValueError(f"items must be a writable array with an axis, got {show(items)}")
            items[...] = items[self.permutation(len(items))]
        elif isinstance(items, MutableSequence):
            for i, item in enumerate([items[j] for j in self.permutation(len(items))]):
                items[i] = item
        else:
            raise TypeError(f"items must be a mutable sequence or an array, got {show(items)}")

    def permutation(self, n: int) -> list[int]:
        """The numbers 0 to n - 1, in a uniformly random order.

        Parameters
        ----------
        n : int
            From 0 to 10**8.

        Examples
        --------
        >>> sorted(exactrand.Coins(1).permutation(4))
        [0, 1, 2, 3]
        """
        order = list(range(_whole(n, "n", 0, 10**8)))
        for last in range(len(order) - 1, 0, -1):
            other = discrete.integer(self._source, last + 1)
            order[last], order[other] = order[other], order[last]
        return order

    @in_default_mode
    def bernoulli(self, p: "NumberLike | Callable[[], Any]") -> bool:
        """True with chance p. In base 2 it reads at most 2 bits on average.

        Parameters
        ----------
        p : rational or callable
            In [0, 1]. For an irrational chance, a function of no arguments that returns a python-flint `arb`
            ball that holds it. It is called at Arb's precision, which grows until the ball is narrow enough.

        Examples
        --------
        >>> exactrand.Coins.from_digits("332", base=10).bernoulli(Fraction(1, 3))
        True
        >>> from flint import arb
        >>> exactrand.Coins.from_digits("7072", base=10).bernoulli(lambda: arb(0.5).sqrt())
        False
        """
        if callable(p):
            return bernoulli_of_bounds(self._source, partial(bounds_of_ball, p))
        return discrete.bernoulli(self._source, _rational(p, laws.bernoulli.parameters[0]))

    @in_default_mode
    def bernoulli_exp(self, x: "NumberLike | Callable[[], object]") -> bool:
        """True with chance exp(-x).

        Parameters
        ----------
        x : rational or callable
            A number, at least 0; or a coin, whose calls are independent and true with the unknown chance x.

        Examples
        --------
        >>> coins = exactrand.Coins(1)
        >>> round(sum(coins.bernoulli_exp(coins.one_over_pi) for _ in range(10_000)) / 10_000, 1)
        0.7
        """
        if callable(x):
            return discrete.exp_of_coin(self._source, x)
        return discrete.exp_of_rational(self._source, _rational(x, Parameter("x", at_least=0)))

    def one_over_pi(self) -> bool:
        """True with chance 1 / pi.

        Examples
        --------
        >>> coins = exactrand.Coins(1)
        >>> round(sum(coins.one_over_pi() for _ in range(10_000)) / 10_000, 1)
        0.3
        """
        return discrete.one_over_pi(self._source)

    def is_sorted(self, n: int) -> bool:
        """Whether n fresh uniforms ascend: true with chance 1 / n!. It reads about 4 bits for any n.

        Parameters
        ----------
        n : int
            At least 0.

        Examples
        --------
        >>> exactrand.Coins.from_digits("158", base=10).is_sorted(3)
        True
        """
        return discrete.is_sorted(self._source, _whole(n, "n", 0))

    @in_default_mode
    def permutation_count(self, lam: NumberLike, kind: str = "all") -> int:
        """A count n with chance in proportion to lam**n times the share of permutations of n that are of a kind.

        Parameters
        ----------
        lam : rational
            From 0 to 0.9999.
        kind : {"all", "sorted", "cyclic", "alternating_even", "alternating_odd"}, optional
            The laws are the geometric from 0, the Poisson, the log-series, and the terms of the Taylor series
            of sec(lam) and of tan(lam).

        Examples
        --------
        >>> exactrand.Coins(1).permutation_count(0.5, "alternating_odd") % 2
        1
        """
        rate = _rational(lam, Parameter("lam", at_least=0, at_most=laws.MAX_COIN_LOGSERIES))
        return discrete.permutation_count(self._source, rate, catalogue.named(discrete.PERMUTATION_KINDS, kind, "kind"))

    @in_default_mode
    def poisson(self, lam: NumberLike, method: str = "sorted_permutations") -> int:
        """A Poisson count, in O(lam) time.

        Parameters
        ----------
        lam : rational
            The mean, from 0 to 10**7.
        method : {"sorted_permutations", "bounded_runs"}, optional
            The algorithm.

        Examples
        --------
        >>> 9_500 < exactrand.Coins(1).poisson(10_000, "bounded_runs") < 10_500
        True
        """
        rate = _rational(lam, laws.poisson.methods["bounded_runs"].parameters[0])
        return discrete.poisson(self._source, rate, catalogue.named(_BY_RUNS, method))

    @in_default_mode
    def discrete_normal(self, loc: NumberLike = 0, scale: NumberLike = 1) -> int:
        """An integer i with chance in proportion to exp(-(i - loc)**2 / (2 scale**2)), by Karney's Algorithm D.

        Parameters
        ----------
        loc, scale : rational
            scale is at least 0. An integer must lie within 3 scales of loc, or the algorithm could reject for
            ever; `Generator.discrete_normal` has no such limit.

        Examples
        --------
        >>> abs(exactrand.Coins(1).discrete_normal(Fraction(1, 3), 10**100)) > 10**90
        True
        """
        law = laws.discrete_normal.methods["karney"]
        values = [_rational(*pair) for pair in zip((loc, scale), law.parameters, strict=True)]
        try:
            laws.check_reach(*values)
        except ValueError as error:
            law.refuse(Refusal(ValueError, str(error)), values)
        if values[1] == 0:
            return int(values[0])
        return discrete_normal(self._source, *values)

    def uniform(self) -> LazyReal:
        """A uniform on (0, 1). It reads no digit until it is asked something.

        Examples
        --------
        >>> exactrand.Coins.from_digits("314159", base=10).uniform().decimal(4)
        Decimal('0.3142')
        """
        return catalogue.UNIFORM.lazy(self._source, LazyReal)

    def exponential(self, method: str = "von_neumann") -> LazyReal:
        """An exponential with mean 1.

        Parameters
        ----------
        method : {"von_neumann", "early_rejection", "ahrens_dieter"}, optional
            The algorithm. "early_rejection" reads the fewest digits.

        Examples
        --------
        >>> exactrand.Coins(1).exponential("early_rejection") > 0
        True
        """
        return catalogue.named(_EXPONENTIAL, method)().lazy(self._source, LazyReal)
