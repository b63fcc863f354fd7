from libc.stdint cimport int64_t, uint64_t

from exactrand._arithmetic.fast.ball cimport Ball, normalised
from exactrand._arithmetic.fast.formats cimport BIAS, FRACTION_BITS, fraction_of, power_of_two
from exactrand._source.platform cimport from_bits, leading_zeros


cdef inline double uniform_of(uint64_t word) noexcept nogil:
    """The word's first 53 digits. The uniform lies between that and 2**-53 more."""
    return <int64_t>(word >> (64 - 53)) * power_of_two(-53)


cdef inline Ball uniform_pair(uint64_t first, uint64_t second) noexcept nogil:
    """0.first second, cut to 104 places. For a uniform of one word, any second gives a point in its range."""
    cdef uint64_t later = first << FRACTION_BITS | second >> (64 - FRACTION_BITS)
    return normalised(fraction_of(first), fraction_of(later) * power_of_two(-FRACTION_BITS), 0.0)


cdef inline double first_digits(uint64_t word) noexcept nogil:
    """The uniform cut to its first 53 significant digits, for a word that has so many."""
    cdef int zeros = leading_zeros(word)
    cdef uint64_t digits = word << zeros >> (63 - FRACTION_BITS)
    # The uniform is in binade -1 - zeros. The leading digit adds one to the exponent's field.
    return from_bits((<uint64_t>(BIAS - 2 - zeros) << FRACTION_BITS) + digits)
