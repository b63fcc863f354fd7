"""The density sampler: its laws, and what it refuses. test_density_tables.py audits its tables."""

import math
import pickle
import warnings
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from scipy import integrate, special, stats

import exactrand
from exactrand import DensitySampler, InexactWarning
from support.boundaries import beside_boundaries, disagreements
from support.curves import HALF_LINE, LINE, curve_of
from support.fit import cdf_of, fits, has_share, is_uniform
from support.laws import exact_beta, pointwise, tiny_gamma
from support.modes import fallbacks_of, filters_off, same, state_of
from support.scipy_densities import DENSITIES, case_of
from support.tapes import ONES, Tape, awkward

inf = math.inf
DATA = np.array([-1.5, 0.25, 0.5, 2, 3.75])
BOTH = stats.norm(0, 1), stats.norm(30, 0.01)

KNOTS = np.linspace(0, 10, 5000)
HEIGHTS = np.random.default_rng(1).random(5000) * (KNOTS % 2 < 1.5)


def by_quadrature(pdf, low, high):
    """The CDF of a density that numpy can work out, by the trapezoid rule."""
    grid = np.linspace(low, high, 4999 * 40 + 1)
    sums = integrate.cumulative_trapezoid(pdf(grid), grid, initial=0)
    return lambda points: np.interp(np.array(points, float), grid, sums / sums[-1])


def spectrum(x):
    return np.interp(x, KNOTS, HEIGHTS, left=0, right=0)


def broken_power_law(x):
    return np.select([x < 1, x < 4], [x**0.5, x**-1.3], 4 * x**-2.3)


def in_pieces(x):
    return np.piecewise(x, [x < 2, x < 1], [np.square, 3, 0.5])


