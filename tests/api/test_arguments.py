"""Parameters, sizes and `out`: numpy's rules, exact values, and errors that come before any effect."""

import inspect
import itertools
import math
import pickle
import pydoc
import re
import warnings
from decimal import Decimal
from fractions import Fraction as F

import gmpy2
import mpmath
import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import mutually_broadcastable_shapes

import exactrand
from support.laws import ORDINARY
from support.modes import same, state_of

ROWS = {row.method: row for row in reversed(ORDINARY) if not row.options}
NUMPYS = [row for row in ROWS.values() if hasattr(np.random.Generator, row.method)]


def fresh():
    return exactrand.default_rng(1)


def test_only_methods_known_to_be_exact_are_inherited():
    public = [name for name in dir(np.random.Generator) if not name.startswith("_")]
    inherited = {name for name in public if getattr(exactrand.Generator, name) is getattr(np.random.Generator, name)}
    assert inherited == {"bit_generator", "bytes"}


@pytest.mark.parametrize("name", [*(row.method for row in NUMPYS), "choice"])
def test_signatures_extend_numpys(name):
    """numpy states each signature at the top of its docstring."""
    text = re.search(rf"{name}\((.*?)\)\n", getattr(np.random.Generator, name).__doc__, re.S)[1]
    theirs = inspect.signature(eval(f"lambda self, {' '.join(text.split())}: 0")).parameters
    ours = inspect.signature(getattr(exactrand.Generator, name)).parameters
    for i, (key, parameter) in enumerate(theirs.items()):
        default = None if key in ("cov", "pvals") else parameter.default  # a keyword may stand in for these
        assert (list(ours)[i], ours[key].kind, ours[key].default) == (key, parameter.kind, default)
    assert all(p.kind is p.KEYWORD_ONLY for key, p in ours.items() if key not in theirs)


@pytest.mark.parametrize("size", [None, (), 0, 3, (2, 0), np.int8(2), [2, 3]], ids=repr)
@pytest.mark.parametrize("row", NUMPYS, ids=str)
def test_return_types_are_numpys(row, size):
    ours, theirs = row.draw(fresh(), size), row.draw(np.random.default_rng(1), size)
    assert (type(ours), np.shape(ours), np.asarray(ours).dtype) == (
        type(theirs),
        np.shape(theirs),
        np.asarray(theirs).dtype,
    )


def behaviour(rng, method, args):
    try:
        with warnings.catch_warnings(action="ignore"):
            return np.asarray(getattr(rng, method)(*args)).dtype
    except Exception as error:
        return type(error)


@pytest.mark.parametrize("row", [row for row in NUMPYS if row.args and not row.vector], ids=str)
def test_special_values_are_taken_or_refused_as_numpy_does(row):
    counts = {"binomial": 1, "hypergeometric": 3}.get(row.method, 0)
    for i, wrap in itertools.product(range(len(row.args)), [lambda x: x, lambda x: [x]]):
        for value in [-1, 0, 1] if i < counts else [math.nan, math.inf, -math.inf, -1.0, -0.0, 0.0, 1.0, 2.0]:
            if (row.method, value) == ("zipf", math.inf):
                continue  # numpy 2.0 never returns
            args, rng = (*row.args[:i], wrap(value), *row.args[i + 1 :]), fresh()
            ours = behaviour(rng, row.method, args)
            assert ours == behaviour(np.random.default_rng(1), row.method, args), args
            assert isinstance(ours, np.dtype) or state_of(rng) == state_of(fresh())


@pytest.mark.parametrize(
    ("method", "args", "value"),
    [
        ("normal", (math.nan, 1), math.nan),
        ("normal", (math.inf, 1), math.inf),
        ("normal", (3, 0), 3.0),
        ("exponential", (math.inf,), math.inf),
        ("gamma", (0, 5), 0.0),
        ("gamma", (math.inf,), math.inf),
        ("beta", (1, math.inf), 0.0),
        ("beta", (math.inf, 1), math.nan),
        ("pareto", (math.inf,), 0.0),
        ("power", (math.inf,), 1.0),
        ("weibull", (0,), 0.0),
        ("wald", (1, math.inf), 1.0),
        ("triangular", (-math.inf, 0, 1), -math.inf),
        ("uniform", (2, 2), 2.0),
        ("zipf", (math.inf,), 1),
        ("dirichlet", ([0, 2],), [0.0, 1.0]),
        ("dirichlet", ([0, 0],), [0.0, 0.0]),
        ("dirichlet", ([1, math.nan],), [math.nan] * 2),
    ],
)
def test_limits(method, args, value):
    assert same(getattr(fresh(), method)(*args), value)


