"""Digits of any base, from words or from a tape."""

from operator import index
from time import sleep

from flint import fmpz

cimport cython
from cpython.exc cimport PyErr_CheckSignals
from cpython.mem cimport PyMem_Free, PyMem_Malloc
from cpython.pythread cimport PyThread_get_thread_ident

from exactrand._source.platform cimport leading_zeros
from exactrand._source.words cimport bitgen_t, take

from exactrand._source.words import stuck_source


@cython.final
cdef class Lock:
    """A re-entrant lock that rests on the GIL, and so costs next to nothing while no thread waits."""

    cdef int acquire(self) except -1:
        cdef unsigned long thread = PyThread_get_thread_ident()
        while self.depth and self.owner != thread:
            sleep(1e-5)
        self.owner, self.depth = thread, self.depth + 1
        return 0

    def __enter__(self):
        self.acquire()

    def __exit__(self, kind, error, traceback):
        self.depth -= 1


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
    """Python's side of a `Digits`. Its user holds `lock`."""

    def __init__(self, uint64_t base):
        self.lock = Lock.__new__(Lock)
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

    def __init__(self, tape, base):
        DigitSource.__init__(self, base)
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

    def __init__(self, Stream stream, base=2, word_lock=None):
        DigitSource.__init__(self, base)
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
        used, bits, count = position
        if not (0 <= count <= 64 and 0 <= bits < 1 << <object>64 and bits % (1 << 64 - count) == 0):
            raise ValueError(f"position must hold at most 64 unread bits, got {position!r}")
        if self.digits.base == 2:
            self.digits.bits, self.digits.left = bits, count
        else:
            self.spare, self.spare_count = bits, count
        self.digits.drawn = used + self.digits.left

    def forget_unread_bits(self):
        self.position = self.used, 0, 0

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
        count -= self.spare_count
        self.spare = self.spare_count = 0   # `word` may run a signal handler, which must not get them too
        word = self.word()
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
        if self.digits.base & (self.digits.base - 1) or count == 0:
            return DigitSource.append(self, number, count)
        cdef Py_ssize_t bits = count * self.digit_bits
        cdef uint64_t *string = <uint64_t *>PyMem_Malloc((bits // 64 + 5) * sizeof(uint64_t))
        if string == NULL:
            raise MemoryError
        try:
            string[0], string[1], string[2] = 0, 1, 0
            self.copy_digits(string + 2, 0, count)
            return (number - 1 << bits) + integer_of_bits(string + 1, 63, 64 + bits, False)
        finally:
            PyMem_Free(string)

    cdef int copy_digits(self, uint64_t *string, Py_ssize_t at, Py_ssize_t count) except -1:
        """For a base that is a power of two: write digits to a string of bits, from bit `at` on.

        The rest of that word must be zero, as that of the last will be. One more word may be written.
        """
        cdef Py_ssize_t bits = count * self.digit_bits
        if self.digits.base == 2:
            self.spare, self.spare_count = self.digits.bits, self.digits.left
        if self.word_lock is None or bits <= self.spare_count:
            self.copy_words(string, at, bits)
        else:
            with self.word_lock:
                self.copy_words(string, at, bits)
        self.digits.drawn += count
        if self.digits.base == 2:
            self.digits.drawn += self.spare_count - self.digits.left
            self.digits.bits, self.digits.left = self.spare, self.spare_count
        return 0

    cdef void copy_words(self, uint64_t *string, Py_ssize_t at, Py_ssize_t count) noexcept:
        cdef Words *words = &self.stream.words
        cdef bitgen_t bitgen = words.bitgen[0]
        cdef uint64_t word = self.spare
        cdef Py_ssize_t i, fresh = max(count - self.spare_count, 0), stop = at + count
        cdef Py_ssize_t drawn = (fresh + 63) >> 6, used = count if fresh == 0 else (fresh - 1) % 64 + 1
        string[at >> 6] |= word >> (at & 63)
        string[(at >> 6) + 1] = word << 1 << (63 - (at & 63))
        at += self.spare_count
        cdef uint64_t *out = string + (at >> 6)
        cdef int offset = at & 63
        # out[0] holds known digits, which another thread may read while a source in Python draws.
        for i in range(1, drawn + 1):
            out[i] = take(words) if words.next < words.end else bitgen.next_uint64(bitgen.state)
        if drawn:
            word = out[drawn]
            out[0] |= out[1] >> offset
            for i in range(1, drawn):
                out[i] = out[i] << 1 << (63 - offset) | out[i + 1] >> offset
            out[drawn] = word << 1 << (63 - offset)
        self.spare, self.spare_count = word << used if used < 64 else 0, self.spare_count + 64 * drawn - count
        string[stop >> 6] &= ~(~<uint64_t>0 >> (stop & 63))
