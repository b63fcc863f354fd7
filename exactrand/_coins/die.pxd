"""A fair die: Lumbroso's Fast Dice Roller (2013), for any base."""

from libc.stdint cimport uint64_t

from exactrand._source.digits cimport Digits, DigitSource, begin_step, next_digit

cdef enum:
    MAX_SMALL_DIE = 0x7FFFFFFF      # times a base, it fits a word


cdef inline uint64_t roll(Digits *digits, uint64_t faces) noexcept nogil:
    """Each of 0 .. faces - 1 alike. `value` is always uniform below `span`; what is left over is used again."""
    cdef uint64_t span = 1, value = 0, whole
    while not digits.failed:
        if span >= faces:
            whole = faces if span < 2 * faces else span - span % faces
            if value < whole:
                return value if value < faces else value % faces
            span, value = span - whole, value - whole
        span, value = span * digits.base, value * digits.base + next_digit(digits)
    return 0


cdef inline object roll_any(DigitSource source, faces):
    """The same for an int of any size, reading at once the digits that it is sure to need."""
    cdef Py_ssize_t count, digit_bits = (<object>source.digits.base - 1).bit_length()
    begin_step(&source.digits)
    if faces <= MAX_SMALL_DIE:
        return roll(&source.digits, faces)
    span, value = 1, 0
    for _ in range(1100):   # a round fails with chance under 1/2
        while span < faces and not source.digits.failed:
            count = max((faces.bit_length() - span.bit_length()) // digit_bits, 1)
            span, value = span * pow(<object>source.digits.base, <object>count), source.append(value, count)
        whole = span - span % faces
        if value < whole or source.digits.failed:
            return value % faces
        span, value = span - whole, value - whole
    source.digits.failed = True
    return 0
