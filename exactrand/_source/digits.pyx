"""Digits of any base, from words or from a tape."""

from contextlib import nullcontext
from operator import index

from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from numpy.random cimport bitgen_t

from exactrand._source.platform cimport leading_zeros
from exactrand._source.words cimport take

from exactrand._source.words import stuck_source


cdef extern from "_source/integers.h":
    object integer_of_bits(const uint64_t *words, Py_ssize_t start, Py_ssize_t stop)

cdef object UNSHARED = nullcontext()


cdef void fail(Digits *digits, error) noexcept:
    """Keep an exception until the algorithm has unwound."""
    if not digits.failed:
        (<DigitSource>digits.source).error = error
    digits.failed = True


cdef uint64_t digit_from_source(Digits *digits) noexcept with gil:
    try:
        return (<DigitSource>digits.source).fetch()
    except BaseException as error:
        fail(digits, error)
        return 0


cdef uint64_t fresh_digit(Digits *digits) noexcept nogil:
    if digits.failed or digits.drawn >= digits.deadline:
        digits.failed = True
        return 0
    if digits.source != NULL:
        return digit_from_source(digits)
    if digits.drawn >= KERNEL_DIGITS:
        digits.failed = True
        return 0
    digits.bits, digits.left = take(digits.words), 64
    digits.drawn += 64
    digits.failed = digits.words.starved
    return next_digit(digits)


def wide(number, Py_ssize_t bits):
    """The number, in a type that multiplies and divides quickly at a size of so many bits."""
    if bits < 20000:
        return number
    from flint import fmpz
    return fmpz(number)


cdef object join(list parts, scale):
    """The number whose digits in base `scale` are `parts`, in nearly linear time."""
    scale = wide(scale, 64 * len(parts))
    while len(parts) > 1:
        PyErr_CheckSignals()
        if len(parts) % 2:
            parts.insert(0, 0)
        parts = [parts[i] * scale + parts[i + 1] for i in range(0, len(parts), 2)]
        scale *= scale
    return int(parts[0])


cdef class DigitSource:
    """Python's side of a `Digits`. Its user holds `lock`, which may be None if no threads share it."""

    def __init__(self, uint64_t base, lock):
        self.lock = lock or UNSHARED
        self.digits.source = <PyObject *>self
        self.digits.base, self.digits.width = base, 1
        while (base - 1) >> self.digits.width:
            self.digits.width *= 2
        self.digits.tie = TIE_BITS // (63 - leading_zeros(base))
        begin_step(&self.digits)

    @property
    def base(self):
        return self.digits.base

    @property
    def used(self):
        return self.digits.drawn - self.digits.left

    cdef uint64_t fetch(self) except? 0:
        """The next digit, when none is buffered."""
        raise NotImplementedError

    cdef int check(self) except -1:
        """Raise what made an algorithm fail, and be ready for the next."""
        if self.digits.failed:
            error, self.error, self.digits.failed = self.error, None, False
            raise stuck_source() if error is None else error
        return 0

    cdef object append(self, number, Py_ssize_t count):
        """The number followed by `count` digits, or by as many as there were. The caller calls `check`."""
        cdef uint64_t base = self.digits.base, part = 0, scale = 1, full_scale = 1, digit
        cdef list parts = []
        for _ in range(count):
            begin_step(&self.digits)
            digit = next_digit(&self.digits)
            if self.digits.failed:
                break
            if scale > (<uint64_t>1 << 63) // base:
                parts.append(part)
                full_scale, part, scale = scale, 0, 1
            part, scale = part * base + digit, scale * base
        if parts:
            number = int(number * wide(full_scale, 64 * len(parts)) ** len(parts) + join(parts, full_scale))
        return number * scale + part


cdef class TapeSource(DigitSource):
    """Digits from an iterator, none read ahead."""

    cdef readonly object tape

    def __init__(self, tape, base, lock):
        DigitSource.__init__(self, base, lock)
        self.tape = tape

    @property
    def position(self):
        return self.used

    @position.setter
    def position(self, used):
        self.digits.drawn = used

    cdef uint64_t fetch(self) except? 0:
        PyErr_CheckSignals()
        try:
            item = next(self.tape)
        except StopIteration:
            raise EOFError(f"the tape ran out after {self.used} digits") from None
        try:
            digit = int(item, 36) if isinstance(item, str) and len(item) == 1 else index(item)
        except (TypeError, ValueError) as error:
            kind = TypeError if isinstance(error, TypeError) else ValueError
            raise kind(f"the tape has {item!r} after {self.used} digits, which is not a digit") from None
        if not 0 <= digit < self.digits.base:
            raise ValueError(
                f"the tape has {item!r} after {self.used} digits, "
                f"but digits in base {self.base} run from 0 to {self.base - 1}"
            )
        self.digits.drawn += 1
        return digit


