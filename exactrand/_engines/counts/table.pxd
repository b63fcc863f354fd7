from libc.stdint cimport uint32_t, uint64_t

cdef enum:
    STEPS = 255             # outcome 255 is the tail, and 256 the spare units
    STAIRCASES = 5


cdef struct Staircase:
    double skew, lean       # the most of each that it covers
    double steps_per_sigma
    double peak             # units to the mass at the centre
    uint64_t columns[256]   # of 2**23 units
    uint32_t units[256]
    double drops[256]       # log(peak / units), to within 2**-43


cdef Staircase staircases[STAIRCASES]
