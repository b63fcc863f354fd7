from cpython.object cimport PyObject
from libc.stdint cimport int64_t, uint64_t

from exactrand._source.words cimport Stream, Words


cdef extern from "_source/integers.h":
    object integer_of_bits(const uint64_t *words, Py_ssize_t start, Py_ssize_t stop, bint negative)

cdef enum:
    # Two cut-offs end what a stuck source would keep going. A comparison is still open after TIE_BITS with
    # chance about 2**-TIE_BITS. A step of an algorithm (the stretch between two calls of `begin_step`) is a
    # loop that ends with chance above 1/5 for each 30 digits it reads on average, so it takes some 100,000
    # digits to bring its chance down to 2**-1000.
    TIE_BITS = 1152
    STEP_DIGITS = 1048576
    # A kernel cannot answer Ctrl-C, so it gives up on a sample that reads more than this.
    KERNEL_DIGITS = 1048576


cdef struct Digits:
    uint64_t bits       # the next `left` digits, from the top, then zeros
    int left            # always 0 unless the base is 2
    bint failed         # every loop must end, and the result means nothing
    uint64_t base
    int width           # the bits that store a digit: a power of two
    int tie             # the digits that hold TIE_BITS
    int64_t drawn       # digits read, plus `left`
    int64_t deadline    # the value of `drawn` that counts as stuck
    # One of these two is NULL. A kernel that reads `words` has no GIL, so it fails where it would need
    # exact arithmetic; the sample is then drawn again from a `source`.
    Words *words
    PyObject *source


cdef class Lock:
    cdef unsigned long owner
    cdef Py_ssize_t depth
    cdef int acquire(self) except -1


cdef class DigitSource:
    cdef Digits digits
    cdef readonly Lock lock
    cdef object error
    cdef uint64_t fetch(self) except? 0
    cdef int check(self) except -1
    cdef object append(self, number, Py_ssize_t count)


cdef class BitSource(DigitSource):
    cdef object __weakref__
    cdef Stream stream
    cdef object word_lock
    cdef uint64_t spare
    cdef int spare_count, digit_bits
    cdef unsigned int words_drawn
    cpdef uint64_t word(self) except? 0
    cdef uint64_t take_bits(self, int count) except? 0
    cdef void copy_words(self, uint64_t *string, Py_ssize_t at, Py_ssize_t count) noexcept
    cdef int copy_digits(self, uint64_t *string, Py_ssize_t at, Py_ssize_t count) except -1


cdef uint64_t fresh_digit(Digits *digits) noexcept nogil
cdef void fail(Digits *digits, error) noexcept


cdef inline void begin_step(Digits *digits) noexcept nogil:
    digits.deadline = digits.drawn + STEP_DIGITS


cdef inline void begin_sample(Digits *digits, Words *words) noexcept nogil:
    """Read binary digits from the start of the next word."""
    digits.bits = digits.left = digits.drawn = 0
    digits.base, digits.width, digits.tie = 2, 1, TIE_BITS
    digits.words, digits.source, digits.failed = words, NULL, False
    begin_step(digits)


cdef inline void skip_bits(Digits *digits, int count) noexcept nogil:
    """For count < 64 and count <= left."""
    digits.bits <<= count
    digits.left -= count


cdef inline uint64_t next_digit(Digits *digits) noexcept nogil:
    cdef uint64_t digit = digits.bits >> 63
    if digits.left == 0:
        return fresh_digit(digits)
    skip_bits(digits, 1)
    return digit
