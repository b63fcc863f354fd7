# The usual case of filter.pyx, on a block of words.

from libc.stdint cimport UINT32_MAX, int64_t, uint32_t, uint64_t

from exactrand._engines.alias cimport owner
from exactrand._engines.weights.blocks cimport ALIAS_LANES, WeightLoops


cdef bint look_up_block(
    const uint64_t *columns, uint32_t count, uint32_t uneven, const uint64_t *words, int64_t *out
) noexcept nogil:
    """The loads have a pass to themselves, so that those which miss the cache overlap."""
    cdef uint64_t[ALIAS_LANES] indices, found
    cdef uint64_t product, unusual = 0
    cdef Py_ssize_t i, j
    for i in range(ALIAS_LANES):
        product = <uint64_t><uint32_t>(words[i] >> 32) * count
        indices[i] = product >> 32
        unusual |= (product & UINT32_MAX) < uneven
        unusual |= (words[i] & UINT32_MAX) == UINT32_MAX
    for i in range(0, ALIAS_LANES, 8):
        for j in range(8):
            (<volatile uint64_t *>found)[i + j] = columns[indices[i + j]]
    for i in range(ALIAS_LANES):
        out[i] = owner(found[i], indices[i], words[i] & UINT32_MAX)
        unusual |= out[i] == count
    return unusual == 0


cdef WeightLoops weight_loops = WeightLoops(look_up_block)
offer("weights", &weight_loops)
