"""The density sampler: its tables audited in mpmath, its laws, and what it refuses."""

import itertools
import math
import pickle
from concurrent.futures import ThreadPoolExecutor
from fractions import Fraction as F

import mpmath
import numpy as np
import pytest
from scipy import special, stats

import exactrand
from exactrand import DensitySampler
from exactrand._engines.density.curve import Curve
from exactrand._engines.density.filter import Density
from exactrand._engines.density.table import Table
from support.boundaries import beside_boundaries, disagreements
from support.counts import real
from support.fit import cdf_of, fits, has_share, is_uniform
from support.laws import exact_beta, pointwise, tiny_gamma
from support.modes import MODES, fallbacks_of, filters_off, same, state_of
from support.tables import units_by_outcome
from support.tapes import ONES, Tape, awkward

inf = math.inf
LINE, HALF_LINE = (-inf, inf), (0, inf)
DATA = np.array([-1.5, 0.25, 0.5, 2, 3.75])
BOTH = stats.norm(0, 1), stats.norm(30, 0.01)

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
    ],
)
def test_arrays_of_data_are_traced_as_numpy_works_them_out(pdf):
    found = Curve(trace(pdf)).range_over(F(3, 4), F(3, 4), F(1))
    assert [float(found.low), float(found.high)] == pytest.approx([pdf(0.75)] * 2, rel=1e-13)


def test_mass_past_the_largest_float_gives_inf():
    x = DensitySampler(lambda x: x**-1.01, (1, inf)).sample(exactrand.default_rng(1), 50_000)
    assert has_share(x == inf, 2.0 ** (-1024 * (1.01 - 1)))


def test_the_largest_table_keeps_the_fields_of_a_word_apart():
    table = Table(Curve(trace(lambda x: 2 + np.sin(x))), (0.0, 30_000.0))
    assert len(table.units) > 50_000
    assert table.column_bits + 31 + 17 <= 64


def test_a_support_between_two_floats():
    sampler = DensitySampler(lambda x: x, (F(1, 3), F(1, 3) + F(1, 10**30)))
    assert set(sampler.sample(exactrand.default_rng(1), 20)) == {1 / 3}


def faults_in(table, pdf):
    """The boxes that mpmath's intervals do not prove to lie under and over the density."""
    iv, faults = mpmath.iv, []
    unit = iv.mpf(table.scale) * iv.mpf(2) ** table.exponent
    for box in np.flatnonzero(~table.boxes.are_slow()):
        low, high = map(float, table.extent(box))
        units = pdf(iv.mpf([low, high])) * (high - low) * unit / int(table.units[box])
        if not (units.b <= 1 and units.a * 2**17 >= int(table.sure[box])):
            faults.append(box)
    return faults


@pytest.mark.parametrize(
    ("formula", "support"),
    [("x**2 * M.exp(-x) / (1 + M.sqrt(x))", HALF_LINE), ("(2 + M.sin(3 * x)) * M.log(2 + x**2)", (-4, 3))],
)
def test_the_table_is_audited_in_mpmaths_intervals(formula, support, monkeypatch):
    monkeypatch.setattr(mpmath.iv, "prec", 100)
    ours, theirs = (eval(f"lambda x: {formula}", {"M": library}) for library in (np, mpmath.iv))
    table = Table(Curve(trace(ours)), support)
    planted = int(table.sure.argmax())
    table.sure[planted] += 1
    assert faults_in(table, theirs) == [planted]

    extents = sorted(table.extent(box) for box in range(len(table.units)) if table.tail(box) is None)
    assert all(before[1] == after[0] for before, after in itertools.pairwise(extents))
    assert (extents[0][0], min(extents[-1][1], 2**1024)) == (support[0], min(support[1], 2**1024))
    dealt = units_by_outcome([divmod(column, 2**32)[::-1] for column in Density(table).columns()], 2**31)
    assert [dealt[box] for box in range(len(table.units))] == table.units.tolist()


