from libc.stdint cimport uint64_t


cdef struct State:
    int error       # an errno, or 0
    uint64_t filler


cdef void *system_reader    # the source is known by this `next_uint64`
cdef int check_system(void *state) except -1
