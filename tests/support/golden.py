"""Golden streams: digests of seeded values, made by the code under test. They catch accidents, not errors.

After a deliberate change, which the changelog must name, write them anew from the tests folder:

    python -m support.golden > contract/golden_streams.json
"""

import hashlib
import json

import numpy as np

import exactrand
from support.laws import ORDINARY, WIDE, ZOOMED

# One law of scipy's for each mechanism that only those use.
GOLDEN_CASES = {
    "betabinom": (900, 2, 3),
    "betanbinom": (5, 9, 1),
    "gausshyper": (13, 3, 2.5, 5),
    "geninvgauss": (2.5, 1.5),
    "genlogistic": (0.001,),
    "irwinhall": (30,),
    "kstwobign": (),
    "levy_stable": (1.5, 0.5),
    "nchypergeom_fisher": (140, 80, 60, 0.5),
    "studentized_range": (3, 10),
}


def digest(*arrays):
    return hashlib.sha256(b"".join(x.astype(x.dtype.newbyteorder("<")).tobytes() for x in arrays)).hexdigest()[:16]


def digests():
    found = {}
    for row in ORDINARY + ZOOMED + WIDE:
        rng, size = exactrand.default_rng(2026), min(row.count // 20, 300 if row.options else 5000)
        dtypes = [np.int64] if row.integer else [np.float64, np.float32, np.float16]
        found[str(row)] = digest(*(row.draw(rng, size, dtype=dtype) for dtype in dtypes))
    rng, ramp = exactrand.default_rng(2026), np.arange(1, 5001) / 25
    found["arrays"] = digest(rng.poisson(ramp), rng.binomial(300, ramp / 200), rng.gamma(ramp), rng.normal(ramp))
    found["alias"] = digest(exactrand.AliasTable(ramp).sample(rng, 5000), rng.choice(5000, 99, False, weights=ramp))
    found["few items"] = digest(exactrand.default_rng(2026).multivariate_hypergeometric([10] * 99, 50, 99))
    planck = exactrand.DensitySampler(lambda x: x**3 / np.expm1(x) * (2 + np.sin(x)), (0, np.inf))
    arcsine = exactrand.DensitySampler(lambda x: (1 - x * x) ** -0.9, (-1, 1))
    found["density"] = digest(planck.sample(rng, 5000), arcsine.sample(rng, 500))
    gamma = exactrand.DensitySampler(lambda x, a: x ** (a - 1) * np.exp(-x), (0, np.inf))
    zipf = exactrand.MassSampler(lambda k, a: k**-a * np.exp(-k / 1e4), (1, np.inf))
    own = exactrand.default_rng(2026)
    found["parameters"] = digest(gamma.sample(own, a=ramp), zipf.sample(own, 500, a=1.5), zipf.sample(own, a=-ramp))
    found["copula"] = digest(exactrand.Copula.gaussian(0.3).sample(rng, 500))
    found["logits"] = digest(rng.categorical(log_weights=ramp.reshape(-1, 10)), rng.multinomial(999, log_weights=ramp))
    for name, shapes in GOLDEN_CASES.items():
        found[f"stats.{name}"] = digest(getattr(exactrand.stats, name).rvs(*shapes, size=500, random_state=own))
    scale, mean = np.eye(18) + ramp[:18] * ramp[:18, None], np.eye(18)[1]
    found["precision"] = digest(own.multivariate_normal(mean, precision=scale, size=99))
    for size in 3, 18:
        matrix, vector = scale[:size, :size], mean[:size]
        laws = {
            "invwishart": (size - 0.99, matrix),
            "matrix_normal": (matrix, matrix, matrix),
            "multivariate_t": (vector, matrix, 2.5),
            "uniform_direction": (size,),
            "vonmises_fisher": (vector, 4.5),
            "wishart": (size + 0.5, matrix),
        }
        samples = [getattr(exactrand.stats, name).rvs(*x, size=99, random_state=own) for name, x in laws.items()]
        found[f"matrices of {size}"] = digest(*samples)
    return found


if __name__ == "__main__":
    print(json.dumps(digests(), indent=1))
