"""Operations on *estimates*: each emits instructions, and works out a bound on the error of their result.

An estimate is a row of doubles, or a pair of rows, and a row of *sizes*. In each lane that is not NaN,

    |true value - estimate| <= error * |size|    and    |estimate| <= |size|.

It is *tight* if it is its own size, so that its error is relative. A sum that may cancel is not: its size is the sum
of its terms' sizes. An operation that needs a tight operand leaves open the lanes where too much has cancelled, and
charges all others for that much. If the bound is then too wide, each lane can be charged by its own *spread*: the
operand's size over its value, by which the result's size is multiplied.

Nothing can overflow or underflow, as each estimate also has a range for its sizes. u is 2**-53.
"""

import math
from dataclasses import dataclass, replace
from typing import NamedTuple

from exactrand._engines.formula.fused.instructions import Code, Space
from exactrand._engines.formula.fused.listing import Listing, Operand, Row

U = 2.0**-53

# The budgets of pairs.pxd, functions.pxd and angles.pxd.
PAIR_ROUNDING = 2.0**-95
MOST_LOWS = 16
EXP_PAIR_ERROR = 2.0**-69
LOG_PAIR_ERROR = 2.0**-70  # of 1 + |log x|
NEAR_ZERO_ERROR = 2.0**-70  # of the size that SIZE_NEAR gives
PLAIN_FUNCTION_ERROR = 16 * U
SINE_ERROR = 32 * U  # of |x|
ANGLE_PAIR_ERROR = 2.0**-65
MOST_EXPONENT_SIZE = 2.0**20  # of an exp that is the last factor of a result
MOST_ANGLE = 2.0**30
TURNED_POWER = 3  # what is left after whole turns is under 2 to this power

# Each rule is right to first order. With errors this small, GROWTH covers the rest, and the roundings of sizes.
MOST_ERROR = 2.0**-24
GROWTH = 1 + 2.0**-16

# Sizes within 2**±900 keep every product finite, and every underflow far below PAIR_ROUNDING.
MOST_POWER = 900
MOST_VAST_POWER = 1022  # of plain sums of which only the sign is asked

# The bits that may cancel in an operand that must be tight. More would widen the bound, and fewer open more lanes.
SETUP_CANCELS, PLAIN_CUBE_CANCELS, PLAIN_CANCELS, PAIR_CANCELS = 4, 5, 8, 12
SPREAD_CANCELS = 24
_FINE_ERROR = 2.0**-92  # a few operations on pairs, which have bits to spare
_ROOM = 2.0**8  # between the limit of an exp's operand, and that of its size
_QUARTER_TURN = math.pi / 2, 6.123233995736766e-17
_TURN_BACK = -4 * _QUARTER_TURN[0], -4 * _QUARTER_TURN[1]

# An estimate under -80, in which at most 18 bits have cancelled, has a true value under -78. Its exp is under 2**-110.
_FAR_EXPONENT, _FAR_CANCELS, _FAR_EXP = 80, 18, 2.0**-110


class UnfitError(Exception):
    """The fused tier cannot bound this formula, or not within these ranges."""


class LooseError(UnfitError):
    """A bound is too wide to be of use."""


