"""`exactrand.stats` and scipy.stats under `install()` behave as scipy does, and are never approximate in silence."""

import copy
import inspect
import pickle
import warnings
from types import SimpleNamespace

import numpy as np
import pandas as pd
import pytest
import scipy.stats
from hypothesis import given
from hypothesis import strategies as st
from hypothesis.extra.numpy import array_shapes

import exactrand
from exactrand import InexactWarning
from exactrand._api.stats import univariate
from support.fit import cdf_of, fits, has_share
from support.modes import same, state_of
from support.scipy_laws import APPROXIMATE, EXAMPLES, outcome
from support.scripts import RUNNER, run_script

ours, scipys = exactrand.stats, scipy.stats


def test_it_has_every_name_and_what_does_not_sample_is_scipys():
    assert ours.__all__ == scipys.__all__
    for name in scipys.__all__:
        mine, theirs = getattr(ours, name), getattr(scipys, name)
        assert mine is theirs or not any(hasattr(theirs, x) for x in ("correction", "__path__"))
        assert mine.__doc__ == theirs.__doc__ or name == "distributions"
        assert mine is not theirs or not hasattr(theirs, "rvs") or name == "MonteCarloMethod"
    assert ours.ttest_ind is scipys.ttest_ind
    assert ours.distributions.gamma is ours.gamma
    assert ours.gamma.fit([1, 2, 4, 4.5]) == scipys.gamma.fit([1, 2, 4, 4.5])


@pytest.mark.parametrize("name", EXAMPLES)
def test_types_and_shapes_are_scipys(name):
    shapes, mine, theirs = EXAMPLES[name], getattr(ours, name), getattr(scipys, name)
    by_name = dict(zip((theirs.shapes or "").replace(",", " ").split(), shapes, strict=True))
    for call in [
        lambda law: law.rvs(*shapes),
        lambda law: law.rvs(**by_name, size=(2, 1)),
        lambda law: law.rvs(*shapes, [1, 2]),
        lambda law: law(*shapes, loc=1).rvs(1, 3),
        lambda law: law.rvs(*shapes, nonsense=1),
    ]:
        assert outcome(lambda call=call: call(mine)) == outcome(lambda call=call: call(theirs))
    assert same(mine(*shapes).rvs(3, random_state=1), mine.rvs(*shapes, size=3, random_state=1))
    assert isinstance(mine, type(theirs)) and mine.mean.__doc__ == theirs.mean.__doc__


SHAPES = array_shapes(min_dims=0, max_dims=3, min_side=1, max_side=2)


@pytest.mark.parametrize("name", ["gamma", "binom", "hypergeom", "skellam", "randint", "levy_stable", "poisson_binom"])
@given(first=SHAPES, loc=SHAPES, size=st.none() | st.integers(1, 2) | SHAPES)
def test_broadcasting_is_scipys(name, first, loc, size):
    value, *others = EXAMPLES[name]
    arguments = np.full((*first, *np.shape(value)), value), *others, np.ones(loc, int)
    wanted = outcome(lambda: getattr(scipys, name).rvs(*arguments, size=size))
    found = outcome(lambda: getattr(ours, name).rvs(*arguments, size=size))
    if name in ("levy_stable", "poisson_binom", "randint") and wanted != found:  # which read their arrays otherwise
        assert wanted in (TypeError, ValueError) or np.prod(wanted[1]) == np.prod(found[1])
    else:
        assert found == wanted