@MODES
def test_points_beside_the_curve(mode):
    """The height is put just under and just over the density that mpmath gives, in boxes of every kind."""
    pdf, support, _ = LAWS["a pole at 0"]
    table, sampler = Table(Curve(trace(pdf)), support), sampler_of("a pole at 0")
    columns, tried = Density(table).columns(), 0
    boxes = [*range(0, len(table.units), 150), len(table.units) - 4]
    for box in [box for box in boxes if columns[box] % 2**32 and table.tail(box) is None]:
        low, high = table.extent(box)
        with mpmath.workprec(300):
            x = real(low + (high - low) * F(5, 16))
            share = x**-0.75 * mpmath.exp(-x) * real(high - low) * mpmath.ldexp(table.scale, table.exponent)
            share /= int(table.units[box])
            for factor in 1 - F(1, 2**20), 1 + F(1, 2**20), 1 - F(1, 2**55), 1 + F(1, 2**55):
                digits = int(mpmath.ldexp(share * real(factor), 17 + 192))
                if not 2**130 < digits < 2**209:
                    continue
                first = box << 64 - table.column_bits | digits >> 192
                tape = Tape([first, 5 << 60, digits >> 128 & ONES, 0, digits >> 64 & ONES, 0, digits & ONES])
                with mode():
                    found = sampler.sample(exactrand.Generator(tape))
                assert (found == pytest.approx(float(x), rel=1e-15, abs=0)) == (factor < 1), (box, factor)
                tried += 1
    assert tried > 40


@pytest.mark.parametrize("flight", [0, 1, 3])
@pytest.mark.parametrize("step", [0, 7])
def test_points_beside_the_curve_in_a_tail(flight, step):
    """A box's height is its chance of being chosen, over its width. A point that is kept there rounds to inf."""
    pdf, support = (lambda x: x**-1.01), (1, inf)
    table, sampler = Table(Curve(trace(pdf)), support), DensitySampler(pdf, support)
    outcome = len(table.units) - 1
    low, high = table.tail(outcome).extent(FLIGHT * flight + step)
    units = int(table.units[outcome]) * F(1, 2) ** (flight + 1) / FLIGHT
    with mpmath.workprec(300):
        share = pdf(real((low + high) / 2)) * real((high - low) / units) * mpmath.ldexp(table.scale, table.exponent)
        for factor in 1 - F(1, 2**10), 1 + F(1, 2**10):
            digits = int(mpmath.ldexp(share * real(factor), 17 + 64))
            first = outcome << 64 - table.column_bits | digits >> 64
            tape = Tape([first, 1 << 63, 1 << 63 - flight, step, digits & ONES])
            assert (sampler.sample(exactrand.Generator(tape)) == inf) == (factor < 1)


@pytest.mark.parametrize("dtype", [np.float64, np.float32, np.float16])
@pytest.mark.parametrize("name", ["cauchy", "poles at both ends", "a few floats wide", "a few subnormals wide"])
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
    assert disagreements(sampler.sample, [*beside_boundaries(sampler.sample, 1, range(10))]) == 0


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
        (lambda x: np.exp(-x * x) * (1 + np.sqrt(np.sqrt(x * x) - x)), LINE, "no bound that is tight enough"),
        (lambda x: np.exp(-x * x) * np.where(np.sqrt(x * x) > x, 2, 1), LINE, "no bound that is tight enough"),
        (lambda x: x * np.nan, LINE, "no NaN"),
        (lambda x: sum(k * x for k in range(2000)), LINE, "limited to 2000 operations"),
        (lambda x: np.sum(x - np.zeros(10**6)), LINE, "limited to 2000 operations"),
        (lambda x: np.sum(x - np.array([1, np.nan])), LINE, "no NaN"),
        # 11 * np.pi is rounded, so the zeros above and below part, and leave a pole just beside 1.
        (lambda x: (np.sin(11 * np.pi * x) / np.sin(np.pi * x)) ** 2, (0.5, 1.5), "between two floats near x = 1"),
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
        (lambda x: np.interp(x, [1, 2], [3, 4]), "calls interp"),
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
