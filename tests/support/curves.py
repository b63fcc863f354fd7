"""The parts of a density's sampler, for the tests that look inside."""

import math

import mpmath

from exactrand._distributions.densities import graph_of
from exactrand._engines.concave.family import table_of
from exactrand._engines.density.curve import Curve

LINE, HALF_LINE = (-math.inf, math.inf), (0, math.inf)


def curve_of(pdf, support=LINE, is_whole=False):
    return Curve(graph_of(pdf, {}), support, is_whole)


def table_for(pdf, support, is_whole=False):
    return table_of(graph_of(pdf, {}), support, is_whole).table


def number_of(end):
    """An exact Arb number, for mpmath."""
    return mpmath.ldexp(*map(int, end.man_exp())) if end.is_finite() else mpmath.inf if end > 0 else -mpmath.inf


def word_for(columns, outcome):
    """The first bits of a word that chooses an outcome of an alias table. None stands for its spare one."""
    for column in range(len(columns.columns)):
        for unit in 0, 2**columns.unit_bits - 1:
            word = (column << columns.unit_bits | unit) << 64 - columns.column_bits - columns.unit_bits
            if columns.outcome_of(word) == outcome:
                return word
    raise LookupError(outcome)