# Each has its density, its support, and its CDF.
LAWS = {
    "normal": (lambda x: np.exp(-x * x / 2), LINE, cdf_of(stats.norm)),
    "cauchy": (lambda x: 1 / (1 + x**2), LINE, cdf_of(stats.cauchy)),
    "logistic": (lambda x: np.exp(x) / (1 + np.exp(x)) ** 2, LINE, cdf_of(stats.logistic)),
    "gumbel": (lambda x: np.exp(-x - np.exp(-x)), LINE, cdf_of(stats.gumbel_r)),
    "skew normal": (lambda x: np.exp(-(x**2) / 2) * special.ndtr(4 * x), LINE, cdf_of(stats.skewnorm(4))),
    "lognormal": (lambda x: np.exp(-(np.log(x) ** 2) / 8) / x, HALF_LINE, cdf_of(stats.lognorm(2))),
    "levy": (lambda x: np.exp(-0.5 / x) / x**1.5, HALF_LINE, cdf_of(stats.levy)),
    "a very heavy tail": (lambda x: x**-1.05, (1, inf), pointwise(lambda x: 1 - x ** (1 - mpmath.mpf(1.05)))),
    "a pole at 0": (lambda x: x**-0.75 * np.exp(-x), HALF_LINE, cdf_of(stats.gamma(0.25))),
    "poles at both ends": (lambda x: 1 / np.sqrt(1 - x * x), (-1, 1), cdf_of(stats.arcsine(-1, 2))),
    "a pole inside": (lambda x: np.exp(-abs(x - 1)) / np.sqrt(abs(x - 1)), LINE, cdf_of(stats.dgamma(0.5, 1))),
    "0/0 at an end": (lambda x: x**2 * (1 - np.exp(-x)) / (np.exp(x) - 1), HALF_LINE, cdf_of(stats.gamma(3))),
    "semicircle": (lambda x: np.sqrt(1 - x**2), (-1, 1), cdf_of(stats.semicircular)),
    "cosine": (lambda x: 1 + np.cos(x), (-np.pi, np.pi), cdf_of(stats.cosine)),
    "a constant": (lambda x: 3, (F(1, 3), F(22, 7)), cdf_of(stats.uniform, F(1, 3), F(59, 21))),
    "two modes": (
        lambda x: np.exp(-(x**2) / 2) + 100 * np.exp(-(((x - 30) / 0.01) ** 2) / 2),
        LINE,
        lambda points: sum(cdf_of(law)(points) for law in BOTH) / 2,
    ),
    "jumps and a gap": (
        lambda x: np.where((x > 0.1) & (x < 1), 2, 0) + (x >= 3) * (x <= 4.2),
        LINE,
        lambda points: (
            (np.clip(np.array(points, float) - 0.1, 0, 0.9) * 2 + np.clip(np.array(points, float) - 3, 0, 1.2)) / 3
        ),
    ),
    "a guarded formula": (lambda x: np.where(x > 0, x**-0.5 * np.exp(-x), 0), LINE, cdf_of(stats.gamma(0.5))),
    "a log density": (
        lambda x: np.exp(np.where(x < 0, x, -np.inf)),
        LINE,
        lambda points: np.exp(np.array(points, float)),
    ),
    "under the doubles": (lambda x: np.exp(-x), (1e6, inf), cdf_of(stats.expon, 1e6)),
    "over the doubles": (lambda x: x**999 * np.exp(-x), HALF_LINE, cdf_of(stats.gamma(1000))),
    "a far tail": (lambda x: np.exp(-x * x / 2), (-inf, -40), cdf_of(stats.truncnorm(-inf, -40))),
    "a likelihood": (lambda x: np.exp(-np.sum((DATA - x) ** 2) / 2), LINE, cdf_of(stats.norm, 1, 5**-0.5)),
    "a kernel estimate": (
        lambda x: np.where(abs(x - DATA) < 1, 1, 0).mean(),
        LINE,
        lambda points: np.clip(np.array(points, float)[:, None] - DATA + 1, 0, 2).mean(axis=1) / 2,
    ),
    "gamma functions": (
        lambda x: np.exp(special.gammaln(x + 2) - special.gammaln(x)) * np.exp(-x) / (x + 1),
        (0, 50),
        cdf_of(stats.gamma(2)),
    ),
    "a table": (spectrum, LINE, by_quadrature(spectrum, 0, 10)),
    "a broken power law": (broken_power_law, (0, 20), by_quadrature(broken_power_law, 1e-9, 20)),
    "pieces": (in_pieces, (0, 3), by_quadrature(in_pieces, 0, 3)),
    "steps": (lambda x: 2.0 ** -np.floor(x), HALF_LINE, by_quadrature(lambda x: 2.0 ** -np.floor(x), 0, 49.99)),
    "a pole that is no float": (
        lambda x: abs(3 * x - 1) ** -0.5,
        (0, F(2, 3)),
        pointwise(lambda x: (1 + mpmath.sign(3 * x - 1) * abs(3 * x - 1) ** 0.5) / 2),
    ),
    "gammas near 0": (
        lambda x: x**3 * special.gamma(x) / special.gamma(x + 2) * (1 + x) * np.exp(-x),
        HALF_LINE,
        cdf_of(stats.gamma(3)),
    ),
    "a ratio of exps": (
        lambda x: np.exp(-x) / (1 + np.exp(-x)) ** 1.01,
        LINE,
        pointwise(lambda x: (1 + mpmath.exp(-x)) ** (1 - mpmath.mpf(1.01))),
    ),
    "1 - tanh**2": (lambda x: 1 - np.tanh(x) ** 2, LINE, cdf_of(stats.logistic, 0, 0.5)),
}

# These often take the exact path.
SLOW_LAWS = {
    "a few floats wide": (lambda x: np.exp(-(((x - 1) / 1e-15) ** 2) / 2), LINE, cdf_of(stats.norm, 1, 1e-15)),
    "a few subnormals wide": (lambda x: np.exp(-abs(x) / 2e-323), LINE, cdf_of(stats.laplace, 0, 2e-323)),
    "astride a midpoint": (
        lambda x: np.exp(-(((x - 1 - 2.0**-53) / 1e-20 - 0.5) ** 2) / 2),
        LINE,
        cdf_of(stats.norm, 1 + F(1, 2**53) + F(1e-20) / 2, 1e-20),
    ),
    "mass under the least float": (lambda x: x**-0.99 * np.exp(-x), HALF_LINE, tiny_gamma(1 - 0.99)),
    "mass nearer to 1 than any float": (lambda x: (1 - x) ** -0.9, (0, 1), exact_beta(1, 1 - 0.9)),
    "most mass nearer to 1": (lambda x: (1 - x) ** -0.99, (0, 1), exact_beta(1, 1 - 0.99)),
}