class Spread(NamedTuple):
    row: Row
    most: int  # as a power of two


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
    is_vast: bool = False  # it is only added, and compared

    def __post_init__(self) -> None:
        is_in_range = self.least >= -MOST_POWER and self.most <= MOST_POWER
        if not (self.most <= MOST_VAST_POWER if self.is_vast else is_in_range):
            raise UnfitError
        if not self.error <= MOST_ERROR:
            raise LooseError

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
    """A public method that has the name of a primitive is its kernel. Its operands are all pairs, or all plain.

    `exp` takes sizes up to `exp_limit`.
    """

    def __init__(self, listing: Listing, exp_limit: float, spreads: bool = False) -> None:
        self.listing, self.exp_limit, self.spreads = listing, exp_limit, spreads
        self.emit, self.row = listing.emit, listing.row

    def constant(self, value: float, rest: float, paired: bool) -> Estimate:
        high = self.listing.constant(value)
        low = self.listing.constant(rest) if paired else None
        error = (4 * U * U if paired else 2 * U) if rest else 0
        power = math.frexp(value)[1]
        sign = -1 if value < 0 else 1
        return Estimate(high, low, high, error, power - 1, power, sign, value != 0, paired and rest != 0)

    def open(self, paired: bool) -> Estimate:
        """It stands for what this tier cannot hold."""
        row = self.listing.constant(math.nan)
        return Estimate(row, row if paired else None, row, 0, 0, 0, 0, True)

    def in_range(self, x: Estimate, reach: int) -> Estimate:
        """The same, in the lanes where its size is 0 or within 2**±reach."""
        if x.least >= -reach and x.most <= reach:
            return x
        size = self.emit(Code.PARAMETER, x.size, k=2.0**reach, results=2)[0]
        high = size if x.is_tight else self.row(Code.GUARD, x.high, size, size, k=1)
        size = high if x.is_tight else x.size
        return replace(x, high=high, size=size, least=max(x.least, -reach), most=min(x.most, reach))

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
            is_sparing = x.high.space < Space.DRAWS and x.error > _FINE_ERROR
            cancels = PLAIN_CANCELS if x.low is None else SETUP_CANCELS if is_sparing else PAIR_CANCELS
        x = self._normalised(x) if x.low else x
        high = self.row(Code.GUARD, x.high, x.size, x.high, k=2.0**cancels)
        return replace(x, high=high, size=high, error=x.error * 2**cancels * GROWTH, least=x.least - cancels)

    def _relative(self, x: Estimate, cancels: int | None = None) -> tuple[Estimate, Spread | None]:
        """A tight estimate, whose error is to be taken times the spread if there is one."""
        if x.is_tight or not self.spreads:
            return self.tight(x, cancels), None
        cancels = min(SPREAD_CANCELS, math.floor(math.log2(MOST_ERROR / 4 / max(x.error, U * U))))
        tight = self.tight(x, cancels)
        spread = Spread(self.row(Code.DIVIDE, x.size, tight.high), cancels + 1)
        return replace(tight, error=x.error * GROWTH), spread

    def _spread(self, x: Estimate, spread: Spread | None) -> Estimate:
        if spread is None:
            return x
        size = self.row(Code.MULTIPLY, x.size, spread.row)
        return replace(x, size=size, error=x.error * GROWTH, least=x.least - 1, most=x.most + spread.most)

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

    def subtract(self, a: Estimate, b: Estimate) -> Estimate:
        return self.add(a, b, -1)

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

    def scaled(self, x: Estimate, factor: float) -> Estimate:
        """Times a power of two or its negative, which rounds nothing."""
        product = self.multiply(self.constant(factor, 0, x.low is not None), x)
        return replace(product, error=x.error * GROWTH, lows=min(product.lows, x.lows))

    def negative(self, x: Estimate) -> Estimate:
        return self.scaled(x, -1)

    def square(self, x: Estimate) -> Estimate:
        return replace(self.multiply(x, x), sign=1)

    def absolute(self, x: Estimate, cancels: int | None = None) -> Estimate:
        """It makes a term of the parameters tight too, as that is done once. Given `cancels`, it does so for any."""
        if x.is_tight and x.sign > 0:
            return x
        tightens = not x.is_tight and not self.spreads and (cancels is not None or x.high.space < Space.DRAWS)
        cancels = (cancels or SETUP_CANCELS) if tightens else 0
        low: Row | None = None
        guarded = x.size if tightens else self.listing.constant(0)
        if x.low:
            high, low = self.emit(Code.ABSOLUTE_PAIR, x.rows, guarded, k=2.0**cancels, results=2)
        else:
            high = self.row(Code.ABSOLUTE, x.high, guarded, k=2.0**cancels)
        size = high if x.is_tight or tightens else x.size
        error = x.error * 2**cancels * GROWTH
        return Estimate(high, low, size, error, x.least - cancels, x.most, 1, x.never_zero, min(x.lows, 1))

    def cube(self, x: Estimate) -> Estimate:
        """Of the size."""
        if x.low is None or (self.spreads and x.error > _FINE_ERROR * 2**PAIR_CANCELS):
            x = self.absolute(x, PLAIN_CUBE_CANCELS)
            return self.multiply(x, self.square(x))
        high, low = self.emit(Code.CUBE, x.rows, x.size, k=2.0**PAIR_CANCELS, results=2)
        error = (3 * x.error * 2**PAIR_CANCELS + 2 * PAIR_ROUNDING) * GROWTH
        return Estimate(high, low, high, error, 3 * (x.least - PAIR_CANCELS), 3 * x.most, 1, x.never_zero, 6)

    def divide(self, a: Estimate, b: Estimate) -> Estimate:
        a, (b, spread) = self._operand(a), self._relative(b)
        inverse = replace(b, least=-b.most, most=-b.least, never_zero=True, lows=b.lows + 2 * bool(b.low))
        quotient = _product_of(a, inverse, *self._apply(Code.DIVIDE, Code.DIVIDE_PAIRS, a, b))
        if not a.is_tight:
            quotient = replace(quotient, size=self.row(Code.DIVIDE, a.size, b.high))
        return self._spread(quotient, spread)

    def sqrt(self, x: Estimate) -> Estimate:
        x, spread = self._relative(x)
        high, low, rounding = self._apply(Code.SQRT, Code.SQRT_PAIR, x)
        error = (x.error / 2 + rounding) * GROWTH
        root = Estimate(high, low, high, error, x.least / 2, x.most / 2, 1, x.never_zero, bool(low) * (x.lows / 2 + 2))
        return self._spread(root, spread)

    def _exp_range(self, x: Estimate) -> tuple[float, float, float]:
        """The largest size that exp takes, and the range of the powers of two that it gives."""
        limit = min(self.exp_limit, 2.0**x.most * GROWTH)
        power = limit / math.log(2) + 1
        return limit, -1 if x.sign > 0 else -power, 1 if x.sign < 0 else power

    def exp(self, x: Estimate) -> Estimate:
        """The operand's absolute error becomes a relative one. If its limit is a poor bound, its size is kept.

        The limit is then on the operand itself, if that is worked out only once. Its size may be some bits larger.
        """
        x = self._operand(x)
        limit, least, most = self._exp_range(x)
        own_error = EXP_PAIR_ERROR if x.low else PLAIN_FUNCTION_ERROR
        is_slight = x.error * limit <= own_error * (4 if x.low else 2**10)
        limited, most_size = x.size, limit
        if not (is_slight or x.is_tight) and x.high.space < Space.DRAWS and x.error * limit * _ROOM <= MOST_ERROR:
            x, most_size = self._normalised(x) if x.low else x, limit * _ROOM
            limited = self.row(Code.GUARD, x.high, x.size, self.listing.constant(1), k=most_size)
        if x.error * most_size > MOST_ERROR:
            raise LooseError
        low = None
        if x.low:
            high, low = self.emit(Code.EXP_PAIR, x.rows, limited, k=limit, results=2)
        else:
            high = self.row(Code.EXP, x.high, limited, k=limit)
        result = Estimate(high, low, high, own_error, least, most, 1, True, bool(low))
        if is_slight:
            return replace(result, error=(own_error + x.error * limit) * GROWTH)
        size = self.row(Code.MULTIPLY, high, self.row(Code.SIZES, self.listing.constant(1), x.size))
        return replace(result, size=size, error=max(own_error, x.error) * GROWTH, most=most + math.log2(1 + most_size))

    def times_exp(self, factor: Estimate, x: Estimate) -> tuple[list[Operand], float]:
        """The operands of EXP_NEAREST for pairs, and its error. It is `exp` and `multiply`, with a far wider limit."""
        factor, x = self._operand(factor), self._operand(x)
        if x.error * MOST_EXPONENT_SIZE > MOST_ERROR:
            raise LooseError
        size, error = factor.size, EXP_PAIR_ERROR + x.error * MOST_EXPONENT_SIZE
        if x.error * MOST_EXPONENT_SIZE > EXP_PAIR_ERROR:
            size = self.row(Code.AFFINE_SIZE, size, size, x.size)
            error = max(EXP_PAIR_ERROR, x.error)
        return [x.rows, x.size, factor.rows, size], (factor.error + error + PAIR_ROUNDING) * GROWTH

    def _near_zero(self, code: Code, x: Estimate, far: Estimate) -> Estimate:
        """expm1 or log1p of a pair. `far` is exp(x) or log(1 + x), whose error is absolute; near 0 a series serves."""
        offset = 1 if code == Code.EXPM1_NEAR else 0
        high, low = self.emit(code, x.rows, x.size, far.rows, results=2)
        size = self.emit(Code.SIZE_NEAR, x.rows, x.size, far.size, k=offset, results=2)[0]
        elsewhere = _sum_of(far, self._one(x), -1, high, low, PAIR_ROUNDING) if offset else far
        error = max(elsewhere.error, NEAR_ZERO_ERROR, x.error + PAIR_ROUNDING) * GROWTH
        least, most = min(elsewhere.least, x.least), max(elsewhere.most, 1)
        return Estimate(high, low, size, error, least, most, x.sign, x.never_zero, max(elsewhere.lows, 1))

    def expm1(self, x: Estimate) -> Estimate:
        """x exp(x) / expm1(x) is at most 1 + max(x, 0). Far below 0 it is so near -1 that x may be cut off."""
        if x.sign < 0 and 2.0**x.most > self.exp_limit:
            cut = self.constant(-_FAR_EXPONENT, 0, x.low is not None)
            high = x.high if x.is_tight else self.row(Code.GUARD, x.high, x.size, x.high, k=2.0**_FAR_CANCELS)
            most = math.log2(_FAR_EXPONENT * GROWTH) + (0 if x.is_tight else _FAR_CANCELS)
            x = self.select(self.row(Code.SUBTRACT, high, cut.high), x, cut)
            x = replace(x, error=(x.error + _FAR_EXP) * GROWTH, most=most)
        if x.low:
            return self._near_zero(Code.EXPM1_NEAR, x, self.exp(x))
        if self.spreads and not x.is_tight:
            return replace(self.add(self.exp(x), self._one(x), -1), sign=x.sign)
        x = self.tight(x)
        limit, _, most = self._exp_range(x)
        high = self.row(Code.EXPM1, x.high, x.high, k=limit)
        error = (x.error * (1 if x.sign < 0 else 1 + limit) + PLAIN_FUNCTION_ERROR) * GROWTH
        return replace(x, high=high, size=high, error=error, least=min(x.least, 0) - 1, most=most)

    def log(self, x: Estimate) -> Estimate:
        """The operand's relative error becomes an absolute one. The size is 1 + |log x|, which is under 2**10."""
        x, spread = self._relative(x)
        high, low, _ = self._apply(Code.LOG, Code.LOG_PAIR, x)
        size = self.row(Code.SIZES, spread.row if spread else self.listing.constant(1), high)
        error = (x.error + (LOG_PAIR_ERROR if low else PLAIN_FUNCTION_ERROR)) * GROWTH
        return Estimate(high, low, size, error, -bool(spread), 10 + (spread.most if spread else 0), 0, True, bool(low))

    def log1p(self, x: Estimate) -> Estimate:
        """Its slope is 1 / (1 + x). For x >= 0, x times that is at most the result."""
        if x.low:
            return self._near_zero(Code.LOG1P_NEAR, x, self.log(self.add(self._one(x), x)))
        high = self.row(Code.LOG1P, x.high)
        error = (x.error + PLAIN_FUNCTION_ERROR) * GROWTH
        result = replace(x, high=high, size=high, error=error, least=min(x.least, 0) - 1, most=10)
        if x.is_double or (x.is_tight and x.sign > 0):
            return result
        if x.error * 2**PAIR_CANCELS > MOST_ERROR:
            raise LooseError
        one_more = self.row(Code.ADD, self.listing.constant(1), x.high)
        felt = self.row(Code.DIVIDE, self.row(Code.GUARD, x.size, x.size, one_more, k=2.0**PAIR_CANCELS), one_more)
        return replace(result, size=self.row(Code.SIZES, high, felt), most=PAIR_CANCELS + 1)

    def _with_slope_one(self, x: Estimate, high: Row, low: Row) -> Estimate:
        """The result of a function of angles.pxd. The operand's absolute error stays as it is.

        Where that is far under the function's own, few lanes are lost by asking that the result be tight.
        """
        carried = x.error + PAIR_ROUNDING
        cancels = math.floor(math.log2(ANGLE_PAIR_ERROR / carried))
        if cancels < PAIR_CANCELS:
            size, error = self.row(Code.SIZES, high, x.size), max(carried, ANGLE_PAIR_ERROR) * GROWTH
            return Estimate(high, low, size, error, min(x.least, 0), max(x.most, 1) + 1, 0, x.never_zero, 1)
        high = self.row(Code.GUARD, high, x.size, high, k=2.0**cancels)
        error = 2 * ANGLE_PAIR_ERROR * GROWTH
        return Estimate(high, low, high, error, min(x.least - cancels, 0), 1, 0, x.never_zero, 1)

    def _turned(self, code: Code, x: Estimate) -> Estimate:
        x = self._operand(x)
        return self._with_slope_one(x, *self.emit(code, x.rows, x.size, k=MOST_ANGLE, results=2))

    def sin(self, x: Estimate) -> Estimate:
        if x.low:
            return self._turned(Code.SIN_PAIR, x)
        return replace(x, high=self.row(Code.SIN, x.high), error=(x.error + SINE_ERROR) * GROWTH, sign=0)

    def cos(self, x: Estimate) -> Estimate:
        if x.low:
            return self._turned(Code.COS_PAIR, x)
        return self.sin(self.add(self.constant(*_QUARTER_TURN, False), x))

    def arctan(self, x: Estimate) -> Estimate:
        """Its slope times x is at most the result, so a relative error stays as it is too."""
        if x.low is None:
            return self.plain(self.arctan(replace(x, low=self.row(Code.SUBTRACT, x.high, x.high))))
        high, low = self.emit(Code.ARCTAN_PAIR, x.rows, results=2)
        if not x.is_tight:
            return replace(self._with_slope_one(x, high, low), sign=x.sign)
        error = (x.error + ANGLE_PAIR_ERROR) * GROWTH
        return Estimate(high, low, high, error, min(x.least, 0) - 1, 1, x.sign, x.never_zero, 1)

    def less_turns(self, x: Estimate, turns: Estimate) -> Estimate:
        """The turns are whole, and leave under one."""
        if not (x.low and x.is_double and turns.is_double):
            return self.affine(x, self.constant(*_TURN_BACK, x.low is not None), turns)
        high, low = self.emit(Code.LESS_TURNS, x.high, turns.high, results=2)
        size = self.listing.constant(2.0**TURNED_POWER)
        return Estimate(high, low, size, PAIR_ROUNDING, TURNED_POWER, TURNED_POWER, 0, True, 1)

    def floor(self, x: Estimate, paired: bool = False) -> Estimate:
        plain = self.plain(x)
        high, low = self.emit(Code.FLOOR, plain.high, plain.size, k=plain.error * GROWTH, results=2)
        return Estimate(high, low if x.low or paired else None, high, 0, 0, 49, x.sign)

    def certain_sign(self, x: Estimate) -> Row:
        """A plain estimate, in the lanes where it is positive just if the true value is."""
        return x.high if x.is_tight else self.row(Code.GUARD, x.high, x.size, x.high, k=_sure_ratio(x))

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
        """Where the sign of a - b is sure, it has the size of the larger, which may be an exact 0.

        Elsewhere it errs by no more than the worse operand, and by the rounding of their difference.
        """
        gap = self.add(a, b, -1)
        rounded = self.row(Code.ADD, *gap.rows) if gap.low else gap.high
        chosen = self.select(rounded, a, b)
        chosen = replace(chosen, sign=1) if 1 in (a.sign, b.sign) else chosen
        if gap.is_tight:
            return chosen
        size = self.row(Code.SIZES, chosen.size, self.row(Code.MARGIN, rounded, gap.size, k=_sure_ratio(gap)))
        return replace(chosen, size=size, error=gap.error, most=gap.most + 1)


def _sure_ratio(x: Estimate) -> float:
    """Where its size is at most this many times its magnitude, an estimate has the sign of the true value."""
    return 1 / (2 * x.error + U)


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
        a.is_vast or b.is_vast,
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
