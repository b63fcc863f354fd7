"""exactrand beside numpy's Generator, on the same bit generator."""

import os
import statistics
import subprocess
import sys
from functools import cache, partial
from pathlib import Path

import numpy as np
from timing import cells, paired, table, times

import exactrand
from exactrand._fill.run import fallback_count
from exactrand._source.bulk import VECTOR_PATH

MAIN_TABLE = "[The main table](performance.md#every-distribution-of-numpy)"
N = 10**6
_uniforms = np.random.default_rng(0).random(1000)
NAMES = {
    "np": np,
    "p": _uniforms / _uniforms.sum(),
    "cov": [[2, 1, 0], [1, 2, 1], [0, 1, 2]],
}

DISTRIBUTIONS = """random(); uniform(-1, 3); standard_exponential(); exponential(2.5); standard_normal();
normal(3, 2.5); laplace(0.5, 1.5); logistic(0.5, 1.5); gumbel(0.5, 1.5); lognormal(0.5, 1.5); pareto(3); power(2.5);
rayleigh(2); weibull(1.5); standard_cauchy(); triangular(0, 1, 5); wald(3, 2); vonmises(1, 4); standard_gamma(2.5);
gamma(2.5); chisquare(3); beta(2.5, 3); f(3, 12); standard_t(5); noncentral_chisquare(4, 2); noncentral_f(4, 12, 2);
dirichlet([1, 2, 3]); multivariate_normal([0, 1, 2], cov); poisson(4); binomial(100, 0.3); negative_binomial(5, 0.3);
hypergeometric(100, 200, 50); geometric(0.3); logseries(0.6); zipf(2.5); multinomial(100, [1/6] * 6);
multivariate_hypergeometric([16, 8, 4], 6); choice(1000, p=p)"""
OTHER_PARAMETERS = """poisson(100); poisson(300); poisson(1e9); binomial(1000, 0.6); negative_binomial(5, 0.003);
negative_binomial(0.5, 0.003); hypergeometric(10**4, 10**5, 5000); gamma(0.5); gamma(1e-3); beta(0.5, 0.5);
dirichlet([0.01] * 3); noncentral_chisquare(0.5, 2); gamma(1); uniform(0, 1); normal(0, 1); exponential(1)"""
FLOAT32 = """random(dtype=np.float32); standard_exponential(dtype=np.float32); standard_normal(dtype=np.float32);
standard_gamma(2.5, dtype=np.float32)"""

# Calls that numpy lacks, each beside its nearest in numpy.
ADDITIONS = {
    "standard_normal(method='karney')": "standard_normal()",
    "standard_normal(method='kahn')": "standard_normal()",
    "standard_normal(method='duchon')": "standard_normal()",
    "standard_exponential(method='von_neumann')": "standard_exponential()",
    "standard_exponential(method='early_rejection')": "standard_exponential()",
    "standard_exponential(method='ahrens_dieter')": "standard_exponential()",
    "poisson(4, method='sorted_permutations')": "poisson(4)",
    "poisson(4, method='bounded_runs')": "poisson(4)",
    "geometric(0.3, method='permutations')": "geometric(0.3)",
    "logseries(0.6, method='permutations')": "logseries(0.6)",
    "bernoulli(0.3)": "binomial(1, 0.3)",
    "discrete_normal(0, 10)": "normal(0, 10)",
    "discrete_normal(0, 10, method='karney')": "normal(0, 10)",
    "discrete_laplace(0, 10)": "laplace(0, 10)",
    "truncated_normal(0, 1, -1, 2)": "standard_normal()",
    "truncated_normal(0, 1, 38, np.inf)": "standard_normal()",
    "wrapped_cauchy(0, 0.5)": "standard_cauchy()",
}


def split(calls):
    return [call.strip() for call in calls.split(";")]