def sampler_of(name):
    pdf, support, _ = (LAWS | SLOW_LAWS)[name]
    return DensitySampler(pdf, support)


@pytest.mark.parametrize("name", LAWS)
def test_fit(name):
    sampler, rng = sampler_of(name), exactrand.default_rng(1)
    assert fits(lambda n: sampler.sample(rng, n), LAWS[name][2], 400_000)
    assert fallbacks_of(lambda: sampler.sample(rng, 10**6)) <= 2


@pytest.mark.slow
@pytest.mark.parametrize("name", LAWS)
def test_long_fit(name):
    sampler, rng = sampler_of(name), exactrand.default_rng(2)
    assert fits(lambda n: sampler.sample(rng, n), LAWS[name][2], 30_000_000, bins=2000)


@pytest.mark.parametrize("name", SLOW_LAWS)
def test_zoomed_fit(name):
    sampler, rng = sampler_of(name), exactrand.default_rng(1)
    assert fits(lambda n: sampler.sample(rng, n), SLOW_LAWS[name][2], 30_000 if "mass" in name else 3000, bins=40)


@pytest.mark.parametrize("name", ["normal", "a pole at 0"])
def test_narrow_formats_and_last_bits(name):
    sampler, rng = sampler_of(name), exactrand.default_rng(1)
    assert fits(lambda n: sampler.sample(rng, n, dtype=np.float16), LAWS[name][2], bins=600)
    for dtype, bits in (np.float64, np.uint64), (np.float32, np.uint32):
        assert is_uniform(np.sort(abs(sampler.sample(rng, 10**5, dtype=dtype)))[:5000].view(bits) % 16, 16)


@pytest.mark.parametrize(
    ("pdf", "support", "mean"),
    [
        (lambda x: x**3 / np.expm1(x), HALF_LINE, 3.8322294961),
        (lambda x: x**3 / (np.exp(x) - 1), HALF_LINE, 3.8322294961),
        (lambda x: np.arcsinh(np.maximum(x, 0)), (-1, 2), 1.2900569254),
        (lambda x: np.exp(-((x + 4) ** 2) / 2) * np.where(abs(x) == x, 0.5, 1), LINE, -4.0000669162),
        (lambda x: (1 + np.tanh(x - 3)) * np.exp(-x / 5), LINE, 7.8344140009),
        (lambda x: x**1.5 * np.exp(-x), (60, inf), 61.0247868308),
        (lambda x: x * np.sqrt(x * x - 1) * np.exp(-2 * x), (1, inf), 2.0511744053),
    ],
)
def test_means_from_mpmath(pdf, support, mean):
    x = DensitySampler(pdf, support).sample(exactrand.default_rng(1), 4 * 10**6)
    assert abs(x.mean() - mean) < 4 * x.std() / 2000


@pytest.mark.parametrize(("place", "width"), [(0.3, 1e-9), (-12345.678, 1e-7), (1e200, 1e188), (1e-200, 1e-210)])
def test_a_planted_spike_is_found(place, width):
    def pdf(x):
        return np.exp(-(x**2) / 2) + np.exp(-(((x - place) / width) ** 2) / 2) / width / 99

    x = DensitySampler(pdf).sample(exactrand.default_rng(1), 200_000)
    assert has_share(abs(x - place) < 9 * width, 0.01)


