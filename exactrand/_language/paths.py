"""A function with Python `if`s on its parameters, as a tree. It is run once for each way through them."""

from collections.abc import Callable, Iterator
from typing import Any, NamedTuple

from exactrand._language.forms import where
from exactrand._language.graph import Node, Rewriter, oracle
from exactrand._language.lowering import as_test
from exactrand._language.symbols import LimitError, TracingError

MOST_FORKS = 100  # on one path; a loop on a parameter has no end of them
_MOST_RUNS = 1024  # with those that are refused

# These show a mistake in the function, and not a refusal of some parameters.
_MISTAKES = TracingError, LimitError, NameError, AttributeError, RecursionError, MemoryError, ImportError, Warning


class Fork(NamedTuple):
    """`condition` is as the function wrote it."""

    condition: Node
    if_true: Any
    if_false: Any


class Refusal(NamedTuple):
    """A path on which the function raises."""

    error: type[Exception]
    rule: str


def leaves_of(tree: Any) -> Iterator[Any]:
    """Those where conditions fail come first."""
    if isinstance(tree, Fork):
        yield from leaves_of(tree.if_false)
        yield from leaves_of(tree.if_true)
    else:
        yield tree


def with_leaves(tree: Any, replace: Callable[[Any], Any]) -> Any:
    """Refusals stay."""
    if isinstance(tree, Fork):
        return Fork(tree.condition, with_leaves(tree.if_true, replace), with_leaves(tree.if_false, replace))
    return tree if isinstance(tree, Refusal) else replace(tree)


class _Path:
    """One run. It follows the `script`, and then takes each new condition as false."""

    def __init__(self, script: list[bool], lower: Rewriter) -> None:
        self.script, self.lower = script, lower
        self.conditions: list[Node] = []
        self.is_positive: dict[Node, bool] = {}

    def answer(self, condition: Node) -> bool:
        test, truth = as_test(self.lower(where(condition, 1, 0)))
        if test.value is not None:
            return bool(test.value > 0) == truth
        if test not in self.is_positive:
            forks = len(self.conditions)
            if forks == MOST_FORKS:
                raise LimitError(
                    f"a function is limited to {MOST_FORKS} tests of its parameters in a row, so it cannot loop on one"
                )
            self.is_positive[test] = (forks < len(self.script) and self.script[forks]) == truth
            self.conditions.append(condition)
        return self.is_positive[test] == truth


def explore(run: Callable[[], Any], lower: Rewriter, most_paths: int) -> Any:
    """A tree of forks, whose leaves are refusals and what `run` returns. If all are refusals, the first is raised.

    `most_paths` is of those that return.
    """
    errors: list[Exception] = []
    paths = 0
    too_many = LimitError(
        f"a function is limited to {most_paths} paths through the tests of its parameters, so it cannot loop on one. "
        "np.where chooses between values with no further path"
    )

    def follow(script: list[bool]) -> Any:
        nonlocal paths
        paths += 1
        if paths - len(errors) > most_paths + 1 or paths > _MOST_RUNS:
            raise too_many
        path = _Path(script, lower)
        token = oracle.set(path.answer)
        try:
            tree = run()
        except _MISTAKES:
            raise
        except Exception as error:
            errors.append(error)
            tree = Refusal(type(error), str(error))
        finally:
            oracle.reset(token)
        for forks in reversed(range(len(script), len(path.conditions))):
            other = follow([*script, *[False] * (forks - len(script)), True])
            tree = Fork(path.conditions[forks], other, tree)
        return tree

    tree = follow([])
    if len(errors) == paths:
        raise errors[0]
    if paths - len(errors) > most_paths:
        raise too_many
    return tree