@pytest.mark.parametrize(
    ("name", "arguments", "message"),
    [
        ("gamma", ([1, -2],), r"Domain error in arguments of gamma: a must be above 0, got -2.0 at a\[1\]"),
        ("gamma", (np.nan,), "Domain error.*got nan"),
        ("norm", (0, -1), "Domain error.*scale must be at least 0, got -1"),
        ("truncnorm", (2, 1), "Domain error.*b must be above a, got a=2.0, b=1.0"),
        ("binom", (2.5, 0.5), "Domain error.*n must be a whole number.*2.5"),
        ("hypergeom", (5, [2, 6], 1), "Domain error.*M=5, n=6, N=1"),
        ("skellam", (1, 0), "Domain error.*mu2 must be above 0"),
        ("randint", (3, 3), "Domain error"),
        ("poisson_binom", ([0.5, 1.5],), "Domain error.*1.5"),
        ("poisson", (1, np.nan), "^loc must be"),
        ("poisson", (1e19,), "^mu must be at least 0 and at most 9223372006484770816, got 1e"),
        ("irwinhall", (10**8,), "^n must be.*at most 4194304"),
        ("norm", ([1, 2], 1, 3), "size does not match the broadcast shape"),
        ("poisson", (1, [1, 2], 3), "size does not match the broadcast shape"),
    ],
)
def test_a_bad_call_is_refused_before_a_word_is_drawn(stats, name, arguments, message):
    with pytest.raises(ValueError, match=message):
        getattr(stats, name).rvs(*arguments, random_state=(rng := np.random.default_rng(1)))
    assert state_of(rng) == state_of(np.random.default_rng(1))


def test_any_random_state(stats):
    legacy, modern = exactrand.RandomState(7).gamma(2.5, 3, 4), exactrand.default_rng(7).gamma(2.5, 3, 4)
    for source in 7, np.int8(7), np.random.RandomState(7), exactrand.RandomState(7):
        assert same(stats.gamma.rvs(2.5, scale=3, size=4, random_state=source), legacy)
    for source in np.random.default_rng(7), exactrand.default_rng(7):
        assert same(stats.gamma.rvs(2.5, scale=3, size=4, random_state=source), modern)
    for source in None, np.random:
        np.random.seed(7)
        assert same(stats.gamma.rvs(2.5, scale=3, size=4, random_state=source), legacy)
    frozen = stats.gamma(2.5, scale=3)
    frozen.random_state = 7
    assert same(frozen.rvs(4), legacy)
    with pytest.raises(ValueError, match="cannot be used to seed"):
        stats.gamma.rvs(2.5, random_state="7")


def test_other_kinds_of_number(stats):
    wanted = stats.binom.rvs([10, 20], 0.25, loc=1, random_state=1)
    for n in pd.Series([10.0, 20.0]), np.array([10, 20], np.uint8), np.ma.array([10, 20]), np.array([[10.0, 20.0]]):
        assert same(stats.binom.rvs(n, np.float32(0.25), loc=1.0, random_state=1), wanted)
    assert np.isnan(stats.norm.rvs(np.nan))


@pytest.mark.parametrize("source", [np.random.RandomState, np.random.default_rng])
def test_randint_has_scipys_values(source):
    assert same(*(module.randint.rvs(-3, 40, size=9, random_state=source(1)) for module in (ours, scipys)))


def test_erlang_warns_of_a_fraction(stats):
    with pytest.warns(RuntimeWarning, match="non-integer value"):
        stats.erlang.rvs([2, 2.5])


def test_the_loc_of_a_count(stats):
    counts = stats.poisson.rvs(3, size=50, random_state=1)
    with pytest.warns(InexactWarning, match=r"rvs\(...\) \+ loc"):
        assert same(stats.poisson.rvs(3, loc=-2.5, size=50, random_state=1), (counts - 2.5).astype(np.int64))
    with pytest.warns(RuntimeWarning, match="saturates"):
        shifted = stats.poisson.rvs(3, loc=2**63 - 3, size=50, random_state=1)
    assert same(shifted, np.minimum(counts, 2) + (2**63 - 3))
    with pytest.warns(RuntimeWarning, match="saturates"):
        assert stats.skellam.rvs(1e-9, 99, loc=-(2**63)) == -(2**63)