@pytest.mark.parametrize(
    "pdf",
    [
        lambda x: np.prod(1 + (x - DATA) ** 2),
        lambda x: np.mean(np.exp(x * DATA[:, None] - DATA).prod(axis=1)[1:]),
        lambda x: sum(np.sum(np.maximum(x, DATA[:, None] * DATA), axis=0)),
        lambda x: np.polyval([3, -1, 0.5], x - DATA).sum() + np.polyval([], x),
        lambda x: np.sum(np.polyval([2], x - DATA)) + np.exp((x - DATA)[..., 0]),
        lambda x: np.sum(special.xlogy(np.arange(3), x + np.array([-9, 0, 1]))),
        lambda x: np.sin(np.radians(x)) + np.rad2deg(x),
        lambda x: np.dot(DATA, x + DATA) + (x * DATA) @ DATA + DATA @ np.exp(x * DATA) + np.dot(x, 3),
        lambda x: np.sum(np.dot(np.cos(x * DATA[:, None] + DATA[:3]), [1, 2, 3]) * (DATA @ (x + np.eye(5)))),
        lambda x: np.prod(x - KNOTS[:201] * 4) * np.prod(np.where(HEIGHTS[:99] > 0.5, x, -1.25)),
        lambda x: np.sum((HEIGHTS > 0.5) + (x < KNOTS)) + np.mean(np.arange(100) * x - np.sum(x * KNOTS[:70])),
        lambda x: np.log(np.exp(x * KNOTS[:300] * DATA[:, None]).sum(axis=1)).prod(),
        lambda x: np.log(np.exp(x * KNOTS[:300] * DATA[:, None]).sum(axis=0)).sum(),
        lambda x: np.sum(np.interp(x * DATA, [-1, 0, 0, 2], [1, 5, 2, 3], right=7)) + np.interp(x, [0.75], [2]),
        lambda x: np.sum(x * (np.arange(70) + 2**60)) + sum(x * DATA) + len(x * DATA),
    ],
)
def test_arrays_of_data_are_traced_as_numpy_works_them_out(pdf):
    found = curve_of(pdf).range_over(F(3, 4), F(3, 4))
    assert [float(found.low), float(found.high)] == pytest.approx([pdf(0.75)] * 2, rel=1e-12)
    rough = curve_of(pdf).ranges.between(F(3, 4), F(3, 4))
    assert rough.low <= found.low <= found.high <= rough.high


places = st.lists(st.integers(-8, 8).map(lambda k: k / 4), min_size=1, max_size=6).map(sorted)


@settings(max_examples=150)
@given(places, st.randoms(), st.integers(-20, 20), st.integers(0, 12))
def test_the_range_of_a_table_has_what_numpy_gives(xp, chance, start, steps):
    fp = [chance.randint(-5, 5) for _ in xp]
    curve, low, high = curve_of(lambda x: np.interp(x, xp, fp)), F(start, 8), F(start + steps, 8)
    values = np.interp(np.arange(start, start + steps + 1) / 8, xp, fp)
    for found in curve.range_over(low, high), curve.ranges.between(low, high):
        assert float(found.low) - 1e-14 <= values.min() and values.max() <= float(found.high) + 1e-14
        assert steps or float(found.high - found.low) < 1e-13


@pytest.mark.parametrize("name", DENSITIES)
def test_scipys_densities_have_proved_tails(name):
    pdf, support, law = case_of(name)
    with warnings.catch_warnings(action="error"):
        x = DensitySampler(pdf, support).sample(exactrand.default_rng(1), 200_000)
    shares = np.array([0.001, 0.1, 0.5, 0.9, 0.999])
    assert np.all(abs(law.cdf(np.quantile(x, shares)) - shares) < 5 * np.sqrt(shares * (1 - shares) / len(x)))


def test_those_are_at_least_a_hundred():
    assert len(DENSITIES) >= 100


def observations(count):
    rng = np.random.default_rng(1)
    z = rng.normal(size=count)
    return z, rng.random(count) < special.expit(0.7 * z), rng.standard_t(4, count) + 3


# Each is the logarithm of a posterior, and an interval that has all its mass.
POSTERIORS = {
    "logistic": (lambda b, z, y, t: np.sum(y * (b * z) - np.logaddexp(0, b * z)), (0, 1.6)),
    "bernoulli": (lambda b, z, y, t: np.sum(np.log(np.where(y, p := 1 / (1 + np.exp(-b * z)), 1 - p))), (0, 1.6)),
    "probit": (lambda b, z, y, t: np.sum(special.log_ndtr((2 * y - 1) * z * b)), (0, 1)),
    "student": (lambda m, z, y, t: -2.5 * np.log1p((t - m) ** 2 / 4).sum(), (2.5, 3.5)),
    "scale": (lambda s, z, y, t: -np.sum(2.5 * np.log(1 + ((t - 3) / s) ** 2 / 4) + np.log(s)), (0.6, 1.5)),
}


