"""Slow samplers in plain Python, written apart from the product. They share only its tables, which are audited.

Each reads words from a `Tape`. A real is a pair of Fractions that bound it.
"""

import itertools
import math
from fractions import Fraction as F

import gmpy2
import numpy as np

FORMATS = {np.float64: 64, np.float32: 32, np.float16: 16}


def exp(x):
    with gmpy2.context(precision=6000):
        return F(*map(int, gmpy2.exp(gmpy2.mpq(x)).as_integer_ratio()))


def refined(real, word, places=64):
    step = (real[1] - real[0]) / 2**places
    return real[0] + word * step, real[0] + (word + 1) * step


def rounded(real, tape, dtype, *, down=False, loc=0, scale=1, closed=False):
    """By MPFR, with more words until points just inside both ends agree. A formula's range is closed."""
    while True:
        hair = 0 if closed else (real[1] - real[0]) / 2**3000
        context = gmpy2.ieee(FORMATS[dtype])
        context.round = gmpy2.RoundDown if down else gmpy2.RoundToNearest
        with context:
            ends = [float(gmpy2.mpfr(gmpy2.mpq(loc + scale * x))) for x in (real[0] + hair, real[1] - hair)]
        if repr(ends[0]) == repr(ends[1]):
            return ends[0]
        real = refined(real, tape.word())


def uniform(tape, dtype):
    return rounded(refined((F(0), F(1)), tape.word()), tape, dtype, down=True)


def cell_variate(tape, table, long):
    """The size of the variate, and the first word of the attempt that was kept."""

    def part(digits, places):
        real = F(digits % 2**places, 2**places), F(digits % 2**places + 1, 2**places)
        return refined(real, tape.word() >> 13, 51) if long else real

    while True:
        word = tape.word()
        cell, along = table.coarse_outcome(word), part(word // 2, 46)
        if cell is not None:
            return [table.edge(cell) + (table.edge(cell + 1) - table.edge(cell)) * u for u in along], word
        fine = tape.word()
        y, (threshold, alias) = part(fine, 28), table.fine_column(fine >> 52)
        cell = fine >> 52 if (fine >> 28) % 2**24 < threshold else alias
        if cell > 3969:
            continue
        floor, box = table.piece(cell)[0], table.piece(cell)[1] * table.fine_unit
        left, right = (0, table.edge(0)) if cell == 3968 else (table.edge(cell), table.edge(cell + 1))
        if cell == 3969:
            zeros = 0
            while not (count := tape.word()):
                zeros += 64
            zeros += 64 - count.bit_length()
            left, right, box = table.edge(3968) + zeros, table.edge(3968) + zeros + 1, box / 2 ** (zeros + 1)
        x = [left + (right - left) * u for u in along]
        while True:
            top, bottom = (exp(-t * t / 2 if table.gaussian else -t) * table.height * (right - left) for t in x)
            if floor + box * y[1] <= bottom:
                return x, word
            if floor + box * y[0] >= top:
                break
            x, y = refined(x, tape.word()), refined(y, tape.word())


def from_cells(tape, dtype, table, signed, loc=None, scale=1):
    size, word = cell_variate(tape, table, long=loc is not None)
    scale = F(scale) * (-1 if signed and word % 2 else 1)
    return rounded(size, tape, dtype, loc=F(loc or 0), scale=scale, closed=loc is not None)


def poisson(tape, lam):
    u = refined((F(0), F(1)), tape.word())
    term = total = exp(-F(lam))
    for k in itertools.count():
        while u[0] < total < u[1]:
            u = refined(u, tape.word())
        if u[1] <= total:
            return k
        term = term * F(lam) / (k + 1)
        total += term


class Bits:
    """The bits of a sample's words. A lazy uniform is a list of those it has."""

    def __init__(self, tape):
        self.tape, self.left = tape, []

    def next(self):
        self.left = self.left or [int(bit) for bit in f"{self.tape.word():064b}"]
        return self.left.pop(0)

    def at(self, lazy, place):
        if place == len(lazy):
            lazy.append(self.next())
        return lazy[place]

    def less(self, new, old):
        pairs = ((self.at(new, place), self.at(old, place)) for place in itertools.count())
        return next(a < b for a, b in pairs if a != b)

    def less_than(self, lazy, bound):
        low = F(0)
        for place in itertools.count():
            if not low < bound < low + F(1, 2**place):
                return low < bound
            low += F(self.at(lazy, place), 2 ** (place + 1))

    def run_is_even(self, x):
        length = 0
        while self.less(new := [], x):
            x, length = new, length + 1
        return length % 2 == 0

    def finish(self, whole, fraction, dtype, sign=1):
        digits = fraction + self.left
        low = whole + F(int("0" + "".join(map(str, digits)), 2), 2 ** len(digits))
        real = low, low + F(1, 2 ** len(digits))
        for _ in range(math.ceil((72 - len(digits)) / 64)):
            real = refined(real, self.tape.word())
        return rounded(real, self.tape, dtype, scale=sign, closed=True)


def von_neumann(tape, dtype):
    bits, whole = Bits(tape), 0
    while not bits.run_is_even(x := []):
        whole += 1
    return bits.finish(whole, x, dtype)


def karney(tape, dtype):
    bits = Bits(tape)

    def half():
        return not (bits.less_than(first := [], F(1, 2)) and bits.run_is_even(first))

    def selector(m, x):
        v = []
        return not bits.less_than(v, F(1, m)) and (not bits.less_than(v, F(2, m)) or bits.less([], x))

    def b(k, x):
        y, rounds = x, 0
        while (k or selector(2, x)) and bits.less(z := [], y) and (not k or selector(2 * k + 2, x)):
            y, rounds = z, rounds + 1
        return rounds % 2 == 0

    while True:
        k, x = next(k for k in itertools.count() if not half()), []
        if all(half() for _ in range(k * (k - 1))) and all(b(k, x) for _ in range(k + 1)):
            return bits.finish(k, x, dtype, 1 if bits.next() else -1)


def sorted_permutations(tape, lam):
    bits = Bits(tape)

    def is_sorted(n):
        if n < 2:
            return True
        seen = []
        for _ in range(n):
            seen.append(bits.next())
            if seen != sorted(seen):
                return False
        return is_sorted(seen.count(0)) and is_sorted(seen.count(1))

    def piece(rate):
        while not is_sorted(n := next(n for n in itertools.count() if not bits.less_than([], rate))):
            pass
        return n

    halves, rest = divmod(F(lam), F(1, 2))
    return sum(piece(rate) for rate in [F(1, 2)] * halves + [rest])