def test_given_values(stats):
    law = stats.rv_discrete(values=([0.5, 2, 7], [0.25, 0.75, 0]))
    assert has_share(law.rvs(loc=1, size=9999, random_state=1) == 1.5, 0.25)
    assert type(law.rvs()) is np.float64 and isinstance(law, stats.rv_discrete)
    assert same(
        law.rvs(size=9, random_state=1),
        law.xk[exactrand.Generator(np.random.RandomState(1)._bit_generator).categorical(law.pk, 9)],
    )


def test_rows_of_chances_over_several_stretches(stats):
    chances = np.repeat(np.linspace(0, 1, 700)[:, None], 900, axis=1)
    flips = exactrand.default_rng(1).bernoulli(chances)
    assert same(stats.poisson_binom.rvs(chances, random_state=np.random.default_rng(1)), flips.sum(axis=1))


@pytest.mark.parametrize("again", [lambda x: pickle.loads(pickle.dumps(x)), copy.copy, copy.deepcopy])
def test_copies_stay_exact(stats, again):
    stable = stats.levy_stable(1.5, 0.5)
    stable.parameterization = "S0"
    for law in stats.norm, stats.gennorm(1000, 2), stats.poisson(3), stable, stats.dirichlet([1e-3, 1e-3]):
        assert type(again(law)) is type(law)
        assert same(again(law).rvs(size=9, random_state=1), law.rvs(size=9, random_state=1))
    x = ours.Normal(mu=1, sigma=2)  # a copy of scipy's is a standard normal
    assert same(again(x).sample(9, rng=1), exactrand.default_rng(1).normal(1, 2, 9))


def test_type_checks_hold_both_ways():
    class Own(ours.rv_continuous):
        pass

    for module in ours, scipys:
        assert isinstance(ours.norm, module.rv_continuous) and isinstance(module.norm, ours.rv_continuous)
        assert isinstance(ours.Normal(), module.Normal) and issubclass(Own, module.rv_continuous)
        assert not isinstance(module.norm, (Own, ours.rv_discrete))
    assert repr(ours.Normal(mu=1, sigma=2)) == repr(scipys.Normal(mu=1, sigma=2))
    assert inspect.signature(ours.gaussian_kde.resample) == inspect.signature(scipys.gaussian_kde.resample)


@pytest.mark.parametrize(
    ("make", "method", "arguments"),
    [
        (lambda stats: stats.Normal(), "normal", ()),
        (lambda stats: stats.Normal(mu=[1, 2], sigma=3), "normal", ([1, 2], 3)),
        (lambda stats: stats.Uniform(a=1, b=4), "uniform", (1, 4)),
        (lambda stats: stats.Uniform(a=1.0, b=4.0, validation_policy="skip_all"), "uniform", (1, 4)),
        (lambda stats: stats.Logistic(), "logistic", ()),
        (lambda stats: stats.Binomial(n=9, p=0.3), "binomial", (9, 0.3)),
    ],
)
def test_normal_and_its_kin_are_exact(stats, make, method, arguments):
    values = make(stats).sample(5, rng=1)
    assert values.dtype == np.float64 and np.ndim(make(stats).sample()) == values.ndim - 1
    assert values.tolist() == getattr(exactrand.default_rng(1), method)(*arguments, size=values.shape).tolist()


@pytest.mark.parametrize("source", [lambda module: module.RandomState(1), lambda module: module.default_rng(1)])
@pytest.mark.parametrize(
    ("name", "arguments"),
    [("dirichlet", ([0.1, 2],)), ("multinomial", (9, [0.25, 0.75])), ("multivariate_normal", ([0, 1], np.eye(2)))],
)
def test_vector_laws_that_only_call_the_generator_are_exact(stats, name, arguments, source):
    law, wanted = getattr(stats, name), getattr(source(exactrand), name)(*arguments, 4)
    assert same(law.rvs(*arguments, size=4, random_state=source(np.random)), wanted)
    assert same(law(*arguments, seed=source(np.random)).rvs(4), wanted)


def subclass_of(base):
    return type("Own", (base,), {"_ppf": lambda self, q: q})(name="own")


