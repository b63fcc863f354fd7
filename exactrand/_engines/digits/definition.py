"""Each sample is what its coin-flip algorithm makes of the bits from the start of a word on."""

from fractions import Fraction

from exactrand._arithmetic.exact.prefix import Prefix
from exactrand._coins.continuous.algorithms import Continuous
from exactrand._coins.counts import algorithms, discrete_normal
from exactrand._coins.finite.algorithms import Finite
from exactrand._source.digits import BitSource
from exactrand._source.words import Stream

LEAST_PLACES = 72  # nearly always enough to settle a double


def real(algorithm: Continuous, stream: Stream) -> Prefix:
    """The result takes the rest of the last word, and then whole words until it has LEAST_PLACES places."""
    x = Prefix(*algorithm.with_spare_bits(BitSource(stream)))
    while x.places < LEAST_PLACES:
        x.extend(stream)
    return x


def poisson(stream: Stream, rate: float | Fraction, by_runs: bool) -> int:
    return algorithms.poisson(BitSource(stream), Fraction(rate), by_runs)


def geometric(stream: Stream, p: float | Fraction) -> int:
    """The trials up to the first success: one more than the count of all permutations at rate 1 - p."""
    return 1 + algorithms.permutation_count(BitSource(stream), 1 - Fraction(p), algorithms.PERMUTATION_KINDS["all"])


def logseries(stream: Stream, p: float | Fraction) -> int:
    return algorithms.permutation_count(BitSource(stream), Fraction(p), algorithms.PERMUTATION_KINDS["cyclic"])


def karneys_discrete_normal(stream: Stream, loc: float | Fraction, scale: float | Fraction) -> int:
    return discrete_normal.discrete_normal(BitSource(stream), Fraction(loc), Fraction(scale))


def finite(stream: Stream, method: Finite) -> int:
    return method.sample(BitSource(stream))
