"""Both generators get the same arguments, in many forms. Type, dtype, shape and exception class must agree.

What differs on purpose is named here, and explained in docs/moving-from-numpy.md.
"""

import array
import itertools
import math
import tracemalloc
import warnings
from decimal import Decimal
from fractions import Fraction as F

import astropy.units as u
import numpy as np
import pandas as pd
import pint
import pytest

import exactrand
from support.laws import ORDINARY
from support.modes import same

UNITS = pint.UnitRegistry()
ROWS = {row.method: row for row in reversed(ORDINARY) if not row.options and hasattr(np.random.Generator, row.method)}
COUNTS = {"binomial": 1, "hypergeometric": 3, "multinomial": 1}  # how many of the first parameters are counts


class OnlyFloat:
    def __init__(self, x):
        self.x = x

    def __float__(self):
        return float(self.x)


FORMS = {
    "plain": lambda x: x,
    "numpy scalar": lambda x: np.array(x)[()],
    "0-d": np.array,
    "0-d object": lambda x: np.array(x, object),
    "list": lambda x: [x, x],
    "tuple": lambda x: (x,),
    "nested": lambda x: [[x], [x]],
    "list of 0-d": lambda x: [np.array(x)] * 2,
    "empty": lambda x: np.array([x])[:0],
    "ragged": lambda x: [[x], [x, x]],
    "array.array": lambda x: array.array("q" if isinstance(x, int) else "d", [x]),
    "memoryview": lambda x: memoryview(np.array([x])),
    "matrix": lambda x: np.matrix([[x]]),
    "Series": lambda x: pd.Series([x, x]),
    "nullable Series": lambda x: pd.Series([x, x]).convert_dtypes(),
    "DataFrame": lambda x: pd.DataFrame({"a": [x], "b": [x]}),
    "Fraction": F,
    "Decimal": Decimal,
    "masked": lambda x: np.ma.masked,
    "masked 0-d": lambda x: np.ma.array(x, mask=True),
    "unmasked 0-d": lambda x: np.ma.array(x),
    "masked array": lambda x: np.ma.array([x, x], mask=[False, True]),
    "list with masked": lambda x: [x, np.ma.masked],
    "astropy number": lambda x: u.Quantity(x, dtype=type(x)),
    "astropy length": lambda x: u.Quantity(x, u.m, dtype=type(x)),
    "astropy lengths": lambda x: u.Quantity([x], u.m, dtype=type(x)),
    "list of astropy lengths": lambda x: [x * u.m],
    "pint number": lambda x: UNITS.Quantity(x),
    "pint length": lambda x: x * UNITS.m,
    "pint lengths": lambda x: np.array([x]) * UNITS.m,
    "None": lambda x: None,
    "list with None": lambda x: [x, None],
    "complex": complex,
    "complex array": lambda x: np.array([x], complex),
    "word": lambda x: "one",
    "digits": str,
    "dict": lambda x: {x: x},
    "set": lambda x: {x},
    "iterator": lambda x: iter([x]),
    "date": lambda x: np.array(["2026-01-01"], "M8[D]"),
    "only __float__": OnlyFloat,
}
DELIBERATE = {"only __float__", "0-d object"}
# Forms that we always refuse here, where numpy reads the bare number or raises another class.
REFUSED = {
    "count": {"masked", "masked 0-d", "list with masked", "astropy lengths"},
    "binomial": {"astropy lengths"},
    "negative_binomial": {"None", "digits", "masked 0-d", "pint length"},
    "uniform": {"astropy lengths"},
}

SIZES = [
    *(None, 0, 3, (), (2, 0), [2, 3], np.int8(2), np.array(2), np.array([2, 3]), range(1, 3), pd.Series([2, 3])),
    *(-1, (2, -1), 2.0, (2.0,), "2", {2}, {2: 3}, (None,), [[2]], 2**70, (1,) * 65, np.array([2.0]), F(2)),
]


def behaviour(rng, method, *args, **options):
    try:
        with warnings.catch_warnings(action="ignore"):
            result = getattr(rng, method)(*args, **options)
    except Exception as error:
        return next(kind for kind in type(error).__mro__ if kind.__module__ == "builtins")
    return type(result), np.asarray(result).dtype, np.shape(result)


def generators():
    return exactrand.default_rng(1), np.random.default_rng(1)