def bound(call, rng, size):
    """The arguments are evaluated once, outside the timing."""
    name, _, arguments = call.partition("(")
    args, options = eval(f"(lambda *args, **options: (args, options))({arguments}", NAMES)
    return partial(getattr(rng, name), *args, **options, **({} if size is None else {"size": size}))


@cache
def measure(call, theirs=None, size=N, source=np.random.PCG64):
    ours = bound(call, exactrand.Generator(source(1)), size)
    return paired(ours, bound(theirs or call, np.random.Generator(source(1)), size), least=3 if size == 10**8 else 5)


def fallbacks(call):
    before = fallback_count()
    bound(call, exactrand.default_rng(2), N)()
    return fallback_count() - before


def bulk(title, remark, calls):
    rows = [(f"`{call}`", *cells(measure(call), N), fallbacks(call)) for call in split(calls)]
    return table(title, remark, ["Call", "exactrand", "numpy", "Speed-up", "Exact path"], rows)


def distributions():
    ratios = [measure(call).speed_up for call in split(DISTRIBUTIONS)]
    remark = (
        f"Time a sample, in calls of 10^6. The geometric mean of the speed-ups is "
        f"{times(statistics.geometric_mean(ratios))}, and the least is {times(min(ratios))}. "
        "The last column counts the samples in 10^6 that took the exact path."
    )
    return bulk("Every distribution of numpy", remark, DISTRIBUTIONS)


def other_parameters():
    return bulk(
        "Other parameters", "These take another algorithm than the rows above, or are special values.", OTHER_PARAMETERS
    )


def float32():
    return bulk("float32", "numpy spends half a word on each, and exactrand a whole one.", FLOAT32)


def additions():
    rows = [(f"`{call}`", f"`{theirs}`", *cells(measure(call, theirs), N)) for call, theirs in ADDITIONS.items()]
    header = ["Call", "Beside", "exactrand", "numpy", "Speed-up"]
    return table("Named methods and new distributions", "Each beside the nearest call in numpy.", header, rows)


def bit_generators():
    calls = split("random(); standard_normal(); normal(3, 2.5); poisson(4)")
    sources = [getattr(np.random, name) for name in ("PCG64DXSM", "SFC64", "Philox", "MT19937")]
    sources.append(exactrand.SFC64x8)
    rows = [(s.__name__, *(times(measure(call, None, N, s).speed_up) for call in calls)) for s in sources]
    remark = f"Speed-up over numpy's Generator on the same source. {MAIN_TABLE} has PCG64."
    return table("Bit generators", remark, ["Source", *(f"`{call}`" for call in calls)], rows)


def sizes():
    rows = [(f"10^{n}", *cells(measure("standard_normal()", size=10**n), 10**n)) for n in range(9) if 10**n != N]
    remark = f"`standard_normal`, time a sample. {MAIN_TABLE} has 10^6."
    return table("Sizes", remark, ["Size", "exactrand", "numpy", "Speed-up"], rows)


def vector_paths():
    calls = split("uniform(-1, 3); standard_normal(); normal(3, 2.5); lognormal(0.5, 1.5); gamma(2.5)")
    code = (
        "from against_numpy import measure, times; from exactrand._source.bulk import VECTOR_PATH; "
        f"print(VECTOR_PATH, *(times(measure(call).speed_up) for call in {calls}))"
    )
    rows = {}
    for cap in "avx512", "avx2", "portable":
        environment = os.environ | {"EXACTRAND_SIMD": cap, "PYTHONIOENCODING": "utf-8"}
        row = (
            subprocess.check_output([sys.executable, "-c", code], cwd=Path(__file__).parent, env=environment)
            .decode()
            .split()
        )
        rows[row[0]] = row
    rows.pop(VECTOR_PATH)
    remark = f"Speed-up, with `EXACTRAND_SIMD` set. All paths give the same values. {MAIN_TABLE} has {VECTOR_PATH}."
    return table("Vector paths", remark, ["Path", *(f"`{call}`" for call in calls)], rows.values())
