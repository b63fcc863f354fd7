"""Each univariate law of exactrand.stats has scipy's law, rounded once, and keeps the rules of every sampler."""

import contextlib
import math
import warnings
from fractions import Fraction

import mpmath as mp
import numpy as np
import pytest
import scipy.stats
from hypothesis import given, settings
from hypothesis import strategies as st

import exactrand
from exactrand import stats
from exactrand._distributions.stats import LAWS
from exactrand._distributions.stats.declaring import INVERSION
from support.fit import cdf_of, fits, has_share, is_uniform
from support.modes import fallbacks_of, filters_off, fused_tier_off, same, state_of
from support.scipy_laws import APPROXIMATE, CASES, COUNT_CASES, EXAMPLES, REAL_CASES, SLOW_CDF, label
from support.tapes import Tape, awkward


def each(cases):
    return pytest.mark.parametrize(("name", "shapes"), cases, ids=label)


def drawing(name, *shapes, seed=1, **keywords):
    rng = np.random.default_rng(seed)
    return lambda size: getattr(stats, name).rvs(*shapes, size=size, random_state=rng, **keywords)


def scipys_cdf(name, shapes, **placing):
    def cdf(points):
        with warnings.catch_warnings(action="ignore"):
            return cdf_of(getattr(scipy.stats, name)(*shapes), **placing)(points)

    return cdf


def test_the_cases_have_every_law():
    kinds = scipy.stats.rv_continuous, scipy.stats.rv_discrete
    assert {*EXAMPLES, *APPROXIMATE} == {name for name, law in vars(scipy.stats).items() if isinstance(law, kinds)}


def has_scipys_law(name, shapes, count):
    placing = {"loc": -3} if (name, shapes) in COUNT_CASES else {"scale": 2.5, "loc": -3}
    bins = 12 if name in SLOW_CDF else 200
    cdf = scipys_cdf(name, shapes, **placing)
    if name == "levy_stable" and shapes[0] == 1:  # scipy's pdf has this shift, and its cdf lacks it
        cdf = scipys_cdf(name, shapes, scale=2.5, loc=-3 + 2 / math.pi * shapes[1] * 2.5 * math.log(2.5))
    return fits(drawing(name, *shapes, **placing), cdf, count, bins=bins)


@each(CASES)
def test_fit(name, shapes):
    assert has_scipys_law(name, shapes, 100_000)


@pytest.mark.slow
@each(CASES)
def test_fit_in_a_long_run(name, shapes):
    assert has_scipys_law(name, shapes, 10**6 if name in SLOW_CDF else 10**7)


@each(REAL_CASES)
def test_the_last_bits_are_fair_where_loc_cancels_the_first(name, shapes):
    """A second rounding would leave them zero."""
    point = 3 * np.quantile(drawing(name, *shapes, seed=2)(999), 0.9)
    values = drawing(name, *shapes, loc=-point, scale=3)(40_000)
    near = values[np.argsort(abs(values))[:400]]
    assert abs(near).max() < abs(point) / 4
    assert is_uniform(near.view(np.uint64) % 8, 8)


@each(
    [
        ("geom", (1e-17,)),
        ("planck", (1e-17,)),
        ("boltzmann", (1e-18, 10**18)),
        ("dlaplace", (1e-17,)),
        ("poisson", (1e18,)),
        ("skellam", (1e18, 3)),
        ("binom", (2**62, 0.4)),
        ("nbinom", (5, 1e-17)),
        ("betabinom", (2**62, 2, 3)),
        ("betanbinom", (2**57, 90, 80)),
        ("hypergeom", (2**62, 2**61, 2**60)),
        ("nhypergeom", (2**62, 2**61, 2**60)),
        ("nchypergeom_fisher", (2**31, 2**30, 2**30, 3)),
        ("randint", (0, 2**62)),
        ("zipfian", (0.5, 2**53)),
    ]
)
def test_the_last_bits_of_a_large_count_are_fair(name, shapes):
    assert is_uniform(drawing(name, *shapes)(400) % 8, 8)


@each([("norm", ()), ("gamma", (2.5,)), ("kappa3", (2,)), ("kstwobign", ()), ("uniform", ())])
def test_a_law_that_is_a_few_floats_wide(name, shapes):
    placing = {"loc": 2.0**53 - 4, "scale": 7}
    assert fits(drawing(name, *shapes, **placing), scipys_cdf(name, shapes, **placing), down=name == "uniform")


@each(CASES)
def test_every_tier_and_form_of_call_gives_the_same(name, shapes):
    placing = {"loc": 2} if (name, shapes) in COUNT_CASES else {"loc": 0, "scale": 0.3}
    arrays = {key: np.full(9, value) for key, value in placing.items()}
    law, outcomes = getattr(stats, name), []
    for mode, draw in [
        (contextlib.nullcontext, lambda rng: law.rvs(*shapes, **placing, size=9, random_state=rng)),
        (fused_tier_off, lambda rng: law.rvs(*shapes, **placing, size=9, random_state=rng)),
        (filters_off, lambda rng: law.rvs(*shapes, **placing, size=9, random_state=rng)),
        (contextlib.nullcontext, lambda rng: [law.rvs(*shapes, **placing, random_state=rng) for _ in range(9)]),
        (contextlib.nullcontext, lambda rng: law.rvs(*([x] * 9 for x in shapes), **arrays, random_state=rng)),
    ]:
        with mode():
            outcomes.append((np.array(draw(rng := np.random.default_rng(3))).tolist(), state_of(rng)))
    assert all(outcome == outcomes[0] for outcome in outcomes)


