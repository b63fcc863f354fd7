"""A chi-square test that gives each float or integer its exact mass."""

from fractions import Fraction

import numpy as np
from scipy import stats

LEVEL = 1e-5  # every test is seeded, so one that passes always passes


def upper_boundary(value, down=False):
    """All reals below this round to `value` or less."""
    if not isinstance(value, np.floating):
        return int(value)
    above = Fraction(float(np.nextafter(value, value.dtype.type(np.inf))))
    return above if down else (Fraction(float(value)) + above) / 2


def p_value(sample, pilot, cdf, *, bins=200, down=False):
    """The cuts come from `pilot`, another sample. `cdf` takes a list of exact boundaries."""
    pilot = np.sort(pilot)
    if pilot.dtype.kind == "f":
        pilot = pilot[np.abs(pilot) < np.finfo(pilot.dtype).max]
    ranks = np.concatenate([np.linspace(0, len(pilot) - 1, bins), np.geomspace(1, len(pilot) / bins, 8)])
    cuts = np.unique(pilot[np.concatenate([ranks, len(pilot) - 1 - ranks]).astype(int)])
    with np.errstate(under="ignore"):
        expected = len(sample) * np.asarray(cdf([upper_boundary(cut, down) for cut in cuts]), dtype=float)
    observed = np.searchsorted(np.sort(sample), cuts, side="right")
    kept, last = [], 0
    for i, below in enumerate(expected):
        if below - last >= 20 and len(sample) - below >= 20:
            kept.append(i)
            last = below
    assert kept, "the law has no two bins to compare"
    observed, expected = (np.diff([0, *counts[kept], len(sample)]) for counts in (observed, expected))
    return stats.chi2.sf(((observed - expected) ** 2 / expected).sum(), len(kept))


def fits(draw, cdf, count=200_000, **options):
    """Whether `draw(size)` has the law."""
    return p_value(draw(count), draw(count // 4), cdf, **options) > LEVEL


def cdf_of(law, loc=0, scale=1):
    """A scipy law, shifted and scaled in exact arithmetic."""
    return lambda points: law.cdf([float((x - Fraction(loc)) / Fraction(scale)) for x in points])


def is_uniform(values, count):
    return stats.chisquare(np.bincount(values.astype(np.int64), minlength=count)).pvalue > LEVEL


def has_share(flags, share):
    return stats.binomtest(int(np.count_nonzero(flags)), np.size(flags), float(share)).pvalue > LEVEL