cdef class BitSource(DigitSource):
    """Digits from the bits of a stream's words, each read from its top.

    A digit is the next ceil(log2(base)) bits, drawn again if they reach the base. `word_lock` is held only
    while words are drawn; it is None if the stream is private or locked already.
    """

    def __init__(self, Stream stream, base=2, lock=None, word_lock=None):
        DigitSource.__init__(self, base, lock)
        self.stream, self.word_lock = stream, word_lock
        self.digit_bits = 64 - leading_zeros(self.digits.base - 1)

    @property
    def bit_generator(self):
        return self.stream.bit_generator

    @property
    def position(self):
        """The digits used, the bits drawn but unread, and their number."""
        if self.digits.base == 2:
            return self.used, self.digits.bits, self.digits.left
        return self.used, self.spare, self.spare_count

    @position.setter
    def position(self, position):
        if self.digits.base == 2:
            used, self.digits.bits, self.digits.left = position
        else:
            used, self.spare, self.spare_count = position
        self.digits.drawn = used + self.digits.left

    cdef int draw(self, uint64_t *out, Py_ssize_t count) except -1:
        cdef bitgen_t bitgen = self.stream.words.bitgen[0]
        cdef Py_ssize_t i
        if count == 1 or self.stream.words.next < self.stream.words.end:
            for i in range(count):
                out[i] = self.stream.word()
        else:
            for i in range(count):
                out[i] = bitgen.next_uint64(bitgen.state)
        return 0

    cpdef uint64_t word(self) except? 0:
        """The stream's next word. Now and then, let signals and other threads in."""
        self.words_drawn += 1
        if self.words_drawn % 1024 == 0:
            with nogil:
                pass
            PyErr_CheckSignals()
        if self.word_lock is None:
            return self.stream.word()
        with self.word_lock:
            return self.stream.word()

    cdef uint64_t take_bits(self, int count) except? 0:
        """From 1 to 63 bits, out of `spare` and at most one more word."""
        cdef uint64_t bits = self.spare >> (64 - count), word
        if count <= self.spare_count:
            self.spare <<= count
            self.spare_count -= count
            return bits
        word, count = self.word(), count - self.spare_count
        self.spare, self.spare_count = word << count, 64 - count
        return bits | word >> (64 - count)

    cdef uint64_t fetch(self) except? 0:
        cdef uint64_t digit
        if self.digits.base == 2:
            self.digits.bits, self.digits.left = self.word(), 64
            self.digits.drawn += 64
            return next_digit(&self.digits)
        for _ in range(TIE_BITS):
            digit = self.take_bits(self.digit_bits)
            if digit < self.digits.base:
                self.digits.drawn += 1
                return digit
        raise stuck_source()

    cdef object append(self, number, Py_ssize_t count):
        cdef bint binary = self.digits.base == 2
        if self.digits.base & (self.digits.base - 1) or count == 0:
            return DigitSource.append(self, number, count)
        if binary:
            self.spare, self.spare_count = self.digits.bits, self.digits.left
        number = self.append_bits(number, count * self.digit_bits)
        self.digits.drawn += count - self.digits.left
        if binary:
            self.digits.bits, self.digits.left = self.spare, self.spare_count
            self.digits.drawn += self.digits.left
        return number

    cdef object append_bits(self, number, Py_ssize_t count):
        """Lay the number and the spare bits just before a block of words, and read it all as one integer."""
        cdef Py_ssize_t length = number.bit_length(), fresh = count - self.spare_count
        cdef Py_ssize_t words = (fresh + 63) // 64
        cdef uint64_t *block
        cdef uint64_t head
        if length + count < 64:
            return <uint64_t>number << count | self.take_bits(count)
        if fresh <= 0:
            return number << count | self.take_bits(count)
        if not 0 < length < 64:
            return number << count | self.append_bits(1, count) - (<object>1 << count)
        block = <uint64_t *>PyMem_Malloc((words + 3) * sizeof(uint64_t))
        if block == NULL:
            raise MemoryError
        try:
            if self.word_lock is None:
                self.draw(block + 3, words)
            else:
                with self.word_lock:
                    self.draw(block + 3, words)
            head = number
            block[0], block[1] = 0, head >> 1 >> (63 - self.spare_count)
            block[2] = head << self.spare_count | self.spare >> 1 >> (63 - self.spare_count)
            self.spare, self.spare_count = block[words + 2] << 1 << (fresh - 1) % 64, 64 * words - fresh
            return integer_of_bits(block + 1, 128 - length - (count - fresh), 128 + fresh)
        finally:
            PyMem_Free(block)
