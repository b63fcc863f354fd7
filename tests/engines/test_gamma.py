"""Uniforms just beside a threshold that mpmath gives. A filter must leave each open, or decide it rightly."""

from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from scipy import stats

import exactrand
from exactrand._distributions.gamma_family import _nearly_exponential
from exactrand._distributions.tracing import formula, positive
from exactrand._engines.cells.table import NORMAL
from exactrand._fill.driver import sample
from support import reference
from support.counts import real
from support.modes import MODES
from support.tapes import ONES, Tape, seeded


@pytest.fixture(autouse=True)
def high_precision():
    with mpmath.workprec(400):
        yield


def attempts(shape, count, gaps):
    """The words of each, its value, and whether it is kept. Its uniform is some gap from the edge.

    Marsaglia and Tsang state their test as log U < Z**2 / 2 + d - d V + d log V.
    """
    d, words = real(F(shape) - F(1, 3)), seeded(1)
    usual = (word for word in words if NORMAL.coarse_outcome(word) is not None)
    for first in [next(usual) for _ in range(count)]:
        second = next(words)
        size = reference.cell_variate(Tape([first, second]), NORMAL, long=True)[0][0]
        z = real(-size if first % 2 else size)
        v = (1 + z / mpmath.sqrt(9 * d)) ** 3
        edge = int(mpmath.exp(z * z / 2 + d - d * v + d * mpmath.log(v)) * 2**64) if v > 0 else 0
        for gap in (sign * size for size in gaps for sign in (-1, 1)):
            if 0 <= edge + gap <= ONES:
                yield [first, second, edge + gap], float(d * v), gap < 0


@MODES
@pytest.mark.parametrize("shape", [1.001, 2.5, 400])
def test_gamma_beside_its_chance_of_acceptance(shape, mode):
    for words, value, is_kept in attempts(shape, 60, [2, 2**24, 2**44]):
        with mode():
            found = exactrand.Generator(tape := Tape(words)).standard_gamma(shape)
        assert (tape.used == 3) == is_kept
        assert (found == value) == is_kept


@pytest.mark.parametrize("shape", [1.001, 2.5, 400])
def test_a_long_call_of_attempts_beside_their_chances(shape):
    """Only a long call has the words in hand to judge by series."""
    all_words, values, are_kept = zip(*attempts(shape, 600, [2**30, 2**44, 2**52, 2**58]), strict=True)
    expected = np.compress(are_kept, values)
    found = exactrand.Generator(Tape(np.array(all_words, np.uint64).flat)).standard_gamma(shape, len(expected))
    assert found.tolist() == expected.tolist()


@pytest.mark.parametrize("shape", [0.3, 0.9, 1.2, 4])
def test_the_method_for_shapes_near_one_is_right_far_from_one_too(shape):
    """There a fault in its algebra would show."""
    law = formula(positive("shape"))(_nearly_exponential)
    values = sample(law, np.random.PCG64(1), (shape,), 300_000, None, None)
    assert stats.kstest(values, stats.gamma(shape).cdf).pvalue > 1e-3