def agrees_with_the_definition(name, shapes, size, source):
    law, outcomes = getattr(stats, name), []
    for mode in contextlib.nullcontext, filters_off:
        with mode(), warnings.catch_warnings(action="ignore", category=RuntimeWarning):
            values = law.rvs(*shapes, size=size, random_state=exactrand.Generator(tape := source()))
        outcomes.append((values.tolist(), tape.used))
    return outcomes[0] == outcomes[1]


@each([case for case in CASES if case[0] != "randint"])
def test_the_filters_agree_with_the_definition_on_awkward_words(name, shapes):
    assert agrees_with_the_definition(name, shapes, 12, lambda: Tape(then=awkward(1)))


@pytest.mark.slow
@each([case for case in CASES if case[0] != "randint"])
def test_the_filters_agree_with_the_definition_in_a_long_run(name, shapes):
    assert agrees_with_the_definition(name, shapes, 600, Tape)


@each(CASES)
def test_the_exact_path_is_rare(name, shapes):
    assert fallbacks_of(lambda: drawing(name, *shapes)(20_000)) <= 2


def is_paired(name, first, second):
    rngs = [np.random.default_rng(4) for _ in range(2)]
    runs = [
        getattr(stats, name).rvs(*x, size=2000, random_state=rng) for x, rng in zip((first, second), rngs, strict=True)
    ]
    return state_of(rngs[0]) == state_of(rngs[1]) and np.isclose(*runs, rtol=0.01, atol=0.01).mean() > 0.97


@each(CASES)
def test_runs_are_paired_in_loc_and_scale(name, shapes):
    if (name, shapes) in COUNT_CASES:
        assert same(drawing(name, *shapes, loc=5)(99), drawing(name, *shapes)(99) + 5)
    else:
        assert is_paired(name, (*shapes, 0, 1), (*shapes, 1e-4, 1.0001))
        assert is_paired(name, (*shapes, 1, 0), (*shapes, 1, 1e-9))


ELEMENTARY = {name for name, law in LAWS.items() if law.source == INVERSION} | {"laplace_asymmetric"}


@each([case for case in CASES if case[0] in ELEMENTARY and case[1]] + [("geom", (1,)), ("bernoulli", (0,))])
def test_runs_are_paired_in_the_shapes_of_an_elementary_inverse(name, shapes):
    compared = 0
    for place, step in ((place, step) for place in range(len(shapes)) for step in (-1e-5, 1e-5)):
        nudged = [x + step * (i == place) for i, x in enumerate(shapes)]
        if getattr(scipy.stats, name)._argcheck(*nudged):
            assert is_paired(name, shapes, nudged)
            compared += 1
    assert compared


def has_mean(values, mean):
    return abs(values.mean() - mean) < 4.5 * values.std() / math.sqrt(len(values))


@pytest.mark.parametrize(
    ("name", "shapes", "placing", "statistic", "mean"),
    [
        ("gennorm", (1000,), {}, lambda x: abs(x) < 0.2, 0.2 / math.gamma(1.001)),
        ("kappa3", (500,), {}, lambda x: x < 0.2, 0.19753),
        ("gengamma", (0.001, 1000), {}, np.positive, 0.49971),
        ("crystalball", (2, 200), {}, np.positive, -0.013913),
        ("genlogistic", (0.001,), {}, np.positive, -999.998),
        ("betaprime", (0.001, 0.002), {}, lambda x: x < 1, 0.66667),
        ("betaprime", (0.001, 0.002), {}, lambda x: x == 0, 0.31645),
        ("betaprime", (0.001, 0.002), {}, np.isinf, 0.08061),
        ("vonmises", (4,), {"scale": 180 / math.pi}, np.square, 31.289**2),
        ("wrapcauchy", (0.5,), {"scale": 180 / math.pi}, np.positive, 180),
        ("vonmises_line", (4,), {"loc": 10}, np.positive, 10),
        ("rdist", (0.2,), {}, np.square, 1 / 1.2),
        ("truncnorm", (40, 41), {}, np.positive, float(mp.npdf(40) / mp.ncdf(-40))),
        ("truncexpon", (1e-12,), {}, np.positive, 0.5e-12),
        ("genextreme", (1e-17,), {}, np.positive, np.euler_gamma),
        ("skewnorm", (1e6,), {}, np.positive, math.sqrt(2 / math.pi)),
        ("loggamma", (1e-5,), {}, np.positive, float(mp.digamma(1e-5))),
        ("pearson3", (1e-20,), {}, np.square, 1),
        ("genhyperbolic", (-3, 1, 1), {}, np.positive, 1 / 4),
    ],
)
def test_shapes_at_which_scipys_sampler_fails(name, shapes, placing, statistic, mean):
    values = drawing(name, *shapes, **placing)(10**6)
    assert has_mean(statistic(values), mean)
    assert name == "betaprime" or (np.isfinite(values).all() and values.all())