EYE = np.eye(2)
INEXACT = {
    **{
        name: lambda s, name=name: getattr(s, name).rvs(*[9, 4, 3, 2][: getattr(s, name).numargs])
        for name in sorted(APPROXIMATE)
    },
    "frozen": lambda s: s.ksone(9).rvs(),
    "subclass": lambda s: subclass_of(s.rv_continuous).rvs(),
    "subclass of a count": lambda s: subclass_of(s.rv_discrete)().rvs(),
    "subclass of a law": lambda s: subclass_of(type(s.norm)).rvs(),
    "histogram": lambda s: s.rv_histogram(([1, 2], [0, 1, 2])).rvs(),
    "kde": lambda s: s.gaussian_kde(EYE[:, [0, 1, 1]] * [1, 2, 3]).marginal(0).resample(2),
    "truncate": lambda s: s.truncate(s.Normal(), lb=1).sample(),
    "arithmetic": lambda s: abs(1 / s.exp(2 * s.Normal() + 1)).sample(),
    "order": lambda s: s.order_statistic(s.Normal(), r=1, n=2).sample(),
    "mixture": lambda s: s.Mixture([s.Normal(), 2 * s.Normal()]).sample(9),
    "made": lambda s: s.make_distribution(s.gamma)(a=2).sample(),
    "method": lambda s: s.Normal().sample(method="inverse_transform"),
    "quasi": lambda s: s.Normal().sample(2, rng=s.qmc.Sobol(1)),
    "own covariance": lambda s: s.multivariate_normal(
        cov=type("Own", (type(s.Covariance.from_cholesky(EYE)),), {})(EYE)
    ).rvs(),
    "matrix_t": lambda s: s.matrix_t.rvs(EYE, df=3),
    "rotation": lambda s: s.special_ortho_group.rvs(2),
    "nested": lambda s: s.normal_inverse_gamma().rvs(),
}


@pytest.mark.parametrize("name", INEXACT)
def test_an_approximate_sampler_warns_once_at_the_users_line(stats, name):
    with pytest.warns(InexactWarning, match="is approximate. For an exact one") as caught:
        for _ in range(3):
            with warnings.catch_warnings():  # which wipes Python's own record
                pass
            INEXACT[name](stats)
    assert [x.filename for x in caught] == [__file__]
    for _ in range(2):
        with pytest.raises(InexactWarning):
            INEXACT[name](stats)


def test_each_vector_law_is_covered(stats):
    exact = {"dirichlet", "multinomial", "multivariate_hypergeom", "multivariate_normal", "multivariate_t"}
    exact |= {"matrix_normal", "wishart", "invwishart", "uniform_direction", "vonmises_fisher"}
    names = {name for name in stats.__all__ if {"_get_random_state", "rvs"} <= {*dir(getattr(stats, name))}}
    for name in names - exact:
        with pytest.raises(InexactWarning, match=name):
            getattr(stats, name).rvs()
    assert exact < names


def test_a_warning_from_inside_scipy_names_the_users_line(stats):
    with pytest.warns(InexactWarning) as caught:
        stats.monte_carlo_test([0.1, 0.2], stats.ksone(3).rvs, np.mean, n_resamples=2)
        stats.monte_carlo_test([0.1, 0.2], stats.ksone(3).rvs, np.mean, n_resamples=2)
    assert [x.filename for x in caught] == [__file__] * 2


def test_classes_and_submodules_are_found_by_their_names():
    from exactrand.stats.distributions import gamma
    from exactrand.stats.qmc import Sobol

    assert Sobol is scipys.qmc.Sobol and gamma is ours.gamma
    for thing in (
        type(ours.norm),
        type(ours.Normal()),
        ours.gaussian_kde.resample,
        ours.rv_continuous.rvs,
        ours.truncate,
    ):
        assert pickle.loads(pickle.dumps(thing)) is thing
    assert inspect.signature(ours.gaussian_kde) == inspect.signature(scipys.gaussian_kde)
    assert not hasattr(ours, "sampling")


