"""Operations on *estimates*: each emits instructions, and works out a bound on the error of their result.

An estimate is a row of doubles, or a pair of rows, and a row of *sizes*. In each lane that is not NaN,

    |true value - estimate| <= error * |size|    and    |estimate| <= |size|.

It is *tight* if it is its own size, so that its error is relative. A sum that may cancel is not: its size is the sum
of its terms' sizes. An operation that needs a tight operand leaves open the lanes where too much has cancelled.
Nothing can overflow or underflow, as each estimate also has a range for its sizes. u is 2**-53.
"""

import math
from dataclasses import dataclass, replace

from exactrand._engines.formula.fused.instructions import Code, Space
from exactrand._engines.formula.fused.listing import Listing, Row

U = 2.0**-53

# The budgets of pairs.pxd and functions.pxd.
PAIR_ROUNDING = 2.0**-95
MOST_LOWS = 16
EXP_PAIR_ERROR = 2.0**-69
LOG_PAIR_ERROR = 2.0**-70  # of 1 + |log x|
PLAIN_FUNCTION_ERROR = 16 * U
SINE_ERROR = 32 * U  # of |x|

# Each rule is right to first order. With errors this small, GROWTH covers the rest, and the roundings of sizes.
MOST_ERROR = 2.0**-24
GROWTH = 1 + 2.0**-16

# Sizes within 2**±900 keep every product finite, and every underflow far below PAIR_ROUNDING.
MOST_POWER = 900

# The bits that may cancel in an operand that must be tight. More would widen the bound, and fewer open more lanes.
SETUP_CANCELS, PLAIN_CUBE_CANCELS, PLAIN_CANCELS, PAIR_CANCELS = 4, 5, 8, 12


class UnfitError(Exception):
    """The fused tier cannot bound this formula."""


@dataclass(frozen=True)
class Estimate:
    high: Row
    low: Row | None  # None in plain doubles
    size: Row
    error: float
    least: float  # a size is 0, or from 2**least to 2**most
    most: float
    sign: int = 0  # 1 if the true value is never negative, and -1 if never positive
    never_zero: bool = False  # of its size
    lows: float = 0  # |low| <= lows * u * |size|

    def __post_init__(self) -> None:
        if not (self.error <= MOST_ERROR and self.least >= -MOST_POWER and self.most <= MOST_POWER):
            raise UnfitError

    @property
    def is_tight(self) -> bool:
        return self.size is self.high

    @property
    def is_double(self) -> bool:
        """Whether `high` is the true value."""
        return self.error == 0 and self.lows == 0 and self.is_tight

    @property
    def rows(self) -> tuple[Row, Row]:
        return self.high, self.low or self.high


