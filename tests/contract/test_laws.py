"""The guarantee: each float and integer comes with the mass of the reals that round to it."""

import numpy as np
import pytest
from scipy import stats

import exactrand
from exactrand._fill.run import fallback_count
from support.fit import cdf_of, fits, has_share, is_uniform
from support.laws import COV, EXTREME, ORDINARY, WIDE, ZOOMED

CONTINUOUS = [row for row in ORDINARY if not row.integer]


def fits_row(row, count=None, bins=200, **options):
    rng = exactrand.default_rng(2026)
    count = count or (20_000 if row.options and any(hasattr(x, "limit_denominator") for x in row.args) else row.count)
    return fits(lambda n: row.first(rng, n, **options), row.cdf, count, bins=bins, down=row.down)


def test_every_distribution_has_its_rows():
    inherited = {"bit_generator", "bytes", "integers", "permutation", "permuted", "shuffle", "spawn"}
    methods = {name for name in dir(exactrand.Generator) if not name.startswith("_")} - inherited
    methods -= {"choice", "categorical"}  # tests/engines has these
    assert {row.method for row in ORDINARY} == methods
    assert {row.method for row in ORDINARY if row.args and not row.vector} == set(EXTREME)
    cannot_narrow = {"random", "standard_exponential", "standard_normal", "standard_cauchy", "standard_t", "bernoulli"}
    assert {row.method for row in ZOOMED + WIDE} == methods - cannot_narrow


@pytest.mark.parametrize("row", ORDINARY + ZOOMED + WIDE, ids=str)
def test_fit(row):
    assert fits_row(row, bins=60 if row in WIDE else 200)


@pytest.mark.parametrize("row", CONTINUOUS, ids=str)
def test_float16_counts(row):
    assert fits_row(row, bins=600, dtype=np.float16)


@pytest.mark.slow
@pytest.mark.parametrize("row", [row for row in ORDINARY + ZOOMED if row.count > 2000 and not row.options], ids=str)
def test_long_fit(row):
    assert fits_row(row, 20_000_000, bins=2000)


@pytest.mark.parametrize("dtype", [np.float64, np.float32])
@pytest.mark.parametrize("row", CONTINUOUS, ids=str)
def test_last_bits_are_fair_also_nearest_zero(row, dtype):
    values = np.abs(row.first(exactrand.default_rng(3), 100_000, dtype=dtype))
    smooth = (values > np.finfo(dtype).smallest_normal) & np.isfinite(values) & (np.abs(values - 1) > 1e-3)
    bits = np.sort(values[smooth]).view(f"u{values.itemsize}") % 16
    assert is_uniform(bits, 16)
    assert is_uniform(bits[:2000], 16)


@pytest.mark.parametrize("row", WIDE, ids=str)
def test_last_bits_of_large_integers_are_fair(row):
    values = np.sort(np.abs(row.first(exactrand.default_rng(3), 100_000)))
    assert is_uniform(values[-1000:] % 16, 16)
    assert is_uniform(values[values > 10**4] % 16, 16)


@pytest.mark.parametrize("row", [row for row in ORDINARY if not row.options], ids=str)
def test_the_exact_path_is_rare(row):
    before = fallback_count()
    row.draw(exactrand.default_rng(4), 100_000)
    assert fallback_count() - before < 10


def test_a_second_rounding_fails_the_zoomed_fit():
    """A planted fault: round Z to float16 first, where numpy rounds it to a double."""
    rng, law = exactrand.default_rng(5), cdf_of(stats.norm, 0, 3)
    assert fits(lambda n: rng.normal(0, 3, n, dtype=np.float16), law, bins=600 * 40)
    assert not fits(lambda n: 3 * rng.standard_normal(n, dtype=np.float16), law, bins=600 * 40)


def test_a_dropped_tail_fails_the_fit():
    rng = exactrand.default_rng(5)
    assert not fits(lambda n: rng.truncated_normal(0, 1, -3.3, 3.3, n), cdf_of(stats.norm))


def test_later_coordinates_have_their_joint_law():
    rng = exactrand.default_rng(6)

    def share(n):
        x = rng.dirichlet([0.5, 2, 0.3, 1.5], n)
        return x[:, 2] / (x[:, 2] + x[:, 3])

    assert fits(share, cdf_of(stats.beta(0.3, 1.5)))
    cov, weights = np.array(COV), np.array([1, -2, 3])
    law = stats.norm(6, np.sqrt(weights @ cov @ weights))
    assert fits(lambda n: rng.multivariate_normal([1, 2, 3], cov, n) @ weights, cdf_of(law))
    chances = [0.1, 0.45, 0.25, 0.2]
    assert fits(lambda n: rng.multinomial(1000, chances, n)[:, [0, 2]].sum(axis=1), cdf_of(stats.binom(1000, 0.35)))
    counts = rng.multivariate_hypergeometric([5, 3, 4], 6, 100_000)
    assert has_share((counts == [2, 1, 3]).all(axis=1), stats.multivariate_hypergeom.pmf([2, 1, 3], [5, 3, 4], 6))
