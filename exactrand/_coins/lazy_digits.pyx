"""A finished sample, whose further digits are copied from its source as they are needed."""

cimport cython
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.object cimport PyObject, PyTypeObject
from libc.math cimport log2
from libc.string cimport memcpy

from exactrand._coins.lazy_uniform cimport numerator_of
from exactrand._source.digits cimport BitSource, integer_of_bits
from exactrand._source.platform cimport leading_zeros

from exactrand._source.digits import wide
from exactrand._source.words import stuck_source


cdef extern from "Python.h":
    object PyType_GenericAlloc(PyTypeObject *kind, Py_ssize_t items)
    bint PyIndex_Check(object number)
    Py_ssize_t PyNumber_AsSsize_t(object number, void *overflow) except? -1

cdef object ONE = 1, NOTHING = ()

MAX_BITS = 1 << 24
ONLY_FROM_COINS = "a LazyReal comes from Coins.uniform, Coins.exponential or Coins.normal"


cdef Py_ssize_t checked_bits(bits) except -1:
    if not PyIndex_Check(bits):
        raise TypeError(f"bits must be an integer, got {bits!r}")
    cdef Py_ssize_t count = PyNumber_AsSsize_t(bits, NULL)
    if not 1 <= count <= 1 << 24:
        raise ValueError(f"bits must be from 1 to {MAX_BITS}, got {count}")
    return count


cdef LazyDigits make_lazy_digits(type kind, DigitSource source, const Sample *sample, scale):
    """The sample times a positive Fraction, or times 1 if that is None."""
    cdef LazyDigits real = (<PyTypeObject *>kind).tp_new(kind, <PyObject *>NOTHING, NULL)
    real.source, real.negative, real.places = source, sample.negative, sample.fraction.count
    if source.digits.base == 2 and type(source) is BitSource and scale is None and real.places < 64:
        real.string, real.capacity = real.short_string, 24
        real.string[1], real.string[2] = sample.whole, sample.fraction.limbs[0]
        return real
    real.digits = numerator_of(&source.digits, &sample.fraction, sample.whole)
    if sample.half or scale is not None:
        top, bottom = (1, 1) if scale is None else scale.as_integer_ratio()
        real.line = (2 * top, top if sample.half else 0, 2 * bottom)
    return real


@cython.no_gc
cdef class LazyDigits:
    """Its size is (slope u + offset) / denominator, for u uniform on (digits, digits + 1) / base**places.

    `line` holds those three integers, or is None for (1, 0, 1). Only `reach` changes anything, under the
    source's lock; a question that another thread's digits overtake is merely answered sooner.
    """

    cdef int check_made(self) except -1:
        if self.source is None:
            raise TypeError(ONLY_FROM_COINS)
        return 0

    cdef int reach(self, Py_ssize_t places) except -1:
        """Know at least so many places. If a tape runs out, what it gave is kept."""
        cdef DigitSource source = self.source
        cdef Py_ssize_t before
        if places <= self.places:
            return 0
        source.lock.acquire()
        try:
            if self.string != NULL:
                return self.lengthen(places)
            before = source.digits.drawn - source.digits.left
            self.digits = source.append(self.digits, max(places - self.places, 0))
            self.places += source.digits.drawn - source.digits.left - before
            return source.check()
        finally:
            source.lock.depth -= 1

    cdef int lengthen(self, Py_ssize_t places) except -1:
        cdef Py_ssize_t needed = places // 64 + 4
        cdef uint64_t *string
        if needed > self.capacity:
            string = <uint64_t *>PyMem_Malloc((needed + 32) * sizeof(uint64_t))
            if string == NULL:
                raise MemoryError
            memcpy(string, self.string, self.capacity * sizeof(uint64_t))
            if self.string != self.short_string:
                PyMem_Free(self.string)
            self.string, self.capacity = string, needed + 32
        if places > self.places:
            (<BitSource>self.source).copy_digits(self.string + 2, self.places, places - self.places)
            self.places = places
        return 0

    def __dealloc__(self):
        if self.string != self.short_string:
            PyMem_Free(self.string)

    cdef Py_ssize_t first_one(self) noexcept:
        """Its place among the bits from the whole part's word on, or -1."""
        cdef Py_ssize_t i
        for i in range((self.places + 127) // 64):
            if self.string[1 + i]:
                return 64 * i + leading_zeros(self.string[1 + i])
        return -1

    def _refine(self):
        self.check_made()
        self.reach(self.places + 1)

    def __init__(self):
        raise TypeError(ONLY_FROM_COINS)

    @property
    def _sign(self):
        return -1 if self.negative else 1

    @property
    def _patience(self):
        """The digits that a question may read, past those it is sure to need, before the source is stuck."""
        self.check_made()
        return self.source.digits.tie

    cdef tuple ends(self):
        """The size lies in (low, low + width) / denominator."""
        self.check_made()
        self.source.lock.acquire()
        digits, places = self.digits, self.places
        self.source.lock.depth -= 1
        if self.string != NULL:
            first = self.first_one()
            digits = 0 if first < 0 else integer_of_bits(self.string + 1, first, 64 + self.places, False)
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
        self.check_made()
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

    cdef object rounded(self, precision, kind):
        """The nearest number of so many significant bits, as a `kind`: a Fraction with a `direction`."""
        cdef Py_ssize_t bits = checked_bits(precision)
        self.check_made()
        if self.string != NULL:
            return self.round_string(bits, kind)
        place = self.binade() - bits    # the half-unit in the last place is 2**place
        halves = int(self._floor(wide(1, bits) << max(-place, 0), ONE << max(place, 0)))
        zeros = (halves + 1 >> 1 & -(halves + 1 >> 1)).bit_length()
        odd = halves + 1 >> zeros
        return dyadic(kind, -odd if self.negative else odd, place + zeros, halves & 1 != self.negative)

    cdef object round_string(self, Py_ssize_t bits, kind):
        """The result ends at the last one, or if it rounds up at the last zero, which becomes a one."""
        cdef Py_ssize_t last, first = self.first_one()
        while first < 0:    # so at least `bits` more digits are needed
            if self.places >= self.source.digits.tie:
                raise stuck_source()
            self.reach(self.places + min(bits, 64))
            first = self.first_one()
        last = first + bits
        self.reach(last - 63)
        cdef uint64_t *string = self.string + 1
        cdef uint64_t up = string[last >> 6] >> (63 - (last & 63)) & 1
        while string[last >> 6] >> (63 - (last & 63)) & 1 == up:
            last -= 1
        string[last >> 6] ^= up << (63 - (last & 63))
        try:
            odd = integer_of_bits(string, min(first, last), last + 1, self.negative)
        finally:
            string[last >> 6] ^= up << (63 - (last & 63))
        return dyadic(kind, odd, 63 - last, up != <uint64_t>self.negative)


cdef object dyadic(kind, odd, Py_ssize_t exponent, bint above):
    """odd * 2**exponent. Fraction's constructor would take a gcd, in quadratic time."""
    result = PyType_GenericAlloc(<PyTypeObject *>kind, 0)
    result._numerator = odd << exponent if exponent > 0 else odd
    result._denominator = ONE << max(-exponent, 0)
    result._direction = 1 if above else -1
    return result
