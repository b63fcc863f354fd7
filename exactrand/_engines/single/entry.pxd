from libc.math cimport NAN
from libc.stdint cimport int64_t, uint64_t
from libc.string cimport memcpy

from exactrand._arithmetic.fast.formats cimport FRACTION_BITS
from exactrand._source.words cimport FIRST_WORDS, Words

ctypedef uint64_t (*NextWord)(void *state) noexcept nogil

cdef enum:
    MOST_SINGLE_PARAMETERS = 3


cdef struct Tape:
    # The words that have been drawn, less those of rejected attempts, which leave no trace on a sample.
    Py_ssize_t count
    uint64_t words[FIRST_WORDS]


# One sample from a bit generator's state and function, as a double; counts are doubles too. It is NaN on giving up,
# for whatever reason, and the sample then starts with the words on the tape.
ctypedef double (*Single)(void *state, NextWord next, Tape *tape, double a, double b, double c) noexcept nogil


cdef inline double as_parameter(int64_t whole) noexcept nogil:
    """NaN, on which a `Single` gives up, for a number that a double may not hold."""
    return <double>whole if <uint64_t>(~whole if whole < 0 else whole) >> FRACTION_BITS == 0 else NAN


cdef inline void play_first(Words *words, const Tape *tape) noexcept nogil:
    """For words of which none is unread."""
    memcpy(words.buffer, tape.words, tape.count * sizeof(uint64_t))
    words.next = 0
    words.end = tape.count