def test_a_nan_in_an_array_spoils_only_its_own_sample():
    assert same(fresh().normal([1, math.nan, 0])[[0, 2]], fresh().normal([1, 7, 0])[[0, 2]])


READ_ONLY = np.broadcast_to(np.zeros(3), 3)
BAD = [
    (lambda r, o: r.normal(0, -1, out=o), ValueError, "scale.*-1.0"),
    (lambda r, o: r.normal(0, [1, -2, 1], out=o), ValueError, "scale.*-2.0"),
    (lambda r, o: r.normal(0, F(-1, 10**400), out=o), ValueError, "scale.*-1.0+e-400"),
    (lambda r, o: r.normal([1, 2], [1, 2, 3], out=o), ValueError, r"loc \(2,\), scale \(3,\)"),
    (lambda r, o: r.normal([1, 2], out=o), ValueError, "loc.*out"),
    (lambda r, o: r.normal([[1], [2]], size=3), ValueError, "loc.*size"),
    (lambda r, o: r.normal(size=4, out=o), ValueError, "size.*4"),
    (lambda r, o: r.normal(out=o, dtype=np.float32), TypeError, "out.*float32"),
    (lambda r, o: r.poisson(out=o), TypeError, "out.*int64"),
    (lambda r, o: r.normal(out=o[::2]), ValueError, "out.*contiguous"),
    (lambda r, o: r.normal(out=READ_ONLY), ValueError, "out.*writable"),
    (lambda r, o: r.normal(out=o.view(o.dtype.newbyteorder())), ValueError, "out.*byte order"),
    (lambda r, o: r.normal(out=[0.0]), ValueError, "out"),
    (lambda r, o: r.dirichlet([1, 2], out=o), ValueError, "out.*length 2"),
    (lambda r, o: r.normal(dtype=np.int64), TypeError, "dtype.*int64"),
    (lambda r, o: r.zipf(2, dtype="nonsense"), TypeError, "nonsense"),
    (lambda r, o: r.normal(method="polar", out=o), ValueError, "method.*'polar'"),
    (lambda r, o: r.normal(size=-1), ValueError, "size.*-1"),
    (lambda r, o: r.normal(size=2.0), TypeError, "size.*2.0"),
    (lambda r, o: r.normal(size=10**30), ValueError, "size.*limit"),
    (lambda r, o: r.normal(size=10**18), MemoryError, "allocate"),
    (lambda r, o: r.normal(Decimal("1e999999999"), out=o), ValueError, "loc.*65536 bits"),
    (lambda r, o: r.normal(0, Decimal("1e-999999999"), out=o), ValueError, "scale.*65536 bits"),
    (lambda r, o: r.normal(1 << 10**7, out=o), ValueError, "loc.*65536 bits"),
    (lambda r, o: r.normal(None), TypeError, "loc.*None"),
    (lambda r, o: r.normal(1j), TypeError, "loc.*1j"),
    (lambda r, o: r.normal("one"), ValueError, "loc.*one"),
    (lambda r, o: r.normal([[1], [1, 2]]), ValueError, "loc"),
    (lambda r, o: r.uniform([0, 2, 0], 1, out=o), ValueError, "low=2.0, high=1.0"),
    (lambda r, o: r.uniform(1 + F(1, 10**30), 1, out=o), ValueError, "high must not be below low"),
    (lambda r, o: r.poisson(1e19), ValueError, "lam.*1e\\+19"),
    (lambda r, o: r.poisson(1e12, method="sorted_permutations"), ValueError, "lam.*10000000"),
    (lambda r, o: r.geometric(1e-30, method="permutations"), ValueError, "p.*1e-07"),
    (lambda r, o: r.binomial(2**63, 0.5), OverflowError, "n.*9223372036854775808"),
    (lambda r, o: r.binomial(np.array([1.5]), 0.5), TypeError, "n.*1.5"),
    (lambda r, o: r.bernoulli(1 + F(1, 10**30)), ValueError, "p.*at most 1"),
    (lambda r, o: r.discrete_laplace(0.5), ValueError, "loc.*whole.*not shown"),
    (lambda r, o: r.discrete_laplace([1, 0.5]), ValueError, r"loc.*whole.*not shown> at loc\[1\]"),
    (lambda r, o: r.discrete_normal(0, -1), ValueError, "scale.*-1"),
    (lambda r, o: r.discrete_normal(0.5, 0.01, method="karney"), ValueError, "loc=<float not shown>, scale=0.01"),
    (lambda r, o: r.truncated_normal(0, 1, 2, 2, out=o), ValueError, "low=2.0"),
    (lambda r, o: r.dirichlet([1, -1, 1], out=o), ValueError, "alpha.*-1"),
    (lambda r, o: r.multinomial(5, [0.8, 0.8, 0]), ValueError, "pvals.*1.6"),
    (lambda r, o: r.multivariate_normal([0], [[math.nan]]), np.linalg.LinAlgError, "cov.*nan"),
    (lambda r, o: r.multivariate_normal(np.zeros(4097), np.broadcast_to(1, (4097, 4097))), ValueError, "cov.*4096"),
    (lambda r, o: r.multivariate_normal([0], [[1]], factor=[[1]]), ValueError, "not both cov=.*factor="),
    (lambda r, o: r.multivariate_normal([0]), TypeError, "one of cov, factor"),
    (lambda r, o: r.multivariate_normal([0], factor=[[[1]], [[math.inf]]]), ValueError, r"factor\[1\].*inf"),
    (lambda r, o: r.multivariate_normal([0], [[[1]], [[-1]]], check_valid="raise"), ValueError, r"cov\[1\]"),
    (lambda r, o: r.multivariate_normal([[0]] * 3, [[[1]]] * 2), ValueError, r"mean \(3,\), cov \(2,\)"),
    (lambda r, o: r.dirichlet([[1, 2], [3]]), ValueError, "alpha"),
    (lambda r, o: r.dirichlet([[1, 2], [3, -4]]), ValueError, r"alpha\[1\].*-4"),
    (lambda r, o: r.dirichlet(np.broadcast_to(1, 10**7 + 1)), ValueError, "alpha.*10000000"),
    (lambda r, o: r.dirichlet([[1, 2]] * 2, 3), ValueError, "alpha.*size"),
    (lambda r, o: r.categorical([[[1, 2]], [[0, 0]]]), ValueError, r"weights\[1, 0\].*all zeros"),
    (lambda r, o: r.categorical(log_weights=[[1, 2], [0, math.nan]]), ValueError, r"log_weights\[1\].*nan"),
    (lambda r, o: r.categorical(log_weights=[[1, math.inf], [0, 0]]), ValueError, r"log_weights\[0\].*inf"),
    (lambda r, o: r.multinomial(5, log_weights=[[1], [-math.inf]]), ValueError, r"log_weights\[1\].*above -inf"),
    (lambda r, o: r.multinomial(5, [1], weights=[1]), ValueError, "not both pvals=.*weights="),
    (lambda r, o: r.multinomial([1, 2, 3], weights=[[1], [1]]), ValueError, r"n \(3,\), weights \(2,\)"),
]


