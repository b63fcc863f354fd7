"""A column of the coarse table is two entries: its own box, and its alias. The entry of a box is

    | the bits of its float that is nearest to 0 | a marker 1 | zeros | threshold 7 |

The marker is the highest bit that differs among the box's floats. An entry with no marker stands for no box.
For a whole number k, the bits are its sign, and then k or -1 - k, shifted up by WHOLE_SHIFT.
"""

from libc.stdint cimport uint64_t

from exactrand._arithmetic.fast.formats cimport Format

cdef enum:
    COARSE_BITS = 17
    THRESHOLD_MASK = 127
    WHOLE_SHIFT = 8


cdef struct Coarse:
    const uint64_t *entries
    int column_bits


cdef struct DensityLoops:
    # Write the results of words up to one that chooses no box, and return how many. A narrow float is written as the
    # double that rounds as it does. It stops short of `count` by less than a vector.
    Py_ssize_t (*draw)(Coarse coarse, const uint64_t *words, Py_ssize_t count, Format format,
                       double *out) noexcept nogil
