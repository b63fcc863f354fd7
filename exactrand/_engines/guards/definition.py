"""The definition of a guard: the sign of its exact range, at a precision that grows until that is sure."""

from collections.abc import Sequence

from exactrand._arithmetic.exact import interval
from exactrand._arithmetic.exact.ideal import UndefinedError, UnsettledError
from exactrand._arithmetic.exact.rationals import Exact
from exactrand._language.graph import Node
from exactrand._language.ideals import NEVER_SETTLES, ideal_of, undefined_step


class GuardError(Exception):
    """A guard has no answer for some parameters."""


def is_positive(test: Node, written: Node, parameters: Sequence[Exact]) -> bool:
    ideal = ideal_of(test, parameters)
    try:
        return ideal.decide(interval.is_positive, None)
    except UndefinedError:
        step = undefined_step(written, ideal.precision(), parameters)
        raise GuardError(f"a test of the parameters has no answer: {step}") from None
    except UnsettledError:
        raise GuardError(f"a test of the parameters {NEVER_SETTLES}") from None
