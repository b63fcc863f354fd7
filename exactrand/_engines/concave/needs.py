"""The tables that one call needs. They are built before it starts."""

from collections.abc import Callable, Sequence
from typing import Any

from exactrand._arithmetic.exact.rationals import Exact
from exactrand._engines.concave.foreseen import Foreseen
from exactrand._engines.supervision import warn

MANY_TABLES = 50
MAX_TABLES = 1000

_ADVICE = (
    "A density that is not shown to be log-concave in x, log x or logit x builds a table for each set of parameters, "
    "in about 20 ms. Write a location or a scale outside it, with draw.density in a FormulaSampler; or draw all the "
    "samples of one set in one call"
)


class Needs:
    """`parameters_at` gives the exact parameters of a sample. Doubles may not tell `varying` ones apart."""

    def __init__(self, parameters_at: Callable[[int], Sequence[Exact]], varying: bool) -> None:
        self.parameters_at, self.varying = parameters_at, varying
        self.wanted: dict[tuple[Any, tuple[Exact, ...]], list[float] | None] = {}

    def __call__(self, variate: Any, doubles: list[float], inexact: int, columns: list[int], sample: int) -> None:
        parameters = self.parameters_at(sample) if inexact else None
        values = doubles if parameters is None else [parameters[column] for column in columns]
        self.wanted[variate, tuple(values)] = None if inexact and self.varying else doubles
        if len(self.wanted) > MAX_TABLES:
            raise ValueError(f"a call is limited to {MAX_TABLES} tables, and this one needs more. {_ADVICE}")

    def tables(self) -> Foreseen | None:
        if not self.wanted:
            return None
        if (count := sum(not variate.family.has_table(values) for variate, values in self.wanted)) > MANY_TABLES:
            warn("this call builds very many tables", f": {count}. {_ADVICE}")
        found = [(variate, doubles, variate.family.table(values)) for (variate, values), doubles in self.wanted.items()]
        for *_, points in found:
            points.table.warn_of_assumptions()
        return Foreseen(found)