def test_the_ends_of_int64(stats):
    assert stats.randint.rvs(2**63 - 1, 2**63) == 2**63 - 1
    assert stats.randint.rvs(2**63 - 1, 2**63, loc=-1) == stats.binom.rvs(2**63 - 1, 1, loc=-1) == 2**63 - 2
    assert stats.rv_discrete(values=([2**63 - 1], [1])).rvs(loc=-1) == 2**63 - 2
    law = stats.rv_discrete(values=([2**63 - 2], [1]))
    assert same(law.rvs(loc=-1), np.int64(2**63 - 3))
    with pytest.warns(RuntimeWarning, match="saturates"):
        assert law.rvs(loc=5, size=2).tolist() == [2**63 - 1] * 2


def test_a_law_with_other_shapes_in_a_later_scipy_has_no_door():
    assert univariate._door("gamma", SimpleNamespace(shapes="a"))
    assert not univariate._door("gamma", SimpleNamespace(shapes="a, b"))
    assert not univariate._door("newcomer", SimpleNamespace(shapes="a"))


def test_install_reaches_an_earlier_method_and_is_undone():
    earlier, signature = scipys.gennorm(1000).rvs, inspect.signature(scipys.gaussian_kde.resample)
    bound, before = scipys.vonmises.rvs, earlier(9, 1)
    exactrand.install()
    try:
        assert same(earlier(9, 1), ours.gennorm.rvs(1000, size=9, random_state=1))
        assert same(bound(2, random_state=1), ours.vonmises.rvs(2, random_state=1))
        assert inspect.signature(scipys.gaussian_kde.resample) == signature
        assert b"exactrand" not in pickle.dumps(scipys.gamma(2))
    finally:
        exactrand.uninstall()
    assert same(earlier(9, 1), before)


def test_scipys_own_functions_take_our_laws(stats):
    sample = stats.lomax.rvs(3, size=40, random_state=1)
    assert stats.goodness_of_fit(stats.norm, sample, n_mc_samples=9, rng=1).null_distribution.shape == (9,)
    assert stats.fit(stats.lomax, sample, [(1, 9)]).params.c > 1
    assert fits(lambda size: stats.t(4).rvs(size, size), cdf_of(stats.t(4)), 9999)


SCRIPT = """
    import sys
    {start}
    from scipy import stats
    {end}
    from joblib import Parallel, delayed
    draw = delayed(stats.gennorm(1000).rvs)
    print(stats.gennorm.rvs(1000, random_state=1), Parallel(2)([draw(random_state=1)])[0])
"""


@pytest.mark.parametrize(
    ("start", "end", "options"),
    [
        ("import exactrand; exactrand.install(); assert 'scipy' not in sys.modules", "", ()),
        ("", "import exactrand; exactrand.install()", ()),
        ("", "", RUNNER),
    ],
    ids=["before", "after", "runner"],
)
def test_any_order_of_imports_and_in_workers(start, end, options, tmp_path):
    printed = run_script(tmp_path, SCRIPT.format(start=start, end=end), *options)
    assert printed.split() == [str(ours.gennorm.rvs(1000, random_state=1))] * 2


def test_a_law_is_traced_at_its_first_use_and_scipy_is_optional(tmp_path):
    script = """
        import sys
        import exactrand
        sys.modules["scipy"] = None
        try:
            from exactrand import stats
        except ImportError as error:
            print(error)
        del sys.modules["scipy"]
        from exactrand._distributions import tracing
        explore, traced = tracing.explore, []
        tracing.explore = lambda *arguments: traced.append(1) or explore(*arguments)
        from exactrand.stats import *
        print(len(traced), lomax.rvs(2, size=2).size, len(traced))
    """
    assert run_script(tmp_path, script) == "exactrand.stats needs scipy: run `pip install scipy`\n0 2 1\n"