@pytest.mark.parametrize("count", [300, pytest.param(5000, marks=pytest.mark.slow)])
@pytest.mark.parametrize("name", POSTERIORS)
def test_a_posterior_on_many_observations(name, count):
    (log_density, ends), data, rng = POSTERIORS[name], observations(count), exactrand.default_rng(1)
    sampler = DensitySampler(lambda x: np.exp(log_density(x, *data)), HALF_LINE if name == "scale" else LINE)
    grid = np.linspace(*ends, 4000)
    logs = np.array([log_density(x, *data) for x in grid])
    cdf = by_quadrature(lambda x: np.exp(np.interp(x, grid, logs - logs.max())), *ends)
    assert fits(lambda n: sampler.sample(rng, n), cdf, 100_000)
    assert fallbacks_of(lambda: sampler.sample(rng, 50_000)) == 0


def test_a_step_that_two_sums_share_keeps_the_mass_of_a_pole():
    sampler = DensitySampler(
        lambda x, b: np.sum(np.exp(-b * KNOTS[::9]) * (1 - x) ** -0.9) / np.sum(np.exp(-b * KNOTS[::9])),
        (0, 1),
        b=0.125,
    )
    assert has_share(sampler.sample(exactrand.default_rng(1), 2000) > 1 - 2**-30, 2**-3)


def test_a_poisson_regression_has_proved_tails():
    z, y, _ = observations(200)
    with warnings.catch_warnings(action="error"):
        x = DensitySampler(lambda b: np.exp(np.sum(y * z * b - np.exp(z * b)))).sample(exactrand.default_rng(1), 10**4)
    score = (y - np.exp(x[:, None] * z)) @ z  # whose mean is 0
    assert abs(score.mean()) < 4 * score.std() / 100


def test_a_series_is_an_array_of_data():
    series = pytest.importorskip("pandas").Series(DATA, index=[*"abcde"])
    plain, labelled = (
        DensitySampler(lambda m, y=y: np.prod(special.expit(y * m) * np.exp(-((y - m) ** 2)))) for y in (DATA, series)
    )
    assert same(*(sampler.sample(exactrand.default_rng(1), 9) for sampler in (plain, labelled)))
    with pytest.raises(TypeError, match="labels differ"):
        DensitySampler(lambda m: np.sum(series * m + series[::-1]))


def test_a_law_narrower_than_a_float_on_the_whole_line():
    assert set(DensitySampler(lambda x: abs(x - 1) < 1e-17).sample(exactrand.default_rng(1), 9)) == {1}


def test_a_long_product_is_a_sum_of_logarithms():
    t = observations(300)[2]
    sampler, rng = DensitySampler(lambda m: np.prod(np.exp(-((t - m) ** 2) / 2))), exactrand.default_rng(1)
    assert fits(lambda n: sampler.sample(rng, n), cdf_of(stats.norm, t.mean(), 300**-0.5))


@pytest.mark.parametrize(
    ("pdf", "place", "share"),
    [
        (lambda x: np.sinc(x - 2) ** 2 + np.exp(-(((x - 2) / 1e-38) ** 2)) / 1e-38, 2, 1 / (1 + np.pi**-0.5)),
        (lambda x: np.exp(-x * x) + np.exp(-(x - 1 - 1e-30) * (x - 1 - 1e-30) / 1e-38 / 1e-38) / 1e-38, 1, 0.5),
    ],
)
def test_mass_that_no_float_is_near_is_found(pdf, place, share):
    sampler = DensitySampler(pdf)
    assert has_share(sampler.sample(exactrand.default_rng(1), 1000) == place, share)


@pytest.mark.parametrize(
    ("pdf", "text"),
    [
        (lambda x: 1 / (1 + x * x) + np.exp(-((np.log(x) - 8500) ** 2)) / x, "not be bounded towards x = inf"),
        (lambda x: (x < 1) * (1 + np.log(x) ** 2 / 7) ** -4 / x, "not be bounded near x = 0"),
        (lambda x: np.exp(-x) * (1 + x**171 / special.gamma(172)), "constant that is inf.*as parameters"),
        (lambda x: np.exp(-x - np.sum(x / np.array([2, inf] * 50))), "constant that is inf"),
    ],
)
def test_what_is_not_proved_warns_and_still_samples(pdf, text):
    with pytest.warns(InexactWarning, match=text) as caught:
        sampler = DensitySampler(pdf, HALF_LINE)
    assert caught[0].filename == __file__
    assert sampler.sample(exactrand.default_rng(1)) > 0


