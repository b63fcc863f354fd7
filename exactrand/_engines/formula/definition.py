"""The definition of a formula's sample: exact intervals, and more digits only while those leave it open."""

import math
from collections.abc import Callable, Sequence
from fractions import Fraction
from functools import partial
from typing import Any, NamedTuple

from flint import fmpq

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.arb import Domain
from exactrand._arithmetic.exact.ideal import Ideal, UndefinedError, UnsettledError
from exactrand._arithmetic.exact.interval import Range
from exactrand._arithmetic.exact.prefix import until_accepted
from exactrand._arithmetic.exact.rationals import Exact, as_fraction, binade_of
from exactrand._arithmetic.exact.rounding import FloatFormat
from exactrand._engines.formula.program import Program, Root
from exactrand._language.graph import in_order
from exactrand._language.ideals import NEVER_SETTLES, ideal_of, undefined_step
from exactrand._source.words import Stream

MOST_ROUNDED_POWER = 1 << 22  # of two, in a result that has no limit to its exponent
MOST_EXACT_ATTEMPTS = 1 << 17  # of a user's formula, where no filter runs


class Digits(NamedTuple):
    """A format of so many significant bits. `make` takes the rounded value, and the sign of its excess."""

    bits: int
    make: Callable[[Fraction, int], Any]


Format = FloatFormat | Digits | int  # an int is the size past which only the sign of a whole number matters


def _to_digits(x: Any, bits: int) -> tuple[Any, int]:
    """An fmpq, rounded to nearest with ties to even."""
    if x == 0:
        return x, 0
    unit = fmpq(2) ** (binade_of(x) + 1 - bits)
    raised = x / unit + fmpq(1, 2)
    digits = raised.floor()
    value = unit * (digits - (digits % 2 if raised == digits else 0))
    return value, (value > x) - (value < x)


def _as_digits(to: Digits, x: Range) -> Any:
    if x.domain != Domain.INSIDE or (x.low <= 0 <= x.high and not x.is_zero):
        return None
    ends = [x.ratio] if x.ratio is not None else [interval.clamped(end, MOST_ROUNDED_POWER) for end in x[:2]]
    if all(abs(end.p.bit_length() - end.q.bit_length()) >= MOST_ROUNDED_POWER for end in ends):
        raise OverflowError(f"with bits, a result must have a size within 2**±{MOST_ROUNDED_POWER}, or be 0")
    first, *others = (_to_digits(end, to.bits) for end in ends)
    return to.make(as_fraction(first[0]), first[1]) if all(other == first for other in others) else None


class _Attempt:
    """A fault in a formula that `is_trusted` can only be the source's."""

    def __init__(self, parameters: Sequence[Exact], stream: Stream, is_trusted: bool) -> None:
        self.parameters, self.stream, self.is_trusted = parameters, stream, is_trusted
        self.drawn: list[Ideal] = []

    def ideal(self, root: Root) -> Ideal:
        return ideal_of(root.lowered, self.parameters, self.drawn, root.plain)

    def explained(self, step: Callable[[], Any], subject: str, roots: Sequence[Root]) -> Any:
        """Take a step that works out some roots, and say what is wrong with them if it fails."""
        try:
            return step()
        except UndefinedError:
            for root in roots:
                ideal = self.ideal(root)
                if ideal.enclose(bits := ideal.precision()).domain == Domain.OUTSIDE:
                    raise UndefinedError(undefined_step(root.written, bits, self.parameters, self.drawn)) from None
            raise UndefinedError("a step is undefined") from None
        except UnsettledError:
            if self.is_trusted:
                raise
            raise ValueError(f"{subject} of the formula {NEVER_SETTLES}") from None

    def decide(self, root: Root, subject: str, read: Callable[[Range], Any], first_words: int = 0) -> Any:
        return self.explained(partial(self.ideal(root).decide, read, self.stream, first_words), subject, [root])

    def draw(self, draw: Root) -> None:
        if draw.lowered.leaf.place < len(self.drawn):  # the draw before it gave its value too
            return
        operands = [Root(*forms) for forms in zip(*(node.operands for node in draw), strict=True)]
        step = partial(draw.lowered.leaf.variate.exact, self.stream, *map(self.ideal, operands))
        values = self.explained(step, "the parameter of a draw", operands)
        self.drawn += [
            x if isinstance(x, Ideal) else Ideal.of(x) for x in (values if type(values) is list else [values])
        ]

    def is_kept(self, program: Program) -> bool:
        for stage in program.stages:
            for draw in stage.draws:
                self.draw(draw)
            if not all(self.decide(root, "a condition", interval.is_positive) for root in stage.conditions):
                return False
        return True

    def has_finite_parameters(self, root: Root) -> bool:
        places = [node.leaf.place for node in in_order([root.lowered]) if node.operation == "parameter"]
        return all(abs(self.parameters[place]) < math.inf for place in places)

    def result(self, root: Root, to: Format, down: bool, is_atomless: bool) -> Any:
        if isinstance(to, Digits):
            return self.decide(root, "the result", partial(_as_digits, to), to.bits // 64)
        if isinstance(to, int):
            return self.decide(root, "the result", partial(interval.as_integer, limit=to))
        is_open = is_atomless and self.has_finite_parameters(root)
        return self.decide(root, "the result", partial(interval.as_float, to=to, down=down, is_open=is_open))


def attempt(
    program: Program, parameters: Sequence[Exact], to: Format, down: bool, stream: Stream, is_trusted: bool
) -> list[Any] | None:
    """None if it is rejected. As in numpy, an infinite parameter may make a float NaN."""
    state = _Attempt(parameters, stream, is_trusted)
    try:
        if not state.is_kept(program):
            return None
        return [state.result(root, to, down, program.is_atomless) for root in program.results]
    except UndefinedError as error:
        if isinstance(to, FloatFormat) and any(abs(x) == math.inf for x in parameters):
            return [math.nan] * len(program.results)
        raise ValueError(
            f"the formula has no value at one of its draws: {error}. Keep such draws out with draw.require, or go "
            "round them with np.where"
        ) from None


def sample(
    program: Program, parameters: Sequence[Exact], to: Format, down: bool, stream: Stream, is_trusted: bool
) -> list[Any]:
    one = partial(attempt, program, parameters, to, down, stream, is_trusted)
    return until_accepted(one) if is_trusted else until_accepted(one, MOST_EXACT_ATTEMPTS, almost_never_met)


def almost_never_met() -> Exception:
    return ValueError(
        "the conditions of the formula are almost never met: a sample was still rejected at the limit of attempts. "
        "Draw from a law that meets them more often, such as by inversion of the part that you want"
    )