@pytest.mark.parametrize(("call", "error", "text"), BAD)
def test_bad_input_names_itself_and_changes_nothing(call, error, text):
    rng, out = fresh(), np.ones(3)
    with pytest.raises(error, match=text):
        call(rng, out)
    assert state_of(rng) == state_of(fresh())
    assert (out == 1).all()


def test_a_count_with_a_fraction_is_cut_but_not_in_silence():
    with pytest.warns(RuntimeWarning, match="n is cut") as caught:
        assert fresh().binomial(10.7, 1) == 10
    assert caught[0].filename == __file__
    assert fresh().binomial(1e6, 1) == 10**6


@pytest.mark.parametrize(
    "convert",
    [
        list,
        tuple,
        pd.Series,
        lambda x: np.repeat(x, 2)[::2],
        lambda x: x[::-1].copy()[::-1],
        lambda x: x.astype(x.dtype.newbyteorder()),
        lambda x: np.frombuffer(b"\0" + x.tobytes(), x.dtype, offset=1),
        *(lambda x, kind=kind: x.astype(kind) for kind in (np.float32, np.float16, np.longdouble, np.uint8, object)),
        *(lambda x, kind=kind: [kind(int(v)) for v in x] for kind in (F, Decimal, gmpy2.mpq, gmpy2.mpfr, mpmath.mpf)),
    ],
)
def test_containers_and_number_types(convert):
    values = np.arange(1.0, 40)
    assert same(fresh().normal(convert(values), convert(values)), fresh().normal(values, values))
    assert same(fresh().binomial(convert(values), 0.5), fresh().binomial(values.astype(int), 0.5))
    assert same(fresh().choice(39, 50, weights=convert(values)), fresh().choice(39, 50, weights=values))