def test_fixed_parameters_are_exact_constants():
    def pdf(x, a, cut, terms, centres):
        rise = x ** (a - 1) / special.gamma(a) if np.sqrt(a) > 13 else 0
        return np.exp(-x - x / cut) * (sum(1 for _ in range(terms)) + rise) * np.clip(centres.sum(), 0, inf)

    sampler = DensitySampler(pdf, HALF_LINE, a=172, cut=inf, terms=3, centres=[1, 2])
    assert has_share(sampler.sample(exactrand.default_rng(1), 10**5) > 50, 1 / 4)


def test_a_pole_too_heavy_for_a_table_takes_an_envelope():
    sampler = DensitySampler(lambda x, a: x ** (a - 1) * np.exp(-x), HALF_LINE, a=F(1, 10**4))
    rng = exactrand.default_rng(1)
    assert fits(lambda n: sampler.sample(rng, n), tiny_gamma(1e-4), 50_000, bins=40)


def test_mass_past_the_largest_float_gives_inf():
    x = DensitySampler(lambda x: x**-1.01, (1, inf)).sample(exactrand.default_rng(1), 50_000)
    assert has_share(x == inf, 2.0 ** (-1024 * (1.01 - 1)))


def test_a_support_between_two_floats():
    sampler = DensitySampler(lambda x: x, (F(1, 3), F(1, 3) + F(1, 10**30)))
    assert set(sampler.sample(exactrand.default_rng(1), 20)) == {1 / 3}


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
@pytest.mark.parametrize(
    "name",
    [
        "cauchy",
        "poles at both ends",
        "most mass nearer to 1",
        "mass under the least float",
        "a few floats wide",
        "a few subnormals wide",
    ],
)
def test_calls_of_any_size_and_the_definition_agree(name, dtype):
    sampler, tapes = sampler_of(name), [Tape(then=awkward(1)) for _ in range(3)]
    whole, single, exact = map(exactrand.Generator, tapes)
    expected = sampler.sample(whole, dtype=dtype, out=np.empty(300, dtype))
    assert same(np.array([sampler.sample(single, dtype=dtype) for _ in range(300)], dtype), expected)
    with filters_off():
        assert same(sampler.sample(exact, 300, dtype=dtype), expected)
    assert len({tape.used for tape in tapes}) == 1


def test_beside_a_rounding_boundary():
    sampler = sampler_of("normal")
    assert disagreements(sampler.sample, [*beside_boundaries(sampler.sample, 0, range(10))]) == 0


def test_threads_share_a_sampler_and_a_pickle_holds_its_formula():
    sampler, rngs = sampler_of("skew normal"), exactrand.default_rng(1).spawn(4)
    with ThreadPoolExecutor(4) as pool:
        found = list(pool.map(lambda rng: sampler.sample(rng, 50_000), rngs))
    twin, again = pickle.loads(pickle.dumps(sampler)), exactrand.default_rng(1).spawn(4)
    assert same([twin.sample(rng, 50_000) for rng in again], found)
    assert [*map(state_of, again)] == [*map(state_of, rngs)]


@pytest.mark.parametrize("word", [0, ONES])
def test_a_stuck_source_gives_a_value_or_an_error(word):
    try:
        assert sampler_of("levy").sample(exactrand.Generator(Tape(then=word))) >= 0
    except RuntimeError as error:
        assert "stuck" in str(error)


