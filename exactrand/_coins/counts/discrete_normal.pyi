from fractions import Fraction

from exactrand._source.digits import DigitSource

REACH: int

def discrete_normal(source: DigitSource, loc: Fraction | float, scale: Fraction | float) -> int: ...