@given(st.integers(2**53, 2**62))
def test_no_parameter_is_rounded(n):
    for loc in n, np.int64(n), np.array(n), [n], np.array([n]), np.array([n], np.uint64), F(n), Decimal(n):
        assert fresh().discrete_laplace(loc, 1e-9) == n
    assert fresh().discrete_normal([n, 0.25], 1e-9)[0] == n
    if np.finfo(np.longdouble).nmant >= 63:
        assert fresh().discrete_laplace(np.array([n], np.longdouble), 1e-9) == n


@given(st.fractions(-(10**6), 10**6), st.integers(-1100, 1000))
def test_a_parameter_is_rounded_once(x, exponent):
    x *= F(2) ** exponent
    assert fresh().normal(x, 0) == float(x)
    with gmpy2.ieee(32):
        assert fresh().normal(x, 0, dtype=np.float32) == float(gmpy2.mpfr(gmpy2.mpq(x)))


@given(mutually_broadcastable_shapes(num_shapes=2, min_side=0, max_side=4), st.booleans())
def test_broadcasting_is_scalar_calls_in_c_order(shapes, with_size):
    shape, scale = (np.arange(math.prod(s)).reshape(s) / 2 for s in shapes.input_shapes)
    size = (2, *shapes.result_shape) if with_size else shapes.result_shape
    rng = fresh()
    expected = [rng.gamma(*pair) for pair in zip(*(np.broadcast_to(x, size).flat for x in (shape, scale)), strict=True)]
    assert same(fresh().gamma(shape, scale, size if with_size else None), np.reshape(expected, size))


def test_broadcasting_over_many_chunks():
    loc, scale = np.arange(300.0)[:, None], [F(1, 3), *range(1, 400)]
    flat = [np.broadcast_to(x, (300, 400)).ravel() for x in (loc, np.array(scale))]
    assert same(fresh().normal(loc, scale).ravel(), fresh().normal(*flat))
    rng, chances = fresh(), [[0.2, 0.8], [0.9, 0.1]]
    assert same(
        fresh().multinomial([[5], [500]], chances), [[rng.multinomial(n, p) for p in chances] for n in (5, 500)]
    )


@pytest.mark.parametrize("row", ROWS.values(), ids=str)
def test_out_is_filled_and_returned(row):
    for dtype in [np.int64, object] if row.integer else [np.float64, np.float32, np.float16]:
        expected = row.draw(fresh(), (2, 5), dtype=dtype)
        out = np.zeros_like(expected)
        assert row.draw(fresh(), dtype=dtype, out=out) is out
        assert same(out, expected)
        assert expected.dtype == dtype
        assert np.array_equal(row.draw(fresh(), dtype=dtype), expected[0, 0])


def test_out_may_be_a_parameter():
    x = np.arange(1.0, 1001)
    assert same(fresh().normal(x[::-1].copy(), x), fresh().normal(x[::-1], x, out=x))


def test_methods_work_as_python_functions_do():
    class Doubled(exactrand.Generator):
        def normal(self, *args, **options):
            return 2 * super().normal(*args, **options)

    assert Doubled(np.random.PCG64(1)).normal(scale=3) == 2 * fresh().normal(0, 3)
    assert pickle.loads(pickle.dumps(fresh().gamma))(2) == exactrand.Generator.gamma(fresh(), shape=2)
    assert "normal(self,loc" in "".join(pydoc.render_doc(exactrand.Generator.normal, renderer=pydoc.plaintext).split())
    for call in (
        lambda r: r.gamma(),
        lambda r: r.gamma(1, shape=1),
        lambda r: r.gamma(1, 1, 1, 1),
        lambda r: r.gamma(k=1),
    ):
        with pytest.raises(TypeError, match="gamma"):
            call(fresh())