@pytest.mark.parametrize(
    ("pdf", "support", "text"),
    [
        (lambda x: np.sin(x), (0, 4), "negative between x = 3"),
        (lambda x: (50 - x) * np.exp(-x * x), LINE, "negative between x = "),
        (lambda x: (x - 1) ** 2 - 1e-12, (0, 3), r"negative (near x = 1|between x = 0\.99999)"),
        (lambda x: np.sqrt(x) * np.exp(-x * x), LINE, r"undefined \(NaN.*between x = -"),
        (lambda x: np.sqrt(x - 1) * special.gamma(x + 1) / special.gamma(x + 4), (0, 10), "undefined"),
        (lambda x: np.exp(x * x / 2), (2**53 - 3, 2**53 + 5), "no bound that is tight enough"),
        (lambda x: 0 * x, LINE, "zero everywhere"),
        (lambda x: np.where(x > 5, 1, 0), (0, 1), "zero everywhere between x = 0 and 1"),
        (lambda x: 1 / x, (0, 1), "not integrable near x = 0"),
        (lambda x: 1 / (x - 2) ** 2, (0, 3), "not integrable near x = 2"),
        (lambda x: 1 / x, (1, inf), "not integrable towards x = inf"),
        (lambda x: 1, (-inf, 0), "not integrable towards x = -inf"),
        (lambda x: np.exp(x * x), LINE, "not integrable"),
        (lambda x: 1 / (x - F(1, 3)) ** 2, (0, 1), "near x = 0.333333"),
        (lambda x: (np.sin(x) - x * np.cos(x)) ** 2 / x**6, (0, 9), "no bound that is tight enough.*x = "),
        (lambda x: abs(np.exp(x) - np.exp(x / 2) ** 2), (0, 1), "no bound that is tight enough"),
        (lambda x: np.exp(-x * x) * (1 + np.sqrt(np.exp(np.log(abs(x))) - x)), LINE, "no bound that is tight enough"),
        (lambda x: np.exp(-x * x) * np.where(np.exp(np.log(abs(x))) > x, 2, 1), LINE, "no bound that is tight enough"),
        (lambda x: x * np.nan, LINE, "no NaN"),
        (lambda x: sum(k * x for k in range(2000)), LINE, "limited to 2000 operations"),
        (lambda x: np.sum(x - np.zeros(10**6)), LINE, "limited to 200000 terms"),
        (lambda x: np.interp(x, [1, 0], [1, 1]), (0, 1), r"xp that never falls, got 0.0 after xp\[0\]"),
        (lambda x: np.interp(x, [0, 1], [1, inf]), (0, 1), r"finite numbers, got fp\[1\]"),
        (lambda x: np.interp(x, [0, 1], [1]), (0, 1), "one length"),
        (lambda x: np.interp(x, *np.zeros((2, 10**5 + 1))), (0, 1), "from 1 to 100000"),
        (lambda x: np.interp(x, KNOTS, HEIGHTS - (KNOTS[777] == KNOTS)), (0, 9), "negative .*x = 1.55"),
        (lambda x: np.sum(x - np.array([1, np.nan])), LINE, "no NaN"),
        # 11 * np.pi is rounded, so the zeros above and below part, and leave a pole just beside 1.
        (lambda x: (np.sin(11 * np.pi * x) / np.sin(np.pi * x)) ** 2, (0.5, 1.5), "near x = 1.*rounded constant"),
        (lambda x: 1 / np.sqrt(0.7**2 - x**2), (-0.7, 0.7), "undefined.*rounded constant"),
        (abs, (1, 1), "support.*low < high"),
        (abs, (0, 10**400), "support.*within the doubles"),
    ],
)
def test_a_bad_density_is_refused_and_its_place_named(pdf, support, text):
    with pytest.raises(ValueError, match=text):
        DensitySampler(pdf, support)


@pytest.mark.parametrize(
    ("pdf", "text"),
    [
        (lambda x: math.exp(-x), "np.exp"),
        (lambda x: x if x > 0 else 0, "np.where"),
        (lambda x: max(x, 0), "np.maximum"),
        (lambda x: special.j0(x), "calls j0.*erfc"),
        (lambda x: np.interp(x, [1, 2], [3, 4], period=2), "calls interp with period"),
        (lambda x: np.interp(x, [1, 2], [3, x]), "no symbol among them"),
        (lambda x: np.dot(x * DATA, DATA[1:]), "shapes fit"),
        (lambda x: np.select([x > 0], [1, 2]), "a choice for each condition"),
        (lambda x, data: np.sum(data - x), "cannot sum over one"),
        (lambda x: np.sum(special.expit(np.eye(2) @ np.array([1, x]))), "puts x in an array"),
        (lambda x: x[0] * x[1], "A density has just one variable"),
        (lambda x: x[:, None], "take no index"),
        (lambda x: np.sum(x * np.ma.array([1, 2], mask=[0, 1])), "plain numpy arrays"),
        (stats.norm.pdf, "scipy.stats"),
        (lambda x: x * np.ones(3), r"shape \(3,\); use np.sum"),
        (lambda x: x * 1j, "real numbers"),
        (lambda x: None, "None"),
        (3, "pdf must be callable"),
    ],
)
def test_a_function_that_cannot_be_traced_is_told_what_to_write(pdf, text):
    with pytest.raises(TypeError, match=text):
        DensitySampler(pdf)