@pytest.mark.parametrize("row", [row for row in ROWS.values() if row.args and not row.vector], ids=str)
def test_forms_of_a_parameter(row):
    differences = {}
    for (i, given), (name, form) in itertools.product(enumerate(row.args), FORMS.items()):
        is_count = i < COUNTS.get(row.method, 0)
        if name in DELIBERATE:
            continue
        with warnings.catch_warnings(action="ignore"):
            args = [*row.args[:i], form(given if is_count else float(given)), *row.args[i + 1 :]]
        ours, theirs = (behaviour(rng, row.method, *args) for rng in generators())
        if name in REFUSED.get("count" if is_count else row.method, ()):
            assert ours in (TypeError, ValueError), name
        elif ours != theirs:
            differences[i, name] = ours, theirs
    assert not differences


@pytest.mark.parametrize("row", ROWS.values(), ids=str)
def test_forms_of_size(row):
    differences = {}
    for size in [*SIZES, itertools.count(), iter([2])]:
        ours = behaviour(exactrand.default_rng(1), row.method, *row.args, size=size)
        if row.vector and isinstance(size, np.ndarray) and size.ndim == 0:
            continue  # only some of numpy's take it
        # numpy's vector methods each read size in a way of their own, and some never end on an iterator.
        model = ROWS["normal"] if row.vector and isinstance(ours, type) else row
        if ours != (theirs := behaviour(np.random.default_rng(1), model.method, *model.args, size=size)):
            differences[repr(size)] = ours, theirs
    assert not differences


@pytest.mark.filterwarnings("ignore:.*masked element", "ignore::pint.UnitStrippedWarning")
def test_masks_and_units_give_numpys_value():
    rng = exactrand.default_rng(1)
    assert math.isnan(rng.normal(5, np.ma.masked))
    assert rng.normal(50 * u.percent, 0) == rng.normal([50 * u.percent], 0) == 0.5
    assert rng.normal(UNITS.Quantity(50, "percent"), 0) == 0.5
    assert same(exactrand.default_rng(1).poisson(5 / u.s * (2 * u.min), 9), exactrand.default_rng(1).poisson(600.0, 9))
    assert not any(exactrand.Coins(1).bernoulli(1e-9 * u.percent) for _ in range(9))
    with pytest.raises(ValueError, match=r"lam.*nan"):
        rng.poisson(np.ma.masked)
    for length in 3 * u.m, 3 * UNITS.m:
        with pytest.raises(TypeError, match="loc must be a pure number"):
            rng.normal(length)


@pytest.mark.filterwarnings("ignore:.*masked element")
@pytest.mark.parametrize("scalar", [50 * u.percent, np.ma.masked])
def test_a_scalar_whose_unit_or_mask_numpy_would_drop_is_refused(scalar):
    with pytest.raises(TypeError, match="loc must be a pure number when another parameter is an array"):
        exactrand.default_rng(1).normal(scalar, [1, 2])


def test_integers_in_tables_are_not_rounded():
    rng, odd = exactrand.default_rng(1), 2**53 + 1
    assert rng.discrete_normal(pd.DataFrame({"a": [odd], "b": [0.25]}), 1e-9).tolist() == [[odd, 0]]
    assert rng.discrete_normal(pd.Series([odd], dtype="Int64"), 1e-9) == odd
    with_a_gap = pd.Series([odd, None], dtype="Int64")  # odd lies midway between two doubles
    assert set(rng.normal(with_a_gap, 1e-9, (50, 2))[:, 0]) == {odd - 1, odd + 1}


def test_a_list_of_float16_raises_no_warning():
    assert exactrand.default_rng(1).normal([np.float16(1), np.float16(2)], 0).tolist() == [1, 2]


@pytest.mark.parametrize(
    "call",
    [
        lambda rng: rng.gamma(np.linspace(0, 2, 30000)[:, None], np.ones(30000), size=5),
        lambda rng: rng.gamma(np.broadcast_to(np.float32(1), (30000, 30000)), out=np.empty(5)),
        lambda rng: rng.binomial(np.broadcast_to(1, (30000, 30000)), [0.5, 0.5]),
        lambda rng: rng.uniform(np.zeros((30000, 1)), np.ones(30000), size=-1),
    ],
)
def test_shapes_are_checked_before_memory_is_taken(call):
    tracemalloc.start()
    try:
        with pytest.raises(ValueError, match=r"broadcast|negative"):
            call(exactrand.default_rng(1))
        assert tracemalloc.get_traced_memory()[1] < 2**22
    finally:
        tracemalloc.stop()


def test_setstate_takes_a_bit_generators_state():
    rng = exactrand.default_rng(1)
    state, first = rng.bit_generator.state, rng.normal()
    rng.__setstate__(state)
    assert rng.normal() == first
    assert not vars(rng)
