from libc.stdint cimport uint32_t, uint64_t

cdef enum:
    STEPS = 255             # outcome 255 is the tail, and 256 the spare units
    STEP_UNITS = 0x800000   # in a column
    STAIRCASES = 5
    LONGEST_SCAN = 2048
    LEAP = 8                # terms of a scan that are passed with one test; it divides LONGEST_SCAN


cdef struct Staircase:
    double skew, lean       # the most of each that it covers
    double sigmas_per_step  # a power of two
    double peak             # units to the mass at the centre
    uint64_t columns[STEPS + 1]
    uint32_t units[STEPS + 1]
    double drops[STEPS + 1]     # log(peak / units), to within 2**-43


cdef Staircase staircases[STAIRCASES]
cdef double inverses[LONGEST_SCAN]     # 1 / (k + 1)