@pytest.mark.parametrize("alpha", [np.arange(0.5, 1.5, 0.1)[5], 1, 1 + 2**-52])
def test_a_stable_law_in_s0_is_continuous_at_one(alpha):
    law = stats.levy_stable(alpha, 0.5)
    law.parameterization = "S0"
    assert fallbacks_of(lambda: law.rvs(20_000, random_state=1)) <= 2
    assert has_share(law.rvs(200_000, random_state=1) < 0.22349, 0.5)


@pytest.mark.parametrize("shapes", [(0.7, -0.6), (1, 0.5), (1.1, 0.9)])
def test_a_stable_law_fits_in_s0(shapes):
    ours, scipys = (module.levy_stable(*shapes, loc=1, scale=3) for module in (stats, scipy.stats))
    ours.parameterization = scipys.parameterization = "S0"
    rng = np.random.default_rng(1)
    assert fits(lambda size: ours.rvs(size, rng), cdf_of(scipys), 50_000, bins=12)


@pytest.mark.parametrize(
    ("name", "shapes", "size", "share"),
    [
        ("yulesimon", (0.1,), 10**5, math.gamma(1.1) * 2**-6.3),
        ("yulesimon", (1e-9,), 99, 1),
        ("betanbinom", (5, 0.1, 1), 9000, math.gamma(5.1) / math.gamma(5) * 2**-6.3),
        ("betanbinom", (5, 1e-9, 1), 20, 1),
    ],
)
def test_a_count_beyond_int64_saturates(name, shapes, size, share):
    with pytest.warns(RuntimeWarning, match="saturates") as caught:
        values = drawing(name, *shapes, loc=-1)(size)
    assert len(caught) == 1
    assert values.min() >= -1
    assert has_share(values == 2**63 - 1, share)


@each([("beta", (2, 1e-20)), ("rdist", (1e-20,)), ("johnsonsb", (-1, 1e-20)), ("genpareto", (-1e20,))])
def test_a_value_that_is_all_but_at_a_tie_is_rounded_from_its_side(name, shapes):
    """Its distance from the end of the support has some 1e20 zeros. Ties to even would round up."""
    scale = 1e20 if name == "genpareto" else 1
    assert drawing(name, *shapes, loc=2.0**53 + 2, scale=scale)(9).max() == 2.0**53 + 2
    assert drawing(name, *shapes, loc=2**53 + 3, scale=0)(2).tolist() == [2.0**53 + 4] * 2


def test_a_value_that_is_all_but_at_the_end_of_its_support():
    assert (drawing("pearson3", 1e4, loc=1, scale=5e3)(30) == 0).all()
    assert (drawing("f", 1e-9, math.inf, loc=2**53 + 1)(9) == 2.0**53 + 2).all()


def test_a_parameter_counts_at_its_exact_value():
    assert has_share(drawing("norm", loc=2**53 + 1, scale=1e-3)(9999) > 2.0**53, 0.5)
    assert has_share(drawing("uniform", loc=Fraction(2**54 - 1, 2**54), scale=2**-53)(9999) < 1, 0.5)


EDGES = [0, 1e-300, 1e-20, 1e-5, 0.5, 1 - 2**-53, 1, 2, 3, 1e5, 1e20, 1e300, math.inf]
NUMBERS = st.sampled_from([*EDGES, *(-x for x in EDGES), math.nan])


@pytest.mark.parametrize("name", [name for name in EXAMPLES if EXAMPLES[name] and name != "poisson_binom"])
@settings(max_examples=25)
@given(data=st.data())
def test_any_shapes_give_values_in_the_support_or_a_clear_error(name, data):
    shapes = [data.draw(st.just(x) | NUMBERS) for x in EXAMPLES[name]]
    law, rng = getattr(stats, name), np.random.default_rng(1)
    with warnings.catch_warnings(action="ignore"):
        is_valid = np.all(law._argcheck(*map(np.asarray, shapes)))
        try:
            values = law.rvs(*shapes, size=3, random_state=rng)
        except ValueError as error:
            assert str(error).startswith("Domain error in arguments") != is_valid
            assert state_of(rng) == state_of(np.random.default_rng(1))
            return
        low, high = law.support(*shapes)
    assert is_valid
    if np.isfinite(shapes).all() and name != "kappa4":  # whose support scipy gets wrong at a tiny k
        assert (values >= low - 1e-9 * abs(low)).all() and (values <= high + 1e-9 * abs(high)).all()


def test_a_fit_fails_for_a_scale_that_is_a_little_off():
    assert not fits(drawing("lomax", 2, scale=1.05), scipys_cdf("lomax", (2,)), 100_000)