class Arithmetic:
    """Both operands of an operation are pairs, or both are plain. `exp` takes sizes up to `exp_limit`."""

    def __init__(self, listing: Listing, exp_limit: float) -> None:
        self.listing, self.exp_limit = listing, exp_limit
        self.emit, self.row = listing.emit, listing.row

    def constant(self, value: float, rest: float, paired: bool) -> Estimate:
        high = self.listing.constant(value)
        low = self.listing.constant(rest) if paired else None
        error = (4 * U * U if paired else 2 * U) if rest else 0
        power = math.frexp(value)[1]
        sign = -1 if value < 0 else 1
        return Estimate(high, low, high, error, power - 1, power, sign, value != 0, paired and rest != 0)

    def _one(self, like: Estimate) -> Estimate:
        return self.constant(1, 0, like.low is not None)

    def plain(self, x: Estimate) -> Estimate:
        if x.low is None or x.lows == 0:
            return replace(x, low=None)
        return replace(x, low=None, lows=0, error=(x.error + x.lows * U) * GROWTH)

    def _normalised(self, x: Estimate) -> Estimate:
        high, low = self.emit(Code.NORMALISE, x.rows, results=2)
        return replace(x, high=high, low=low, size=high if x.is_tight else x.size, error=x.error * GROWTH, lows=1)

    def _operand(self, x: Estimate) -> Estimate:
        return x if x.lows <= MOST_LOWS else self._normalised(x)

    def tight(self, x: Estimate, cancels: int | None = None) -> Estimate:
        if x.is_tight:
            return self._operand(x)
        if cancels is None:
            cancels = SETUP_CANCELS if x.high.space < Space.DRAWS else PAIR_CANCELS if x.low else PLAIN_CANCELS
        x = self._normalised(x) if x.low else x
        high = self.row(Code.GUARD, x.high, x.size, x.high, k=2.0**cancels)
        return replace(x, high=high, size=high, error=x.error * 2**cancels * GROWTH, least=x.least - cancels)

    def _apply(self, plain: Code, paired: Code, *operands: Estimate) -> tuple[Row, Row | None, float]:
        """The result's rows, and what its rounding adds to the error."""
        if operands[0].low is None:
            return self.row(plain, *(x.high for x in operands)), None, U
        high, low = self.emit(paired, *(x.rows for x in operands), results=2)
        return high, low, PAIR_ROUNDING

    def add(self, a: Estimate, b: Estimate, direction: int = 1) -> Estimate:
        """a + b, or with a direction of -1, a - b."""
        a, b = self._operand(a), self._operand(b)
        codes = (Code.ADD, Code.ADD_PAIRS) if direction > 0 else (Code.SUBTRACT, Code.SUBTRACT_PAIRS)
        high, low, rounding = self._apply(*codes, a, b)
        total = _sum_of(a, b, direction, high, low, rounding)
        if total.sign and a.is_tight and b.is_tight:
            return total
        if a.is_double and b.is_double:  # the sum of two doubles is a pair, and a multiple of the smaller's ulp
            return replace(total, error=0 if low else U * GROWTH, least=min(a.least, b.least) - 53, never_zero=False)
        return replace(total, size=self.row(Code.SIZES, a.size, b.size))

    def affine(self, a: Estimate, b: Estimate, c: Estimate) -> Estimate:
        """a + b c, in one instruction if it can be."""
        a, b, c = self._operand(a), self._operand(b), self._operand(c)
        if not (a.low and b.lows + c.lows < MOST_LOWS):
            return self.add(a, self.multiply(b, c))
        high, low = self.emit(Code.AFFINE, a.rows, b.rows, c.rows, results=2)
        total = _sum_of(a, _product_of(b, c, high, low, PAIR_ROUNDING), 1, high, low, PAIR_ROUNDING)
        if total.sign and a.is_tight and b.is_tight and c.is_tight:
            return total
        return replace(total, size=self.row(Code.AFFINE_SIZE, a.size, b.size, c.size))

    def multiply(self, a: Estimate, b: Estimate) -> Estimate:
        a, b = self._operand(a), self._operand(b)
        product = _product_of(a, b, *self._apply(Code.MULTIPLY, Code.MULTIPLY_PAIRS, a, b))
        if a.is_tight and b.is_tight:
            return product
        return replace(product, size=self.row(Code.MULTIPLY, a.size, b.size))

    def negate(self, x: Estimate) -> Estimate:
        product = self.multiply(self.constant(-1, 0, x.low is not None), x)
        return replace(product, error=x.error * GROWTH, lows=min(product.lows, x.lows))

    def square(self, x: Estimate) -> Estimate:
        return replace(self.multiply(x, x), sign=1)

    def cube(self, x: Estimate) -> Estimate:
        if x.low is None:
            x = self.tight(x, PLAIN_CUBE_CANCELS)
            return self.multiply(x, self.square(x))
        high, low = self.emit(Code.CUBE, x.rows, x.size, k=2.0**PAIR_CANCELS, results=2)
        error = (3 * x.error * 2**PAIR_CANCELS + 2 * PAIR_ROUNDING) * GROWTH
        return Estimate(high, low, high, error, 3 * (x.least - PAIR_CANCELS), 3 * x.most, x.sign, x.never_zero, 6)

    def divide(self, a: Estimate, b: Estimate) -> Estimate:
        a, b = self._operand(a), self.tight(b)
        inverse = replace(b, least=-b.most, most=-b.least, never_zero=True, lows=b.lows + 2 * bool(b.low))
        quotient = _product_of(a, inverse, *self._apply(Code.DIVIDE, Code.DIVIDE_PAIRS, a, b))
        return quotient if a.is_tight else replace(quotient, size=self.row(Code.DIVIDE, a.size, b.high))

    def sqrt(self, x: Estimate) -> Estimate:
        x = self.tight(x)
        high, low, rounding = self._apply(Code.SQRT, Code.SQRT_PAIR, x)
        error = (x.error / 2 + rounding) * GROWTH
        return Estimate(high, low, high, error, x.least / 2, x.most / 2, 1, x.never_zero, bool(low) * (x.lows / 2 + 2))

    def _exp_range(self, x: Estimate) -> tuple[float, float, float]:
        """The largest size that exp takes, and the range of the powers of two that it gives."""
        limit = min(self.exp_limit, 2.0**x.most * GROWTH)
        power = limit / math.log(2) + 1
        return limit, -1 if x.sign > 0 else -power, 1 if x.sign < 0 else power

    def exp(self, x: Estimate) -> Estimate:
        """The operand's absolute error becomes a relative one. If its limit is a poor bound, its size is kept."""
        x = self._operand(x)
        limit, least, most = self._exp_range(x)
        if x.low:
            high, low = self.emit(Code.EXP_PAIR, x.rows, x.size, k=limit, results=2)
            result = Estimate(high, low, high, EXP_PAIR_ERROR, least, most, 1, True, 1)
        else:
            high = self.row(Code.EXP, x.high, x.size, k=limit)
            result = Estimate(high, None, high, PLAIN_FUNCTION_ERROR, least, most, 1, True)
        if x.error * limit > MOST_ERROR:
            raise UnfitError
        if x.error * limit <= result.error * (4 if x.low else 2**10):
            return replace(result, error=(result.error + x.error * limit) * GROWTH)
        size = self.row(Code.MULTIPLY, high, self.row(Code.SIZES, self.listing.constant(1), x.size))
        return replace(result, size=size, error=max(result.error, x.error) * GROWTH, most=most + math.log2(1 + limit))

    def expm1(self, x: Estimate) -> Estimate:
        """x exp(x) / expm1(x) is at most 1 + max(x, 0)."""
        if x.low:
            return replace(self.add(self.exp(x), self._one(x), -1), sign=x.sign)
        x = self.tight(x)
        limit, _, most = self._exp_range(x)
        high = self.row(Code.EXPM1, x.high, x.high, k=limit)
        error = (x.error * (1 if x.sign < 0 else 1 + limit) + PLAIN_FUNCTION_ERROR) * GROWTH
        return replace(x, high=high, size=high, error=error, least=min(x.least, 0) - 1, most=most)

    def log(self, x: Estimate) -> Estimate:
        """The operand's relative error becomes an absolute one. The size is 1 + |log x|, which is under 2**10."""
        x = self.tight(x)
        high, low, _ = self._apply(Code.LOG, Code.LOG_PAIR, x)
        size = self.row(Code.SIZES, self.listing.constant(1), high)
        error = (x.error + (LOG_PAIR_ERROR if low else PLAIN_FUNCTION_ERROR)) * GROWTH
        return Estimate(high, low, size, error, 0, 10, 0, True, bool(low))

    def log1p(self, x: Estimate) -> Estimate:
        """Its slope is 1 / (1 + x). For x >= 0, x times that is at most the result."""
        if x.low:
            return replace(self.log(self.add(self._one(x), x)), sign=x.sign)
        high = self.row(Code.LOG1P, x.high)
        error = (x.error + PLAIN_FUNCTION_ERROR) * GROWTH
        result = replace(x, high=high, size=high, error=error, least=min(x.least, 0) - 1, most=10)
        if x.is_double or (x.is_tight and x.sign > 0):
            return result
        if x.error * 2**PAIR_CANCELS > MOST_ERROR:
            raise UnfitError
        one_more = self.row(Code.ADD, self.listing.constant(1), x.high)
        felt = self.row(Code.DIVIDE, self.row(Code.GUARD, x.size, x.size, one_more, k=2.0**PAIR_CANCELS), one_more)
        return replace(result, size=self.row(Code.SIZES, high, felt), most=PAIR_CANCELS + 1)

    def sin(self, x: Estimate) -> Estimate:
        if x.low:
            raise UnfitError
        return replace(x, high=self.row(Code.SIN, x.high), error=(x.error + SINE_ERROR) * GROWTH, sign=0)

    def floor(self, x: Estimate, paired: bool) -> Estimate:
        """Of a plain estimate."""
        high, low = self.emit(Code.FLOOR, x.high, x.size, k=x.error * GROWTH, results=2)
        return Estimate(high, low if paired else None, high, 0, 0, 49, x.sign)

    def certain_sign(self, x: Estimate) -> Row:
        """A plain estimate, in the lanes where it is positive just if the true value is."""
        return x.high if x.is_tight else self.row(Code.GUARD, x.high, x.size, x.high, k=1 / (2 * x.error + U))

    def select(self, condition: Row, a: Estimate, b: Estimate) -> Estimate:
        high = self.row(Code.BLEND, condition, a.high, b.high)
        low = a.low and b.low and self.row(Code.BLEND, condition, a.low, b.low)
        size = high if a.is_tight and b.is_tight else self.row(Code.BLEND, condition, a.size, b.size)
        return Estimate(
            high,
            low,
            size,
            max(a.error, b.error),
            min(a.least, b.least),
            max(a.most, b.most),
            a.sign if a.sign == b.sign else 0,
            a.never_zero and b.never_zero,
            max(a.lows, b.lows),
        )

    def maximum(self, a: Estimate, b: Estimate) -> Estimate:
        """It errs by no more than the worse operand, and by the error of their difference if that misleads."""
        gap = self.add(a, b, -1)
        chosen = self.select(self.row(Code.ADD, *gap.rows) if gap.low else gap.high, a, b)
        bound = _sum_of(a, b, 1, chosen.high, chosen.low, PAIR_ROUNDING if gap.low else 0)
        sign = 1 if 1 in (a.sign, b.sign) else chosen.sign
        return replace(bound, size=self.row(Code.SIZES, a.size, b.size), sign=sign, lows=chosen.lows)


def _sum_of(a: Estimate, b: Estimate, direction: int, high: Row, low: Row | None, rounding: float) -> Estimate:
    """As if it were tight."""
    floors = [x.least for x in (a, b) if x.never_zero]
    return Estimate(
        high,
        low,
        high,
        (max(a.error, b.error) + rounding) * GROWTH,
        max(floors, default=min(a.least, b.least)),
        max(a.most, b.most) + 1,
        a.sign if a.sign == direction * b.sign else 0,
        bool(floors),
        bool(low) * (max(a.lows, b.lows) + 1),
    )


def _product_of(a: Estimate, b: Estimate, high: Row, low: Row | None, rounding: float) -> Estimate:
    """As if it were tight."""
    return Estimate(
        high,
        low,
        high,
        (a.error + b.error + rounding) * GROWTH,
        a.least + b.least,
        a.most + b.most,
        a.sign * b.sign,
        a.never_zero and b.never_zero,
        bool(low) * (a.lows + b.lows + 1),
    )
