"""A finished sample, whose further digits are copied from its source as they are needed."""

from libc.math cimport log2
from libc.stdint cimport uint64_t

from exactrand._arithmetic.lazy cimport numerator_of

from exactrand._source.digits import wide
from exactrand._source.words import stuck_source


cdef extern from "Python.h":
    uint64_t low_bits "PyLong_AsUnsignedLongLongMask" (object number) except? 0
    bint PyIndex_Check(object number)
    Py_ssize_t PyNumber_AsSsize_t(object number, void *overflow) except? -1

cdef object new_object = object.__new__, ONE = 1

MAX_BITS = 1 << 24


cdef Py_ssize_t checked_bits(bits) except -1:
    if not PyIndex_Check(bits):
        raise TypeError(f"bits must be an integer, got {bits!r}")
    cdef Py_ssize_t count = PyNumber_AsSsize_t(bits, NULL)
    if not 1 <= count <= 1 << 24:
        raise ValueError(f"bits must be from 1 to {MAX_BITS}, got {count}")
    return count


cdef Real make_real(type kind, DigitSource source, const Sample *sample, scale):
    """The sample times a positive Fraction, or times 1 if that is None."""
    cdef Real real = Real.__new__(kind)
    real.source, real.negative, real.places = source, sample.negative, sample.fraction.count
    real.digits = numerator_of(&source.digits, &sample.fraction, sample.whole)
    if sample.half or scale is not None:
        top, bottom = (1, 1) if scale is None else scale.as_integer_ratio()
        real.line = (2 * top, top if sample.half else 0, 2 * bottom)
    return real


cdef class Real:
    """Its size is (slope u + offset) / denominator, for u uniform on (digits, digits + 1) / base**places.

    `line` holds those three integers, or is None for (1, 0, 1). Only `reach` changes anything, under the
    source's lock; a question that another thread's digits overtake is merely answered sooner.
    """

    cdef int reach(self, Py_ssize_t places) except -1:
        """Know at least so many places. If a tape runs out, what it gave is kept."""
        cdef DigitSource source = self.source
        cdef Py_ssize_t before
        if places > self.places:
            with source.lock:
                before = source.digits.drawn - source.digits.left
                self.digits = source.append(self.digits, max(places - self.places, 0))
                self.places += source.digits.drawn - source.digits.left - before
                source.check()
        return 0

    def _refine(self):
        self.reach(self.places + 1)

    def __init__(self):
        raise TypeError("a LazyReal comes from Coins.uniform, Coins.exponential or Coins.normal")

    @property
    def _sign(self):
        return -1 if self.negative else 1

    @property
    def _patience(self):
        """The digits that a question may read, past those it is sure to need, before the source is stuck."""
        return self.source.digits.tie

    cdef tuple ends(self):
        """The size lies in (low, low + width) / denominator."""
        digits, places = self.digits, self.places
        scale = pow(wide(self.source.digits.base, places * self.source.digits.width), <object>places)
        if self.line is None:
            return digits, 1, scale
        slope, offset, denominator = self.line
        return slope * digits + offset * scale, slope, denominator * scale

    def _ends(self):
        """The sign, followed by `ends`."""
        return self._sign, *self.ends()

    cpdef object _floor(self, times, over, plus=0):
        """floor((size * times + plus) / over), for positive integers. It reads no digit that it can spare."""
        slope, _, denominator = self.line or (1, 0, 1)
        cdef double sure_bits = (slope * times).bit_length() - 1 - (denominator * over - 1).bit_length()
        self.reach(<Py_ssize_t>(sure_bits / log2(self.source.digits.base) * 0.999999999))
        low, width, denominator = self.ends()
        for _ in range(self.source.digits.tie):
            result, rest = divmod(low * times + plus * denominator, denominator * over)
            if rest + width * times <= denominator * over:
                return result
            self._refine()
            low, width, denominator = self.ends()
        raise stuck_source()

    cdef Py_ssize_t binade(self) except? -1:
        """floor(log2(size))."""
        cdef Py_ssize_t exponent
        for _ in range(self.source.digits.tie):
            low, width, denominator = self.ends()
            if low:
                exponent = low.bit_length() - denominator.bit_length()
                up, down = max(-exponent, 0), max(exponent, 0)
                if (low + width) << up <= denominator << down:
                    return exponent - 1
                if low << up >= denominator << down and (low + width) << up <= denominator << down + 1:
                    return exponent
            self._refine()
        raise stuck_source()

    def _round(self, precision, kind):
        """The nearest number of so many significant bits, as a `kind`: a Fraction with a `direction`."""
        cdef Py_ssize_t bits = checked_bits(precision)
        cdef Py_ssize_t place, shift = 1    # the half-unit in the last place is 2**place
        cdef uint64_t tail
        cdef bint up
        if self.line is None and self.source.digits.base == 2:
            while not self.digits:
                if self.places >= self.source.digits.tie:
                    raise stuck_source()
                self.reach(self.places + 1)
            place = self.digits.bit_length() - self.places - bits - 1
            self.reach(-place)
            halves = self.digits if self.places == -place else self.digits >> self.places + place
        else:
            place = self.binade() - bits
            halves = int(self._floor(wide(1, bits) << max(-place, 0), ONE << max(place, 0)))

        # Shift out the bits that rounding leaves zero, so that lowest terms take one pass and no gcd.
        tail = low_bits(halves)
        up = tail & 1
        while shift < 64 and tail >> shift & 1 == up and place + shift < 0:
            shift += 1
        numerator = (halves >> shift) + 1 if up else halves >> shift
        place += shift
        if shift == 64:
            shift = min((numerator & -numerator).bit_length() - 1, -place)
            numerator, place = numerator >> shift, place + shift
        if place > 0:
            numerator, place = numerator << place, 0

        # Fraction's constructor would take a gcd, in quadratic time.
        result = new_object(kind)
        result._numerator = -numerator if self.negative else numerator
        result._denominator = ONE << -place
        result._direction = 1 if up != self.negative else -1
        return result
