# Draws from the floors of a density's boxes, a vector of words at a time.

from libc.stdint cimport INT64_MAX, uint64_t

from exactrand._arithmetic.fast.formats cimport FLOAT32, FLOAT64, INT64, Format, is_integer
from exactrand._engines.density.blocks cimport COARSE_BITS, THRESHOLD_MASK, WHOLE_SHIFT, Coarse, DensityLoops
from exactrand._engines.simd.vector cimport (
    WIDTH, Bits, Vector, as_bits, as_vector, blend, lane_flags, lanes_of, leading_flags, look_up_pairs, vector_at,
    vector_to, where_word_equal, where_word_less,
)


cdef inline Bits floor_results(Bits entries, Bits words, Format format) noexcept nogil:
    """As filter.pyx makes them. A box of 2**n floats has a marker of 2**(n - 1), and takes n + 1 digits."""
    cdef Bits one = lanes_of(1)
    cdef Bits marker = entries & (lanes_of(0) - entries)
    cdef Bits start = entries - marker
    cdef Bits digits = words & ((marker << 2) - one)
    if format == FLOAT64:
        return start + ((digits + one) >> 1)
    if not is_integer(format):
        return (start + (digits >> 1)) | one
    cdef Bits count = ((start & lanes_of(INT64_MAX)) >> <int>WHOLE_SHIFT) + (
        words & ((marker >> <int>(WHOLE_SHIFT - 1)) - one)
    )
    return as_bits(blend(where_word_less(start, lanes_of(0)), as_vector(~count), as_vector(count)))


cdef inline Py_ssize_t draw_floors_as(
    Coarse coarse, const uint64_t *words, Py_ssize_t count, Format format, double *out
) noexcept nogil:
    cdef Bits unit_mask = lanes_of((1 << (COARSE_BITS - coarse.column_bits)) - 1)
    cdef Bits threshold_mask = lanes_of(THRESHOLD_MASK)
    cdef Bits word, is_own, entries, no_box
    cdef Vector own, alias
    cdef uint64_t columns[WIDTH]
    cdef Py_ssize_t lane
    cdef Py_ssize_t done = 0
    while done + WIDTH <= count:
        word = as_bits(vector_at(<const double *>(words + done)))
        for lane in range(WIDTH):
            columns[lane] = words[done + lane] >> (64 - coarse.column_bits)
        look_up_pairs(<const double *>coarse.entries, columns, &own, &alias)
        is_own = where_word_less((word >> <int>(64 - COARSE_BITS)) & unit_mask, as_bits(own) & threshold_mask)
        entries = as_bits(blend(is_own, own, alias)) & ~threshold_mask
        vector_to(out + done, as_vector(floor_results(entries, word, format)))
        no_box = where_word_equal(entries, lanes_of(0))
        if lane_flags(no_box):
            return done + leading_flags(~lane_flags(no_box))
        done += WIDTH
    return done


cdef Py_ssize_t draw_floors(
    Coarse coarse, const uint64_t *words, Py_ssize_t count, Format format, double *out
) noexcept nogil:
    if format == FLOAT64:
        return draw_floors_as(coarse, words, count, FLOAT64, out)
    if is_integer(format):
        return draw_floors_as(coarse, words, count, INT64, out)
    return draw_floors_as(coarse, words, count, FLOAT32, out)


cdef DensityLoops density_loops = DensityLoops(draw_floors)
offer("density", &density_loops)
